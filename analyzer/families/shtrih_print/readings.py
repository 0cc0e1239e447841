"""What a scale's replies show of its state."""

from collections.abc import Mapping
from typing import Any

from analyzer.families.shtrih_print import aspects
from analyzer.model.behaviour import AllBut, Changes, Reading
from analyzer.receipts.reader import ExchangeFields
from dissectors.shtrih_print.availability import IDLE_ONLY, WHILE_CLEARING, WITHOUT_PASSWORD

# Calibration forbids the most, so it is told first where several bits are set.
_MODES = sorted(aspects.OPERATOR_MODES, key=lambda key: key != "calibrating")
_AT_WORK: Changes = {aspects.CLEARING: "none", aspects.ACCESS: "accepted"}
_IDLE: Changes = {aspects.MODE: "idle", aspects.FAST_UPLOAD: 0, aspects.URGENT_MESSAGE: False}

_PRINTER: Mapping[Any, str] = {
    aspects.PAPER: "printer_state.paper_present",
    aspects.LABEL_POSITIONED: "printer_state.label_positioned",
    aspects.LABEL_WAITING: "printer_state.label_waiting",
    aspects.COPY_POSSIBLE: "printer_state.copy_possible",
}
_WEIGHING_UNIT: Mapping[Any, str] = {
    aspects.LOAD: "weight_or_pieces",
    aspects.GOODS_TYPE: "goods_type",
    aspects.TARE: "tare",
    aspects.WEIGHT_FIXED: "weighing_state.weight_fixed",
    aspects.OVERLOAD: "weighing_state.overload",
}
_STATUS: Mapping[Any, str] = {
    aspects.PLU_CAPACITY: "plu_capacity",
    aspects.MESSAGE_CAPACITY: "message_capacity",
    aspects.MAX_WEIGHT: "max_weight",
    aspects.SCALE_NUMBER: "scale_number",
    aspects.LABEL_NUMBER: "label_number",
    aspects.PRINT_MODE: "print_mode",
    aspects.SELECTED_PLU: "plu",
    aspects.PRICE: "price",
    aspects.PURCHASES: "basket.purchases",
    aspects.LATE_COLLISIONS: "late_collisions",
    **_PRINTER,
    **_WEIGHING_UNIT,
}


def _modes(fields: ExchangeFields) -> Changes:
    mode, submode = fields.reply.get("mode"), fields.reply.get("submode")
    if mode is None or submode is None:
        return {}
    clearing = "goods" if submode["clearing_goods"] else "totals" if submode["clearing_totals"] else "none"
    return {
        aspects.MODE: next((key for key in _MODES if mode[key]), "idle"),
        aspects.FAST_UPLOAD: int(mode["fast_upload"]),
        aspects.CLEARING: clearing,
        aspects.URGENT_MESSAGE: submode["urgent_message"],
        aspects.BROADCAST: submode["broadcast_allowed"],
    }


def _device(fields: ExchangeFields) -> Changes:
    version = "{protocol_version}.{protocol_subversion}".format_map(fields.reply)
    return {aspects.VERSION: version, aspects.MODEL: fields.reply["model"]}


READINGS = [
    # That a command succeeded shows that nothing stood in its way. A clearing ends by itself, and few hosts ask.
    Reading(AllBut(*WHILE_CLEARING, *WITHOUT_PASSWORD, 0x18, 0x19, reads=True), implies=_AT_WORK),
    Reading([0x13, 0xFC], implies={aspects.CLEARING: "none"}),
    Reading(IDLE_ONLY - {0xB3}, implies=_IDLE),
    Reading([0x11, 0x12], _modes, in_refusals=True),
    Reading([0x11], _STATUS, in_refusals=True),
    Reading([0xFC], _device),
    Reading([0x38], {aspects.LOAD: "weight"}),
    Reading(
        [0x39],
        {aspects.LOAD: "weight_or_pieces", aspects.PRICE: "price", aspects.GOODS_TYPE: "goods_type"},
        in_refusals=True,
    ),
    Reading([0x3A], _WEIGHING_UNIT),
    Reading([0x4A], _PRINTER),
    Reading([0x70], {aspects.LABEL_FORMAT: "label_format"}),
    Reading([0x72], {aspects.PREFIX_TYPE: "prefix_type"}),
    Reading([0x74], {aspects.BARCODE_FORMAT: "barcode_format"}),
    Reading([0x76], {prefix: prefix.key for prefix in aspects.PREFIXES}),
    Reading([0xD0], {aspects.PLU_CAPACITY: "plu_capacity"}),
    Reading([0xD1], {aspects.MESSAGE_CAPACITY: "message_capacity"}),
    Reading([0xE0], {aspects.PURCHASES: "purchases"}),
]
