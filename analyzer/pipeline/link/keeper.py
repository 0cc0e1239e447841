"""The exchanges of a conversation that have not gone out yet: how one begins, takes its reply and ends."""

from __future__ import annotations

from typing import TYPE_CHECKING

from analyzer.exchange import Ending, Event, Exchange
from analyzer.pipeline.link.choosing import choose
from analyzer.pipeline.link.matching import answers
from analyzer.pipeline.link.overdue import Overdue, is_owed_reply
from analyzer.pipeline.link.runs import (
    patience,
)
from analyzer.pipeline.link.signals import ordinary_steps
from dissectors.discipline import PLAIN, Discipline, In, Means, On, Signal

if TYPE_CHECKING:
    from collections.abc import Callable

    from analyzer.conversation import Conversation
    from dissectors.message import Message

# Looking a member up in its enum takes as long as a whole move.
_REPLIED, _DONE, _REPLY = In.REPLIED, In.DONE, On.REPLY


class ExchangeKeeper:
    """`LinkEngine` adds to this the choice of the exchange that each event belongs to."""

    def __init__(self, conversation: Conversation, deliver: Callable[[Exchange], None]) -> None:
        self._conversation = conversation
        self._deliver = deliver
        self._overdue = Overdue(deliver)
        self._held, self._abandoned = self._overdue.held, self._overdue.abandoned
        self.current: Exchange | None = None
        # The last one that had a reply.
        self._previous: Exchange | None = None
        # A held exchange that has just had its reply, and so takes the host's ACK.
        self._just_answered: Exchange | None = None
        self._usual = self._discipline = PLAIN
        self._by_start: dict[int, Discipline] = {}
        self._moves, self._steps = PLAIN.moves, ordinary_steps(PLAIN)
        self._replays = False

    def choose_table(self) -> None:
        """To be called when the conversation's protocol or framing has changed. The states are common to all tables."""
        protocol, framing, link = self._conversation.protocol, self._conversation.framing, self._conversation.link
        over = "broadcast" if link.broadcast else "udp" if link.transport == "udp" else "stream"
        self._usual, self._by_start = choose(protocol.id if protocol else None, framing, over)
        self._replays = framing is not None and framing.replays_by_number
        self._use(self._usual)

    def _use(self, discipline: Discipline) -> None:
        self._discipline, self._moves, self._steps = discipline, discipline.moves, ordinary_steps(discipline)

    @property
    def oldest(self) -> Exchange | None:
        """The first of the exchanges that have not gone out."""
        return self._held[0] if self._held else self.current

    @property
    def open_exchanges(self) -> list[Exchange]:
        return [*self._held, self.current] if self.current else [*self._held]

    def is_complete(self, is_ack_overdue: bool) -> bool:
        """Nothing more is owed, however long the wait; or only an ACK, from a host not known to log its own."""
        exchange, previous = self.current, self._previous
        if exchange is not None and exchange.link_state is _REPLIED and exchange.answered and not self._held:
            if previous is None:
                return is_ack_overdue
            return previous is not exchange and previous.link_state is _REPLIED
        if exchange is None or exchange.link_state is not _DONE:
            return False
        return exchange.answered or not self._held

    def awaited(self) -> Message | None:
        """The request that the next reply is most likely to answer."""
        held = self._held
        exchange = held[0] if held and held[0] in self._overdue.overtaken else self.current
        return exchange.request if exchange else None

    def asker(self, reply: Message) -> Message | None:
        """The earlier request that a reply answers, if it is not the awaited one's."""
        earlier = self._overdue.held_for(reply) or self._overdue.abandoned_for(reply)
        return earlier.request if earlier else None

    def _take(self, exchange: Exchange, event: Event, signal: Signal) -> None:
        state, event.meaning, anew = self._moves[exchange.link_state][signal]
        exchange.link_state = exchange.link_state if anew else state
        exchange.events.append(event)

    def _answer(self, exchange: Exchange, event: Event, reply: Message) -> None:
        request, frame, events = exchange.request, reply.frame, exchange.events
        if request is not None and request.wire == event.data and not (reply.fits and answers(request, reply)):
            event.meaning = Means.ECHO
            events.append(event)
            return
        if events and events[-1].kind == "timeout":
            exchange.late = True
        event.kind = "reply"
        events.append(event)
        exchange.reply, exchange.reply_event = reply, event
        is_replay = self._replays and self._is_replay(exchange, reply)
        exchange.mismatched = is_replay or (request is not None and not answers(request, reply))
        if frame.checksum == "bad" or frame.truncated:
            signal = On.DAMAGED_REPLY
        else:
            signal = On.STRAY_REPLY if exchange.mismatched else _REPLY
        state, event.meaning, _ = self._moves[exchange.link_state][signal]
        if is_replay:
            event.meaning = Means.NUMBER_REUSED
        if state is _REPLIED and self._discipline.acknowledges_requests and not self._conversation.has_controls:
            # The log leaves the controls out, or the device is in a mode that has none.
            state, event.meaning = _DONE, None
        exchange.link_state = state

    def _is_replay(self, exchange: Exchange, reply: Message) -> bool:
        """The very reply of the last exchange, to another request that has its number."""
        previous, request = self._previous, exchange.request
        if previous is None or previous.reply is None or previous.reply.wire != reply.wire or request is None:
            return False
        is_other = not exchange.repeated and bool(request.frame.payload) and not request.frame.damaged
        return is_other and request.frame.number == reply.frame.number

    def idle(self, now: int) -> None:
        exchange = self.current
        last = exchange.silent_since if exchange else None
        if exchange is not None and last is not None and now - last >= patience(exchange):
            self._end(exchange, "silence", now)
            self.current = None
            if is_owed_reply(exchange):
                self._overdue.release_all()
        self._overdue.idle(now)

    def close(self, ending: Ending, time: int | None) -> None:
        if ending == "capture":
            for overtaken in self._overdue.overtaken:
                overtaken.ending = ending, time
        if self.current is not None:
            self._end(self.current, ending, time)
        self.current = self._just_answered = None
        self._overdue.release_all()

    def _begin(self, time: int | None, events: list[Event]) -> Exchange:
        ended = self.current
        if ended is not None and ended.link_state is _DONE and ended.reply and not (self._held or self._abandoned):
            # Nearly every exchange ends this way, so `_end` is spelled out.
            ended.ending, self._previous = ("host", time), ended
            self._deliver(ended)
        elif ended is not None:
            self._end(ended, "host", time)
        exchange = self.current = Exchange(self._conversation, events)
        exchange.discipline = self._discipline
        return exchange

    def _end(self, exchange: Exchange, ending: Ending, time: int | None) -> None:
        exchange.ending = ending, time
        if exchange.reply is not None:
            self._previous = exchange
        if exchange.link_state is _DONE and not self._held and not self._abandoned:
            self._deliver(exchange)
            return
        if not exchange.answered and (timeout := exchange.last_timeout):
            exchange.ending = "host", timeout.time
        self._overdue.add(exchange)
