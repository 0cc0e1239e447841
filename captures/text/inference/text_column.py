"""The column in which a dump shows a row's bytes again as text. It can look like more bytes: `31 32 12`."""

import re

from captures.text.inference.notation import Notation

_PADDING = " \t|"
_MOST_FALSE_BYTES = 11
_NOT_LETTERS = re.compile("[^0-9A-Za-z]+")


def is_text_column(text: str, data: bytes) -> bool:
    """Programs differ in how they show all but Latin letters and digits, so only those are compared."""
    fits = len(data.strip()) // 2 <= len(text.strip(_PADDING)) <= len(data) + 2
    return fits and _NOT_LETTERS.sub("", text) == _NOT_LETTERS.sub("", data.decode("latin-1"))


def without_text_column(notation: Notation, line: str, start: int, end: int) -> tuple[bytes, int]:
    """The bytes of the run between `start` and `end`, and its true end."""
    data = notation.decode(line[start:end])
    if not notation.separator or _NOT_LETTERS.fullmatch(data.decode("latin-1")) or is_text_column(line[end:], data):
        return data, end
    for separator in reversed(list(re.compile(notation.separator).finditer(line, start, end))[-_MOST_FALSE_BYTES:]):
        fewer, column = notation.decode(line[start : separator.start()]), line[separator.start() :]
        if len(column.strip(_PADDING)) <= len(fewer) and is_text_column(column, fewer):
            return fewer, separator.start()
    return data, end
