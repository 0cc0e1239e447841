"""Standard streams that cannot end a live capture: one may be closed, lose its reader or lie on a full disk."""

import errno
import io
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO

_BUFFER_SIZE = 1 << 16
_RETRY_SECONDS = 0.01


def fill_closed_streams() -> None:
    """Otherwise the device's port would get a standard descriptor, and with it whatever is printed there."""
    for number in range(3):
        try:
            os.fstat(number)
        except OSError:
            # The lowest free descriptor is this one.
            os.open(os.devnull, os.O_RDWR)
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115


@contextmanager
def lenient_streams(on_output_failure: Callable[[OSError], None]) -> Iterator[None]:
    """Meanwhile what cannot be printed is dropped, and printing resumes when it can."""
    output, messages = _lenient(sys.stdout, on_output_failure), _lenient(sys.stderr, lambda _: None)
    with redirect_stdout(output), redirect_stderr(messages):
        try:
            yield
        finally:
            output.flush()


def _lenient(stream: TextIO, on_failure: Callable[[OSError], None]) -> TextIO:
    if not hasattr(stream, "buffer"):
        return stream
    # Beneath the stream's own buffer, which would keep what has failed and raise again at the exit.
    target = getattr(stream.buffer, "raw", stream.buffer)
    return io.TextIOWrapper(io.BufferedWriter(_Outlet(target, on_failure), _BUFFER_SIZE), "utf-8", "backslashreplace")


class _Outlet(io.RawIOBase):
    def __init__(self, target: Any, on_failure: Callable[[OSError], None]) -> None:
        self._target = target
        self._on_failure = on_failure
        self._is_failing = self._is_mid_line = False

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return bool(self._target.isatty())

    def write(self, data: Any) -> int:
        try:
            if self._is_failing and self._is_mid_line:
                # Only the line that was cut is spoilt.
                self._is_mid_line = not self._target.write(b"\n")
            written: int = self._target.write(data) or 0
        except OSError as error:
            was_failing, self._is_failing = self._is_failing, True
            if not was_failing:
                # Windows calls a write to a pipe that nobody reads an invalid argument.
                is_unread = sys.platform == "win32" and error.errno == errno.EINVAL
                self._on_failure(BrokenPipeError() if is_unread else error)
            return len(data)
        if not written:
            # Whoever shares the pipe has made it non-blocking.
            time.sleep(_RETRY_SECONDS)
            return 0
        self._is_mid_line = data[written - 1] != ord("\n")
        # A disk that is nearly full takes the start of every line, and must not be announced for each.
        self._is_failing &= written < len(data)
        return written
