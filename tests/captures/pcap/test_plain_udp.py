"""A block of packets is read the short way only if each of them would be."""

import pytest

from captures.pcap.headers import all_plain_udp
from captures.pcap.linktypes import ETHERNET, LINUX_COOKED

ROUTE = bytes.fromhex("c0000201 c0000209 07d0 0457")
PACKET = bytes(12) + bytes.fromhex("0800 4500001f 0001 0000 4011 0000") + ROUTE + bytes.fromhex("000b 0000 020112")


def test_padding_is_left_out_of_the_payloads():
    assert all_plain_udp(ETHERNET, [PACKET, PACKET + bytes(15)]) == ((ROUTE, ROUTE), [b"\x02\x01\x12"] * 2)


@pytest.mark.parametrize(
    "odd",
    [PACKET[:-1], PACKET[:30], PACKET[:20] + b"\x20" + PACKET[21:], PACKET[:23] + b"\x06" + PACKET[24:]],
    ids=["cut payload", "cut header", "fragment", "tcp"],
)
def test_one_odd_packet_sends_the_block_the_long_way(odd):
    assert all_plain_udp(ETHERNET, [PACKET, odd, PACKET]) is None


def test_only_ethernet_is_taken():
    assert all_plain_udp(LINUX_COOKED, [PACKET]) is None
