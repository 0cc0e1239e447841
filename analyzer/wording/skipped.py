"""Why packets were skipped. The readers count them under English words, or under the name of their protocol."""

from dissectors.language import Phrase, verbatim

_IN_RUSSIAN = {
    "captured twice": "записано дважды",
    "cut headers": "обрезанные заголовки",
    "exported PDU past the limit of streams": "экспортированные PDU сверх предела числа потоков",
    "exported PDU without data": "экспортированные PDU без данных",
    "hidden by the display filter": "скрыто фильтром отображения",
    "IP fragment of an incomplete datagram": "фрагменты IP от неполной дейтаграммы",
    "malformed IP": "неверный заголовок IP",
    "malformed TCP": "неверный заголовок TCP",
    "mark of a newer format": "метки более нового формата",
    "not IP": "не IP",
    "serial status": "состояние порта",
    "TCP keep-alive": "проверки соединения TCP",
    "TCP retransmission": "повторы TCP",
    "TCP without data": "TCP без данных",
    "UDP without data": "UDP без данных",
    "undeclared interface": "необъявленный интерфейс",
    "USB control": "управление USB",
    "USB past the limit of devices": "USB сверх предела числа устройств",
    "USB storage": "накопитель USB",
    "USB without data": "USB без данных",
    "USB, not serial": "USB, но не последовательный порт",
    # These two are followed by a number.
    "IP protocol": "протокол IP",
    "link type": "канал типа",
}


def skipped_as(what: str) -> Phrase:
    words = what.rstrip(" 0123456789")
    return Phrase(what, _IN_RUSSIAN[words] + what[len(words) :]) if words in _IN_RUSSIAN else verbatim(what)
