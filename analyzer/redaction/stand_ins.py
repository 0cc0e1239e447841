"""Stand-ins of the same length and form. Under one secret, equal values get equal ones and different values differ."""

import re
import string
from collections.abc import Callable, Sequence
from functools import cache, lru_cache

from analyzer.redaction.cycle import Cycle
from dissectors.fiscal.inn import inn_check_digit

# Each byte's alphabet; an empty one leaves the byte as it is.
_Alphabets = Sequence[bytes]

_DIGITS = string.digits.encode("ascii")
_RUSSIAN = "абвгдеёжзийклмнопрстуфхцчшщъыьэюя"
# Without the signs that part tags sent as text.
_SIGNS = string.punctuation.replace("<", "").replace("|", "")
_ANY_BYTE = bytes(range(256))
_INN_BODY_SIZES = {10: 9, 12: 10}
_INN = re.compile(rb"(?<![0-9])([0-9]{12}|[0-9]{10})(?![0-9])")
_LARGEST_PASSWORD = 99_999_999
# Longer values are replaced piece by piece, which keeps the work linear.
_PIECE = 256


@cache
def _alphabets(encoding: str, with_signs: bool) -> _Alphabets:
    """Every high byte has one, so that text in a wrong encoding is hidden too."""
    texts = [string.digits, string.ascii_lowercase, string.ascii_uppercase, _RUSSIAN, _RUSSIAN.upper()]
    alphabets = [text.encode(encoding, "ignore") for text in [*texts, _SIGNS * with_signs]]
    alphabets.append(_ANY_BYTE[0x80:].translate(None, b"".join(alphabets)))
    return [next((alphabet for alphabet in alphabets if byte in alphabet), b"") for byte in range(256)]


class StandIns:
    def __init__(self, secret: bytes) -> None:
        self._secret = secret
        self._replaced = lru_cache(maxsize=4096)(self._replaced_anew)
        self.password = lru_cache(maxsize=256)(self._password_anew)

    def text(self, raw: bytes, encoding: str, *, with_signs: bool = False) -> bytes:
        """Digits stay digits and letters stay letters of their script and case. Padding and control bytes stay."""
        value = raw.rstrip(b" \0")
        if value.isdigit() and not with_signs:
            return self.digits(value) + raw[len(value) :]
        if not with_signs and len(parts := _INN.split(value)) > 1:
            # An INN beside a name keeps its check digits, and has the stand-in that it has by itself.
            return b"".join(self.text(part, encoding) for part in parts) + raw[len(value) :]
        alphabets = _alphabets(encoding, with_signs)
        return self._replace(value, [alphabets[byte] for byte in value]) + raw[len(value) :]

    def digits(self, digits: bytes) -> bytes:
        """Leading zeros stay. So does the rightness of the check digits, in what is as long as an INN."""
        body = digits[: _INN_BODY_SIZES.get(len(digits))]
        zeros = len(body) - len(body.lstrip(b"0"))
        alphabets = [b""] * zeros + [_DIGITS[1:]] + [_DIGITS] * len(body)
        if zeros == len(body):
            return self._replace(
                digits, [b""] * zeros + [_DIGITS[1:] * (byte != _DIGITS[0]) for byte in digits[zeros:]]
            )
        old, new = digits.decode("ascii"), self._replace(body, alphabets[: len(body)]).decode("ascii")
        for place in range(len(body), len(digits)):
            slip = int(old[place]) - int(inn_check_digit(old[:place]))
            new += str((int(inn_check_digit(new)) + slip) % 10)
        return new.encode("ascii")

    def number(self, number: int, limit: int, width: int = 0) -> int:
        """With as many digits, and below the limit. `width` counts the leading zeros that it is written with."""
        return _next_such(number, lambda each: int(self.digits(b"%0*d" % (width, each))), lambda each: each < limit)

    def _password_anew(self, number: int, limit: int) -> int:
        """Any that a register takes. Whether the low byte is zero stays, since that tells a request from a reply."""
        if not 0 < number <= _LARGEST_PASSWORD:
            return self.number(number, limit)
        cycle = Cycle(self._secret, min(limit, _LARGEST_PASSWORD + 1))
        return _next_such(number, cycle.after, lambda each: each > 0 and bool(each & 0xFF) == bool(number & 0xFF))

    def binary(self, raw: bytes) -> bytes:
        """Any bytes, up to the zeros that pad them."""
        size = len(raw.rstrip(b"\0"))
        alphabets = [_ANY_BYTE[place == size - 1 :] for place in range(size)]
        return self._replace(raw[:size], alphabets) + raw[size:]

    def _replace(self, raw: bytes, alphabets: _Alphabets) -> bytes:
        starts = range(0, len(raw), _PIECE)
        return b"".join(self._replaced(raw[at : at + _PIECE], tuple(alphabets[at : at + _PIECE])) for at in starts)

    def _replaced_anew(self, raw: bytes, alphabets: _Alphabets) -> bytes:
        """The bytes are the digits of one number, each in the base of its alphabet."""
        places = [(place, alphabet) for place, alphabet in enumerate(alphabets) if alphabet]
        number, limit = 0, 1
        for place, alphabet in places:
            number, limit = number * len(alphabet) + alphabet.index(raw[place]), limit * len(alphabet)
        number = Cycle(self._secret, limit).after(number)
        replaced = bytearray(raw)
        for place, alphabet in reversed(places):
            number, index = divmod(number, len(alphabet))
            replaced[place] = alphabet[index]
        return bytes(replaced)


def _next_such(number: int, step: Callable[[int], int], suits: Callable[[int], bool]) -> int:
    """Steps go round in a circle, so this ends: at the worst with the number itself, which suits."""
    while not suits(number := step(number)):
        pass
    return number
