"""Sockets as the ends of a line that has one host and one device."""

import select
import socket
from contextlib import suppress
from threading import Event
from typing import Any

from captures.live import addresses
from captures.live.addresses import Address
from captures.live.ends import POLL_SECONDS, READ_SIZE, End

# TCP mends a short outage by itself. After this long the connection is closed, as a stream must not go on with a hole.
_PATIENCE_SECONDS = 30.0


def is_readable(connection: socket.socket, timeout: float = POLL_SECONDS) -> bool:
    return bool(select.select([connection], [], [], timeout)[0])


def receive_some(connection: socket.socket, timeout: float) -> bytes:
    """`End.receive` for a TCP socket that does not block. EOFError means that the peer has no more to send."""
    if not is_readable(connection, timeout):
        return b""
    try:
        data = connection.recv(READ_SIZE)
    except BlockingIOError:
        return b""
    if not data:
        raise EOFError
    return data


def send_some(connection: socket.socket, data: bytes, timeout: float) -> int:
    """`End.send` for a socket that does not block."""
    # Another thread may have closed it, which `send` then reports.
    with suppress(ValueError):
        if timeout:
            select.select([], [connection], [], timeout)
    try:
        return connection.send(data)
    except BlockingIOError:
        return 0


def shut_down(connection: socket.socket, how: int = socket.SHUT_RDWR) -> None:
    with suppress(OSError):
        connection.shutdown(how)


def hang_up(connection: socket.socket) -> None:
    """Close a connection, waking any thread that waits on it."""
    shut_down(connection)
    connection.close()


class TcpEnd(End):
    """One connection. Until it has been made, the end takes nothing and gives nothing."""

    patience = _PATIENCE_SECONDS

    def __init__(self, name: str) -> None:
        self.name = name
        self._connection: socket.socket | None = None
        self._is_settled = Event()

    def settle(self, connection: socket.socket | None) -> None:
        """None means that it could not be made."""
        self._connection = connection
        self._is_settled.set()

    def receive(self, timeout: float) -> bytes:
        return receive_some(self._connection, timeout) if self._connection else b""

    def send(self, data: bytes, timeout: float) -> int:
        if self._connection is None and not self._is_settled.wait(timeout):
            return 0
        if self._connection is None:
            raise ConnectionRefusedError
        return send_some(self._connection, data, timeout)

    def shut_down_writing(self) -> None:
        self._is_settled.wait()
        if self._connection:
            shut_down(self._connection, socket.SHUT_WR)

    def shut_down(self) -> None:
        if self._connection:
            shut_down(self._connection)

    def close(self) -> None:
        if self._connection:
            hang_up(self._connection)


class NetworkDevice(End):
    patience = _PATIENCE_SECONDS

    def __init__(self, address: Address) -> None:
        self.name = str(address)
        self._address = address
        try:
            self._connection = addresses.connect(address)
        except OSError as error:
            raise addresses.unreachable(address, error) from error

    def receive(self, timeout: float) -> bytes:
        if self._address.transport == "tcp":
            try:
                return receive_some(self._connection, timeout)
            except EOFError:
                raise ConnectionResetError from None
        # An error here is the echo of a datagram that nobody took, which the missing reply shows anyway.
        with suppress(OSError):
            if is_readable(self._connection, timeout):
                return self._connection.recv(READ_SIZE)
        return b""

    def send(self, data: bytes, timeout: float) -> int:
        return send_some(self._connection, data, timeout)

    def discard_unsent(self) -> None:
        if self._address.transport == "tcp":
            shut_down(self._connection)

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

    patience = _PATIENCE_SECONDS

    def __init__(self, name: str, listener: socket.socket) -> None:
        self.name = name
        self._listener = listener
        self._connection: socket.socket | None = None
        self._addressee: socket.socket | None = None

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
                self._connection = addresses.accept(self._listener)[0]
        return b""

    def send(self, data: bytes, timeout: float) -> int:
        connection = self._connection
        # What was waiting for an earlier connection is not for this one.
        if connection is None or (timeout and connection is not self._addressee):
            raise ConnectionResetError
        self._addressee = connection
        return send_some(connection, data, timeout)

    def discard_unsent(self) -> None:
        if connection := self._connection:
            shut_down(connection)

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

    def send(self, data: bytes, timeout: float) -> int:
        if self._sender:
            self._listener.sendto(data, self._sender)
        return len(data)

    def close(self) -> None:
        self._sender = None
