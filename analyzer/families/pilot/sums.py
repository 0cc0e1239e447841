"""The sums that a Pilot register refuses: roundings, voids, and payments beyond what is due or is in the drawer."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from analyzer.exchange import Exchange
from analyzer.families.pilot.readings import NEGATIVE_CASH_PARAMETER
from analyzer.families.pilot.situations import DUE, NON_FISCAL_TYPE
from analyzer.finding import Finding
from analyzer.model.aspects import CASH, DOCUMENT, OPERATION, PAID, TOTAL
from analyzer.receipts import steps
from analyzer.receipts.model import Receipt
from analyzer.receipts.money import ZERO, number, paid
from analyzer.receipts.reader import fields_of
from analyzer.receipts.steps import Step
from analyzer.receipts.tracker import ReceiptTracker
from analyzer.rules.documents.checks import DocumentChecks
from analyzer.rules.documents.verdict import flaw
from analyzer.rules.rule import Rule
from analyzer.rules.values.severity import breach
from dissectors.declaration import Category
from dissectors.language import Phrase, printable
from dissectors.protocol import Protocol

_PAY, _CLOSE_RECEIPT, _CLOSE_CASH_DOCUMENT = 409, 407, 421
_CASH_OUT = 2
_ABOUT_SUMS = Category.BAD_VALUE | Category.WRONG_STATE | Category.OUT_OF_ROOM

_ROUBLES = Phrase(
    "A rounding of {amount} takes the total from {total} to {result}. It may change the kopecks only, not the roubles.",
    "Округление на {amount} меняет итог с {total} на {result}. Менять можно только копейки, но не рубли.",
)
_ROUBLES_HEADLINE = Phrase("The rounding changes the total's roubles", "Округление меняет рубли в итоге чека")
_ROUND_DOWN = Phrase(
    "Round down by the kopecks at most, and put any other discount into the prices.",
    "Округляйте вниз и не больше чем на копейки итога, а прочие скидки учитывайте в ценах.",
)
_VOID_ABOVE = Phrase(
    "The void of “{name}” is for {amount}, and the receipt holds only {held} of that item.",
    "Сторно «{name}» подано на {amount}, а этого товара в чеке только на {held}.",
)
_VOID_WHAT_IS_THERE = Phrase(
    "Void only what this receipt holds, with the same name and price.",
    "Сторнируйте только то, что есть в этом чеке, с тем же наименованием и ценой.",
)
_UNPAID = Phrase(
    "The void of a payment is for {amount} ({name}), and only {held} was paid that way.",
    "Сторно оплаты подано на {amount} ({name}), а так внесено только {held}.",
)
_VOID_WHAT_WAS_PAID = Phrase(
    "Void no more than was paid, and with the same payment type.",
    "Сторнируйте не больше внесённого и тем же типом платежа.",
)
_ABOVE_DUE = Phrase(
    "A non-cash payment of {amount} is {gap} more than the {due} that is due ({where}).",
    "Оплата не наличными {amount} на {gap} больше остатка {due} ({where}).",
)
_ABOVE_TOTAL = Phrase(
    "A non-cash payment of {amount} is {gap} more than the receipt's whole total of {total} ({where}).",
    "Оплата не наличными {amount} на {gap} больше всего итога чека {total} ({where}).",
)
_PAY_WHAT_IS_DUE = Phrase("Only cash may exceed what is due.", "Превысить остаток можно только наличными.")
_STILL_DUE = Phrase(
    "The receipt is being closed with {due} still to pay ({where}).",
    "Чек закрывают, когда осталось доплатить {due} ({where}).",
)
_PAY_IN_FULL = Phrase(
    "Send 409 until its reply shows nothing left to pay.", "Подавайте 409, пока остаток в ответе не станет нулевым."
)
_EMPTY_DRAWER = Phrase(
    "{amount} is to be paid out in cash, and the drawer holds {cash} ({where}).",
    "Нужно выдать наличными {amount}, а в кассе {cash} ({where}).",
)
_EMPTY_DRAWER_HEADLINE = Phrase("There is not enough cash in the drawer", "В кассе не хватает наличных")
_CHECK_THE_DRAWER = Phrase(
    "With parameter 47 at 0 the cash may not go below zero. Check the sum, and that every cash in was recorded.",
    "При параметре 47, равном 0, остаток наличных не может быть отрицательным. Проверьте сумму и все ли внесения "
    "оформлены.",
)


def _whole_receipt(tracker: ReceiptTracker) -> Receipt | None:
    draft = tracker.draft
    is_whole = draft is not None and draft.is_open and draft.receipt.beginning_captured and draft.receipt.intact
    return draft.receipt if draft and is_whole else None


def rounding_changes_roubles(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    """A rouble or more breaks the field's own limit."""
    total = tracker.draft.receipt.total if tracker.draft and tracker.draft.is_open else None
    amount = step.adjustments[0].amount if isinstance(step, steps.Adjust) else None
    if total and amount and abs(amount) < 1 and int(total + amount) != int(total):
        text = _ROUBLES.fill(amount=amount, total=total, result=total + amount)
        facts = {"field": "amount", "value": str(amount), "total": str(total)}
        yield flaw(
            "bad-value", step, text, _ROUND_DOWN, "rounding", is_plain=False, facts=facts, headline=_ROUBLES_HEADLINE
        )


def void_of_unknown_item(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    if not isinstance(step, steps.AddItem) or not step.item.void or step.result != "refused":
        return
    receipt, item = _whole_receipt(tracker), step.item
    if receipt and receipt.items and item.amount:
        # A void has room for only the start of a long name.
        held = sum((each.effect or ZERO for each in receipt.items if each.name.startswith(item.name)), ZERO)
        if item.amount > held:
            text = _VOID_ABOVE.fill(name=printable(item.name), amount=item.amount, held=held)
            yield flaw("sum-mismatch", step, text, _VOID_WHAT_IS_THERE, "void", explains=_ABOUT_SUMS)


def void_above_payment(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    payment = step.payment if isinstance(step, steps.Pay) and step.result == "refused" else None
    if payment is None or payment.amount >= 0 or step.exchange.code == _PAY:
        return
    receipt = _whole_receipt(tracker)
    if receipt or (tracker.in_other_document and tracker.other_direction):
        held = paid(
            each for each in (receipt.payments if receipt else tracker.other_payments) if each.key == payment.key
        )
        if -payment.amount > held:
            text = _UNPAID.fill(amount=-payment.amount, name=payment.name, held=held)
            yield flaw("sum-mismatch", step, text, _VOID_WHAT_WAS_PAID, "void payment", explains=_ABOUT_SUMS)


class SumsByTheDevice(Rule):
    """It rests on the register's own figures, so the receipt's beginning need not have been captured."""

    runs_after = DocumentChecks

    # The cash that the open document has paid out so far.
    _paid_out = ZERO

    def watches(self, protocol: Protocol, code: int) -> bool:
        return code in (402, 420, _PAY, 410, _CLOSE_RECEIPT, _CLOSE_CASH_DOCUMENT)

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        request = fields_of(exchange).request
        amount, is_cash = number(request.get("amount")) or ZERO, request.get("tender") == 0
        findings: list[Finding] = []
        if request and not any(each.id == "sum-mismatch" for each in exchange.findings):
            findings += self._against_due(exchange, amount, is_cash)
            if exchange.execution == "did-not-run" and not findings:
                findings += self._against_drawer(exchange, amount if is_cash else ZERO)
        if exchange.execution != "did-not-run" and (is_cash or "tender" not in request):
            self._paid_out = self._paid_out + (amount if exchange.code == _PAY else -amount) if is_cash else ZERO
        return findings

    def _against_due(self, exchange: Exchange, amount: Decimal, is_cash: bool) -> Iterator[Finding]:
        state = exchange.state_before
        known = state.known.get(DUE) or (
            None if PAID in state.known or not self._is_whole() else state.known.get(TOTAL)
        )
        if state.value(DOCUMENT) not in ("receipt", None):
            return
        if known is None:
            # Whatever was paid before the capture began, no more than the total can be due.
            total = state.known.get(TOTAL)
            if total and exchange.code == _PAY and not is_cash and amount > total.value and exchange.error:
                text = _ABOVE_TOTAL.fill(
                    amount=amount, gap=amount - total.value, total=total.value, where=total.reference
                )
                yield breach("sum-mismatch", exchange, text, _PAY_WHAT_IS_DUE, explains=_ABOUT_SUMS, topic="cashless")
            return
        due, words = known.value, {"due": known.value, "where": known.reference}
        if exchange.code == _PAY and not is_cash and amount > max(due, ZERO) and exchange.answered:
            text = _ABOVE_DUE.fill(amount=amount, gap=amount - due, **words)
            yield breach("sum-mismatch", exchange, text, _PAY_WHAT_IS_DUE, explains=_ABOUT_SUMS, topic="cashless")
        elif exchange.code == _CLOSE_RECEIPT and due > 0 and exchange.execution == "did-not-run":
            text = _STILL_DUE.fill(**words)
            yield breach("sum-mismatch", exchange, text, _PAY_IN_FULL, explains=_ABOUT_SUMS, topic="short")

    def _is_whole(self) -> bool:
        return self.model.tracker is not None and _whole_receipt(self.model.tracker) is not None

    def _against_drawer(self, exchange: Exchange, amount: Decimal) -> Iterator[Finding]:
        state = exchange.state_before
        cash, may_overdraw = state.known.get(CASH), state.reported("parameter", NEGATIVE_CASH_PARAMETER)
        if cash is None or (may_overdraw and may_overdraw.value != "0") or not pays_out(exchange):
            return
        needed = min(self._paid_out + amount, state.value(TOTAL) or self._paid_out + amount)
        if exchange.code in (_PAY, _CLOSE_RECEIPT, _CLOSE_CASH_DOCUMENT) and needed > max(cash.value, ZERO):
            text = _EMPTY_DRAWER.fill(amount=needed, cash=cash.value, where=cash.reference)
            yield breach(
                "sum-mismatch", exchange, text, _CHECK_THE_DRAWER, explains=_ABOUT_SUMS, firm=False, topic="drawer",
                facts={"amount": str(needed), "cash": str(cash.value)}, headline=_EMPTY_DRAWER_HEADLINE,
            )  # fmt: skip


def pays_out(exchange: Exchange) -> bool:
    state = exchange.state_before
    return state.value(NON_FISCAL_TYPE) == _CASH_OUT or state.value(OPERATION) in ("sale_refund", "purchase")
