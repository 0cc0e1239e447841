"""The framing of Iskra PRIM registers: 02, text, 03, and the 16-bit sum of all that as four hex digits.

There is no length and no escaping. The differing byte, which a reply echoes, lies inside the payload.
"""

import re
from collections.abc import Iterator

from dissectors.framings import mistakes
from dissectors.framings.base import ACK, END, NAK, NEED_MORE, NOT_A_FRAME, START, Control, Frame, Framing, byte_span
from dissectors.language import Phrase, verbatim
from dissectors.span import Span

STX, ETX, SEPARATOR = 0x02, 0x03, 0x1C
LOWEST_NUMBER = 0x20

# The limit of a device is not known; a receipt of 255 free fields, each full, stays below this.
LONGEST_PAYLOAD = 32768
_BCC_SIZE = 4
_TRAILER_SIZE = 1 + _BCC_SIZE

# Where the differing byte is in a payload. The command code and the first separator follow it.
_REPLY_NUMBER_AT, _REQUEST_NUMBER_AT = 0, 4
_REPLY_SEPARATOR_AT = 3
# Looser than a well-formed head, so that a frame with a damaged one is still a frame.
_SHORTEST_OPENING, _LONGEST_OPENING = 3, 16

_PRINTABLE = re.compile(rb"[\x20-\xff]*")
# Text that an application supplies may bring NUL padding, tabs and line ends along.
_FIELDS = re.compile(rb"[\x20-\xff\x1c\0\t\n\r]*")
_BLANKS = bytes(byte if byte == SEPARATOR else ord("0" if byte in b"0123456789" else "*") for byte in range(256))

CONTROLS = {
    0x05: Control("drawer", Phrase("Open the cash drawer", "Открыть денежный ящик"), from_host=True),
    # From the host: send the last reply again.
    0x15: NAK,
    # One driver tolerates these, and NAK, as one-byte answers; what they mean is not known.
    0x06: ACK,
    0x18: Control("can", verbatim("CAN"), from_host=False),
}


def bcc(data: bytes) -> bytes:
    return (sum(data) & 0xFFFF).to_bytes(2, "little").hex().upper().encode("ascii")


def is_reply(payload: bytes) -> bool:
    """A request has its password where a reply has its first separator."""
    return len(payload) > _REPLY_SEPARATOR_AT and payload[_REPLY_SEPARATOR_AT] == SEPARATOR


def _end_of_run(run: re.Pattern[bytes], data: bytes, start: int, limit: int) -> int:
    found = run.match(data, start, limit)
    return found.end() if found else start


def _differing_byte(payload: bytes) -> int | None:
    at = _REPLY_NUMBER_AT if is_reply(payload) else _REQUEST_NUMBER_AT
    return payload[at] if at < len(payload) else None


class PrimFraming(Framing):
    id = "prim"
    name = verbatim("STX/ETX/BCC")
    starts = bytes([STX])
    controls = CONTROLS
    header_size = 1
    checksum_is_text = True

    def measure(self, data: bytes, start: int) -> int:
        first = start + 1
        opening_end = _end_of_run(_PRINTABLE, data, first, first + _LONGEST_OPENING)
        if opening_end >= len(data):
            return NEED_MORE
        if opening_end - first < _SHORTEST_OPENING or data[opening_end] not in (SEPARATOR, ETX):
            return NOT_A_FRAME
        etx = _end_of_run(_FIELDS, data, opening_end, first + LONGEST_PAYLOAD)
        if etx == len(data):
            return NEED_MORE
        if data[etx] != ETX:
            return NOT_A_FRAME
        stop = etx + _TRAILER_SIZE
        bcc_end = _end_of_run(_PRINTABLE, data, etx + 1, stop)
        if bcc_end == stop:
            return stop - start
        return NEED_MORE if bcc_end == len(data) else NOT_A_FRAME

    def read(self, wire: bytes) -> Frame:
        payload, _, found = wire[1:].partition(bytes([ETX]))
        number = _differing_byte(payload)
        if len(found) != _BCC_SIZE:
            return Frame(self, wire, payload, "none", number, True)
        return Frame(self, wire, payload, "ok" if found.upper() == bcc(wire[:-_BCC_SIZE]) else "bad", number)

    def build(self, payload: bytes, number: int = 0, *, is_request: bool = True) -> bytes:
        """A `number` below 20h cannot be a differing byte, and leaves the one that the payload has."""
        if STX in payload or ETX in payload:
            raise ValueError("a payload cannot hold 02h or 03h, since nothing is escaped")
        at = _REQUEST_NUMBER_AT if is_request else _REPLY_NUMBER_AT
        if number >= LOWEST_NUMBER and at < len(payload):
            payload = payload[:at] + bytes([number]) + payload[at + 1 :]
        summed = bytes([STX]) + payload + bytes([ETX])
        return summed + bcc(summed)

    def checksums(self, frame: Frame) -> tuple[bytes, bytes]:
        return bcc(frame.wire[:-_BCC_SIZE]), frame.wire[-_BCC_SIZE:]

    def blank(self, data: bytes) -> bytes:
        """A frame is text, and keeps the separators and the places of digits, by which its layout is told."""
        return data.translate(_BLANKS)

    def miscalculations(self, frame: Frame) -> Iterator[mistakes.Miscalculation]:
        for mistake, value in mistakes.sum_miscalculations(frame.wire[:-_BCC_SIZE]):
            yield mistake, value.hex().upper().encode("ascii")

    def content(self, frame: Frame) -> bytes:
        at = _REPLY_NUMBER_AT if is_reply(frame.payload) else _REQUEST_NUMBER_AT
        return frame.payload[:at] + frame.payload[at + 1 :]

    def envelope(self, frame: Frame) -> list[Span]:
        etx = 1 + len(frame.payload)
        return [
            byte_span("start", START, frame.wire, 0),
            byte_span("end", END, frame.wire, etx),
            *self._checksum_span(frame, etx + 1),
        ]


PRIM = PrimFraming()
