"""UDP and TCP traffic of a network interface."""

import time
from collections import deque
from collections.abc import Collection, Iterator

from captures.chunk import Chunk
from captures.device_ports import device_ports
from captures.live import port_filter
from captures.live.base import LiveSource
from captures.live.fragment_filter import FragmentFilter, Sniffed
from captures.live.packet_sockets import PacketSocket, forget_interfaces, open_socket
from captures.live.recording import Entry, Loss, RawPacket
from captures.live.settings import RecordingSettings
from captures.pcap.decoder import PacketDecoder
from captures.pcap.live_sections import HoleCause
from captures.pcap.sniffed import as_live
from captures.source import CaptureError, Notice

_WAIT_SECONDS = 0.05
_REOPEN_SECONDS = 0.3
# How long the end of a capture goes on emptying the kernel's buffer, if packets keep coming.
_DRAIN_SECONDS = 0.7
_BATCH_PACKETS = 512

_KERNEL_DROPS = Notice(
    "The kernel drops packets that come faster than they are read; narrow the capture with --port.",
    "Ядро отбрасывает пакеты: они приходят быстрее, чем читаются; сузьте захват ключом --port.",
)
_UNDECODABLE = Notice(
    "An internal error keeps packets from being decoded; a recording (-w) has them. Please report it. "
    "Attach the command, `tillscope --version` and that recording, which holds passwords and private data.",
    "Из-за внутренней ошибки пакеты не разбираются; в запись (-w) они попадают. Сообщите об ошибке. "
    "Приложите команду, ответ `tillscope --version` и эту запись; учтите, что в ней есть пароли и личные данные.",
)


class Sniffer(LiveSource):
    """Needs no reader thread: the kernel stamps packets and keeps them until they are recorded."""

    def __init__(self, interface: str, ports: Collection[int] = (), recording: RecordingSettings | None = None) -> None:
        super().__init__(interface)
        self.format = "sniff"
        self._ports = sorted(set(ports or device_ports()))
        if len(self._ports) > port_filter.MAX_PORTS:
            raise CaptureError(
                f"At most {port_filter.MAX_PORTS} ports can be sniffed at once.",
                f"Одновременно можно слушать не больше {port_filter.MAX_PORTS} портов.",
            )
        listed = ", ".join(map(str, self._ports))
        self.listening = Notice(f"{self.listening.en}, ports {listed}", f"{self.listening.ru}, порты {listed}")
        self._decoder = PacketDecoder(self)
        self._fragments = FragmentFilter(self._ports)
        self._kernel_drops = self._undecodable = 0
        self._latest = self.clock.now()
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
        if self._is_behind:
            self._record([Loss(HoleCause.PACKETS_DROPPED, self._latest)])
        yield as_live(list(self._decoder.finish()))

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
        self._is_behind = self._socket is not None and socket.packets_read >= last
        self._latest = packets[-1][1] if packets else self._latest
        chunks = self._decode(socket.link_type, packets)
        if self._socket is None:
            # While an interface is gone, nothing counts what is lost.
            mark = RawPacket(socket.link_type, b"", self.clock.now(), 1)
            chunks += self._gaps(mark, [mark, Loss(HoleCause.INTERFACE_GONE, mark.time)])
        elif self._gaps_at and self._gaps_at[0][0] <= socket.packets_read:
            mark = RawPacket(socket.link_type, b"", self._latest, self._gaps_at.popleft()[1])
            chunks += self._gaps(mark, [Loss(HoleCause.PACKETS_DROPPED, mark.time), mark])
        return chunks

    def _record(self, entries: list[Entry]) -> None:
        if self._recorder:
            self._recorder.write(entries)

    def _decode(self, link_type: int, packets: list[Sniffed]) -> list[Chunk]:
        self._record([RawPacket(link_type, data, stamp) for data, stamp in packets])
        chunks: list[Chunk] = []
        for data, stamp in packets:
            self.packets += 1
            try:
                chunks += self._decoder.feed(link_type, data, stamp, self.packets)
            except Exception:
                # This thread also records, and a fault of the decoder must not end that.
                self._undecodable += 1
                self._report_loss(self._undecodable, _UNDECODABLE)
        return as_live(chunks)

    def _count_drops(self, socket: PacketSocket) -> None:
        dropped, position = socket.new_drops()
        if dropped:
            self._kernel_drops += dropped
            self._gaps_at.append((position, dropped))
            self._report_loss(self._kernel_drops, _KERNEL_DROPS)

    def _gaps(self, mark: RawPacket, entries: list[Entry]) -> list[Chunk]:
        """The recording gets an empty packet, so that its gaps fall just where these do."""
        self._record(entries)
        self.packets += 1
        return self._decoder.gaps(mark.time, self.packets)

    def _reopen(self) -> list[Chunk]:
        time.sleep(_REOPEN_SECONDS)
        forget_interfaces()
        returned_at = self.clock.now()
        try:
            self._socket = open_socket(self.name, self._ports)
        except CaptureError:
            return []
        # An empty packet ends the hole.
        self._record([RawPacket(self._socket.link_type, b"", returned_at)])
        self.packets += 1
        self._tell_back(self.name)
        return []

    def _close_socket(self) -> None:
        if self._socket:
            self._socket.close()
        self._socket = None
        self._gaps_at.clear()
