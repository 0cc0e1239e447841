"""A live source whose bytes come from reader threads, which never wait for the disk or for decoding."""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from threading import Lock, Thread

from captures.chunk import Chunk, Link, Mark, Side
from captures.live.backlog import Backlog
from captures.live.base import LiveSource
from captures.live.ends import POLL_SECONDS, End
from captures.source import Notice

# Collecting in batches keeps the recorder from competing with the readers after every chunk.
_BATCH_SECONDS = 0.02
# A reader that is stuck in a write is left behind after this long.
_JOIN_SECONDS = 2.0
_DRAIN_SECONDS = 0.3

_DISK_BEHIND = Notice(
    "The disk is too slow: chunks are missing from the recording and the screen.",
    "Диск не успевает: фрагменты не попадают ни в запись, ни на экран.",
)


class ThreadedSource(LiveSource):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._unrecorded = Backlog()
        self._stamping = Lock()
        self._readers: set[Thread] = set()
        # What to run, each in a thread of its own, once the start has succeeded.
        self.tasks: list[Callable[[], None]] = []

    def capture(self, link: Link, side: Side | None, data: bytes, mark: Mark | None = None, value: int = 0) -> None:
        """Stamp what has just arrived. The lock keeps the order of chunks that of their stamps."""
        with self._stamping:
            self._unrecorded.put(Chunk(link, side, data, self.clock.now(), mark=mark, value=value))

    def spawn(self, task: Callable[[], None]) -> None:
        def run() -> None:
            try:
                task()
            except Exception as fault:
                if not self.stopping:
                    self._fault, self.stopping = fault, True
            finally:
                self._readers.discard(reader)

        reader = Thread(target=run, name="reader", daemon=True)
        self._readers.add(reader)
        reader.start()

    def reads(self, end: End, link: Link, side: Side | None) -> Iterator[bytes]:
        """Yield each read of an end, empty ones too, until the capture stops. Sits out an unplugging."""
        while not self.stopping:
            try:
                data = end.receive(POLL_SECONDS)
            except OSError:
                self._await_return(end, link, side)
            else:
                yield data
        # What the system had already received belongs to the capture.
        deadline = time.monotonic() + _DRAIN_SECONDS
        with suppress(OSError):
            while time.monotonic() < deadline and (data := end.receive(0)):
                yield data

    def _await_return(self, end: End, link: Link, side: Side | None) -> None:
        self.capture(link, side, b"", "unplugged")
        # While it is held open, Linux gives a returning adapter another name.
        end.close()
        self._tell_gone(end.name)
        while not self.stopping:
            time.sleep(POLL_SECONDS)
            if end.reopen():
                self.capture(link, side, b"", "resumed")
                self._tell_back(end.name)
                return

    def _batches(self) -> Iterator[list[Chunk]]:
        for task in self.tasks:
            self.spawn(task)
        while not self.stopping:
            time.sleep(_BATCH_SECONDS)
            yield self._record(final=False)
        deadline = time.monotonic() + _JOIN_SECONDS
        while self._readers and time.monotonic() < deadline:
            time.sleep(_BATCH_SECONDS)
        yield self._record(final=True)

    def _record(self, final: bool) -> list[Chunk]:
        self._unrecorded.mark_gaps(final)
        self._report_loss(self._unrecorded.drops, _DISK_BEHIND)
        chunks = self._sift(self._unrecorded.take_all(), final)
        for chunk in chunks:
            self.packets += 1
            chunk.position = self.packets
            if self._recording:
                self._recording.write(chunk)
        return chunks

    def _sift(self, chunks: list[Chunk], final: bool) -> list[Chunk]:
        """Return the chunks that count as captured."""
        return chunks
