"""What a Pilot register's replies show of its shift, its open document and its counters."""

from analyzer.model import registers
from analyzer.model.aspects import DOCUMENT, FISCAL_DOCUMENT, SHIFT, SHIFT_NUMBER
from analyzer.model.behaviour import Behaviour, Changes, Reading
from analyzer.receipts.reader import ExchangeFields
from dissectors.declaration import Role

_SIGNED = Role.CLOSES_RECEIPT | Role.WHOLE_RECEIPT | Role.OPENS_SHIFT | Role.CLOSES_SHIFT | Role.ISSUES_REPORT


def _status(fields: ExchangeFields) -> Changes:
    status = fields.reply["status"]
    non_fiscal = "non_fiscal" if status["non_fiscal_document_open"] else "none"
    return {
        SHIFT: "closed" if not status["shift_open"] else "expired" if status["shift_overdue"] else "open",
        DOCUMENT: "receipt" if status["fiscal_document_open"] else non_fiscal,
    }


BEHAVIOUR = Behaviour(
    readings=[
        Reading([101], _status),
        Reading([111, 125, _SIGNED], {FISCAL_DOCUMENT: "document_number"}),
        Reading([125, Role.OPENS_SHIFT], {SHIFT_NUMBER: "shift_number"}),
    ],
    errors_show={
        19: registers.SHIFT_EXPIRED,
        34: registers.NO_RECEIPT,
        35: registers.SHIFT_CLOSED,
        47: registers.SHIFT_OPEN,
    },
    errors_fit={46: [registers.RECEIPT_OPEN, registers.NON_FISCAL_OPEN]},
)
