"""What is known of one fiscal tag, and the shapes that its value can have."""

from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from enum import StrEnum
from typing import Any, NamedTuple

from dissectors.declaration import REST, Binary, Bit, Bits, Enum, Int, Kind, Money, Private, Raw, Text, UnixTime
from dissectors.declaration.numbers import Names, decimal_text
from dissectors.fiscal.vocabulary import NO_YES
from dissectors.language import Phrase, verbatim

_ANY_LENGTH = Binary(REST)
_MOST_PLACES = 20


class TagType(StrEnum):
    STLV = "stlv"
    STRING = "string"
    BYTES = "bytes"
    # Little-endian, as are all the numbers below.
    UINT = "uint"
    ENUM = "enum"
    MASK = "mask"
    # A number of any length.
    VLN = "vln"
    # A VLN of kopecks.
    MONEY = "money"
    FVLN = "fvln"
    UNIXTIME = "unixtime"


class TagText(Text):
    """CP866. A NUL in the middle does not end it, since the tag's length does."""

    def __init__(self) -> None:
        super().__init__(REST, "cp866", filler=b" ")

    def read(self, raw: bytes) -> Any:
        return raw.rstrip(b" \0").decode(self.encoding)


class Fvln(Kind):
    """A byte with the number of decimal places, then a little-endian number of any length."""

    def __init__(self) -> None:
        super().__init__(REST)

    def read(self, raw: bytes) -> Any:
        if len(raw) < 2 or raw[0] > _MOST_PLACES:
            raise ValueError("not a number with decimal places")
        return decimal_text(_ANY_LENGTH.read(raw[1:]), raw[0])

    def write(self, value: Any) -> bytes:
        whole, _, fraction = f"{Decimal(value or 0):f}".partition(".")
        return bytes([len(fraction)]) + _ANY_LENGTH.write(int(whole + fraction))

    def describe(self) -> Phrase:
        return verbatim("FVLN")


class DocumentSign(Raw):
    """The sign on the printed receipt is the last four bytes, big-endian (seen on the wire)."""

    def show(self, value: Any) -> Phrase:
        printed = int.from_bytes(self.write(value)[-4:], "big")
        return Phrase("{raw} (printed as {printed})", "{raw} (на чеке {printed})").fill(
            raw=super().show(value), printed=printed
        )


class Shape(NamedTuple):
    type: TagType
    # For an STLV it reads what cannot be taken apart.
    kind: Kind
    # The value has exactly this many bytes.
    length: int | None = None
    # No value exists beyond the named ones.
    closed: bool = False


def padded(length: int) -> Shape:
    return STRING._replace(length=length)


def enum(names: Names, *, closed: bool = False) -> Shape:
    return Shape(TagType.ENUM, Enum(1, names), 1, closed)


def mask(bits: tuple[Bit, ...], length: int = 1) -> Shape:
    return Shape(TagType.MASK, Bits(length, *bits), length)


BYTES = Shape(TagType.BYTES, Raw())
STLV = Shape(TagType.STLV, BYTES.kind)
SIGN = Shape(TagType.BYTES, DocumentSign(), 6)
STRING = Shape(TagType.STRING, TagText())
INN = padded(12)
BYTE = Shape(TagType.UINT, Int(1), 1)
U32 = Shape(TagType.UINT, Int(4), 4)
VLN = Shape(TagType.VLN, Int(_ANY_LENGTH))
MONEY = Shape(TagType.MONEY, Money(_ANY_LENGTH))
FVLN = Shape(TagType.FVLN, Fvln())
UNIXTIME = Shape(TagType.UNIXTIME, UnixTime(), 4)
FLAG = enum(NO_YES, closed=True)


@dataclass(slots=True)
class Tag:
    """Limits are given only where they are certain: a tag with no `longest` or `once` may still have such a limit."""

    number: int
    key: str
    shape: Shape
    en: str
    ru: str
    private: Private | None = None
    _: KW_ONLY
    volatile: bool = False
    # The most bytes that the value may have.
    longest: int | None = None
    # A document holds it at most once. A tag of an item comes once for each item, so it is not marked.
    once: bool = False
    # The type is deduced, or the number has had another meaning, so a value that does not fit proves nothing.
    doubtful: bool = False

    @property
    def name(self) -> Phrase:
        return Phrase(self.en, self.ru)

    @property
    def title(self) -> Phrase:
        return Phrase(f"{self.number} {self.en}", f"{self.number} {self.ru}")

    @property
    def type(self) -> TagType:
        return self.shape.type

    @property
    def kind(self) -> Kind:
        """An enum's names are in its `names`, and a mask's bits in its `bits`."""
        return self.shape.kind

    @property
    def length(self) -> int | None:
        return self.shape.length
