"""A receipt and a PLU upload as they were sent. Nothing here refers to an exchange, so they are cheap to keep."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Final, Literal, NamedTuple

from analyzer.wording.terms import NOWHERE, Origin
from captures.chunk import Clock
from dissectors.declaration import DeviceError
from dissectors.fiscal.tags import Entry
from dissectors.language import Phrase

Outcome = Literal["closed", "cancelled", "failed", "unknown"]

Operation = Literal["sale", "sale_refund", "purchase", "purchase_refund", "sale_void", "refund_void"]
# The numbering of tag 1054.
OPERATIONS: Final[dict[int | None, Operation]] = {1: "sale", 2: "sale_refund", 3: "purchase", 4: "purchase_refund"}
OPERATION_NAMES: Final[dict[Operation | None, Phrase]] = {
    "sale": Phrase("sale", "приход"),
    "sale_refund": Phrase("sale refund", "возврат прихода"),
    "purchase": Phrase("purchase", "расход"),
    "purchase_refund": Phrase("purchase refund", "возврат расхода"),
    "sale_void": Phrase("void sale", "сторно продажи"),
    "refund_void": Phrase("void refund", "сторно возврата"),
    None: Phrase("type unknown", "тип неизвестен"),
}


@dataclass(slots=True, kw_only=True)
class Part:
    origin: Origin = NOWHERE
    # False where no reply came, so the device may or may not have taken it.
    confirmed: bool = True


@dataclass(slots=True)
class SentTag(Part):
    entry: Entry


@dataclass(slots=True)
class Item(Part):
    """A number is None where it was not sent or cannot be read."""

    name: str
    quantity: Decimal | None
    price: Decimal | None
    # What it comes to, with its own discount and surcharge; not negated for a void.
    amount: Decimal | None
    void: bool = False
    discount: Decimal | None = None
    surcharge: Decimal | None = None
    vat: Phrase | None = None
    vat_amount: Decimal | None = None
    department: int | None = None
    # As in tags 1214 and 1212.
    payment_method: int | None = None
    item_kind: int | None = None
    marking_code: str | None = None
    tags: list[SentTag] = field(default_factory=list)

    @property
    def effect(self) -> Decimal | None:
        """What it adds to the total."""
        return -self.amount if self.void and self.amount else self.amount


@dataclass(slots=True)
class Adjustment(Part):
    kind: Literal["discount", "surcharge", "rounding"]
    # What it adds to the total, so negative for a discount.
    amount: Decimal | None
    percent: Decimal | None = None
    void: bool = False
    text: str = ""

    @property
    def effect(self) -> Decimal | None:
        return self.amount


@dataclass(slots=True)
class Payment(Part):
    key: str
    name: Phrase
    # Negative where a payment is taken back.
    amount: Decimal

    @property
    def is_cash(self) -> bool:
        return self.key == "cash"


class Tax(NamedTuple):
    key: str
    name: Phrase
    amount: Decimal


@dataclass(slots=True)
class Rejection:
    origin: Origin
    command: Phrase
    error: DeviceError
    # The error's code as the vendor writes it.
    error_code: str
    attempts: int = 1


@dataclass(slots=True)
class RebuiltDocument:
    conversation: str
    protocol: str
    time: int | None
    clock: Clock
    # The indexes of the exchanges that it was rebuilt from.
    exchanges: list[int] = field(default_factory=list)


@dataclass(slots=True)
class Receipt(RebuiltDocument):
    outcome: Outcome = "unknown"
    operation: Operation | None = None
    correction: bool = False
    beginning_captured: bool = False
    # No command since its beginning was lost, unanswered or unreadable.
    intact: bool = True
    cashier: str = ""
    customer_contact: str = ""
    tax_system: Phrase | None = None
    lines: list[Item | Adjustment] = field(default_factory=list)
    tags: list[SentTag] = field(default_factory=list)
    # The device's own figure where it gave one, else the sum of the lines; None where neither is known.
    total: Decimal | None = None
    total_from_device: bool = False
    taxes: list[Tax] = field(default_factory=list)
    payments: list[Payment] = field(default_factory=list)
    change: Decimal | None = None
    document_number: int | None = None
    fiscal_sign: int | None = None
    rejected: list[Rejection] = field(default_factory=list)
    # What a reader must know to trust the rest: why the outcome is unknown, what is missing.
    notes: list[Phrase] = field(default_factory=list)

    @property
    def items(self) -> list[Item]:
        return [line for line in self.lines if isinstance(line, Item)]

    def note(self, text: Phrase) -> None:
        if text not in self.notes:
            self.notes.append(text)


# "skipped": it came after the bad record of a block. "unconfirmed": no reply came, as with any broadcast.
RowState = Literal["written", "unconfirmed", "rejected", "skipped"]


class PluRow(NamedTuple):
    exchange: int
    state: RowState
    # As the command declares them: "plu", "goods_code", "name_1", "price" and the rest.
    fields: dict[str, Any]
    error: DeviceError | None = None


class BroadcastReport(NamedTuple):
    """What one scale said of the broadcast commands that reached it."""

    conversation: str
    received: int
    succeeded: int


@dataclass(slots=True)
class PluUpload(RebuiltDocument):
    broadcast: bool = False
    # By PLU number; a later write replaces an earlier one, as it does in the scale.
    rows: dict[int, PluRow] = field(default_factory=dict)
    # Rejected and skipped rows, the last refusal of each. One that was then put right is in `rows` too.
    rejected: dict[int, PluRow] = field(default_factory=dict)
    reports: list[BroadcastReport] = field(default_factory=list)
    # The last write of each line, in any state, by the numbers of the message and the line.
    messages: dict[tuple[int, int], PluRow] = field(default_factory=dict)
