"""Remembers what each network device proved to be, for a host that opens a new socket for every command."""

from typing import NamedTuple

from analyzer.pipeline.detection.votes import Votes
from captures.chunk import HOST, Chunk, Endpoint, Link
from dissectors.framings.base import Framing
from dissectors.protocol import Protocol, Resemblance

_MOST_DEVICES = 4096


class KnownDevice(NamedTuple):
    # They are certain, so no later frame adds to them.
    votes: Votes
    protocol: Protocol
    framing: Framing

    def is_asked_by(self, chunk: Chunk) -> bool:
        """The bytes are just one intact request that fits a command of this device."""
        data, framing = chunk.data, self.framing
        if chunk.side != HOST or not data or data[0] not in framing.starts or framing.measure(data, 0) != len(data):
            return False
        frame = framing.read(data)
        return not frame.damaged and self.protocol.resemblance(frame, True) >= Resemblance.FITS


class KnownDevices:
    def __init__(self) -> None:
        self._devices: dict[tuple[str, Endpoint | None], KnownDevice] = {}

    def on(self, link: Link) -> KnownDevice | None:
        return self._devices.get((link.transport, link.device))

    def note(self, link: Link, votes: Votes) -> None:
        protocol, framing, swapped, certain = votes.verdict()
        if link.device and protocol and framing and certain and not swapped and len(self._devices) < _MOST_DEVICES:
            self._devices[link.transport, link.device] = KnownDevice(votes, protocol, framing)
