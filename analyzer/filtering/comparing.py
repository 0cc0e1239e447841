"""A condition, and how its value is read and compared. Numbers are exact decimals."""

import operator
import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any, NamedTuple, TypeVar

from analyzer.exchange import Exchange
from analyzer.filtering.errors import FilterError, misspelt
from analyzer.filtering.tokens import Token
from dissectors.language import Phrase, folded, printable

Predicate = Callable[[Exchange], bool]
T = TypeVar("T")

# In milliseconds.
UNITS = {
    name: Decimal(size)
    for size, names in (("0.001", "us µs мкс"), ("1", "ms мс"), ("1000", "s sec с сек"), ("60000", "min мин"))
    for name in names.split()
}

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_DECIMAL = re.compile(r"[+-]?[0-9]{1,60}(?:[.,][0-9]{1,60})?")
_HEX = re.compile(r"0x([0-9a-f]{1,16})|([0-9a-f]{1,16})h", re.IGNORECASE)

_NOT_A_NUMBER = Phrase("“{text}” is not a number.", "«{text}» — не число.")
_NOT_A_DURATION = Phrase(
    "“{text}” is not a duration such as 200, 200ms or 1.5s.", "«{text}» — не длительность вроде 200, 200мс или 1,5с."
)
_WRONG_OPERATOR = Phrase("“{sign}” cannot be used with {name}.", "«{sign}» нельзя применять к {name}.")
_NOT_AMONG = Phrase("{name} is one of {choices}, not “{{word}}”.", "{name} бывает {choices}, но не «{{word}}».")


def as_number(text: str) -> Decimal | None:
    """From 12, 12.50, 12,50, 0x0C or 0Ch."""
    if found := _HEX.fullmatch(text):
        return Decimal(int(found[1] or found[2], 16))
    return as_decimal(text)


def as_decimal(text: str) -> Decimal | None:
    return Decimal(text.replace(",", ".")) if _DECIMAL.fullmatch(text) else None


class Condition(NamedTuple):
    name: Token
    operator: Token
    value: Token

    @property
    def searches(self) -> bool:
        return self.operator.text in ("~", "!~")

    @property
    def orders(self) -> bool:
        return self.operator.text in _ORDERS

    @property
    def relation(self) -> Callable[[Any, Any], bool]:
        """Between a value found and the value wanted. `over` applies the negation of != and !~."""
        return operator.contains if self.searches else _ORDERS.get(self.operator.text, operator.eq)

    def over(self, values_of: Callable[[Exchange], Iterable[T]], test: Callable[[T], bool]) -> Predicate:
        """Some value passes the test; for != and !~, there are values and none does."""
        if not self.operator.text.startswith("!"):
            return lambda exchange: any(map(test, values_of(exchange)))

        def none_passes(exchange: Exchange) -> bool:
            values = list(values_of(exchange))
            return bool(values) and not any(map(test, values))

        return none_passes

    def over_texts(self, texts_of: Callable[[Exchange], Iterable[str]]) -> Predicate:
        self.refuse(self.orders)
        relation, wanted = self.relation, folded(self.value.text)
        return self.over(texts_of, lambda text: relation(folded(text), wanted))

    def over_numbers(self, numbers_of: Callable[[Exchange], Iterable[Decimal | int]], wanted: Decimal) -> Predicate:
        self.refuse(self.searches)
        relation = self.relation
        return self.over(numbers_of, lambda number: relation(number, wanted))

    def refuse(self, is_wrong_operator: bool) -> None:
        if is_wrong_operator:
            problem = _WRONG_OPERATOR.fill(sign=self.operator.text, name=self.name.text)
            raise FilterError(problem, self.operator.position)

    def number(self) -> Decimal:
        number = as_number(self.value.text)
        if number is None:
            raise FilterError(_NOT_A_NUMBER.fill(text=printable(self.value.text)), self.value.position)
        return number

    def milliseconds(self) -> Decimal:
        text = self.value.text.lower().replace(" ", "")
        digits = _DECIMAL.match(text)
        unit = UNITS.get(text[digits.end() :] or "ms") if digits else None
        if digits is None or unit is None:
            raise FilterError(_NOT_A_DURATION.fill(text=printable(self.value.text)), self.value.position)
        return Decimal(digits[0].replace(",", ".")) * unit

    def choice(self, choices: Iterable[str]) -> str:
        choices = list(choices)
        if self.value.text.lower() not in choices:
            problem = _NOT_AMONG.fill(name=self.name.text, choices=", ".join(choices))
            raise misspelt(problem, self.value.text, self.value.position, choices)
        return self.value.text.lower()
