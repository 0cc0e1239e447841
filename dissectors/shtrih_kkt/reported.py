"""The limits that a register reports about itself, apart from those of its tables."""

from collections.abc import Callable, Mapping
from typing import Any

from dissectors.declaration import Reported

FONTS = Reported("font_count", "the number of fonts", "число шрифтов")
FIRST_LINE = Reported("first_graphics_line", "the first line of graphics", "первая линия графики", widest=0)
LINE_BYTES = Reported("line_bytes", "the width of a graphic line", "ширина графической линии", widest=72)
LINE_BYTES_512 = Reported("line_bytes_512", "the width of graphics-512", "ширина графики-512", widest=64)
LINES_512 = Reported("lines_512", "the lines of graphics-512", "число линий графики-512", widest=960)

BYTES_TO_READ = Reported("bytes_to_read", "the bytes in the buffer", "число байт в буфере")
BYTES_TO_WRITE = Reported("bytes_to_write", "the size given in FF32h", "размер, заданный в FF32h")
LONGEST_READ = Reported("longest_read", "the longest block", "наибольший размер блока")
LONGEST_WRITE = Reported("longest_write", "the longest block", "наибольший размер блока")


def unless_zero(key: str) -> Callable[[Mapping[str, Any]], Any]:
    """A register says "not supported", or "the default", with a zero."""
    return lambda fields: fields[key] or None
