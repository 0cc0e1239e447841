"""An open text file as its reader sees it: numbered lines, a sample to look ahead in, and a way to warn."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import PurePath

from captures.chunk import Chunk, Link, Side
from captures.source import CaptureError, Notice

_DAMAGED_LINES_NAMED = 5


def signature(line_start: str) -> re.Pattern[str]:
    """The pattern of a format's typical line, behind whatever a mail or a bug report indents and quotes it with."""
    return re.compile(rf"^(?P<margin>[> \t]{{0,16}}?)(?:{line_start})", re.MULTILINE | re.IGNORECASE)


class Document:
    def __init__(self, file: str, notices: list[Notice]) -> None:
        self.file = file
        self.name = "stdin" if file == "-" else PurePath(file).name
        # The text in which the format was recognised; `lines` begins with it.
        self.sample = ""
        # The file records one wire of a serial line, and another file may hold the other.
        self.one_wire = False
        self._notices = notices
        self._told: set[str] = set()
        self._damaged_lines = 0
        self._blocks: Iterable[str] = ()
        self._first_line = 1
        self._margin = ""
        self._unterminated_line = 0

    def start(self, sample: str, rest: Iterable[str], first_line: int, margin: str) -> None:
        self._margin = margin
        self.sample = self._without_margin(sample)
        self._blocks = chain([self.sample], map(self._without_margin, rest))
        self._first_line = first_line

    def lines(self) -> Iterator[tuple[int, str]]:
        return enumerate(chain.from_iterable(self._split_blocks()), self._first_line)

    def is_cut(self, number: int) -> bool:
        """Whether the file ends inside this line."""
        return number == self._unterminated_line

    def warn(self, en: str, ru: str, *, topic: str = "") -> None:
        """Tell the user, once for each topic; the topic is the text itself unless given."""
        if (topic or en) not in self._told:
            self._told.add(topic or en)
            self._notices.append(Notice(f"{self.name}: {en}", f"{self.name}: {ru}"))

    def error(self, en: str, ru: str) -> CaptureError:
        return CaptureError(f"{self.name}: {en}", f"{self.name}: {ru}")

    def gap(self, link: Link, side: Side | None, time: int | None, number: int, lost: int = 0) -> Chunk:
        return Chunk(link, side, b"", time, number, self.file, mark="gap", value=lost)

    def damaged(self, link: Link, side: Side | None, time: int | None, number: int, lost: int = 0) -> Chunk:
        """Report a line of traffic that cannot be read to its end, and give the mark of what it lost."""
        self._damaged_lines += 1
        if self.is_cut(number):
            self.warn(
                f"the file is cut short in line {number}; all that is whole was read.",
                f"файл обрывается в строке {number}; всё, что уцелело, прочитано.",
            )
        elif self._damaged_lines <= _DAMAGED_LINES_NAMED:
            self.warn(
                f"line {number} looks like traffic but is damaged or cut short; some of its bytes are lost.",
                f"строка {number} похожа на обмен, но повреждена или оборвана; часть её байтов потеряна.",
            )
        else:
            self.warn(
                f"more lines are damaged from line {number} on; each is marked as a gap.",
                f"начиная со строки {number} есть и другие повреждённые строки; каждая отмечена как пропуск.",
                topic="many damaged lines",
            )
        return self.gap(link, side, time, number, lost)

    def _without_margin(self, block: str) -> str:
        if not self._margin:
            return block
        return block.removeprefix(self._margin).replace("\n" + self._margin, "\n")

    def _split_blocks(self) -> Iterator[list[str]]:
        last_line = self._first_line - 1
        for block in self._blocks:
            lines = block.split("\n")
            if lines[-1]:
                self._unterminated_line = last_line + len(lines)
            else:
                lines.pop()
            last_line += len(lines)
            yield lines
