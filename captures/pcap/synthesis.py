"""Builds Ethernet packets for network chunks that were not captured as packets."""

import struct
from ipaddress import IPv4Address, IPv6Address, ip_address

from captures.chunk import DEVICE, HOST, Endpoint, Side
from captures.pcap import headers, linktypes
from captures.pcap.headers import Segment

# What one IPv4 packet can carry.
MAX_PAYLOAD = {"udp": 65_507, "tcp": 65_495}

# Locally administered addresses, which no real card has.
_MACS = {HOST: b"\x02\0\0\0\0\x01", DEVICE: b"\x02\0\0\0\0\x02"}
_BROADCAST_MAC = b"\xff" * 6
# From the range reserved for documentation, for an endpoint that is known only by name.
_STAND_INS = {HOST: IPv4Address("192.0.2.1"), DEVICE: IPv4Address("192.0.2.2")}
_PEER: dict[Side, Side] = {HOST: DEVICE, DEVICE: HOST}
_HOP_LIMIT = 64
_DONT_FRAGMENT = 0x4000


def checksum(data: bytes) -> bytes:
    """The Internet checksum. As 2**16 is 1 modulo 0xFFFF, the sum of the words is the whole number's remainder."""
    total = int.from_bytes(data + bytes(len(data) % 2)) % 0xFFFF or 0xFFFF
    return (0xFFFF - total).to_bytes(2)


def on_ethernet(link_type: int, data: bytes) -> bytes | None:
    """Return a packet with its link layer replaced by Ethernet, or None if it is not IP."""
    if link_type == linktypes.ETHERNET:
        return data
    try:
        packet = data[headers.ip_offset(link_type, data) :]
    except headers.Unreadable:
        return None
    return bytes(12) + _ether_type(packet) + packet if packet else None


def _ether_type(ip_packet: bytes) -> bytes:
    return (headers.ETHER_IPV6 if ip_packet[0] >> 4 == 6 else headers.ETHER_IPV4).to_bytes(2)


def _address(endpoint: Endpoint, side: Side) -> IPv4Address | IPv6Address:
    try:
        return ip_address(endpoint.address)
    except ValueError:
        return _STAND_INS[side]


class PacketBuilder:
    """The packets of one link."""

    def __init__(self, host: Endpoint, device: Endpoint, tcp: bool, broadcast: bool, first_sequence: int) -> None:
        self._tcp = tcp
        self._broadcast = broadcast
        self._ports = {HOST: host.port, DEVICE: device.port}
        self._addresses = {HOST: _address(host, HOST).packed, DEVICE: _address(device, DEVICE).packed}
        if len(self._addresses[HOST]) != len(self._addresses[DEVICE]):
            for side, address in self._addresses.items():
                self._addresses[side] = address if len(address) == 16 else bytes(10) + b"\xff\xff" + address
        self._next = {HOST: first_sequence, DEVICE: first_sequence}
        self._has_sent: set[Side] = set()

    def follow(self, side: Side, segment: Segment) -> None:
        """Take the sequence numbers from a captured segment, so that built ones fit in between."""
        self._next[side] = segment.sequence + len(segment.payload) + bool(segment.flags & headers.SYN)
        self._has_sent.add(side)
        if segment.flags & headers.ACK and _PEER[side] not in self._has_sent:
            self._next[_PEER[side]] = segment.acknowledged

    def skip(self, side: Side, size: int) -> None:
        """Leave a hole in the sequence numbers where the capture lost bytes."""
        self._next[side] += size

    def build(self, side: Side, payload: bytes) -> bytes:
        peer = _PEER[side]
        addresses = self._addresses[side] + self._addresses[peer]
        ports = struct.pack(">HH", self._ports[side], self._ports[peer])
        if self._tcp:
            numbers = self._next[side] & 0xFFFFFFFF, self._next[peer] & 0xFFFFFFFF
            head = ports + struct.pack(">IIBBH", *numbers, 5 << 4, headers.PSH | headers.ACK, 0xFFFF)
            protocol, tail = headers.TCP, bytes(2) + payload
            self._next[side] += len(payload)
            self._has_sent.add(side)
        else:
            protocol, head, tail = headers.UDP, ports + (8 + len(payload)).to_bytes(2), payload
        size = len(head) + 2 + len(tail)
        check = checksum(addresses + struct.pack(">HH", protocol, size) + head + tail)
        if not self._tcp and check == bytes(2):
            # In UDP, zero means that there is no checksum.
            check = b"\xff\xff"

        if len(addresses) == 8:
            start = struct.pack(">BxH2xHBB", 0x45, 20 + size, _DONT_FRAGMENT, _HOP_LIMIT, protocol)
            ip_header = start + checksum(start + addresses) + addresses
        else:
            ip_header = struct.pack(">B3xHBB", 0x60, size, protocol, _HOP_LIMIT) + addresses
        destination = _BROADCAST_MAC if self._broadcast and side == HOST else _MACS[peer]
        return b"".join((destination, _MACS[side], _ether_type(ip_header), ip_header, head, check, tail))
