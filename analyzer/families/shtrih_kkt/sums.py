"""Sums that the register refuses or lacks, where the receipt's own arithmetic shows why."""

from collections.abc import Iterator
from decimal import Decimal

from analyzer.finding import Finding
from analyzer.receipts.model import Receipt
from analyzer.receipts.money import ZERO, cost, short, sum_of
from analyzer.receipts.steps import AddItem, Adjust, Close, Step
from analyzer.receipts.tracker import ReceiptTracker
from analyzer.rules.documents.verdict import flaw, only_after_error
from dissectors.declaration import Category
from dissectors.language import Phrase, verbatim

# The key of the reported setting that says who works out the taxes.
TAX_MODE = "tax_mode"
_BY_HOST = 1

_ABOUT_SUMS = Category.BAD_VALUE | Category.OUT_OF_ROOM
_BAD_ROUNDING = 0x40
_LARGEST_SUM = Decimal("99999999.99")

_ROUNDING = Phrase(
    "The rounding is {rounding}, but at most {kopecks} can be rounded off the total {total}",
    "Округление — {rounding}, а с итога {total} можно снять не больше {kopecks}",
)
_ROUND_KOPECKS = Phrase(
    "Round off no more than the kopecks of the total that 89h gives.",
    "Округляйте не больше чем на копейки итога, который возвращает 89h.",
)
_DISCOUNT = Phrase(
    "A discount of {amount} is more than the {total} that it is taken from",
    "Скидка {amount} больше суммы {total}, с которой она даётся",
)
_VOID = Phrase(
    "The void of {amount} is more than the {total} that the receipt has in department {department}",
    "Сторно на {amount} больше суммы {total}, проведённой в чеке по отделу {department}",
)
_CHECK_UNITS = Phrase(
    "Correct the sum. Sums are whole kopecks; a quantity has three decimal places, and six in FF46h.",
    "Исправьте сумму. Суммы передаются в копейках; у количества три знака после запятой, а в FF46h — шесть.",
)
_TOO_LARGE = Phrase(
    "{quantity} × {price} = {amount}, which is more than an item can cost",
    "{quantity} × {price} = {amount}: это больше допустимой стоимости позиции",
)
_VAT_ABOVE = Phrase(
    "The VAT amount {vat} is more than the item's own {amount}", "Сумма налога {vat} больше стоимости позиции {amount}"
)
_NO_TAXES = Phrase(
    "The close has no tax sums, though the register is set to take them from the host (tax mode 1, by {where}).",
    "В закрытии чека нет сумм налогов, хотя ККТ настроена получать их от хоста (режим начисления 1, по {where}).",
)
_SEND_TAXES = Phrase(
    "Send the tax sums, or set the tax mode in table 1 to 0, in which the register works them out.",
    "Передавайте суммы налогов или задайте в таблице 1 режим 0, в котором ККТ считает их сама.",
)


def taxes_left_out(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    if not isinstance(step, Close) or step.taxes or not step.payments or step.opening:
        return
    mode, request = step.exchange.state_before.reported(TAX_MODE), step.exchange.request
    if mode and mode.value == _BY_HOST and request and "taxes" in request.fields:
        text = _NO_TAXES.fill(where=mode.reference)
        yield flaw("bad-value", step, text, _SEND_TAXES, "taxes", is_plain=False, explains=Category.BAD_VALUE)


@only_after_error
def sum_out_of_reach(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    error = step.exchange.error
    if error is None or not error.category & _ABOUT_SUMS:
        return
    draft = tracker.draft
    receipt = draft.receipt if draft and draft.receipt.beginning_captured and draft.receipt.intact else None
    total, advice, headline = receipt.total if receipt else None, _CHECK_UNITS, None
    if isinstance(step, AddItem):
        headline = _of_item(step, receipt)
    elif isinstance(step, Adjust) and total is not None:
        taken = -sum((each.amount or ZERO for each in step.adjustments), ZERO)
        headline = _DISCOUNT.fill(amount=taken, total=total) if taken > total else None
    elif isinstance(step, Close) and error.code == _BAD_ROUNDING and total and total % 1 < (step.rounding or 0) < 1:
        headline, advice = _ROUNDING.fill(rounding=step.rounding, total=total, kopecks=total % 1), _ROUND_KOPECKS
    if headline:
        text = verbatim("{text}.").fill(text=headline)
        yield flaw("sum-mismatch", step, text, advice, "reach", explains=_ABOUT_SUMS, headline=headline)


def _of_item(step: AddItem, receipt: Receipt | None) -> Phrase | None:
    item = step.item
    amount = cost(item.quantity, item.price)
    if amount is None or item.quantity is None or (item.price or ZERO) > _LARGEST_SUM:
        return None
    if amount > _LARGEST_SUM:
        return _TOO_LARGE.fill(quantity=short(item.quantity), price=item.price, amount=amount)
    if item.discount and item.discount > amount:
        return _DISCOUNT.fill(amount=item.discount, total=amount)
    if item.vat_amount and item.vat_amount > amount:
        return _VAT_ABOVE.fill(vat=item.vat_amount, amount=amount)
    if item.void and receipt:
        sold = sum_of(each for each in receipt.items if each.department == item.department)
        if sold is not None and amount > sold:
            return _VOID.fill(amount=amount, total=sold, department=item.department)
    return None
