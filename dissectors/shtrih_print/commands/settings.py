"""The clock, the display and what the operator may do."""

from dissectors.declaration import (
    DOCUMENT,
    INFERRED,
    PRESENT_DATE,
    Command,
    Enum,
    Field,
    Int,
    Moment,
    Money,
    Range,
    Required,
    When,
)
from dissectors.shtrih_print.codings import Rate
from dissectors.shtrih_print.fields import FORBIDDEN_ALLOWED, OFF_ON, PASSWORD, setter, setting
from dissectors.shtrih_print.reported import DECIMALS

_TIME_FORMATS = {0: ("12-hour", "12-часовой"), 1: ("24-hour", "24-часовой")}
_DATE_FORMATS = {0: ("DD MM YY", "ДД ММ ГГ"), 1: ("YY MM DD", "ГГ ММ ДД"), 2: ("MM DD YY", "ММ ДД ГГ")}
_PLU_ACCESS = {0: ("by PLU number", "по номеру ПЛУ"), 1: ("by goods code", "по коду товара")}
# The one permission in which 0 allows.
_FREE_PRICE = {0: FORBIDDEN_ALLOWED[1], 1: FORBIDDEN_ALLOWED[0]}

DATE = Field("date", Moment("DMY"), "Date", "Дата", volatile=True)
TIME = Field("time", Moment("hms"), "Time", "Время", volatile=True)
DATE_FORMAT = Field("date_format", Enum(1, _DATE_FORMATS), "Date format", "Формат даты")
TIME_FORMAT = Field("time_format", Enum(1, _TIME_FORMATS), "Time format", "Формат времени")
DECIMAL_PLACES = Field(
    "decimal_places", Int(1), "Decimal places in prices", "Знаков после точки в ценах", limit=Range(0, 2)
)
SCALE_NUMBER = Field("scale_number", Int(1), "Scale number", "Номер весов", limit=Range(1, 99))
PREPACKING = Field("prepacking", Enum(1, OFF_ON), "Prepacking", "Фасовка")
SOUND = Field("sound", Enum(1, OFF_ON), "Sound", "Звук")
EXCHANGE_RATE = Field(
    "exchange_rate",
    Money(Rate()),
    "Exchange rate",
    "Курс валюты",
    limit=When(DECIMALS, {1: Range(0, "99999.9"), 2: Range(0, "9999.99")}, Range(0, 9_999_999)),
)
PLU_ACCESS = Field("plu_access", Enum(1, _PLU_ACCESS), "Access to a PLU", "Доступ к ПЛУ")
PRICE_CHANGE = Field("price_change", Enum(1, FORBIDDEN_ALLOWED), "Changing a PLU's price", "Изменение цены ПЛУ")
PLU_STORING = Field("plu_storing", Enum(1, FORBIDDEN_ALLOWED), "Storing a PLU", "Запись ПЛУ")
PLU_RESET = Field("plu_reset", Enum(1, OFF_ON), "Reset the PLU after printing", "Сброс ПЛУ после печати")
PLU_ACCOUNTING = Field("plu_accounting", Enum(1, OFF_ON), "Sales totals by PLU", "Учёт по ПЛУ")
FREE_PRICE = Field("free_price", Enum(1, _FREE_PRICE), "Selling at a free price", "Работа по свободной цене")

_KEYBOARD_ONLY = (
    "The setting governs work from the keyboard; commands from a host ignore it.",
    "Настройка действует при работе с клавиатуры; на команды хоста она не влияет.",
)
_KOPECKS = (
    "Amounts travel as whole minor units. They are shown here as kopecks, wherever the scale puts its point.",
    "Суммы передаются целым числом МДЕ. Здесь МДЕ считается копейкой при любом положении точки на весах.",
)
_FLOAT = (
    "The document says only “fractional”. The vendor's driver sends an IEEE 754 single: 87.5 is 00 00 AF 42.",
    "В протоколе сказано лишь «дробное». Драйвер производителя передаёт число IEEE 754: 87,5 — это 00 00 AF 42.",
)

COMMANDS = [
    Command(
        0x17,
        "Restore default settings",
        "Восстановить параметры настройки",
        [PASSWORD],
        reports={DECIMALS: lambda _: None},
    ),
    setter(
        0x20,
        "Set decimal point position",
        "Запись положения десятичной точки",
        DECIMAL_PLACES,
        _KOPECKS,
        reports={DECIMALS: DECIMAL_PLACES.key},
    ),
    setter(0x21, "Set time", "Программирование времени", TIME),
    setter(0x22, "Set date", "Программирование даты", DATE.limited(Required(), PRESENT_DATE)),
    setter(0x23, "Set time format", "Запись формата отображения времени", TIME_FORMAT),
    setter(0x24, "Set date format", "Запись формата отображения даты", DATE_FORMAT),
    setter(0x25, "Set scale number", "Запись номера весов", SCALE_NUMBER),
    setter(0x29, "Turn prepacking on or off", "Включить/выключить режим фасовки", PREPACKING),
    setter(0x2A, "Turn sound on or off", "Включить/выключить звук", SOUND),
    Command(
        0x2B,
        "Set exchange rate",
        "Записать курс",
        [PASSWORD, EXCHANGE_RATE],
        evidence=(INFERRED, DOCUMENT),
        summary="{exchange_rate}",
        note=_FLOAT,
    ),
    *setting(0x2C, 0x2F, "PLU access setting", "настройку доступа к ПЛУ", PLU_ACCESS),
    *setting(0x80, 0x81, "PLU price change setting", "настройку изменения цены ПЛУ", PRICE_CHANGE, _KEYBOARD_ONLY),
    *setting(0x82, 0x83, "PLU storing setting", "настройку записи ПЛУ", PLU_STORING),
    *setting(0x84, 0x85, "PLU reset setting", "настройку сброса ПЛУ после печати", PLU_RESET, _KEYBOARD_ONLY),
    *setting(0x86, 0x87, "PLU accounting setting", "настройку учёта по ПЛУ", PLU_ACCOUNTING, _KEYBOARD_ONLY),
    *setting(0x88, 0x89, "free price setting", "настройку работы по свободной цене", FREE_PRICE),
]
