"""Scapy's listening sockets, read as raw bytes: a packet socket on Linux, and libpcap or Npcap elsewhere."""

import ctypes
import errno
import os
import socket
import struct
import sys
from abc import ABC, abstractmethod
from collections.abc import Collection
from contextlib import suppress
from typing import Any

from captures.chunk import MICROSECOND
from captures.live import port_filter
from captures.live.port_filter import ETHERNET_HARDWARE, LOOPBACK_HARDWARE
from captures.live.ports import load_scapy, network_interfaces
from captures.pcap import linktypes
from captures.source import CaptureError

# Scapy's own 64 KiB loses most of a burst.
BUFFER_SIZE = 32 << 20
# Loopback's largest packet, with its link header.
_MAX_PACKET = 65_600

_SO_ATTACH_FILTER, _SO_RCVBUFFORCE = 26, 33
_SOL_PACKET, _PACKET_STATISTICS = 263, 6
_ALL_PROTOCOLS = 3
_ANY = "any"
_ETHERNET_HEADER_SIZE = 14
# Protocol, interface index, hardware type, packet type, and the sender's address with its length.
_COOKED_HEADER = struct.Struct(">H2xIHBB8s")


class PacketSocket(ABC):
    link_type: int

    def __init__(self, scapy_socket: Any) -> None:
        self._socket = scapy_socket
        self.packets_read = 0

    def receive(self, timeout: float) -> tuple[bytes, int] | None:
        """Return a packet with its stamp by the system's clock. OSError means that the interface is gone."""
        return self._next_packet() if self._socket.select([self._socket], timeout) else None

    def _next_packet(self) -> tuple[bytes, int] | None:
        data, seconds = self._read()
        if not data:
            return None
        self.packets_read += 1
        return data, round(seconds * 1e6) * MICROSECOND

    def _read(self) -> tuple[bytes | None, float]:
        _, data, seconds = self._socket.recv_raw(_MAX_PACKET)
        return data, seconds

    @abstractmethod
    def new_drops(self) -> tuple[int, int]:
        """Return how many packets were dropped since the last call, and at about which `packets_read` they belong."""

    def close(self) -> None:
        # Scapy first turns promiscuous mode off, on an interface that may be gone.
        with suppress(OSError):
            self._socket.close()


class LinuxSocket(PacketSocket):
    def __init__(self, interface: Any, ports: Collection[int]) -> None:
        from scapy.arch.linux import L2ListenSocket

        loopback = interface.type == LOOPBACK_HARDWARE
        # Bound to no protocol, the socket receives nothing until its filter and buffer are in place.
        super().__init__(L2ListenSocket(interface, type=0, promisc=not loopback))
        self.link_type = linktypes.ETHERNET if loopback or interface.type == ETHERNET_HARDWARE else linktypes.RAW_IP
        self._accepted = 0
        raw = self._socket.ins
        program = port_filter.linux_program(ports)
        memory = ctypes.create_string_buffer(program)
        reference = struct.pack("HP", len(program) // port_filter.INSTRUCTION.size, ctypes.addressof(memory))
        raw.setsockopt(socket.SOL_SOCKET, _SO_ATTACH_FILTER, reference)
        try:
            raw.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, BUFFER_SIZE)
        except PermissionError:
            # Without CAP_NET_ADMIN the size is capped by net.core.rmem_max.
            raw.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, BUFFER_SIZE)
        self._bind(raw, interface.network_name)
        # Binding to an interface that is down succeeds, and leaves the error for later.
        if code := raw.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR):
            self.close()
            raise OSError(code, os.strerror(code))

    def _bind(self, raw: socket.socket, name: str) -> None:
        raw.bind((name, _ALL_PROTOCOLS))

    def new_drops(self) -> tuple[int, int]:
        seen, dropped = struct.unpack("II", self._socket.ins.getsockopt(_SOL_PACKET, _PACKET_STATISTICS, 8))
        self._accepted += seen - dropped
        # Packets are dropped at the end of a full buffer, behind all that still waits in it.
        return dropped, self._accepted


class LinuxAnySocket(LinuxSocket):
    """All interfaces at once. Their link layers differ, so each packet gets a cooked header, as in tcpdump."""

    def __init__(self, loopback: Any, ports: Collection[int]) -> None:
        super().__init__(loopback, ports)
        self.link_type = linktypes.LINUX_COOKED_2

    def _bind(self, raw: socket.socket, name: str) -> None:
        # Python binds only by name, and interface 0, which means all, has none.
        address = struct.pack("HHi12x", raw.family, socket.htons(_ALL_PROTOCOLS), 0)
        if ctypes.CDLL(None, use_errno=True).bind(raw.fileno(), address, len(address)):
            raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))

    def _read(self) -> tuple[bytes | None, float]:
        # Scapy's public reader leaves out where the packet came from.
        data, (name, protocol, kind, hardware, sender), seconds = self._socket._recv_raw(self._socket.ins, _MAX_PACKET)
        if hardware in (ETHERNET_HARDWARE, LOOPBACK_HARDWARE):
            protocol, data = int.from_bytes(data[12:_ETHERNET_HEADER_SIZE]), data[_ETHERNET_HEADER_SIZE:]
        header = _COOKED_HEADER.pack(protocol, _index_of(name), hardware, kind, len(sender), sender)
        return header + data, seconds


def _index_of(name: str) -> int:
    try:
        return socket.if_nametoindex(name)
    except OSError:
        return 0


class LibpcapSocket(PacketSocket):
    def __init__(self, interface: Any, ports: Collection[int]) -> None:
        from scapy.config import conf

        if not conf.use_pcap:
            conf.use_pcap = True
        # Scapy turns the setting off again if it cannot load the library.
        if not conf.use_pcap:
            raise _no_library()
        from scapy.libs import winpcapy

        loopback = interface.network_name == conf.loopback_name
        super().__init__(conf.L2listen(interface, promisc=not loopback, filter=port_filter.expression(ports)))
        self._library: Any = winpcapy
        self._dropped = 0
        handle = self._socket.pcap_fd
        self.link_type = handle.datalink()
        handle.setnonblock(True)
        if sys.platform == "win32":
            self._library.pcap_setbuff(handle.pcap, BUFFER_SIZE)

    def receive(self, timeout: float) -> tuple[bytes, int] | None:
        # libpcap reads many packets at once, and `select` knows nothing of those that it still holds.
        return self._next_packet() or super().receive(timeout)

    def _read(self) -> tuple[bytes | None, float]:
        # Scapy's own reader calls an error "no packet", and a lost interface would pass for a quiet line.
        handle = self._socket.pcap_fd
        result = self._library.pcap_next_ex(handle.pcap, ctypes.byref(handle.header), ctypes.byref(handle.pkt_data))
        # On Windows, Scapy's `select` waits only if this says that the last read found nothing.
        handle.remaining = result > 0
        if result < 0:
            raise OSError(errno.ENETDOWN, os.strerror(errno.ENETDOWN))
        if not result:
            return None, 0
        header = handle.header.contents
        return ctypes.string_at(handle.pkt_data, header.caplen), header.ts.tv_sec + header.ts.tv_usec / 1e6

    def new_drops(self) -> tuple[int, int]:
        statistics = self._library.pcap_stat()
        before = self._dropped
        if self._library.pcap_stats(self._socket.pcap_fd.pcap, ctypes.byref(statistics)) == 0:
            self._dropped = max(before, statistics.ps_drop)
        return self._dropped - before, 0


def open_socket(name: str, ports: Collection[int]) -> PacketSocket:
    load_scapy()
    from scapy.config import conf
    from scapy.error import Scapy_Exception

    if sys.platform == "win32" and not conf.use_pcap:
        raise _no_library()
    try:
        if sys.platform == "linux" and name == _ANY:
            return LinuxAnySocket(_find_interface(conf.loopback_name), ports)
        return (LinuxSocket if sys.platform == "linux" else LibpcapSocket)(_find_interface(name), ports)
    except (OSError, Scapy_Exception) as error:
        if isinstance(error, PermissionError) or "permission" in str(error).lower():
            raise _no_privileges() from error
        raise CaptureError(f"Cannot capture on {name}: {error}", f"Захват на {name} невозможен: {error}") from error


def forget_interfaces() -> None:
    """An interface that returns has a new index, and Scapy would go on using the old one."""
    from scapy.config import conf

    with suppress(OSError):
        conf.ifaces.reload()


def _find_interface(name: str) -> Any:
    from scapy.config import conf

    for _ in range(2):
        for interface in conf.ifaces.values():
            if name in (interface.name, interface.network_name, interface.description):
                return interface
        conf.ifaces.reload()
    known = ", ".join(interface.name for interface in network_interfaces())
    raise CaptureError(
        f"There is no network interface {name}. This machine has: {known}.",
        f"Сетевого интерфейса {name} нет. На этом компьютере есть: {known}.",
    )


def _no_library() -> CaptureError:
    if sys.platform == "win32":
        en, ru = "Npcap: install it from https://npcap.com", "Npcap: установите его с https://npcap.com"
    else:
        en, ru = "libpcap: install the system's package of that name", "libpcap: установите одноимённый пакет"
    return CaptureError(
        f"Sniffing needs {en}. `tillscope proxy` works without it.",
        f"Для захвата из сети нужен {ru}. `tillscope proxy` работает и без него.",
    )


def _no_privileges() -> CaptureError:
    if sys.platform == "win32":
        en, ru = "Run it as administrator", "Запустите программу от имени администратора"
    elif sys.platform == "linux":
        en = "Run it with sudo, or with the capabilities CAP_NET_RAW and CAP_NET_ADMIN"
        ru = "Запустите программу через sudo или с правами CAP_NET_RAW и CAP_NET_ADMIN"
    else:
        en = "Run it with sudo, or install Wireshark's ChmodBPF"
        ru = "Запустите программу через sudo или установите ChmodBPF из Wireshark"
    return CaptureError(
        f"No permission to capture packets. {en}. `tillscope proxy` needs no privileges.",
        f"Нет прав на захват пакетов. {ru}. Для `tillscope proxy` особые права не нужны.",
    )
