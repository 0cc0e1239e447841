"""What the Lua in this package is told of the declarations."""

from dissectors.lua.filter_fields import FRACTION
from dissectors.lua.layouts import Layouts, OwnTypes, Table
from dissectors.lua.plug_in import WiresharkPart, error_table, head_tables
from dissectors.prim import controls as prim_controls
from dissectors.prim import errors as prim_errors
from dissectors.prim import heads as prim_heads
from dissectors.prim import kinds
from dissectors.prim import memory as prim_memory
from dissectors.prim.fields import EXTRA
from dissectors.prim.shapes import ByShape
from dissectors.prim.text_tags import TextTags
from dissectors.protocol import Protocol


def _facts(protocol: Protocol, layouts: Layouts) -> Table:
    code, result = b"!00\x1c", b"00\x1c0000\x1c0000\x1c"
    shorter = {"no_status": protocol.reply_head(code, None), "no_printer": protocol.reply_head(code + result, None)}
    whole = {"request": layouts.nodes(prim_heads.REQUEST.nodes), "reply": layouts.nodes(prim_heads.REPLY.nodes)}
    return {
        "heads": whole | head_tables(layouts, **shorter),
        "unnamed_fields": layouts.nodes([EXTRA]),
        "details": {
            code: {
                detail: error_table(protocol, prim_errors.with_detail(protocol.error(code), detail))
                for detail in details
            }
            for code, details in prim_errors.DETAILS.items()
        },
        "printing_failed": error_table(protocol, prim_errors.PRINTING_FAILED),
        "printing_failed_detail": prim_errors.PRINTING_FAILED_DETAIL,
        "device_info": prim_memory.DEVICE_INFO,
        "enter_printer_mode": prim_memory.ENTER_PRINTER_MODE,
        "load_graphic_header": prim_memory.LOAD_GRAPHIC_HEADER,
        "status_request": layouts.control(prim_controls.STATUS_REQUEST),
        "statuses": {asked: layouts.control(answer) for asked, answer in prim_controls.STATUSES.items()},
        "leave_printer_mode": layouts.control(prim_controls.LEAVE_PRINTER_MODE),
        "printer_data": layouts.control(prim_controls.PRINTER_DATA),
        "bitmap": layouts.control(prim_controls.BITMAP),
    }


def _by_shape(layouts: Layouts, node: ByShape) -> Table:
    return {
        "pattern": b"^" + node.pattern,
        "nodes": layouts.nodes(node.nodes),
        "default": layouts.nodes(node.otherwise),
    }


_TYPES = OwnTypes(
    handlers={
        kinds.Digits: ("digits",),
        kinds.StatusBits: ("status_bits",),
        kinds.PrinterText: ("printer_text",),
        kinds.DateText: ("date_text",),
        kinds.TimeText: ("time_text",),
        kinds.DecimalText: ("decimal_text", "places", "shown_short"),
        TextTags: ("text_tags", "from_host"),
    },
    details={TextTags: lambda layouts, kind, key: {"alphabet": layouts.alphabet(kinds.ENCODING)}},
    forms={kinds.DecimalText: FRACTION},
    nodes={ByShape: ("by_shape", _by_shape)},
)

WIRESHARK = WiresharkPart("PRIM", _facts, _TYPES, errors_vary_by_command=False)
