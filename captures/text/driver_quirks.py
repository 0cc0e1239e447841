"""Where a driver's log of the 8F transport differs from the wire, and how the wire is restored."""

from captures.chunk import HOST, Side

_START = b"\x8f"
_ESCAPE = b"\x9f"
_LENGTH_BYTES = _CRC_BYTES = 2


class JavaposReplies:
    """javapos logs a reply with no start byte and no stuffing, as lines of length, number, data and CRC."""

    def __init__(self) -> None:
        self._remaining = 0
        self._as_on_wire = False

    def __call__(self, side: Side, data: bytes) -> bytes:
        if side == HOST:
            self._remaining, self._as_on_wire = 0, False
            return data
        start = b""
        if self._remaining <= 0:
            # 8F 00 is the length of a reply of 143 bytes; any other line that begins with 8F has its start byte.
            self._as_on_wire |= data.startswith(_START) and data != b"\x8f\x00"
            if self._as_on_wire or len(data) < _LENGTH_BYTES:
                return data
            start = _START
            self._remaining = _LENGTH_BYTES + int.from_bytes(data[:_LENGTH_BYTES], "little") + _CRC_BYTES
        self._remaining -= len(data)
        return start + data.replace(_ESCAPE, b"\x9f\x83").replace(_START, b"\x9f\x81")


class DrvFrEscapes:
    """DrvFR logs the byte that follows a received 9F twice, each time on a line of its own."""

    def __init__(self) -> None:
        self._after_escape = False
        self._double = b""

    def __call__(self, side: Side, data: bytes) -> bytes:
        is_double = side != HOST and data == self._double
        self._double = data if self._after_escape and side != HOST and len(data) == 1 else b""
        self._after_escape = side != HOST and data.endswith(_ESCAPE)
        return b"" if is_double else data
