"""The network addresses of a proxy, and the sockets that they name."""

import errno
import re
import socket
from contextlib import suppress
from typing import Literal, NamedTuple

from captures.chunk import Endpoint
from captures.source import CaptureError

Transport = Literal["tcp", "udp"]

_ADDRESS = re.compile(r"(?:(tcp|udp)://)?(?:(?:\[([^\]]+)\]|([^:/\[\]]*)):)?([0-9]{1,5})/?", re.IGNORECASE)
_BARE_ADDRESS = re.compile(r"(?:\[[^\]]+\]|[\w.-]+):[0-9]+")
_LOOPBACK = "127.0.0.1"
_CONNECT_SECONDS = 3.0
_DATAGRAM_BUFFER = 4 << 20


class Address(NamedTuple):
    transport: Transport
    family: socket.AddressFamily
    endpoint: Endpoint

    def __str__(self) -> str:
        return f"{self.transport}://{self.endpoint}"


def names_transport(text: str) -> bool:
    return text.lower().startswith(("tcp://", "udp://"))


def device_address(text: str) -> Address | None:
    """Return the address of a network device, and None for a serial port. A bare HOST:PORT is taken for TCP."""
    if not names_transport(text) and not _BARE_ADDRESS.fullmatch(text):
        return None
    match = _ADDRESS.fullmatch(text)
    if not match or not (match[2] or match[3]) or not 0 < int(match[4]) <= 0xFFFF:
        raise CaptureError(
            f"{text} is not a device's address. Write it like tcp://192.168.137.111:7778.",
            f"{text} — не адрес устройства. Пример адреса: tcp://192.168.137.111:7778.",
        )
    return _resolve(match, "tcp")


def listening_address(text: str, default: Transport) -> Address:
    match = _ADDRESS.fullmatch(text)
    if not match or int(match[4]) > 0xFFFF:
        raise CaptureError(
            f"--listen takes [tcp://|udp://][ADDRESS:]PORT, such as 7778 or udp://0.0.0.0:1111, not {text}.",
            f"--listen принимает [tcp://|udp://][АДРЕС:]ПОРТ, например 7778 или udp://0.0.0.0:1111, а не {text}.",
        )
    return _resolve(match, default)


def _resolve(match: re.Match[str], default: Transport) -> Address:
    transport: Transport = "udp" if (match[1] or default).lower() == "udp" else "tcp"
    host = match[2] or match[3] or _LOOPBACK
    try:
        found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError) as error:
        raise CaptureError(f"The name {host} is unknown.", f"Имя {host} не найдено.") from error
    # Where a name has both kinds of address, POS programs and devices use IPv4.
    family, *_, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    return Address(transport, family, Endpoint(str(address[0]), int(match[4])))


def listen(address: Address) -> socket.socket:
    """Return a socket that does not block: what `select` has seen may be gone by the time it is asked for."""
    try:
        listener = _bound(address)
        listener.setblocking(False)
        return listener
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            en, ru = "another program has that port", "этот порт занят другой программой"
        elif error.errno == errno.EADDRNOTAVAIL:
            en, ru = "it is not an address of this machine", "у этого компьютера нет такого адреса"
        else:
            en = ru = error.strerror or str(error)
        raise CaptureError(f"Cannot bind {address}: {en}.", f"Не удаётся открыть {address}: {ru}.") from error


def _bound(address: Address) -> socket.socket:
    if address.transport == "tcp":
        return socket.create_server(address.endpoint, family=address.family)
    listener = _datagram_socket(address)
    try:
        listener.bind(address.endpoint)
    except OSError:
        listener.close()
        raise
    return listener


def accept(listener: socket.socket) -> tuple[socket.socket, Endpoint]:
    """Return a socket that does not block, and its peer. Raises OSError."""
    connection, peer = listener.accept()
    connection.setblocking(False)
    with suppress(OSError):
        without_delay(connection)
    return connection, Endpoint(*peer[:2])


def connect(address: Address) -> socket.socket:
    """Return a socket that does not block. Raises OSError."""
    tcp = address.transport == "tcp"
    connection = without_delay(socket.socket(address.family)) if tcp else _datagram_socket(address)
    try:
        connection.settimeout(_CONNECT_SECONDS)
        connection.connect(address.endpoint)
        connection.setblocking(False)
    except OSError:
        connection.close()
        raise
    return connection


def unreachable(address: Address, error: OSError) -> CaptureError:
    cause = error.strerror or str(error)
    return CaptureError(
        f"Cannot reach the device at {address}: {cause}. Check its address and port, and that it is on.",
        f"Нет связи с устройством {address}: {cause}. Проверьте адрес, порт и питание.",
    )


def without_delay(connection: socket.socket) -> socket.socket:
    """Send each control byte at once, and notice in the end a peer that has lost power."""
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    return connection


def _datagram_socket(address: Address) -> socket.socket:
    datagrams = socket.socket(address.family, socket.SOCK_DGRAM)
    # macOS refuses a size above its limit, where Linux caps it.
    with suppress(OSError):
        datagrams.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _DATAGRAM_BUFFER)
    return datagrams
