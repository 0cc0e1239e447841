"""The numbered files of a recording: where an earlier run stopped, and which of them a ring may delete."""

import os
import re
import sys
from collections import deque
from contextlib import suppress
from io import FileIO
from pathlib import Path
from typing import NamedTuple

from captures.live.settings import RecordingSettings
from captures.pcap import native, pcapng
from captures.pcap.live_sections import LiveSection, live_section
from captures.source import CaptureError

# Room for a section header with all of our options, and for the start of the next block.
_HEAD_SIZE = 256


class _Earlier(NamedTuple):
    number: int
    path: Path
    # Written by tillscope, or left blank by a power cut.
    is_ours: bool
    section: LiveSection | None
    has_packets: bool


class Parts:
    def __init__(self, settings: RecordingSettings) -> None:
        """Touches no file. Raises CaptureError if one is in the way, and OSError if the folder cannot be read."""
        self._settings = settings
        self.number = 1
        # When the run that this one continues last wrote, in nanoseconds.
        self.interrupted_at: int | None = None
        # The earlier parts that --overwrite replaces.
        self.replaced: list[Path] = []
        # Oldest first, in a ring only.
        self._finished: deque[_Earlier] = deque()
        earlier = self._find_earlier()
        if settings.overwrite:
            self.replaced = [part.path for part in earlier if part.number > 1 and settings.rotates]
        elif earlier:
            self._continue_after(earlier)

    @property
    def path(self) -> Path:
        return self.path_of(self.number)

    def path_of(self, number: int) -> Path:
        first = self._settings.path
        return first if number == 1 else first.with_name(f"{first.stem}_{number:05}{first.suffix}")

    def advance(self) -> None:
        """The next part has been opened."""
        if keep := self._settings.rotate_keep:
            self._finished.append(_Earlier(self.number, self.path, True, None, True))
            self.trim(keep - 1)
        self.number += 1

    def trim(self, keep: int) -> None:
        """Parts without packets do not count, or a run of failed starts would push out all that was recorded."""
        surplus = sum(part.has_packets for part in self._finished) - keep
        while surplus > 0:
            oldest = self._finished.popleft()
            surplus -= oldest.has_packets
            _delete(oldest.path)

    def free_oldest(self) -> bool:
        """Return whether a ring had a finished part to give up."""
        while self._finished:
            if _delete(self._finished.popleft().path):
                return True
        return False

    def _find_earlier(self) -> list[_Earlier]:
        first = self._settings.path
        pattern = re.compile(rf"{re.escape(first.stem)}_([0-9]{{5,9}}){re.escape(first.suffix)}")
        if first.is_dir():
            raise IsADirectoryError
        found = [_examine(1, first)] if os.path.lexists(first) else []
        neighbours = []
        with suppress(PermissionError):
            neighbours = list(first.parent.iterdir())
        for path in neighbours:
            if (match := pattern.fullmatch(path.name)) and path == self.path_of(int(match[1])):
                part = _examine(int(match[1]), path)
                # A long number may be a date, so there the file itself must say that it is that part.
                is_part = part.section is not None and part.section.part == part.number
                if is_part or (self._settings.rotates and match[1].startswith("0")):
                    found.append(part)
        return sorted(found, key=lambda part: part.number)

    def _continue_after(self, earlier: list[_Earlier]) -> None:
        last = earlier[-1]
        if self._settings.rotates:
            in_the_way = [part for part in earlier if not part.is_ours]
        elif last.section and last.section.unfinished:
            in_the_way = []
        elif earlier[0].number == 1:
            in_the_way = earlier
        else:
            return
        if last.section and last.section.unfinished and _is_locked(last.path):
            raise CaptureError(
                f"Another tillscope is recording to {last.path}. Stop it, or choose another name.",
                f"В {last.path} уже ведёт запись другой tillscope. Остановите его или выберите другое имя.",
            )
        if in_the_way:
            raise CaptureError(
                f"{in_the_way[0].path} already exists. Choose another name, or add --overwrite.",
                f"Файл {in_the_way[0].path} уже существует. Выберите другое имя или добавьте --overwrite.",
            )
        self.number, self.interrupted_at = last.number + 1, last.path.stat().st_mtime_ns
        if self._settings.rotate_keep:
            self._finished.extend(earlier)


def _examine(number: int, path: Path) -> _Earlier:
    head = b"not a file"
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                head = file.read(_HEAD_SIZE)
    if not head.startswith(pcapng.MAGIC):
        return _Earlier(number, path, not any(head), None, False)
    size = int.from_bytes(head[4:8], "little")
    options = pcapng.section_options(head[8 : size - 4], "<")
    is_ours = options.get(pcapng.APPLICATION) == native.APPLICATION.encode()
    return _Earlier(number, path, is_ours, live_section(options) if is_ours else None, len(head) > size)


def lock(file: FileIO) -> bool:
    """Tell a later run that this file's recorder is alive, where there are such locks. False if another has it."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return not isinstance(error, BlockingIOError)
    return True


def _is_locked(path: Path) -> bool:
    with FileIO(path) as file:
        return not lock(file)


def _delete(path: Path) -> bool:
    # The user may have moved it away, or on Windows have it open.
    with suppress(OSError):
        path.unlink()
        return True
    return False
