"""Hands each packet of a file to the carrier of its interface."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import partial
from itertools import groupby
from operator import itemgetter
from typing import BinaryIO, TypeVar

from captures.chunk import Chunk, Link
from captures.pcap import classic, linktypes, native, pcapng
from captures.pcap.copies import Copies
from captures.pcap.decoder import PacketDecoder
from captures.pcap.native_reader import NativeCarrier
from captures.pcap.records import Input, Interface, Record
from captures.pcap.serial_carriers import SerialCarrier
from captures.pcap.sniffed import read_sniffed
from captures.pcap.usb import UsbCarrier
from captures.source import CaptureError, Notice, Source
from captures.stretch import gathered

# Takes a record's data, time, number, options and lost bytes.
Carrier = Callable[[bytes, int | None, int, bytes, int], Sequence[Chunk]]

_HEAD_SIZE = 12
_REMEMBERED = 8192
_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


def recognise(head: bytes) -> str | None:
    """Return "pcap" or "pcapng" if a file that starts with these bytes is one."""
    if head[:4] in classic.MAGICS:
        return "pcap"
    # The magic number alone is four line ends, which a text file can start with too.
    return "pcapng" if head.startswith(pcapng.MAGIC) and head[8:12] in pcapng.BYTE_ORDERS else None


def read_packets(stream: BinaryIO, source: Source, file: str, copies: Copies | None = None) -> Iterator[Chunk]:
    """Yield the chunks of a pcap or pcapng stream, keeping the counts and notices of `source` up to date."""
    carriers = _Carriers(source, file, copies)
    for records in _records(Input(stream, source, file)):
        for interface, of_interface in groupby(records, itemgetter(0)):
            if source.gives_stretches:
                yield from carriers.stretches(interface, list(of_interface))
            else:
                yield from carriers.chunks(interface, of_interface)
    yield from carriers.usb.finish()
    yield from carriers.network.finish()


def _records(reader: Input) -> Iterable[list[Record]]:
    head = reader.fill(b"", _HEAD_SIZE)
    match recognise(head):
        case "pcap":
            return classic.read_records(reader, head)
        case "pcapng":
            return pcapng.Blocks(reader).records(head)
    raise CaptureError(
        f"{reader.file}: this is not a pcap or pcapng file", f"{reader.file}: это не файл pcap или pcapng"
    )


def _remember(table: dict[_Key, _Value], key: _Key, value: _Value) -> _Value:
    """Store a value in a table that forgets its older half when full."""
    table.pop(key, None)
    if len(table) >= 2 * _REMEMBERED:
        for old in list(table)[:_REMEMBERED]:
            del table[old]
    table[key] = value
    return value


class _Carriers:
    def __init__(self, source: Source, file: str, copies: Copies | None) -> None:
        self._source = source
        self._file = file
        self.network = PacketDecoder(source, file, copies)
        self.usb = UsbCarrier(source, file, self.network)
        self._by_interface: dict[Interface, Carrier | None] = {}
        # A line goes on in the next section, and one of our links can have several interfaces.
        self._serial: dict[Hashable, SerialCarrier] = {}
        self._links: dict[Hashable, Link] = {}
        self._own_lines: dict[Interface, NativeCarrier] = {}
        self._warned_of_version = False

    def chunks(self, interface: Interface, records: Iterable[Record]) -> Iterator[Chunk]:
        source, carrier, network = self._source, self._select(interface), self.network
        for _, data, time, number, options, lost in records:
            source.packets += 1
            if carrier:
                chunks = carrier(data, time, number, options, lost)
            else:
                if options and pcapng.follows_drops(options, interface.byte_order):
                    yield from network.gaps(time, number)
                chunks = network.feed(interface.link_type, data, time, number)
            for chunk in chunks:  # noqa: UP028 (for a short tuple, a loop is quicker than `yield from`)
                yield chunk

    def stretches(self, interface: Interface, records: list[Record]) -> Iterable[Chunk]:
        if self._select(interface) is None:
            stretch = self.network.stretch(interface.link_type, records)
        else:
            line = self._own_lines.get(interface)
            stretch = line.read_serial_stretch(records) if line else None
        if stretch:
            self._source.packets += len(records)
            return (stretch,)
        return gathered(list(self.chunks(interface, records)))

    def _select(self, interface: Interface) -> Carrier | None:
        """Return the carrier of an interface, or None after setting up the network decoder for it."""
        if interface in self._by_interface:
            carrier = self._by_interface[interface]
        else:
            carrier = _remember(self._by_interface, interface, self._native(interface) or self._foreign(interface))
        if carrier is None:
            self.network.resolution = interface.resolution
            self.network.interface = interface.index if interface.has_siblings else None
        return carrier

    def _native(self, interface: Interface) -> Carrier | None:
        if interface.description == native.SNIFFED:
            return partial(read_sniffed, self.network, interface.link_type)
        version = native.version_of(interface.description)
        if version is None or interface.byte_order != "<":
            return None
        if version > native.VERSION and not self._warned_of_version:
            self._warned_of_version = True
            self._source.notices.append(
                Notice(
                    f"{self._file}: written by a newer tillscope (format {version}); some details may be left out",
                    f"{self._file}: файл записан более новой версией tillscope (формат {version}); "
                    "часть сведений может быть пропущена",
                )
            )
        key = interface.name, interface.description
        link = self._links.get(key) or native.restore_link(*key)
        if link is None:
            return None
        _remember(self._links, key, link)
        forget = partial(self._links.pop, key, None)
        carrier = NativeCarrier(link, interface.link_type, self._source.skipped, self._file, on_closed=forget)
        if interface.link_type != linktypes.RTAC_SERIAL:
            return carrier.read_network
        return _remember(self._own_lines, interface, carrier).read_serial

    def _foreign(self, interface: Interface) -> Carrier | None:
        link_type = interface.link_type
        if link_type == linktypes.RTAC_SERIAL:
            return self._serial_carrier(interface).read_rtac
        if link_type == linktypes.EXPORTED_PDU:
            return self._serial_carrier(interface).read_pdu
        if link_type in linktypes.USB:
            return partial(self.usb.read, interface)
        if linktypes.USER0 <= link_type <= linktypes.USER15:
            return self._serial_carrier(interface).read_user
        return None

    def _serial_carrier(self, interface: Interface) -> SerialCarrier:
        key = interface.link_type, interface.index, interface.name
        carrier = self._serial.get(key) or SerialCarrier(interface, self._source.skipped, self._file)
        carrier.interface = interface
        return _remember(self._serial, key, carrier)
