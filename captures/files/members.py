"""A file to be read, wherever it lies: on disk, in a pipe, in an archive or in an e-mail."""

import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import partial
from io import BufferedIOBase
from itertools import chain
from pathlib import PurePath
from typing import cast

from captures.source import Notice

PIECE_BYTES = 64 * 1024
STANDARD_INPUT = "-"
# A pipe is not kept waiting for more than is needed to tell binary formats apart.
_PIPE_HEAD_BYTES = 32
_CAPTURE_SUFFIXES = frozenset((".pcap", ".pcapng", ".cap", ".log"))

Pieces = Iterator[bytes]
Filter = Callable[[Pieces], Pieces]


class BrokenContent(Exception):
    """Reading cannot go on. With `is_cut`, the bytes so far are sound and only the end is missing."""

    def __init__(self, en: str, ru: str, *, is_cut: bool = False) -> None:
        super().__init__(en)
        self.notice = Notice(en, ru)
        self.is_cut = is_cut


@dataclass(frozen=True)
class Member:
    """It holds no open file, and unless it is a pipe it can be read any number of times."""

    # As "logs/shop.zip/till.log", and without the folders on disk, as "shop.zip/till.log".
    path: str
    name: str
    # The file or folder that the user named.
    origin: str
    # The bytes as they are stored, and how many, where that is known.
    stored: Callable[[], Pieces]
    size: int | None = None
    # What turns the stored bytes into the content, in order: unpacking, decoding, dropping markup.
    filters: tuple[Filter, ...] = ()
    is_pipe: bool = False
    # It lies in an archive or an e-mail, so the system knows no such path.
    is_inner: bool = False
    # Why it will not be read.
    refusal: Notice | None = None
    # It is refused as a picture or a program, in which nobody expects traffic.
    is_irrelevant: bool = False

    @property
    def is_found(self) -> bool:
        """Found in a folder or an archive rather than named, so it may well be no capture."""
        return self.path != self.origin

    @property
    def is_plain_file(self) -> bool:
        """Whether the content is what the system gives for the path."""
        return not (self.is_pipe or self.is_inner or self.filters)

    @property
    def must_open(self) -> bool:
        """Whether a failure is worth a complaint. A folder holds other files too, which an option may not suit."""
        if not self.is_found:
            return True
        if self.refusal:
            return not self.is_irrelevant
        return bool(_CAPTURE_SUFFIXES.intersection(PurePath(self.path.lower()).suffixes))

    def content(self, stored: Pieces | None = None) -> Pieces:
        pieces = stored or self.stored()
        for step in self.filters:
            pieces = step(pieces)
        return pieces

    def filtered(self, *steps: Filter) -> "Member":
        return replace(self, filters=(*self.filters, *steps))

    def refused(self, why: Notice, *, is_irrelevant: bool = False) -> "Member":
        return replace(self, refusal=why, is_irrelevant=is_irrelevant)

    def inner(self, name: str, stored: Callable[[], Pieces], size: int) -> "Member":
        return Member(f"{self.path}/{name}", f"{self.name}/{name}", self.origin, stored, size, is_inner=True)

    def peeked(self) -> tuple[bytes, "Member"]:
        """The first bytes of the content, and the member to go on with, since a pipe gives them only once."""
        head, pieces = peek(self.content(), is_pipe=self.is_pipe)
        return head, replace(self, stored=lambda: pieces, filters=()) if self.is_pipe else self


def peek(pieces: Pieces, *, is_pipe: bool) -> tuple[bytes, Pieces]:
    """The first bytes, and all the pieces again. Damage after some sound bytes is raised when it is reached."""
    head, enough = b"", _PIPE_HEAD_BYTES if is_pipe else PIECE_BYTES // 2
    try:
        for piece in pieces:
            head += piece
            if len(head) >= enough:
                break
    except BrokenContent as damage:
        if not head:
            raise
        pieces = _raising(damage)
    return head, chain([head] if head else [], pieces)


def without_start(size: int, pieces: Pieces) -> Pieces:
    for piece in pieces:
        yield piece[size:]
        size = max(0, size - len(piece))


def _raising(damage: BrokenContent) -> Pieces:
    yield from ()
    raise damage


def members_on_disk(named: str) -> Iterator[Member]:
    """The file, or all the files under a folder but the hidden ones."""
    if named == STANDARD_INPUT or not os.path.isdir(named):
        yield _on_disk(named, named)
        return
    unlisted: list[OSError] = []
    for folder, folders, files in os.walk(named, onerror=unlisted.append):
        folders[:] = sorted(each for each in folders if not is_hidden(each))
        paths = (os.path.join(folder, file) for file in sorted(files) if not is_hidden(file))
        yield from (_on_disk(path, named) for path in paths if os.path.isfile(path))
    for error in unlisted:
        yield _on_disk(error.filename, named).refused(cannot_read(error).notice)


def is_hidden(name: str) -> bool:
    """What a system leaves in a folder by itself."""
    return (name.startswith(".") and name not in (".", "..")) or name.lower() in ("__macosx", "thumbs.db")


def _on_disk(path: str, origin: str) -> Member:
    name = "stdin" if path == STANDARD_INPUT else PurePath(path).name or path
    member = Member(path, name, origin, partial(file_pieces, path), is_pipe=True)
    if path == STANDARD_INPUT:
        return member if sys.stdin else member.refused(Notice("standard input is closed.", "стандартный ввод закрыт."))
    try:
        status = os.stat(path)
    except (OSError, ValueError) as error:
        return replace(member, is_pipe=False, refusal=cannot_read(error).notice)
    return replace(member, size=status.st_size, is_pipe=False) if stat.S_ISREG(status.st_mode) else member


def file_pieces(path: str, start: int = 0) -> Pieces:
    try:
        with nullcontext(sys.stdin.buffer) if path == STANDARD_INPUT else open(path, "rb") as stream:
            if start:
                stream.seek(start)
            while piece := cast(BufferedIOBase, stream).read1(PIECE_BYTES):
                yield piece
    except OSError as error:
        raise cannot_read(error) from error


def cannot_read(error: Exception) -> BrokenContent:
    if isinstance(error, FileNotFoundError):
        return BrokenContent("no such file.", "такого файла нет.")
    if isinstance(error, PermissionError):
        return BrokenContent(
            "no permission to read it, or another program has locked it.",
            "нет прав на чтение, или файл занят другой программой.",
        )
    cause = getattr(error, "strerror", None) or error
    return BrokenContent(f"cannot be read: {cause}.", f"не удаётся прочитать: {cause}.")
