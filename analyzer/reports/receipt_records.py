"""The JSON records of a receipt and a PLU upload. Money and quantities are decimal strings."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from analyzer.receipts.model import (
    Adjustment,
    Item,
    Part,
    PluRow,
    PluUpload,
    RebuiltDocument,
    Receipt,
    Rejection,
    SentTag,
)
from analyzer.reports.records import SCHEMA, Record, json_line
from analyzer.wording.terms import iso_time
from dissectors.declaration import DeviceError
from dissectors.language import Language


def json_pieces(documents: Iterable[Receipt | PluUpload], language: Language) -> Iterator[bytes]:
    """One JSON object, a document to a line. Receipts stream; uploads wait until the receipts are out."""
    uploads, before = [], b'{"schema":%d,"receipts":[\n' % SCHEMA
    separator = b""
    for document in documents:
        if isinstance(document, PluUpload):
            uploads.append(json_line(upload_record(document, language)))
        else:
            # The opening waits too, so that input that cannot be read leaves nothing on standard output.
            yield before + separator + json_line(receipt_record(document, language))
            before, separator = b"", b","
    yield before + b'],"plu_uploads":[\n' + b",".join(uploads) + b"]}\n"


def receipt_record(receipt: Receipt, language: Language) -> Record:
    return {
        **_document(receipt),
        "outcome": receipt.outcome,
        "operation": receipt.operation,
        "correction": receipt.correction,
        "beginning_captured": receipt.beginning_captured,
        "intact": receipt.intact,
        "cashier": receipt.cashier or None,
        "customer_contact": receipt.customer_contact or None,
        "tax_system": receipt.tax_system and receipt.tax_system.say(language),
        "items": [_item(item, language) for item in receipt.items],
        "adjustments": [_adjustment(line) for line in receipt.lines if isinstance(line, Adjustment)],
        "tags": _tags(receipt.tags),
        "total": _decimal(receipt.total),
        "taxes": {tax.key: _decimal(tax.amount) for tax in receipt.taxes},
        "payments": [
            {"type": payment.key, "name": payment.name.say(language), "amount": _decimal(payment.amount)}
            | _part(payment)
            for payment in receipt.payments
        ],
        "change": _decimal(receipt.change),
        "document_number": receipt.document_number,
        "fiscal_sign": receipt.fiscal_sign,
        "rejected": [_rejection(rejection, language) for rejection in receipt.rejected],
        "notes": [note.say(language) for note in receipt.notes],
    }


def upload_record(upload: PluUpload, language: Language) -> Record:
    return {
        **_document(upload),
        "broadcast": upload.broadcast,
        "rows": [_row(row, language) for _, row in sorted(upload.rows.items())],
        "rejected": [_row(row, language) for _, row in sorted(upload.rejected.items())],
        "messages": [_row(row, language) for _, row in sorted(upload.messages.items())],
        "reports": [report._asdict() for report in upload.reports],
    }


def _document(document: RebuiltDocument) -> Record:
    return {
        "time": iso_time(document.time, document.clock),
        "conversation": document.conversation,
        "protocol": document.protocol,
        "exchanges": document.exchanges,
    }


def _item(item: Item, language: Language) -> Record:
    return {
        "name": item.name,
        "quantity": _decimal(item.quantity),
        "price": _decimal(item.price),
        "amount": _decimal(item.amount),
        "void": item.void,
        "discount": _decimal(item.discount),
        "surcharge": _decimal(item.surcharge),
        "vat": item.vat and item.vat.say(language),
        "vat_amount": _decimal(item.vat_amount),
        "department": item.department,
        "payment_method": item.payment_method,
        "item_kind": item.item_kind,
        "marking_code": item.marking_code,
        "tags": _tags(item.tags),
        **_part(item),
    }


def _adjustment(adjustment: Adjustment) -> Record:
    return {
        "kind": adjustment.kind,
        "amount": _decimal(adjustment.amount),
        "percent": _decimal(adjustment.percent),
        "void": adjustment.void,
        "text": adjustment.text,
        **_part(adjustment),
    }


def _rejection(rejection: Rejection, language: Language) -> Record:
    return {
        "exchange": rejection.origin.exchange,
        "command": rejection.command.say(language),
        "error": _error(rejection.error, language),
        "attempts": rejection.attempts,
    }


def _row(row: PluRow, language: Language) -> Record:
    return row.fields | {
        "state": row.state,
        "exchange": row.exchange,
        "error": row.error and _error(row.error, language),
    }


def _tags(tags: list[SentTag]) -> list[Record]:
    return [tag.entry | _part(tag) for tag in tags]


def _part(part: Part) -> Record:
    return {"exchange": part.origin.exchange, "confirmed": part.confirmed}


def _error(error: DeviceError, language: Language) -> Record:
    return {"code": error.code, "text": error.text.say(language)}


def _decimal(value: Decimal | None) -> str | None:
    return None if value is None else f"{value:f}"
