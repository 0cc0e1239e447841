"""sum-mismatch: sums that do not add up, with the arithmetic."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from analyzer.finding import INFO, WARNING, Finding, Severity
from analyzer.receipts.draft import closing_adjustments
from analyzer.receipts.model import Payment, Receipt
from analyzer.receipts.money import KOPECK, ZERO, cost, paid, short, sum_of
from analyzer.receipts.steps import AddItem, Close, Pay, Step
from analyzer.receipts.tracker import ReceiptTracker
from analyzer.rules.documents.verdict import flaw
from captures.chunk import HOST
from dissectors.declaration import Category
from dissectors.language import NONE, Phrase, join, verbatim

# A register may be set to round its total to roubles, so a smaller gap from our own sum proves nothing.
_ROUBLE = Decimal(1)
_SMALLEST_BANKNOTE = 50
_MOST_TERMS = 8

_ITEM = Phrase(
    "{quantity} × {price} = {computed}, but the item's sum is {stated}: {gap} off, and at most 0.01 is allowed.",
    "{quantity} × {price} = {computed}, а сумма позиции — {stated}: расхождение {gap}, допустимо не больше 0.01.",
)
_FIX_THE_ITEM = Phrase(
    "Put any discount into the price, splitting the item in two if need be, or let the register work out the sum.",
    "Учтите скидку в цене, при необходимости разбив позицию на две, или оставьте расчёт суммы ККТ.",
)
_SHORT = Phrase(
    "The payments ({payments}) are {gap} short of the total ({total}).",
    "Оплата ({payments}) на {gap} меньше итога ({total}).",
)
_ABOVE = Phrase(
    "The payments ({payments}) are {gap} above the total ({total}); a correction has no change.",
    "Оплата ({payments}) на {gap} больше итога ({total}), а сдачи в чеке коррекции не бывает.",
)
_PAY_THE_TOTAL = Phrase(
    "Take the total from the register, or add up the items each rounded to a kopeck, as it does.",
    "Берите итог у ККТ или складывайте позиции, округлив каждую до копейки, как это делает она.",
)
_ITEMS_DIFFER = Phrase(
    "The items come to {items}, but the receipt's total is given as {total}: {gap} off.",
    "Позиции дают в сумме {items}, а итог чека указан как {total}: расхождение {gap}.",
)
_ADD_UP_THE_ITEMS = Phrase(
    "Give as the total the sum of the items, each rounded to a kopeck; put any discount into their prices.",
    "Указывайте итогом сумму позиций, округлив каждую до копейки; скидку учитывайте в ценах.",
)
_CASHLESS = Phrase(
    "The non-cash payments ({payments}) are {gap} above the total ({total}). Change is given only from cash.",
    "Оплата не наличными ({payments}) на {gap} больше итога ({total}). Сдача даётся только с наличных.",
)
_ABOVE_DUE = Phrase(
    "A non-cash payment of {amount} is {gap} more than is due: total {total} − paid {paid} = {due}.",
    "Оплата не наличными {amount} на {gap} больше остатка: итог {total} − оплачено {paid} = {due}.",
)
_CLEAR_THE_SUMS = Phrase(
    "Set every payment type for each receipt: a driver keeps the sums of the one before.",
    "Задавайте суммы всех типов оплаты в каждом чеке: драйвер помнит суммы предыдущего.",
)
_PAY_WHAT_IS_DUE = Phrase("Send no more than is due.", "Передавайте сумму не больше остатка.")
_LEFTOVER = Phrase(
    "Cash alone, {cash}, is exactly the total, yet the receipt also has {payments}, which came back as change: "
    "{paid} − {change} = {cash}. It looks like a sum left over from another receipt.",
    "Одни наличные ({cash}) в точности равны итогу, но в чеке есть ещё оплата ({payments}), и она ушла в сдачу: "
    "{paid} − {change} = {cash}. Похоже на сумму, оставшуюся от другого чека.",
)
_FACTORS = (100, 1000, 10**6)
# By topic.
_HEADLINES = {
    "item": Phrase(
        "The item's sum is {sent}, and price × quantity is {due}", "Сумма позиции — {sent}, а цена × количество — {due}"
    ),
    "cashless": Phrase(
        "{sent} is paid without cash, and only {due} is due", "Безналичная оплата — {sent}, а к оплате только {due}"
    ),
    "short": Phrase("{sent} is paid, and the total is {due}", "Оплачено {sent} при итоге {due}"),
    "items": Phrase(
        "The items come to {due}, and the total is given as {sent}", "Позиции дают {due}, а итог указан как {sent}"
    ),
}
_HEADLINES["correction"] = _HEADLINES["short"]
_BY_A_FACTOR = Phrase("One is just {factor} times the other.", "Разница — ровно в {factor} раз.")
_CHECK_UNITS = Phrase(
    "Check the units in the program: roubles or kopecks in sums, and the decimal places of a quantity.",
    "Проверьте единицы в программе: рубли или копейки в суммах и число знаков после запятой у количества.",
)


def _unequal(step: Step, text: Phrase, advice: Phrase, topic: str, due: Decimal, sent: Decimal) -> Finding:
    """Two sums that differ by a power of ten were sent in the wrong units, and the usual advice would mislead."""
    less, more = sorted((due, sent))
    factor = next((each for each in _FACTORS if less > 0 and abs(more / each - less) <= KOPECK / 2), None)
    if factor:
        text, advice = join(" ", [text, _BY_A_FACTOR.fill(factor=factor)]), _CHECK_UNITS
    return flaw("sum-mismatch", step, text, advice, topic, headline=_HEADLINES[topic].fill(due=due, sent=sent))


def item_amount(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    if not isinstance(step, AddItem) or step.stated_amount is None or step.item.quantity is None:
        return
    quantity, price, stated = step.item.quantity, step.item.price, step.stated_amount
    computed = cost(quantity, price)
    if computed is not None and (gap := abs(stated - computed)) > KOPECK:
        text = _ITEM.fill(quantity=short(quantity), price=price, computed=computed, stated=stated, gap=gap)
        yield _unequal(step, text, _FIX_THE_ITEM, "item", computed, stated)


def payment_above_due(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    if not isinstance(step, Pay) or step.result != "refused" or step.payment is None or step.payment.is_cash:
        return
    receipt = _whole_receipt(tracker)
    if receipt is None or receipt.total is None:
        return
    amount, so_far = step.payment.amount, paid(receipt.payments)
    due = receipt.total - so_far
    if amount > max(due, ZERO):
        text = _ABOVE_DUE.fill(amount=amount, gap=amount - due, total=receipt.total, paid=so_far, due=due)
        yield _unequal(step, text, _PAY_WHAT_IS_DUE, "cashless", due, amount)


def payments_against_total(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    """A close that the device accepted added up, whatever our own arithmetic says."""
    if not isinstance(step, Close) or step.result == "done":
        return
    if step.opening is not None:
        yield from _correction_payments(step)
        return
    receipt = _whole_receipt(tracker)
    if receipt is None or receipt.total is None:
        return
    terms = _terms(receipt) + [each.amount or ZERO for each in closing_adjustments(receipt.total, step)]
    total, payments = sum(terms, ZERO), [*receipt.payments, *step.payments]
    cashless = [payment for payment in payments if not payment.is_cash]
    says_short = step.exchange.failed_with(Category.UNDERPAID)
    says_cashless = step.exchange.failed_with(Category.CASHLESS_ABOVE_TOTAL)
    least = KOPECK if receipt.total_from_device or says_short or says_cashless else _ROUBLE
    if (gap := total - paid(payments)) >= least and not says_cashless:
        text = _SHORT.fill(payments=_payments(payments), gap=gap, total=_sum(terms))
        yield _unequal(step, text, _PAY_THE_TOTAL, "short", total, paid(payments))
    elif (gap := paid(cashless) - total) >= least and not says_short and step.payments:
        text = _CASHLESS.fill(payments=_payments(cashless), gap=gap, total=_sum(terms))
        yield _unequal(step, text, _CLEAR_THE_SUMS, "cashless", total, paid(cashless))


def _correction_payments(step: Close) -> Iterator[Finding]:
    if step.total is not None and step.payments and (gap := step.total - paid(step.payments)):
        text = (_SHORT if gap > 0 else _ABOVE).fill(payments=_payments(step.payments), gap=abs(gap), total=step.total)
        yield _unequal(step, text, _PAY_THE_TOTAL, "correction", step.total, paid(step.payments))


def items_against_total(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    """Where one command holds both."""
    if not isinstance(step, Close) or step.result == "done" or not step.items or step.total is None:
        return
    items = sum_of(step.items)
    least = KOPECK if step.result == "refused" else _ROUBLE
    if items is not None and (gap := abs(items - step.total)) >= least:
        terms = [item.effect or ZERO for item in step.items] if len(step.items) <= _MOST_TERMS else [items]
        text = _ITEMS_DIFFER.fill(items=_sum(terms), total=step.total, gap=gap)
        yield _unequal(step, text, _ADD_UP_THE_ITEMS, "items", items, step.total)


def leftover_payment(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    """It rests on the device's own figures, so the items need not have been captured."""
    if not isinstance(step, Close) or step.result != "done" or step.opening is not None:
        return
    receipt = _whole_receipt(tracker)
    payments = step.payments or (receipt.payments if receipt else ())
    cashless = [payment for payment in payments if not payment.is_cash]
    if not cashless:
        return
    total = step.total or (receipt.total if receipt and receipt.total_from_device else None)
    change = paid(payments) - total if step.change is None and total else step.change
    cash = paid(payments) - paid(cashless)
    if change and cash and change == paid(cashless):
        # A customer who splits a round total may well hand over a banknote of that very sum.
        severity: Severity = WARNING if cash % _SMALLEST_BANKNOTE else INFO
        text = _LEFTOVER.fill(cash=cash, payments=_payments(cashless), paid=paid(payments), change=change)
        yield Finding("sum-mismatch", severity, text, _CLEAR_THE_SUMS, HOST, topic="leftover")


def _whole_receipt(tracker: ReceiptTracker) -> Receipt | None:
    draft = tracker.draft
    if draft is None or not draft.is_open or tracker.in_doubt is not None:
        return None
    return draft.receipt if draft.receipt.beginning_captured and draft.receipt.intact else None


def _terms(receipt: Receipt) -> list[Decimal]:
    """The lines' amounts, where they are few and make the total; otherwise the total alone."""
    terms = [line.effect or ZERO for line in receipt.lines]
    return terms if 0 < len(terms) <= _MOST_TERMS and sum(terms) == receipt.total else [receipt.total or ZERO]


def _sum(terms: Sequence[Decimal]) -> str:
    first, *others = terms
    spelled = "".join(f" {'−' if term < 0 else '+'} {abs(term)}" for term in others)
    return f"{first}{spelled} = {sum(terms)}" if others else str(first)


def _payments(payments: Sequence[Payment]) -> Phrase:
    each = join(" + ", (verbatim("{name}: {amount}").fill(name=one.name, amount=one.amount) for one in payments))
    if len(payments) > 1:
        return join(" = ", [each, verbatim(str(paid(payments)))])
    return each if payments else NONE
