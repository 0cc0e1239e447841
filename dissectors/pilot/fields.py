"""The types and fields that several Pilot commands share."""

from collections.abc import Sequence

from dissectors.declaration import (
    NOT_DOCUMENTED,
    Bit,
    Bits,
    Enum,
    Field,
    Int,
    Kind,
    Length,
    Limit,
    Moment,
    Node,
    OneOf,
    Prefixed,
    Private,
    Range,
    Raw,
    Text,
    UnixTime,
)
from dissectors.fiscal import storage
from dissectors.fiscal.tag_places import Level, TagsOf
from dissectors.fiscal.tags import Tags
from dissectors.pilot.kinds import ENCODING, PackedDecimal

HDATA = Prefixed(2)
PCHAR = Text(Prefixed(1), ENCODING)
DATETIME = UnixTime()
MONEY = PackedDecimal(least_places=2)
MILLISECONDS = ("ms", "мс")


def recoded(field: Field, kind: Kind) -> Field:
    """A field of the fiscal storage, in the type that the register converts it to."""
    converted = Field(field.key, kind, *field.label, private=field.private, volatile=field.volatile, means=field.means)
    return converted.limited(*field.limits)


def with_pilot_types(record: Sequence[Node]) -> list[Node]:
    """A record of the fiscal storage as the register retells it: times become DATETIME, and texts PCHAR."""
    types: dict[type[Kind], Kind] = {Moment: DATETIME, Text: PCHAR}
    return [
        recoded(node, types.get(type(node.kind), node.kind)) if isinstance(node, Field) else node for node in record
    ]


def mode_bits(*bits: Bit) -> Field:
    return Field("mode", Bits(1, *bits), "Mode", "Режим")


def opaque(key: str, en: str, ru: str, limit: Limit = NOT_DOCUMENTED) -> Field:
    """An HDATA block that the register only passes on."""
    return Field(key, Raw(HDATA), en, ru, private=Private.CONTENT, limit=limit)


PASSWORD = Field("password", Text(4, ENCODING), "Password", "Пароль", private=Private.PASSWORD)
RESERVED_MODE = Field("mode", Int(1), "Mode (reserved)", "Режим (резерв)", limit=OneOf(0, firm=False))
OPERATOR = Field("operator", PCHAR, "Cashier", "Кассир", private=Private.NAME, limit=Length(64))
CLOCK = recoded(storage.DATE_TIME, DATETIME)
SERIAL_NUMBER = Field(
    "serial_number", PCHAR, "Serial number", "Заводской номер", private=Private.SERIAL, limit=Length(20)
)
SERVICE_KEY = Field("key", Raw(16), "Service key", "Сервисный ключ", private=Private.PASSWORD)
TAGS = Field("tags", Tags(HDATA), "Tags", "Теги")
CASHIER_INN_TAG = TAGS.limited(TagsOf(Level.DOCUMENT, only=[1203]))
SIGNED_DOCUMENT = [storage.DOCUMENT_NUMBER, storage.FISCAL_SIGN]
DOCUMENT_SUMMARY = ("document {document_number}", "ФД {document_number}")

CUT = Bit(0, "cut", "Cut the paper", "Отрезать чек")
FOOTER = Bit(1, "footer", "Print the footer", "Печатать подвал")
NEXT_HEADER = Bit(2, "next_header", "Print the next header", "Печатать клише следующего чека")
PAPERLESS = Bit(3, "paperless", "Do not print", "Не печатать")
ENDING = mode_bits(CUT, FOOTER, NEXT_HEADER)
ENDING_OR_PAPERLESS = mode_bits(CUT, FOOTER, NEXT_HEADER, PAPERLESS)

TENDER = Field(
    "tender", Int(1, names={0: ("0 (cash)", "0 (наличные)")}), "Payment type", "Тип платежа", limit=Range(0, 7)
)
TENDER_SETTINGS = [
    Field("tender_name", PCHAR, "Name of the payment type", "Название типа платежа", limit=Length(32)),
    Field(
        "tender_form",
        Enum(1, {
            0: ("cash", "наличные"),
            1: ("cashless", "безналичные"),
            2: ("prepayment", "предоплата (зачёт аванса)"),
            3: ("credit", "постоплата (кредит)"),
            4: ("counter-provision", "встречное предоставление"),
        }),
        "Form of payment",
        "Форма оплаты",
    ),
]  # fmt: skip

DRAWER = Field("drawer", Enum(1, {0: ("first", "первый"), 1: ("second", "второй")}), "Cash drawer", "Денежный ящик")
DRAWER_STATE = Field(
    "drawer_state",
    Enum(1, {0: ("a drawer is open", "ящик открыт"), 1: ("drawers are closed", "ящики закрыты")}),
    "State of the drawers",
    "Состояние ящиков",
)
