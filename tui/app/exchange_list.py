"""The list of exchanges: stored rows, then the pending ones."""

from collections.abc import Callable
from functools import lru_cache

from textual import events
from textual.scrollbar import ScrollTo, ScrollUp

from analyzer.exchange import Exchange
from analyzer.store import ExchangeStore, Row, Selection
from dissectors.language import NO_TEXT, Language, Phrase
from tui.app.bars import BarItem
from tui.app.lines import Lines
from tui.app.row_text import header_line, row_line
from tui.app.text import Line, wrap

_MOST_CACHED = 512


class ExchangeList(Lines):
    def __init__(self, store: ExchangeStore, selection: Selection, live: bool, on_move: Callable[[], None]) -> None:
        super().__init__("list")
        self.selection = selection
        self.folded = True
        self.following = self._live = live
        # What to say while there are no rows.
        self._placeholder = NO_TEXT
        self._store = store
        self._on_move = on_move
        self._pending: list[Exchange] = []
        self._stored = 0
        # The first index that the user has not come to since following stopped.
        self._unseen = 0
        self._last_seen: list[Line] = []
        self._row_line = lru_cache(_MOST_CACHED)(self._write_row)

    @property
    def selected(self) -> Exchange | None:
        if self.cursor < self._stored:
            return self._store.get(self.selection.row(self.cursor, self.folded).last)
        return self._pending[self.cursor - self._stored] if self.count else None

    @property
    def selected_index(self) -> int:
        """A pending exchange has none yet, and counts as the next to come."""
        exchange = self.selected
        return (exchange.index or self.selection.horizon) if exchange else 0

    @property
    def waiting(self) -> int:
        return self.selection.count_from(self._unseen) if self._live else 0

    def header(self, language: Language, width: int) -> list[BarItem]:
        return [BarItem(header_line(width - 1, language))]

    def line(self, number: int) -> Line:
        if number < self._stored:
            row = self.selection.row(number, self.folded)
            return self._row_line(row, self._store.get(row.last), self.columns, self.language)
        if number < self.count:
            return row_line(self._pending[number - self._stored], self.columns, self.language)
        note = [] if self.count else [(), *wrap([("faint", self.say(self._placeholder))], self.columns - 2, indent=2)]
        return note[number] if number < len(note) else ()

    def extend(self, horizon: int, pending: list[Exchange]) -> None:
        """Show what has come: the stored exchanges below `horizon`, and the open ones."""
        if (horizon, pending) == (self.selection.horizon, self._pending):
            return
        was_in_sight = self._stored <= self.scroll_offset.y + self.size.height
        self.selection.horizon, self._pending = horizon, pending
        self._recount()
        if was_in_sight:
            self.refresh()
        if self.following:
            self.action_last()
        elif was_in_sight:
            self._on_move()

    def go_live(self) -> None:
        """A pipe proves to be live only once it has caught up with its writer."""
        if not self._live:
            self._live = True
            if not self.cursor:
                self.action_last()

    def show_revisions(self) -> None:
        top = self.scroll_offset.y
        lines = [self.line(number) for number in range(top, top + self.size.height)]
        if lines != self._last_seen:
            self._last_seen = lines
            self.refresh()

    def set_placeholder(self, text: Phrase) -> None:
        if text != self._placeholder:
            self._placeholder = text
            self.refresh()

    def use(self, selection: Selection, horizon: int) -> None:
        """Show other rows, staying on the same exchange or near it."""
        index = self.selected_index
        self.selection, self._pending, selection.horizon = selection, [], horizon
        self._row_line.cache_clear()
        self._return_to(index)

    def forget_before(self, index: int) -> None:
        """Follows the store's dropping of its oldest exchanges."""
        selected = self.selection.row(self.cursor, self.folded).last if self.cursor < self._stored else self._store.end
        self.selection.forget_before(index)
        self._return_to(selected)

    def set_folded(self, folded: bool) -> None:
        index, self.folded = self.selected_index, folded
        self._return_to(index)

    def go_to(self, index: int) -> None:
        """Unfolds the polling if the exchange is hidden in it."""
        self.following = False
        if self.folded and self._stored and self.selection.row(self.selection.row_of(index, True), True).last != index:
            self.folded = False
        self._return_to(index)

    def action_last(self) -> None:
        super().action_last()
        self.following = self._live
        self._unseen = self.selection.horizon

    def action_choose(self) -> None:
        if self.cursor < self._stored and self.selection.row(self.cursor, self.folded).size > 1:
            self.set_folded(False)
        elif self.count:
            self.following = False
            self.screen.focus_next()

    def cursor_moved(self) -> None:
        self.following = False
        self._unseen = max(self._unseen, min(self.selected_index + 1, self.selection.horizon))
        self._on_move()

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self.following = False

    def on_scroll_up(self, event: ScrollUp) -> None:
        self.following = False

    def on_scroll_to(self, event: ScrollTo) -> None:
        self.following = False

    def _return_to(self, index: int) -> None:
        self._recount()
        self.refresh()
        if self.following:
            self.action_last()
        else:
            self.move_to(self.selection.row_of(index, self.folded), centred=True)

    def _recount(self) -> None:
        self._stored = self.selection.rows(self.folded)
        self.set_count(self._stored + len(self._pending))

    def _write_row(self, row: Row, last: Exchange, width: int, language: Language) -> Line:
        run = (row, self._store.get(row.first)) if row.size > 1 else None
        return row_line(last, width, language, run)
