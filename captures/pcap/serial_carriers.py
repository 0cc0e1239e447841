"""Serial data as other programs put it into pcap: RTAC serial, the USER link types and Exported PDU."""

import struct
from collections import Counter
from collections.abc import Hashable, Sequence

from captures.chunk import DEVICE, HOST, Chunk, Link, Side
from captures.pcap import native, pcapng, rtac
from captures.pcap.records import Interface, clock_of, with_gap

MAX_LINES = 1024

_PDU_DISSECTOR = (12, 13, 14)
_PDU_SOURCE = (20, 22, 25)
_PDU_DESTINATION = (21, 23, 26)
_PDU_DIRECTION = 35
# Payloads that the file itself says are something else. Hardware sniffers keep their own notes as syslog.
_OTHER_DISSECTORS = frozenset({b"syslog", b"http", b"http2", b"sip", b"dns", b"tls", b"json", b"xml", b"eth", b"ip"})
_SIDE_BY_PDU_DIRECTION: dict[bytes, Side] = {b"\0\0\0\0": HOST, b"\0\0\0\1": DEVICE}


class SerialCarrier:
    """The lines of one interface.

    "Sent" and "received" are said from the capturing end, which need not be the host, so directions count as guessed.
    """

    def __init__(self, interface: Interface, skipped: Counter[str], file: str) -> None:
        self.interface = interface
        self._ours = interface.snap_length == native.CLASSIC_SNAP_LENGTH
        self._skipped = skipped
        self._file = file
        self._links: dict[Hashable, Link] = {}
        # The link of the plain RTAC packets that most files consist of.
        self._usual: Link | None = None
        self._first_senders: dict[Hashable, Hashable] = {}

    def read_rtac(self, data: bytes, time: int | None, position: int, options: bytes, lost: int) -> Sequence[Chunk]:
        if len(data) < rtac.HEADER_SIZE:
            return self._skip("cut headers")
        event, payload = data[rtac.EVENT_AT], data[rtac.HEADER_SIZE :]
        side = rtac.SIDE_BY_EVENT.get(event)
        line, detail = (data[rtac.LINE_AT], data[rtac.DETAIL_AT]) if self._ours else (0, 0)
        if side and payload and self._usual and not (lost or line or detail):
            return (Chunk(self._usual, side, payload, time, position, self._file),)

        if detail & rtac.UNTIMED:
            time = None
        side = side or pcapng.side_of(options, self.interface.byte_order)
        mark = rtac.MARK_BY_EVENT.get(event) or rtac.mark_of(detail)
        # Classic pcap has no room for the new speed, and the mark says nothing without it.
        if mark and mark != "speed":
            key = (line, False) if (line, False) in self._links and (line, True) not in self._links else (line, True)
            if mark == "closed" and key not in self._links:
                return self._skip("serial status")
            link = self._link(key, time, f" #{line + 1}" if line else "")
            if mark == "closed":
                del self._links[key]
                self._usual = None
            return (Chunk(link, side, b"", time, position, self._file, mark=mark),)
        if not payload and lost <= 0:
            return self._skip("serial status")
        link = self._link((line, side is not None), time, f" #{line + 1}" if line else "")
        if side and not line:
            self._usual = link
        return with_gap(Chunk(link, side, payload, time, position, self._file), lost)

    def read_user(self, data: bytes, time: int | None, position: int, options: bytes, lost: int) -> Sequence[Chunk]:
        if not data:
            return self._skip("serial status")
        side = pcapng.side_of(options, self.interface.byte_order)
        link = self._link((0, side is not None), time)
        return with_gap(Chunk(link, side, data, time, position, self._file), lost)

    def read_pdu(self, data: bytes, time: int | None, position: int, options: bytes, lost: int) -> Sequence[Chunk]:
        tags, payload = _split_tags(data)
        if not payload:
            return self._skip("exported PDU without data")
        if (dissector := tags.get(_PDU_DISSECTOR[0], b"").rstrip(b"\0")) in _OTHER_DISSECTORS:
            return self._skip(dissector.decode("ascii"))
        source, destination = (tuple(tags.get(tag) for tag in end) for end in (_PDU_SOURCE, _PDU_DESTINATION))
        stream = tuple(tags.get(tag) for tag in _PDU_DISSECTOR), frozenset((source, destination))
        if len(self._links) >= MAX_LINES and (stream, True) not in self._links and (stream, False) not in self._links:
            return self._skip("exported PDU past the limit of streams")
        side = _SIDE_BY_PDU_DIRECTION.get(tags.get(_PDU_DIRECTION, b""))
        side = side or pcapng.side_of(options, self.interface.byte_order)
        if side is None and source != destination:
            side = HOST if self._first_senders.setdefault(stream, source) == source else DEVICE
        link = self._link((stream, side is not None), time, f" #{len(self._links) + 1}" if self._links else "")
        link.may_be_foreign = True
        return with_gap(Chunk(link, side, payload, time, position, self._file), lost)

    def _link(self, key: tuple[Hashable, bool], time: int | None, suffix: str = "") -> Link:
        """`key` is the line, and whether its packets have a direction."""
        if key not in self._links:
            index = self.interface.index
            self._links[key] = Link(
                (self.interface.name or (f"serial {index}" if index else "serial")) + suffix,
                directions="guessed" if key[1] else "mixed",
                clock=clock_of(time),
                resolution=self.interface.resolution,
                position_unit="packet",
            )
        return self._links[key]

    def _skip(self, what: str) -> Sequence[Chunk]:
        self._skipped[what] += 1
        return ()


def _split_tags(data: bytes) -> tuple[dict[int, bytes], bytes]:
    """Return an Exported PDU's tags, and the payload behind them."""
    tags: dict[int, bytes] = {}
    at = 0
    while at + 4 <= len(data):
        tag, length = struct.unpack_from(">HH", data, at)
        at += 4 + length
        if not tag:
            return tags, data[at:]
        tags[tag] = data[at - length : at]
    return tags, b""
