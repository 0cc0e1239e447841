"""Where each protocol's replies show a condition or a wait."""

from collections.abc import Container, Mapping
from typing import Any, NamedTuple

from analyzer.rules.device import conditions as means
from analyzer.rules.device.conditions import Condition, Wait
from dissectors.declaration.nodes import look_up
from dissectors.message import Message

_SET, _CLEAR = (True,), (False,)
# The flags, the mode and the submode, without the clock and the voltages that change around them.
_REGISTER_STATE: dict[int | None, slice] = {0x10: slice(3, 7), 0x11: slice(13, 17)}
_PRIM_STORAGE_STATUS = 0x29
# Past the differing byte and the command's code.
_PRIM_STATUS_START = 4
_MOST_REMEMBERED = 1024


class Sign(NamedTuple):
    """A field, or "field.bit", with one of these values."""

    path: str
    condition: Condition | None = None
    wait: Wait | None = None
    values: Container[object] = _SET


class Signs(NamedTuple):
    # The commands whose replies show them; None where every reply does.
    codes: Container[int] | None
    # Of several waits, the first one counts.
    signs: tuple[Sign, ...]
    # The errors that say "not now".
    waits_by_error: Mapping[int, Wait]
    # The commands whose replies say whether there is a wait.
    wait_codes: Container[int] | None
    # Hosts do nothing else while they wait, so any other command ends a wait. Otherwise only new work does.
    waits_alone: bool = False


_REMEMBERED: dict[tuple[object, int | None, object, bytes], tuple[Sign, ...]] = {}

_STORAGE_WARNINGS = (
    Sign("warnings.replace_urgently", means.STORAGE_EXPIRING),
    Sign("warnings.expires_soon", means.STORAGE_EXPIRING),
    Sign("warnings.almost_full", means.STORAGE_FULL),
    Sign("warnings.ofd_overdue", means.OFD_BACKLOG),
    Sign("warnings.format_check_failed", means.OFD_NOTICE),
    Sign("warnings.needs_setup", means.OFD_NOTICE),
    Sign("warnings.ofd_annulled", means.OFD_NOTICE),
    Sign("warnings.critical_error", means.HARDWARE_FAULT),
)

# The sensor flags and the error bytes of 10h and 11h are left out: models that lack the hardware send junk in them.
_SHTRIH_KKT = (
    Sign("submode", means.PAPER_OUT, means.WITHOUT_PAPER, (1, 2)),
    Sign("submode", None, means.AWAITING_CONTINUE, (3,)),
    Sign("mode.number", None, means.LONG_REPORT, (10, 11, 12)),
    Sign("submode", None, means.ENDLESS_REPORT, (4,)),
    Sign("submode", None, means.PRINTING, (5,)),
    Sign("mode.number", means.SHIFT_EXPIRED, None, (3,)),
    Sign("mode.number", means.INSPECTOR_LOCKOUT, None, (5,)),
    Sign("flags.shift_expired", means.SHIFT_EXPIRED),
    *_STORAGE_WARNINGS,
)
_SHTRIH_PRINT = (
    Sign("submode.clearing_goods", wait=means.CLEARING),
    Sign("submode.clearing_totals", wait=means.CLEARING),
    Sign("submode.clearing_goods_failed", means.CLEARING_FAILED),
    Sign("submode.clearing_totals_failed", means.CLEARING_FAILED),
    Sign("printer_state.paper_present", means.NO_LABELS, None, _CLEAR),
    Sign("printer_state.head_open", means.PRINTER_NOTICE),
    Sign("weighing_state.auto_zero_error", means.HARDWARE_FAULT),
    Sign("weighing_state.measurement_error", means.HARDWARE_FAULT),
)
_PILOT = (
    Sign("status.paper_out", means.PAPER_OUT, means.WITHOUT_PAPER),
    Sign("status.cover_open", means.PRINTER_NOTICE, means.PRINTER_NOT_READY),
    Sign("status.printer_silent", means.HARDWARE_FAULT, means.PRINTER_NOT_READY),
    # A register in a vending machine or an online shop may have none.
    Sign("status.no_printer", means.PRINTER_NOTICE),
    Sign("status.paper_low", means.PRINTER_NOTICE),
    Sign("status.shift_overdue", means.SHIFT_EXPIRED),
    Sign("status.storage_three_days_left", means.STORAGE_EXPIRING),
    Sign("status.storage_month_left", means.STORAGE_EXPIRING),
    Sign("status.storage_nearly_full", means.STORAGE_FULL),
    Sign("status.ofd_overdue", means.OFD_BACKLOG),
    *(
        Sign(f"status.{bit}", means.HARDWARE_FAULT)
        for bit in ("no_storage", "storage_mismatch", "storage_blocked", "hardware_error", "firmware_error")
    ),
    *_STORAGE_WARNINGS,
)
_PRIM = (
    Sign("printer_stop_cause.paper_out", means.PAPER_OUT, means.WITHOUT_PAPER),
    Sign("printer_paper.receipt_out", means.PAPER_OUT, means.WITHOUT_PAPER),
    Sign("printer_stop_cause.cover_open", means.PRINTER_NOTICE, means.PRINTER_NOT_READY),
    Sign("printer_state.offline", wait=means.PRINTER_NOT_READY),
    Sign("printer_paper.receipt_low", means.PRINTER_NOTICE),
    *(
        Sign(f"printer_errors.{bit}", means.HARDWARE_FAULT)
        for bit in ("mechanism", "cutter", "unrecoverable", "head_temperature")
    ),
    Sign("current_status.shift_must_close", means.SHIFT_EXPIRED),
    Sign("permanent_status.hardware_error", means.HARDWARE_FAULT),
    *(
        Sign(f"permanent_status.{bit}", means.MEMORY_NOTICE)
        for bit in ("control_memory_fault", "fiscal_memory_fault", "fiscal_memory_low", "fiscal_memory_full")
    ),
    *_STORAGE_WARNINGS,
)
_AS_OFFLINE = (
    Sign("battery", means.HARDWARE_FAULT, None, (1,)),
    Sign("fiscal_memory_error", means.HARDWARE_FAULT, None, range(1, 256)),
)

SIGNS = {
    "shtrih-kkt": Signs(
        {0x10, 0x11, 0xD0, 0xFF01},
        _SHTRIH_KKT,
        {0x50: means.PRINTING, 0x58: means.AWAITING_CONTINUE, 0x6B: means.WITHOUT_PAPER},
        {0x10, 0x11},
    ),
    "shtrih-print": Signs(
        {0x11, 0x12, 0x3A, 0x4A}, _SHTRIH_PRINT, {1: means.WITHOUT_PAPER}, {0x11, 0x12}, waits_alone=True
    ),
    "pilot": Signs({101, 111, 200}, _PILOT, {0x08: means.PRINTER_NOT_READY, 0x26: means.PRINTING}, {101}),
    "prim": Signs(None, _PRIM, {0x18: means.PRINTER_NOT_READY}, None),
    "as-offline": Signs({ord("u")}, _AS_OFFLINE, {0x19: means.PRINTER_NOT_READY, 0x23: means.WITHOUT_PAPER}, ()),
}


def shown(signs: tuple[Sign, ...], fields: Mapping[str, Any]) -> tuple[Sign, ...]:
    values = ((sign, look_up(sign.path, fields)) for sign in signs)
    return tuple(sign for sign, value in values if value is not None and value in sign.values)


def _status_bytes(reply: Message) -> bytes:
    payload, code = reply.frame.payload, reply.head.code
    if code in _REGISTER_STATE and reply.protocol.id == "shtrih-kkt":
        return payload[_REGISTER_STATE[code]]
    if reply.protocol.id == "prim" and code != _PRIM_STORAGE_STATUS:
        return payload[_PRIM_STATUS_START : reply.head.size]
    return payload


def signs_in(reply: Message) -> tuple[Sign, ...]:
    """Polls are most of a capture and their replies repeat, so the answer is remembered by the bytes."""
    key = reply.protocol, reply.head.code, reply.layout, _status_bytes(reply)
    found = _REMEMBERED.get(key)
    if found is None:
        if len(_REMEMBERED) >= _MOST_REMEMBERED:
            _REMEMBERED.clear()
        # A document that is read back from the archive tells of its own day.
        fields = {} if "document_type" in reply.fields else reply.fields
        found = _REMEMBERED[key] = shown(SIGNS[reply.protocol.id].signs, fields)
    return found
