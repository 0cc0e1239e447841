"""What xxd, hexdump and od share: rows with offsets, * for repeated rows, and no directions or times."""

import re
from collections.abc import Callable, Iterator

from captures.chunk import Chunk, Link
from captures.text.document import Document

MAX_REPEATED_BYTES = 2 * 1024 * 1024

_LINE = re.compile(r"[ \t]*+(?:(?P<repeat>\*)\s*$|(?P<offset>[0-9A-Fa-f]{4,16})(?P<row>(?:[: \t].*)?)$)")

# A row's bytes and whether it is whole, from the text behind its offset; None for a line that is no row.
RowParser = Callable[[str], tuple[bytes, bool] | None]


def read_rows(document: Document, parse: RowParser) -> Iterator[Chunk]:
    link = Link(document.name, directions="mixed", may_be_foreign=True)
    # A row is held until the next offset, since the last one says how much of the last row is padding.
    held: Chunk | None = None
    held_offset, radix, repeats, repeat_allowance = "", 0, False, MAX_REPEATED_BYTES
    for number, line in document.lines():
        if not (match := _LINE.match(line)):
            continue
        if match["repeat"]:
            repeats = True
            continue
        offset, text = match["offset"], match["row"].rstrip()
        row = parse(text) if text else (b"", True) if len(offset) == len(held_offset) else None
        if row is None:
            continue
        if held:
            radix = radix or _radix(held_offset, offset, len(held.data))
            missing = _distance(held_offset, offset, radix or 16) - len(held.data)
            if missing == -1 and not text and len(held.data) % 2 == 0:
                held.data = held.data[:-1]
            yield held
            if repeats and 0 < missing <= repeat_allowance:
                repeat_allowance -= missing
                yield document.chunk(
                    link, None, (held.data * (missing // len(held.data) + 1))[:missing], None, number - 1
                )
            elif missing > 0:
                document.warn(
                    f"{missing} bytes before line {number} are missing, or are too long a run of repeats.",
                    f"перед строкой {number} пропущены байты ({missing}): их нет или повтор слишком длинный.",
                    topic="missing rows",
                )
                yield document.gap(link, None, None, number, missing)
        held, held_offset, repeats = None, offset, False
        if row[0] and row[1]:
            held = document.chunk(link, None, row[0], None, number)
        else:
            yield from document.row(link, None, row, None, number)
    if held:
        yield held


def _radix(first: str, second: str, row_length: int) -> int:
    """od counts in octal, or in decimal if asked. 0 while the offsets have not shown which."""
    return next((radix for radix in (16, 8, 10) if row_length - _distance(first, second, radix) in (0, 1)), 0)


def _distance(first: str, second: str, radix: int) -> int:
    try:
        return int(second, radix) - int(first, radix)
    except ValueError:
        return 0
