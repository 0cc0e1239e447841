"""Where a driver's log of the 8F transport differs from the wire, and how the wire is restored."""

import re
from collections.abc import Callable
from itertools import islice

from captures.chunk import HOST, Side

Repair = Callable[[Side | None, bytes], bytes]

_START = b"\x8f"
_ESCAPE = b"\x9f"
_LENGTH_BYTES = _CRC_BYTES = 2
_SHORTEST_REPLY, _LONGEST_REPLY = 7, 65_535
_MOST_THREADS = 1024

_REQUEST = re.compile(r"-> 8[Ff] \w\w 00 ")
# Right below a request: a line with a length, and a line with the request's number.
_REPLY_WITHOUT_START = re.compile(
    r"-> 8F \w\w 00 (\w\w \w\w)(?:[^\n<]{0,1024}+\n){1,16}"
    r"[^\n<]{0,400}+<- \w\w 0[0-9][^\w\n]{0,8}\n[^\n<]{0,400}+<- \1[^\w\n]{0,8}\n",
    re.IGNORECASE,
)
_TRAFFIC_LINE = re.compile(r"(->|<-) ((?:[0-9A-Fa-f]{2}\b ?)++)[^\w\n]{0,8}$", re.MULTILINE)
_OPOS_PREFIX = re.compile(r"\[[0-9]{8}\] \[DEBUG\] $")


class Quirks:
    """Picks the repair for a line: by the class that its prefix names, or else by how the log's replies look."""

    def __init__(self, sample: str) -> None:
        self._begins_inside_reply = _begins_inside_reply(sample)
        self._repairs: dict[str, tuple[Repair, Repair]] = {}
        self._is_stuffed = bool(_REQUEST.search(sample))
        self._lacks_start_bytes = self._is_stuffed and bool(_REPLY_WITHOUT_START.search(sample))

    def repair(self, prefix: str, thread: str) -> Repair | None:
        """A repair remembers the line before, so each thread has its own."""
        if thread not in self._repairs:
            if len(self._repairs) >= _MOST_THREADS:
                del self._repairs[next(iter(self._repairs))]
            self._repairs[thread] = JavaposReplies(self._begins_inside_reply and not self._repairs), DoubledEscapes()
        javapos, delphi = self._repairs[thread]
        names = prefix.lower()
        if "tprinterprotocol2" in names or (self._is_stuffed and _OPOS_PREFIX.search(prefix)):
            return delphi
        if "printerprotocol_2" in names or (self._lacks_start_bytes and "printerprotocol_1" not in names):
            return javapos
        return None


def _begins_inside_reply(sample: str) -> bool:
    """A log can be rotated between the lines of a reply, which begins with two lines of two bytes."""
    lines = [(line[1], bytes.fromhex(line[2])) for line in islice(_TRAFFIC_LINE.finditer(sample), 2)]
    if not lines or lines[0][0] == "->" or lines[0][1].startswith(_START):
        return False
    return [(arrow, len(data)) for arrow, data in lines] != [("<-", _LENGTH_BYTES)] * 2


class JavaposReplies:
    """javapos logs a reply with no start byte and no stuffing, as lines of length, number, data and CRC.

    Its older versions log the start byte and the rest in one piece, also unstuffed.
    """

    def __init__(self, begins_inside_reply: bool) -> None:
        self._remaining = _LONGEST_REPLY if begins_inside_reply else 0
        self._as_on_wire = False

    def __call__(self, side: Side | None, data: bytes) -> bytes:
        if side == HOST:
            self._remaining, self._as_on_wire = 0, False
            return data
        start = b""
        if self._remaining <= 0:
            # 8F 00 is the length of a reply of 143 bytes; any other line that begins with 8F has its start byte.
            has_start = data.startswith(_START) and data != b"\x8f\x00"
            self._as_on_wire |= has_start and len(data) < _SHORTEST_REPLY
            if self._as_on_wire or len(data) < _LENGTH_BYTES:
                return data
            start, data = _START, data[1:] if has_start else data
            self._remaining = _LENGTH_BYTES + int.from_bytes(data[:_LENGTH_BYTES], "little") + _CRC_BYTES
        self._remaining -= len(data)
        return start + data.replace(_ESCAPE, b"\x9f\x83").replace(_START, b"\x9f\x81")


class DoubledEscapes:
    """DrvFR and OPOS log the byte that follows a received 9F twice, each time on a line of its own."""

    def __init__(self) -> None:
        self._after_escape = False
        self._double = b""

    def __call__(self, side: Side | None, data: bytes) -> bytes:
        is_double = side != HOST and data == self._double
        self._double = data if self._after_escape and side != HOST and len(data) == 1 else b""
        self._after_escape = side != HOST and data.endswith(_ESCAPE)
        return b"" if is_double else data
