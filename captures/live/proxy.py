"""A proxy between the POS program and the device. It forwards bytes unchanged and adds none of its own."""

import socket
import sys
from collections.abc import Callable
from functools import partial
from ipaddress import ip_address

from captures.chunk import DEVICE, HOST, Endpoint, Link, Side
from captures.live import addresses, ptys
from captures.live.addresses import Address
from captures.live.ends import End
from captures.live.outbox import Outbox
from captures.live.relays import TcpRelay, UdpRelay
from captures.live.serial_port import SerialPort
from captures.live.settings import DEFAULT_BAUD, LineSettings, RecordingSettings
from captures.live.socket_ends import NetworkDevice, TcpHost, UdpHost
from captures.live.threaded import ThreadedSource
from captures.source import CaptureError, Notice


class Proxy(ThreadedSource):
    """The POS program comes in by a pty at `link`, by the serial `host_port` or by a socket at `listen`."""

    def __init__(
        self,
        device: str,
        settings: LineSettings,
        recording: RecordingSettings | None = None,
        *,
        link: str | None = None,
        host_port: str | None = None,
        listen: str | None = None,
    ) -> None:
        super().__init__(device)
        self.format = "proxy"
        self.is_essential = True
        # Where the listener is bound, which tells the port if it was given as 0.
        self.address: Address | None = None
        self._settings = settings
        self._speed_of_host: Callable[[], int | None] | None = None
        self._followed_speed: int | None = None
        with self._starting(recording):
            remote = addresses.device_address(device)
            if listen is not None:
                entrance = self._open_listeners(listen, remote)
            else:
                # The device comes first, so that a POS program never finds a port that is about to vanish.
                device_end = self._open_device(remote)
                host = SerialPort(host_port, settings) if host_port else self._open_pty(link or "")
                self._bridge(host, device_end)
                entrance = host.name
            self.listening = Notice(
                f"listening on {entrance}, forwarding to {device}", f"слушаю {entrance}, передаю на {device}"
            )

    def _open_device(self, remote: Address | None) -> End:
        device = NetworkDevice(remote) if remote else SerialPort(self.name, self._settings)
        self.resources.callback(device.close)
        return device

    def _open_pty(self, path: str) -> End:
        if sys.platform == "win32":
            raise CaptureError(
                "Windows has no ptys for --link. Make a pair of ports with com0com and give one to --host-port.",
                "В Windows нет псевдотерминалов для --link. Создайте пару портов в com0com и укажите "
                "один из них в --host-port.",
            )
        else:
            pty = ptys.LinkedPty(path, self._settings.baud or DEFAULT_BAUD)
            if self._settings.baud is None:
                self._speed_of_host = lambda: pty.baud
            return pty

    def _open_listeners(self, text: str, remote: Address | None) -> str:
        address = addresses.listening_address(text, remote.transport if remote else "tcp")
        if remote is None or addresses.names_transport(self.name):
            self.address = self._open_listener(address, remote)
            return str(self.address)
        # A device given as a bare HOST:PORT is spoken to as the POS program speaks to the proxy.
        self.address = self._open_listener(address, remote._replace(transport=address.transport))
        if addresses.names_transport(text):
            return str(self.address)
        datagrams = self._open_listener(self.address._replace(transport="udp"), remote._replace(transport="udp"))
        return f"{self.address} + {datagrams}"

    def _open_listener(self, address: Address, remote: Address | None) -> Address:
        if remote and _is_same_socket(address, remote):
            raise CaptureError(
                f"The proxy would forward {remote} to itself. Give --listen another port.",
                f"Прокси пересылал бы {remote} самому себе. Укажите в --listen другой порт.",
            )
        listener: socket.socket = self.resources.enter_context(addresses.listen(address))
        bound = address._replace(endpoint=Endpoint(*listener.getsockname()[:2]))
        name, tcp = str(bound), address.transport == "tcp"
        if remote and remote.transport == address.transport:
            self.tasks.append((TcpRelay if tcp else UdpRelay)(self, listener, remote).run)
        else:
            self._bridge((TcpHost if tcp else UdpHost)(name, listener), self._open_device(remote))
        if not ip_address(address.endpoint.address).is_loopback:
            self.tell(
                Notice(
                    f"Anyone who can reach {name} can send commands to the device.",
                    f"Любой, кому доступен {name}, может отправлять команды устройству.",
                )
            )
        return bound

    def _bridge(self, host: End, device: End) -> None:
        self.resources.callback(host.close)
        speeds = [end.baud for end in (device, host) if isinstance(end, SerialPort) and end.has_speed]
        link = Link(
            self.name,
            clock="absolute",
            resolution=max(host.resolution, device.resolution),
            live=True,
            position_unit="packet",
            baud=speeds[0] if speeds and not self._speed_of_host else None,
        )
        self.tasks += [
            partial(self._forward, link, HOST, host, device),
            partial(self._forward, link, DEVICE, device, host),
        ]

    def _forward(self, link: Link, side: Side, sender: End, receiver: End) -> None:
        outbox = Outbox(self, receiver)
        for data in self.reads(sender, link, side):
            if side == HOST and isinstance(receiver, SerialPort) and receiver.has_speed:
                self._follow_speed(link, receiver, speaking=bool(data))
            if data:
                # Captured first, or the reply could be stamped ahead of its request.
                self.capture(link, side, data)
                outbox.put(data)

    def _follow_speed(self, link: Link, device: SerialPort, speaking: bool) -> None:
        baud = self._speed_of_host() if self._speed_of_host else None
        # Until the POS program has spoken, the pty's speed may be just the one that it was made with.
        if not baud or baud == self._followed_speed or (not speaking and not link.baud and baud == device.baud):
            return
        self._followed_speed = baud
        if baud == device.baud or device.set_baud(baud):
            link.baud = baud
            self.capture(link, None, b"", "speed", baud)
        else:
            self.tell(
                Notice(
                    f"The POS program set {baud} baud, which {device.name} does not take.",
                    f"Кассовая программа выбрала скорость {baud} бод, которую {device.name} не поддерживает.",
                )
            )


def _is_same_socket(listener: Address, device: Address) -> bool:
    if (listener.transport, listener.endpoint.port) != (device.transport, device.endpoint.port):
        return False
    ours, theirs = ip_address(listener.endpoint.address), ip_address(device.endpoint.address)
    return ours == theirs or (ours.is_unspecified and theirs.is_loopback)
