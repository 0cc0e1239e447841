"""What a Pilot register's commands lead to, and what its states forbid.

The document states few bans outright. The others are deduced from its error texts and from the fiscal storage's own
rules; they have `documented=False`, and only explain a refusal.
"""

from collections.abc import Callable
from functools import partial

from analyzer.families.pilot import situations as own
from analyzer.families.pilot.readings import READINGS, RECEIPT_COUNT, SALES_TALLIES, SIGNED
from analyzer.model import registers as common
from analyzer.model.aspects import CASH, CLOCK, DOCUMENT, FISCAL_DOCUMENT, SHIFT
from analyzer.model.behaviour import FORGET, Ban, Behaviour, Move
from analyzer.receipts.reader import ExchangeFields
from analyzer.state import DeviceState
from dissectors.declaration import WRITE, Category
from dissectors.declaration.nodes import look_up
from dissectors.fiscal.storage_commands import STORAGE_COMMANDS

_ITEMS_AND_PAYMENTS = [403, 404, 409, 410, 411]
_TRADE = [400, 402, 413]
_FISCAL = [*_TRADE, 202, 203, 401, 403, 407, 415]
_PRINTING = [*_FISCAL, 201, 204, 205, 404, 408, 409, 411, 420, 421, 422, 423, 424, 426, 427, 430, 493]
_AFTER_STEP = {1: "begun", 2: "answered", 3: "idle", 4: "idle", 5: "asked", 6: "answered"}
_OFD_RELAY = range(0x20, 0x27)
_deduced = partial(Ban, documented=False)


def _sent(path: str, *values: object) -> Callable[[ExchangeFields, DeviceState], bool]:
    return lambda fields, _: look_up(path, fields.request) in values


def _unless_finishing_item(fields: ExchangeFields, state: DeviceState) -> bool:
    return fields.exchange.code != 403 or fields.request.get("mode") in (0, 1)


def _if_correction(fields: ExchangeFields, state: DeviceState) -> object:
    return FORGET if look_up("mode.correction", fields.request) else None


def _if_storage_written(fields: ExchangeFields, state: DeviceState) -> object:
    code = fields.request.get("storage_command", -1)
    command = STORAGE_COMMANDS.get(code)
    return FORGET if code not in _OFD_RELAY and (command is None or command.effect is WRITE) else None


_MOVES = [
    Move(
        [200], dict.fromkeys((SHIFT, DOCUMENT, FISCAL_DOCUMENT, own.STORAGE_PHASE, own.CODE_CHECK), _if_storage_written)
    ),
    Move([201], {own.REGISTERED: True, own.STORAGE_PHASE: "fiscal", own.STORAGE: "sound"}),
    Move([203], {own.STORAGE_PHASE: "closed"}),
    Move([207], {own.SERIAL_SET: True}),
    Move([208], {own.REGISTERED: FORGET, own.STORAGE: FORGET}),
    Move([301], {own.CLOCK_SET: True, CLOCK: lambda fields, _: fields.request.get("datetime", FORGET)}),
    Move([307], {own.LOGO_LOAD: lambda fields, _: not look_up("mode.last", fields.request)}),
    Move([320], {own.OFD_READ: True}),
    Move([323, 325], {own.OFD_READ: False}),
    Move([330], {own.OISM_READ: True}),
    Move([332, 333, 335], {own.OISM_READ: False}),
    Move([325, SIGNED], {own.UNSENT: FORGET}),
    Move([400, 401], dict.fromkeys((*SALES_TALLIES, RECEIPT_COUNT, CASH), FORGET)),
    Move([402], dict.fromkeys(SALES_TALLIES, _if_correction)),
    Move([413], dict.fromkeys((*SALES_TALLIES, CASH), FORGET)),
    Move([402, 407, 408], {own.MARKED_ITEM: False, own.ROUNDED: FORGET, own.DUE: FORGET}),
    Move(_ITEMS_AND_PAYMENTS, {own.DUE: FORGET}),
    Move([403], {own.MARKED_ITEM: lambda fields, _: fields.request.get("mode") == 1 if fields.request else FORGET}),
    Move([411], {own.ROUNDED: True}),
    Move([415], {own.CODE_CHECK: lambda fields, _: _AFTER_STEP.get(fields.request.get("mode"), FORGET)}),
    Move([416], {own.CODE_CHECK: "idle"}),
    Move([420], {own.NON_FISCAL_TYPE: lambda fields, _: fields.request.get("document_type", FORGET)}),
    Move([402, 408, 421], {own.NON_FISCAL_TYPE: FORGET}),
    # A printer that has printed is no longer at fault, though no status has said so.
    Move(_PRINTING, {own.PRINTER: lambda _, state: None if state.value(own.PRINTER) == "ready" else FORGET}),
]

_BANS = [
    _deduced(own.STORAGE_ABSENT, [*_FISCAL, 111, 112, 113, 115, 117, 118, 119, 200, 201, 204, 205, 206, 414]),
    Ban(own.STORAGE_ABSENT, [208], when=_sent("action", 2, 3)),
    Ban(own.STORAGE_PRESENT, [208], when=_sent("action", 1)),
    _deduced(own.STORAGE_BLOCKED, [*_FISCAL, 201, 420, 426]),
    _deduced(own.STORAGE_FOREIGN, _FISCAL),
    Ban(own.HAS_SERIAL, [207]),
    _deduced(own.NO_SERIAL, [*_FISCAL, 201]),
    _deduced(own.NO_CLOCK, [*_FISCAL, 201, 420, 430]),
    Ban(own.NOT_REGISTERED, _TRADE),
    _deduced(own.NOT_REGISTERED, [*_FISCAL, 115, 204, 205, 420, 430]),
    Ban(own.STORAGE_CLOSED, _TRADE),
    _deduced(own.STORAGE_CLOSED, [*_FISCAL, 201]),
    _deduced(own.STORAGE_NEW, _FISCAL),
    _deduced(own.IS_REGISTERED, [201], when=_sent("registration_type", 0)),
    _deduced(own.NEVER_REGISTERED, [201], when=_sent("registration_type", 1, 2, 3, 4)),
    _deduced(own.STORAGE_IN_USE, [201], when=_sent("registration_type", 0, 1)),
    Ban(own.IS_A_RECEIPT, [421]),
    Ban(own.IS_NON_FISCAL, [407]),
    Ban(common.RECEIPT_OPEN, [400, 426]),
    Ban(common.NON_FISCAL_OPEN, [400, 405, 406, 426]),
    _deduced(common.RECEIPT_OPEN, [204, 205, 301, 304, 306, 309, 310, 427, 430]),
    _deduced(common.NON_FISCAL_OPEN, [204, 205, 301, 304, 306, 309, 310, 415, 427, 430]),
    Ban(own.SHIFT_ALREADY_OPEN, [400]),
    Ban(common.SHIFT_CLOSED, [402, 413]),
    _deduced(common.SHIFT_CLOSED, [403, 420, 430]),
    _deduced(common.SHIFT_OPEN, [201, 202, 203], when=lambda _, state: state.value(DOCUMENT) in ("none", None)),
    _deduced(own.DOCUMENTS_UNSENT, [201, 203]),
    Ban(common.NO_RECEIPT, [405, 406]),
    Ban(own.NO_DOCUMENT, [409, 410]),
    _deduced(own.NO_DOCUMENT, [422, 423]),
    _deduced(own.NO_DOCUMENT, [126], harmless=True),
    Ban(own.REPORT_OPEN, [409, 410]),
    Ban(own.ITEM_UNFINISHED, [*_ITEMS_AND_PAYMENTS, 407], when=_unless_finishing_item),
    Ban(
        own.ITEM_NOT_BEGUN,
        [403],
        when=lambda fields, state: fields.request.get("mode") == 2 and state.value(DOCUMENT) == "receipt",
    ),
    Ban(common.PAYMENT_BEGUN, [411]),
    Ban(own.TOTAL_ROUNDED, [403, 404]),
    _deduced(own.MARKING_BLOCKED, [415]),
    _deduced(own.MARKING_BLOCKED, [403], when=_sent("mode", 1, 2)),
    _deduced(own.NO_CHECK, [415], when=_sent("mode", 2, 3, 4, 5, 6)),
    _deduced(own.CHECK_UNFINISHED, [415], when=_sent("mode", 1)),
    _deduced(own.CHECK_UNFINISHED, [403], when=_sent("mode", 1)),
    _deduced(own.NO_OISM_REQUEST, [415], when=_sent("mode", 6)),
    # The document allows a check "while the document is closed", and the storage takes one inside a receipt too.
    _deduced(common.RECEIPT_OPEN, [415]),
    _deduced(own.NOT_RELAYED, [320, 321, 325, 330, 331, 332, 335]),
    _deduced(own.NO_OFD_READ, [321], presumed=True),
    _deduced(own.NO_OISM_READ, [331, 332], presumed=True),
    _deduced(own.NO_OFD_READ, [323], harmless=True),
    _deduced(own.NO_OISM_READ, [333], harmless=True),
    _deduced(own.OISM_READ_UNFINISHED, [330]),
    _deduced(own.NO_LOGO_LOAD, [307], when=_sent("mode.first", False)),
    _deduced(
        own.PRINTER_DOWN, _PRINTING, when=lambda fields, _: fields.exchange.failed_with(Category.PRINTER_NOT_READY)
    ),
]


_ANY_OPEN = [common.RECEIPT_OPEN, common.NON_FISCAL_OPEN, own.IS_A_RECEIPT, own.IS_NON_FISCAL]
_MARKING_ORDER = [own.NO_CHECK, own.CHECK_UNFINISHED, own.NO_OISM_REQUEST, own.ITEM_UNFINISHED, own.ITEM_NOT_BEGUN]

BEHAVIOUR = Behaviour(
    readings=READINGS,
    moves=_MOVES,
    bans=_BANS,
    errors_show={
        0x13: common.SHIFT_EXPIRED,
        0x1E: own.NOT_REGISTERED,
        0x1F: own.NO_SERIAL,
        0x22: common.NO_RECEIPT,
        0x23: common.SHIFT_CLOSED,
        0x25: own.NO_CLOCK,
        0x2B: own.HAS_SERIAL,
        0x2F: own.SHIFT_ALREADY_OPEN,
        0x80: own.STORAGE_ABSENT,
        0x96: common.SHIFT_EXPIRED,
    },
    errors_fit={
        0x08: [own.PRINTER_DOWN],
        0x1D: [
            *_ANY_OPEN,
            own.REPORT_OPEN,
            common.PAYMENT_BEGUN,
            own.TOTAL_ROUNDED,
            own.ITEM_UNFINISHED,
            own.ITEM_NOT_BEGUN,
        ],
        0x1E: [own.NEVER_REGISTERED, own.STORAGE_NEW, own.STORAGE_CLOSED],
        0x22: [own.NO_DOCUMENT, common.NO_NON_FISCAL, *_ANY_OPEN],
        0x2D: [own.STORAGE_BLOCKED, own.STORAGE_FOREIGN, own.STORAGE_ABSENT, own.STORAGE_CLOSED],
        0x2E: _ANY_OPEN,
        0x2F: [common.SHIFT_OPEN],
        0x85: (),
        0x87: (),
        0x8A: (),
        0x97: (),
        0xB2: (),
        0xB3: _MARKING_ORDER,
        0xB4: [own.MARKING_BLOCKED],
        0xB5: (),
        0xBE: [own.CHECK_UNFINISHED],
    },
)
