"""Network packets in, chunks out: the one decoder of saved captures and of live sniffing."""

from collections.abc import Hashable, Sequence
from itertools import repeat
from typing import cast

from captures.chunk import DEVICE, HOST, MICROSECOND, Chunk, Packet
from captures.pcap import headers, linktypes
from captures.pcap.copies import Copies
from captures.pcap.flows import MAX_FLOWS, Flow, FlowTable, new_link, sender_by_ports
from captures.pcap.fragments import Fragments
from captures.pcap.headers import Segment, Unreadable, plain_udp
from captures.pcap.records import Record, new_tuple
from captures.pcap.tcp import Connection, SegmentMemory
from captures.source import Notice, Source
from captures.stretch import TURNS, Stretch, stretch_of

_COOKED = (linktypes.LINUX_COOKED, linktypes.LINUX_COOKED_2)
_COPY = "captured twice"


class PacketDecoder:
    """Gives each pair of UDP endpoints and each TCP connection a link.

    Packets that give no chunk are counted in `source.skipped`; counting `source.packets` is left to the caller.
    """

    def __init__(self, source: Source, file: str | None = None, copies: Copies | None = None) -> None:
        self._source = source
        self._file = file
        self._udp = FlowTable()
        self._udp_routes = self._udp.routes
        self._tcp = FlowTable()
        self._backlog = SegmentMemory()
        self._fragments = Fragments(source.skipped)
        self._copies = copies or Copies()
        # The step of the stamps, for links made from here on.
        self.resolution = MICROSECOND
        # Which interface the next packets come from, in a capture that has several.
        self.interface: int | None = None

    def feed(self, link_type: int, data: bytes, time_ns: int | None, position: int) -> Sequence[Chunk]:
        plain = plain_udp(link_type, data)
        if plain and self.interface is None and (known := self._udp_routes.get(plain[0])):
            if self._copies.patience and self._is_logged_again(plain[0], data[18:20], plain[1], time_ns):
                self._source.skipped[_COPY] += 1
                return ()
            flow, side = known
            flow.last_position = position
            packet = new_tuple(Packet, (link_type, data))
            return (Chunk(flow.link, side, plain[1], time_ns, position, self._file, packet),)
        try:
            return self._decode(Packet(link_type, data), time_ns, position)
        except Unreadable as unreadable:
            self._source.skipped[str(unreadable)] += 1
            return ()

    def stretch(self, link_type: int, records: list[Record]) -> Stretch | None:
        """All the packets as one, if they are plain datagrams of one known flow. Otherwise nothing is changed."""
        if self.interface is not None or self._copies.patience > 0:
            return None
        _, frames, times, positions, options, _ = zip(*records, strict=True)
        plain = None if any(options) else headers.all_plain_udp(link_type, frames)
        if plain is None:
            return None
        routes, pieces = plain
        flow, turn_of = None, {}
        for route in set(routes):
            known = self._udp_routes.get(route)
            if known is None or (known[0] is not flow and flow is not None):
                return None
            flow, turn_of[route] = known[0], TURNS[known[1]]
        assert flow
        flow.last_position = positions[-1]
        turns = "".join(map(turn_of.__getitem__, routes))
        packets = list(map(new_tuple, repeat(Packet), zip(repeat(link_type), frames)))
        return stretch_of(flow.link, self._file, turns, tuple(pieces), times, positions, packets)

    def gaps(self, time_ns: int | None, position: int) -> list[Chunk]:
        """Mark packets that the capture lost. Any UDP link may have had them; in TCP the sequence numbers tell."""
        return [Chunk(flow.link, None, b"", time_ns, position, self._file, mark="gap") for flow in self._udp.flows()]

    def finish(self) -> Sequence[Chunk]:
        """Return what was still waiting for a missing segment."""
        self._fragments.finish()
        if evicted := self._udp.evicted + self._tcp.evicted:
            self._source.notices.append(
                Notice(
                    f"More than {MAX_FLOWS} network flows were open at once; idle ones closed early: {evicted}",
                    f"Одновременно было открыто больше {MAX_FLOWS} сетевых потоков; "
                    f"простаивавших закрыто досрочно: {evicted}",
                )
            )
        return [chunk for flow in self._tcp.flows() for chunk in cast("Connection", flow).finish()]

    def _decode(self, packet: Packet, time: int | None, position: int) -> Sequence[Chunk]:
        link_type, data = packet
        at = headers.ip_offset(link_type, data)
        datagram = headers.parse_ip(data, at)
        identification = data[at + 4 : at + 6] if data[at] >> 4 == 4 else b""
        cooked = link_type in _COOKED
        if cooked or self.interface is not None:
            vantage = self.interface or 0, cooked and headers.cooked_vantage(link_type, data)
            if self._copies.is_from_other_vantage(datagram, vantage, time or 0):
                raise Unreadable(_COPY)
        whole = datagram.fragment is None and not datagram.lost
        if datagram.fragment:
            if self._is_logged_again(datagram.addresses, identification, datagram, time):
                raise Unreadable(_COPY)
            joined = self._fragments.add(datagram, datagram.fragment, time or 0)
            if joined is None:
                return ()
            datagram = joined
        segment = headers.parse_transport(datagram)
        content = segment if datagram.protocol == headers.TCP else segment.payload
        # On loopback, real repeats come as close together as copies do, and IPv6 has nothing else to tell them by.
        may_be_copy = identification or (link_type == linktypes.ETHERNET and any(data[:12]))
        if may_be_copy and self._is_logged_again(segment.route, identification, content, time):
            raise Unreadable(_COPY)
        if datagram.protocol == headers.TCP:
            return self._feed_tcp(segment, packet if whole else None, time, position)
        return self._feed_udp(segment, packet, whole and not segment.lost, time, position)

    def _is_logged_again(self, route: bytes, identification: bytes, content: Hashable, time: int | None) -> bool:
        # pktmon writes a file with one interface. Coarse stamps cannot tell a copy from a retry.
        if self._source.live or self.interface is not None or not time or self.resolution > MICROSECOND:
            return False
        return self._copies.patience > 0 and self._copies.is_logged_again(route, identification, content, time)

    def _feed_udp(self, segment: Segment, packet: Packet, whole: bool, time: int | None, position: int) -> list[Chunk]:
        route = segment.route
        if not segment.payload and not segment.lost:
            raise Unreadable("UDP without data")
        chunks: list[Chunk] = []
        if route not in self._udp_routes:
            broadcast = headers.is_broadcast(*packet, destination=route[len(route) // 2 - 2 : -4])
            to_device = route if sender_by_ports(route) == HOST else headers.reverse(route)
            link = new_link("udp", to_device, time, self.resolution)
            link.broadcast = broadcast
            chunks = self._udp.add(Flow(link, to_device, self._file), time, position)
        flow, side = self._udp_routes[route]
        flow.last_position = position
        if segment.payload:
            chunks.append(
                Chunk(flow.link, side, segment.payload, time, position, self._file, packet if whole else None)
            )
        if segment.lost:
            chunks.append(Chunk(flow.link, side, b"", time, position, self._file, mark="gap", value=segment.lost))
        return chunks

    def _feed_tcp(self, segment: Segment, packet: Packet | None, time: int | None, position: int) -> list[Chunk]:
        route = segment.route
        chunks: list[Chunk] = []
        if known := self._tcp.routes.get(route):
            connection, side = cast("Connection", known[0]), known[1]
            if not connection.is_replaced_by(side, segment):
                return connection.feed(side, segment, packet, time, position)
            if not connection.closed:
                chunks = connection.close(None, time, position)
        else:
            side = sender_by_ports(route)
        if segment.flags & headers.SYN:
            side = DEVICE if segment.flags & headers.ACK else HOST
        elif not segment.payload and not segment.lost and not _has_device_port(route):
            # An acknowledgement does not show who speaks first, so the connection waits for its first data.
            raise Unreadable("TCP without data")
        to_device = route if side == HOST else headers.reverse(route)
        link = new_link("tcp", to_device, time, self.resolution)
        connection = Connection(link, to_device, self._file, self._source.skipped, self._backlog)
        chunks += self._tcp.add(connection, time, position)
        return chunks + connection.feed(side, segment, packet, time, position)


def _has_device_port(route: bytes) -> bool:
    return DEVICE in (sender_by_ports(route), sender_by_ports(headers.reverse(route)))
