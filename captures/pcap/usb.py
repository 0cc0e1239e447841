"""Finds the serial data in a capture of a USB bus."""

from collections.abc import Sequence

from captures.chunk import Chunk
from captures.pcap import linktypes, usb_packets
from captures.pcap.decoder import PacketDecoder
from captures.pcap.records import Interface
from captures.pcap.usb_adapters import rndis_frames
from captures.pcap.usb_device import PacketMoment, UsbDevice
from captures.pcap.usb_packets import BULK, CONTROL, IN
from captures.source import Source

MAX_DEVICES = 512


class UsbCarrier:
    """All the USB devices of one file."""

    def __init__(self, source: Source, file: str, network: PacketDecoder) -> None:
        self._source = source
        self._file = file
        self._network = network
        self._devices: dict[tuple[int, int], UsbDevice] = {}

    def read(
        self, interface: Interface, data: bytes, time: int | None, position: int, options: bytes, lost: int
    ) -> Sequence[Chunk]:
        transfer = usb_packets.parse(interface.link_type, interface.byte_order, data)
        if transfer is None:
            return self._skip("cut headers")
        if transfer.kind not in (CONTROL, BULK):
            return self._skip("USB, not serial")
        if transfer.device not in self._devices:
            if len(self._devices) >= MAX_DEVICES:
                return self._skip("USB past the limit of devices")
            self._devices[transfer.device] = UsbDevice(transfer.device, self._source, self._file)
        device, moment = self._devices[transfer.device], PacketMoment(time, position)

        if transfer.kind == CONTROL:
            return device.control(transfer, moment) or self._skip("USB control")
        if not transfer.length or transfer.completion != bool(transfer.endpoint & IN):
            return (transfer.device_gone and device.unplug(moment)) or self._skip("USB without data")
        # A register on a USB cable is often a network adapter to the computer, and is spoken to over TCP.
        if frames := rndis_frames(transfer.data):
            return [
                chunk for frame in frames for chunk in self._network.feed(linktypes.ETHERNET, frame, time, position)
            ]
        if other := device.other_use(transfer):
            return self._skip(other)
        return device.bulk(transfer, moment)

    def finish(self) -> Sequence[Chunk]:
        return [chunk for device in self._devices.values() for chunk in device.release()]

    def _skip(self, what: str) -> Sequence[Chunk]:
        self._source.skipped[what] += 1
        return ()
