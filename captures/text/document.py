"""An open text file as its reader sees it: numbered lines, a sample to look ahead in, and a way to warn."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import TYPE_CHECKING

from captures.chunk import Chunk, Link, Side
from captures.source import Notice, Source, Unread
from captures.text.named_file import NamedFile

if TYPE_CHECKING:
    from captures.text.inference.layout import LogLayout

_DAMAGED_LINES_NAMED = 5


def signature(line_start: str) -> re.Pattern[str]:
    """The pattern of a format's typical line, behind whatever a mail or a bug report indents and quotes it with.

    It begins with the line feed before the line, which is many times faster to search for than ^.
    """
    return re.compile(rf"\n(?P<margin>[> \t]{{0,16}}?)(?:{line_start})", re.MULTILINE | re.IGNORECASE)


class Document(NamedFile):
    def __init__(self, path: str, notices: list[Notice]) -> None:
        super().__init__(path, notices)
        # The file records one wire of a serial line, and another file may hold the other.
        self.one_wire = False
        # It is read only to see how many frames a format finds.
        self.is_trial = False
        # It is a few lines with no traffic, which someone has picked out.
        self.is_quotation = False
        # Of a log that is in none of the known formats.
        self.layout: LogLayout | None = None
        # Whose reader may take stretches, and whether all that stands between the two can do without single chunks.
        self.source: Source | None = None
        self.passes_stretches = False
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
        return chain.from_iterable(enumerate(block[:-1].split("\n"), first) for first, block in self.blocks())

    def blocks(self) -> Iterator[tuple[int, str]]:
        """Runs of lines that all end in a line feed, each with the number of its first."""
        first = self._first_line
        for block in filter(None, self._blocks):
            count = block.count("\n")
            if block[-1] != "\n":
                self._unterminated_line = first + count
            yield first, block if block[-1] == "\n" else block + "\n"
            first += count

    @property
    def gives_stretches(self) -> bool:
        return self.passes_stretches and self.source is not None and self.source.gives_stretches

    def is_cut(self, number: int) -> bool:
        """Whether the file ends inside this line."""
        return number == self._unterminated_line

    def chunk(self, link: Link, side: Side | None, data: bytes, time: int | None, number: int) -> Chunk:
        return Chunk(link, side, data, time, number, self.path)

    def row(
        self, link: Link, side: Side | None, row: tuple[bytes, bool], time: int | None, number: int
    ) -> Iterator[Chunk]:
        """The chunk of a row's bytes, and a gap behind it if the row is not whole."""
        data, is_whole = row
        if data:
            yield self.chunk(link, side, data, time, number)
        if not is_whole:
            yield self.damaged(link, side, time, number)

    def gap(self, link: Link, side: Side | None, time: int | None, number: int, lost: int = 0) -> Chunk:
        return Chunk(link, side, b"", time, number, self.path, mark="gap", value=lost)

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
                kind=Unread,
            )
        else:
            self.warn(
                f"more lines are damaged from line {number} on; each is marked as a gap.",
                f"начиная со строки {number} есть и другие повреждённые строки; каждая отмечена как пропуск.",
                topic="many damaged lines",
                kind=Unread,
            )
        return self.gap(link, side, time, number, lost)

    def skip_undirected(self, number: int) -> None:
        self.warn(
            f"the bytes from line {number} have no line above them that gives their direction, and were left out.",
            f"над байтами со строки {number} нет строки с направлением, поэтому они пропущены.",
            topic="no direction",
            kind=Unread,
        )

    def _without_margin(self, block: str) -> str:
        if not self._margin:
            return block
        return block.removeprefix(self._margin).replace("\n" + self._margin, "\n")
