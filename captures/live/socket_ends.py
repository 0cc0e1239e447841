"""Sockets as the ends of a line that has one host and one device."""

import select
import socket
from contextlib import suppress
from typing import Any

from captures.live import addresses
from captures.live.addresses import Address
from captures.live.ends import POLL_SECONDS, READ_SIZE, End


def is_readable(connection: socket.socket, timeout: float = POLL_SECONDS) -> bool:
    return bool(select.select([connection], [], [], timeout)[0])


def hang_up(connection: socket.socket) -> None:
    """Close a connection, waking any thread that is blocked on it."""
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
    connection.close()


class NetworkDevice(End):
    def __init__(self, address: Address) -> None:
        self.name = str(address)
        self._address = address
        try:
            self._connection = addresses.connect(address)
        except OSError as error:
            raise addresses.unreachable(address, error) from error

    def receive(self, timeout: float) -> bytes:
        if not is_readable(self._connection, timeout):
            return b""
        if self._address.transport == "udp":
            # An error here is the echo of a datagram that nobody took, which the missing reply shows anyway.
            with suppress(OSError):
                return self._connection.recv(READ_SIZE)
            return b""
        if data := self._connection.recv(READ_SIZE):
            return data
        raise ConnectionResetError

    def send(self, data: bytes) -> None:
        self._connection.sendall(data)

    def reopen(self) -> bool:
        try:
            self._connection = addresses.connect(self._address)
        except OSError:
            return False
        return True

    def close(self) -> None:
        hang_up(self._connection)


class TcpHost(End):
    """The newest connection is the host: a POS program that reconnects may not have closed its last one."""

    def __init__(self, name: str, listener: socket.socket) -> None:
        self.name = name
        self._listener = listener
        self._connection: socket.socket | None = None

    def receive(self, timeout: float) -> bytes:
        connection = self._connection
        ready = select.select([self._listener, *([connection] if connection else [])], [], [], timeout)[0]
        if connection and connection in ready:
            with suppress(OSError):
                if data := connection.recv(READ_SIZE):
                    return data
            self.close()
        elif ready:
            self.close()
            with suppress(OSError):
                self._connection = addresses.without_delay(self._listener.accept()[0])
        return b""

    def send(self, data: bytes) -> None:
        if connection := self._connection:
            connection.sendall(data)

    def close(self) -> None:
        connection, self._connection = self._connection, None
        if connection:
            hang_up(connection)


class UdpHost(End):
    """Whoever sent last is the host."""

    def __init__(self, name: str, listener: socket.socket) -> None:
        self.name = name
        self._listener = listener
        self._sender: Any = None

    def receive(self, timeout: float) -> bytes:
        data = b""
        if is_readable(self._listener, timeout):
            # Windows reports here that an earlier reply found its port closed.
            with suppress(OSError):
                data, self._sender = self._listener.recvfrom(READ_SIZE)
        return data

    def send(self, data: bytes) -> None:
        if self._sender:
            self._listener.sendto(data, self._sender)

    def close(self) -> None:
        self._sender = None
