"""The reads and writes of an ordinary exchange as the capture has them, a row for each, and what each row is."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from captures.chunk import Packet, Side
from dissectors.discipline import Discipline
from dissectors.framings.base import Control


class OutlineStep(NamedTuple):
    """An event, and the rows that it takes. With no control it is a frame."""

    side: Side
    control: Control | None
    start: int
    stop: int


@dataclass(slots=True, eq=False)
class Outline:
    """Common to all exchanges that go one way and are cut into reads alike."""

    discipline: Discipline
    # Who sent each row, as the source says; see `captures.stretch`.
    turns: str
    steps: Sequence[OutlineStep]
    # The first and the last row of each frame.
    request: int
    request_end: int
    reply: int
    reply_end: int
    # The row of the device's ACK of the request, or 0.
    ack: int


@dataclass(slots=True)
class Rows:
    outline: Outline
    pieces: tuple[bytes, ...]
    times: tuple[int | None, ...]
    positions: Sequence[int]
    packets: Sequence[Packet | None]
    file: str | None
    call: str
    # Nanoseconds from the first read of a frame to its last, for the slower of the two.
    slowest_frame: int
