"""The pcapng container: sections, interfaces, packet blocks and options."""

import struct
from collections.abc import Iterator

from captures.chunk import DEVICE, HOST, SECOND, Side
from captures.pcap.live_sections import Hole, LiveSection, live_section, more_holes
from captures.pcap.records import CUT_HEADER, MAX_BLOCK, Input, Interface, Record, too_large
from captures.source import Notice

MAGIC = b"\n\r\r\n"
BYTE_ORDERS = {b"\x4d\x3c\x2b\x1a": "<", b"\x1a\x2b\x3c\x4d": ">"}
MAX_INTERFACES = 65_536
# The year 2262. A stamp beyond it is damage, and soon more than a date can hold.
TIME_LIMIT = 1 << 63

_SECTION = 0x0A0D0D0A
_INTERFACE = 1
_OBSOLETE_PACKET = 2
_SIMPLE_PACKET = 3
_ENHANCED_PACKET = 6
# A block type for local use. It stands for a packet that a display filter hid, so that the others keep their numbers.
HIDDEN_PACKET = 0x80000001
# Blocks that are not packets, but to which Wireshark gives a frame number: journal entries, Sysdig events, custom.
_NUMBERED = (0x009, 0x204, 0x216, 0x221, 0xBAD, 0x40000BAD)
_PACKETS = (_OBSOLETE_PACKET, _SIMPLE_PACKET, _ENHANCED_PACKET)
FRAME_BLOCKS = frozenset({*_PACKETS, *_NUMBERED})

COMMENT = 1
FLAGS = 2
DROP_COUNT = 4
_NAME = 2
_DESCRIPTION = 3
APPLICATION = 4
_TIME_RESOLUTION = 9
_TIME_OFFSET = 14

# The host is the capturing end: what it sends is outbound (2), what it receives inbound (1).
SIDE_BY_FLAGS: tuple[Side | None, ...] = (None, DEVICE, HOST, None)

SMALLEST_BLOCK = 12
_PACKET_HEADER = struct.Struct("<7I")
_MAX_OPTION = 0xFFFC
_MOST_HOLES_TOLD = 10

_BAD_LENGTH = Notice("a block has an impossible length", "у блока невозможная длина")
_BAD_SECTION = Notice(
    "a section has an unknown byte order or version", "у секции неизвестный порядок байтов или версия"
)
_TOO_MANY_INTERFACES = Notice(
    f"a section has more than {MAX_INTERFACES} interfaces", f"в секции больше {MAX_INTERFACES} интерфейсов"
)


class _Damage(Exception):
    def __init__(self, cause: Notice) -> None:
        self.cause = cause


def parse_options(raw: bytes, order: str) -> dict[int, bytes]:
    """Return the first value of each option."""
    options: dict[int, bytes] = {}
    at = 0
    while at + 4 <= len(raw):
        code, length = struct.unpack_from(order + "HH", raw, at)
        if not code:
            break
        options.setdefault(code, raw[at + 4 : at + 4 + length])
        at += 4 + length + -length % 4
    return options


def section_options(body: bytes, order: str) -> dict[int, bytes]:
    return parse_options(body[16:], order)


def side_of(raw_options: bytes, order: str) -> Side | None:
    """Return the sender that a packet's direction flags name."""
    flags = parse_options(raw_options, order).get(FLAGS, b"")
    return SIDE_BY_FLAGS[flags[0 if order == "<" else 3] & 3] if len(flags) == 4 else None


def follows_drops(raw_options: bytes, order: str) -> bool:
    """Whether packets were lost between this packet and the one before."""
    return any(parse_options(raw_options, order).get(DROP_COUNT, b""))


def _text(value: bytes) -> str:
    return value.rstrip(b"\0").decode("utf-8", "replace")


class Blocks:
    """Walks the blocks of one file."""

    def __init__(self, reader: Input) -> None:
        self._reader = reader
        self._order = "<"
        self._interfaces: list[Interface] = []
        self._number = self._holes = 0
        self._last_hole: Hole | None = None

    def records(self, buffer: bytes) -> Iterator[list[Record]]:
        """Yield the packets of a file whose first bytes are in `buffer`, as many at a time as have been read."""
        try:
            yield from self._records(buffer)
        except _Damage as damage:
            self._reader.damaged(self._number, damage.cause)
        if self._last_hole:
            self._reader.source.notices.append(self._last_hole.notice(self._reader.file))

    def _records(self, buffer: bytes) -> Iterator[list[Record]]:
        interfaces = self._interfaces
        at = 0
        while True:
            block, buffer, at = self._next_block(buffer, at)
            if not block:
                return
            record = self._read_block(block)
            records = [record] if record else []

            # The usual case, spelled out for speed: a run of sound packet blocks that are whole in the buffer.
            unpack = struct.Struct(self._order + "7I").unpack_from
            size, number, known = len(buffer), self._number, len(interfaces)
            while (start := at + 28) <= size:
                kind, length, index, high, low, captured, original = unpack(buffer, at)
                end = at + length
                stop = start + captured
                if kind != _ENHANCED_PACKET or end > size or stop + 4 > end or index >= known or length & 3:
                    break
                interface = interfaces[index]
                time = high << 32 | low
                if interface.ticks_per_second != SECOND:
                    time = time * SECOND // interface.ticks_per_second
                if interface.time_offset:
                    time += interface.time_offset
                at = end
                number += 1
                options = buffer[stop + (-captured & 3) : end - 4]
                stamp = time if 0 <= time < TIME_LIMIT else None
                records.append((interface, buffer[start:stop], stamp, number, options, original - captured))
            self._number = number
            yield records

    def _next_block(self, buffer: bytes, at: int) -> tuple[bytes, bytes, int]:
        """Return the block at `at`, or nothing at the end of the file, then the buffer and offset to go on from."""
        if at + SMALLEST_BLOCK > len(buffer):
            buffer, at = self._reader.fill(buffer[at:], SMALLEST_BLOCK), 0
        length = SMALLEST_BLOCK
        if at + length <= len(buffer):
            length = self._block_length(buffer, at)
            if at + length > len(buffer):
                buffer, at = self._reader.fill(buffer[at:], length), 0
        if at + length <= len(buffer):
            return buffer[at : at + length], buffer, at + length
        if buffer.startswith(MAGIC) and not self._interfaces and not self._number:
            raise _Damage(CUT_HEADER)
        self._reader.ended(buffer, self._number)
        return b"", b"", 0

    def _block_length(self, buffer: bytes, at: int) -> int:
        if buffer.startswith(MAGIC, at):
            order = BYTE_ORDERS.get(buffer[at + 8 : at + 12])
            if order is None:
                raise _Damage(_BAD_SECTION)
            self._order = order
        length: int = struct.unpack_from(self._order + "I", buffer, at + 4)[0]
        if length < SMALLEST_BLOCK:
            raise _Damage(_BAD_LENGTH)
        if length > MAX_BLOCK:
            raise _Damage(too_large(length))
        # Some writers leave the padding out of the length, which Wireshark forgives.
        return length + -length % 4

    def _read_block(self, block: bytes) -> Record | None:
        kind, length = struct.unpack_from(self._order + "II", block)
        if block[4:8] != block[-4:]:
            raise _Damage(_BAD_LENGTH)
        body = block[8:-4]
        try:
            if kind in _PACKETS:
                return self._read_packet(kind, body)
            if kind == _INTERFACE:
                self._add_interface(body)
            elif kind == _SECTION:
                if struct.unpack_from(self._order + "H", body, 4)[0] != 1:
                    raise _Damage(_BAD_SECTION)
                self._interfaces.clear()
                self._tell_holes(section_options(body, self._order))
            elif kind in _NUMBERED:
                self._number += 1
            elif kind == HIDDEN_PACKET and length == SMALLEST_BLOCK:
                self._skip("hidden by the display filter")
        except struct.error:
            raise _Damage(_BAD_LENGTH) from None
        return None

    def _tell_holes(self, options: dict[int, bytes]) -> None:
        section, file = live_section(options), self._reader.file
        if section is None:
            return
        self._last_hole = section.hole_at_end or self._last_hole
        if hole := section.hole_before:
            self._holes += 1
            if self._holes <= _MOST_HOLES_TOLD + 1:
                notice = hole.notice(file) if self._holes <= _MOST_HOLES_TOLD else more_holes(file)
                self._reader.source.notices.append(notice)

    def _skip(self, what: str) -> None:
        self._number += 1
        self._reader.source.packets += 1
        self._reader.source.skipped[what] += 1

    def _add_interface(self, body: bytes) -> None:
        if len(self._interfaces) >= MAX_INTERFACES:
            raise _Damage(_TOO_MANY_INTERFACES)
        link_type, snap_length = struct.unpack_from(self._order + "H2xI", body)
        options = parse_options(body[8:], self._order)
        interface = Interface(link_type, self._order, snap_length, len(self._interfaces))
        interface.name = _text(options.get(_NAME, b""))
        interface.description = _text(options.get(_DESCRIPTION, b""))
        if resolution := options.get(_TIME_RESOLUTION):
            interface.ticks_per_second = (2 if resolution[0] & 0x80 else 10) ** (resolution[0] & 0x7F)
        if len(offset := options.get(_TIME_OFFSET, b"")) == 8:
            interface.time_offset = struct.unpack(self._order + "q", offset)[0] * SECOND
        if self._interfaces:
            interface.has_siblings = self._interfaces[0].has_siblings = True
        self._interfaces.append(interface)

    def _read_packet(self, kind: int, body: bytes) -> Record | None:
        if kind == _SIMPLE_PACKET:
            (original,) = struct.unpack_from(self._order + "I", body)
            index, ticks, start, captured = 0, None, 4, min(original, len(body) - 4)
        else:
            layout = "5I" if kind == _ENHANCED_PACKET else "H2x4I"
            index, high, low, captured, original = struct.unpack_from(self._order + layout, body)
            ticks, start = high << 32 | low, 20
        if start + captured > len(body):
            raise _Damage(_BAD_LENGTH)
        if index >= len(self._interfaces):
            self._skip("undeclared interface")
            return None
        self._number += 1
        interface = self._interfaces[index]
        if ticks is None:
            captured = min(captured, interface.snap_length or captured)
            time, options = None, b""
        else:
            time = ticks * SECOND // interface.ticks_per_second + interface.time_offset
            time = time if 0 <= time < TIME_LIMIT else None
            options = body[start + captured + -captured % 4 :]
        return interface, body[start : start + captured], time, self._number, options, original - captured


def option(code: int, value: bytes) -> bytes:
    return struct.pack("<HH", code, len(value)) + value + bytes(-len(value) % 4)


def text_option(code: int, text: str) -> bytes:
    value = text.encode("utf-8", "replace")
    if len(value) > _MAX_OPTION:
        value = value[:_MAX_OPTION].decode("utf-8", "ignore").encode("utf-8")
    return option(code, value) if value else b""


def block(kind: int, body: bytes, order: str = "<") -> bytes:
    length = struct.pack(order + "I", len(body) + SMALLEST_BLOCK)
    return struct.pack(order + "I", kind) + length + body + length


def section_block(application: str, live: LiveSection | None = None) -> bytes:
    options = text_option(APPLICATION, application)
    if live:
        options += b"".join(option(code, value) for code, value in live.options.items())
    return block(_SECTION, struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1) + options + bytes(4))


def interface_block(link_type: int, name: str, description: str) -> bytes:
    """An interface whose stamps are in nanoseconds."""
    options = text_option(_NAME, name) + text_option(_DESCRIPTION, description) + option(_TIME_RESOLUTION, b"\x09")
    return block(_INTERFACE, struct.pack("<H2xI", link_type, 0) + options + bytes(4))


def packet_block(index: int, data: bytes, time: int, options: bytes) -> bytes:
    if options:
        options += bytes(4)
    size = len(data)
    length = 32 + size + -size % 4 + len(options)
    header = _PACKET_HEADER.pack(_ENHANCED_PACKET, length, index, time >> 32, time & 0xFFFFFFFF, size, size)
    return b"".join((header, data, bytes(-size % 4), options, header[4:8]))
