"""Names and text whose encoding is stated loosely, or not at all."""

import codecs
import re
from collections.abc import Iterator

from captures.files.members import Pieces, peek

# Without ё, which is what CP866 makes of CP1251's common с.
_RUSSIAN_LETTER = re.compile("[А-я]")


def decoded_name(name: bytes) -> str:
    """Windows packs Russian names as CP866, and some programs as CP1251."""
    try:
        return name.decode()
    except UnicodeDecodeError:
        readings = (name.decode(encoding, "replace") for encoding in ("cp866", "cp1251"))
        return max(readings, key=lambda text: len(_RUSSIAN_LETTER.findall(text)))


def as_text(pieces: Pieces, charset: str | None) -> Iterator[str]:
    """With no charset that Python knows, bytes that are not UTF-8 survive `as_bytes`, for the text reader to judge."""
    try:
        b"\xff".decode(charset or "", "replace")
    except (LookupError, ValueError):
        charset = None
    if charset is None or codecs.lookup(charset).name in ("ascii", "utf-8"):
        return codecs.iterdecode(pieces, "utf-8", "surrogateescape")
    if (name := codecs.lookup(charset).name) in ("utf-16", "utf-32"):
        # The incremental decoders of these two refuse text that has no byte-order mark.
        head, pieces = peek(pieces, is_pipe=False)
        name += "-be" if head.startswith((b"\xfe\xff", b"\0")) else "-le"
    return codecs.iterdecode(pieces, name, "replace")


def as_bytes(text: str) -> bytes:
    try:
        return text.encode(errors="surrogateescape")
    except UnicodeEncodeError:
        # Half of an emoji, which RTF and JSON spell as two numbers.
        return text.encode(errors="ignore")
