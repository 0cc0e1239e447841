"""A member that is being read: its first bytes, its pieces, and how far the reading has come."""

import io
from typing import BinaryIO

from captures.files.members import PIECE_BYTES, BrokenContent, Member, Pieces, peek
from captures.source import CaptureError, NotChecked, Notice, Unread


class OpenMember:
    """Its content is `pieces`, which begins with `head`."""

    def __init__(self, member: Member, notices: list[Notice]) -> None:
        self.member = member
        self.path, self.name, self.size = member.path, member.name, member.size
        self.bytes_read = 0
        self._notices = notices
        self._closed = False
        if member.refusal:
            raise self.error(*member.refusal)
        self._stored = member.stored()
        try:
            self.head, pieces = peek(member.content(self._counted()), is_pipe=member.is_pipe)
        except BrokenContent as damage:
            raise self.error(*damage.notice) from damage
        self.pieces = self._up_to_damage(pieces)

    def as_stream(self) -> BinaryIO:
        return io.BufferedReader(_PieceReader(self.pieces), PIECE_BYTES)

    def close(self) -> None:
        self._closed = True
        # This drops the last references to the open file and the buffers, without waiting for the garbage collector.
        self._stored = self.pieces = iter(())
        self.head = b""

    def tell(self, kind: type[Notice], en: str, ru: str) -> None:
        notice = kind(f"{self.name}: {en}", f"{self.name}: {ru}")
        if notice not in self._notices:
            self._notices.append(notice)

    def error(self, en: str, ru: str) -> CaptureError:
        name = self.name if self.member.is_pipe else self.path
        return CaptureError(f"{name}: {en}", f"{name}: {ru}")

    def _counted(self) -> Pieces:
        while (piece := next(self._stored, None)) is not None:
            self.bytes_read += len(piece)
            yield piece

    def _up_to_damage(self, pieces: Pieces) -> Pieces:
        try:
            yield from filter(None, pieces)
        except BrokenContent as damage:
            if self._closed:
                return
            if not damage.is_cut and not self.member.is_found:
                raise self.error(*damage.notice) from damage
            self.tell(
                Unread if damage.is_cut else NotChecked,
                f"{damage.notice.en} All that comes before the damage was read." if damage.is_cut else damage.notice.en,
                f"{damage.notice.ru} Всё, что до повреждения, прочитано." if damage.is_cut else damage.notice.ru,
            )


class _PieceReader(io.RawIOBase):
    def __init__(self, pieces: Pieces) -> None:
        self._pieces = pieces
        self._rest = b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        piece = self._rest or next(self._pieces, b"")
        size = min(len(buffer), len(piece))
        buffer[:size], self._rest = piece[:size], piece[size:]
        return size
