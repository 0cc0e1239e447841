"""The thread that writes a recording, so that a disk or a pipe that hangs holds up nothing else."""

from collections.abc import Callable, Sequence
from threading import Condition, Thread

from captures.live.backlog import CAPACITY, OVERHEAD
from captures.live.recording import Entry, Loss, Recording, not_recording, recording_stopped
from captures.live.settings import RecordingSettings
from captures.pcap.live_sections import HoleCause
from captures.source import Notice

# A disk that takes longer than this over one batch is not waited for until it has caught up.
_PATIENCE_SECONDS = 0.5
_CLOSING_SECONDS = 10.0

_TOO_SLOW = Notice("the disk or pipe does not keep up", "диск или канал не успевает")
_CUT_SHORT = Notice(
    "The end of the recording is missing: the disk or pipe did not take it.",
    "Конец записи потерян: диск или канал его не принял.",
)


class Recorder:
    def __init__(self, settings: RecordingSettings, tell: Callable[[Notice], None]) -> None:
        self._recording = Recording(settings, tell)
        self.continues_earlier_run = self._recording.continues_earlier_run
        self._path = settings.path
        self._tell = tell
        self._changed = Condition()
        self._queue: list[Entry] = []
        # The memory that is taken by what is queued or being written.
        self._size = 0
        self._overflow: Loss | None = None
        self._is_stalled = self._is_closing = False
        self._thread = Thread(target=self._run, name="recorder", daemon=True)
        self._thread.start()

    @property
    def status(self) -> Notice:
        return not_recording(_TOO_SLOW) if self._overflow else self._recording.status

    def write(self, entries: Sequence[Entry]) -> None:
        """Unless the disk has stalled, returns once the system has them: what is shown must outlive a crash."""
        if not entries:
            return
        with self._changed:
            if self._size >= CAPACITY and not self._overflow:
                self._overflow = Loss(HoleCause.TOO_SLOW, entries[0].time or 0)
                self._tell(recording_stopped(_TOO_SLOW, self._path))
            if self._overflow:
                self._overflow.add(entries)
                return
            self._queue += entries
            self._size += _size_of(entries)
            self._changed.notify_all()
            if not self._is_stalled:
                self._is_stalled = not self._changed.wait_for(lambda: not self._size, _PATIENCE_SECONDS)

    def close(self) -> None:
        with self._changed:
            self._is_closing = True
            self._changed.notify_all()
            is_hopeless = self._is_stalled or self._recording.is_stream
        self._thread.join(_PATIENCE_SECONDS if is_hopeless else _CLOSING_SECONDS)
        if self._size:
            self._tell(_CUT_SHORT)

    def _run(self) -> None:
        self._recording.flush()
        while entries := self._take():
            for entry in entries:
                self._recording.write(entry)
            self._recording.flush()
            with self._changed:
                self._size -= _size_of(entries)
                self._is_stalled &= self._size > 0
                self._changed.notify_all()
        self._recording.close()

    def _take(self) -> list[Entry]:
        with self._changed:
            self._changed.wait_for(lambda: self._queue or self._overflow or self._is_closing)
            entries, self._queue = self._queue, []
            if self._overflow and not entries:
                entries, self._overflow = [self._overflow], None
            return entries


def _size_of(entries: Sequence[Entry]) -> int:
    return sum(len(entry.data) + OVERHEAD for entry in entries if not isinstance(entry, Loss))
