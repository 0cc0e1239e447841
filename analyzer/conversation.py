"""What is known of one link's traffic so far. Its exchanges refer to it, and it holds none of them."""

from dataclasses import dataclass, field
from typing import NamedTuple

from captures.chunk import DEVICE, HOST, MILLISECOND, Endpoint, Link, Side
from dissectors.framings.base import Framing
from dissectors.language import Phrase
from dissectors.memory import Memory
from dissectors.protocol import Protocol

OTHER_SIDE: dict[Side | None, Side | None] = {HOST: DEVICE, DEVICE: HOST, None: None}


# A clock coarser than this says nothing about latencies.
_COARSEST_USEFUL_CLOCK = 100 * MILLISECOND


def measures_latency(link: Link) -> bool:
    return link.clock != "none" and link.resolution <= _COARSEST_USEFUL_CLOCK


class Line(NamedTuple):
    """The serial settings in force, as far as they are known."""

    baud: int | None = None
    byte_timeout_ms: int | None = None
    # A command in this capture set them.
    set_by_host: bool = False


@dataclass(eq=False)
class Conversation:
    link: Link
    protocol: Protocol | None = None
    framing: Framing | None = None
    # The source's host is really the device.
    swapped: bool = False
    # The bytes left no doubt about the protocol and the sides.
    certain: bool = False
    # Not a device of ours: its bytes are passed on unread, and no rule looks at them.
    unknown: bool = False
    # What the device has told of itself: "model", "firmware", "serial".
    device: dict[str, Phrase] = field(default_factory=dict)
    host_spoke: bool = False
    device_spoke: bool = False
    has_controls: bool = False
    memory: Memory = field(default_factory=Memory)
    # Of the last exchange, once the capture or the connection has ended.
    last_ordinal: int = 0

    def __post_init__(self) -> None:
        self.timed = measures_latency(self.link)
        self.line = Line(self.link.baud)

    @property
    def name(self) -> str:
        return self.link.name

    @property
    def host_address(self) -> Endpoint | None:
        return self.link.device if self.swapped else self.link.host

    @property
    def device_address(self) -> Endpoint | None:
        return self.link.host if self.swapped else self.link.device

    def true_side(self, side: Side | None) -> Side | None:
        """Who really sent what the source says that this side did."""
        return OTHER_SIDE[side] if self.swapped else side
