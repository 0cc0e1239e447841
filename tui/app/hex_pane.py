"""The bytes of an exchange, with those of the selected field lit."""

from collections.abc import Callable

from analyzer.exchange import Event, Exchange
from analyzer.reports.marked import ARROWS
from dissectors.declaration.texts import Text
from dissectors.language import Phrase
from tui.app.fields import Bytes, shown_events
from tui.app.lines import Lines
from tui.app.palette import Ink
from tui.app.text import Line, Part

# The arrow and the offset.
_MARGIN = 10
_COLUMNS_PER_BYTE = 4


class HexPane(Lines, can_focus=False):
    def __init__(self, on_click: Callable[[Bytes], None]) -> None:
        super().__init__("hex", Phrase("Bytes", "Байты"))
        self.lit: Bytes | None = None
        self._on_byte = on_click
        self._events: list[Event] = []
        self._rows: list[Bytes] = []
        self._letters: dict[Event, str] = {}

    @property
    def _row_size(self) -> int:
        return 16 if self.columns > _MARGIN + 16 * _COLUMNS_PER_BYTE else 8

    def show(self, exchange: Exchange | None) -> None:
        self._events, self.lit, self._letters = shown_events(exchange) if exchange else [], None, {}
        self.redraw()
        self.reveal(0, 0)

    def light(self, lit: Bytes | None) -> None:
        self.lit = lit
        if rows := [number for number, row in enumerate(self._rows) if self._lit_part(row)]:
            self.reveal(rows[0], rows[-1])
        self.refresh()

    def rewrite(self) -> None:
        size = self._row_size
        self._rows = [
            Bytes(event, start, min(start + size, len(event.data)))
            for event in self._events
            for start in range(0, len(event.data), size)
        ]
        self.set_count(len(self._rows))

    def is_under_cursor(self, number: int) -> bool:
        return False

    def line(self, number: int) -> Line:
        if number >= self.count:
            return ()
        event, start, stop = row = self._rows[number]
        if event not in self._letters:
            self._letters[event] = _letters(event)
        lit = self._lit_part(row) or range(stop, stop)
        runs: list[tuple[Ink, slice]] = [
            ("plain", slice(start, lit.start)),
            ("lit", slice(lit.start, lit.stop)),
            ("plain", slice(lit.stop, stop)),
        ]
        line: list[Part] = [("accent", f" {'' if start else ARROWS[event.side]:2} "), ("faint", f"{start:04X}  ")]
        for ink, run in runs:
            if data := event.data[run]:
                line += [(ink, data.hex(" ").upper()), ("plain", " ")]
        line.append(("plain", "   " * (self._row_size - (stop - start)) + " "))
        return [*line, *((ink if ink == "lit" else "faint", self._letters[event][run]) for ink, run in runs)]

    def clicked(self, number: int, column: int) -> None:
        event, start, stop = self._rows[number]
        offset = start + (column - _MARGIN) // 3
        if start <= offset < stop:
            self._on_byte(Bytes(event, offset, offset + 1))

    def on_resize(self) -> None:
        self.call_next(self.light, self.lit)

    def _lit_part(self, row: Bytes) -> range:
        if self.lit is None or self.lit.event is not row.event:
            return range(0)
        return range(max(row.start, self.lit.start), min(row.stop, self.lit.stop))


def _letters(event: Event) -> str:
    """A letter for each byte: ASCII, and in a text field that field's encoding."""
    letters = list(event.data.decode("ascii", "replace"))
    for top in event.message.tree() if event.message else ():
        for span in top.walk():
            if isinstance(span.kind, Text):
                raw = event.data[span.start : span.stop]
                letters[span.start : span.stop] = (bytes([byte]).decode(span.kind.encoding, "replace") for byte in raw)
    return "".join(letter if letter.isprintable() and letter != "\ufffd" else "·" for letter in letters)
