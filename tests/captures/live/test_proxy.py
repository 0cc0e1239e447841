import os
import socket

import pytest
import serial

from captures.chunk import DEVICE, HOST
from captures.live import addresses, relays
from captures.live.proxy import Proxy
from captures.live.settings import LineSettings, RecordingSettings
from captures.source import CaptureError
from tests.support.live import (
    PATIENCE,
    in_background,
    needs_linux,
    needs_ptys,
    port_of,
    read_exactly,
    recorded,
    stream_of,
    tcp_server,
    told,
    udp_socket,
    url_of,
    wait_until,
)

EVERY_BYTE = bytes(range(256))


@pytest.fixture
def link(tmp_path):
    return str(tmp_path / "ttyPOS")


def connect(proxy):
    return socket.create_connection(proxy.source.address.endpoint, PATIENCE)


@needs_ptys
class TestSerialDevice:
    def test_every_byte_passes_unchanged_even_if_the_pos_sets_nothing_up(self, cable, watch, link):
        device = cable("device")
        proxy = watch(Proxy(device.path, LineSettings(), link=link))
        with open(os.open(link, os.O_RDWR | os.O_NOCTTY), "r+b", buffering=0) as pos:
            pos.write(EVERY_BYTE)
            assert device.read(256) == EVERY_BYTE
            device.write(EVERY_BYTE[::-1])
            assert read_exactly(pos.fileno(), 256) == EVERY_BYTE[::-1]
        chunks = proxy.finish()
        assert (stream_of(chunks, HOST), stream_of(chunks, DEVICE)) == (EVERY_BYTE, EVERY_BYTE[::-1])
        assert chunks[0].link.directions == "recorded"
        assert not device.has_input() and not os.path.lexists(link)

    def test_more_than_any_buffer_holds_passes_while_nobody_iterates(self, cable, link):
        device, data = cable("device"), EVERY_BYTE * 1000
        source = Proxy(device.path, LineSettings(), link=link)
        with serial.Serial(link, timeout=PATIENCE) as pos:
            writers = in_background(pos.write, data), in_background(device.write, data)
            assert pos.read(len(data)) == data
            assert device.read(len(data)) == data
            for writer in writers:
                writer.join()
        source.close()

    @pytest.mark.parametrize(("fixed", "expected"), [(None, [4800, 57600]), (19200, [19200, 19200])])
    def test_the_speed_follows_the_pos_unless_given(self, cable, watch, link, fixed, expected):
        device = cable("device")
        proxy = watch(Proxy(device.path, LineSettings(fixed), link=link))
        with serial.Serial(link, 4800) as pos:
            for chosen, on_the_device in zip([4800, 57600], expected, strict=True):
                pos.baudrate = chosen
                pos.write(b"\x05")
                device.read(1)
                assert device.runs_at(on_the_device)
        assert [chunk.value for chunk in proxy.finish() if chunk.mark == "speed"] == ([] if fixed else expected)

    @needs_linux
    def test_an_odd_speed_is_followed_too(self, cable, watch, link):
        proxy = watch(Proxy(cable("device").path, LineSettings(), link=link))
        with serial.Serial(link, 14400):
            wait_until(lambda: any(chunk.value == 14400 for chunk in proxy.chunks))

    def test_what_is_sent_to_an_unplugged_device_is_captured_and_never_delivered_late(self, cable, watch, link):
        device = cable("device")
        proxy = watch(Proxy(device.path, LineSettings(9600), link=link))
        with serial.Serial(link) as pos:
            device.unplug()
            wait_until(lambda: proxy.marks == ["unplugged"])
            pos.write(b"sale")
            proxy.wait_for(HOST, b"sale")
            device.plug()
            wait_until(lambda: proxy.marks == ["unplugged", "resumed"])
            pos.write(b"next")
            assert device.read(4) == b"next"

    def test_a_second_port_as_the_host(self, cable, watch):
        pos, device = cable("pos"), cable("device")
        watch(Proxy(device.path, LineSettings(), host_port=pos.path))
        pos.write(b"\x05")
        assert device.read(1) == b"\x05"
        device.write(b"\x15")
        assert pos.read(1) == b"\x15"

    def test_the_newest_tcp_connection_is_the_host(self, cable, watch):
        device = cable("device")
        proxy = watch(Proxy(device.path, LineSettings(), listen="0"))
        assert str(proxy.source.address).startswith("tcp://127.0.0.1:")
        with connect(proxy) as old, connect(proxy) as new:
            assert old.recv(1) == b""
            new.sendall(b"\x05")
            assert device.read(1) == b"\x05"
            device.write(b"\x15")
            assert new.recv(1) == b"\x15"

    def test_a_udp_host(self, cable, watch):
        device = cable("device")
        proxy = watch(Proxy(device.path, LineSettings(), listen="udp://0"))
        with udp_socket() as pos:
            pos.sendto(b"\x05", proxy.source.address.endpoint)
            assert device.read(1) == b"\x05"
            device.write(b"\x15")
            assert pos.recv(9) == b"\x15"


@needs_ptys
class TestLink:
    def test_a_failed_start_leaves_no_link(self, cable, link, tmp_path):
        taken = tmp_path / "taken.pcapng"
        taken.touch()
        with pytest.raises(CaptureError, match="already exists"):
            Proxy(cable("device").path, LineSettings(), RecordingSettings(taken), link=link)
        assert not os.path.lexists(link)

    def test_a_file_or_a_link_in_use_is_not_replaced(self, cable, tmp_path):
        device, in_use, file = cable("device"), cable("other"), tmp_path / "notes"
        os.utime(in_use.path, follow_symlinks=False, times=(2**31 - 1, 2**31 - 1))
        file.write_bytes(b"mine")
        for path in in_use.path, str(file):
            with pytest.raises(CaptureError, match="already exists"):
                Proxy(device.path, LineSettings(), link=path)
        assert file.read_bytes() == b"mine"
        assert os.readlink(in_use.path) == os.ttyname(in_use.near_end)

    def test_a_pty_host_reaches_a_tcp_device_again_after_it_hangs_up(self, watch, link):
        with tcp_server() as server:
            proxy = watch(Proxy(url_of(server), LineSettings(), link=link))
            server.accept()[0].close()
            with server.accept()[0] as device, serial.Serial(link) as pos:
                wait_until(lambda: proxy.marks == ["unplugged", "resumed"])
                pos.write(b"\x05")
                assert device.recv(1) == b"\x05"

    def test_a_pty_host_reaches_a_udp_device(self, watch, link):
        with udp_socket() as device:
            watch(Proxy(url_of(device), LineSettings(), link=link))
            with serial.Serial(link, timeout=PATIENCE) as pos:
                pos.write(b"\x05")
                request, sender = device.recvfrom(9)
                device.sendto(b"\x15", sender)
                assert (request, pos.read(1)) == (b"\x05", b"\x15")


class TestNetworkDevice:
    def test_each_tcp_connection_is_a_link_and_a_half_closed_one_gets_its_reply(self, watch, tmp_path):
        with tcp_server() as server:
            proxy = watch(Proxy(url_of(server), LineSettings(), RecordingSettings(tmp_path / "p.pcapng"), listen="0"))
            for count in 1, 2:
                with connect(proxy) as pos, server.accept()[0] as device:
                    pos.sendall(b"\x05")
                    pos.shutdown(socket.SHUT_WR)
                    assert (device.recv(9), device.recv(9)) == (b"\x05", b"")
                    device.sendall(b"\x15")
                    assert pos.recv(9) == b"\x15"
                wait_until(lambda count=count: len(proxy.marks) == count)
        for chunks in proxy.finish(), recorded(tmp_path / "p.pcapng"):
            expected = [(HOST, b"\x05"), (DEVICE, b"\x15"), (HOST, "closed")] * 2
            assert [(chunk.side, chunk.mark or chunk.data) for chunk in chunks] == expected
            assert len({chunk.link for chunk in chunks}) == 2

    def test_a_device_that_refuses_is_reported_and_the_host_is_hung_up_on(self, watch):
        with socket.socket() as deaf:
            deaf.bind(("127.0.0.1", 0))
            proxy = watch(Proxy(url_of(deaf), LineSettings(), listen="0"))
            with connect(proxy) as pos:
                assert pos.recv(1) == b""
        assert "Cannot reach the device" in told(proxy.source)

    def test_a_connection_too_many_is_refused_and_the_others_go_on(self, watch, monkeypatch):
        monkeypatch.setattr(relays, "MAX_HOSTS", 1)
        with tcp_server() as server:
            proxy = watch(Proxy(url_of(server), LineSettings(), listen="0"))
            with connect(proxy) as pos, server.accept()[0] as device, connect(proxy) as extra:
                assert extra.recv(1) == b""
                pos.sendall(b"\x05")
                assert device.recv(1) == b"\x05"
        assert "refused" in told(proxy.source)

    def test_udp_replies_find_their_hosts(self, watch):
        with udp_socket() as device, udp_socket() as first, udp_socket() as second:
            proxy = watch(Proxy(url_of(device), LineSettings(), listen="0"))
            first.sendto(b"one", proxy.source.address.endpoint)
            second.sendto(b"two", proxy.source.address.endpoint)
            for data, sender in reversed([device.recvfrom(9), device.recvfrom(9)]):
                device.sendto(data.upper(), sender)
            assert (first.recv(9), second.recv(9)) == (b"ONE", b"TWO")
            assert {chunk.link.host.port for chunk in proxy.finish()} == {port_of(first), port_of(second)}

    def test_the_quietest_udp_host_makes_room(self, watch, monkeypatch):
        monkeypatch.setattr(relays, "MAX_HOSTS", 2)
        with udp_socket() as device, udp_socket() as busy, udp_socket() as quiet, udp_socket() as late:
            proxy = watch(Proxy(url_of(device), LineSettings(), listen="0"))
            for pos in busy, quiet, busy, late:
                pos.sendto(b"\x05", proxy.source.address.endpoint)
                device.recv(9)
            assert [chunk.link.host.port for chunk in proxy.finish() if chunk.mark == "closed"] == [port_of(quiet)]

    def test_a_bare_address_is_reached_as_the_host_reaches_the_proxy(self, watch):
        with tcp_server() as server, socket.socket(type=socket.SOCK_DGRAM) as scale, udp_socket() as pos:
            scale.bind(server.getsockname())
            scale.settimeout(PATIENCE)
            proxy = watch(Proxy(f"127.0.0.1:{port_of(server)}", LineSettings(), listen="127.0.0.1:0"))
            pos.sendto(b"datagram", proxy.source.address.endpoint)
            assert scale.recv(9) == b"datagram"
            with socket.create_connection(proxy.source.address.endpoint) as till, server.accept()[0] as register:
                till.sendall(b"stream")
                assert register.recv(9) == b"stream"
        assert [chunk.link.transport for chunk in proxy.finish() if chunk.data] == ["udp", "tcp"]

    def test_a_port_that_is_taken_or_is_the_device_itself(self):
        with tcp_server() as taken, tcp_server() as device:
            for listener, cause in (taken, "another program"), (device, "to itself"):
                with pytest.raises(CaptureError, match=cause):
                    Proxy(url_of(device), LineSettings(), listen=str(port_of(listener)))


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("7778", "udp://127.0.0.1:7778"),
        (":7778", "udp://127.0.0.1:7778"),
        ("TCP://7778", "tcp://127.0.0.1:7778"),
        ("0.0.0.0:1111", "udp://0.0.0.0:1111"),
        ("tcp://[::1]:1111", "tcp://[::1]:1111"),
    ],
)
def test_listening_addresses(text, meaning):
    assert str(addresses.listening_address(text, "udp")) == meaning


@pytest.mark.parametrize("text", ["", "127.0.0.1", "65536", "http://80", "::1:80"])
def test_bad_listening_addresses(text):
    with pytest.raises(CaptureError, match="--listen takes"):
        addresses.listening_address(text, "tcp")


@pytest.mark.parametrize("text", ["tcp://7778", "udp://127.0.0.1", "tcp://127.0.0.1:0"])
def test_bad_device_addresses(text):
    with pytest.raises(CaptureError, match="not a device's address"):
        addresses.device_address(text)


@pytest.mark.parametrize(
    "text", ["COM3", "COM3:", "/dev/serial/by-path/pci-0000:00:14.0-usb-0:1", "socket://till:7778"]
)
def test_a_port_is_not_taken_for_an_address(text):
    assert addresses.device_address(text) is None
