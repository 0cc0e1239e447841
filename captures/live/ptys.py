"""Pseudo-terminals: the port that a proxy offers to the POS program, and telling a stale link to one."""

import os
import re
import select
import struct
import sys
from contextlib import suppress

from captures.live.ends import READ_SIZE, End, write_some
from captures.source import CaptureError

_PTY_PATH = re.compile(r"/dev/(pts/|ttys)\d+")
# Those who make a link may set the pty's permissions a moment later.
_LINKING_SECONDS = 0.1
# Linux keeps a speed that has no constant in struct termios2: its ioctl, and the place of the output speed in it.
_TCGETS2 = 0x802C542A
_TERMIOS2_SPEED = struct.Struct("40xI")


def is_pty(path: str) -> bool:
    # On Windows, resolving the name of a port would open it.
    return sys.platform != "win32" and bool(_PTY_PATH.fullmatch(os.path.realpath(path)))


def is_stale(path: str) -> bool:
    """Whether a path to a pty has outlived it. Numbers are reused, so it may now lead to someone's terminal."""
    try:
        return not os.path.islink(path) or os.stat(path).st_ctime > os.lstat(path).st_mtime + _LINKING_SECONDS
    except OSError:
        return True


if sys.platform != "win32":
    import fcntl
    import termios
    import tty

    _SPEEDS = {getattr(termios, name): int(name[1:]) for name in dir(termios) if re.fullmatch(r"B\d+", name)}

    class LinkedPty(End):
        """Holds the POS program's side open too, so that its closing and reopening go unnoticed."""

        patience = 1.0

        def __init__(self, path: str, baud: int) -> None:
            self.name = path
            try:
                self._master, self._slave = os.openpty()
            except OSError as error:
                raise self._refusal(error) from error
            self._target = os.ttyname(self._slave)
            os.set_blocking(self._master, False)
            tty.setraw(self._slave)
            attributes = termios.tcgetattr(self._slave)
            attributes[tty.ISPEED] = attributes[tty.OSPEED] = getattr(termios, f"B{baud}", termios.B115200)
            termios.tcsetattr(self._slave, termios.TCSANOW, attributes)
            try:
                if os.path.islink(path) and is_pty(path) and (self._is_linked() or is_stale(path)):
                    os.unlink(path)
                os.symlink(self._target, path)
            except OSError as error:
                self.close()
                raise self._refusal(error) from error

        @property
        def baud(self) -> int | None:
            """The speed that the POS program has set."""
            speed = _SPEEDS.get(termios.tcgetattr(self._slave)[tty.OSPEED])
            if speed is None and sys.platform == "linux":
                with suppress(OSError):
                    (speed,) = _TERMIOS2_SPEED.unpack(fcntl.ioctl(self._slave, _TCGETS2, bytes(_TERMIOS2_SPEED.size)))
            return speed or None

        def receive(self, timeout: float) -> bytes:
            if select.select([self._master], [], [], timeout)[0]:
                with suppress(BlockingIOError):
                    return os.read(self._master, READ_SIZE)
            # A real port forgets a claim to exclusive use when it is closed. Here the claim would bar the next opening.
            fcntl.ioctl(self._slave, termios.TIOCNXCL)
            return b""

        def send(self, data: bytes, timeout: float) -> int:
            return write_some(self._master, data, timeout)

        def discard_unsent(self) -> None:
            with suppress(termios.error):
                termios.tcflush(self._slave, termios.TCIFLUSH)

        def close(self) -> None:
            if self._master < 0:
                return
            if self._is_linked():
                with suppress(OSError):
                    os.unlink(self.name)
            os.close(self._master)
            os.close(self._slave)
            self._master = self._slave = -1

        def _is_linked(self) -> bool:
            return os.path.islink(self.name) and os.readlink(self.name) == self._target

        def _refusal(self, error: OSError) -> CaptureError:
            if isinstance(error, FileExistsError):
                return CaptureError(
                    f"{self.name} already exists. Remove it, or give --link another path.",
                    f"{self.name} уже существует. Удалите его или укажите в --link другой путь.",
                )
            return CaptureError(
                f"Cannot make the port {self.name}: {error.strerror}.",
                f"Не удаётся создать порт {self.name}: {error.strerror}.",
            )
