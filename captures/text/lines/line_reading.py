"""What the readers of logs with a line for each read or write have in common."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from captures.chunk import Link, Side
from captures.text.lines.driver_quirks import Repair


class LineOrigin(NamedTuple):
    link: Link
    side: Side | None
    repair: Repair | None = None


class Transfer(NamedTuple):
    """One read or write."""

    origin: LineOrigin
    time: int | None
    data: bytes
    # False if the line is damaged or cut short behind these bytes.
    is_whole: bool = True
    # Any line with the same head, but for its stamp, is traffic of the same origin.
    is_typical: bool = False


class LineReader(Protocol):
    # Patterns, with no groups, of the two parts of an ordinary line of traffic, and the bytes of the second.
    head: str
    run: str
    decode: Callable[[str], bytes]

    def bytes_in(self, line: str) -> bytes:
        """The bytes of a line that has the form of traffic. Unlike `read`, it may be asked about lines out of turn."""

    def read(self, line: str, number: int, above: Transfer | None) -> list[Transfer]:
        """Any line, however odd. `above` is the traffic right above it, which it may continue."""
