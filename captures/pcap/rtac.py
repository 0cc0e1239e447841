"""The 12-byte header of link type 250 (RTAC serial), and our use of its two reserved bytes."""

import struct

from captures.chunk import DEVICE, HOST, MICROSECOND, SECOND, Chunk, Mark, Side

HEADER_SIZE = 12
EVENT_AT = 8
LINE_AT = 10
DETAIL_AT = 11
_HEADER = struct.Struct(">IIBxBB")

STATUS_CHANGE = 0x00
SIDE_BY_EVENT: dict[int, Side] = {0x01: HOST, 0x02: DEVICE, 0x03: HOST, 0x04: DEVICE}
# Data lost, capture complete, then framing error, parity error, break and overflow.
MARK_BY_EVENT: dict[int, Mark] = {0x05: "gap", 0x06: "closed", **dict.fromkeys(range(0x07, 0x0B), "line-error")}
_EVENT_BY_SIDE = {HOST: 0x01, DEVICE: 0x02, None: STATUS_CHANGE}
_EVENT_BY_MARK = {"gap": 0x05, "closed": 0x06, "line-error": 0x07}

# The detail byte: a mark's index here in the low four bits, and a flag.
_MARKS: tuple[Mark | None, ...] = (
    *(None, "gap", "line-error", "speed", "unplugged", "resumed", "closed"),
    *("timeout", "replied", "failure", "started"),
)
UNTIMED = 0x80


def mark_of(detail: int) -> Mark | None:
    index = detail & 0x0F
    return _MARKS[index] if index < len(_MARKS) else None


def header(chunk: Chunk, stamp: int, line: int) -> bytes:
    event = _EVENT_BY_MARK.get(chunk.mark, STATUS_CHANGE) if chunk.mark else _EVENT_BY_SIDE[chunk.side]
    detail = _MARKS.index(chunk.mark) | (UNTIMED if chunk.time is None else 0)
    seconds, nanoseconds = divmod(stamp, SECOND)
    return _HEADER.pack(seconds & 0xFFFFFFFF, nanoseconds // MICROSECOND, event, line, detail)
