"""Shapes that several commands share."""

from typing import Any

from dissectors.declaration import (
    NOT_DOCUMENTED,
    READ,
    Binary,
    Command,
    Enum,
    Field,
    Group,
    Int,
    Money,
    Private,
    Range,
    Text,
)
from dissectors.shtrih_print.reported import PLU_COUNT

GRAMS = ("g", "г")
MILLIMETRES = ("mm", "мм")
SIGNED_WORD = Binary(2, signed=True)

OFF_ON = {0: ("off", "выключено"), 1: ("on", "включено")}
FORBIDDEN_ALLOWED = {0: ("not allowed", "запрещено"), 1: ("allowed", "разрешено")}

SINCE_1_6 = ("Protocol 1.6; not in the 1.3 document.", "Протокол 1.6; в описании версии 1.3 этой команды нет.")

PASSWORD = Field("password", Text(4), "Administrator password", "Пароль администратора", private=Private.PASSWORD)

PLU = Field("plu", Int(2), "PLU number", "Номер ПЛУ", limit=Range(1, PLU_COUNT))
GOODS_CODE = Field("goods_code", Int(4), "Goods code", "Код товара", limit=Range(1, 999_999))
PRICE = Field("price", Money(4), "Price", "Цена", limit=Range(0, "9999.99"))
GOODS_TYPE = Field(
    "goods_type", Enum(1, {0: ("by weight", "весовой"), 1: ("by the piece", "штучный")}), "Goods type", "Тип товара"
)

PLU_CAPACITY = Field("plu_capacity", Int(2), "Size of the goods table", "Размер таблицы товаров")
MESSAGE_CAPACITY = Field("message_capacity", Int(2), "Size of the message table", "Размер таблицы сообщений")
MESSAGE_LINES = Field("message_lines", Int(1), "Lines in a message", "Строк в сообщении")

X = Field("x", Int(1, unit=MILLIMETRES), "From the left", "Слева", limit=NOT_DOCUMENTED)
Y = Field("y", Int(1, unit=MILLIMETRES), "From the top", "Сверху", limit=NOT_DOCUMENTED)
HEIGHT = Field("height", Int(1, unit=MILLIMETRES), "Height", "Высота", limit=NOT_DOCUMENTED)


def position(key: str, en: str, ru: str) -> Group:
    """The top left corner of something on a label. The vendor's driver sends x first; a y of 0 hides the thing."""
    return Group(key, [X, Y], en, ru)


def setter(code: int, en: str, ru: str, field: Field, note: tuple[str, str] | None = None, **more: Any) -> Command:
    """A command that sends one value."""
    return Command(code, en, ru, [PASSWORD, field], summary=f"{{{field.key}}}", note=note, **more)


def getter(code: int, en: str, ru: str, field: Field, note: tuple[str, str] | None = None, **more: Any) -> Command:
    """A command that asks for one value."""
    return Command(code, en, ru, [PASSWORD], [field], effect=READ, reply_summary=f"{{{field.key}}}", note=note, **more)


def setting(
    get_code: int, set_code: int, en: str, ru: str, field: Field, note: tuple[str, str] | None = None
) -> tuple[Command, Command]:
    """The two commands that read and write one value; `en` and `ru` are what follows the verb in their names."""
    return (
        getter(get_code, f"Get {en}", f"Получить {ru}", field, note),
        setter(set_code, f"Set {en}", f"Записать {ru}", field, note),
    )
