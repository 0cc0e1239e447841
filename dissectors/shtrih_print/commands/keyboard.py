"""Key presses, hot keys and function keys."""

from dissectors.declaration import (
    ANY_VALUE,
    READ,
    Bit,
    Bits,
    Command,
    Enum,
    Field,
    Int,
    Kind,
    Range,
    Relation,
    Role,
    Switch,
)
from dissectors.declaration.limits.limit import Limits
from dissectors.shtrih_print.commands import printing
from dissectors.shtrih_print.commands.labels import LABEL_FORMAT
from dissectors.shtrih_print.fields import FORBIDDEN_ALLOWED, GOODS_CODE, OFF_ON, PASSWORD, PLU, PRICE, setter
from dissectors.shtrih_print.reported import FIRMWARE, HOT_KEY_COUNT

# The context key that tells which keypad the scale has, and its values for the two that differ from the usual one.
KEYPAD = "keypad"
KEYPAD_S = "S"
KEYPAD_S_4_5 = "S 4.5"

_NAMED_KEYS = {
    0x01: ("Enter", "Ввод"),
    0x02: ("C (clear)", "С (сброс)"),
    0x03: ("Left", "Стрелка влево"),
    0x04: ("Right", "Стрелка вправо"),
    0x05: ("Cancel", "Отмена"),
    0x06: ("Up", "Стрелка вверх"),
    0x07: ("Down", "Стрелка вниз"),
    0x08: ("Feed", "Промотка"),
    0x09: ("Shift", "Регистр"),
    0x0A: ("Rate/Equivalent", "Курс/Экв"),
    0x0B: ("Print", "Печать"),
    0x0C: ("Code", "Код"),
    0x0D: ("Copy", "Копия"),
    0x0E: ("Pieces/Price", "Шт/Цена"),
    0x0F: ("Pieces", "Шт"),
    0x10: ("Total", "Итог"),
    0x11: ("Change", "Сдача"),
    0x12: (">0< (zero)", ">0< (ноль)"),
    0x13: (">T< (tare)", ">Т< (тара)"),
    0x14: ("P-", "П-"),
    0x15: ("P+", "П+"),
    0x16: ("Store", "Запись"),
    0x17: ("Date/Time", "Дата/Время"),
    0x18: ("Auto", "Авто"),
    0x19: ("00", "00"),
}
_CHARACTERS = {code: bytes([code]).decode("cp1251") for code in (*range(0x20, 0x7F), 0xA8, 0xB8, *range(0xC0, 0x100))}
_HOT_KEY_CODES = range(0x80, 0xDA)


def _hot_key_name(number: int, letter: str | None) -> tuple[str, str]:
    if letter is None:
        return f"hot key {number}", f"клавиша быстрого доступа {number}"
    return f"hot key {number} (“{letter}” in the menu)", f"клавиша быстрого доступа {number} (в меню «{letter}»)"


_KEYS = {
    **_NAMED_KEYS,
    **{code: (f"“{character}”", f"«{character}»") for code, character in _CHARACTERS.items()},
    **{code: _hot_key_name(number, _CHARACTERS.get(code)) for number, code in enumerate(_HOT_KEY_CODES, 1)},
}
_KEYS_OF_S_4_5 = {
    245: ("Enter", "Ввод"),
    246: ("Feed", "Промотка"),
    247: ("Tare the load", "Взвесить тару"),
    248: ("Set zero", "Установить ноль"),
}
KEY = Switch(
    KEYPAD,
    {
        KEYPAD_S_4_5: [
            Field(
                "key",
                Int(1, names=_KEYS_OF_S_4_5),
                "Hot key or special key",
                "Номер или код клавиши",
                limit=Range(1, 255),
            )
        ]
    },
    default=[Field("key", Enum(1, _KEYS, in_hex=True), "Key", "Клавиша")],
)

_FUNCTIONS = {
    0x00: ("set a price", "установить цену"),
    0x01: ("select a PLU", "выбрать ПЛУ"),
    0x02: ("select goods by code", "выбрать товар по коду"),
    0x03: ("currency conversion", "пересчёт в валюту"),
    0x04: ("edit the time", "редактировать время"),
    0x05: ("edit the date", "редактировать дату"),
    0x06: ("edit the auto-print weight", "редактировать вес автопечати"),
    0x07: ("edit the exchange rate", "редактировать курс валюты"),
    0x27: ("print mode", "режим печати"),
    0x29: ("prepacking", "фасовка"),
    0x47: ("print offset", "смещение печати"),
    0x49: ("print contrast", "яркость печати"),
    0x4C: ("rewinder", "подмотчик"),
    0x71: ("label format", "формат этикетки"),
    0x79: ("printing on P+", "печать по П+"),
    0x7B: ("continuous tape", "непрерывная лента"),
    0x7D: ("label check", "проверка этикетки"),
    0x85: ("reset the PLU after printing", "сброс ПЛУ после печати"),
    0xFF: ("no function", "нет функции"),
}


def _value(kind: Kind, limit: Limits = None) -> list[Field]:
    return [Field("value", kind, "Value", "Значение", limit=limit)]


HOT_KEY = Field("hot_key", Int(1), "Hot key number", "Номер клавиши быстрого доступа", limit=Range(1, HOT_KEY_COUNT))
HOT_KEY_ACTION = [
    Field("function", Enum(1, _FUNCTIONS, in_hex=True), "Function", "Функция"),
    Switch(
        "function",
        {
            0x00: [PRICE],
            0x01: [Field(PLU.key, Int(4), *PLU.label, limit=PLU.limits)],
            0x02: [GOODS_CODE],
            (0x03, 0x29, 0x7D, 0x85): _value(Enum(4, OFF_ON)),
            0x27: _value(Enum(4, printing.PRINT_MODES)),
            0x47: _value(Enum(4, printing.OFFSETS)),
            0x49: _value(Int(4, names=printing.CONTRASTS), printing.CONTRAST.limits),
            0x4C: _value(Int(4, names=printing.REWINDING), Range(0, 1)),
            0x71: _value(Int(4), LABEL_FORMAT.limits),
            0x79: _value(Enum(4, FORBIDDEN_ALLOWED)),
            0x7B: _value(Enum(4, printing.MEDIA)),
        },
        default=_value(Int(4), ANY_VALUE),
    ),
]
_FUNCTION_IN_FIRMWARE = Relation(
    ("function", FIRMWARE),
    lambda function, firmware: not 0x02 <= function <= 0x07 or firmware >= "4.5",
    "Functions 02h to 07h need firmware 4.5",
    "Функции с 02h по 07h есть только в версии ПО 4.5",
)
# An action has just one of the four values.
_ACTION_SUMMARY = "{function} {price}{plu}{goods_code}{value}"

_FUNCTION_KEY_BITS = Bits(
    1,
    Bit(0, "date_time", "Date/Time", "Дата/Время"),
    Bit(1, "rate", "Rate/Equivalent", "Курс/Экв"),
    Bit(2, "auto", "Auto/Prepacking", "Авто/Фасовка"),
    Bit(3, "store", "Store", "Запись"),
    Bit(4, "basket", "P+, P-, Change and Total", "П+, П-, Сдача и Итог"),
)
_FUNCTION_KEY_BITS_OF_S = Bits(
    1,
    Bit(0, "tare", ">T< enabled", ">Т< включена"),
    Bit(1, "zero_disabled", ">0< disabled", ">0< выключена"),
)
FUNCTION_KEYS = Switch(
    KEYPAD,
    {(KEYPAD_S, KEYPAD_S_4_5): [Field("keys", _FUNCTION_KEY_BITS_OF_S, "Function keys", "Функциональные клавиши")]},
    default=[Field("keys", _FUNCTION_KEY_BITS, "Enabled function keys", "Включённые функциональные клавиши")],
)
_FUNCTION_KEYS_OF_S = (
    "The bits differ on a Shtrih-Print S, which an earlier 11h reply reveals. Its version 4.5 has no such keys.",
    "У Штрих-Принт С биты другие; исполнение видно по предыдущему ответу на 11h. В его версии 4.5 этих клавиш нет.",
)

_LOCK = Enum(1, {0: ("unlock", "разблокировать"), 1: ("lock", "заблокировать")})
LOCKED = Field("locked", _LOCK, "Keyboard", "Клавиатура")

COMMANDS = [
    Command(
        0x08, "Emulate a key press", "Эмуляция клавиатуры", [PASSWORD, KEY], summary="{key}",
        note=(
            "Outside its menu, a Shtrih-Print S 4.5 takes the code as the number of a hot key.",
            "Штрих-Принт С 4.5 вне меню принимает код как номер клавиши быстрого доступа.",
        ),
        role=Role.CHANGES_MODE,
    ),
    setter(0x09, "Lock or unlock keyboard", "Блокировка/разблокировка клавиатуры", LOCKED),
    Command(
        0xB0, "Get hot key", "Получить значение клавиши быстрого доступа", [PASSWORD, HOT_KEY], HOT_KEY_ACTION,
        effect=READ, summary=("key {hot_key}", "клавиша {hot_key}"), reply_summary=_ACTION_SUMMARY,
    ),
    Command(
        0xB1, "Set hot key", "Записать значение клавиши быстрого доступа", [PASSWORD, HOT_KEY, *HOT_KEY_ACTION],
        summary=("key {hot_key}: " + _ACTION_SUMMARY, "клавиша {hot_key}: " + _ACTION_SUMMARY),
        limits=[_FUNCTION_IN_FIRMWARE],
    ),
    Command(
        0xB2, "Get function key settings", "Получить настройку функциональных клавиш", [PASSWORD], [FUNCTION_KEYS],
        effect=READ, reply_summary="{keys}", note=_FUNCTION_KEYS_OF_S,
    ),
    Command(
        0xB3, "Set function key settings", "Записать настройку функциональных клавиш", [PASSWORD, FUNCTION_KEYS],
        summary="{keys}", note=_FUNCTION_KEYS_OF_S,
    ),
]  # fmt: skip
