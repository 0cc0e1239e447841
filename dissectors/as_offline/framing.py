"""The framing of the AS off-line protocol: a start byte, the payload, ETX, and the 16-bit sum of all those bytes.

    request   17, network number (5), letter, length, data, 19, sum
    reply     18, letter, length, error, data, 19, sum

The length counts the whole frame. Nothing is escaped, and 19h is also an error code, so only the length ends a frame.
"""

from collections.abc import Iterator

from dissectors.framings import mistakes
from dissectors.framings.base import END, NEED_MORE, NOT_A_FRAME, START, Frame, Framing, byte_span
from dissectors.language import verbatim
from dissectors.span import Span

STX = 0x17
STX_SLAVE = 0x18
ETX = 0x19

# Where the letter is in a payload. The length follows it.
REQUEST_LETTER = 5
REPLY_LETTER = 0

_TRAILER_SIZE = 3
_ENVELOPE_SIZE = 1 + _TRAILER_SIZE
_SHORTEST_REPLY = 7
_SHORTEST_REQUEST = 11
_LONGEST_DOCUMENTED = 51
_LONGEST = 255

# The document gives the F request a length of 15, though its fields add up to 16.
_MISPRINT = b"F\x0f"
_MISPRINTED_LENGTH = 15


def is_reply(data: bytes, start: int = 0) -> bool:
    """The document shows the status reply starting as a request does, but it has no letter where a request has one."""
    if data[start : start + 2] == b"\x17U":
        return not data[start + 1 + REQUEST_LETTER : start + 2 + REQUEST_LETTER].isalpha()
    return data[start] == STX_SLAVE


def with_length(payload: bytes, letter_at: int) -> bytes:
    """A payload with its length byte filled in."""
    length = len(payload) + _ENVELOPE_SIZE
    if length > _LONGEST:
        raise ValueError(f"a payload of {len(payload)} bytes does not fit in a frame")
    return payload[: letter_at + 1] + bytes([length]) + payload[letter_at + 2 :]


def _letter_and_length(data: bytes, start: int) -> tuple[bytes, int]:
    """The letter and the frame's true length, or NOT_A_FRAME or NEED_MORE in its place."""
    if len(data) < start + _SHORTEST_REPLY:
        return b"", NEED_MORE
    letter_at, shortest = (
        (REPLY_LETTER, _SHORTEST_REPLY) if is_reply(data, start) else (REQUEST_LETTER, _SHORTEST_REQUEST)
    )
    stated = data[start + 1 + letter_at : start + 3 + letter_at]
    if len(stated) < 2:
        return b"", NEED_MORE
    letter, length = stated[:1], stated[1]
    if stated == _MISPRINT and letter_at == REQUEST_LETTER:
        if len(data) < start + _MISPRINTED_LENGTH:
            return letter, NEED_MORE
        if data[start + _MISPRINTED_LENGTH - _TRAILER_SIZE] != ETX:
            length += 1
    return letter, length if length >= shortest else NOT_A_FRAME


def _sum(data: bytes) -> bytes:
    return (sum(data) & 0xFFFF).to_bytes(2, "little")


class AsFraming(Framing):
    id = "as"
    name = verbatim("STX/ETX/SUM")
    starts = bytes([STX, STX_SLAVE])
    header_size = 1

    def measure(self, data: bytes, start: int) -> int:
        """Two of three marks make a frame, so it survives one damaged byte: a letter, a usual length, and ETX."""
        letter, length = _letter_and_length(data, start)
        if length in (NEED_MORE, NOT_A_FRAME):
            return length
        marks = letter.isalpha() + (length <= _LONGEST_DOCUMENTED)
        if not marks:
            return NOT_A_FRAME
        if start + length > len(data):
            return NEED_MORE
        return length if marks == 2 or data[start + length - _TRAILER_SIZE] == ETX else NOT_A_FRAME

    def read(self, wire: bytes) -> Frame:
        _, length = _letter_and_length(wire, 0)
        payload = wire[1 : length - _TRAILER_SIZE] if length >= _SHORTEST_REPLY else wire[1:]
        if len(wire) != length:
            return Frame(self, wire, payload, "none", None, True)
        return Frame(self, wire, payload, "ok" if _sum(wire[:-2]) == wire[-2:] else "bad")

    def build(self, payload: bytes, number: int = 0, *, is_request: bool = True) -> bytes:
        """The length byte is part of the payload, and goes out as it is."""
        body = bytes([STX if is_request else STX_SLAVE, *payload, ETX])
        return body + _sum(body)

    def checksums(self, frame: Frame) -> tuple[bytes, bytes]:
        return _sum(frame.wire[:-2]), frame.wire[-2:]

    def miscalculations(self, frame: Frame) -> Iterator[mistakes.Miscalculation]:
        return mistakes.sum_miscalculations(frame.wire[:-2])

    def envelope(self, frame: Frame) -> list[Span]:
        end = self.header_size + len(frame.payload)
        return [
            byte_span("start", START, frame.wire, 0),
            byte_span("end", END, frame.wire, end),
            *self._checksum_span(frame, end + 1),
        ]


AS_FRAMING = AsFraming()
