"""The standard framing of Shtrih registers and scales: 02, LEN, payload, and the XOR of LEN and the payload."""

from collections.abc import Iterator

from dissectors.framings import mistakes
from dissectors.framings.base import (
    HANDSHAKE,
    LENGTH,
    NEED_MORE,
    NOT_A_FRAME,
    START,
    Control,
    Frame,
    Framing,
    byte_span,
    number_span,
)
from dissectors.language import Phrase, verbatim
from dissectors.span import Span

STX = 0x02

# Over TCP a register sends FF after the host has acknowledged a reply (seen on the wire).
SHTRIH_CONTROLS = {**HANDSHAKE, 0xFF: Control("filler", Phrase("filler", "заполнитель"), from_host=False)}

# The scale's block upload outgrows LEN: it sends FF, and its record count gives the length.
OVERSIZE = 0xFF
_BLOCK_UPLOAD = 0x55
_BLOCK_HEAD_SIZE = 6
_BLOCK_RECORD_SIZE = 82
_MOST_BLOCK_RECORDS = 6

# Its XOR holds, but a stuck line is far likelier than error 02h to command 02h.
_ONLY_START_BYTES = bytes([STX]) * 5

_FOLDS = (4096, 2048, 1024, 512, 256, 128, 64, 32, 16, 8)
_LONGEST_LOOPED = 24


def xor(data: bytes) -> int:
    total = 0
    if len(data) <= _LONGEST_LOOPED:
        for byte in data:
            total ^= byte
        return total
    total = int.from_bytes(data, "little")
    for shift in _FOLDS:
        total ^= total >> shift
    return total & 0xFF


def stated_length(data: bytes, start: int) -> int:
    """The payload length of the frame at `start`, which has at least its LEN byte."""
    length = data[start + 1]
    if length == OVERSIZE and len(data) > start + 1 + _BLOCK_HEAD_SIZE and data[start + 2] == _BLOCK_UPLOAD:
        records = data[start + 1 + _BLOCK_HEAD_SIZE]
        if 1 <= records <= _MOST_BLOCK_RECORDS:
            return _BLOCK_HEAD_SIZE + records * _BLOCK_RECORD_SIZE
    return length


def length_byte(payload: bytes) -> int:
    if len(payload) > _BLOCK_HEAD_SIZE + _BLOCK_RECORD_SIZE - 1 and payload[0] == _BLOCK_UPLOAD:
        return OVERSIZE
    if len(payload) > OVERSIZE:
        raise ValueError(f"a payload of {len(payload)} bytes does not fit in a frame")
    return len(payload)


class LrcFraming(Framing):
    id = "lrc"
    name = verbatim("STX/LEN/LRC")
    starts = bytes([STX])
    controls = SHTRIH_CONTROLS
    header_size = 2
    strong = False
    acknowledges_requests = True
    acknowledges_replies = True

    def measure(self, data: bytes, start: int) -> int:
        if start + 1 >= len(data):
            return NEED_MORE
        length = data[start + 1]
        if length == OVERSIZE:
            length = stated_length(data, start)
        elif not length or (length == STX and data.startswith(_ONLY_START_BYTES, start)):
            return NOT_A_FRAME
        return length + 3 if start + length + 3 <= len(data) else NEED_MORE

    def read(self, wire: bytes) -> Frame:
        if len(wire) < 4 or len(wire) != 3 + (wire[1] if wire[1] != OVERSIZE else stated_length(wire, 0)):
            return Frame(self, wire, wire[2:], "none", None, True)
        return Frame(self, wire, wire[2:-1], "ok" if xor(wire) == STX else "bad")

    def build(self, payload: bytes, number: int = 0, *, is_request: bool = True) -> bytes:
        body = bytes([length_byte(payload)]) + payload
        return bytes([STX]) + body + bytes([xor(body)])

    def checksums(self, frame: Frame) -> tuple[bytes, bytes]:
        return bytes([xor(frame.wire[1:-1])]), frame.wire[-1:]

    def miscalculations(self, frame: Frame) -> Iterator[mistakes.Miscalculation]:
        wire = frame.wire
        yield mistakes.WITH_START, bytes([xor(wire[:-1])])
        yield mistakes.WITHOUT_LENGTH, bytes([xor(wire[2:-1])])
        yield mistakes.WITHOUT_LAST, bytes([xor(wire[1:-2])])
        yield mistakes.ADDED, bytes([sum(wire[1:-1]) & 0xFF])
        yield mistakes.INVERTED, bytes([xor(wire[1:-1]) ^ 0xFF])

    def envelope(self, frame: Frame) -> list[Span]:
        return [
            byte_span("start", START, frame.wire, 0),
            number_span("length", LENGTH, frame.wire, 1, 1),
            *self._checksum_span(frame, len(frame.wire) - 1),
        ]


LRC = LrcFraming()
