"""Makes up traffic from the command declarations, for the demo, the benchmark and the tests. No device is involved."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC, datetime
from typing import Any

from captures.chunk import DEVICE, HOST, MICROSECOND, MILLISECOND, SECOND, Chunk, Endpoint, Idle, Link, Side
from captures.source import Source
from dissectors.framings.base import Framing
from dissectors.registry import protocol_by_id

START = int(datetime(2026, 3, 2, 10, tzinfo=UTC).timestamp()) * SECOND
ENQ, ACK, NAK = b"\x05", b"\x06", b"\x15"

Fields = Mapping[str, Any]


def serial_link(name: str = "COM1") -> Link:
    return Link(name, clock="absolute", resolution=MICROSECOND)


def udp_link(host: str = "192.0.2.1:2000", device: str = "192.0.2.9:1111") -> Link:
    ends = [Endpoint(address, int(port)) for address, port in (end.split(":") for end in (host, device))]
    return Link(f"{host} - {device}", "udp", clock="absolute", resolution=MICROSECOND, host=ends[0], device=ends[1])


class Chunks(Source):
    def __init__(self, chunks: Iterable[Chunk | Idle]) -> None:
        super().__init__("synthetic")
        self._chunks = chunks

    def __iter__(self) -> Iterator[Chunk | Idle]:
        return iter(self._chunks)


class Script:
    """One conversation, written step by step. Each `after` is the milliseconds since the step before."""

    def __init__(self, protocol: str, link: Link | None = None, framing: Framing | None = None) -> None:
        self.protocol = protocol_by_id(protocol)
        self.link = link or serial_link()
        self.is_udp = self.link.transport == "udp"
        usual = [framing for framing in self.protocol.framings if framing.datagram_only == self.is_udp]
        self.framing = framing or (usual or self.protocol.framings)[0]
        self.chunks: list[Chunk] = []
        self.now = START
        self._sent = 0
        self._request: Fields = {}

    def wait(self, milliseconds: float) -> "Script":
        self.now += round(milliseconds * MILLISECOND)
        return self

    def host(self, data: bytes | str, after: float = 2) -> "Script":
        return self._send(HOST, data, after)

    def device(self, data: bytes | str, after: float = 2) -> "Script":
        return self._send(DEVICE, data, after)

    def request(self, code: int, fields: Fields | None = None, after: float = 40) -> "Script":
        """With the handshake before it and the ACK behind it, where the framing has them."""
        self._sent += 1
        self._request = fields or {}
        self.wait(after)
        if self.framing.acknowledges_replies:
            self.host(ENQ, 0).device(NAK)
        self.host(self.framing.build(self.protocol.build_request(code, self._request), self._number))
        return self.device(ACK) if self.framing.acknowledges_requests and not self.is_udp else self

    def reply(self, code: int, fields: Fields | None = None, error: int = 0, after: float = 25) -> "Script":
        payload = self.protocol.build_reply(code, fields or {}, error, self._request)
        self.device(self.framing.build(payload, self._number, is_request=False), after)
        return self.host(ACK) if self.framing.acknowledges_replies else self

    def exchange(
        self, code: int, request: Fields | None = None, reply: Fields | None = None, error: int = 0, takes: float = 25
    ) -> "Script":
        return self.request(code, request).reply(code, reply, error, takes)

    def source(self) -> Chunks:
        return Chunks(self.chunks)

    @property
    def _number(self) -> int:
        # Printable, so that it serves as PRIM's differing byte too.
        return 0x21 + self._sent % 0x5E

    def _send(self, side: Side, data: bytes | str, after: float) -> "Script":
        self.wait(after)
        data = bytes.fromhex(data) if isinstance(data, str) else data
        self.chunks.append(Chunk(self.link, side, data, self.now, len(self.chunks) + 1))
        return self
