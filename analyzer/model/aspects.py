"""What can be known of any register. A family adds aspects of its own in its `model.py`."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

from analyzer.receipts.model import OPERATION_NAMES, Item, Operation, Payment
from analyzer.state import Aspect


class Booking(NamedTuple):
    """A finished document, as far as counters care. A sum is None where it is not known."""

    # "cash" is cash put in or paid out, and "report" any other fiscal document.
    kind: Literal["receipt", "cash", "report"]
    total: Decimal | None = None
    # What it adds to the drawer.
    cash: Decimal | None = None
    operation: Operation | None = None
    items: Sequence[Item] = ()
    payments: Sequence[Payment] = ()


class Tally(Aspect):
    """A counter or a total. `rise` says what one document adds to it, or None where that is not known.

    One that is not `exact` may stand still although a receipt was issued, so there only its rise proves anything.
    """

    __slots__ = ("exact", "rise")

    def __init__(
        self, key: str, en: str, ru: str, rise: Callable[[Booking], Decimal | int | None], *, exact: bool = True
    ) -> None:
        super().__init__(key, en, ru)
        self.rise = rise
        self.exact = exact


SHIFT = Aspect(
    "shift",
    "Shift",
    "Смена",
    {"closed": ("closed", "закрыта"), "open": ("open", "открыта"), "expired": ("over 24 hours old", "дольше 24 часов")},
)
DOCUMENT = Aspect(
    "document",
    "Open document",
    "Открытый документ",
    {"none": ("none", "нет"), "receipt": ("receipt", "чек"), "non_fiscal": ("non-fiscal", "нефискальный")},
)
CLOCK = Aspect("clock", "Clock", "Часы")
SHIFT_NUMBER = Aspect("shift_number", "Shift number", "Номер смены")

# These five follow the open receipt.
OPERATION = Aspect("operation", "Receipt type", "Тип чека", {key: name for key, name in OPERATION_NAMES.items() if key})
PHASE = Aspect(
    "phase",
    "Stage of the receipt",
    "Этап чека",
    {"empty": ("no items yet", "позиций ещё нет"), "items": ("items", "позиции"), "payment": ("payment", "оплата")},
)
ITEMS = Aspect("items", "Items", "Позиций")
TOTAL = Aspect("total", "Receipt total", "Итог чека")
PAID = Aspect("paid", "Paid", "Оплачено")

FISCAL_DOCUMENT = Tally(
    "fiscal_document", "Last fiscal document", "Последний ФД", lambda booking: int(booking.kind != "cash")
)
CASH = Tally("cash", "Cash in the drawer", "Наличные в кассе", lambda booking: booking.cash)
