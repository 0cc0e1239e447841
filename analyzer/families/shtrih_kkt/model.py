"""How a Shtrih register behaves.

Document 1.16 lists the modes and the submodes, but not the commands that each allows. So most bans here only explain a
refusal, and only those that the document or an error's text states are held against a command that went through.
"""

from decimal import Decimal
from functools import partial

from analyzer.families.shtrih_kkt import situations
from analyzer.families.shtrih_kkt.readings import (
    BEGUN,
    DATE_TO_CONFIRM,
    ITEM_CODE,
    MARKING_CHECK,
    MODE,
    OPENED_BY,
    READINGS,
    RUNNING_NUMBER,
    STORAGE_PHASE,
    SUBMODE,
    TOTALS,
    WORKING,
)
from analyzer.model.aspects import CASH, CLOCK, DOCUMENT, FISCAL_DOCUMENT, SHIFT
from analyzer.model.behaviour import FORGET, AllBut, Ban, Behaviour, Commands, Move, Situation
from analyzer.model.registers import (
    BEGINS_RECEIPT,
    CASH_OPERATION,
    CHANGES_SUMS,
    ENDS_DOCUMENT,
    NO_ITEMS,
    NO_RECEIPT,
    NON_FISCAL_OPEN,
    OTHER_DOCUMENT,
    RECEIPT_OPEN,
    SHIFT_CLOSED,
    SHIFT_EXPIRED,
    SHIFT_OPEN,
)
from analyzer.receipts.money import ZERO, cost, number
from analyzer.receipts.reader import ExchangeFields
from analyzer.state import DeviceState
from dissectors.declaration import Role
from dissectors.language import Phrase

_REPORTS: list[int | Role] = [0x2C, 0x40, 0x42, 0x43, 0x44, 0x45, 0x46, 0xC7]
_SETTINGS: list[int | Role] = [0x21, 0x22, 0x24, 0x27]
_REGISTRATION: list[int | Role] = [0xFF05, 0xFF06, 0xFF34, 0xFF3D, 0xFF3E]
_SALES = BEGINS_RECEIPT | Role.ADDS_ITEM
_FISCAL_WORK = _SALES | Role.OPENS_SHIFT | Role.CLOSES_SHIFT
_MARKING_CHECK, _MARKING_DECISION, _BIND_CODE = 0xFF61, 0xFF69, 0xFF67
_CLEAR_CHECKED_CODES = 2
_NO_CASH = (0x2E, 0x46)
_SHORTFALL = Phrase("It pays out {asked}, which is {gap} more.", "Выдать нужно {asked}: не хватает {gap}.")

# What each command begins in the storage, and the commands that issue it.
_BEGUN_BY = {
    0xFF05: ((0x01, 0x12, 0x13), [0xFF06, 0xFF34]),
    0xFF41: ((0x02,), [0xFF0B, 0xE0]),
    0xFF42: ((0x08,), [0xFF43, 0x41]),
    0xFF3D: ((0x10,), [0xFF3E]),
    0xFF35: ((0x14,), [0xFF36, 0xFF4A, 0xFF77, 0xFF7C]),
    0xFF37: ((0x17,), [0xFF38]),
}
# These begin it by themselves.
_SELF_CONTAINED = (0xE0, 0x41)
_REPORT_TYPES = {0: 0x01, 1: 0x12, 2: 0x13}


def _report_bans() -> list[Ban]:
    bans = []
    for begin, (documents, issuers) in _BEGUN_BY.items():
        begun = Situation(BEGUN, documents, ("the storage has begun a {value}", "в ФН начат документ «{value}»"))
        others = BEGINS_RECEIPT | Role.ADDS_ITEM | OTHER_DOCUMENT
        bans.append(
            Ban(
                begun._replace(missing=[issuers[0], 0xFF08]),
                others,
                documented=False,
                when=partial(_is_none_of, issuers),
            )
        )
        not_begun = Situation(BEGUN, [0], ("that document has not been begun", "этот документ не начат"), [begin])
        needing = [code for code in issuers if code not in _SELF_CONTAINED]
        bans.append(Ban(not_begun, needing, documented=False, presumed=True))
    return bans


def _is_none_of(codes: list[int], fields: ExchangeFields, _: DeviceState) -> bool:
    return fields.exchange.code not in codes


def _cash_asked(fields: ExchangeFields) -> Decimal:
    """Some firmware checks the drawer at each item of a refund, and not at its close."""
    sent = fields.request
    stated = number(sent.get("amount") or (sent.get("payments") or {}).get("cash"))
    return stated or cost(number(sent.get("quantity")), number(sent.get("price"))) or ZERO


def _exceeds_cash(fields: ExchangeFields, state: DeviceState) -> bool:
    return any(_is_refused_with(error, fields) for error in _NO_CASH) and bool(_cash_asked(fields) > state.value(CASH))


def _shortfall(fields: ExchangeFields, state: DeviceState) -> Phrase:
    asked = _cash_asked(fields)
    return _SHORTFALL.fill(asked=asked, gap=asked - state.value(CASH))


def _is_refused_with(error: int, fields: ExchangeFields) -> bool:
    return fields.exchange.error is not None and fields.exchange.error.code == error


def _is_not_correction(fields: ExchangeFields, state: DeviceState) -> bool:
    """FF35h opens the correction that the next command issues."""
    return not (Role.WHOLE_RECEIPT in fields.exchange.role and state.value(BEGUN) == 0x14)


def _opens_receipt(_: ExchangeFields, state: DeviceState) -> bool:
    return bool(state.value(DOCUMENT) != "receipt")


def _is_cashcore(_: ExchangeFields, state: DeviceState) -> bool:
    model = state.reported("model_parameters")
    return model is not None and model.value["features"].get("cashcore") is True


def _decides(fields: ExchangeFields, _: DeviceState) -> bool:
    return bool(fields.request.get("decision") != _CLEAR_CHECKED_CODES)


def _explains(situation: Situation, commands: Commands) -> Ban:
    return Ban(situation, commands, documented=False)


_MOVES = [
    # Whatever it does may set the printer going.
    Move([*_REPORTS, CHANGES_SUMS, ENDS_DOCUMENT, OTHER_DOCUMENT, Role.CONTINUES_PRINTING], {SUBMODE: FORGET}),
    Move([0x01], {MODE: 1}),
    Move([0x19], {MODE: 10}),
    Move([0x02, 0x16, 0x20], {MODE: FORGET}),
    Move([0x03, 0x2B, 0x68, 0xA7], {MODE: WORKING}),
    Move([0x21], {CLOCK: lambda _, state: (state.value(CLOCK) or "")[:10] or FORGET}),
    Move([0x22], {MODE: 6, DATE_TO_CONFIRM: lambda fields, _: fields.request.get("date") or FORGET}),
    Move(
        [0x23], {MODE: WORKING, DATE_TO_CONFIRM: FORGET, CLOCK: lambda fields, _: fields.request.get("date") or FORGET}
    ),
    Move([0x16, 0x27, 0xFF62], dict.fromkeys(TOTALS, FORGET)),
    Move([*_REPORTS, 0x18, 0x8C, Role.CANCELS_DOCUMENT, Role.CLOSES_NON_FISCAL], {RUNNING_NUMBER: FORGET}),
    Move([0xFEF3], dict.fromkeys((MODE, SUBMODE, DOCUMENT, BEGUN, MARKING_CHECK, ITEM_CODE), FORGET)),
    Move([0xFF07], dict.fromkeys((STORAGE_PHASE, BEGUN, SHIFT, FISCAL_DOCUMENT), FORGET)),
    *(Move([begin], {BEGUN: documents[0]}) for begin, (documents, _) in _BEGUN_BY.items()),
    Move([0xFF05], {BEGUN: lambda fields, _: _REPORT_TYPES.get(fields.request.get("report_type"), FORGET)}),
    Move(ENDS_DOCUMENT | Role.ISSUES_REPORT | Role.OPENS_SHIFT | Role.CLOSES_SHIFT, {BEGUN: 0}),
    Move([0xFF06, 0xFF34], {STORAGE_PHASE: "fiscal"}),
    Move([0xFF3E], {STORAGE_PHASE: "closed"}),
    Move([_MARKING_CHECK], {MARKING_CHECK: "undecided"}),
    Move([_MARKING_DECISION], {MARKING_CHECK: "none"}),
    Move([_BIND_CODE], {ITEM_CODE: "bound"}),
    Move(Role.ADDS_ITEM, {ITEM_CODE: FORGET}),
    Move(ENDS_DOCUMENT, dict.fromkeys((ITEM_CODE, MARKING_CHECK, OPENED_BY), FORGET)),
]

_BANS = [
    _explains(situations.DUMPING, AllBut(0x03)),
    _explains(situations.LOCKED, AllBut(0x13, 0x65, Role.LONG_REPORT)),
    _explains(situations.DATE_UNCONFIRMED, AllBut(0x13, 0x22, 0x23)),
    _explains(situations.POINT_MOVABLE, _FISCAL_WORK | CASH_OPERATION),
    _explains(situations.MEMORY_LOST, AllBut(0x16)),
    _explains(situations.TEST_RUN, AllBut(0x2B)),
    _explains(situations.FISCAL_REPORT, AllBut(0x68)),
    _explains(situations.EKLZ_REPORT, AllBut(0xA7)),
    _explains(situations.SLIP, [*_REPORTS, _FISCAL_WORK, CASH_OPERATION]),
    Ban(
        situations.OTHER_DATE,
        [0x23],
        when=lambda fields, state: fields.request.get("date") != state.value(DATE_TO_CONFIRM),
    ),
    Ban(situations.NO_DATE_SET, [0x23], documented=False, presumed=True),
    _explains(situations.NO_DUMP, [0x02]),
    Ban(situations.NO_DUMP, [0x03], documented=False, harmless=True),
    Ban(situations.NO_TEST_RUN, [0x2B], documented=False, harmless=True),
    Ban(situations.NO_TAGS_ASKED, [0xFF3B], documented=False, presumed=True),
    Ban(situations.NO_WRITE_BEGUN, [0xFF33], documented=False, presumed=True),
    *(
        _explains(each, AllBut(Role.CONTINUES_PRINTING))
        for each in (situations.NO_PAPER, situations.AWAITS_CONTINUE, situations.PRINTING)
    ),
    _explains(situations.NO_PAPER, Role.CONTINUES_PRINTING),
    Ban(situations.NOTHING_TO_CONTINUE, Role.CONTINUES_PRINTING, documented=False, harmless=True),
    _explains(situations.STORAGE_CLOSED, [*_REGISTRATION, _FISCAL_WORK]),
    _explains(situations.UNREGISTERED, [0xFF37, 0xFF38, 0xFF3D, 0xFF3E, _FISCAL_WORK]),
    Ban(
        situations.REGISTERED,
        [0xFF05, 0xFF06],
        documented=False,
        when=lambda fields, _: fields.request.get("report_type") != 2,
    ),
    Ban(RECEIPT_OPEN, BEGINS_RECEIPT | OTHER_DOCUMENT, when=_is_not_correction),
    Ban(RECEIPT_OPEN, [0x29], when=_is_cashcore),
    _explains(RECEIPT_OPEN, [*_REPORTS, *_SETTINGS, 0x18, 0x19, 0x1E, 0x25, 0x29, 0x52, 0x53, 0x8C, 0xFF0A, 0xFF3A]),
    _explains(NON_FISCAL_OPEN, [*_REPORTS, *_SETTINGS, 0x8C]),
    # The first item opens a receipt by itself.
    Ban(SHIFT_EXPIRED, Role.ADDS_ITEM, when=_opens_receipt),
    Ban(SHIFT_CLOSED, Role.ADDS_ITEM, documented=False, when=_opens_receipt),
    _explains(SHIFT_EXPIRED, CASH_OPERATION),
    _explains(SHIFT_CLOSED, [0xFF42]),
    _explains(SHIFT_OPEN, [*_SETTINGS, *_REGISTRATION, 0x1E, 0xFF37, 0xFF38, 0xFF41]),
    *_report_bans(),
    Ban(NO_RECEIPT, Role.VOIDS_ITEM | Role.ADJUSTS_TOTAL | Role.CLOSES_RECEIPT),
    _explains(NO_RECEIPT, [0xFF46, _BIND_CODE, Role.TELLS_TOTAL, Role.SENDS_ITEM_TAGS]),
    Ban(NO_RECEIPT, Role.SENDS_TAGS, documented=False, when=lambda _, state: not state.value(BEGUN)),
    Ban(NO_RECEIPT, Role.CANCELS_DOCUMENT, documented=False, harmless=True),
    Ban(situations.UNDECIDED, [_MARKING_CHECK, Role.CLOSES_RECEIPT]),
    _explains(situations.UNDECIDED, [_BIND_CODE, Role.ADDS_ITEM]),
    Ban(situations.NOTHING_CHECKED, [_MARKING_DECISION], documented=False, presumed=True, when=_decides),
    Ban(situations.CODE_BOUND, [_BIND_CODE, Role.SENDS_ITEM_TAGS]),
    _explains(NO_ITEMS, [_BIND_CODE, Role.SENDS_ITEM_TAGS]),
    Ban(
        situations.TOO_LITTLE_CASH,
        Role.CASH_OUT | Role.CLOSES_RECEIPT | Role.ADDS_ITEM,
        documented=False,
        if_refused=True,
        when=_exceeds_cash,
        figures=_shortfall,
    ),
    Ban(situations.OTHER_OPERATOR, AllBut(), documented=False, when=lambda fields, _: _is_refused_with(0x59, fields)),
]

BEHAVIOUR = Behaviour(
    readings=READINGS,
    moves=_MOVES,
    bans=_BANS,
    errors_show={
        0x16: SHIFT_EXPIRED,
        0x3C: SHIFT_OPEN,
        0x3D: SHIFT_CLOSED,
        0x4A: RECEIPT_OPEN,
        0x4E: SHIFT_EXPIRED,
        0x55: NO_RECEIPT,
    },
    errors_fit={
        **{error: [situations.TOO_LITTLE_CASH] for error in _NO_CASH},
        0x49: [NON_FISCAL_OPEN],
        0x59: [situations.OTHER_OPERATOR],
        0x72: situations.PRINTER_SITUATIONS,
        0x7C: [situations.OTHER_DATE],
        0x8E: [NO_ITEMS],
        0xA1: [situations.UNDECIDED, situations.NOTHING_CHECKED, situations.CODE_BOUND, NO_ITEMS, NO_RECEIPT],
        0xA5: [situations.UNDECIDED],
        0xAC: [situations.UNDECIDED],
        0xC0: [situations.DATE_UNCONFIRMED],
    },
    replaces=[NO_RECEIPT, RECEIPT_OPEN],
)
