"""A layout as the rows of a table: offsets, sizes, types, values and variants."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from dissectors.declaration import (
    Bit,
    Bits,
    ByLength,
    Field,
    Group,
    Int,
    Kind,
    Layout,
    Node,
    Prefixed,
    Recalled,
    Repeat,
    Rest,
    SizedBy,
    Switch,
    Tail,
    Terminated,
)
from dissectors.declaration.extents import Extent
from dissectors.declaration.kind import NOT_SET
from dissectors.language import NO_TEXT, Phrase, join, verbatim

_REST = Phrase("to the end", "до конца")
_REST_BUT = Phrase("to the end, less the last {count}", "до конца, кроме последних {count}")
_PREFIXED = Phrase("after a {width}-byte length", "после {width}-байтовой длины")
_SIZED_BY = Phrase("length in {key}", "длина в {key}")
_TERMINATED = Phrase("ends with {byte:02X}h", "до байта {byte:02X}h")
_RECALLED = Phrase("not sent: known from an earlier exchange", "не передаётся: известно из прежнего обмена")
_REMARK = Phrase(
    "not sent: {values}, until the conversation shows the coding",
    "не передаётся: {values}, пока формат не определён по обмену",
)
_TIMES = Phrase("repeated × {count}", "повторяется × {count}")
_TO_THE_END = Phrase("repeated to the end", "повторяется до конца")
_OPTIONAL = Phrase("if bytes remain", "если остались байты")
_IF_VALUE = Phrase("if {key} = {values}", "если {key} = {values}")
_IF_LENGTH = Phrase("if bytes left = {values}", "если осталось байт: {values}")
_IF_SHAPE = Phrase("if the next fields look like these", "если следующие поля выглядят так")
_OTHERWISE = Phrase("otherwise", "иначе")
_INFERRED = Phrase("{types}, as the conversation shows", "{types}, определяется по обмену")
_MOST_CASES_NAMED = 3


class Value(NamedTuple):
    """A named value of a field or a run of them, or, with a key, one of its bits."""

    spelled: str
    name: Phrase
    key: str = ""
    values: tuple["Value", ...] = ()


class LayoutRow(NamedTuple):
    """A field or a group; with no key, a variant, whose label is its condition."""

    label: Phrase
    key: str = ""
    # None where it depends on the bytes.
    offset: int | None = None
    size: int | None = None
    type: Phrase = NO_TEXT
    values: tuple[Value, ...] = ()
    children: tuple["LayoutRow", ...] = ()
    # What a request may hold in it, beyond what its type and its named values say.
    allowed: Phrase = NO_TEXT


Rows = tuple[LayoutRow, ...]


def rows_of(layout: Layout, offset: int = 0, asked: Layout | None = None) -> Rows:
    """`asked` is the layout of the request, whose fields a reply's variants may depend on. A reply has no limits."""
    kinds = {field.key: field.kind for field in (*(asked.fields if asked else ()), *layout.fields)}
    return _Describer(kinds, asked is None).rows(layout.nodes, offset)[0]


def flattened(rows: Rows, depth: int = 0) -> Iterator[tuple[int, LayoutRow]]:
    for row in rows:
        yield depth, row
        yield from flattened(row.children, depth + 1)


def values_of(kind: Kind) -> tuple[Value, ...]:
    if isinstance(kind, Bits):
        return tuple(map(_bit, kind.bits))
    # A setting that is sent as text keeps its meanings in a number.
    number = getattr(kind, "meaning", kind)
    if not isinstance(number, Int):
        return ()
    named = []
    # Consecutive values with one name make a run: their distance from their place in the list is the same.
    run_of = {value: (name, value - place) for place, (value, name) in enumerate(number.names.items())}
    for (name, _), run in groupby(number.names, run_of.__getitem__):
        first, *others = map(number.spell, run)
        named.append(Value(f"{first}-{others[-1]}" if others else first, name))
    if number.absent is not None:
        named.append(Value(f"{number.absent:02X}h" if number.absent else "0", NOT_SET))
    return tuple(named)


def with_harm(rule: Phrase, harm: Phrase | None) -> Phrase:
    return (
        verbatim("{rule} ({harm})").fill(rule=rule, harm=Phrase(*(text.rstrip(".") for text in harm))) if harm else rule
    )


def _bit(bit: Bit) -> Value:
    place = str(bit.index) if bit.width == 1 else f"{bit.index}-{bit.index + bit.width - 1}"
    return Value(place, bit.label, bit.key, values_of(bit.kind) if bit.kind else ())


def _type_of(kind: Kind) -> Phrase:
    meaning = getattr(kind, "meaning", None)
    unit = meaning.unit if isinstance(meaning, Int) else None
    return join(", ", [kind.describe(), unit or NO_TEXT, _extent_in_words(kind.extent)])


def _extent_in_words(extent: Extent) -> Phrase:
    match extent:
        case Rest(leave):
            return _REST_BUT.fill(count=leave) if leave else _REST
        case Prefixed(width):
            return _PREFIXED.fill(width=width)
        case SizedBy(key):
            return _SIZED_BY.fill(key=key)
        case Terminated(separator):
            return _TERMINATED.fill(byte=separator)
    return NO_TEXT


def _past(offset: int | None, size: int | None) -> int | None:
    return None if offset is None or size is None else offset + size


def _with_name(spelled: str, name: Phrase | None) -> Phrase:
    if name and name.en.startswith(f"{spelled} "):
        return name
    return verbatim("{spelled} ({name})").fill(spelled=spelled, name=name) if name else verbatim(spelled)


def _members(case: Any) -> tuple[Any, ...]:
    return case if isinstance(case, tuple) else (case,)


class _Describer:
    """Each method gives rows, and the offset behind them."""

    def __init__(self, kinds: Mapping[str, Kind], with_limits: bool) -> None:
        self._kinds = kinds
        self._with_limits = with_limits

    def rows(self, nodes: Sequence[Node], offset: int | None) -> tuple[Rows, int | None]:
        rows: Rows = ()
        for node in nodes:
            more, offset = self._node(node, offset)
            rows += more
        return rows, offset

    def _node(self, node: Node, offset: int | None) -> tuple[Rows, int | None]:
        if isinstance(node, Field | Group | Repeat | Recalled):
            return (self._named(node, offset),), _past(offset, node.size)
        if isinstance(node, Switch) and (row := self._sized(node, offset) or self._in_several_codings(node, offset)):
            return (row,), _past(offset, row.size)
        if isinstance(node, Switch) and (row := self._remark(node)):
            return (row,), offset
        if conditions := self._conditions(node):
            return self._variants(conditions, node, offset)
        return self.rows(node.branches[0], offset)

    def _named(self, node: Field | Group | Repeat | Recalled, offset: int | None) -> LayoutRow:
        if isinstance(node, Field):
            row = LayoutRow(node.label, node.key, offset, node.size, _type_of(node.kind), values_of(node.kind))
            return row._replace(allowed=self._allowed(node))
        if isinstance(node, Group):
            return LayoutRow(node.label, node.key, offset, node.size, children=self.rows(node.nodes, offset)[0])
        if isinstance(node, Recalled):
            return LayoutRow(node.label, node.key, type=_RECALLED)
        item = self._named(node.item, offset)
        repeats = _TO_THE_END if node.count is None else _TIMES.fill(count=node.count)
        return item._replace(type=join("; ", [item.type, repeats]))

    def _sized(self, switch: Switch, offset: int | None) -> LayoutRow | None:
        """One field, where the switch chooses nothing but its size."""
        fields = [
            nodes[0]
            for size, nodes in switch.cases.items()
            if len(nodes) == 1 and isinstance(nodes[0], Field) and nodes[0].size == size
        ]
        if len(fields) < max(2, len(switch.cases)) or len({field.key for field in fields}) > 1:
            return None
        row = self._named(fields[0], offset)
        return row._replace(size=None, type=join(", ", [row.type, _SIZED_BY.fill(key=switch.on)]))

    def _remark(self, switch: Switch) -> LayoutRow | None:
        """One field that takes no bytes, where the switch chooses what it says, if anything."""
        nodes = [node for branch in switch.branches for node in branch]
        fields = [node for node in nodes if isinstance(node, Field) and node.size == 0]
        if fields != nodes or len({field.key for field in fields}) != 1:
            return None
        values = join(" / ", dict.fromkeys(field.kind.describe() for field in fields))
        return LayoutRow(fields[0].label, fields[0].key, type=_REMARK.fill(values=values))

    def _in_several_codings(self, switch: Switch, offset: int | None) -> LayoutRow | None:
        fields = [nodes[0] for nodes in switch.branches if len(nodes) == 1 and isinstance(nodes[0], Field)]
        alike = len(fields) == len(switch.branches) and len({field.key for field in fields}) == 1
        if not alike or switch.on.partition(".")[0] in self._kinds or any(values_of(field.kind) for field in fields):
            return None
        first, sizes = fields[0], {field.size for field in fields}
        # Labels that differ name the coding in brackets at their end.
        differ = any(field.label != first.label for field in fields)
        label = Phrase(*(text.rsplit(" (", 1)[0] for text in first.label)) if differ else first.label
        types = join(" / ", dict.fromkeys(_type_of(field.kind) for field in fields))
        size = first.size if len(sizes) == 1 else None
        return LayoutRow(label, first.key, offset, size, _INFERRED.fill(types=types), allowed=self._allowed(first))

    def _allowed(self, field: Field) -> Phrase:
        limits = field.limits if self._with_limits else ()
        return join("; ", (with_harm(limit.describe(field.kind), limit.harm) for limit in limits))

    def _conditions(self, node: Node) -> list[Phrase]:
        """One for each branch; none for a node that always holds the same fields."""
        if isinstance(node, Tail):
            return [_OPTIONAL]
        if isinstance(node, Switch):
            cases = [_IF_VALUE.fill(key=node.on, values=self._case(node.on, case)) for case in node.cases]
        elif isinstance(node, ByLength):
            cases = [_IF_LENGTH.fill(values=", ".join(map(str, _members(case)))) for case in node.cases]
        else:
            cases = [_IF_SHAPE] * (len(node.branches) - 1)
        return [*cases, _OTHERWISE] if cases else []

    def _case(self, key: str, case: Any) -> Phrase:
        kind, members = self._kinds.get(key), _members(case)
        if not isinstance(kind, Int):
            return verbatim(", ".join(str(int(member) if isinstance(member, bool) else member) for member in members))
        names = kind.names if len(members) <= _MOST_CASES_NAMED else {}
        return join(", ", (_with_name(kind.spell(member), names.get(member)) for member in members))

    def _variants(self, conditions: Sequence[Phrase], node: Node, offset: int | None) -> tuple[Rows, int | None]:
        variants = [self.rows(nodes, offset) for nodes in node.branches]
        # An empty case matters only where the last branch would otherwise seem to cover it.
        rows = tuple(
            LayoutRow(condition, children=children)
            for condition, (children, _) in zip(conditions, variants, strict=True)
            if children or variants[-1][0]
        )
        ends = {end for _, end in variants}
        return rows, ends.pop() if len(ends) == 1 else None
