"""The pcapng files of a live capture: private, rotated by size, and whole even when the disk fills up."""

import errno
import os
import re
import stat
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from io import BytesIO, FileIO
from pathlib import Path

from captures.chunk import Chunk, Link
from captures.live.settings import RecordingSettings
from captures.pcap.writer import MAX_LINKS, CaptureWriter
from captures.source import CaptureError, Notice

RETRY_SECONDS = 2.0
_OWNER_ONLY = 0o600


def _open_private(path: str, flags: int) -> int:
    return os.open(path, flags, _OWNER_ONLY)


def _cause(error: OSError) -> Notice:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return Notice("the disk is full", "на диске нет места")
    if isinstance(error, FileNotFoundError):
        return Notice("there is no such folder", "такой папки нет")
    if isinstance(error, PermissionError):
        return Notice("permission denied", "нет прав на запись")
    if isinstance(error, IsADirectoryError):
        return Notice("it is a folder", "это папка")
    return Notice(error.strerror or str(error), error.strerror or str(error))


class Recording:
    """Once open it never raises: while writing fails it says so, drops what it is given and keeps trying."""

    def __init__(self, settings: RecordingSettings, tell: Callable[[Notice], None]) -> None:
        self._settings = settings
        self._tell = tell
        self._paths = deque([settings.path])
        self._number = 1
        self._size = 0
        self._failure: Notice | None = None
        self._retry_at = 0.0
        # Links whose bytes are in the buffer, and those whose bytes never reached the file.
        self._buffered: set[Link] = set()
        self._missed: set[Link] = set()
        # The same for sniffed packets, as counts.
        self._buffered_packets = self._missed_packets = 0
        try:
            self._file = self._open_first()
        except OSError as error:
            cause = _cause(error)
            raise CaptureError(
                f"Cannot record to {settings.path}: {cause.en}.",
                f"Не удаётся вести запись в {settings.path}: {cause.ru}.",
            ) from error
        self._begin_section()
        self.flush()

    @property
    def status(self) -> Notice:
        if failure := self._failure:
            return Notice(f"NOT RECORDING: {failure.en}", f"ЗАПИСЬ НЕ ИДЁТ: {failure.ru}")
        name, megabytes = self._path_of(self._number).name, f"{self._size / 1e6:.1f}"
        return Notice(f"recording {name}, {megabytes} MB", f"запись в {name}, {megabytes.replace('.', ',')} МБ")

    def write(self, chunk: Chunk) -> None:
        link = chunk.link
        if not self._make_room():
            self._miss({link})
            return
        if link in self._missed:
            self._missed.remove(link)
            self._writer.write(Chunk(link, None, b"", chunk.time, mark="gap"))
        self._buffered.add(link)
        self._writer.write(chunk)

    def write_packet(self, link_type: int, data: bytes, time_ns: int) -> None:
        if not self._make_room():
            self.miss_packets(1)
            return
        self._writer.write_packet(link_type, data, time_ns, self._missed_packets)
        self._buffered_packets += self._missed_packets + 1
        self._missed_packets = 0

    def miss_packets(self, count: int) -> None:
        """The next packet that is written says that these were lost."""
        self._missed_packets += count

    def flush(self) -> None:
        """Hand what was written to the system, which keeps it even if this process is killed."""
        data = self._buffer.getvalue()
        if not data:
            return
        self._buffer.seek(0)
        self._buffer.truncate()
        try:
            rest = memoryview(data)
            while rest:
                rest = rest[self._file.write(rest) :]
        except OSError as error:
            # Half a block would hide from a reader whatever is written after it.
            with suppress(OSError):
                self._file.seek(self._size)
                self._file.truncate()
            self._miss(self._buffered)
            self.miss_packets(self._buffered_packets)
            self._fail(error)
        else:
            self._size += len(data)
            if self._failure:
                self._failure = None
                self._tell(Notice("Recording has resumed, after a gap.", "Запись возобновлена, в ней есть пропуск."))
        self._buffered.clear()
        self._buffered_packets = 0

    def close(self) -> None:
        self.flush()
        try:
            self._file.close()
        except OSError as error:
            self._fail(error)

    def _path_of(self, number: int) -> Path:
        first = self._settings.path
        return first if number == 1 else first.with_name(f"{first.stem}_{number:05}{first.suffix}")

    def _open_first(self) -> FileIO:
        path = self._settings.path
        if path.exists() and not path.is_file():
            # A pipe or a device: there is nothing in it to lose, and its permissions are not ours to change.
            return FileIO(path, "w")
        earlier = self._earlier_parts()
        if not self._settings.overwrite and (taken := [path] if os.path.lexists(path) else earlier):
            raise CaptureError(
                f"{taken[0]} already exists. Choose another name, or add --overwrite.",
                f"Файл {taken[0]} уже существует. Выберите другое имя или добавьте --overwrite.",
            )
        file = FileIO(path, "w" if self._settings.overwrite else "x", opener=_open_private)
        if stat.S_IMODE(path.stat().st_mode) != _OWNER_ONLY:
            # A FAT memory stick has no permissions to set.
            with suppress(OSError):
                path.chmod(_OWNER_ONLY)
        for part in earlier:
            part.unlink()
        return file

    def _earlier_parts(self) -> list[Path]:
        """The files that an earlier rotation left under the names that this one will need."""
        path = self._settings.path
        if not self._settings.rotate_size:
            return []
        pattern = re.compile(rf"{re.escape(path.stem)}_0\d{{4}}{re.escape(path.suffix)}")
        return sorted(other for other in path.parent.iterdir() if pattern.fullmatch(other.name))

    def _begin_section(self) -> None:
        self._buffer = BytesIO()
        self._writer = CaptureWriter(self._buffer, live=True)

    def _make_room(self) -> bool:
        """Prepare for one more packet, and return whether it can be written."""
        limit = self._settings.rotate_size
        if limit and self._size + self._buffer.tell() >= limit:
            self.flush()
        interrupted = self._failure and not self._buffer.tell()
        if interrupted and time.monotonic() < self._retry_at:
            return False
        if limit and self._size >= limit:
            try:
                self._rotate()
            except OSError as error:
                self._fail(error)
                return False
        elif interrupted:
            # The interfaces that the writer remembers may have been lost with the failed write.
            self._begin_section()
        return True

    def _rotate(self) -> None:
        path = self._path_of(self._number + 1)
        finished, self._file = self._file, FileIO(path, "x", opener=_open_private)
        self._number += 1
        self._size = 0
        self._begin_section()
        finished.close()
        if keep := self._settings.rotate_keep:
            self._paths.append(path)
            while len(self._paths) > keep:
                # The user may have moved it away, or on Windows have it open.
                with suppress(OSError):
                    self._paths.popleft().unlink()

    def _miss(self, links: set[Link]) -> None:
        if len(self._missed) < MAX_LINKS:
            self._missed |= links

    def _fail(self, error: OSError) -> None:
        cause, path = _cause(error), self._path_of(self._number)
        if not self._failure:
            self._tell(
                Notice(
                    f"RECORDING STOPPED: {cause.en} ({path}). The capture goes on, and recording resumes when it can.",
                    f"ЗАПИСЬ ОСТАНОВЛЕНА: {cause.ru} ({path}). Захват продолжается; запись возобновится, как только "
                    "станет возможной.",
                )
            )
        self._failure = cause
        self._retry_at = time.monotonic() + RETRY_SECONDS
