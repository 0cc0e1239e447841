"""The shapes that PRIM commands share. Every field is text that ends in 1Ch."""

from collections.abc import Sequence
from typing import Any

from dissectors.declaration import (
    INFERRED,
    NOT_DOCUMENTED,
    Command,
    Enum,
    Field,
    HexText,
    Int,
    Kind,
    Node,
    Private,
    Range,
    Repeat,
    Required,
    Tail,
    Text,
)
from dissectors.prim.kinds import ENCODING, FIELD, DateText, DecimalText, TimeText
from dissectors.prim.limits import LAST_PAYMENT_TYPE, MONEY_LIMITS, SixDigitDate
from dissectors.prim.shapes import ANY, DATE_LIKE, TIME_LIKE, ByShape

B, W, L = HexText(1, FIELD), HexText(2, FIELD), HexText(4, FIELD)

BYTE, WORD, LONG = Int(B), Int(W), Int(L)
YES_NO = Enum(B, {0: ("no", "нет"), 1: ("yes", "да")})
TEXT = Text(FIELD, ENCODING)
MONEY = DecimalText(2)
QUANTITY = DecimalText(3, shown_short=True)
DAY = DateText()
CLOCK = TimeText()


def undocumented(key: str, kind: Kind, en: str, ru: str, *, private: Private | None = None) -> Field:
    """A field of a request for which no source gives a limit."""
    return Field(key, kind, en, ru, private=private, limit=NOT_DOCUMENTED)


def private_text(key: str, en: str, ru: str) -> Field:
    """Text that the application chooses, and that may name anyone."""
    return undocumented(key, TEXT, en, ru, private=Private.CONTENT)


DATE = Field("date", DAY, "Date", "Дата", volatile=True, limit=SixDigitDate())
TIME = Field("time", CLOCK, "Time", "Время", volatile=True, limit=Required())
AMOUNT = Field("amount", MONEY, "Amount", "Сумма", limit=MONEY_LIMITS)
CASHIER = undocumented("cashier", TEXT, "Cashier", "Кассир", private=Private.NAME)
FREE_TEXT = private_text("text", "Text", "Текст")
LINE = private_text("lines", "Lines", "Строки")
INN = Field("inn", TEXT, "INN", "ИНН", private=Private.INN)
SERIAL_NUMBER = Field("serial_number", TEXT, "Serial number", "Заводской номер", private=Private.SERIAL)
REGISTRATION_NUMBER = undocumented(
    "registration_number", TEXT, "Registration number", "Регистрационный номер", private=Private.SERIAL
)
SHIFT_NUMBER = Field("shift_number", WORD, "Shift number", "Номер смены", volatile=True, limit=NOT_DOCUMENTED)
DOCUMENT_NUMBER = Field(
    "document_number", LONG, "Document number", "Номер документа", volatile=True, limit=NOT_DOCUMENTED
)
STORAGE_NUMBER = Field("storage_number", TEXT, "Fiscal storage number", "Номер ФН", private=Private.SERIAL)
COPIES = undocumented("copies", BYTE, "Copies", "Число копий")

_OPERATIONS = {
    0: ("sale", "продажа"),
    1: ("void sale", "сторно продажи"),
    2: ("refund", "возврат"),
    3: ("void refund", "сторно возврата"),
    4: ("purchase", "покупка"),
    5: ("purchase refund or void", "возврат или сторно покупки"),
}
OPERATION = Field("operation", Enum(B, _OPERATIONS), "Document type", "Тип документа")

# What 4Ah has programmed may differ, so the names say that they are the usual ones.
_PAYMENT_TYPES = {
    0: ("0 (cash)", "0 (наличные)"),
    1: ("1 (usually credit)", "1 (обычно кредит)"),
    2: ("2 (usually card)", "2 (обычно карта)"),
}
PAYMENT_TYPE = Field(
    "payment_type",
    Int(B, names=_PAYMENT_TYPES),
    "Payment type",
    "Вид платежа",
    limit=Range(0, LAST_PAYMENT_TYPE, firm=False),
)

# Trailing fields vary with the firmware, and no driver reads them all.
EXTRA = Tail(Repeat(private_text("extra", "Further fields", "Прочие поля")))


def date_and_time(*, fields_after: int = 0) -> Node:
    """Whether requests carry them is a setting (94h). `fields_after` tells them from fields that look the same."""
    return ByShape([DATE_LIKE, TIME_LIKE, *[ANY] * fields_after], [DATE, TIME])


DT = date_and_time()


def optional(first: Node, *others: Node) -> Node:
    """Fields that may end after any of them."""
    return Tail(first, optional(*others)) if others else Tail(first)


def unexplained(place: int) -> Field:
    return private_text(f"field_{place}", f"Field {place} (meaning unknown)", f"Поле {place} (назначение неизвестно)")


def command(
    code: int, en: str, ru: str, request: Sequence[Node] = (), reply: Sequence[Node] = (), **details: Any
) -> Command:
    """No vendor's description of the wire is known: every layout is what drivers do, and may have further fields."""
    extra = [] if details.get("incomplete") else [EXTRA]
    return Command(code, en, ru, [*request, *extra], [*reply, *extra], evidence=INFERRED, **details)
