"""gzip, bzip2 and xz, unpacked a piece at a time."""

import bz2
import lzma
import zlib
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from typing import NamedTuple

from captures.files.members import PIECE_BYTES, BrokenContent, Pieces

# Logs pack about 20 to 1 and idle polling 300 to 1; only a run of one byte nears gzip's own bound of 1030 to 1.
MAX_EXPANSION = 500
FREE_EXPANSION_BYTES = 1024 * 1024
# Input is taken this much at a time, so that the expansion is judged by what has really been used.
_STEP = 2048
# xz -9 needs 65 MiB.
_MAX_XZ_MEMORY = 128 * 1024 * 1024
# Each takes about 40 KB.
_MOST_BOOKMARKS = 128
_FIRST_SPACING = 512 * 1024


class _Gzip:
    """zlib's decompressor, with the interface of the other two."""

    def __init__(self) -> None:
        self._zlib = zlib.decompressobj(zlib.MAX_WBITS | 16)
        self.eof, self.needs_input, self.unused_data = False, True, b""

    def decompress(self, data: bytes, max_length: int) -> bytes:
        inner = self._zlib
        piece = inner.decompress(inner.unconsumed_tail + data, max_length)
        self.eof, self.unused_data = inner.eof, inner.unused_data
        self.needs_input = not inner.unconsumed_tail and len(piece) < max_length
        return piece

    def copy(self) -> "_Gzip":
        twin = copy(self)
        twin._zlib = self._zlib.copy()
        return twin


_DECOMPRESSORS: dict[str, Callable[[], _Gzip | bz2.BZ2Decompressor | lzma.LZMADecompressor]] = {
    "gzip": _Gzip,
    "bzip2": bz2.BZ2Decompressor,
    "xz": lambda: lzma.LZMADecompressor(memlimit=_MAX_XZ_MEMORY),
    "LZMA": lambda: lzma.LZMADecompressor(lzma.FORMAT_ALONE, _MAX_XZ_MEMORY),
}


class Bookmark(NamedTuple):
    """A place from which unpacking can go on. Only zlib's state can be copied, so only gzip has them."""

    read: int
    unpacked: int
    stream: _Gzip


class Bookmarks:
    """Evenly spread over what has been unpacked so far, and thinned out as that grows."""

    def __init__(self) -> None:
        self._marks = [Bookmark(0, 0, _Gzip())]
        self._spacing = _FIRST_SPACING

    def before(self, offset: int) -> Bookmark:
        return next(mark for mark in reversed(self._marks) if mark.unpacked <= offset)

    def offer(self, read: int, unpacked: int, stream: _Gzip) -> None:
        if unpacked >= self._marks[-1].unpacked + self._spacing:
            self._marks.append(Bookmark(read, unpacked, stream.copy()))
            if len(self._marks) > _MOST_BOOKMARKS:
                del self._marks[1::2]
                self._spacing *= 2


@dataclass(frozen=True)
class Decompression:
    """A member's filter."""

    kind: str
    most_bytes: int

    def __call__(self, pieces: Pieces, start: Bookmark | None = None, bookmarks: Bookmarks | None = None) -> Pieces:
        """With `start`, the pieces begin where that was."""
        stream = start.stream.copy() if start else _DECOMPRESSORS[self.kind]()
        read, unpacked = start[:2] if start else (0, 0)
        try:
            for packed in (piece[at : at + _STEP] for piece in pieces for at in range(0, len(piece), _STEP)):
                read += len(packed)
                while packed or not (stream.eof or stream.needs_input):
                    if stream.eof:
                        # Archives can be joined end to end, or padded with zeros.
                        if not (packed := packed.lstrip(b"\0")):
                            break
                        stream = _DECOMPRESSORS[self.kind]()
                    piece = stream.decompress(packed, PIECE_BYTES)
                    packed = stream.unused_data if stream.eof else b""
                    unpacked += len(piece)
                    if unpacked > self.most_bytes or expands_too_far(read, unpacked):
                        raise too_packed()
                    if piece:
                        yield piece
                if bookmarks and isinstance(stream, _Gzip):
                    bookmarks.offer(read, unpacked, stream)
        except (zlib.error, lzma.LZMAError, OSError) as error:
            raise _damaged(self.kind) from error
        if not stream.eof:
            raise _damaged(self.kind)


def expands_too_far(packed: int, unpacked: int) -> bool:
    return unpacked > max(FREE_EXPANSION_BYTES, packed * MAX_EXPANSION)


def too_packed() -> BrokenContent:
    return BrokenContent(
        f"it unpacks to over {MAX_EXPANSION} times its size. If it is a real capture, unpack it first.",
        f"архив сжат более чем в {MAX_EXPANSION} раз. Если в нём настоящая запись, сначала распакуйте его.",
    )


def _damaged(kind: str) -> BrokenContent:
    return BrokenContent(
        f"the {kind} archive is damaged or cut short.", f"архив {kind} повреждён или оборван.", is_cut=True
    )
