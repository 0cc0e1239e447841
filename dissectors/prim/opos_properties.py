"""The properties and constants of the vendor's OPOS driver, as its manual gives them."""

from dissectors.lookup import Term, described

_TRUE = """AdditionalLines AmountAdjustment CoverSensor DoubleWidth DuplicateReceipt EmptyReceiptIsVoidable
    FiscalReceiptType HasVatTable JrnEmptySensor JrnNearEndSensor JrnPresent NonFiscalMode PercentAdjustment
    PositiveAdjustment PredefinedPaymentLines RecEmptySensor RecNearEndSensor RecPresent RemainingFiscalMemory SetHeader
    SetPOSID SetTrailer SetVatTable SubAmountAdjustment SubPercentAdjustment Subtotal XReport"""
_FALSE = """AdditionalHeader AdditionalTrailer AmountNotPaid ChangeDue CheckTotal FiscalReceiptStation FixedOutput
    IndependentHeader ItemList MultiContractor OnlyVoidLastItem OrderAdjustmentFirst PackageAdjustment PostPreLine
    PowerLossReport ReceiptNotPaid ReservedWord SetCurrency SetStoreFiscalID SlpEmptySensor SlpFiscalDocument
    SlpFullSlip SlpNearEndSensor SlpPresent SlpValidation TotalizerType TrainingMode ValidateJournal"""
_UNUSED = """AdditionalHeader AdditionalTrailer ChangeDue CheckTotal ContractorID DateType DuplicateReceipt
    FiscalReceiptStation JrnEmpty JrnNearEnd PreLine ReservedWord SlpEmpty SlpNearEnd SlipSelection TotalizerType
    TrainingModeActive"""
_FIXED = {
    "ActualCurrency": "FPTR_AC_RUR", "AmountDecimalPlaces": "2", "CapPowerReporting": "OPOS_PR_STANDARD",
    "CountryCode": "FPTR_CC_RUSSIA", "DescriptionLength": "40", "DeviceName": "PRIM", "ErrorStation": "FPTR_S_RECEIPT",
    "MessageLength": "40", "MessageType": "FPTR_MT_FREE_TEXT", "NumHeaderLines": "6", "NumTrailerLines": "4",
    "NumVatRates": "8", "QuantityDecimalPlaces": "3", "QuantityLength": "6",
    **{f"Cap{name}": "TRUE" for name in _TRUE.split()}, **{f"Cap{name}": "FALSE" for name in _FALSE.split()},
}  # fmt: skip

_PROPERTIES = [
    ("AsyncMode", "Whether printing calls return before they finish", "Возвращаются ли вызовы печати до её окончания"),
    ("BinaryConversion", "How bytes are written in text arguments", "Как байты записываются в строковых аргументах"),
    ("CheckHealthText", "The verdict of CheckHealth", "Заключение метода CheckHealth"),
    ("Claimed", "Whether ClaimDevice has taken the port", "Занят ли порт вызовом ClaimDevice"),
    ("CoverOpen", "Whether the cover is open", "Открыта ли крышка"),
    ("DayOpened", "Whether a shift is open", "Открыта ли смена"),
    ("DeviceEnabled", "Must be TRUE before the register is used", "Должно быть TRUE до начала работы с кассой"),
    ("ErrorLevel ErrorOutID ErrorState ErrorString", "Describes the last failure, for ErrorEvent",
     "Описывает последний сбой для события ErrorEvent"),
    ("FiscalReceiptType", "What BeginFiscalReceipt starts: sales, cash in or cash out",
     "Что начнёт BeginFiscalReceipt: продажу, внесение или инкассацию"),
    ("FlagWhenIdle", "Asks for an event when the driver falls idle", "Запрашивает событие, когда драйвер освободится"),
    ("FreezeEvents", "Holds events back", "Приостанавливает выдачу событий"),
    ("OpenResult", "Why Open failed", "Причина сбоя метода Open"),
    ("OutputID", "The number of the last asynchronous call", "Номер последнего асинхронного вызова"),
    ("PostLine", "Text to print after the next item or total", "Текст для печати после следующей позиции или итога"),
    ("PowerNotify", "Whether changes of PowerState raise events", "Сообщать ли событиями об изменении PowerState"),
    ("PowerState", "Whether the register answers", "Отвечает ли касса"),
    ("PredefinedPaymentLines", "The payment indexes that PrintRecTotal accepts", "Индексы платежей для PrintRecTotal"),
    ("PrinterState", "The driver's stage of work, which decides what may be called",
     "Этап работы драйвера, от которого зависят допустимые вызовы"),
    ("RecEmpty", "Whether the paper has run out", "Закончилась ли бумага"),
    ("RecNearEnd", "Whether the paper is low", "Заканчивается ли бумага"),
    ("RemainingFiscalMemory", "How many more shifts fit in the fiscal memory", "Сколько ещё смен вместит ФП"),
    ("ResultCode", "The last call's result", "Результат последнего вызова"),
    ("ResultCodeExtended", "The cause, when ResultCode is 114", "Причина, когда ResultCode равен 114"),
]  # fmt: skip

# By what they are given to or read from.
_CONSTANTS = {
    "PrinterState": [
        ("FPTR_PS_MONITOR", "idle, no document is open", "исходное состояние, документ не открыт"),
        ("FPTR_PS_FISCAL_RECEIPT", "a receipt is open", "открыт чек"),
        ("FPTR_PS_FISCAL_RECEIPT_TOTAL", "the receipt is partly paid", "чек оплачен частично"),
        ("FPTR_PS_FISCAL_RECEIPT_ENDING", "the receipt awaits EndFiscalReceipt", "чек ждёт EndFiscalReceipt"),
        ("FPTR_PS_NON_FISCAL", "a non-fiscal document is open", "открыт нефискальный документ"),
        ("FPTR_PS_REPORT", "a report is printing", "печатается отчёт"),
    ],
    "FiscalReceiptType": [
        ("FPTR_RT_SALES", "a sale or a refund", "продажа или возврат"),
        ("FPTR_RT_CASH_IN", "cash in", "внесение"),
        ("FPTR_RT_CASH_OUT", "cash out", "инкассация"),
    ],
    "PrintReport": [
        ("FPTR_RT_ORDINAL", "a range of shifts", "диапазон смен"),
        ("FPTR_RT_DATE", "a range of dates", "диапазон дат"),
    ],
    "AdjustmentType": [
        ("FPTR_AT_AMOUNT_DISCOUNT", "a discount as a sum", "скидка суммой"),
        ("FPTR_AT_AMOUNT_SURCHARGE FPTR_AT_AMOUNT_SURCHAGE", "a surcharge as a sum", "наценка суммой"),
        ("FPTR_AT_PERCENTAGE_DISCOUNT FPTR_AT_PERCENT_DISCOUNT", "a discount in per cent", "скидка в процентах"),
        ("FPTR_AT_PERCENTAGE_SURCHARGE FPTR_AT_PERCENT_SURCHAGE", "a surcharge in per cent", "наценка в процентах"),
    ],
    "GetData": [
        ("FPTR_GD_FIRMWARE", "the firmware version", "версия прошивки"),
        ("FPTR_GD_PRINTER_ID", "the register's number", "номер кассы"),
        ("FPTR_GD_CURRENT_TOTAL", "the receipt's total so far", "текущий итог чека"),
        ("FPTR_GD_RECEIPT_NUMBER", "the receipt's number", "номер чека"),
        ("FPTR_GD_FISCAL_REC", "the count of receipts", "число чеков"),
        ("FPTR_GD_FISCAL_REC_VOID", "the count of cancelled receipts", "число аннулированных чеков"),
        ("FPTR_GD_Z_REPORT", "the Z report's number", "номер Z-отчёта"),
    ],
    "State": [
        ("OPOS_S_CLOSED", "Open has not been called", "не вызван Open"),
        ("OPOS_S_IDLE", "all calls have finished", "все вызовы завершены"),
        ("OPOS_S_BUSY", "a call is running", "выполняется вызов"),
        ("OPOS_S_ERROR", "an asynchronous call has failed", "сбой асинхронного вызова"),
    ],
    "PowerState": [
        ("OPOS_PS_ONLINE", "the register answers", "касса отвечает"),
        ("OPOS_PS_OFF OPOS_PS_OFF_OFFLINE", "the register is off or silent", "касса выключена или молчит"),
    ],
    "PowerNotify": [("OPOS_PN_ENABLED", "events are on", "события включены"),
                    ("OPOS_PN_DISABLED", "events are off", "события выключены")],
    "BinaryConversion": [("OPOS_BC_NONE", "a character is a byte", "символ передаётся как байт"),
                         ("OPOS_BC_DECIMAL", "three digits are a byte", "три цифры дают один байт")],
    "CheckHealth": [("OPOS_CH_INTERNAL", "ask the register's state", "опросить кассу"),
                    ("OPOS_CH_EXTERNAL OPOS_CH_INTERACTIVE", "not implemented", "не реализовано")],
    "ErrorLevel": [("FPTR_EL_NONE", "all is well", "всё в порядке"),
                   ("FPTR_EL_RECOVERABLE", "any failure", "любой сбой")],
    "OpenResult": [("OPOS_FILED_OPEN", "the driver's settings are wrong", "настройки драйвера неверны")],
    "CapPowerReporting": [("OPOS_PR_STANDARD", "off and off-line are not told apart",
                           "выключение и обрыв неразличимы")],
    "ActualCurrency": [("FPTR_AC_RUR", "roubles", "рубли")],
    "CountryCode": [("FPTR_CC_RUSSIA", "Russia", "Россия")],
    "MessageType": [("FPTR_MT_FREE_TEXT", "any text", "произвольный текст")],
    "ErrorStation": [("FPTR_S_RECEIPT", "the receipt tape", "чековая лента")],
}  # fmt: skip

TERMS: list[Term] = [
    *(term for row in _PROPERTIES for term in described("property", *row)),
    *(
        term
        for name, value in _FIXED.items()
        for term in described("property", name, f"Always {value} in this driver", f"В этом драйвере всегда {value}")
    ),
    *described("property", _UNUSED, "This driver does not use it", "В этом драйвере не используется"),
    *(
        term
        for owner, rows in _CONSTANTS.items()
        for names, en, ru in rows
        for term in described("constant", names, f"{owner}: {en}", f"{owner}: {ru}")
    ),
]
