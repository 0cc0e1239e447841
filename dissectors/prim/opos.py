"""The vendor's OPOS driver: its methods, DirectIO codes and result codes, and what each is on the wire.

The manual does not say what the driver sends. A link is given only where a command or an error plainly has the same
meaning. Decoding does not need this module.
"""

from dissectors.language import Phrase
from dissectors.lookup import Term


def _method(name: str, en: str, ru: str, *commands: int, control: str | None = None) -> Term:
    return Term("method", name, Phrase(en, ru), commands=commands, control=control)


def _direct_io(code: int, en: str, ru: str, *commands: int, control: str | None = None) -> Term:
    return Term("directio", f"DirectIO 0x{code:02X}", Phrase(en, ru), code, commands=commands, control=control)


def _result(name: str, number: int, en: str, ru: str, *errors: int) -> Term:
    """The number is the one that the OPOS standard gives; the manual has only the names."""
    return Term("result", f"OPOS_{name}", Phrase(en, ru), number, errors=errors)


def _extended(name: str, number: int, en: str, ru: str, *errors: int) -> Term:
    return _result(f"EFPTR_{name}", number, en, ru, *errors)


_ABSENT = Phrase("The PRIM driver does not implement it", "В драйвере ПРИМ не реализован")

# fmt: off
_ABSENT_METHODS = [
    "BeginFiscalDocument", "BeginFixedOutput", "BeginInsertion", "BeginItemList", "BeginRemoval", "BeginTraining",
    "ClearError", "ClearInput", "EndFiscalDocument", "EndFixedOutput", "EndInsertion", "EndItemList", "EndRemoval",
    "EndTraining", "GetTotalizer", "GetVatEntry", "PrintFiscalDocumentLine", "PrintFixedOutput",
    "PrintPeriodicTotalsReport", "PrintPowerLossReport", "PrintRecNotPaid", "PrintRecPackageAdjustVoid",
    "PrintRecPackageAdjustment", "PrintRecTaxID", "SetCurrency", "SetStoreFiscalID", "VerifyItem",
]

METHODS = [
    _method("Open", "Loads the driver and checks its registry settings; nothing is sent",
        "Загружает драйвер и проверяет его настройки в реестре; обмена с кассой нет"),
    _method("Close", "Detaches the driver from the application", "Отсоединяет драйвер от приложения"),
    _method("ClaimDevice", "Takes the port named by the registry key Port; the timeout is ignored",
        "Занимает порт из ключа реестра Port; таймаут не учитывается"),
    _method("ReleaseDevice", "Frees the port", "Освобождает порт"),
    _method("CheckHealth", "Asks the register's state and puts a verdict in CheckHealthText; internal level only",
        "Опрашивает кассу и пишет вывод в CheckHealthText; работает только уровень INTERNAL"),
    _method("ClearOutput", "Drops queued asynchronous operations and tries to stop the current one",
        "Сбрасывает очередь асинхронных операций и пытается прервать текущую"),
    _method("DirectIO", "Reaches what the standard lacks, by a code of the driver's own",
        "Даёт доступ к тому, чего нет в стандарте, по собственным кодам драйвера"),
    _method("SetDate", "Sets the clock from ddmmyyyyhhmm; the shift must be closed",
        "Ставит часы по строке ддммггггччмм; смена должна быть закрыта", 0x42),
    _method("SetHeaderLine",
        "Changes one of 6 header lines, with the shift closed; it is sent at ResetPrinter or BeginFiscalReceipt",
        "Меняет одну из 6 строк заголовка при закрытой смене; в кассу она уйдёт при ResetPrinter или "
        "BeginFiscalReceipt", 0x4E),
    _method("SetTrailerLine",
        "Changes one of 4 footer lines, with the shift closed; it is sent at ResetPrinter or BeginFiscalReceipt",
        "Меняет одну из 4 строк окончания при закрытой смене; в кассу она уйдёт при ResetPrinter или "
        "BeginFiscalReceipt", 0x46),
    _method("SetPOSID", "Sets the cashier's name, with the shift closed; POSID is ignored",
        "Задаёт имя кассира при закрытой смене; POSID не учитывается"),
    _method("SetVatValue", "Keeps a tax percentage in the driver until SetVatTable; the shift must be closed",
        "Запоминает процент налога в драйвере до вызова SetVatTable; смена должна быть закрыта"),
    _method("SetVatTable", "Sends the percentages that SetVatValue has kept; the shift must be closed",
        "Передаёт в кассу проценты, заданные через SetVatValue; смена должна быть закрыта", 0x58),
    _method("BeginFiscalReceipt", "Starts a receipt of the kind in FiscalReceiptType: sales, cash in or cash out",
        "Начинает чек вида FiscalReceiptType: продажа, внесение или инкассация", 0x10),
    _method("EndFiscalReceipt", "Finishes a receipt that is paid or cancelled",
        "Завершает оплаченный или аннулированный чек", 0x14),
    _method("PrintDuplicateReceipt", "Reprints the last receipt from the control tape store",
        "Повторно печатает последний чек из СКЛ"),
    _method("PrintRecCash", "Pays cash in or out, as FiscalReceiptType says",
        "Вносит или изымает наличные, смотря по FiscalReceiptType", 0x32, 0x33),
    _method("PrintRecItem", "Sells an item; a quantity of 0 means one. Refunds cannot follow in the same receipt",
        "Продаёт товар; количество 0 означает единицу. После неё возвраты в этом чеке невозможны", 0x11),
    _method("PrintRecItemFuel", "The same as PrintRecItem; the special tax is ignored",
        "То же, что PrintRecItem; специальный налог не учитывается", 0x11),
    _method("PrintRecRefund", "Refunds an item. Sales cannot follow in the same receipt",
        "Возвращает товар. После него продажи в этом чеке невозможны", 0x11),
    _method("PrintRecItemAdjustment", "A discount or surcharge on the last item, as an amount or a percentage",
        "Скидка или наценка на последний товар, суммой или в процентах"),
    _method("PrintRecVoidItem", "Reverses a sale within the receipt", "Сторнирует продажу в чеке"),
    _method("PrintRecItemFuelVoid", "Reverses a sale; the special tax is ignored",
        "Сторнирует продажу; специальный налог не учитывается"),
    _method("PrintRecRefundVoid", "Reverses a line of a refund receipt", "Сторнирует строку чека возврата"),
    _method("PrintRecMessage", "Adds a line of up to 40 characters to a receipt that is paid",
        "Добавляет в оплаченный чек строку до 40 символов", 0x1C),
    _method("PrintRecSubtotal", "Prints the subtotal; the amount passed is ignored",
        "Печатает подытог; переданная сумма не учитывается"),
    _method("PrintRecSubtotalAdjustment", "A discount or surcharge on the subtotal", "Скидка или наценка на подытог"),
    _method("PrintRecSubtotalAdjustVoid", "Reverses a discount or surcharge on the subtotal",
        "Сторнирует скидку или наценку на подытог"),
    _method("PrintRecTotal", "Prints the total at the first call, and takes a payment; Description is its type's index",
        "При первом вызове печатает итог и принимает платёж; Description — индекс вида платежа", 0x12, 0x13),
    _method("PrintRecVoid", "Cancels the receipt; EndFiscalReceipt must still follow",
        "Аннулирует чек; после этого всё равно нужен EndFiscalReceipt", 0x17),
    _method("PrintReport", "Prints an EKLZ report for a range of shifts or dates",
        "Печатает отчёт ЭКЛЗ за диапазон смен или дат"),
    _method("PrintXReport", "Prints the shift's totals, leaving it open", "Печатает итоги без закрытия смены", 0x30),
    _method("PrintZReport", "Prints the shift's totals and closes it", "Печатает итоги смены и закрывает её", 0x31),
    _method("BeginNonFiscal", "Switches the register to printer mode", "Включает режим принтера", 0x70),
    _method("PrintNormal", "Prints any text in printer mode", "Печатает любой текст в режиме принтера",
        control="printer-data"),
    _method("EndNonFiscal", "Switches printer mode off", "Выключает режим принтера", control="leave-printer-mode"),
    _method("GetData", "Reads the firmware version, the register's number, the current total or a document counter",
        "Читает версию прошивки, номер кассы, текущий итог или счётчик документов", 0x35, 0x96, 0x97),
    _method("GetDate", "Reads the clock as ddmmyyyyhhmm", "Читает часы в виде ддммггггччмм", 0x43),
    _method("ResetPrinter", "Does whatever brings the register back to idle, and saves changed header and footer lines",
        "Любым нужным способом возвращает кассу в исходное состояние и сохраняет изменённые заголовок и окончание"),
    *(Term("method", name, _ABSENT) for name in _ABSENT_METHODS),
]

DIRECT_IO = [
    _direct_io(0x34, "Reads the cash in the drawer, in ten-thousandths of a rouble",
        "Читает сумму наличных в кассе в десятитысячных долях рубля", 0x34),
    _direct_io(0x4A,
        "Programs payment type pData from 'name;two lines;change;currency;operations;rate'; the shift must be closed",
        "Программирует вид платежа pData строкой «название;две строки;сдача;валюта;операции;курс»; смена должна быть "
        "закрыта", 0x4A),
    _direct_io(0x4B, "Reads payment type pData, in the form of 0x4A", "Читает вид платежа pData в формате 0x4A", 0x4B),
    _direct_io(0x4C,
        "Writes the 32 parameter bits in pData, and the drawer's pulse as 'on;off' in ms; the shift must be closed",
        "Записывает 32 бита настроек из pData и импульс ящика «вкл;выкл» в мс; смена должна быть закрыта", 0x4C),
    _direct_io(0x4D, "Reads the 32 parameter bits into pData", "Читает 32 бита настроек в pData", 0x4D),
    _direct_io(0x4F,
        "Loads the graphic header from a two-colour 500×76 BMP file, with the shift closed; parameter bit 17 shows it",
        "Загружает графический заголовок из двухцветного BMP 500×76 при закрытой смене; печать включает бит 17", 0x4F),
    _direct_io(0x58, "Programs tax rate pData from 'name;percentage;minimum;type'; the shift must be closed",
        "Программирует ставку pData строкой «название;процент;минимум;тип»; смена должна быть закрыта", 0x58),
    _direct_io(0x59, "Reads tax rate pData, in the form of 0x58", "Читает ставку pData в формате 0x58", 0x59),
    _direct_io(0xA0, "Gives the status from the last reply: the permanent one in bits 0-7, the current one in 8-23",
        "Выдаёт статус из последнего ответа: постоянный в битах 0–7, текущий в битах 8–23"),
    _direct_io(0xA1, "Gives the register's last error code", "Выдаёт последний код ошибки кассы"),
    _direct_io(0xA2, "Opens the cash drawer", "Открывает денежный ящик", control="drawer"),
]

RESULTS = [
    _result("SUCCESS", 0, "The call succeeded", "Вызов выполнен успешно"),
    _result("E_CLOSED", 101, "Open has not been called", "Не вызван Open"),
    _result("E_NOT_CLAIMED", 103, "ClaimDevice has not been called", "Не вызван ClaimDevice"),
    _result("E_NO_SERVICE", 104, "The driver is installed wrongly; reinstall it",
        "Драйвер установлен с ошибкой; переустановите его"),
    _result("E_DISABLED", 105, "DeviceEnabled has not been set to TRUE", "Свойство DeviceEnabled не равно TRUE"),
    _result("E_ILLEGAL", 106, "The call is not allowed, or an argument is malformed",
        "Вызов недопустим или неверен формат аргумента"),
    _result("E_NO_HARDWARE", 107, "The register is silent; check the power, the cable, Port and BaudRate",
        "Касса молчит; проверьте питание, кабель, ключи Port и BaudRate"),
    _result("E_NOEXIST", 109, "The driver is missing or installed wrongly", "Драйвера нет или он установлен с ошибкой"),
    _result("E_TIMEOUT", 112, "The wait ran out", "Время ожидания истекло"),
    _result("E_BUSY", 113, "An asynchronous operation is still running", "Ещё идёт асинхронная операция"),
    _result("E_EXTENDED", 114, "The register refused; ResultCodeExtended says why",
        "Касса отказала; причина — в ResultCodeExtended"),
    _extended("COVER_OPEN", 201, "The cover is open", "Открыта крышка"),
    _extended("JRN_EMPTY", 202, "The control tape store (SKL) is full", "В СКЛ нет места", 0x51),
    _extended("REC_EMPTY", 203, "There is no paper", "Нет бумаги"),
    _extended("WRONG_STATE", 207, "The method does not suit the current PrinterState",
        "Метод не подходит к текущему PrinterState", 0x0D, 0x23),
    _extended("FISCAL_MEMORY_FULL", 210, "The fiscal memory has no room", "В фискальной памяти нет места", 0x33),
    _extended("BAD_ITEM_QUANTITY", 213, "The quantity is not accepted", "Количество не принято"),
    _extended("BAD_ITEM_AMOUNT", 214, "The price or percentage is not accepted", "Цена или процент не приняты"),
    _extended("BAD_ITEM_DESCRIPTION", 215, "A text argument is malformed", "Текстовый аргумент записан неверно"),
    _extended("RECEIPT_TOTAL_OVERFLOW", 216, "The total is too large", "Итог слишком велик", 0x10),
    _extended("BAD_VAT", 217, "There is no tax rate with this index", "Ставки налога с таким индексом нет", 0x63),
    _extended("BAD_PRICE", 218, "The price is not accepted", "Цена не принята"),
    _extended("BAD_DATE", 219, "The date is not accepted", "Дата не принята", 0x03, 0x2B),
    _extended("NEGATIVE_TOTAL", 220, "The total or subtotal is below zero", "Итог или подытог отрицателен"),
    _extended("BAD_LENGTH", 222, "A text argument is too long", "Текстовый аргумент слишком длинный", 0x09),
]
# fmt: on

ENTRIES = [*METHODS, *DIRECT_IO, *RESULTS]
