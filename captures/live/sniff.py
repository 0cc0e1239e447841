"""UDP and TCP traffic of a network interface."""

import time
from collections import deque
from collections.abc import Collection, Iterator

from captures.chunk import Chunk, Link
from captures.live import port_filter
from captures.live.base import LiveSource
from captures.live.packet_sockets import PacketSocket, open_socket
from captures.live.settings import RecordingSettings
from captures.pcap.decoder import PacketDecoder
from captures.pcap.flows import DEVICE_PORTS
from captures.source import CaptureError, Notice

_WAIT_SECONDS = 0.05
_REOPEN_SECONDS = 0.5
# How long the end of a capture goes on emptying the kernel's buffer, if packets keep coming.
_DRAIN_SECONDS = 2.0
_BATCH_PACKETS = 512

_KERNEL_DROPS = Notice(
    "The kernel drops packets that come faster than they are read; narrow the capture with --port.",
    "Ядро отбрасывает пакеты: они приходят быстрее, чем читаются; сузьте захват ключом --port.",
)


class Sniffer(LiveSource):
    """Needs no reader thread: the kernel stamps packets and keeps them until they are recorded."""

    def __init__(self, interface: str, ports: Collection[int] = (), recording: RecordingSettings | None = None) -> None:
        super().__init__(interface)
        self.format = "sniff"
        self._ports = sorted(set(ports or DEVICE_PORTS))
        if len(self._ports) > port_filter.MAX_PORTS:
            raise CaptureError(
                f"At most {port_filter.MAX_PORTS} ports can be sniffed at once.",
                f"Одновременно можно слушать не больше {port_filter.MAX_PORTS} портов.",
            )
        listed = ", ".join(map(str, self._ports))
        self.listening = Notice(f"{self.listening.en}, ports {listed}", f"{self.listening.ru}, порты {listed}")
        self._decoder = PacketDecoder(self)
        self._udp_links: set[Link] = set()
        self._kernel_drops = 0
        # After how many packets of the socket each loss is to be marked.
        self._gaps_at: deque[int] = deque()
        with self._starting(recording):
            self._socket: PacketSocket | None = open_socket(interface, self._ports)
            self.resources.callback(self._close_socket)

    def _batches(self) -> Iterator[list[Chunk]]:
        while not self.stopping:
            yield self._read(_WAIT_SECONDS) if self._socket else self._reopen()
        deadline, packets = time.monotonic() + _DRAIN_SECONDS, -1
        while packets != self.packets and time.monotonic() < deadline:
            packets = self.packets
            yield self._read(0)
        yield list(self._decoder.finish())

    def _read(self, timeout: float) -> list[Chunk]:
        socket = self._socket
        if socket is None:
            return []
        packets: list[tuple[bytes, int]] = []
        room = min(_BATCH_PACKETS, self._gaps_at[0] - socket.packets_read) if self._gaps_at else _BATCH_PACKETS
        try:
            while len(packets) < room and (packet := socket.receive(0 if packets else timeout)):
                packets.append((packet[0], self.clock.from_system(packet[1])))
            self._count_drops(socket)
        except OSError:
            self._close_socket()
            self._tell_gone(self.name)
        chunks = self._decode(socket.link_type, packets)
        if self._socket is None or (self._gaps_at and self._gaps_at[0] <= socket.packets_read):
            chunks += self._gaps(packets[-1][1] if packets else self.clock.now())
        return chunks

    def _decode(self, link_type: int, packets: list[tuple[bytes, int]]) -> list[Chunk]:
        if self._recording:
            for data, stamp in packets:
                self._recording.write_packet(link_type, data, stamp)
            self._recording.flush()
        chunks: list[Chunk] = []
        for data, stamp in packets:
            self.packets += 1
            chunks += self._decoder.feed(link_type, data, stamp, self.packets)
        for chunk in chunks:
            if chunk.mark == "closed":
                self._udp_links.discard(chunk.link)
            elif chunk.link.transport == "udp":
                self._udp_links.add(chunk.link)
        return chunks

    def _count_drops(self, socket: PacketSocket) -> None:
        dropped, position = socket.new_drops()
        if dropped:
            self._kernel_drops += dropped
            self._gaps_at.append(position)
            self._report_loss(self._kernel_drops, _KERNEL_DROPS)

    def _gaps(self, stamp: int) -> list[Chunk]:
        """Any UDP link may have lost the packets. In TCP the sequence numbers show which did."""
        if self._gaps_at:
            self._gaps_at.popleft()
        return [Chunk(link, None, b"", stamp, self.packets, mark="gap") for link in self._udp_links]

    def _reopen(self) -> list[Chunk]:
        time.sleep(_REOPEN_SECONDS)
        try:
            self._socket = open_socket(self.name, self._ports)
        except CaptureError:
            return []
        self._tell_back(self.name)
        return []

    def _close_socket(self) -> None:
        if self._socket:
            self._socket.close()
        self._socket = None
        self._gaps_at.clear()
