"""Takes link-layer, IP, UDP and TCP headers off a packet. Holds no state."""

import struct
from collections.abc import Sequence
from typing import NamedTuple

from captures.pcap import linktypes

ETHER_IPV4 = 0x0800
ETHER_IPV6 = 0x86DD
TCP = 6
UDP = 17
FIN, SYN, RST, PSH, ACK = 0x01, 0x02, 0x04, 0x08, 0x10

_VLAN_TAGS = (0x8100, 0x88A8, 0x9100)
_PPPOE_SESSION = 0x8864
_ETHER_NAMES = {0x0806: "ARP", 0x8863: "PPPoE", 0x888E: "EAPOL", 0x88CC: "LLDP"}
_PROTOCOL_NAMES = {1: "ICMP", 2: "IGMP", 47: "GRE", 50: "IPsec", 58: "ICMPv6", 89: "OSPF", 112: "VRRP", 132: "SCTP"}
# AF_INET is 2 everywhere; AF_INET6 differs between Linux, Windows and the BSDs.
_IP_FAMILIES = (2, 10, 23, 24, 28, 30)
_COOKED_BROADCASTS = (1, 2)
_COOKED_OUTGOING = 4
_IPV6_FRAGMENT = 44
_IPV6_AUTHENTICATION = 51
_IPV6_EXTENSIONS = (0, 43, 60, _IPV6_AUTHENTICATION)

_IPV4 = struct.Struct(">BxHHHxB2x8s")
_IPV6 = struct.Struct(">4xHBx32s")
_TCP = struct.Struct(">4sIIBB6x")
_UDP = struct.Struct(">4sH2x")

# Ethernet, IPv4 and UDP headers at once: EtherType, version, fragment word, protocol, addresses with ports, UDP length.
_unpack_plain_udp = struct.Struct(">12xHB5xHxB2x12sH2x").unpack_from
_PLAIN_UDP_SIZE = 42


class Unreadable(Exception):
    """The packet is not UDP or TCP over IP. The argument says what it is."""


class Datagram(NamedTuple):
    """An IP packet, or a fragment of one."""

    # The source, then the destination.
    addresses: bytes
    protocol: int
    payload: bytes
    # Bytes of the payload that the capture cut off.
    lost: int
    # Of a fragment: the identification, the offset, and whether more follow.
    fragment: tuple[int, int, bool] | None = None


class Segment(NamedTuple):
    """A UDP datagram or a TCP segment."""

    # Source address, destination address, source port, destination port.
    route: bytes
    payload: bytes
    lost: int
    sequence: int = 0
    acknowledged: int = 0
    flags: int = 0


def reverse(route: bytes) -> bytes:
    half = len(route) // 2 - 2
    return route[half:-4] + route[:half] + route[-2:] + route[-4:-2]


def ip_offset(link_type: int, data: bytes) -> int:
    """Return where the IP header starts."""
    if link_type == linktypes.ETHERNET:
        return _after_ether_type(data, 12, 14)
    if link_type == linktypes.LINUX_COOKED:
        return _after_ether_type(data, 14, 16)
    if link_type == linktypes.LINUX_COOKED_2:
        return _after_ether_type(data, 0, 20)
    if link_type in linktypes.BARE_IP:
        return 0
    if link_type in (linktypes.NULL, linktypes.LOOP):
        # The family is in the byte order of the machine that captured, which need not be the file's.
        if max(data[:4], default=0) not in _IP_FAMILIES:
            raise Unreadable("not IP")
        return 4
    if link_type in (linktypes.PPP, linktypes.PPP_HDLC):
        return _after_ppp(data, 2 if data.startswith(b"\xff\x03") else 0)
    raise Unreadable(linktypes.describe(link_type))


def _after_ether_type(data: bytes, type_at: int, start: int) -> int:
    ether_type = int.from_bytes(data[type_at : type_at + 2])
    while ether_type in _VLAN_TAGS:
        ether_type = int.from_bytes(data[start + 2 : start + 4])
        start += 4
    if start > len(data):
        raise Unreadable("cut headers")
    if ether_type in (ETHER_IPV4, ETHER_IPV6):
        return start
    if ether_type == _PPPOE_SESSION:
        return _after_ppp(data, start + 6)
    raise Unreadable(_ETHER_NAMES.get(ether_type, "not IP"))


def _after_ppp(data: bytes, start: int) -> int:
    if data.startswith(b"\0", start):
        start += 1
    if not data.startswith((b"\x21", b"\x57"), start):
        raise Unreadable("PPP")
    return start + 1


def cooked_vantage(link_type: int, data: bytes) -> tuple[bool, bytes]:
    """Return whether a Linux cooked packet was outgoing, and what its header says of the interface."""
    if link_type == linktypes.LINUX_COOKED:
        return data[1] == _COOKED_OUTGOING, data[2:4]
    return data[10] == _COOKED_OUTGOING, data[4:8]


def is_broadcast(link_type: int, data: bytes, destination: bytes) -> bool:
    """Whether a packet was sent to many: by its IP address, or by its link layer for a subnet's broadcast address."""
    if destination[0] >= (0xE0 if len(destination) == 4 else 0xFF):
        return True
    if link_type == linktypes.ETHERNET:
        return data.startswith(b"\xff" * 6) and destination[-1] & 3 == 3
    if link_type in (linktypes.LINUX_COOKED, linktypes.LINUX_COOKED_2) and not cooked_vantage(link_type, data)[0]:
        return data[1 if link_type == linktypes.LINUX_COOKED else 10] in _COOKED_BROADCASTS
    return len(destination) == 4 and destination[-1] == 0xFF


def parse_ip(data: bytes, at: int) -> Datagram:
    try:
        version = data[at] >> 4
        if version == 4:
            return _parse_ipv4(data, at)
        if version == 6:
            return _parse_ipv6(data, at)
    except (struct.error, IndexError):
        raise Unreadable("cut headers") from None
    raise Unreadable("not IP")


def _parse_ipv4(data: bytes, at: int) -> Datagram:
    first, length, identification, fragment_word, protocol, addresses = _IPV4.unpack_from(data, at)
    start = at + (first & 0x0F) * 4
    # With segmentation offload the length is still zero when the packet is captured.
    end = at + length if length else len(data)
    if not at + _IPV4.size <= start <= end:
        raise Unreadable("malformed IP")
    payload = data[start:end]
    fragment = None
    if fragment_word & 0x3FFF:
        fragment = identification, (fragment_word & 0x1FFF) * 8, bool(fragment_word & 0x2000)
    return Datagram(addresses, protocol, payload, end - start - len(payload), fragment)


def _parse_ipv6(data: bytes, at: int) -> Datagram:
    length, protocol, addresses = _IPV6.unpack_from(data, at)
    start = at + _IPV6.size
    payload = data[start : start + length] if length else data[start:]
    lost = max(0, length - len(payload))
    protocol, payload = skip_extensions(protocol, payload)
    if protocol != _IPV6_FRAGMENT:
        return Datagram(addresses, protocol, payload, lost)
    protocol, word, identification = struct.unpack_from(">BxHI", payload)
    return Datagram(addresses, protocol, payload[8:], lost, (identification, word & 0xFFF8, bool(word & 1)))


def skip_extensions(protocol: int, payload: bytes) -> tuple[int, bytes]:
    """Step over IPv6 extension headers, up to a fragment header or the transport."""
    at = 0
    while protocol in _IPV6_EXTENSIONS and at + 2 <= len(payload):
        size = (payload[at + 1] + 2) * 4 if protocol == _IPV6_AUTHENTICATION else (payload[at + 1] + 1) * 8
        protocol = payload[at]
        at += size
    return protocol, payload[at:]


def parse_transport(datagram: Datagram) -> Segment:
    addresses, protocol, data, lost, _ = datagram
    try:
        if protocol == UDP:
            ports, length = _UDP.unpack_from(data)
            if length < _UDP.size:
                return Segment(addresses + ports, data[_UDP.size :], lost)
            return Segment(addresses + ports, data[_UDP.size : length], max(0, length - len(data)))
        if protocol == TCP:
            ports, sequence, acknowledged, words, flags = _TCP.unpack_from(data)
            start = (words >> 4) * 4
            if not _TCP.size <= start <= len(data) + lost:
                raise Unreadable("malformed TCP")
            lost -= max(0, start - len(data))
            return Segment(addresses + ports, data[start:], lost, sequence, acknowledged, flags)
    except struct.error:
        raise Unreadable("cut headers") from None
    raise Unreadable(_PROTOCOL_NAMES.get(protocol) or f"IP protocol {protocol}")


def segment_in(link_type: int, data: bytes) -> Segment | None:
    """Return the UDP datagram or TCP segment that one unfragmented packet holds, if it does."""
    try:
        datagram = parse_ip(data, ip_offset(link_type, data))
        return None if datagram.fragment else parse_transport(datagram)
    except Unreadable:
        return None


def plain_udp(link_type: int, data: bytes) -> tuple[bytes, bytes] | None:
    """The short way for the commonest packet: the route and payload of a whole IPv4 datagram on untagged Ethernet."""
    if link_type == linktypes.ETHERNET and len(data) > _PLAIN_UDP_SIZE:
        ether_type, version, fragment, protocol, route, length = _unpack_plain_udp(data)
        if (
            protocol == UDP
            and ether_type == ETHER_IPV4
            and version == 0x45
            and not fragment & 0x3FFF
            and _PLAIN_UDP_SIZE < (end := 34 + length) <= len(data)
        ):
            return route, data[_PLAIN_UDP_SIZE:end]
    return None


def all_plain_udp(link_type: int, packets: Sequence[bytes]) -> tuple[Sequence[bytes], list[bytes]] | None:
    """The routes and the payloads, if `plain_udp` takes every packet. It is asked once for all that are alike."""
    if min(map(len, packets)) <= _PLAIN_UDP_SIZE:
        return None
    heads = list(map(_unpack_plain_udp, packets))
    samples = dict(zip(heads, packets, strict=True))
    if not all(plain_udp(link_type, data) for data in samples.values()):
        return None
    *_, routes, lengths = zip(*heads, strict=True)
    payloads = [data[_PLAIN_UDP_SIZE : 34 + length] for data, length in zip(packets, lengths, strict=True)]
    # A length counts the 8 bytes of the UDP header. The sums differ if the capture cut any packet short.
    return (routes, payloads) if sum(map(len, payloads)) == sum(lengths) - 8 * len(packets) else None
