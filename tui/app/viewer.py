"""The app for files and live captures: its views, and the tick that brings them up to date."""

import time
from functools import partial
from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import BindingType

from analyzer.checkup import Device
from analyzer.exchange import Exchange
from analyzer.filtering import FilterError, compile_filter
from analyzer.finding import ERROR
from analyzer.pipeline.analysis import Analysis
from analyzer.reports.check_wording import cause_in
from analyzer.reports.exchange_text import exchange_lines
from analyzer.reports.marked import plain
from dissectors.language import Language, Phrase, join
from tui.app.background import Pace
from tui.app.bars import Banner, Bar, BarItem, Prompt, hint_items
from tui.app.base import BaseApp
from tui.app.clipboard import copy_natively
from tui.app.errands import Errands
from tui.app.feed import Feed, Sieve
from tui.app.keys import bind
from tui.app.overviews import DevicesView, ProblemsView, ReceiptsView
from tui.app.sheets import FILTER_EXAMPLES, HELP_TITLE, MESSAGES_TITLE, Sheet, help_entries, message_entries
from tui.app.status import PROMPT_HINTS, TABS, Outlook, Status, filter_items, hints_for, tab_items
from tui.app.views import ExchangesView, TimingView, View

# Of a live capture, this many segments of the store are kept.
LIVE_SEGMENTS = 20

_TICK_SECONDS = 0.05
_OVERVIEW_SECONDS = 0.5
_STATUS_SECONDS = 0.2

_FILTER = Phrase("Filter", "Фильтр")
_FILTERING = Phrase("filtering", "фильтрация")
_FOR_EXAMPLE = Phrase("For example:  {examples}", "Например:  {examples}")
_READING = Phrase("Reading…", "Чтение…")
_LISTENING = Phrase("No traffic yet: {where}.", "Обмена пока нет: {where}.")
_LISTENING_ON = Phrase("listening on {name}", "слушаю {name}")
_NO_MATCH = Phrase("No exchange matches the filter. Esc drops it.", "Под фильтр ничего не подходит. Esc снимает его.")
_NO_PROBLEMS = Phrase("No warnings or errors in these rows.", "В этих строках нет ошибок и предупреждений.")
_FIRST_AGAIN = Phrase("That was the last problem; this is the first.", "Та проблема была последней; это первая.")
_DROPPED = Phrase(
    "The oldest exchanges have left the screen; a recording (-w) keeps everything.",
    "Самые старые обмены убраны с экрана; в записи (-w) остаётся всё.",
)
_VERDICT = Phrase("{cause} Key 3 tells more.", "{cause} Подробнее — клавиша 3.")
_COPIED_FRAME = Phrase("Copied {count} bytes as hex.", "Скопировано байт в hex: {count}.")
_COPIED_EXCHANGE = Phrase("Copied the exchange as text.", "Обмен скопирован текстом.")


class Viewer(BaseApp[None]):
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (140, "-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-low"), (36, "-tall")]  # noqa: RUF012
    AUTO_FOCUS = "Lines"
    BINDINGS: ClassVar[list[BindingType]] = [
        *(bind(str(number), f"open('{view}')") for number, view in enumerate(TABS, 1)),
        bind("n", "next_problem"),
        bind("N", "next_problem(True)"),
        bind("f", "ask_filter"),
        bind("slash ctrl+f", "ask_search"),
        bind("s f3", "search_again"),
        bind("S shift+f3", "search_again(True)"),
        bind("e", "ask_export"),
        bind("c", "copy_frame"),
        bind("C", "copy_exchange"),
        bind("z", "fold"),
        bind("space p", "pause"),
        bind("m", "messages"),
        bind("question_mark f1", "help"),
        bind("escape", "retreat"),
    ]

    def __init__(self, analysis: Analysis, language: Language, filter_text: str = "") -> None:
        super().__init__(language)
        self._pace = Pace()
        feed = self.feed = Feed(analysis, self._pace)
        self.exchanges = ExchangesView(feed)
        self.rows = self.exchanges.list
        views = (
            self.exchanges,
            TimingView(feed, self.rows, partial(self.jump, view="timing")),
            ProblemsView("problems", feed, self.jump),
            ReceiptsView("receipts", feed, self.jump),
            DevicesView("devices", feed, self.jump, self._show_device),
        )
        self.views: dict[str, View] = dict(zip(TABS, views, strict=True))
        self.view = "exchanges"
        self.banner, self.prompt = Banner(), Prompt()
        self.errands = Errands(feed, self.rows, self.prompt, self.banner, self._pace, self.jump)
        self.sieve: Sieve | None = None
        self.paused = False
        self._first_filter = filter_text
        self._status = Status(feed)
        self._filter_bar = Bar("filter", lambda *look: filter_items(self.sieve.text if self.sieve else "", *look))
        self._bars = (
            Bar("tabs", lambda *look: tab_items(feed, self.view, *look), "panel"),
            self._filter_bar,
            Bar("status", self._write_status, "panel"),
            Bar("hints", self._write_hints),
        )
        self._progress: tuple[int, list[Exchange]] = 1, []
        self._messages_told = 0
        # It is told once, when a file has been read, unless the user is at work by then.
        self._owes_verdict = True
        self._faults_told: set[Phrase] = set()
        self._overview_state: object = None
        self._next_overview = self._next_status = 0.0

    def compose(self) -> ComposeResult:
        tabs, filter_bar, status, hints = self._bars
        filter_bar.display = False
        for name, view in self.views.items():
            view.display = name == self.view
        yield from (tabs, filter_bar, *self.views.values(), self.banner, self.prompt, status, hints)

    def on_mount(self) -> None:
        self.feed.start()
        if self._first_filter:
            self._take_filter(self._first_filter)
        self.set_interval(_TICK_SECONDS, self.tick)

    def on_unmount(self) -> None:
        if self.sieve:
            self.sieve.cancel()
        self.errands.stop()
        self.feed.stop()

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key | events.MouseDown) and not event.is_forwarded:
            self.banner.hide()
            self._owes_verdict = False
        if isinstance(event, events.Key | events.MouseDown | events.MouseScrollDown | events.MouseScrollUp):
            self._pace.make_way()
        await super().on_event(event)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """An open sheet has the keys."""
        return not isinstance(self.screen, Sheet) or action in ("quit", "switch_language", "switch_theme")

    def tick(self) -> None:
        if not self.rows.is_attached:
            return
        self._trim()
        if (sieve := self.sieve) and sieve.is_outdated and (self.feed.finished or self.feed.source.live):
            self._set_sieve(Sieve(sieve.text, sieve.keep, self.feed.store, self._pace))
        if not self.paused:
            self._progress = self.feed.progress
        if self.feed.source.live:
            self.rows.go_live()
        was_empty = not self.rows.count
        self._extend_rows()
        if was_empty and self.rows.count:
            self._pace.make_way()
        self.errands.tick()
        self._tell_news()
        now = time.monotonic()
        state = self._progress, self.feed.finished, self.rows.count
        if state != self._overview_state and now >= self._next_overview and not self.paused:
            self._overview_state, self._next_overview = state, now + _OVERVIEW_SECONDS
            self.views[self.view].update()
        if now >= self._next_status:
            self._next_status = now + _STATUS_SECONDS
            self._update_bars()

    def jump(self, index: int, view: str = "exchanges") -> None:
        """Drops a filter that hides the exchange, and a pause that it lies beyond."""
        if index < self.feed.store.first:
            self.banner.show(_DROPPED)
            return
        if index >= self._progress[0]:
            self.paused, self._progress = False, self.feed.progress
        if index not in self.rows.selection:
            self._set_sieve(None)
        self._extend_rows()
        self.rows.go_to(index)
        self.action_open(view)

    def action_open(self, name: str) -> None:
        if self.prompt.display:
            self.prompt.close()
        self.view = name
        for other, view in self.views.items():
            view.display = other == name
        self.views[name].update()
        self.rows.screen.set_focus(self.views[name].main, scroll_visible=False)
        self._update_bars()

    def action_retreat(self) -> None:
        main = self.views[self.view].main
        if self.prompt.display or not main.has_focus:
            self.action_open(self.view)
        elif self.errands.job:
            self.errands.cancel()
        elif self.view != "exchanges":
            self.action_open("exchanges")
        elif self.sieve:
            self._set_sieve(None)

    def action_next_problem(self, backwards: bool = False) -> None:
        here = self.rows.selected_index
        index = self.rows.selection.next_trouble(here, backwards)
        if index is None:
            self.banner.show(_NO_PROBLEMS)
            return
        if index < here and not backwards and not self.rows.following:
            self.banner.show(_FIRST_AGAIN)
        self.jump(index, "timing" if self.view == "timing" else "exchanges")

    def action_ask_filter(self) -> None:
        self.banner.show(_FOR_EXAMPLE.fill(examples="  ·  ".join(FILTER_EXAMPLES[:2])), "faint")
        self.prompt.ask(_FILTER, self.sieve.text if self.sieve else "", self._take_filter)

    def action_ask_search(self) -> None:
        self.action_open("exchanges")
        self.errands.ask_search()

    def action_search_again(self, backwards: bool = False) -> None:
        self.errands.search_again(backwards)

    def action_ask_export(self) -> None:
        self.errands.ask_export(is_whole=self.sieve is None)

    def action_copy_frame(self) -> None:
        if event := self.exchanges.selected_frame:
            self._copy(event.data.hex(" ").upper(), _COPIED_FRAME.fill(count=len(event.data)))

    def action_copy_exchange(self) -> None:
        if exchange := self.rows.selected:
            self._copy("\n".join(map(plain, exchange_lines(exchange, self.language))), _COPIED_EXCHANGE)

    def action_fold(self) -> None:
        self.rows.set_folded(not self.rows.folded)

    def action_follow(self) -> None:
        self.paused = False
        self.rows.action_last()

    def action_pause(self) -> None:
        self.paused = not self.paused
        self._update_bars()

    def action_messages(self) -> None:
        messages = [*filter(None, [self.feed.fault]), *self.feed.messages]
        self.push_screen(Sheet(MESSAGES_TITLE, partial(message_entries, messages)))

    def action_help(self) -> None:
        self.push_screen(Sheet(HELP_TITLE, help_entries))

    def _copy(self, text: str, done: Phrase) -> None:
        self.copy_to_clipboard(text)
        if not self.is_headless:
            copy_natively(text)
        self.banner.show(done)

    def _take_filter(self, text: str) -> None:
        try:
            keep = compile_filter(text)
        except FilterError as error:
            self.banner.show(error.phrase, "error")
            self.prompt.input.cursor_position = error.position
            return
        self._set_sieve(Sieve(text, keep, self.feed.store, self._pace) if text else None)
        self.action_open("exchanges")

    def _show_device(self, device: Device) -> None:
        name = str(device.address or device.conversation.name).replace("\\", "\\\\").replace('"', '\\"')
        self._take_filter(f'conversation {"~" if device.address else "="} "{name}"')

    def _set_sieve(self, sieve: Sieve | None) -> None:
        if self.sieve:
            self.sieve.cancel()
        self.sieve, self._filter_bar.display = sieve, sieve is not None
        self.rows.use(sieve.selection if sieve else self.feed.everything, self._horizon)
        self._extend_rows()
        self._update_bars()

    @property
    def _horizon(self) -> int:
        return min(self._progress[0], self.sieve.reached) if self.sieve else self._progress[0]

    def _extend_rows(self) -> None:
        horizon, pending = self._horizon, self._progress[1]
        if self.sieve:
            # The filter may have been in the middle of what the store has just dropped.
            self.sieve.selection.forget_before(self.feed.store.first)
            pending = list(filter(self.sieve.keep, pending))
        self.rows.extend(horizon, pending)
        if not self.rows.count:
            self.rows.set_placeholder(self._placeholder())

    def _placeholder(self) -> Phrase:
        feed, source = self.feed, self.feed.source
        if self.sieve and feed.checkup.exchanges:
            return _NO_MATCH if self._horizon == self._progress[0] else _READING
        if feed.finished:
            return feed.fault or join(" ", feed.remarks)
        if not source.live:
            return _READING
        return _LISTENING.fill(where=Phrase(*getattr(source, "listening", _LISTENING_ON.fill(name=source.name))))

    def _trim(self) -> None:
        store = self.feed.store
        if not self.feed.source.live or self.errands.job:
            return
        first = store.first
        store.keep_last(LIVE_SEGMENTS)
        if store.first != first:
            self._progress = max(self._progress[0], store.first), self._progress[1]
            self.rows.forget_before(store.first)
            self.feed.everything.forget_before(store.first)
            self.banner.show(_DROPPED)

    def _tell_news(self) -> None:
        notices = self.feed.source.notices
        if len(notices) > self._messages_told:
            self._messages_told = len(notices)
            self.banner.show(Phrase(*notices[self._messages_told - 1]), "warning")
        if self._owes_verdict and self.feed.finished:
            self._owes_verdict = False
            if (cause := cause_in(self.feed.checkup)).en and not self.feed.source.live and not self._first_filter:
                self.banner.show(_VERDICT.fill(cause=cause), "error" if self.feed.checkup.counts[ERROR] else "warning")
        for fault in (self.feed.fault, self.sieve.fault if self.sieve else None):
            if fault and fault not in self._faults_told:
                self._faults_told.add(fault)
                self.banner.show(fault, "error")

    def _update_bars(self) -> None:
        for bar in self._bars:
            bar.update()

    def _write_status(self, language: Language, width: int) -> list[BarItem]:
        busy, job, end = None, self.errands.job, self._progress[0]
        if job:
            busy = job.name, job.seen / max(1, job.total)
        elif self.sieve and self._horizon < end * 0.99 - 1:
            busy = _FILTERING, self._horizon / end
        waiting = self.rows.waiting if self.paused or not self.rows.following else 0
        outlook = Outlook(self.paused, waiting, len(self.rows.selection) if self.sieve else None, busy)
        return self._status.items(outlook, language, width)

    def _write_hints(self, language: Language, width: int) -> list[BarItem]:
        return hint_items(PROMPT_HINTS if self.prompt.display else hints_for(self.view), language, width)
