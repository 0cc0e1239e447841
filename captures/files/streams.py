"""The bytes of a file or of standard input: unpacked if they are gzip, with a look at their head."""

import io
import os
import stat
import sys
import zlib
from collections.abc import Iterator
from itertools import chain
from typing import BinaryIO, cast

from captures.source import CaptureError, Notice
from captures.text.named_file import NamedFile

PIECE_BYTES = 64 * 1024
# Logs pack about 20 to 1 and idle polling 300 to 1; only a run of one byte nears gzip's own bound of 1030 to 1.
MAX_EXPANSION = 500
FREE_EXPANSION_BYTES = 1024 * 1024

# A pipe is not kept waiting for more than is needed to tell binary formats apart.
_HEAD_BYTES = 32
_GZIP_MAGIC = b"\x1f\x8b\x08"
_GZIP_WINDOW = zlib.MAX_WBITS | 16


class Input(NamedFile):
    """An open file. Its content is `pieces`, which begins with `head`."""

    def __init__(self, path: str, notices: list[Notice]) -> None:
        super().__init__(path, notices)
        self.bytes_read = 0
        self.size: int | None = None
        self._stream = self._open()
        try:
            self.head, self.pieces = _peek(self._read())
            if self.head.startswith(_GZIP_MAGIC):
                self.head, self.pieces = _peek(self._unpack(self.pieces))
        except CaptureError:
            self.close()
            raise

    def as_stream(self) -> BinaryIO:
        return io.BufferedReader(_PieceReader(self.pieces), PIECE_BYTES)

    def close(self) -> None:
        if self.path != "-":
            self._stream.close()

    def _open(self) -> io.BufferedIOBase:
        if self.path == "-":
            if sys.stdin is None:
                raise CaptureError("Standard input is closed.", "Стандартный ввод закрыт.")
            return cast(io.BufferedIOBase, sys.stdin.buffer)
        try:
            status = os.stat(self.path)
            if stat.S_ISDIR(status.st_mode):
                raise IsADirectoryError
            self.size = status.st_size if stat.S_ISREG(status.st_mode) else None
            return open(self.path, "rb")
        except (OSError, ValueError) as error:
            raise _cannot_read(self.path, error) from error

    def _read(self) -> Iterator[bytes]:
        try:
            while not self._stream.closed and (piece := self._stream.read1(PIECE_BYTES)):
                self.bytes_read += len(piece)
                yield piece
        except OSError as error:
            raise _cannot_read(self.path, error) from error

    def _unpack(self, pieces: Iterator[bytes]) -> Iterator[bytes]:
        member = zlib.decompressobj(_GZIP_WINDOW)
        unpacked = 0
        try:
            for packed in pieces:
                piece = b""
                while packed or len(piece) == PIECE_BYTES:
                    if member.eof:
                        # Archives can be joined end to end, or padded with zeros.
                        if not (packed := packed.lstrip(b"\0")):
                            break
                        member = zlib.decompressobj(_GZIP_WINDOW)
                    piece = member.decompress(packed, PIECE_BYTES)
                    packed = member.unused_data if member.eof else member.unconsumed_tail
                    unpacked += len(piece)
                    self._check_expansion(unpacked, self.bytes_read - len(packed))
                    if piece:
                        yield piece
        except zlib.error as error:
            if not unpacked:
                raise self.error("the gzip archive is damaged.", "архив gzip повреждён.") from error
        else:
            if member.eof:
                return
        self.warn(
            "the gzip archive is damaged or cut short; all that could be unpacked was read.",
            "архив gzip повреждён или оборван; прочитано всё, что удалось распаковать.",
        )

    def _check_expansion(self, unpacked: int, packed: int) -> None:
        if unpacked > max(FREE_EXPANSION_BYTES, packed * MAX_EXPANSION):
            raise self.error(
                f"it unpacks to over {MAX_EXPANSION} times its size. If it is a real capture, unpack it first.",
                f"архив сжат более чем в {MAX_EXPANSION} раз. Если в нём настоящая запись, сначала распакуйте его.",
            )


class _PieceReader(io.RawIOBase):
    def __init__(self, pieces: Iterator[bytes]) -> None:
        self._pieces = pieces
        self._rest = b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        piece = self._rest or next(self._pieces, b"")
        size = min(len(buffer), len(piece))
        buffer[:size], self._rest = piece[:size], piece[size:]
        return size


def _peek(pieces: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    head = b""
    for piece in pieces:
        head += piece
        if len(head) >= _HEAD_BYTES:
            break
    return head, chain([head] if head else [], pieces)


def _cannot_read(path: str, error: Exception) -> CaptureError:
    if isinstance(error, FileNotFoundError):
        return CaptureError(f"{path}: no such file.", f"{path}: такого файла нет.")
    if isinstance(error, IsADirectoryError):
        return CaptureError(
            f"{path}: this is a folder; name the files in it.", f"{path}: это папка; укажите файлы из неё."
        )
    if isinstance(error, PermissionError):
        return CaptureError(
            f"{path}: no permission to read it, or another program has locked it.",
            f"{path}: нет прав на чтение, или файл занят другой программой.",
        )
    cause = getattr(error, "strerror", None) or error
    return CaptureError(f"{path}: cannot be read: {cause}.", f"{path}: не удаётся прочитать: {cause}.")
