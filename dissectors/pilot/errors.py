"""The return codes of a Pilot register. Those above 80h are the fiscal storage's own, plus 80h."""

from dissectors.declaration import Category, error
from dissectors.fiscal.storage import STORAGE_ERRORS

STORAGE_BASE = 0x80

_SERVICE = (
    "Switch the register off and on; if the error returns, it needs repair",
    "Выключите и включите ККТ; если ошибка повторится, нужен ремонт",
)
_READ_DETAILS = (
    "Compare the request with the command's layout; parameter 100 (command 130) holds the register's explanation",
    "Сверьте запрос с форматом команды; пояснение ККТ можно прочитать в параметре 100 (команда 130)",
)
_CHECK_OISM = (
    "Check the network and the OISM address and port (parameters 24 and 25)",
    "Проверьте сеть, адрес и порт ОИСМ (параметры 24 и 25)",
)
_SUMS = ("price", "quantity", "amount", "total", "cash", "cashless")

_OWN = [
    error(0x01, "Unknown command", "Неизвестная команда",
          ("Check the code, and that this firmware (122) has the command",
           "Проверьте код команды и есть ли она в этой прошивке (122)"), category=Category.UNSUPPORTED),
    error(0x03, "The command is not allowed in the present state", "В текущем состоянии команда недопустима",
          ("Read the status (101) and check the order of commands",
           "Запросите статус (101) и проверьте порядок команд"), category=Category.WRONG_STATE),
    error(0x04, "Writing to ROM failed", "Не удалась запись в ПЗУ", _SERVICE, category=Category.DEVICE_FAULT),
    error(0x05, "Writing to non-volatile memory failed", "Не удалась запись в энергонезависимую память", _SERVICE,
          category=Category.DEVICE_FAULT),
    error(0x06, "Reading ROM failed", "Не удалось прочитать ПЗУ", _SERVICE, category=Category.DEVICE_FAULT),
    error(0x07, "Reading non-volatile memory failed", "Не удалось прочитать энергонезависимую память", _SERVICE,
          category=Category.DEVICE_FAULT),
    error(0x08, "Printer fault", "Сбой принтера",
          ("Check the paper and the cover; the status (101) tells which fault it is",
           "Проверьте бумагу и крышку; причину покажет статус (101)"),
          category=Category.WRONG_STATE | Category.PRINTER_NOT_READY),
    error(0x09, "The receipt is in the fiscal storage, but its end was not printed",
          "Чек записан в ФН, но его окончание не напечатано",
          ("Do not send the receipt again. Mend the printer, then print the ending with 427, mode 02h",
           "Не пробивайте чек повторно. Устраните сбой принтера и допечатайте реквизиты командой 427 с режимом 02h"),
          category=Category.RAN_BUT_NOT_PRINTED),
    error(0x0C, "Bad parameters", "Недопустимые параметры команды", _READ_DETAILS, category=Category.BAD_VALUE),
    error(0x0E, "Wrong number or size of parameters", "Неверное число или размер параметров", _READ_DETAILS,
          category=Category.BAD_VALUE | Category.WRONG_LENGTH),
    error(0x0F, "Wrong password", "Неверный пароль",
          ("Check the password in the POS settings; the factory one is 0000",
           "Проверьте пароль в настройках кассовой программы; заводской — 0000"), category=Category.WRONG_PASSWORD),
    error(0x11, "A shift total would overflow", "Переполнится сменный итог",
          ("Check the amount; if it is right, close the shift (401)",
           "Проверьте сумму; если она верна, закройте смену (401)"), category=Category.OUT_OF_ROOM, fields=_SUMS),
    error(0x12, "The document's total would overflow", "Переполнится итог документа",
          ("Check the price and quantity, or split the receipt", "Проверьте цену и количество или разбейте чек"),
          category=Category.OUT_OF_ROOM, fields=_SUMS),
    error(0x13, "The shift is over 24 hours old", "Смена длится больше 24 часов",
          ("Close the shift (401) and open a new one (400)", "Закройте смену (401) и откройте новую (400)"),
          category=Category.WRONG_STATE | Category.SHIFT_EXPIRED),
    error(0x15, "Clock fault", "Сбой часов",
          ("Read the clock (123) and set it (301); if the error returns, have the clock's battery checked",
           "Запросите время (123) и установите часы (301); если ошибка повторится, проверьте батарейку часов"),
          category=Category.DEVICE_FAULT, fields=("datetime",)),
    error(0x1D, "The command does not suit the open document", "Команда не подходит к открытому документу",
          ("Finish the document (407 or 421) or cancel it (408)",
           "Завершите документ (407 или 421) либо отмените его (408)"), category=Category.WRONG_STATE),
    error(0x1E, "The register is not registered", "ККТ не зарегистрирована",
          ("Check the status (101) and that this is the right register; registration (201) cannot be undone",
           "Проверьте статус (101) и что это нужная ККТ; регистрацию (201) отменить нельзя"),
          category=Category.WRONG_STATE),
    error(0x1F, "The serial number is not set", "Не задан заводской номер",
          ("A service centre must set it (207)", "Его должен записать сервисный центр (207)"),
          category=Category.WRONG_STATE),
    # The document prints 23h for this one too; the vendor's driver has 22h.
    error(0x22, "No document is open", "Нет открытого документа",
          ("Open a document first (402 or 420)", "Сначала откройте документ (402 или 420)"),
          category=Category.WRONG_STATE),
    error(0x23, "The shift is not open", "Смена не открыта", ("Open the shift (400)", "Откройте смену (400)"),
          category=Category.WRONG_STATE),
    error(0x25, "The clock is not set", "Часы не установлены", ("Set the clock (301)", "Установите часы (301)"),
          category=Category.WRONG_STATE),
    error(0x26, "The command has not finished", "Выполнение команды не закончено",
          ("Wait, and read the status (101) before repeating it", "Подождите и перед повтором запросите статус (101)"),
          category=Category.BUSY),
    error(0x28, "Internal logic error", "Внутренняя логическая ошибка", _SERVICE, category=Category.DEVICE_FAULT),
    error(0x29, "Hardware fault in the fiscal storage", "Аппаратный сбой ФН",
          ("Check the storage's connector; if the error returns, call service",
           "Проверьте разъём ФН; если ошибка повторится, обратитесь в сервисный центр"),
          category=Category.DEVICE_FAULT),
    error(0x2B, "The serial number is already set", "Заводской номер уже задан", category=Category.WRONG_STATE),
    error(0x2D, "The register is blocked", "ККТ заблокирована",
          ("Look for the cause in the status (101) and the storage's status (111)",
           "Причину ищите в статусе ККТ (101) и состоянии ФН (111)"), category=Category.WRONG_STATE),
    error(0x2E, "A document is already open", "Документ уже открыт",
          ("Finish it (407 or 421) or cancel it (408)", "Завершите его (407 или 421) либо отмените (408)"),
          category=Category.WRONG_STATE),
    error(0x2F, "The shift is already open", "Смена уже открыта",
          ("Read the status (101) before opening a shift", "Перед открытием смены запрашивайте статус (101)"),
          category=Category.WRONG_STATE),
    error(0x30, "Cannot connect to the OISM", "Не удалось подключиться к ОИСМ", _CHECK_OISM,
          category=Category.NO_SERVER),
    error(0x31, "The OISM did not answer", "ОИСМ не ответил", _CHECK_OISM, category=Category.NO_SERVER),
    error(STORAGE_BASE, "The fiscal storage is not connected", "ФН не подключён",
          ("Switch the register off and check the storage's connector", "Выключите ККТ и проверьте разъём ФН"),
          category=Category.DEVICE_FAULT),
]  # fmt: skip

# The register gives the storage the time by its own clock, so no value of a request but 301's can cause these.
_OF_THE_CLOCK = (0x07, 0x17)
_OF_THE_STORAGE = [
    entry._replace(
        code=STORAGE_BASE + entry.code,
        category=Category.WRONG_STORAGE_STATE if entry.code in _OF_THE_CLOCK else entry.category,
        fields=("datetime",) if entry.code in _OF_THE_CLOCK else entry.fields,
    )
    for entry in STORAGE_ERRORS.values()
]

ERRORS = {entry.code: entry for entry in (*_OWN, *_OF_THE_STORAGE)}
