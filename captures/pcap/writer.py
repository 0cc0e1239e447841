"""Writes chunks and sniffed packets as pcapng, or as classic pcap."""

from collections import OrderedDict
from dataclasses import dataclass, replace
from typing import BinaryIO

from captures.chunk import HOST, Chunk, Link, Packet
from captures.pcap import classic, headers, linktypes, native, pcapng, rtac
from captures.pcap.live_sections import LiveSection
from captures.pcap.synthesis import MAX_PAYLOAD, PacketBuilder, on_ethernet
from captures.source import CaptureError

MAX_LINKS = 8192
# A new section forgets the interfaces, which keeps the memory of whoever reads a day's recording flat.
INTERFACES_PER_SECTION = 4096
_MAX_SERIAL_PAYLOAD = native.CLASSIC_SNAP_LENGTH - rtac.HEADER_SIZE


@dataclass(slots=True)
class _LinkState:
    name: str
    description: str
    # Tells serial lines apart in classic pcap, which has no interfaces.
    line: int
    builder: PacketBuilder | None
    max_payload: int


class _Pcapng:
    def __init__(self, stream: BinaryIO, section: LiveSection | None) -> None:
        self._stream = stream
        self._raw_description = native.SNIFFED if section else ""
        self._interfaces: dict[tuple[int, str], int] = {}
        stream.write(pcapng.section_block(native.APPLICATION, section))

    def put(self, packet: Packet, stamp: int, state: _LinkState | None, options: bytes) -> None:
        name, description = (state.name, state.description) if state else ("", self._raw_description)
        index = self._interfaces.get((packet.link_type, description))
        blocks = b""
        if index is None:
            if len(self._interfaces) >= INTERFACES_PER_SECTION:
                self._interfaces.clear()
                blocks = pcapng.section_block(native.APPLICATION)
            index = self._interfaces[packet.link_type, description] = len(self._interfaces)
            blocks += pcapng.interface_block(packet.link_type, name, description)
        self._stream.write(blocks + pcapng.packet_block(index, packet.data, stamp, options))

    def flush(self) -> None:
        self._stream.flush()


class _Classic:
    """Its header names the one link type, so it has to wait for the first packet."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._link_type: int | None = None
        # Until then a file holds a provisional header, which makes it a valid empty capture. A pipe holds nothing.
        self._header_at = stream.tell() if stream.seekable() else None
        if self._header_at is not None:
            stream.write(classic.file_header(linktypes.ETHERNET, native.CLASSIC_SNAP_LENGTH))

    def put(self, packet: Packet, stamp: int, state: _LinkState | None, options: bytes) -> None:
        serial = packet.link_type == linktypes.RTAC_SERIAL
        if serial and state and state.builder:
            # A network link's mark has no packet to go in. A gap still shows in the sequence numbers.
            return
        link_type = linktypes.RTAC_SERIAL if serial else linktypes.ETHERNET
        if self._link_type is None:
            self._link_type = link_type
            if self._header_at is not None:
                self._stream.seek(self._header_at)
            self._stream.write(classic.file_header(link_type, native.CLASSIC_SNAP_LENGTH))
        elif link_type != self._link_type:
            raise CaptureError(
                "A classic pcap file cannot hold both serial and network traffic. Write a .pcapng file instead.",
                "Файл классического pcap не может содержать и последовательный, и сетевой трафик. "
                "Запишите файл .pcapng.",
            )
        if data := packet.data if serial else on_ethernet(*packet):
            self._stream.write(classic.record(data, stamp))

    def flush(self) -> None:
        self._stream.flush()


class CaptureWriter:
    """One chunk is one packet, unless it is too long for one. The caller owns the stream."""

    def __init__(self, stream: BinaryIO, classic: bool = False, section: LiveSection | None = None) -> None:
        """A recording has a `section`, and an export none."""
        self._classic = classic
        self._file = _Classic(stream) if classic else _Pcapng(stream, section)
        self._links: OrderedDict[Link, _LinkState] = OrderedDict()
        self._links_seen = 0
        self._bytes_written = 0

    def write(self, chunk: Chunk, comment: str | None = None) -> None:
        state = self._state_of(chunk.link)
        size = state.max_payload
        if len(chunk.data) > size:
            for at in range(0, len(chunk.data), size):
                piece = replace(chunk, data=chunk.data[at : at + size], packet=None)
                self.write(piece, None if at else comment)
            return
        stamp = native.stamp_of(chunk.time)
        options = native.chunk_options(chunk)
        if comment:
            options += pcapng.text_option(pcapng.COMMENT, comment)
        self._file.put(self._packet_of(chunk, state, stamp), stamp, state, options)
        self._bytes_written += len(chunk.data)
        if chunk.mark == "closed":
            del self._links[chunk.link]

    def write_packet(self, link_type: int, data: bytes, time_ns: int | None, dropped: int = 0) -> None:
        """Write a packet as it was sniffed, after `dropped` lost ones. Reading it back decodes it anew."""
        options = pcapng.option(pcapng.DROP_COUNT, dropped.to_bytes(8, "little")) if dropped else b""
        self._file.put(Packet(link_type, data), native.stamp_of(time_ns), None, options)

    def flush(self) -> None:
        self._file.flush()

    def _state_of(self, link: Link) -> _LinkState:
        if state := self._links.get(link):
            self._links.move_to_end(link)
            return state
        if len(self._links) >= MAX_LINKS:
            self._links.popitem(last=False)
        line = self._links_seen % 256 if self._classic else 0
        self._links_seen += 1
        state = _LinkState(link.name, native.describe(link, self._links_seen), line, None, _MAX_SERIAL_PAYLOAD)
        if link.transport != "serial" and link.host and link.device:
            # Starting past all earlier bytes keeps a reconnection between the same ports from looking retransmitted.
            first_sequence = self._bytes_written + 1
            state.builder = PacketBuilder(
                link.host, link.device, link.transport == "tcp", link.broadcast, first_sequence
            )
            state.max_payload = MAX_PAYLOAD[link.transport]
        self._links[link] = state
        return state

    @staticmethod
    def _packet_of(chunk: Chunk, state: _LinkState, stamp: int) -> Packet:
        builder, side = state.builder, chunk.side or HOST
        if builder is None or chunk.mark:
            if builder and chunk.mark == "gap":
                builder.skip(side, chunk.value or 1)
            return Packet(linktypes.RTAC_SERIAL, rtac.header(chunk, stamp, state.line) + chunk.data)
        # A packet that no longer holds the chunk's bytes would leak what redaction took out of them.
        if chunk.packet and (segment := headers.segment_in(*chunk.packet)) and segment.payload == chunk.data:
            builder.follow(side, segment)
            return chunk.packet
        return Packet(linktypes.ETHERNET, builder.build(side, chunk.data))
