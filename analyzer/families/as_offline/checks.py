"""Steps that come out of order. Nothing answers a step, so each is a warning until a status bears it out."""

from collections.abc import Iterator

from analyzer.families.as_offline.bill import Bill, content_of
from analyzer.families.as_offline.statuses import quoted, where
from analyzer.families.as_offline.sums import NEVER_RESEND
from analyzer.families.as_offline.tracker import BillTracker
from analyzer.finding import ERROR, WARNING, Finding
from analyzer.receipts.steps import Adjust, OtherDocument, Pay, Step
from analyzer.receipts.tracker import ReceiptTracker
from captures.chunk import HOST
from dissectors.language import NO_TEXT, Phrase, join

_NO_RECEIPT = Phrase(
    "The step {step} came while no receipt was open: no item was sent before it.",
    "Шаг {step} подан, когда чек не открыт: перед ним не было ни одной позиции.",
)
_IDLE_SINCE = Phrase("The status ({where}) showed no document open.", "По статусу ({where}) открытого документа нет.")
_CANCELLED_AT = Phrase("The last receipt was cancelled ({where}).", "Последний чек отменён ({where}).")
_ITEMS_FIRST = Phrase(
    "Send the items first, then any discount, then the payment.",
    "Передавайте сначала позиции, затем скидку, затем оплату.",
)
_NO_RECEIPT_HEADLINES = {
    Pay: Phrase("A payment came while no receipt was open", "Оплата подана, когда чек не открыт"),
    Adjust: Phrase("A discount or surcharge came before any item", "Скидка или надбавка подана раньше позиций"),
}
_ALREADY_PAID = Phrase(
    "The step {step} came after the receipt had been paid in full by {payment}, which ends it.",
    "Шаг {step} подан, когда чек уже полностью оплачен и этим завершён: {payment}.",
)
_ALREADY_PAID_HEADLINE = Phrase("A step came after the receipt was paid", "Шаг подан после полной оплаты чека")
_PAID_AGAIN_HEADLINE = Phrase("The payment was sent twice", "Оплата отправлена дважды")
_PAID_AGAIN = Phrase(
    "The step {step} repeats the payment that had already covered the receipt ({first}).",
    "Шаг {step} повторяет оплату, которая уже покрыла чек ({first}).",
)
_INSIDE = Phrase(
    "The step {step} came while the receipt begun by {first} was open and unpaid.",
    "Шаг {step} подан, когда открыт и не оплачен чек, начатый шагом {first}.",
)
_INSIDE_HEADLINE = Phrase("A cash operation came inside a receipt", "Операция с наличными подана внутри чека")
END_IT_FIRST = Phrase(
    "Pay the open receipt, or cancel it with operation 7, first.",
    "Сначала оплатите открытый чек или отмените его операцией 7.",
)


def check_step(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    if not isinstance(tracker, BillTracker) or step.result == "done":
        return
    bill = tracker.bill
    if isinstance(step, Pay | Adjust) and tracker.is_idle:
        last = tracker.last_bill
        is_repeat = last and not last.is_cancelled and not last.failure and _repeats_payment(step, last)
        yield _paid_again(step, last) if last and is_repeat else _with_no_receipt(step, tracker)
    elif isinstance(step, Pay | Adjust) and bill and not bill.shown_open and bill.is_surely_paid:
        if _repeats_payment(step, bill):
            yield _paid_again(step, bill)
        # A host may send every type of payment, with zeros for those that it does not use.
        elif not isinstance(step, Pay) or (step.payment and step.payment.amount):
            text = _ALREADY_PAID.fill(step=quoted(step.exchange), payment=quoted(bill.payments[-1].exchange))
            yield _out_of_order(step, text, _ITEMS_FIRST, _ALREADY_PAID_HEADLINE)
    elif isinstance(step, OtherDocument) and bill and bill.lines and not bill.shown_shut:
        text = _INSIDE.fill(step=quoted(step.exchange), first=quoted(bill.lines[0].exchange))
        yield _out_of_order(step, text, END_IT_FIRST, _INSIDE_HEADLINE)


def _repeats_payment(step: Step, bill: Bill) -> bool:
    return bool(bill.payments) and content_of(bill.payments[-1].exchange) == content_of(step.exchange)


def _paid_again(step: Step, bill: Bill) -> Finding:
    first = bill.payments[-1].exchange
    text = _PAID_AGAIN.fill(step=quoted(step.exchange), first=where(first))
    facts = {"kind": "payment", "exchanges": [first.index, step.exchange.index]}
    return Finding(
        "repeated-operation", WARNING, text, NEVER_RESEND, HOST, None, first.index, facts, _PAID_AGAIN_HEADLINE
    )


def _with_no_receipt(step: Pay | Adjust, tracker: BillTracker) -> Finding:
    status, last = tracker.idle_status, tracker.last_bill
    since = _IDLE_SINCE.fill(where=where(status)) if status else NO_TEXT
    if last and last.is_cancelled and last.ended_by and (status is None or status.index < last.ended_by.index):
        since = _CANCELLED_AT.fill(where=where(last.ended_by))
    text = join(" ", [_NO_RECEIPT.fill(step=quoted(step.exchange)), since])
    return _out_of_order(step, text, _ITEMS_FIRST, _NO_RECEIPT_HEADLINES[type(step)])


def _out_of_order(step: Step, text: Phrase, advice: Phrase, headline: Phrase) -> Finding:
    facts = {"step": step.exchange.index}
    return Finding(
        "wrong-state",
        ERROR if step.result == "refused" else WARNING,
        text,
        advice,
        HOST,
        None,
        headline.en,
        facts,
        headline,
    )
