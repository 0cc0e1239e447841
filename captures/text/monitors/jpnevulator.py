"""jpnevulator --read: the name of the port that spoke, with a stamp if asked for, then rows of hex."""

import re
from collections.abc import Iterator

from captures.chunk import Chunk, Link, Side
from captures.text.document import Document, signature
from captures.text.hexpairs import PAIR, spaced_row
from captures.text.monitors.wires import Wires
from captures.text.stamps import StampReader

_STAMP = r"[0-9][-0-9/. T]{7,11}[0-9:]{7,8}[.,][0-9]{6}"
_LABEL = rf"(?!{PAIR}\b|[0-9a-f]{{8}})[\w/][\w/.:-]{{0,63}}"
_ROW = rf"(?:[0-9a-f]{{8}}[ \t]{{1,8}})?{PAIR}(?![^ \t\n])"
_NEXT = r"[ \t]{0,8}\n(?P=margin)"
# With no stamps, a label could be a title above bare hex, so a second one is asked for.
SIGNATURE = signature(
    rf"{_STAMP}:(?: {_LABEL})?{_NEXT}{_ROW}"
    rf"|{_LABEL}(?<!:)(?:{_NEXT}{_ROW}[^\n]{{0,200}}){{1,64}}{_NEXT}{_LABEL}(?<!:){_NEXT}{_ROW}"
)

_HEADER = re.compile(rf"^(?:(?P<stamp>{_STAMP}):(?: (?P<port>\S{{1,64}}))?|(?P<label>{_LABEL}))[ \t]*$", re.I | re.M)
# An offset may stand before the hex, and text behind it.
_HEX = re.compile(rf"(?:[0-9a-f]{{8}}[ \t]+)?({PAIR}(?: \w\w?\b){{0,4096}})(?!\S)", re.IGNORECASE)


def read(document: Document) -> Iterator[Chunk]:
    headers = list(_HEADER.finditer(document.sample))
    # Among stamped headers, a word alone is a title or the end of a cut line.
    is_stamped = any(header["stamp"] for header in headers)
    labels = [header["port"] or header["label"] or "" for header in headers if header["stamp"] or not is_stamped]
    # Reading a single port prints no names, and that port may be a tap on both wires.
    is_labelled = any(labels)
    link = Link(document.name, directions="guessed" if is_labelled else "mixed", merges_bursts=True)
    stamps, wires = StampReader(document), Wires(document, labels)
    label, time, header_line = "", None, 0
    for number, line in document.lines():
        if (header := _HEADER.match(line)) and (header["stamp"] or not is_stamped):
            label = header["port"] or header["label"] or ""
            time, header_line = stamps.read(header["stamp"] or "", link), number
        elif time and document.is_cut(number) and line == "20" and number > header_line + 1:
            # This is as likely the start of the next stamp's year as a byte.
            yield document.damaged(link, None, time, number)
        elif row := _HEX.match(line):
            side: Side | None = wires.side(label) if label else None
            if side or not is_labelled:
                yield from document.row(link, side, spaced_row(row[1]), time, number)
            elif not label:
                document.skip_undirected(number)
