"""The pcapng files of a live capture: private, rotated, and whole even when the disk fills up.

What is written goes out in slices, each whole or not at all. When a slice fails:

    the disk is full and this is a ring       its oldest part is deleted, and the slice is written again
    the file is as large as it can be         the next part is begun, if the recording rotates
    anything else                             the slice is lost, and a hole begins

A hole is marked at once in the file's first header, which takes no new room. Writing is tried again every few seconds,
and goes on with a new section that says how long the hole was, and with a gap in each link that lost something.
"""

import errno
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

from captures.chunk import Chunk, Link
from captures.live.part_files import DISK_FULL, PartFiles
from captures.live.settings import RecordingSettings
from captures.pcap.live_sections import Hole, HoleCause, LiveSection
from captures.pcap.writer import MAX_LINKS, CaptureWriter
from captures.source import CaptureError, Notice

RETRY_SECONDS = 2.0
_SLICE_SIZE = 1 << 16

_RESUMED = Notice("Recording has resumed, after a gap.", "Запись возобновлена, в ней есть пропуск.")


class RawPacket(NamedTuple):
    """A sniffed packet, after `dropped` lost ones. One with no data only marks its moment."""

    link_type: int
    data: bytes
    time: int
    dropped: int = 0


@dataclass(slots=True)
class Loss:
    """What is missing from the recording since `time`."""

    cause: HoleCause
    time: int
    links: set[Link] = field(default_factory=set)
    packets: int = 0

    def add(self, entries: Iterable["Entry"]) -> None:
        for entry in entries:
            if isinstance(entry, RawPacket):
                self.packets += entry.dropped + bool(entry.data)
            elif isinstance(entry, Loss):
                self.links |= entry.links
                self.packets += entry.packets
            elif len(self.links) < MAX_LINKS:
                self.links.add(entry.link)


Entry = Chunk | RawPacket | Loss


def _cause(error: OSError) -> Notice:
    if error.errno in DISK_FULL:
        return Notice("the disk is full", "на диске нет места")
    if error.errno == errno.EFBIG:
        return Notice("the file can grow no larger", "достигнут предельный размер файла")
    if isinstance(error, BrokenPipeError):
        return Notice("nobody reads the pipe", "канал никто не читает")
    if isinstance(error, FileNotFoundError):
        return Notice("there is no such folder", "такой папки нет")
    if isinstance(error, PermissionError):
        return Notice("permission denied", "нет прав на запись")
    if isinstance(error, IsADirectoryError):
        return Notice("it is a folder", "это папка")
    return Notice(error.strerror or str(error), error.strerror or str(error))


class Recording:
    """Once open it never raises: while writing fails it says so, drops what it is given and keeps trying.

    Any call may wait for the disk.
    """

    def __init__(self, settings: RecordingSettings, tell: Callable[[Notice], None]) -> None:
        self._tell = tell
        self._pending: list[Entry] = []
        self._failure: Notice | None = None
        self._failed_by = HoleCause.WRITE_FAILED
        self._retry_at = 0.0
        self._buffer = BytesIO()
        # None where the next slice must begin a section.
        self._writer: CaptureWriter | None = None
        # A hole that has not ended, and the links that are yet to get their gap.
        self._loss: Loss | None = None
        self._missed: set[Link] = set()
        try:
            self._files = PartFiles(settings, tell)
        except OSError as error:
            cause = _cause(error)
            raise CaptureError(
                f"Cannot record to {settings.path}: {cause.en}.",
                f"Не удаётся вести запись в {settings.path}: {cause.ru}.",
            ) from error
        self.continues_earlier_run = self._files.interruption is not None
        self.is_stream = self._files.is_stream
        if not self.is_stream:
            self.flush()

    @property
    def status(self) -> Notice:
        if failure := self._failure:
            return not_recording(failure)
        name, megabytes = self._files.path.name, f"{self._files.size / 1e6:.1f}"
        return Notice(f"recording {name}, {megabytes} MB", f"запись в {name}, {megabytes.replace('.', ',')} МБ")

    def write(self, entry: Entry) -> None:
        self._pending.append(entry)

    def flush(self) -> None:
        """Hand what was written to the system, which keeps it even if this process is killed."""
        entries, self._pending = self._pending, []
        done, is_new = 0, not self._files.size and not self._failure
        while done < len(entries) or is_new:
            if self._failure and time.monotonic() < self._retry_at:
                break
            try:
                if not is_new and isinstance(loss := entries[done], Loss):
                    self._lose(loss.cause, [loss])
                    done += 1
                else:
                    done = self._store(entries, done)
            except OSError as error:
                self._writer = None
                if not self._files.goes_on_after(error):
                    self._fail(error)
                    break
            is_new = False
        if done < len(entries):
            self._lose(self._failed_by, entries[done:])

    def close(self) -> None:
        self.flush()
        try:
            self._files.close()
        except OSError as error:
            self._fail(error)

    def _store(self, entries: list[Entry], start: int) -> int:
        """Write one slice, and return where the next begins."""
        files = self._files
        now = entries[start].time or 0 if start < len(entries) else 0
        is_next = files.is_due(now)
        self._buffer.seek(0)
        self._buffer.truncate()
        section = None
        if self._writer is None or is_next:
            section = LiveSection(files.number + is_next, True, self._hole_until(now))
            self._writer = CaptureWriter(self._buffer, section=section)
        size, began = (0, now) if is_next else (files.size, files.first_packet_at or now)
        end, marked = start, set[Link]()
        while end < len(entries) and not isinstance(entry := entries[end], Loss):
            added = self._buffer.tell()
            if end > start and (added >= _SLICE_SIZE or files.is_full(size + added, (entry.time or 0) - began)):
                break
            if isinstance(entry, RawPacket):
                lost = self._loss.packets if self._loss and end == start else 0
                self._writer.write_packet(entry.link_type, entry.data, entry.time, entry.dropped + lost)
            else:
                if entry.link in self._missed and entry.link not in marked:
                    marked.add(entry.link)
                    self._writer.write(Chunk(entry.link, None, b"", entry.time, mark="gap"))
                self._writer.write(entry)
            end += 1
        (files.begin_next if is_next else files.append)(self._buffer.getvalue(), section, now if end > start else None)
        self._missed -= marked
        self._loss = None
        if self._failure:
            self._failure = None
            self._tell(_RESUMED)
        return end

    def _hole_until(self, now: int) -> Hole | None:
        loss, interruption = self._loss, self._files.interruption
        if loss is None:
            return interruption
        return (interruption or Hole(loss.cause, loss.time))._replace(until=max(now, loss.time))

    def _lose(self, cause: HoleCause, entries: list[Entry]) -> None:
        if self._loss is None:
            self._loss = Loss(cause, entries[0].time or 0)
            self._files.mark_hole(Hole(cause, self._loss.time))
        self._loss.add(entries)
        if len(self._missed) < MAX_LINKS:
            self._missed |= self._loss.links
        self._writer = None

    def _fail(self, error: OSError) -> None:
        cause, path = _cause(error), self._files.path
        if not self._failure:
            self._tell(recording_stopped(cause, path))
        self._failure = cause
        self._failed_by = HoleCause.DISK_FULL if error.errno in DISK_FULL else HoleCause.WRITE_FAILED
        self._retry_at = time.monotonic() + RETRY_SECONDS


def not_recording(cause: Notice) -> Notice:
    return Notice(f"NOT RECORDING: {cause.en}", f"ЗАПИСЬ НЕ ИДЁТ: {cause.ru}")


def recording_stopped(cause: Notice, path: Path) -> Notice:
    return Notice(
        f"RECORDING STOPPED: {cause.en} ({path}). The capture goes on, and recording resumes when it can.",
        f"ЗАПИСЬ ОСТАНОВЛЕНА: {cause.ru} ({path}). Захват продолжается; запись возобновится, как только "
        "станет возможной.",
    )
