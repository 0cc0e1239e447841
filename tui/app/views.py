"""The two views of the selected exchange: the list with its detail, and the timing."""

from collections.abc import Callable, Iterable
from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Container, Vertical

from analyzer.exchange import Event, Exchange
from dissectors.language import Language, Phrase
from tui.app.bars import Bar
from tui.app.exchange_list import ExchangeList
from tui.app.feed import Feed
from tui.app.fields import Bytes, detail_entries, heading_entry, shown_events
from tui.app.hex_pane import HexPane
from tui.app.keys import bind
from tui.app.lines import Lines
from tui.app.page import Page, PageEntry
from tui.app.timing import ladder_entries, latency_entries

_ROOMY_HEIGHT = 36

_LADDER = Phrase("Steps", "Шаги обмена")


class View(Container):
    # The pane that gets the keys when the view opens.
    main: Lines

    def update(self) -> None:
        """Catch up with the capture. Called when the view opens, and now and then while it is open."""


class ExchangesView(View):
    def __init__(self, feed: Feed) -> None:
        super().__init__(id="exchanges")
        self.main = self.list = ExchangeList(feed.store, feed.everything, feed.source.live, self._show_selected)
        self.hex = HexPane(self._select_field)
        self.detail = Page("detail", Phrase("Detail", "Разбор"), self._write_detail, on_move=self.hex.light)
        self.ladder = Page("side-ladder", _LADDER, self._write_ladder)
        self._exchange: Exchange | None = None

    @property
    def selected_frame(self) -> Event | None:
        """The one whose field is selected, or else the first."""
        if self.hex.lit:
            return self.hex.lit.event
        events = shown_events(self._exchange) if self._exchange else []
        return events[0] if events else None

    def compose(self) -> ComposeResult:
        yield Bar("columns", self.list.header)
        yield self.list
        with Container(id="panes"):
            yield self.detail
            with Vertical(id="side"):
                yield self.hex
                yield self.ladder

    def update(self) -> None:
        self.list.show_revisions()
        self._show_selected()

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        """On a low screen the pane that has the keys gets the room."""
        self.query_one("#panes").styles.height = (
            "4fr" if event.widget is not self.list and self.app.size.height < _ROOMY_HEIGHT else None
        )

    def _show_selected(self) -> None:
        exchange = self.list.selected
        if exchange is self._exchange:
            return
        is_revision = exchange and self._exchange and exchange.index and exchange.index == self._exchange.index
        self._exchange = exchange
        self.hex.show(exchange)
        for page in (self.detail, self.ladder):
            (page.rewrite if is_revision else page.rewind)()

    def _write_detail(self, language: Language, width: int) -> Iterable[PageEntry]:
        return detail_entries(self._exchange, language, width) if self._exchange else ()

    def _write_ladder(self, language: Language, width: int) -> Iterable[PageEntry]:
        return ladder_entries(self._exchange, language, width) if self._exchange else ()

    def _select_field(self, clicked: Bytes) -> None:
        holders = [
            (target.stop - target.start, -place)
            for place, (_, target, *_) in enumerate(self.detail.entries)
            if target and target.event is clicked.event and target.start <= clicked.start < target.stop
        ]
        if holders:
            self.detail.focus()
            self.detail.move_to_entry(-min(holders)[1])


class TimingView(View):
    BINDINGS: ClassVar[list[BindingType]] = [
        bind("left", "step(-1)"),
        bind("right", "step(1)"),
    ]

    def __init__(self, feed: Feed, exchanges: ExchangeList, jump: Callable[[int], None]) -> None:
        super().__init__(id="timing")
        self._feed, self._list = feed, exchanges
        self.ladder = Page("ladder", _LADDER, self._write_ladder)
        title = Phrase("Reply times", "Время ответа")
        self.main = self.plots = Page("plots", title, self._write_plots, on_choose=jump)

    def compose(self) -> ComposeResult:
        yield self.ladder
        yield self.plots

    def update(self) -> None:
        self.ladder.rewrite()
        self.plots.rewrite()

    def action_step(self, step: int) -> None:
        self._list.action_step(step)
        self.ladder.rewind()

    def _write_ladder(self, language: Language, width: int) -> Iterable[PageEntry]:
        exchange = self._list.selected
        return [heading_entry(exchange, language), *ladder_entries(exchange, language, width)] if exchange else ()

    def _write_plots(self, language: Language, width: int) -> Iterable[PageEntry]:
        with self._feed.lock:
            return list(latency_entries(self._feed.checkup.latencies, language, width))
