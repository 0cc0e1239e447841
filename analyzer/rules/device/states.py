"""What each state of a device means to the user: an alert to tell once, a wait that must not last, or both."""

from collections.abc import Mapping
from typing import NamedTuple

from analyzer.families import family_part
from analyzer.finding import ERROR, INFO, WARNING, Culprit, FindingId, Severity
from dissectors.code_book import CodeBook
from dissectors.declaration import Category, State
from dissectors.language import Phrase


class Alert(NamedTuple):
    """Worth telling once. The device's own name for it is put after `text`."""

    id: FindingId
    severity: Severity
    text: Phrase
    advice: Phrase | None = None
    # Every bit or field that shows it gets a finding of its own, as a cutter's fault and a head's do.
    per_indicator: bool = False
    # The text alone names no cause, so the device's own name for it is the headline.
    named_by_device: bool = False


class TemporaryState(NamedTuple):
    """Normal for a while, and a fault after `patience` seconds."""

    name: Phrase
    patience: int
    severity: Severity
    advice: Phrase | None = None
    side: Culprit | None = None
    # Where no command came that could have begun it.
    unprompted_patience: int | None = None


STORAGE_EXPIRING = Alert(
    "storage-expiring",
    WARNING,
    Phrase("The fiscal storage is near the end of its life", "Срок действия ФН подходит к концу"),
    Phrase(
        "Order a new storage now, and plan the re-registration: an expired one signs no receipts.",
        "Закажите новый ФН и запланируйте перерегистрацию: с истёкшим ФН чеки не пробиваются.",
    ),
)
STORAGE_FULL = Alert(
    "storage-full",
    WARNING,
    Phrase("The fiscal storage is running out of room", "В ФН заканчивается место"),
    Phrase(
        "Order a new storage now: a full one signs no receipts.",
        "Закажите новый ФН: с заполненным ФН чеки не пробиваются.",
    ),
)
OFD_BACKLOG = Alert(
    "ofd-backlog",
    WARNING,
    Phrase("Documents are not reaching the OFD", "Документы не доходят до ОФД"),
    Phrase(
        "Check the register's network, the OFD's address and port, and that the contract is paid. "
        "The storage stops once a document has waited 30 days.",
        "Проверьте сеть ККТ, адрес и порт ОФД и оплату договора. Когда документ прождёт 30 дней, ФН заблокируется.",
    ),
)
MARKING_BACKLOG = Alert(
    "ofd-backlog",
    WARNING,
    Phrase(
        "Notices of marked goods are not reaching the marking system (OISM)",
        "Уведомления о маркированных товарах не доходят до ОИСМ",
    ),
    Phrase(
        "Check the OISM's address and port and the register's network; from an offline register, unload the notices. "
        "Once their space is full, marked goods cannot be sold.",
        "Проверьте адрес и порт ОИСМ и сеть ККТ; из автономной ККТ выгрузите уведомления. Когда место для них "
        "кончится, продавать маркированные товары будет нельзя.",
    ),
)
OFD_NOTICE = Alert(
    "ofd-notice",
    WARNING,
    Phrase("The OFD has flagged this register", "От ОФД получено предупреждение"),
    Phrase(
        "Read the details in the OFD's web account, and correct the register's settings or the receipts' tags.",
        "Посмотрите подробности в личном кабинете ОФД и исправьте настройки ККТ или теги чеков.",
    ),
    per_indicator=True,
)
SHIFT_EXPIRED = Alert(
    "shift-expired",
    WARNING,
    Phrase("No receipt can be opened until the shift is closed", "Пока смена не закрыта, чек открыть нельзя"),
    Phrase(
        "Close the shift with a Z report. The POS should do so when it sees this status.",
        "Закройте смену Z-отчётом. Кассовая программа должна делать это, увидев такой статус.",
    ),
)
_LOAD_PAPER = Phrase("Load paper and close the cover.", "Заправьте бумагу и закройте крышку.")
PAPER_OUT = Alert("paper-out", WARNING, Phrase("The printer has no paper", "В принтере нет бумаги"), _LOAD_PAPER)
PRINTER_NOTICE = Alert(
    "printer-notice",
    INFO,
    Phrase("The printer needs attention", "Принтер требует внимания"),
    per_indicator=True,
    named_by_device=True,
)
# A scale takes prices and weighs without it.
NO_LABELS = PAPER_OUT._replace(severity=INFO)
HARDWARE_FAULT = Alert(
    "hardware-fault",
    WARNING,
    Phrase("The device reports a fault", "Устройство сообщает о неисправности"),
    Phrase(
        "Switch it off, check its cables, and switch it on; if the fault stays, call for service.",
        "Выключите его, проверьте кабели и включите; если неисправность осталась, обратитесь в сервис.",
    ),
    per_indicator=True,
    named_by_device=True,
)
PRINTER_FAULT = HARDWARE_FAULT._replace(
    text=Phrase("The device reports a fault of its printer", "Устройство сообщает о неисправности принтера"),
    advice=Phrase(
        "Switch it off, clear the paper path and the cutter of jammed paper, let the head cool, and switch it on; if "
        "the fault stays, call for service.",
        "Выключите его, уберите замятую бумагу из тракта и отрезчика, дайте головке остыть и включите; если "
        "неисправность осталась, обратитесь в сервис.",
    ),
)
SOME_PRINTER_FAULT = PRINTER_FAULT._replace(per_indicator=False)
STORAGE_FAULT = HARDWARE_FAULT._replace(
    text=Phrase("The fiscal storage cannot sign documents", "ФН не может подписывать документы"),
    advice=Phrase(
        "Switch the register off and check the storage's connector. If the fault stays, call a service centre, and "
        "keep the storage: it holds the documents.",
        "Выключите ККТ и проверьте разъём ФН. Если неисправность осталась, обратитесь в сервисный центр, а ФН "
        "сохраните: в нём документы.",
    ),
)
FOREIGN_STORAGE = HARDWARE_FAULT._replace(
    text=Phrase(
        "The storage's registration details differ from the register's own",
        "Регистрационные данные в ФН отличаются от данных самой ККТ",
    ),
    advice=Phrase(
        "Compare the storage's number with the registration card: it may be another register's, or the board may have "
        "been replaced. Leave any re-registration to a service centre.",
        "Сверьте номер ФН с карточкой регистрации: возможно, он от другой ККТ или в кассе меняли плату. "
        "Перерегистрацию поручите сервисному центру.",
    ),
)
MEMORY_NOTICE = Alert(
    "memory-notice",
    INFO,
    Phrase(
        "The fiscal memory, if this model has one, needs attention",
        "Фискальная память, если она есть в этой модели, требует внимания",
    ),
    per_indicator=True,
)
CLEARING_FAILED = Alert(
    "clearing-failed",
    WARNING,
    Phrase("Old records may remain in the scale", "В весах могли остаться старые записи"),
    Phrase(
        "Clear again, and wait for the end before uploading.",
        "Повторите очистку и перед загрузкой дождитесь её конца.",
    ),
)
INSPECTOR_LOCKOUT = Alert(
    "password-lockout",
    ERROR,
    Phrase("The register is locked", "ККТ заблокирована"),
    Phrase(
        "Run a command that takes the tax inspector's password, such as a fiscal report, with the right one.",
        "Выполните с верным паролем любую команду налогового инспектора, например фискальный отчёт.",
    ),
)

PRINTING = TemporaryState(
    Phrase("printing or busy", "печатает или занято"),
    30,
    ERROR,
    Phrase(
        "Check the paper, the cutter and the print head, then restart the device. The POS should limit its wait.",
        "Проверьте бумагу, отрезчик и термоголовку, затем перезапустите устройство. Ограничьте ожидание в программе.",
    ),
    "device",
)
LONG_REPORT = TemporaryState(Phrase("printing a long report", "печатает длинный отчёт"), 30, INFO)
# The printer says so, though the mode is not that of any long report.
ENDLESS_REPORT = LONG_REPORT._replace(
    patience=180,
    unprompted_patience=30,
    severity=WARNING,
    advice=Phrase(
        "If the paper is not moving, check the printer and restart the register.",
        "Если бумага не движется, проверьте принтер и перезапустите ККТ.",
    ),
)
WITHOUT_PAPER = TemporaryState(
    Phrase("out of paper", "остаётся без бумаги"),
    30,
    WARNING,
    Phrase(
        "Load paper; if it is there, clean the paper sensor. The POS should tell the cashier.",
        "Заправьте бумагу; если она есть, почистите датчик. Программа должна сообщать об этом кассиру.",
    ),
)
AWAITING_CONTINUE = TemporaryState(
    Phrase("waiting to continue printing", "ждёт команду продолжения печати"),
    15,
    ERROR,
    Phrase(
        "The paper is back, and the register will wait for ever: the POS must tell it to continue.",
        "Бумага уже есть, и сама ККТ печать не продолжит: программа должна подать команду продолжения.",
    ),
    "host",
)
PRINTER_NOT_READY = TemporaryState(
    Phrase("waiting for its printer", "ждёт готовности принтера"),
    30,
    WARNING,
    Phrase(
        "Close the cover, and check the printer's power and cable.",
        "Закройте крышку, проверьте питание и кабель принтера.",
    ),
)
CLEARING = TemporaryState(
    Phrase("clearing its database", "очищает базу"),
    45,
    WARNING,
    Phrase(
        "If it does not end, restart the scale and clear again.",
        "Если очистка не заканчивается, перезапустите весы и повторите её.",
    ),
    "device",
)

ALERTS = {
    State.NO_PAPER: PAPER_OUT,
    State.CLEARING_FAILED: CLEARING_FAILED,
    State.NO_LABELS: NO_LABELS,
    State.COVER_OPEN: PRINTER_NOTICE,
    State.PRINTER_SILENT: HARDWARE_FAULT,
    State.PRINTER_NOTICE: PRINTER_NOTICE,
    State.PRINTER_FAULT: PRINTER_FAULT,
    State.SOME_PRINTER_FAULT: SOME_PRINTER_FAULT,
    State.SHIFT_EXPIRED: SHIFT_EXPIRED,
    State.INSPECTOR_LOCKOUT: INSPECTOR_LOCKOUT,
    State.STORAGE_EXPIRING: STORAGE_EXPIRING,
    State.STORAGE_FULL: STORAGE_FULL,
    State.OFD_BACKLOG: OFD_BACKLOG,
    State.MARKING_BACKLOG: MARKING_BACKLOG,
    State.OFD_NOTICE: OFD_NOTICE,
    State.FOREIGN_STORAGE: FOREIGN_STORAGE,
    State.STORAGE_FAULT: STORAGE_FAULT,
    State.HARDWARE_FAULT: HARDWARE_FAULT,
    State.MEMORY_NOTICE: MEMORY_NOTICE,
}
# An alert that only sums up another is told while that one is not known, and then gives way to it.
SUMMED_UP_BY = {PRINTER_FAULT: SOME_PRINTER_FAULT}
WAITS = {
    State.NO_PAPER: WITHOUT_PAPER,
    State.AWAITING_CONTINUE: AWAITING_CONTINUE,
    State.LONG_REPORT: LONG_REPORT,
    State.PRINTING_REPORT: ENDLESS_REPORT,
    State.PRINTING: PRINTING,
    State.CLEARING: CLEARING,
    State.COVER_OPEN: PRINTER_NOT_READY,
    State.PRINTER_SILENT: PRINTER_NOT_READY,
    State.PRINTER_OFFLINE: PRINTER_NOT_READY,
}
# The errors that say "not now".
WAITS_BY_ERROR = {
    Category.BUSY: PRINTING,
    Category.AWAITS_CONTINUE: AWAITING_CONTINUE,
    Category.NO_PAPER: WITHOUT_PAPER,
    Category.PRINTER_NOT_READY: PRINTER_NOT_READY,
}


def advice_on(subject: Alert | TemporaryState, protocol: CodeBook | None) -> Phrase | None:
    """A family can name the very command to send."""
    own: Mapping[Alert | TemporaryState, Phrase] = family_part(protocol.id, "rules.ADVICE", {}) if protocol else {}
    return own.get(subject, subject.advice)
