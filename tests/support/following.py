"""Synthetic traffic to write bit by bit, and a source with a long lull after each of the pieces that it is given."""

import struct
from threading import Event

from analyzer.pipeline.analysis import Analysis
from captures.files import open_files
from captures.files.capture_file import ReadingOptions
from captures.files.following.track import Track
from captures.files.members import Member
from captures.pcap import classic
from captures.source import Lull, Source
from tests.support.register import frame


def request(number):
    """A beep, told from the others by its password."""
    return frame(b"\x13" + number.to_bytes(4, "little"))


def reply(number):
    return frame(b"\x13\x00" + bytes([number % 30 or 30]))


def exchange_text(number):
    steps = [
        ("->", b"\x05"),
        ("<-", b"\x15"),
        ("->", request(number)),
        ("<-", b"\x06" + reply(number)),
        ("->", b"\x06"),
    ]
    return "".join(
        f"02.03.2026 10:{number // 60:02}:{number % 60:02}.{step:03} {arrow} {data.hex(' ').upper()}\n"
        for step, (arrow, data) in enumerate(steps)
    )


SCALE_REQUEST, SCALE_REPLY = bytes.fromhex("02 05 13 30303330"), bytes.fromhex("02 02 13 00")


def pcap_of(*numbers):
    """A scale's beeps over UDP, a second apart, as raw IP."""
    host, device = (bytes([192, 0, 2, 1]), 4000), (bytes([192, 0, 2, 2]), 1111)
    records = [classic.file_header(101, 65535)]
    for number in numbers:
        for step, (one, other, data) in enumerate([(host, device, SCALE_REQUEST), (device, host, SCALE_REPLY)]):
            header = struct.pack(">BxHHxxBBxx4s4s", 0x45, 28 + len(data), number, 64, 17, one[0], other[0])
            packet = header + struct.pack(">HHHxx", one[1], other[1], 8 + len(data)) + data
            records.append(classic.record(packet, (1_772_445_600 + number) * 10**9 + step * 10**7))
    return b"".join(records)


class Dripping(Source):
    is_followed = True

    def __init__(self, path, pieces, is_longest=False):
        super().__init__(path.name)
        self._lull = Lull(is_long=True, is_longest=is_longest)
        self.has_ended = False
        arriving = (each for piece in pieces for each in (piece, b""))
        member = Member(str(path), path.name, str(path), lambda: arriving, is_pipe=True)
        self._track = Track([member], self, ReadingOptions(), Event(), hides_names=False, is_found=False)

    def __iter__(self):
        # Straight from the queue, so that no lull is missed however fast the pieces come.
        while (item := self._track._queue.get()) != "ended":
            if isinstance(item, Exception):
                raise item
            yield from [self._lull] if item == "caught up" else item
        self.has_ended = True


def essence(exchange):
    events = [(event.side, event.kind, event.data, event.time) for event in exchange.events]
    return exchange.index, events, sorted(finding.id for finding in exchange.findings)


def as_saved(*paths):
    return [essence(exchange) for exchange in Analysis(open_files(paths))]


def as_dripped(path, pieces, is_longest=False):
    """The exchanges, and how many of them came only because the input ended."""
    source, exchanges, late = Dripping(path, pieces, is_longest), [], 0
    for exchange in Analysis(source):
        exchanges.append(essence(exchange))
        late += source.has_ended
    return sorted(exchanges, key=lambda each: each[0]), late
