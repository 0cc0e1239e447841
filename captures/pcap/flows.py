"""Network flows: which end is the host, and a bounded table of those that are open."""

from functools import lru_cache
from ipaddress import ip_address
from typing import Literal

from captures.chunk import DEVICE, HOST, Chunk, Endpoint, Link, Side
from captures.device_ports import device_ports
from captures.pcap.headers import reverse
from captures.pcap.records import clock_of

MAX_FLOWS = 4096


def sender_by_ports(route: bytes) -> Side:
    """Guess who sent the first packet of a flow. Unless the ports say otherwise, the host speaks first."""
    source, destination = int.from_bytes(route[-4:-2]), int.from_bytes(route[-2:])
    return DEVICE if source in device_ports() and destination not in device_ports() else HOST


@lru_cache(maxsize=256)
def _spelled(address: bytes) -> str:
    return str(ip_address(address))


def _source_of(route: bytes) -> Endpoint:
    return Endpoint(_spelled(route[: len(route) // 2 - 2]), int.from_bytes(route[-4:-2]))


def new_link(transport: Literal["tcp", "udp"], to_device: bytes, time: int | None, resolution: int) -> Link:
    host, device = _source_of(to_device), _source_of(reverse(to_device))
    return Link(
        f"{transport} {host} - {device}",
        transport,
        directions="guessed",
        clock=clock_of(time),
        resolution=resolution,
        may_be_foreign=True,
        position_unit="packet",
        host=host,
        device=device,
    )


class Flow:
    """A pair of UDP endpoints, and the base of a TCP connection."""

    __slots__ = ("closed", "file", "last_position", "link", "to_device")

    def __init__(self, link: Link, to_device: bytes, file: str | None) -> None:
        self.link = link
        self.to_device = to_device
        self.file = file
        self.last_position = 0
        self.closed = False

    def close(self, side: Side | None, time: int | None, position: int) -> list[Chunk]:
        self.closed = True
        return [Chunk(self.link, side, b"", time, position, self.file, mark="closed")]

    def worth(self) -> tuple[bool, bool, int]:
        """Orders flows for eviction, so that a flood of other traffic does not push out a quiet device."""
        on_device_port = int.from_bytes(self.to_device[-2:]) in device_ports()
        return not self.closed, on_device_port, self.last_position


class FlowTable:
    """The flows of one transport, found by the route of a packet in either direction."""

    def __init__(self) -> None:
        self.routes: dict[bytes, tuple[Flow, Side]] = {}
        self.evicted = 0

    def flows(self) -> list[Flow]:
        return [flow for flow, side in self.routes.values() if side == HOST]

    def add(self, flow: Flow, time: int | None, position: int) -> list[Chunk]:
        """Enter a flow, and return the last chunks of those that had to make room for it."""
        chunks: list[Chunk] = []
        if len(self.routes) >= 2 * MAX_FLOWS:
            for old in sorted(self.flows(), key=Flow.worth)[: MAX_FLOWS // 4]:
                del self.routes[old.to_device]
                self.routes.pop(reverse(old.to_device), None)
                if not old.closed:
                    self.evicted += 1
                    chunks += old.close(None, time, position)
        self.routes[reverse(flow.to_device)] = flow, DEVICE
        self.routes[flow.to_device] = flow, HOST
        return chunks
