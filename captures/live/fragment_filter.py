"""The part of the capture filter that the kernel cannot do: only the first fragment of a datagram has its ports."""

import struct
from collections import deque
from collections.abc import Collection, Hashable

from captures.pcap import headers
from captures.pcap.fragments import MAX_DATAGRAMS, MAX_FRAGMENTS

# A packet's bytes and its stamp.
Sniffed = tuple[bytes, int]


class FragmentFilter:
    """Keeps the fragments of other ports' datagrams out of the capture."""

    def __init__(self, ports: Collection[int]) -> None:
        self._ports = {struct.pack(">H", port) for port in ports}
        self._wanted: deque[Hashable] = deque(maxlen=MAX_DATAGRAMS)
        # Fragments may come ahead of their first.
        self._early: deque[tuple[Hashable, Sniffed]] = deque(maxlen=MAX_FRAGMENTS)

    def passed(self, link_type: int, packet: Sniffed) -> list[Sniffed]:
        data = packet[0]
        if headers.plain_udp(link_type, data):
            return [packet]
        try:
            datagram = headers.parse_ip(data, headers.ip_offset(link_type, data))
        except headers.Unreadable:
            return [packet]
        if datagram.fragment is None:
            return [packet]
        identification, offset, _ = datagram.fragment
        key = datagram.addresses, datagram.protocol, identification
        if not offset:
            early = self._take_early(key)
            if datagram.protocol != headers.UDP or self._ports.isdisjoint(
                (datagram.payload[:2], datagram.payload[2:4])
            ):
                return []
            self._wanted.append(key)
            return [*early, packet]
        if key in self._wanted:
            return [packet]
        self._early.append((key, packet))
        return []

    def _take_early(self, key: Hashable) -> list[Sniffed]:
        taken = [packet for other, packet in self._early if other == key]
        self._early = deque((entry for entry in self._early if entry[0] != key), MAX_FRAGMENTS)
        return taken
