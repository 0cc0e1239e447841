"""Hex and nothing else: spaced or not, with commas or 0x, on one line or many."""

import re
from collections.abc import Iterator

from captures.chunk import Chunk, Link
from captures.text.document import Document, signature
from captures.text.hexpairs import PAIR, is_mostly_pairs, leading_pairs, loose_hex

_BYTE = rf"(?:0x|\\x|\$)?{PAIR}h?"
_OPENING = r"[{\[(\"'`]{0,3} ?"
# A short number alone on a line is hex only where a block of text begins with it.
SIGNATURE = signature(
    rf"(?:(?<=\A\n){_OPENING}{_BYTE}"
    rf"|{_OPENING}(?:{_BYTE}[ ,;\t]{{0,3}}){{3}}"
    rf"|{_OPENING}(?:{PAIR}[-:]){{3}}{PAIR}[-:0-9a-f]*+)"
    r"[0-9a-fxh,;$\\ \t]*+[}\])\"'`;.]{0,4} *+$"
)

_SPACED = re.compile(rf"{PAIR}[,\s]{{1,2}}(?:0x)?{PAIR}")
_UNSPACED = re.compile(r"[0-9A-Fa-f]++")
_LONGEST_PASTE = 2048
_CHUNK_BYTES = 4096


def read(document: Document) -> Iterator[Chunk]:
    link = Link(document.name, directions="mixed", may_be_foreign=not _is_pasted(document.sample))
    for number, line in document.lines():
        data, is_whole = _row(line.strip().rstrip("."))
        for start in range(0, len(data), _CHUNK_BYTES):
            yield document.chunk(link, None, data[start : start + _CHUNK_BYTES], None, number)
        if not is_whole:
            yield document.damaged(link, None, None, number)


def _is_pasted(sample: str) -> bool:
    """Someone who pastes a few bytes wants them shown even if they are wrong. A lone hash in a text is not that."""
    return len(sample) <= _LONGEST_PASTE and (bool(_SPACED.search(sample)) or "\n" not in sample.strip())


def _row(line: str) -> tuple[bytes, bool]:
    if line.startswith("#") or not line:
        return b"", True
    if (data := loose_hex(line)) is not None:
        return data, True
    without_last_digit = loose_hex(line[:-1].rstrip("xX").removesuffix(" 0"))
    if without_last_digit and len(without_last_digit) > 1:
        return without_last_digit, False
    if is_mostly_pairs(line) or (_UNSPACED.match(line) and len(line) > 16 and " " not in line):
        return leading_pairs(line)[0], False
    return b"", True
