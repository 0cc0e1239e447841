"""A taxpayer's number: 10 digits for a company and 12 for a person, of which the last one or two are check digits."""

from dissectors.declaration import Pattern, Satisfies

INN_DIGITS = (10, 12)

_INN_WEIGHTS = (3, 7, 2, 4, 10, 3, 5, 9, 4, 6, 8)
_CHECKED_PLACES = {10: (9,), 12: (10, 11)}


def inn_check_digit(digits: str) -> str:
    weights = _INN_WEIGHTS[-len(digits) :]
    return str(sum(int(digit) * weight for digit, weight in zip(digits, weights, strict=True)) % 11 % 10)


def has_right_check_digits(digits: str) -> bool:
    """True, too, for what has not the form of an INN."""
    places = _CHECKED_PLACES.get(len(digits), ()) if digits.isascii() and digits.isdigit() else ()
    return all(inn_check_digit(digits[:place]) == digits[place] for place in places)


# For a field that holds an INN as text.
INN_LIMITS = (
    Pattern("[0-9]{10}|[0-9]{12}", "10 or 12 digits", "10 или 12 цифр"),
    Satisfies(
        has_right_check_digits, "an INN with right check digits", "ИНН с верными контрольными цифрами", firm=False
    ),
)
