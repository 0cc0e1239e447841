"""The limits that only PRIM's text fields have.

No vendor's description of the wire is known. The formats are what all drivers write, and are firm. The sizes are the
OPOS driver's, which a register may exceed, so they only explain a refusal.
"""

import re

from dissectors.declaration import Kind, Length, Limit, Places, Range, Required, Satisfies
from dissectors.declaration.limits.limit import NO_SURROUNDINGS, SentValue, Surroundings
from dissectors.fiscal.inn import has_right_check_digits
from dissectors.language import Phrase, printable
from dissectors.prim.kinds import ENCODING

_FONT_MARK = re.compile("^~[0-9]{2}")
_PERSONAL_INN_DIGITS = 12


class SixDigitDate(Limit):
    """A reply may have a longer date, or none, and so the type alone takes both."""

    def allows(self, sent: SentValue) -> bool:
        return sent.value is not None and len(sent.raw) == len("DDMMYY")

    def found(self, sent: SentValue) -> Phrase:
        return Phrase("“{text}”", "«{text}»").fill(text=printable(sent.raw.decode(ENCODING)))

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        return Phrase("a date in six digits, DDMMYY", "дата из шести цифр, ДДММГГ")


class LineLength(Limit):
    """A bar begins a new line, and a line's font mark is not printed."""

    def __init__(self, most: int) -> None:
        super().__init__(firm=False)
        self.most = most

    def _longest(self, sent: SentValue) -> int:
        return max(len(_FONT_MARK.sub("", line).rstrip()) for line in sent.value.split("|"))

    def allows(self, sent: SentValue) -> bool:
        return len(sent.raw) <= self.most or self._longest(sent) <= self.most

    def found(self, sent: SentValue) -> Phrase:
        return Phrase("of length {count}", "длиной {count}").fill(count=self._longest(sent))

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        return Phrase("at most {most} characters in a line", "не больше {most} символов в строке").fill(most=self.most)


def _has_sound_inn(cashier: str) -> bool:
    """Words after a bar are only a second line."""
    inn = cashier.partition("|")[2].strip()
    return not inn.isdigit() or (len(inn) == _PERSONAL_INN_DIGITS and has_right_check_digits(inn))


CASHIER_WITH_INN = Satisfies(
    _has_sound_inn,
    "a name, or name|INN, where the INN has 12 digits and right check digits",
    "имя или имя|ИНН, где в ИНН 12 цифр и верные контрольные цифры",
    firm=False,
)
PRINTED_LINE = LineLength(40)
FREE_FIELD_LENGTH = Length(80, firm=False)
MONEY_LIMITS = (Required(), Range(0, None), Places(2), Length(14))
QUANTITY_LIMITS = (Required(), Range(0, None), Places(3), Range("0.001", "999.999", firm=False))
# The OPOS manual has eight rates, and gives 0 for no tax without saying whether that is one of them.
LAST_TAX_INDEX = 8
# The fiscal-storage driver reads fifteen types; an older one knows six.
LAST_PAYMENT_TYPE = 15
# The factory setting comes first, and then the speed after a reset.
SPEEDS = (9600, 4800, 19200, 38400, 57600, 115200)
