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

# Collecting in batches keeps the collector from competing with the readers after every chunk.
_BATCH_SECONDS = 0.02
# A reader that is stuck, such as in connecting to a device that is off, is left behind after this long.
_JOIN_SECONDS = 0.5
_DRAIN_SECONDS = 0.2

_TOO_FAST = Notice(
    "Bytes come faster than they can be collected: chunks are missing from the recording and the screen.",
    "Байты приходят быстрее, чем их удаётся собирать: фрагменты не попадают ни в запись, ни на экран.",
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
        try:
            reader.start()
        except RuntimeError as error:
            self._readers.discard(reader)
            raise OSError(str(error)) from error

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
            yield self._record(final=False)
        # The ports are released before the disk is waited for again.
        self.resources.close()
        yield self._record(final=True)

    def _record(self, final: bool) -> list[Chunk]:
        self._unrecorded.mark_gaps(final)
        self._report_loss(self._unrecorded.drops, _TOO_FAST)
        chunks = self._sift(self._unrecorded.take_all(), final)
        if chunks and not self.packets and self._recorder and self._recorder.continues_earlier_run:
            # Read together with the earlier parts, this must not pass for the answer to their last request.
            chunks.insert(0, Chunk(chunks[0].link, None, b"", chunks[0].time, mark="gap"))
        for chunk in chunks:
            self.packets += 1
            chunk.position = self.packets
        if self._recorder:
            self._recorder.write(chunks)
        return chunks

    def _sift(self, chunks: list[Chunk], final: bool) -> list[Chunk]:
        """Return the chunks that count as captured."""
        return chunks
