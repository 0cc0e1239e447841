"""The café's Iskra PRIM on a serial line. Nothing goes wrong on it."""

from collections.abc import Sequence

from scripts.shop_day import shop
from scripts.shop_day.shop import ShopItem, SimulatedDevice
from scripts.synthetic import Fields, serial_link

_CAPPUCCINO = ShopItem("Капучино 300 мл", "190.00", 20)
_PIE = ShopItem("Пирожок с капустой", "65.00", 10)
_PANCAKES = ShopItem("Блины со сметаной", "180.00", 10)
_CASHIER = "Попова Мария"
_CLOSED, _HEADER, _ITEM, _TOTAL, _COMPLETION = 0, 1, 2, 3, 5
# Bits 1 and 4 of a printer's status byte are always set.
_PRINTER = dict.fromkeys(
    ("printer_state", "printer_stop_cause", "printer_errors", "printer_paper", "printer_kiosk"), 0x12
)


class _PrimRegister(SimulatedDevice):
    shift_open = False
    receipt_number = 0

    def run(self, code: int, request: Fields, reply: Fields, state: int = _CLOSED, takes: float = 70) -> None:
        current = {"document_state": state, "session_open": True, "shift_open": self.shift_open}
        status = {"permanent_status": {"fiscal_mode": True, "serial_number_assigned": True}, "current_status": current}
        self.exchange(code, request, {**status, **_PRINTER, **reply}, takes=takes)

    def sell(self, items: Sequence[ShopItem], cash: str) -> None:
        self.receipt_number += 1
        opening = {**self.date_and_time, "cashier": _CASHIER, "copies": 1}
        self.run(0x10, opening, {"receipt_number": f"{self.receipt_number:05}"}, _HEADER, takes=160)
        for count, item in enumerate(items, 1):
            sold = {"name": item.name, "price": item.price, "quantity": item.quantity, "unit": "шт", "department": 1}
            self.run(0x11, sold, {"amount": item.amount, "total": shop.total_of(items[:count])}, _ITEM)
        self.run(0x12, {}, {}, _TOTAL)
        self.run(0x13, {"amount": cash}, {}, _COMPLETION)
        self.run(0x14, {}, {}, takes=780)


def day() -> SimulatedDevice:
    till = _PrimRegister("prim", serial_link("COM3"), starts_at=5)
    till.run(0x01, till.date_and_time, {})
    till.run(0x97, till.date_and_time, {"model": "ПРИМ 08-Ф", "firmware": "1.05", "serial_number": "0830001234"})
    till.shift_open = True
    till.run(0x02, till.date_and_time, {}, takes=620)
    till.until(12.5)
    till.sell([_CAPPUCCINO, _PIE.times("2")], cash="500.00")
    till.until(31)
    till.sell([_PANCAKES, _CAPPUCCINO], cash="370.00")
    till.until(52)
    till.shift_open = False
    till.run(0x31, till.date_and_time, {}, takes=1900)
    return till
