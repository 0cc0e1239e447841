"""double-receipt: a close got no answer, and the host sent the same receipt again."""

from collections.abc import Iterable, Iterator

from analyzer.finding import ERROR, WARNING, Finding, Severity
from analyzer.receipts.model import Item
from analyzer.receipts.steps import Close, Step
from analyzer.receipts.tracker import LostClose, ReceiptTracker
from captures.chunk import HOST, SECOND
from dissectors.language import Phrase, join

# Long enough to restart a POS program. Later than this, it is rather another customer.
_LONGEST_WAIT = 15 * 60 * SECOND

_AGAIN = Phrase(
    "This receipt repeats the one whose close got no reply ({where}).",
    "Этот чек повторяет тот, на закрытие которого не было ответа ({where}).",
)
_FIRST_CLOSED = Phrase(
    "That one was not cancelled and did not stay open, so it is most likely registered twice.",
    "Тот чек не аннулировали, и открытым он не остался, так что, скорее всего, он пробит дважды.",
)
_FIRST_UNKNOWN = Phrase(
    "Nothing shows that the first attempt failed, so it may be registered twice.",
    "Ничто не говорит о том, что первая попытка не удалась, так что чек может быть пробит дважды.",
)
_SECOND_NUMBER = Phrase(
    "This one is fiscal document {number}; look at document {before}.",
    "Номер ФД этого чека — {number}; проверьте документ {before}.",
)
_ADVICE = Phrase(
    "Compare the last documents in the register or at the OFD, and reverse the extra one. After a lost reply, the POS "
    "program should read the status and the last document's number before it sends a receipt again.",
    "Сверьте последние документы в ККТ или у ОФД и оформите возврат по лишнему. Потеряв ответ, кассовая программа "
    "должна запросить состояние и номер последнего документа, прежде чем повторять чек.",
)


def receipt_sent_again(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    lost = tracker.lost_close
    if lost is None or not isinstance(step, Close) or step.result == "refused" or tracker.in_doubt is not None:
        return
    now, then, number = step.exchange.time, lost.step.exchange.time, step.document_number
    if now is not None and then is not None and now - then > _LONGEST_WAIT:
        return
    # The numbers leave no room for the first attempt.
    if lost.document_before is not None and number == lost.document_before + 1:
        return
    if _is_same(lost, step, tracker):
        sentences = [_AGAIN.fill(where=lost.step.origin.reference), _FIRST_CLOSED if lost.gone else _FIRST_UNKNOWN]
        if number:
            sentences.append(_SECOND_NUMBER.fill(number=number, before=number - 1))
        severity: Severity = ERROR if lost.gone and step.result == "done" else WARNING
        yield Finding("double-receipt", severity, join(" ", sentences), _ADVICE, HOST)


def _is_same(lost: LostClose, step: Close, tracker: ReceiptTracker) -> bool:
    first = lost.receipt
    if step.opening is not None:
        same_sale = (first.operation, first.total) == (step.opening.operation, step.total)
        return same_sale and _basket(first.items) == _basket(step.items)
    if tracker.draft is None or not first.items:
        return False
    second = tracker.draft.receipt
    return first.operation in (None, second.operation) and _basket(first.items) == _basket(second.items)


def _basket(items: Iterable[Item]) -> list[object]:
    return [(item.name, item.quantity, item.price, item.amount, item.void, item.marking_code) for item in items]
