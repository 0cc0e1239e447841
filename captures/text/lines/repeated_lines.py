"""Reads the lines of a log that are like earlier ones, which nearly all are.

A line is its stamp and the rest. A line of traffic is also a head and a run of bytes:

    18.01.2019 15:21:09.330 DEBUG PrinterProtocol_1 - -> 02 01 FC FD
    |----- second ------|  |----------------- rest -----------------|
                 fraction--'                            |
    |----------------------- head ---------------------||-- run --|

A stamp is parsed once a second, a head once for all its like, and a rest once for all its repeats. So an ordinary line
costs two look-ups and an addition. Where the document allows it, the traffic between two of the driver's statements
goes on as one `Stretch`.
"""

import re
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Sequence

from captures.chunk import Chunk
from captures.stretch import TURNS, stretch_of
from captures.text.account.entries import Batch, Entry, Statement
from captures.text.document import Document
from captures.text.inference.layout import SAMPLE_LINES
from captures.text.lines.line_reading import LineOrigin, LineReader
from captures.text.stamps import StampReader, leading_stamp

# What the rest of a line of traffic says: its origin, its bytes, its turn, and that it needs no repair.
_Traffic = tuple[LineOrigin, bytes, str, bool]
# A line of traffic: its origin, time, bytes, number and turn.
_Row = tuple[LineOrigin, int | None, bytes, int, str]

MOST_REMEMBERED = 4096
# A longer line is not remembered, and is never a row of a stretch.
_LONGEST_ROW = 2048


class RepeatedLines(ABC):
    """`LogReader` adds the reading of lines that are new, and fills `_origins` and `_mere_words` from those."""

    def __init__(self, document: Document, stamps: StampReader, reader: LineReader) -> None:
        self._document, self._stamps, self._decode = document, stamps, reader.decode
        stamp, self._step = leading_stamp(document.sample)
        self._stamp = re.compile(stamp).match
        self._cut = re.compile(rf"({reader.head})({reader.run})[^\w\n.…*?_]*+\n").match
        # The nanoseconds that the last digits of a stamp stand for.
        self._fractions: dict[str, int] = {}
        # By the head, and by the rest, of a line of traffic.
        self._origins: dict[str, LineOrigin] = {}
        self._traffic: dict[str, _Traffic] = {}
        # Rests that are known to be no traffic, and what each says.
        self._mere_words: dict[str, Statement | None] = {}
        # The block being read, and the number of its first line.
        self._lines: list[str] = []
        self._first = 1
        self._last: _Row | None = None
        # The last lines that were not traffic, with their numbers.
        self._remarks: deque[tuple[int, str]] = deque(maxlen=SAMPLE_LINES)

    @abstractmethod
    def _new_head(self, number: int, head: str, run: str, width: int) -> Sequence[Chunk | Entry]:
        """A line that has the form of traffic. `width` is that of its stamp."""

    @abstractmethod
    def _other_line(self, number: int, line: str, stamp_width: int) -> Sequence[Chunk | Entry]: ...

    def _read_block(self) -> Batch:
        """This loop is hot, so all that is rare happens in other functions."""
        batch: Batch = []
        rows: list[_Row] = []
        add, traffic, mere_words, remark = rows.append, self._traffic, self._mere_words, self._remarks.append
        fractions, second, base, link, start, width = self._fractions, "\n", None, None, 0, 0
        time: int | None
        for number, line in enumerate(self._lines, self._first):
            if line.startswith(second) and (fraction := fractions.get(line[start:width])) is not None:
                rest, time = line[width:], None if base is None else base + fraction
            elif stamp := self._stamp(line):
                fraction = self._fraction(stamp[2])
                if stamp[1] != second:
                    second, (start, width), time = stamp[1], stamp.span(2), self._stamps.split(line)[0]
                    base = None if time is None else time - fraction
                rest, time = line[width:], None if base is None else base + fraction
            else:
                rest, time = line, None
            known = traffic.get(rest)
            if known is None:
                if rest in mere_words and rest is not line:
                    remark((number, line))
                    if statement := mere_words[rest]:
                        self._end_rows(rows, batch)
                        batch.append(Entry(statement, number, time))
                    continue
                read = self._new_line(number, line)
                if not isinstance(read, tuple):
                    if read:
                        self._end_rows(rows, batch)
                        batch += read
                    continue
                known = read
            origin, data, turn, is_plain = known
            row = self._last = origin, time, data, number, turn
            if origin[0] is not link:
                self._end_rows(rows, batch)
                link = origin[0]
            if is_plain:
                add(row)
            elif data := origin.repair(origin.side, data) if origin.repair else data:
                add((origin, time, data, number, turn))
        self._end_rows(rows, batch)
        return batch

    def _fraction(self, digits: str) -> int:
        nanoseconds = int(digits) * self._step
        if len(self._fractions) < MOST_REMEMBERED:
            self._fractions[digits] = nanoseconds
        return nanoseconds

    def _end_rows(self, rows: list[_Row], batch: Batch) -> None:
        file = self._document.path
        if len(rows) > 1 and self._document.gives_stretches:
            origins, times, pieces, numbers, turns = zip(*rows, strict=True)
            batch.append(stretch_of(origins[0].link, file, "".join(turns), pieces, times, numbers))
        elif rows:
            batch += [Chunk(link, side, data, time, number, file) for (link, side, _), time, data, number, _ in rows]
        rows.clear()

    def _new_line(self, number: int, line: str) -> _Traffic | list[Chunk | Entry]:
        """A line with a known head gives its traffic, and any other gives what it adds to the batch."""
        width = stamp.end() if (stamp := self._stamp(line)) else 0
        cut = self._cut(line + "\n")
        if cut is None or not cut[2]:
            return [*self._other_line(number, line, width)]
        head, run = cut.groups()
        origin = self._origins.get(head[width:])
        if origin is None or len(line) > _LONGEST_ROW:
            return [*self._new_head(number, head, run, width)]
        if len(self._traffic) >= MOST_REMEMBERED:
            self._traffic.clear()
        known = origin, self._decode(run), TURNS[origin.side], origin.repair is None
        self._traffic[line[width:]] = known
        return known
