"""The files in a ZIP or a tar archive."""

import lzma
import re
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from copy import copy
from functools import partial
from itertools import chain
from typing import IO

from captures.files.containers import compression, office
from captures.files.containers.charsets import decoded_name
from captures.files.containers.kinds import IS_PROGRAM, not_checked
from captures.files.containers.seekable import SeekableContent
from captures.files.members import PIECE_BYTES, BrokenContent, Member, Pieces, is_hidden

_ENCRYPTED_FLAG, _END_MARKER_FLAG, _UTF8_FLAG = 0x1, 0x2, 0x800
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
_PROGRAM_MANIFESTS = frozenset(("META-INF/MANIFEST.MF", "AndroidManifest.xml"))
# All that the standard library raises for a damaged archive.
_DAMAGE = (
    *(zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError, struct.error),
    *(EOFError, OSError, ValueError, OverflowError, NotImplementedError, IndexError),
    # tarfile reads an extended header whole, whatever size it claims, and a chain of them by recursion.
    *(MemoryError, RecursionError),
)

_ENCRYPTED = not_checked(
    "it is encrypted. Unpack it with the password first.", "файл зашифрован. Сначала распакуйте его с паролем."
)
_OTHER_METHOD = not_checked(
    "it is packed by a method that tillscope lacks, such as Deflate64. Unpack it first.",
    "файл сжат способом, которого tillscope не знает, например Deflate64. Сначала распакуйте его.",
)


def zip_members(archive: Member) -> Iterator[Member]:
    try:
        opened = zipfile.ZipFile(SeekableContent(archive).as_file())
    except _DAMAGE as error:
        raise _damaged("ZIP") from error
    if _PROGRAM_MANIFESTS.intersection(opened.namelist()):
        yield archive.refused(IS_PROGRAM, is_irrelevant=True)
        return
    members = [
        (name, _zip_member(archive, opened, entry, name))
        for entry in opened.infolist()
        if (name := _shown(_zip_name(entry)))
    ]
    yield from office.document_members(archive, dict(members)) or (member for _, member in members)


def _zip_name(entry: zipfile.ZipInfo) -> str:
    # Without the flag, zipfile reads the name as CP437, which keeps every byte.
    return entry.filename if entry.flag_bits & _UTF8_FLAG else decoded_name(entry.filename.encode("cp437", "replace"))


def _zip_member(archive: Member, opened: zipfile.ZipFile, entry: zipfile.ZipInfo, name: str) -> Member:
    if entry.compress_type in (zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA):
        stored = partial(_unpacked_in_pieces, opened, entry)
    else:
        stored = partial(_pieces, partial(opened.open, entry), "ZIP")
    member = archive.inner(name, stored, entry.file_size)
    if entry.flag_bits & _ENCRYPTED_FLAG:
        return member.refused(_ENCRYPTED)
    if entry.compress_type not in _METHODS:
        return member.refused(_OTHER_METHOD)
    if compression.expands_too_far(entry.compress_size, entry.file_size):
        return member.refused(not_checked(*compression.too_packed().notice))
    return member


def _unpacked_in_pieces(opened: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Pieces:
    """With these two methods zipfile unpacks all that a read holds at once, and that can be gigabytes."""
    as_stored = copy(entry)
    as_stored.compress_type, as_stored.file_size = zipfile.ZIP_STORED, entry.compress_size
    del as_stored.CRC
    packed, kind = _pieces(partial(opened.open, as_stored), "ZIP"), "bzip2"
    if entry.compress_type == zipfile.ZIP_LZMA:
        # A ZIP has four bytes before LZMA's five of settings; a file of its own has the size behind them.
        head, kind = next(packed, b""), "LZMA"
        size = -1 if entry.flag_bits & _END_MARKER_FLAG else entry.file_size
        packed = chain([head[4:9] + size.to_bytes(9, "little", signed=True)[:8] + head[9:]], packed)
    checksum = 0
    try:
        for piece in compression.Decompression(kind, entry.file_size)(packed):
            checksum = zlib.crc32(piece, checksum)
            yield piece
    except BrokenContent as damage:
        raise _damaged("ZIP") from damage
    if checksum != entry.CRC:
        raise _damaged("ZIP")


def tar_members(archive: Member) -> Iterator[Member]:
    content = SeekableContent(archive)
    try:
        # It is given no path, so there is nothing to close.
        opened = tarfile.TarFile(fileobj=content.as_file(), encoding="utf-8")
        for entry in opened:
            if entry.isfile() and (name := _shown(decoded_name(entry.name.encode(errors="surrogateescape")))):
                yield archive.inner(name, partial(_pieces, partial(opened.extractfile, entry), "tar"), entry.size)
    except _DAMAGE as error:
        raise _damaged("tar") from error
    # tarfile takes a bad or missing header for the end, which in a sound archive is a block of zeros.
    if b"".join(content.pieces(opened.offset, opened.offset + tarfile.BLOCKSIZE)) != bytes(tarfile.BLOCKSIZE):
        raise _damaged("tar")


def _shown(name: str) -> str:
    """Empty for a folder or a hidden file."""
    steps = re.split(r"[/\\]", name)
    if not steps[-1] or any(map(is_hidden, steps)):
        return ""
    return "/".join(step for step in steps if step not in ("", ".", ".."))


def _pieces(open_entry: Callable[[], IO[bytes] | None], kind: str) -> Pieces:
    try:
        stream = open_entry()
        while stream and (piece := stream.read(PIECE_BYTES)):
            yield piece
    except _DAMAGE as error:
        raise _damaged(kind) from error


def _damaged(kind: str) -> BrokenContent:
    return BrokenContent(
        f"the {kind} archive is damaged, cut short or one volume of several. Ask for it again.",
        f"архив {kind} повреждён, оборван или разбит на тома. Попросите прислать его снова.",
    )
