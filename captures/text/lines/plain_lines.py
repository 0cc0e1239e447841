"""Reads a line of the plain notation: any prefix, an arrow, and hex pairs."""

import re
from collections.abc import Callable

from captures.chunk import DEVICE, HOST, Side
from captures.source import Inferred, Unread
from captures.text.document import Document
from captures.text.hexpairs import MASKED, PAIR, SIGN_EXTENSION, is_mostly_pairs, leading_pairs, loose_hex
from captures.text.lines.line_reading import LineOrigin, Transfer
from captures.text.lines.prefixes import Prefixes, Writer
from captures.text.stamps import StampReader

_MAX_PREFIXES = 4096
_REMARK = re.compile(r"#|//|[(;`\"'*|]|<[a-z/]|(?:- )?\[?(?:ENQ|ACK|NAK|SYN)\b")
_WRAPPED = re.compile(rf"[> \t]*+({PAIR}(?: [0-9A-Fa-f ]*+)?)$")
_WIDENED = re.compile(rf"\b{SIGN_EXTENSION}(?=[89A-Fa-f][0-9A-Fa-f]\b)")
_GROUP = re.compile(r"[0-9A-Fa-f]{3}")


class PlainLines:
    head = r"(?!#)[^<>\n]*+(?:(?<=-)>|<-) "
    run = rf"{PAIR}(?: {PAIR})*+(?= *+\n)"

    def __init__(self, document: Document, stamps: StampReader, prefixes: Prefixes) -> None:
        self._document, self._stamps, self._prefixes = document, stamps, prefixes
        self._writers: dict[str, Writer | None] = {}
        self.decode: Callable[[str], bytes] = bytes.fromhex

    def bytes_in(self, line: str) -> bytes:
        _, side, text = _around_arrow(line)
        return (loose_hex(text) or leading_pairs(text)[0]) if side else b""

    def read(self, line: str, number: int, above: Transfer | None) -> list[Transfer]:
        if "->" not in line and "<-" not in line:
            # A mail program has broken a long line in two.
            wrapped = above and _WRAPPED.match(line)
            return self._transfers(above.origin, above.time, wrapped[1], number, False) if above and wrapped else []
        prefix, side, text = _around_arrow(line)
        time, label = self._stamps.split(prefix)
        if label not in self._writers:
            if len(self._writers) >= _MAX_PREFIXES:
                self._writers.clear()
            self._writers[label] = self._prefixes.writer(label)
        if not (writer := self._writers[label]) or line[0] == "#":
            return []
        link, repair, in_prose = writer
        if in_prose and text.strip()[2:3].isalnum():
            return []
        self._stamps.describe(link)
        return self._transfers(LineOrigin(link, side, repair), time, text, number, in_prose)

    def _transfers(
        self, origin: LineOrigin, time: int | None, text: str, number: int, in_prose: bool
    ) -> list[Transfer]:
        text = self._narrowed(text)
        try:
            data, is_whole = bytes.fromhex(text), True
        except ValueError:
            data, is_whole = self._salvage(number, text, in_prose)
        return [Transfer(origin, time, data, is_whole, is_typical=True)] if data or not is_whole else []

    def _narrowed(self, text: str) -> str:
        """A signed byte printed as an int is FFFFFFC4. Among other groups of digits, that is four bytes."""
        narrowed, count = _WIDENED.subn("", text)
        if not count or _GROUP.search(narrowed):
            return text
        self._document.warn(
            "bytes above 7Fh are printed with their sign, as FFFFFFC4 for C4; each was read as one byte.",
            "байты больше 7Fh напечатаны со знаком, например FFFFFFC4 вместо C4; каждый прочитан как один байт.",
            kind=Inferred,
        )
        return narrowed

    def _salvage(self, number: int, text: str, in_prose: bool) -> tuple[bytes, bool]:
        """What a text that is not clean hex holds, and whether that is all it was meant to hold."""
        data, rest = leading_pairs(text)
        if rest and not in_prose and MASKED.match(text, max(0, text.rindex(rest) - 1)):
            return data, False
        if data and _REMARK.match(rest) and not is_mostly_pairs(rest) and (len(data) > 1 or not in_prose):
            return data, True
        if not in_prose and (decorated := loose_hex(text)):
            return decorated, True
        is_half_byte = len(rest) == 1 and loose_hex(rest + "0")
        if (is_half_byte and (data or self._document.is_cut(number)) and not in_prose) or is_mostly_pairs(text):
            return data, False
        if data and not in_prose:
            self._document.warn(
                f"line {number} was left out: other text follows its hex. Put # before a remark.",
                f"строка {number} пропущена: после байтов идёт другой текст. Ставьте # перед примечанием.",
                topic="text after hex",
                kind=Unread,
            )
        return b"", True


def _around_arrow(line: str) -> tuple[str, Side | None, str]:
    at = max(line.rfind("->"), line.rfind("<-"))
    return (line[:at], HOST if line[at] == "-" else DEVICE, line[at + 2 :]) if at >= 0 else (line, None, "")
