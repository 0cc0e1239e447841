"""Turns nodes, kinds, codings and extents into the tables that `layout.lua` and `kinds.lua` interpret.

Classes are matched exactly: a subclass reads or shows its bytes differently, so it must not pass for its parent.
"""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from dissectors import declaration as declared
from dissectors.declaration.extents import Fixed
from dissectors.fiscal.tag import DocumentSign, Fvln, TagText
from dissectors.fiscal.tags import Tags
from dissectors.framings.base import Control
from dissectors.language import Phrase
from dissectors.lua.filter_fields import BYTES, FLAG, FRACTION, TEXT, FilterFields, FilterType, Form
from dissectors.lua.source import LuaSource, Shared, UnsupportedError

Table = dict[str, Any]

# For each class, its handler in the runtime and the attributes that the handler reads.
_EXTENTS = {
    Fixed: ("fixed", "size"),
    declared.Rest: ("rest", "leave"),
    declared.Prefixed: ("prefixed", "width"),
    declared.SizedBy: ("sized_by", "key"),
    declared.Terminated: ("terminated", "separator"),
}
PORTED_CODINGS = {
    declared.Binary: ("binary", "signed", "order"),
    declared.Bcd: ("bcd", "big_endian"),
    declared.HexText: ("hex_text", "size"),
}
PORTED_KINDS: dict[type, tuple[str, ...]] = {
    declared.Int: ("int", "in_hex", "unit", "shown_digits"),
    declared.Enum: ("enum", "in_hex"),
    declared.Scaled: ("scaled", "places", "unit"),
    declared.Money: ("scaled", "places"),
    declared.Quantity: ("quantity", "places", "unit"),
    declared.Bits: ("bits",),
    declared.Text: ("text",),
    TagText: ("tag_text",),
    declared.Raw: ("raw",),
    DocumentSign: ("document_sign",),
    declared.Ipv4: ("ipv4", "order"),
    declared.Moment: ("moment", "order", "bcd"),
    declared.UnixTime: ("unix_time",),
    Fvln: ("fvln",),
    Tags: ("tags",),
}
_FRACTIONAL = (declared.Scaled, Fvln)
_LONGEST_NUMBER = 8
_LONGEST_SIGNED = 6


class OwnTypes(NamedTuple):
    """The classes that only one family has, with their twins in its `lua/kinds.lua`."""

    # For a kind, a coding or an extent: its handler, and the attributes that the handler reads.
    handlers: Mapping[type, tuple[str, ...]] = {}
    # What more a kind's handler reads, given the field's key.
    details: Mapping[type, Callable[["Layouts", Any, str], Table]] = {}
    # For a kind that is filtered otherwise than its base class.
    forms: Mapping[type, Form] = {}
    nodes: Mapping[type, tuple[str, Callable[["Layouts", Any], Table]]] = {}


_NONE_OF_ITS_OWN = OwnTypes()


def _unsupported(thing: object) -> UnsupportedError:
    return UnsupportedError(f"the Lua runtime cannot read {type(thing).__module__}.{type(thing).__qualname__}")


def _described(thing: object, classes: Mapping[Any, tuple[str, ...]], own: OwnTypes) -> Table:
    twin = classes.get(type(thing)) or own.handlers.get(type(thing))
    if twin is None:
        raise _unsupported(thing)
    handler, *attributes = twin
    return {"type": handler} | {attribute: getattr(thing, attribute) for attribute in attributes}


def _form(kind: declared.Kind) -> Form:
    if isinstance(kind, _FRACTIONAL):
        return FRACTION
    if isinstance(kind, declared.Int):
        size = kind.coding.size if isinstance(kind.coding, declared.HexText) else kind.extent.size
        in_hex = kind.in_hex or isinstance(kind, declared.Bits)
        return Form(FilterType.NUMBER, size or _LONGEST_NUMBER, kind.coding.signed, in_hex=in_hex, names=kind.names)
    return BYTES if isinstance(kind, declared.Raw) or kind.holds_tags else TEXT


def _selector(key: object) -> object:
    """The runtime keeps a flag as 0 or 1, and "not set" as false."""
    return False if key is None else int(key) if isinstance(key, bool) else key


class Layouts:
    """Describes the layouts of one Wireshark protocol, and gathers its filter fields on the way.

    `reserved` has the places of the fields that every protocol has; only a head's hidden fields may use their keys.
    `own` is None for a family that says nothing of Wireshark. Then a layout ends at the first node that the runtime
    cannot read, and the rest is shown undecoded; otherwise such a node is an error.
    """

    def __init__(
        self,
        source: LuaSource,
        fields: FilterFields,
        prefix: str,
        reserved: Mapping[str, int],
        own: OwnTypes | None = _NONE_OF_ITS_OWN,
    ) -> None:
        self._own, self._is_lenient = own or _NONE_OF_ITS_OWN, own is None
        self.source = source
        self._fields = fields
        self._prefix = prefix
        self._reserved = reserved
        # How many layouts were ended early. What follows one that is nested would be read at the wrong place.
        self._cuts = 0
        self._described: dict[declared.Node, Shared] = {}

    def nodes(self, nodes: Sequence[declared.Node]) -> Shared:
        described, cuts = [], self._cuts
        for node in nodes:
            try:
                described.append(self.node(node))
            except UnsupportedError:
                if not self._is_lenient:
                    raise
                self._cuts += 1
            if self._cuts > cuts:
                break
        return self.source.share(described)

    def filter_field(self, key: str, label: Phrase, form: Form) -> int:
        if key in self._reserved:
            raise UnsupportedError(f"the key {key!r} is taken by the filter field {self._prefix}.{key}")
        return self._fields.add(f"{self._prefix}.{key}", label, form)

    def value(self, key: str, label: Phrase, kind: declared.Kind) -> Table:
        field = self.filter_field(key, label, self._own.forms.get(type(kind)) or _form(kind))
        return {"key": key, "label": label, "kind": self.kind(kind, key), "field": field}

    def control(self, control: Control) -> Table:
        return {
            "kind": control.kind,
            "name": control.name,
            "from_host": control.from_host,
            "size": control.size,
            "layout": self.nodes(control.layout.nodes) if control.layout else None,
        }

    def alphabet(self, encoding: str) -> Shared:
        """The upper half of a code page; the lower one is ASCII."""
        return self.source.share(list(bytes(range(0x80, 0x100)).decode(encoding, "replace")))

    def node(self, node: declared.Node) -> Shared:
        if node in self._described:
            return self._described[node]
        twin, cuts = _NODES.get(type(node)) or self._own.nodes.get(type(node)), self._cuts
        if twin is None:
            raise _unsupported(node)
        handler, describe = twin
        described = self.source.share({"type": handler} | describe(self, node))
        if self._cuts == cuts:
            self._described[node] = described
        return described

    def _field(self, node: declared.Field) -> Table:
        if node.hidden and node.key in self._reserved:
            kind = self.kind(node.kind, node.key)
            table = {"key": node.key, "label": node.label, "kind": kind, "field": self._reserved[node.key]}
        else:
            table = self.value(node.key, node.label, node.kind)
        return table | {"hidden": node.hidden or None}

    def _recalled(self, node: declared.Recalled) -> Table:
        return {"key": node.key, "label": node.label, "field": self.filter_field(node.key, node.label, TEXT)}

    def group(self, node: declared.Group) -> Table:
        return {"key": node.key, "label": node.label, "nodes": self.nodes(node.nodes)}

    def _repeat(self, node: declared.Repeat) -> Table:
        return {"key": node.key, "label": node.label, "item": self.node(node.item), "count": node.count}

    def _tail(self, node: declared.Tail) -> Table:
        return {"nodes": self.nodes(node.nodes)}

    def _choice(self, node: declared.Switch | declared.ByLength) -> Table:
        cases = {
            _selector(member): self.nodes(nodes)
            for key, nodes in node.cases.items()
            for member in (key if isinstance(key, tuple) else (key,))
        }
        return {"on": getattr(node, "on", None), "cases": cases, "default": self.nodes(node.default)}

    def kind(self, kind: declared.Kind, key: str) -> Shared:
        table = _described(kind, PORTED_KINDS, self._own)
        table["extent"] = self.source.share(_described(kind.extent, _EXTENTS, self._own))
        if isinstance(kind, declared.Int):
            table |= self._number(kind, key)
        if isinstance(kind, declared.Text):
            table["alphabet"] = self.alphabet(kind.encoding)
        if describe := self._own.details.get(type(kind)):
            table |= describe(self, kind, key)
        return self.source.share(table)

    def _number(self, kind: declared.Int, key: str) -> Table:
        if kind.coding.signed and not 0 < (kind.extent.size or 0) <= _LONGEST_SIGNED:
            raise UnsupportedError(f"the Lua runtime reads signed numbers of up to {_LONGEST_SIGNED} bytes")
        table: Table = {
            "coding": self.source.share(_described(kind.coding, PORTED_CODINGS, self._own)),
            "names": self.source.share(kind.names),
            "absent": None if kind.absent is None else str(kind.absent),
        }
        if isinstance(kind, declared.Scaled) and kind.factor != 1:
            table["factor"] = Fraction(kind.factor).as_integer_ratio()
        if isinstance(kind, declared.Bits):
            table["bits"] = [self._bit(bit, key) for bit in kind.bits]
        return table

    def _bit(self, bit: declared.Bit, key: str) -> Table:
        form = Form(FilterType.NUMBER, (bit.width + 7) // 8, names=bit.kind.names) if bit.kind else FLAG
        return {
            "key": bit.key,
            "label": bit.label,
            "index": bit.index,
            "width": bit.width,
            "kind": self.kind(bit.kind, key) if bit.kind else None,
            "field": self.filter_field(f"{key}.{bit.key}", bit.label, form),
        }


_NODES: dict[type, tuple[str, Callable[[Layouts, Any], Table]]] = {
    declared.Field: ("field", Layouts._field),
    declared.Recalled: ("recalled", Layouts._recalled),
    declared.Group: ("group", Layouts.group),
    declared.Repeat: ("repeated", Layouts._repeat),
    declared.Tail: ("tail", Layouts._tail),
    declared.Switch: ("switch", Layouts._choice),
    declared.ByLength: ("by_length", Layouts._choice),
}
