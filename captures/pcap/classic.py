"""The classic pcap container: one link type, a header per packet."""

import struct
from collections.abc import Iterator

from captures.chunk import SECOND
from captures.pcap.records import CUT_HEADER, MAX_BLOCK, Input, Interface, Record, too_large

_NANOSECOND_MAGIC = 0xA1B23C4D
# Magic number: ticks in a second, and a record header's size. The last is the form of old Red Hat and of some routers.
_VARIANTS = {0xA1B2C3D4: (1_000_000, 16), _NANOSECOND_MAGIC: (SECOND, 16), 0xA1B2CD34: (1_000_000, 24)}
MAGICS = {struct.pack(order + "I", magic): (order, *form) for magic, form in _VARIANTS.items() for order in "<>"}

_FILE_HEADER = struct.Struct("<IHH8xII")
_RECORD_HEADER = struct.Struct("<IIII")


def read_records(reader: Input, buffer: bytes) -> Iterator[list[Record]]:
    """Yield the packets of a file whose first bytes are in `buffer`, as many at a time as have been read."""
    buffer = reader.fill(buffer, _FILE_HEADER.size)
    if len(buffer) < _FILE_HEADER.size:
        reader.damaged(0, CUT_HEADER)
    order, ticks_per_second, header_size = MAGICS[buffer[:4]]
    snap_length, link_type = struct.unpack_from(order + "II", buffer, 16)
    # The upper bits of the link type say whether frames end in a check sequence.
    interface = Interface(link_type & 0xFFFF, order, snap_length, ticks_per_second=ticks_per_second)
    tick = interface.resolution
    unpack = struct.Struct(order + "IIII").unpack_from
    at, number = _FILE_HEADER.size, 0
    while True:
        size = len(buffer)
        needed = header_size
        records: list[Record] = []
        while (start := at + header_size) <= size:
            seconds, ticks, captured, original = unpack(buffer, at)
            if (end := start + captured) > size:
                needed += captured
                break
            at = end
            number += 1
            # A crash can leave a file padded with zeros, which would read as endless empty packets.
            if not original and not captured and not seconds:
                yield records
                reader.ended(buffer, number - 1)
                return
            time = seconds * SECOND + ticks * tick
            records.append((interface, buffer[start:end], time, number, b"", original - captured))
        yield records
        if needed > MAX_BLOCK:
            reader.damaged(number, too_large(needed - header_size))
            return
        buffer, at = reader.fill(buffer[at:], needed), 0
        if len(buffer) < needed:
            reader.ended(buffer, number)
            return


def file_header(link_type: int, snap_length: int) -> bytes:
    return _FILE_HEADER.pack(_NANOSECOND_MAGIC, 2, 4, snap_length, link_type)


def record(data: bytes, time: int) -> bytes:
    seconds, nanoseconds = divmod(time, SECOND)
    return _RECORD_HEADER.pack(seconds & 0xFFFFFFFF, nanoseconds, len(data), len(data)) + data
