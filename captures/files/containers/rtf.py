r"""The text of an RTF document.

RTF is text among control words (`\par`, `\u1055`), escaped bytes (`\'cf`) and groups in braces. A group that begins
with `\*` or with a word such as `\fonttbl` holds no text of the document.
"""

import re
from itertools import chain

from captures.files.containers.charsets import as_bytes
from captures.files.members import BrokenContent, Pieces

_TOKEN = re.compile(rb"\\([a-zA-Z]{1,32})(-?\d{1,10})? ?|\\'([0-9a-fA-F]{2})|\\(.)|([{}])|([^\\{}\r\n]+)", re.DOTALL)
_LONGEST_CONTROL = 48
_MAX_DEPTH = 1024
_NO_TEXT = frozenset(
    (b"*", b"fonttbl", b"colortbl", b"stylesheet", b"info", b"pict", b"header", b"footer", b"listtext", b"pntext")
)
_CHARACTERS = {
    **dict.fromkeys((b"par", b"line", b"row", b"page", b"sect", b"\n", b"\r"), "\n"),
    **dict.fromkeys((b"tab", b"cell"), "\t"),
    **dict.fromkeys((b"_", b"endash", b"emdash"), "-"),
    **{mark: mark.decode() for mark in (b"\\", b"{", b"}")},
    b"~": " ",
}
_CYRILLIC_FONT = 204


class _Reader:
    def __init__(self) -> None:
        self.depth = 0
        self.has_object = False
        self._hidden_from = _MAX_DEPTH
        self._encoding = "cp1251"
        # A Unicode character is followed by this many stand-ins for older readers.
        self._stand_ins, self._stand_ins_left = 1, 0
        self._binary_left = 0

    def read(self, data: bytes, stop: int) -> tuple[str, int]:
        """The text of the tokens that begin before `stop`, and where the next one begins."""
        said, at = [], 0
        while at < stop:
            if skipped := min(self._binary_left, len(data) - at):
                self._binary_left -= skipped
                at += skipped
            elif token := _TOKEN.match(data, at):
                at, text = token.end(), self._take(*token.groups())
                if self.depth < self._hidden_from:
                    said.append(text)
            else:
                at += 1
        return "".join(said), at

    def _take(self, word: bytes, number: bytes, byte: bytes, symbol: bytes, brace: bytes, text: bytes) -> str:
        if text or byte:
            text = text or bytes.fromhex(byte.decode())
            skipped = min(self._stand_ins_left, len(text))
            self._stand_ins_left -= skipped
            return text[skipped:].decode(self._encoding, "replace")
        self._stand_ins_left = 0
        if not brace:
            return self._control(word or symbol, int(number or 0))
        self.depth += 1 if brace == b"{" else -1
        if self.depth < self._hidden_from:
            self._hidden_from = _MAX_DEPTH
        return ""

    def _control(self, word: bytes, number: int) -> str:
        if word in _NO_TEXT:
            self._hidden_from = min(self._hidden_from, self.depth)
        elif word == b"u":
            self._stand_ins_left = self._stand_ins
            return chr(number % 0x10000)
        elif word == b"uc":
            self._stand_ins = max(0, number)
        elif word == b"bin":
            self._binary_left = max(0, number)
        elif word == b"objdata":
            self.has_object = True
        elif word == b"ansicpg" and 1250 <= number <= 1258:
            self._encoding = f"cp{number}"
        elif word == b"fcharset" and number == _CYRILLIC_FONT:
            self._encoding = "cp1251"
        return _CHARACTERS.get(word, "")


def rtf_text(pieces: Pieces) -> Pieces:
    reader, held = _Reader(), b""
    for piece in chain(pieces, [None]):
        held += piece or b""
        text, end = reader.read(held, len(held) - (0 if piece is None else _LONGEST_CONTROL))
        held = held[end:]
        yield as_bytes(text)
    if reader.depth > 0:
        raise BrokenContent("the document is cut short.", "документ оборван.", is_cut=True)
    if reader.has_object:
        raise BrokenContent(
            "a file that is set into the document was not checked. Save it apart.",
            "файл, вставленный в документ, не проверен. Сохраните его отдельно.",
        )
