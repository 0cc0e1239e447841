"""The headers of USBPcap and of Linux's usbmon, read into one shape."""

import struct
from typing import NamedTuple

from captures.pcap import linktypes

CONTROL = 2
BULK = 3
IN = 0x80

_USBPCAP = struct.Struct("<H8xI2xBHHBBI")
_USBPCAP_SETUP_STAGE = b"\0"
_USBPCAP_DEVICE_GONE = 0xC0007000
_USBMON = {order: struct.Struct(order + "8xcBBBHBx12xiI4x8s") for order in "<>"}
_USBMON_SIZES = {linktypes.USBMON: 48, linktypes.USBMON_MMAPPED: 64}
# ENODEV and ESHUTDOWN, as Linux numbers them.
_USBMON_DEVICE_GONE = (-19, -108)
_SETUP = struct.Struct("<BBHHH")


class Setup(NamedTuple):
    request_type: int
    request: int
    value: int
    target: int
    length: int


class UsbTransfer(NamedTuple):
    """The submission or the completion of a USB request."""

    # The bus, and the device's address on it.
    device: tuple[int, int]
    kind: int
    endpoint: int
    completion: bool
    setup: Setup | None
    data: bytes
    # How many bytes the request moved, or asked for; the capture may hold fewer.
    length: int
    device_gone: bool


def parse(link_type: int, order: str, packet: bytes) -> UsbTransfer | None:
    """Return None for a packet that is cut inside its header."""
    try:
        return _usbpcap(packet) if link_type == linktypes.USBPCAP else _usbmon(packet, order, _USBMON_SIZES[link_type])
    except struct.error:
        return None


def _usbpcap(packet: bytes) -> UsbTransfer:
    size, status, info, bus, address, endpoint, kind, length = _USBPCAP.unpack_from(packet)
    data, setup = packet[size : size + length], None
    if kind == CONTROL and packet.startswith(_USBPCAP_SETUP_STAGE, _USBPCAP.size):
        setup, data = Setup(*_SETUP.unpack_from(data)), data[_SETUP.size :]
    return UsbTransfer(
        (bus, address), kind, endpoint, bool(info & 1), setup, data, length, status == _USBPCAP_DEVICE_GONE
    )


def _usbmon(packet: bytes, order: str, size: int) -> UsbTransfer:
    event, kind, endpoint, address, bus, no_setup, status, length, raw_setup = _USBMON[order].unpack_from(packet)
    setup = Setup(*_SETUP.unpack(raw_setup)) if kind == CONTROL and not no_setup else None
    if event == b"E":
        length = 0
    data = packet[size : size + length]
    return UsbTransfer(
        (bus, address), kind, endpoint, event != b"S", setup, data, length, status in _USBMON_DEVICE_GONE
    )
