"""Wireshark's Follow Stream as YAML, the only form of it that has times. The layout is fixed, so lines are enough."""

import binascii
import re
from collections.abc import Iterator

from captures.chunk import DEVICE, HOST, MICROSECOND, Chunk, Endpoint, Side
from captures.text.document import Document, signature
from captures.text.dumps.follow import name_node, stream_link, with_transport
from captures.text.stamps import nanoseconds

SIGNATURE = signature(
    r"peers:[ \t]*+\n[> \t]*+- peer: 0|peer[01]_[0-9]{1,9}: !!binary|  - packet: [0-9]{1,9}\n[> \t]*+peer: [01]$"
)

# Before Wireshark 3.6 a packet is a key such as peer1_7, and has no time.
_KEY = re.compile(r"[ \t-]*+(?:peer(?P<peer>[01])_[0-9]{1,9}|(?P<key>[a-z]{1,12})):\s*+(?P<value>.{0,64})")
_SECONDS = re.compile(r"[0-9]{1,10}\.[0-9]{1,9}")
_BASE64 = re.compile(r"[ \t]++([A-Za-z0-9+/=]++)\s*$")


def read(document: Document) -> Iterator[Chunk]:
    return with_transport(_packets(document))


def _packets(document: Document) -> Iterator[Chunk]:
    link = stream_link(document, "tcp")
    peer, address, time = "0", "", None
    packet: Chunk | None = None
    encoded: list[str] = []
    for number, line in document.lines():
        if packet and (row := _BASE64.match(line)):
            encoded.append(row[1])
            continue
        if not (entry := _KEY.match(line)):
            continue
        if packet:
            yield from _decoded(document, packet, "".join(encoded))
            packet = None
        key, value = entry["key"], entry["value"].strip()
        peer = entry["peer"] or (value if key == "peer" else peer)
        if key == "host":
            address = "".join(filter(str.isprintable, value))
        elif key == "port" and value.isdecimal():
            name_node(link, peer, Endpoint(address, int(value)))
        elif key == "timestamp" and _SECONDS.fullmatch(value):
            # The stamp has been through a double, so its last three digits are noise.
            time = round(nanoseconds(value), -3)
            link.clock, link.resolution = "absolute", MICROSECOND
        elif value.startswith("!!binary"):
            side: Side = HOST if peer == "0" else DEVICE
            packet, encoded = document.chunk(link, side, b"", time, number + 1), []
    if packet:
        yield from _decoded(document, packet, "".join(encoded))


def _decoded(document: Document, packet: Chunk, encoded: str) -> Iterator[Chunk]:
    whole_groups = len(encoded) // 4 * 4
    try:
        row = binascii.a2b_base64(encoded[:whole_groups]), whole_groups == len(encoded)
    except binascii.Error:
        row = b"", False
    return document.row(packet.link, packet.side, row, packet.time, packet.position)
