"""Hex and nothing else: spaced or not, with commas or 0x, as a Python literal, on one line or many."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain, islice, pairwise

from captures.chunk import HOST, Chunk, Link
from captures.frames import frame_test
from captures.source import Inferred
from captures.text.document import Document, signature
from captures.text.hexpairs import PAIR, is_mostly_pairs, leading_pairs, loose_hex
from captures.text.inference.evidence import weigh
from captures.text.mending import bare_payloads, restoring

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
_RUN = re.compile(rf"(?<!\w)(?:(?:0x)?{PAIR}(?:, ?|[-\s])?){{4,}}(?:0x)?{PAIR}(?!\w)")
_WORDS_BETWEEN_BYTES = re.compile(rf"{PAIR}\W*\n(?:(?=.*[^\W\dA-Fa-f]{{2}}).*+\n++){{1,4}}\W*(?:0x)?{PAIR}")
_SILENCE = re.compile(
    r"(?i)time ?out|no (?:reply|answer|response)|тайм-?аут|нет ответа|не отве|ответа нет|молчит|тишина"
)
_LONGEST_LETTER = 8192
_LONGEST_PASTE = 2048
_CHUNK_BYTES = 4096


def read(document: Document) -> Iterator[Chunk]:
    if request := carried_tag(document.sample):
        document.warn(
            "these bytes are a fiscal tag. It is shown inside the command that sends tags; that command's code and its "
            "password of 0 are not in the text.",
            "эти байты - тег ФФД. Он показан внутри команды передачи тегов; её кода и пароля 0 в тексте нет.",
            kind=Inferred,
        )
        return iter([document.chunk(Link(document.name, bare_payloads=True), HOST, request, None, 1)])
    chunks = restoring.restored(_rows(document), document)
    if not _is_letter(document.sample):
        return chunks
    return chain(_with_replies_left_out(list(islice(chunks, _LONGEST_LETTER)), document), chunks)


def _is_letter(sample: str) -> bool:
    """A short text in which words stand between the bytes."""
    return len(sample) <= _LONGEST_LETTER and bool(_WORDS_BETWEEN_BYTES.search(sample))


def _with_replies_left_out(chunks: list[Chunk], document: Document) -> Iterator[Chunk]:
    """Whoever copies a request, writes some words and copies another has left out what came between, unless they say
    that nothing did."""
    lines = document.sample.split("\n")
    gaps = set()
    for one, other in pairwise(weigh([chunk.data for chunk in chunks], frame_test()).frames):
        words = " ".join(lines[chunks[one.last_row].position : chunks[other.first_row].position - 1])
        are_two_requests = one.side == other.side == HOST and one.data != other.data
        if are_two_requests and other.first_row == one.last_row + 1 and words.strip() and not _SILENCE.search(words):
            gaps.add(one.last_row)
    for row, chunk in enumerate(chunks):
        yield chunk
        if row in gaps:
            document.warn(
                f"the reply to the request that ends in line {chunk.position} is taken to be left out of the text.",
                f"принято, что ответ на запрос, который кончается в строке {chunk.position}, просто не скопировали.",
                kind=Inferred,
            )
            yield document.gap(chunk.link, None, None, chunk.position)


def carried_tag(text: str) -> bytes:
    """If a short text holds a fiscal tag and no other bytes, a bare request that carries it."""
    if len(text) > _LONGEST_PASTE:
        return b""
    test = frame_test()
    data = b"".join(loose_hex(run) or b"" for run in _RUN.findall(text))
    if not data or test.find(data) or test.unconfirmed(data) or bare_payloads.is_request(data):
        return b""
    carrier = test.tag_carrier(data)
    return carrier + data if carrier else b""


def _rows(document: Document) -> Iterator[Chunk]:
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
