"""Searching and exporting: each asks a question, and then passes over the rows in the background."""

import os
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path, PurePath

from analyzer.exchange import Exchange
from analyzer.filtering import FilterError, compile_filter, matches_text
from analyzer.reports.pcap_export import export
from captures.saving import saving
from captures.source import Source
from dissectors.language import Language, Phrase
from tui.app.background import BackgroundPass, Pace
from tui.app.bars import Banner, Prompt
from tui.app.exchange_list import ExchangeList
from tui.app.feed import Feed

Errand = BackgroundPass[int | None]

_OPERATORS = frozenset('=<>~"')
_YES = frozenset(("y", "yes", "д", "да"))
_STOP_SECONDS = 2.0

_SEARCH, _SEARCHING = Phrase("Search", "Поиск"), Phrase("searching", "поиск")
_FOUND = Phrase("Found “{text}”. s: next, S: previous.", "Найдено «{text}». s — дальше, S — назад.")
_NOT_FOUND = Phrase("“{text}” was not found.", "«{text}» не найдено.")
_EXPORTING = Phrase("exporting", "экспорт")
_EXPORT_ALL = Phrase("Export all {count} to", "Сохранить все ({count}) в")
_EXPORT_SOME = Phrase("Export the {count} filtered to", "Сохранить отобранные ({count}) в")
_SO_FAR = Phrase(
    "Still reading: only the rows that are in the list now will be saved.",
    "Чтение не закончено: сохранятся только строки, которые уже есть в списке.",
)
_NOTHING_TO_EXPORT = Phrase("There are no rows to export.", "Сохранять нечего: строк нет.")
_EXISTS = Phrase("{path} already exists.", "{path} уже существует.")
_REPLACE = Phrase("Type yes to replace it", "Чтобы заменить, введите «да»")
_IS_FOLDER = Phrase(
    "{path} is not a plain file; choose another name.", "{path} — не обычный файл; выберите другое имя."
)
_KEPT = Phrase("Nothing was written.", "Ничего не записано.")
_WRITTEN = Phrase("Wrote {count} exchanges to {path}.", "В файл {path} записано обменов: {count}.")
_BUSY = Phrase("An export is running; Esc cancels it.", "Идёт экспорт; Esc отменяет его.")
_CANCELLED = Phrase("Cancelled.", "Отменено.")


class Errands:
    """One at a time."""

    def __init__(
        self, feed: Feed, rows: ExchangeList, prompt: Prompt, banner: Banner, pace: Pace, jump: Callable[[int], None]
    ) -> None:
        self.job: Errand | None = None
        self._feed, self._rows, self._prompt, self._banner = feed, rows, prompt, banner
        self._pace, self._jump = pace, jump
        self._finish: Callable[[int | None], None] = self._show_match
        self._sought = ""
        self._matches: Callable[[Exchange], bool] | None = None

    def tick(self) -> None:
        job = self.job
        if job is None or not job.done:
            return
        self.job = None
        if job.fault:
            self._banner.show(job.fault, "error")
        elif job.cancelled and job.result is None:
            self._banner.show(_CANCELLED)
        else:
            self._finish(job.result)

    def cancel(self) -> None:
        if self.job:
            self.job.cancel()

    def stop(self) -> None:
        """Waits a little, so that an export can remove its draft."""
        if self.job:
            self.job.cancel(_STOP_SECONDS)

    def ask_search(self) -> None:
        self._prompt.ask(_SEARCH, "", self._take_search)

    def search_again(self, backwards: bool) -> None:
        if self._matches is None:
            self.ask_search()
        else:
            work = partial(self._search, self._rows.selection.indexes(), self._rows.selected_index, backwards)
            self._start(_SEARCHING, partial(work, self._matches), self._show_match)

    def ask_export(self, is_whole: bool) -> None:
        indexes = self._rows.selection.indexes()
        if not indexes:
            self._banner.show(_NOTHING_TO_EXPORT)
            return
        feed = self._feed
        if not feed.source.live and (not feed.finished or self._rows.selection.horizon < feed.store.end):
            self._banner.show(_SO_FAR, "warning")
        label = (_EXPORT_ALL if is_whole else _EXPORT_SOME).fill(count=len(indexes))
        self._prompt.ask(label, _free_name(feed.source, is_whole), partial(self._take_path, indexes, is_whole))

    def _start(self, name: Phrase, work: Callable[[Errand], int | None], finish: Callable[[int | None], None]) -> None:
        if self.job and self.job.name is _EXPORTING:
            self._banner.show(_BUSY)
            return
        self.cancel()
        self.job, self._finish = BackgroundPass(name, self._pace, work), finish
        self.job.start()

    def _take_search(self, text: str) -> None:
        """Words are sought as they stand; with an operator or quotes the text is a filter."""
        if text:
            try:
                self._matches = compile_filter(text) if _OPERATORS & set(text) else partial(matches_text, needle=text)
            except FilterError as error:
                self._banner.show(error.phrase, "error")
                self._prompt.input.cursor_position = error.position
                return
            self._sought = text
        self._prompt.close()
        if self._matches:
            self.search_again(backwards=False)

    def _search(
        self, indexes: Sequence[int], start: int, backwards: bool, matches: Callable[[Exchange], bool], job: Errand
    ) -> int | None:
        """The nearest match after `start`, going round at the end."""
        job.total = len(indexes)
        first, step = (bisect_left(indexes, start) - 1, -1) if backwards else (bisect_right(indexes, start), 1)
        order = (indexes[(first + step * offset) % job.total] for offset in range(job.total))
        exchanges = job.through(self._feed.store.read(order))
        return next((exchange.index for exchange in exchanges if matches(exchange)), None)

    def _show_match(self, index: int | None) -> None:
        if index is not None and not self._prompt.display:
            self._jump(index)
        self._banner.show((_NOT_FOUND if index is None else _FOUND).fill(text=self._sought))

    def _take_path(self, indexes: Sequence[int], is_whole: bool, text: str) -> None:
        if not text:
            self._prompt.close()
            return
        path = Path(os.path.expanduser(text))
        save = partial(self._take_consent, indexes, is_whole, path)
        if not os.path.exists(path):
            save(None)
        elif not os.path.isfile(path):
            self._banner.show(_IS_FOLDER.fill(path=path), "error")
        else:
            self._banner.show(_EXISTS.fill(path=path), "warning")
            self._prompt.ask(_REPLACE, "", save)

    def _take_consent(self, indexes: Sequence[int], is_whole: bool, path: Path, answer: str | None) -> None:
        """`answer` is None where there was nothing to replace."""
        self._prompt.close()
        if answer is not None and answer.casefold() not in _YES:
            self._banner.show(_KEPT)
            return
        work = partial(self._save, indexes, path, self._rows.language, is_whole, answer is not None)
        self._start(_EXPORTING, work, lambda count: self._banner.show(_WRITTEN.fill(count=count, path=path), "good"))

    def _save(
        self, indexes: Sequence[int], path: Path, language: Language, is_whole: bool, overwrite: bool, job: Errand
    ) -> int:
        job.total = len(indexes)
        exchanges = job.through(self._feed.store.read(indexes))
        with saving(path, overwrite=overwrite) as stream:
            return export(exchanges, stream, language, classic=path.suffix.lower() == ".pcap", as_captured=is_whole)


def _free_name(source: Source, is_whole: bool) -> str:
    stem = "" if source.live else PurePath(source.name.split(", ")[0]).stem
    stem = "".join(letter if letter.isalnum() else "-" for letter in stem).strip("-") or "capture"
    stem += "" if is_whole else "-filtered"
    name, number = f"{stem}.pcapng", 1
    while os.path.exists(name):
        number += 1
        name = f"{stem}-{number}.pcapng"
    return name
