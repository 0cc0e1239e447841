import ctypes.util
import socket
import subprocess
import sys
import threading

import pytest
from scapy.layers.inet import IP, UDP, fragment
from scapy.layers.inet6 import IPv6, IPv6ExtHdrFragment, fragment6

from captures.chunk import DEVICE, HOST
from captures.live import packet_sockets, port_filter
from captures.live.settings import RecordingSettings
from captures.live.sniff import Sniffer
from captures.source import CaptureError
from tests.support.live import (
    needs_linux,
    needs_sniffing,
    port_of,
    recorded,
    stream_of,
    tcp_server,
    told,
    udp_socket,
    wait_until,
)

LONG = bytes(range(256)) * 12


@pytest.fixture(params=["127.0.0.1", "::1"])
def three_sockets(request):
    try:
        device, host, other = (udp_socket(request.param) for _ in range(3))
    except OSError:
        pytest.skip(f"loopback has no address {request.param}")
    with device, host, other:
        yield device, host, other


@needs_sniffing
@pytest.mark.parametrize("interface", ["lo", "any"])
def test_repeats_are_kept_loopback_copies_and_other_ports_are_not(watch, tmp_path, three_sockets, interface):
    device, host, other = three_sockets
    sniffer = watch(Sniffer(interface, [port_of(device)], RecordingSettings(tmp_path / "s.pcapng")))
    host.sendto(b"other", other.getsockname())
    for _ in range(2):
        host.sendto(b"\x05", device.getsockname())
    device.sendto(b"\x15", device.recvfrom(9)[1])
    host.recv(9)
    for chunks in sniffer.finish(), recorded(tmp_path / "s.pcapng"):
        assert [(chunk.side, chunk.data) for chunk in chunks] == [(HOST, b"\x05"), (HOST, b"\x05"), (DEVICE, b"\x15")]
    assert sniffer.source.packets == 3


def fragments(host, receiver, data):
    address, number = host.getsockname()[0], port_of(receiver)
    datagram = UDP(sport=port_of(host), dport=port_of(receiver)) / data
    if host.family == socket.AF_INET:
        return fragment(IP(src=address, dst=address, id=number) / datagram, 1000)
    return fragment6(IPv6(src=address, dst=address) / IPv6ExtHdrFragment(id=number) / datagram, 1000)


@needs_sniffing
@pytest.mark.parametrize("order", [list, reversed])
def test_fragments_are_joined_and_those_of_other_ports_are_not_recorded(watch, tmp_path, three_sockets, order):
    (device, host, other), path = three_sockets, tmp_path / "s.pcapng"
    sniffer = watch(Sniffer("lo", [port_of(device)], RecordingSettings(path)))
    with socket.socket(host.family, socket.SOCK_RAW, socket.IPPROTO_RAW) as sender:
        for receiver, data in (other, b"foreign!" * 400), (device, LONG):
            for piece in order(fragments(host, receiver, data)):
                sender.sendto(bytes(piece), (host.getsockname()[0], 0))
    assert device.recv(len(LONG)) == LONG
    for chunks in sniffer.finish(), recorded(path):
        assert [chunk.data for chunk in chunks] == [LONG]
    assert b"foreign!" not in path.read_bytes()


@needs_sniffing
def test_a_broadcast_is_seen_once(watch):
    with udp_socket() as device, udp_socket() as host:
        sniffer = watch(Sniffer("lo", [port_of(device)]))
        host.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, True)
        host.sendto(b"to all", ("127.255.255.255", port_of(device)))
        sniffer.wait_for(HOST, b"to all")
        assert [chunk.link.device.address for chunk in sniffer.finish()] == ["127.255.255.255"]


@needs_sniffing
def test_tcp_is_reassembled_with_the_longest_filter(watch):
    data = bytes(range(256)) * 400
    with tcp_server() as server:
        others = [udp_socket() for _ in range(port_filter.MAX_PORTS - 1)]
        sniffer = watch(Sniffer("lo", [port_of(each) for each in (server, *others)]))
        with socket.create_connection(server.getsockname()) as host, server.accept()[0] as device:
            host_port = port_of(host)
            host.sendall(data)
            device.recv(len(data), socket.MSG_WAITALL)
            device.sendall(b"\x06")
        wait_until(lambda: "closed" in sniffer.marks)
        chunks = [chunk for chunk in sniffer.finish() if chunk.link.host.port == host_port]
        for other in others:
            other.close()
    assert (stream_of(chunks, HOST), stream_of(chunks, DEVICE)) == (data, b"\x06")
    assert chunks[-1].mark == "closed"


@needs_sniffing
def test_kernel_drops_are_counted_told_and_marked_where_they_happened(watch, monkeypatch, tmp_path):
    burst_sent, receive = threading.Event(), packet_sockets.LinuxSocket.receive
    monkeypatch.setattr(packet_sockets, "BUFFER_SIZE", 16_384)
    monkeypatch.setattr(packet_sockets.LinuxSocket, "receive", lambda *given: burst_sent.wait() and receive(*given))
    with udp_socket() as device, udp_socket() as host:
        sniffer = watch(Sniffer("lo", [port_of(device)], RecordingSettings(tmp_path / "s.pcapng")))
        for _ in range(500):
            host.sendto(b"\x05", device.getsockname())
        burst_sent.set()
        wait_until(lambda: sniffer.marks)
        host.sendto(b"later", device.getsockname())
    for *seen, gap, last in sniffer.finish(), recorded(tmp_path / "s.pcapng"):
        assert 0 < sniffer.source.drops == 500 - len(seen)
        assert (gap.mark, last.data) == ("gap", b"later")
    assert "kernel drops" in told(sniffer.source)


@needs_sniffing
def test_an_interface_that_goes_down_is_waited_for(watch, monkeypatch):
    def go_down_once(*_):
        monkeypatch.undo()
        raise OSError("Network is down")

    monkeypatch.setattr(packet_sockets.LinuxSocket, "receive", go_down_once)
    with udp_socket() as device, udp_socket() as host:
        sniffer = watch(Sniffer("lo", [port_of(device)]))
        wait_until(lambda: "resumed" in told(sniffer.source))
        host.sendto(b"\x05", device.getsockname())
        sniffer.wait_for(HOST, b"\x05")


ONE_DATAGRAM = """
import ctypes.util, socket
{preparation}
from captures.live import packet_sockets
{choice}
device = socket.socket(type=socket.SOCK_DGRAM)
device.bind(("127.0.0.1", 0))
listener = packet_sockets.open_socket("lo", [device.getsockname()[1]])
device.sendto(b"hello", device.getsockname())
while not (packet := listener.receive(0.1)):
    pass
print(listener.link_type, packet[0][-5:].decode(), listener.new_drops()[0])
"""
NO_LIBPCAP = "ctypes.util.find_library = lambda name: None"
AS_ON_OTHER_SYSTEMS = "packet_sockets.LinuxSocket = packet_sockets.LibpcapSocket"


def sniff_one_datagram(preparation="", choice=""):
    script = ONE_DATAGRAM.format(preparation=preparation, choice=choice)
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8", timeout=60)
    return result.stdout + result.stderr


@needs_sniffing
def test_linux_needs_no_libpcap_and_other_systems_say_what_to_install():
    assert sniff_one_datagram(NO_LIBPCAP) == "1 hello 0\n"
    assert "Sniffing needs libpcap" in sniff_one_datagram(NO_LIBPCAP, AS_ON_OTHER_SYSTEMS)


@needs_sniffing
@pytest.mark.skipif(not ctypes.util.find_library("pcap"), reason="libpcap is not installed")
def test_the_libpcap_socket():
    assert sniff_one_datagram(choice=AS_ON_OTHER_SYSTEMS) == "1 hello 0\n"


@needs_linux
def test_missing_privileges_say_what_to_do(monkeypatch, tmp_path):
    def refuse(*_):
        raise PermissionError(1, "Operation not permitted")

    monkeypatch.setattr(packet_sockets, "LinuxSocket", refuse)
    with pytest.raises(CaptureError, match="sudo"):
        Sniffer("lo", [50_000], recording=RecordingSettings(tmp_path / "s.pcapng"))
    assert not any(tmp_path.iterdir())


@needs_linux
def test_an_unknown_interface_lists_the_known_ones():
    with pytest.raises(CaptureError, match=r"no network interface nonesuch0.*\blo\b"):
        Sniffer("nonesuch0")
