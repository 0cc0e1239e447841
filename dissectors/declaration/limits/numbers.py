"""Limits on numbers and bits. Bounds are written as the value reads: 16, or "9999.99" for money."""

import re
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from typing import Any

from dissectors.declaration.codings import Binary
from dissectors.declaration.kind import Kind
from dissectors.declaration.limits.limit import NO_SURROUNDINGS, Learnings, Limit, SentValue, Surroundings, Words
from dissectors.declaration.limits.reported import Bound, Reported, bound_reads, bound_value, show_bound
from dissectors.declaration.numbers import Bits, Enum, Int, Scaled
from dissectors.language import NO_TEXT, Phrase, join, verbatim

# A value, or the two ends of a run of them.
Member = int | str | tuple[Bound, Bound]

_NUMBER = re.compile(r"-?[0-9]{1,40}(\.[0-9]{1,40})?")
_MOST_NAMED = 8
_MOST_RUNS_SHOWN = 16

_RUN = Phrase("{low} to {high}", "от {low} до {high}")
_AT_LEAST = Phrase("{low} or more", "не меньше {low}")
_AT_MOST = Phrase("at most {high}", "не больше {high}")
_SEEN = Phrase("real devices also take {values}", "реальные устройства принимают также {values}")
_NAMED = verbatim("{number} ({name})")
_KNOWN_BITS = Phrase("only bits {bits}", "только биты {bits}")
_NO_BITS = Phrase("no bits", "ни одного бита")
_UNDEFINED = Phrase("{mask:02X}h, with undefined bits: {bits}", "{mask:02X}h, с неописанными битами: {bits}")
_ONE_BIT = Phrase("exactly one bit", "ровно один бит")
_NONE_SET = Phrase("0, so none is given", "0, то есть ничего не указано")
_PLACES = Phrase("at most {count} decimal places", "знаков после точки не больше {count}")


def as_number(kind: Kind, value: Any) -> int | Decimal | None:
    if isinstance(value, int | Decimal):
        return value
    if isinstance(value, dict) and isinstance(kind, Bits):
        return kind.to_number(value)
    return Decimal(value) if isinstance(value, str) and _NUMBER.fullmatch(value.strip()) else None


def runs_of(numbers: Iterable[int]) -> list[tuple[int, int]]:
    runs: list[tuple[int, int]] = []
    for number in sorted(numbers):
        if runs and runs[-1][1] == number - 1:
            runs[-1] = runs[-1][0], number
        else:
            runs.append((number, number))
    return runs


def bits_of(mask: int) -> str:
    runs = runs_of(place for place in range(mask.bit_length()) if mask >> place & 1)
    return ", ".join(str(low) if low == high else f"{low}-{high}" for low, high in runs)


def _as_runs(members: Iterable[Member]) -> list[tuple[Bound, Bound]]:
    return [member if isinstance(member, tuple) else (member, member) for member in members]


class OneOf(Limit):
    """Values and runs: `OneOf(0, (20, 29))`. `seen` are beyond the document, and real devices are seen to take them.

    The special values that an `Int` names, and its `absent`, are allowed without saying.
    """

    replaces_names = True

    def __init__(
        self, *members: Member, seen: Iterable[Member] = (), harm: Words | None = None, firm: bool = True
    ) -> None:
        super().__init__(harm=harm, firm=firm)
        self.runs = _as_runs(members)
        self.seen = _as_runs(seen)
        self.reads = bound_reads(*(bound for run in self.runs + self.seen for bound in run))
        self._allowed_by_kind: dict[Kind, list[tuple[Bound, Bound]]] = {}

    def _documented(self, kind: Kind) -> list[tuple[Bound, Bound]]:
        special = kind.names if isinstance(kind, Int) and not isinstance(kind, Enum) else ()
        return [*self.runs, *runs_of(name for name in special if not _covers(self.runs, name))]

    def allows(self, sent: SentValue) -> bool:
        if sent.value is None or sent.value == "":
            return True
        number = as_number(sent.kind, sent.value)
        allowed = self._allowed_by_kind.get(sent.kind)
        if allowed is None:
            allowed = self._allowed_by_kind[sent.kind] = self._documented(sent.kind) + self.seen
        return number is not None and any(
            _within(number, bound_value(low, sent.around), bound_value(high, sent.around)) for low, high in allowed
        )

    def found(self, sent: SentValue) -> Phrase:
        kind = sent.kind
        return verbatim(kind.spell(sent.value)) if isinstance(kind, Enum) else super().found(sent)

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        seen = _SEEN.fill(values=_show_runs(self.seen, kind, around)) if self.seen else NO_TEXT
        return join("; ", [_show_runs(self._documented(kind), kind, around), seen])

    def inline(self, kind: Kind, number: str, bind: Callable[[object], str]) -> str | None:
        is_plain = isinstance(kind, Int) and type(kind).from_number is Int.from_number
        is_scaled = isinstance(kind, Scaled) and type(kind).from_number is Scaled.from_number and kind.factor == 1
        if self.reads or not isinstance(kind, Int) or not (is_plain or is_scaled):
            return None
        scale = 10**kind.places if isinstance(kind, Scaled) else 1
        tests = [] if kind.absent is None else [f"{number} == {kind.absent}"]
        for low, high in self._documented(kind) + self.seen:
            ends = [_on_the_wire(low, "-inf", scale, bind), _on_the_wire(high, "inf", scale, bind)]
            needs_low = low != 0 or not isinstance(kind.coding, Binary) or kind.coding.signed
            tests.append(f"{ends[0]} <= {number} <= {ends[1]}" if needs_low else f"{number} <= {ends[1]}")
        return " or ".join(tests) or "False"


def _on_the_wire(bound: Bound, missing: str, scale: int, bind: Callable[[object], str]) -> str:
    def scaled(value: Any) -> int | Decimal:
        if isinstance(value, int):
            return value * scale
        number = Decimal(missing if value is None else value) * scale
        return int(number) if number.is_finite() and number == int(number) else number

    if not isinstance(bound, Reported):
        return bind(scaled(bound))
    key, widest, convert = bound.key(), scaled(bound.widest), bound.convert

    def told(learned: Learnings) -> int | Decimal:
        known = learned.get(key)
        return widest if known is None else scaled(convert(known.value) if convert else known.value)

    return f"({bind(told)}(learned) if learned else {bind(widest)})"


def _within(number: int | Decimal, low: Any, high: Any) -> bool:
    return (low is None or Decimal(low) <= number) and (high is None or number <= Decimal(high))


def _covers(runs: Iterable[tuple[Bound, Bound]], number: int) -> bool:
    fixed = (run for run in runs if not any(isinstance(bound, Reported) for bound in run))
    return any(_within(number, *run) for run in fixed)


def _show_runs(runs: list[tuple[Bound, Bound]], kind: Kind, around: Surroundings) -> Phrase:
    shown = [phrase for low, high in runs[:_MOST_RUNS_SHOWN] for phrase in _show_run(low, high, kind, around)]
    return join(", ", [*shown, verbatim("…" * (len(runs) > _MOST_RUNS_SHOWN))])


def _show_run(low: Bound, high: Bound, kind: Kind, around: Surroundings) -> Iterator[Phrase]:
    names = kind.names if isinstance(kind, Int) and len(kind.names) <= _MOST_NAMED else {}
    spell = kind.spell if isinstance(kind, Int) else str
    ends = {"low": show_bound(low, around, spell), "high": show_bound(high, around, spell)}
    if low != high:
        yield (_AT_MOST if low is None else _AT_LEAST if high is None else _RUN).fill(**ends)
    elif isinstance(low, int) and low in names and not names[low].en.startswith(str(low)):
        yield _NAMED.fill(number=spell(low), name=names[low])
    else:
        yield verbatim("{low}").fill(**ends)


class Range(OneOf):
    """Both ends are allowed, and None leaves one open. `also` are special values beside it."""

    def __init__(
        self,
        low: Bound,
        high: Bound,
        *,
        also: Iterable[Member] = (),
        seen: Iterable[Member] = (),
        harm: Words | None = None,
        firm: bool = True,
    ) -> None:
        super().__init__((low, high), *also, seen=seen, harm=harm, firm=firm)


class Listed(OneOf):
    """The values that an enum names. It has this limit without saying; say it to add `seen` or `harm`."""

    def _documented(self, kind: Kind) -> list[tuple[Bound, Bound]]:
        # A setting that is sent as text keeps its meanings in a number.
        return [*runs_of(getattr(getattr(kind, "meaning", kind), "names", ())), *self.runs]


class KnownBits(Limit):
    """No bit is set but the named ones and the mask `seen`. A bit field has this limit without saying."""

    replaces_names = True

    def __init__(self, *, seen: int = 0, harm: Words | None = None, firm: bool = False) -> None:
        super().__init__(harm=harm, firm=firm)
        self.seen = seen

    def _mask(self, kind: Kind) -> int:
        return sum(bit.mask for bit in getattr(getattr(kind, "meaning", kind), "bits", ()))

    def _undefined(self, sent: SentValue) -> int:
        if isinstance(sent.value, dict):
            return int(sent.value.get("other_bits", 0) & ~self.seen)
        return int(as_number(sent.kind, sent.value) or 0) & ~(self._mask(sent.kind) | self.seen)

    def allows(self, sent: SentValue) -> bool:
        return not self._undefined(sent)

    def found(self, sent: SentValue) -> Phrase:
        return _UNDEFINED.fill(mask=int(as_number(sent.kind, sent.value) or 0), bits=bits_of(self._undefined(sent)))

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        known = _KNOWN_BITS.fill(bits=bits_of(mask)) if (mask := self._mask(kind)) else _NO_BITS
        return join("; ", [known, _SEEN.fill(values=bits_of(self.seen)) if self.seen else NO_TEXT])

    def inline(self, kind: Kind, number: str, bind: Callable[[object], str]) -> str | None:
        if isinstance(kind, Bits) and type(kind).from_number is Bits.from_number:
            return f"not {number} & {~(self._mask(kind) | self.seen)}"
        return None


class OneBit(Limit):
    """A mask that picks one thing. With `or_none`, it may pick nothing."""

    def __init__(self, *, or_none: bool = False, harm: Words | None = None, firm: bool = True) -> None:
        super().__init__(harm=harm, firm=firm)
        self.or_none = or_none

    def allows(self, sent: SentValue) -> bool:
        number = as_number(sent.kind, sent.value)
        return number is None or int(number).bit_count() == 1 or (self.or_none and not number)

    def found(self, sent: SentValue) -> Phrase:
        number = int(as_number(sent.kind, sent.value) or 0)
        return _NAMED.fill(number=f"{number:02X}h", name=super().found(sent)) if number else _NONE_SET

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        return Phrase("at most one bit", "не больше одного бита") if self.or_none else _ONE_BIT


class BitsAmong(Limit):
    """No bit is set but those of a mask that the device has reported, such as its registered taxation systems."""

    def __init__(self, mask: Reported, *, harm: Words | None = None, firm: bool = True) -> None:
        super().__init__(harm=harm, firm=firm)
        self.mask = mask
        self.reads = mask.per

    def allows(self, sent: SentValue) -> bool:
        mask, number = as_number(sent.kind, self.mask.value(sent.around)), as_number(sent.kind, sent.value)
        return mask is None or number is None or not int(number) & ~int(mask)

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        return verbatim("{mask}").fill(mask=show_bound(self.mask, around, kind.show))


class Places(Limit):
    """For a number that says its own decimal places. Trailing zeros do not count."""

    def __init__(self, count: int, *, harm: Words | None = None, firm: bool = True) -> None:
        super().__init__(harm=harm, firm=firm)
        self.count = count

    def allows(self, sent: SentValue) -> bool:
        return len(str(sent.value).partition(".")[2].rstrip("0")) <= self.count

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        return _PLACES.fill(count=self.count)


class BitField(Limit):
    """The limit of a number inside a bit field: `BitField("image", Range(0, 2))`."""

    def __init__(self, key: str, limit: Limit) -> None:
        super().__init__(firm=limit.firm)
        self.key = key
        self.limit = limit
        self.harm = limit.harm
        self.reads = limit.reads

    def _part(self, kind: Kind) -> tuple[Phrase, Kind]:
        bit = next(bit for bit in getattr(kind, "bits", ()) if bit.key == self.key)
        return bit.label, bit.kind or Int(1)

    def _inner(self, sent: SentValue) -> SentValue:
        value = int(sent.value[self.key]) if sent.value else None
        return SentValue(self._part(sent.kind)[1], sent.raw, value, sent.around)

    def allows(self, sent: SentValue) -> bool:
        return self.limit.allows(self._inner(sent))

    def found(self, sent: SentValue) -> Phrase:
        return join(" = ", [self._part(sent.kind)[0], self.limit.found(self._inner(sent))])

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        label, inner = self._part(kind)
        return join(" — ", [label, self.limit.describe(inner, around)])

    def inline(self, kind: Kind, number: str, bind: Callable[[object], str]) -> str | None:
        if not isinstance(kind, Bits) or type(kind).from_number is not Bits.from_number:
            return None
        bit = next(bit for bit in kind.bits if bit.key == self.key)
        return self.limit.inline(self._part(kind)[1], f"(({number} & {bit.mask}) >> {bit.index})", bind)
