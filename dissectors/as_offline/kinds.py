"""The field type of an INN or a barcode."""

from typing import Any

from dissectors.declaration import Int
from dissectors.declaration.codings import Coding


class Digits(Int):
    """A number that is a name: a string, with leading zeros up to the first of `widths` that holds it."""

    def __init__(self, coding: Coding, *widths: int) -> None:
        super().__init__(coding)
        self.widths = widths

    def from_number(self, number: int) -> Any:
        digits = str(number)
        return digits.zfill(next((width for width in self.widths if width >= len(digits)), 0))
