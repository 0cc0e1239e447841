"""Real ptys and loopback sockets for the tests of live capture, and waiting on conditions."""

import os
import select
import socket
import sys
import threading
import time

import pytest

from captures.chunk import Chunk
from captures.files import open_files

# Only a failing test waits this long.
PATIENCE = 30


def _may_sniff():
    try:
        socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0).close()
    except (AttributeError, OSError):
        return False
    return True


needs_ptys = pytest.mark.skipif(sys.platform == "win32", reason="this platform has no ptys")
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="relies on Linux")
needs_sniffing = pytest.mark.skipif(not _may_sniff(), reason="sniffing loopback needs Linux and CAP_NET_RAW")


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.005)
    return result


def in_background(task, *arguments):
    thread = threading.Thread(target=task, args=arguments, daemon=True)
    thread.start()
    return thread


def read_exactly(descriptor, size):
    data = b""
    while len(data) < size:
        assert select.select([descriptor], [], [], PATIENCE)[0], f"only {data!r} came"
        piece = os.read(descriptor, size - len(data))
        assert piece, f"closed after {data!r}"
        data += piece
    return data


class Cable:
    """A pty behind a link, like an adapter behind its name. The test holds the far end."""

    def __init__(self, path):
        self.path = str(path)
        self.plug()

    def plug(self):
        import tty

        self.far_end, self.near_end = os.openpty()
        tty.setraw(self.near_end)
        os.symlink(os.ttyname(self.near_end), self.path)

    def unplug(self):
        if os.path.lexists(self.path):
            os.unlink(self.path)
            os.close(self.far_end)
            os.close(self.near_end)

    def write(self, data):
        while data:
            data = data[os.write(self.far_end, data) :]

    def read(self, size):
        return read_exactly(self.far_end, size)

    def has_input(self):
        return bool(select.select([self.far_end], [], [], 0)[0])

    def forget_claim(self):
        """A real port does so at its last closing. A pty stays claimed, against all but root, while it exists."""
        import fcntl
        import termios

        fcntl.ioctl(self.near_end, termios.TIOCNXCL)

    def runs_at(self, baud):
        import termios

        return termios.tcgetattr(self.near_end)[5] == getattr(termios, f"B{baud}")


class Watcher:
    """Iterates a live source in the background."""

    def __init__(self, source):
        self.source = source
        self.items = []
        self._thread = in_background(self._run)

    def _run(self):
        for item in self.source:
            self.items.append(item)

    @property
    def chunks(self):
        return [item for item in self.items if isinstance(item, Chunk)]

    @property
    def marks(self):
        return [chunk.mark for chunk in self.chunks if chunk.mark]

    def wait_for(self, side, data):
        wait_until(lambda: len(stream_of(self.chunks, side)) >= len(data))
        assert stream_of(self.chunks, side) == data

    def finish(self):
        self.source.close()
        self._thread.join(PATIENCE)
        assert not self._thread.is_alive()
        return self.chunks


def stream_of(chunks, side):
    return b"".join(chunk.data for chunk in chunks if chunk.side == side)


def recorded(path):
    source = open_files([path])
    try:
        return list(source)
    finally:
        source.close()


def told(source):
    return "\n".join(notice.en for notice in source.notices)


def udp_socket(address="127.0.0.1"):
    bound = socket.socket(socket.AF_INET6 if ":" in address else socket.AF_INET, socket.SOCK_DGRAM)
    bound.bind((address, 0))
    bound.settimeout(PATIENCE)
    return bound


def tcp_server():
    server = socket.create_server(("127.0.0.1", 0))
    server.settimeout(PATIENCE)
    return server


def port_of(bound):
    return bound.getsockname()[1]


def url_of(bound):
    return f"{'udp' if bound.type == socket.SOCK_DGRAM else 'tcp'}://127.0.0.1:{port_of(bound)}"


@pytest.fixture
def cable(tmp_path):
    """Makes cables, and unplugs them after the test."""
    cables = []

    def make(name):
        cables.append(Cable(tmp_path / name))
        return cables[-1]

    yield make
    for each in cables:
        each.unplug()
