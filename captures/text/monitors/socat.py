"""socat -x and -x -v: a header with the direction, length and offsets of each block, then its hex."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from captures.chunk import DEVICE, HOST, Chunk, Link, Side
from captures.text.document import Document, signature
from captures.text.hexpairs import PAIR, dump_row, is_mostly_pairs, leading_pairs, spaced_row
from captures.text.stamps import StampReader

_HEADER = re.compile(
    r"(?P<arrow>[<>]) (?P<second>[0-9][-0-9/. T]{7,11}[0-9:]{7,8})(?:[.,](?P<fraction>[0-9]{1,9}))?[ \t]{1,4}"
    r"length=(?P<length>[0-9]{1,9}) from=(?P<offset>[0-9]{1,18}) to=",
    re.IGNORECASE,
)
# Before version 1.7.2 a block is only its arrow and its hex. A line with > alone could be a mail's quotation.
SIGNATURE = signature(rf"{_HEADER.pattern}|< {PAIR}(?: [0-9a-f ]*+)?$")

_WITHOUT_HEADER = re.compile(rf"([<>]) ({PAIR}\b.*)")
_HEX_BELOW_HEADER = re.compile(rf" to=[0-9]+\s+{PAIR}(?:\s|$)", re.IGNORECASE)
_TEXT_BELOW_HEADER = re.compile(r" to=[0-9]+[ \t]*\n[^ \n0-9]", re.IGNORECASE)
_SIDES: dict[str, Side] = {">": HOST, "<": DEVICE}


@dataclass
class _Block:
    side: Side
    time: int | None
    missing: int


def read(document: Document) -> Iterator[Chunk]:
    if _TEXT_BELOW_HEADER.search(document.sample) and not _HEX_BELOW_HEADER.search(document.sample):
        raise document.error(
            "this is the log of socat -v, which prints most bytes as dots. Capture again with socat -x.",
            "это журнал socat -v, где почти все байты заменены точками. Повторите запись с socat -x.",
        )
    # Which address is the host is the user's choice.
    link = Link(document.name, directions="guessed")
    stamps = StampReader(document)
    padding = _fraction_padding(document.sample)
    offsets: dict[Side, int] = {}
    block = _Block(HOST, None, 0)
    last_line = 0
    for number, line in document.lines():
        if header := _HEADER.search(line, 0, 200):
            if block.missing > 0:
                yield document.damaged(link, block.side, block.time, last_line, block.missing)
            time = stamps.read(f"{header['second']}.{(header['fraction'] or '').removeprefix(padding)}", link)
            block, last_line = _Block(_SIDES[header["arrow"]], time, int(header["length"])), number
            offset = int(header["offset"])
            if (lost := offset - offsets.get(block.side, offset)) > 0:
                document.warn(
                    f"socat's offsets show that blocks are missing, first before line {number}. Send the log unedited.",
                    f"судя по смещениям, блоки пропущены, впервые перед строкой {number}. Нужен полный журнал.",
                    topic="missing blocks",
                )
                yield document.gap(link, block.side, time, number, lost)
            offsets[block.side] = offset + block.missing
        elif block.missing > 0:
            if data := _row(line)[: block.missing]:
                block.missing -= len(data)
                last_line = number
                yield document.chunk(link, block.side, data, block.time, number)
        elif not offsets and (bare := _WITHOUT_HEADER.match(line)):
            yield from document.row(link, _SIDES[bare[1]], spaced_row(bare[2]), None, number)
        elif is_mostly_pairs(line):
            document.skip_undirected(number)
    if block.missing > 0:
        yield document.damaged(link, block.side, block.time, last_line, block.missing)


def _row(line: str) -> bytes:
    """With -v a row has up to 16 bytes and a text column; without, it is the whole block."""
    return dump_row(line)[0] if "  " in line.strip() else leading_pairs(line)[0]


def _fraction_padding(sample: str) -> str:
    """Versions 1.7.4.3 to 1.8.1.0 print microseconds in nine digits: .000255388 is 0.255388 s."""
    fractions = [header["fraction"] or "" for header in _HEADER.finditer(sample)]
    return "000" if all(len(digits) == 9 and digits.startswith("000") for digits in fractions) else ""
