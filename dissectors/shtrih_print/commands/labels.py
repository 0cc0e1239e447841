"""Label formats and barcodes."""

from dissectors.declaration import (
    DEVICE_DECIDES,
    INFERRED,
    NOT_DOCUMENTED,
    READ,
    Bit,
    Bits,
    Command,
    Enum,
    Field,
    Group,
    Int,
    Range,
    Relation,
    Repeat,
    When,
    reserved,
)
from dissectors.shtrih_print.fields import (
    HEIGHT,
    MILLIMETRES,
    OFF_ON,
    PASSWORD,
    SINCE_1_6,
    X,
    Y,
    getter,
    position,
    setter,
    setting,
)
from dissectors.shtrih_print.reported import LAST_LABEL_FORMAT, MODEL, NEWER, PAK110, VERSION

PREFIX_TYPES = {
    0: ("scale number", "номер весов"),
    1: ("group code of the goods", "групповой код товара"),
    2: ("weight or piece prefix", "весовой или штучный префикс"),
}
_PREFIX_USES = {0: ("weighed goods", "весовой"), 1: ("piece goods", "штучный"), 2: ("total label", "итоговый")}
_BARCODE_FORMATS = {0: ("no barcode", "без штрихкода"), 8: ("8 (PAK110 only)", "8 (только ПАК110)")}
_PRINTED_BITS = Bits(
    1,
    Bit(0, "date", "date", "дата"),
    Bit(1, "time", "time", "время"),
    Bit(2, "label_number", "label number", "номер этикетки"),
    Bit(3, "scale_number", "scale number", "номер весов"),
    Bit(4, "tare", "tare", "тара"),
    Bit(5, "shelf_life", "shelf life", "срок годности"),
    Bit(6, "price_and_cost", "price and cost", "цена и стоимость"),
    Bit(7, "currency_signs", "currency signs", "знаки валют"),
)

LABEL_FORMAT = Field("label_format", Int(1), "Label format", "Формат этикетки", limit=Range(0, LAST_LABEL_FORMAT))
OWN_FORMAT = LABEL_FORMAT.limited(Range(10, LAST_LABEL_FORMAT))
# For the commands that only a newer scale has.
FORMAT_1_6, OWN_FORMAT_1_6 = LABEL_FORMAT.limited(Range(0, 14)), LABEL_FORMAT.limited(Range(10, 14))
PREFIX_TYPE = Field("prefix_type", Enum(1, PREFIX_TYPES), "Barcode prefix type", "Тип префикса ШК")
BARCODE_FORMAT = Field(
    "barcode_format",
    Int(1, names=_BARCODE_FORMATS),
    "Barcode format",
    "Формат ШК",
    limit=When(VERSION, {NEWER: NOT_DOCUMENTED}, Range(0, 8)),
)
PRINTED_FIELDS = Field("printed_fields", _PRINTED_BITS, "Printed fields", "Печатаемые поля")
PREFIXES = [
    Field("weight_prefix", Int(1), "Prefix of weighed goods", "Префикс весового товара"),
    Field("piece_prefix", Int(1), "Prefix of piece goods", "Префикс штучного товара"),
    Field("total_prefix", Int(1), "Prefix of the total label", "Префикс итоговой этикетки"),
]
ONE_PREFIX = [
    Field("prefix_use", Enum(1, _PREFIX_USES), "Which prefix", "Тип префикса"),
    Field("prefix", Int(1), "Prefix", "Значение префикса", limit=Range(0, 99)),
]
_FONT_BITS = Bits(1, *(Bit(font, f"font_{font}", f"font {font}", f"шрифт {font}") for font in range(7)))
FONT_MASK = Field("font_mask", _FONT_BITS, "Available fonts", "Доступные шрифты")
TEXT_LENGTHS = Repeat(Field("lengths", Int(1), "Lengths of text elements", "Длины текстовых элементов"), 31)

_BARCODE_HEIGHT = Field(
    HEIGHT.key, HEIGHT.kind, "Height or bottom edge", "Высота или нижний край", limit=NOT_DOCUMENTED
)
LABEL_LAYOUT = [
    Field(
        "paper_length",
        Int(1, unit=MILLIMETRES),
        "Label length",
        "Длина этикетки",
        limit=When(VERSION, {NEWER: NOT_DOCUMENTED}, Range(0, 60)),
    ),
    position("name_at", "Goods name", "Наименование товара"),
    position("shop_name_at", "Shop name", "Название магазина"),
    position("date_at", "Date", "Дата"),
    position("time_at", "Time", "Время"),
    position("shelf_life_at", "Shelf life", "Срок годности"),
    position("weight_at", "Weight", "Вес"),
    position("tare_at", "Tare", "Тара"),
    position("price_at", "Price", "Цена"),
    position("label_number_at", "Label number", "Номер этикетки"),
    position("scale_number_at", "Scale number", "Номер весов"),
    position("group_code_at", "Group code", "Групповой код"),
    position("message_at", "Message", "Сообщение"),
    position("cost_at", "Cost", "Стоимость"),
    Group("barcode_at", [X, Y, _BARCODE_HEIGHT], "Barcode", "Штрихкод"),
    position("packed_caption_at", "Caption “Packed”", "Надпись «Упаковано»"),
    position("use_by_caption_at", "Caption “Use by”", "Надпись «Годен до»"),
    position("weight_caption_at", "Caption “Weight”", "Надпись «Вес»"),
    position("price_caption_at", "Caption “Price”", "Надпись «Цена»"),
    position("cost_caption_at", "Caption “Cost”", "Надпись «Стоимость»"),
    position("image_1_at", "Image 1", "Изображение 1"),
    position("image_2_at", "Image 2", "Изображение 2"),
    position("box_top_left", "Top left corner of the box", "Левый верхний угол рамки"),
    position("box_bottom_right", "Bottom right corner of the box", "Правый нижний угол рамки"),
    position("plu_at", "PLU number", "Номер ПЛУ"),
    position("goods_code_at", "Goods code", "Код товара"),
    position("purchases_at", "Number of purchases added up", "Количество операций суммирования"),
]

EXTRA_LAYOUT = [
    position("image_3_at", "Image 3", "Изображение 3"),
    position("image_4_at", "Image 4", "Изображение 4"),
    position("shelf_life_days_at", "Shelf life in days", "Срок годности в днях"),
    position("production_date_at", "Production date", "Дата изготовления"),
    position("gross_weight_at", "Gross weight", "Масса брутто"),
    position("net_weight_at", "Calculated net weight", "Расчётная масса нетто"),
    position("currency_amount_at", "Cost in the second currency", "Стоимость в валюте"),
    position("shelf_life_caption_at", "Caption “Shelf life”", "Надпись «Срок годности»"),
    position("produced_caption_at", "Caption “Produced”", "Надпись «Изготовлено»"),
    position("gross_caption_at", "Caption “Gross”", "Надпись «Брутто»"),
    *(position(f"text_{n}_at", f"User's text {n}", f"Пользовательский текст {n}") for n in range(1, 6)),
    Field("barcode_test_line", Enum(1, OFF_ON), "Barcode test line", "Проверочная линия ШК"),
    reserved(9),
]

# Every element that is text has a font, and fonts come in the order of the positions.
_PICTURES = ("barcode_at", "image_", "box_")
_TEXTS = [
    element
    for element in (*LABEL_LAYOUT, *EXTRA_LAYOUT)
    if isinstance(element, Group) and not element.key.startswith(_PICTURES)
]
FONTS = [
    *(Field(text.key.removesuffix("_at") + "_font", Int(1), *text.label, limit=DEVICE_DECIDES) for text in _TEXTS),
    reserved(5),
]

_AS_THE_DRIVER_SENDS = (
    "The vendor's driver is reported to send the barcode's bottom edge in place of its height, "
    "and the position of the goods code before that of the PLU number.",
    "По сторонним данным, драйвер производителя передаёт нижний край штрихкода вместо высоты, "
    "а положение кода товара — раньше положения номера ПЛУ.",
)
_FORMAT_8_ON_PAK110 = Relation(
    (BARCODE_FORMAT.key, MODEL, VERSION),
    lambda number, model, version: number != 8 or model == PAK110 or version == NEWER,
    "Barcode format 8 is for the PAK110 alone, which is model 1",
    "Формат ШК 8 есть только у ПАК110, то есть у модели 1",
)
_FORMAT = ("format {label_format}", "формат {label_format}")

COMMANDS = [
    *setting(0x70, 0x71, "label format", "формат этикетки", LABEL_FORMAT),
    *setting(0x72, 0x73, "barcode prefix type", "тип префикса ШК", PREFIX_TYPE),
    getter(0x74, "Get barcode format", "Получить формат ШК", BARCODE_FORMAT),
    setter(0x75, "Set barcode format", "Записать формат ШК", BARCODE_FORMAT, limits=[_FORMAT_8_ON_PAK110]),
    Command(
        0x76, "Get barcode prefixes", "Получить префикс ШК", [PASSWORD], PREFIXES,
        effect=READ, reply_summary="{weight_prefix}, {piece_prefix}, {total_prefix}",
    ),
    Command(
        0x77, "Set barcode prefix", "Записать префикс ШК", [PASSWORD, *ONE_PREFIX], summary="{prefix_use}: {prefix}",
        note=("The three prefixes must all differ.", "Все три префикса должны быть разными."),
    ),
    *setting(0x7E, 0x7F, "printed fields", "печатаемые поля", PRINTED_FIELDS),
    Command(
        0xA0, "Get label layout", "Получить параметры этикетки", [PASSWORD, LABEL_FORMAT], LABEL_LAYOUT,
        effect=READ, summary=_FORMAT, note=_AS_THE_DRIVER_SENDS,
    ),
    Command(
        0xA1, "Set label layout", "Записать параметры этикетки", [PASSWORD, OWN_FORMAT, *LABEL_LAYOUT],
        summary=_FORMAT,
        note=(
            "Only formats 10 to 12 can be changed, or 10 to 14 in protocol 1.6.",
            "Изменять можно только форматы 10–12, а в протоколе 1.6 — 10–14.",
        ),
    ),
    Command(
        0xA2, "Get extra label coordinates", "Получить дополнительные координаты этикетки",
        [PASSWORD, FORMAT_1_6], EXTRA_LAYOUT, effect=READ, evidence=INFERRED, summary=_FORMAT, note=SINCE_1_6,
    ),
    Command(
        0xA3, "Set extra label coordinates", "Записать дополнительные координаты этикетки",
        [PASSWORD, OWN_FORMAT_1_6, *EXTRA_LAYOUT], evidence=INFERRED, summary=_FORMAT, note=SINCE_1_6,
    ),
    Command(
        0xA4, "Get label fonts", "Получить шрифты этикетки",
        [PASSWORD, FORMAT_1_6], FONTS, effect=READ, evidence=INFERRED, summary=_FORMAT, note=SINCE_1_6,
    ),
    Command(
        0xA5, "Set label fonts", "Записать шрифты этикетки",
        [PASSWORD, OWN_FORMAT_1_6, *FONTS], evidence=INFERRED, summary=_FORMAT, note=SINCE_1_6,
    ),
    Command(
        0xA6, "Get available fonts", "Получить доступные шрифты", [PASSWORD], [FONT_MASK],
        effect=READ, evidence=INFERRED, note=SINCE_1_6,
    ),
    Command(
        0xA7, "Get lengths of text elements", "Получить длины текстовых элементов", [PASSWORD], [TEXT_LENGTHS],
        effect=READ, evidence=INFERRED, note=SINCE_1_6,
    ),
]  # fmt: skip
