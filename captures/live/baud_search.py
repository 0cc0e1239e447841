"""Finds the speed of a tapped line by trying speeds until the bytes hold frames."""

from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from itertools import cycle

from captures.chunk import MILLISECOND, Chunk, Link, Side

# A speed has had its turn after this many bytes of one wire, which is room for a long frame joined midway and another.
_ENOUGH_BYTES = 1024
# Or this long after its first byte, at a pause. A speed that is far too low yields few bytes.
_ENOUGH_TIME = 1500 * MILLISECOND
_PAUSE = 150 * MILLISECOND
_MAX_HELD_CHUNKS = 4096


class BaudSearch:
    """Holds chunks back until their speed proves right. Silence tells nothing, so it uses up no speed's turn."""

    def __init__(self, speeds: Sequence[int], holds_frames: Callable[[bytes], bool]) -> None:
        self._speeds = cycle(speeds)
        self._holds_frames = holds_frames
        self.baud = next(self._speeds)
        self.found = False
        # How many times every speed has been tried in vain.
        self.rounds = 0
        self._first_speed = self.baud
        # A speed may be right although its turn saw only controls, so earlier turns are kept too.
        self._held: dict[int, deque[Chunk]] = defaultdict(lambda: deque(maxlen=_MAX_HELD_CHUNKS))
        self._wires: dict[Side | None, bytes] = defaultdict(bytes)
        self._first_time = self._last_time = 0

    def feed(self, link: Link, chunks: Sequence[Chunk], now: int) -> list[Chunk]:
        """Take what was read at `baud`, and move on to another if it is time. Once found, return all read at it."""
        held = self._held[self.baud]
        held.extend(chunks)
        reads = [chunk for chunk in chunks if chunk.data]
        for chunk in reads:
            self._last_time = chunk.time or now
            if not self._wires:
                self._first_time = self._last_time
            self._wires[chunk.side] += chunk.data
        if reads and any(map(self._holds_frames, self._wires.values())):
            self.found = True
            link.baud = self.baud
            return [Chunk(link, None, b"", held[0].time, mark="speed", value=self.baud), *self.give_up()]
        if self._turn_is_over(now):
            held.append(Chunk(link, None, b"", now, mark="gap"))
            self.next_speed()
        return []

    def next_speed(self) -> None:
        self._wires.clear()
        self.baud = next(self._speeds)
        self.rounds += self.baud == self._first_speed

    def give_up(self) -> list[Chunk]:
        """Return what was read at the present speed, and forget the rest."""
        chunks = list(self._held[self.baud])
        self._held.clear()
        return chunks

    def _turn_is_over(self, now: int) -> bool:
        if not self._wires:
            return False
        waited = now - self._first_time >= _ENOUGH_TIME and now - self._last_time >= _PAUSE
        return waited or max(map(len, self._wires.values())) >= _ENOUGH_BYTES
