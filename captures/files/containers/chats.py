"""The text of a web page, such as a chat's export or an e-mail's body, and of Telegram's JSON export."""

import json
import re
from html.parser import HTMLParser

from captures.files.containers.charsets import as_bytes, as_text
from captures.files.members import PIECE_BYTES, BrokenContent, Pieces, peek

# A tag, a script or a JSON string is held until it ends. A picture set into a page is the longest that occurs.
MAX_TOKEN_CHARACTERS = 16 * 1024 * 1024

_BLOCKS = frozenset(
    "article blockquote body dd div dt h1 h2 h3 h4 h5 h6 hr li ol p pre section table textarea tr ul".split()  # noqa: SIM905
)
_UNSEEN = ("script", "style", "title")
_PREFORMATTED = ("pre", "textarea")
_STATED_CHARSET = re.compile(rb"""<meta[^>]{1,200}charset=["']?([\w-]+)""", re.IGNORECASE)
_SOURCE_BREAK = re.compile(r"[ \t]*[\r\n][ \t\r\n]*")
_JSON_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+(?:(")\s*+(:)?|\\?\Z)|[][{}]', re.DOTALL)
_MAX_JSON_DEPTH = 64


class _PageText(HTMLParser):
    """A line break in a page's source may be one on the screen, by a style that is not read here.

    It is taken as a space where the page shows that it breaks lines otherwise: beside <br>, and in what Word wrote.
    """

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[str] = []
        self._line = ""
        self._is_unseen = self._is_preformatted = self._is_after_break = self._is_by_word = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._is_by_word |= (dict(attrs).get("class") or "").startswith("Mso")
        self._divide(tag, is_start=True)

    def handle_endtag(self, tag: str) -> None:
        self._divide(tag, is_start=False)

    def handle_data(self, data: str) -> None:
        if not self._is_unseen:
            self._line += data
        if len(self._line) > PIECE_BYTES:
            self.lines.append(self._line)
            self._line = ""

    def end_line(self, *, at_break: bool = False) -> None:
        line = self._line
        if not self._is_preformatted:
            flows = at_break or self._is_after_break or self._is_by_word
            line = (_SOURCE_BREAK.sub(" ", line) if flows else line).strip(" \t\r\n")
        self._line, self._is_after_break = "", at_break
        if line or (self.lines and not self.lines[-1].endswith("\n")):
            self.lines.append(line + "\n")

    def _divide(self, tag: str, *, is_start: bool) -> None:
        if tag == "br" and is_start:
            self.end_line(at_break=True)
        elif tag in _BLOCKS:
            self.end_line()
        elif tag in ("td", "th") and not is_start:
            self._line += "\t"
        if tag in _UNSEEN:
            self._is_unseen = is_start
        elif tag in _PREFORMATTED:
            self._is_preformatted = is_start


def html_text(pieces: Pieces, charset: str | None = None) -> Pieces:
    head, pieces = peek(pieces, is_pipe=False)
    if head.startswith((b"\xff\xfe", b"\xfe\xff")):
        charset = "utf-16"
    elif (
        not charset and (stated := _STATED_CHARSET.search(head)) and not stated[1].lower().startswith((b"utf", b"uni"))
    ):
        charset = stated[1].decode()
    page = _PageText()
    try:
        for text in as_text(pieces, charset):
            page.feed(text)
            _check_held(page.rawdata)
            # The last entry stays, since it tells whether its line has ended.
            yield _spaced(page.lines[:-1])
            del page.lines[:-1]
        page.close()
    # The parser asserts that a section like <![name[ has a name that it knows, and cannot take &#...; of
    # thousands of digits.
    except (AssertionError, ValueError) as error:
        raise BrokenContent("the page's markup is damaged.", "разметка страницы повреждена.") from error
    page.end_line()
    yield _spaced(page.lines)


def _spaced(lines: list[str]) -> bytes:
    return as_bytes("".join(lines).replace("\xa0", " "))


def telegram_text(pieces: Pieces) -> Pieces:
    """A message's `text` is a string, or a list of strings and of objects with a `text` of their own."""
    # The key under which each open list or object lies, and the latest key in the innermost.
    keys: list[str] = []
    key = held = ""
    for text in as_text(pieces, None):
        held += text
        said, end = [], len(held)
        for token in _JSON_TOKEN.finditer(held):
            if token[0] in "[{":
                keys.append(key)
                key = ""
            elif token[0] in "]}":
                if keys[-2:] == ["messages", ""]:
                    said.append("\n")
                del keys[-1:], keys[_MAX_JSON_DEPTH:]
                key = ""
            elif token.end() == len(held) and not token[2]:
                # It may be unfinished, or a key whose colon is yet to come.
                end = token.start()
            elif token[2]:
                key = token[0].split('"')[1]
            elif [each for each in (*keys[-4:], key) if each][-2:] in (["messages", "text"], ["text", "text"]):
                said.append(_json_string(token[0]))
        held = held[end:]
        _check_held(held)
        yield as_bytes("".join(said))
    if keys or held:
        raise _damaged_export()


def _json_string(token: str) -> str:
    try:
        return str(json.loads(token, strict=False))
    except ValueError as error:
        raise _damaged_export() from error


def _damaged_export() -> BrokenContent:
    return BrokenContent(
        "the chat's export is damaged or cut short.", "выгрузка переписки повреждена или оборвана.", is_cut=True
    )


def _check_held(held: str) -> None:
    if len(held) > MAX_TOKEN_CHARACTERS:
        megabytes = MAX_TOKEN_CHARACTERS >> 20
        raise BrokenContent(
            f"it has a tag or a string of over {megabytes} MB, and was read no further.",
            f"в нём есть тег или строка длиннее {megabytes} МБ, дальше файл не прочитан.",
        )
