"""xxd, with any width and grouping."""

from collections.abc import Iterator

from captures.chunk import Chunk
from captures.text.document import Document, signature
from captures.text.dumps.offset_dumps import read_rows
from captures.text.hexpairs import PAIR

SIGNATURE = signature(rf"[0-9a-f]{{7,8}}: (?:{PAIR}){{1,256}}(?: |$)")


def read(document: Document) -> Iterator[Chunk]:
    return read_rows(document, _row)


def _row(text: str) -> tuple[bytes, bool] | None:
    if not text.startswith(":"):
        return None
    # Two spaces part the hex from the text column.
    digits = text[1:].strip().partition("  ")[0].replace(" ", "")
    try:
        return bytes.fromhex(digits[: len(digits) // 2 * 2]), len(digits) % 2 == 0
    except ValueError:
        return b"", False
