"""Reading a member at any offset, though a packed one can only be unpacked from its start.

An archive's files are wanted in any order, and some at once. A file on disk is simply sought in. Anything else is
unpacked again up to the offset, which three things make cheap: the blocks last unpacked are kept; so are a few
unpackings that are under way, so that reading in order never starts over; and a gzip file on disk has bookmarks to go
on from. These stores are shared by all archives, so memory does not grow with their number. A pipe cannot start over,
and is held in memory up to a limit.
"""

import atexit
import io
from collections import OrderedDict
from collections.abc import Callable
from threading import RLock
from typing import NamedTuple

from captures.files.containers.compression import Bookmarks, Decompression
from captures.files.members import PIECE_BYTES, BrokenContent, Member, Pieces, file_pieces, without_start

MAX_PIPED_BYTES = 64 * 1024 * 1024
_BLOCKS_KEPT = 256
_CURSORS_KEPT = 4
_FILES_BOOKMARKED = 2


class _Cursor(NamedTuple):
    owner: "SeekableContent"
    next_block: int
    blocks: Pieces


_blocks: OrderedDict[tuple["SeekableContent", int], bytes] = OrderedDict()
_cursors: list[_Cursor] = []
_bookmarks: dict["SeekableContent", Bookmarks] = {}
_lock = RLock()
# An unfinished generator must end while its module still exists.
atexit.register(_cursors.clear)


class SeekableContent:
    def __init__(self, member: Member) -> None:
        self._restart: Callable[[], Pieces] = _held(member).__iter__ if member.is_pipe else member.content
        self._path = member.path if member.is_plain_file else None
        self._member = member
        self._size = None if member.filters else member.size

    @property
    def size(self) -> int:
        if self._size is None:
            self._size = sum(map(len, self.pieces(0)))
        return self._size

    def pieces(self, start: int, stop: int | None = None) -> Pieces:
        while stop is None or start < stop:
            number, skip = divmod(start, PIECE_BYTES)
            piece = self._block(number)[skip : None if stop is None else skip + stop - start]
            if not piece:
                return
            start += len(piece)
            yield piece

    def as_file(self) -> io.BufferedReader:
        return io.BufferedReader(_File(self))

    def _block(self, number: int) -> bytes:
        with _lock:
            if (block := _blocks.get((self, number))) is not None:
                return block
            if self._path:
                return self._keep(number, next(file_pieces(self._path, number * PIECE_BYTES), b""))
            behind = (each for each in _cursors if each.owner is self and each.next_block <= number)
            cursor = max([*behind, self._new_cursor(number)], key=lambda each: each.next_block)
            if cursor in _cursors:
                _cursors.remove(cursor)
            _, first, blocks = cursor
            for passed, block in enumerate(blocks, first):
                self._keep(passed, block)
                if passed == number:
                    _cursors.append(_Cursor(self, number + 1, blocks))
                    del _cursors[:-_CURSORS_KEPT]
                    return block
            return b""

    def _new_cursor(self, number: int) -> _Cursor:
        """As near before the block as one can start. It does no work until it is read."""
        member = self._member
        unpack = member.filters[0] if len(member.filters) == 1 and not (member.is_pipe or member.is_inner) else None
        if not isinstance(unpack, Decompression) or unpack.kind != "gzip":
            return _Cursor(self, 0, _in_blocks(self._restart()))
        bookmarks = _bookmarks[self] = _bookmarks.pop(self) if self in _bookmarks else Bookmarks()
        if len(_bookmarks) > _FILES_BOOKMARKED:
            del _bookmarks[next(iter(_bookmarks))]
        start = bookmarks.before(number * PIECE_BYTES)
        pieces, skip = unpack(file_pieces(member.path, start.read), start, bookmarks), -start.unpacked % PIECE_BYTES
        return _Cursor(self, (start.unpacked + skip) // PIECE_BYTES, _in_blocks(without_start(skip, pieces)))

    def _keep(self, number: int, block: bytes) -> bytes:
        _blocks[self, number] = block
        if len(_blocks) > _BLOCKS_KEPT:
            _blocks.popitem(last=False)
        return block


def _in_blocks(pieces: Pieces) -> Pieces:
    """Content that is cut short just ends, and whoever needs the rest says what is missing."""
    held = b""
    try:
        for piece in pieces:
            held += piece
            while len(held) >= PIECE_BYTES:
                yield held[:PIECE_BYTES]
                held = held[PIECE_BYTES:]
    except BrokenContent as damage:
        if not damage.is_cut:
            raise
    yield held


def _held(member: Member) -> list[bytes]:
    blocks = []
    for block in _in_blocks(member.content()):
        blocks.append(block)
        if len(blocks) > MAX_PIPED_BYTES // PIECE_BYTES:
            raise BrokenContent(
                f"an archive or e-mail of over {MAX_PIPED_BYTES >> 20} MiB cannot be read from a pipe. Name its file.",
                f"архив или письмо больше {MAX_PIPED_BYTES >> 20} МиБ нельзя прочитать из канала. Укажите сам файл.",
            )
    return blocks


class _File(io.RawIOBase):
    def __init__(self, content: SeekableContent) -> None:
        self._content = content
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        base = self._content.size if whence == io.SEEK_END else self._position if whence == io.SEEK_CUR else 0
        if base + offset < 0:
            raise OSError("a seek before the start")
        self._position = base + offset
        return self._position

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        piece = next(self._content.pieces(self._position, self._position + len(buffer)), b"")
        buffer[: len(piece)] = piece
        self._position += len(piece)
        return len(piece)
