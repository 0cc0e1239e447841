"""The smallest thing that is seen on a link."""

from collections.abc import Sequence
from dataclasses import dataclass

from captures.chunk import Chunk, Side
from dissectors.discipline import LinkMeaning
from dissectors.framings.base import Control, Frame
from dissectors.message import Message


@dataclass(slots=True, eq=False)
class Event:
    """A frame, a control, a run of noise, or a mark of the source.

    `kind` is "request" or "reply" for the exchange's own two frames, "frame" for any other, "noise", a control's kind
    ("enq", "ack", "nak", "syn"...) or a mark ("gap", "unplugged"...).
    """

    side: Side | None
    kind: str
    data: bytes
    # Nanoseconds on the link's clock, at the first and the last byte.
    time: int | None
    end_time: int | None
    # The chunk that brought the first byte.
    chunk: Chunk
    frame: Frame | None = None
    control: Control | None = None
    message: Message | None = None
    later_chunks: Sequence[Chunk] = ()
    # The longest silence between two of its bytes, in nanoseconds, how many bytes came before it, and its end.
    pause: int = 0
    pause_offset: int = 0
    resumed_at: int | None = None
    # What the link's table makes of it; None on the path of an ordinary exchange.
    meaning: LinkMeaning | None = None
