"""The dump view of Eltima Serial Port Monitor: a heading for each read or write, then dump rows."""

import re
from collections.abc import Iterator

from captures.chunk import DEVICE, HOST, Chunk, Side
from captures.text.document import Document, signature
from captures.text.hexpairs import dump_row
from captures.text.ports import Ports
from captures.text.stamps import StampReader

_HEADING = re.compile(
    r"\[(?P<stamp>[^\]\n]{8,40})\](?: -)? (?P<verb>Written|Read) data(?: \((?P<port>[\w./\\]{1,40})\))?", re.IGNORECASE
)
SIGNATURE = signature(_HEADING.pattern)


def read(document: Document) -> Iterator[Chunk]:
    ports, stamps = Ports(stamped_by_program=True), StampReader(document)
    link = time = None
    side: Side = HOST
    for number, line in document.lines():
        if heading := _HEADING.match(line.lstrip()):
            link = ports.link(heading["port"] or document.name)
            side = HOST if heading["verb"].lower() == "written" else DEVICE
            time = stamps.read(heading["stamp"], link)
        elif (row := dump_row(line))[0]:
            if link:
                yield from document.row(link, side, row, time, number)
            else:
                document.skip_undirected(number)
