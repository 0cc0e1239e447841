"""What can be known of a Shtrih register, and which replies show it."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial

from analyzer.families.shtrih_kkt.receipts import RECEIPT_TYPES
from analyzer.families.shtrih_kkt.sums import TAX_MODE
from analyzer.model.aspects import (
    CASH,
    CLOCK,
    DOCUMENT,
    FISCAL_DOCUMENT,
    OPERATION,
    SHIFT,
    SHIFT_NUMBER,
    Booking,
    Tally,
)
from analyzer.model.behaviour import FORGET, Changes, Reading
from analyzer.receipts.money import ZERO, number, paid, sum_of
from analyzer.receipts.reader import ExchangeFields
from analyzer.state import Aspect, DeviceState
from dissectors.declaration import Role
from dissectors.fiscal.storage import DOCUMENT_TYPES
from dissectors.fiscal.tag_versions import FFD_VERSION, VERSION_TAG
from dissectors.shtrih_kkt.modes import MODES, SUBMODES
from dissectors.shtrih_kkt.registers import MONEY_REGISTERS, OPERATION_REGISTERS

# Modes 2, 3, 4 and 8 only say what SHIFT and DOCUMENT do, so here they are all the working mode.
WORKING = 0
MODE = Aspect("mode", "Mode", "Режим", MODES)
SUBMODE = Aspect("submode", "Submode", "Подрежим", SUBMODES)
# Numbered as FF01h does. A receipt is left to DOCUMENT.
BEGUN = Aspect(
    "begun_report",
    "Begun in the storage",
    "Начат в ФН",
    {
        0x00: ("nothing", "ничего"),
        **{code: DOCUMENT_TYPES[kind] for code, kind in {1: 1, 2: 2, 8: 5, 0x10: 6, 0x12: 11, 0x13: 11}.items()},
        **{code: DOCUMENT_TYPES[kind] for code, kind in {0x14: 31, 0x17: 21}.items()},
    },
)
STORAGE_PHASE = Aspect(
    "storage_phase",
    "Fiscal storage",
    "ФН",
    {
        "new": ("not registered", "не фискализирован"),
        "fiscal": ("in the fiscal mode", "в фискальном режиме"),
        "closed": ("closed", "закрыт"),
    },
)
DATE_TO_CONFIRM = Aspect("date_to_confirm", "Date to confirm", "Дата для подтверждения")
# Later documents do not move it: their replies carry no time. It stays a bound that the clock may not go below.
LAST_DOCUMENT_TIME = Aspect("last_document_time", "Last document, not before", "Последний документ — не раньше")
TRANSFER = Aspect(
    "transfer",
    "Begun transfer",
    "Начатая передача",
    {"tags": ("a document's tags", "чтение тегов документа"), "buffer": ("into the buffer", "запись в буфер")},
)
OPENED_BY = Aspect("opened_by", "Opened by operator", "Открыл оператор")
MARKING_CHECK = Aspect(
    "marking_check",
    "Marking code check",
    "Проверка кода маркировки",
    {"none": ("none is pending", "нет"), "undecided": ("awaits a decision", "ждёт решения")},
)
ITEM_CODE = Aspect("item_code", "Code of the last item", "Код последней позиции", {"bound": ("bound", "привязан")})
RUNNING_NUMBER = Tally(
    "running_number", "Running document number", "Сквозной номер документа", lambda _: 1, exact=False
)

_SHIFTS = {2: "open", 3: "expired", 4: "closed"}
_DOCUMENT_OPEN, _NON_FISCAL = 8, 4
# A table's value is hex text where its type is not known.
_SMALL_NUMBERS: dict[object, int] = {spelled: code for code in range(8) for spelled in (code, f"{code:02x}")}
_VERSIONS = (2, 3, 4)
_NOT_PRINTING = (0, 1)
_STORAGE_PHASES = {0: "new", 1: "new", 3: "fiscal", 7: "closed", 15: "closed"}


def _department_sum(department: int, receipt_type: int, booking: Booking) -> Decimal | None:
    if booking.kind != "receipt":
        return ZERO if booking.kind == "cash" else None
    if booking.operation is None or booking.total != sum_of(booking.items):
        return None
    is_of_type = booking.operation == RECEIPT_TYPES[receipt_type]
    # Department 0 is counted with the first.
    return sum_of(item for item in booking.items if is_of_type and (item.department or 1) == department)


def _cash_payments(receipt_type: int, booking: Booking) -> Decimal | None:
    if booking.kind != "receipt":
        return ZERO if booking.kind == "cash" else None
    if booking.cash is None:
        return None
    return abs(booking.cash) if booking.operation == RECEIPT_TYPES[receipt_type] else ZERO


def _other_payments(key: str, receipt_type: int, booking: Booking) -> Decimal | None:
    if booking.kind != "receipt":
        return ZERO if booking.kind == "cash" else None
    if booking.operation is None or not booking.payments:
        return None
    is_of_type = booking.operation == RECEIPT_TYPES[receipt_type]
    return paid(payment for payment in booking.payments if is_of_type and payment.key == key)


def _cash_moved(sign: int, booking: Booking) -> Decimal | None:
    if booking.kind != "cash":
        return ZERO if booking.kind == "receipt" else None
    return None if booking.cash is None else max(sign * booking.cash, ZERO)


def _receipts(receipt_type: int, booking: Booking) -> int | None:
    if booking.kind != "receipt":
        return 0 if booking.kind == "cash" else None
    return None if booking.operation is None else int(booking.operation == RECEIPT_TYPES[receipt_type])


def _cash_operations(sign: int, booking: Booking) -> int | None:
    moved = _cash_moved(sign, booking)
    return None if moved is None else int(moved > 0)


Rises = dict[int, Callable[[Booking], Decimal | int | None]]
_TYPES = range(4)
_MONEY_RISES: Rises = {
    **{121 + 4 * row + kind: partial(_department_sum, row + 1, kind) for row in range(16) for kind in _TYPES},
    **{193 + kind: partial(_cash_payments, kind) for kind in _TYPES},
    **{189 + 4 * n + kind: partial(_other_payments, f"type_{n}", kind) for n in (2, 3, 4) for kind in _TYPES},
    242: partial(_cash_moved, 1),
    243: partial(_cash_moved, -1),
}
_COUNT_RISES: Rises = {
    **{first + kind: partial(_receipts, kind) for first in (144, 148) for kind in _TYPES},
    **dict.fromkeys((153, 155), partial(_cash_operations, 1)),
    **dict.fromkeys((154, 156), partial(_cash_operations, -1)),
}
_MONEY = {241: CASH} | {
    n: Tally(f"money_{n}", f"Money register {MONEY_REGISTERS[n][0]}", f"Денежный регистр {MONEY_REGISTERS[n][1]}", rise)
    for n, rise in _MONEY_RISES.items()
}
_COUNTS = {152: RUNNING_NUMBER} | {
    n: Tally(f"count_{n}", f"Counter {OPERATION_REGISTERS[n][0]}", f"Счётчик {OPERATION_REGISTERS[n][1]}", rise)
    for n, rise in _COUNT_RISES.items()
}
TOTALS = [*_MONEY.values(), *_COUNTS.values()]


def _status(fields: ExchangeFields) -> Changes:
    mode, submode = fields.reply["mode"], fields.reply["submode"]
    if not mode:
        return {SUBMODE: submode}
    code, status = mode["number"], mode["status"]
    if code in _SHIFTS:
        return {MODE: WORKING, SUBMODE: submode, SHIFT: _SHIFTS[code], DOCUMENT: "none"}
    if code != _DOCUMENT_OPEN:
        return {MODE: code, SUBMODE: submode}
    # A receipt that is closed but still printing is reported as open (seen on the wire).
    document = None if submode not in _NOT_PRINTING else "non_fiscal" if status == _NON_FISCAL else "receipt"
    return {MODE: WORKING, SUBMODE: submode, DOCUMENT: document, OPERATION: document and RECEIPT_TYPES.get(status)}


def _clock(fields: ExchangeFields) -> Changes:
    """To the minute, so that a poll seldom makes a new state."""
    date, time = fields.reply.get("date"), fields.reply.get("time")
    return {CLOCK: f"{date} {time[:5]}" if date and time else None}


def _storage_status(fields: ExchangeFields) -> Changes:
    reply = fields.reply
    return {
        STORAGE_PHASE: _STORAGE_PHASES.get(reply["phase"]) if isinstance(reply["phase"], int) else None,
        BEGUN: reply["current_document"] if reply["current_document"] in BEGUN.values else 0,
        FISCAL_DOCUMENT: reply["document_number"],
        LAST_DOCUMENT_TIME: reply["datetime"] if "-" in (reply["datetime"] or "") else None,
    }


def _shift(fields: ExchangeFields) -> Changes:
    """The storage does not say whether an open shift has expired."""
    if fields.reply["shift_open"] == 0:
        return {SHIFT: "closed"}
    return {SHIFT: lambda state: None if state.value(SHIFT) == "expired" else "open"}


def _money_register(fields: ExchangeFields) -> Changes:
    tally = _MONEY.get(fields.request.get("register", -1))
    return {tally: number(fields.reply["amount"])} if tally else {}


def _operation_register(fields: ExchangeFields) -> Changes:
    tally = _COUNTS.get(fields.request.get("register", -1))
    return {tally: fields.reply["count"]} if tally else {}


def _settings(fields: ExchangeFields) -> Changes:
    """F7h says which field holds each, and so may the field's name."""
    get = fields.request.get
    name, place = str(get("field_name")).upper(), (get("table"), get("field"))
    value = _SMALL_NUMBERS.get(fields.reply.get("value", get("value")))

    def model(state: DeviceState, key: str) -> object:
        known = state.reported("model_parameters")
        return known.value.get(key) if known else None

    def version(state: DeviceState) -> int | None:
        is_it = name == "ФОРМАТ ФД" or place == (model(state, "ffd_table"), model(state, "ffd_field"))
        # A version that is written holds only from the next registration on.
        return value if is_it and value in _VERSIONS and "value" in fields.reply else None

    def tax_mode(state: DeviceState) -> int | None:
        return value if name == "НАЧИСЛЕНИЕ НАЛОГОВ" or place == (1, model(state, "tax_mode_field")) else None

    return {FFD_VERSION.key(): version, (TAX_MODE,): tax_mode}


def _version_in_registration(fields: ExchangeFields) -> Changes:
    """Number 0 asks about the last one."""
    tags = fields.reply["tags"] if fields.request.get("registration") == 0 else ()
    return {FFD_VERSION.key(): tag["value"] for tag in tags if tag["tag"] == VERSION_TAG and tag["value"] in _VERSIONS}


_SIGNED = Role.CLOSES_RECEIPT | Role.WHOLE_RECEIPT | Role.OPENS_SHIFT | Role.CLOSES_SHIFT | Role.ISSUES_REPORT

READINGS = [
    Reading([0x10, 0x11], _status),
    Reading([0x11, 0xD0], _clock),
    Reading([0x11, 0x18, 0x50, 0x51], {RUNNING_NUMBER: "document_number"}),
    Reading([0xD0], lambda fields: {CASH: number(fields.reply["cash"])}),
    Reading([0x1A], _money_register),
    Reading([0x1B], _operation_register),
    Reading([0xFF01], _storage_status),
    Reading([0xFF01, 0xFF40], _shift),
    Reading([0xFF0B, 0xFF40], {SHIFT_NUMBER: "shift_number"}),
    Reading(_SIGNED, {FISCAL_DOCUMENT: "document_number"}),
    Reading([0x8D, 0x80, 0x81, 0x82, 0x83], {OPENED_BY: "operator"}),
    Reading([0x1E, 0x1F], _settings),
    Reading([0xFF06, 0xFF34], lambda _: {FFD_VERSION.key(): FORGET}),
    Reading([0x24], lambda _: {(TAX_MODE,): FORGET}),
    Reading([0xFF60], _version_in_registration),
    Reading([0xFF0E, 0xFF3A], lambda _: {TRANSFER: "tags"}),
    Reading([0xFF32], lambda _: {TRANSFER: "buffer"}),
    Reading([0xF7], lambda fields: {("model_parameters",): fields.reply if "features" in fields.reply else None}),
]
