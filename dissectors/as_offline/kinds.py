"""The field types that only this protocol has."""

from typing import Any

from dissectors.declaration import Bcd, Int, Kind, Raw
from dissectors.declaration.codings import Coding
from dissectors.language import Phrase, verbatim


class PaddedDigits(Int):
    """A number that is a name: a string, with leading zeros up to the first of `widths` that holds it."""

    def __init__(self, coding: Coding, *widths: int) -> None:
        super().__init__(coding)
        self.widths = widths

    def from_number(self, number: int) -> Any:
        digits = str(number)
        return digits.zfill(next((width for width in self.widths if width >= len(digits)), 0))


class NetworkNumber(Raw):
    """Shown as bytes, and redacted as a number, so that it stays equal to the serial number where it was."""

    def likeliest(self, raw: bytes) -> Kind:
        return Int(Bcd(len(raw))) if raw.hex().isdigit() else Int(len(raw))


class Caveat(Kind):
    """A fixed value that takes no bytes. It travels with the values that it warns of, into JSON and summaries too."""

    always_valid = True

    def __init__(self, value: str, text: Phrase) -> None:
        super().__init__(0)
        self.value = value
        self.text = text

    def read(self, raw: bytes) -> Any:
        return self.value

    def write(self, value: Any) -> bytes:
        return b""

    def describe(self) -> Phrase:
        return verbatim(self.value)

    def show(self, value: Any) -> Phrase:
        return self.text
