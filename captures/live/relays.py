"""Proxying from a listener to a network device: every host gets a socket to the device and a link of its own."""

import select
import socket
import time
from contextlib import suppress
from dataclasses import dataclass
from threading import Event
from typing import Any

from captures.chunk import DEVICE, HOST, Endpoint, Link, Side
from captures.live import addresses
from captures.live.addresses import Address
from captures.live.ends import POLL_SECONDS, READ_SIZE, End
from captures.live.outbox import Outbox
from captures.live.socket_ends import TcpEnd, is_readable
from captures.live.threaded import ThreadedSource
from captures.source import Notice

# Hosts served at once, well within what `select` can watch.
MAX_HOSTS = 100
# How long one direction of a connection may stay silent after the other has ended.
_HALF_CLOSED_SECONDS = 120.0

_TOO_MANY = Notice(
    f"A connection was refused: {MAX_HOSTS} are open already. The POS program may not be closing them.",
    f"В соединении отказано: уже открыто {MAX_HOSTS}. Возможно, кассовая программа их не закрывает.",
)


def _link(peer: Any, device: Address) -> Link:
    host = Endpoint(*peer[:2])
    return Link(
        f"{device.transport} {host} - {device.endpoint}",
        device.transport,
        clock="absolute",
        resolution=End.resolution,
        live=True,
        position_unit="packet",
        host=host,
        device=device.endpoint,
    )


class TcpRelay:
    """Connects to the device only when a host connects, as many devices serve one connection at a time."""

    def __init__(self, source: ThreadedSource, listener: socket.socket, device: Address) -> None:
        self._source = source
        self._listener = listener
        self._device = device
        self._connections: list[_Connection] = []

    def run(self) -> None:
        while not self._source.stopping:
            try:
                if is_readable(self._listener):
                    self._admit(*addresses.accept(self._listener))
            except OSError:
                # Out of descriptors or threads, or the host has left already.
                time.sleep(POLL_SECONDS / 10)

    def _admit(self, host: socket.socket, peer: Endpoint) -> None:
        if not self._make_room():
            self._source.tell(_TOO_MANY)
            host.close()
            return
        connection = _Connection(self._source, host, peer, self._device)
        self._source.spawn(connection.run)
        self._connections.append(connection)

    def _make_room(self) -> bool:
        """A connection that one end has closed gives way, the quietest first."""
        self._connections = [each for each in self._connections if not each.is_over]
        if len(self._connections) < MAX_HOSTS:
            return True
        half_closed = [each for each in self._connections if each.closer]
        if half_closed:
            min(half_closed, key=lambda each: each.last_active).abort()
        return bool(half_closed)


class _Connection:
    def __init__(self, source: ThreadedSource, host: socket.socket, peer: Endpoint, device: Address) -> None:
        self._source = source
        self._address = device
        self._link = _link(peer, device)
        self._host, self._device = TcpEnd(peer.address), TcpEnd(str(device))
        self._host.settle(host)
        self._device_ended = Event()
        # The side that stopped sending first.
        self.closer: Side | None = None
        self.last_active = time.monotonic()
        self.is_over = False

    def run(self) -> None:
        """The host is read from the start: connecting to the device can take seconds."""
        try:
            self._source.spawn(self._serve_device)
        except OSError:
            self.abort()
        else:
            self._forward(HOST, self._host, self._device)
            self._device_ended.wait()
        self.is_over = True
        if self.closer:
            self._source.capture(self._link, self.closer, b"", "closed")
        self._host.close()
        self._device.close()

    def abort(self) -> None:
        self.is_over = True
        self._host.shut_down()
        self._device.shut_down()

    def _serve_device(self) -> None:
        try:
            self._device.settle(addresses.connect(self._address))
        except OSError as error:
            self._source.tell(addresses.unreachable(self._address, error).notice)
            self._device.settle(None)
            self.closer = self.closer or DEVICE
            self.abort()
        else:
            self._forward(DEVICE, self._device, self._host)
        finally:
            self._device_ended.set()

    def _forward(self, side: Side, sender: TcpEnd, receiver: TcpEnd) -> None:
        outbox = Outbox(self._source, receiver)
        with suppress(OSError, EOFError):
            while not (self._source.stopping or self.is_over or outbox.has_failed):
                if data := sender.receive(POLL_SECONDS):
                    self._source.capture(self._link, side, data)
                    outbox.put(data)
                    self.last_active = time.monotonic()
                elif self.closer and time.monotonic() - self.last_active > _HALF_CLOSED_SECONDS:
                    break
        if not self._source.stopping:
            self.closer = self.closer or side
        self.last_active = time.monotonic()
        outbox.close()
        if outbox.has_failed:
            # A stream must not go on with a hole in it.
            self.abort()
        else:
            # Only this direction ends: a host that has sent all it has may still wait for the reply.
            receiver.shut_down_writing()


@dataclass(slots=True)
class _UdpHost:
    peer: Any
    link: Link
    to_device: socket.socket


class UdpRelay:
    def __init__(self, source: ThreadedSource, listener: socket.socket, device: Address) -> None:
        self._source = source
        self._listener = listener
        self._device = device
        # The host that has been silent longest comes first.
        self._by_peer: dict[Any, _UdpHost] = {}
        self._by_socket: dict[socket.socket, _UdpHost] = {}
        self._device_answers = True

    def run(self) -> None:
        while not self._source.stopping:
            for ready in select.select([*self._by_socket, self._listener], [], [], POLL_SECONDS)[0]:
                try:
                    if ready is self._listener:
                        self._forward_request()
                    elif host := self._by_socket.get(ready):
                        self._forward_reply(host)
                except OSError as error:
                    if self._device_answers:
                        self._source.tell(addresses.unreachable(self._device, error).notice)
                    self._device_answers = False
        for to_device in self._by_socket:
            to_device.close()

    def _forward_request(self) -> None:
        try:
            data, peer = self._listener.recvfrom(READ_SIZE)
        except ConnectionResetError:
            # Windows reports here that an earlier reply found the host's port closed.
            return
        host = self._by_peer.pop(peer) if peer in self._by_peer else self._admit(peer)
        self._by_peer[peer] = host
        if data:
            self._source.capture(host.link, HOST, data)
        host.to_device.send(data)

    def _forward_reply(self, host: _UdpHost) -> None:
        data = host.to_device.recv(READ_SIZE)
        self._device_answers = True
        if data:
            self._source.capture(host.link, DEVICE, data)
        with suppress(OSError):
            self._listener.sendto(data, host.peer)

    def _admit(self, peer: Any) -> _UdpHost:
        if len(self._by_peer) >= MAX_HOSTS:
            oldest = self._by_peer.pop(next(iter(self._by_peer)))
            del self._by_socket[oldest.to_device]
            oldest.to_device.close()
            self._source.capture(oldest.link, None, b"", "closed")
        host = _UdpHost(peer, _link(peer, self._device), addresses.connect(self._device))
        self._by_socket[host.to_device] = host
        return host
