"""What the status at the head of every PRIM reply shows."""

from analyzer.model import registers
from analyzer.model.aspects import DOCUMENT, SHIFT
from analyzer.model.behaviour import AllBut, Behaviour, Changes, Reading
from analyzer.receipts.reader import ExchangeFields

_DOCUMENTS = {0: "none", 7: "non_fiscal"}


def _status(fields: ExchangeFields) -> Changes:
    status = fields.reply.get("current_status")
    if not isinstance(status, dict):
        return {}
    return {
        SHIFT: "expired" if status["shift_must_close"] else "open" if status["shift_open"] else "closed",
        DOCUMENT: _DOCUMENTS.get(status["document_state"], "receipt"),
    }


BEHAVIOUR = Behaviour(
    readings=[Reading(AllBut(reads=True), _status, in_refusals=True)],
    errors_show={0x15: registers.SHIFT_EXPIRED, 0x25: registers.SHIFT_CLOSED, 0x29: registers.SHIFT_OPEN},
    # No session has been started, which the shift and the document have nothing to do with.
    errors_fit={0x07: []},
)
