"""operation-mismatch: a command's type of operation does not suit its document."""

from collections.abc import Iterator

from analyzer.finding import Finding
from analyzer.receipts.model import OPERATION_NAMES
from analyzer.receipts.steps import AddItem, Step
from analyzer.receipts.tracker import ReceiptTracker
from analyzer.rules.documents.verdict import flaw
from dissectors.language import Phrase

_MISMATCH = Phrase(
    "The receipt is a {receipt} ({where}), but this item is a {item}.",
    "Тип чека — {receipt} ({where}), а тип этой позиции — {item}.",
)
_BY_STATUS = Phrase("by the register's status", "по статусу ККТ")
_NO_SUCH_TYPE = Phrase(
    "The item's operation is {number}, and must be from 1 to 4.",
    "Тип операции у позиции — {number}, а допустимы значения от 1 до 4.",
)
_ONE_TYPE = Phrase("Give all the items of a receipt its own type.", "Тип всех позиций должен совпадать с типом чека.")


def item_of_another_type(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    draft = tracker.draft
    if not isinstance(step, AddItem) or draft is None or not draft.is_open or tracker.in_doubt is not None:
        return
    operation, opened_by, request = draft.receipt.operation, draft.opened_by, step.exchange.request
    if operation is None or operation == step.operation or request is None or not draft.receipt.intact:
        return
    if step.operation is not None:
        where = opened_by.origin.reference if opened_by else _BY_STATUS
        text = _MISMATCH.fill(receipt=OPERATION_NAMES[operation], where=where, item=OPERATION_NAMES[step.operation])
    elif "operation" in request.fields:
        text = _NO_SUCH_TYPE.fill(number=request.fields["operation"])
    else:
        return
    advise = tracker.reader.operation_advice
    advice = (advise(step, opened_by, operation) if advise else None) or _ONE_TYPE
    yield flaw("operation-mismatch", step, text, advice, "item", is_plain=opened_by is not None)
