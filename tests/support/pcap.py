"""Builds synthetic pcap files byte by byte, without the project's own writer, and reads them."""

import io
import struct
import subprocess

from captures.pcap import read_packets
from captures.source import Source

EPOCH = 1_700_000_000
EXCHANGE = [
    ("host", bytes.fromhex("05")),
    ("device", bytes.fromhex("15")),
    ("host", bytes.fromhex("0205101e0000000b")),
    ("device", bytes.fromhex("06")),
    ("device", bytes.fromhex("021010001e92020200009fdd000000000000ce")),
    ("host", bytes.fromhex("06")),
]


class Reading(Source):
    """All that a file gave: its chunks, counts and notices."""

    def __init__(self, content):
        super().__init__("test")
        stream = io.BytesIO(content) if isinstance(content, bytes) else content
        self.chunks = list(read_packets(stream, self, "test"))

    def __iter__(self):
        return iter(self.chunks)

    @property
    def events(self):
        """(side, data) for data, and (side, mark, value) for a mark."""
        return [(c.side, c.mark, c.value) if c.mark else (c.side, c.data) for c in self.chunks]

    @property
    def links(self):
        return list(dict.fromkeys(chunk.link for chunk in self.chunks))

    @property
    def said(self):
        return " ".join(notice.en for notice in self.notices)


def pcap(packets, link_type=1, order="<", snap_length=65535, step_us=1000):
    content = struct.pack(order + "IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, snap_length, link_type)
    for index, packet in enumerate(map(bytes, packets)):
        seconds, microseconds = divmod(index * step_us, 1_000_000)
        kept = packet[:snap_length]
        content += struct.pack(order + "4I", EPOCH + seconds, microseconds, len(kept), len(packet)) + kept
    return content


def _padded(data):
    return data + bytes(-len(data) % 4)


def block(kind, body, options=None, order="<"):
    body = _padded(body)
    for code, value in (options or {}).items():
        body += struct.pack(order + "HH", code, len(value)) + _padded(value)
    return struct.pack(order + "II", kind, len(body) + 12) + body + struct.pack(order + "I", len(body) + 12)


def section(order="<"):
    return block(0x0A0D0D0A, struct.pack(order + "IHHq", 0x1A2B3C4D, 1, 0, -1), order=order)


def interface(link_type, options=None, order="<"):
    return block(1, struct.pack(order + "HHI", link_type, 0, 0), options, order)


def packet_block(data, index=0, ticks=EPOCH * 1_000_000, options=None, order="<"):
    data = bytes(data)
    header = struct.pack(order + "5I", index, ticks >> 32, ticks & 0xFFFFFFFF, len(data), len(data))
    return block(6, header + data, options, order)


def tshark_fields(tshark, path, *fields, arguments=()):
    """Return what tshark shows of each packet, as a list of strings for each."""
    command = [tshark, "-n", "-r", str(path), *arguments, "-T", "fields", *(f"-e{field}" for field in fields)]
    printed = subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout
    return [line.split("\t") for line in printed.splitlines()]
