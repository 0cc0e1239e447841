"""What a PRIM register's replies show: the status that heads each one, its counters and its settings."""

from decimal import Decimal
from typing import Any

from analyzer.model.aspects import CASH, CLOCK, DOCUMENT, FISCAL_DOCUMENT, SHIFT, Tally
from analyzer.model.behaviour import AllBut, Changes, Reading
from analyzer.model.registers import BEGINS_RECEIPT
from analyzer.receipts.reader import ExchangeFields
from analyzer.state import Aspect, DeviceState
from dissectors.declaration import WRITE
from dissectors.fiscal.tag_versions import FFD_1_2, FFD_VERSION, VERSION_TAG
from dissectors.fiscal.vocabulary import FFD_VERSIONS
from dissectors.prim.commands import COMMANDS
from dissectors.prim.memory import has_storage
from dissectors.prim.status import DOCUMENT_STATES

CLOSED, HEADER, ITEM, TOTALLED, PAYING, PAID_UP, ADJUSTED, FREE_FORM = DOCUMENT_STATES

_YES_NO = {False: ("no", "нет"), True: ("yes", "да")}
STAGE = Aspect("document_state", "State of the document", "Состояние документа", DOCUMENT_STATES)
SESSION = Aspect("session", "Session started", "Сеанс начат", _YES_NO)
FISCAL = Aspect("fiscal_mode", "Fiscal mode", "Фискальный режим", _YES_NO)
SENDS_DATE = Aspect("date_in_commands", "Commands carry the date and time", "Дата и время в командах", _YES_NO)
STORAGE_CLOSED = Aspect("storage_closed", "Storage's archive closed", "Архив ФН закрыт", _YES_NO, lasting=True)
# Whether other documents take a number is not known.
RECEIPT_NUMBER = Tally(
    "receipt_number", "Last receipt number", "Номер последнего чека", lambda done: 1 if done.kind == "receipt" else None
)

# The names of what is reported, for `DeviceState.reported`.
HAS_STORAGE, TAX_SYSTEMS, PAYMENT_OPERATIONS = "has_storage", "registered_tax_systems", "payment_operations"
_CASH_COUNTER = "cash_counter"

# Some drivers put a date into queries whatever the setting, and 42h and 94h have one for their own ends.
DATED_COMMANDS = frozenset(
    code
    for code, command in COMMANDS.items()
    if command.effect is WRITE and command.request.field("time") and code not in (0x42, 0x94)
)

_DOCUMENTS = {CLOSED: "none", FREE_FORM: "non_fiscal"}
_SHIFT_OVERDUE = (0x15, 0x86)
_CLOSED_PHASES = (0x07, 0x0F)
# Its place in the reply to 34h, before FFD 1.05 and since. Builds from 100 on have that version.
_OLD_CASH_COUNTER, _NEW_CASH_COUNTER, _FIRST_NEW_BUILD = 19, 27, 100
_FFD_1_0 = 1


def decimal_in(value: object) -> Decimal | None:
    """A field that is no number reads as its bytes in hex, which may be all digits but never has a point."""
    return Decimal(value) if isinstance(value, str) and "." in value else None


def moment_in(values: Changes) -> str | None:
    date, time = values.get("date"), values.get("time")
    return f"{date} {time}" if date and time and "-" in date and ":" in time else None


def _status(fields: ExchangeFields) -> Changes:
    status, permanent = fields.reply.get("current_status"), fields.reply.get("permanent_status")
    if not isinstance(status, dict) or not isinstance(permanent, dict):
        return {}
    error = fields.exchange.error
    is_overdue = error is not None and error.code in _SHIFT_OVERDUE and fields.exchange.role & BEGINS_RECEIPT
    return {
        SHIFT: "expired" if status["shift_must_close"] or is_overdue else "open" if status["shift_open"] else "closed",
        DOCUMENT: _DOCUMENTS.get(status["document_state"], "receipt"),
        STAGE: status["document_state"],
        SESSION: status["session_open"],
        FISCAL: permanent["fiscal_mode"],
    }


def _accepted_date(fields: ExchangeFields) -> Changes:
    return {SENDS_DATE: "time" in fields.request, CLOCK: moment_in(fields.request)} if fields.request else {}


def _link_settings(fields: ExchangeFields) -> Changes:
    setting = {**fields.request, **fields.reply}.get("date_in_commands")
    return {SENDS_DATE: bool(setting)} if isinstance(setting, int) else {}


def _whole(value: object) -> int | None:
    return value if isinstance(value, int) else None


def _storage_status(fields: ExchangeFields) -> Changes:
    reply = fields.reply
    return {FISCAL_DOCUMENT: _whole(reply.get("document_number")), STORAGE_CLOSED: reply.get("phase") in _CLOSED_PHASES}


def _device_info(fields: ExchangeFields) -> Changes:
    generation, build = has_storage(fields.reply.get("model") or ""), (fields.reply.get("build") or "")[-3:]
    counter = _OLD_CASH_COUNTER if generation is False else None
    if generation and build.isdecimal():
        counter = _NEW_CASH_COUNTER if int(build) >= _FIRST_NEW_BUILD else _OLD_CASH_COUNTER
    # A later build may work in any later version.
    is_first_version = generation and counter == _OLD_CASH_COUNTER
    changes: dict[Any, object] = {(HAS_STORAGE,): generation, (_CASH_COUNTER,): counter}
    return changes | {FFD_VERSION.key(): _FFD_1_0} if is_first_version else changes


def _version_in_document(fields: ExchangeFields) -> Changes:
    """An old document may be of an earlier version, but no register goes back from the latest."""
    tags = fields.reply.get("tags") or ()
    versions = [tag["value"] for tag in tags if isinstance(tag, dict) and tag["tag"] == VERSION_TAG]
    last = fields.exchange.state_before.value(FISCAL_DOCUMENT)
    is_current = last is not None and fields.request.get("document_number") == last
    return {FFD_VERSION.key(): each for each in versions if each in FFD_VERSIONS and (is_current or each == FFD_1_2)}


def _electronic_report(fields: ExchangeFields) -> Changes:
    counters = fields.reply.get("counters") or []

    def cash(state: DeviceState) -> Decimal | None:
        told = state.reported(_CASH_COUNTER)
        place = told.value if told else _OLD_CASH_COUNTER if len(counters) < _NEW_CASH_COUNTER else None
        return decimal_in(counters[place - 1]) if place and place <= len(counters) else None

    return {CASH: cash}


def _payment_type(fields: ExchangeFields) -> Changes:
    both = {**fields.request, **fields.reply}
    return {(PAYMENT_OPERATIONS, both.get("payment_type")): both.get("allowed_operations")}


READINGS = [
    Reading(AllBut(reads=True), _status, in_refusals=True),
    Reading(DATED_COMMANDS, _accepted_date),
    Reading([0x42, 0x43], lambda fields: {CLOCK: moment_in({**fields.request, **fields.reply})}),
    Reading([0x94, 0x95], _link_settings),
    Reading([0x29], _storage_status),
    Reading([0x3F], lambda fields: {FISCAL_DOCUMENT: _whole(fields.reply.get("document_number"))}),
    Reading([0x35], lambda fields: {RECEIPT_NUMBER: _whole(fields.reply.get("receipt_number"))}),
    Reading([0x37], lambda fields: {CASH: decimal_in(fields.reply.get("cash"))}),
    Reading([0x34], _electronic_report),
    Reading([0x97], _device_info),
    Reading([0x8B], _version_in_document),
    Reading([0x4A, 0x4B], _payment_type),
    # An earlier registration may have had other systems.
    Reading(
        [0x8F],
        lambda fields: {} if fields.request.get("registration") else {(TAX_SYSTEMS,): fields.reply.get("tax_systems")},
    ),
]
