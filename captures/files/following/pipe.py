"""A pipe's bytes, and whether its writer is live or is only pouring a file into it."""

import os
import stat
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, Queue
from threading import Thread

from captures.files.members import PIECE_BYTES, STANDARD_INPUT, Pieces, cannot_read

POLL_SECONDS = 0.03
# A writer is live once it has kept us waiting this long. Bytes pay the time off, so `cat` never is.
_LIVE_AFTER_SECONDS = 0.1
_SECONDS_PER_BYTE = 1e-6
_PIECES_AHEAD = 32
_WINDOWS_PIPES = "\\\\.\\pipe\\"


def is_pipe(name: str) -> bool:
    # To look at a Windows pipe would use up its connection.
    if name.lower().startswith(_WINDOWS_PIPES):
        return True
    with suppress(OSError, ValueError, AttributeError):
        mode = os.stat(sys.stdin.fileno() if name == STANDARD_INPUT else name).st_mode
        return stat.S_ISFIFO(mode) or stat.S_ISSOCK(mode)
    return False


def pipe_pieces(name: str, is_stopping: Callable[[], bool]) -> Pieces:
    """Gives an empty piece whenever a live writer has no more."""
    # Windows cannot wait on a pipe for a limited time, so a thread does the waiting.
    arrived: Queue[bytes | OSError] = Queue(_PIECES_AHEAD)
    Thread(target=_drain, args=(name, arrived), name="pipe", daemon=True).start()
    waited = 0.0
    left_at_stop = _PIECES_AHEAD
    while left_at_stop:
        if waited >= _LIVE_AFTER_SECONDS and arrived.empty():
            yield b""
        began = time.monotonic()
        try:
            piece = arrived.get(timeout=POLL_SECONDS)
        except Empty:
            if is_stopping():
                return
            piece = None
        if isinstance(piece, OSError):
            raise cannot_read(piece) from piece
        if piece == b"":
            return
        waited = max(0, waited + time.monotonic() - began - len(piece or b"") * _SECONDS_PER_BYTE)
        waited = min(waited, 2 * _LIVE_AFTER_SECONDS)
        if piece:
            left_at_stop -= is_stopping()
            yield piece


def _drain(name: str, arrived: Queue[bytes | OSError]) -> None:
    """Unbuffered, as a thread that holds a buffer's lock would abort Python's shutdown."""
    is_standard = name == STANDARD_INPUT
    try:
        with open(sys.stdin.fileno() if is_standard else name, "rb", 0, closefd=not is_standard) as stream:
            while (piece := stream.read(PIECE_BYTES)) != b"":
                if piece is None:
                    # Whoever shares the pipe has made it non-blocking.
                    time.sleep(POLL_SECONDS)
                else:
                    arrived.put(piece)
        arrived.put(b"")
    except OSError as error:
        arrived.put(error)
