"""A log from file to file, as its driver or logrotate rotates it. Each file is read to its end, and once.

    renamed            x.log -> x.log.1, then a new x.log    The old one is read until the new one has bytes, since the
                                                             driver may still be writing to it
    copied, truncated  x.log => x.log.1 or x.log.1.gz        What we had not yet read is taken from the copy
    truncated          or deleted and made again             The file is read from its start
    replaced           by a longer copy, as rsync does       It goes on from the same place
    a new name         x-2026-03-02.log, x_00002.pcapng      It follows once it has bytes

If the log was rotated several times while we were busy, the parts in between are read in the order they were written.
"""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import takewhile
from pathlib import PurePath
from typing import NamedTuple

from captures.files.containers.kinds import kind_of
from captures.files.containers.unpacking import unpacked
from captures.files.cut_lines import rest_of_cut_line
from captures.files.following.growing_file import MARK_BYTES, GrowingFile, is_text
from captures.files.following.neighbours import Neighbour, Neighbours, begin_alike, name_of
from captures.files.following.pipe import POLL_SECONDS
from captures.files.members import BrokenContent, Member, Pieces, cannot_read, members_on_disk
from captures.source import Notice

_LISTING_SECONDS = 0.1
# A driver may keep the file to itself while it writes a line.
_LOCKED_SECONDS = 2.0


class LogFiles(NamedTuple):
    # The file that is being written.
    path: str
    # Finished parts, to be read first.
    earlier: Sequence[Member] = ()
    # How much of the file's start has been moved to the last of those.
    size_moved: int = 0


class GrowingLog:
    def __init__(self, files: LogFiles, tell: Callable[[Notice], None], is_stopping: Callable[[], bool]) -> None:
        # Where the driver writes now.
        path = self._path = files.path
        self._earlier, self._tell, self._is_stopping = files.earlier, tell, is_stopping
        self._neighbours = Neighbours(path)
        for part in self._neighbours.parts():
            self._neighbours.remember(part.identity, part.head)
        self._file: GrowingFile | None = None
        self._next_listing = 0.0
        self._failing_since: float | None = None
        # How much of the next file has been given as the end of a line that the rotation cut.
        self._given = files.size_moved
        if os.path.lexists(path):
            with suppress(OSError):
                self._file = GrowingFile(path)
        else:
            self._say("no such file yet; waiting for it.", "такого файла пока нет; жду, когда он появится.")

    def parts(self) -> Iterator[Member | None]:
        """Each must be read to its end before the next is asked for. None says that there is no file yet."""
        try:
            yield from takewhile(lambda _: not self._is_stopping(), self._earlier)
            while not self._is_stopping():
                if file := self._file:
                    yield Member(file.path, PurePath(file.path).name, file.path, self._pieces, is_pipe=True)
                    continue
                yield None
                time.sleep(POLL_SECONDS)
                with self._patiently():
                    self._file = self._open_next(None, has_left=True)
        finally:
            if self._file:
                self._file.close()

    def _pieces(self) -> Pieces:
        """One file's, with an empty piece whenever it has no more."""
        file, skip, self._given = self._file, self._given, 0
        assert file
        is_leading = True
        for piece in self._until_next(file):
            size = len(piece)
            piece, skip = piece[skip:], max(0, skip - size)
            if is_leading and piece:
                # A driver that does not append goes on at its old offset in a truncated file, behind a run of zeros.
                zeros = len(piece) - len(piece.lstrip(b"\0"))
                piece = piece[zeros - zeros % 2 :] if zeros > 3 else piece
                is_leading = not piece
            if piece or not size:
                yield piece

    def _until_next(self, file: GrowingFile) -> Pieces:
        is_there, following = True, None
        try:
            # One more look after a request to stop, for the last lines.
            is_last = False
            while not is_last:
                is_last = self._is_stopping()
                with self._patiently():
                    piece = file.read() if is_there else b""
                    if piece is None:
                        is_there = self._find_again(file)
                        if not is_there:
                            yield from filter(None, self._rest_of_packed_copy(file))
                        continue
                    if piece:
                        yield piece
                        continue
                    if following:
                        if rest := self._rest_of_line(file, following):
                            yield rest
                        return
                    if following := self._open_next(file, has_left=not is_there):
                        # The old file is looked at once more: it may have grown while we were listing.
                        continue
                yield b""
                time.sleep(POLL_SECONDS)
        finally:
            if file.head:
                self._neighbours.remember(file.identity, file.head)
            file.close()
            self._file = following

    def _find_again(self, file: GrowingFile) -> bool:
        """What was being read is not where it was. Look for it under another name, or for a copy."""
        parts = [part for part in self._neighbours.parts() if self._neighbours.is_new(part) or part.path == file.path]
        others = [part for part in parts if part.identity != file.identity and begin_alike(file.head, part.head)]
        copies = sorted((part.path for part in others), key=lambda path: path == self._path)
        for path in filter(None, [self._neighbours.renamed(file.identity), *copies] if file.head else []):
            with suppress(FileNotFoundError):
                if file.goes_on_in(path):
                    file.move_to(path)
                    return True
        return False

    def _rest_of_packed_copy(self, file: GrowingFile) -> Pieces:
        for part in self._neighbours.parts() if file.head else ():
            if kind_of(part.head) and self._neighbours.is_new(part):
                self._neighbours.remember(part.identity, part.head)
                with suppress(BrokenContent):
                    for copy in unpacked(next(members_on_disk(part.path))):
                        if not copy.refusal and (rest := file.rest_in(copy)):
                            yield from rest
                            return
        if file.head:
            self._say(
                "the file was truncated or deleted; what is written to it next will be read from its start.",
                "файл очищен или удалён; то, что запишут в него дальше, будет прочитано с начала.",
            )

    def _open_next(self, file: GrowingFile | None, *, has_left: bool) -> GrowingFile | None:
        """The file that comes after this one, once there is one with bytes in it."""
        if time.monotonic() < self._next_listing:
            return None
        self._next_listing = time.monotonic() + _LISTING_SECONDS
        current = self._neighbours.look_at(self._path)
        is_read = bool(file and current and current.identity == file.identity and not has_left)
        parts = [
            part
            for part in self._neighbours.parts()
            if part.path != self._path and self._is_unread(part, file, current)
        ]
        if is_read and file and file.head:
            parts = [part for part in parts if self._has_later_name(part)]
        elif current and current.head and not is_read:
            parts = [part for part in parts if not self._has_later_name(part) or part.modified < current.modified]
            parts.append(current)
        elif not current and os.path.isfile(self._path):
            # It is there and cannot be read; this raises the cause.
            GrowingFile(self._path).close()
        if not parts or (file and _is_half_a_line(file, parts[0])):
            return None
        following = GrowingFile(parts[0].path)
        if following.identity != parts[0].identity:
            following.close()
            return None
        self._next_listing = 0
        if self._has_later_name(parts[0]) and (is_read or not current):
            self._path = following.path
        return following

    def _is_unread(self, part: Neighbour, file: GrowingFile | None, current: Neighbour | None) -> bool:
        if kind_of(part.head) or not self._neighbours.is_new(part) or (file and part.identity == file.identity):
            return False
        # It may be a copy that is being made, unless it is another day's file with the same banner.
        originals = [each.head for each in (file, current) if each and each.head]
        return bool(name_of(self._path).date) or not any(begin_alike(head, part.head) for head in originals)

    def _has_later_name(self, part: Neighbour) -> bool:
        """Where the current file has no date in its name, those with one are its past."""
        own, other = name_of(self._path), part.name
        return other.date >= own.date if own.date else bool(other.counts_up and not other.date)

    def _rest_of_line(self, file: GrowingFile, following: GrowingFile) -> bytes:
        part = self._neighbours.look_at(following.path)
        if not part or not is_text(file.head):
            return b""
        rest, self._given = rest_of_cut_line(file.head, file.tail, part.head) or (b"", 0)
        return rest

    @contextmanager
    def _patiently(self) -> Iterator[None]:
        """A lock or a lost network share may pass, so a failure is only told, and only if it lasts."""
        try:
            yield
        except OSError as error:
            self._failing_since = self._failing_since or time.monotonic()
            self._next_listing = 0
            if time.monotonic() - self._failing_since > _LOCKED_SECONDS:
                en, ru = cannot_read(error).notice
                self._say(f"{en} Still trying.", f"{ru} Попытки продолжаются.")
        else:
            self._failing_since = None

    def _say(self, en: str, ru: str) -> None:
        name = PurePath(self._path).name
        self._tell(Notice(f"{name}: {en}", f"{name}: {ru}"))


def _is_half_a_line(file: GrowingFile, part: Neighbour) -> bool:
    """The old file ends inside a line, and the new one has too little to tell whether it goes on with that."""
    is_short = len(part.head) < MARK_BYTES
    return is_short and is_text(file.head) and rest_of_cut_line(file.head, file.tail, part.head) is None
