"""The records of the fiscal storage, which registers pass on to the host as they are."""

from collections.abc import Mapping

from dissectors.declaration import (
    ANY_VALUE,
    Bit,
    Bits,
    ByLength,
    Enum,
    Field,
    Int,
    Moment,
    Money,
    Node,
    Pattern,
    Private,
    Range,
    Reported,
    State,
    Switch,
    Tail,
    Text,
)
from dissectors.fiscal import vocabulary
from dissectors.fiscal.inn import INN_LIMITS
from dissectors.fiscal.storage_errors import STORAGE_ERRORS as STORAGE_ERRORS

NO_YES = Enum(1, vocabulary.NO_YES)
DOCUMENT_TYPES = vocabulary.DOCUMENT_TYPES

DATE_TIME = Field("datetime", Moment("YMDhm"), "Date and time", "Дата и время", volatile=True)
DOCUMENT_NUMBER = Field(
    "document_number", Int(4), "Fiscal document number", "Номер ФД", volatile=True, limit=Range(1, None)
)
FISCAL_SIGN = Field("fiscal_sign", Int(4), "Fiscal sign", "Фискальный признак", volatile=True)
SHIFT_NUMBER = Field("shift_number", Int(2), "Shift number", "Номер смены", volatile=True)
SHIFT_OPEN = Field("shift_open", Enum(1, {0: ("closed", "закрыта"), 1: ("open", "открыта")}), "Shift", "Смена")
RECEIPT_NUMBER = Field("receipt_number", Int(2), "Receipt number in the shift", "Номер чека за смену", volatile=True)
DOCUMENT_TYPE = Field("document_type", Enum(1, DOCUMENT_TYPES), "Document type", "Тип документа")
OPERATION = Field("operation", Enum(1, vocabulary.OPERATIONS), "Settlement type", "Признак расчёта")
TOTAL = Field("total", Money(5), "Total", "Итог", limit=ANY_VALUE)
UNSENT_COUNT = Field("unsent_count", Int(4), "Unacknowledged documents", "Неподтверждённых ФД", volatile=True)
FIRST_UNSENT_DATE = Field("first_unsent_date", Moment("YMD"), "Date of the first", "Дата первого", volatile=True)

INN = Field("inn", Text(12, "cp866", filler=b" "), "INN", "ИНН", private=Private.INN, limit=INN_LIMITS)
OFD_INN = Field("ofd_inn", INN.kind, "OFD INN", "ИНН ОФД", private=Private.INN, limit=INN_LIMITS)
REGISTRATION_NUMBER = Field(
    "registration_number",
    Text(20, "cp866", filler=b" "),
    "Registration number",
    "Регистрационный номер ККТ",
    private=Private.SERIAL,
    limit=Pattern("[0-9]{16}", "16 digits, then spaces", "16 цифр, затем пробелы", firm=False),
)
STORAGE_NUMBER = Field("storage_number", Text(16, "cp866"), "Storage number", "Номер ФН", private=Private.SERIAL)
TAX_SYSTEMS = Field("tax_systems", Bits(1, *vocabulary.TAX_SYSTEMS), "Taxation systems", "Системы налогообложения")
REGISTERED_TAX_SYSTEMS = Reported("tax_systems", "the registered systems", "системы из регистрации")
REASON = Field("reason", Enum(1, vocabulary.REASONS), "Reason for re-registration", "Причина перерегистрации")
REASONS = Field("reasons", Bits(4, *vocabulary.CHANGES), "Reasons for re-registration", "Причины перерегистрации")

MODES = Field(
    "modes",
    Bits(
        1,
        Bit(0, "encryption", "encryption", "шифрование"),
        Bit(1, "offline", "offline", "автономный режим"),
        Bit(2, "automatic", "automatic", "автоматический режим"),
        Bit(3, "services", "services", "услуги"),
        Bit(4, "bso", "strict-accounting forms", "БСО"),
        Bit(5, "internet", "internet", "интернет"),
    ),
    "Operating modes",
    "Режимы работы",
)

EXTRA_MODES = Field(
    "extra_modes",
    Bits(
        1,
        Bit(0, "excise", "excise goods", "подакцизные товары"),
        Bit(1, "gambling", "gambling", "азартные игры"),
        Bit(2, "lottery", "lotteries", "лотереи"),
        Bit(3, "printer_in_machine", "printer in a vending machine", "принтер в автомате"),
    ),
    "Further modes",
    "Расширенные режимы работы",
)

PHASE = Field(
    "phase",
    Enum(
        1,
        {
            0: ("setup", "настройка"),
            1: ("ready to register", "готов к фискализации"),
            3: ("fiscal mode", "фискальный режим"),
            7: ("closed, still sending to the OFD", "закрыт, идёт передача в ОФД"),
            15: ("archive reading only", "только чтение архива"),
        },
    ),
    "Storage phase",
    "Фаза жизни ФН",
)

# Numbered differently from the document types.
CURRENT_DOCUMENT = Field(
    "current_document",
    Enum(
        1,
        {
            0x00: ("none", "нет"),
            0x01: DOCUMENT_TYPES[1],
            0x02: DOCUMENT_TYPES[2],
            0x04: DOCUMENT_TYPES[3],
            0x08: DOCUMENT_TYPES[5],
            0x10: DOCUMENT_TYPES[6],
            0x11: DOCUMENT_TYPES[4],
            0x12: ("re-registration report, new storage", "отчёт о перерегистрации с заменой ФН"),
            0x13: DOCUMENT_TYPES[11],
            0x14: DOCUMENT_TYPES[31],
            0x15: DOCUMENT_TYPES[41],
            0x17: DOCUMENT_TYPES[21],
        },
        in_hex=True,
    ),
    "Open document",
    "Открытый документ",
)

WARNINGS = Field(
    "warnings",
    Bits(
        1,
        Bit(0, "replace_urgently", "3 days of life left", "до конца срока 3 дня", means=State.STORAGE_EXPIRING),
        Bit(1, "expires_soon", "30 days of life left", "до конца срока 30 дней", means=State.STORAGE_EXPIRING),
        Bit(2, "almost_full", "archive 90% full", "архив заполнен на 90%", means=State.STORAGE_FULL),
        Bit(3, "ofd_overdue", "OFD reply overdue", "превышено время ожидания ответа ОФД", means=State.OFD_BACKLOG),
        Bit(
            4,
            "format_check_failed",
            "format check failed",
            "отказ форматно-логического контроля",
            means=State.OFD_NOTICE,
        ),
        Bit(5, "needs_setup", "register needs reconfiguring", "требуется настройка ККТ", means=State.OFD_NOTICE),
        Bit(6, "ofd_annulled", "OFD annulled", "ОФД аннулирован", means=State.OFD_NOTICE),
        Bit(7, "critical_error", "critical error", "критическая ошибка ФН", means=State.STORAGE_FAULT),
    ),
    "Storage warnings",
    "Предупреждения ФН",
)

STATUS: list[Node] = [
    PHASE,
    CURRENT_DOCUMENT,
    Field("document_data", NO_YES, "Document data received", "Данные документа получены"),
    SHIFT_OPEN,
    WARNINGS,
    DATE_TIME,
    STORAGE_NUMBER,
    DOCUMENT_NUMBER,
]

EXCHANGE_STATUS: list[Node] = [
    Field(
        "exchange_status",
        Bits(
            1,
            Bit(0, "connected", "transport connected", "транспортное соединение установлено"),
            Bit(1, "message_waiting", "a message waits for the OFD", "есть сообщение для ОФД"),
            Bit(2, "awaiting_acknowledgement", "awaiting the OFD's acknowledgement", "ожидание квитанции ОФД"),
            Bit(3, "ofd_command", "a command from the OFD", "есть команда от ОФД"),
            Bit(4, "settings_changed", "connection settings changed", "изменились настройки соединения"),
            Bit(5, "awaiting_command_reply", "awaiting a reply to the OFD's command", "ожидание ответа на команду ОФД"),
        ),
        "Exchange with the OFD",
        "Статус обмена с ОФД",
    ),
    Field("reading_message", NO_YES, "A message is being read", "Идёт чтение сообщения"),
    Field("unsent_count", Int(2), "Messages for the OFD", "Сообщений для ОФД", volatile=True),
    Field("first_unsent_number", Int(4), "First document in the queue", "Первый документ в очереди", volatile=True),
    Field("first_unsent_datetime", DATE_TIME.kind, "Its date and time", "Его дата и время", volatile=True),
]

REGISTRATION: list[Node] = [INN, REGISTRATION_NUMBER, TAX_SYSTEMS, MODES]
_EXTENSION = [EXTRA_MODES, OFD_INN]


def registration_result(*appended: Field) -> list[Node]:
    """FFD 1.1 has a longer form; before it, only a re-registration has a reason. A register may append fields."""
    extras = sorted({0, sum(field.size or 0 for field in appended)})
    forms = {25: [*_EXTENSION, REASONS], 9: [REASON]}
    reasons = ByLength({tuple(size + extra for extra in extras): nodes for size, nodes in forms.items()})
    return [DATE_TIME, *REGISTRATION, Tail(reasons), DOCUMENT_NUMBER, FISCAL_SIGN, *map(Tail, appended)]


# The reply to "find document by number". Only receipts, shift reports and the state report are seen on the wire.
FOUND_DOCUMENT: list[Node] = [
    DOCUMENT_TYPE,
    Field("acknowledged", NO_YES, "Acknowledged by the OFD", "Получена квитанция ОФД", volatile=True),
    DATE_TIME,
    DOCUMENT_NUMBER,
    FISCAL_SIGN,
    Switch(
        "document_type",
        {
            1: [*REGISTRATION, Tail(*_EXTENSION)],
            11: [*REGISTRATION, ByLength({1: [REASON]}, [*_EXTENSION, REASONS])],
            # The maker's description has the warnings byte; a real storage left it out.
            (2, 5): [SHIFT_NUMBER, Tail(WARNINGS)],
            (3, 4, 31, 41): [OPERATION, TOTAL],
            # The description has a shift number, and one driver reads the registration.
            6: [ByLength({2: [SHIFT_NUMBER]}, [INN, REGISTRATION_NUMBER])],
            21: [UNSENT_COUNT, FIRST_UNSENT_DATE],
        },
    ),
]


def is_archived(fields: Mapping[str, object]) -> bool:
    """A document that is read back from the archive tells of its own day, and not of the present."""
    return DOCUMENT_TYPE.key in fields
