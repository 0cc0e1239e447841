"""The one number that the scale does not send as an integer."""

from struct import Struct

from dissectors.declaration.codings import Coding

_SINGLE = Struct("<f")
# Half of the least rate that the document allows, and the first one above its range.
_LEAST, _LIMIT = 0.005, 10**7


class Rate(Coding):
    """Hundredths, from the IEEE 754 single that the vendor's driver sends. The document says only "fractional"."""

    def __init__(self) -> None:
        super().__init__(_SINGLE.size)

    def read(self, raw: bytes) -> int:
        (rate,) = _SINGLE.unpack(raw)
        if any(raw) and not _LEAST < rate < _LIMIT:
            raise ValueError("not an exchange rate")
        return int(rate * 100 + 0.5)

    def write(self, number: int) -> bytes:
        return _SINGLE.pack(number / 100)

    def describe(self) -> str:
        return "IEEE 754"
