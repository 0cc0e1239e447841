"""The error codes of a reply."""

from dissectors.declaration import Category, error

BAD_CHECKSUM, WRONG_COMMAND, SALE_FAILED, TOTALS_OVERFLOW = 0x15, 0x16, 0x1E, 0x20
NO_SERIAL_NUMBER, BAD_PARAMETER, RECORD_LOCKED, INN_ALREADY_SET = 0x32, 0x33, 0x34, 0x35
BAD_DATE, WRONG_ADDRESS, PRICE_TOO_HIGH = 0x36, 0x37, 0x3B

_ERRORS = [
    error(0x15, "The request's checksum is wrong", "Неверная контрольная сумма запроса", (
        "Sum every byte from STX to ETX and send the low byte first; if the sum is right, check the cable and speed",
        "Суммируйте все байты от STX до ETX и передавайте младший байт первым; если сумма верна, проверьте кабель "
        "и скорость",
    ), category=Category.DAMAGED_REQUEST),
    error(0x16, "The device does not accept this command", "Устройство не принимает эту команду", (
        "Check the command's letter, its case and the length byte",
        "Проверьте букву команды, её регистр и байт длины",
    ), category=Category.UNSUPPORTED | Category.WRONG_STATE),
    error(0x19, "No response; the paper may have run out", "Нет ответа; возможно, закончилась бумага", (
        "Check the paper and the printer, then ask for the status",
        "Проверьте бумагу и принтер, затем запросите состояние",
    ), category=Category.PRINTER_NOT_READY),
    error(0x1E, "A sale or the closing of the receipt has failed", "Не удалось провести продажу или закрыть чек", (
        "Check the items and the payment. Send the receipt again only if the document number has not moved, and "
        "cancel an unfinished one first",
        "Проверьте позиции и оплату. Повторяйте чек, только если номер документа не изменился, а незавершённый "
        "сначала отмените",
    ), category=Category.UNDERPAID | Category.CASHLESS_ABOVE_TOTAL),
    error(0x1F, "The journal is full", "Контрольная лента заполнена", (
        "Finish the receipt and close the shift",
        "Завершите чек и закройте смену",
    ), category=Category.OUT_OF_ROOM),
    error(0x20, "The running money totals have overflowed", "Переполнены итоговые денежные регистры", (
        "Check the last amounts; if they are right, ask the service centre about the totals",
        "Проверьте последние суммы; если они верны, обратитесь в сервисный центр по поводу итогов",
    ), category=Category.OUT_OF_ROOM),
    error(0x21, "The backup battery has failed", "Отказала батарейка", (
        "Have the battery replaced, then check the clock",
        "Замените батарейку и проверьте часы",
    ), category=Category.DEVICE_FAULT),
    error(0x23, "Out of paper", "Закончилась бумага", ("Load a new roll", "Вставьте новый рулон"),
          category=Category.NO_PAPER),
    error(0x32, "The device has no serial number yet", "В устройство не записан заводской номер", (
        "Have the service centre enter the serial number",
        "Обратитесь в сервисный центр, чтобы записать заводской номер",
    ), category=Category.DEVICE_FAULT),
    error(0x33, "A parameter is not valid", "Недопустимое значение параметра", (
        "Check the request's values against their ranges; parameters are numbered from 1",
        "Сверьте значения в запросе с допустимыми; параметры нумеруются с 1",
    ), category=Category.BAD_VALUE),
    error(0x34, "This record cannot be changed", "Эту запись нельзя изменить", (
        "Read the record first: one that is in use cannot be written",
        "Сначала прочитайте запись: используемую запись изменять запрещено",
    ), category=Category.WRONG_STATE),
    error(0x35, "The INN has already been set", "ИНН уже записан", (
        "Read the status to see which INN the device holds",
        "Запросите состояние, чтобы узнать записанный ИНН",
    ), category=Category.WRONG_STATE),
    error(0x36, "The date is not valid", "Недопустимая дата", (
        "Send the day, month and year coded as in the status reply, and check the device's clock",
        "Передайте день, месяц и год в том же формате, что в ответе о состоянии, и проверьте часы устройства",
    ), category=Category.BAD_VALUE, fields=("date",)),
    error(0x37, "Wrong password, or the serial number does not match", "Неверный пароль или не тот заводской номер", (
        "Check the password, and that the request is addressed to this device",
        "Проверьте пароль и то, что запрос адресован этому устройству",
    ), category=Category.WRONG_PASSWORD, fields=("maker", "network_number", "password")),
    error(0x38, "Writing to flash memory has failed", "Не удалась запись во флеш-память", (
        "Charge the device and try again; if it persists, call the service centre",
        "Зарядите устройство и повторите; если ошибка повторяется, обратитесь в сервисный центр",
    ), category=Category.DEVICE_FAULT),
    error(0x39, "There is no header with this number", "Нет клише с таким номером", (
        "Use header 1 or 2, and lines 1 to 8",
        "Укажите клише 1 или 2 и строку от 1 до 8",
    ), category=Category.BAD_VALUE, fields=("parameter_number", "line_number")),
    error(0x3B, "The price is above the device's limit", "Цена превышает допустимую", (
        "Check the price, its units and its byte order",
        "Проверьте цену, её единицы и порядок байтов",
    ), category=Category.BAD_VALUE, fields=("price",)),
]  # fmt: skip

ERRORS = {entry.code: entry for entry in _ERRORS}
