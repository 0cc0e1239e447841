"""What a command does to a receipt, in terms that all registers share. A family's reader turns exchanges into these."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from analyzer.exchange import Exchange
from analyzer.receipts.model import Adjustment, Item, Operation, Payment, Tax
from analyzer.wording.terms import NOWHERE, Origin, origin_of
from dissectors.fiscal.tags import Entry
from dissectors.language import Phrase
from dissectors.message import Message

Fields = Mapping[str, Any]

# "unanswered": it may have run. "assumed": the protocol has no reply to it.
Result = Literal["done", "refused", "unanswered", "assumed"]


@dataclass(slots=True, kw_only=True)
class Step:
    """By itself, a command that changes nothing in a receipt, though it may carry tags."""

    tags: Sequence[Entry] = ()
    # `read_step` sets the rest.
    exchange: Exchange = field(init=False)
    result: Result = "done"
    origin: Origin = NOWHERE
    # The request was captured whole and undamaged.
    legible: bool = True
    # Refused only for now, as while the device is printing.
    is_put_off: bool = False


@dataclass(slots=True)
class Open(Step):
    operation: Operation | None
    correction: bool = False
    cashier: str = ""
    customer_contact: str = ""
    tax_system: Phrase | None = None


@dataclass(slots=True)
class AddItem(Step):
    item: Item
    # Where the item names one, it can open a receipt.
    operation: Operation | None = None
    # The sum that the host gave beside the quantity and the price.
    stated_amount: Decimal | None = None
    # The receipt's total, where the reply has it.
    total: Decimal | None = None


@dataclass(slots=True)
class Adjust(Step):
    adjustments: Sequence[Adjustment]
    total: Decimal | None = None


@dataclass(slots=True)
class DocumentTags(Step):
    pass


@dataclass(slots=True)
class ItemTags(Step):
    """Tags or a marking code for the item that is sent just before or just after them."""

    marking_code: str | None = None
    # The item is certain to follow.
    leads: bool = False


@dataclass(slots=True)
class CheckMarking(Step):
    planned_status: int | None


@dataclass(slots=True)
class Subtotal(Step):
    total: Decimal | None


@dataclass(slots=True)
class Pay(Step):
    payment: Payment | None
    # The receipt ends as soon as it is paid in full.
    closes: bool = False


@dataclass(slots=True)
class Close(Step):
    payments: Sequence[Payment] = ()
    # A discount on the whole receipt; negative for a surcharge.
    percent: Decimal | None = None
    rounding: Decimal | None = None
    taxes: Sequence[Tax] = ()
    tax_system: Phrase | None = None
    # The reply's; or for a whole receipt, the request's.
    total: Decimal | None = None
    change: Decimal | None = None
    document_number: int | None = None
    fiscal_sign: int | None = None
    # Set where this one command holds a whole receipt.
    opening: Open | None = None
    items: Sequence[Item] = ()


@dataclass(slots=True)
class Cancel(Step):
    pass


@dataclass(slots=True)
class OtherDocument(Step):
    """A report or a cash operation. Tags that were waiting for a document go to it."""

    stays_open: bool = False


@dataclass(slots=True)
class Unknown(Step):
    """It may have changed the receipt, and how is not known."""


class ReceiptStatus(NamedTuple):
    """Each is None where the reply does not say."""

    receipt_open: bool | None = None
    operation: Operation | None = None
    last_document: int | None = None


class ExchangeFields(NamedTuple):
    """An exchange with the fields of its request and of its reply; either may be empty or lack some."""

    exchange: Exchange
    request: Fields
    reply: Fields

    def shown(self, key: str) -> Phrase | None:
        message = self.exchange.request
        return message.show(key) if message and self.request.get(key) is not None else None


class ReceiptReader(NamedTuple):
    """One family's receipt commands and status queries, by code."""

    steps: Mapping[int, Callable[[ExchangeFields], Step | None]]
    statuses: Mapping[int, Callable[[Fields], ReceiptStatus]]
    # Errors which say that the command ran, and only the printing failed.
    printing_errors: frozenset[int] = frozenset()
    # Errors for payments below the total, and for non-cash ones above it, where the family has such.
    underpaid_error: int | None = None
    cashless_error: int | None = None
    # Errors that a tag's value can have caused.
    value_errors: frozenset[int] = frozenset()
    # Errors that say "not now", besides the routine ones.
    postponing_errors: frozenset[int] = frozenset()


def read_step(reader: ReceiptReader, exchange: Exchange, code: int, request: Message | None) -> Step | None:
    """None where the exchange cannot have touched a receipt."""
    result = _result(reader, exchange)
    legible = request is not None and not request.frame.damaged
    # A close that forgot its payments looks just like a driver's probe; the error tells them apart.
    underpaid = exchange.error is not None and exchange.error.code == reader.underpaid_error
    if request and result != "done" and (not legible or (_is_probe(exchange, request) and not underpaid)):
        return None
    reply = exchange.reply.fields if exchange.reply and result == "done" else {}
    read = reader.steps.get(code)
    step = read(ExchangeFields(exchange, request.fields if request and legible else {}, reply)) if read else Unknown()
    if step is not None:
        step.exchange, step.result = exchange, result
        if result == "refused" and (error := exchange.error):
            step.is_put_off = error.routine or error.code in reader.postponing_errors
        step.origin = origin_of(exchange)
        step.legible = legible and request is not None and request.missing is None
    return step


def _is_probe(exchange: Exchange, request: Message) -> bool:
    """The request may be that of an earlier exchange, whose reply was lost."""
    return exchange.protocol is not None and exchange.protocol.is_probe(request)


def _result(reader: ReceiptReader, exchange: Exchange) -> Result:
    if exchange.answered:
        return "done" if exchange.error is None or exchange.error.code in reader.printing_errors else "refused"
    return "unanswered" if exchange.command is None or exchange.command.answered else "assumed"


def other_document(fields: ExchangeFields) -> Step:
    return OtherDocument(tags=fields.request.get("tags") or ())


def begin_other_document(fields: ExchangeFields) -> Step:
    return OtherDocument(stays_open=True)


def document_tags(fields: ExchangeFields) -> Step:
    return DocumentTags(tags=fields.request.get("tags") or ())


def cancel(fields: ExchangeFields) -> Step:
    return Cancel()
