"""One file that is being written, read without getting in its writer's way.

On POSIX it is kept open, which hinders nobody and saves its last lines if it is deleted. On Windows any open handle
can fail a driver that wants the file to itself, so it is opened only when it has changed, for one read, and even then
others may write, rename and delete it.

Each read takes in the last bytes of the one before. If they differ, the file was truncated and written again, however
quickly.
"""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from typing import BinaryIO

from captures.files.members import PIECE_BYTES, Member
from captures.text import decoding

MARK_BYTES = 1024
# A recorder rewrites its section header in place.
PCAPNG, PCAPNG_HEADER_BYTES = b"\n\r\r\n", 256
_UNWRITTEN = bytes(4)
# A file's size and time can lag behind its content, above all on a network share.
_TRUST_SECONDS = 1.0

Identity = tuple[int, int]


def identity_of(status: os.stat_result) -> Identity:
    return status.st_dev, status.st_ino


def is_text(head: bytes) -> bool:
    return not (head.startswith(PCAPNG) or decoding.looks_binary(head))


def open_shared(path: str) -> BinaryIO:
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        # Python's own wrapper of this call garbles a Russian path.
        create_file = ctypes.WinDLL("kernel32", use_last_error=True).CreateFileW
        create_file.restype = ctypes.c_ssize_t
        to_read, share_all, open_existing = ctypes.c_ulong(0x80000000), 7, 3
        handle = create_file(path, to_read, share_all, None, open_existing, 0, None)
        if handle == -1:
            raise ctypes.WinError(ctypes.get_last_error())
        return open(msvcrt.open_osfhandle(handle, os.O_RDONLY), "rb", 0)
    return open(path, "rb", 0)


class GrowingFile:
    def __init__(self, path: str) -> None:
        self.offset = 0
        # The first and the last bytes that were read.
        self.head = self.tail = b""
        self._kept: BinaryIO | None = None
        self.move_to(path)

    def move_to(self, path: str) -> None:
        """Go on from the same offset in another file."""
        stream = open_shared(path)
        self.close()
        self.path, self.identity, self._kept = path, identity_of(os.fstat(stream.fileno())), stream
        self._unchanged: tuple[object, float] = None, 0
        if sys.platform == "win32":
            self.close()

    def close(self) -> None:
        if self._kept:
            self._kept.close()
            self._kept = None

    def read(self) -> bytes | None:
        """What is new; None if what was read before is no longer there."""
        try:
            status = os.stat(self._kept.fileno() if self._kept else self.path)
            state = identity_of(status), status.st_size, status.st_mtime_ns, status.st_nlink
            if state == self._unchanged[0] and time.monotonic() < self._unchanged[1]:
                return b""
            with self._opened() as stream:
                status = os.fstat(stream.fileno())
                stream.seek(self.offset - len(self.tail))
                data = stream.read(len(self.tail) + PIECE_BYTES)
        except FileNotFoundError:
            return None
        if identity_of(status) != self.identity or not self._begins_with_tail(data):
            return None
        if piece := self._take(self._written(data[len(self.tail) :])):
            return piece
        self._unchanged = state, time.monotonic() + _TRUST_SECONDS
        return None if self._kept and not status.st_nlink else b""

    def rest_in(self, copy: Member) -> Iterator[bytes] | None:
        """What follows the offset in a packed file, if that is a copy of this one."""
        pieces, skip, data = copy.content(), self.offset - len(self.tail), b""
        for piece in pieces:
            data, skip = data + piece[skip:], max(0, skip - len(piece))
            if len(data) >= len(self.tail):
                break
        return map(self._take, chain([data[len(self.tail) :]], pieces)) if self._begins_with_tail(data) else None

    def goes_on_in(self, path: str) -> bool:
        with open_shared(path) as stream:
            stream.seek(self.offset - len(self.tail))
            return self._begins_with_tail(stream.read(len(self.tail)))

    @contextmanager
    def _opened(self) -> Iterator[BinaryIO]:
        if self._kept:
            yield self._kept
        else:
            with open_shared(self.path) as stream:
                yield stream

    def _begins_with_tail(self, data: bytes) -> bool:
        header = PCAPNG_HEADER_BYTES if self.head.startswith(PCAPNG) else 0
        skip = max(0, header - (self.offset - len(self.tail)))
        return len(data) >= len(self.tail) and data[skip : len(self.tail)] == self.tail[skip:]

    def _written(self, piece: bytes) -> bytes:
        if piece.endswith(_UNWRITTEN) and self._is_written_ahead(piece):
            size = len(piece.rstrip(b"\0"))
            is_wide = decoding.wide_encoding(self.head + piece[:size])
            piece = piece[: size + (self.offset + size) % 2 if is_wide else size]
        return piece

    def _take(self, piece: bytes) -> bytes:
        self.offset += len(piece)
        self.head += piece[: MARK_BYTES - len(self.head)]
        self.tail = (self.tail + piece[-MARK_BYTES:])[-MARK_BYTES:]
        return piece

    def _is_written_ahead(self, piece: bytes) -> bool:
        """Some loggers make the file longer first and fill it later. Zeros that a crash left have lines behind them."""
        if not is_text((self.head + piece[:MARK_BYTES]).rstrip(b"\0")):
            return False
        with self._opened() as stream:
            stream.seek(max(0, os.fstat(stream.fileno()).st_size - len(_UNWRITTEN)))
            return stream.read(len(_UNWRITTEN)) == _UNWRITTEN
