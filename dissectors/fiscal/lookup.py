"""Key words for the fiscal storage's errors, which each register passes on under codes of its own."""

from collections.abc import Mapping

from dissectors.declaration import DeviceError
from dissectors.fiscal.storage import STORAGE_ERRORS

_WORDS = {
    0x01: "команда неизвестна формат неверен посылка параметр | фн команда неизвестна формат неверен",
    0x02: "фн состояние другое | фн состояние неверно",
    0x04: "кс отказ | фн кс отказ",
    0x05: "фн срок жизни параметр команда не соответствует | фн срок эксплуатации закончен | storage expired",
    0x07: "фн дата время неверно",
    0x09: "фн параметр значение неверно команда",
    0x0A: "фн режим команда неверна",
    0x0B: "фн тег неразрешен",
    0x0C: "фн данные дублирование | storage duplicate data",
    0x0E: "фн позиции количество превышено документ",
    0x12: "фн ресурс исчерпан | фн кс ресурс исчерпан | storage crypto unit exhausted",
    0x14: "фн ресурс ограничение | фн хранение ресурс исчерпан | storage unsent document space exhausted",
    0x15: "фн ресурс ожидания исчерпан передача сообщения | storage ofd wait exhausted | storage send time limit",
    0x16: "смена продолжительность больше 24 часов | фн смена больше 24 часов",
    0x17: "время промежуток неверен между фискальными документами | фн время разница неверна между операциями"
    " | storage time gap bad | storage time range invalid between two operations",
    0x19: "тег регистрация противоречит | tag contradicts registration",
    0x20: "офд сообщение не принято | storage server message not received",
    0x23: "key update refused",
    0x24: "key update reply unknown",
    0x32: "marked goods not allowed",
    0x33: "маркировка последовательность команд неверна",
    0x34: "storage marking blocked temporarily",
    0x36: "keys older 90 days",
    0x3E: "маркировка код не проверен ранее",
}


def storage_words(errors: Mapping[int, DeviceError]) -> dict[int, str]:
    """The key words by a family's codes. It passes an error on with the storage's text."""
    # Drivers put "ФН:" or "FS:" before any of these.
    by_text = {
        error.text: f"фн {error.text.ru} | storage {error.text.en} | {_WORDS.get(code, '')}"
        for code, error in STORAGE_ERRORS.items()
    }
    return {code: by_text[error.text] for code, error in errors.items() if error.text in by_text}
