"""One USB device: what its control requests reveal, and the serial ports behind its bulk endpoints."""

from dataclasses import dataclass, field
from typing import NamedTuple

from captures.chunk import DEVICE, HOST, MILLISECOND, Chunk, Link, Mark, Side
from captures.pcap import usb_adapters as adapters
from captures.pcap.records import clock_of, with_gap
from captures.pcap.usb_adapters import Chip, Cp210xEvents, Pipe, UsbIdentity
from captures.pcap.usb_packets import IN, Setup, UsbTransfer
from captures.source import Inferred, Source

_GET_DESCRIPTOR = (0x80, 0x06)
_DEVICE_DESCRIPTOR = 1
_CONFIGURATION_DESCRIPTOR = 2
# An FTDI chip keeps received bytes back for up to this long, unless the driver sets another time.
_FTDI_LATENCY = 16 * MILLISECOND
# How much is held back, at most, to see whether an unknown adapter adds FTDI's status bytes.
_EVIDENCE = 4
_MAX_HELD = 64
_MAX_HELD_SIZE = 1 << 16


class PacketMoment(NamedTuple):
    time: int | None
    position: int


@dataclass(slots=True)
class _Port:
    # The interface that speed requests are addressed to, where the descriptors say.
    interface: int | None
    endpoints: list[int] = field(default_factory=list)
    # Made with the first serial byte.
    link: Link | None = None
    baud: int | None = None
    unplugged: bool = False


class UsbDevice:
    def __init__(self, address: tuple[int, int], source: Source, file: str) -> None:
        self._name = "USB {}.{}".format(*address)
        self._source = source
        self._file = file
        self._setup: Setup | None = None
        self._held: list[tuple[UsbTransfer, PacketMoment]] = []
        self._forget()

    def _forget(self) -> None:
        self._identity: UsbIdentity | None = None
        self._pipes: dict[int, Pipe] = {}
        self._chip: Chip | None = None
        # Whether it is known if the data has FTDI's status bytes in it.
        self._settled = False
        self._is_storage = False
        self._latency = _FTDI_LATENCY
        self._events: dict[int, Cp210xEvents] = {}
        self._speeds: dict[int | None, int] = {}
        self._ports: dict[int, _Port] = {}

    def control(self, transfer: UsbTransfer, moment: PacketMoment) -> list[Chunk]:
        """Take one stage of a control transfer. A device has one in progress at a time."""
        setup = self._setup = transfer.setup or self._setup
        if setup is None or (setup.length and not transfer.data):
            return []
        self._setup = None
        if setup[:2] == _GET_DESCRIPTOR:
            return self._describe(setup.value >> 8, transfer.data, moment)
        if setup[:2] == adapters.CP210X_EMBED_EVENTS and self._chip in (None, "CP210x"):
            self._events.pop(setup.target & 0xFF, None)
            if escape := setup.value & 0xFF:
                self._events[setup.target & 0xFF] = Cp210xEvents(escape)
        elif setup[:2] == adapters.FTDI_SET_LATENCY:
            self._latency = max(1, setup.value & 0xFF) * MILLISECOND
        elif request := adapters.speed_request(setup, transfer.data, self._identity, self._chip):
            self._chip, self._settled = self._chip or request.chip, True
            chunks = self.release()
            self._speeds[request.interface and request.interface & 0xFF] = request.baud
            return chunks + [mark for port in self._all_ports() for mark in self._update_speed(port, moment)]
        return []

    def _describe(self, kind: int, descriptor: bytes, moment: PacketMoment) -> list[Chunk]:
        chunks: list[Chunk] = []
        if kind == _CONFIGURATION_DESCRIPTOR:
            self._pipes.update(adapters.parse_pipes(descriptor))
        elif kind == _DEVICE_DESCRIPTOR and (identity := adapters.parse_identity(descriptor)):
            if self._identity not in (None, identity):
                chunks = self.close(moment)
                self._forget()
            self._identity = identity
            if identity.chip:
                self._chip, self._settled = identity.chip, True
        return chunks + self.release() if self._settled else chunks

    def other_use(self, transfer: UsbTransfer) -> str | None:
        """Return what a bulk transfer is, if it is known not to be serial data."""
        if pipe := self._pipes.get(transfer.endpoint):
            return pipe.other
        self._is_storage = self._is_storage or adapters.is_storage_wrapper(transfer.data)
        return "USB storage" if self._is_storage else None

    def bulk(self, transfer: UsbTransfer, moment: PacketMoment) -> list[Chunk]:
        """Take a submission to the device or a completion from it: the two that carry data."""
        pipe = self._pipes.get(transfer.endpoint)
        if self._settled or (pipe and pipe.is_cdc):
            return self._serial_chunks(transfer, moment)
        self._held.append((transfer, moment))
        received = self._received()
        if all(map(adapters.may_be_ftdi, received)):
            full = len(self._held) >= _MAX_HELD or sum(len(held.data) for held, _ in self._held) > _MAX_HELD_SIZE
            if not full and not (len(received) >= _EVIDENCE and adapters.proves_ftdi(received)):
                return []
        return self.release()

    def _received(self) -> list[bytes]:
        return [transfer.data for transfer, _ in self._held if transfer.endpoint & IN and transfer.data]

    def release(self) -> list[Chunk]:
        """Decide on the evidence so far, and return what was held back."""
        if not self._settled and (received := self._received()):
            self._settled = True
            if all(map(adapters.may_be_ftdi, received)) and adapters.proves_ftdi(received):
                self._chip = "FTDI"
                self._source.notices.append(self._inferred_ftdi())
        held, self._held = self._held, []
        return [chunk for transfer, moment in held for chunk in self._serial_chunks(transfer, moment)]

    def _inferred_ftdi(self) -> Inferred:
        return Inferred(
            f"{self._file}: the capture does not say what chip {self._name} has. By its data it is an FTDI, so two "
            "status bytes were taken off each packet. To be sure, start capturing before you plug the adapter in.",
            f"{self._file}: в записи не указано, какая микросхема у {self._name}. Судя по данным, это FTDI, поэтому из "
            "каждого пакета убраны два байта состояния. Чтобы знать точно, начинайте запись до подключения адаптера.",
        )

    def unplug(self, moment: PacketMoment) -> list[Chunk]:
        chunks = self.release()
        for port in self._all_ports():
            if port.link and not port.unplugged:
                port.unplugged = True
                chunks.append(self._mark(port.link, "unplugged", moment))
        return chunks

    def close(self, moment: PacketMoment) -> list[Chunk]:
        return self.release() + [self._mark(port.link, "closed", moment) for port in self._all_ports() if port.link]

    def _serial_chunks(self, transfer: UsbTransfer, moment: PacketMoment) -> list[Chunk]:
        port = self._ports.get(transfer.endpoint) or self._add_endpoint(transfer.endpoint)
        side: Side = DEVICE if transfer.endpoint & IN else HOST
        data, error = self._received_bytes(transfer, port) if side == DEVICE else (transfer.data, False)
        lost = transfer.length - len(transfer.data)
        if not data and not error and not lost:
            self._source.skipped["USB without data"] += 1
            return []
        link = port.link = port.link or self._new_link(port, moment)
        chunks = self._update_speed(port, moment)
        if port.unplugged:
            port.unplugged = False
            chunks.append(self._mark(link, "resumed", moment))
        if data or lost:
            chunks += with_gap(Chunk(link, side, data, *moment, self._file), lost)
        if error:
            chunks.append(Chunk(link, side, b"", *moment, self._file, mark="line-error"))
        return chunks

    def _received_bytes(self, transfer: UsbTransfer, port: _Port) -> tuple[bytes, bool]:
        pipe = self._pipes.get(transfer.endpoint)
        if self._chip == "FTDI" and transfer.data and not (pipe and pipe.is_cdc):
            size = (pipe and pipe.packet_size) or adapters.ftdi_packet_size(transfer.data)
            return adapters.strip_ftdi_status(transfer.data, size)
        events = self._events.get(port.interface or 0)
        return events.strip(transfer.data) if events else (transfer.data, False)

    def _all_ports(self) -> list[_Port]:
        return [port for endpoint, port in self._ports.items() if endpoint == port.endpoints[0]]

    def _add_endpoint(self, endpoint: int) -> _Port:
        """Pair an endpoint with the other half of its port: by the descriptors, or else with the nearest by number."""
        pipe = self._pipes.get(endpoint)
        interface = pipe.control_interface if pipe else None
        halves = [
            port
            for port in self._all_ports()
            if len(port.endpoints) == 1 and (port.endpoints[0] ^ endpoint) & IN and port.interface in (None, interface)
        ]
        port = min(halves, key=lambda half: _distance(half.endpoints[0], endpoint), default=_Port(interface))
        port.endpoints.append(endpoint)
        self._ports[endpoint] = port
        return port

    def _new_link(self, port: _Port, moment: PacketMoment) -> Link:
        pipe = self._pipes.get(port.endpoints[0])
        chip = "CDC" if pipe and pipe.is_cdc else self._chip
        number = pipe.interface if pipe and not pipe.is_cdc else sum(1 for other in self._all_ports() if other.link)
        return Link(
            self._name + (f".{number}" if number else "") + (f" ({chip})" if chip else ""),
            clock=clock_of(moment.time),
            resolution=self._latency if chip == "FTDI" else MILLISECOND,
            stamped_by_program=True,
            may_be_foreign=True,
            position_unit="packet",
            baud=self._speed_of(port),
        )

    def _speed_of(self, port: _Port) -> int | None:
        if port.interface is None and len(self._speeds) == 1:
            return next(iter(self._speeds.values()))
        return self._speeds.get(port.interface) or self._speeds.get(None)

    def _update_speed(self, port: _Port, moment: PacketMoment) -> list[Chunk]:
        baud = self._speed_of(port)
        if port.link is None or baud is None or baud == port.baud:
            return []
        port.baud = baud
        return [self._mark(port.link, "speed", moment, baud)]

    def _mark(self, link: Link, mark: Mark, moment: PacketMoment, value: int = 0) -> Chunk:
        return Chunk(link, None, b"", *moment, self._file, mark=mark, value=value)


def _distance(one: int, other: int) -> int:
    """How unlikely two endpoints are to be one port. Adapters with several ports pair 81 with 02, 83 with 04."""
    incoming, outgoing = max(one, other) & ~IN, min(one, other)
    return abs(2 * (outgoing - incoming) - 1)
