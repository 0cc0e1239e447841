"""Synthetic captures shaped as pktmon's, which logs a packet at every component of the network stack."""

import pytest
from scapy.layers.inet import IP, TCP, UDP
from scapy.layers.inet6 import IPv6
from scapy.layers.l2 import Ether
from scapy.utils import rdpcap, wrpcap, wrpcapng

from tests.support.text_files import Opened

POLL, OTHER = b"\x02\x01\xfc", b"\x02\x01\x11"


def read(tmp_path, sent, copies, write=wrpcap):
    """`sent` holds milliseconds and packets."""
    packets = []
    for milliseconds, packet in sent:
        for copy in range(copies):
            packets.append(Ether(src="02:00:00:00:00:01", dst="02:00:00:00:00:02") / packet)
            packets[-1].time = 1_772_445_600 + milliseconds / 1e3 + copy * 4e-6
    write(str(tmp_path / "capture"), packets)
    return [chunk.data or chunk.mark for chunk in Opened(tmp_path / "capture").chunks]


def ip(id):
    return IP(src="192.0.2.1", dst="192.0.2.2", id=id)


def udp(id, data):
    return ip(id) / UDP(sport=4000, dport=1111) / data


@pytest.mark.parametrize("write", [wrpcap, wrpcapng])
@pytest.mark.parametrize("copies", [1, 4])
def test_copies_are_one_packet_and_retries_stay(tmp_path, copies, write):
    sent = [(0, udp(1, POLL)), (0.05, udp(2, POLL)), (20, udp(3, POLL))]
    assert read(tmp_path, sent, copies, write) == [POLL] * 3


@pytest.mark.parametrize("copies", [1, 4])
def test_tcp(tmp_path, copies):
    steps = [("S", 0, b""), ("PA", 1, POLL), ("PA", 4, POLL), ("FA", 7, b"")]
    sent = [(n, ip(n) / TCP(dport=7778, flags=flags, seq=seq) / data) for n, (flags, seq, data) in enumerate(steps)]
    assert [each for each in read(tmp_path, sent, copies) if each != "closed"] == [POLL] * 2


def test_a_sender_with_one_identification_keeps_its_repeats(tmp_path):
    sent = [(0, udp(0, POLL)), (5, udp(0, POLL)), (10, udp(0, OTHER)), (10.05, udp(0, OTHER))]
    assert read(tmp_path, sent, 1) == [POLL, POLL, OTHER, OTHER]


def test_ipv6_goes_by_time(tmp_path):
    packet = IPv6(src="2001:db8::1", dst="2001:db8::2") / UDP(sport=4000, dport=1111) / POLL
    assert read(tmp_path, [(0, packet), (5, packet)], 3) == [POLL] * 2


def test_copies_are_known_however_long_the_capture(tmp_path, monkeypatch):
    monkeypatch.setattr("captures.pcap.copies._PATIENCE", 3)
    assert read(tmp_path, [(n, udp(n, POLL)) for n in range(10)], 2) == [POLL] * 10


def test_copies_on_both_sides_of_a_rings_cut_are_one_packet(tmp_path):
    assert read(tmp_path, [(0, udp(1, POLL)), (20, udp(2, OTHER)), (40, udp(3, POLL))], 4) == [POLL, OTHER, POLL]
    packets = rdpcap(str(tmp_path / "capture"))
    parts = [tmp_path / "ring_00001.pcap", tmp_path / "ring_00002.pcap"]
    wrpcap(str(parts[0]), packets[:6])
    wrpcap(str(parts[1]), packets[6:])
    assert [chunk.data for chunk in Opened(*parts).chunks] == [POLL, OTHER, POLL]
