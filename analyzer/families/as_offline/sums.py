"""Puts into words what is wrong with a bill's sums, in a given reckoning."""

from collections.abc import Sequence
from decimal import Decimal

from analyzer.families.as_offline.bill import Bill, Reckoning
from analyzer.families.as_offline.statuses import quoted, where
from analyzer.finding import WARNING, Finding
from analyzer.receipts.money import ZERO
from analyzer.receipts.reader import fields_of
from analyzer.receipts.steps import Adjust, Pay
from captures.chunk import HOST
from dissectors.language import NO_TEXT, Phrase, join

_MOST_TERMS = 8
_SMALLEST_BANKNOTE = 50

_SHORT = Phrase(
    "The payments ({payments}; {where}) are {gap} short of the total ({total}).",
    "Оплата ({payments}; {where}) на {gap} меньше итога ({total}).",
)
_SHORT_HEADLINE = Phrase("Only {paid} of {total} was paid", "Оплачено только {paid} из {total}")
_OR_MORE = Phrase(
    "If a percentage is taken of other lines, the total is {total}.",
    "Если процент берётся от других строк, итог равен {total}.",
)
_IN_ROUBLES = Phrase(
    "That is a hundredth of it: the payment seems to be in roubles, and the prices in kopecks.",
    "Это сотая часть итога: похоже, оплата передана в рублях, а цены — в копейках.",
)
_MEANT_A_DISCOUNT = Phrase(
    "The payment would be exact if the surcharge ({where}) were a discount: check that step's code.",
    "Оплата сошлась бы, будь надбавка ({where}) скидкой: проверьте код в этом шаге.",
)
_PAY_THE_TOTAL = Phrase(
    "Pay the sum of the items, each rounded to a kopeck, with their discounts and surcharges. Pay the rest or cancel "
    "the document before the next receipt.",
    "Передавайте оплату на сумму всех позиций, округлив каждую до копейки и учтя скидки и надбавки. Перед следующим "
    "чеком доплатите остаток или отмените документ.",
)
_SENT_TWICE = Phrase(
    "The host went back to {first} and sent it again ({again}). The payment of {paid} is the total without the "
    "repeat; with it the total is {total}.",
    "Хост вернулся к шагу {first} и повторил его ({again}). Оплата {paid} равна итогу без повтора, а с ним итог — "
    "{total}.",
)
_TWICE_HEADLINE = Phrase("Lines for {amount} were sent twice", "Строки на сумму {amount} отправлены дважды")
NEVER_RESEND = Phrase(
    "Check this receipt. A step gets no reply, so the program must never send one again: in doubt it should cancel "
    "the document and begin anew.",
    "Проверьте этот чек. На шаг чека ответа не бывает, поэтому повторять его нельзя: при сомнениях программа должна "
    "отменить документ и начать заново.",
)
_CASHLESS = Phrase(
    "The non-cash payments ({payments}; {where}) are {gap} above the total ({total}). Change is given only from cash.",
    "Оплата не наличными ({payments}; {where}) на {gap} больше итога ({total}). Сдача даётся только с наличных.",
)
_CASHLESS_HEADLINE = Phrase(
    "A non-cash payment of {paid} is above the total of {total}", "Оплата не наличными {paid} больше итога {total}"
)
_LEFTOVER = Phrase(
    "Cash alone, {cash}, is exactly the total, yet the receipt also has a non-cash payment of {cashless}. It looks "
    "like a sum left over from another receipt.",
    "Одни наличные ({cash}) в точности равны итогу, но в чеке есть ещё оплата не наличными на {cashless}. Похоже на "
    "сумму, оставшуюся от другого чека.",
)
_PAY_WHAT_IS_DUE = Phrase("Send no more than is due.", "Передавайте сумму не больше остатка.")


def shortfall(bill: Bill) -> Finding | None:
    """By the usual reckoning that leaves the least to pay."""
    reckonings = sorted(bill.usual or bill.reckonings, key=lambda each: each.total)
    if not bill.payments or not reckonings or reckonings[-1].due <= 0:
        return None
    least, most = next(each for each in reckonings if each.due > 0), reckonings[-1]
    if repeat := _repeated_line(bill, least):
        return repeat
    last = where(bill.payments[-1].exchange)
    sentences = [
        _SHORT.fill(payments=_spelled(least.payments), where=last, gap=least.due, total=_spelled(least.lines)),
        _OR_MORE.fill(total=other.total)
        if (other := reckonings[0] if least is most else most).total != least.total
        else NO_TEXT,
        _IN_ROUBLES if least.paid and abs(least.total - least.paid * 100) < 1 else NO_TEXT,
        _surcharge_for_discount(bill, least),
    ]
    facts = {"total": str(least.total), "paid": str(least.paid)}
    headline = _SHORT_HEADLINE.fill(**facts)
    return Finding("sum-mismatch", WARNING, join(" ", sentences), _PAY_THE_TOTAL, HOST, None, "short", facts, headline)


def _surcharge_for_discount(bill: Bill, reckoning: Reckoning) -> Phrase:
    lines = zip(bill.lines, reckoning.lines, strict=False)
    step = next((step for step, amount in lines if isinstance(step, Adjust) and 2 * amount == reckoning.due), None)
    return _MEANT_A_DISCOUNT.fill(where=where(step.exchange)) if step else NO_TEXT


def _repeated_line(bill: Bill, reckoning: Reckoning) -> Finding | None:
    for start, stop in bill.repeats():
        if (amount := sum(reckoning.lines[start:stop], ZERO)) == reckoning.due:
            first, again = bill.lines[2 * start - stop], bill.lines[start]
            sums = {"paid": str(reckoning.paid), "total": str(reckoning.total)}
            text = _SENT_TWICE.fill(first=quoted(first.exchange), again=where(again.exchange), **sums)
            facts = {"kind": "item", "amount": str(amount), "exchanges": [first.exchange.index, again.exchange.index]}
            headline, topic = _TWICE_HEADLINE.fill(amount=amount), first.exchange.index
            return Finding("repeated-operation", WARNING, text, NEVER_RESEND, HOST, None, topic, facts | sums, headline)
    return None


def excess(bill: Bill, reckonings: Sequence[Reckoning]) -> Finding | None:
    """Non-cash payments above the total, in every one of these reckonings."""
    if all(map(_is_cash, bill.payments)):
        return None
    if not reckonings or any(sum(_cashless(bill, each), ZERO) <= each.total + each.leeway for each in reckonings):
        return None
    reckoning = max(bill.usual or reckonings, key=lambda each: each.total)
    payments = _cashless(bill, reckoning)
    paid, total = sum(payments, ZERO), reckoning.total
    last = where(next(each for each in reversed(bill.payments) if not _is_cash(each)).exchange)
    text = _CASHLESS.fill(payments=_spelled(payments), where=last, gap=paid - total, total=_spelled(reckoning.lines))
    facts = {"total": str(total), "paid": str(paid)}
    headline = _CASHLESS_HEADLINE.fill(**facts)
    return Finding("sum-mismatch", WARNING, text, _PAY_WHAT_IS_DUE, HOST, None, "cashless", facts, headline)


def leftover(bill: Bill) -> Finding | None:
    for reckoning in () if bill.exact else bill.usual[:1]:
        cashless = sum(_cashless(bill, reckoning), ZERO)
        cash = reckoning.paid - cashless
        # A customer who splits a round total may well hand over a banknote of that very sum.
        if cashless and cash == reckoning.total and cash % _SMALLEST_BANKNOTE:
            text, facts = (
                _LEFTOVER.fill(cash=cash, cashless=cashless),
                {"total": str(cash), "paid": str(reckoning.paid)},
            )
            return Finding("sum-mismatch", WARNING, text, _PAY_WHAT_IS_DUE, HOST, None, "leftover", facts)
    return None


def _is_cash(step: Pay) -> bool:
    return fields_of(step.exchange).request.get("payment_type") not in (1, 2)


def _cashless(bill: Bill, reckoning: Reckoning) -> list[Decimal]:
    return [amount for step, amount in zip(bill.payments, reckoning.payments, strict=True) if not _is_cash(step)]


def _spelled(terms: Sequence[Decimal]) -> str:
    total = sum(terms, ZERO)
    if not 1 < len(terms) <= _MOST_TERMS:
        return str(total)
    return str(terms[0]) + "".join(f" {'−' if term < 0 else '+'} {abs(term)}" for term in terms[1:]) + f" = {total}"
