"""Exact arithmetic on the decimal strings that fields hold."""

import re
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

from analyzer.receipts.model import Adjustment, Item, Payment

ZERO = Decimal("0.00")
KOPECK = Decimal("0.01")

_NUMBER = re.compile(r"-?[0-9]{1,24}(?P<fraction>\.[0-9]{1,12})?")
# Room for the product of any two such numbers.
_EXACT = Context(prec=80, rounding=ROUND_HALF_UP)


def number(value: object, *, may_be_whole: bool = False) -> Decimal | None:
    """A field that could not be read holds its bytes in hex, which may be all digits but never has a point."""
    return _decimal(value, may_be_whole) if isinstance(value, str) else None


@lru_cache(maxsize=1024)
def _decimal(text: str, may_be_whole: bool) -> Decimal | None:
    found = _NUMBER.fullmatch(text)
    return Decimal(text) if found and (may_be_whole or found["fraction"]) else None


def cost(quantity: Decimal | None, price: Decimal | None) -> Decimal | None:
    """Rounded half up to a kopeck, as the registers do."""
    if quantity is None or price is None:
        return None
    return _EXACT.quantize(_EXACT.multiply(quantity, price), KOPECK)


def unit_price(amount: Decimal, quantity: Decimal | None) -> Decimal | None:
    return _EXACT.quantize(_EXACT.divide(amount, quantity), KOPECK) if quantity else None


def sum_of(lines: Iterable[Item | Adjustment]) -> Decimal | None:
    effects = [line.effect for line in lines]
    return None if None in effects else sum(filter(None, effects), ZERO)


def paid(payments: Iterable[Payment]) -> Decimal:
    return sum((payment.amount for payment in payments), ZERO)


def short(value: Decimal) -> str:
    """A quantity or a percentage without trailing zeros."""
    return f"{_EXACT.normalize(value):f}"
