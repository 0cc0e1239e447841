"""One end of a proxy takes nothing, or never closes, and the other is served all the same."""

import socket
import threading

import pytest
import serial

from captures.chunk import DEVICE, HOST
from captures.live import addresses, relays
from captures.live.proxy import Proxy
from captures.live.serial_port import SerialPort
from captures.live.settings import LineSettings
from captures.live.socket_ends import TcpEnd
from tests.support.live import (
    PATIENCE,
    in_background,
    needs_ptys,
    tcp_server,
    told,
    url_of,
    wait_until,
)

# More than a pty holds.
FLOOD = bytes(range(256)) * 800


def connect(proxy):
    return socket.create_connection(proxy.source.address.endpoint, PATIENCE)


@needs_ptys
@pytest.mark.parametrize("speaker", [HOST, DEVICE])
def test_a_port_that_takes_nothing_delays_no_reading_and_gets_it_all_if_it_wakes_in_time(
    cable, watch, monkeypatch, speaker
):
    monkeypatch.setattr(SerialPort, "patience", 10 * PATIENCE)
    ends = {HOST: cable("pos"), DEVICE: cable("device")}
    proxy = watch(Proxy(ends[DEVICE].path, LineSettings(), host_port=ends[HOST].path))
    other = DEVICE if speaker == HOST else HOST
    in_background(ends[speaker].write, FLOOD)
    proxy.wait_for(speaker, FLOOD)
    ends[other].write(b"\x06")
    assert ends[speaker].read(1) == b"\x06"
    assert ends[other].read(len(FLOOD)) == FLOOD


@needs_ptys
def test_what_a_port_does_not_take_in_time_is_discarded_and_said(cable, watch, monkeypatch):
    monkeypatch.setattr(SerialPort, "patience", 0.3)
    pos, device = cable("pos"), cable("device")
    proxy = watch(Proxy(device.path, LineSettings(), host_port=pos.path))
    in_background(pos.write, FLOOD)
    proxy.wait_for(HOST, FLOOD)
    wait_until(lambda: f"Nothing reads at {device.path}" in told(proxy.source))
    pos.write(b"next")
    late = b""
    while not late.endswith(b"next"):
        late += device.read(1)
    assert len(late) < len(FLOOD) // 2


def test_a_com0com_port_whose_pair_is_closed(watch, monkeypatch):
    """Its write waits out the timeout. The reply is stamped at once, and not kept for the next program."""
    timed_out, written = threading.Event(), []

    def write(port, data):
        assert port.write_timeout
        written.append(data)
        timed_out.wait(PATIENCE)
        raise serial.SerialTimeoutException

    monkeypatch.setattr("serial.urlhandler.protocol_loop.Serial.write", write)
    with tcp_server() as server:
        proxy = watch(Proxy(url_of(server), LineSettings(), host_port="loop://"))
        with server.accept()[0] as device:
            device.sendall(b"\x06")
            wait_until(lambda: written)
            device.sendall(b"reply")
            proxy.wait_for(DEVICE, b"\x06reply")
            # The reader stamps before it queues, so only a later read shows that the reply is queued.
            device.sendall(b".")
            proxy.wait_for(DEVICE, b"\x06reply.")
            timed_out.set()
            wait_until(lambda: "discarded" in told(proxy.source))
    assert b"reply" not in b"".join(written)


def test_a_tcp_device_that_takes_nothing_delays_no_reading_and_is_hung_up_on_in_the_end(watch, monkeypatch):
    connect_device = addresses.connect

    def with_small_buffer(address):
        connection = connect_device(address)
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 4096)
        return connection

    monkeypatch.setattr(addresses, "connect", with_small_buffer)
    with tcp_server() as server:
        server.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        proxy = watch(Proxy(url_of(server), LineSettings(), listen="0"))
        with connect(proxy) as pos, server.accept()[0] as device:
            pos.sendall(FLOOD)
            proxy.wait_for(HOST, FLOOD)
            device.sendall(b"\x06")
            assert pos.recv(1) == b"\x06"
            monkeypatch.setattr(TcpEnd, "patience", 0)
            assert pos.recv(1) == b""


def test_the_host_is_read_while_the_device_is_slow_to_accept(watch, monkeypatch):
    accepts, connect_device = threading.Event(), addresses.connect
    monkeypatch.setattr(addresses, "connect", lambda address: accepts.wait(PATIENCE) and connect_device(address))
    with tcp_server() as server:
        proxy = watch(Proxy(url_of(server), LineSettings(), listen="0"))
        with connect(proxy) as pos:
            pos.sendall(b"\x05")
            pos.shutdown(socket.SHUT_WR)
            proxy.wait_for(HOST, b"\x05")
            accepts.set()
            with server.accept()[0] as device:
                assert (device.recv(9), device.recv(9)) == (b"\x05", b"")


@pytest.mark.parametrize("closer", [HOST, DEVICE])
def test_half_closed_connections_never_use_up_the_proxy(watch, closer):
    left_open = []
    with tcp_server() as server:
        proxy = watch(Proxy(url_of(server), LineSettings(), listen="0"))
        for _ in range(relays.MAX_HOSTS + 20):
            pos, device = connect(proxy), server.accept()[0]
            pos.sendall(b"\x05")
            assert device.recv(1) == b"\x05"
            first, second = (pos, device) if closer == HOST else (device, pos)
            first.close()
            assert second.recv(1) == b""
            left_open.append(second)
        assert told(proxy.source) == ""
    for connection in left_open:
        connection.close()
