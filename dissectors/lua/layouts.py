"""Turns nodes, kinds, codings and extents into the tables that `layout.lua` and `kinds.lua` interpret.

Classes are matched exactly: a subclass reads or shows its bytes differently, so it must not pass for its parent.
"""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from dissectors import declaration as declared
from dissectors.as_offline import kinds as as_kinds
from dissectors.as_offline.questions import Undecided
from dissectors.declaration.extents import Fixed
from dissectors.fiscal.tag import DocumentSign, Fvln, TagText
from dissectors.fiscal.tags import Tags
from dissectors.language import Phrase
from dissectors.lua.filter_fields import BYTES, FLAG, FRACTION, TEXT, FilterFields, FilterType, Form
from dissectors.lua.source import LuaSource, Shared, UnsupportedError
from dissectors.pilot import kinds as pilot_kinds
from dissectors.pilot.block import Block
from dissectors.prim import kinds as prim_kinds
from dissectors.prim.shapes import ByShape
from dissectors.prim.text_tags import TextTags
from dissectors.shtrih_kkt.kinds import Mode, OptionalBits, Sums
from dissectors.shtrih_print.codings import Rate

Table = dict[str, Any]

# For each class, its handler in the runtime and the attributes that the handler reads.
_EXTENTS = {
    Fixed: ("fixed", "size"),
    declared.Rest: ("rest", "leave"),
    declared.Prefixed: ("prefixed", "width"),
    declared.SizedBy: ("sized_by", "key"),
    declared.Terminated: ("terminated", "separator"),
    pilot_kinds.DecimalExtent: ("decimal",),
}
PORTED_CODINGS = {
    declared.Binary: ("binary", "signed", "order"),
    declared.Bcd: ("bcd", "big_endian"),
    declared.HexText: ("hex_text", "size"),
    prim_kinds.Digits: ("digits",),
    Rate: ("rate",),
}
PORTED_KINDS: dict[type, tuple[str, ...]] = {
    declared.Int: ("int", "in_hex", "unit"),
    declared.Enum: ("enum", "in_hex"),
    declared.Scaled: ("scaled", "places", "unit"),
    declared.Money: ("scaled", "places"),
    declared.Quantity: ("quantity", "places", "unit"),
    as_kinds.PaddedDigits: ("padded_digits", "widths"),
    declared.Bits: ("bits",),
    OptionalBits: ("bits",),
    Mode: ("mode",),
    pilot_kinds.HighBits: ("high_bits",),
    prim_kinds.StatusBits: ("status_bits",),
    declared.Text: ("text",),
    TagText: ("tag_text",),
    prim_kinds.PrinterText: ("printer_text",),
    pilot_kinds.Setting: ("setting",),
    declared.Raw: ("raw",),
    DocumentSign: ("document_sign",),
    Undecided: ("undecided",),
    as_kinds.Caveat: ("caveat", "value", "text"),
    declared.Ipv4: ("ipv4", "order"),
    declared.Moment: ("moment", "order", "bcd"),
    declared.UnixTime: ("unix_time",),
    prim_kinds.DateText: ("date_text",),
    prim_kinds.TimeText: ("time_text",),
    prim_kinds.DecimalText: ("decimal_text", "places", "shown_short"),
    pilot_kinds.PackedDecimal: ("packed_decimal", "least_places"),
    Fvln: ("fvln",),
    Tags: ("tags",),
    TextTags: ("text_tags", "from_host"),
}
_FRACTIONAL = (declared.Scaled, prim_kinds.DecimalText, pilot_kinds.PackedDecimal, Fvln)
_LONGEST_NUMBER = 8
_LONGEST_SIGNED = 6


def _unsupported(thing: object) -> UnsupportedError:
    return UnsupportedError(f"the Lua runtime cannot read {type(thing).__module__}.{type(thing).__qualname__}")


def _described(thing: object, classes: Mapping[Any, tuple[str, ...]]) -> Table:
    if type(thing) not in classes:
        raise _unsupported(thing)
    handler, *attributes = classes[type(thing)]
    return {"type": handler} | {attribute: getattr(thing, attribute) for attribute in attributes}


def _form(kind: declared.Kind) -> Form:
    if isinstance(kind, _FRACTIONAL):
        return FRACTION
    if isinstance(kind, declared.Int) and not isinstance(kind, as_kinds.PaddedDigits):
        size = kind.coding.size if isinstance(kind.coding, declared.HexText) else kind.extent.size
        in_hex = kind.in_hex or isinstance(kind, declared.Bits)
        return Form(FilterType.NUMBER, size or _LONGEST_NUMBER, kind.coding.signed, in_hex=in_hex, names=kind.names)
    return BYTES if isinstance(kind, declared.Raw | Tags | TextTags) else TEXT


def _selector(key: object) -> object:
    """The runtime keeps a flag as 0 or 1, and "not set" as false."""
    return False if key is None else int(key) if isinstance(key, bool) else key


class Layouts:
    """Describes the layouts of one Wireshark protocol, and gathers its filter fields on the way.

    `reserved` has the places of the fields that every protocol has; only a head's hidden fields may use their keys.
    """

    def __init__(self, source: LuaSource, fields: FilterFields, prefix: str, reserved: Mapping[str, int]) -> None:
        self.source = source
        self._fields = fields
        self._prefix = prefix
        self._reserved = reserved
        self._described: dict[declared.Node, Shared] = {}

    def nodes(self, nodes: Sequence[declared.Node]) -> Shared:
        return self.source.share([self._node(node) for node in nodes])

    def filter_field(self, key: str, label: Phrase, form: Form) -> int:
        if key in self._reserved:
            raise UnsupportedError(f"the key {key!r} is taken by the filter field {self._prefix}.{key}")
        return self._fields.add(f"{self._prefix}.{key}", label, form)

    def value(self, key: str, label: Phrase, kind: declared.Kind) -> Table:
        field = self.filter_field(key, label, _form(kind))
        return {"key": key, "label": label, "kind": self._kind(kind, key), "field": field}

    def alphabet(self, encoding: str) -> Shared:
        """The upper half of a code page; the lower one is ASCII."""
        return self.source.share(list(bytes(range(0x80, 0x100)).decode(encoding, "replace")))

    def _node(self, node: declared.Node) -> Shared:
        if type(node) not in _NODES:
            raise _unsupported(node)
        if node not in self._described:
            handler, describe = _NODES[type(node)]
            self._described[node] = self.source.share({"type": handler} | describe(self, node))
        return self._described[node]

    def _field(self, node: declared.Field) -> Table:
        if node.hidden and node.key in self._reserved:
            kind = self._kind(node.kind, node.key)
            table = {"key": node.key, "label": node.label, "kind": kind, "field": self._reserved[node.key]}
        else:
            table = self.value(node.key, node.label, node.kind)
        return table | {"hidden": node.hidden or None}

    def _recalled(self, node: declared.Recalled) -> Table:
        return {"key": node.key, "label": node.label, "field": self.filter_field(node.key, node.label, TEXT)}

    def _group(self, node: declared.Group) -> Table:
        return {"key": node.key, "label": node.label, "nodes": self.nodes(node.nodes)}

    def _repeat(self, node: declared.Repeat) -> Table:
        return {"key": node.key, "label": node.label, "item": self._node(node.item), "count": node.count}

    def _tail(self, node: declared.Tail) -> Table:
        return {"nodes": self.nodes(node.nodes)}

    def _block(self, node: Block) -> Table:
        return {"length": self._node(node.branches[0][0]), "nodes": self.nodes(node.nodes)}

    def _by_shape(self, node: ByShape) -> Table:
        return {"pattern": b"^" + node.pattern, "nodes": self.nodes(node.nodes), "default": self.nodes(node.otherwise)}

    def _choice(self, node: declared.Switch | declared.ByLength) -> Table:
        cases = {
            _selector(member): self.nodes(nodes)
            for key, nodes in node.cases.items()
            for member in (key if isinstance(key, tuple) else (key,))
        }
        return {"on": getattr(node, "on", None), "cases": cases, "default": self.nodes(node.default)}

    def _kind(self, kind: declared.Kind, key: str) -> Shared:
        table = _described(kind, PORTED_KINDS) | {"extent": self.source.share(_described(kind.extent, _EXTENTS))}
        if isinstance(kind, declared.Int):
            table |= self._number(kind, key)
        if isinstance(kind, declared.Text):
            table["alphabet"] = self.alphabet(kind.encoding)
        if isinstance(kind, TextTags):
            table["alphabet"] = self.alphabet(prim_kinds.ENCODING)
        if isinstance(kind, pilot_kinds.Setting):
            table["meaning"] = self._kind(kind.meaning, key)
        if isinstance(kind, Undecided):
            names = kind.question.readings
            table["readings"] = [
                {"name": names[name], "kind": self._kind(one, key)} for name, one in kind.kinds.items()
            ]
        return self.source.share(table)

    def _number(self, kind: declared.Int, key: str) -> Table:
        if kind.coding.signed and not 0 < (kind.extent.size or 0) <= _LONGEST_SIGNED:
            raise UnsupportedError(f"the Lua runtime reads signed numbers of up to {_LONGEST_SIGNED} bytes")
        table: Table = {
            "coding": self.source.share(_described(kind.coding, PORTED_CODINGS)),
            "names": self.source.share(kind.names),
            "absent": None if kind.absent is None else str(kind.absent),
        }
        if isinstance(kind, declared.Scaled) and kind.factor != 1:
            table["factor"] = Fraction(kind.factor).as_integer_ratio()
        if isinstance(kind, declared.Bits):
            table["bits"] = [self._bit(bit, key) for bit in kind.bits]
        if isinstance(kind, Mode):
            table["statuses"] = {
                mode: {status: Phrase(*name) for status, name in names.items()} for mode, names in kind.statuses.items()
            }
        return table

    def _bit(self, bit: declared.Bit, key: str) -> Table:
        form = Form(FilterType.NUMBER, (bit.width + 7) // 8, names=bit.kind.names) if bit.kind else FLAG
        return {
            "key": bit.key,
            "label": bit.label,
            "index": bit.index,
            "width": bit.width,
            "kind": self._kind(bit.kind, key) if bit.kind else None,
            "field": self.filter_field(f"{key}.{bit.key}", bit.label, form),
        }


_NODES: dict[type, tuple[str, Callable[[Layouts, Any], Table]]] = {
    declared.Field: ("field", Layouts._field),
    declared.Recalled: ("recalled", Layouts._recalled),
    declared.Group: ("group", Layouts._group),
    Sums: ("sums", Layouts._group),
    declared.Repeat: ("repeated", Layouts._repeat),
    declared.Tail: ("tail", Layouts._tail),
    declared.Switch: ("switch", Layouts._choice),
    declared.ByLength: ("by_length", Layouts._choice),
    Block: ("block", Layouts._block),
    ByShape: ("by_shape", Layouts._by_shape),
}
