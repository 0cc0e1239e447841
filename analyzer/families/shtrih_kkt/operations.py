"""operation-mismatch: the register numbers the types of operation in two ways, and corrects only two of them."""

from collections.abc import Iterator

from analyzer.finding import Finding
from analyzer.receipts.model import OPERATION_NAMES, OPERATIONS, Operation
from analyzer.receipts.steps import Close, Step
from analyzer.receipts.tracker import ReceiptTracker
from analyzer.rules.documents.verdict import flaw
from dissectors.language import Phrase
from dissectors.shtrih_kkt import PROTOCOL

_OPEN_RECEIPT, _CORRECTION_V2 = 0x8D, 0xFF4A
_ITEM_NUMBERS = {operation: number for number, operation in OPERATIONS.items()}
_LAST_ONE_BYTE_CODE = 0xFF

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


def advice_on_numbering(item: Step, opened_by: Step | None, operation: Operation) -> Phrase | None:
    code = item.exchange.code or 0
    if code <= _LAST_ONE_BYTE_CODE or (opened_by and opened_by.exchange.code != _OPEN_RECEIPT):
        return None
    return _NUMBERING.fill(command=PROTOCOL.spell(code), number=_ITEM_NUMBERS[operation])


def correction_of_refund(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    if not isinstance(step, Close) or step.exchange.code != _CORRECTION_V2 or step.result == "done":
        return
    operation = step.opening and step.opening.operation
    if operation == "sale_refund" or operation == "purchase_refund":
        text = _CORRECTION.fill(operation=OPERATION_NAMES[operation], number=_ITEM_NUMBERS[operation])
        yield flaw("operation-mismatch", step, text, _CORRECT_OTHERWISE, "correction")
