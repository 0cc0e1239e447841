"""Plays a saved capture as if it were happening now."""

import threading
import time
from collections.abc import Iterator
from contextlib import closing

from captures.chunk import SECOND, Chunk, Idle
from captures.source import Source

_IDLE_SECONDS = 0.05


class Replay(Source):
    """Chunks keep their recorded stamps, so timings and findings are the same at any speed."""

    live = True

    def __init__(self, name: str, saved: Source, speed: float) -> None:
        if not speed > 0:
            saved.close()
            raise ValueError(f"the speed must be above zero, not {speed}")
        super().__init__(name)
        self.format = saved.format
        self._saved = saved
        self._speed = speed
        self._closed = threading.Event()
        self._started = False

    def __iter__(self) -> Iterator[Chunk | Idle]:
        self._started = True
        began, first_stamp = time.perf_counter(), None
        with closing(self._saved):
            for chunk in () if self._closed.is_set() else self._saved:
                assert isinstance(chunk, Chunk)
                if chunk.time is not None:
                    first_stamp = chunk.time if first_stamp is None else first_stamp
                    yield from self._wait(chunk.time, began + (chunk.time - first_stamp) / SECOND / self._speed)
                if self._closed.is_set():
                    return
                self.packets += 1
                yield chunk

    def _wait(self, stamp: int, due: float) -> Iterator[Idle]:
        while (left := due - time.perf_counter()) > _IDLE_SECONDS:
            yield Idle(stamp - round(left * self._speed * SECOND))
            if self._closed.wait(_IDLE_SECONDS):
                return
        self._closed.wait(max(left, 0))

    def close(self) -> None:
        self._closed.set()
        # Once iteration has begun, the iterating thread owns the file.
        if not self._started:
            self._saved.close()
