"""Shifts and reports."""

from dissectors.declaration import INFERRED, READ, WIRE, Command, Role, Tail
from dissectors.fiscal.storage import (
    DATE_TIME,
    DOCUMENT_NUMBER,
    FIRST_UNSENT_DATE,
    FISCAL_SIGN,
    RECEIPT_NUMBER,
    SHIFT_NUMBER,
    SHIFT_OPEN,
    UNSENT_COUNT,
)
from dissectors.shtrih_kkt.fields import DOCUMENT_SUMMARY, OPERATOR, PASSWORD, SIGNED

_SHIFT_SUMMARY = ("shift {shift_number}, document {document_number}", "смена {shift_number}, ФД {document_number}")

COMMANDS = [
    Command(0x2C, "Operation registers report", "Отчёт по операционным регистрам", [PASSWORD], [OPERATOR]),
    Command(0x40, "X report", "Суточный отчёт без гашения", [PASSWORD], [OPERATOR], evidence=WIRE),
    Command(
        0x41,
        "Z report, close shift",
        "Суточный отчёт с гашением",
        [PASSWORD],
        [OPERATOR],
        evidence=WIRE,
        role=Role.CLOSES_SHIFT,
    ),
    Command(0x42, "Department report", "Отчёт по секциям", [PASSWORD], [OPERATOR]),
    Command(0x43, "Tax report", "Отчёт по налогам", [PASSWORD], [OPERATOR]),
    Command(0x44, "Cashier report", "Отчёт по кассирам", [PASSWORD], [OPERATOR], evidence=INFERRED),
    Command(0x45, "Hourly report", "Почасовой отчёт", [PASSWORD], [OPERATOR], evidence=INFERRED),
    Command(0x46, "Goods report", "Отчёт по товарам", [PASSWORD], [OPERATOR], evidence=INFERRED),
    Command(
        0xC6,
        "Z report into the buffer",
        "Суточный отчёт с гашением в буфер",
        [PASSWORD],
        [OPERATOR],
        role=Role.CLOSES_SHIFT,
    ),
    Command(0xC7, "Print report from the buffer", "Печать отчёта из буфера", [PASSWORD], [OPERATOR]),
    Command(
        0xE0,
        "Open shift",
        "Открыть смену",
        [PASSWORD],
        # The tail comes with the "extended replies" setting on.
        [OPERATOR, Tail(DOCUMENT_NUMBER, FISCAL_SIGN, DATE_TIME)],
        evidence=WIRE,
        reply_summary=DOCUMENT_SUMMARY,
        note=(
            "It can take over 10 s, since the register may contact the key update server.",
            "Может выполняться дольше 10 с: ККТ при этом обращается к серверу обновления ключей.",
        ),
        role=Role.OPENS_SHIFT,
    ),
    Command(
        0xFF0B,
        "Open shift in the storage",
        "Открыть смену в ФН",
        [PASSWORD],
        [SHIFT_NUMBER, *SIGNED],
        reply_summary=_SHIFT_SUMMARY,
        role=Role.OPENS_SHIFT,
    ),
    Command(
        0xFF37,
        "Begin settlement state report",
        "Начать отчёт о состоянии расчётов",
        [PASSWORD],
        role=Role.BEGINS_REPORT,
    ),
    Command(
        0xFF38,
        "Settlement state report",
        "Сформировать отчёт о состоянии расчётов",
        [PASSWORD],
        [DOCUMENT_NUMBER, FISCAL_SIGN, UNSENT_COUNT, FIRST_UNSENT_DATE, Tail(DATE_TIME)],
        reply_summary=DOCUMENT_SUMMARY,
        role=Role.ISSUES_REPORT | Role.CHANGES_MODE,
    ),
    Command(
        0xFF40,
        "Current shift",
        "Параметры текущей смены",
        [PASSWORD],
        [SHIFT_OPEN, SHIFT_NUMBER, RECEIPT_NUMBER],
        effect=READ,
        reply_summary=("shift {shift_number} {shift_open}", "смена {shift_number} {shift_open}"),
    ),
    Command(0xFF41, "Begin opening a shift", "Начать открытие смены", [PASSWORD], role=Role.BEGINS_REPORT),
    Command(0xFF42, "Begin closing the shift", "Начать закрытие смены", [PASSWORD], role=Role.BEGINS_REPORT),
    Command(
        0xFF43,
        "Close shift in the storage",
        "Закрыть смену в ФН",
        [PASSWORD],
        [SHIFT_NUMBER, *SIGNED],
        reply_summary=_SHIFT_SUMMARY,
        role=Role.CLOSES_SHIFT,
    ),
]
