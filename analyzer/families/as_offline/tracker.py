"""Follows receipts whose steps get no replies.

There is no command to open or to close one: the first item opens it, and the payment that covers it closes it. So a
receipt is held until something shows its end:

    a status says "finished"                closed; failed if that status has an error and the number has not moved
    the next item or cash operation comes   closed if it was paid, and no status since showed it unfinished
    a cancellation comes                    cancelled; but after a full payment it is only a precaution for the next
"""

from decimal import Decimal

from analyzer.exchange import Exchange
from analyzer.families.as_offline.bill import Bill, Reckoning, fields_in
from analyzer.families.as_offline.statuses import documents_between, where
from analyzer.receipts.draft import Draft
from analyzer.receipts.model import Operation, Outcome, Receipt
from analyzer.receipts.money import ZERO, number
from analyzer.receipts.payments import numbered_payment
from analyzer.receipts.reader import ReceiptReader
from analyzer.receipts.steps import AddItem, Adjust, Cancel, Open, OtherDocument, Pay, Step, Unknown
from analyzer.receipts.tracker import ReceiptTracker
from dissectors.as_offline.commands import RECEIPT_STEP, STATUS
from dissectors.language import Phrase
from dissectors.protocol import Protocol

_AS_ASKED = Phrase(
    "This protocol has no replies to receipt commands: the outcome is what the host asked for.",
    "В этом протоколе нет ответов на команды чека: показано то, что запросил хост.",
)
_CONFIRMED = Phrase(
    "Receipt commands get no replies; the status ({where}) then showed the document finished, with a new number.",
    "На команды чека ответов нет; затем статус ({where}) показал, что документ завершён и номер сменился.",
)
_NOT_COUNTED = Phrase(
    "By the status ({where}) the document number has not moved.", "По статусу ({where}) номер документа не изменился."
)
_LEFT_OPEN = Phrase("The status ({where}) showed it unfinished.", "Статус ({where}) показал, что он не завершён.")
_NOT_PAID = Phrase("No payment that covers it was captured.", "Оплаты, которая покрыла бы чек, в записи нет.")
_ERROR = Phrase("The status ({where}) reported: {error}.", "Статус ({where}) сообщил: {error}.")
_MAY_BE_JOINED = Phrase(
    "An earlier document was unfinished ({where}), so the device may have added these lines to it.",
    "Прежний документ не был завершён ({where}), и устройство могло добавить эти строки в него.",
)
_OTHER_TOTAL = Phrase(
    "The device finished it though the payments are below the lines, so its total is another.",
    "Устройство завершило чек, хотя оплата меньше суммы строк, так что итог у него другой.",
)
_RATE_ASSUMED = Phrase(
    "The unit of a rate is not documented; it is taken as hundredths of a per cent.",
    "Единица ставки не описана; ставка считается в сотых долях процента.",
)


class BillTracker(ReceiptTracker):
    def __init__(self, protocol: Protocol, reader: ReceiptReader) -> None:
        super().__init__(protocol, reader)
        self.bill: Bill | None = None
        self.last_bill: Bill | None = None
        # The last status that showed no document open.
        self.idle_status: Exchange | None = None
        self._inherited: Exchange | None = None
        self._printed_text = False

    @property
    def is_idle(self) -> bool:
        return self.bill is None and self._was_idle and not self._printed_text

    def read(self, exchange: Exchange) -> Step | None:
        step = super().read(exchange)
        if step is None and exchange.code == RECEIPT_STEP:
            # The device drops a damaged step, unless the damage is only the capture's.
            self._doubt_the_lines()
        elif isinstance(step, AddItem) and self.draft and self.draft.is_open:
            self._fit_operation(step, self.draft)
        return step

    def apply(self, step: Step) -> None:
        bill = self.bill
        if type(step) is Step:
            self._printed_text = bill is None
        elif step.result == "refused":
            super().apply(step)
        elif isinstance(step, Cancel):
            if bill and self.draft:
                self.draft.receipt.exchanges.append(step.exchange.index)
            self._finish_bill(step.exchange, "cancelled")
            self._was_idle, self._inherited = True, None
        elif isinstance(step, OtherDocument):
            self._was_idle |= bill is None
        elif isinstance(step, Open) and self.draft and self.draft.is_open:
            self.draft.receipt.operation, self.draft.opened_by = step.operation, step
        elif isinstance(step, Unknown):
            self._doubt_the_lines()
        elif not (isinstance(step, Adjust | Pay) and bill is None and self._was_idle):
            self._add(step)

    def heed(self, document: str, operation: Operation | None, exchange: Exchange) -> None:
        bill = self.bill
        if bill and exchange.error:
            bill.failure = exchange
        if document == "receipt":
            if bill is None and not self._printed_text:
                bill = self.bill = Bill(is_whole=False, inherits=exchange)
                self._was_idle = False
            if bill:
                bill.shown_open, bill.shown_shut = exchange, None
            if self.draft:
                self.draft.is_open = True
        elif exchange.code != STATUS:
            # The last document's being finished says nothing of one that is being sent.
            self._was_idle |= bill is None
        else:
            self._heed_finished(exchange)

    def lose_track(self) -> None:
        if self.bill and self.bill.is_covered:
            self._finish_bill(None)
        self._doubt_the_lines()
        self._was_idle, self.idle_status = False, None

    def finish(self) -> None:
        self._finish_bill(None)

    def _heed_finished(self, status: Exchange) -> None:
        bill, rise = self.bill, None
        if bill:
            bill.shown_open, bill.shown_shut = None, status
            rise = documents_between(self.idle_status, status) if self.idle_status else None
            # A device may hold a receipt's steps back until it is paid, so the rest of it may yet come.
            if self.draft and not (bill.is_covered or rise or status.error or (bill.payments and rise is None)):
                return
        self._finish_bill(status, rise=rise)
        self._was_idle, self._printed_text, self._inherited, self.idle_status = True, False, None, status

    def _make_way(self, step: Step) -> None:
        bill = self.bill
        if bill is None or step.result == "refused":
            return
        is_over = bill.is_covered and not bill.shown_open
        if isinstance(step, AddItem | Open):
            is_over = bool(bill.payments or bill.shown_shut)
        elif isinstance(step, OtherDocument):
            is_over = bool(bill.payments)
        elif not isinstance(step, Cancel):
            return
        if is_over:
            self._finish_bill(step.exchange)
            self._was_idle, self._inherited = True, bill.shown_open

    def _fit_operation(self, step: AddItem, draft: Draft) -> None:
        """Operation 0 serves a refund that was announced, and a refund of what this very receipt sells is a void."""
        if isinstance(draft.opened_by, Open):
            step.operation = draft.receipt.operation
        elif step.operation != draft.receipt.operation == "sale":
            step.item.void = any(
                (each.name, each.price) == (step.item.name, step.item.price) for each in draft.receipt.items
            )
            step.operation = "sale" if step.item.void else step.operation

    def _doubt_the_lines(self) -> None:
        if self.bill is None:
            self._was_idle = False
        elif self.draft and self.draft.is_open:
            self.bill.is_intact = False
            self.draft.lose_track()

    def _add(self, step: Step) -> None:
        bill = self.bill = self.bill or Bill(self._was_idle, self._inherited)
        self._printed_text = False
        if isinstance(step, Pay) and bill.is_covered and bill.failure and bill.failure is bill.shown_open:
            # The device had refused the payment that this one replaces.
            bill.drop_last_payment()
        if self.draft and bill.payments:
            self.draft.is_open = True
        super().apply(step)
        bill.is_intact &= step.legible
        if isinstance(step, AddItem | Adjust | Pay):
            bill.add(step)
        if self.draft and isinstance(step, Pay):
            _write_sums(bill, self.draft.receipt)
            self.draft.is_open = not bill.is_covered

    def _finish_bill(self, by: Exchange | None, outcome: Outcome | None = None, rise: int | None = None) -> None:
        bill, draft, self.bill = self.bill, self.draft, None
        if bill:
            bill.ended_by, bill.is_cancelled, self.last_bill = by, outcome == "cancelled", bill
        if bill is None or draft is None:
            self._end_unfinished()
            return
        receipt = draft.receipt
        _write_sums(bill, receipt)
        outcome, note = (outcome, _AS_ASKED) if outcome else _outcome(bill, rise)
        if bill.failure and bill.failure.error:
            receipt.note(_ERROR.fill(where=where(bill.failure), error=bill.failure.error.text))
        receipt.note(note)
        if bill.inherits and bill.is_whole:
            receipt.note(_MAY_BE_JOINED.fill(where=where(bill.inherits)))
        if outcome == "closed" and not bill.is_covered:
            receipt.total = None
            receipt.note(_OTHER_TOTAL)
        elif outcome == "closed":
            draft.work_out_change()
        self._end(outcome)


def _outcome(bill: Bill, rise: int | None) -> tuple[Outcome, Phrase]:
    if bill.shown_open:
        return "failed" if bill.failure else "unknown", _LEFT_OPEN.fill(where=where(bill.shown_open))
    if (status := bill.shown_shut) and rise == 0:
        return "failed" if bill.failure else "unknown", _NOT_COUNTED.fill(where=where(status))
    if status and rise and bill.payments:
        return "closed", _CONFIRMED.fill(where=where(status))
    if not bill.is_covered:
        return "unknown", _NOT_PAID
    return "unknown" if status and status.error else "closed", _AS_ASKED


def _write_sums(bill: Bill, receipt: Receipt) -> None:
    """All in one coding, since the one that is inferred may have changed while the receipt was being sent."""
    usual = bill.usual
    reckoning = bill.exact or (usual[0] if usual else None)
    if reckoning is None:
        return
    is_settled = reckoning is bill.exact or all(each.lines == reckoning.lines for each in usual)
    for step, amount in zip(bill.lines, reckoning.lines, strict=True):
        _write_line(step, amount, reckoning, is_settled=is_settled)
    receipt.payments = []
    for pay, amount in zip(bill.payments, reckoning.payments, strict=True):
        if payment := numbered_payment(fields_in(reckoning.coding, pay).get("payment_type"), amount):
            payment.origin = pay.origin
            receipt.payments.append(payment)
    # Where the capture begins with an item, a payment of just the sum of the lines shows that none came before it.
    if reckoning is bill.exact and isinstance(bill.lines[0], AddItem) and not bill.shown_open:
        receipt.beginning_captured = True
    if is_settled and receipt.beginning_captured:
        receipt.total = reckoning.paid if reckoning is bill.exact and not bill.shown_open else reckoning.total
    else:
        receipt.total = None
    if is_settled and reckoning is not bill.exact and any(isinstance(step, Adjust) for step in bill.lines):
        receipt.note(_RATE_ASSUMED)
    elif _RATE_ASSUMED in receipt.notes:
        receipt.notes.remove(_RATE_ASSUMED)


def _write_line(step: AddItem | Adjust, amount: Decimal, reckoning: Reckoning, *, is_settled: bool) -> None:
    get = fields_in(reckoning.coding, step).get
    if isinstance(step, AddItem):
        item = step.item
        item.quantity = (number(get("quantity")) or ZERO) * reckoning.quantity_scale
        item.price, item.amount = number(get("price")), abs(amount)
    else:
        (adjustment,) = step.adjustments
        adjustment.percent = (number(get("rate")) or ZERO) * reckoning.rate_scale
        adjustment.amount = amount if is_settled else None


TRACKER = BillTracker
