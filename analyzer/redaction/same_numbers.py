"""Keeps two fields equal where they hold one number in different codings.

A document may leave the coding of a serial number open, and a host sends it back as an address in a coding of its own:

    12 34 56 78     78 56 34 12     4E 61 BC 00     00 BC 61 4E

The first of these to be met gets a stand-in as usual. The others get that stand-in, each in its own coding.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress

_MOST_REMEMBERED = 1024
# Whether it is BCD, and the step through the bytes from the highest.
_Coding = tuple[bool, int]


def _readings(raw: bytes) -> Iterator[tuple[_Coding, int]]:
    for step in (-1, 1):
        yield (False, step), int.from_bytes(raw[::step])
        if raw.hex().isdigit():
            yield (True, step), int(raw[::step].hex())


def _written(number: int, coding: _Coding, size: int) -> bytes:
    is_bcd, step = coding
    return (int(str(number), 16) if is_bcd else number).to_bytes(size)[::step]


def _first(raw: bytes, anew: Callable[[bytes], bytes]) -> bytes:
    """A stand-in has as many digits as its number, so it must be made in the byte order that gives a likely one."""
    is_high_byte_first = int.from_bytes(raw) < 100 ** len(raw) <= int.from_bytes(raw, "little")
    return anew(raw[::-1])[::-1] if is_high_byte_first and not raw.hex().isdigit() else anew(raw)


class SameNumbers:
    def __init__(self) -> None:
        self._stand_ins: dict[int, int] = {}
        self._replaced: dict[bytes, bytes] = {}

    def replacement(self, raw: bytes, anew: Callable[[bytes], bytes]) -> bytes:
        if raw not in self._replaced:
            if len(self._replaced) >= _MOST_REMEMBERED:
                self._replaced.clear()
                self._stand_ins.clear()
            new = self._replaced[raw] = self._as_before(raw) or _first(raw, anew)
            numbers = dict(_readings(new))
            for coding, number in _readings(raw):
                if coding in numbers:
                    self._stand_ins.setdefault(number, numbers[coding])
        return self._replaced[raw]

    def _as_before(self, raw: bytes) -> bytes | None:
        for coding, number in _readings(raw):
            with suppress(KeyError, OverflowError):
                return _written(self._stand_ins[number], coding, len(raw))
        return None
