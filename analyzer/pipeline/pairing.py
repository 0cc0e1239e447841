"""Gathers a conversation's events into exchanges. Retries and repeated replies fold into their exchange."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING

from analyzer.exchange import Ending, Event, Exchange
from captures.chunk import DEVICE, MILLISECOND, SECOND, Side
from dissectors.registry import protocol_by_id

if TYPE_CHECKING:
    from collections.abc import Callable

    from analyzer.conversation import Conversation
    from dissectors.message import Message

# Keeps memory flat when a line carries nothing but retries, controls or noise.
MOST_EVENTS = 2048
_MOST_EVENTS_WITHOUT_REQUEST = 32
# A host that sends its next datagram this soon has not waited for the reply, which may still come.
_PIPELINED = 5 * MILLISECOND
_MOST_PIPELINED = 4096
# How long an exchange stays open in silence: once answered; with nothing asked; asked; and accepted, which a long
# report can be for minutes.
_LINGER = 150 * MILLISECOND
_PATIENCE_IDLE = 2 * SECOND
_PATIENCE_ASKED = 30 * SECOND
_PATIENCE_ACCEPTED = 600 * SECOND

_TRAILING_CONTROLS = frozenset(("ack", "nak", "filler", "syn", "status"))
_RUNS = frozenset(("printer-data", "bitmap"))
_LONGEST_RUN = 4096


def answers(request: Message, reply: Message) -> bool:
    asked, answered = request.frame, reply.frame
    if answered.checksum == "bad" or answered.truncated or not asked.payload:
        return True
    if asked.checksum == "bad" or asked.truncated:
        return True
    return request.head.code == reply.head.code and (asked.number == answered.number or answered.number is None)


def differing_offsets(damaged: bytes, whole: bytes) -> list[int]:
    return [offset for offset, (one, other) in enumerate(zip(damaged, whole, strict=False)) if one != other]


def _resembles(damaged: Message, again: Message) -> bool:
    """Whether a request can be the retry of a damaged one, whose very command code may be what was hit."""
    if damaged.head.code == again.head.code or len(damaged.frame.payload) < 2:
        return True
    return len(damaged.wire) == len(again.wire) and len(differing_offsets(damaged.wire, again.wire)) <= 2


class Pairing:
    def __init__(self, conversation: Conversation, deliver: Callable[[Exchange], None]) -> None:
        self._conversation = conversation
        self._deliver = deliver
        self._pipelines = conversation.link.transport == "udp"
        self.current: Exchange | None = None
        self._previous: Exchange | None = None
        # Requests that were overtaken by later ones before their replies could come.
        self._pipelined: deque[Exchange] = deque()
        # The host's last ENQ or request, until the device reacts to it.
        self._prompt: Event | None = None
        # The current request was refused with NAK or BUSY.
        self._refused = False
        # Nothing more is owed in the current exchange.
        self._finished = False

    @property
    def oldest(self) -> Exchange | None:
        """The open exchange that the next reply would go to."""
        return self._pipelined[0] if self._pipelined else self.current

    @property
    def open_exchanges(self) -> list[Exchange]:
        return [*self._pipelined, self.current] if self.current else []

    @property
    def is_complete(self) -> bool:
        """Nothing more is owed, however long the wait."""
        exchange = self.current
        if exchange is None or self._pipelined:
            return False
        is_taken = self._pipelines or exchange.ack_event is not None
        return self._finished or (is_taken and exchange.request is not None and not exchange.expects_reply)

    def awaited(self) -> Message | None:
        exchange = self._pipelined[0] if self._pipelined else self.current
        return exchange.request if exchange else None

    def is_due(self, side: Side | None, event: Event) -> bool:
        """Whether the protocol's turns call for such an event now."""
        exchange, prompt = self.current, self._prompt
        last = exchange.events[-1] if exchange else None
        owed = exchange is not None and exchange.reply is None and exchange.expects_reply and not self._refused
        if event.kind == "ack" or event.kind == "nak":
            if side == DEVICE:
                return prompt is not None
            return last is not None and last.side == DEVICE and not owed
        if event.frame is None and event.kind != "enq":
            return True
        if side != DEVICE:
            return prompt is None and not owed
        asked_again = exchange is not None and last is not None and last.kind in ("ack", "nak") and exchange.irregular
        return owed or asked_again

    def add_request(self, event: Event, request: Message) -> None:
        self._end_if_given_up()
        exchange = self.current
        replays = request.frame.framing.replays_by_number
        if exchange is None or (self._finished and not replays):
            exchange = self._begin_request(event)
        elif exchange.request is not None or exchange.reply is not None:
            exchange = self._retried(exchange, event, request) or self._begin_request(event)
        elif exchange.irregular and any(event.frame for event in exchange.events):
            exchange = self._begin_request(event)
        else:
            exchange.protocol = protocol_by_id(request.protocol.id)
        event.kind = "request"
        exchange.events.append(event)
        exchange.request, exchange.request_event = request, event
        self._prompt, self._refused, self._finished = event, False, False
        if replays and self._previous and self._previous.request:
            exchange.repeated = self._previous.request.wire == request.wire and self._previous.answered
            exchange.repeated &= bool(request.frame.payload)
            exchange.irregular |= exchange.repeated

    def _retried(self, exchange: Exchange, event: Event, again: Message) -> Exchange | None:
        """The current exchange, made ready for another attempt, if that is what this request is."""
        if exchange.request_event is None or exchange.request is None:
            return None
        if len(exchange.events) >= MOST_EVENTS or not self._is_retry(exchange, exchange.request, event, again):
            return None
        exchange.request_event.kind = "frame"
        if exchange.reply_event:
            exchange.reply_event.kind = "frame"
        exchange.reply = exchange.reply_event = exchange.ack_event = None
        exchange.mismatched, exchange.irregular = False, True
        return exchange

    def _is_retry(self, exchange: Exchange, first: Message, event: Event, again: Message) -> bool:
        if not exchange.expects_reply or self._overtakes(exchange, event):
            return False
        same_number = first.frame.number is not None and first.wire == again.wire
        if first.frame.framing.replays_by_number and same_number:
            return bool(first.frame.payload) or exchange.reply is None
        if exchange.answered:
            return False
        if same_number:
            return True
        # Once the device has taken a command, sending it again runs it again.
        taken = exchange.ack_event is not None or (exchange.reply is not None and not exchange.mismatched)
        if taken and not self._refused:
            return False
        if first.frame.damaged:
            return _resembles(first, again)
        if again.frame.damaged:
            return _resembles(again, first)
        renumbered = first.frame.number != again.frame.number
        return first.frame.payload == again.frame.payload and (not renumbered or self._refused or exchange.mismatched)

    def _overtakes(self, exchange: Exchange, event: Event) -> bool:
        if not self._pipelines or exchange.events[-1] is not exchange.request_event or not exchange.expects_reply:
            return False
        sent = exchange.events[-1].time
        return sent is not None and event.time is not None and event.time - sent < _PIPELINED

    def _begin_request(self, event: Event) -> Exchange:
        exchange, handshake = self.current, []
        if exchange is not None:
            if self._finished and not self._pipelined and exchange.events[-1].kind != "nak":
                self._complete(exchange, "host", event.time)
            elif self._overtakes(exchange, event):
                self._pipelined.append(exchange)
                if len(self._pipelined) > _MOST_PIPELINED:
                    self._complete(self._pipelined.popleft(), "host", event.time)
            else:
                handshake = _detach_handshake(exchange)
                self.close("host", handshake[0].time if handshake else event.time)
        exchange = self.current = Exchange(self._conversation, handshake)
        return exchange

    def add_reply(self, event: Event, reply: Message) -> None:
        self._end_if_given_up()
        self._prompt = None
        if self._pipelined and self._answer_pipelined(event, reply):
            return
        exchange = self.current
        if exchange is not None and exchange.request is not None and exchange.reply is None:
            self._answer(exchange, event, reply)
        elif exchange is not None and exchange.reply_event is not None and exchange.reply is not None:
            self._answer_again(exchange, exchange.reply_event, event, reply)
        else:
            self._answer_nothing(event, reply)

    def _answer(self, exchange: Exchange, event: Event, reply: Message) -> None:
        event.kind = "reply"
        exchange.events.append(event)
        exchange.reply, exchange.reply_event = reply, event
        request, frame = exchange.request, reply.frame
        exchange.mismatched = request is not None and not answers(request, reply)
        if exchange.mismatched or frame.checksum == "bad" or frame.truncated:
            exchange.irregular = True
        elif exchange is self.current:
            self._finished = not (frame.framing.acknowledges_replies and self._conversation.has_controls)

    def _answer_pipelined(self, event: Event, reply: Message) -> bool:
        """Replies come in order, so the requests before the one that this answers have lost theirs."""
        while self._pipelined:
            exchange = self._pipelined.popleft()
            is_its_reply = exchange.request is not None and answers(exchange.request, reply)
            if is_its_reply:
                self._answer(exchange, event, reply)
            self._complete(exchange, "host", event.time)
            if is_its_reply:
                return True
        return False

    def _answer_again(self, exchange: Exchange, first: Event, event: Event, reply: Message) -> None:
        request = exchange.request
        if len(exchange.events) >= MOST_EVENTS:
            self._answer_nothing(event, reply)
        elif not exchange.answered and (answers(request, reply) if request else exchange.events[-1] is not first):
            first.kind = "frame"
            self._answer(exchange, event, reply)
        elif (first.data == event.data or reply.frame.damaged) and self._conversation.host_spoke:
            exchange.events.append(event)
            exchange.irregular = True
        else:
            self._answer_nothing(event, reply)

    def _answer_nothing(self, event: Event, reply: Message) -> None:
        exchange = self.current
        if exchange is None or exchange.subject or len(exchange.events) >= _MOST_EVENTS_WITHOUT_REQUEST:
            exchange = self._begin(event)
        exchange.protocol, exchange.irregular = protocol_by_id(reply.protocol.id), True
        earlier = self._previous.reply if self._previous else None
        if earlier is not None and earlier.wire == event.data and self._conversation.host_spoke:
            exchange.events.append(event)
        else:
            self._answer(exchange, event, reply)

    def add_account(self, event: Event) -> None:
        """A driver's own word on what happened. It joins the open exchange, even one that nothing more is owed in."""
        if event.kind == "started":
            self.close("restart", event.time)
        exchange = self.current
        if exchange is None or len(exchange.events) >= MOST_EVENTS:
            exchange = self._begin(event)
        exchange.events.append(event)
        exchange.irregular = True
        if event.kind == "timeout":
            exchange.ending = exchange.ending or ("host", event.time)
        elif event.kind == "replied":
            self._prompt, self._finished = None, True
        elif len(exchange.events) == 1:
            self._finished = True
            exchange.ending = "host", event.time

    def _end_if_given_up(self) -> None:
        if self.current is not None and self.current.ending is not None:
            self.close(*self.current.ending)

    def add_other(self, event: Event) -> None:
        self._end_if_given_up()
        exchange, kind = self.current, event.kind
        if exchange is None or (self._finished and kind not in _TRAILING_CONTROLS):
            exchange = self._begin(event)
        elif (kind != "ack" and kind != "nak") or len(exchange.events) >= _MOST_EVENTS_WITHOUT_REQUEST:
            if self._ends(exchange, event):
                exchange = self._begin(event)
            elif kind in _RUNS and _extend_run(exchange, event):
                return
        exchange.events.append(event)
        if kind == "enq":
            if self._prompt is not None or exchange.request is not None:
                exchange.irregular = True
            self._prompt = event
        elif event.side == DEVICE and (kind == "ack" or kind == "nak" or kind == "busy"):
            self._react(exchange, event)
        elif kind == "ack":
            # Even where the reply itself was not captured.
            self._finished = exchange.request is not None or exchange.reply is not None
        elif kind != "filler":
            exchange.irregular = True
            self._finished &= kind != "nak"

    def _ends(self, exchange: Exchange, event: Event) -> bool:
        events = exchange.events
        if exchange.request is not None or exchange.reply is not None:
            is_done = exchange.reply is None and not exchange.expects_reply
            return (is_done and event.kind not in _TRAILING_CONTROLS) or len(events) >= MOST_EVENTS
        if len(events) >= _MOST_EVENTS_WITHOUT_REQUEST:
            return event.side != DEVICE or len(events) >= 2 * _MOST_EVENTS_WITHOUT_REQUEST
        last = events[-1].time
        return last is not None and event.time is not None and event.time - last > _PATIENCE_ASKED

    def _react(self, exchange: Exchange, event: Event) -> None:
        prompt, self._prompt = self._prompt, None
        if prompt is not None and prompt.kind == "enq":
            if event.kind == "busy":
                exchange.irregular = True
        elif event.kind != "ack":
            exchange.irregular = True
            self._refused |= prompt is not None
        elif exchange.request is not None and exchange.ack_event is None and exchange.reply is None:
            # A NAK just before it was the late answer to an ENQ.
            exchange.ack_event, self._refused = event, False

    def _begin(self, event: Event) -> Exchange:
        self.close("host", event.time)
        exchange = self.current = Exchange(self._conversation, [])
        return exchange

    def idle(self, now: int) -> None:
        exchange = self.current
        last = exchange.events[-1].end_time if exchange else None
        if exchange is None or last is None:
            return
        if self._finished or (exchange.request is not None and not exchange.expects_reply):
            patience = _LINGER
        elif exchange.request is None or exchange.answered or self._refused or exchange.events[-1].kind == "nak":
            patience = _PATIENCE_IDLE
        else:
            patience = _PATIENCE_ASKED if self._pipelines else _PATIENCE_ACCEPTED
        if now - last >= patience:
            self.close("silence", now)

    def close(self, ending: Ending, time: int | None) -> None:
        while self._pipelined:
            self._complete(self._pipelined.popleft(), ending, time)
        if self.current is not None:
            self._complete(self.current, ending, time)
        self.current, self._prompt, self._refused, self._finished = None, None, False, False

    def _complete(self, exchange: Exchange, ending: Ending, time: int | None) -> None:
        exchange.ending = exchange.ending or (ending, time)
        if exchange.reply is not None or exchange.request is not None:
            self._previous = exchange
        self._deliver(exchange)


def _detach_handshake(exchange: Exchange) -> list[Event]:
    """Take off the ENQ and its answer that lead into the next request."""
    events = exchange.events
    start = len(events) - 1
    while start > 0 and events[start].side == DEVICE and events[start].kind in ("ack", "nak", "filler"):
        start -= 1
    if start == 0 or start == len(events) - 1 or events[start].kind != "enq":
        return []
    handshake = events[start:]
    del events[start:]
    return handshake


def _extend_run(exchange: Exchange, event: Event) -> bool:
    """Raw data comes in as many pieces as there were reads; keep it as one event."""
    last = exchange.events[-1] if exchange.events else None
    if last is None or last.kind != event.kind or len(last.data) >= _LONGEST_RUN:
        return False
    last.data += event.data
    last.end_time = event.end_time
    known = last.later_chunks[-1] if last.later_chunks else last.chunk
    last.later_chunks = [*last.later_chunks, *(c for c in (event.chunk, *event.later_chunks) if c is not known)]
    return True
