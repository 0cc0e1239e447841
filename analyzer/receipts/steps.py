"""What a command does to a receipt, in terms that all registers share. A family's reader turns exchanges into these."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

from analyzer.exchange import Exchange
from analyzer.receipts.model import Adjustment, Item, Operation, Payment, Tax
from analyzer.wording.terms import NOWHERE, Origin
from dissectors.fiscal.tags import Entry
from dissectors.language import Phrase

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
    # The device's side is in the capture, so its silence means something.
    device_answers: bool = False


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
    due: Decimal | None = None


@dataclass(slots=True)
class Pay(Step):
    payment: Payment | None
    # What is left to pay, where the reply has it; negative for change.
    due: Decimal | None = None
    # Where the reply says only whether anything is left.
    is_paid_up: bool | None = None


@dataclass(slots=True)
class Close(Step):
    payments: Sequence[Payment] = ()
    # A discount on the whole receipt; negative for a surcharge.
    percent: Decimal | None = None
    # Some firmware takes that number for a rounding instead, so the sums decide.
    may_be_rounding: bool = False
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
    # What it adds to the drawer.
    cash: Decimal | None = None
    # For one that stays open: 1 if the payments that follow go into the drawer, and -1 if they come out of it.
    direction: int | None = None


@dataclass(slots=True)
class Unknown(Step):
    """It may have changed the receipt, and how is not known."""
