"""operation-mismatch: a command's type of operation does not suit its document."""

from collections.abc import Iterator

from analyzer.finding import Finding
from analyzer.receipts.model import OPERATION_NAMES, OPERATIONS, Operation
from analyzer.receipts.readers.shtrih_kkt import CORRECTION_V2, OPEN_RECEIPT
from analyzer.receipts.steps import AddItem, Close, Step
from analyzer.receipts.tracker import ReceiptTracker
from analyzer.rules.documents.verdict import flaw
from dissectors.language import Phrase

_ITEM_NUMBERS = {operation: number for number, operation in OPERATIONS.items()}
_LAST_ONE_BYTE_CODE = 0xFF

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
_NUMBERING = Phrase(
    "Send operation {number} in {command}, or open the receipt with another type. They are numbered differently: "
    "a sale, a sale refund, a purchase and a purchase refund are 0, 2, 1, 3 in 8Dh, but 1, 2, 3, 4 in {command}.",
    "Передайте в {command} операцию {number} или откройте чек другого типа. Нумерация у них разная: приход, "
    "возврат прихода, расход и возврат расхода — это 0, 2, 1, 3 в 8Dh, но 1, 2, 3, 4 в {command}.",
)
_CORRECTION = Phrase(
    "FF4Ah corrects only a sale (1) or a purchase (3), and this is a {operation} ({number}).",
    "FF4Ah корректирует только приход (1) или расход (3), а здесь {operation} ({number}).",
)
_CORRECT_OTHERWISE = Phrase(
    "Use operation 1 or 3. From FFD 1.1 on, open a correction of a refund with 8Dh, type 82h or 83h.",
    "Укажите операцию 1 или 3. Начиная с ФФД 1.1 коррекцию возврата открывают командой 8Dh с типом 82h или 83h.",
)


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
    yield flaw(
        "operation-mismatch", step, text, _advice(step, tracker, operation), "item", is_plain=opened_by is not None
    )


def _advice(step: Step, tracker: ReceiptTracker, operation: Operation) -> Phrase:
    code, opened_by = step.exchange.code or 0, tracker.draft and tracker.draft.opened_by
    if code <= _LAST_ONE_BYTE_CODE or (opened_by and opened_by.exchange.code != OPEN_RECEIPT):
        return _ONE_TYPE
    return _NUMBERING.fill(command=tracker.protocol.spell(code), number=_ITEM_NUMBERS[operation])


def correction_of_refund(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    if not isinstance(step, Close) or step.exchange.code != CORRECTION_V2 or step.result == "done":
        return
    operation = step.opening and step.opening.operation
    if operation == "sale_refund" or operation == "purchase_refund":
        text = _CORRECTION.fill(operation=OPERATION_NAMES[operation], number=_ITEM_NUMBERS[operation])
        yield flaw("operation-mismatch", step, text, _CORRECT_OTHERWISE, "correction")
