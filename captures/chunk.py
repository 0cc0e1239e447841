"""What every source yields: chunks of bytes, each on a link that says how far they can be trusted."""

from dataclasses import dataclass
from typing import Final, Literal, NamedTuple

Side = Literal["host", "device"]
HOST: Final = "host"
DEVICE: Final = "device"

SECOND: Final = 1_000_000_000
MILLISECOND: Final = 1_000_000
MICROSECOND: Final = 1_000

# "absolute": a real instant; a stamp with no zone is read in this machine's zone.
# "time-of-day": counted from the midnight before the first stamp. "relative": counted from any start.
Clock = Literal["absolute", "time-of-day", "relative", "none"]

# "recorded": the source names host and device. "guessed": it keeps two wires apart, but the labels may be swapped.
# "mixed": both directions share one stream, and every chunk's side is None.
Directions = Literal["recorded", "guessed", "mixed"]

# "gap": the capture lost bytes here. "line-error": the port reported a framing, parity or overrun error.
# "speed": the line's speed is `Chunk.value` from here on. "closed": the link ended and yields nothing more.
# A driver's log adds its own account, with its words in `Chunk.note`. "timeout": it stopped waiting, after
# `Chunk.value` milliseconds if it says. "replied": a reply came and was not dumped. "failure": it logged a failure.
# "started": the program started anew. A failure's side is the host if it goes with the traffic or the failure just
# before it, and None if it stands alone. A "replied" with no note says nothing of the result.
Mark = Literal[
    "gap", "line-error", "speed", "unplugged", "resumed", "closed", "timeout", "replied", "failure", "started"
]


class Endpoint(NamedTuple):
    address: str
    port: int

    def __str__(self) -> str:
        return f"[{self.address}]:{self.port}" if ":" in self.address else f"{self.address}:{self.port}"


@dataclass(eq=False, slots=True)
class Link:
    """One serial line, TCP connection or pair of UDP endpoints. Its identity tells conversations apart."""

    name: str
    transport: Literal["serial", "tcp", "udp"] = "serial"
    directions: Directions = "recorded"
    clock: Clock = "none"
    # The smallest step, in nanoseconds, that the stamps can be trusted to show.
    resolution: int = 0
    # The two wires are read apart: bytes on one may be stamped up to this many nanoseconds late against the other.
    skew: int = 0
    # Stamps say when a program's read or write returned, not when the bytes were on the wire.
    stamped_by_program: bool = False
    # One stamp may cover several reads, so a pause between bytes of one side can be hidden.
    merges_bursts: bool = False
    # Each chunk is one whole message with its framing stripped, and control bytes are absent.
    bare_payloads: bool = False
    # Nothing says that this is POS traffic (a network or USB flow, a raw dump): it is dropped unless it proves to be.
    may_be_foreign: bool = False
    # What `Chunk.position` counts.
    position_unit: Literal["line", "packet", "byte"] = "line"
    host: Endpoint | None = None
    device: Endpoint | None = None
    broadcast: bool = False
    baud: int | None = None
    # Captured by tillscope as it happened. Read from a file, it gives the exchanges that it gave then.
    live: bool = False
    # The driver whose log this is, where its lines show that.
    driver: str = ""
    # A port or a speed that the driver tried in vain, in a search that went on to find the device.
    searched: bool = False


class Packet(NamedTuple):
    """A network packet as captured, kept so that an export can write it unchanged."""

    link_type: int
    data: bytes


@dataclass(slots=True)
class Chunk:
    """One read, write or datagram; or, with `mark` set and no data, something that happened to the link."""

    link: Link
    side: Side | None
    data: bytes
    # Nanoseconds on the link's clock at the first byte.
    time: int | None = None
    # The line or packet number, counted from 1, or the byte offset.
    position: int = 0
    file: str | None = None
    packet: Packet | None = None
    # Nanoseconds from the first byte to the last, where the source knows.
    duration: int = 0
    mark: Mark | None = None
    # A mark's number: the bytes lost (0 if unknown), or the new speed.
    value: int = 0
    note: str = ""
    # The program's call to the driver that was under way, as "FNCloseCheckEx" or "printRecItem(Tea, 4500)".
    call: str = ""


class Idle(NamedTuple):
    """A live source has had nothing to give for a moment; `time` is now, on the clock of its chunks."""

    time: int
