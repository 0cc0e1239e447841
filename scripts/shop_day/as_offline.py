"""The courier's portable AS register on a serial line. Nothing goes wrong on it."""

from collections.abc import Sequence

from scripts.shop_day import shop
from scripts.shop_day.shop import ShopItem, SimulatedDevice
from scripts.synthetic import serial_link

# The document leaves these codings open, so the analyzer has to infer them.
_CODINGS = {"date_coding": "binary", "identifier_coding": "bcd", "counter_coding": "binary", "amount_coding": "binary"}
_ADDRESS = {**_CODINGS, "encoding": "cp866", "network_number": "00123456"}
_STATUS, _STEP, _START_REPORT, _NEXT_LINE = b"uqrR"
_PAYMENT = 1
_DELIVERY = ShopItem("Доставка", "150.00", 20)


class _OfflineRegister(SimulatedDevice):
    document_number = 1206

    def status(self) -> None:
        state = {"mode": 1, "group": 1, "charger": 1, "charge": 5, "document_number": self.document_number}
        self.exchange(_STATUS, _ADDRESS, {**state, **self.date_and_time, "serial_number": 123456, "inn": shop.INN})

    def sell(self, items: Sequence[ShopItem]) -> None:
        self.status()
        for item in items:
            sold = {"name": item.name, "price": item.price, "quantity": item.quantity, "department": 1, "vat": 1}
            self.request(_STEP, {**_ADDRESS, **sold, "operation": 0}, after=350)
        self.request(_STEP, {**_ADDRESS, "operation": _PAYMENT, "amount": shop.total_of(items)}, after=350)
        self.document_number += 1
        self.wait(900)
        self.status()

    def report(self, title: str, lines: Sequence[str]) -> None:
        self.exchange(_START_REPORT, _ADDRESS, {"title": title}, takes=110)
        for number, text in enumerate(lines, 1):
            self.exchange(_NEXT_LINE, _ADDRESS, {"text": text, "last_line": int(number == len(lines))}, takes=45)


def day() -> SimulatedDevice:
    till = _OfflineRegister("as-offline", serial_link("COM4"), starts_at=6.8)
    sold = [shop.DUMPLINGS, shop.MILK.times("2"), _DELIVERY]
    till.sell(sold)
    till.until(50)
    lines = [f"{item.name.split()[0]:<16}{item.amount:>8}" for item in sold]
    till.report("ОТЧЕТ БЕЗ ГАШЕНИЯ", [*lines, f"{'ИТОГО':<16}{shop.total_of(sold):>8}"])
    return till
