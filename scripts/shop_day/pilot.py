"""Till 2, a Pilot register on a serial line. Nothing goes wrong on it."""

from collections.abc import Sequence
from decimal import Decimal

from scripts.shop_day import shop
from scripts.shop_day.shop import ShopItem, SimulatedDevice
from scripts.synthetic import Fields, serial_link

_PASSWORD = {"password": "0000"}
_ENDING = {**_PASSWORD, "mode": {"cut": True, "footer": True, "next_header": True}}
_READY = dict.fromkeys(("serial_set", "clock_set", "header_set", "registered"), True)
_VAT_CODES = {20: 1, 10: 2}
_CASHIER = "Кузнецов Олег"
_SYN = b"\x16"
_OPEN_SHIFT, _CLOSE_SHIFT = 400, 401


class _PilotRegister(SimulatedDevice):
    shift_open = False
    document_number = 7310
    receipt_number = 0

    def poll_until(self, second: float) -> None:
        for _ in self.seconds_until(second, 1):
            self.exchange(101, reply={"status": {**_READY, "shift_open": self.shift_open}}, takes=12)

    def sign(self, code: int, request: Fields, reply: Fields, half_seconds: int) -> None:
        """The register sends SYN for as long as it prints."""
        self.document_number += 1
        self.request(code, request)
        for _ in range(half_seconds):
            self.device(_SYN, 500)
        signed = {"document_number": self.document_number, "fiscal_sign": shop.fiscal_sign(self.document_number)}
        self.reply(code, {**reply, **signed}, after=140)

    def turn_shift(self, code: int) -> None:
        self.sign(code, {**_ENDING, "operator": _CASHIER}, {"shift_number": 96}, 3 if self.shift_open else 1)
        self.shift_open = code == _OPEN_SHIFT

    def sell(self, items: Sequence[ShopItem], cash: str | None = None) -> None:
        self.exchange(402, {**_PASSWORD, "operation": 1, "tax_system": 1, "operator": _CASHIER}, takes=90)
        for count, item in enumerate(items, 1):
            sold = {"name": item.name, "price": item.price, "quantity": item.quantity, "amount": item.amount}
            sold |= {"vat": _VAT_CODES[item.vat_percent], "tags": shop.tags({1214: 4, 1212: 1})}
            totals = {"item_count": count, "total": shop.total_of(items[:count])}
            reply = {**totals, "amount": item.amount, "vat_amount": item.vat_amount}
            self.wait(300).exchange(403, {**_PASSWORD, **sold}, reply, takes=55)
        total = shop.total_of(items)
        paid = Decimal(cash or total)
        self.exchange(409, {**_PASSWORD, "tender": 0 if cash else 1, "amount": paid}, {"due": total - paid})
        self.receipt_number += 1
        self.sign(407, _ENDING, {"receipt_number": self.receipt_number, "item_count": len(items), "total": total}, 1)


def day() -> SimulatedDevice:
    till = _PilotRegister("pilot", serial_link("COM2"), starts_at=3.2)
    till.exchange(121, reply={"serial_number": "0255000123", "model": "POSprint FP510-Ф", "model_version": 1})
    till.exchange(122, reply={"version": "h1f16s2d17062025"})
    till.turn_shift(_OPEN_SHIFT)
    till.poll_until(11)
    till.sell([shop.MILK, shop.BREAD.times("2")], cash="250.00")
    till.poll_until(24)
    till.sell([shop.DUMPLINGS.times("2"), shop.TEA, shop.BAG])
    till.poll_until(44)
    till.sell([shop.KEFIR, shop.GINGERBREAD.times("4")])
    till.poll_until(54)
    till.turn_shift(_CLOSE_SHIFT)
    return till
