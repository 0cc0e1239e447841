"""Bytes to clean text: encodings, line ends, and what editors, terminals and mail programs add."""

import codecs
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise

MAX_LINE_BYTES = 8 * 1024 * 1024

# UTF-32LE comes first because its mark begins with that of UTF-16LE.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# The control bytes that text does not use. NUL is apart: a crash or a truncation leaves runs of it in a log.
_CONTROLS = bytes(set(range(1, 32)) - set(b"\t\n\f\r\x1a\x1b"))
# Never UTF-8, and at most a one-letter word in CP1251. A0 is kept, being that code page's no-break space.
_LONE_HIGH_BYTE = re.compile(rb"[\x80-\x9f\xa1-\xff](?<![\x80-\xff].)(?![\x80-\xff])")
# Beside a Russian word, or on its own between words, a letter is such a word.
_LONE_LETTER = rb"(?<=[\xc0-\xff] )[\xc0-\xff]|(?<![^\s\"(])[\xc0-\xff](?= [\xc0-\xff]{2}| (?![0-9A-Fa-f]{2}\b)\w)"
_STRAY_IN_CP1251 = re.compile(rb"(?!%s)%s" % (_LONE_LETTER, _LONE_HIGH_BYTE.pattern))
_LONE_CR = re.compile(rb"\r(?!\n)")
_ASCII = bytes(range(128))
_HIGH_OR_NOT = b" " * 128 + b"#" * 128
_COLOUR = re.compile(r"\x1b\[[0-9;]{0,20}[mK]")
# A spreadsheet saves a line that it takes for one cell like this.
_QUOTED_LINE = re.compile(r'^"((?:[^"\n]++|""){1,4096}+)"$', re.MULTILINE)
_TYPOGRAPHY = {
    **dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f", " "),
    **dict.fromkeys("\ufeff\ufffd\u200b\u200e\u200f", ""),
    **dict.fromkeys("\u2010\u2011\u2013\u2014\u2212", "-"),
    # macOS can save this letter in two parts.
    "и\u0306": "й",
    "\u2192": "->",
    "\u2190": "<-",
}


def wide_encoding(head: bytes) -> str | None:
    """The name of the UTF-16 or UTF-32 encoding of a file that begins so, or None."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    for encoding, high, low in (("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2])):
        # The high byte is 00 for Latin letters and 04 for Cyrillic ones.
        latin, cyrillic = high.count(0), high.count(4)
        if latin and latin + cyrillic >= 0.9 * len(high) and low.count(0) <= 0.05 * len(low):
            return encoding
    return None


def looks_binary(head: bytes) -> bool:
    if encoding := wide_encoding(head):
        head = head.decode(encoding, "ignore").encode()
    controls = len(head) - len(head.translate(None, _CONTROLS))
    return controls * 100 > len(head) or (0 in head and b"\n" not in head and any(head))


def as_utf8(encoding: str, pieces: Iterable[bytes]) -> Iterator[bytes]:
    return (text.encode() for text in codecs.iterdecode(pieces, encoding, "ignore"))


def whole_lines(text: bytes) -> bytes:
    """The start of a file, without a last line that has no end yet."""
    encoding = wide_encoding(text) or "ascii"
    ends = ("\n".encode(encoding), "\r".encode(encoding))
    width, size = len(ends[0]), len(text)
    while (at := max(text.rfind(end, 0, size) for end in ends)) > 0 and at % width:
        size = at + width - 1
    return text[: at + width] if at >= 0 else b""


def text_blocks(pieces: Iterable[bytes], encoding: str | None, on_long_line: Callable[[], None]) -> Iterator[str]:
    """Runs of whole lines, each ending in a line feed; only the file's last line may lack one.

    `encoding` is what `wide_encoding` found. A line past the limit is emptied, so that line numbers hold.
    """
    if encoding:
        pieces = as_utf8(encoding, pieces)
    unfinished = bytearray()
    too_long = False
    for piece in _with_line_feeds(pieces):
        if too_long:
            _, line_feed, rest = piece.partition(b"\n")
            piece, too_long = line_feed + rest, not line_feed
        end = piece.rfind(b"\n") + 1
        if end:
            yield _clean(_decode(bytes(unfinished) + piece[:end]))
            unfinished.clear()
        unfinished += piece[end:]
        if len(unfinished) > MAX_LINE_BYTES:
            on_long_line()
            unfinished.clear()
            too_long = True
    if unfinished:
        yield _clean(_decode(bytes(unfinished)))


def _with_line_feeds(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """Turn CRLF, CR CR LF and a lone CR into LF, wherever the pieces are cut.

    A line ends at its first CR, as a growing log may have nothing behind that for a long time.
    """
    # The CRs that the last piece ended in, for which one line feed has been given.
    held = b""
    for piece in pieces:
        piece, given = held + piece.replace(b"\0", b""), bool(held)
        held = b""
        if b"\r" in piece:
            whole = len(piece) - piece[-2:].endswith(b"\r") - piece.endswith(b"\r\r")
            piece, held = piece[:whole], piece[whole:]
            if _LONE_CR.search(piece):
                piece = piece.replace(b"\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            else:
                # Twenty times as quick as replacing two bytes.
                piece = piece.replace(b"\r", b"")
        yield (piece + b"\n" * bool(held))[given:]


def _decode(block: bytes) -> str:
    """Most of a log is ASCII, so the few other bytes are picked out, and only those are looked into."""
    if block.isascii():
        return block.decode()
    high = block.translate(None, _ASCII)
    try:
        return _without_typography(block.decode(), high.decode())
    except UnicodeDecodeError:
        lone = _lone_high_bytes(block)
    without_strays = _without(block, [at for at in lone if _LONE_HIGH_BYTE.match(block, at)])
    text = without_strays.decode(errors="ignore")
    valid_bytes = len(text.encode())
    if len(without_strays) - valid_bytes <= valid_bytes - len(text):
        return _without_typography(text, text)
    text = _without(block, [at for at in lone if _STRAY_IN_CP1251.match(block, at)]).decode("cp1251", "ignore")
    return _without_typography(text, high.decode("cp1251", "ignore"))


def _lone_high_bytes(block: bytes) -> list[int]:
    kinds, places, at = b" " + block.translate(_HIGH_OR_NOT) + b" ", [], 0
    while (at := kinds.find(b"#", at)) >= 0:
        end = kinds.find(b" ", at)
        if end == at + 1:
            places.append(at - 1)
        at = end
    return places


def _without(block: bytes, places: list[int]) -> bytes:
    return b"".join(block[before + 1 : after] for before, after in pairwise([-1, *places, len(block)]))


def _without_typography(text: str, not_ascii: str) -> str:
    for fancy, plain in _TYPOGRAPHY.items():
        if fancy[-1] in not_ascii:
            text = text.replace(fancy, plain)
    return text


def _clean(text: str) -> str:
    if "\x1b" in text:
        text = _COLOUR.sub("", text)
    if '"' in text and '\n"' in "\n" + text:
        text = _QUOTED_LINE.sub(lambda line: line[1].replace('""', '"'), text)
    if "&" in text:
        text = text.replace("&gt;", ">").replace("&lt;", "<").replace("&nbsp;", " ")
    return text.replace("\x1a", "")
