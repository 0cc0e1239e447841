"""UDP and TCP traffic of a network interface."""

import time
from collections import deque
from collections.abc import Collection, Iterator

from captures.chunk import Chunk
from captures.live import port_filter
from captures.live.base import LiveSource
from captures.live.fragment_filter import FragmentFilter, Sniffed
from captures.live.packet_sockets import PacketSocket, open_socket
from captures.live.settings import RecordingSettings
from captures.pcap.decoder import PacketDecoder
from captures.pcap.flows import DEVICE_PORTS
from captures.pcap.sniffed import as_live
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
        self._fragments = FragmentFilter(self._ports)
        self._kernel_drops = 0
        # After how many packets of the socket each loss is to be marked, and how many packets it took.
        self._gaps_at: deque[tuple[int, int]] = deque()
        with self._starting(recording):
            self._socket: PacketSocket | None = open_socket(interface, self._ports)
            self.resources.callback(self._close_socket)

    def _batches(self) -> Iterator[list[Chunk]]:
        while not self.stopping:
            yield self._read(_WAIT_SECONDS) if self._socket else self._reopen()
        deadline, read = time.monotonic() + _DRAIN_SECONDS, -1
        while self._socket and read != self._socket.packets_read and time.monotonic() < deadline:
            read = self._socket.packets_read
            yield self._read(0)
        yield list(self._decoder.finish())

    def _read(self, timeout: float) -> list[Chunk]:
        socket = self._socket
        if socket is None:
            return []
        packets: list[Sniffed] = []
        last = socket.packets_read + _BATCH_PACKETS
        if self._gaps_at:
            last = min(last, self._gaps_at[0][0])
        try:
            while socket.packets_read < last and (packet := socket.receive(timeout)):
                packets += self._fragments.passed(socket.link_type, (packet[0], self.clock.from_system(packet[1])))
                timeout = 0
            self._count_drops(socket)
        except OSError:
            self._close_socket()
            self._tell_gone(self.name)
        chunks = self._decode(socket.link_type, packets)
        if self._socket is None or (self._gaps_at and self._gaps_at[0][0] <= socket.packets_read):
            chunks += self._gaps(packets[-1][1] if packets else self.clock.now())
        return chunks

    def _decode(self, link_type: int, packets: list[Sniffed]) -> list[Chunk]:
        if self._recording:
            for data, stamp in packets:
                self._recording.write_packet(link_type, data, stamp)
            self._recording.flush()
        chunks: list[Chunk] = []
        for data, stamp in packets:
            self.packets += 1
            chunks += self._decoder.feed(link_type, data, stamp, self.packets)
        return as_live(chunks)

    def _count_drops(self, socket: PacketSocket) -> None:
        dropped, position = socket.new_drops()
        if dropped:
            self._kernel_drops += dropped
            self._gaps_at.append((position, dropped))
            self._report_loss(self._kernel_drops, _KERNEL_DROPS)

    def _gaps(self, stamp: int) -> list[Chunk]:
        # While an interface is gone, nothing counts what is lost.
        lost = self._gaps_at.popleft()[1] if self._gaps_at else 1
        if self._recording:
            self._recording.miss_packets(lost)
        return self._decoder.gaps(stamp, self.packets)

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
