"""Bytes on their way to one end of a proxy, so that an end which takes none never holds up reading the other.

Nearly always the end takes them at once, in the reader's own thread. What it does not take is queued, and a thread of
the outbox sends it. If the end takes nothing for its `patience`, all that waits is discarded: a fiscal command must not
be carried out minutes late, and a reply must not reach the next program that opens the port.
"""

import time
from collections import deque
from contextlib import suppress
from threading import Condition

from captures.live.ends import POLL_SECONDS, End
from captures.live.threaded import ThreadedSource
from captures.source import Notice

# Only a sender that is this far ahead of the receiver is made to wait.
_CAPACITY = 4 << 20
# On Windows every write to a port goes through the thread, so it stays for the next.
_LINGER_SECONDS = 10.0


class Outbox:
    """One thread puts."""

    def __init__(self, source: ThreadedSource, end: End) -> None:
        self._source = source
        self._end = end
        self._changed = Condition()
        # The first stays here until it is sent, so an empty queue means that nothing is under way.
        self._queue: deque[bytes] = deque()
        self._size = 0
        self._has_thread = self._is_closed = False
        # Some bytes were not delivered.
        self.has_failed = False

    def put(self, data: bytes) -> None:
        """Nothing is kept for an end that is gone."""
        if not self._queue:
            try:
                data = data[self._end.send(data, 0) :]
            except OSError:
                self.has_failed = True
                return
            if not data:
                return
        with self._changed:
            self._changed.wait_for(lambda: self._size < _CAPACITY)
            self._queue.append(data)
            self._size += len(data)
            self._changed.notify_all()
            if not self._has_thread:
                self._source.spawn(self._run)
                self._has_thread = True

    def close(self) -> None:
        """Wait until all has been delivered or given up."""
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()
            self._changed.wait_for(lambda: not self._queue)

    def _run(self) -> None:
        while self._await_bytes():
            is_sent = False
            try:
                is_sent = self._send(self._queue[0])
            finally:
                with self._changed:
                    self.has_failed |= not is_sent
                    for _ in range(1 if is_sent else len(self._queue)):
                        self._size -= len(self._queue.popleft())
                    self._changed.notify_all()

    def _await_bytes(self) -> bool:
        deadline = time.monotonic() + _LINGER_SECONDS
        with self._changed:
            while not (self._queue or self._is_closed or self._source.stopping) and time.monotonic() < deadline:
                self._changed.wait(POLL_SECONDS)
            self._has_thread = bool(self._queue)
            return self._has_thread

    def _send(self, data: bytes) -> bool:
        end, last_taken = self._end, time.monotonic()
        try:
            while data:
                if taken := end.send(data, POLL_SECONDS):
                    data, last_taken = data[taken:], time.monotonic()
                elif self._source.stopping:
                    return False
                elif time.monotonic() - last_taken >= end.patience:
                    raise TimeoutError
        except TimeoutError:
            with suppress(OSError):
                end.discard_unsent()
            self._source.tell(
                Notice(
                    f"Nothing reads at {end.name}; what was sent there was captured and discarded.",
                    f"{end.name}: данные никто не читает; они захвачены, но не доставлены.",
                )
            )
            return False
        except OSError:
            return False
        return True
