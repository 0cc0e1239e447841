"""The named values and bits of the fiscal data format."""

from dissectors.declaration import Bit

NO_YES = {0: ("no", "нет"), 1: ("yes", "да")}

DOCUMENT_TYPES = {
    1: ("registration report", "отчёт о регистрации"),
    2: ("shift opening report", "отчёт об открытии смены"),
    3: ("receipt", "кассовый чек"),
    4: ("strict-accounting form", "бланк строгой отчётности"),
    5: ("shift closing report", "отчёт о закрытии смены"),
    6: ("storage closing report", "отчёт о закрытии ФН"),
    7: ("OFD acknowledgement", "подтверждение оператора"),
    11: ("re-registration report", "отчёт об изменении параметров регистрации"),
    21: ("settlement state report", "отчёт о текущем состоянии расчётов"),
    31: ("correction receipt", "кассовый чек коррекции"),
    41: ("correction strict-accounting form", "БСО коррекции"),
}

OPERATIONS = {
    1: ("sale", "приход"),
    2: ("sale refund", "возврат прихода"),
    3: ("purchase", "расход"),
    4: ("purchase refund", "возврат расхода"),
}

TAX_SYSTEMS = (
    Bit(0, "general", "general", "ОСН"),
    Bit(1, "simplified_income", "simplified, income", "УСН доход"),
    Bit(2, "simplified_profit", "simplified, income less costs", "УСН доход минус расход"),
    Bit(3, "imputed", "imputed income", "ЕНВД"),
    Bit(4, "agricultural", "agricultural", "ЕСХН"),
    Bit(5, "patent", "patent", "патент"),
)

AGENT_ROLES = (
    Bit(0, "bank_agent", "bank payment agent", "банковский платёжный агент"),
    Bit(1, "bank_subagent", "bank payment subagent", "банковский платёжный субагент"),
    Bit(2, "payment_agent", "payment agent", "платёжный агент"),
    Bit(3, "payment_subagent", "payment subagent", "платёжный субагент"),
    Bit(4, "attorney", "attorney", "поверенный"),
    Bit(5, "commission_agent", "commission agent", "комиссионер"),
    Bit(6, "other_agent", "other agent", "иной агент"),
)

REASONS = {
    1: ("storage replaced", "замена ФН"),
    2: ("OFD changed", "смена ОФД"),
    3: ("user's details changed", "изменение реквизитов пользователя"),
    4: ("settings changed", "изменение настроек ККТ"),
}

CHANGES = (
    Bit(0, "storage", *REASONS[1]),
    Bit(1, "ofd", *REASONS[2]),
    Bit(2, "user_name", "user's name", "наименование пользователя"),
    Bit(3, "address", "address or place", "адрес или место расчётов"),
    Bit(4, "to_online", "offline to online", "переход к передаче данных"),
    Bit(5, "to_offline", "online to offline", "переход в автономный режим"),
    Bit(6, "model_version", "model version", "версия модели ККТ"),
    Bit(7, "tax_systems", "taxation systems", "системы налогообложения"),
    Bit(8, "machine_number", "vending machine number", "номер автомата"),
    Bit(9, "automatic_off", "automatic mode off", "автоматический режим выключен"),
    Bit(10, "automatic_on", "automatic mode on", "автоматический режим включён"),
    Bit(11, "bso_on", "strict-accounting forms on", "режим БСО включён"),
    Bit(12, "bso_off", "strict-accounting forms off", "режим БСО выключен"),
    Bit(13, "internet_off", "internet mode off", "расчёты в интернете выключены"),
    Bit(14, "internet_on", "internet mode on", "расчёты в интернете включены"),
    Bit(15, "agent_off", "agent mode off", "режим агента выключен"),
    Bit(16, "agent_on", "agent mode on", "режим агента включён"),
    Bit(17, "gambling_off", "gambling off", "азартные игры выключены"),
    Bit(18, "gambling_on", "gambling on", "азартные игры включены"),
    Bit(19, "lottery_off", "lotteries off", "лотереи выключены"),
    Bit(20, "lottery_on", "lotteries on", "лотереи включены"),
    Bit(21, "ffd_version", "FFD version", "версия ФФД"),
    Bit(31, "other", "other reasons", "иные причины"),
)

USAGE_CONDITIONS = (
    Bit(1, "printer_in_machine", "printer in a vending machine", "принтер в автомате"),
    Bit(2, "bso", "strict-accounting forms", "БСО"),
    Bit(5, "internet", "internet only", "только интернет"),
    Bit(6, "excise", "excise goods", "подакцизные товары"),
    Bit(8, "marked_goods", "marked goods", "маркированные товары"),
    Bit(9, "services", "services", "услуги"),
    Bit(10, "gambling", "gambling", "азартные игры"),
    Bit(11, "lottery", "lotteries", "лотереи"),
    Bit(12, "pawnshop", "pawnshop", "ломбард"),
    Bit(13, "insurance", "insurance", "страхование"),
    Bit(14, "vending", "vending", "торговый автомат"),
    Bit(15, "catering", "catering", "общественное питание"),
    Bit(16, "wholesale", "wholesale", "оптовая торговля"),
)

FFD_VERSIONS = {1: ("1.0", "1.0"), 2: ("1.05", "1.05"), 3: ("1.1", "1.1"), 4: ("1.2", "1.2")}

CORRECTION_TYPES = {0: ("voluntary", "самостоятельно"), 1: ("by order", "по предписанию")}

OFD_REPLIES = {
    0: ("accepted", "принят"),
    11: ("not recognised", "не распознан"),
    14: ("bad format", "ошибка формата"),
}

# The other bits of the OFD's message are disputed between drivers.
OFD_MESSAGE = (Bit(1, "format_check_failed", "format check failed", "отказ форматно-логического контроля"),)

# Codes 1 and 3 meant 18% until 2019.
VAT_RATES = {
    1: ("VAT 20% (18%)", "НДС 20% (18%)"),
    2: ("VAT 10%", "НДС 10%"),
    3: ("VAT 20/120 (18/118)", "НДС 20/120 (18/118)"),
    4: ("VAT 10/110", "НДС 10/110"),
    5: ("VAT 0%", "НДС 0%"),
    6: ("no VAT", "без НДС"),
    7: ("VAT 5%", "НДС 5%"),
    8: ("VAT 7%", "НДС 7%"),
    9: ("VAT 5/105", "НДС 5/105"),
    10: ("VAT 7/107", "НДС 7/107"),
    11: ("VAT 22%", "НДС 22%"),
    12: ("VAT 22/122", "НДС 22/122"),
}

PAYMENT_METHODS = {
    1: ("full prepayment", "предоплата 100%"),
    2: ("partial prepayment", "частичная предоплата"),
    3: ("advance", "аванс"),
    4: ("full payment", "полный расчёт"),
    5: ("partial payment and credit", "частичный расчёт и кредит"),
    6: ("transfer on credit", "передача в кредит"),
    7: ("credit repayment", "оплата кредита"),
}

ITEM_KINDS = {
    1: ("goods", "товар"),
    2: ("excise goods", "подакцизный товар"),
    3: ("work", "работа"),
    4: ("service", "услуга"),
    5: ("bet", "ставка азартной игры"),
    6: ("gambling prize", "выигрыш азартной игры"),
    7: ("lottery ticket", "лотерейный билет"),
    8: ("lottery prize", "выигрыш лотереи"),
    9: ("intellectual property", "предоставление РИД"),
    10: ("payment", "платёж"),
    11: ("agent's fee", "агентское вознаграждение"),
    12: ("payout or composite item", "выплата или составной предмет расчёта"),
    13: ("other", "иной предмет расчёта"),
    14: ("property right", "имущественное право"),
    15: ("non-operating income", "внереализационный доход"),
    16: ("insurance contributions", "страховые взносы"),
    17: ("trade levy", "торговый сбор"),
    18: ("resort levy", "курортный сбор"),
    19: ("deposit", "залог"),
    20: ("expense", "расход"),
    21: ("pension contributions of a sole trader", "взносы на ОПС ИП"),
    22: ("pension contributions", "взносы на ОПС"),
    23: ("medical contributions of a sole trader", "взносы на ОМС ИП"),
    24: ("medical contributions", "взносы на ОМС"),
    25: ("social contributions", "взносы на ОСС"),
    26: ("casino payment", "платёж казино"),
    27: ("cash withdrawal", "выдача денежных средств"),
    30: ("marked excise goods without a code", "подакцизный маркированный товар без кода"),
    31: ("marked excise goods with a code", "подакцизный маркированный товар с кодом"),
    32: ("marked goods without a code", "маркированный товар без кода"),
    33: ("marked goods with a code", "маркированный товар с кодом"),
}

UNITS = {
    0: ("piece", "шт."),
    10: ("g", "г"),
    11: ("kg", "кг"),
    12: ("t", "т"),
    20: ("cm", "см"),
    21: ("dm", "дм"),
    22: ("m", "м"),
    30: ("cm²", "кв. см"),
    31: ("dm²", "кв. дм"),
    32: ("m²", "кв. м"),
    40: ("ml", "мл"),
    41: ("l", "л"),
    42: ("m³", "куб. м"),
    50: ("kWh", "кВт·ч"),
    51: ("Gcal", "Гкал"),
    70: ("day", "сутки"),
    71: ("hour", "час"),
    72: ("minute", "мин"),
    73: ("second", "с"),
    80: ("KB", "Кбайт"),
    81: ("MB", "Мбайт"),
    82: ("GB", "Гбайт"),
    83: ("TB", "Тбайт"),
    255: ("other", "иная"),
}

ITEM_STATUSES = {
    1: ("piece item sold", "штучный товар реализован"),
    2: ("measured item on sale", "мерный товар в стадии реализации"),
    3: ("piece item returned", "штучный товар возвращён"),
    4: ("part of the item returned", "часть товара возвращена"),
    255: ("unchanged", "статус не изменился"),
}

MARKING_CODE_TYPES = {
    0: ("unidentified", "не идентифицирован"),
    1: ("short", "короткий"),
    2: ("88-character check code, verifiable", "код проверки 88 символов, проверяется в ФН"),
    3: ("44-character check code, not verifiable", "код проверки 44 символа, не проверяется в ФН"),
    4: ("44-character check code, verifiable", "код проверки 44 символа, проверяется в ФН"),
    5: ("4-character check code, not verifiable", "код проверки 4 символа, не проверяется в ФН"),
}

_CODE_CHECKED = Bit(0, "code_checked", "code checked", "код проверен")
_CODE_VALID = Bit(1, "code_valid", "code valid", "код верен")
_STATUS_CORRECT = Bit(3, "status_correct", "item status correct", "статус товара корректен")

CODE_CHECK = (_CODE_CHECKED, _CODE_VALID)
REQUEST_RESULT = (_CODE_VALID, _STATUS_CORRECT)
ITEM_CHECK = (
    *CODE_CHECK,
    Bit(2, "status_checked", "status checked by the marking system", "статус проверен ОИСМ"),
    _STATUS_CORRECT,
    Bit(4, "offline", "checked by an offline register", "проверено ККТ в автономном режиме"),
)

REQUEST_CODES = {
    0: ("correct", "запрос корректен"),
    1: ("bad request", "неверный формат запроса"),
    2: ("bad marking code", "неверный формат кода маркировки"),
}

STATUS_REPLIES = {
    1: ("planned status correct", "планируемый статус корректен"),
    2: ("planned status incorrect", "планируемый статус некорректен"),
    3: ("sale suspended", "оборот товара приостановлен"),
}

NOTICE_RESULTS = {0: ("all codes passed", "все коды прошли проверку"), 1: ("some codes failed", "есть неверные коды")}
NOTICE_CODES = {0: ("handled", "уведомление принято"), 1: ("incorrect", "уведомление некорректно")}

BAD_CODES = (
    Bit(1, "in_response", "in a response", "в ответе на запрос"),
    Bit(2, "in_acknowledgement", "in a notice acknowledgement", "в квитанции на уведомление"),
)

BAD_REQUESTS = (
    Bit(0, "negative_response", "negative response", "отрицательный ответ на запрос"),
    Bit(1, "negative_acknowledgement", "negative notice acknowledgement", "отрицательная квитанция на уведомление"),
)

MARKING_OPERATIONS = (
    Bit(0, "receipt", *DOCUMENT_TYPES[3]),
    Bit(1, "correction", *DOCUMENT_TYPES[31]),
    Bit(2, "vending", "vending, no request", "торговый автомат, без запроса"),
    Bit(3, "catering", "catering, no request", "общественное питание, без запроса"),
    Bit(4, "wholesale", "wholesale, no request", "оптовая торговля, без запроса"),
)
