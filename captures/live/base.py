"""What all live sources share: a thread that records what was captured, and only then queues it for decoding."""

import sys
from abc import abstractmethod
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from threading import Thread, current_thread

from captures.chunk import Chunk, Idle
from captures.live.backlog import Backlog
from captures.live.clock import Clock
from captures.live.recording import Recording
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
        self._recording: Recording | None = None
        self._undecoded = Backlog()
        self._recorder = Thread(target=self._run, name="recorder", daemon=True)
        self._queued_until = self.clock.now()
        self._finished = False
        self._fault: Exception | None = None
        self._told: Counter[Notice] = Counter()
        self._losses: dict[Notice, int] = {}

    def __iter__(self) -> Iterator[Chunk | Idle]:
        latest = 0
        while True:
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
        if fault := self._fault:
            raise CaptureError(f"The capture failed: {fault!r}", f"Сбой захвата: {fault!r}") from fault

    @property
    def recording(self) -> Notice | None:
        return self._recording.status if self._recording else None

    def close(self) -> None:
        self.stopping = True
        if self._recorder.is_alive() and current_thread() is not self._recorder:
            self._recorder.join()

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
                self._recording = Recording(recording, self.tell)
        except BaseException:
            self.resources.close()
            raise
        self.resources.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(_SWITCH_SECONDS)
        self._recorder.start()

    @abstractmethod
    def _batches(self) -> Iterator[list[Chunk]]:
        """Write what is captured to the recording and yield its chunks, many times a second, until `stopping`."""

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
                if self._recording:
                    self.resources.callback(self._recording.close)
                began = self.clock.now()
                for batch in self._batches():
                    ended = self.clock.now()
                    self._pass_on(batch)
                    self._queued_until, began = began, ended
        except Exception as fault:
            self._fault = fault
        finally:
            self.stopping = True
            self._undecoded.mark_gaps(final=True)
            self._finished = True

    def _pass_on(self, batch: list[Chunk]) -> None:
        if self._recording:
            self._recording.flush()
        for chunk in batch:
            self._undecoded.put(chunk)
        self._undecoded.mark_gaps()
        self._report_loss(self._undecoded.drops, _DECODING_BEHIND)
