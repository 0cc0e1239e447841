"""The settings tables."""

from enum import IntEnum, StrEnum

from dissectors.declaration import (
    DEVICE_DECIDES,
    READ,
    WIRE,
    Command,
    Enum,
    Field,
    Int,
    Kind,
    Length,
    Limit,
    Node,
    Private,
    Range,
    Raw,
    Recalled,
    Reported,
    Switch,
    Tail,
    Text,
)
from dissectors.shtrih_kkt.fields import PASSWORD

CASHIERS_TABLE = 2
_CASHIER_PASSWORD_FIELD = 1
NUMBER_SIZES = range(1, 9)


class FieldType(IntEnum):
    NUMBER = 0
    TEXT = 1


class ValueType(StrEnum):
    """How to read a value, as the memory gives it under "value_type". A number's size is under "value_size"."""

    NUMBER = "number"
    IDENTIFIER = "identifier"
    NUMERIC_PASSWORD = "numeric_password"
    TEXT = "text"
    TEXT_PASSWORD = "text_password"


_ROWS = Reported("rows", "the table's rows", "число рядов таблицы", per=("table",))
_FIELDS = Reported("fields", "the table's fields", "число полей таблицы", per=("table",))
_LEAST = Reported("field_minimum", "the field's minimum", "минимум поля", per=("table", "field"))
_MOST = Reported("field_maximum", "the field's maximum", "максимум поля", per=("table", "field"))
_SIZE = Reported("field_size", "the field's size", "размер поля", per=("table", "field"), widest=246)
_FITS = Length(_SIZE)


def _value(kind: Kind, private: Private | None = None, limit: Limit = DEVICE_DECIDES) -> Field:
    if private is Private.PASSWORD:
        # Under a key of its own, a password stays out of the summaries.
        return Field("stored_password", kind, "Stored password", "Хранимый пароль", private=private)
    return Field("value", kind, "Value", "Значение", private=private, limit=limit)


def _number(private: Private | None = None) -> list[Node]:
    limit = DEVICE_DECIDES if private else Range(_LEAST, _MOST)
    return [Switch("value_size", {size: [_value(Int(size), private, limit)] for size in NUMBER_SIZES})]


_TABLE = Field("table", Int(1), "Table", "Таблица", limit=[Range(1, None), DEVICE_DECIDES])
_FIELD = Field("field", Int(1), "Field", "Поле", limit=Range(1, _FIELDS))
_TABLE_NAME = Recalled("table_name", "Table name", "Название таблицы")
_FIELD_NAME = Recalled("field_name", "Field name", "Название поля")
_CELL = [_TABLE, _TABLE_NAME, Field("row", Int(2), "Row", "Ряд", limit=Range(1, _ROWS)), _FIELD, _FIELD_NAME]

_BYTES = _value(Raw(), Private.CONTENT)
_CASHIER_BYTES = Switch("field", {_CASHIER_PASSWORD_FIELD: [_value(Raw(), Private.PASSWORD)]}, [_BYTES])
_VALUE = Switch(
    "value_type",
    {
        ValueType.NUMBER: _number(),
        ValueType.IDENTIFIER: _number(Private.SERIAL),
        ValueType.NUMERIC_PASSWORD: _number(Private.PASSWORD),
        ValueType.TEXT: [
            Switch(
                "table",
                {CASHIERS_TABLE: [_value(Text(), Private.NAME, _FITS)]},
                [_value(Text(), Private.CONTENT, _FITS)],
            )
        ],
        ValueType.TEXT_PASSWORD: [_value(Text(), Private.PASSWORD)],
    },
    [Switch("table", {CASHIERS_TABLE: [_CASHIER_BYTES]}, [_BYTES])],
)

_UNUSED_LIMITS = Tail(Field("unused_limits", Raw(), "Unused limits", "Неиспользуемые границы"))
_LIMITS = Switch(
    "size",
    {
        size: [Field("minimum", Int(size), "Minimum", "Минимум"), Field("maximum", Int(size), "Maximum", "Максимум")]
        for size in NUMBER_SIZES
    },
    [_UNUSED_LIMITS],
)

_UNTYPED = (
    "The value has no type on the wire. It is shown as bytes unless a 2Eh reply for this field came earlier.",
    "Тип значения в команде не передаётся. Если раньше не было ответа на 2Eh для этого поля, показаны байты.",
)

WRITE_TABLE = Command(
    0x1E,
    "Write table",
    "Запись таблицы",
    [PASSWORD, *_CELL, _VALUE],
    evidence=WIRE,
    note=_UNTYPED,
    summary=(
        "{field_name}, table {table} row {row} field {field} = {value}",
        "{field_name}, таблица {table} ряд {row} поле {field} = {value}",
    ),
)
READ_TABLE = Command(
    0x1F,
    "Read table",
    "Чтение таблицы",
    [PASSWORD, *_CELL],
    [_VALUE],
    effect=READ,
    evidence=WIRE,
    note=_UNTYPED,
    summary=(
        "{field_name}, table {table} row {row} field {field}",
        "{field_name}, таблица {table} ряд {row} поле {field}",
    ),
    reply_summary="{value}",
)
TABLE_STRUCTURE = Command(
    0x2D,
    "Table structure",
    "Запрос структуры таблицы",
    [PASSWORD, _TABLE],
    [
        Field("table_name", Text(40), *_TABLE_NAME.label),
        Field("rows", Int(2), "Rows", "Количество рядов"),
        Field("field_count", Int(1), "Fields", "Количество полей"),
    ],
    effect=READ,
    evidence=WIRE,
    reports={_ROWS: "rows", _FIELDS: "field_count"},
    summary=("table {table}", "таблица {table}"),
    reply_summary="{table_name}",
)
FIELD_STRUCTURE = Command(
    0x2E,
    "Field structure",
    "Запрос структуры поля",
    [PASSWORD, _TABLE, _TABLE_NAME, _FIELD],
    [
        Field("field_name", Text(40), *_FIELD_NAME.label),
        Field("field_type", Enum(1, {0: ("number", "число"), 1: ("text", "текст")}), "Field type", "Тип поля"),
        Field("size", Int(1), "Size in bytes", "Размер в байтах"),
        Switch("field_type", {FieldType.NUMBER.value: [_LIMITS]}, [_UNUSED_LIMITS]),
    ],
    effect=READ,
    evidence=WIRE,
    reports={_LEAST: "minimum", _MOST: "maximum", _SIZE: "size"},
    summary=("table {table} field {field}", "таблица {table} поле {field}"),
    reply_summary="{field_name}, {field_type}",
    note=(
        "For a text field, devices send no limits, two zero bytes, or twice the field's size in zeros.",
        "Для текстового поля ККТ вместо границ передаёт два нулевых байта, нули на двойной размер поля или ничего.",
    ),
)

COMMANDS = [
    WRITE_TABLE,
    READ_TABLE,
    Command(0x24, "Reset tables to defaults", "Инициализация таблиц", [PASSWORD]),
    TABLE_STRUCTURE,
    FIELD_STRUCTURE,
]
