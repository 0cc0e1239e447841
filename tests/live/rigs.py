"""Each live mode with both of its ends in the test's hands."""

import os
import socket
from contextlib import ExitStack

import serial

from tests.support.live import PATIENCE, Cable, port_of, read_exactly, tcp_server, udp_socket, url_of
from tests.support.register import CASH_IN_EXCHANGE

# A scale's UDP form has no checksum: "beep" and its reply.
BEEP, DONE = bytes.fromhex("02 01 13"), bytes.fromhex("02 02 13 00")


class Rig:
    """`sell` returns once an exchange has passed, and `traffic` is all that has."""

    def __init__(self, folder):
        self.folder, self.cleanup, self.traffic = folder, ExitStack(), b""
        self.arguments = self.set_up()

    def cable(self, name):
        cable = Cable(self.folder / name)
        self.cleanup.callback(cable.unplug)
        return cable

    def pass_between(self, host, device):
        for from_host, data in CASH_IN_EXCHANGE:
            os.write(host if from_host else device, data)
            assert read_exactly(device if from_host else host, len(data)) == data
            self.traffic += data

    def check_released(self):
        serial.Serial(self.device.path, exclusive=True).close()


class ProxyOnPty(Rig):
    def set_up(self):
        self.device, self.link = self.cable("device"), self.folder / "link"
        return ["proxy", self.device.path, "--link", self.link]

    def sell(self):
        with open(os.open(self.link, os.O_RDWR | os.O_NOCTTY), "r+b", buffering=0) as pos:
            self.pass_between(pos.fileno(), self.device.far_end)

    def check_released(self):
        super().check_released()
        assert not os.path.lexists(self.link)


class ProxyOnSerial(Rig):
    def set_up(self):
        self.device, self.pos = self.cable("device"), self.cable("pos")
        return ["proxy", self.device.path, "--host-port", self.pos.path]

    def sell(self):
        self.pass_between(self.pos.far_end, self.device.far_end)


class ProxyOnTcp(Rig):
    def set_up(self):
        self.server = self.cleanup.enter_context(tcp_server())
        # Bound and not listening, it keeps the port from other tests and lets the proxy have it.
        reserved = self.cleanup.enter_context(socket.socket())
        reserved.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, True)
        reserved.bind(("127.0.0.1", 0))
        self.address = reserved.getsockname()
        return ["proxy", url_of(self.server), "--listen", port_of(reserved)]

    def sell(self):
        with socket.create_connection(self.address, PATIENCE) as pos, self.server.accept()[0] as device:
            self.pass_between(pos.fileno(), device.fileno())

    def check_released(self):
        socket.create_server(self.address).close()


class TapOnOnePort(Rig):
    def set_up(self):
        self.device = self.cable("both")
        return ["tap", self.device.path]

    def sell(self):
        data = b"".join(data for _, data in CASH_IN_EXCHANGE)
        self.device.write(data)
        self.traffic += data


class SniffOnLoopback(Rig):
    def set_up(self):
        self.host, self.scale = (self.cleanup.enter_context(udp_socket()) for _ in range(2))
        return ["sniff", "-i", "lo", "--port", port_of(self.scale)]

    def sell(self):
        self.host.sendto(BEEP, self.scale.getsockname())
        self.scale.sendto(DONE, self.scale.recvfrom(99)[1])
        self.traffic += BEEP + self.host.recv(99)

    def check_released(self):
        pass
