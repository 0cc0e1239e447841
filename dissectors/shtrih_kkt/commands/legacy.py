"""Fiscal memory and EKLZ commands of the registers that came before the fiscal storage, as drivers describe them."""

from dissectors.declaration import (
    DEVICE_DECIDES,
    INFERRED,
    NOT_DOCUMENTED,
    READ,
    WIRE,
    Bit,
    Bits,
    Command,
    Enum,
    Field,
    Int,
    Moment,
    Money,
    Node,
    Private,
    Relation,
    Role,
    State,
    Text,
    in_order,
)
from dissectors.shtrih_kkt.fields import (
    BINARY_INN,
    DATE,
    DEPARTMENT,
    LAST_SHIFT,
    OPERATOR,
    PASSWORD,
    REGISTRATIONS_LEFT,
    TEXT,
)
from dissectors.shtrih_kkt.modes import RECEIPT_TYPES


def _totals(sales_size: int) -> list[Field]:
    """A device with no second fiscal memory keeps only the sales."""
    kept_or_not = Money(6, absent=2**48 - 1)
    return [
        Field("sales", Money(sales_size), "Sales", "Продажи", volatile=True),
        Field("purchases", kept_or_not, "Purchases", "Покупки", volatile=True),
        Field("sale_returns", kept_or_not, "Sale returns", "Возвраты продаж", volatile=True),
        Field("purchase_returns", kept_or_not, "Purchase returns", "Возвраты покупок", volatile=True),
    ]


def _registration_details(number_size: int) -> list[Field]:
    return [
        Field(
            "inspector_password",
            Int(4),
            "Tax inspector's password",
            "Пароль налогового инспектора",
            private=Private.PASSWORD,
        ),
        Field(
            "registration_number",
            Int(number_size),
            "Registration number",
            "РНМ",
            private=Private.SERIAL,
            limit=NOT_DOCUMENTED,
        ),
        BINARY_INN,
    ]


def _serial_number(size: int) -> Field:
    return Field(
        "serial_number", Int(size), "Serial number", "Заводской номер", private=Private.SERIAL, limit=NOT_DOCUMENTED
    )


_REPORT = Field("report", Enum(1, {0: ("short", "короткий"), 1: ("full", "полный")}), "Report", "Тип отчёта")
_DATES = [
    Field("first_date", Moment("DMY"), "First date", "Дата первой смены"),
    Field("last_date", Moment("DMY"), "Last date", "Дата последней смены"),
]
_SHIFTS = [
    Field("first_shift", Int(2), "First shift", "Номер первой смены", limit=DEVICE_DECIDES),
    Field("last_shift", Int(2), "Last shift", "Номер последней смены", limit=DEVICE_DECIDES),
]
_SHIFT = Field("shift_number", Int(2), "Shift", "Номер смены", volatile=True, limit=DEVICE_DECIDES)
_REGISTRATION = Field("registration", Int(1), "Registration", "Номер фискализации", limit=DEVICE_DECIDES)
_LICENCE = Field("licence", Int(5), "Licence", "Лицензия", private=Private.SERIAL, limit=NOT_DOCUMENTED)
_DECIMAL_POINTS = {0: ("no decimal places", "без дробной части"), 1: ("two decimal places", "два знака после точки")}
_SCOPES = {0: ("all records", "все записи"), 1: ("since the last registration", "после последней перерегистрации")}
_RECORDS = {0: ("registration", "фискализация"), 1: ("shift total", "сменный итог")}

_KPK = Field("kpk_number", Int(4), "KPK number", "Номер КПК", volatile=True, limit=DEVICE_DECIDES)
_EKLZ_NUMBER = Field("eklz_number", Int(5), "EKLZ number", "Номер ЭКЛЗ", private=Private.SERIAL)
_DEVICE_NAME = Field("device_name", Text(16), "Register model", "Тип ККМ")
_EKLZ_FLAGS = Bits(
    1,
    Bit(0, "receipt_type", "Receipt type", "Тип чека", width=2, names=RECEIPT_TYPES),
    Bit(2, "archive_open", "Archive open", "Архив открыт"),
    Bit(3, "activated", "Activated", "Активизирована"),
    Bit(4, "reporting", "Report in progress", "Режим отчёта"),
    Bit(5, "document_open", "Document open", "Документ открыт"),
    Bit(6, "shift_open", "Shift open", "Смена открыта"),
    Bit(7, "failed", "Fatal error", "Неисправимая ошибка", means=State.HARDWARE_FAULT),
)


def _ranges(*request: Node) -> list[Relation]:
    return [in_order(first.key, last.key) for first, last in (_DATES, _SHIFTS) if first in request]


def _printed_and_read(
    printed: int, read: int, en: str, ru: str, *request: Node, role: Role = Role.NONE
) -> list[Command]:
    """An EKLZ report has two codes: one prints it, the other opens it for B3h to read line by line."""
    return [
        Command(
            printed,
            f"Print EKLZ {en}",
            f"Печать из ЭКЛЗ: {ru}",
            [PASSWORD, *request],
            role=role,
            limits=_ranges(*request),
            evidence=INFERRED,
        ),
        Command(
            read,
            f"Read EKLZ {en}",
            f"Запрос из ЭКЛЗ: {ru}",
            [PASSWORD, *request],
            [_DEVICE_NAME],
            effect=READ,
            limits=_ranges(*request),
            evidence=INFERRED,
        ),
    ]


COMMANDS = [
    Command(
        0x0D,
        "Register with a long number",
        "Фискализация с длинным РНМ",
        [PASSWORD, *_registration_details(7)],
        [_REGISTRATION, REGISTRATIONS_LEFT, LAST_SHIFT, DATE],
        evidence=INFERRED,
    ),
    Command(
        0x0E,
        "Set long serial number",
        "Ввод длинного заводского номера",
        [PASSWORD, _serial_number(7)],
        evidence=INFERRED,
    ),
    Command(0x1C, "Write licence", "Запись лицензии", [PASSWORD, _LICENCE], evidence=INFERRED),
    Command(0x1D, "Read licence", "Чтение лицензии", [PASSWORD], [_LICENCE], effect=READ, evidence=INFERRED),
    Command(
        0x20,
        "Set decimal point",
        "Запись положения десятичной точки",
        [PASSWORD, Field("decimal_point", Enum(1, _DECIMAL_POINTS), "Decimal point", "Положение точки")],
        evidence=INFERRED,
        summary="{decimal_point}",
    ),
    Command(0x60, "Set serial number", "Ввод заводского номера", [PASSWORD, _serial_number(4)], evidence=INFERRED),
    Command(0x61, "Initialize fiscal memory", "Инициализация ФП", evidence=INFERRED),
    Command(
        0x62,
        "Fiscal memory totals",
        "Запрос суммы записей в ФП",
        [PASSWORD, Field("scope", Enum(1, _SCOPES), "Records", "Тип запроса")],
        [OPERATOR, *_totals(8)],
        effect=READ,
        evidence=INFERRED,
        summary="{scope}",
        reply_summary="{sales}",
    ),
    Command(
        0x63,
        "Last fiscal memory record",
        "Запрос даты последней записи в ФП",
        [PASSWORD],
        [OPERATOR, Field("record", Enum(1, _RECORDS), "Record", "Тип записи"), DATE],
        effect=READ,
        evidence=INFERRED,
        reply_summary="{record} {date}",
    ),
    Command(
        0x64,
        "Range of dates and shifts",
        "Запрос диапазона дат и смен",
        [PASSWORD],
        [*_DATES, *_SHIFTS],
        effect=READ,
        evidence=INFERRED,
    ),
    Command(
        0x65,
        "Register in fiscal memory",
        "Фискализация (перерегистрация)",
        [PASSWORD, *_registration_details(5)],
        [_REGISTRATION, REGISTRATIONS_LEFT, LAST_SHIFT, DATE],
        evidence=INFERRED,
    ),
    Command(
        0x66,
        "Fiscal report by dates",
        "Фискальный отчёт по датам",
        [PASSWORD, _REPORT, *_DATES],
        [*_DATES, *_SHIFTS],
        evidence=INFERRED,
        role=Role.LONG_REPORT,
        limits=_ranges(*_DATES),
    ),
    Command(
        0x67,
        "Fiscal report by shifts",
        "Фискальный отчёт по сменам",
        [PASSWORD, _REPORT, *_SHIFTS],
        [*_DATES, *_SHIFTS],
        evidence=INFERRED,
        role=Role.LONG_REPORT,
        limits=_ranges(*_SHIFTS),
    ),
    Command(0x68, "Stop full report", "Прерывание полного отчёта", [PASSWORD], evidence=INFERRED),
    Command(
        0x69,
        "Read registration from fiscal memory",
        "Чтение параметров фискализации",
        [PASSWORD, _REGISTRATION],
        [*_registration_details(5), LAST_SHIFT, DATE],
        effect=READ,
        evidence=INFERRED,
    ),
    *_printed_and_read(
        0xA0,
        0xB6,
        "department report by dates",
        "отчёт по отделам за даты",
        _REPORT,
        DEPARTMENT,
        *_DATES,
        role=Role.LONG_REPORT,
    ),
    *_printed_and_read(
        0xA1,
        0xB7,
        "department report by shifts",
        "отчёт по отделам за смены",
        _REPORT,
        DEPARTMENT,
        *_SHIFTS,
        role=Role.LONG_REPORT,
    ),
    *_printed_and_read(0xA2, 0xB8, "shift closings by dates", "закрытия смен за даты", _REPORT, *_DATES),
    *_printed_and_read(0xA3, 0xB9, "shift closings by shifts", "закрытия смен по номерам", _REPORT, *_SHIFTS),
    *_printed_and_read(0xA4, 0xBA, "shift totals", "итоги смены", _SHIFT),
    *_printed_and_read(0xA5, 0xB5, "document", "документ по номеру КПК", _KPK),
    *_printed_and_read(0xA6, 0xB4, "journal", "контрольная лента", _SHIFT, role=Role.LONG_REPORT),
    Command(0xA7, "Stop EKLZ report", "Прерывание отчёта ЭКЛЗ", [PASSWORD], evidence=INFERRED),
    Command(0xA8, "Print EKLZ activation result", "Печать итога активизации ЭКЛЗ", [PASSWORD], evidence=INFERRED),
    Command(0xA9, "Activate EKLZ", "Активизация ЭКЛЗ", [PASSWORD], evidence=INFERRED),
    Command(0xAA, "Close EKLZ archive", "Закрытие архива ЭКЛЗ", [PASSWORD], evidence=INFERRED),
    Command(0xAB, "EKLZ number", "Запрос номера ЭКЛЗ", [PASSWORD], [_EKLZ_NUMBER], effect=READ, evidence=INFERRED),
    Command(0xAC, "Cancel EKLZ operation", "Прекращение операции ЭКЛЗ", [PASSWORD], evidence=WIRE),
    Command(
        0xAD,
        "EKLZ status 1",
        "Запрос состояния ЭКЛЗ по коду 1",
        [PASSWORD],
        [
            Field("total", Money(5), "Total of the last document", "Итог последнего документа", volatile=True),
            Field(
                "datetime", Moment("YMDhm"), "Time of the last document", "Время последнего документа", volatile=True
            ),
            _KPK,
            _EKLZ_NUMBER,
            Field("flags", _EKLZ_FLAGS, "EKLZ flags", "Флаги ЭКЛЗ"),
        ],
        effect=READ,
        evidence=WIRE,
        reply_summary=("KPK {kpk_number}, {datetime}", "КПК {kpk_number}, {datetime}"),
        note=(
            "On the wire the date begins with the year, unlike other dates of that time.",
            "Дата, в отличие от других дат тех же ККТ, передаётся начиная с года.",
        ),
    ),
    Command(
        0xAE,
        "EKLZ status 2",
        "Запрос состояния ЭКЛЗ по коду 2",
        [PASSWORD],
        [_SHIFT, *_totals(6)],
        effect=READ,
        evidence=INFERRED,
    ),
    Command(0xAF, "Test EKLZ archive", "Тест целостности архива ЭКЛЗ", [PASSWORD], evidence=INFERRED),
    Command(
        0xB1,
        "EKLZ version",
        "Запрос версии ЭКЛЗ",
        [PASSWORD],
        [Field("version", Text(18), "Version", "Версия")],
        effect=READ,
        evidence=INFERRED,
        reply_summary="{version}",
    ),
    Command(0xB2, "Initialize EKLZ archive", "Инициализация архива ЭКЛЗ", [PASSWORD], evidence=INFERRED),
    Command(
        0xB3,
        "Read EKLZ report line",
        "Запрос строки отчёта ЭКЛЗ",
        [PASSWORD],
        [TEXT],
        effect=READ,
        evidence=WIRE,
        reply_summary="{text}",
    ),
    Command(
        0xBB,
        "Read EKLZ activation result",
        "Запрос итога активизации ЭКЛЗ",
        [PASSWORD],
        [_DEVICE_NAME],
        effect=READ,
        evidence=WIRE,
        reply_summary="{device_name}",
    ),
    Command(0xE8, "Tax inspector's report", "Оперативный отчёт налогового инспектора", [PASSWORD], evidence=INFERRED),
]
