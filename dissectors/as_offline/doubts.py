"""How unlikely a value is. The reading that gathers the least doubt over a conversation is the one to believe."""

from datetime import date
from itertools import groupby

from dissectors.as_offline.questions import IMPOSSIBLE, Doubt
from dissectors.fiscal.inn import inn_check_digit

_RUSSIAN_BY_FREQUENCY = "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё"
_LETTER_DOUBT = {letter: rank // 8 for rank, letter in enumerate(_RUSSIAN_BY_FREQUENCY)}
_SYMBOL_ALONE = 5
_SYMBOL_AMONG_LETTERS = 10

_INN_CHECK_PLACES = {10: (9,), 12: (10, 11)}
# Test benches use made-up INNs, so a wrong check digit is possible.
_WRONG_CHECK_DIGIT = 6

# So is a clock that is set wrongly.
_IMPLAUSIBLE_YEAR = 6
# A year from 2020 on that is in BCD and is read as binary gives 2032 or later: 20h is 32.
_PLAUSIBLE_YEARS = range(2000, 2032)

# Most goods are sold by the piece.
_NOT_WHOLE = 2


def as_russian(text: str) -> int:
    """A run of one character counts once: a ruled line says little."""
    chars = [char for char, _ in groupby(text.lower()) if not char.isascii()]
    symbol = _SYMBOL_AMONG_LETTERS if _LETTER_DOUBT.keys() & chars else _SYMBOL_ALONE
    return sum(_LETTER_DOUBT.get(char, symbol) for char in chars)


def as_amount(value: str) -> int:
    """Prices and quantities tend to be short and to end in zeros; read wrongly, they are long and ragged."""
    digits = value.replace(".", "").lstrip("0")
    return len(digits) + len(digits.rstrip("0"))


def as_quantity(value: str) -> int:
    return as_amount(value) + (0 if value.endswith(".000") else _NOT_WHOLE)


def as_date(value: str | None) -> int:
    return _IMPLAUSIBLE_YEAR if value and date.fromisoformat(value).year not in _PLAUSIBLE_YEARS else 0


def as_inn(digits: str) -> int:
    places = _INN_CHECK_PLACES.get(len(digits))
    if places is None:
        return IMPOSSIBLE
    return 0 if all(inn_check_digit(digits[:place]) == digits[place] for place in places) else _WRONG_CHECK_DIGIT


def of_digits(most: int) -> Doubt:
    return lambda value: 0 if int(value) < 10**most else IMPOSSIBLE
