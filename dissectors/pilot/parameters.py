"""The numbered parameters that commands 130 and 310 read and set. Every value travels as text, numbers too."""

from dissectors.declaration import NOT_DOCUMENTED, Bit, Bits, Enum, Field, Int, Kind, Private
from dissectors.declaration.numbers import Names
from dissectors.pilot.fields import MILLISECONDS, PCHAR
from dissectors.pilot.kinds import Setting
from dissectors.pilot.numbered import numbered
from dissectors.pilot.parameter_limits import KEEPS_MEMORY, READABLE, WRITABLE, limited_parameter

SERIAL_SPEED = 11
FFD_VERSION = 115
# The speed is set either by one of these codes or by its own value.
SPEED_CODES = {1: 19200, 2: 57600, 3: 115200}


def _value(en: str, ru: str, kind: Kind = PCHAR, *, private: Private | None = None, volatile: bool = False) -> Field:
    return Field("value", kind, en, ru, private=private, volatile=volatile)


def _one_of(names: Names) -> Setting:
    return Setting(Enum(1, names))


def _flags(*bits: Bit) -> Setting:
    return Setting(Bits(1, *bits))


_MS = Setting(Int(4, unit=MILLISECONDS))
_NO_YES = _one_of({0: ("no", "нет"), 1: ("yes", "да")})
_YES_NO = _one_of({0: ("yes", "да"), 1: ("no", "нет")})
_SPEED = Setting(Int(4, names={code: (str(speed), str(speed)) for code, speed in SPEED_CODES.items()}))
_FFD = _one_of({2: ("1.05", "1.05"), 3: ("1.1", "1.1"), 4: ("1.2", "1.2")})

_TRACING = _flags(
    Bit(0, "details", "Report the register's details", "Отправлять сведения о ККТ"),
    Bit(1, "errors", "Report errors", "Отправлять ошибки"),
)
_COMMAND_PORT = _one_of({
    0: ("RS-232", "RS-232"),
    1: ("virtual COM port", "виртуальный COM-порт"),
    2: ("UDP over RNDIS", "UDP через RNDIS"),
    3: ("UDP over Ethernet", "UDP через Ethernet"),
    4: ("Bluetooth", "Bluetooth"),
})  # fmt: skip
_OFD_ROUTE = _one_of({
    0: ("RNDIS (USB)", "RNDIS (USB)"),
    1: ("Ethernet", "Ethernet"),
    2: ("the host, by register commands", "хост, командами ККТ"),
    9: ("the host, by storage commands", "хост, командами ФН"),
})  # fmt: skip
_OFD_CRC = _one_of({
    0: ("none", "нет"), 1: ("of the header", "по заголовку"), 2: ("of the whole message", "по всему сообщению"),
})  # fmt: skip
_PRINT_SPEED = _one_of({
    1: ("160 mm/s", "160 мм/с"), 2: ("200 mm/s", "200 мм/с"), 3: ("250 mm/s", "250 мм/с"), 4: ("300 mm/s", "300 мм/с"),
    41: ("diagnostic test", "диагностический тест"),
})  # fmt: skip
_ITEM_TEMPLATE = _one_of({
    0: ("figures on a line of their own", "числа отдельной строкой"),
    1: ("one line where it fits", "одной строкой, если помещается"),
})  # fmt: skip
_SINGLE_ITEM = _one_of({
    0: ("print the quantity", "печатать количество"),
    1: ("omit the quantity", "не печатать количество"),
    2: ("print the price too", "печатать и цену"),
    3: ("print the amount only", "печатать только сумму"),
})  # fmt: skip
_REPORT_SECTIONS = _flags(
    Bit(0, "grand_totals", "Grand totals", "Накопительные итоги"),
    Bit(1, "corrections", "Corrections", "Коррекции"),
    Bit(2, "counters", "Document counters", "Счётчики документов"),
    Bit(3, "skip_empty", "Skip empty sections", "Пропускать нулевые разделы"),
    Bit(4, "payment_forms", "Grand totals by form of payment", "Накопительные итоги по формам оплаты"),
    Bit(5, "methods", "Totals by settlement method", "Итоги по способам расчёта"),
    Bit(6, "zeros", "Zeros in grand totals", "Нули в накопительных итогах"),
    Bit(7, "two_tenders", "Cash and cashless only", "Только наличные и безналичные"),
)
_RECEIPT_END = _flags(
    Bit(0, "qr_right", "QR code on the right", "QR-код справа"),
    Bit(1, "wide_total", "Wide font for the total", "Широкий шрифт итога"),
)
_FONTS = {0: ("default", "по умолчанию"), 1: ("C", "C"), 2: ("B", "B"), 3: ("A", "A")}
_VAT_LINE = _flags(
    Bit(0, "font", "Font", "Шрифт", width=2, names=_FONTS),
    Bit(2, "amount", "Print the VAT amount", "Печатать сумму НДС"),
    Bit(3, "method_number", "Settlement method as a number (obsolete)", "Способ расчёта цифрой (устарело)"),
    Bit(4, "method_words", "Settlement method in words (obsolete)", "Способ расчёта словами (устарело)"),
    Bit(5, "no_vat", "Print “no VAT”", "Печатать «без НДС»"),
    Bit(6, "business", "Print VAT for business buyers", "Печатать НДС при расчётах с организациями и ИП"),
    Bit(7, "omit", "Omit the line", "Не печатать строку"),
)
_PRINT_OPTIONS = _flags(
    Bit(0, "unbuffered", "Unbuffered printing", "Печать без буфера"),
    Bit(1, "feed", "Feed before the header", "Прогон бумаги перед клише"),
)

_PARAMETERS = {
    1: _value("Tracing", "Трассировка", _TRACING),
    2: _value("Port for commands", "Порт для команд", _COMMAND_PORT),
    3: _value("Print a slip at power-on", "Печатать чек готовности при включении", _NO_YES),
    4: _value("Route to the OFD and OISM", "Канал связи с ОФД и ОИСМ", _OFD_ROUTE),
    5: _value("RNDIS subnet mask", "Маска подсети RNDIS"),
    6: _value("RNDIS IP address", "IP-адрес RNDIS"),
    7: _value("RNDIS gateway", "Шлюз RNDIS"),
    8: _value("First DNS server", "Первый сервер DNS"),
    9: _value("Second DNS server", "Второй сервер DNS"),
    10: _value("Syslog URL", "Адрес syslog", private=Private.CONTENT),
    SERIAL_SPEED: _value("Serial speed", "Скорость обмена с хостом", _SPEED),
    12: _value("OFD server", "Сервер ОФД"),
    13: _value("OFD port", "Порт ОФД"),
    14: _value("Site for checking fiscal signs", "Сайт проверки фискального признака"),
    15: _value("Interval of checks for unsent documents", "Период проверки неотправленных документов", _MS),
    16: _value("Pause after losing the OFD connection", "Пауза после потери связи с ОФД", _MS),
    17: _value("Wait for the OFD (set in 10 ms, read in ms)", "Ожидание квитанции ОФД (запись в 10 мс, чтение в мс)"),
    18: _value("Resolved IP address of the OFD", "Полученный IP-адрес ОФД", volatile=True),
    19: _value("State of the exchange with the OFD", "Состояние обмена с ОФД", volatile=True),
    20: _value("Trace server", "Сервер трассировки"),
    21: _value("Trace port", "Порт трассировки"),
    22: _value("UDP port for commands", "UDP-порт для команд"),
    23: _value("CRC in messages to the OFD", "CRC в сообщениях для ОФД", _OFD_CRC),
    24: _value("OISM server", "Сервер ОИСМ"),
    25: _value("OISM port", "Порт ОИСМ"),
    26: _value("Wait for the OISM", "Ожидание ответа ОИСМ"),
    27: _value("Interval of checks for unsent notifications", "Период проверки неотправленных уведомлений", _MS),
    28: _value("Key update server", "Сервер обновления ключей"),
    29: _value("Key update port", "Порт сервера обновления ключей"),
    30: _value("Distance from print head to cutter, 1/8 mm", "Расстояние от головки до ножа, 1/8 мм"),
    31: _value("Reserved", "Резерв"),
    32: _value("Line spacing", "Межстрочный интервал"),
    33: _value("Pulses to open the drawer", "Число импульсов открытия ящика"),
    34: _value("Drawer pulse, high level", "Импульс ящика, высокий уровень", _MS),
    35: _value("Drawer pulse, low level", "Импульс ящика, низкий уровень", _MS),
    36: _value("Pause between drawer pulses", "Пауза между импульсами ящика", _MS),
    37: _value("Delay before closing a receipt", "Задержка перед закрытием чека", _MS),
    38: _value("Reprint an uncut receipt after a fault", "Повторять неотрезанный чек после сбоя", _NO_YES),
    39: _value("Characters in a line", "Символов в строке"),
    40: _value("Default font", "Шрифт по умолчанию"),
    41: _value("Print speed", "Скорость печати", _PRINT_SPEED),
    42: _value("Item line template", "Шаблон товарной строки", _ITEM_TEMPLATE),
    43: _value("Tab stop of the quantity", "Позиция табуляции количества"),
    44: _value("Tab stop of the price", "Позиция табуляции цены"),
    45: _value("Length of item names sent to the OFD", "Длина наименования, передаваемого в ОФД"),
    46: _value("Left margin", "Отступ слева"),
    47: _value("Allow a negative cash balance", "Разрешить отрицательный остаток наличных", _NO_YES),
    48: _value("Send an item's VAT amount (tag 1200)", "Передавать сумму НДС позиции (тег 1200)", _YES_NO),
    49: _value("Invert the drawer's state", "Инвертировать состояние ящика", _NO_YES),
    50: _value("Standard VAT rate", "Общая ставка НДС"),
    51: _value("Font size of the cancellation notice", "Размер шрифта надписи об аннулировании"),
    52: _value("Items with quantity 1", "Позиции с количеством 1", _SINGLE_ITEM),
    53: _value("QR code size", "Размер QR-кода"),
    54: _value("Owner's number for the register", "Пользовательский номер ККТ", private=Private.SERIAL),
    55: _value("Sections of X and Z reports", "Разделы X- и Z-отчётов", _REPORT_SECTIONS),
    56: _value("Print the drawer's balance", "Печатать остатки в кассе", _YES_NO),
    57: _value("Days before a Z report warns of unsent documents", "Дней до предупреждения о неотправленных ФД"),
    58: _value("Look of the QR code and the total", "Вид QR-кода и строки итога", _RECEIPT_END),
    59: _value("Print payments on receipts", "Печатать платежи в чеке", _YES_NO),
    60: _value("Ethernet MAC address", "MAC-адрес Ethernet", private=Private.SERIAL),
    61: _value("Ethernet subnet mask", "Маска подсети Ethernet"),
    62: _value("Ethernet IP address", "IP-адрес Ethernet"),
    63: _value("Ethernet gateway", "Шлюз Ethernet"),
    64: _value("The only host allowed over Ethernet", "Единственный разрешённый хост в Ethernet"),
    100: _value("Details of the last error", "Пояснение к последней ошибке"),
    111: _value("Format memory (debug firmware)", "Форматирование памяти (отладочная прошивка)"),
    112: _value("Reserved", "Резерв"),
    113: _value("Look of an item's VAT line", "Вид строки НДС позиции", _VAT_LINE),
    114: _value("Reserved", "Резерв"),
    FFD_VERSION: _value("FFD version", "Версия ФФД", _FFD),
    116: _value("Which tags are printed on receipts", "Какие реквизиты печатать в чеке"),
    199: _value("Storage link errors since power-on", "Сбои связи с ФН после включения", volatile=True),
    200: _value("Print contrast", "Контрастность печати"),
    201: _value("Print options", "Опции печати", _PRINT_OPTIONS),
}  # fmt: skip

PARAMETER, PARAMETER_VALUE = numbered(
    "parameter",
    "Parameter",
    "Параметр",
    {number: limited_parameter(number, value) for number, value in _PARAMETERS.items()},
    _value("Value", "Значение", private=Private.CONTENT).limited(NOT_DOCUMENTED),
)
READ_PARAMETER = PARAMETER.limited(*PARAMETER.limits, READABLE)
WRITTEN_PARAMETER = PARAMETER.limited(*PARAMETER.limits, WRITABLE, KEEPS_MEMORY)
