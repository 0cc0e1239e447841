"""Hex and nothing else: spaced or not, with commas or 0x, as a Python literal, on one line or many."""

import codecs
import re
from collections.abc import Iterator

from captures.chunk import HOST, Chunk, Link
from captures.text import bare_payloads
from captures.text.document import Document, signature
from captures.text.hexpairs import PAIR, is_mostly_pairs, leading_pairs, loose_hex

_BYTE = rf"(?:(?:0x|\\x|#?\$)?{PAIR}h?|0x[0-9a-f]\b)"
# A label is dropped, since one program's TX is another's RX; the bytes tell the direction.
_LABEL = r"(?:(?:[tr]x|send|sent|recv|request|reply|response|запрос|ответ) ?[:=]|=>|<=|<<) {0,4}"
_OPENING = rf"(?:{_LABEL})?[{{\[(\"'`]{{0,3}} ?"
_LITERAL = r"""b(?P<quote>['"])(?P<escaped>(?:\\x[0-9a-fA-F]{2}|\\[\\'"nrt]|[ -\[\]-~]){1,8192}?)(?P=quote) *+$"""
# A short number alone on a line is hex only where a block of text begins with it.
SIGNATURE = signature(
    rf"(?:(?<=\A\n){_OPENING}{_BYTE}"
    rf"|{_OPENING}(?:{_BYTE}[ ,;\t]{{0,3}}){{3}}"
    rf"|{_OPENING}(?:{PAIR}[-:]){{3}}{PAIR}[-:0-9a-f]*+)"
    r"[0-9a-fxh,;#$\\ \t]*+[}\])\"'`;.]{0,4} *+$"
    rf"|(?:{_LABEL})?{_LITERAL}"
)

_LABELLED = re.compile(rf"^[> ]*+{_LABEL}", re.IGNORECASE)
_PYTHON_BYTES = re.compile(_LITERAL)
_SPACED = re.compile(rf"{PAIR}[,\s]{{1,2}}(?:0x)?{PAIR}")
_UNSPACED = re.compile(r"[0-9A-Fa-f]++")
_LONGEST_PASTE = 2048
_CHUNK_BYTES = 4096


def read(document: Document) -> Iterator[Chunk]:
    link = Link(document.name, directions="mixed", may_be_foreign=not _is_pasted(document.sample))
    is_one_line = "\n" not in document.sample.strip()
    for number, line in document.lines():
        data, is_whole = _row(_LABELLED.sub("", line.strip().rstrip(".")))
        if is_one_line and number == 1 and data and is_whole and bare_payloads.is_request(data):
            yield document.chunk(Link(document.name, bare_payloads=True), HOST, data, None, number)
            continue
        for start in range(0, len(data), _CHUNK_BYTES):
            yield document.chunk(link, None, data[start : start + _CHUNK_BYTES], None, number)
        if not is_whole:
            yield document.damaged(link, None, None, number)


def _is_pasted(sample: str) -> bool:
    """Someone who pastes a few bytes wants them shown even if they are wrong. A lone hash in a text is not that."""
    return len(sample) <= _LONGEST_PASTE and (bool(_SPACED.search(sample)) or "\n" not in sample.strip())


def _row(line: str) -> tuple[bytes, bool]:
    if not line or (line.startswith("#") and not line.startswith("#$")):
        return b"", True
    if literal := _PYTHON_BYTES.match(line):
        return codecs.decode(literal["escaped"], "unicode_escape").encode("latin-1"), True
    if (data := loose_hex(line)) is not None:
        return data, True
    without_last_digit = loose_hex(line[:-1].rstrip("xX").removesuffix(" 0"))
    if without_last_digit and len(without_last_digit) > 1:
        return without_last_digit, False
    if is_mostly_pairs(line) or (_UNSPACED.match(line) and len(line) > 16 and " " not in line):
        return leading_pairs(line)[0], False
    return b"", True
