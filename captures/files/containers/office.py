"""The text of office documents, which are ZIP archives of XML: Word's and Excel's, and OpenDocument.

A paragraph is a line, and so is a table's row, with tabs between its cells.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from xml.parsers import expat

from captures.files.containers.charsets import as_bytes
from captures.files.members import BrokenContent, Member, Pieces

# Excel keeps the text of all cells in one table, which has to be in memory.
MAX_SHARED_STRINGS_BYTES = 64 * 1024 * 1024

_SHEET = re.compile(r"xl/worksheets/([^/]+)\.xml")
_EMBEDDED = re.compile(r"(?:word|xl)/embeddings/")
_WITHIN_LINE = {"br": "\n", "cr": "\n", "line-break": "\n", "tab": "\t", "noBreakHyphen": "-"}
_ENDINGS = {
    **dict.fromkeys(("p", "h", "tr", "table-row", "row"), "\n"),
    **dict.fromkeys(("tc", "table-cell", "c"), "\t"),
}
_MOST_SPACES = 256
# A spreadsheet keeps a moment as days since this one; a time of day alone is a fraction.
_DAY_ZERO = datetime(1899, 12, 30)
_PLAUSIBLE_DAYS = range(36_526, 73_051)


def document_members(archive: Member, files: dict[str, Member]) -> list[Member]:
    """Empty if the archive is no document."""
    embedded = [member for name, member in files.items() if _EMBEDDED.match(name)]
    is_open_document = "mimetype" in files
    if text := files.get("content.xml" if is_open_document else "word/document.xml"):
        reader = _OpenDocumentText if is_open_document else _XmlText
        whole = replace(text, path=archive.path, name=archive.name)
        return [whole.filtered(lambda pieces: reader().read(pieces)), *embedded]
    if "xl/workbook.xml" not in files:
        return []
    to_text = partial(_sheet_text, files.get("xl/sharedStrings.xml"))
    sheets = [
        replace(member, path=f"{archive.path}/{sheet[1]}", name=f"{archive.name}/{sheet[1]}").filtered(to_text)
        for name, member in files.items()
        if (sheet := _SHEET.fullmatch(name))
    ]
    return [*sheets, *embedded]


class _XmlText:
    """Word's text, which lies in `t` elements."""

    def __init__(self) -> None:
        self._open: list[str] = []
        self._said: list[str] = []
        # What divides the last text from the next: a cell's end outweighs its paragraph's.
        self._ending = ""

    def read(self, pieces: Pieces) -> Pieces:
        parser = expat.ParserCreate()
        parser.StartElementHandler = lambda name, attributes: self.start(name.rpartition(":")[2], attributes)
        parser.EndElementHandler = lambda _: self.end(self._open.pop())
        parser.CharacterDataHandler = self.text
        parser.EntityDeclHandler = _refuse_entities
        try:
            for piece in pieces:
                parser.Parse(piece)
                yield as_bytes("".join(self._said))
                self._said.clear()
            parser.Parse(b"", True)
        except (expat.ExpatError, LookupError, ValueError) as error:
            raise BrokenContent("the document is damaged.", "документ повреждён.") from error
        yield as_bytes("".join(self._said) + "\n")

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name in _WITHIN_LINE and self._open[-1:] != ["tabs"]:
            self.say(_WITHIN_LINE[name])
        self._open.append(name)

    def end(self, name: str) -> None:
        if name in _ENDINGS and (self._ending != "\t" or name not in ("p", "h")):
            self._ending = _ENDINGS[name]

    def text(self, text: str) -> None:
        # Word writes a text box twice, the second time for its older versions.
        if self._open[-1] == "t" and "Fallback" not in self._open:
            self.say(text)

    def say(self, text: str) -> None:
        self._said += self._ending, text
        self._ending = ""


def _refuse_entities(*_: object) -> None:
    raise ValueError("no office program declares entities")


class _OpenDocumentText(_XmlText):
    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "s":
            self.say(" " * min(_MOST_SPACES, int(attributes.get("text:c", 1))))
        super().start(name, attributes)

    def text(self, text: str) -> None:
        if "p" in self._open or "h" in self._open:
            self.say(text)


class _SharedStrings(_XmlText):
    def __init__(self) -> None:
        super().__init__()
        self.strings: list[str] = []

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "si":
            self.strings.append("")
        super().start(name, attributes)

    def say(self, text: str) -> None:
        self.strings[-1] += text


class _SheetText(_XmlText):
    def __init__(self, strings: list[str]) -> None:
        super().__init__()
        self._strings = strings
        self._type = self._value = ""

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "c":
            self._type, self._value = attributes.get("t", "n"), ""
        super().start(name, attributes)

    def text(self, text: str) -> None:
        if self._open[-1] == "v":
            self._value += text
        super().text(text)

    def end(self, name: str) -> None:
        if name == "v" and (value := self._value):
            self.say(self._strings[int(value)] if self._type == "s" else _number(value) if self._type == "n" else value)
        elif name != "c" or not self._ending:
            super().end(name)


def _number(value: str) -> str:
    """Excel turns a stamp into days, and the byte 05 into the number 5."""
    if value.isdigit():
        return value.zfill(2)
    days = float(value)
    if not (0 < days < 1 or _PLAUSIBLE_DAYS.start <= days < _PLAUSIBLE_DAYS.stop):
        return value
    moment = _DAY_ZERO + timedelta(milliseconds=round(days * 86_400_000))
    return moment.time().isoformat("milliseconds") if days < 1 else moment.isoformat(" ", "milliseconds")


def _sheet_text(shared: Member | None, pieces: Pieces) -> Iterator[bytes]:
    table = _SharedStrings()
    if shared:
        if shared.refusal or (shared.size or 0) > MAX_SHARED_STRINGS_BYTES:
            raise BrokenContent(
                "the workbook holds too much text. Save the sheet as CSV.",
                "в книге слишком много текста. Сохраните лист как CSV.",
            )
        yield from (b"" for _ in table.read(shared.content()))
    yield from _SheetText(table.strings).read(pieces)
