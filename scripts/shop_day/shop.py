"""What the shop's devices share: the goods, the people, and the clock on the wall."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from typing import Any, NamedTuple

from captures.chunk import MILLISECOND, SECOND, Link
from scripts.synthetic import START, Fields, Script

INN = "7700000009"
CASHIER = "Смирнова Анна"
CASHIER_INN = "770000000082"
_KOPECK = Decimal("0.01")
# Devices keep Moscow time.
_WALL_CLOCK_AT_START = datetime(1970, 1, 1, 3) + timedelta(seconds=START // SECOND)


class ShopItem(NamedTuple):
    name: str
    price: str
    vat_percent: int
    quantity: str = "1"

    def times(self, quantity: str) -> "ShopItem":
        return self._replace(quantity=quantity)

    @property
    def amount(self) -> Decimal:
        return _to_kopecks(Decimal(self.price) * Decimal(self.quantity))

    @property
    def vat_amount(self) -> Decimal:
        return _to_kopecks(self.amount * self.vat_percent / (100 + self.vat_percent))


BREAD = ShopItem("Хлеб Бородинский 400 г", "54.00", 10)
MILK = ShopItem("Молоко 3,2% 930 мл", "94.90", 10)
KEFIR = ShopItem("Кефир 2,5% 900 г", "89.50", 10)
EGGS = ShopItem("Яйцо С1, 10 шт", "119.00", 10)
BUCKWHEAT = ShopItem("Гречка ядрица 900 г", "79.90", 10)
DUMPLINGS = ShopItem("Пельмени Сибирские 800 г", "389.00", 10)
CHEESE = ShopItem("Сыр Российский", "799.00", 10)
SAUSAGE = ShopItem("Колбаса Докторская", "649.00", 10)
APPLES = ShopItem("Яблоки Антоновка", "139.90", 10)
TEA = ShopItem("Чай чёрный 100 г", "145.00", 20)
COFFEE = ShopItem("Кофе молотый 250 г", "459.00", 20)
CHOCOLATE = ShopItem("Шоколад горький 90 г", "112.00", 20)
GINGERBREAD = ShopItem("Пряник тульский", "68.00", 20)
BAG = ShopItem("Пакет-майка", "9.00", 20)


def _to_kopecks(amount: Decimal) -> Decimal:
    return amount.quantize(_KOPECK, ROUND_HALF_UP)


def total_of(items: Iterable[ShopItem]) -> Decimal:
    return sum((item.amount for item in items), Decimal(0))


def tags(values: dict[int, Any]) -> list[dict[str, Any]]:
    return [{"tag": tag, "value": value} for tag, value in values.items()]


def fiscal_sign(document_number: int) -> int:
    return document_number * 2654435761 % 2**32


class SimulatedDevice(Script):
    def __init__(self, protocol: str, link: Link, starts_at: float) -> None:
        super().__init__(protocol, link)
        self.until(starts_at)

    @property
    def elapsed(self) -> float:
        return (self.now - START) / SECOND

    @property
    def clock(self) -> datetime:
        return _WALL_CLOCK_AT_START + timedelta(seconds=int(self.elapsed))

    @property
    def date_and_time(self) -> Fields:
        return {"date": str(self.clock.date()), "time": str(self.clock.time())}

    def until(self, second: float) -> None:
        self.now = max(self.now, START + round(second * 1000) * MILLISECOND)

    def seconds_until(self, second: float, step: float) -> Iterable[None]:
        """Yields every `step` seconds, for a polling loop."""
        while self.elapsed + step < second:
            self.wait(step * 1000)
            yield

    def reply(self, code: int, fields: Fields | None = None, error: int = 0, after: float = 25) -> Script:
        # No real device takes the same time twice.
        return super().reply(code, fields, error, after * (0.85 + len(self.chunks) * 37 % 31 / 100))
