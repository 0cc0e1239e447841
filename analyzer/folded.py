"""An ordinary exchange whose events have not been built: it keeps the rows of the capture that they would come from.

Its messages, its times and its place are at hand without them, and those are all that a healthy exchange is asked for.
The first look at an event builds them all, and from then on it is an `Exchange` like any other.
"""

from copy import copy
from typing import Any

from analyzer.event import Event
from analyzer.exchange import NO_TIMING, Exchange, Timing
from analyzer.rows import Rows
from captures.chunk import Chunk
from captures.stretch import SIDES

# Three times as quick as a named tuple's own constructor.
_new_tuple = tuple.__new__


def _unfolding(name: str) -> Any:
    def read(exchange: "FoldedExchange") -> Any:
        exchange.unfold()
        return getattr(exchange, name)

    def write(exchange: "FoldedExchange", value: Any) -> None:
        exchange.unfold()
        setattr(exchange, name, value)

    return property(read, write)


class FoldedExchange(Exchange):
    __slots__ = ()

    folded: Rows
    events = _unfolding("events")
    request_event = _unfolding("request_event")
    reply_event = _unfolding("reply_event")
    ack_event = _unfolding("ack_event")

    @property
    def began(self) -> int | None:
        return self.folded.times[0]

    @property
    def silent_since(self) -> int | None:
        return self.folded.times[-1]

    @property
    def time(self) -> int | None:
        rows = self.folded
        return rows.times[rows.outline.request]

    @property
    def main_chunk(self) -> Chunk:
        return self._chunk(self.folded.outline.request)

    @property
    def timing(self) -> Timing:
        rows, conversation = self.folded, self.conversation
        outline = rows.outline
        # The rows of a link with a clock all have times.
        times: Any = rows.times
        if not conversation.timed:
            return NO_TIMING
        sent = times[outline.request_end]
        enq = times[outline.request - 1] - times[0] if outline.request else -1
        ack = times[outline.ack] - sent if outline.ack else -1
        reply = -1 if outline.ack and conversation.link.merges_bursts else times[outline.reply] - sent
        return _new_tuple(
            Timing,
            (
                enq // 1000 / 1000 if enq >= 0 else None,
                ack // 1000 / 1000 if ack >= 0 else None,
                reply // 1000 / 1000 if reply >= 0 else None,
            ),
        )

    def unfold(self) -> None:
        outline, events = self.folded.outline, []
        for side, control, start, stop in outline.steps:
            chunk = self._chunk(start)
            event = Event(
                side, control.kind if control else "", chunk.data, chunk.time, chunk.time, chunk, None, control
            )
            if stop > start + 1:
                _continue(event, [self._chunk(row) for row in range(start + 1, stop)])
            events.append(event)
        by_row = {step.start: event for step, event in zip(outline.steps, events, strict=True)}
        plain: Exchange = self
        # From here on the four names are plain slots again, and cost nothing.
        plain.__class__ = Exchange
        plain.folded, plain.events = None, events
        plain.request_event, plain.reply_event = by_row[outline.request], by_row[outline.reply]
        plain.ack_event = by_row[outline.ack] if outline.ack else None
        for event, kind, message in (
            (by_row[outline.request], "request", plain.request),
            (by_row[outline.reply], "reply", plain.reply),
        ):
            assert message
            event.kind, event.data, event.frame, event.message = kind, message.frame.wire, message.frame, message

    def _chunk(self, row: int) -> Chunk:
        rows = self.folded
        side, packet = SIDES[rows.outline.turns[row]], rows.packets[row] if rows.packets else None
        data, time, position = rows.pieces[row], rows.times[row], rows.positions[row]
        return Chunk(self.conversation.link, side, data, time, position, rows.file, packet, 0, None, 0, "", rows.call)

    def __copy__(self) -> Exchange:
        """A copy has the very same events."""
        self.unfold()
        return copy(self)


def _continue(event: Event, later: list[Chunk]) -> None:
    """The frame came in several reads."""
    previous, taken = event.chunk, len(event.chunk.data)
    for chunk in later:
        if chunk.time is not None and previous.time is not None and chunk.time - previous.time > event.pause:
            event.pause, event.pause_offset, event.resumed_at = chunk.time - previous.time, taken, chunk.time
        previous, taken = chunk, taken + len(chunk.data)
    event.later_chunks, event.end_time = later, previous.time
