"""The Shtrih register's second transport: 8F, LEN16, NUM16, payload, CRC16, with 8F and 9F escaped after the start.

LEN 0 is a packet with no number, by which the host asks for the last reply. LEN 2 has a number and no payload.
"""

import re
from collections.abc import Iterator

from dissectors.framings import mistakes
from dissectors.framings.base import LENGTH, NEED_MORE, NOT_A_FRAME, NUMBER, START, Frame, Framing, byte_span, crc_ccitt
from dissectors.language import Phrase, verbatim
from dissectors.shtrih_serial.framing import SHTRIH_CONTROLS
from dissectors.span import Span

_START, _ESCAPE = b"\x8f", b"\x9f"
_ESCAPED_START, _ESCAPED_ESCAPE = b"\x9f\x81", b"\x9f\x83"
_BARE_BYTE = re.compile(rb"\x8f|\x9f(?![\x81\x83])")
_LENGTH_SIZE = _NUMBER_SIZE = _CRC_SIZE = 2


def _unstuff(data: bytes) -> bytes:
    return data.replace(_ESCAPED_START, _START).replace(_ESCAPED_ESCAPE, _ESCAPE)


def _stuff(data: bytes) -> bytes:
    return data.replace(_ESCAPE, _ESCAPED_ESCAPE).replace(_START, _ESCAPED_START)


def _advance(data: bytes, pos: int, count: int) -> int:
    """Where `count` unescaped bytes end; past the end of `data` if they are not all there."""
    stop = pos + count
    while data.find(_ESCAPE, pos, stop) >= 0:
        escapes = data.count(_ESCAPED_START, pos, stop + 1) + data.count(_ESCAPED_ESCAPE, pos, stop + 1)
        ends_in_escape = stop >= len(data) and data.endswith(_ESCAPE)
        pos, stop = stop, stop + escapes + ends_in_escape
    return stop


class StuffedFraming(Framing):
    id = "stuffed"
    name = Phrase("8F with byte stuffing", "8F с байт-стаффингом")
    starts = _START
    # A driver that gets no answer to 8F falls back to ENQ on the same line.
    controls = SHTRIH_CONTROLS
    replays_by_number = True

    def measure(self, data: bytes, start: int) -> int:
        """A start byte inside a frame ends it, and `read` finds it truncated."""
        stop = _advance(data, start + 1, _LENGTH_SIZE)
        if data.find(_START, start + 1, stop) >= 0:
            return NOT_A_FRAME
        if stop > len(data):
            return NEED_MORE
        length = int.from_bytes(_unstuff(data[start + 1 : stop]), "little")
        if length == 1:
            return NOT_A_FRAME
        restart = data.find(_START, stop, stop + 2 * (length + _CRC_SIZE))
        stop = _advance(data, stop, length + _CRC_SIZE) if restart < 0 or restart > stop + length else restart + 1
        if 0 <= restart < stop:
            return restart - start
        return stop - start if stop <= len(data) else NEED_MORE

    def read(self, wire: bytes) -> Frame:
        body = _unstuff(wire[1:])
        end = _LENGTH_SIZE + int.from_bytes(body[:2], "little")
        number = int.from_bytes(body[2:4], "little") if min(end, len(body)) >= 4 else None
        if len(body) < end + _CRC_SIZE:
            return Frame(self, wire, body[4:end], "none", number, True)
        return Frame(self, wire, body[4:end], "ok" if crc_ccitt(body[:end]) == body[end:] else "bad", number)

    def build(self, payload: bytes, number: int = 0, *, is_request: bool = True) -> bytes:
        numbered = number.to_bytes(_NUMBER_SIZE, "little") + payload if payload or not is_request else b""
        body = len(numbered).to_bytes(_LENGTH_SIZE, "little") + numbered
        return _START + _stuff(body + crc_ccitt(body))

    def checksums(self, frame: Frame) -> tuple[bytes, bytes]:
        body = _unstuff(frame.wire[1:])
        return crc_ccitt(body[:-_CRC_SIZE]), body[-_CRC_SIZE:]

    def escape(self, data: bytes) -> bytes:
        return _stuff(data)

    def unescape(self, data: bytes) -> bytes:
        return _unstuff(data)

    def blank_cut_checksum(self, remnant: bytes) -> bytes:
        """An escaped byte takes two places, and two blanks would make the checksum whole."""
        return self.blank(remnant[:1])

    def wire_offset(self, frame: Frame, payload_offset: int) -> int:
        return _advance(frame.wire, 1, _LENGTH_SIZE + _NUMBER_SIZE + payload_offset)

    def miscalculations(self, frame: Frame) -> Iterator[mistakes.Miscalculation]:
        body = _unstuff(frame.wire[1:])[:-_CRC_SIZE]
        yield from mistakes.crc_miscalculations(_START, body[:2], body[2:4], body[4:])
        yield mistakes.AFTER_ESCAPING, crc_ccitt(_stuff(body))

    def unescaped_at(self, wire: bytes) -> int | None:
        bare = _BARE_BYTE.search(wire, 1)
        if bare is None:
            return None
        # The sender may escape nothing, or one of the two bytes, or all but the checksum.
        for body in (wire[1:], _unstuff(wire[1:])):
            end = _LENGTH_SIZE + int.from_bytes(body[:2], "little")
            if crc_ccitt(body[:end]) == body[end : end + _CRC_SIZE]:
                is_within = len(_unstuff(wire[1 : bare.start()])) < end + _CRC_SIZE
                return bare.start() if is_within else None
        return None

    def envelope(self, frame: Frame) -> list[Span]:
        wire = frame.wire
        end = _advance(wire, 1, _LENGTH_SIZE)
        length = int.from_bytes(_unstuff(wire[1:end]), "little")
        spans = [byte_span("start", START, wire, 0), Span("length", LENGTH, 1, end, verbatim(str(length)), length)]
        if frame.number is not None:
            stop = self.wire_offset(frame, 0)
            spans.append(Span("number", NUMBER, end, stop, verbatim(str(frame.number)), frame.number))
        return spans + self._checksum_span(frame, _advance(wire, end, length))


STUFFED = StuffedFraming()
