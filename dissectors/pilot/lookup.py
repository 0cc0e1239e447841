"""The document's constants and words for errors, and the vendor's .NET driver Fw16, known from its test programs."""

from dissectors.drivers.handshake import ACK, ENQ, NAK
from dissectors.fiscal.lookup import storage_words
from dissectors.language import NO_TEXT, verbatim
from dissectors.lookup import CodeNotation, Glossary, Lookup, constant, described, method
from dissectors.pilot.errors import ERRORS
from dissectors.pilot.mnemonics import MNEMONICS

_ERROR_NAMES = {
    0x00: "SUCCESS", 0x01: "COMMAND", 0x03: "STATE", 0x04: "WRITEFM", 0x05: "WRITENVR", 0x06: "READFM",
    0x07: "READNVR", 0x08: "PRINTER", 0x09: "FOOTER", 0x0C: "PARAM", 0x0E: "FORMAT", 0x0F: "PASSWORD",
    0x11: "TOTALOVER", 0x12: "SUMOVER", 0x13: "TIMEOVER", 0x15: "TIMER", 0x1D: "DOC_TYPE", 0x1E: "NOT_FISCALIZED",
    0x1F: "NOT_SERIALIZED", 0x22: "DOC_NOT_OPENED", 0x23: "SHIFT_NOT_OPENED", 0x25: "TIMER_NOT_SET",
    0x26: "INPROGRESS", 0x28: "LOGFAIL", 0x29: "HWFFAIL", 0x2B: "SERIALIZED", 0x2D: "BLOCKED", 0x2E: "DOCOPENED",
    0x2F: "SHIFTOPENED", 0x30: "OIMSCONNECT", 0x31: "OIMSTIMEOUT", 0x80: "FNCONNECT",
}  # fmt: skip
# As the document's headings misprint them.
_MISPRINTS = {404: "DOCDLITEM", 416: "KMAVORT"}

_WORDS = {
    0x01: "команда код неверен",
    0x03: "фп состояние команда запрещена",
    0x04: "фп пзу запись ошибка",
    0x05: "фп nvr запись ошибка",
    0x06: "фп пзу чтение ошибка",
    0x07: "фп nvr чтение ошибка",
    0x08: "печатающее устройство ошибка",
    0x09: "чек закрыт фн реквизиты не допечатаны печатающее устройство ошибка",
    0x0E: "команда формат неверен",
    0x11: "дневной итог переполнен",
    0x13: "смена продолжительность превышена",
    0x15: "фп часы ошибка",
    0x1D: "документ открыт команда неприменима",
    0x1E: "фп не фискализирована",
    0x26: "команда не завершена",
    0x28: "фп логическая ошибка",
    0x30: "оисм подключение ошибка",
}

_DRIVER = [
    method("EcrCtrl.Init Reconnect", text=("Connects and reads the register's state", "Подключается и опрашивает ККТ")),
    method("Shift.Open", 400),
    method("Shift.Close", 401),
    method("Shift.BeginReceipt BeginReceipt", 402),
    method("Shift.BeginCorrection BeginCorrection", 413),
    method("Shift.BeginNonFiscal", 420),
    method("Receipt.AddEntry AddEntry", 403),
    method("Receipt.AddPayment AddPayment", 409),
    method("Receipt.Complete Complete", 407),
    method("Receipt.Abort Abort", 408),
    *described("method", "NewItemPriced NewItemCosted", "Makes an item in the driver; AddEntry sends it",
               "Создаёт позицию в драйвере; в ККТ её отправляет AddEntry"),
]  # fmt: skip

_LINK = [
    ENQ,
    ACK,
    NAK,
    constant("SOH", 0x01, "Begins a frame", "Начало кадра"),
    constant("SYN", 0x16, "The register is still working on the command", "ККТ ещё выполняет команду"),
]

LOOKUP = Lookup(
    glossaries=(Glossary(verbatim("Fw16"), _DRIVER), Glossary(NO_TEXT, _LINK)),
    notations=(CodeNotation(r"ответа FW\d\d: \[(?P<decimal>\d{1,3})\]"),),
    marks=r"\b(?:pilot|пилот\w*|fw16|fw21|posprint|sky-print|EcrException|EcrCtrl)\b",
    command_names={code: f"{name} {_MISPRINTS.get(code, '')}" for code, name in MNEMONICS.items()},
    error_names={code: f"ERR_{name}" for code, name in _ERROR_NAMES.items()},
    error_words=storage_words(ERRORS) | _WORDS,
)
