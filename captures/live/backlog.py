"""A queue of chunks that never makes its producer wait: when full it drops, and says so with a gap."""

from collections import Counter
from queue import Empty, SimpleQueue
from threading import Lock

from captures.chunk import Chunk, Link, Side

CAPACITY = 32 << 20
# What a chunk takes in memory besides its bytes.
OVERHEAD = 256
_MAX_GAPS = 8192


class Backlog:
    """Any thread may put; one thread takes, and holds no lock, so that a signal handler may interrupt it."""

    def __init__(self) -> None:
        self.drops = 0
        self._capacity = CAPACITY
        self._chunks: SimpleQueue[Chunk] = SimpleQueue()
        self._putting = Lock()
        self._size_put = 0
        self._size_taken = 0
        self._lost: Counter[tuple[Link, Side | None]] = Counter()
        self._last_lost: Chunk | None = None

    def put(self, chunk: Chunk) -> None:
        with self._putting:
            self._recover()
            if not self._last_lost and self._size < self._capacity:
                self._enter(chunk)
            elif chunk.mark and self._size < 2 * self._capacity:
                # Marks have a reserve: all that follows is misread without a change of speed or the end of a link.
                self._enter_gaps(chunk.link)
                self._enter(chunk)
            else:
                self.drops += 1
                self._last_lost = chunk
                if len(self._lost) < _MAX_GAPS:
                    self._lost[chunk.link, chunk.side] += len(chunk.data)

    def mark_gaps(self, final: bool = False) -> None:
        """Mark what was dropped without waiting for another chunk: if there is room again, or the end has come."""
        with self._putting:
            self._recover(final)

    def take(self, timeout: float) -> Chunk | None:
        try:
            chunk = self._chunks.get(timeout=timeout)
        except Empty:
            return None
        self._size_taken += len(chunk.data) + OVERHEAD
        return chunk

    def take_all(self) -> list[Chunk]:
        return [chunk for _ in range(self._chunks.qsize()) if (chunk := self.take(0))]

    def is_empty(self) -> bool:
        return self._chunks.empty()

    @property
    def _size(self) -> int:
        return self._size_put - self._size_taken

    def _enter(self, chunk: Chunk) -> None:
        self._size_put += len(chunk.data) + OVERHEAD
        self._chunks.put(chunk)

    def _recover(self, final: bool = False) -> None:
        # Waiting for half the room gives one long gap rather than a shredded stream.
        if self._last_lost and (final or self._size <= self._capacity // 2):
            self._enter_gaps()
            self._last_lost = None

    def _enter_gaps(self, only_on: Link | None = None) -> None:
        if last := self._last_lost:
            for link, side in [key for key in self._lost if only_on in (None, key[0])]:
                size = self._lost.pop((link, side))
                self._enter(Chunk(link, side, b"", last.time, last.position, mark="gap", value=size))
