"""What the Lua in this package is told of the declarations."""

from dissectors.lua.layouts import Layouts, OwnTypes, Table
from dissectors.lua.plug_in import WiresharkPart, usual_heads
from dissectors.protocol import Protocol
from dissectors.shtrih_print import availability, memory, plu, scanner
from dissectors.shtrih_print.codings import Rate
from dissectors.shtrih_print.commands import goods, keyboard, status


def _facts(protocol: Protocol, layouts: Layouts) -> Table:
    return {
        "heads": usual_heads(protocol, layouts),
        "get_status": status.GET_STATUS,
        "device_type": status.GET_DEVICE_TYPE,
        "scale_type": status.SCALE,
        "variant_s": status.VARIANT_S,
        "get_group_code_use": goods.GET_GROUP_CODE_USE,
        "set_group_code_use": goods.SET_GROUP_CODE_USE,
        "as_production_date": goods.AS_PRODUCTION_DATE,
        "keypad": {"key": keyboard.KEYPAD, "s": keyboard.KEYPAD_S, "s_4_5": keyboard.KEYPAD_S_4_5},
        "plu_format": {"key": plu.PLU_FORMAT, "newer": plu.FORMAT_1_6, "dated": plu.FORMAT_1_6_DATED},
        "read_extended": goods.READ_EXTENDED,
        "only_in_1_6": dict.fromkeys(sorted(availability.ONLY_IN_1_6), True),
        "price_at": {code: start + plu.PRICE_AT for code, start in memory.RECORD_AT.items()},
        "record_size": plu.RECORD_SIZE,
        "highest_price": memory.HIGHEST_PRICE,
        "scan": layouts.control(scanner.SCAN),
        "scan_end": layouts.control(scanner.SCAN_END),
    }


_TYPES = OwnTypes(handlers={Rate: ("rate",)})

WIRESHARK = WiresharkPart("Shtrih-Print", _facts, _TYPES)
