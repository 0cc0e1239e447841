"""The scale's error codes. The vendor numbers them in decimal."""

from functools import cache

from dissectors.declaration import Category, Command, DeviceError, error
from dissectors.language import Phrase
from dissectors.shtrih_print.availability import ETHERNET_ONLY, IDLE_ONLY, SERIAL_ONLY, VENDOR_PASSWORD

UNKNOWN_COMMAND = 120
WRONG_PASSWORD = 122
WRONG_MODE = 123
WRONG_INTERFACE = 167
PASSWORD_ATTEMPTS_EXHAUSTED = 170

_LET_HEAD_COOL = ("Let the print head cool; lower the contrast (49h)", "Дайте головке остыть; уменьшите яркость (49h)")
_SET_CLOCK = (
    "Set the date and time (22h, 21h); if the error returns, have the clock and its battery checked",
    "Установите дату и время (22h, 21h); если ошибка повторится, проверьте часы и их батарейку",
)
_UPLOAD_AGAIN = (
    "Restart the scale. If the error stays and you have the goods elsewhere, clear the database (18h) and upload again",
    "Перезапустите весы. Если ошибка осталась, а копия товаров у вас есть, очистите базу (18h) и загрузите её заново",
)
_DISTINCT_PREFIXES = (
    "Read the prefixes (76h) and make all three differ (77h)",
    "Прочитайте префиксы (76h) и сделайте все три разными (77h)",
)
_OTHER_TOTAL_PREFIX = ("Give the total label another prefix (77h)", "Задайте итоговой этикетке другой префикс (77h)")
_PREFIX_RANGE = ("Use a prefix from 20 to 29 (77h)", "Задайте префикс от 20 до 29 (77h)")
_TARE_RANGE = (
    "Keep the tare within a tenth of the scale's maximum weight",
    "Тара не должна превышать десятую часть наибольшего предела взвешивания",
)
_PRICE_RANGE = ("Keep the price within 9999.99 (999999 minor units)", "Цена не должна превышать 9999.99 (999999 МДЕ)")
_COST_RANGE = (
    "The cost must stay within 9999.99: check the price, or weigh in parts",
    "Стоимость не должна превышать 9999.99: проверьте цену или взвесьте товар по частям",
)

_PRINTING = [
    error(1, "Out of paper", "Закончилась бумага", ("Load a roll of labels", "Заправьте рулон этикеток"),
          category=Category.NO_PAPER),
    error(2, "The label is not in position", "Этикетка не спозиционирована", (
        "Feed one label (40h); check that the scale is set for the loaded medium (7Ah)",
        "Выполните промотку (40h); проверьте, что настройка соответствует заправленной ленте (7Ah)"),
          category=Category.PRINTER_NOT_READY),
    error(3, "The print head is open", "Печатающая головка открыта", ("Latch the print head", "Защёлкните головку"),
          category=Category.PRINTER_NOT_READY),
    error(4, "The previous label has not been taken", "Предыдущая этикетка не снята", (
        "Take the label; if there is none, clean the label sensor",
        "Снимите этикетку; если её нет, очистите датчик этикетки"), category=Category.PRINTER_NOT_READY),
    error(5, "The print head is too hot", "Печатающая головка перегрета", _LET_HEAD_COOL,
          category=Category.PRINTER_NOT_READY),
    error(6, "The print head overheated while printing", "Головка перегрелась во время печати", _LET_HEAD_COOL,
          category=Category.PRINTER_NOT_READY),
    error(7, "The label format is empty", "Формат этикетки пуст", (
        "Choose another format (71h) or fill this one (A1h)", "Выберите другой формат (71h) или заполните этот (A1h)"),
          category=Category.WRONG_STATE),
    error(9, "Printing was cut short; the label counts as printed",
          "Печать прервана; этикетка считается напечатанной", (
        "Look at the label; if it is unreadable, print a copy (43h) rather than repeat the sale",
        "Осмотрите этикетку; если она нечитаема, напечатайте копию (43h), не повторяя продажу"),
          routine=True, category=Category.RAN_BUT_NOT_PRINTED),
    error(10, "The clock could not be read", "Не удалось прочитать часы", _SET_CLOCK, category=Category.DEVICE_FAULT),
    error(11, "A date could not be converted", "Не удалось преобразовать дату", (
        "Check the scale's date, and the PLU's shelf life and sell-by date",
        "Проверьте дату на весах, срок годности и дату реализации ПЛУ"),
          category=Category.BAD_VALUE, fields=("date", "sell_by")),
    error(12, "Messages could not be read", "Не удалось прочитать сообщения", _UPLOAD_AGAIN,
          category=Category.DEVICE_FAULT),
    error(13, "Sales totals could not be read", "Не удалось прочитать итоги учёта", (
        "Restart the scale. If the error stays, save what 60h and 61h still give before clearing the totals (19h)",
        "Перезапустите весы. Если ошибка осталась, сохраните то, что ещё читается (60h, 61h), и обнулите итоги (19h)"),
          category=Category.DEVICE_FAULT),
    error(14, "The barcode could not be made", "Не удалось сформировать штрихкод", (
        "Check that the goods code, weight and cost fit the barcode format (74h)",
        "Проверьте, что код товара, вес и стоимость помещаются в формат ШК (74h)"), category=Category.WRONG_STATE),
    error(15, "Invalid quantity", "Недопустимое количество", (
        "Keep the quantity within 99 pieces", "Количество не должно превышать 99 штук"),
          category=Category.BAD_VALUE, fields=("quantity",)),
    error(16, "Invalid weight", "Недопустимый вес", (
        "Check that the goods are on the platter and within the scale's range",
        "Проверьте, что товар лежит на платформе, а его вес в пределах взвешивания"), category=Category.WRONG_STATE),
    error(17, "Invalid tare", "Недопустимая тара", _TARE_RANGE, category=Category.BAD_VALUE, fields=("tare",)),
    error(18, "Invalid price", "Недопустимая цена", _PRICE_RANGE, category=Category.BAD_VALUE, fields=("price",)),
    error(19, "Invalid cost", "Недопустимая стоимость", _COST_RANGE, category=Category.WRONG_STATE),
    error(20, "The cost is zero", "Стоимость равна нулю", (
        "Set a price, and put the goods on the platter or set a quantity",
        "Задайте цену и положите товар на платформу или задайте количество"), category=Category.WRONG_STATE),
    error(100, "The weight and piece prefixes are the same",
          "Весовой и штучный префиксы совпадают", _DISTINCT_PREFIXES, category=Category.BAD_VALUE, fields=("prefix",)),
    error(101, "Invalid prefix of the total label", "Недопустимый префикс итоговой этикетки", _PREFIX_RANGE,
          category=Category.BAD_VALUE, fields=("prefix",)),
    error(102, "The total label's prefix equals the scale number",
          "Префикс итоговой этикетки совпадает с номером весов", _OTHER_TOTAL_PREFIX, category=Category.WRONG_STATE),
    error(103, "The total label's prefix equals the group code",
          "Префикс итоговой этикетки совпадает с групповым кодом", _OTHER_TOTAL_PREFIX, category=Category.WRONG_STATE),
    error(104, "The total label's prefix equals the weight prefix",
          "Префикс итоговой этикетки совпадает с весовым", _DISTINCT_PREFIXES,
          category=Category.BAD_VALUE, fields=("prefix",)),
    error(105, "The total label's prefix equals the piece prefix",
          "Префикс итоговой этикетки совпадает со штучным", _DISTINCT_PREFIXES,
          category=Category.BAD_VALUE, fields=("prefix",)),
    error(106, "Invalid barcode prefix type", "Недопустимый тип префикса ШК", (
        "Use a type from 0 to 2 (73h)", "Задайте тип от 0 до 2 (73h)"),
          category=Category.BAD_VALUE, fields=("prefix_type",)),
    error(107, "Invalid scale number", "Недопустимый номер весов", (
        "Use a number from 1 to 99 (25h)", "Задайте номер от 1 до 99 (25h)"),
          category=Category.BAD_VALUE, fields=("scale_number",)),
    error(108, "The group code is invalid for printing", "Групповой код не подходит для печати", (
        "If the group code serves as the barcode prefix (72h), it must fit in two digits",
        "Если групповой код служит префиксом ШК (72h), он должен помещаться в две цифры"),
          category=Category.BAD_VALUE, fields=("group_code",)),
    error(109, "Invalid number of lines in the goods name", "Недопустимое число строк в наименовании товара", (
        "Use 0 to 2 lines (D4h)", "Задайте от 0 до 2 строк (D4h)"),
          category=Category.BAD_VALUE, fields=("name_lines",)),
    error(110, "Invalid number of lines in the shop name", "Недопустимое число строк в названии магазина", (
        "The shop name has lines 1 and 2", "В названии магазина есть только строки 1 и 2"),
          category=Category.BAD_VALUE, fields=("line",)),
    error(111, "Invalid weight prefix", "Недопустимый весовой префикс", _PREFIX_RANGE,
          category=Category.BAD_VALUE, fields=("prefix",)),
    error(112, "Invalid piece prefix", "Недопустимый штучный префикс", _PREFIX_RANGE,
          category=Category.BAD_VALUE, fields=("prefix",)),
    error(113, "No such label format", "Нет такого формата этикетки", (
        "Protocol 1.3 has formats 0 to 12 (71h)", "В протоколе 1.3 есть форматы от 0 до 12 (71h)"),
          category=Category.BAD_VALUE, fields=("label_format", "value")),
    error(114, "No such barcode format", "Нет такого формата ШК", (
        "Protocol 1.3 has formats 0 to 7, and 8 on the PAK110 (75h)",
        "В протоколе 1.3 есть форматы от 0 до 7, у ПАК110 ещё 8 (75h)"),
          category=Category.BAD_VALUE, fields=("barcode_format",)),
    error(115, "Printing is turned off in the settings", "Печать запрещена настройками", (
        "Allow printing (27h)", "Разрешите печать (27h)"), category=Category.WRONG_STATE),
    error(116, "Invalid GS1 prefix", "Недопустимый префикс GS1", (
        "Correct the GS1 prefix in the barcode settings", "Исправьте префикс GS1 в настройках штрихкода"),
          category=Category.WRONG_STATE),
]  # fmt: skip

_REQUESTS = [
    error(UNKNOWN_COMMAND, "The scale does not know this command", "Весы не знают этой команды", (
        "Check the protocol version (FCh), and that the driver is meant for this scale",
        "Проверьте версию протокола (FCh) и то, что драйвер рассчитан на эти весы"), category=Category.UNSUPPORTED),
    error(121, "The command has the wrong length", "Неверная длина команды", (
        "Compare it with the layout: text is padded to its full width, and UDP frames have no checksum",
        "Сверьте с форматом команды: текст дополняется до полной длины, а в кадрах UDP нет контрольной суммы"),
          category=Category.UNSUPPORTED),
    error(WRONG_PASSWORD, "Wrong password", "Неверный пароль", (
        "Send the password as four ASCII digits (drivers default to 0030). Do not retry: five wrong ones lock access",
        "Передавайте пароль четырьмя цифрами ASCII (в драйверах по умолчанию 0030). "
        "Не подбирайте его: после пяти ошибок доступ блокируется"), category=Category.WRONG_PASSWORD),
    error(WRONG_MODE, "The command is not available in the current mode", "Команда недоступна в текущем режиме", (
        "Read the mode (12h); wait for clearing to end, leave the menu, or turn fast upload off (56h)",
        "Запросите режим (12h); дождитесь конца очистки, выйдите из меню или выключите быструю загрузку (56h)"),
          category=Category.WRONG_STATE),
    error(124, "A parameter is out of range", "Значение параметра вне диапазона", (
        "Check the values in the request", "Проверьте значения в запросе"), category=Category.BAD_VALUE),
    error(125, "No such port", "Нет такого порта", ("Check the port number", "Проверьте номер порта"),
          category=Category.BAD_VALUE, fields=("port",)),
    error(126, "This can only be read", "Доступно только чтение", (
        "Of the label formats, write only to the user's own: 10 to 12, or to 14 in protocol 1.6",
        "Из форматов этикеток записывайте только пользовательские: с 10 по 12, в протоколе 1.6 — по 14"),
          category=Category.BAD_VALUE, fields=("label_format",)),
    error(127, "A copy cannot be printed", "Копию напечатать нельзя", (
        "Print a label first; 4Ah shows whether a copy is possible",
        "Сначала напечатайте этикетку; возможность копии показывает 4Ah"), category=Category.WRONG_STATE),
    error(WRONG_INTERFACE, "The command is not available over this interface",
          "Команда недоступна по этому интерфейсу", (
        "Check which interface, and which of broadcast and sync mode, the command supports",
        "Проверьте, какой интерфейс и какие режимы (широковещание, синхронизация) поддерживает команда"),
          category=Category.UNSUPPORTED),
    error(PASSWORD_ATTEMPTS_EXHAUSTED, "Access is locked after five wrong passwords",
          "Доступ заблокирован после пяти неверных паролей", (
        "Stop the host that sends the wrong password and correct it, then try restarting the scale",
        "Остановите хост, который шлёт неверный пароль, исправьте пароль, затем попробуйте перезапустить весы"),
          category=Category.LOCKED_OUT),
]  # fmt: skip

_GOODS = [
    error(128, "No such PLU number", "Нет ПЛУ с таким номером", (
        "Use a number from 1 to the size of the goods table (D0h)",
        "Номер должен быть от 1 до размера таблицы товаров (D0h)"), category=Category.BAD_VALUE, fields=("plu",)),
    error(129, "No such message line", "Нет такой строки сообщения", (
        "Use a line from 1 to the number that D2h gives", "Номер строки должен быть от 1 до значения из D2h"),
          category=Category.BAD_VALUE, fields=("line",)),
    error(130, "Invalid goods code", "Недопустимый код товара", (
        "Use a code from 1 to 999999", "Код должен быть от 1 до 999999"),
          category=Category.BAD_VALUE, fields=("goods_code",)),
    error(131, "Invalid price in the PLU", "Недопустимая цена в ПЛУ", _PRICE_RANGE,
          category=Category.BAD_VALUE, fields=("price",)),
    error(132, "Invalid shelf life", "Недопустимый срок годности", (
        "Keep the shelf life within 9999 days", "Срок годности не должен превышать 9999 дней"),
          category=Category.BAD_VALUE, fields=("shelf_life",)),
    error(133, "Invalid tare in the PLU", "Недопустимая тара в ПЛУ", _TARE_RANGE,
          category=Category.BAD_VALUE, fields=("tare",)),
    error(134, "Invalid group code", "Недопустимый групповой код", (
        "Use a group code from 0 to 9999", "Групповой код должен быть от 0 до 9999"),
          category=Category.BAD_VALUE, fields=("group_code",)),
    error(135, "No such message number", "Нет сообщения с таким номером", (
        "Stay within the size of the message table (D1h); in a PLU, 0 means no message",
        "Номер не должен превышать размер таблицы сообщений (D1h); 0 в ПЛУ означает «без сообщения»"),
          category=Category.BAD_VALUE, fields=("message",)),
    error(136, "No such image number", "Нет изображения с таким номером", (
        "Protocol 1.3 has images 1 and 2; the piece goods bit belongs in 55h and 57h, not in 50h",
        "В протоколе 1.3 есть изображения 1 и 2; бит штучного товара допустим в 55h и 57h, но не в 50h"),
          category=Category.BAD_VALUE, fields=("image", "flags")),
    error(139, "The goods table is empty", "Таблица товаров пуста", ("Upload the goods", "Загрузите товары"),
          routine=True, category=Category.WRONG_STATE),
    error(140, "The PLU is empty", "ПЛУ не заполнено", (
        "Write the PLU before using it", "Запишите ПЛУ, прежде чем обращаться к нему"), routine=True,
          category=Category.WRONG_STATE),
    error(141, "Goods are selected on the scale", "На весах выбран товар", (
        "Reset the selection (37h with PLU 0) and repeat", "Сбросьте товар (37h с номером 0) и повторите"),
          category=Category.WRONG_STATE),
    error(142, "Invalid sell-by date", "Недопустимая дата реализации", (
        "Send day, month and year as binary bytes, not BCD; three zeros mean no date",
        "Передавайте день, месяц и год двоичными байтами, не в BCD; три нуля означают «без даты»"),
          category=Category.BAD_VALUE, fields=("sell_by",)),
    error(143, "Invalid production date", "Недопустимая дата изготовления", (
        "The group code field is set to hold a date (8Ch): send a packed date, or change the setting (8Dh)",
        "Поле группового кода отведено под дату (8Ch): передайте упакованную дату или измените настройку (8Dh)"),
          category=Category.BAD_VALUE, fields=("production_date",)),
    error(144, "Invalid preferred barcode prefix type", "Недопустимый приоритетный тип префикса ШК", (
        "Check bits 4 to 6 of the PLU's image byte", "Проверьте биты 4–6 байта изображения в ПЛУ"),
          category=Category.BAD_VALUE, fields=("flags",)),
    error(154, "Invalid preferred barcode format", "Недопустимый приоритетный формат ШК", (
        "Check the byte after the three bytes of the price; 0 keeps the scale's own settings",
        "Проверьте байт после трёх байтов цены; при 0 действуют общие настройки весов"),
          category=Category.BAD_VALUE, fields=("preferred_formats",)),
    error(155, "The goods table is not empty", "Таблица товаров не пуста", (
        "This needs an empty table; clear it (18h) only if you can upload the goods again",
        "Для этого таблица должна быть пуста; очищайте её (18h), только если сможете загрузить товары заново"),
          category=Category.WRONG_STATE),
    error(156, "No PLU was found", "ПЛУ не найдено", routine=True, category=Category.WRONG_STATE),
]  # fmt: skip

_WEIGHING = [
    error(145, "The running total is not empty", "Сумматор не пуст", (
        "Print the total label (42h) or clear the running total (E3h)",
        "Напечатайте итоговую этикетку (42h) или очистите сумматор (E3h)"), category=Category.WRONG_STATE),
    error(146, "The running total is empty", "Сумматор пуст", (
        "Add a purchase first (E1h)", "Сначала добавьте покупку (E1h)"), routine=True, category=Category.WRONG_STATE),
    error(147, "Nothing can be added to the running total", "Добавить в сумматор нельзя", (
        "Check the current cost (39h) and the running total (E0h)",
        "Проверьте текущую стоимость (39h) и содержимое сумматора (E0h)"), category=Category.WRONG_STATE),
    error(148, "The last addition cannot be undone", "Последнее добавление в сумматор отменить нельзя", (
        "Clear the running total (E3h) and add the purchases again",
        "Очистите сумматор (E3h) и добавьте покупки заново"), category=Category.WRONG_STATE),
    error(149, "Printing a total label is not allowed", "Итоговую этикетку печатать нельзя", (
        "Check the print mode (11h) and the total label's prefix (76h)",
        "Проверьте режим печати (11h) и префикс итоговой этикетки (76h)"), category=Category.WRONG_STATE),
    error(150, "Zero could not be set", "Не удалось установить ноль", (
        "Empty the platter, let it settle and repeat", "Освободите платформу, дождитесь успокоения и повторите"),
          category=Category.WRONG_STATE),
    error(151, "The tare could not be set", "Не удалось установить тару", _TARE_RANGE,
          category=Category.BAD_VALUE, fields=("tare",)),
    error(152, "The weight has not settled", "Вес не зафиксирован", (
        "Wait until 3Ah shows a fixed weight; shield the scale from draughts and vibration",
        "Дождитесь фиксации веса по 3Ah; защитите весы от сквозняка и вибрации"), routine=True,
          category=Category.WRONG_STATE),
    error(153, "The cost is too large", "Переполнение стоимости", _COST_RANGE, category=Category.WRONG_STATE),
]  # fmt: skip

_GRAPHICS_AND_HARDWARE = [
    error(161, "The image is too large", "Изображение слишком велико", (
        "Keep it within 3200 pixels (400 bytes)", "Уложитесь в 3200 точек (400 байт)"),
          category=Category.BAD_VALUE, fields=("width", "height")),
    error(162, "No such currency sign", "Нет символа валюты с таким номером", (
        "The display has signs 1 to 4, the printer 1 and 2", "Для экрана есть символы 1–4, для печати 1 и 2"),
          category=Category.BAD_VALUE, fields=("sign",)),
    error(163, "The currency sign has the wrong size", "Неверный размер символа валюты", (
        "Signs are 5×7 or 8×18 pixels on the display and 12×24 in print, each row padded to whole bytes",
        "Символ занимает 5×7 или 8×18 точек на экране и 12×24 при печати; строки дополняются до целых байтов"),
          category=Category.BAD_VALUE, fields=("bitmap",)),
    error(164, "No such image block", "Нет блока изображения с таким номером", (
        "Number the blocks from 1 to 4", "Нумеруйте блоки от 1 до 4"), category=Category.BAD_VALUE, fields=("block",)),
    error(165, "The clock has failed", "Сбой часов", _SET_CLOCK, category=Category.DEVICE_FAULT),
    error(168, "The goods database is damaged", "Структура базы товаров повреждена", _UPLOAD_AGAIN,
          category=Category.DEVICE_FAULT),
    error(169, "The SRAM is not initialised, or faulty", "Память SRAM не инициализирована или неисправна", (
        "Restart the scale; if the error stays, it needs service",
        "Перезапустите весы; если ошибка осталась, нужен ремонт"), category=Category.DEVICE_FAULT),
]  # fmt: skip

ERRORS = {known.code: known for known in (*_PRINTING, *_REQUESTS, *_GOODS, *_WEIGHING, *_GRAPHICS_AND_HARDWARE)}

_ADVICE_BY_COMMAND = [
    (WRONG_PASSWORD, VENDOR_PASSWORD, Phrase(
        "Check the password, and do not retry: five wrong ones lock access. "
        "In protocol 1.6 this command needs a special one, which the vendor issues for each scale",
        "Проверьте пароль и не подбирайте его: после пяти ошибок доступ блокируется. "
        "В протоколе 1.6 этой команде нужен особый пароль, который производитель выдаёт на каждые весы")),
    (WRONG_MODE, IDLE_ONLY, Phrase(
        "This command needs an idle scale. Read the mode (12h), then finish what was begun on the keyboard, "
        "wait for clearing to end, or turn fast upload off (56h)",
        "Команда выполняется только в обычном режиме. Запросите режим (12h), затем завершите начатое с клавиатуры, "
        "дождитесь конца очистки или выключите быструю загрузку (56h)")),
    (WRONG_INTERFACE, SERIAL_ONLY, Phrase("Send this command over RS-232", "Подайте эту команду по RS-232")),
    (WRONG_INTERFACE, ETHERNET_ONLY, Phrase("Send this command over Ethernet", "Подайте эту команду по Ethernet")),
]  # fmt: skip


@cache
def advised_for(command: Command, known: DeviceError) -> DeviceError:
    """The error with the advice and the category that suit this command."""
    if known.fields and not any(field.key in known.fields for field in command.request.fields):
        # It names a value that the scale holds, such as a prefix at the time of printing.
        known = known._replace(category=Category.WRONG_STATE, fields=())
    for code, commands, advice in _ADVICE_BY_COMMAND:
        if code == known.code and command.code in commands:
            return known._replace(advice=advice)
    return known
