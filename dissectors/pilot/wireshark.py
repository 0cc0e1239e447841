"""What the Lua in this package is told of the declarations."""

from dissectors.lua.filter_fields import FRACTION
from dissectors.lua.layouts import Layouts, OwnTypes, Table
from dissectors.lua.plug_in import WiresharkPart, usual_heads
from dissectors.pilot import errors as pilot_errors
from dissectors.pilot import kinds
from dissectors.pilot.block import Block
from dissectors.pilot.commands.pass_through import PASS_THROUGH
from dissectors.protocol import Protocol


def _facts(protocol: Protocol, layouts: Layouts) -> Table:
    return {
        "heads": usual_heads(protocol, layouts),
        "pass_through": PASS_THROUGH.code,
        "storage_base": pilot_errors.STORAGE_BASE,
    }


def _block(layouts: Layouts, node: Block) -> Table:
    return {"length": layouts.node(node.branches[0][0]), "nodes": layouts.nodes(node.nodes)}


_TYPES = OwnTypes(
    handlers={
        kinds.DecimalExtent: ("decimal",),
        kinds.HighBits: ("high_bits",),
        kinds.Setting: ("setting",),
        kinds.PackedDecimal: ("packed_decimal", "least_places"),
    },
    details={kinds.Setting: lambda layouts, kind, key: {"meaning": layouts.kind(kind.meaning, key)}},
    forms={kinds.PackedDecimal: FRACTION},
    nodes={Block: ("block", _block)},
)

WIRESHARK = WiresharkPart("Pilot", _facts, _TYPES)
