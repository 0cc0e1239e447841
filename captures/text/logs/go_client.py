"""The log of the Go client for Shtrih registers: a heading for each frame, then its dump. Controls are not logged."""

import re
from collections.abc import Iterator

from captures.chunk import DEVICE, HOST, Chunk, Side
from captures.text.account.entries import LoggedLink
from captures.text.account.telling import read_with_account
from captures.text.document import Document, signature
from captures.text.hexpairs import dump_row
from captures.text.stamps import StampReader

_HEADING = re.compile(r"(->|<-) (?:end )?(?:send|rece?ive) frame:", re.IGNORECASE)
SIGNATURE = signature(rf"(?![> \t])[^\n]{{0,200}}?{_HEADING.pattern}")

_ROW = re.compile(r"(?<!\w)[0-9A-Fa-f]{7}0  (.*)")


def read(document: Document) -> Iterator[Chunk]:
    link = LoggedLink(document.name, stamped_by_program=True)
    stamps = StampReader(document)
    side: Side | None = None
    time = None

    def read_line(number: int, line: str) -> Iterator[Chunk]:
        nonlocal side, time
        if heading := _HEADING.search(line):
            side = HOST if heading[1] == "->" else DEVICE
            time = stamps.read(line[: heading.start()], link)
        # A structured logger keeps the whole dump on one line, with its line feeds escaped.
        for part in line.split("\\n"):
            if row := _ROW.search(part):
                if side:
                    yield from document.row(link, side, dump_row(row[1]), time, number)
                else:
                    document.skip_undirected(number)

    return read_with_account(document, stamps, link, read_line)
