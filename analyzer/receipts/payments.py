"""Payment types and tax groups, as the readers of all families name them."""

from decimal import Decimal

from analyzer.receipts.model import Payment
from analyzer.receipts.money import number
from analyzer.receipts.steps import Fields
from dissectors.language import Phrase

TAX_GROUP = Phrase("tax group {group}", "налоговая группа {group}")

_NAMES = {
    "cash": Phrase("Cash", "Наличные"),
    "cashless": Phrase("Cashless", "Безналичные"),
    "prepayment": Phrase("Prepayment", "Предоплата"),
    "credit": Phrase("Credit", "Постоплата"),
    "consideration": Phrase("Other consideration", "Встречное предоставление"),
}
_NUMBERED = Phrase("Payment type {number}", "Тип оплаты {number}")


def payment(key: str, amount: Decimal) -> Payment:
    """`key` is a form of payment, such as "cash", or a programmable type, such as "type_4"."""
    return Payment(key, _NAMES.get(key) or _NUMBERED.fill(number=key.removeprefix("type_")), amount)


def numbered_payment(payment_type: object, amount: Decimal | None) -> Payment | None:
    """For the families whose type 0 is cash."""
    if not isinstance(payment_type, int) or amount is None:
        return None
    return payment(f"type_{payment_type}" if payment_type else "cash", amount)


def given_sums(sums: Fields | None) -> dict[str, Decimal]:
    """Those that are not zero."""
    return {key: amount for key, text in (sums or {}).items() if text != "0.00" and (amount := number(text))}
