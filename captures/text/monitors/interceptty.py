"""interceptty, a byte to a line, and interceptty-nicedump, ten to a row. < goes to the device."""

import re
from collections.abc import Iterator

from captures.chunk import DEVICE, HOST, Chunk, Link, Side
from captures.text.document import Document, signature
from captures.text.hexpairs import PAIR, spaced_row
from captures.text.stamps import StampReader

_STAMP = r"\[(?P<minute>[0-9]{2}:[0-9]{2}) (?P<second>[0-9]{2}[.,][0-9]{1,9})\]"
SIGNATURE = signature(
    rf"(?:{_STAMP}| {{17}})?(?:(?:< |> ?\t)0x{PAIR}(?: \(| *+$)|[<>]  {PAIR}(?: {PAIR}){{0,9}} {{1,32}}\|)"
)

_LINE = re.compile(rf" *+(?:{_STAMP})?(?P<arrow>[<>])[ \t]++(?:0[xX](?P<byte>\w*)|(?P<row>{PAIR} [^|]*))")


def read(document: Document) -> Iterator[Chunk]:
    link = Link(document.name)
    stamps = StampReader(document)
    time = None
    for number, line in document.lines():
        if match := _LINE.match(line):
            # With -T only the first byte of each read is stamped.
            if match["minute"]:
                time = stamps.read(f"{match['minute']}:{match['second']}", link)
            side: Side = HOST if match["arrow"] == "<" else DEVICE
            yield from document.row(link, side, spaced_row(match["row"] or match["byte"] or "?"), time, number)
