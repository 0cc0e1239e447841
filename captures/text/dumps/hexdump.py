"""hexdump and od, in bytes or in 16-bit words, and Wireshark's copy of a packet as a hex dump."""

import re
from collections.abc import Iterator

from captures.chunk import Chunk
from captures.text.document import Document, signature
from captures.text.dumps.offset_dumps import read_rows
from captures.text.hexpairs import PAIR, dump_row

_WORDS = re.compile(r"((?: {1,4}[0-9a-f]{4}){1,8})( [0-9a-f]{1,3})?[ \t]*+$", re.IGNORECASE | re.MULTILINE)
SIGNATURE = signature(rf"0[0-9a-f]{{2,6}}0 {{1,3}}{PAIR}(?: {{1,2}}{PAIR}\b| *+$|   )|[0-9a-f]{{6}}0{_WORDS.pattern}")


def read(document: Document) -> Iterator[Chunk]:
    return read_rows(document, _row)


def _row(text: str) -> tuple[bytes, bool] | None:
    if words := _WORDS.match(text):
        # Words are printed as a little-endian machine reads them, which swaps each pair of bytes.
        return b"".join(bytes.fromhex(word)[::-1] for word in words[1].split()), not words[2]
    row = dump_row(text)
    return row if row[0] else None
