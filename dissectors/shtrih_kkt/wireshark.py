"""What the Lua in this package is told of the declarations."""

from dissectors.language import Phrase
from dissectors.lua.layouts import Layouts, OwnTypes, Table
from dissectors.lua.plug_in import WiresharkPart, head_tables, usual_heads
from dissectors.protocol import Protocol
from dissectors.shtrih_kkt.commands import model, tables
from dissectors.shtrih_kkt.kinds import Mode, OptionalBits, Sums


def _facts(protocol: Protocol, layouts: Layouts) -> Table:
    long = b"\xff\x01\x00"
    return {
        "heads": usual_heads(protocol, layouts)
        | head_tables(layouts, long_request=protocol.request_head(long), long_reply=protocol.reply_head(long, None)),
        "device_type": model.DEVICE_TYPE.code,
        "register_type": model.REGISTER_TYPE,
        "table_structure": tables.TABLE_STRUCTURE.code,
        "field_structure": tables.FIELD_STRUCTURE.code,
        "read_table": tables.READ_TABLE.code,
        "write_table": tables.WRITE_TABLE.code,
        "cashiers_table": tables.CASHIERS_TABLE,
        "longest_number": max(tables.NUMBER_SIZES),
        "field_types": {member.name.lower(): member.value for member in tables.FieldType},
        "value_types": {member.name.lower(): member.value for member in tables.ValueType},
    }


def _statuses(layouts: Layouts, kind: Mode, key: str) -> Table:
    statuses = {
        mode: {status: Phrase(*name) for status, name in names.items()} for mode, names in kind.statuses.items()
    }
    return {"statuses": statuses}


_TYPES = OwnTypes(
    handlers={OptionalBits: ("bits",), Mode: ("mode",)},
    details={Mode: _statuses},
    nodes={Sums: ("sums", Layouts.group)},
)

WIRESHARK = WiresharkPart("Shtrih-KKT", _facts, _TYPES)
