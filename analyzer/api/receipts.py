"""The public view of a receipt: the main keys of `tillscope receipts --format json`."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Literal

from analyzer.api.reading import FilePath, analysis_of, time_of, with_warnings
from analyzer.receipts import Receipt, rebuilt
from analyzer.reports.receipt_records import receipt_record
from analyzer.reports.records import Record


@dataclass(frozen=True, kw_only=True)
class ReceiptItem:
    name: str
    quantity: Decimal | None
    price: Decimal | None
    # What it comes to, with its own discount; not negated for a void.
    amount: Decimal | None
    void: bool
    vat: str | None
    marking_code: str | None
    # False where no reply came, so the device may not have taken it.
    confirmed: bool


@dataclass(frozen=True, kw_only=True)
class ReceiptPayment:
    type: str
    amount: Decimal
    confirmed: bool


@dataclass(frozen=True, kw_only=True)
class SentReceipt:
    """A receipt as the POS program sent it. What the capture does not show is None."""

    time: datetime | None
    conversation: str
    protocol: str
    # The `index` of each exchange that it was rebuilt from.
    exchanges: tuple[int, ...]
    outcome: Literal["closed", "cancelled", "failed", "unknown"]
    operation: str | None
    items: tuple[ReceiptItem, ...]
    payments: tuple[ReceiptPayment, ...]
    total: Decimal | None
    change: Decimal | None
    document_number: int | None
    fiscal_sign: int | None
    notes: tuple[str, ...]


def read_receipts(
    *paths: FilePath,
    protocol: str | None = None,
    swap: bool = False,
    input_format: str | None = None,
    lang: Literal["en", "ru"] = "en",
) -> Iterator[SentReceipt]:
    """The receipts of saved captures, read as they are asked for. The arguments are those of `open_capture`."""
    documents = rebuilt(with_warnings(analysis_of(paths, protocol, swap, input_format, lang), lang, callers=2))
    return (_receipt(receipt_record(each, lang)) for each in documents if isinstance(each, Receipt))


def _receipt(record: Record) -> SentReceipt:
    return SentReceipt(
        time=time_of(record["time"]),
        conversation=record["conversation"],
        protocol=record["protocol"],
        exchanges=tuple(record["exchanges"]),
        outcome=record["outcome"],
        operation=record["operation"],
        items=tuple(map(_item, record["items"])),
        payments=tuple(
            ReceiptPayment(type=each["type"], amount=Decimal(each["amount"]), confirmed=each["confirmed"])
            for each in record["payments"]
        ),
        total=_decimal(record["total"]),
        change=_decimal(record["change"]),
        document_number=record["document_number"],
        fiscal_sign=record["fiscal_sign"],
        notes=tuple(record["notes"]),
    )


def _item(record: Record) -> ReceiptItem:
    return ReceiptItem(
        name=record["name"],
        quantity=_decimal(record["quantity"]),
        price=_decimal(record["price"]),
        amount=_decimal(record["amount"]),
        void=record["void"],
        vat=record["vat"],
        marking_code=record["marking_code"],
        confirmed=record["confirmed"],
    )


def _decimal(text: str | None) -> Decimal | None:
    return None if text is None else Decimal(text)
