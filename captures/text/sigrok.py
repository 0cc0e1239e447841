"""sigrok-cli's UART annotations, a byte to a line. Receive and transmit look alike, so a file holds one wire."""

import re
from collections.abc import Iterator

from captures.chunk import HOST, Chunk, Link
from captures.text.document import Document, signature
from captures.text.hexpairs import PAIR

_START = r"(?:(?P<sample>[0-9]{1,18})-[0-9]{1,18} )?uart-[0-9]{1,2}: "
SIGNATURE = signature(rf"{_START}{PAIR} *+$")

_LINE = re.compile(rf" *+{_START}(?:(?P<byte>{PAIR})\s*$|(?P<error>(?:Frame|Parity) error))?", re.IGNORECASE)


def read(document: Document) -> Iterator[Chunk]:
    """The times are sample numbers, for putting two wires in order. With no sample rate there is no clock."""
    document.one_wire = True
    link = Link(document.name, directions="guessed")
    for number, line in document.lines():
        if not (match := _LINE.match(line)):
            continue
        sample = int(match["sample"]) if match["sample"] else None
        if sample is None:
            document.warn(
                "it has no sample numbers, so two wires cannot be put in order. Add --protocol-decoder-samplenum.",
                "нет номеров отсчётов, и две линии нельзя упорядочить. Добавьте --protocol-decoder-samplenum.",
            )
        if match["byte"]:
            yield document.chunk(link, HOST, bytes.fromhex(match["byte"]), sample, number)
        elif match["error"]:
            yield Chunk(link, HOST, b"", sample, number, document.path, mark="line-error")
        elif document.is_cut(number):
            yield document.damaged(link, HOST, sample, number)
