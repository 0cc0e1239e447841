"""What all live sources share: a thread that has the captured bytes recorded, and only then queues them for decoding.

    readers --> collector --> recorder --> disk
                    '-------> whoever iterates: decoder, screen, output

Every arrow is a bounded queue that drops when full, so nothing on the right can stop anything on the left.
"""

import sys
from abc import abstractmethod
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from threading import Thread, current_thread

from captures.chunk import Chunk, Idle
from captures.live.backlog import Backlog
from captures.live.clock import Clock
from captures.live.recorder import Recorder
from captures.live.settings import RecordingSettings
from captures.source import CaptureError, Notice, Source

_IDLE_SECONDS = 0.1
# By default a thread waits 5 ms for a busy decoder to give up the interpreter. Forwarding and stamps cannot.
_SWITCH_SECONDS = 0.0001
# A loose plug must not fill the memory with notices.
_MAX_REPEATS = 100

_DECODING_BEHIND = Notice(
    "Decoding has fallen behind and skips chunks; a recording (-w) keeps them all.",
    "Разбор не успевает и пропускает фрагменты; в запись (-w) попадают все.",
)


class LiveSource(Source):
    """Captures from the moment it is made, whether or not anyone iterates."""

    live = True

    def __init__(self, name: str) -> None:
        super().__init__(name)
        # One line that says where the source listens.
        self.listening = Notice(f"listening on {name}", f"слушаю {name}")
        self.clock = Clock()
        self.resources = ExitStack()
        # A plain flag, as a signal handler may set it at any moment.
        self.stopping = False
        # It does more than feed a screen: it forwards or records.
        self.is_essential = False
        self._recorder: Recorder | None = None
        self._is_kept = self._is_abandoned = False
        # The system still holds bytes that are older than the present.
        self._is_behind = False
        self._undecoded = Backlog()
        self._collector = Thread(target=self._run, name="collector", daemon=True)
        self._queued_until = self.clock.now()
        self._finished = False
        self._fault: Exception | None = None
        self._told: Counter[Notice] = Counter()
        self._losses: dict[Notice, int] = {}

    def __iter__(self) -> Iterator[Chunk | Idle]:
        latest = 0
        while not self._is_abandoned:
            finished = self._finished
            if chunk := self._undecoded.take(0 if finished else _IDLE_SECONDS):
                latest = chunk.time or latest
                yield chunk
            elif finished:
                break
            else:
                # Not the present moment: a reply that is still being recorded must not look overdue.
                now = max(self._queued_until, latest)
                if self._undecoded.is_empty():
                    yield Idle(now)
        self.raise_fault()

    def raise_fault(self) -> None:
        if fault := self._fault:
            raise CaptureError(f"The capture failed: {fault!r}", f"Сбой захвата: {fault!r}") from fault

    @property
    def recording(self) -> Notice | None:
        return self._recorder.status if self._recorder else None

    def close(self) -> None:
        if self._is_kept and not self.stopping:
            self._is_abandoned = True
            return
        self.stopping = True
        if self._collector.is_alive() and current_thread() is not self._collector:
            self._collector.join()

    @contextmanager
    def kept_running(self) -> Iterator[None]:
        """Meanwhile `close` ends only the iteration, so that a screen that fails does not take the capture with it."""
        self._is_kept = True
        try:
            yield
        finally:
            self._is_kept = False

    def tell(self, notice: Notice) -> None:
        self._told[notice] += 1
        if self._told[notice] <= _MAX_REPEATS:
            self.notices.append(notice)

    def _tell_gone(self, name: str) -> None:
        self.tell(Notice(f"{name} is unplugged; waiting for it to return.", f"{name} отключён; жду подключения."))

    def _tell_back(self, name: str) -> None:
        self.tell(Notice(f"{name} is back; capture resumed.", f"{name} снова подключён; захват продолжается."))

    @contextmanager
    def _starting(self, recording: RecordingSettings | None) -> Iterator[None]:
        """Wraps the opening of ports. The recording comes last, so that a failed start touches no file."""
        try:
            yield
            if recording:
                self._recorder, self.is_essential = Recorder(recording, self.tell), True
        except BaseException:
            self.resources.close()
            raise
        self.resources.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(_SWITCH_SECONDS)
        self._collector.start()

    @abstractmethod
    def _batches(self) -> Iterator[list[Chunk]]:
        """Give what is captured to the recorder and yield its chunks, many times a second, until `stopping`."""

    def _report_loss(self, total: int, cause: Notice) -> None:
        """Count a cause's losses so far in `drops`, and tell of them each time they double."""
        before = self._losses.get(cause, 0)
        self._losses[cause] = total
        self.drops += total - before
        if total.bit_length() > before.bit_length():
            self.tell(Notice(f"{cause.en} Lost so far: {total}.", f"{cause.ru} Уже потеряно: {total}."))

    def _run(self) -> None:
        try:
            with self.resources:
                began = self.clock.now()
                for batch in self._batches():
                    ended = self.clock.now()
                    self._pass_on(batch)
                    if not self._is_behind:
                        self._queued_until = began
                    began = ended
        except Exception as fault:
            self._fault = fault
        finally:
            self.stopping = True
            self._undecoded.mark_gaps(final=True)
            self._finished = True
            if self._recorder:
                self._recorder.close()

    def _pass_on(self, batch: list[Chunk]) -> None:
        if self._is_abandoned:
            return
        for chunk in batch:
            self._undecoded.put(chunk)
        self._undecoded.mark_gaps()
        self._report_loss(self._undecoded.drops, _DECODING_BEHIND)
