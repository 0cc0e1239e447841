"""A pane of wrapped entries, some of which lead somewhere."""

from bisect import bisect_right
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from textual.geometry import Region
from textual.strip import Strip

from dissectors.language import Language, Phrase
from tui.app.lines import Lines
from tui.app.text import Line, wrap


class PageEntry(NamedTuple):
    line: Line = ()
    # What it stands for: an exchange's index, some bytes, a file.
    target: Any = None
    indent: int = 0
    hang: int = 0
    # The cursor steps over it, as it does over an empty one.
    is_heading: bool = False


# Given the language and the width.
Writer = Callable[[Language, int], Iterable[PageEntry]]
Handler = Callable[[Any], object]


def _is_stop(entry: PageEntry) -> bool:
    return bool(entry.line) and not entry.is_heading


class Page(Lines):
    def __init__(
        self,
        id: str,
        title: Phrase | None,
        write: Writer,
        *,
        on_move: Handler | None = None,
        on_choose: Handler | None = None,
    ) -> None:
        super().__init__(id, title)
        self._write, self._on_move, self._on_choose = write, on_move, on_choose
        self.entries: list[PageEntry] = []
        self._lines: list[Line] = []
        # Each entry's first line, and then the number of lines.
        self._starts = [0]
        # The width that the lines were written for; 0 if they were not, being off screen.
        self._written_for = 0

    @property
    def target(self) -> Any:
        return self.entries[self.place].target if self.entries else None

    @property
    def place(self) -> int:
        return bisect_right(self._starts, self.cursor) - 1

    def line(self, number: int) -> Line:
        return self._lines[number] if number < self.count else ()

    def is_under_cursor(self, number: int) -> bool:
        if not self.entries or not self.has_focus:
            return False
        return self._starts[self.place] <= number < self._starts[self.place + 1]

    def rewrite(self) -> None:
        """Costs nothing off screen, and no drawing when the text is the same."""
        self._written_for = self.size.width
        if not self.size.width:
            return
        width, earlier = max(1, self.columns - 2), self._lines
        self.entries = list(self._write(self.language, width))
        self._lines, self._starts = [], [0]
        for entry in self.entries:
            self._lines += ([("plain", " "), *row] for row in wrap(entry.line, width, entry.indent, entry.hang))
            self._starts.append(len(self._lines))
        self.set_count(len(self._lines))
        if not self.cursor:
            self.cursor = next(
                (start for start, entry in zip(self._starts, self.entries, strict=False) if _is_stop(entry)), 0
            )
        if self._lines != earlier:
            self.refresh()

    def render_lines(self, crop: Region) -> list[Strip]:
        """The resize event comes only after the first frame, which would show the old text."""
        self.refit()
        return super().render_lines(crop)

    def refit(self) -> None:
        if self._written_for != self.size.width:
            self.rewrite()

    def rewind(self) -> None:
        """Show something else, from its top."""
        self.cursor = 0
        self.rewrite()
        self.reveal(0, 0)

    def move_to_entry(self, place: int) -> None:
        if 0 <= place < len(self.entries):
            self.reveal(self._starts[place], self._starts[place + 1] - 1)
            self.move_to(self._starts[place])

    def action_step(self, step: int) -> None:
        place = self.place
        if not self.entries or self._starts[place + 1] - self._starts[place] > self.size.height:
            super().action_step(step)
            return
        place += step
        while 0 <= place < len(self.entries) and not _is_stop(self.entries[place]):
            place += step
        self.move_to_entry(place)

    def refresh_cursor(self) -> None:
        self.refresh()

    def cursor_moved(self) -> None:
        if self._on_move:
            self._on_move(self.target)

    def action_choose(self) -> None:
        if self._on_choose and self.target is not None:
            self._on_choose(self.target)
