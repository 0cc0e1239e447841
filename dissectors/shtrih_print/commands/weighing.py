"""The weighing unit, the goods on the platter and the running total."""

from dissectors.declaration import POLL, READ, Bit, Bits, Command, Enum, Field, Int, Money, Quantity, Range, State
from dissectors.shtrih_print.fields import GOODS_TYPE, GRAMS, OFF_ON, PASSWORD, PRICE, SIGNED_WORD, setter
from dissectors.shtrih_print.reported import MAX_TARE, PLU_COUNT

_STATE_BITS = Bits(
    1,
    Bit(0, "weight_fixed", "weight fixed", "вес зафиксирован"),
    Bit(1, "auto_zero", "auto-zero is working", "работает автонуль"),
    Bit(2, "initial_auto_zero", "initial auto-zero", "первичная установка автонуля"),
    Bit(3, "tare_set", "tare set", "установлена тара"),
    Bit(4, "settled", "weight settled", "вес успокоился"),
    Bit(
        5,
        "auto_zero_error",
        "auto-zero failed at power-on",
        "ошибка автонуля при включении",
        means=State.HARDWARE_FAULT,
    ),
    Bit(6, "overload", "overload", "перегрузка", means=State.HARDWARE_FAULT),
    Bit(7, "measurement_error", "measurement failed", "ошибка измерения", means=State.HARDWARE_FAULT),
)
_GRAMS_OR_PIECES = ("Weight in grams, or pieces", "Вес в граммах или штуки")

WEIGHING_STATE = Field("weighing_state", _STATE_BITS, "Weighing unit", "Весовое устройство", volatile=True)
WEIGHT = Field("weight", Int(SIGNED_WORD, unit=GRAMS), "Weight", "Вес", volatile=True)
WEIGHT_OR_PIECES = Field("weight_or_pieces", Int(SIGNED_WORD), *_GRAMS_OR_PIECES, volatile=True)
TARE = Field("tare", Int(SIGNED_WORD, unit=GRAMS), "Tare", "Тара", limit=Range(0, MAX_TARE))
COST = Field("amount", Money(4), "Cost", "Стоимость", volatile=True)
PIECES = Field("quantity", Quantity(1, 0, unit=("pcs", "шт.")), "Quantity", "Количество", limit=Range(0, 99))
SELECTED_PLU = Field(
    "plu", Int(2, names={0: ("none", "не выбрано")}), "Selected PLU", "Выбранное ПЛУ", limit=Range(1, PLU_COUNT)
)
CURRENCY_CONVERSION = Field("currency_conversion", Enum(1, OFF_ON), "Currency conversion", "Пересчёт в валюту")
BASKET = [
    Field("total", Money(4), "Total", "Сумма", volatile=True),
    Field("weight_or_pieces", Int(2), *_GRAMS_OR_PIECES, volatile=True),
    Field("purchases", Int(1), "Purchases", "Количество покупок", volatile=True),
]

_NOT_ON_HEAVY_PAK110 = (
    "A PAK110 with a scale for 60 kg or more refuses it with error 7Bh.",
    "ПАК110 с весами на 60 кг и более отвечает ошибкой 7Bh.",
)

COMMANDS = [
    Command(0x30, "Set zero", "Установить ноль", [PASSWORD]),
    Command(0x31, "Tare the load", "Установить тару", [PASSWORD]),
    setter(0x32, "Preset tare", "Задать тару", TARE),
    setter(0x33, "Set price", "Установить цену", PRICE),
    setter(0x34, "Set quantity", "Установить количество", PIECES),
    setter(0x35, "Set goods type", "Установить тип товара", GOODS_TYPE),
    setter(0x36, "Turn currency conversion on or off", "Включить/выключить пересчёт в валюту", CURRENCY_CONVERSION),
    setter(0x37, "Select or reset goods", "Установить/сбросить товар", SELECTED_PLU),
    Command(
        0x38, "Get weight", "Запрос веса", [PASSWORD], [WEIGHT],
        effect=POLL, reply_summary="{weight}", note=_NOT_ON_HEAVY_PAK110,
    ),
    Command(
        0x39, "Get weight, price and cost", "Запрос веса, цены и стоимости",
        [PASSWORD], [WEIGHT_OR_PIECES, PRICE, COST, GOODS_TYPE],
        effect=POLL, data_with_error=True,
        reply_summary=(
            "{weight_or_pieces} ({goods_type}) at {price}: {amount}",
            "{weight_or_pieces} ({goods_type}) по {price}: {amount}",
        ),
        note=(
            "The values also come with errors 98h (weight not fixed) and 99h (cost overflow).",
            "Значения передаются и с ошибками 98h (вес не зафиксирован) и 99h (переполнение стоимости).",
        ),
    ),
    Command(
        0x3A, "Get weighing unit status", "Запрос состояния весового устройства",
        [PASSWORD], [WEIGHING_STATE, WEIGHT_OR_PIECES, TARE, GOODS_TYPE],
        effect=POLL, reply_summary="{weight_or_pieces} ({goods_type}), {weighing_state}", note=_NOT_ON_HEAVY_PAK110,
    ),
    Command(
        0xE0, "Get running total", "Запрос содержимого сумматора", [PASSWORD], BASKET,
        effect=READ, reply_summary=("{total}, purchases: {purchases}", "{total}, покупок: {purchases}"),
    ),
    Command(0xE1, "Add to running total", "Добавить в сумматор", [PASSWORD]),
    Command(0xE2, "Undo last addition to running total", "Отменить последнее добавление в сумматор", [PASSWORD]),
    Command(0xE3, "Clear running total", "Очистить сумматор", [PASSWORD]),
]  # fmt: skip
