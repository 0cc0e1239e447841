"""A receipt that is being put together.

It keeps a running total, which the device's own figure replaces whenever a reply has one. A line or a payment whose
command got no reply is *doubtful*: it is listed as unconfirmed, and the receipt is not intact until it is *settled*.

    item  50.00   answered     the total is 50.00
    item  30.00   no reply     doubtful; the total is unknown
    subtotal      80.00        only the second item explains this, so it ran; at 50.00 it would have been removed

A doubt is also settled by the late reply itself, by the sum still due, or by a close that is refused as underpaid.
"""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from analyzer.exchange import Exchange
from analyzer.receipts.doubtful_lines import which_ran
from analyzer.receipts.identity import identity_of
from analyzer.receipts.item_tags import fill_from_tags
from analyzer.receipts.model import Adjustment, Item, Operation, Outcome, Part, Payment, Receipt, Rejection, SentTag
from analyzer.receipts.money import ZERO, cost, paid, sum_of
from analyzer.receipts.steps import AddItem, Close, ItemTags, Open, Pay, Step
from dissectors.language import Phrase, join

_NOT_INTACT = Phrase(
    "Some of its commands were lost, unanswered or not understood, so it may differ from what was printed.",
    "Часть команд потеряна, осталась без ответа или не разобрана, поэтому чек может отличаться от напечатанного.",
)
_TOTALS_DIFFER = Phrase(
    "The lines add up to {lines}, but the register's total is {total}.",
    "Сумма строк равна {lines}, а итог по данным ККТ — {total}.",
)
_TOTAL, _DUE = Phrase("Receipt total", "Итог чека"), Phrase("Left to pay", "Осталось оплатить")


def closing_adjustments(total: Decimal | None, close: Close) -> list[Adjustment]:
    """The discount and the rounding that a close applies to this total."""
    adjustments = []
    if close.percent and close.may_be_rounding and total and _is_rounding(total, close.percent, close):
        adjustments.append(Adjustment("rounding", -close.percent))
    elif close.percent:
        amount = cost(total, -close.percent / 100)
        adjustments.append(Adjustment("discount" if close.percent > 0 else "surcharge", amount, abs(close.percent)))
    if close.rounding:
        adjustments.append(Adjustment("rounding", -close.rounding))
    return adjustments


def _is_rounding(total: Decimal, number: Decimal, close: Close) -> bool:
    """The customer was charged the total less that many kopecks, which the percentage would not give."""
    charged = paid(close.payments) - (close.change or ZERO)
    return charged == total - number != total + (cost(total, -number / 100) or ZERO)


def sent_tags(step: Step) -> list[SentTag]:
    return [SentTag(entry, origin=step.origin, confirmed=step.result != "unanswered") for entry in step.tags]


class Draft:
    def __init__(self, exchange: Exchange, protocol: str, *, from_start: bool, tags_lead: bool) -> None:
        conversation = exchange.conversation
        self.receipt = Receipt(conversation.name, protocol, exchange.time, conversation.link.clock)
        if from_start:
            self.starts_here()
        # The device holds it. Until then there are only tags sent ahead and commands that were refused.
        self.is_open = False
        # More than tags were sent, so it is a receipt and not some other document.
        self.is_receipt = False
        # The step that said which operation it is.
        self.opened_by: Step | None = None
        # The last step, if the device refused it.
        self.refused: Step | None = None
        # The item tags that were sent since the last item.
        self.item_tags: list[SentTag] = []
        self.last_item: Item | None = None
        self._marking_code: str | None = None
        # Some firmware takes an item's tags before the item, and the others after it.
        self.tags_lead = tags_lead
        self.item_count = 0
        # Whether each unanswered command ran, by its exchange's index, and the last figure that showed it.
        self.settled: dict[int, bool] = {}
        self.proof: tuple[Phrase, Decimal] | None = None
        # How much the device's total was last seen to exceed the lines by.
        self.surplus = ZERO
        self._doubtful: list[Item | Adjustment | Payment] = []
        # Nothing but those keeps the receipt from being intact.
        self._only_doubtful = False
        self._is_closing = False
        # The total before the first doubtful line, and how many lines it covers.
        self._sure: tuple[Decimal | None, int] = None, 0

    def open(self, opening: Open, step: Step) -> None:
        receipt = self.receipt
        receipt.operation, receipt.correction = opening.operation, opening.correction
        receipt.cashier, receipt.customer_contact = opening.cashier, opening.customer_contact
        receipt.tax_system = opening.tax_system
        self.opened_by = step
        self.starts_here()

    def starts_here(self) -> None:
        self.receipt.beginning_captured, self.receipt.total = True, ZERO

    def found_open(self, operation: Operation | None) -> None:
        """The device holds a receipt that was not seen to begin."""
        self.receipt.operation, self.receipt.beginning_captured, self.receipt.total = operation, False, None
        self.receipt.correction, self.is_open = False, True

    def add_item(self, step: AddItem) -> None:
        item = step.item
        if self.receipt.operation is None or not self.is_open:
            self.receipt.operation = step.operation
            self.receipt.correction &= self.is_open
            self.opened_by = self.opened_by or step
        if self.tags_lead:
            item.tags, item.marking_code = self.item_tags, self._marking_code
        item.tags += sent_tags(step)
        fill_from_tags(item)
        self.item_tags, self._marking_code, self.last_item = [], None, item
        self.item_count += 1
        self.add_lines([item], step)

    def add_item_tags(self, step: ItemTags) -> None:
        tags = sent_tags(step)
        self.item_tags += tags
        self.tags_lead |= step.leads or (self.last_item is None and self.receipt.beginning_captured)
        if self.tags_lead:
            self._marking_code = step.marking_code or self._marking_code
        elif self.last_item is not None:
            self.last_item.tags += tags
            self.last_item.marking_code = step.marking_code or self.last_item.marking_code

    def add_lines(self, lines: Iterable[Item | Adjustment], step: Step) -> None:
        receipt = self.receipt
        for line in lines:
            _stamp(line, step)
            self._note_doubt(line)
            receipt.lines.append(line)
            receipt.total_from_device = False
            receipt.total = None if receipt.total is None or line.effect is None else receipt.total + line.effect

    def add_payment(self, payment: Payment, step: Step) -> None:
        _stamp(payment, step)
        self._note_doubt(payment)
        self.receipt.payments.append(payment)
        if self._doubtful and isinstance(step, Pay) and step.is_paid_up is not None:
            self._settle_by_completion(payment, step.is_paid_up)

    def _settle_by_completion(self, taken: Payment, is_paid_up: bool) -> None:
        """The device took this payment, so something was still due before it; and it says whether something is now."""
        receipt, (doubtful, *others) = self.receipt, self._doubtful
        if others or not isinstance(doubtful, Payment) or receipt.total is None or not receipt.beginning_captured:
            return
        total, sure = receipt.total, paid(each for each in receipt.payments if each.confirmed)
        sums = {False: sure, True: sure + doubtful.amount}
        fitting = [ran for ran, each in sums.items() if each - taken.amount < total and (each >= total) == is_paid_up]
        if len(fitting) == 1 and self._only_doubtful:
            self._settle([doubtful], fitting, (_DUE, max(ZERO, total - sums[fitting[0]])))

    def set_total(self, total: Decimal | None) -> None:
        receipt = self.receipt
        if total is None:
            return
        if self._doubtful:
            self._settle_lines(total)
        if receipt.total not in (None, total) and receipt.lines and not receipt.total_from_device:
            receipt.note(_TOTALS_DIFFER.fill(lines=receipt.total, total=total))
            self.surplus, self.proof = total - (receipt.total or ZERO), (_TOTAL, total)
        receipt.total, receipt.total_from_device = total, True

    def set_due(self, due: Decimal | None) -> None:
        receipt = self.receipt
        doubtful = [each for each in self._doubtful if isinstance(each, Payment)]
        if due is not None and doubtful and receipt.total is not None and receipt.beginning_captured:
            sure = paid(each for each in receipt.payments if each.confirmed)
            if ran := which_ran([each.amount for each in doubtful], receipt.total - due - sure):
                self._settle(doubtful, ran, (_DUE, due))

    def refused_as_underpaid(self, payments: Iterable[Payment]) -> None:
        """Payments that cover the receipt without its one doubtful line were too little, so that line is in it."""
        total = self._total_without_doubts()
        if len(self._doubtful) == 1 and total is not None and paid([*self.receipt.payments, *payments]) >= total:
            (line,) = self._doubtful
            if isinstance(line, Item) and line.effect and line.effect > 0:
                self._settle([line], [True], (_TOTAL, total + line.effect))

    def settle_exchange(self, index: int, ran: bool) -> None:
        """Its reply has come late."""
        if parts := [each for each in self._doubtful if each.origin.exchange == index]:
            self._settle(parts, [ran] * len(parts), self.proof)

    def lose_track(self) -> None:
        self.receipt.intact, self.receipt.total = False, None
        self.receipt.note(_NOT_INTACT)
        self._only_doubtful, self._sure = False, (None, 0)

    def _note_doubt(self, part: Item | Adjustment | Payment) -> None:
        receipt = self.receipt
        if part.confirmed or self._is_closing:
            return
        if not self._doubtful:
            self._only_doubtful = receipt.intact
        if not isinstance(part, Payment):
            if all(isinstance(each, Payment) for each in self._doubtful):
                self._sure = receipt.total, len(receipt.lines)
            receipt.total = None
        self._doubtful.append(part)
        receipt.intact = False
        receipt.note(_NOT_INTACT)

    def _total_without_doubts(self) -> Decimal | None:
        total, covered = self._sure
        since = sum_of(line for line in self.receipt.lines[covered:] if line.confirmed)
        return None if total is None or since is None else total + since

    def _settle_lines(self, total: Decimal) -> None:
        lines, sure = [each for each in self._doubtful if not isinstance(each, Payment)], self._total_without_doubts()
        amounts = [line.effect for line in lines if line.effect is not None]
        if lines and sure is not None and len(amounts) == len(lines) and (ran := which_ran(amounts, total - sure)):
            self._settle(lines, ran, (_TOTAL, total))

    def _settle(
        self, parts: Sequence[Item | Adjustment | Payment], ran: Sequence[bool], proof: tuple[Phrase, Decimal] | None
    ) -> None:
        receipt, self.proof = self.receipt, proof
        for part, has_run in zip(parts, ran, strict=True):
            self.settled[part.origin.exchange] = part.confirmed = has_run
            self._doubtful = [each for each in self._doubtful if each is not part]
            if not has_run:
                self.item_count -= isinstance(part, Item)
                receipt.lines = [each for each in receipt.lines if each is not part]
                receipt.payments = [each for each in receipt.payments if each is not part]
        if receipt.total is None and all(isinstance(each, Payment) for each in self._doubtful):
            receipt.total = self._total_without_doubts()
        if not self._doubtful and self._only_doubtful:
            receipt.intact = True
            receipt.notes.remove(_NOT_INTACT)

    def close(self, step: Close) -> None:
        """Take what a close sent and got, whatever became of it."""
        receipt, self._is_closing = self.receipt, True
        if step.opening is not None:
            self.open(step.opening, step)
        for tag in (tag for item in step.items for tag in item.tags):
            _stamp(tag, step)
        for payment in step.payments:
            self.add_payment(payment, step)
        self.add_lines(step.items, step)
        self.add_lines(closing_adjustments(receipt.total, step), step)
        receipt.tags += sent_tags(step)
        receipt.taxes, receipt.tax_system = list(step.taxes), step.tax_system or receipt.tax_system
        receipt.document_number, receipt.fiscal_sign = step.document_number, step.fiscal_sign
        if step.opening is not None:
            receipt.total = step.total
        elif step.change is not None and step.payments and step.change <= paid(step.payments):
            self.set_total(paid(step.payments) - step.change)
        else:
            self.set_total(step.total)
        receipt.change = step.change
        if step.change is None and step.result == "done" and step.opening is None:
            self.work_out_change()

    def work_out_change(self) -> None:
        receipt = self.receipt
        is_whole = receipt.intact and receipt.beginning_captured
        if is_whole and receipt.total is not None and paid(receipt.payments) >= receipt.total:
            receipt.change = paid(receipt.payments) - receipt.total

    def finished(self, outcome: Outcome) -> Receipt:
        if self.tags_lead or self.last_item is None:
            # Their item was not seen.
            self.receipt.tags += self.item_tags
        for item in self.receipt.items:
            fill_from_tags(item)
        self.receipt.outcome = outcome
        return self.receipt

    def reject(self, step: Step) -> None:
        exchange, rejected = step.exchange, self.receipt.rejected
        request, error = exchange.request, exchange.error
        if error is None or exchange.protocol is None:
            return
        if self._repeats_refused(step) and rejected[-1].error == error:
            rejected[-1].attempts += 1
        else:
            values = [request.fill(request.command.summary)] if request and request.command else []
            command = join(": ", [exchange.title, *values])
            rejected.append(Rejection(step.origin, command, error, exchange.protocol.spell_error(error.code)))
        self.refused = step

    def accept(self, step: Step) -> None:
        """A command that was only put off, and has now gone through, was not rejected."""
        if self.refused is not None and self.refused.is_put_off and self._repeats_refused(step):
            self.receipt.rejected.pop()
        self.refused = None

    def _repeats_refused(self, step: Step) -> bool:
        earlier, again = self.refused and self.refused.exchange.request, step.exchange.request
        return bool(earlier and again and identity_of(earlier) == identity_of(again))


def _stamp(part: Part, step: Step) -> None:
    part.origin, part.confirmed = step.origin, step.result != "unanswered"
