"""What a PRIM register's states forbid.

Every reply, a refusal too, carries the state of the document, so the state is seldom deduced. A receipt goes

    10h header ─ 11h item ─ 12h total ─ 13h payment ─ 13h, paid in full: completion ─ 14h closed

The order is the OPOS manual's and the drivers'. No source says what the register itself enforces, so a ban that rests
on the drivers alone, or on a rule of the OPOS driver's own, only explains a refusal.
"""

from analyzer.families.prim.readings import (
    ADJUSTED,
    CLOSED,
    FISCAL,
    HEADER,
    ITEM,
    PAID_UP,
    PAYING,
    READINGS,
    RECEIPT_NUMBER,
    SENDS_DATE,
    SESSION,
    STAGE,
    STORAGE_CLOSED,
    TOTALLED,
)
from analyzer.model import registers
from analyzer.model.aspects import CLOCK, PAID, TOTAL
from analyzer.model.behaviour import FORGET, AllBut, Ban, Behaviour, Move, Situation
from analyzer.model.registers import (
    BEGINS_RECEIPT,
    CASH_OPERATION,
    NO_NON_FISCAL,
    NO_RECEIPT,
    NON_FISCAL_OPEN,
    RECEIPT_OPEN,
    SHIFT_CLOSED,
    SHIFT_EXPIRED,
    SHIFT_OPEN,
)
from analyzer.receipts.reader import ExchangeFields
from analyzer.state import DeviceState
from dissectors.declaration import Role

_START_SESSION, _FISCALISE, _X_REPORT, _PRINTER_MODE, _SET_CLOCK, _SET_LINK = 0x01, 0x04, 0x30, 0x70, 0x42, 0x94
_OPEN, _ITEM, _TOTAL, _PAY, _CLOSE = range(0x10, 0x15)
_RECEIPT_LINES = (0x1A, 0x1C)
_NON_FISCAL_LINES = (0x51, 0x56)
_PROGRAMMING = (_SET_CLOCK, 0x46, 0x47, 0x4A, 0x4C, 0x4E, 0x4F, 0x58)
_BETWEEN_DOCUMENTS = (*_PROGRAMMING, _FISCALISE, _X_REPORT, _PRINTER_MODE, Role.LONG_REPORT, 0x7C, 0x8C)
_FISCAL_WORK = BEGINS_RECEIPT | Role.OPENS_SHIFT | Role.CLOSES_SHIFT

NO_SESSION = Situation(SESSION, [False], ("no session has been started", "сеанс не начат"), [_START_SESSION])
NOT_FISCAL = Situation(FISCAL, [False], ("the register is not in fiscal mode", "касса не в фискальном режиме"))
ARCHIVE_CLOSED = Situation(STORAGE_CLOSED, [True], ("the storage's archive is closed", "архив ФН закрыт"))
NO_ITEMS = Situation(STAGE, [HEADER], ("the receipt has no items", "в чеке нет позиций"), [_ITEM])
NOT_TOTALLED = Situation(STAGE, [ITEM], ("the receipt has not been totalled", "итог чека не подведён"), [_TOTAL])
NOT_PAID = Situation(STAGE, [TOTALLED, ADJUSTED], ("the receipt has not been paid", "чек не оплачен"), [_PAY])
PARTLY_PAID = Situation(STAGE, [PAYING], ("the receipt is paid only in part", "чек оплачен не полностью"), [_PAY])
ALREADY_TOTALLED = Situation(
    STAGE,
    [TOTALLED, ADJUSTED, PAYING, PAID_UP],
    ("the receipt has already been totalled", "итог чека уже подведён"),
    advice=(
        "Send every item first, then 12h once, then the payments.",
        "Передавайте сначала все позиции, затем один раз 12h, затем оплаты.",
    ),
)
ALREADY_PAID = Situation(
    STAGE,
    [PAID_UP],
    ("the receipt is already paid in full", "чек уже оплачен полностью"),
    advice=(
        "Close the receipt (14h). In a mixed payment, send the cash last.",
        "Закройте чек (14h). При смешанной оплате передавайте наличные последними.",
    ),
)
NOTHING_TO_CLOSE = NO_RECEIPT._replace(
    missing=(),
    advice=(
        "If an earlier 14h went unanswered, it has closed the receipt. Check the last document's number (35h or 29h) "
        "before ringing the sale up again.",
        "Если прежняя команда 14h осталась без ответа, чек уже закрыт ею. Прежде чем пробивать его заново, проверьте "
        "номер последнего документа (35h или 29h).",
    ),
)

_OF_DOCUMENT = [
    *(RECEIPT_OPEN, NON_FISCAL_OPEN, NO_RECEIPT, NOTHING_TO_CLOSE, NO_NON_FISCAL),
    *(NO_ITEMS, NOT_TOTALLED, NOT_PAID, PARTLY_PAID, ALREADY_TOTALLED, ALREADY_PAID),
]
_OF_SHIFT = [SHIFT_OPEN, SHIFT_CLOSED, SHIFT_EXPIRED]


def _sums_do_not_tell(fields: ExchangeFields, state: DeviceState) -> bool:
    """Otherwise the shortfall is told, with its arithmetic."""
    total, paid = state.value(TOTAL), state.value(PAID)
    return total is None or paid is None or paid >= total


BEHAVIOUR = Behaviour(
    readings=READINGS,
    moves=[
        Move([_START_SESSION], {SESSION: True}),
        Move([_OPEN], {STAGE: HEADER}),
        Move([_ITEM], {STAGE: ITEM}),
        Move([_TOTAL], {STAGE: TOTALLED}),
        Move([_PAY, Role.OPENS_NON_FISCAL], {STAGE: FORGET}),
        Move(registers.ENDS_DOCUMENT, {STAGE: CLOSED}),
        Move(Role.CANCELS_DOCUMENT | Role.CLOSES_NON_FISCAL, {RECEIPT_NUMBER: FORGET}),
        Move([_SET_CLOCK], {CLOCK: FORGET}),
        Move([_SET_LINK], {SENDS_DATE: FORGET}),
    ],
    bans=[
        Ban(NO_ITEMS, [_TOTAL, _PAY, _CLOSE], documented=False),
        Ban(NOT_TOTALLED, [_PAY], documented=False),
        Ban(NOT_TOTALLED, [_CLOSE]),
        Ban(NOT_PAID, [_CLOSE]),
        Ban(PARTLY_PAID, [_CLOSE], documented=False, when=_sums_do_not_tell),
        Ban(ALREADY_PAID, [_PAY]),
        Ban(ALREADY_TOTALLED, [_ITEM]),
        Ban(ALREADY_TOTALLED, [_TOTAL], documented=False),
        Ban(NOTHING_TO_CLOSE, [_CLOSE]),
        Ban(NO_RECEIPT, [_TOTAL, *_RECEIPT_LINES], documented=False),
        # It is not known whether the status shows a document that 50h has opened.
        Ban(NO_NON_FISCAL, [*_NON_FISCAL_LINES, Role.CLOSES_NON_FISCAL], documented=False),
        Ban(RECEIPT_OPEN, [*_BETWEEN_DOCUMENTS, _START_SESSION], documented=False),
        Ban(NON_FISCAL_OPEN, [*_BETWEEN_DOCUMENTS, _TOTAL, _PAY], documented=False),
        Ban(SHIFT_OPEN, [*_PROGRAMMING, _FISCALISE, Role.LONG_REPORT], documented=False),
        Ban(SHIFT_EXPIRED, [CASH_OPERATION, _ITEM], documented=False),
        Ban(SHIFT_CLOSED, [_X_REPORT], documented=False),
        Ban(ARCHIVE_CLOSED, _FISCAL_WORK, documented=False),
        # A setting does away with sessions, and a register that is not fiscalised prints all the same.
        Ban(NO_SESSION, AllBut(_START_SESSION, reads=True), documented=False),
        Ban(NOT_FISCAL, [_FISCAL_WORK, Role.LONG_REPORT], documented=False),
    ],
    errors_show={0x07: NO_SESSION, 0x1A: NOT_FISCAL, 0x25: SHIFT_CLOSED, 0x29: SHIFT_OPEN},
    errors_fit={
        0x0B: _OF_DOCUMENT,
        0x0D: [*_OF_DOCUMENT, SHIFT_OPEN],
        0x15: [SHIFT_EXPIRED, SHIFT_OPEN],
        0x23: [*_OF_DOCUMENT, *_OF_SHIFT],
        0x72: [ARCHIVE_CLOSED, *_OF_SHIFT],
        0x86: [SHIFT_EXPIRED],
        # No state that is followed explains these. Drivers meet 08h, a jump of the clock, by sending the command again.
        **dict.fromkeys((0x08, 0x14, 0x1C, 0x26, 0x2E, 0x37, 0x50, 0x51, 0x75), ()),
    },
    replaces=[registers.NO_ITEMS, registers.PAYMENT_BEGUN, NO_NON_FISCAL],
)
