"""The error codes of a reply and their detail bytes, as drivers explain them."""

from dissectors.declaration import Category, DeviceError, error
from dissectors.language import Phrase, verbatim
from dissectors.prim.memory_errors import CLOCK_FIELDS, MEMORY_ERRORS, SERVICE

_CHECK_FIELDS = ("Compare the request with the command's layout", "Сверьте запрос с форматом команды")
_CHECK_LINE = ("Check the cable, the speed and the handshake", "Проверьте кабель, скорость и управление потоком")
_CHECK_PRINTER = (
    "Check the paper, the cover and the cutter; the printer bytes of the reply say which",
    "Проверьте бумагу, крышку и отрезчик; причину покажут байты принтера в ответе",
)
_CHECK_CLOCK = ("Compare the host's clock with the register's (43h)", "Сверьте часы компьютера и кассы (43h)")
_CHECK_AMOUNTS = ("Check the price, the quantity and the amounts", "Проверьте цену, количество и суммы")
_CHECK_PAYMENT = ("Use a payment type that is programmed (4Bh)", "Укажите запрограммированный вид платежа (4Bh)")
_CHECK_TAGS = ("Check the tags against the register's FFD version", "Сверьте теги с версией ФФД кассы")

# fmt: off
_REGISTER_ERRORS = [
    error(0x01, "The message is malformed", "Неверный формат сообщения",
        ("Check the number of fields, and whether the register expects a date and time in commands (95h). In reply "
            "to ESC ESC it only means that printer mode was off",
        "Проверьте число полей и ждёт ли касса дату и время в командах (95h). В ответ на ESC ESC означает лишь, что "
            "режим принтера не был включён"), category=Category.DAMAGED_REQUEST | Category.BAD_VALUE),
    error(0x02, "A field is malformed", "Неверный формат поля", _CHECK_FIELDS, category=Category.BAD_VALUE),
    error(0x03, "The date or time is rejected", "Дата или время не приняты", _CHECK_CLOCK,
        category=Category.BAD_VALUE, fields=CLOCK_FIELDS),
    error(0x04, "The request's BCC is wrong", "Неверная контрольная сумма запроса (BCC)",
        ("Sum the bytes from 02h to 03h inclusive and send the low byte first; if that is so, check the line",
        "Суммируйте байты от 02h до 03h включительно, младший байт — первым; если всё так, проверьте линию"),
          category=Category.DAMAGED_REQUEST),
    error(0x05, "The link password is wrong", "Неверный пароль связи",
        ("Set the register's password in the driver; by default it is AERF",
        "Укажите в драйвере пароль кассы; по умолчанию — AERF"), category=Category.WRONG_PASSWORD),
    error(0x06, "The command is unknown", "Неизвестная команда",
        ("Check that this model and firmware have it (97h)", "Проверьте, есть ли она у этой модели и прошивки (97h)"),
          category=Category.UNSUPPORTED),
    error(0x07, "No session has been started", "Сеанс не начат",
        ("Send 01h, then repeat the command", "Отправьте 01h и повторите команду"), category=Category.WRONG_STATE),
    error(0x08, "The clock has moved by over 24 hours", "Время изменилось более чем на 24 часа", _CHECK_CLOCK,
        category=Category.BAD_VALUE, fields=CLOCK_FIELDS),
    error(0x09, "A text field is too long", "Слишком длинное текстовое поле", ("Shorten the text", "Сократите текст"),
          category=Category.BAD_VALUE),
    error(0x0A, "The message is too long", "Слишком длинное сообщение",
        ("Send fewer or shorter fields", "Сократите число или длину полей"), category=Category.WRONG_LENGTH),
    error(0x0B, "The operation is invalid", "Недопустимая операция", _CHECK_FIELDS,
        category=Category.BAD_VALUE | Category.WRONG_STATE),
    error(0x0C, "A value is out of range", "Значение вне диапазона", _CHECK_FIELDS, category=Category.BAD_VALUE),
    error(0x0D, "Not allowed in this state of the document", "Недопустимо в этом состоянии документа",
        ("See the document state in the reply; finish the document or cancel it (17h)",
        "Посмотрите состояние документа в ответе; завершите документ или аннулируйте его (17h)"),
          category=Category.WRONG_STATE),
    error(0x0E, "A required text is empty", "Обязательное текстовое поле пусто", ("Fill it in", "Заполните его"),
          category=Category.BAD_VALUE),
    error(0x0F, "The result is too large", "Слишком большой результат", _CHECK_AMOUNTS,
        category=Category.BAD_VALUE | Category.OUT_OF_ROOM),
    error(0x10, "A money counter would overflow", "Переполнение денежного счётчика", _CHECK_AMOUNTS,
        category=Category.BAD_VALUE | Category.OUT_OF_ROOM),
    error(0x11, "There is nothing to reverse", "Нет операции, которую можно отменить",
        ("Reverse only what has been registered", "Отменяйте только то, что было зарегистрировано"),
        category=Category.NO_DATA),
    error(0x12, "There is not enough cash in the drawer", "В кассе недостаточно наличных",
        ("Read the cash in the drawer (37h or 34h), and pay out no more; cash that was put in needs its 32h",
        "Запросите сумму наличных (37h или 34h) и выдавайте не больше; внесённые деньги нужно провести через 32h"),
        category=Category.OUT_OF_ROOM),
    error(0x13, "The reversal exceeds the original total", "Обратная операция больше суммы прямой", _CHECK_AMOUNTS,
        category=Category.OUT_OF_ROOM),
    error(0x14, "The serial number has not been entered", "Не задан заводской номер", SERVICE,
        category=Category.WRONG_STATE),
    error(0x15, "The shift has to be closed", "Нужно закрыть смену",
        ("Close the shift (31h), then repeat the command", "Закройте смену (31h) и повторите команду"),
          category=Category.WRONG_STATE),
    error(0x16, "Printing timed out", "Таймаут печати", _CHECK_PRINTER, category=Category.PRINTER_NOT_READY),
    error(0x17, "The printer has an unrecoverable error", "Неустранимая ошибка принтера",
        ("Switch the register off and on; if the error stays, call service",
        "Выключите и включите кассу; если ошибка осталась, обратитесь в сервис"), category=Category.DEVICE_FAULT),
    error(0x18, "The printer is not ready", "Принтер не готов", _CHECK_PRINTER, category=Category.PRINTER_NOT_READY),
    error(0x19, "The paper is running out", "Бумага заканчивается", ("Load a new roll", "Заправьте новый рулон"),
        category=Category.PRINTER_NOT_READY),
    error(0x1A, "The register is not fiscalised or registered", "Касса не фискализирована или не зарегистрирована",
        ("Check that this is the right register. Registering it cannot be undone, and is for its owner to decide",
        "Проверьте, та ли это касса. Регистрация необратима, и решение о ней принимает владелец"),
        category=Category.WRONG_STATE),
    error(0x1B, "The fiscal memory password is wrong", "Неверный пароль фискальной памяти",
        ("Repeat with the inspector's password", "Повторите с паролем инспектора"), category=Category.WRONG_PASSWORD),
    error(0x1C, "The serial number has already been entered", "Заводской номер уже введён",
        category=Category.WRONG_STATE),
    error(0x1D, "No registrations are left", "Регистраций не осталось", SERVICE, category=Category.DEVICE_FAULT),
    error(0x1E, "The print buffer is invalid", "Ошибка буфера печати", _CHECK_FIELDS, category=Category.BAD_VALUE),
    error(0x1F, "A positioned field is invalid", "Неверное позиционируемое поле",
        ("Check its line, column and length", "Проверьте его строку, позицию и длину"), category=Category.BAD_VALUE),
    error(0x20, "The payment type number is wrong", "Неверный номер типа оплаты", _CHECK_PAYMENT,
        category=Category.BAD_VALUE, fields=("payment_type",)),
    error(0x21, "The register timed out while receiving", "Таймаут приёма",
        ("Send each frame whole, without pauses. In reply to ESC ESC it only means that printer mode was off",
        "Передавайте кадр целиком, без пауз. В ответ на ESC ESC означает лишь, что режим принтера не был включён"),
          category=Category.DAMAGED_REQUEST),
    error(0x22, "The register failed to receive", "Ошибка приёма", _CHECK_LINE, category=Category.DAMAGED_REQUEST),
    error(0x23, "The register is in the wrong state", "Неверное состояние кассы",
        ("See the permanent and the current status in the reply", "Посмотрите постоянный и текущий статусы в ответе"),
          category=Category.WRONG_STATE),
    error(0x24, "The document has too many operations", "В документе слишком много операций",
        ("Cancel it (17h) and split it in several", "Аннулируйте его (17h) и разбейте на несколько"),
        category=Category.OUT_OF_ROOM),
    error(0x25, "The shift is not open", "Смена не открыта", ("Open the shift (02h)", "Откройте смену (02h)"),
          category=Category.WRONG_STATE),
    error(0x26, "The journal buffer has to be printed", "Нужно распечатать буфер контрольной ленты",
        ("Print it, then repeat the command", "Распечатайте его и повторите команду"), category=Category.WRONG_STATE),
    error(0x27, "The payment kind number is wrong", "Неверный номер вида платежа", _CHECK_PAYMENT,
        category=Category.BAD_VALUE, fields=("payment_type",)),
    error(0x28, "The printer is in the wrong state", "Неверное состояние принтера", _CHECK_PRINTER,
        category=Category.PRINTER_NOT_READY),
    error(0x29, "The shift is already open", "Смена уже открыта",
        ("Go on with this shift, or close it (31h)", "Продолжайте работу в этой смене или закройте её (31h)"),
          category=Category.WRONG_STATE),
    error(0x2A, "No slip was inserted in time", "Подкладной документ не вставлен вовремя",
        ("Insert the slip and repeat", "Вставьте бланк и повторите"), category=Category.PRINTER_NOT_READY),
    error(0x2B, "The date is wrong", "Неверная дата", _CHECK_CLOCK,
        category=Category.BAD_VALUE, fields=(*CLOCK_FIELDS, "first_date", "last_date")),
    error(0x2C, "There is no room for a department", "Нет места для нового отдела",
        ("Use a department that is programmed", "Используйте уже запрограммированный отдел"),
        category=Category.OUT_OF_ROOM),
    error(0x2D, "The department index is taken", "Индекс отдела уже занят",
        ("Choose another index", "Выберите другой индекс"), category=Category.BAD_VALUE, fields=("department",)),
    error(0x2E, "The department still has members", "В отделе ещё есть элементы",
        ("Delete them first", "Сначала удалите их"), category=Category.WRONG_STATE),
    error(0x2F, "The department index is not found", "Индекс отдела не найден",
        ("Use a department that is programmed", "Укажите запрограммированный отдел"),
        category=Category.BAD_VALUE, fields=("department",)),
    error(0x34, "The start byte is wrong", "Неверный стартовый символ",
        ("Look for stray bytes before the frame, and check the speed",
        "Поищите лишние байты перед кадром и проверьте скорость"), category=Category.DAMAGED_REQUEST),
    error(0x60, "The 2D code failed", "Ошибка двумерного кода",
        ("Check the code's data and size", "Проверьте данные и размер кода"), category=Category.BAD_VALUE),
    error(0x61, "A tag is not allowed", "Недопустимый тег", _CHECK_TAGS, category=Category.BAD_VALUE),
    error(0x62, "A required tag is missing", "Нет обязательного тега", _CHECK_TAGS,
        category=Category.BAD_VALUE | Category.MISSING_TAGS),
    error(0x63, "The tax index is out of range", "Индекс налога вне диапазона",
        ("Use a tax rate that is programmed (59h)", "Укажите запрограммированную ставку (59h)"),
        category=Category.BAD_VALUE, fields=("vat",)),
    error(0x64, "The check digits of the registration number are wrong", "Неверное контрольное число рег. номера",
        ("Check the registration number, the INN and the serial number",
        "Проверьте регистрационный номер, ИНН и заводской номер"),
        category=Category.BAD_VALUE, fields=("registration_number", "inn")),
    error(0x65, "A tag is malformed", "Неверный формат тега", _CHECK_TAGS, category=Category.BAD_VALUE),
    error(0x95, "A line could not be built for printing", "Не удалось сформировать строку печати", _CHECK_FIELDS,
        category=Category.BAD_VALUE),
]
# fmt: on

ERRORS = {found.code: found for found in sorted([*_REGISTER_ERRORS, *MEMORY_ERRORS])}

# Error 00h with this detail.
PRINTING_FAILED_DETAIL = 0x01
PRINTING_FAILED = error(
    0x00,
    "The command was executed, but printing failed",
    "Команда выполнена, но печать не удалась",
    (
        "Do not repeat the command: it has taken effect. Check the paper, the cover and the cutter",
        "Не повторяйте команду: она уже выполнена. Проверьте бумагу, крышку и отрезчик",
    ),
    category=Category.RAN_BUT_NOT_PRINTED,
)

# The errors whose detail is the number of the field at fault.
BAD_FORMAT, LONG_TEXT, OUT_OF_RANGE, EMPTY_TEXT, BAD_POSITION = 0x02, 0x09, 0x0C, 0x0E, 0x1F
# Not every driver has a number for 61h.
NAMES_A_TAG = frozenset({0x61, 0x65})
NAMES_A_FIELD = frozenset({BAD_FORMAT, LONG_TEXT, OUT_OF_RANGE, EMPTY_TEXT, BAD_POSITION, *NAMES_A_TAG})

DETAILS = {
    0x10: {
        0x01: Phrase("the parts do not add up", "сумма составляющих не сходится"),
        0x02: Phrase("the payments do not add up", "сумма платежей не сходится"),
        0xA0: Phrase("in a multiplication", "при умножении"),
        0xA1: Phrase("in a division", "при делении"),
        0xFA: Phrase("in a percentage", "при расчёте процента"),
        0xFB: Phrase("the running totals", "нарастающие итоги"),
        0xFC: Phrase("the cash in the drawer", "наличные в кассе"),
        0xFD: Phrase("a day counter", "дневной счётчик"),
        0xFE: Phrase("the document's total", "итог документа"),
        0xFF: Phrase("the operation's amount", "сумма операции"),
    },
    0x37: {
        0x00: Phrase("it needs activation", "нужна активизация"),
        0x01: Phrase("fiscalising while it is active", "фискализация при активной ЭКЛЗ"),
        0x09: Phrase("it is already active", "она уже активизирована"),
        0x0A: Phrase("its number is unknown", "её номер неизвестен"),
        0x40: Phrase("another cause", "иная причина"),
    },
    0x60: {
        0x01: Phrase("wrong length", "неверная длина"),
        0x02: Phrase("wrong parameters", "неверные параметры"),
        0x03: Phrase("the QR module is faulty", "модуль QR неисправен"),
        0x0A: Phrase("it was not generated", "код не сформирован"),
        0x0B: Phrase("it is larger than the print area", "код больше области печати"),
    },
}

_FIELD_NUMBER = Phrase("field {number}", "поле {number}")
_UNKNOWN_DETAIL = Phrase("detail {number:02X}h", "уточнение {number:02X}h")
_DETAILED = verbatim("{text} ({detail})")


def with_detail(general: DeviceError, detail: int) -> DeviceError:
    meaning = DETAILS.get(general.code, {}).get(detail)
    if meaning is None and detail:
        meaning = (_FIELD_NUMBER if general.code in NAMES_A_FIELD else _UNKNOWN_DETAIL).fill(number=detail)
    return general._replace(text=_DETAILED.fill(text=general.text, detail=meaning)) if meaning else general
