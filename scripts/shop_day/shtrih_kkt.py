"""Till 1, a Shtrih-M register on a serial line. Its faults: a flipped bit, a tag sent twice, a sum that is off, and a
lost reply after which the receipt is rung up again."""

from collections.abc import Sequence
from decimal import Decimal

from scripts.shop_day import shop
from scripts.shop_day.shop import ShopItem, SimulatedDevice
from scripts.synthetic import ENQ, NAK, Fields, serial_link

_PASSWORD = {"password": 30}
_OPERATOR = {"operator": 30}
_SHIFT = 214
_SHIFT_OPEN, _SHIFT_CLOSED, _RECEIPT_OPEN = 2, 4, 8
_PRINTING = 5
_VAT_CODES = {20: 1, 10: 2}
_FLAGS = dict.fromkeys(("receipt_roll", "two_decimal_places", "receipt_paper", "receipt_lever_down"), True)
_WRONG_PARAMETERS = 0x33
_CASHIER_INN = shop.tags({1203: shop.CASHIER_INN})


class _ShtrihRegister(SimulatedDevice):
    mode = _SHIFT_CLOSED
    document_number = 18240

    def run(self, code: int, request: Fields | None = None, reply: Fields | None = None, takes: float = 25) -> None:
        self.exchange(code, {**_PASSWORD, **(request or {})}, {**_OPERATOR, **(reply or {})}, takes=takes)

    def state(self, submode: int = 0) -> Fields:
        return {"flags": _FLAGS, "mode": {"number": self.mode}, "submode": submode}

    def status(self, submode: int = 0) -> None:
        readings = {"battery_voltage": "3.04", "supply_voltage": "24.1", "head_temperature": 31}
        self.run(0x10, reply={**self.state(submode), **readings, "previous_mode": self.state()["mode"]}, takes=9)

    def poll_until(self, second: float) -> None:
        for _ in self.seconds_until(second, 0.4):
            self.status()

    def signed(self) -> Fields:
        self.document_number += 1
        number = self.document_number
        return {"document_number": number, "fiscal_sign": shop.fiscal_sign(number), "datetime": str(self.clock)}

    def introduce(self) -> None:
        model = {"protocol_version": 1, "protocol_subversion": 14, "model": 4, "device_name": "ШТРИХ-М-01Ф"}
        self.exchange(0xFC, reply=model, takes=8)
        firmware = {"firmware_version": "C1", "firmware_build": 62922, "firmware_date": "2025-06-17"}
        memory = {"memory_version": "NA", "memory_date": "2016-01-01", "free_records": 1886, "registrations_left": 29}
        identity = {"till_number": 1, "serial_number": 12345, "inn": int(shop.INN), "registrations_done": 1}
        counters = {"document_number": 8412, "shift_number": _SHIFT - 1}
        self.run(0x11, reply={**self.state(), **firmware, **memory, **identity, **counters, **self.date_and_time})
        storage = {"phase": 3, "storage_number": "9999078900012345", "document_number": self.document_number}
        self.run(0xFF01, reply={**storage, "datetime": "2026-03-01 21:58"}, takes=45)

    def open_shift(self) -> None:
        self.run(0xE0, reply=self.signed(), takes=310)
        self.mode = _SHIFT_OPEN

    def open_receipt(self, items: Sequence[ShopItem]) -> None:
        self.run(0x8D, takes=60)
        self.mode = _RECEIPT_OPEN
        for item in items:
            self.run(0xFF46, _item_fields(item), takes=48)

    def add_through_noise(self, item: ShopItem) -> None:
        """A bit flips on the way, the register answers NAK, and the driver sends the frame again."""
        frame = bytearray(self.framing.build(self.protocol.build_request(0xFF46, {**_PASSWORD, **_item_fields(item)})))
        frame[16] ^= 0x08
        self.host(ENQ, 40).device(NAK).host(bytes(frame)).device(NAK)
        self.run(0xFF46, _item_fields(item), takes=48)

    def close_receipt(self, total: Decimal, cash: str | None = None) -> None:
        self.run(0xFF45, _payment(total, cash), {"change": Decimal(cash or total) - total, **self.signed()}, 420)
        self.mode = _SHIFT_OPEN
        self.status(_PRINTING)

    def sell(self, items: Sequence[ShopItem], cash: str | None = None, contact: str | None = None) -> None:
        self.open_receipt(items)
        self.run(0xFF0C, {"tags": _CASHIER_INN})
        if contact:
            self.run(0xFF0C, {"tags": shop.tags({1008: contact})})
        self.close_receipt(shop.total_of(items), cash)


def _item_fields(item: ShopItem) -> Fields:
    kinds = {"operation": 1, "department": 1, "payment_method": 4, "item_kind": 1, "vat": _VAT_CODES[item.vat_percent]}
    return {**kinds, "name": item.name, "quantity": item.quantity, "price": item.price, "amount": item.amount}


def _payment(total: Decimal, cash: str | None) -> Fields:
    return {"payments": {"cash": cash} if cash else {"type_2": total}, "tax_system": {"general": True}}


def _first_sale_on_a_noisy_line(till: _ShtrihRegister) -> None:
    till.open_receipt([shop.BREAD])
    till.add_through_noise(shop.TEA.times("2"))
    till.close_receipt(shop.total_of([shop.BREAD, shop.TEA.times("2")]), cash="500.00")


def _tag_sent_twice(till: _ShtrihRegister) -> None:
    items = [shop.DUMPLINGS, shop.KEFIR, shop.BAG]
    till.open_receipt(items)
    till.run(0xFF0C, {"tags": _CASHIER_INN})
    till.exchange(0xFF0C, {**_PASSWORD, "tags": _CASHIER_INN}, error=_WRONG_PARAMETERS)
    till.close_receipt(shop.total_of(items))


def _discount_taken_off_the_sum_alone(till: _ShtrihRegister) -> None:
    cheese = shop.CHEESE.times("0.348")
    till.open_receipt([shop.EGGS])
    discounted = {**_PASSWORD, **_item_fields(cheese), "amount": cheese.amount - 10}
    till.exchange(0xFF46, discounted, error=_WRONG_PARAMETERS)
    till.wait(900).exchange(0x88, _PASSWORD, _OPERATOR, takes=180)
    till.mode = _SHIFT_OPEN


def _lost_reply_and_second_receipt(till: _ShtrihRegister) -> None:
    items = [shop.COFFEE, shop.CHOCOLATE.times("3")]
    till.open_receipt(items)
    till.run(0xFF0C, {"tags": _CASHIER_INN})
    till.request(0xFF45, {**_PASSWORD, **_payment(shop.total_of(items), None)})
    till.signed()
    till.mode = _SHIFT_OPEN
    till.wait(5000)
    till.sell(items)


def day() -> SimulatedDevice:
    till = _ShtrihRegister("shtrih-kkt", serial_link("COM1"), starts_at=0)
    till.introduce()
    till.open_shift()
    _first_sale_on_a_noisy_line(till)
    till.run(0x50, {"amount": "5000.00"}, {"document_number": 8415}, takes=240)
    till.poll_until(8)
    till.sell([shop.MILK.times("2"), shop.BUCKWHEAT, shop.APPLES.times("1.245")], contact="buyer@example.com")
    till.poll_until(14)
    _tag_sent_twice(till)
    till.poll_until(21)
    _discount_taken_off_the_sum_alone(till)
    till.poll_until(26)
    till.sell([shop.EGGS, shop.CHEESE.times("0.348")], cash="400.00")
    till.poll_until(34)
    _lost_reply_and_second_receipt(till)
    till.poll_until(48)
    till.sell([shop.SAUSAGE.times("0.412"), shop.BREAD, shop.GINGERBREAD.times("2")], cash="1000.00")
    till.poll_until(57)
    till.run(0xFF39, takes=30)
    till.run(0x41, reply=till.signed(), takes=1650)
    till.mode = _SHIFT_CLOSED
    till.status()
    return till
