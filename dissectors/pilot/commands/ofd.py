"""The exchange with the OFD, which a host may relay for a register that has no network of its own."""

from dissectors.declaration import POLL, WIRE, Command, Enum, Field
from dissectors.fiscal.storage import EXCHANGE_STATUS
from dissectors.pilot.fields import PASSWORD, RESERVED_MODE, opaque, with_pilot_types

QUEUE_SUMMARY = ("{unsent_count} unsent", "не отправлено: {unsent_count}")
STORAGE_VERDICT = opaque("data", "The storage's answer", "Ответ ФН")

_MESSAGE = opaque("data", "Message for the OFD", "Сообщение для ОФД")
_SOURCES = {1: ("OFD", "ОФД"), 2: ("fiscal storage", "ФН")}

COMMANDS = [
    Command(117, "Get OFD exchange status", "Запрос статуса обмена с ОФД",
            [RESERVED_MODE], with_pilot_types(EXCHANGE_STATUS),
            effect=POLL, evidence=WIRE, reply_summary=QUEUE_SUMMARY),
    Command(133, "Get the OFD's last message", "Запрос последнего сообщения ОФД",
            [RESERVED_MODE],
            [Field("source", Enum(1, _SOURCES), "Source", "Источник"), opaque("data", "Message", "Сообщение")],
            reply_summary="{source}",
            note=("Reading it clears the status bit. From the storage it is the answer to 35h. The document gives "
                  "neither message a format.",
                  "Чтение сбрасывает бит статуса. Сообщение от ФН — это его ответ на команду 35h. Формат сообщений в "
                  "документации не описан.")),
    Command(320, "Start reading a message for the OFD", "Начало чтения сообщения для ОФД", [PASSWORD], [_MESSAGE]),
    Command(321, "Go on reading a message for the OFD", "Продолжение чтения сообщения для ОФД", [PASSWORD], [_MESSAGE]),
    Command(323, "Cancel reading a message for the OFD", "Отмена чтения сообщения для ОФД", [PASSWORD]),
    Command(325, "Pass on the OFD's acknowledgement", "Передача квитанции ОФД",
            [PASSWORD, opaque("data", "The OFD's acknowledgement", "Квитанция ОФД")], [STORAGE_VERDICT]),
]  # fmt: skip
