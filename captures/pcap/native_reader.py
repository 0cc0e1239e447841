"""Reads the interfaces of our own pcapng files: one packet is one chunk, with nothing to guess or reassemble."""

from collections import Counter
from collections.abc import Callable, Sequence

from captures.chunk import Chunk, Link, Packet
from captures.pcap import native, rtac
from captures.pcap.headers import plain_udp, segment_in
from captures.pcap.records import Record, new_tuple, with_gap
from captures.stretch import LONGEST_CHUNK, TURNS, Stretch, stretch_of

# We write our own options ahead of the direction flags, so options that start with the flags need no parsing.
_SIDE_BY_PREFIX = {option: side for side, option in native.FLAGS_OPTIONS.items()}
# The end of a header that has a side, and no line or detail.
_TURN_BY_HEAD = {bytes([event, 0, 0, 0]): TURNS[side] for event, side in rtac.SIDE_BY_EVENT.items()}


class NativeCarrier:
    def __init__(
        self, link: Link, link_type: int, skipped: Counter[str], file: str, on_closed: Callable[[], object]
    ) -> None:
        self._on_closed = on_closed
        self._link = link
        self._timed = link.clock != "none"
        self._link_type = link_type
        self._skipped = skipped
        self._file = file

    def read_serial(self, data: bytes, time: int | None, position: int, options: bytes, lost: int) -> Sequence[Chunk]:
        if len(data) < rtac.HEADER_SIZE:
            self._skipped["cut headers"] += 1
            return ()
        side = rtac.SIDE_BY_EVENT.get(data[rtac.EVENT_AT])
        chunk = Chunk(self._link, side, data[rtac.HEADER_SIZE :], time, position, self._file)
        detail = data[rtac.DETAIL_AT]
        if side and not detail and not lost and options[:8] in _SIDE_BY_PREFIX:
            return (chunk,)
        if detail & rtac.UNTIMED:
            chunk.time = None
        chunk.mark = rtac.mark_of(detail)
        if detail & ~rtac.UNTIMED and not chunk.mark and not chunk.data:
            self._skipped["mark of a newer format"] += 1
            return ()
        if chunk.mark == "closed":
            self._on_closed()
        native.apply_options(chunk, options)
        return with_gap(chunk, lost)

    def read_serial_stretch(self, records: list[Record]) -> Stretch | None:
        """All the packets as one, if each is no more than bytes from one side."""
        _, packets, times, positions, options, lost = zip(*records, strict=True)
        turns = "".join([_TURN_BY_HEAD.get(packet[rtac.EVENT_AT : rtac.HEADER_SIZE], "") for packet in packets])
        if len(turns) < len(packets) or any(lost) or any(each[:8] not in _SIDE_BY_PREFIX for each in set(options)):
            return None
        pieces = tuple([packet[rtac.HEADER_SIZE :] for packet in packets])
        if not all(pieces) or max(map(len, pieces)) > LONGEST_CHUNK:
            return None
        return stretch_of(self._link, self._file, turns, pieces, times, positions)

    def read_network(self, data: bytes, time: int | None, position: int, options: bytes, lost: int) -> Sequence[Chunk]:
        packet = new_tuple(Packet, (self._link_type, data))
        if plain := plain_udp(self._link_type, data):
            payload, lost = plain[1], 0
        elif segment := segment_in(self._link_type, data):
            payload, lost = segment.payload, segment.lost
        else:
            self._skipped["cut headers"] += 1
            return ()
        side = _SIDE_BY_PREFIX.get(options[:8])
        chunk = Chunk(self._link, side, payload, time if self._timed else None, position, self._file, packet)
        if side is None:
            native.apply_options(chunk, options)
        return with_gap(chunk, lost) if lost else (chunk,)
