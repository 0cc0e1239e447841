"""The types and fields that several Pilot commands share."""

from dissectors.declaration import Bit, Bits, Enum, Field, Int, Prefixed, Private, Raw, Text, UnixTime
from dissectors.pilot.kinds import ENCODING, PackedDecimal

HDATA = Prefixed(2)
PCHAR = Text(Prefixed(1), ENCODING)
DATETIME = UnixTime()
MONEY = PackedDecimal(least_places=2)
MILLISECONDS = ("ms", "мс")

PASSWORD = Field("password", Text(4, ENCODING), "Password", "Пароль", private=Private.PASSWORD)
RESERVED_MODE = Field("mode", Int(1), "Mode (reserved)", "Режим (резерв)")
OPERATOR = Field("operator", PCHAR, "Cashier", "Кассир", private=Private.NAME)
CLOCK = Field("datetime", DATETIME, "Date and time", "Дата и время", volatile=True)
SERIAL_NUMBER = Field("serial_number", PCHAR, "Serial number", "Заводской номер", private=Private.SERIAL)
SHIFT_NUMBER = Field("shift_number", Int(2), "Shift number", "Номер смены", volatile=True)

CUT = Bit(0, "cut", "Cut the paper", "Отрезать чек")
FOOTER = Bit(1, "footer", "Print the footer", "Печатать подвал")
NEXT_HEADER = Bit(2, "next_header", "Print the next header", "Печатать клише следующего чека")
PAPERLESS = Bit(3, "paperless", "Do not print", "Не печатать")


def mode_bits(*bits: Bit) -> Field:
    return Field("mode", Bits(1, *bits), "Mode", "Режим")


ENDING = mode_bits(CUT, FOOTER, NEXT_HEADER)
ENDING_OR_PAPERLESS = mode_bits(CUT, FOOTER, NEXT_HEADER, PAPERLESS)


def opaque(key: str, en: str, ru: str) -> Field:
    """An HDATA block that the register only passes on."""
    return Field(key, Raw(HDATA), en, ru, private=Private.CONTENT)


TENDER = Field("tender", Int(1, names={0: ("0 (cash)", "0 (наличные)")}), "Payment type", "Тип платежа")
TENDER_SETTINGS = [
    Field("tender_name", PCHAR, "Name of the payment type", "Название типа платежа"),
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
