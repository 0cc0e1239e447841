"""Sysinternals Portmon: a request and its result on one line, or on two joined by their number."""

import re
from collections.abc import Iterator

from captures.chunk import DEVICE, HOST, Chunk, Link, Side
from captures.text.document import Document, signature
from captures.text.hexpairs import leading_pairs
from captures.text.ports import Ports
from captures.text.stamps import StampReader

_START = r"(?P<sequence>[0-9]{1,10})[ \t]{1,8}(?P<time>[0-9][0-9:.,]{3,18}(?: [AP]M)?)[ \t]{1,8}"
_REQUEST = (
    rf"{_START}[^\n]{{1,64}}?[ \t](?P<request>(?:IRP_MJ|IOCTL_SERIAL)_\w{{1,40}})[ \t]{{1,8}}(?P<port>\w{{1,64}})"
)
SIGNATURE = signature(_REQUEST)

_REQUEST_LINE = re.compile(rf" *+{_REQUEST}(?P<details>.*)", re.IGNORECASE)
_RESULT_LINE = re.compile(rf" *+{_START}[A-Z]{{4}}(?P<details>.*)", re.IGNORECASE)
_DATA = re.compile(r"Length (?P<length>[0-9]{1,9}):(?P<hex>.*)", re.IGNORECASE)
_RATE = re.compile(r"Rate: ([0-9]{1,8})", re.IGNORECASE)
_MAX_PENDING_READS = 1024


def read(document: Document) -> Iterator[Chunk]:
    _refuse_text_mode(document)
    ports, stamps = Ports(stamped_by_program=True), StampReader(document)
    pending_reads: dict[str, Link] = {}
    for number, line in document.lines():
        if match := _REQUEST_LINE.match(line):
            link, request = ports.link(match["port"]), match["request"].upper()
        elif (match := _RESULT_LINE.match(line)) and match["sequence"] in pending_reads:
            link, request = pending_reads.pop(match["sequence"]), "IRP_MJ_READ"
        else:
            continue
        # A count of seconds in this column is how long the request took, not when it was made.
        time = stamps.read(match["time"], link) if ":" in match["time"] else None
        if request == "IOCTL_SERIAL_SET_BAUD_RATE" and (rate := _RATE.search(match["details"])):
            link.baud = int(rate[1])
            yield Chunk(link, None, b"", time, number, document.path, mark="speed", value=link.baud)
        elif request in ("IRP_MJ_READ", "IRP_MJ_WRITE") and (transfer := _DATA.search(match["details"])):
            side: Side = HOST if request == "IRP_MJ_WRITE" else DEVICE
            length = int(transfer["length"])
            data = leading_pairs(transfer["hex"])[0][:length]
            if data:
                yield document.chunk(link, side, data, time, number)
            if (lost := length - len(data)) and document.is_cut(number):
                yield document.damaged(link, side, time, number, lost)
            elif lost:
                _warn_of_cut(document, number)
                yield document.gap(link, side, time, number, lost)
        elif request == "IRP_MJ_READ" and match.re is _REQUEST_LINE:
            pending_reads[match["sequence"]] = link
            if len(pending_reads) > _MAX_PENDING_READS:
                del pending_reads[next(iter(pending_reads))]


def _warn_of_cut(document: Document, number: int) -> None:
    document.warn(
        f"bytes are missing, first in line {number}. In Portmon raise Edit > Max Output Bytes and capture again.",
        f"не хватает байтов, впервые в строке {number}. Увеличьте Edit > Max Output Bytes и повторите запись.",
        topic="cut buffers",
    )


def _refuse_text_mode(document: Document) -> None:
    shown = [transfer["hex"] for transfer in _DATA.finditer(document.sample) if transfer["hex"].strip()]
    if sum(bool(leading_pairs(text)[0]) for text in shown) * 2 < len(shown):
        raise document.error(
            "Portmon saved the data as text, which loses most bytes. Turn on Options > Show Hex and capture again.",
            "Portmon сохранил данные текстом, байты потеряны. Включите Options > Show Hex и повторите запись.",
        )
