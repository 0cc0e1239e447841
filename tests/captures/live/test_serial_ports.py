"""Opening and listing serial ports. What is said of Windows here is emulated."""

import socket
import struct
import sys
import types
from contextlib import nullcontext

import pytest
from serial.tools import list_ports, list_ports_common

from captures.live import ports, serial_port
from captures.live.serial_port import SerialPort
from captures.live.settings import LineSettings
from tests.support.live import needs_linux, port_of, tcp_server


def test_a_socket_url_sends_each_control_byte_at_once():
    with tcp_server() as server:
        port = SerialPort(f"socket://127.0.0.1:{port_of(server)}", LineSettings())
        with server.accept()[0] as device:
            assert port._port._socket.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
            assert (port.send(b"\x05", 0), device.recv(1)) == (1, b"\x05")
            port.close()


@needs_linux
def test_an_open_port_is_barred_to_programs_that_ask_for_no_lock(cable):
    import fcntl

    def is_exclusive():
        tiocgexcl = 0x80045440
        return struct.unpack("i", fcntl.ioctl(device.near_end, tiocgexcl, bytes(4))) == (1,)

    device = cable("device")
    port = SerialPort(device.path, LineSettings())
    assert is_exclusive()
    port.close()
    assert not is_exclusive()


@pytest.mark.parametrize(
    ("name", "opened"),
    [("CNCB0", r"\\.\CNCB0"), ("COM3:", r"\\.\COM3"), (r"\\.\COM12", r"\\.\COM12"), ("loop://", "loop://")],
)
def test_the_names_of_windows_ports(monkeypatch, name, opened):
    monkeypatch.setattr(serial_port, "sys", types.SimpleNamespace(platform="win32"))
    assert serial_port.system_name(name) == opened


def test_a_virtual_port_that_only_the_registry_knows_is_listed(monkeypatch):
    values = [(r"\Device\Serial0", "COM1", 1), (r"\Device\com0com20", "CNCB0", 1)]
    registry = types.SimpleNamespace(
        HKEY_LOCAL_MACHINE=None,
        OpenKey=lambda *_: nullcontext(),
        QueryInfoKey=lambda _: (0, len(values), 0),
        EnumValue=lambda _, number: values[number],
    )
    monkeypatch.setitem(sys.modules, "winreg", registry)
    monkeypatch.setattr(ports, "sys", types.SimpleNamespace(platform="win32"))
    monkeypatch.setattr(list_ports, "comports", lambda: [list_ports_common.ListPortInfo("COM1")])
    assert [port[:2] for port in ports.listed_ports()] == [("COM1", ""), ("CNCB0", "com0com20")]
