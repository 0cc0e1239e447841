"""Proxying from a listener to a network device: every host gets a socket to the device and a link of its own."""

import select
import socket
import time
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from threading import Event, Semaphore
from typing import Any

from captures.chunk import DEVICE, HOST, Endpoint, Link, Side
from captures.live import addresses
from captures.live.addresses import Address
from captures.live.ends import POLL_SECONDS, READ_SIZE, End
from captures.live.socket_ends import hang_up, is_readable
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
        self._places = Semaphore(MAX_HOSTS)

    def run(self) -> None:
        while not self._source.stopping:
            if is_readable(self._listener):
                with suppress(OSError):
                    self._source.spawn(partial(self._admit, *self._listener.accept()))

    def _admit(self, host: socket.socket, peer: Any) -> None:
        with host:
            if self._places.acquire(blocking=False):
                self._serve(host, peer)
                self._places.release()
            else:
                self._source.tell(_TOO_MANY)

    def _serve(self, host: socket.socket, peer: Any) -> None:
        try:
            device = addresses.connect(self._device)
        except OSError as error:
            self._source.tell(addresses.unreachable(self._device, error).notice)
            return
        with suppress(OSError):
            addresses.without_delay(host)
        connection = _Connection(self._source, _link(peer, self._device), host, device)
        self._source.spawn(partial(connection.forward, DEVICE))
        connection.forward(HOST)
        connection.close()


class _Connection:
    def __init__(self, source: ThreadedSource, link: Link, host: socket.socket, device: socket.socket) -> None:
        self._source = source
        self._link = link
        self._routes = {HOST: (host, device), DEVICE: (device, host)}
        self._device_ended = Event()
        self._closer: Side | None = None

    def forward(self, side: Side) -> None:
        sender, receiver = self._routes[side]
        active = time.monotonic()
        with suppress(OSError):
            while not self._source.stopping:
                if is_readable(sender):
                    if not (data := sender.recv(READ_SIZE)):
                        break
                    self._source.capture(self._link, side, data)
                    receiver.sendall(data)
                elif self._closer:
                    if time.monotonic() - active > _HALF_CLOSED_SECONDS:
                        break
                    continue
                active = time.monotonic()
        if not self._source.stopping:
            self._closer = self._closer or side
        # Only this direction ends: a host that has sent all it has may still wait for the reply.
        with suppress(OSError):
            receiver.shutdown(socket.SHUT_WR)
        if side == DEVICE:
            self._device_ended.set()

    def close(self) -> None:
        self._device_ended.wait()
        if self._closer:
            self._source.capture(self._link, self._closer, b"", "closed")
        for connection in self._routes[HOST]:
            hang_up(connection)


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
