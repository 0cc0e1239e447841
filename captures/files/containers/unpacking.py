"""Takes the wrappings off a file, layer by layer, until only files that may be captures are left.

    shop.eml                           an e-mail: its body and each attachment are members
    shop.eml/logs.zip                  an archive: each file is a member
    shop.eml/logs.zip/till.log.1.gz    a packed file: the same member, with one more filter

Only first bytes are read here. What cannot be opened comes out as a member too, with its refusal.
"""

from collections.abc import Iterator

from captures.files.containers import kinds
from captures.files.containers.kinds import Kind, not_checked
from captures.files.members import BrokenContent, Member

MAX_DEPTH = 8
MAX_MEMBERS = 10_000
# All that one file unpacks to, at every depth together: this many times its size, and never less than the floor.
MAX_TOTAL_EXPANSION = 2000
TOTAL_FLOOR_BYTES = 64 * 1024 * 1024

_TOO_DEEP = not_checked(
    f"it lies over {MAX_DEPTH} archives deep. Unpack the outer ones first.",
    f"вложенность архивов больше {MAX_DEPTH}. Сначала распакуйте внешние.",
)
_TOO_MUCH = not_checked(
    f"it holds over {MAX_MEMBERS} files or unpacks to over {MAX_TOTAL_EXPANSION} times its size, so the rest of it was "
    "left out. Unpack it first.",
    f"в нём больше {MAX_MEMBERS} файлов или он сжат более чем в {MAX_TOTAL_EXPANSION} раз, поэтому остаток пропущен. "
    "Сначала распакуйте его.",
)


def unpacked(file: Member, *, is_raw: bool = False) -> Iterator[Member]:
    """With `is_raw` the bytes are wanted as they are, and only gzip is taken off."""
    unpacker = _Unpacker(file, is_raw)
    yield from unpacker.members(file, 0)
    if unpacker.is_exhausted:
        yield file.refused(_TOO_MUCH)


class _Unpacker:
    def __init__(self, file: Member, is_raw: bool) -> None:
        self._is_raw = is_raw
        self._members_left = MAX_MEMBERS
        self._most_bytes = MAX_TOTAL_EXPANSION * (TOTAL_FLOOR_BYTES if file.size is None else file.size)
        self._bytes_left = self._most_bytes = max(TOTAL_FLOOR_BYTES, self._most_bytes)

    @property
    def is_exhausted(self) -> bool:
        return self._members_left < 0 or self._bytes_left < 0

    def members(self, member: Member, depth: int) -> Iterator[Member]:
        if member.refusal:
            yield member
            return
        try:
            head, member = member.peeked()
            kind = kinds.kind_of(head)
            if self._is_raw and kind != "gzip":
                yield member
            elif kind is None:
                yield _plain(member, head)
            elif depth >= MAX_DEPTH:
                yield member.refused(_TOO_DEEP)
            else:
                yield from self._opened(member, kind, depth + 1)
        except BrokenContent as damage:
            yield member.refused(not_checked(*damage.notice))

    def _opened(self, member: Member, kind: Kind, depth: int) -> Iterator[Member]:
        if kind in ("gzip", "bzip2", "xz"):
            from captures.files.containers.compression import Decompression

            yield from self.members(member.filtered(Decompression(kind, self._most_bytes)), depth)
        elif kind in ("zip", "tar", "mail"):
            for inner in _listed(member, kind):
                self._members_left -= 1
                self._bytes_left -= 0 if inner.refusal else inner.size or 0
                if self.is_exhausted:
                    return
                yield from self.members(inner, depth)
        else:
            yield _as_text(member, kind)


def _plain(member: Member, head: bytes) -> Member:
    if why := kinds.why_irrelevant(head):
        return member.refused(why, is_irrelevant=True)
    return member.refused(why) if (why := kinds.why_closed(head)) else member


def _listed(member: Member, kind: Kind) -> Iterator[Member]:
    if kind == "mail":
        from captures.files.containers.mail import mail_members

        return mail_members(member)
    from captures.files.containers.archives import tar_members, zip_members

    return zip_members(member) if kind == "zip" else tar_members(member)


def _as_text(member: Member, kind: Kind) -> Member:
    if kind == "rtf":
        from captures.files.containers.rtf import rtf_text

        return member.filtered(rtf_text)
    from captures.files.containers.chats import html_text, telegram_text

    return member.filtered(html_text if kind == "html" else telegram_text)
