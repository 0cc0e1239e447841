"""Wireshark's Follow Stream as a hex dump or as raw hex. The second node's lines are indented."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from captures.chunk import DEVICE, HOST, Chunk, Endpoint, Link, Side
from captures.text.document import Document, signature
from captures.text.hexpairs import DUMP_ROW_BYTES, PAIR, dump_row
from captures.text.mending.bare_payloads import is_scale_datagram

_BANNER = re.compile(r"Follow: (?P<protocol>\w{1,8}),(?P<mode>[\w-]{1,8})", re.IGNORECASE)
_OFFSET = r"[0-9a-f]{8}  "
# What the Wireshark window saves has no banner: there the sign is a row with an indented one below it.
SIGNATURE = signature(
    rf"{_BANNER.pattern}(?<!yaml)$|Node [01]: \S|{_OFFSET}{PAIR}[^\n]{{0,80}}\n(?P=margin)[ \t]{{1,8}}{_OFFSET}{PAIR}"
)

_NODE = re.compile(r"Node (?P<node>[01]): \[?(?P<address>[0-9a-f.:]{2,45})\]?:(?P<port>[0-9]{1,5})\s*$", re.IGNORECASE)
_ROW = re.compile(rf"(?P<indent>[ \t]*+)(?:{_OFFSET}(?P<dump>.*)|(?P<raw>[0-9a-f]++)\s*$)", re.IGNORECASE)
_LONGEST_DATAGRAM = 65_535
# The scale's and Pilot's.
_UDP_PORTS = (1111, 7777)
_PACKETS_TO_DECIDE = 8


def stream_link(document: Document, protocol: str) -> Link:
    """Node 0 spoke first, which the host usually does; and a followed stream can be of any protocol."""
    return Link(document.name, "udp" if protocol.lower() == "udp" else "tcp", "guessed", may_be_foreign=True)


def with_transport(packets: Iterator[Chunk]) -> Iterator[Chunk]:
    """For a stream saved without its banner: UDP if a port or the first packets say so, and otherwise TCP."""
    first = list(islice(packets, _PACKETS_TO_DECIDE))
    if first:
        link = first[0].link
        messages = [packet.data for packet in first if len(packet.data) > 1]
        has_udp_port = any(end and end.port in _UDP_PORTS for end in (link.host, link.device))
        if has_udp_port or 2 * sum(map(is_scale_datagram, messages)) > len(messages):
            link.transport = "udp"
            _name(link)
    return chain(first, packets)


def name_node(link: Link, node: str, endpoint: Endpoint) -> None:
    if node == "0":
        link.host = endpoint
    else:
        link.device = endpoint
    _name(link)


def _name(link: Link) -> None:
    if link.host and link.device:
        link.name = f"{link.transport} {link.host} - {link.device}"


def read(document: Document) -> Iterator[Chunk]:
    packets = _packets(document)
    return packets if _BANNER.search(document.sample) else with_transport(packets)


def _packets(document: Document) -> Iterator[Chunk]:
    """A chunk for each packet: a raw line, or dump rows up to one that is not full."""
    packet: Chunk | None = None
    for chunk, may_go_on in _rows(document):
        if packet and chunk.data and (chunk.link, chunk.side) == (packet.link, packet.side):
            packet.data += chunk.data
        else:
            if packet:
                yield packet
            packet = chunk
        if not may_go_on or len(packet.data) >= _LONGEST_DATAGRAM:
            yield packet
            packet = None
    if packet:
        yield packet


def _rows(document: Document) -> Iterator[tuple[Chunk, bool]]:
    link = stream_link(document, "tcp")
    is_dump = False
    for number, line in document.lines():
        if row := _ROW.match(line):
            side: Side = DEVICE if row["indent"] else HOST
            if (digits := row["raw"]) and is_dump:
                # An offset whose row is lost.
                data, is_whole = b"", False
            elif digits:
                data, is_whole = bytes.fromhex(digits[: len(digits) // 2 * 2]), len(digits) % 2 == 0
            else:
                data, is_whole = dump_row(row["dump"])
                is_dump = True
            for chunk in document.row(link, side, (data, is_whole), None, number):
                yield chunk, not digits and len(chunk.data) == DUMP_ROW_BYTES
        elif node := _NODE.match(line):
            name_node(link, node["node"], Endpoint(node["address"], int(node["port"])))
        elif banner := _BANNER.match(line):
            if banner["mode"].lower() not in ("hex", "raw"):
                raise document.error(
                    "this stream was saved as text, which loses most bytes. Save it as Hex Dump, Raw or YAML.",
                    "поток сохранён как текст, и почти все байты потеряны. Сохраните его как Hex Dump, Raw или YAML.",
                )
            link, is_dump = stream_link(document, banner["protocol"]), False
