"""Link layers, IP and UDP. Scapy builds the packets, so that they do not come from the code under test."""

import pytest
from scapy.layers.inet import ICMP, IP, UDP, IPOption_NOP, fragment
from scapy.layers.inet6 import IPv6, IPv6ExtHdrDestOpt, IPv6ExtHdrFragment, IPv6ExtHdrHopByHop, fragment6
from scapy.layers.l2 import ARP, CookedLinux, CookedLinuxV2, Dot1AD, Dot1Q, Ether

from captures.chunk import Endpoint, Packet
from captures.pcap import flows, fragments
from tests.support.pcap import Reading, interface, packet_block, pcap, section

ETHER = Ether(src="02:00:00:00:00:01", dst="02:00:00:00:00:02")
V4 = IP(src="192.0.2.1", dst="192.0.2.9")
V6 = IPv6(src="2001:db8::1", dst="2001:db8::9")
REQUEST = b"\x02\x01\xfc"
DATAGRAM = UDP(sport=50000, dport=1111) / REQUEST
LONG = bytes(range(256)) * 4


@pytest.mark.parametrize(
    ("link_type", "packet"),
    [
        (1, ETHER / V4 / DATAGRAM),
        (1, bytes(ETHER / V4 / DATAGRAM).ljust(64, b"\xaa")),
        (1, ETHER / Dot1Q(vlan=5) / V4 / DATAGRAM),
        (1, ETHER / Dot1AD(vlan=4) / Dot1Q(vlan=5) / V4 / DATAGRAM),
        (1, ETHER / IP(src=V4.src, dst=V4.dst, options=[IPOption_NOP()] * 4) / DATAGRAM),
        (1, ETHER / IP(src=V4.src, dst=V4.dst, len=0) / DATAGRAM),
        (1, ETHER / V6 / IPv6ExtHdrHopByHop() / IPv6ExtHdrDestOpt() / DATAGRAM),
        (1, bytes(12) + bytes.fromhex("8864 1100 0001 0021 0021") + bytes(V4 / DATAGRAM)),
        (113, CookedLinux(pkttype=4) / V4 / DATAGRAM),
        (276, CookedLinuxV2(proto=0x86DD) / V6 / DATAGRAM),
        (0, b"\x02\0\0\0" + bytes(V4 / DATAGRAM)),
        (0, b"\x18\0\0\0" + bytes(V6 / DATAGRAM)),
        (108, b"\0\0\0\x02" + bytes(V4 / DATAGRAM)),
        (9, b"\xff\x03\x00\x21" + bytes(V4 / DATAGRAM)),
        (101, V4 / DATAGRAM),
        (229, V6 / DATAGRAM),
    ],
    ids=lambda value: value if isinstance(value, int) else "",
)
def test_link_layers(link_type, packet):
    reading = Reading(pcap([packet, packet], link_type))
    assert reading.events == [("host", REQUEST)] * 2
    assert [chunk.packet for chunk in reading] == [Packet(link_type, bytes(packet))] * 2
    [link] = reading.links
    assert link.device in (Endpoint("192.0.2.9", 1111), Endpoint("2001:db8::9", 1111))
    assert (link.transport, link.directions, link.may_be_foreign, link.broadcast) == ("udp", "guessed", True, False)


@pytest.mark.parametrize(("port", "side"), [(1111, "device"), (4001, "host")])
def test_the_first_speaker_is_the_host_unless_it_is_on_a_device_port(port, side):
    first = V4 / UDP(sport=port, dport=50000) / b"a"
    answer = IP(src=V4.dst, dst=V4.src) / UDP(sport=50000, dport=port) / b"b"
    reading = Reading(pcap([first, answer], 101))
    assert [chunk.side for chunk in reading] == [side, "host" if side == "device" else "device"]
    assert len(reading.links) == 1


@pytest.mark.parametrize(
    ("mac", "address", "broadcast"),
    [
        ("ff:ff:ff:ff:ff:ff", "255.255.255.255", True),
        ("ff:ff:ff:ff:ff:ff", "192.0.2.127", True),
        ("02:00:00:00:00:02", "10.0.0.255", False),
    ],
)
def test_broadcast(mac, address, broadcast):
    [link] = Reading(pcap([Ether(src=ETHER.src, dst=mac) / IP(src=V4.src, dst=address) / DATAGRAM])).links
    assert link.broadcast == broadcast


def test_other_traffic_is_counted():
    arp = ARP(hwsrc=ETHER.src, psrc=V4.src, pdst=V4.dst)
    reading = Reading(pcap([ETHER / arp, ETHER / V4 / ICMP() / V4 / DATAGRAM, bytes(ETHER / V4)[:20]]))
    assert (reading.events, reading.skipped) == ([], {"ARP": 1, "ICMP": 1, "cut headers": 1})
    assert Reading(pcap([bytes(50)], 192)).skipped == {"link type 192": 1}


def test_a_snap_length_cut_is_a_gap():
    reading = Reading(pcap([ETHER / V4 / DATAGRAM] * 2, snap_length=43))
    assert reading.events == [("host", b"\x02"), ("host", "gap", 2)] * 2
    assert not any(chunk.packet for chunk in reading)


@pytest.mark.parametrize("version", [4, 6])
def test_fragments_in_any_order(version):
    long = UDP(sport=50000, dport=1111) / LONG
    pieces = fragment(V4 / long, 400) if version == 4 else fragment6(V6 / IPv6ExtHdrFragment(id=7) / long, 450)
    assert len(pieces) == 3
    reading = Reading(pcap([pieces[2], pieces[0], pieces[0], pieces[1]], 101))
    assert reading.events == [("host", LONG)]
    assert reading.chunks[0].packet is None

    incomplete = Reading(pcap([pieces[0], pieces[2]], 101))
    assert (incomplete.events, incomplete.skipped.total()) == ([], 2)


def test_waiting_fragments_are_bounded(monkeypatch):
    monkeypatch.setattr(fragments, "MAX_DATAGRAMS", 2)
    halves = [fragment(IP(src=V4.src, dst=V4.dst, id=n) / UDP(dport=1111) / LONG, 600) for n in range(3)]
    reading = Reading(pcap([*(first for first, _ in halves), halves[2][1], halves[0][1]], 101))
    assert reading.events == [("host", LONG)]
    assert reading.skipped == {"IP fragment of an incomplete datagram": 3}


def test_a_loopback_copy_is_dropped_but_a_retry_is_kept():
    leaving, arriving = (CookedLinux(pkttype=kind, lladdrtype=772) / V4 / DATAGRAM for kind in (4, 0))
    reading = Reading(pcap([leaving, arriving, leaving, arriving], 113))
    assert [chunk.position for chunk in reading] == [1, 3]
    assert reading.skipped == {"captured twice": 2}


def test_a_packet_seen_on_two_interfaces_counts_once():
    packets = [packet_block(ETHER / V4 / DATAGRAM, index) for index in (0, 1, 0, 1)]
    reading = Reading(section() + interface(1) * 2 + b"".join(packets))
    assert [chunk.position for chunk in reading] == [1, 3]


def test_a_flood_of_flows_closes_idle_ones_but_not_a_devices():
    device = bytes(V4 / DATAGRAM)
    other = bytes(V4 / UDP(dport=53) / b"?")
    flood = [other[:20] + port.to_bytes(2) + other[22:] for port in range(20_000, 20_000 + flows.MAX_FLOWS)]
    reading = Reading(pcap([device, *flood, device], 101))
    assert reading.chunks[-1].link is reading.chunks[0].link
    assert sum(chunk.mark == "closed" for chunk in reading) == flows.MAX_FLOWS // 4
    assert "closed early: 1024" in reading.said
