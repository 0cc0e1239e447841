"""The deli counter's Shtrih-Print scale over UDP. Its fault: another computer holds it when new prices are due."""

from collections.abc import Sequence

from dissectors.shtrih_print.datagram_framing import BUSY
from scripts.shop_day import shop
from scripts.shop_day.shop import ShopItem, SimulatedDevice
from scripts.synthetic import Fields, udp_link

_PASSWORD = {"password": "0030"}
_GOODS = [
    shop.CHEESE,
    shop.SAUSAGE,
    shop.APPLES,
    ShopItem("Сыр Костромской", "749.00", 10),
    ShopItem("Сервелат Финский", "829.00", 10),
    ShopItem("Сельдь слабой соли", "329.00", 10),
    ShopItem("Капуста квашеная", "159.00", 10),
    ShopItem("Салат Оливье", "449.00", 20),
    ShopItem("Творог 9%", "419.00", 10),
    ShopItem("Конфеты Коровка", "389.00", 20),
]
_RECORDS_IN_A_BLOCK = 5


def _record(item: ShopItem) -> Fields:
    plu = [known.name for known in _GOODS].index(item.name) + 1
    return {"plu": plu, "goods_code": 20100 + plu, "name_1": item.name, "price": item.price, "shelf_life": 5}


class _SimulatedScale(SimulatedDevice):
    def upload(self, goods: Sequence[ShopItem]) -> None:
        self.exchange(0x56, {**_PASSWORD, "fast_upload": 1}, takes=6)
        for start in range(0, len(goods), _RECORDS_IN_A_BLOCK):
            records = [_record(item) for item in goods[start : start + _RECORDS_IN_A_BLOCK]]
            block = {**_PASSWORD, "count": len(records), "records": records}
            self.exchange(0x55, block, {"plu": records[-1]["plu"]}, takes=85)
        self.exchange(0x56, {**_PASSWORD, "fast_upload": 0}, takes=6)

    def weight(self, grams: int, settled: bool = True) -> None:
        state = {"settled": settled, "weight_fixed": settled and grams > 0}
        self.exchange(0x3A, _PASSWORD, {"weighing_state": state, "weight_or_pieces": grams}, takes=5)

    def poll_until(self, second: float) -> None:
        for _ in self.seconds_until(second, 1):
            self.weight(0)

    def label(self, item: ShopItem, grams: int) -> None:
        for swing in (36, -8, 0):
            self.wait(250)
            self.weight(grams + swing, settled=not swing)
        self.exchange(0x37, {**_PASSWORD, "plu": _record(item)["plu"]}, takes=12)
        amount = item.times(str(grams / 1000)).amount
        self.exchange(0x41, _PASSWORD, {"amount": amount, "weight_or_pieces": grams}, takes=540)

    def find_busy(self) -> None:
        assert BUSY.layout
        self.request(0x56, {**_PASSWORD, "fast_upload": 1})
        self.device(BUSY.layout.build({"start": 0x0B, "address": "192.0.2.17", "port": 2000}))


def day() -> SimulatedDevice:
    scale = _SimulatedScale("shtrih-print", udp_link(), starts_at=1.9)
    model = {"device_type": 1, "device_subtype": 1, "protocol_version": 1, "protocol_subversion": 3}
    scale.exchange(0xFC, reply={**model, "device_name": "ШТРИХ-ПРИНТ"}, takes=5)
    scale.upload(_GOODS)
    scale.poll_until(6)
    scale.label(shop.APPLES, 1245)
    scale.poll_until(17)
    scale.label(shop.CHEESE, 348)
    scale.poll_until(29)
    scale.find_busy()
    scale.until(33)
    scale.upload([item._replace(price="299.00") for item in _GOODS[5:6]])
    scale.poll_until(43)
    scale.label(shop.SAUSAGE, 412)
    scale.poll_until(56)
    return scale
