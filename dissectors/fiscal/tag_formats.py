"""The forms that the fiscal data format asks of a tag's text. Registers seldom enforce them; the OFD's check may."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from dissectors.language import Phrase


class TagFormat(NamedTuple):
    pattern: re.Pattern[str]
    words: Phrase


def _format(pattern: str, en: str, ru: str) -> TagFormat:
    return TagFormat(re.compile(pattern), Phrase(en, ru))


_PHONE_PATTERN, _EMAIL_PATTERN = r"\+[0-9]{1,18}", r"[^@\s]+@[^@\s]+"
_PHONE = _format(_PHONE_PATTERN, "a phone number: + and then only digits", "телефон: + и затем только цифры")
_EMAIL = _format(_EMAIL_PATTERN, "an e-mail address", "адрес электронной почты")
_CONTACT = _format(
    f"{_PHONE_PATTERN}|{_EMAIL_PATTERN}",
    "a phone number (+ and then only digits) or an e-mail address",
    "телефон (+ и затем только цифры) или адрес электронной почты",
)
_DATE = _format(r"[0-9]{2}\.[0-9]{2}\.[0-9]{4}", "a date as DD.MM.YYYY", "дата в виде ДД.ММ.ГГГГ")
_COUNTRY = _format("[0-9]{1,3}", "a country's numeric code", "цифровой код страны")


def _digits(count: int) -> TagFormat:
    return _format(f"[0-9]{{{count}}}", f"{count} digits", f"только цифры, ровно {count}")


TAG_FORMATS: Mapping[int, TagFormat] = {
    **dict.fromkeys((1073, 1074, 1075, 1171), _PHONE),
    1008: _CONTACT,
    1117: _EMAIL,
    **dict.fromkeys((1243, 1263), _DATE),
    **dict.fromkeys((1230, 1244), _COUNTRY),
    1245: _digits(2),
    1037: _digits(16),
    1041: _digits(16),
    1301: _digits(8),
    1302: _digits(13),
    1303: _digits(14),
}

# Only a person can be a cashier.
PERSONAL_INNS = frozenset({1203})
# A mask that picks one thing.
SINGLE_BIT_MASKS = frozenset({1055})
# Masks in which every bit is known.
CLOSED_MASKS = frozenset({1055, 1057, 1062, 1222})
# The parts of a fraction.
ABOVE_ZERO = frozenset({1293, 1294})
# Tags that hold a code, or data for another system, rather than words.
NOT_PROSE = frozenset({1196, 1237, 1272})
