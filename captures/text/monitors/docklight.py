"""Docklight's HEX log: a stamp and a channel in brackets whenever the direction changes, then hex."""

import re
from collections.abc import Iterator

from captures.chunk import Chunk, Link, Side
from captures.text.document import Document, signature
from captures.text.hexpairs import PAIR, is_mostly_pairs, spaced_row
from captures.text.monitors.wires import Wires
from captures.text.stamps import StampReader

_STAMP = r"[0-9][-0-9/.:, T]{6,28}(?:[AP]M )?"
SIGNATURE = signature(rf"Docklight Log File|(?:{_STAMP})?\[(?:TX|RX|COM[0-9]{{1,3}})\] - {PAIR}\b")

_LINE = re.compile(
    rf"^ *+(?P<stamp>{_STAMP})?\[(?P<channel>[^\]\n]{{1,32}})\] -(?P<hex>.*)", re.IGNORECASE | re.MULTILINE
)
_OTHER_RADIX = re.compile(r"Docklight Log File \((ASCII|Decimal|Binary)\)", re.IGNORECASE)


def read(document: Document) -> Iterator[Chunk]:
    if radix := _OTHER_RADIX.search(document.sample):
        raise document.error(
            f"this is Docklight's {radix[1]} log. Log again with the HEX representation ticked.",
            f"это журнал Docklight в виде {radix[1]}. Повторите запись, отметив представление HEX.",
        )
    # Docklight can play either side, or listen to both.
    link = Link(document.name, directions="guessed", stamped_by_program=True, merges_bursts=True)
    stamps = StampReader(document)
    wires = Wires(document, (line["channel"] for line in _LINE.finditer(document.sample)))
    side: Side | None = None
    time = None
    for number, line in document.lines():
        if match := _LINE.match(line):
            side, time = wires.side(match["channel"]), stamps.read(match["stamp"] or "", link)
            row = spaced_row(match["hex"])
        else:
            # A comment or a line break interrupts the hex, which goes on below with no new stamp.
            row = spaced_row(line)
            if not row[1] and not is_mostly_pairs(line):
                continue
        if side:
            yield from document.row(link, side, row, time, number)
