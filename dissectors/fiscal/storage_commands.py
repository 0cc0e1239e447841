"""The fiscal storage's own commands, by their command byte. A host sees them only through a register's pass-through.

Those not seen on the wire follow a public emulator of the storage, in its first edition. It only names 18h, 19h, 43h,
44h, 47h and 60h, and a vendor's document only names those for marked goods: their data is read as that of the
register commands that wrap them, or left as bytes. Commands that came with FFD 1.1 are not known.
"""

from dissectors.declaration import (
    ANY_VALUE,
    DEVICE_DECIDES,
    INFERRED,
    NOT_DOCUMENTED,
    POLL,
    READ,
    WIRE,
    ByLength,
    Command,
    Enum,
    Field,
    Int,
    Moment,
    Private,
    Raw,
    Rest,
    Tail,
    Text,
    by_code,
)
from dissectors.fiscal.storage import (
    DATE_TIME,
    DOCUMENT_NUMBER,
    DOCUMENT_TYPES,
    EXCHANGE_STATUS,
    FIRST_UNSENT_DATE,
    FISCAL_SIGN,
    FOUND_DOCUMENT,
    NO_YES,
    OPERATION,
    REASON,
    RECEIPT_NUMBER,
    REGISTRATION,
    REGISTRATION_NUMBER,
    SHIFT_NUMBER,
    SHIFT_OPEN,
    STATUS,
    STORAGE_NUMBER,
    TOTAL,
    UNSENT_COUNT,
    registration_result,
)
from dissectors.fiscal.storage_marking import ITEM_CHECK, LOCAL_CHECK, MARKING_STATUS, NOTICE_QUEUE
from dissectors.fiscal.tags import Tags

_TAGS = Field("tags", Tags(), "Tags", "Теги")
_LENGTH = Field("length", Int(2), "Length", "Длина", limit=NOT_DOCUMENTED)
_DATA = Field("data", Raw(), "Data", "Данные", private=Private.CONTENT, volatile=True, limit=NOT_DOCUMENTED)
# Any bytes that come here have a form that is not known.
_MORE = Tail(_DATA)
_REGISTRATION_INDEX = Field(
    "registration_index", Int(1), "Which registration", "Номер регистрации", limit=DEVICE_DECIDES
)
_TAG = Field(
    "tag",
    Int(2, names={0xFFFF: ("all, to be read with 47h", "все, для чтения командой 47h")}),
    "Tag",
    "Тег",
    limit=ANY_VALUE,
)
_SIGNED = [DOCUMENT_NUMBER, FISCAL_SIGN]

# fmt: off
_DOCUMENTS = [
    Command(0x02, "Begin a registration report", "Начать отчёт о регистрации", [_MORE], evidence=INFERRED),
    Command(0x03, "Register", "Сформировать отчёт о регистрации", [DATE_TIME, *REGISTRATION, Tail(REASON)], _SIGNED,
            evidence=INFERRED, reply_summary="{document_number}"),
    Command(0x04, "Begin closing the storage", "Начать закрытие фискального режима", evidence=INFERRED),
    Command(0x05, "Close the storage", "Закрыть фискальный режим", [DATE_TIME, REGISTRATION_NUMBER], _SIGNED,
            evidence=INFERRED, reply_summary="{document_number}"),
    Command(0x06, "Cancel the document", "Отменить документ", evidence=INFERRED),
    Command(0x07, "Send document data", "Передать данные документа", [_TAGS], evidence=INFERRED, summary="{tags}"),
    Command(0x10, "Get shift status", "Запрос параметров смены", [], [SHIFT_OPEN, SHIFT_NUMBER, RECEIPT_NUMBER],
            effect=POLL, evidence=INFERRED, reply_summary="{shift_number}, {shift_open}"),
    Command(0x11, "Begin opening a shift", "Начать открытие смены", [DATE_TIME], evidence=INFERRED),
    Command(0x12, "Open the shift", "Открыть смену", [], [SHIFT_NUMBER, *_SIGNED],
            evidence=INFERRED, reply_summary="{shift_number}"),
    Command(0x13, "Begin closing the shift", "Начать закрытие смены", [DATE_TIME], evidence=INFERRED),
    Command(0x14, "Close the shift", "Закрыть смену", [], [SHIFT_NUMBER, *_SIGNED],
            evidence=INFERRED, reply_summary="{shift_number}"),
    Command(0x15, "Begin a receipt", "Начать формирование чека", [DATE_TIME], evidence=INFERRED),
    Command(0x16, "Close the receipt", "Сформировать чек", [DATE_TIME, OPERATION, TOTAL], [RECEIPT_NUMBER, *_SIGNED],
            evidence=INFERRED, summary="{operation} {total}", reply_summary="{document_number}"),
    Command(0x17, "Begin a correction receipt", "Начать чек коррекции", [DATE_TIME], evidence=INFERRED),
    Command(0x18, "Begin a state report", "Начать отчёт о состоянии расчётов", [DATE_TIME], evidence=INFERRED),
    Command(0x19, "Make the state report", "Сформировать отчёт о состоянии расчётов", [],
            [*_SIGNED, UNSENT_COUNT, FIRST_UNSENT_DATE], evidence=INFERRED, reply_summary="{document_number}"),
]

_OFD_EXCHANGE = [
    Command(0x20, "Get OFD exchange status", "Запрос статуса обмена с ОФД", [], EXCHANGE_STATUS,
            effect=POLL, evidence=INFERRED),
    Command(0x21, "Set the transport status", "Передать статус соединения с ОФД",
            [Field("connected", NO_YES, "Connected", "Соединение установлено")], evidence=INFERRED),
    Command(0x22, "Begin reading a message for the OFD", "Начать чтение сообщения для ОФД", [], [_LENGTH],
            evidence=INFERRED),
    Command(0x23, "Read a block of the message", "Прочитать блок сообщения для ОФД",
            [Field("offset", Int(2), "Offset", "Смещение", limit=ANY_VALUE), _LENGTH], [_DATA],
            effect=READ, evidence=INFERRED),
    Command(0x24, "Cancel reading the message", "Отменить чтение сообщения для ОФД", evidence=INFERRED),
    Command(0x25, "Finish reading the message", "Завершить чтение сообщения для ОФД", evidence=INFERRED),
    Command(0x26, "Pass on the OFD's acknowledgement", "Передать квитанцию от ОФД", [_DATA], [_MORE],
            evidence=INFERRED),
]

_QUERIES = [
    Command(0x30, "Get storage status", "Запрос статуса ФН", [], STATUS, effect=POLL, reply_summary="{phase}"),
    Command(0x31, "Get storage number", "Запрос номера ФН", [], [STORAGE_NUMBER], effect=READ, evidence=INFERRED),
    Command(0x32, "Get storage lifetime", "Запрос срока действия ФН", [], [
        Field("date", Moment("YMD"), "Valid until", "Действует до"),
        Tail(
            Field("registrations_left", Int(1), "Registrations left", "Осталось регистраций"),
            Field("registrations_done", Int(1), "Registrations done", "Выполнено регистраций"),
        ),
    ], effect=READ, evidence=WIRE, reply_summary="{date}"),
    Command(0x33, "Get storage version", "Запрос версии ФН", [], [
        Field("version", Text(16, "cp866"), "Firmware version", "Версия ПО ФН"),
        Field("build", Enum(1, {0: ("debug", "отладочная"), 1: ("production", "серийная")}), "Build", "Тип ПО"),
    ], effect=READ, evidence=INFERRED, reply_summary="{version}"),
    Command(0x35, "Get the last errors", "Запрос последних ошибок ФН", [], [_DATA], effect=READ, evidence=INFERRED),
]

_ARCHIVE = [
    Command(0x40, "Find document by number", "Поиск документа по номеру", [DOCUMENT_NUMBER], FOUND_DOCUMENT,
            effect=READ, evidence=WIRE, summary="{document_number}", reply_summary="{document_type} {total}"),
    Command(0x41, "Get OFD acknowledgement", "Запрос квитанции ОФД", [DOCUMENT_NUMBER], [
        DATE_TIME,
        Field("ofd_sign", Raw(Rest(leave=4)), "OFD's fiscal sign", "Фискальный признак ОФД", volatile=True),
        DOCUMENT_NUMBER,
    ], effect=READ, evidence=INFERRED, summary="{document_number}", reply_summary="{datetime}"),
    Command(0x42, "Count unacknowledged documents", "Запрос количества ФД без квитанции", [],
            [Field("unsent_count", Int(2), *UNSENT_COUNT.label, volatile=True)],
            effect=READ, evidence=INFERRED, reply_summary="{unsent_count}"),
    Command(0x43, "Get the registration", "Запрос итогов фискализации",
            [Tail(_REGISTRATION_INDEX)], registration_result(),
            effect=READ, evidence=INFERRED),
    Command(0x44, "Get a registration tag", "Запрос параметра фискализации",
            [ByLength({3: [_REGISTRATION_INDEX]}), _TAG], [_TAGS],
            effect=READ, evidence=INFERRED, reply_summary="{tags}"),
    Command(0x45, "Start reading a document's tags", "Запрос документа в формате TLV", [DOCUMENT_NUMBER], [
        Field("document_type", Enum(2, DOCUMENT_TYPES), "Document type", "Тип документа"),
        _LENGTH,
    ], effect=READ, evidence=WIRE, summary="{document_number}", reply_summary="{document_type}"),
    Command(0x46, "Read a document's next tag", "Чтение следующего тега документа", [], [_TAGS],
            effect=READ, evidence=WIRE, reply_summary="{tags}"),
    Command(0x47, "Read the registration's next tag", "Чтение следующего тега фискализации", [], [_TAGS],
            effect=READ, evidence=INFERRED, reply_summary="{tags}"),
    Command(0x60, "Reset a debug storage", "Сброс отладочного ФН",
            [Tail(Field("request_code", Int(1), "Request code", "Код запроса", limit=NOT_DOCUMENTED))],
            evidence=INFERRED),
]


def _named_only(code: int, en: str, ru: str) -> Command:
    return Command(code, en, ru, [_MORE], [_MORE], evidence=INFERRED)


_MARKING = [
    Command(0xB0, "Get marking status", "Запрос статуса работы с маркировкой", [], MARKING_STATUS,
            effect=POLL, evidence=INFERRED),
    Command(0xB1, "Check a marking code", "Передать код маркировки для проверки", [_MORE], LOCAL_CHECK,
            evidence=INFERRED),
    Command(0xB2, "Keep or discard the check result", "Сохранить или удалить результат проверки",
            [Field("keep", NO_YES, "Keep the result", "Сохранить результат")], [Tail(ITEM_CHECK)], evidence=INFERRED),
    Command(0xB3, "Clear the check results", "Очистить результаты проверки", evidence=INFERRED),
    _named_only(0xB5, "Make a request about a marking code", "Сформировать запрос о коде маркировки"),
    _named_only(0xB6, "Pass on the OISM's answer", "Передать ответ ОИСМ на запрос"),
    _named_only(0xB7, "Send a marked item's data", "Передать данные маркированного товара"),
    Command(0xBA, "Get OISM exchange status", "Запрос состояния передачи уведомлений", [], NOTICE_QUEUE,
            effect=POLL, evidence=INFERRED),
    _named_only(0xBB, "Begin reading a notice", "Начать чтение уведомления"),
    _named_only(0xBC, "Read a block of the notice", "Прочитать блок уведомления"),
    _named_only(0xBD, "Cancel reading the notice", "Отменить чтение уведомления"),
    _named_only(0xBE, "Finish reading the notice", "Завершить чтение уведомления"),
    _named_only(0xBF, "Pass on the OISM's acknowledgement", "Передать квитанцию на уведомление"),
]
# fmt: on

STORAGE_COMMANDS = by_code(_DOCUMENTS, _OFD_EXCHANGE, _QUERIES, _ARCHIVE, _MARKING)
