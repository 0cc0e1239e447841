"""sigrok-cli's UART annotations, a byte to a line. Receive and transmit look alike, so a file holds one wire."""

import re
from collections.abc import Iterator

from captures.chunk import HOST, Chunk, Link
from captures.text.document import Document, signature
from captures.text.hexpairs import PAIR

_START = r"(?:(?P<sample>[0-9]{1,18})-(?P<end>[0-9]{1,18}) )?uart-[0-9]{1,2}: "
SIGNATURE = signature(rf"{_START}{PAIR} *+$")

_LINE = re.compile(rf" *+{_START}(?:(?P<byte>{PAIR})\s*$|(?P<error>(?:Frame|Parity) error))?", re.IGNORECASE)
_LONGEST_BURST = 4096


def read(document: Document) -> Iterator[Chunk]:
    """A chunk for each run of bytes with no pause in it.

    The times are sample numbers, for putting two wires in order. With no sample rate there is no clock.
    """
    document.one_wire = True
    link = Link(document.name, directions="guessed")
    burst: Chunk | None = None
    pause_from = 0
    for number, line in document.lines():
        match = _LINE.match(line)
        if not match or not (match["byte"] or match["error"] or document.is_cut(number)):
            continue
        if not match["sample"]:
            document.warn(
                "it has no sample numbers, so two wires cannot be put in order. Add --protocol-decoder-samplenum.",
                "нет номеров отсчётов, и две линии нельзя упорядочить. Добавьте --protocol-decoder-samplenum.",
            )
        start, end = int(match["sample"] or 0), int(match["end"] or 0)
        if burst and (not match["byte"] or start > pause_from or len(burst.data) >= _LONGEST_BURST):
            yield burst
            burst = None
        if match["byte"]:
            burst = burst or document.chunk(link, HOST, b"", start, number)
            burst.data += bytes.fromhex(match["byte"])
            pause_from = end + (end - start)
        elif match["error"]:
            yield Chunk(link, HOST, b"", start, number, document.path, mark="line-error")
        else:
            yield document.damaged(link, HOST, start, number)
    if burst:
        yield burst
