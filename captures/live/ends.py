"""One end of a line, be it a serial port, a pty or a socket."""

import os
import select
from abc import ABC, abstractmethod

from captures.chunk import MILLISECOND

# How long a read waits, and so how soon its thread notices that the capture has ended.
POLL_SECONDS = 0.1
READ_SIZE = 65_536


def write_some(descriptor: int, data: bytes, timeout: float) -> int:
    """`End.send` for a POSIX descriptor that does not block."""
    if timeout:
        select.select([], [descriptor], [], timeout)
    try:
        return os.write(descriptor, data)
    except BlockingIOError:
        return 0


class End(ABC):
    """One thread receives and reopens, while another may send."""

    name: str
    # Nothing holds back the bytes of a pty or a socket; what is left is the time a thread takes to wake.
    resolution = MILLISECOND
    # After this many seconds in which the end has taken nothing, what waits for it is discarded.
    patience = 5.0

    @abstractmethod
    def receive(self, timeout: float) -> bytes:
        """Return bytes as soon as there are any, or none after the timeout. OSError means that the end is gone."""

    @abstractmethod
    def send(self, data: bytes, timeout: float) -> int:
        """Return how many of the bytes the end took within the timeout. With a timeout of 0 it never waits.

        TimeoutError means that the end gave up on them, and another OSError that it is gone.
        """

    def discard_unsent(self) -> None:  # noqa: B027
        """Forget the bytes that were taken and have not arrived."""

    @abstractmethod
    def close(self) -> None: ...

    def reopen(self) -> bool:
        """Try once to get back an end that was gone."""
        return False
