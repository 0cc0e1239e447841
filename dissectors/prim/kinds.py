"""The encodings that only PRIM has: numbers and dates as text, and the printer's status bytes."""

import re
from datetime import date, time
from typing import Any

from dissectors.declaration import Bits, Kind, Terminated, Text
from dissectors.declaration.codings import Coding
from dissectors.language import Phrase, verbatim
from dissectors.prim.framing import SEPARATOR

ENCODING = "cp866"
FIELD = Terminated(SEPARATOR)

# Bits 1 and 4 of a status byte are always set, and bits 0 and 7 clear.
_MARKER, _MARKER_MASK = 0x12, 0x93
_CENTURY = 2000
_DECIMAL = re.compile(r" *(?:\+|(-))?(?=\.?[0-9])0*([0-9]*)(?:\.([0-9]*))? *")


def normal_decimal(text: str, places: int) -> str:
    """With two places "012.5" is "12.50". Further digits are kept: rounding would hide what was sent."""
    found = _DECIMAL.fullmatch(text)
    if not found:
        raise ValueError("not a decimal number")
    sign, whole, fraction = found.groups("")
    return f"{sign}{whole or 0}.{fraction.rstrip('0').ljust(places, '0')}".rstrip(".")


def has_status_marker(byte: int) -> bool:
    return byte & _MARKER_MASK == _MARKER


def _digit_pairs(raw: bytes, count: int) -> list[int]:
    if len(raw) != 2 * count or not raw.isdigit():
        raise ValueError("not the expected number of digits")
    return [int(raw[at : at + 2]) for at in range(0, len(raw), 2)]


class Digits(Coding):
    """A whole number in decimal digits, written with leading zeros up to `width`."""

    def __init__(self, extent: int | Terminated = FIELD, *, width: int = 1) -> None:
        super().__init__(extent)
        self.width = width

    def read(self, raw: bytes) -> int:
        if not raw.isdigit() or len(raw) > 15:
            raise ValueError("not a number in decimal digits")
        return int(raw)

    def write(self, number: int) -> bytes:
        return f"{number:0{self.width}}".encode("ascii")

    def describe(self) -> str:
        return "0-9"


class DecimalText(Kind):
    """A number with a point, as a decimal string of at least `places` places. An empty field reads as None."""

    def __init__(self, places: int, *, shown_short: bool = False) -> None:
        super().__init__(FIELD)
        self.places = places
        self.shown_short = shown_short

    def read(self, raw: bytes) -> Any:
        return normal_decimal(raw.decode(ENCODING), self.places) if raw else None

    def write(self, value: Any) -> bytes:
        return b"" if value is None else normal_decimal(str(value), self.places).encode("ascii")

    def describe(self) -> Phrase:
        return Phrase("decimal text", "десятичное число текстом")

    def show(self, value: Any) -> Phrase:
        return super().show(normal_decimal(value, 0) if value and self.shown_short else value)


class DateText(Kind):
    """DDMMYY, or DDMMYYYY, which a driver accepts for the storage's expiry. An empty or all-zero date reads as None."""

    def __init__(self) -> None:
        super().__init__(FIELD)

    def read(self, raw: bytes) -> Any:
        if raw in (b"", b"000000"):
            return None
        if len(raw) == 8:
            day, month, century, year = _digit_pairs(raw, 4)
            return date(100 * century + year, month, day).isoformat()
        day, month, year = _digit_pairs(raw, 3)
        return date(_CENTURY + year, month, day).isoformat()

    def write(self, value: Any) -> bytes:
        return b"000000" if value is None else f"{date.fromisoformat(str(value)):%d%m%y}".encode("ascii")

    def describe(self) -> Phrase:
        return Phrase("DDMMYY", "ДДММГГ")


class TimeText(Kind):
    """HHMM."""

    def __init__(self) -> None:
        super().__init__(FIELD)

    def read(self, raw: bytes) -> Any:
        if not raw:
            return None
        hour, minute = _digit_pairs(raw, 2)
        return time(hour, minute).isoformat("minutes")

    def write(self, value: Any) -> bytes:
        return b"0000" if value is None else f"{time.fromisoformat(str(value)):%H%M}".encode("ascii")

    def describe(self) -> Phrase:
        return Phrase("HHMM", "ЧЧММ")


class StatusBits(Bits):
    """Flags around the marker bits, which say nothing and so are not reported as unexplained."""

    def from_number(self, number: int) -> Any:
        return super().from_number(number & ~_MARKER)

    def to_number(self, value: Any) -> int:
        return super().to_number(value) | _MARKER


class PrinterText(Text):
    """Text mixed with ESC/POS commands, where a NUL is an argument and a trailing space is not padding."""

    def __init__(self) -> None:
        super().__init__(encoding=ENCODING)

    def read(self, raw: bytes) -> Any:
        return raw.decode(ENCODING)

    def describe(self) -> Phrase:
        return verbatim("ESC/POS, CP866")
