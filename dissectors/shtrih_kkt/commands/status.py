"""Status queries, and the registers that count money and operations."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from dissectors.declaration import (
    ANY_VALUE,
    DOCUMENT,
    POLL,
    READ,
    WIRE,
    Bit,
    Bits,
    ByLength,
    Command,
    Enum,
    Field,
    Group,
    Int,
    Moment,
    Money,
    Private,
    Raw,
    Role,
    Scaled,
    State,
    Tail,
    Text,
)
from dissectors.shtrih_kkt.fields import (
    BINARY_INN,
    DATE,
    LAST_SHIFT,
    OPERATOR,
    PASSWORD,
    PORT,
    REGISTRATIONS_DONE,
    REGISTRATIONS_LEFT,
    RUNNING_NUMBER,
    TIME,
)
from dissectors.shtrih_kkt.kinds import Mode, OptionalBits
from dissectors.shtrih_kkt.modes import MODE_STATES, MODE_STATUSES, MODES, SUBMODE_STATES, SUBMODES
from dissectors.shtrih_kkt.registers import MONEY_REGISTERS, OPERATION_REGISTERS

_VOLTS = ("V", "В")

# The paper sensors, the levers and the error bytes of 10h are given no meaning: models that lack the hardware send
# junk in them. The submode says whether there is paper.
_FLAGS = Bits(
    2,
    Bit(0, "journal_roll", "Journal roll present", "Рулон контрольной ленты есть"),
    Bit(1, "receipt_roll", "Receipt roll present", "Рулон чековой ленты есть"),
    Bit(2, "slip_at_upper_sensor", "Slip at the upper sensor", "Подкладной документ у верхнего датчика"),
    Bit(3, "slip_at_lower_sensor", "Slip at the lower sensor", "Подкладной документ у нижнего датчика"),
    Bit(4, "two_decimal_places", "Two decimal places", "Два знака после запятой"),
    Bit(5, "eklz_present", "EKLZ present", "ЭКЛЗ есть"),
    Bit(6, "journal_paper", "Journal paper at the optical sensor", "Контрольная лента под оптическим датчиком"),
    Bit(7, "receipt_paper", "Receipt paper at the optical sensor", "Чековая лента под оптическим датчиком"),
    Bit(8, "journal_lever_down", "Journal head lever down", "Рычаг термоголовки контрольной ленты опущен"),
    Bit(9, "receipt_lever_down", "Receipt head lever down", "Рычаг термоголовки чековой ленты опущен"),
    Bit(10, "cover_open", "Cover open", "Крышка поднята", means=State.COVER_OPEN),
    Bit(11, "drawer_open", "Drawer open, or paper in the presenter", "Денежный ящик открыт или бумага в презентере"),
    Bit(12, "journal_cover_open", "Journal cover open", "Крышка контрольной ленты поднята"),
    Bit(13, "left_sensor_failed", "Left printer sensor failed", "Отказ левого датчика принтера"),
    Bit(14, "eklz_nearly_full", "EKLZ nearly full", "ЭКЛЗ почти заполнена", means=State.MEMORY_NOTICE),
    Bit(15, "quantity_precision", "Quantity precision flag", "Флаг точности количества"),
)
_STATE = [
    Field("flags", _FLAGS, "Flags", "Флаги"),
    Field("mode", Mode(MODES, MODE_STATUSES, MODE_STATES), "Mode", "Режим"),
    Field("submode", Enum(1, SUBMODES), "Submode", "Подрежим", means=SUBMODE_STATES),
]

_KEY_UPDATE = OptionalBits(
    Bit(0, "needed", "Update needed", "Требуется обновление"),
    Bit(1, "urgent", "Update urgent", "Требуется срочное обновление"),
    Bit(2, "count", "Keys updated", "Обновлено ключей", width=6),
)
_PRINT_RESULTS = {
    0: ("finished", "завершена успешно"),
    1: ("paper ran out", "обрыв бумаги"),
    2: ("printer fault", "ошибка принтера"),
    5: ("still printing", "идёт печать"),
}
_SHORT_STATUS = [
    OPERATOR,
    *_STATE,
    Field("operations", Int(1), "Operations in the receipt, low byte", "Операций в чеке, младший байт"),
    Field("battery_voltage", Scaled(1, 2, unit=_VOLTS, factor=Fraction(500, 255)), "Battery", "Батарея", volatile=True),
    Field("supply_voltage", Scaled(1, 2, unit=_VOLTS, factor=Fraction(100, 9)), "Supply", "Питание", volatile=True),
    Field(
        "memory_error", Int(1, in_hex=True), "Fiscal memory error, or reserved", "Ошибка ФП или резерв", volatile=True
    ),
    Field(
        "eklz_error",
        Int(1, in_hex=True),
        "EKLZ or key update error",
        "Ошибка ЭКЛЗ или обновления ключей",
        volatile=True,
    ),
    Field("operations_high", Int(1), "Operations in the receipt, high byte", "Операций в чеке, старший байт"),
    Field("head_temperature", Int(1, absent=0xFF), "Print head temperature", "Температура термоголовки", volatile=True),
    Field("previous_mode", Mode(MODES, MODE_STATUSES), "Previous mode", "Предыдущий режим", volatile=True),
    Field("key_update", _KEY_UPDATE, "Key update status", "Статус обновления ключей", volatile=True),
    Tail(
        Field(
            "print_result",
            Enum(1, _PRINT_RESULTS),
            "Last print",
            "Результат последней печати",
            means={1: State.PRINTER_NOTICE, 2: State.PRINTER_FAULT},
        )
    ),
]

_MEMORY_FLAGS = Bits(
    1,
    Bit(0, "first_present", "Fiscal memory 1 present", "ФП 1 есть"),
    Bit(1, "second_present", "Fiscal memory 2 present", "ФП 2 есть"),
    Bit(2, "licensed", "Licence entered", "Лицензия введена"),
    Bit(3, "full", "Fiscal memory full", "ФП переполнена", means=State.MEMORY_NOTICE),
    Bit(4, "battery_low", "Battery low", "Батарея разряжена", means=State.MEMORY_NOTICE),
    Bit(5, "last_record_damaged", "Last record damaged", "Последняя запись повреждена", means=State.MEMORY_NOTICE),
    Bit(6, "shift_open", "Shift open", "Смена открыта"),
    Bit(7, "shift_expired", "24 hours are over", "24 часа истекли"),
)
_FULL_STATUS = [
    OPERATOR,
    Field("firmware_version", Text(2), "Firmware version", "Версия ПО"),
    Field("firmware_build", Int(2), "Firmware build", "Сборка ПО"),
    Field("firmware_date", Moment("DMY"), "Firmware date", "Дата ПО"),
    Field("till_number", Int(1), "Number in the shop", "Номер в зале"),
    RUNNING_NUMBER,
    *_STATE,
    PORT,
    Field("memory_version", Text(2), "Fiscal memory firmware version", "Версия ПО ФП"),
    Field("memory_build", Int(2), "Fiscal memory firmware build", "Сборка ПО ФП"),
    Field("memory_date", Moment("DMY"), "Fiscal memory firmware date", "Дата ПО ФП"),
    DATE,
    TIME,
    Field("memory_flags", _MEMORY_FLAGS, "Fiscal memory flags", "Флаги ФП"),
    Field("serial_number", Int(4, absent=0xFFFF_FFFF), "Serial number", "Заводской номер", private=Private.SERIAL),
    LAST_SHIFT,
    Field("free_records", Int(2), "Free fiscal memory records", "Свободных записей в ФП", volatile=True),
    REGISTRATIONS_DONE,
    REGISTRATIONS_LEFT,
    BINARY_INN,
    Tail(
        Field("memory_flags_high", Int(1, in_hex=True), "Fiscal memory flags, high byte", "Флаги ФП, старший байт"),
        Field("memory_mode", Int(1), "Fiscal memory mode", "Режим ФП"),
    ),
    Tail(
        Field(
            "serial_number_high",
            Int(2, absent=0xFFFF),
            "Serial number, high word",
            "Заводской номер, старшее слово",
            private=Private.SERIAL,
        )
    ),
]

# The printer unit's own status bytes, whose meaning differs from one unit to another.
_PRINTER_STATUS = Field("printer_status", Raw(8), "Printer unit status", "Состояние печатающего устройства")
_RECEIPT_COUNTS = [
    Field("sales", Int(2), "Sales", "Продаж", volatile=True),
    Field("purchases", Int(2), "Purchases", "Покупок", volatile=True),
    Field("sale_returns", Int(2), "Sale returns", "Возвратов продаж", volatile=True),
    Field("purchase_returns", Int(2), "Purchase returns", "Возвратов покупок", volatile=True),
]
_FISCAL_FLAGS = Bits(
    1,
    Bit(0, "serial_number_set", "Serial number entered", "Заводской номер введён"),
    Bit(1, "registered", "Registered", "Фискализирована"),
    Bit(2, "eklz_active", "EKLZ activated", "ЭКЛЗ активизирована"),
    Bit(3, "shift_open", "Shift open", "Смена открыта"),
    Bit(4, "shift_expired", "24 hours are over", "24 часа истекли", means=State.SHIFT_EXPIRED),
)
_LONG_PRINTER_STATUS = [
    OPERATOR,
    DATE,
    TIME,
    LAST_SHIFT,
    Field("document_number", Int(4), "Last document", "Номер последнего документа", volatile=True),
    Group("receipts", _RECEIPT_COUNTS, "Receipts in the shift", "Чеков за смену"),
    Field("shift_start", Moment("DMYhms"), "Shift start", "Начало смены", volatile=True),
    Field("cash", Money(6), "Cash in the drawer", "Наличность в кассе", volatile=True),
    _PRINTER_STATUS,
    Field("flags", _FISCAL_FLAGS, "Flags", "Флаги"),
]
_BUFFER_FLAGS = Bits(1, Bit(0, "buffer_empty", "Print buffer empty", "Буфер печати пуст"))


def _whole_serial(fields: Mapping[str, Any]) -> str:
    """A long number's high word comes apart, at the very end of the reply."""
    low = fields.get("serial_number")
    return "" if low is None else str((fields.get("serial_number_high") or 0) << 32 | low)


COMMANDS = [
    Command(
        0x10,
        "Short status",
        "Короткий запрос состояния",
        [PASSWORD],
        _SHORT_STATUS,
        effect=POLL,
        evidence=WIRE,
        reply_summary="{mode}, {submode}",
        note=(
            "Many devices send junk in the two error bytes and from the head temperature on, and some a "
            "wrong supply voltage.",
            "В двух байтах ошибок и начиная с температуры многие ККТ передают мусор, а некоторые неверно "
            "сообщают напряжение питания.",
        ),
        role=Role.TELLS_MODE,
    ),
    Command(
        0x11,
        "Full status",
        "Запрос состояния ККТ",
        [PASSWORD],
        _FULL_STATUS,
        effect=POLL,
        evidence=WIRE,
        reply_summary="{mode}, {submode}",
        identifies={
            "firmware": (
                "{firmware_version} build {firmware_build} of {firmware_date}",
                "{firmware_version} сборка {firmware_build} от {firmware_date}",
            ),
            "serial": _whole_serial,
        },
        note=(
            "Document 1.16 leaves out the fiscal memory fields. Devices with a fiscal storage still send "
            "them, with dummy values.",
            "В протоколе 1.16 пропущены поля ФП. ККТ с фискальным накопителем всё равно передают их с "
            "фиктивными значениями.",
        ),
        role=Role.TELLS_MODE,
    ),
    Command(
        0x1A,
        "Read money register",
        "Запрос денежного регистра",
        [
            PASSWORD,
            ByLength(
                {2: [Field("register", Int(2), "Extended register", "Расширенный регистр", limit=ANY_VALUE)]},
                [Field("register", Int(1, names=MONEY_REGISTERS), "Register", "Регистр", limit=ANY_VALUE)],
            ),
        ],
        [OPERATOR, Field("amount", Money(6), "Amount", "Сумма", volatile=True)],
        effect=READ,
        evidence=WIRE,
        summary="{register}",
        reply_summary="{amount}",
    ),
    Command(
        0x1B,
        "Read operation register",
        "Запрос операционного регистра",
        [PASSWORD, Field("register", Int(1, names=OPERATION_REGISTERS), "Register", "Регистр", limit=ANY_VALUE)],
        [OPERATOR, Field("count", Int(2), "Count", "Значение", volatile=True)],
        effect=READ,
        evidence=WIRE,
        summary="{register}",
        reply_summary="{count}",
    ),
    Command(
        0xC8,
        "Print buffer lines",
        "Количество строк в буфере печати",
        [PASSWORD],
        [
            Field("lines", Int(2), "Lines in the buffer", "Строк в буфере", volatile=True),
            Field("printed_lines", Int(2), "Lines printed", "Напечатано строк", volatile=True),
        ],
        effect=READ,
        reply_summary=("{printed_lines} of {lines} printed", "напечатано {printed_lines} из {lines}"),
    ),
    Command(
        0xD0,
        "Long printer status",
        "Длинный запрос состояния принтера",
        [PASSWORD],
        _LONG_PRINTER_STATUS,
        effect=POLL,
        reply_summary="{flags}",
    ),
    Command(
        0xD1,
        "Short printer status",
        "Короткий запрос состояния принтера",
        [PASSWORD],
        [OPERATOR, _PRINTER_STATUS, Field("flags", _BUFFER_FLAGS, "Flags", "Флаги")],
        effect=POLL,
        evidence=(DOCUMENT, WIRE),
        reply_summary="{flags}",
    ),
]
