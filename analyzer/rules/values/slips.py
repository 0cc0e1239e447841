"""The usual slips of a programmer, tried on a wrong value.

Each slip is undone in the field's bytes. It counts if the result breaks no limit, and is confirmed if the result is
something that the capture shows elsewhere: the day's date, the receipt's total. Many a wrong number can be made right
by some slip, so one that nothing confirms is offered as a guess, and never for a number that only just misses.
"""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from dissectors.declaration import Bcd, Binary, Bits, HexText, Int, Kind, Moment, Raw, Text, UnixTime
from dissectors.declaration.limits.numbers import as_number
from dissectors.language import Phrase, verbatim

_BYTE_ORDER = Phrase("its bytes are in reverse order", "байты идут в обратном порядке")
_AS_BCD = Phrase("it is written in BCD, and must be binary", "оно записано в BCD, а нужно двоичным числом")
_AS_BINARY = Phrase("it is written in binary, and must be BCD", "оно записано двоичным числом, а нужно в BCD")
_AS_DIGITS = Phrase("it is written in ASCII digits, and must be a number", "оно записано цифрами ASCII, а нужно числом")
_AS_DECIMAL = Phrase("it is written in decimal, and must be hex", "оно записано десятичными цифрами вместо 16-ричных")
_NOT_PADDED = Phrase("it lacks its leading zeros", "не хватает ведущих нулей")
_COMMA = Phrase("it has a decimal comma in place of a point", "в нём десятичная запятая вместо точки")
_SEPARATORS = Phrase("it has separators that must not be there", "в нём лишние разделители")
_AS_MASK = Phrase("it is a bit mask, and must be a number", "это битовая маска, а нужен номер")
_AS_INDEX = Phrase("it is a number, and must be a bit mask", "это номер, а нужна битовая маска")
_FROM_ZERO = Phrase("it is counted from 0, and must be from 1", "счёт идёт с 0, а нужно с 1")
_FROM_ONE = Phrase("it is counted from 1, and must be from 0", "счёт идёт с 1, а нужно с 0")
_TOO_LARGE = Phrase("it is {factor} times too large", "оно завышено в {factor} раз")
_DAY_AND_YEAR = Phrase("the day and the year are swapped", "день и год переставлены")
_DAY_AND_MONTH = Phrase("the day and the month are swapped", "день и месяц переставлены")
_FROM_1900 = Phrase("the year is counted from 1900", "год отсчитан от 1900")
_WHOLE_YEAR = Phrase("the year is sent without subtracting 2000", "из года не вычтено 2000")

_CONFIRMED = Phrase(
    "The reason: {slip}. Put right, it is {value}, {proof}.",
    "Причина: {slip}. Если исправить, выйдет {value} — {proof}.",
)
_PLAIN = Phrase("The reason: {slip}. Put right, it is {value}.", "Причина: {slip}. Если исправить, выйдет {value}.")
_GUESSED = Phrase(
    "Perhaps {slip}: then it is {value}, which is allowed.", "Возможно, {slip}: тогда это {value}, что допустимо."
)
_THE_DATE = Phrase("the capture's own date", "дата самой записи")
_THE_TOTAL = Phrase("the receipt's total", "итог чека")

# These show in the bytes themselves.
_EVIDENT = (_COMMA, _SEPARATORS, _NOT_PADDED)
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
# Counting from the wrong end is a slip only among a few choices.
_MOST_CHOICES = 32
_LONGEST_NUMBER = 20

Candidates = Iterator[tuple[Phrase, bytes]]


class Clues(NamedTuple):
    """What the capture shows around a request."""

    dates: Collection[date] = ()
    totals: Collection[Decimal] = ()

    def proof_of(self, kind: Kind, value: Any) -> Phrase | None:
        if (day := date_in(kind, value)) is not None:
            return _THE_DATE if any(abs((day - known).days) <= 1 for known in self.dates) else None
        return _THE_TOTAL if isinstance(value, str) and as_number(kind, value) in self.totals else None


class Slip(NamedTuple):
    how: Phrase
    value: Any
    shown: Phrase
    proof: Phrase | None

    @property
    def sentence(self) -> Phrase:
        template = _CONFIRMED if self.proof else _PLAIN if self.how in _EVIDENT else _GUESSED
        return template.fill(slip=self.how, value=self.shown, proof=self.proof)


def date_in(kind: Kind | None, value: Any) -> date | None:
    if isinstance(value, str) and not isinstance(kind, Text | Raw) and (found := _DATE.match(value)):
        return date.fromisoformat(found[0])
    return None


def find_slip(kind: Kind, raw: bytes, is_right: Callable[[bytes], bool], clues: Clues) -> Slip | None:
    slips = []
    for how, mended in _candidates(kind, raw, is_right):
        with suppress(ValueError):
            if mended != raw and (value := kind.read(mended)) is not None and is_right(mended):
                shown = verbatim(mended.decode("ascii")) if how is _NOT_PADDED else kind.show(value)
                slips.append(Slip(how, value, shown, clues.proof_of(kind, value)))
    if confirmed := next((slip for slip in slips if slip.proof), None):
        return confirmed
    if (number := _number_in(kind, raw)) and any(is_right(less) for _, less in _written(kind, _FROM_ONE, number - 1)):
        # One past the end is too common a mistake to be put down to BCD or a mask.
        slips = [slip for slip in slips if slip.how not in (_AS_BCD, _AS_MASK)]
    return slips[0] if slips and not _just_misses(kind, raw, is_right) else None


def _number_in(kind: Kind, raw: bytes) -> int | None:
    try:
        return kind.coding.read(raw) if isinstance(kind, Int) and raw else None
    except ValueError:
        return None


def _written(kind: Kind, how: Phrase, number: int) -> Candidates:
    if isinstance(kind, Int) and number >= 0:
        with suppress(ValueError, OverflowError):
            raw = kind.coding.write(number)
            if kind.extent.size in (None, len(raw)):
                yield how, raw


def _just_misses(kind: Kind, raw: bytes, is_right: Callable[[bytes], bool]) -> bool:
    number = _number_in(kind, raw)
    if number is None or number <= _MOST_CHOICES or isinstance(kind, Bits):
        return False
    return any(is_right(less) for _, less in _written(kind, _TOO_LARGE, number * 3 // 4))


def _candidates(kind: Kind, raw: bytes, is_right: Callable[[bytes], bool]) -> Candidates:
    """The likelier come first."""
    if isinstance(kind, Moment):
        yield from _in_moment(kind, raw)
    elif isinstance(kind, UnixTime):
        yield _BYTE_ORDER, raw[::-1]
    elif isinstance(kind, Int) and len(raw) <= _LONGEST_NUMBER:
        yield from _in_coding(kind, raw)
        if (number := _number_in(kind, raw)) is not None:
            yield from _in_meaning(kind, number, is_right)
        yield from _in_digits(kind, raw)
    elif not isinstance(kind, Raw) and len(raw) <= _LONGEST_NUMBER:
        yield from _in_text(kind, raw)
    yield from _in_scale(kind, raw)


def _in_coding(kind: Int, raw: bytes) -> Candidates:
    coding = kind.coding
    if isinstance(coding, HexText):
        yield _NOT_PADDED, raw.zfill(2).ljust(2 * coding.size, b"0") if len(raw) <= 2 else raw
        yield _BYTE_ORDER, b"".join(raw[at : at + 2] for at in reversed(range(0, len(raw), 2)))
        if raw.isdigit():
            yield from _written(kind, _AS_DECIMAL, int(raw))
    elif isinstance(coding, Binary | Bcd):
        if raw.strip(b" \0").isdigit():
            yield from _written(kind, _AS_DIGITS, int(raw.strip(b" \0")))
        yield _BYTE_ORDER, raw[::-1]


def _in_digits(kind: Int, raw: bytes) -> Candidates:
    if isinstance(kind.coding, Bcd):
        yield from _written(kind, _AS_BINARY, int.from_bytes(raw, "little"))
    elif isinstance(kind.coding, Binary) and not isinstance(kind, Bits) and raw.hex().isdigit():
        for digits in (raw[::-1].hex(), raw.hex()):
            yield from _written(kind, _AS_BCD, int(digits))


def _in_meaning(kind: Int, number: int, is_right: Callable[[bytes], bool]) -> Candidates:
    if isinstance(kind, Bits):
        # Only a mask that picks one thing can be taken for that thing's number.
        if 0 < number <= len(kind.bits) and number.bit_count() > 1:
            yield from _written(kind, _AS_INDEX, 1 << number - 1)
        return
    if type(kind).from_number is not Int.from_number:
        return
    starts_at_zero = any(is_right(zero) for _, zero in _written(kind, _FROM_ONE, 0))
    if number == 0:
        yield from _written(kind, _FROM_ZERO, 1)
    elif number > 2 and number.bit_count() == 1 and number <= 0x80:
        yield from _written(kind, _AS_MASK, number.bit_length() - starts_at_zero)
    # Where only 0 and 1 are allowed it is a yes or a no, and nobody counts those from 1.
    if starts_at_zero and 2 < number < _MOST_CHOICES // 2:
        yield from _written(kind, _FROM_ONE, number - 1)


def _swapped(raw: bytes, first: int, second: int) -> bytes:
    swapped = bytearray(raw)
    swapped[first], swapped[second] = raw[second], raw[first]
    return bytes(swapped)


def _in_moment(kind: Moment, raw: bytes) -> Candidates:
    if kind.bcd and max(raw) < 100:
        yield _AS_BINARY, bytes(int(str(byte), 16) for byte in raw)
    elif not kind.bcd and raw.hex().isdigit():
        yield _AS_BCD, bytes(int(f"{byte:x}") for byte in raw)
    if "D" not in kind.order:
        yield _BYTE_ORDER, raw[::-1]
        return
    day, month, year = map(kind.order.index, "DMY")
    yield _DAY_AND_MONTH, _swapped(raw, day, month)
    yield _DAY_AND_YEAR, _swapped(raw, day, year)
    for how, excess in ((_FROM_1900, 100), (_WHOLE_YEAR, 2000 % 256)):
        if raw[year] >= excess:
            yield how, raw[:year] + bytes([raw[year] - excess]) + raw[year + 1 :]


def _in_text(kind: Kind, raw: bytes) -> Candidates:
    if re.fullmatch(rb" *-?[0-9]+,[0-9]+ *", raw):
        yield _COMMA, raw.replace(b",", b".")
    elif re.fullmatch(rb"[0-9]{1,3}([ ,'\xa0\xff][0-9]{3})+([.,][0-9]{1,2})?", raw):
        yield _SEPARATORS, re.sub(rb"[ ,'\xa0\xff](?=[0-9]{3})", b"", raw).replace(b",", b".")
    elif re.fullmatch(rb"[0-9]{2}([./:-][0-9]{2,4})+", raw):
        yield _SEPARATORS, re.sub(rb"[./:-]", b"", raw)
    elif len(raw) == len("DDMMYY") and raw.isdigit() and not isinstance(kind, Text):
        yield _DAY_AND_MONTH, raw[2:4] + raw[:2] + raw[4:]
        yield _DAY_AND_YEAR, raw[4:] + raw[2:4] + raw[:2]


def _in_scale(kind: Kind, raw: bytes) -> Candidates:
    """Kopecks taken for roubles, or grams for kilograms."""
    with suppress(ValueError, ArithmeticError):
        value = kind.read(raw)
        number = as_number(kind, value) if isinstance(value, str) and not isinstance(kind, Text | Raw) else None
        factors = (1000, 100) if len(str(value).partition(".")[2]) == 3 else (100, 1000)
        for factor in factors if number and "." in value else ():
            less = Decimal(value) / factor
            mended = kind.write(f"{less:f}")
            if as_number(kind, kind.read(mended)) == less:
                yield _TOO_LARGE.fill(factor=factor), mended
