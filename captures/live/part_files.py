"""The file that a recording is writing: it grows by whole blocks only, and gives way to the next part when due."""

import errno
import os
import stat
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from io import FileIO
from pathlib import Path
from typing import TypeVar

from captures.chunk import SECOND
from captures.live.parts import Parts, lock
from captures.live.settings import RecordingSettings
from captures.pcap import native, pcapng
from captures.pcap.live_sections import Hole, HoleCause, LiveSection
from captures.saving import is_pipe_or_device, is_windows_pipe
from captures.source import Notice

DISK_FULL = (errno.ENOSPC, errno.EDQUOT)
_OWNER_ONLY = 0o600
_Result = TypeVar("_Result")

_RING_SHRINKS = Notice(
    "The disk is full: the oldest parts of the recording are deleted sooner than --rotate-keep asks.",
    "На диске нет места: старые части записи удаляются раньше, чем задано в --rotate-keep.",
)


def _open_private(path: str, flags: int) -> int:
    return os.open(path, flags, _OWNER_ONLY)


def _write_whole(file: FileIO, offset: int | None, blocks: bytes) -> None:
    try:
        if offset is not None:
            file.seek(offset)
        rest = memoryview(blocks)
        while rest:
            rest = rest[file.write(rest) :]
    except OSError:
        # Half a block would hide from a reader whatever is written after it.
        if offset is not None:
            with suppress(OSError):
                file.truncate(offset)
        raise


class PartFiles:
    """Raises OSError where the system refuses."""

    def __init__(self, settings: RecordingSettings, tell: Callable[[Notice], None]) -> None:
        self._settings = settings
        self._tell = tell
        self.size = 0
        # The time since an earlier run stopped, until a header has said so.
        self.interruption: Hole | None = None
        self._header: LiveSection | None = None
        self.first_packet_at: int | None = None
        self._is_at_limit = self._has_freed = False
        self._file: FileIO | None = None
        # A pipe or a device has no parts, nothing in it to lose, and permissions that are not ours to change.
        self.is_stream = is_pipe_or_device(settings.path)
        self._parts = None if self.is_stream else Parts(settings)
        if self._parts:
            self._open_first(self._parts)
        elif is_windows_pipe(settings.path) or not settings.path.is_fifo():
            self._file = FileIO(settings.path, "w")

    @property
    def number(self) -> int:
        return self._parts.number if self._parts else 1

    @property
    def path(self) -> Path:
        return self._parts.path if self._parts else self._settings.path

    def is_due(self, now: int) -> bool:
        """Whether a packet of this time belongs in the next part."""
        began = self.first_packet_at
        return began is not None and (self._is_at_limit or self.is_full(self.size, now - began))

    def is_full(self, size: int, age: int) -> bool:
        """Whether a part of this size ends, when its first packet is this many nanoseconds old."""
        most, seconds = self._settings.rotate_size, self._settings.rotate_seconds
        return not self.is_stream and (bool(most and size >= most) or bool(seconds and age >= seconds * SECOND))

    def goes_on_after(self, error: OSError) -> bool:
        """A file that has reached its disk's limit, such as 4 GB on FAT32, is followed by the next part."""
        if error.errno != errno.EFBIG or not self._settings.rotates or self.first_packet_at is None:
            return False
        was_at_limit, self._is_at_limit = self._is_at_limit, True
        return not was_at_limit

    def begin_next(self, blocks: bytes, section: LiveSection | None, first_packet_at: int | None) -> None:
        """The present part stays until the next has taken its first blocks, as a hole is marked in a header."""
        if parts := self._parts:
            path = parts.path_of(parts.number + 1)
            file = self._making_room(partial(FileIO, path, "x", opener=_open_private))
            try:
                self._making_room(partial(_write_whole, file, 0, blocks))
            except OSError:
                file.close()
                path.unlink()
                raise
            lock(file)
            with suppress(OSError):
                self.close()
            self._file, self._header, self.size = file, section, len(blocks)
            self.first_packet_at, self._is_at_limit = first_packet_at, False
            parts.advance()

    def append(self, blocks: bytes, section: LiveSection | None, first_packet_at: int | None) -> None:
        """`section` is the header that the blocks begin with, if they do."""
        # Opening a FIFO waits for its reader, which the start of a capture must not do.
        self._file = self._file or FileIO(self.path, "w")
        self._making_room(partial(_write_whole, self._file, None if self.is_stream else self.size, blocks))
        if not self.size:
            self._header, self.interruption = section, None
        elif self._header and self._header.hole_at_end:
            self._rewrite_header(replace(self._header, hole_at_end=None))
        self.size += len(blocks)
        if self.first_packet_at is None:
            self.first_packet_at = first_packet_at

    def mark_hole(self, hole: Hole) -> None:
        """Say that the file ends in a hole. Appending takes that back."""
        if self._header:
            self._rewrite_header(replace(self._header, hole_at_end=hole))

    def close(self) -> None:
        if self._header:
            self._rewrite_header(replace(self._header, unfinished=False))
        if self._file:
            self._file.close()

    def _open_first(self, parts: Parts) -> None:
        mode = "w" if self._settings.overwrite else "x"
        self._file = self._making_room(partial(FileIO, parts.path, mode, opener=_open_private))
        lock(self._file)
        if stat.S_IMODE(parts.path.stat().st_mode) != _OWNER_ONLY:
            # A FAT memory stick has no permissions to set.
            with suppress(OSError):
                parts.path.chmod(_OWNER_ONLY)
        for path in parts.replaced:
            path.unlink()
        if parts.interrupted_at is not None:
            self.interruption = Hole(HoleCause.NOT_RUNNING, parts.interrupted_at, time.time_ns())
            en, ru = f"The recording goes on in {parts.path}.", f"Запись продолжается в файле {parts.path}."
            self._tell(Notice(f"{en} Its earlier parts are kept.", f"{ru} Прежние части сохранены."))
        if keep := self._settings.rotate_keep:
            # One more than usual, so that a restart costs no part of a full ring.
            parts.trim(keep)

    def _making_room(self, attempt: Callable[[], _Result]) -> _Result:
        while True:
            try:
                return attempt()
            except OSError as error:
                if error.errno not in DISK_FULL or not self._parts or not self._parts.free_oldest():
                    raise
            if not self._has_freed:
                self._has_freed = True
                self._tell(_RING_SHRINKS)

    def _rewrite_header(self, header: LiveSection) -> None:
        self._header = header
        if self._file and not self.is_stream:
            with suppress(OSError):
                self._file.seek(0)
                self._file.write(pcapng.section_block(native.APPLICATION, header))
