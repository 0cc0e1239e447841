"""What the section header of a recording says: which part the file is, and when nothing was recorded.

The options have a fixed size. So a recorder that can add nothing to its file, because the disk is full, can still
rewrite the first header in place to say that a hole begins.
"""

import struct
from dataclasses import dataclass
from datetime import datetime
from enum import IntEnum
from typing import NamedTuple

from captures.chunk import SECOND
from captures.source import Notice, NotRecorded

_PART, _HOLE_BEFORE, _HOLE_AT_END = 0xF510, 0xF511, 0xF512
_PART_LAYOUT = struct.Struct("<II")
_HOLE_LAYOUT = struct.Struct("<qqI")


class HoleCause(IntEnum):
    DISK_FULL = 1
    WRITE_FAILED = 2
    TOO_SLOW = 3
    NOT_RUNNING = 4
    INTERFACE_GONE = 5
    PACKETS_DROPPED = 6


_CAUSES: dict[int, Notice] = {
    HoleCause.DISK_FULL: Notice("the disk was full", "на диске не было места"),
    HoleCause.WRITE_FAILED: Notice("the file could not be written", "не удавалось писать в файл"),
    HoleCause.TOO_SLOW: Notice("the disk or pipe did not keep up", "диск или канал не успевал"),
    HoleCause.NOT_RUNNING: Notice("tillscope was not running", "tillscope не был запущен"),
    HoleCause.INTERFACE_GONE: Notice("the network interface was gone", "сетевой интерфейс был отключён"),
    HoleCause.PACKETS_DROPPED: Notice("packets came faster than they were read", "пакеты не успевали читаться"),
}
_UNKNOWN_CAUSE = Notice("the cause is unknown", "причина неизвестна")


class Hole(NamedTuple):
    cause: int
    since: int
    # 0 for a hole that lasts to the end of its file.
    until: int = 0

    def notice(self, file: str) -> NotRecorded:
        cause, since = _CAUSES.get(self.cause, _UNKNOWN_CAUSE), _moment(self.since)
        en, ru = (f"to {_moment(self.until)}", f"до {_moment(self.until)}") if self.until else ("on", "до конца файла")
        return NotRecorded(
            f"{file}: the recording has a hole from {since} {en}: {cause.en}. What was said then is missing.",
            f"{file}: в записи пропуск с {since} {ru}: {cause.ru}. Обмен за это время неизвестен.",
        )


@dataclass(frozen=True, slots=True)
class LiveSection:
    part: int
    # The recorder has not closed the file: it is still running, or it crashed.
    unfinished: bool = False
    hole_before: Hole | None = None
    hole_at_end: Hole | None = None

    @property
    def options(self) -> dict[int, bytes]:
        return {
            _PART: _PART_LAYOUT.pack(self.part, self.unfinished),
            _HOLE_BEFORE: _packed(self.hole_before),
            _HOLE_AT_END: _packed(self.hole_at_end),
        }


def live_section(options: dict[int, bytes]) -> LiveSection | None:
    """Read the options of a section header that tillscope wrote. An export has none of these."""
    if len(options.get(_PART, b"")) != _PART_LAYOUT.size:
        return None
    part, unfinished = _PART_LAYOUT.unpack(options[_PART])
    before, at_end = _unpacked(options.get(_HOLE_BEFORE)), _unpacked(options.get(_HOLE_AT_END))
    return LiveSection(part, bool(unfinished), before, at_end)


def more_holes(file: str) -> NotRecorded:
    return NotRecorded(f"{file}: the recording has more holes.", f"{file}: в записи есть и другие пропуски.")


def _packed(hole: Hole | None) -> bytes:
    return _HOLE_LAYOUT.pack(hole.since, hole.until, hole.cause) if hole else bytes(_HOLE_LAYOUT.size)


def _unpacked(value: bytes | None) -> Hole | None:
    if value is None or len(value) != _HOLE_LAYOUT.size:
        return None
    since, until, cause = _HOLE_LAYOUT.unpack(value)
    return Hole(cause, since, until) if cause else None


def _moment(time: int) -> str:
    try:
        return f"{datetime.fromtimestamp(time // SECOND).astimezone():%Y-%m-%d %H:%M:%S}"
    except (OSError, OverflowError, ValueError):
        return "?"
