"""Field types that are one integer on the wire: counts, enums, money, quantities and bit flags."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any

from dissectors.declaration.codings import Binary, Coding, as_coding
from dissectors.declaration.compiler import Compiler
from dissectors.declaration.kind import NOT_SET, Kind
from dissectors.declaration.meanings import Means
from dissectors.language import NO_TEXT, NONE, Phrase, join, verbatim
from dissectors.span import Span

Names = Mapping[int, tuple[str, str]]

_UNKNOWN = Phrase("{number} (unknown)", "{number} (неизвестно)")
_YES, _NO = Phrase("yes", "да"), Phrase("no", "нет")
_OTHER_BITS = Phrase("Other bits", "Прочие биты")


def decimal_text(number: int, places: int) -> str:
    """1250 with two places is "12.50"."""
    if not places:
        return str(number)
    whole, fraction = divmod(abs(number), 10**places)
    return f"{'-' if number < 0 else ''}{whole}.{fraction:0{places}}"


class Int(Kind):
    """A number. `names` explains its special values; `absent` is the one that means "not set" and reads as None.

    A name in digits, such as an INN, is shown with leading zeros, up to the first of `shown_digits` that fits.
    """

    def __init__(
        self,
        coding: int | Coding,
        *,
        unit: tuple[str, str] | None = None,
        names: Names | None = None,
        absent: int | None = None,
        in_hex: bool = False,
        shown_digits: tuple[int, ...] = (),
    ) -> None:
        self.coding = as_coding(coding)
        super().__init__(self.coding.extent)
        self.unit = Phrase(*unit) if unit else None
        self.names = {number: Phrase(*name) for number, name in (names or {}).items()}
        self.absent = absent
        self.in_hex = in_hex
        self.shown_digits = shown_digits
        self.always_valid = isinstance(self.coding, Binary) and 0 < (self.extent.size or 0) <= 8

    def read(self, raw: bytes) -> Any:
        return self.from_number(self.coding.read(raw)) if raw else None

    def from_number(self, number: int) -> Any:
        return None if number == self.absent else number

    def to_number(self, value: Any) -> int:
        return int(value)

    def write(self, value: Any) -> bytes:
        return self.coding.write((self.absent or 0) if value is None else self.to_number(value))

    def describe(self) -> Phrase:
        return join(", ", [verbatim(self.coding.describe()), self.unit or NO_TEXT])

    def show(self, value: Any) -> Phrase:
        if value is None:
            return NOT_SET
        if value in self.names:
            return self.names[value]
        return join(" ", [verbatim(self.spell(value)), self.unit or NO_TEXT])

    def spell(self, value: Any) -> str:
        if self.shown_digits:
            digits = str(value)
            return digits.zfill(next((width for width in self.shown_digits if width >= len(digits)), 0))
        return f"{value:02X}h" if self.in_hex and isinstance(value, int) else str(value)

    def inline(self, compiler: Compiler, variable: str) -> tuple[str, str]:
        code, number = self.coding.inline(compiler, variable)
        if type(self).from_number is Int.from_number and self.absent is None:
            return code, number
        return code, f"{compiler.bind(self.from_number)}({number})"


class Enum(Int):
    """A number that stands for a name. The value stays the number, which does not change with the language."""

    def __init__(self, coding: int | Coding, names: Names, *, in_hex: bool = False) -> None:
        super().__init__(coding, names=names, in_hex=in_hex)

    def show(self, value: Any) -> Phrase:
        return NOT_SET if value is None else self.names.get(value) or _UNKNOWN.fill(number=self.spell(value))


class Scaled(Int):
    """A decimal string with `places` digits after the point: the number times `factor`, in units of the last place."""

    def __init__(
        self,
        coding: int | Coding,
        places: int,
        *,
        unit: tuple[str, str] | None = None,
        absent: int | None = None,
        factor: Fraction | int = 1,
    ) -> None:
        super().__init__(coding, unit=unit, absent=absent)
        self.places = places
        self.factor = factor

    def from_number(self, number: int) -> Any:
        return None if number == self.absent else decimal_text(round(number * self.factor), self.places)

    def to_number(self, value: Any) -> int:
        return round(Fraction(Decimal(value).scaleb(self.places)) / self.factor)

    def describe(self) -> Phrase:
        step = decimal_text(1, self.places)
        return join(
            ", ", [super().describe(), verbatim(f"× {step}" if self.factor == 1 else f"× {step} × {self.factor}")]
        )

    def inline(self, compiler: Compiler, variable: str) -> tuple[str, str]:
        if self.coding.signed or self.factor != 1 or self.absent is not None or not self.places:
            return super().inline(compiler, variable)
        code, number = self.coding.inline(compiler, variable)
        text = f"'%d.%0{self.places}d' % divmod({variable}, {10**self.places})"
        return code, f"({text} if ({variable} := {number}) else {decimal_text(0, self.places)!r})"


class Money(Scaled):
    """Kopecks on the wire, roubles in the value."""

    def __init__(self, coding: int | Coding, *, absent: int | None = None) -> None:
        super().__init__(coding, 2, absent=absent)


class Quantity(Scaled):
    """As `Scaled`, but a person reads "2" for "2.000"."""

    def spell(self, value: Any) -> str:
        text = str(value)
        return text.rstrip("0").rstrip(".") if "." in text else text


class Bit:
    """One flag, true when set. With `width` or `names` it is a number that starts at this bit.

    A `routine` flag is set on any working device, so an exchange's summary leaves it out.
    """

    def __init__(
        self,
        index: int,
        key: str,
        en: str,
        ru: str,
        *,
        width: int = 1,
        names: Names | None = None,
        means: Means = None,
        routine: bool = False,
    ) -> None:
        self.routine = routine
        self.index = index
        self.key = key
        self.label = Phrase(en, ru)
        self.width = width
        self.means = means
        self.mask = (1 << width) - 1 << index
        self.kind = Enum(1, names) if names else Int(1) if width > 1 else None

    def take(self, number: int) -> int:
        return (number & self.mask) >> self.index if self.kind else bool(number & self.mask)

    def show(self, value: int) -> Phrase:
        return self.kind.show(value) if self.kind else _YES if value else _NO


class Bits(Int):
    """A dict with a key for each `Bit`; set bits that none explains are kept under `other_bits`."""

    def __init__(self, coding: int | Coding, *bits: Bit) -> None:
        super().__init__(coding)
        self.bits = bits
        self._known = sum(bit.mask for bit in bits)
        self._split = lru_cache(maxsize=64)(self._split_anew)

    def _split_anew(self, number: int) -> dict[str, int]:
        other = number & ~self._known
        return {bit.key: bit.take(number) for bit in self.bits} | ({"other_bits": other} if other else {})

    def from_number(self, number: int) -> Any:
        return self._split(number).copy()

    def to_number(self, value: Any) -> int:
        if isinstance(value, int):
            return value
        return int(sum(value.get(bit.key, 0) << bit.index for bit in self.bits) + value.get("other_bits", 0))

    def describe(self) -> Phrase:
        return Phrase("bits", "биты")

    def show(self, value: Any) -> Phrase:
        if not isinstance(value, dict):
            return super().show(value)
        shown = []
        for bit in self.bits:
            if bit.kind:
                shown.append(join(": ", [bit.label, bit.show(value[bit.key])]))
            elif value[bit.key]:
                shown.append(bit.label)
        if "other_bits" in value:
            shown.append(join(": ", [_OTHER_BITS, verbatim(f"{value['other_bits']:X}h")]))
        return join(", ", shown) if shown else NONE

    def show_briefly(self, value: Any) -> Phrase:
        if not isinstance(value, dict):
            return self.show(value)
        telling = value | {bit.key: False for bit in self.bits if bit.routine}
        return self.show(telling if any(telling.values()) else value)

    def parts(self, raw: bytes, start: int) -> list[Span]:
        values = self.read(raw)
        if values is None:
            return []
        stop = start + len(raw)
        return [Span(bit.key, bit.label, start, stop, bit.show(values[bit.key]), values[bit.key]) for bit in self.bits]
