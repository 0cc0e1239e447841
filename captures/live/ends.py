"""One end of a line, be it a serial port, a pty or a socket."""

from abc import ABC, abstractmethod

from captures.chunk import MILLISECOND

# How long a read waits, and so how soon its thread notices that the capture has ended.
POLL_SECONDS = 0.1
READ_SIZE = 65_536


class End(ABC):
    """One thread receives and reopens, while another may send."""

    name: str
    # Nothing holds back the bytes of a pty or a socket; what is left is the time a thread takes to wake.
    resolution = MILLISECOND

    @abstractmethod
    def receive(self, timeout: float) -> bytes:
        """Return bytes as soon as there are any, or none after the timeout. OSError means that the end is gone."""

    @abstractmethod
    def send(self, data: bytes) -> None:
        """Write all of the bytes, or raise OSError."""

    @abstractmethod
    def close(self) -> None: ...

    def reopen(self) -> bool:
        """Try once to get back an end that was gone."""
        return False
