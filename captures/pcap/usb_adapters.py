"""What USB serial adapters differ in: how they are recognised, how they are told a speed, what they add to the data."""

import struct
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from captures.pcap.usb_packets import Setup

Chip = Literal["CDC", "FTDI", "CP210x", "CH340", "PL2303"]

_CHIP_BY_VENDOR: dict[int, Chip] = {
    0x0403: "FTDI",
    0x10C4: "CP210x",
    0x1A86: "CH340",
    0x4348: "CH340",
    0x067B: "PL2303",
}
_STANDARD_SPEEDS = (1200, 2400, 4800, 9600, 14_400, 19_200, 38_400, 57_600, 115_200, 230_400, 460_800, 921_600)
_FASTEST = 12_000_000

_INTERFACE_DESCRIPTOR = 4
_ENDPOINT_DESCRIPTOR = 5
_COMMUNICATIONS, _CDC_DATA, _VENDOR = 0x02, 0x0A, 0xFF
_ABSTRACT_CONTROL_MODEL = 2
_CLASS_NAMES = {0x07: "USB printer", 0x08: "USB storage", 0x0B: "USB smart card"}

# Request type and request.
_SET_LINE_CODING = (0x21, 0x20)
_CP210X_SET_SPEED = (0x41, 0x1E)
CP210X_EMBED_EVENTS = (0x41, 0x15)
_CH340_WRITE_REGISTERS = (0x40, 0x9A)
_CH340_SPEED_REGISTERS = 0x1312
_FTDI_SET_SPEED = (0x40, 0x03)
FTDI_SET_LATENCY = (0x40, 0x09)

_FTDI_EIGHTHS = (0, 4, 2, 1, 3, 5, 6, 7)
# The chips whose speed request names the port: FT2232C, FT2232H, FT4232H and FT232H, by their release numbers.
_FTDI_WITH_PORT_NUMBERS = (0x0500, 0x0700, 0x0800, 0x0900)
_FTDI_HIGH_SPEED = 0x02
_FTDI_TRANSMITTER_EMPTY = 0x60
# Overrun, parity, framing and break: the bits of a 16550's line status, which both FTDI and CP210x pass on.
_LINE_ERRORS = 0x1E


class UsbIdentity(NamedTuple):
    vendor: int
    product: int
    release: int

    @property
    def chip(self) -> Chip | None:
        return _CHIP_BY_VENDOR.get(self.vendor)


class Pipe(NamedTuple):
    """What the configuration descriptor says of a bulk endpoint."""

    interface: int
    # The interface that speed requests are addressed to.
    control_interface: int
    packet_size: int
    is_cdc: bool
    # What it is, if it is no serial port.
    other: str | None


def parse_identity(descriptor: bytes) -> UsbIdentity | None:
    return UsbIdentity(*struct.unpack_from("<HHH", descriptor, 8)) if len(descriptor) >= 14 else None


def parse_pipes(configuration: bytes) -> dict[int, Pipe]:
    """Return the bulk endpoints of a configuration descriptor, by address."""
    pipes = {}
    pipe = None
    # A CDC data interface is a serial port or a network card, according to the interface before it.
    control_interface, is_modem = 0, True
    for descriptor in _descriptors(configuration):
        if descriptor[1] == _INTERFACE_DESCRIPTOR and len(descriptor) >= 8:
            number, kind, subclass, protocol = descriptor[2], *descriptor[5:8]
            if kind == _CDC_DATA:
                pipe = Pipe(number, control_interface, 0, True, None if is_modem else "USB network")
                continue
            control_interface = number
            is_modem = kind == _COMMUNICATIONS and subclass == _ABSTRACT_CONTROL_MODEL and protocol != _VENDOR
            other = None if is_modem or kind == _VENDOR else _CLASS_NAMES.get(kind, "USB, not serial")
            pipe = Pipe(number, number, 0, is_modem, other)
        elif descriptor[1] == _ENDPOINT_DESCRIPTOR and len(descriptor) >= 6 and pipe and descriptor[3] & 3 == 2:
            pipes[descriptor[2]] = pipe._replace(packet_size=int.from_bytes(descriptor[4:6], "little") & 0x7FF)
    return pipes


def _descriptors(configuration: bytes) -> Iterator[bytes]:
    at = 0
    while at + 2 <= len(configuration) and (length := configuration[at]) >= 2:
        yield configuration[at : at + length]
        at += length


def is_storage_wrapper(data: bytes) -> bool:
    """Whether a transfer is a command or a status of a flash drive, whose files could hold anything."""
    return (len(data), data[:4]) in ((31, b"USBC"), (13, b"USBS"))


def rndis_frames(data: bytes) -> list[bytes]:
    """Return the Ethernet frames of a transfer to or from an RNDIS network adapter; none if it is something else."""
    frames = []
    at = 0
    while at + 44 <= len(data):
        kind, length, offset, size = struct.unpack_from("<4I", data, at)
        if kind != 1 or offset < 36 or size < 14 or not 8 + offset + size <= length <= len(data) - at:
            break
        frames.append(data[at + 8 + offset : at + 8 + offset + size])
        at += length
    return frames


class SpeedRequest(NamedTuple):
    chip: Chip
    # None where the request does not name one.
    interface: int | None
    baud: int


def speed_request(setup: Setup, data: bytes, identity: UsbIdentity | None, chip: Chip | None) -> SpeedRequest | None:
    """Read a control request that sets the speed. All but FTDI's are distinctive enough to tell the chip by."""
    request = setup[:2]
    if request == _SET_LINE_CODING and len(data) == 7:
        found = SpeedRequest("CDC", setup.target, int.from_bytes(data[:4], "little"))
    elif request == _CP210X_SET_SPEED and len(data) == 4:
        found = SpeedRequest("CP210x", setup.target, int.from_bytes(data, "little"))
    elif request == _CH340_WRITE_REGISTERS and setup.value == _CH340_SPEED_REGISTERS:
        found = SpeedRequest("CH340", None, _ch340_speed(setup.target))
    elif request == _FTDI_SET_SPEED and chip == "FTDI":
        found = _ftdi_speed(setup, identity)
    else:
        return None
    return found if 0 < found.baud <= _FASTEST else None


def _ch340_speed(registers: int) -> int:
    divisor, prescaler, doubled = 0x100 - (registers >> 8), registers & 3, registers >> 2 & 1
    return _nominal(48_000_000 // (divisor << 12 - 3 * prescaler - doubled))


def _ftdi_speed(setup: Setup, identity: UsbIdentity | None) -> SpeedRequest:
    if setup.target > 1 or (identity and identity.release in _FTDI_WITH_PORT_NUMBERS):
        interface, high_bits = max(0, (setup.target & 0xFF) - 1), setup.target >> 8
    else:
        interface, high_bits = None, setup.target
    eighths = (setup.value & 0x3FFF) * 8 + _FTDI_EIGHTHS[setup.value >> 14 | (high_bits & 1) << 2]
    # The divisors 0 and 1 stand for 1 and 1.5.
    eighths = {0: 8, 8: 12}.get(eighths, eighths)
    clock = _FASTEST if high_bits & 2 else 3_000_000
    return SpeedRequest("FTDI", interface, _nominal(clock * 8 // eighths))


def _nominal(baud: int) -> int:
    """A divisor only comes near the speed that the program asked for."""
    return next((speed for speed in _STANDARD_SPEEDS if abs(speed - baud) * 100 <= speed * 3), baud)


def ftdi_packet_size(data: bytes) -> int:
    """The size of the USB packets of an FTDI chip, as its first status byte tells it."""
    return 512 if data[0] & _FTDI_HIGH_SPEED else 64


def may_be_ftdi(data: bytes) -> bool:
    """Whether each USB packet of a transfer from the device starts with what could be FTDI's two status bytes."""
    return all(
        at + 1 < len(data) and data[at] & 0x0F == data[0] & 0x0F in (1, 2) and data[at + 1] & 0x60 != 0x40
        for at in range(0, len(data), ftdi_packet_size(data))
    )


def proves_ftdi(transfers: Sequence[bytes]) -> bool:
    """Whether transfers, all of which may be FTDI's, are too alike to be chance. 02 60 could also start a frame."""
    idle = [data for data in transfers if data[1] & 0xFE == _FTDI_TRANSMITTER_EMPTY]
    return any(data[0] != 0x02 or len(data) == 2 for data in idle) or len(idle) == len(transfers) > 2


def strip_ftdi_status(data: bytes, packet_size: int) -> tuple[bytes, bool]:
    """Return the serial bytes of a transfer from the device, and whether they came with a line error."""
    packets = [data[at : at + packet_size] for at in range(0, len(data), packet_size)]
    # The error bits linger in packets with no data, so they count only beside data.
    return b"".join(packet[2:] for packet in packets), any(packet[1] & _LINE_ERRORS for packet in packets if packet[2:])


class Cp210xEvents:
    """Takes out the status events that a CP210x mixes into its data when asked, as Linux does to check parity."""

    # By the byte after the escape: the event's length. 0 is the escape itself, 1 a line status with its data byte.
    _LENGTHS = (2, 4, 3, 3)

    def __init__(self, escape: int) -> None:
        self._escape = bytes([escape])
        self._unfinished = b""

    def strip(self, data: bytes) -> tuple[bytes, bool]:
        """Return the serial bytes, and whether a line error was reported."""
        data, self._unfinished = self._unfinished + data, b""
        pieces, error, at = [], False, 0
        while (start := data.find(self._escape, at)) >= 0:
            pieces.append(data[at:start])
            kind = data[start + 1] if start + 1 < len(data) else 0
            at = start + (self._LENGTHS[kind] if kind < len(self._LENGTHS) else 2)
            if at > len(data):
                self._unfinished = data[start:]
            elif kind == 0:
                pieces.append(self._escape)
            elif kind in (1, 2):
                error = error or bool(data[start + 2] & _LINE_ERRORS)
                pieces.append(data[start + 3 : at])
        return b"".join(pieces) + data[at:], error
