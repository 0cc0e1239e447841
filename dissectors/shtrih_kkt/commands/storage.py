"""The fiscal storage: its state, registration, archive, and the exchange with the OFD."""

from dissectors.declaration import (
    ANY_VALUE,
    DEVICE_DECIDES,
    DOCUMENT,
    INFERRED,
    NOT_DOCUMENTED,
    POLL,
    READ,
    WIRE,
    ByLength,
    Command,
    Enum,
    Fact,
    Field,
    Int,
    Moment,
    Private,
    Range,
    Raw,
    Relation,
    Reported,
    Role,
    Satisfies,
    SizedBy,
    State,
    Tail,
    Text,
)
from dissectors.fiscal.storage import (
    DATE_TIME,
    DOCUMENT_NUMBER,
    DOCUMENT_TYPES,
    EXCHANGE_STATUS,
    FOUND_DOCUMENT,
    INN,
    MODES,
    REASON,
    REGISTERED_TAX_SYSTEMS,
    REGISTRATION_NUMBER,
    STATUS,
    STORAGE_NUMBER,
    TAX_SYSTEMS,
    UNSENT_COUNT,
    registration_result,
)
from dissectors.shtrih_kkt.fields import (
    DOCUMENT_SUMMARY,
    PASSWORD,
    REGISTRATIONS_DONE,
    REGISTRATIONS_LEFT,
    REQUEST_SEEN,
    SIGNED,
    TAGS,
)
from dissectors.shtrih_kkt.reported import BYTES_TO_READ, BYTES_TO_WRITE, LONGEST_READ, LONGEST_WRITE, unless_zero

_BUILDS = {0: ("debug", "отладочная"), 1: ("production", "серийная")}
_REPORT_TYPES = {
    0: ("registration", "регистрация"),
    1: ("re-registration with a new storage", "перерегистрация с заменой ФН"),
    2: ("re-registration with the same storage", "перерегистрация без замены ФН"),
}

_SOME_SYSTEM = Satisfies(lambda systems: any(systems.values()), "at least one system", "хотя бы одна система")
_NOTHING_TO_ENCRYPT = Satisfies(
    lambda modes: not (modes["encryption"] and modes["offline"]),
    "encryption or the offline mode, but not both",
    "шифрование или автономный режим, но не оба сразу",
    firm=False,
)
_REGISTRATION = [INN, REGISTRATION_NUMBER, TAX_SYSTEMS.limited(_SOME_SYSTEM), MODES.limited(_NOTHING_TO_ENCRYPT)]
_REGISTRATION_INDEX = Field(
    "registration", Int(1), "Registration report number", "Номер отчёта о регистрации", limit=DEVICE_DECIDES
)
_TAG = Field(
    "tag",
    Int(2, names={0xFFFF: ("all, to be read with FF3Bh", "все, для чтения командой FF3Bh")}),
    "Tag",
    "Тег",
    limit=DEVICE_DECIDES,
)
_TAG_SUMMARY = ("tag {tag}", "тег {tag}")

_REGISTRATION_RESULT = registration_result(
    Field("document_datetime", DATE_TIME.kind, "Time of the document", "Время формирования документа", volatile=True)
)

_OFFSET = Field("offset", Int(2), "Offset", "Смещение", volatile=True, limit=ANY_VALUE)
_SIZE = Field("size", Int(1), "Bytes", "Количество байт", volatile=True)
_TOTAL_SIZE = Field("size", Int(2), "Bytes", "Количество байт", volatile=True, limit=NOT_DOCUMENTED)
_LONGEST_BLOCK = Field("longest_block", Int(1), "Longest block", "Наибольший размер блока")
_BLOCK_SUMMARY = ("{size} bytes at {offset}", "байт: {size}, смещение {offset}")
_SIZE_SUMMARY = ("{size} bytes", "байт: {size}")
_UNSENT_SUMMARY = ("{unsent_count} not sent", "не передано: {unsent_count}")

_DOCUMENT_SIZES = [
    Field("document_size", Int(4), "Bytes in the document", "Размер документа в байтах"),
    Field("notice_size", Int(4), "Bytes in the marking notice", "Размер уведомления в байтах"),
]


def _within(total: Reported, *, firm: bool) -> Relation:
    words = "“{0}” plus “{1}” must not exceed {2}", "«{0}» плюс «{1}» не должно превышать {2}"
    return Relation(("offset", "size", total), lambda offset, size, end: offset + size <= end, *words, firm=firm)


def _data(kind: Raw) -> Field:
    return Field("data", kind, "Data", "Данные", private=Private.CONTENT, volatile=True, limit=ANY_VALUE)


COMMANDS = [
    Command(
        0xFF01,
        "Storage status",
        "Запрос статуса ФН",
        [PASSWORD],
        STATUS,
        effect=POLL,
        evidence=WIRE,
        reply_summary=(
            "{phase}, shift {shift_open}, warnings: {warnings}",
            "{phase}, смена {shift_open}, предупреждения: {warnings}",
        ),
        note=(
            "The time is that of the last document, not the clock.",
            "Дата и время относятся к последнему документу, а не к часам ККТ.",
        ),
    ),
    Command(
        0xFF02,
        "Storage number",
        "Запрос номера ФН",
        [PASSWORD],
        [STORAGE_NUMBER],
        effect=READ,
        reply_summary="{storage_number}",
    ),
    Command(
        0xFF03,
        "Storage lifetime",
        "Запрос срока действия ФН",
        [PASSWORD],
        [Field("date", Moment("YMD"), "Valid until", "Действует до"), Tail(REGISTRATIONS_LEFT, REGISTRATIONS_DONE)],
        effect=READ,
        evidence=WIRE,
        reply_summary=("until {date}", "до {date}"),
        tells={Fact.STORAGE_EXPIRY: "date"},
    ),
    Command(
        0xFF04,
        "Storage version",
        "Запрос версии ФН",
        [PASSWORD],
        [Field("version", Text(16), "Version", "Версия"), Field("build_type", Enum(1, _BUILDS), "Build", "Тип ПО")],
        effect=READ,
        reply_summary="{version}, {build_type}",
    ),
    Command(
        0xFF05,
        "Begin registration report",
        "Начать отчёт о регистрации",
        [PASSWORD, Field("report_type", Enum(1, _REPORT_TYPES), "Report type", "Тип отчёта")],
        summary="{report_type}",
        role=Role.BEGINS_REPORT,
    ),
    Command(
        0xFF06,
        "Registration report",
        "Сформировать отчёт о регистрации",
        [PASSWORD, *_REGISTRATION],
        SIGNED,
        evidence=REQUEST_SEEN,
        reports={REGISTERED_TAX_SYSTEMS: "tax_systems"},
        summary="{tax_systems}",
        reply_summary=DOCUMENT_SUMMARY,
        role=Role.ISSUES_REPORT | Role.CHANGES_MODE,
    ),
    Command(
        0xFF07,
        "Reset the storage",
        "Сброс состояния ФН",
        [PASSWORD, Field("request_code", Int(1), "Request code", "Код запроса", limit=NOT_DOCUMENTED)],
    ),
    Command(0xFF08, "Cancel document in the storage", "Отменить документ в ФН", [PASSWORD], role=Role.CANCELS_DOCUMENT),
    Command(
        0xFF09,
        "Last registration",
        "Итоги последней регистрации",
        [PASSWORD],
        _REGISTRATION_RESULT,
        effect=READ,
        reports={REGISTERED_TAX_SYSTEMS: "tax_systems"},
        reply_summary="{datetime}, {tax_systems}",
    ),
    Command(
        0xFF0A,
        "Find fiscal document",
        "Найти фискальный документ",
        [PASSWORD, DOCUMENT_NUMBER],
        FOUND_DOCUMENT,
        effect=READ,
        summary="{document_number}",
        reply_summary="{document_type} {total}",
    ),
    Command(
        0xFF0E,
        "Read storage opening tag",
        "Запрос параметра открытия ФН",
        [PASSWORD, _REGISTRATION_INDEX, _TAG],
        [TAGS],
        effect=READ,
        summary=_TAG_SUMMARY,
        reply_summary="{tags}",
    ),
    Command(
        0xFF30,
        "Buffer status",
        "Запрос наличия данных в буфере",
        [PASSWORD],
        [_TOTAL_SIZE, _LONGEST_BLOCK],
        effect=POLL,
        reply_summary=_SIZE_SUMMARY,
        reports={BYTES_TO_READ: "size", LONGEST_READ: unless_zero("longest_block")},
    ),
    Command(
        0xFF31,
        "Read buffer block",
        "Прочитать блок из буфера",
        [PASSWORD, _OFFSET, _SIZE.limited(Range(0, LONGEST_READ))],
        [_data(Raw())],
        effect=READ,
        summary=_BLOCK_SUMMARY,
        limits=[_within(BYTES_TO_READ, firm=False)],
    ),
    Command(
        0xFF32,
        "Begin writing to the buffer",
        "Начать запись в буфер",
        [PASSWORD, _TOTAL_SIZE],
        [_LONGEST_BLOCK],
        evidence=REQUEST_SEEN,
        summary=_SIZE_SUMMARY,
        reports={BYTES_TO_WRITE: "size", LONGEST_WRITE: unless_zero("longest_block")},
    ),
    Command(
        0xFF33,
        "Write buffer block",
        "Записать блок в буфер",
        [PASSWORD, _OFFSET, _SIZE.limited(Range(0, LONGEST_WRITE)), _data(Raw(SizedBy("size")))],
        summary=_BLOCK_SUMMARY,
        limits=[_within(BYTES_TO_WRITE, firm=True)],
    ),
    Command(
        0xFF34,
        "Re-registration report",
        "Сформировать отчёт о перерегистрации",
        [PASSWORD, ByLength({1: []}, _REGISTRATION), REASON],
        SIGNED,
        summary="{reason}",
        reply_summary=DOCUMENT_SUMMARY,
        note=(
            "The document lists the registration's fields, but gives a length that holds only the reason. "
            "Both are accepted.",
            "В протоколе перечислены поля регистрации, но в указанную длину помещается только причина. "
            "Принимаются оба вида.",
        ),
        reports={REGISTERED_TAX_SYSTEMS: "tax_systems"},
        role=Role.ISSUES_REPORT | Role.CHANGES_MODE,
    ),
    Command(
        0xFF39,
        "OFD exchange status",
        "Статус обмена с ОФД",
        [PASSWORD],
        EXCHANGE_STATUS,
        effect=POLL,
        evidence=WIRE,
        reply_summary=_UNSENT_SUMMARY,
    ),
    Command(
        0xFF3A,
        "Begin reading a document's tags",
        "Запросить документ в формате TLV",
        [PASSWORD, DOCUMENT_NUMBER],
        [
            Field("document_type", Enum(2, DOCUMENT_TYPES), "Document type", "Тип документа"),
            Field("length", Int(2), "Length of its tags", "Длина документа", volatile=True),
        ],
        effect=READ,
        summary="{document_number}",
        reply_summary="{document_type}",
    ),
    Command(
        0xFF3B,
        "Read a document's next tag",
        "Чтение TLV документа",
        [PASSWORD],
        [TAGS],
        effect=READ,
        evidence=WIRE,
        reply_summary="{tags}",
    ),
    Command(
        0xFF3C,
        "OFD acknowledgement",
        "Запрос квитанции ОФД",
        [PASSWORD, DOCUMENT_NUMBER],
        [
            DATE_TIME,
            Field("ofd_sign", Raw(18), "OFD's fiscal sign", "Фискальный признак ОФД", volatile=True),
            DOCUMENT_NUMBER,
        ],
        effect=READ,
        evidence=(DOCUMENT, INFERRED),
        summary="{document_number}",
        reply_summary="{datetime}",
    ),
    Command(
        0xFF3D,
        "Begin closing the fiscal mode",
        "Начать закрытие фискального режима",
        [PASSWORD],
        evidence=WIRE,
        role=Role.BEGINS_REPORT,
    ),
    Command(
        0xFF3E,
        "Close the fiscal mode",
        "Закрыть фискальный режим",
        [PASSWORD],
        SIGNED,
        reply_summary=DOCUMENT_SUMMARY,
        role=Role.ISSUES_REPORT | Role.CHANGES_MODE,
    ),
    Command(
        0xFF3F,
        "Unacknowledged documents",
        "Количество ФД без квитанции",
        [PASSWORD],
        [Field(UNSENT_COUNT.key, Int(2), *UNSENT_COUNT.label, volatile=True)],
        effect=READ,
        evidence=(DOCUMENT, WIRE),
        reply_summary=_UNSENT_SUMMARY,
    ),
    Command(
        0xFF4C,
        "Registration by number",
        "Итоги регистрации по номеру",
        [PASSWORD, _REGISTRATION_INDEX],
        _REGISTRATION_RESULT,
        effect=READ,
        summary="{registration}",
        reply_summary="{datetime}, {tax_systems}",
    ),
    Command(
        0xFF60,
        "Read registration tag",
        "Запрос параметра фискализации",
        [PASSWORD, _REGISTRATION_INDEX, _TAG],
        [TAGS],
        effect=READ,
        summary=_TAG_SUMMARY,
        reply_summary="{tags}",
    ),
    Command(0xFF62, "Synchronize registers with the storage", "Синхронизировать регистры с ФН", [PASSWORD]),
    Command(
        0xFF63,
        "Free storage memory",
        "Ресурс свободной памяти ФН",
        [PASSWORD],
        [
            Field(
                "documents_left",
                Int(4),
                "Documents that will still fit",
                "Осталось документов",
                volatile=True,
                means={range(100): State.STORAGE_FULL},
            ),
            Field(
                "free_space",
                Int(4, unit=("KB", "КБ")),
                "Free 30-day memory",
                "Свободно в области 30-дневного хранения",
                volatile=True,
            ),
        ],
        effect=READ,
        reply_summary="{documents_left}, {free_space}",
    ),
    Command(
        0xFF74,
        "Storage edition",
        "Запрос исполнения ФН",
        [PASSWORD],
        [ByLength({8: _DOCUMENT_SIZES}, [Field("edition", Text(48), "Edition", "Исполнение")])],
        effect=READ,
        reply_summary="{edition}",
        note=(
            "The javapos driver uses this code for what FF75h does.",
            "Драйвер javapos использует этот код вместо FF75h.",
        ),
    ),
    Command(
        0xFF75, "Size of the open document", "Размер данных документа в ФН", [PASSWORD], _DOCUMENT_SIZES, effect=READ
    ),
]
