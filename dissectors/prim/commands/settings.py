"""What the device is, and how it is programmed."""

from dissectors.declaration import (
    NOT_DOCUMENTED,
    PRESENT_DATE,
    READ,
    Bit,
    Bits,
    Field,
    Int,
    OneOf,
    Range,
    Repeat,
    Satisfies,
)
from dissectors.prim.fields import (
    BYTE,
    DATE,
    DT,
    INN,
    LINE,
    MONEY,
    PAYMENT_TYPE,
    REGISTRATION_NUMBER,
    SERIAL_NUMBER,
    STORAGE_NUMBER,
    TEXT,
    TIME,
    WORD,
    YES_NO,
    B,
    command,
    optional,
    undocumented,
    unexplained,
)
from dissectors.prim.kinds import DecimalText, Digits
from dissectors.prim.limits import LAST_TAX_INDEX, SPEEDS
from dissectors.prim.parameters import PARAMETERS_1, PARAMETERS_2

_BLOCKS = ("× 8 dots", "× 8 точек")
_FIRMWARE = Field("firmware", TEXT, "Firmware version", "Версия прошивки")

_DRAWER = [
    undocumented(
        "presentation_length", BYTE, "Presentation length (on PRIM-21K 03)", "Длина выдачи чека (у ПРИМ-21К 03)"
    ),
    unexplained(2),
    unexplained(3),
]

# The names are those of tables 5.2 and 5.3 of the vendor's OPOS manual.
_ALLOWED = Bits(B, Bit(0, "sale", "Sale", "Продажа"), Bit(1, "refund", "Refund", "Возврат"))
_PAYMENT = [
    PAYMENT_TYPE,
    undocumented("payment_name", TEXT, "Name", "Название"),
    Field("two_line_name", YES_NO, "Name in two lines", "Название в две строки"),
    Field("change_allowed", YES_NO, "Change is given", "Сдача выдаётся"),
    undocumented("currency", BYTE, "Currency index", "Индекс валюты"),
    Field("allowed_operations", _ALLOWED, "Allowed operations", "Разрешённые операции"),
    Field("exchange_rate", DecimalText(0), "Rate to the base currency", "Курс к базовой валюте", limit=Range(0, None)),
]
_VAT = Field("vat", BYTE, "Tax index", "Индекс налога", limit=Range(0, LAST_TAX_INDEX, firm=False))
_TAX = [
    _VAT,
    undocumented("tax_name", TEXT, "Name", "Название"),
    Field("percent", DecimalText(2), "Percentage", "Процент", limit=Range(0, 100, firm=False)),
    Field("minimum", MONEY, "Minimum", "Минимальное значение", limit=Range(0, None)),
    undocumented("tax_type", TEXT, "Rate type", "Тип ставки"),
    optional(undocumented("tag", TEXT, "Fiscal tag, as sent", "Тег ФФД, как передан")),
]
_TAX_SUMMARY = "{vat} {tax_name} {percent}"

_DOCUMENT_PARAMETERS = [
    PARAMETERS_1,
    PARAMETERS_2,
    undocumented(
        "spacing_or_timeout", WORD, "Line spacing; on a kiosk, retract timeout", "Интервал строк; у киоска — таймаут"
    ),
]

_LINK = [
    Field("baud", Int(Digits(), unit=("baud", "бод")), "Speed", "Скорость", limit=OneOf(*sorted(SPEEDS), firm=False)),
    Field("five_wire", YES_NO, "Five-wire line", "Пятипроводная линия"),
    Field("reserved_1", TEXT, "Reserved", "Резерв", volatile=True, limit=NOT_DOCUMENTED),
    Field("reserved_2", TEXT, "Reserved", "Резерв", volatile=True, limit=NOT_DOCUMENTED),
    Field("date_in_commands", YES_NO, "Commands carry the date and time", "Дата и время в командах"),
    Field("short_answer", YES_NO, "Short answers", "Короткий ответ"),
]

_SINCE_2005 = Satisfies(lambda date: date >= "2005", "2005 or later", "не раньше 2005 года", firm=False)
_NEW_DATE = DATE.limited(*DATE.limits, _SINCE_2005, PRESENT_DATE)

_SHIFT_CLOSED = (
    "The OPOS driver allows it only while the shift is closed.",
    "Драйвер OPOS разрешает это только при закрытой смене.",
)

# fmt: off
COMMANDS = [
    command(0x42, "Set date and time", "Установка даты и времени", [_NEW_DATE, TIME],
        summary="{date} {time}", note=_SHIFT_CLOSED),
    command(0x43, "Get date and time", "Запрос даты и времени", [DT], [DATE, TIME],
        effect=READ, reply_summary="{date} {time}"),
    command(0x44, "Set drawer parameters", "Настройка денежного ящика", _DRAWER),
    command(0x45, "Get drawer parameters", "Запрос настроек денежного ящика", [], _DRAWER, effect=READ),
    command(0x46, "Set footer", "Программирование окончания чека", [DT, Repeat(LINE, 4)], note=_SHIFT_CLOSED),
    command(0x47, "Set operation names", "Программирование названий операций",
        [Repeat(undocumented("names", TEXT, "Operation names", "Названия операций"), 3)]),
    command(0x4A, "Set payment type", "Программирование вида платежа", _PAYMENT,
        summary="{payment_name}", note=_SHIFT_CLOSED),
    command(0x4B, "Get payment type", "Запрос вида платежа", [PAYMENT_TYPE],
        [*_PAYMENT, optional(Field("tag", WORD, "Fiscal tag", "Тег ФФД"))],
        effect=READ, summary="{payment_type}", reply_summary="{payment_name}"),
    command(0x4C, "Set document parameters", "Настройка параметров документов", _DOCUMENT_PARAMETERS,
        note=_SHIFT_CLOSED),
    command(0x4D, "Get document parameters", "Запрос параметров документов", [], _DOCUMENT_PARAMETERS, effect=READ),
    command(0x4E, "Set header", "Программирование заголовка чека", [Repeat(LINE, 6)], note=_SHIFT_CLOSED),
    command(0x4F, "Load graphic header", "Загрузка графического заголовка",
        [
            undocumented("image_type", BYTE, "Image type", "Тип изображения"),
            undocumented("width", Int(B, unit=_BLOCKS), "Width", "Ширина"),
            undocumented("height", Int(B, unit=_BLOCKS), "Height", "Высота"),
        ],
        summary="{width}, {height}",
        note=("After the reply the host sends width × height × 8 raw bytes, and the device replies again.",
            "После ответа хост передаёт ширина × высота × 8 байт без кадра, и устройство отвечает ещё раз.")),
    command(0x58, "Set tax rate", "Программирование налоговой ставки", _TAX, summary=_TAX_SUMMARY, note=_SHIFT_CLOSED),
    command(0x59, "Get tax rate", "Запрос налоговой ставки", [_VAT], _TAX,
        effect=READ, summary="{vat}", reply_summary=_TAX_SUMMARY),
    command(0x94, "Set link parameters", "Настройка связи", [DT, *_LINK], summary="{baud}",
        note=("The layout of short answers is not known: their fields are shown without names.",
            "Формат коротких ответов неизвестен: их поля показываются без названий.")),
    command(0x95, "Get link parameters", "Запрос настроек связи", [], [_FIRMWARE, *_LINK],
        effect=READ, reply_summary="{baud}", identifies={"firmware": "{firmware}"}),
    command(0x96, "Get serial number", "Запрос заводского номера", [], [SERIAL_NUMBER],
        effect=READ, reply_summary="{serial_number}", identifies={"serial": "{serial_number}"}),
    command(0x97, "Get device info", "Запрос сведений об устройстве", [DT],
        [
            Field("model", TEXT, "Model", "Модель"),
            _FIRMWARE,
            optional(
                SERIAL_NUMBER, REGISTRATION_NUMBER, INN, Field("build", TEXT, "Build", "Сборка"), STORAGE_NUMBER
            ),
        ],
        effect=READ, reply_summary="{model} {firmware}",
        identifies={"model": "{model}", "firmware": "{firmware}", "serial": "{serial_number}"}),
]
# fmt: on
