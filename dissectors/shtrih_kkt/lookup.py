"""How the register's drivers print its errors, and the words that they and the document use."""

from dissectors.drivers.handshake import HANDSHAKE_TERMS
from dissectors.fiscal.lookup import storage_words
from dissectors.language import NO_TEXT, Phrase
from dissectors.lookup import CodeNotation, Glossary, Lookup
from dissectors.shtrih_kkt.driver_calls import CLASSIC_CALLS, UPOS_CALLS
from dissectors.shtrih_kkt.driver_codes import MESSAGES, RESULTS
from dissectors.shtrih_kkt.errors import ERRORS
from dissectors.shtrih_kkt.errors.current import CURRENT_ERRORS
from dissectors.shtrih_kkt.errors.legacy import LEGACY_ERRORS

_EXTENDED_BASE = 300
_EXTENDED = r"(?P<decimal>30[1-9]|3[1-9]\d|4\d\d|5[0-4]\d|55[0-5])\b"
_AS_EXTENDED = Phrase(
    "read as a JavaPOS extended code, which is 300 plus the device's",
    "как расширенный код JavaPOS, то есть 300 плюс код устройства",
)
_AS_LONG = Phrase(
    "read as a long code of cashcore: the second byte is the error, and the last two are the firmware's own detail",
    "как длинный код «Кассового ядра»: второй байт — ошибка, два последних — уточнение самой прошивки",
)

_NOTATIONS = (
    CodeNotation(rf"(?:^|\b114\W{{1,4}}|extended\w{{0,9}}\W{{1,4}}){_EXTENDED}(?![.:/-]?\d| [0-9a-f]{{2}}\b)",
                 _AS_EXTENDED, _EXTENDED_BASE),
    CodeNotation(r"(?:\b0x|^)00(?!00)(?P<hex>[0-9a-f]{2})[0-9a-f]{4}\b", _AS_LONG),
    # javapos: its exception, and its log line that ends in the bare request.
    CodeNotation(r"(?:Jpos|SmFiscalPrinter|Device)Exception: (?P<decimal>\d{1,3}), "),
    CodeNotation(r"(?:^| - )(?P<decimal>\d{1,3}), .{1,200}, (?:[0-9a-f]{2})+\s*$"),
    # fr_drv_ng, and KkmServer.
    CodeNotation(r"(?:return code:|Get_ResultCode\W{0,8}>) ?`?(?P<decimal>\d{1,3})\b"),
    CodeNotation(r"\b(?P<decimal>\d{1,3}) ?- ?ККТ:"),
)  # fmt: skip

_WORDS = {
    0x2F: "фн обмен таймаут | фн связь таймаут",
    0x33: "параметр неверен",
    0x35: "параметр неверен настройки",
    0x36: "параметр неверен команда реализация | model command parameter wrong",
    0x37: "команда не поддерживается реализация",
    0x3C: "смена открыта операция невозможна | смена открыта",
    0x3D: "смена закрыта операция невозможна | смена закрыта",
    0x3E: "смена секция накопление сумма переполнение",
    0x40: "скидка диапазон переполнен | округление неверно",
    0x41: "наличные оплата сумма диапазон переполнение",
    0x45: "оплата сумма типы меньше итог чек",
    0x49: "чек открыт тип операция невозможна",
    0x4A: "чек открыт операция невозможна",
    0x4D: "безналичная оплата сумма больше чек",
    0x4E: "смена 24 часа больше",
    0x50: "печать идет предыдущая команда результат",
    0x55: "чек закрыт операция невозможна",
    0x58: "печать продолжение команда ожидание",
    0x5C: "напряжение 24 понижено",
    0x5D: "таблица не определена",
    0x60: "умножение переполнение",
    0x65: "секция деньги не хватает",
    0x68: "налог оборот деньги не хватает",
    0x6A: "питание ошибка момент ответ i2c",
    0x6B: "бумага нет",
    0x6D: "налог деньги не хватает",
    0x6E: "налог деньги переполнение",
    0x72: "подрежим команда не поддерживается",
    0x73: "режим команда не поддерживается",
    0x78: "прошивка замена | замена",
    0x7A: "поле не редактируется | поле редактировать нельзя",
    0x7E: "длина поле значение неверно | frame length invalid",
    0x84: "наличные переполнение",
    0x91: "печать поле граница выход шрифт настройки",
    0x93: "озу восстановление успешно",
    0x94: "чек операции лимит исчерпан",
    0xC0: "дата время контроль подтвердить",
    0xC2: "питание блок напряжение превышено",
    0xC7: "поле режим не редактируется",
    0xC8: "принтер связь нет | принтер связь таходатчик импульсы нет | принтер связь ошибка",
    0xD1: "буфер данных нет",
    0xD4: "маркировка код фальсифицирован",
}

_LEGACY_WORDS = {
    0x04: "фп обращение команда параметр неверен",
    0x06: "фп режим вывод данных",
    0x07: "фп реализация команда параметр неверен",
    0x08: "фп реализация команда не поддерживается",
    0x19: "фп данных нет",
    0x21: "регистр денежный содержимое вычитаемая сумма больше",
    0x26: "фп записи повреждены больше 3 сменные итоги",
    0x2C: "гашение повторное невозможно обнулена",
    0x76: "принтер ошибка тахогенератор импульсы нет",
    0x8F: "non fiscal printer",
    0xA6: "эклз ресурс временной исчерпан",
    0xA9: "эклз данных запрошенных нет",
    0xAA: "эклз переполнение документ итог отрицательный",
    0xB0: "эклз количество параметр переполнение",
    0xB1: "эклз сумма параметр переполнение",
    0xB9: "накопитель данные структура версия сигнатура не совпадает",
    0xCA: "температура вне условий",
}
_ONLY_LEGACY_WORDS = {code: words for code, words in _LEGACY_WORDS.items() if ERRORS[code] == LEGACY_ERRORS[code]}

# Where a code has two meanings, its text holds both, and neither would be found by itself.
_CURRENT_ALONE = {code: " | ".join(error.text) for code, error in CURRENT_ERRORS.items() if error != ERRORS[code]}
_ALL_WORDS = (_WORDS, storage_words(CURRENT_ERRORS), _CURRENT_ALONE, _ONLY_LEGACY_WORDS)

LOOKUP = Lookup(
    glossaries=(
        Glossary(Phrase("DrvFR and fr_drv_ng", "DrvFR и fr_drv_ng"), [*CLASSIC_CALLS, *RESULTS, *MESSAGES]),
        Glossary(Phrase("JavaPOS and OPOS", "JavaPOS и OPOS"), UPOS_CALLS),
        Glossary(NO_TEXT, HANDSHAKE_TERMS),
    ),
    notations=_NOTATIONS,
    marks=r"\b(?:shtrih|штрих)(?!.?(?:print|принт|код))\w*(?:-[mм]\b)?|\w*DrvFR\w*|\bT(?:ole)?FiscalPrinter|fr_drv\w*|cashcore",
    error_words={code: " | ".join(words[code] for words in _ALL_WORDS if code in words) for code in ERRORS},
    former_errors=[error for code, error in LEGACY_ERRORS.items() if error.text != ERRORS[code].text],
    former_words=_LEGACY_WORDS,
    former_models=Phrase(
        "This is the code's meaning on registers with an EKLZ, not on those with a fiscal storage",
        "Так этот код читается на ККТ с ЭКЛЗ, но не на ККТ с ФН",
    ),
)
