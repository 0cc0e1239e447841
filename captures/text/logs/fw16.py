"""The log of Pilot's Fw16 driver: a line with the direction, then numbered rows of hex."""

import re
from collections.abc import Iterator

from captures.chunk import DEVICE, HOST, Chunk, Side
from captures.text.account.entries import LoggedLink
from captures.text.account.telling import read_with_account
from captures.text.document import Document, signature
from captures.text.hexpairs import PAIR, spaced_row
from captures.text.stamps import StampReader

_STAMP = r"[0-9]{1,2}:[0-9]{2}:[0-9]{2}[.,][0-9]{3}"
SIGNATURE = signature(rf"(?:{_STAMP}[ \t]{{1,16}}){{1,2}}000000 {{1,2}}{PAIR}\b")

_ROW = re.compile(rf"[ \t]*+(?:(?P<stamp>{_STAMP})[ \t]++){{0,2}}(?P<row>[0-9A-Fa-f]{{6}}) (?P<hex>.*)")
_DIRECTION = re.compile(r"\S (==>|<==) \S{1,16}\s*$")
_ANSWER_CODE = "Код ответа FW16:"


def read(document: Document) -> Iterator[Chunk]:
    link = LoggedLink(document.name, stamped_by_program=True)
    stamps = StampReader(document)
    side = _first_side(document.sample)
    time = None

    def read_line(number: int, line: str) -> Iterator[Chunk]:
        nonlocal side, time
        if row := _ROW.match(line):
            # The first stamp is when the log was flushed. The second, which only a read's first row has, is the read's.
            if row["stamp"] and not int(row["row"], 16):
                time = stamps.read(row["stamp"], link)
            if side:
                yield from document.row(link, side, spaced_row(row["hex"]), time, number)
            else:
                document.skip_undirected(number)
        elif direction := _DIRECTION.search(line):
            side = HOST if direction[1] == "==>" else DEVICE

    return read_with_account(document, stamps, link, read_line)


def _first_side(sample: str) -> Side | None:
    """A log that was rotated inside an exchange begins with rows. The line after them tells whose they are."""
    lines = sample.split("\n")
    first = _ROW.match(lines[0])
    if not first or not first["stamp"] or int(first["row"], 16):
        return None
    after = next((line for line in lines if not _ROW.match(line)), "")
    if direction := _DIRECTION.search(after):
        return HOST if direction[1] == "<==" else None
    return DEVICE if _ANSWER_CODE in after else None
