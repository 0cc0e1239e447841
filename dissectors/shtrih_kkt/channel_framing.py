"""The Shtrih register's third transport: 82, channel, number, LEN16, payload, CRC16.

No document describes it. This is what one driver's code and one logged exchange show.
"""

from dissectors.framings.base import (
    LENGTH,
    NEED_MORE,
    NOT_A_FRAME,
    NUMBER,
    START,
    Control,
    Frame,
    Framing,
    byte_span,
    number_span,
)
from dissectors.language import Phrase
from dissectors.shtrih_serial.framing import SHTRIH_CONTROLS
from dissectors.span import Span

_FACTOR, _FACTOR_DEGREE = 0x8003, 15
_CRC_SIZE = 2
# Far above any command, and low enough that a stray 82h is soon given up.
_LONGEST_PAYLOAD = 2048
# The one device seen sends zeros in place of a CRC.
_NO_CRC = b"\0\0"
_CHANNEL = Phrase("Channel", "Канал")


def _crc(body: bytes) -> bytes:
    """CRC-16/CMS: polynomial 8005h, starting from FFFFh.

    Noise can ask for the CRC of 2 KB at every fifth byte, so the body is divided as one number and not in a loop. The
    polynomial is (x + 1)(x^15 + x + 1). Modulo the second factor x^15n equals x^n + 1 for any power of two n, which
    folds the number in half; the first factor is its parity.
    """
    rest = (int.from_bytes(body, "big") << 16) ^ (0xFFFF << 8 * len(body))
    parity = rest.bit_count() & 1
    while rest >> _FACTOR_DEGREE:
        power = 1 << ((rest.bit_length() - 1) // _FACTOR_DEGREE).bit_length() - 1
        high = rest >> _FACTOR_DEGREE * power
        rest ^= (high << _FACTOR_DEGREE * power) ^ (high << power) ^ high
    return (rest if rest.bit_count() & 1 == parity else rest ^ _FACTOR).to_bytes(_CRC_SIZE, "little")


class ChannelFraming(Framing):
    id = "channel"
    name = Phrase("82 with channels", "82 с каналами")
    starts = b"\x82"
    controls = {  # noqa: RUF012
        **SHTRIH_CONTROLS,
        0x90: Control("hello", Phrase("90h hello", "запрос 90h"), from_host=True),
        0x91: Control("hello", Phrase("91h hello", "ответ 91h"), from_host=False),
    }
    header_size = 5

    def measure(self, data: bytes, start: int) -> int:
        if start + self.header_size > len(data):
            return NEED_MORE
        length = int.from_bytes(data[start + 3 : start + 5], "little")
        if not 0 < length <= _LONGEST_PAYLOAD:
            return NOT_A_FRAME
        total = self.header_size + length + _CRC_SIZE
        return total if start + total <= len(data) else NEED_MORE

    def read(self, wire: bytes) -> Frame:
        # The number is left out of the frame: that a reply echoes it is not established.
        end = self.header_size + int.from_bytes(wire[3:5], "little")
        payload, found = wire[self.header_size : end], wire[end:]
        if len(found) < _CRC_SIZE:
            return Frame(self, wire, payload, "none", None, True)
        return Frame(self, wire, payload, "ok" if found == _crc(wire[1:end]) else "none" if found == _NO_CRC else "bad")

    def build(self, payload: bytes, number: int = 0, *, is_request: bool = True) -> bytes:
        body = bytes([0, number]) + len(payload).to_bytes(2, "little") + payload
        return self.starts + body + _crc(body)

    def checksums(self, frame: Frame) -> tuple[bytes, bytes]:
        return _crc(frame.wire[1:-_CRC_SIZE]), frame.wire[-_CRC_SIZE:]

    def envelope(self, frame: Frame) -> list[Span]:
        wire = frame.wire
        return [
            byte_span("start", START, wire, 0),
            number_span("channel", _CHANNEL, wire, 1, 1),
            number_span("number", NUMBER, wire, 2, 1),
            number_span("length", LENGTH, wire, 3, 2),
            *self._checksum_span(frame, len(wire) - _CRC_SIZE),
        ]


CHANNEL = ChannelFraming()
