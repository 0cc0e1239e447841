"""The encodings that only Pilot has: DECIMAL, the alert bits, and settings that are numbers written as text."""

from dataclasses import dataclass
from decimal import Decimal
from types import ModuleType
from typing import Any

from dissectors.declaration import Bits, Int, Kind, Prefixed, Text
from dissectors.declaration.extents import Extent, Values
from dissectors.declaration.numbers import decimal_text
from dissectors.language import Phrase, verbatim

ENCODING = "cp866"

# The first byte of a DECIMAL is: sign, a zero, the magnitude's size less one (3 bits), decimal places (3 bits).
_NEGATIVE = 0x80
_RESERVED = 0x40
_SIZE_SHIFT = 3
_THREE_BITS = 0b111


def _decimal_size(first: int) -> int:
    return 2 + (first >> _SIZE_SHIFT & _THREE_BITS)


@dataclass(frozen=True)
class DecimalExtent(Extent):
    """The first byte of a DECIMAL, which belongs to the value, and the one to eight bytes that it announces."""

    def _in_construct(self, cs: ModuleType) -> Any:
        return cs.ExprAdapter(
            cs.Struct("first" / cs.Byte, "magnitude" / cs.Bytes(lambda parts: _decimal_size(parts.first) - 1)),
            decoder=lambda parts, _: bytes([parts.first]) + parts.magnitude,
            encoder=lambda raw, _: {"first": raw[0], "magnitude": raw[1:]},
        )

    def locate(self, data: bytes, pos: int, values: Values) -> tuple[int, int, int]:
        stop = pos + _decimal_size(data[pos])
        return pos, stop, stop


class PackedDecimal(Kind):
    """A DECIMAL as a decimal string. It keeps the places that were sent, and is padded to `least_places`."""

    def __init__(self, least_places: int = 0) -> None:
        super().__init__(DecimalExtent())
        self.least_places = least_places

    def read(self, raw: bytes) -> Any:
        first = raw[0]
        if first & _RESERVED:
            raise ValueError("the reserved bit is set")
        number, places = int.from_bytes(raw[1:], "little"), first & _THREE_BITS
        if places < self.least_places:
            number, places = number * 10 ** (self.least_places - places), self.least_places
        return decimal_text(-number if first & _NEGATIVE else number, places)

    def write(self, value: Any) -> bytes:
        number = Decimal(value or 0)
        places = max(0, -int(number.as_tuple().exponent))
        magnitude = int(abs(number).scaleb(places))
        last_byte = max(0, magnitude.bit_length() - 1) // 8
        if places > _THREE_BITS or last_byte > _THREE_BITS:
            raise ValueError(f"{value} does not fit in a DECIMAL")
        first = _NEGATIVE * (number < 0) | last_byte << _SIZE_SHIFT | places
        return bytes([first]) + magnitude.to_bytes(last_byte + 1, "little")

    def describe(self) -> Phrase:
        return verbatim("DECIMAL")


class HighBits(Bits):
    """Flags in a byte whose other bits belong to its neighbour."""

    def from_number(self, number: int) -> Any:
        return super().from_number(number & self._known)


class Setting(Text):
    """A PCHAR that usually holds a decimal number. The value stays text; `meaning` explains it to a person."""

    def __init__(self, meaning: Int) -> None:
        super().__init__(Prefixed(1), ENCODING)
        self.meaning = meaning

    def show(self, value: Any) -> Phrase:
        if isinstance(value, str) and value.isdecimal():
            return self.meaning.show(self.meaning.from_number(int(value)))
        return super().show(value)
