"""A progress bar on standard error. It shows only on a terminal, and only once the work has proved slow."""

import sys
from time import monotonic

_DELAY_SECONDS = 0.4
_CELLS = 24


class ProgressBar:
    def __init__(self) -> None:
        # Held on to, since a check redirects standard error while it reads.
        self._stream = sys.stderr
        self._start = monotonic()
        self._shown = ""
        self.wanted = self._stream.isatty()

    def show(self, share: float, label: str = "") -> None:
        if self.wanted and monotonic() - self._start >= _DELAY_SECONDS:
            filled = round(share * _CELLS)
            self._write(f"{'█' * filled}{'░' * (_CELLS - filled)} {share:4.0%} {label}")

    def clear(self) -> None:
        self._write("")

    def _write(self, line: str) -> None:
        # No escape sequences: the old Windows console would print them.
        if line != self._shown:
            self._stream.write(f"\r{line:<{len(self._shown)}}\r")
            self._stream.flush()
            self._shown = line
