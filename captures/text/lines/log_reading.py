"""Reads a log that has a line for each read or write, in the plain notation or in a layout that was worked out.

Lines like those before them are read by `RepeatedLines`, at little cost. Any other line comes to `_other_line`, once
for all its like. There it may yet be traffic; or the driver's account; or a frame in a layout not seen so far, which is
then worked out too.

A block is whatever the source had ready, so the lines of a growing log come out as they are written.
"""

import re
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from itertools import islice

from captures.chunk import Chunk
from captures.frames import frame_test
from captures.source import Inferred, Unread
from captures.stretch import TURNS
from captures.text.account.entries import Entry, Statement
from captures.text.account.statements import thread_of, without_size
from captures.text.account.telling import Account
from captures.text.document import Document
from captures.text.inference.evidence import frames_in, looks_like_traffic, unfinished_frames_in
from captures.text.inference.layout import SAMPLE_LINES, LogLayout, infer_layout, sample_lines
from captures.text.inference.notation import MANY_BYTES
from captures.text.inference.usual_words import AGAIN
from captures.text.lines.inferred_lines import InferredLines, describe
from captures.text.lines.line_reading import LineReader, Transfer
from captures.text.lines.named_controls import NamedControls
from captures.text.lines.plain_lines import PlainLines
from captures.text.lines.prefixes import Prefixes
from captures.text.lines.repeated_lines import MOST_REMEMBERED, RepeatedLines
from captures.text.stamps import StampReader

_MOST_LAYOUTS = 8
_UNREAD_LINES_NAMED = 5
# Within this many lines, a frame that is also read as traffic is another layer's report of the same one.
_ECHO_LINES = 24
# Once lines of some shape have proved harmless this often, only one in this many is looked at.
_HARMLESS_SIGHTINGS = 16
# So many lines with bytes, and no traffic among them, may be frames that are each spread over several.
_SUSPECTS_IN_A_ROW = 6
_FREE_ATTEMPTS = 8
_ARROW = re.compile(r"(?:->|<-)(?! `)")
_OBJECT_PREFIX = re.compile(r"_0x[0-9a-f]++ *+\] \[")
_NUMBERS = re.compile(r"(?:\b[0-9A-Fa-f]+\b\W*)+")


def _message_start(line: str, stamp_width: int) -> int:
    """The address of the driver's object that wrote a line is no run of bytes."""
    prefix = _OBJECT_PREFIX.search(line, stamp_width, stamp_width + 100)
    return prefix.end() if prefix else stamp_width


class LogReader(RepeatedLines):
    def __init__(self, document: Document, layout: LogLayout | None = None, *, infers: bool = True) -> None:
        """With no layout, the log is in the plain notation. `infers`: further layouts are looked for."""
        self._document = document
        self._layout, self._infers = layout, infers
        self._test = frame_test()
        self._stamps, self._prefixes = StampReader(document), Prefixes(document)
        self._plain = PlainLines(document, self._stamps, self._prefixes)
        self._readers: list[LineReader] = [self._inferred(layout) if layout else self._plain]
        if layout:
            en, ru = describe(layout)
            document.warn(f"its layout was worked out: {en}", f"запись распознана по содержимому: {ru}", kind=Inferred)
        first = self._readers[0]
        super().__init__(document, self._stamps, first)
        self._blocks = document.blocks()
        self._account = Account(document, self._stamps, self._prefixes.home)
        self._named_controls = NamedControls(document.sample, layout.example if layout else "05", first.bytes_in)
        self._lines_before: list[str] = []
        self._sightings: Counter[str] = Counter()
        self._echoes: deque[tuple[int, str, list[bytes]]] = deque(maxlen=_ECHO_LINES)
        self._suspects: deque[int] = deque(maxlen=_SUSPECTS_IN_A_ROW)
        self._attempts = self._next_attempt = self._unread_lines = 0

    def chunks(self) -> Iterator[Chunk]:
        for first, block in self._blocks:
            self._lines_before = (self._lines_before + self._lines[-_ECHO_LINES:])[-_ECHO_LINES:]
            self._lines, self._first = block[:-1].split("\n"), first
            if self._account.statements.look_for_drivers(block):
                self._mere_words.clear()
            yield from self._account.tell(self._read_block())
        yield from self._account.tell([], is_last=True)

    def _new_head(self, number: int, head: str, run: str, width: int) -> Sequence[Chunk | Entry]:
        transfers = self._readers[0].read(head + run, number, self._above())
        if not transfers:
            return self._other_line(number, head + run, width)
        if transfers[0].is_typical and (width or transfers[0].time is None):
            if len(self._origins) >= MOST_REMEMBERED:
                self._origins.clear()
            self._origins[head[width:]] = transfers[0].origin
        return self._as_chunks(transfers, number)

    def _other_line(self, number: int, line: str, stamp_width: int) -> Sequence[Chunk | Entry]:
        if not line or line.isspace():
            return []
        if self._readers == [self._plain] and (counted := self._counted_reply(number, line)):
            return counted
        if chunks := self._read(number, line) or self._read_named_control(number, line):
            return chunks
        self._remarks.append((number, line))
        has_bytes = MANY_BYTES.search(line, _message_start(line, stamp_width))
        if has_bytes and self._infers and (chunks := self._examine(number, line)):
            return chunks
        statement = self._account.statements.of(line, stamp_width)
        if not statement and not has_bytes and (counted := self._counted_reply(number, line)):
            return counted
        if stamp_width and not has_bytes and self._readers == [self._plain] and not _ARROW.search(line):
            if len(self._mere_words) >= MOST_REMEMBERED:
                self._mere_words.clear()
            self._mere_words[line[stamp_width:]] = statement
        return [Entry(statement, number, self._stamps.split(line)[0])] if statement else []

    def _counted_reply(self, number: int, line: str) -> list[Entry]:
        """A line that is marked as the device's, in whatever language, and has a size in the place of its bytes."""
        reader = self._readers[0]
        is_marked = reader.marks_device(line) if isinstance(reader, InferredLines) else "<-" in line
        rest = without_size(line) if is_marked else None
        if rest is None or reader.bytes_in(rest):
            return []
        return [Entry(Statement("announced", thread=thread_of(line)), number, self._stamps.split(line)[0])]

    def _read_named_control(self, number: int, line: str) -> list[Chunk]:
        """A line of traffic that has "<ENQ>" or "ACK" in the place of its bytes."""
        for spelling in self._named_controls.spellings(line):
            if (chunks := self._read(number, spelling)) and all(chunk.data for chunk in chunks):
                return chunks
        return []

    def _read(self, number: int, line: str) -> list[Chunk]:
        above = self._above()
        for reader in self._readers:
            if transfers := reader.read(line, number, above):
                return self._as_chunks(transfers, number)
        return []

    def _above(self) -> Transfer | None:
        """The last traffic, unless words have come since."""
        last = self._last
        if last is None or (self._remarks and self._remarks[-1][0] > last[3]):
            return None
        return Transfer(last[0], last[1], last[2])

    def _as_chunks(self, transfers: list[Transfer], number: int) -> list[Chunk]:
        chunks: list[Chunk] = []
        for origin, time, data, is_whole, _ in transfers:
            self._last = origin, time, data, number, TURNS[origin.side]
            link, side, repair = origin
            chunks += self._document.row(
                link, side, (repair(side, data) if repair and data else data, is_whole), time, number
            )
        return chunks

    def _examine(self, number: int, line: str) -> list[Chunk]:
        """A line that was not read holds many bytes. If they are traffic, read it after all, or say that it was not."""
        shape = _NUMBERS.sub("", line[:200])
        if len(self._sightings) >= MOST_REMEMBERED:
            self._sightings.clear()
        sightings = self._sightings[shape]
        self._sightings[shape] += 1
        if line.lstrip("> \t").startswith("# ") or (
            sightings > _HARMLESS_SIGHTINGS and sightings % _HARMLESS_SIGHTINGS
        ):
            return []
        frames = frames_in(line, self._test)
        if not frames and self._layout and not sightings:
            # The drivers' own logs are spared this: they quote tags and payloads, which may begin with any byte.
            frames = unfinished_frames_in(line, self._layout.notation, self._test)
        last_traffic = self._last[3] if self._last else 0
        # A frame is not reported twice in the same words, so the second time it is a poll like the last one.
        if (
            frames
            and (echo := (last_traffic, shape, frames)) not in self._echoes
            and self._is_echo(line, frames, number)
        ):
            self._echoes.append(echo)
            return []
        self._suspects.append(number)
        is_long_silence = len(self._suspects) == _SUSPECTS_IN_A_ROW and self._suspects[0] > last_traffic
        if (frames or is_long_silence) and (chunks := self._read_in_new_layout(number, line, last_traffic)):
            del self._sightings[shape]
            return chunks
        if frames or (is_long_silence and looks_like_traffic(line)):
            del self._sightings[shape]
            self._report_unread(number)
        return []

    def _is_echo(self, line: str, frames: list[bytes], number: int) -> bool:
        if AGAIN.search(line):
            return False
        at = number - self._first
        near = [*self._lines_before, *self._lines[max(0, at - _ECHO_LINES) : at]][-_ECHO_LINES:]
        if self._are_among(frames, near):
            return True
        return self._are_among(frames, self._lines_after(number, _ECHO_LINES))

    def _are_among(self, frames: list[bytes], lines: list[str]) -> bool:
        reader = self._readers[0]
        traffic = b"".join(map(reader.bytes_in, lines))
        # A reply may be logged without its start byte.
        return all(frame[1:] in traffic for frame in frames)

    def _lines_after(self, number: int, count: int) -> list[str]:
        """On a growing log this waits for a few more lines, which only an unexplained frame is worth."""
        at = number - self._first + 1
        while len(self._lines) < at + _ECHO_LINES and (more := next(self._blocks, None)):
            self._lines += more[1][:-1].split("\n")
        return self._lines[at : at + count]

    def _read_in_new_layout(self, number: int, line: str, last_traffic: int) -> list[Chunk]:
        """Work out a layout from the lines not read, and go over those since the last traffic again."""
        if number < self._next_attempt or len(self._readers) >= _MOST_LAYOUTS:
            return []
        passed = [remark for remark in self._remarks if remark[0] > last_traffic]
        ahead = self._lines_after(number, 2 * SAMPLE_LINES)
        unread = [*(text for _, text in passed), *(text for text in ahead if not self._readers[0].bytes_in(text))]
        if not self._add_reader(unread, line, passed[0][0]):
            self._attempts += 1
            self._suspects.clear()
            self._next_attempt = number + max(0, self._attempts - _FREE_ATTEMPTS) * SAMPLE_LINES
            return []
        for _ in passed:
            self._remarks.pop()
        chunks = []
        for at, text in passed:
            read = self._read(at, text)
            chunks += read
            if not read:
                self._remarks.append((at, text))
        return chunks

    def _add_reader(self, unread: list[str], line: str, since: int) -> bool:
        self._mere_words.clear()
        if self._plain not in self._readers and self._plain.bytes_in(line):
            self._readers.append(self._plain)
            return True
        layout = infer_layout(sample_lines("\n".join(islice(unread, 2 * SAMPLE_LINES)), self._test), self._test)
        if not layout or not layout.frames or not layout.runs(line):
            return False
        for reader in self._readers:
            if isinstance(reader, InferredLines) and (wider := reader.widened(layout, line)):
                self._readers.append(wider)
                return True
        self._readers.append(self._inferred(layout))
        en, ru = describe(layout)
        self._document.warn(
            f"from line {since} on there is another layout: {en}",
            f"начиная со строки {since} встречается другая запись: {ru}",
            kind=Inferred,
        )
        return True

    def _inferred(self, layout: LogLayout) -> InferredLines:
        return InferredLines(layout, self._document, self._stamps, self._prefixes)

    def _report_unread(self, number: int) -> None:
        self._unread_lines += 1
        if self._unread_lines <= _UNREAD_LINES_NAMED:
            self._document.warn(
                f"line {number} looks like traffic but is laid out unlike the rest, and was not read.",
                f"строка {number} похожа на обмен, но записана не так, как остальные, и не прочитана.",
                kind=Unread,
            )
        else:
            self._document.warn(
                f"more such lines were not read, from line {number} on.",
                f"начиная со строки {number} не прочитаны и другие такие строки.",
                topic="many unread lines",
                kind=Unread,
            )
