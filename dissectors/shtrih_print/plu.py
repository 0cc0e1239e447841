"""The PLU record. Protocol 1.6 keeps the size of the extended record, but gives some of its bytes new meanings."""

from collections.abc import Mapping, Sequence

from dissectors.declaration import Bit, BitField, Bits, Field, Group, Int, Moment, Money, Range, Repeat, Switch, Text
from dissectors.declaration.limits.limit import Limit
from dissectors.declaration.nodes import Node
from dissectors.shtrih_print.fields import GOODS_CODE, GRAMS, PLU, PRICE
from dissectors.shtrih_print.reported import LAST_IMAGE, MAX_TARE, MESSAGE_COUNT

# The context key that tells how an extended record is laid out. Without it, the record is that of protocol 1.3.
PLU_FORMAT = "plu_format"
FORMAT_1_6 = "1.6"
FORMAT_1_6_DATED = "1.6 with production date"

# Where a record's parts lie, counted from its PLU number, for code that must not parse every record.
RECORD_SIZE = 82
PRICE_AT, GROUP_CODE_AT = 62, 70

_NONE = {0: ("none", "нет")}

_NAMES = [
    GOODS_CODE,
    Field("name_1", Text(28), "Name, line 1", "Наименование, строка 1"),
    Field("name_2", Text(28), "Name, line 2", "Наименование, строка 2"),
]
_SHELF_LIFE = Field("shelf_life", Int(2, unit=("days", "дн.")), "Shelf life", "Срок годности", limit=Range(0, 9999))
_TARE = Field("tare", Int(2, unit=GRAMS), "Tare", "Тара", limit=Range(0, MAX_TARE))
_GROUP_CODE = Field("group_code", Int(2), "Group code", "Групповой код", limit=Range(0, 9999))
_MESSAGE = Field("message", Int(2, names=_NONE), "Message number", "Номер сообщения", limit=Range(1, MESSAGE_COUNT))
_IMAGE = Field("image", Int(1, names=_NONE), "Image number", "Номер изображения", limit=Range(1, LAST_IMAGE))
_ROSTEST = Field("rostest_code", Text(4), "Rostest certification code", "Код РОСТЕСТ")
_SELL_BY = Field("sell_by", Moment("DMY"), "Sell-by date", "Дата реализации")
_SHELF_LIFE_START = Field(
    _SELL_BY.key, _SELL_BY.kind, "Sell-by date, as the start of shelf life", "Дата реализации как начало срока годности"
)
# The goods expire on this date only if they have no shelf life. Otherwise that is counted from it, or from packing.
_DATE = Switch(_SHELF_LIFE.key, {0: [_SELL_BY]}, default=[_SHELF_LIFE_START])

_PIECE_GOODS = Bit(7, "piece_goods", "sold by the piece", "штучный товар")
_FLAGS = Bits(1, Bit(0, "image", "image", "изображение", width=7), _PIECE_GOODS)
_FLAGS_1_6 = Bits(
    1,
    *(Bit(number - 1, f"image_{number}", f"image {number}", f"изображение {number}") for number in (1, 2, 3, 4)),
    Bit(4, "prefix_type", "preferred barcode prefix type", "приоритетный тип префикса ШК", width=3),
    _PIECE_GOODS,
)
# Which half of the byte is which is not known, so the halves are not named after their meanings.
_PREFERENCES = Bits(
    1,
    Bit(0, "low_nibble", "low nibble", "младший полубайт", width=4),
    Bit(4, "high_nibble", "high nibble", "старший полубайт", width=4),
)
_PACKED_DATE = Bits(
    2,
    Bit(11, "day", "day", "день", width=5),
    Bit(7, "month", "month", "месяц", width=4),
    Bit(0, "year", "year", "год", width=7),
)


def _terms(price: Sequence[Field], group: Field, flags: Bits, images: Limit | None = None) -> list[Node]:
    """What follows the names in an extended record."""
    image_and_type = Field("flags", flags, "Image and goods type", "Изображение и тип товара", limit=images)
    return [*price, _SHELF_LIFE, _TARE, group, _MESSAGE, image_and_type, _ROSTEST, _DATE]


_PRICE_1_6 = [
    Field(PRICE.key, Money(3), *PRICE.label, limit=PRICE.limits),
    Field(
        "preferred_formats", _PREFERENCES, "Preferred label and barcode formats", "Приоритетные форматы этикетки и ШК"
    ),
]
_PRODUCTION_DATE = Field(
    "production_date", _PACKED_DATE, "Production date", "Дата изготовления", limit=BitField("month", Range(0, 12))
)

_TERMS = _terms([PRICE], _GROUP_CODE, _FLAGS, BitField("image", Range(0, 2)))
_NEWER_TERMS: Mapping[str, Sequence[Node]] = {
    FORMAT_1_6: _terms(_PRICE_1_6, _GROUP_CODE, _FLAGS_1_6),
    FORMAT_1_6_DATED: _terms(_PRICE_1_6, _PRODUCTION_DATE, _FLAGS_1_6),
}


def _records(terms: Sequence[Node]) -> list[Repeat]:
    return [Repeat(Group("records", [PLU, *_NAMES, *terms], "PLU records", "Записи ПЛУ"), "count")]


BASIC_RECORD = [*_NAMES, PRICE, _SHELF_LIFE, _TARE, _GROUP_CODE, _MESSAGE, _IMAGE, _ROSTEST]
EXTENDED_RECORD = [*_NAMES, Switch(PLU_FORMAT, _NEWER_TERMS, default=_TERMS)]
RECORD_BLOCK = [
    Field("count", Int(1), "Number of records", "Количество ПЛУ", limit=Range(1, 5, seen=[6])),
    # The format is chosen once for the block, not for each record.
    Switch(PLU_FORMAT, {name: _records(terms) for name, terms in _NEWER_TERMS.items()}, default=_records(_TERMS)),
]
