"""The document's names for marker bytes, and its words for errors. No driver is known."""

from dissectors.as_offline.framing import ETX, STX, STX_SLAVE
from dissectors.language import NO_TEXT
from dissectors.lookup import Glossary, Lookup, constant

_LINK = [
    constant("STX", STX, "Begins a request", "Начало запроса"),
    constant("STX_SLAVE", STX_SLAVE, "Begins a reply", "Начало ответа"),
    constant("ETX", ETX, "Ends a frame's data, before the checksum", "Конец данных кадра, перед контрольной суммой"),
]

_WORDS = {
    21: "crc ошибка",
    22: "команда неверна",
    30: "продажа чек завершение ошибка",
    31: "кл переполнение | кл переполнение чек завершить смена закрыть",
    32: "регистры денежные накапливаемые переполнены",
    50: "заводской номер не введен",
    51: "параметр неверен",
    52: "запись изменение недоступно",
    53: "инн уже введен",
    55: "заводской номер не совпал | пароль неверен | заводской номер не совпал пароль неверен",
    56: "flash запись ошибка",
    57: "клише номер неверен",
}

LOOKUP = Lookup(
    glossaries=(Glossary(NO_TEXT, _LINK),),
    marks=r"\bas-offline\b|\b(?-i:АС)\b",
    error_words=_WORDS,
    replies_swap_case=True,
)
