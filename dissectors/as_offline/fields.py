"""The shapes that the commands share."""

from collections.abc import Callable

from dissectors.as_offline import doubts
from dissectors.as_offline.kinds import PaddedDigits
from dissectors.as_offline.questions import AMOUNTS, COUNTERS, DATES, ENCODING, IDENTIFIERS, caveat, open_field
from dissectors.declaration import (
    NOT_DOCUMENTED,
    Bcd,
    Binary,
    CodePage,
    Enum,
    Field,
    Harmful,
    Int,
    Kind,
    Listed,
    Moment,
    Money,
    OneOf,
    Private,
    Quantity,
    Range,
    Raw,
    Satisfies,
    Switch,
    Text,
    When,
)
from dissectors.declaration.codings import Coding
from dissectors.fiscal.inn import INN_LIMITS

_LINE_SIZE = 24


def _numbers(size: int, kind: Callable[[Coding], Kind]) -> dict[str, Kind]:
    return {"binary": kind(Binary(size)), "bcd": kind(Bcd(size)), "bcd_le": kind(Bcd(size, big_endian=False))}


def _moments(order: str) -> dict[str, Kind]:
    return {"bcd": Moment(order, bcd=True), "binary": Moment(order)}


def _digit_or_number(names: dict[int, tuple[str, str]]) -> Enum:
    """The document writes these now as characters and now as numbers."""
    return Enum(1, names | {ord(str(number)): name for number, name in names.items()})


def line(key: str, en: str, ru: str, private: Private | None = None) -> Switch:
    kinds = {encoding: Text(_LINE_SIZE, encoding, filler=b" ") for encoding in ENCODING.readings}
    # The document does not name the code page, so either may be the right one.
    either = CodePage(*ENCODING.readings)
    return open_field(key, ENCODING, kinds, en, ru, doubt=doubts.as_russian, private=private, limit=either)


def money(key: str, size: int, en: str, ru: str) -> Switch:
    return open_field(key, AMOUNTS, _numbers(size, Money), en, ru, doubt=doubts.as_amount, limit=NOT_DOCUMENTED)


def unused(size: int) -> Field:
    """A host may leave the last frame's text in these bytes."""
    return Field("reserved", Raw(size), "Not used", "Не используется", private=Private.CONTENT, volatile=True)


_FONTS = {0: ("narrow", "узкий")} | dict.fromkeys(range(1, 10), ("wide", "широкий"))
FONT = Field("font", _digit_or_number(_FONTS), "Font", "Шрифт")
_LETTER_FOR_FONT = Harmful(
    Range(ord("A"), 255),
    "That byte is a letter: the font's digit is missing before the text, whose first letter is therefore lost.",
    "Этот байт — буква: перед текстом пропущена цифра шрифта, поэтому его первая буква пропадёт.",
)
# In a receipt anything but 0 is the wide font. Stored text has only 0 and 1.
RECEIPT_FONT = FONT.limited(Listed(firm=False), _LETTER_FOR_FONT)
STORED_FONT = FONT.limited(OneOf(0, 1, ord("0"), ord("1")), _LETTER_FOR_FONT)
TEXT = line("text", "Text", "Текст", Private.CONTENT)
NAME = line("name", "Item name", "Наименование товара")
LAST_LINE = Field(
    "last_line",
    _digit_or_number({0: ("no", "нет"), 1: ("yes", "да")}),
    "Last line",
    "Последняя строка",
)

# Each follows the first number that it speaks of, so that a frame that is cut short has it too.
AMOUNTS_READ_AS = caveat("amounts_read_as", AMOUNTS, "Coding of the amounts", "Формат сумм")
COUNTERS_READ_AS = caveat("counters_read_as", COUNTERS, "Coding of the number", "Формат номера")
IDENTIFIERS_READ_AS = caveat("identifiers_read_as", IDENTIFIERS, "Coding of the identifiers", "Формат идентификаторов")

_REAL_DATE = Satisfies(bool, "a real date, as day, month, year", "существующая дата: день, месяц, год")
DATE = open_field("date", DATES, _moments("DMY"), "Date", "Дата", doubt=doubts.as_date, volatile=True, limit=_REAL_DATE)
TIME = open_field("time", DATES, _moments("hm"), "Time", "Время", volatile=True)

QUANTITY = open_field(
    "quantity",
    AMOUNTS,
    _numbers(4, lambda coding: Quantity(coding, 3)),
    "Quantity, taken as thousandths",
    "Количество, считая в тысячных",
    doubt=doubts.as_quantity,
    limit=NOT_DOCUMENTED,
)
RATE = open_field(
    "rate",
    AMOUNTS,
    _numbers(2, lambda coding: Quantity(coding, 2, unit=("%", "%"))),
    "Rate, taken as hundredths",
    "Ставка, считая в сотых",
    doubt=doubts.as_amount,
    # Were the unit larger than a hundredth of a per cent, the discount would only be larger still.
    limit=When("adjustment", {0: Range(0, "100.00")}),
)

INN = open_field(
    "inn",
    IDENTIFIERS,
    _numbers(6, lambda coding: PaddedDigits(coding, 10, 12)),
    "INN",
    "ИНН",
    doubt=doubts.as_inn,
    private=Private.INN,
    # Read in a wrong coding the bytes are no INN at all, and must not pass for one with right check digits.
    limit=(INN_LIMITS[0], Satisfies(lambda inn: not doubts.as_inn(inn), *INN_LIMITS[1].words, firm=False)),
)
SERIAL_NUMBER = open_field(
    "serial_number",
    IDENTIFIERS,
    _numbers(4, lambda coding: Int(coding, shown_digits=(8,))),
    "Serial number",
    "Заводской номер",
    doubt=doubts.of_digits(8),
    private=Private.SERIAL,
)
BARCODE = open_field(
    "barcode",
    IDENTIFIERS,
    _numbers(6, lambda coding: PaddedDigits(coding, 12)),
    "Barcode",
    "Штрихкод",
    doubt=doubts.of_digits(13),
    limit=NOT_DOCUMENTED,
)

CURRENT_DOCUMENT = open_field(
    "document_number",
    COUNTERS,
    _numbers(2, Int),
    "Current document number",
    "Номер текущего документа",
    doubt=doubts.of_digits(4),
    volatile=True,
)
ITEM_CODE = open_field("item_code", COUNTERS, _numbers(2, Int), "Item code", "Код товара", limit=NOT_DOCUMENTED)

DOCUMENT_NUMBER = Field(
    "document_number", Int(4), "Document number", "Номер документа", volatile=True, limit=NOT_DOCUMENTED
)
DEPARTMENT = Field("department", Int(1), "Department", "Секция", limit=NOT_DOCUMENTED)
GROUP = Field("group", Int(1), "Group", "Номер группы", limit=Range(1, 3))
ACTION = Field("action", Enum(1, {0: ("write", "запись"), 1: ("read", "чтение")}), "Action", "Действие")
