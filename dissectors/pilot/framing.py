"""The framing of Pilot registers, alike over serial and UDP: 01, LEN, SEQ, payload, and a CRC of all but the 01."""

from collections.abc import Iterator

from dissectors.framings import mistakes
from dissectors.framings.base import (
    HANDSHAKE,
    LENGTH,
    NEED_MORE,
    NOT_A_FRAME,
    NUMBER,
    START,
    Control,
    Frame,
    Framing,
    byte_span,
    crc_ccitt,
    number_span,
)
from dissectors.language import verbatim
from dissectors.span import Span

SOH = 0x01
# The register repeats it about twice a second while it works on a command.
SYN = Control("syn", verbatim("SYN"), from_host=False)

# LEN counts SEQ, the payload and the CRC.
_BEFORE_SEQ = 3
_SEQ_AND_CRC = 3
_SHORTEST_LEN = _SEQ_AND_CRC + 2
# Only an image or a firmware block makes a frame longer than this. Such a frame must also have the high byte of those
# commands' codes, so that a stray 01 is given up soon.
_LONGEST_USUAL_LEN, _LONGEST_LEN = 4096, 0xFFFF
_CODE_HIGH_BYTE, _IMAGE_CODE_BYTE = 5, 1


class PilotFraming(Framing):
    id = "pilot"
    name = verbatim("SOH/LEN/SEQ/CRC16")
    starts = bytes([SOH])
    controls = HANDSHAKE | {0x16: SYN}
    header_size = 4
    acknowledges_requests = True

    def measure(self, data: bytes, start: int) -> int:
        if start + _BEFORE_SEQ > len(data):
            return NEED_MORE
        length = data[start + 1] | data[start + 2] << 8
        if length < _SHORTEST_LEN:
            return NOT_A_FRAME
        if length > _LONGEST_USUAL_LEN:
            if start + _CODE_HIGH_BYTE >= len(data):
                return NEED_MORE
            if data[start + _CODE_HIGH_BYTE] != _IMAGE_CODE_BYTE:
                return NOT_A_FRAME
        size = _BEFORE_SEQ + length
        return size if start + size <= len(data) else NEED_MORE

    def read(self, wire: bytes) -> Frame:
        if len(wire) < self.header_size:
            return Frame(self, wire, b"", "none", None, True)
        size = _BEFORE_SEQ + (wire[1] | wire[2] << 8)
        if len(wire) < size:
            return Frame(self, wire, wire[4 : size - 2], "none", wire[3], True)
        return Frame(self, wire, wire[4:-2], "ok" if crc_ccitt(wire[1:-2]) == wire[-2:] else "bad", wire[3])

    def build(self, payload: bytes, number: int = 0, *, is_request: bool = True) -> bytes:
        length = len(payload) + _SEQ_AND_CRC
        if length > _LONGEST_LEN:
            raise ValueError(f"a payload of {len(payload)} bytes does not fit in a frame")
        body = length.to_bytes(2, "little") + bytes([number & 0xFF]) + payload
        return bytes([SOH]) + body + crc_ccitt(body)

    def checksums(self, frame: Frame) -> tuple[bytes, bytes]:
        return crc_ccitt(frame.wire[1:-2]), frame.wire[-2:]

    def miscalculations(self, frame: Frame) -> Iterator[mistakes.Miscalculation]:
        wire = frame.wire
        return mistakes.crc_miscalculations(wire[:1], wire[1:_BEFORE_SEQ], wire[_BEFORE_SEQ:4], frame.payload)

    def envelope(self, frame: Frame) -> list[Span]:
        return [
            byte_span("start", START, frame.wire, 0),
            number_span("length", LENGTH, frame.wire, 1, 2),
            number_span("number", NUMBER, frame.wire, 3, 1),
            *self._checksum_span(frame, len(frame.wire) - 2),
        ]


PILOT = PilotFraming()
