"""Turns a link's chunks into events, in the order in which they began."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from analyzer.exchange import Event
from captures.chunk import HOST, MILLISECOND, Chunk, Link, Side
from dissectors.framer import Framer, Token
from dissectors.framings.base import Frame, Framing
from dissectors.memory import Memory
from dissectors.protocol import Resemblance

# After this much silence a side's next bytes may be a fresh start.
PAUSE = 250 * MILLISECOND
# How many events wait behind the other side's unfinished frame before that is given up.
_MOST_HELD = 1024


def is_host(side: Side | None, swapped: bool) -> bool | None:
    return None if side is None else (side == HOST) != swapped


def has_datagrams(link: Link) -> bool:
    return link.transport == "udp" or link.bare_payloads


class _Wire:
    def __init__(self, framer: Framer) -> None:
        self.framer = framer
        # Chunks whose bytes are still in the framer, each with its number; `used` bytes of the first are not.
        self.chunks: deque[tuple[int, Chunk]] = deque()
        self.used = 0
        self.held: deque[tuple[int, Event]] = deque()

    def hold(self, token: Token) -> None:
        number, chunk = self.chunks[0]
        event = _event(token, chunk)
        taken = len(chunk.data) - self.used
        later: list[Chunk] = []
        while taken < len(event.data):
            self.chunks.popleft()
            previous, chunk = chunk, self.chunks[0][1]
            later.append(chunk)
            if chunk.time is not None and previous.time is not None:
                pause = chunk.time - previous.time - previous.duration
                if pause > event.pause:
                    event.pause, event.pause_offset, event.resumed_at = pause, taken, chunk.time
            taken += len(chunk.data)
        self.used = len(chunk.data) - (taken - len(event.data))
        if self.used == len(chunk.data):
            self.chunks.popleft()
            self.used = 0
        if later:
            event.later_chunks = later
            event.end_time = chunk.time and chunk.time + chunk.duration
        self.held.append((number, event))


def _event(token: Token, chunk: Chunk) -> Event:
    time = chunk.time
    end_time = time + chunk.duration if chunk.duration and time is not None else time
    if isinstance(token, tuple):
        control, data = token
        return Event(chunk.side, control.kind if control else "noise", data, time, end_time, chunk, None, control)
    return Event(chunk.side, "frame", token.wire, time, end_time, chunk, token)


class Streams:
    """Events keep the side that the source gave them. `judge` is told which side that was."""

    def __init__(
        self,
        link: Link,
        framing: Framing,
        others: Sequence[Framing],
        judge: Callable[[Side | None, Frame], Resemblance],
        deliver: Callable[[Event], None],
        on_mark: Callable[[Chunk], None],
    ) -> None:
        self._deliver = deliver
        self._on_mark = on_mark
        self.last_time: int | None = None
        self._datagrams = has_datagrams(link)
        self._framings, self._judge = (framing, *others), judge
        self._framing, self._swapped = framing, False
        self._memory: Memory | None = None
        # Each is made when its side first speaks.
        self._wires: dict[Side | None, _Wire] = {}
        self._count = 0
        # Nothing is buffered or held on any wire.
        self.settled = True

    def use(self, framing: Framing, swapped: bool, memory: Memory | None) -> None:
        self._framing, self._swapped, self._memory = framing, swapped, memory
        for side, wire in self._wires.items():
            wire.framer.use(framing, is_host(side, swapped), memory)

    def framer_of(self, side: Side | None) -> Framer:
        return (self._wires.get(side) or self._new_wire(side)).framer

    def _new_wire(self, side: Side | None) -> _Wire:
        from_host, judge = is_host(side, self._swapped), partial(self._judge, side)
        wire = self._wires[side] = _Wire(Framer(self._framing, from_host, judge, self._framings, self._memory))
        return wire

    def feed(self, chunk: Chunk) -> None:
        side, data = chunk.side, chunk.data
        time = self.last_time = chunk.time
        if not data:
            if chunk.mark:
                self._on_mark(chunk)
            return
        wire = self._wires.get(side) or self._new_wire(side)
        if not self.settled:
            self._note_pauses(wire, chunk)
        elif not chunk.duration and (token := wire.framer.recurring.get(data) or wire.framer.whole(data)) is not None:
            # Nearly every chunk comes this way, so `_event` is spelled out.
            if isinstance(token, Frame):
                self._deliver(Event(side, "frame", data, time, time, chunk, token))
            else:
                control = token[0]
                self._deliver(Event(side, control.kind if control else "noise", data, time, time, chunk, None, control))
            return
        self.settled = False
        self._count += 1
        wire.chunks.append((self._count, chunk))
        if tokens := wire.framer.feed(data):
            self._take(wire, tokens)
        if self._datagrams or len(wire.held) > _MOST_HELD:
            self.flush()

    def flush(self) -> None:
        for wire in self._wires.values():
            if wire.chunks:
                self._take(wire, wire.framer.flush())

    def pause(self) -> None:
        for wire in self._wires.values():
            if wire.chunks:
                self._take(wire, wire.framer.pause())

    def _note_pauses(self, speaker: _Wire, chunk: Chunk) -> None:
        for wire in self._wires.values():
            if wire.chunks and (wire is not speaker or _follows_silence(wire.chunks[-1][1], chunk)):
                self._take(wire, wire.framer.pause())

    def _take(self, wire: _Wire, tokens: Iterable[Token]) -> None:
        for token in tokens:
            wire.hold(token)
            self._release()

    def _release(self) -> None:
        """Deliver held events for as long as no unfinished bytes are older."""
        while True:
            oldest, oldest_number = None, self._count + 1
            for wire in self._wires.values():
                waiting = wire.held or wire.chunks
                if waiting and waiting[0][0] < oldest_number:
                    oldest, oldest_number = wire, waiting[0][0]
            if oldest is None or not oldest.held:
                self.settled = oldest is None
                return
            self._deliver(oldest.held.popleft()[1])


def _follows_silence(previous: Chunk, chunk: Chunk) -> bool:
    return previous.time is not None and chunk.time is not None and chunk.time - previous.time > PAUSE
