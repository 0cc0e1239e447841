"""Numbers as people type them."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from dissectors.language import Phrase
from dissectors.lookup import CodeNotation

AS_HEX = Phrase("read as hexadecimal", "как шестнадцатеричное число")
AS_DECIMAL = Phrase("read as decimal", "как десятичное число")
_LOW_BYTE_FIRST = Phrase("read as bytes, low byte first", "как байты, начиная с младшего")

# Russian documents and keyboards mix these with the Latin letters that they look like.
_LATIN = str.maketrans("АВСЕНХТРавсенхтр", "ABCEHXTPabcehxtp")
_HEX_WORD = re.compile(r"(?:0x|\$|#)?([0-9a-f]{1,8})h?")


class NumberReading(NamedTuple):
    number: int
    # Said only where the same spelling could be another number.
    how: Phrase | None = None


def in_latin(text: str) -> str:
    return text.translate(_LATIN)


def readings(text: str, *, decimal_first: bool = False) -> list[NumberReading]:
    """Every number that the text may stand for: 4E, 0x4e, 4Eh, 78, FF 46."""
    words = in_latin(text).lower().split()
    digits = [found[1] for word in words if (found := _HEX_WORD.fullmatch(word))]
    if not words or len(digits) != len(words):
        return []
    if len(words) > 1:
        if any(len(byte) != 2 for byte in digits):
            return []
        in_order, swapped = int("".join(digits), 16), int("".join(reversed(digits)), 16)
        return [NumberReading(in_order), NumberReading(swapped, _LOW_BYTE_FIRST)]
    number = int(digits[0], 16)
    if not words[0].isdecimal() or int(words[0]) == number:
        return [NumberReading(number)]
    both = [NumberReading(number, AS_HEX), NumberReading(int(words[0]), AS_DECIMAL)]
    return both[::-1] if decimal_first else both


def noted_codes(notations: Iterable[CodeNotation], text: str) -> Iterator[NumberReading]:
    """The codes that a text gives in a driver's notations."""
    for pattern, how, offset in notations:
        if found := re.search(pattern, text, re.IGNORECASE | re.MULTILINE):
            digits = found.groupdict()
            yield NumberReading((int(digits["hex"], 16) if digits.get("hex") else int(digits["decimal"])) - offset, how)
