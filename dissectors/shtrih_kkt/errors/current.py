"""The errors of registers with a fiscal storage."""

from dissectors.declaration import Category, DeviceError, error
from dissectors.fiscal.storage import STORAGE_ERRORS
from dissectors.shtrih_kkt.errors import advice

# The storage's own codes up to 20h are passed on as they are; those for marking move to A0h-A5h.
_LAST_PASSED_ON = 0x20
_MARKING_CODES = {0xA0: 0x32, 0xA1: 0x33, 0xA2: 0x34, 0xA3: 0x35, 0xA4: 0x3C, 0xA5: 0x3E}

# One vendor driver has the last two of them at AAh and ACh.
_MARKING_CODES |= {0xAA: 0x3C, 0xAC: 0x3E}

_VALUE, _FAULT, _STATE = Category.BAD_VALUE, Category.DEVICE_FAULT, Category.WRONG_STATE
# A counter or a buffer is full, or holds less than is taken from it.
_OVERFLOW = Category.OUT_OF_ROOM
_PAYMENTS = ("cash", *(f"type_{number}" for number in range(2, 17)))
_SUMS = ("quantity", "price", "amount", "discount", "surcharge", "vat_amount", *_PAYMENTS)
_OF_ANY_LENGTH = ("text", "name", "image", "data", "barcode", "value", "tags", "data_length", "code_length")
_CELL = ("table", "row", "field")
_PRINTED = ("text", "name", "font", "image")

_FROM_STORAGE = [
    *(entry for code, entry in STORAGE_ERRORS.items() if code <= _LAST_PASSED_ON),
    *(STORAGE_ERRORS[own]._replace(code=code) for code, own in _MARKING_CODES.items()),
]


def _shift_overflow(code: int, en: str, ru: str) -> DeviceError:
    return error(
        code,
        f"The shift's total of {en} has overflowed",
        f"Переполнен сменный итог {ru}",
        advice.CLOSE_SHIFT,
        category=_OVERFLOW,
        fields=_SUMS,
    )


def _out_of_range(code: int, en: str, ru: str, *fields: str) -> DeviceError:
    return error(
        code,
        f"{en} is out of range",
        f"{ru} вне допустимого диапазона",
        advice.CHECK_SUMS,
        category=_VALUE,
        fields=fields,
    )


_OWN = [
    error(0x2F, "The exchange with the fiscal storage timed out", "Истекло время обмена с ФН", advice.CHECK_STORAGE,
          category=_FAULT),
    error(0x30, "The fiscal storage does not answer", "ФН не отвечает", advice.CHECK_STORAGE, category=_FAULT),
    error(0x33, "The command has a wrong parameter", "Неверный параметр в команде", (
        "Check each value; for a tag, its length and that it is not sent twice. 6Bh with no code may give the detail",
        "Проверьте значения; у тега — длину и не передан ли он дважды. Подробности может сообщить 6Bh без кода",
    ), category=Category.BAD_VALUE),
    error(0x34, "There is no data", "Нет данных", category=Category.NO_DATA),
    error(0x35, "A parameter does not suit the current settings", "Параметр не подходит к текущим настройкам", (
        "Compare the command's values with the settings in the tables",
        "Сверьте значения в команде с настройками в таблицах",
    ), category=_VALUE),
    error(0x36, "This model does not accept a parameter", "Эта модель не принимает такой параметр", (
        "Compare the command's values with what this model supports",
        "Сверьте значения в команде с тем, что поддерживает эта модель",
    ), category=Category.UNSUPPORTED | Category.BAD_VALUE),
    error(0x37, "This register does not support the command", "Эта ККТ не поддерживает команду", (
        "Check the model and firmware date (FCh, 11h); update the firmware or use another command",
        "Проверьте модель и дату прошивки (FCh, 11h); обновите прошивку или используйте другую команду",
    ), category=Category.UNSUPPORTED),
    error(0x38, "ROM fault", "Сбой ПЗУ", advice.SERVICE, category=_FAULT),
    error(0x39, "Internal firmware error", "Внутренний сбой прошивки", advice.SERVICE, category=_FAULT),
    _shift_overflow(0x3A, "surcharges", "надбавок"),
    error(0x3C, "Not possible while the shift is open", "Невозможно при открытой смене", (
        "Close the shift (41h) first",
        "Сначала закройте смену (41h)",
    ), category=Category.WRONG_STATE),
    # Document 1.16 repeats the text of 3Ch here; protocol 2.0 and drivers have this.
    error(0x3D, "Not possible while the shift is closed", "Невозможно при закрытой смене", (
        "Open a shift (E0h) first",
        "Сначала откройте смену (E0h)",
    ), category=Category.WRONG_STATE),
    _shift_overflow(0x3E, "a department", "по секции"),
    _shift_overflow(0x3F, "discounts", "скидок"),
    error(0x40, "The discount or rounding is out of range", "Скидка или округление вне допустимого диапазона", (
        "Check the discount; when closing a receipt, the rounding may take off only the total's kopecks",
        "Проверьте скидку; при закрытии чека округление может убрать только копейки итога",
    ), category=_VALUE, fields=("discount", "amount", "discount_percent", "rounding")),
    _out_of_range(0x41, "The cash payment", "Оплата наличными", "cash"),
    _out_of_range(0x42, "Payment type 2", "Оплата типа 2", "type_2"),
    _out_of_range(0x43, "Payment type 3", "Оплата типа 3", "type_3"),
    _out_of_range(0x44, "Payment type 4", "Оплата типа 4", "type_4"),
    error(0x45, "The payments add up to less than the total", "Сумма оплат меньше итога чека", (
        "Read the register's own total with 89h and pay at least that; the receipt is still open",
        "Запросите итог у ККТ командой 89h и передайте оплату не меньше него; чек остаётся открытым",
    ), category=Category.UNDERPAID),
    error(0x46, "There is not enough cash in the drawer", "В кассе недостаточно наличных", (
        "Compare the sum with money register 241; if the cash is really in the drawer, enter it with 50h first",
        "Сверьте сумму с денежным регистром 241; если наличные в ящике есть, сначала проведите внесение командой 50h",
    ), category=_OVERFLOW),
    _shift_overflow(0x47, "taxes", "налогов"),
    error(0x48, "The receipt's total has overflowed", "Переполнен итог чека", advice.SPLIT,
          category=_OVERFLOW, fields=_SUMS),
    error(0x49, "Not possible in a receipt of this type", "Невозможно в чеке этого типа", (
        "Match the item's operation to the type that the receipt was opened with",
        "Приведите операцию в соответствие с типом открытого чека",
    ), category=Category.WRONG_STATE),
    error(0x4A, "Not possible while a receipt is open", "Невозможно при открытом чеке", advice.CLOSE_RECEIPT,
          category=Category.WRONG_STATE),
    error(0x4B, "The receipt buffer is full", "Буфер чека заполнен", advice.SPLIT, category=_OVERFLOW),
    _shift_overflow(0x4C, "taxed turnover", "оборота по налогам"),
    error(0x4D, "The cashless payments exceed the total", "Безналичная оплата больше итога чека", (
        "Change is given only from cash: check payment types 2 to 16 for a wrong or leftover sum",
        "Сдача возможна только с наличных: проверьте типы оплаты 2–16 на лишнюю или оставшуюся сумму",
    ), category=Category.CASHLESS_ABOVE_TOTAL),
    error(0x4E, "The shift is over 24 hours old", "Смена длится больше 24 часов", advice.CLOSE_SHIFT,
          category=Category.WRONG_STATE | Category.SHIFT_EXPIRED),
    error(0x4F, "Wrong password", "Неверный пароль", (
        "Use a password from table 2 with enough rights; the system administrator's is 30 by default",
        "Укажите пароль из таблицы 2 с нужными правами; у системного администратора по умолчанию 30",
    ), category=Category.WRONG_PASSWORD),
    error(0x50, "The previous command is still printing", "Ещё идёт печать по предыдущей команде", (
        "Poll with 10h until the submode is 0, then repeat the command",
        "Опрашивайте ККТ командой 10h, пока подрежим не станет 0, затем повторите команду",
    ), routine=True, category=Category.BUSY),
    _shift_overflow(0x51, "cash", "наличных"),
    _shift_overflow(0x52, "payment type 2", "оплаты типа 2"),
    _shift_overflow(0x53, "payment type 3", "оплаты типа 3"),
    _shift_overflow(0x54, "payment type 4", "оплаты типа 4"),
    error(0x55, "No receipt is open", "Чек не открыт", (
        "Open a receipt (8Dh) first; check whether the last one has already been closed or cancelled",
        "Сначала откройте чек (8Dh); проверьте, не был ли предыдущий уже закрыт или аннулирован",
    ), category=Category.WRONG_STATE),
    error(0x56, "There is no document to repeat", "Повторять нечего: документа нет", category=Category.NO_DATA),
    error(0x58, "The register is waiting to continue printing", "Печать не возобновится без команды продолжения", (
        "The paper ran out earlier: send B0h, then repeat the command",
        "Ранее кончилась бумага: подайте B0h и повторите команду",
    ), category=Category.WRONG_STATE | Category.AWAITS_CONTINUE),
    error(0x59, "Another operator opened this document", "Этот документ открыл другой оператор", (
        "Use the password that opened it, or cancel it (88h) as the system administrator",
        "Используйте пароль, с которым он открыт, или аннулируйте его (88h) паролем системного администратора",
    ), category=_STATE),
    _out_of_range(0x5B, "The surcharge", "Надбавка", "surcharge", "amount", "discount_percent"),
    error(0x5C, "The 24 V supply is low", "Напряжение 24 В ниже нормы", advice.CHECK_POWER, category=_FAULT),
    error(0x5D, "There is no such table", "Нет такой таблицы", (
        "Table numbers differ between models: F7h and 2Dh give this one's",
        "Номера таблиц зависят от модели: узнайте их командами F7h и 2Dh",
    ), category=_VALUE, fields=("table",)),
    error(0x5E, "The operation is not valid here", "Недопустимая операция", (
        "Check that the operation suits the open document: 8Dh and FF46h number the types differently",
        "Проверьте, подходит ли операция открытому документу: в 8Dh и FF46h типы нумеруются по-разному",
    ), category=_VALUE),
    error(0x5F, "The receipt's total would be negative", "Итог чека стал бы отрицательным", advice.REDUCE_DISCOUNT,
          category=_VALUE, fields=(*_SUMS, "discount_percent")),
    error(0x60, "Price × quantity has overflowed", "Переполнение при умножении цены на количество", advice.CHECK_SUMS,
          category=_VALUE, fields=("price", "quantity")),
    _out_of_range(0x61, "The price", "Цена", "price", "amount"),
    error(0x62, "The quantity is out of range", "Количество вне допустимого диапазона", (
        "A quantity has three decimal places in 80h-84h, and six in FF46h",
        "В командах 80h–84h у количества три знака после запятой, в FF46h — шесть",
    ), category=_VALUE, fields=("quantity",)),
    error(0x63, "The department is out of range", "Отдел вне допустимого диапазона", (
        "Use a department from 0 to 16",
        "Укажите отдел от 0 до 16",
    ), category=_VALUE, fields=("department",)),
    error(0x65, "The department has too little money", "В секции недостаточно денег", advice.CHECK_REFUND,
          category=_OVERFLOW, fields=_SUMS),
    error(0x66, "The department's money has overflowed", "Переполнена сумма в секции", advice.CLOSE_SHIFT,
          category=_OVERFLOW, fields=_SUMS),
    error(0x68, "The taxed turnover is too small", "Недостаточный оборот по налогу", advice.CHECK_REFUND,
          category=_OVERFLOW, fields=_SUMS),
    error(0x69, "The taxed turnover has overflowed", "Переполнен оборот по налогу", advice.CLOSE_SHIFT,
          category=_OVERFLOW, fields=_SUMS),
    error(0x6A, "Power failed during an I²C reply", "Сбой питания во время ответа по I²C", advice.CHECK_POWER,
          category=_FAULT),
    error(0x6B, "Out of receipt paper", "Нет чековой ленты", advice.LOAD_PAPER,
          category=Category.WRONG_STATE | Category.NO_PAPER),
    error(0x6D, "The tax sum is too small", "Недостаточная сумма по налогу", advice.CHECK_REFUND,
          category=_OVERFLOW, fields=_SUMS),
    error(0x6E, "The tax sum has overflowed", "Переполнена сумма по налогу", advice.CLOSE_SHIFT,
          category=_OVERFLOW, fields=_SUMS),
    _shift_overflow(0x6F, "cash paid out", "выплат"),
    error(0x71, "Cutter fault", "Сбой отрезчика", (
        "Switch the register off, clear the paper jam and return the blade",
        "Выключите ККТ, уберите замятую бумагу и верните нож в исходное положение",
    ), category=_FAULT),
    error(0x72, "Not possible in the current submode", "Невозможно в текущем подрежиме", (
        "Read the submode with 10h: paper may be out, or printing unfinished",
        "Запросите подрежим командой 10h: возможно, нет бумаги или не закончена печать",
    ), category=Category.WRONG_STATE),
    error(0x73, "Not possible in the current mode", "Невозможно в текущем режиме", (
        "Read the mode with 10h: a receipt may be open, or the shift closed or expired",
        "Запросите режим командой 10h: возможно, открыт чек либо смена закрыта или истекла",
    ), category=Category.WRONG_STATE),
    error(0x74, "RAM fault", "Сбой ОЗУ", advice.RESET, category=_FAULT),
    error(0x75, "Power fault", "Сбой питания", advice.CHECK_POWER, category=_FAULT),
    error(0x77, "The printer's sensors give no signal", "Нет сигнала с датчиков принтера", advice.SERVICE,
          category=_FAULT),
    error(0x78, "The firmware has been replaced", "Прошивка была заменена", advice.RESET, category=_FAULT),
    error(0x79, "Clock fault", "Сбой часов", advice.RESET, category=_FAULT),
    error(0x7A, "The table field is read-only", "Поле таблицы доступно только для чтения", (
        "Check the table and field with 2Dh and 2Eh: their numbers differ between models",
        "Проверьте таблицу и поле командами 2Dh и 2Eh: их номера зависят от модели",
    ), category=Category.UNSUPPORTED, fields=_CELL),
    error(0x7B, "Hardware fault", "Сбой оборудования", advice.SERVICE, category=_FAULT),
    error(0x7C, "The dates do not match", "Даты не совпадают", (
        "Confirm with 23h the same date that 22h set",
        "Подтвердите командой 23h ту же дату, что задана в 22h",
    ), category=_STATE),
    error(0x7D, "The date is malformed", "Неверный формат даты", (
        "Send the day, month and two-digit year as binary bytes",
        "Передавайте день, месяц и две цифры года двоичными байтами",
    ), category=_VALUE, fields=("date", "time", "first_date", "last_date")),
    error(0x7E, "The command has the wrong length", "Неверная длина команды", (
        "Check the size of each field; older firmware wants text padded to its full size",
        "Проверьте размер каждого поля; старые прошивки требуют дополнять текст до полной длины",
    ),
          category=Category.WRONG_LENGTH, fields=_OF_ANY_LENGTH),
    _out_of_range(0x7F, "The receipt's total", "Итог чека", *_SUMS),
    error(0x84, "The cash in the drawer has overflowed", "Переполнена сумма наличных в кассе", (
        "Check the sum first; if it is right, cash has to be taken out with 51h",
        "Сначала проверьте сумму; если она верна, нужна выплата командой 51h",
    ), category=_OVERFLOW, fields=_SUMS),
    _shift_overflow(0x85, "sales", "продаж"),
    _shift_overflow(0x86, "purchases", "покупок"),
    _shift_overflow(0x87, "sale returns", "возвратов продаж"),
    _shift_overflow(0x88, "purchase returns", "возвратов покупок"),
    _shift_overflow(0x89, "cash put in", "внесений"),
    error(0x8A, "The receipt's surcharges have overflowed", "Переполнена сумма надбавок в чеке", advice.CHECK_SUMS,
          category=_VALUE, fields=(*_SUMS, "discount_percent")),
    error(0x8B, "The receipt's discounts have overflowed", "Переполнена сумма скидок в чеке", advice.CHECK_SUMS,
          category=_VALUE, fields=(*_SUMS, "discount_percent")),
    error(0x8C, "The receipt's surcharges would be negative", "Сумма надбавок стала бы отрицательной",
          advice.CHECK_REFUND, category=_VALUE, fields=(*_SUMS, "discount_percent")),
    error(0x8D, "The receipt's discounts would be negative", "Сумма скидок стала бы отрицательной",
          advice.CHECK_REFUND, category=_VALUE, fields=(*_SUMS, "discount_percent")),
    error(0x8E, "The receipt's total is zero", "Итог чека равен нулю", (
        "Add an item with a price, or cancel the receipt with 88h",
        "Добавьте позицию с ненулевой ценой или аннулируйте чек командой 88h",
    ), category=_STATE),
    error(0x90, "A field is larger than the settings allow", "Поле больше, чем разрешено настройками",
          advice.CHECK_LAYOUT, category=_VALUE, fields=_PRINTED),
    error(0x91, "The text does not fit the print area in this font", "Текст этим шрифтом выходит за область печати",
          advice.CHECK_LAYOUT, category=_VALUE, fields=_PRINTED),
    error(0x92, "Printed fields overlap", "Печатаемые поля перекрываются", advice.CHECK_LAYOUT,
          category=_VALUE, fields=_PRINTED),
    error(0x93, "The RAM has been restored", "ОЗУ восстановлено", (
        "Read the status and the last document's number to learn what has run, before repeating anything",
        "Прежде чем что-либо повторять, узнайте по состоянию и номеру последнего документа, что уже выполнено",
    ), category=_FAULT),
    error(0x94, "The receipt has reached its limit of operations", "Достигнут предел числа операций в чеке",
          advice.SPLIT, category=_OVERFLOW),
    # Deduced from the detail that cashcore firmware gave with it.
    error(0xB9, "Error in the tags", "Ошибка в тегах", (
        "Check each tag's number, length and value",
        "Проверьте номер, длину и значение каждого тега",
    ), category=_VALUE),
    error(0xC0, "The date and time need confirming", "Нужно подтвердить дату и время", (
        "Check the clock, then set and confirm the date with 22h and 23h",
        "Проверьте часы, затем задайте и подтвердите дату командами 22h и 23h",
    ), category=Category.WRONG_STATE),
    error(0xC2, "The supply voltage is too high", "Напряжение питания выше нормы", advice.CHECK_POWER, category=_FAULT),
    error(0xC4, "The shift numbers do not match", "Номера смен не совпадают", advice.SERVICE, category=_FAULT),
    error(0xC7, "The table field cannot be changed in this mode", "Поле таблицы нельзя изменить в этом режиме", (
        "Close the receipt and the shift, then write it again",
        "Закройте чек и смену и повторите запись",
    ), category=Category.WRONG_STATE),
    error(0xC8, "The printer does not respond", "Принтер не отвечает", advice.SERVICE, category=_FAULT),
    error(0xD1, "The buffer holds no documents", "В буфере нет документов", category=Category.NO_DATA),
    error(0xD2, "The modem is not working", "Модем не работает", (
        "Check the modem, its SIM card and the network settings",
        "Проверьте модем, SIM-карту и сетевые настройки",
    ), category=Category.NO_SERVER),
    error(0xD3, "The product code is not valid GS1", "Код товара не соответствует формату GS1", (
        "Send the code as it was scanned, with its GS (1Dh) separators",
        "Передавайте код так, как он считан, вместе с разделителями GS (1Dh)",
    ), category=_VALUE),
    error(0xD4, "The marking code is forged", "Код маркировки поддельный", (
        "Scan it again; if it fails again, do not sell the item",
        "Считайте код ещё раз; если ошибка повторяется, не продавайте товар",
    ), category=_VALUE),
    error(0xD5, "Authentication has failed", "Ошибка аутентификации", (
        "Authorize with FF65h and FF66h, using the right key",
        "Выполните авторизацию командами FF65h и FF66h с верным ключом",
    ), category=Category.WRONG_PASSWORD),
]  # fmt: skip

CURRENT_ERRORS = {entry.code: entry for entry in (*_FROM_STORAGE, *_OWN)}
