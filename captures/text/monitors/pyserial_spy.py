"""pyserial's spy:// log: seconds since the port was made, TX or RX, an offset and a dump row."""

import re
from collections.abc import Iterator

from captures.chunk import DEVICE, HOST, MILLISECOND, Chunk, Link, Side
from captures.text.document import Document, signature
from captures.text.hexpairs import dump_row
from captures.text.stamps import nanoseconds

_ROW = re.compile(r" *+([0-9]{6,9}[.,][0-9]{3}) (TX|RX) {1,3}[0-9A-F]{4,8} (.*)", re.IGNORECASE)
SIGNATURE = signature(_ROW.pattern)


def read(document: Document) -> Iterator[Chunk]:
    link = Link(document.name, clock="relative", resolution=MILLISECOND, stamped_by_program=True)
    for number, line in document.lines():
        if row := _ROW.match(line):
            side: Side = HOST if row[2].upper() == "TX" else DEVICE
            yield from document.row(link, side, dump_row(row[3]), nanoseconds(row[1]), number)
