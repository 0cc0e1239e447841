"""Gathers a conversation's events into exchanges, by the table of its link (see `dissectors.discipline`).

The open exchange is in one state. Each event is a signal; the table gives the next state, says whether the event begins
a new exchange, and, off the ordinary path, what it means. Here a register misses a beep, and the host recovers:

    -> 05                        ENQ          IDLE_ASKED
    <- 15                        DEVICE_NAK   READY
    -> 02 05 13 1E 00 00 00 08   REQUEST      SENT
    -> 05                        ENQ          SENT_ASKED
    <- 15                        DEVICE_NAK   REFUSED      means NEVER_ARRIVED: the beep did not run
    -> 02 05 13 1E 00 00 00 08   RESEND       SENT         means SAFE_RESEND, and stays in this exchange
    <- 06                        DEVICE_ACK   WORKING
    <- 02 03 13 00 1E 0E         REPLY        REPLIED
    -> 06                        HOST_ACK     DONE

The meanings stay on the events and the last state on the exchange. Rules read those, and know no protocol's habits.

A table speaks of one exchange. What lies between exchanges is the same for all links, and is done here: one that
ends without its reply waits in `Overdue`, and a reply that is not the open exchange's is offered to those first.

Nearly all exchanges are ordinary, so `add_request`, `add_reply` and `add_other` take each of their events with one look
into the table, and `add_ordinary` takes a whole one from the `Shortcut` with none.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from analyzer.exchange import Event, Exchange
from analyzer.folded import FoldedExchange
from analyzer.pipeline.link.keeper import ExchangeKeeper
from analyzer.pipeline.link.matching import answers, is_fragment, request_signal, surely_answers
from analyzer.pipeline.link.overdue import is_owed_reply
from analyzer.pipeline.link.runs import (
    LONGEST_WAIT,
    MOST_EVENTS,
    MOST_EVENTS_WITHOUT_REQUEST,
    detach_handshake,
    extend_run,
    has_no_room_for,
)
from analyzer.pipeline.link.signals import signal_of
from captures.chunk import MILLISECOND, SECOND
from dissectors.discipline import ACCEPTED, In, Means, On, Signal
from dissectors.registry import protocol_by_id

if TYPE_CHECKING:
    from analyzer.rows import Rows
    from dissectors.discipline import Discipline
    from dissectors.framings.base import Frame
    from dissectors.message import Message

# A host that sends its next request within a few of the device's reply times has not given up the last one.
_OVERLAP_REPLY_TIMES = 4
_SHORTEST_OVERLAP, _FIRST_OVERLAP, _LONGEST_OVERLAP = 5 * MILLISECOND, 500 * MILLISECOND, SECOND

# Looking a member up in its enum takes as long as a whole move.
_IDLE, _SENT, _WORKING, _REPLIED, _DONE = In.IDLE, In.SENT, In.WORKING, In.REPLIED, In.DONE
_REQUEST = On.REQUEST
_MOST_ORDINARY = 8
_BEFORE_ACK = frozenset({In.SENT, In.REFUSED})


class LinkEngine(ExchangeKeeper):
    @property
    def is_at_rest(self) -> bool:
        """Nothing is left over from the exchanges so far."""
        current = self.current
        if current is not None and (current.link_state is not _DONE or not current.answered):
            return False
        return not (self._held or self._abandoned or self._just_answered)

    @property
    def disciplines(self) -> tuple[Discipline, ...]:
        return self._usual, *self._by_start.values()

    def discipline_of(self, request: Frame) -> Discipline:
        return self._by_start.get(request.wire[0], self._usual)

    def add_ordinary(self, rows: Rows, request: Message, reply: Message) -> Exchange | None:
        """Take a whole exchange, while at rest. None, with nothing changed, if its number makes it no ordinary one."""
        ended = self.current
        if self._replays and (last := ended or self._previous):
            numbers = [message.frame.number for message in (last.request, last.reply) if message]
            if request.frame.number in numbers:
                return None
        if ended is not None:
            ended.ending, self._previous = ("host", rows.times[0]), ended
            self._deliver(ended)
        if rows.outline.discipline is not self._discipline:
            self._use(rows.outline.discipline)
        exchange = self.current = FoldedExchange(self._conversation, rows)
        exchange.request, exchange.reply = request, reply
        exchange.discipline, exchange.link_state = self._discipline, _DONE
        return exchange

    def add_request(self, event: Event, request: Message) -> None:
        exchange = self.current
        state = exchange.link_state if exchange else _IDLE
        signal = _REQUEST
        if exchange is not None and exchange.request is not None and (state is not _DONE or self._replays):
            if is_fragment(exchange, event) and len(exchange.events) < MOST_EVENTS:
                event.meaning = Means.FRAGMENT
                exchange.events.append(event)
                return
            if len(exchange.events) < MOST_EVENTS and self._may_be_retry(exchange, event):
                signal = request_signal(exchange, exchange.request, request)
        if self._held and not (exchange and _follows_within(exchange, event, self._overlap())):
            # The host has waited, so it is no longer waiting for those that it had overtaken.
            self._overdue.overtaken.clear()
        if self._by_start and signal is _REQUEST:
            self._use(self._by_start.get(event.data[0], self._usual))
        state, event.meaning, anew = self._moves[state][signal]
        if exchange is None or (anew and exchange.link_state is _DONE):
            exchange = self._begin(event.time, [])
        elif anew or (signal is _REQUEST and (exchange.request or exchange.reply)):
            exchange = self._leave_unfinished(exchange, event, signal)
        elif signal is _REQUEST:
            exchange.protocol = self._conversation.protocol
        elif state is _DONE:
            exchange.events.append(event)
            return
        else:
            _make_room_for_retry(exchange, event)
        event.kind = "request"
        exchange.events.append(event)
        exchange.request, exchange.request_event, exchange.discipline = request, event, self._discipline
        command = request.command
        is_last_word = command is not None and not command.answered and not self._discipline.acknowledges_requests
        exchange.link_state = _DONE if is_last_word else state
        if self._replays and self._previous and self._previous.request and request.frame.payload:
            exchange.repeated = self._previous.request.wire == request.wire and self._previous.answered

    def _may_be_retry(self, exchange: Exchange, event: Event) -> bool:
        """Even the same request is a new one, if the host has not waited at all, or has long since stopped."""
        last = exchange.events[-1].time
        if last is not None and event.time is not None and event.time - last > LONGEST_WAIT:
            return False
        return not (self._discipline.overlaps and _follows_within(exchange, event, _SHORTEST_OVERLAP))

    def _leave_unfinished(self, exchange: Exchange, event: Event, signal: Signal) -> Exchange:
        if signal is _REQUEST and is_owed_reply(exchange) and _follows_within(exchange, event, self._overlap()):
            self._overdue.overtaken.add(exchange)
        handshake = detach_handshake(exchange)
        return self._begin(handshake[0].time if handshake else event.time, handshake)

    def _overlap(self) -> int:
        previous = self._previous
        asked, answered = (previous.request_event, previous.reply_event) if previous else (None, None)
        if not (asked and answered and asked.time is not None and answered.time is not None):
            return _FIRST_OVERLAP
        return min(max(_OVERLAP_REPLY_TIMES * (answered.time - asked.time), _SHORTEST_OVERLAP), _LONGEST_OVERLAP)

    def add_reply(self, event: Event, reply: Message) -> None:
        if (self._held or self._abandoned) and self._answer_earlier(event, reply):
            return
        exchange = self.current
        if exchange is not None and exchange.request is not None and exchange.reply is None:
            self._answer(exchange, event, reply)
        elif exchange is not None and exchange.reply_event is not None and len(exchange.events) < MOST_EVENTS:
            self._answer_again(exchange, exchange.reply_event, event, reply)
        else:
            self._answer_nothing(event, reply)

    def _answer_again(self, exchange: Exchange, first: Event, event: Event, reply: Message) -> None:
        request = exchange.request
        is_better = answers(request, reply) if request else exchange.events[-1] is not first
        if not exchange.answered and first.data != event.data and is_better:
            first.kind = "frame"
            self._answer(exchange, event, reply)
            return
        is_to_a_repeat = exchange.earlier_runs and surely_answers(request, reply)
        if (first.data == event.data or reply.frame.damaged or is_to_a_repeat) and self._conversation.host_spoke:
            self._take(exchange, event, On.REPEATED_REPLY if exchange.answered else On.OTHER)
        else:
            self._answer_nothing(event, reply)

    def _answer_nothing(self, event: Event, reply: Message) -> None:
        exchange = self.current
        if exchange is None or exchange.subject or len(exchange.events) >= MOST_EVENTS_WITHOUT_REQUEST:
            exchange = self._begin(event.time, [])
        exchange.protocol = protocol_by_id(reply.protocol.id)
        earlier = self._previous.reply if self._previous else None
        is_repeat = earlier is not None and earlier.wire == event.data and self._conversation.host_spoke
        if is_repeat and exchange.link_state is not In.DRAWN:
            self._take(exchange, event, On.REPEATED_REPLY)
        else:
            self._answer(exchange, event, reply)

    def _answer_earlier(self, event: Event, reply: Message) -> bool:
        overdue, current = self._overdue, self.current
        is_currents = current is not None and surely_answers(current.request, reply)
        earlier = overdue.held_for(reply)
        if earlier is None:
            abandoned = None if is_currents else overdue.abandoned_for(reply)
            if abandoned is not None:
                self._settle(abandoned, event, reply)
            return abandoned is not None
        if current is not None and is_currents and not self._comes_first(earlier, current, reply):
            return self._shift_replies(earlier, current, event, reply)
        self._answer_held(earlier, event, reply)
        if current is not None and is_owed_reply(current) and earlier not in overdue.overtaken:
            current.displaced = True
        if earlier.link_state is _REPLIED:
            self._just_answered = earlier
        else:
            overdue.release_settled()
        return True

    def _comes_first(self, earlier: Exchange, current: Exchange, reply: Message) -> bool:
        """Whether a reply that suits two requests is the earlier one's."""
        if reply.frame.number is not None or current.answered:
            return False
        if self._discipline.acknowledges_requests and self._conversation.has_controls:
            return earlier.link_state in ACCEPTED - {In.FORGOTTEN} and current.link_state not in ACCEPTED
        return earlier in self._overdue.overtaken

    def _shift_replies(self, earlier: Exchange, current: Exchange, event: Event, reply: Message) -> bool:
        """Two requests that one reply suits have now had two replies, so the first was the earlier request's."""
        first = current.events[-1]
        if first is not current.reply_event or first.message is None or reply.frame.number is not None:
            return False
        if current.events[-2] is not current.request_event or current.earlier_runs:
            return False
        self._answer_held(earlier, current.events.pop(), first.message)
        current.link_state = _SENT
        self._answer(current, event, reply)
        return True

    def _answer_held(self, exchange: Exchange, event: Event, reply: Message) -> None:
        if exchange.reply_event is not None:
            exchange.reply_event.kind = "frame"
        self._answer(exchange, event, reply)
        exchange.late |= not self._is_awaited(exchange, event)
        self._overdue.pass_over_all_before(exchange)
        self._previous = exchange

    def _is_awaited(self, ended: Exchange, reply: Event) -> bool:
        """Whether the host still waits for the reply of an exchange that has ended."""
        asked = self.current.request if self.current else None
        if asked is not None and not asked.frame.payload:
            # An empty packet asks for the last reply.
            return True
        # Where requests may overlap, only a clock can tell lateness.
        may_overlap = ended in self._overdue.overtaken or (self._discipline.overlaps and reply.time is None)
        return may_overlap or (asked is None and len(ended.events) >= MOST_EVENTS)

    def _settle(self, abandoned: Exchange, event: Event, reply: Message) -> None:
        self._overdue.abandoned.remove(abandoned)
        exchange, is_late = self.current, not self._is_awaited(abandoned, event)
        if exchange is not None and is_owed_reply(exchange):
            exchange.displaced = True
            self._overdue.overtaken.add(exchange)
        if exchange is None or exchange.subject:
            exchange = self._begin(event.time, [])
        exchange.settles, exchange.late = abandoned, is_late
        self._answer(exchange, event, reply)

    def add_other(self, event: Event) -> None:
        exchange = self.current
        step = self._steps[exchange.link_state].get(event.kind) if exchange is not None and not self._held else None
        if exchange is None or step is None or step[0] != event.side or len(exchange.events) >= _MOST_ORDINARY:
            self._add_any_other(event)
            return
        _, state, anew = step
        if anew:
            exchange = self._begin(event.time, [])
        elif state is _WORKING:
            state = _acknowledged(exchange, event)
        exchange.link_state = state
        exchange.events.append(event)

    def _add_any_other(self, event: Event) -> None:
        exchange, signal = self.current, On.OTHER if event.frame else signal_of(event, self._discipline)
        if self._just_answered is not None and self._close_late_one(event, signal):
            return
        if exchange is None:
            exchange = self._begin(event.time, [])
        state, meaning, anew = self._moves[exchange.link_state][signal]
        if anew:
            exchange = self._begin(event.time, [])
        elif meaning is not None or len(exchange.events) >= MOST_EVENTS_WITHOUT_REQUEST:
            if exchange.events and has_no_room_for(exchange, event):
                exchange = self._begin(event.time, [])
                state, meaning, _ = self._moves[_IDLE][signal]
            elif exchange.events and extend_run(exchange, event):
                return
        if event.kind == "ack" and state is _WORKING and exchange.link_state in _BEFORE_ACK:
            state = _acknowledged(exchange, event)
        exchange.link_state, event.meaning = state, meaning
        exchange.events.append(event)

    def _close_late_one(self, event: Event, signal: Signal) -> bool:
        late, self._just_answered = self._just_answered, None
        is_its_ack = signal is On.HOST_ACK and late is not None and late in self._held
        if late is not None and is_its_ack:
            self._take(late, event, signal)
        self._overdue.release_settled()
        return is_its_ack

    def add_account(self, event: Event) -> None:
        """A driver's own word on what happened. It joins the open exchange, even one that nothing more is owed in.

        After a timeout the host may yet ask for the reply or send again, so it takes a failure too to end the exchange.
        """
        if event.kind == "started":
            self.close("restart", event.time)
        exchange = self.current or (self._held[-1] if self._held and event.kind == "failure" else None)
        # A failure with no side is that of a call which sent nothing.
        is_over = self.current is None or self.current.link_state is _DONE
        is_apart = event.kind == "failure" and event.side is None and is_over
        if exchange is None or is_apart or len(exchange.events) >= MOST_EVENTS:
            exchange = self._begin(event.time, [])
            exchange.link_state = _IDLE if event.kind == "timeout" else _DONE
        has_timed_out = bool(exchange.events) and exchange.events[-1].kind == "timeout"
        self._take(exchange, event, On.REPLIED if event.kind == "replied" else On.STATUS)
        if event.kind == "failure" and has_timed_out and exchange is self.current and is_owed_reply(exchange):
            self._end(exchange, "host", event.time)
            self.current = None


def _follows_within(exchange: Exchange, event: Event, time: int) -> bool:
    """Whether an event follows the exchange's request this soon, with nothing between them."""
    last = exchange.events[-1]
    if last is not exchange.request_event or last.time is None or event.time is None:
        return False
    return event.time - last.time < time


def _acknowledged(exchange: Exchange, ack: Event) -> In:
    """The state after the device's ACK of a request, which for some commands is the last word."""
    exchange.ack_event = ack
    command = exchange.request.command if exchange.request else None
    return _WORKING if command is None or command.answered else _DONE


def _make_room_for_retry(exchange: Exchange, event: Event) -> None:
    for earlier in (exchange.request_event, exchange.reply_event):
        if earlier is not None:
            earlier.kind = "frame"
    if event.meaning is not Means.SAFE_RESEND and (exchange.delivered or not exchange.is_unreadable):
        exchange.earlier_runs += 1
    exchange.reply = exchange.reply_event = exchange.ack_event = None
    exchange.mismatched = exchange.late = False
