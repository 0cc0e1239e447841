"""The fields and shapes that several commands share."""

from dissectors.declaration import (
    ANY_VALUE,
    DEVICE_DECIDES,
    DOCUMENT,
    INFERRED,
    WIRE,
    WRITE,
    Bit,
    Bits,
    Command,
    Field,
    Int,
    KnownBits,
    Length,
    Limit,
    Moment,
    Money,
    Private,
    Range,
    Role,
    Satisfies,
    Tail,
    Text,
)
from dissectors.declaration.command import Effect
from dissectors.fiscal.inn import INN_DIGITS
from dissectors.fiscal.storage import DATE_TIME, DOCUMENT_NUMBER, FISCAL_SIGN
from dissectors.fiscal.tags import Tags
from dissectors.shtrih_kkt.kinds import Sums
from dissectors.shtrih_kkt.line import SOCKET_PORT

# Real captures have the request, but no successful reply.
REQUEST_SEEN = (WIRE, DOCUMENT)

LAYOUT_UNKNOWN = (
    "Drivers give only this command's name; its fields are not known.",
    "Из драйверов известно только название этой команды; состав полей неизвестен.",
)

# Ten digits of kopecks. The document says so of 80h to 8Eh, and gives no bound for the later commands.
OLD_SUM = Range(0, "99999999.99")
SUM = Range(0, "99999999.99", firm=False)

PASSWORD = Field("password", Int(4), "Password", "Пароль", private=Private.PASSWORD)
OPERATOR = Field("operator", Int(1), "Operator", "Оператор")
AMOUNT = Field("amount", Money(5), "Amount", "Сумма", limit=SUM)
TEXT = Field("text", Text(), "Text", "Текст", private=Private.CONTENT, limit=ANY_VALUE)
TAGS = Field("tags", Tags(), "Tags", "Теги", limit=Length(250))
FONT = Field("font", Int(1), "Font", "Шрифт", limit=DEVICE_DECIDES)
DATE = Field("date", Moment("DMY"), "Date", "Дата", volatile=True)
TIME = Field("time", Moment("hms"), "Time", "Время", volatile=True)
PORT = Field(
    "port", Int(1, names={SOCKET_PORT: ("TCP socket", "TCP-сокет")}), "Port", "Порт", limit=Range(0, 127, firm=False)
)
DEPARTMENT = Field(
    "department", Int(1, names={255: ("by goods code", "по коду товара")}), "Department", "Отдел", limit=Range(0, 16)
)
RUNNING_NUMBER = Field("document_number", Int(2), "Running document number", "Сквозной номер документа", volatile=True)
LAST_SHIFT = Field("shift_number", Int(2), "Last closed shift", "Последняя закрытая смена", volatile=True)
BINARY_INN = Field(
    "inn",
    Int(6, absent=2**48 - 1, shown_digits=INN_DIGITS),
    "INN",
    "ИНН",
    private=Private.INN,
    limit=Range(0, 10**14 - 1),
)
REGISTRATIONS_DONE = Field("registrations_done", Int(1), "Registrations done", "Выполнено регистраций")
REGISTRATIONS_LEFT = Field("registrations_left", Int(1), "Registrations left", "Осталось регистраций")

_TAPES = (
    Bit(0, "journal", "Journal tape", "Контрольная лента"),
    Bit(1, "receipt", "Receipt tape", "Чековая лента"),
    Bit(2, "slip", "Slip", "Подкладной документ"),
)
_CARD_SLIP = Bit(3, "card_slip", "Card slip", "Слип-чек")
_WRAP = Bit(6, "wrap", "Wrap lines", "Перенос строк")
_DEFERRED = Bit(7, "deferred", "Deferred printing", "Отложенная печать")
PRINT_FLAGS = Field("flags", Bits(1, *_TAPES, _CARD_SLIP, _WRAP, _DEFERRED), "Print flags", "Флаги печати")


def _without(*bits: Bit) -> list[Limit]:
    """For a command that defines only some of the flags."""
    en = "in this command, none of: " + ", ".join(bit.label.en for bit in bits)
    ru = "в этой команде — без флагов: " + ", ".join(bit.label.ru for bit in bits)
    return [KnownBits(), Satisfies(lambda flags: not any(flags[bit.key] for bit in bits), en, ru, firm=False)]


FEED_FLAGS = PRINT_FLAGS.limited(*_without(_CARD_SLIP, _WRAP, _DEFERRED))
GRAPHICS_FLAGS = PRINT_FLAGS.limited(*_without(_WRAP))

# With the "extended replies" setting on, the reply to a fiscal document also gives its time.
SIGNED = [DOCUMENT_NUMBER, FISCAL_SIGN, Tail(DATE_TIME)]
DOCUMENT_SUMMARY = ("document {document_number}, sign {fiscal_sign}", "ФД {document_number}, ФП {fiscal_sign}")

_PAYMENT_NAMES = {
    1: ("Cash", "Наличные"),
    14: ("Prepayment", "Предоплата"),
    15: ("Credit", "Постоплата"),
    16: ("Other consideration", "Встречное предоставление"),
}


def payments(count: int, limit: Range = OLD_SUM) -> Sums:
    """A sum for each payment type: "cash", then "type_2" and on. The OFD gets types 2 to 13 as one cashless sum."""
    sums = [
        Field(
            "cash" if number == 1 else f"type_{number}",
            Money(5),
            *_PAYMENT_NAMES.get(number, (f"Type {number}", f"Тип {number}")),
            limit=limit,
        )
        for number in range(1, count + 1)
    ]
    return Sums("payments", sums, "Payments", "Оплаты")


def named_only(code: int, en: str, ru: str, *request: Field, effect: Effect = WRITE, role: Role = Role.NONE) -> Command:
    """A command of which drivers give the name, and at most how its request begins."""
    return Command(
        code, en, ru, request, effect=effect, role=role, evidence=INFERRED, incomplete=True, note=LAYOUT_UNKNOWN
    )
