"""The result codes of UnifiedPOS, the standard behind OPOS and JavaPOS, with those of its fiscal printer."""

from dissectors.drivers.system import CHECK_LINK
from dissectors.language import Phrase
from dissectors.lookup import CodeNotation, Glossary, result

_SETUP = (
    "Check the device's name in the program, and its entry in jpos.xml or the registry; reinstall the driver",
    "Проверьте имя устройства в программе и его запись в jpos.xml или реестре; переустановите драйвер",
)
_ORDER = (
    "The program must open, claim and enable the device, in that order; look for an earlier failure of these",
    "Программа должна по порядку открыть, захватить и включить устройство; ищите сбой одного из этих шагов",
)
_ARGUMENT = ("Check that argument of the call", "Проверьте этот аргумент вызова")
_PAPER = ("Load paper and close the cover", "Заправьте бумагу и закройте крышку")
_STATUS = ("Read the device's own status to learn the cause", "Чтобы узнать причину, запросите состояние устройства")
_SUMS = ("Check the prices, quantities and discounts", "Проверьте цены, количества и скидки")

_NOTATIONS = (
    CodeNotation(r"(?:^114\W{1,4}|extended\w{0,9}\W{1,4})(?P<decimal>2[0-2]\d)\b"),
    CodeNotation(r"[oj]pos.{0,200}?(?:error|result) ?code\W{1,4}(?P<decimal>1[01]\d)\b"),
    CodeNotation(r"\b(?P<decimal>114)\W{1,4}(?:\d{3}$|\w{0,20} ?extended)"),
    CodeNotation(r"FiscalPrinter\.\w+(?:\(.*\))? ?= ?(?P<decimal>1[01]\d)\s*$"),
    CodeNotation(r"^(?:[oj]pos|javapos)(?:Exception)?\W{1,3}(?:(?:error|ошибка)\W{1,3})?(?P<decimal>[12][0-2]\d)$"),
)

_RESULTS = [
    result(101, "E_CLOSED", "wrong-state", ("The driver has not been opened", "Драйвер не открыт"), _ORDER,
           "control not opened | service not open | Open метод вызвать необходимо"),
    result(102, "E_CLAIMED", "port",
           ("Another program has claimed the device", "Устройство захвачено другой программой"),
           ("Close the other program, or have it release the device",
            "Закройте другую программу или освободите в ней устройство")),
    result(103, "E_NOTCLAIMED", "wrong-state", ("The device has not been claimed", "Устройство не захвачено"), _ORDER,
           "ClaimDevice метод вызвать необходимо"),
    result(104, "E_NOSERVICE", "setup", ("The driver could not be loaded", "Не удалось загрузить драйвер"), _SETUP,
           "not connect service logicalName | not create service | драйвер некорректно установлен"),
    result(105, "E_DISABLED", "wrong-state", ("The device has not been enabled", "Устройство не включено в драйвере"),
           _ORDER, "device disabled | DeviceEnabled свойство TRUE установить необходимо"),
    result(106, "E_ILLEGAL", "bad-argument",
           ("The driver does not allow this call or argument", "Драйвер не допускает такой вызов или аргумент"),
           ("The text beside the code names it; the device was most likely not asked",
            "Что именно не так, сказано в тексте рядом с кодом; до устройства вызов, скорее всего, не дошёл"),
           "method not supported | property value invalid | операция недопустима попытка выполнить параметр формат"),
    result(107, "E_NOHARDWARE", "no-link",
           ("The device is off or not connected", "Устройство выключено или не подключено"),
           CHECK_LINK, "ккм не отвечает"),
    result(108, "E_OFFLINE", "no-link", ("The device is off-line", "Устройство не готово к обмену"), CHECK_LINK),
    result(109, "E_NOEXIST", "setup",
           ("The named device or file does not exist", "Нет устройства или файла с таким именем"),
           _SETUP, "драйвер не установлен"),
    result(110, "E_EXISTS", "bad-argument", ("That name already exists", "Такое имя уже существует"), _ARGUMENT),
    result(111, "E_FAILURE", None,
           ("The call failed, for a reason that has no code", "Вызов не удался; у причины нет кода"),
           ("The reason is in the text beside the code, or in the driver's log just before it",
            "Причина — в тексте рядом с кодом или в журнале драйвера перед ним")),
    result(112, "E_TIMEOUT", "no-link", ("The driver's wait ran out", "Истекло время ожидания в драйвере"), CHECK_LINK),
    result(113, "E_BUSY", "wrong-state", ("An asynchronous call is still running", "Ещё выполняется асинхронный вызов"),
           ("Wait for its end before the next call", "Дождитесь его завершения перед следующим вызовом"),
           "операция асинхронная выполняется"),
    result(114, "E_EXTENDED", None, ("The cause is in the extended code", "Причина указана в расширенном коде"),
           ("Look up ErrorCodeExtended or ResultCodeExtended, as in: tillscope explain 114 351",
            "Посмотрите ErrorCodeExtended или ResultCodeExtended, например: tillscope explain 114 351"),
           "ошибка специфическая"),
    result(115, "E_DEPRECATED", "unsupported", ("The method has left the standard", "Метод исключён из стандарта"),
           ("Use the method that replaced it", "Используйте метод, который его заменил")),
    result(201, "EFPTR_COVER_OPEN", "device", ("The cover is open", "Открыта крышка"), _PAPER),
    result(202, "EFPTR_JRN_EMPTY", "device", ("The journal has run out", "Закончилась контрольная лента"), _STATUS),
    result(203, "EFPTR_REC_EMPTY", "device", ("The receipt paper has run out", "Закончилась чековая лента"), _PAPER),
    result(204, "EFPTR_SLP_EMPTY", "device", ("No slip is inserted", "Не вставлен подкладной документ"), _PAPER),
    result(205, "EFPTR_SLP_FORM", "device", ("The slip has not been taken out", "Не извлечён подкладной документ"),
           ("Take it out", "Извлеките его")),
    result(206, "EFPTR_MISSING_DEVICES", "device",
           ("A device that the law requires is not connected", "Не подключено обязательное по закону устройство"),
           _STATUS),
    result(207, "EFPTR_WRONG_STATE", "wrong-state",
           ("The call does not suit the driver's PrinterState", "Вызов не подходит к состоянию драйвера PrinterState"),
           ("Check the order of calls, and whether an earlier one failed. ResetPrinter cancels an open receipt",
            "Проверьте порядок вызовов и не было ли ошибки раньше. ResetPrinter отменяет открытый чек"),
           "printer state wrong | PrinterState состояние неверно"),
    result(208, "EFPTR_TECHNICAL_ASSISTANCE", "device", ("The device needs service", "Устройству нужен ремонт"),
           _STATUS),
    result(209, "EFPTR_CLOCK_ERROR", "device", ("The clock has failed", "Неисправны часы"), _STATUS),
    result(210, "EFPTR_FISCAL_MEMORY_FULL", "device", ("The fiscal memory is full", "Фискальная память заполнена"),
           _STATUS),
    result(211, "EFPTR_FISCAL_MEMORY_DISCONNECTED", "device",
           ("The fiscal memory is disconnected", "Фискальная память отключена"), _STATUS),
    result(212, "EFPTR_FISCAL_TOTALS_ERROR", "device",
           ("The grand totals do not match the fiscal memory", "Итоги не совпадают с фискальной памятью"), _STATUS),
    result(213, "EFPTR_BAD_ITEM_QUANTITY", "bad-argument", ("A bad quantity", "Недопустимое количество"), _ARGUMENT),
    result(214, "EFPTR_BAD_ITEM_AMOUNT", "bad-argument", ("A bad amount", "Недопустимая сумма"), _ARGUMENT,
           "цена процент недопустим"),
    result(215, "EFPTR_BAD_ITEM_DESCRIPTION", "bad-argument", ("A bad description", "Недопустимое наименование"),
           _ARGUMENT, "строковый параметр формат неверен"),
    result(216, "EFPTR_RECEIPT_TOTAL_OVERFLOW", "bad-argument", ("The total has overflowed", "Переполнен итог"), _SUMS),
    result(217, "EFPTR_BAD_VAT", "bad-argument", ("A bad tax rate", "Недопустимая ставка налога"), _ARGUMENT,
           "налог ставка индекс вне диапазона"),
    result(218, "EFPTR_BAD_PRICE", "bad-argument", ("A bad price", "Недопустимая цена"), _ARGUMENT),
    result(219, "EFPTR_BAD_DATE", "bad-argument", ("A bad date", "Недопустимая дата"), _ARGUMENT),
    result(220, "EFPTR_NEGATIVE_TOTAL", "bad-argument",
           ("The total or subtotal is below zero", "Итог или подытог меньше нуля"), _SUMS),
    result(221, "EFPTR_WORD_NOT_ALLOWED", "bad-argument",
           ("The text holds a reserved word", "В тексте есть зарезервированное слово"), _ARGUMENT),
    result(222, "EFPTR_BAD_LENGTH", "bad-argument", ("A text is too long", "Слишком длинный текст"), _ARGUMENT,
           "строковый параметр длинный слишком"),
    result(223, "EFPTR_MISSING_SET_CURRENCY", "wrong-state", ("The currency has not been set", "Не задана валюта"),
           ("Call SetCurrency first", "Сначала вызовите SetCurrency")),
    result(224, "EFPTR_DAY_END_REQUIRED", "wrong-state", ("The shift must be closed", "Нужно закрыть смену"),
           ("Check the device's clock; if it is right, call PrintZReport",
            "Проверьте часы устройства; если они верны, вызовите PrintZReport")),
]  # fmt: skip

UPOS = Glossary(
    Phrase("OPOS and JavaPOS", "OPOS и JavaPOS"),
    [term._replace(aliases=(f"OPOS_{term.name}", f"JPOS_{term.name}")) for term in _RESULTS],
    notations=_NOTATIONS,
)
