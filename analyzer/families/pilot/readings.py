"""What a Pilot register's replies show of its state, its counters and its totals."""

from collections.abc import Callable
from decimal import Decimal

from analyzer.families.pilot import situations as own
from analyzer.model.aspects import CASH, CLOCK, DOCUMENT, FISCAL_DOCUMENT, SHIFT, SHIFT_NUMBER, Booking, Tally
from analyzer.model.behaviour import FORGET, Changes, Reading
from analyzer.receipts.model import OPERATIONS
from analyzer.receipts.money import number
from analyzer.receipts.reader import ExchangeFields
from analyzer.state import DeviceState
from dissectors.declaration import Role
from dissectors.fiscal.tag_versions import FFD_VERSION
from dissectors.pilot.registers import COUNTER_NAMES, TOTALIZER_NAMES

SIGNED = Role.CLOSES_RECEIPT | Role.WHOLE_RECEIPT | Role.OPENS_SHIFT | Role.CLOSES_SHIFT | Role.ISSUES_REPORT
NEGATIVE_CASH_PARAMETER = 47

_OFD_ROUTE_PARAMETER, _FFD_PARAMETER = 4, 115
_KEPT_PARAMETERS = (NEGATIVE_CASH_PARAMETER, 24, 25)
_PHASES = {0: "new", 1: "new", 3: "fiscal", 7: "closed", 15: "closed"}
_CHECK_STATES = dict(enumerate(("blocked", "idle", "begun", "asked", "answered")))
_STORAGE_FAULTS = {"no_storage": "absent", "storage_blocked": "blocked", "storage_mismatch": "foreign"}
_PRINTER_FAULTS = ("no_printer", "printer_silent", "paper_out", "cover_open")
_CASH_IN, _CASH_OUT, _DRAWER_CASH, _GRAND_TOTALS = 9, 10, 111, 190

Rise = Callable[[Booking], Decimal | int | None]


def _rise(place: int, *, counts: bool) -> Rise:
    """Places 1 to 4 are the four types of receipt, 9 is cash in and 10 cash out."""

    def rise(booking: Booking) -> Decimal | int | None:
        if booking.kind != ("receipt" if place in OPERATIONS else "cash"):
            return 0
        if booking.kind == "receipt":
            fits = booking.operation and booking.operation == OPERATIONS[place]
        else:
            fits = (booking.cash > 0) == (place == _CASH_IN) if booking.cash else None
        return None if fits is None else 0 if not fits else 1 if counts else booking.total

    return rise


_PLACES = (1, 2, 3, 4, _CASH_IN, _CASH_OUT)
_COUNTERS = {
    place: Tally(f"counter_{place}", f"{en}, count", f"{ru}, количество", _rise(place, counts=True))
    for place, (en, ru) in COUNTER_NAMES.items()
    if place in _PLACES
}
_TOTALIZERS = {
    index: Tally(f"totalizer_{index}", *TOTALIZER_NAMES[index], _rise(index % _GRAND_TOTALS, counts=False))
    for index in (*_PLACES, 191, 192, 193, 194)
}
# The document says "documents in the shift", and takes the number from the storage, which counts receipts.
RECEIPT_COUNT = Tally(
    "receipt_count", "Receipts in the shift", "Чеков за смену", lambda each: int(each.kind == "receipt"), exact=False
)
# A new shift clears most of them, and a correction is booked apart.
SALES_TALLIES = (*_COUNTERS.values(), *_TOTALIZERS.values())


def _open_shift(state: DeviceState) -> str:
    """Only 101 tells an expired shift from one that is merely open."""
    return "expired" if state.value(SHIFT) == "expired" else "open"


def _not_closed(state: DeviceState) -> object:
    return FORGET if state.value(own.STORAGE_PHASE) == "closed" else None


def _check_by_status(is_running: bool) -> Callable[[DeviceState], object]:
    """The status bits are coarser than what the steps and 414 tell."""

    def check(state: DeviceState) -> str | None:
        known = state.value(own.CODE_CHECK)
        if is_running:
            return None if known in ("asked", "answered") else "begun"
        return None if known == "blocked" else "idle"

    return check


def _status(fields: ExchangeFields) -> Changes:
    status = fields.reply["status"]
    non_fiscal = "non_fiscal" if status["non_fiscal_document_open"] else "none"
    document = "receipt" if status["fiscal_document_open"] else non_fiscal
    return {
        SHIFT: "closed" if not status["shift_open"] else "expired" if status["shift_overdue"] else "open",
        DOCUMENT: document,
        own.SERIAL_SET: status["serial_set"],
        own.CLOCK_SET: status["clock_set"],
        own.REGISTERED: status["registered"],
        own.STORAGE: next((fault for bit, fault in _STORAGE_FAULTS.items() if status[bit]), "sound"),
        own.STORAGE_PHASE: "closed" if status["storage_closed"] else _not_closed,
        own.PRINTER: next((bit for bit in _PRINTER_FAULTS if status[bit]), "ready"),
        own.CODE_CHECK: _check_by_status(status["marking_check_begun"] or status["oism_query_begun"]),
        own.MARKED_ITEM: status["marked_item_begun"],
        own.NON_FISCAL_TYPE: None if document == "non_fiscal" else FORGET,
        **dict.fromkeys((own.DUE, own.ROUNDED), None if document == "receipt" else FORGET),
    }


def _shift(fields: ExchangeFields) -> Changes:
    return {SHIFT: _open_shift if fields.reply["shift_open"] else "closed"}


def _storage_status(fields: ExchangeFields) -> Changes:
    reply = fields.reply
    if "phase" not in reply:
        return {}
    return {**_shift(fields), own.STORAGE_PHASE: _PHASES.get(reply["phase"]), FISCAL_DOCUMENT: reply["document_number"]}


def _due(fields: ExchangeFields) -> Changes:
    """In a cash document the same field is the total."""
    documents = ("receipt", None) if Role.TELLS_TOTAL in fields.exchange.role else ("receipt",)
    return {own.DUE: lambda state: number(fields.reply["due"]) if state.value(DOCUMENT) in documents else None}


def _totalizer(fields: ExchangeFields) -> Changes:
    index = fields.request.get("totalizer", 0)
    tally = CASH if index == _DRAWER_CASH else _TOTALIZERS.get(index)
    return {tally: number(fields.reply["value"])} if tally else {}


def _counter(fields: ExchangeFields) -> Changes:
    tally = _COUNTERS.get(fields.request.get("counter", 0))
    return {tally: fields.reply["value"]} if tally else {}


def _parameter(fields: ExchangeFields) -> Changes:
    index, value = fields.request.get("parameter"), fields.reply.get("value", fields.request.get("value"))
    if index == _OFD_ROUTE_PARAMETER:
        return {own.OFD_RELAYED: value == "2"}
    if index == _FFD_PARAMETER:
        return {FFD_VERSION.key(): int(value) if value in ("1", "2", "3", "4") else None}
    return {("parameter", index): value} if index in _KEPT_PARAMETERS else {}


READINGS = [
    Reading([101], _status),
    Reading([111, 200], _storage_status),
    Reading([117, 118], {own.UNSENT: "unsent_count"}),
    Reading([117], lambda fields: {own.OFD_READ: bool(fields.reply["reading_message"])}),
    Reading([123], {CLOCK: "datetime"}),
    Reading([125], _shift),
    Reading([125], {RECEIPT_COUNT: "receipt_count"}),
    Reading([125, SIGNED], {FISCAL_DOCUMENT: "document_number"}),
    Reading([125, Role.OPENS_SHIFT], {SHIFT_NUMBER: "shift_number"}),
    Reading([126, 409, 410], _due),
    Reading([128], _totalizer),
    Reading([129], _counter),
    Reading([130, 310], _parameter),
    Reading([200, 414], lambda fields: {own.CODE_CHECK: _CHECK_STATES.get(fields.reply.get("check_state", -1))}),
]
