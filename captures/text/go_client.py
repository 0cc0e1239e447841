"""The log of the Go client for Shtrih registers: a heading for each frame, then its dump. Controls are not logged."""

import re
from collections.abc import Iterator

from captures.chunk import DEVICE, HOST, Chunk, Link, Side
from captures.text.document import Document, signature
from captures.text.hexpairs import dump_row
from captures.text.stamps import StampReader

_HEADING = re.compile(r"(->|<-) (?:end )?(?:send|rece?ive) frame:", re.IGNORECASE)
SIGNATURE = signature(rf"(?![> \t])[^\n]{{0,200}}?{_HEADING.pattern}")

_ROW = re.compile(r"(?<!\w)[0-9A-Fa-f]{7}0  (.*)")


def read(document: Document) -> Iterator[Chunk]:
    link = Link(document.name, stamped_by_program=True)
    stamps = StampReader(document)
    side: Side | None = None
    time = None
    # The line of a reply's heading, until its first row.
    undumped = 0
    for number, line in document.lines():
        if heading := _HEADING.search(line):
            yield from _lost_reply(document, link, time, undumped)
            undumped = number if heading[0].lower().startswith("<- rec") else 0
            side = HOST if heading[1] == "->" else DEVICE
            time = stamps.read(line[: heading.start()], link)
        # A structured logger keeps the whole dump on one line, with its line feeds escaped.
        for part in line.split("\\n"):
            if row := _ROW.search(part):
                undumped = 0
                if side:
                    yield from document.row(link, side, dump_row(row[1]), time, number)
                else:
                    document.skip_undirected(number)
    yield from _lost_reply(document, link, time, undumped)


def _lost_reply(document: Document, link: Link, time: int | None, number: int) -> Iterator[Chunk]:
    if number:
        document.warn(
            f"the log says that a reply came but does not show its bytes, first in line {number}. What such replies "
            "said is unknown.",
            f"в журнале отмечен приход ответа, но нет его байтов, впервые в строке {number}. Что было в таких ответах, "
            "неизвестно.",
            topic="replies with no bytes",
        )
        yield document.gap(link, DEVICE, time, number)
