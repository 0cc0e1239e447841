"""The top line with the tabs, the status line, and the hints below it."""

import time
from collections import deque
from collections.abc import Iterator
from pathlib import PurePath
from typing import NamedTuple

from analyzer.finding import ERROR, WARNING
from analyzer.reports.marked import SIGNS
from dissectors.language import NO_TEXT, Language, Phrase, verbatim
from tui.app.bars import BACK_HINT, LANGUAGE_HINT, QUIT_HINT, BarItem, Hint
from tui.app.feed import Feed
from tui.app.palette import Ink
from tui.app.text import Part, fit, spread, width_of

TABS = {
    "exchanges": Phrase("Exchanges", "Обмены"),
    "timing": Phrase("Timing", "Время"),
    "problems": Phrase("Problems", "Проблемы"),
    "receipts": Phrase("Receipts", "Чеки"),
    "devices": Phrase("Devices", "Устройства"),
}

_NEXT_PROBLEM = Hint("n", Phrase("next problem", "к проблеме"), "next_problem")
_PAUSE = Hint("Space", Phrase("pause", "пауза"), "pause")
_ALWAYS = [
    LANGUAGE_HINT,
    Hint("t", Phrase("theme", "тема"), "switch_theme"),
    Hint("?", Phrase("help", "справка"), "help"),
    QUIT_HINT,
]
_TO_EXCHANGES = [
    Hint("Enter", Phrase("go to its exchanges", "перейти к обменам")),
    Hint("Tab", Phrase("next pane", "другая панель"), "focus_next"),
    BACK_HINT,
]
_HINTS = {
    "exchanges": [
        _NEXT_PROBLEM,
        Hint("Enter", Phrase("fields", "поля"), "focus_next"),
        Hint("f", Phrase("filter", "фильтр"), "ask_filter"),
        Hint("/", Phrase("search", "поиск"), "ask_search"),
        Hint("e", Phrase("export", "экспорт"), "ask_export"),
        Hint("c", Phrase("copy", "копировать"), "copy_frame"),
        Hint("z", Phrase("fold polling", "свернуть опрос"), "fold"),
        _PAUSE,
    ],
    "timing": [
        Hint("← →", Phrase("other exchange", "другой обмен")),
        Hint("Enter", Phrase("the slowest", "самый долгий")),
        _NEXT_PROBLEM,
        _PAUSE,
    ],
}
PROMPT_HINTS = [Hint("Enter", Phrase("apply", "применить")), Hint("Esc", Phrase("cancel", "отмена"), "retreat")]

_RATE_SECONDS = 3.0
_LEAST_NAME = 12

_COUNT = Phrase("exchanges: {count}", "обменов: {count}")
_SHOWN = Phrase("{shown} of {count}", "{shown} из {count}")
_FORMAT = Phrase("format: {name}", "формат: {name}")
_RATE = Phrase("{rate}/s", "{rate}/с")
_DROPS = Phrase("drops: {count}", "потерь: {count}")
_NOT_RECORDING = Phrase("not recording", "без записи")
_READING = Phrase("reading", "чтение")
_MESSAGES = Phrase("m: messages ({count})", "m: сообщения ({count})")
_WAITING = Phrase("↓ {count} new: End", "↓ новых {count}: End")
_PAUSED = Phrase("PAUSED", "ПАУЗА")
_LIVE = Phrase("● LIVE", "● ЗАХВАТ")
_FILTER = Phrase(" Filter: ", " Фильтр: ")
_DROP_FILTER = Phrase(" Esc drops it ", " Esc снимает ")
_ENDED = Phrase("ENDED", "КОНЕЦ")
_FAILED = Phrase("FAILED", "СБОЙ")


class Outlook(NamedTuple):
    """The state of the screen, as far as the status line tells of it."""

    paused: bool
    waiting: int
    # How many exchanges pass the filter, if there is one.
    filtered: int | None
    # What goes on in the background, and the share done.
    busy: tuple[Phrase, float] | None


def hints_for(view: str) -> list[Hint]:
    return [*_HINTS.get(view, _TO_EXCHANGES), *_ALWAYS]


def tab_items(feed: Feed, current: str, language: Language, width: int) -> list[BarItem]:
    items = []
    for number, (view, title) in enumerate(TABS.items(), 1):
        key, name = f" {number} ", f"{title.say(language)} "
        line: list[Part] = [("lit", key + name)] if view == current else [("faint", key), ("plain", name)]
        items.append(BarItem(line, f"open('{view}')"))
    counts = feed.checkup.counts
    tally: list[Part] = [(kind, f"{SIGNS[kind]} {counts[kind]}  ") for kind in (ERROR, WARNING) if counts[kind]]
    room = width - sum(width_of(item.line) for item in items) - width_of(tally)
    name = "tillscope "
    brand: list[Part] = [("faint", name)] if room > len(name) else []
    return [*items, BarItem(fit([], room - width_of(brand))), BarItem(tally, "open('problems')"), BarItem(brand)]


def filter_items(text: str, language: Language, width: int) -> list[BarItem]:
    way_out: list[Part] = [("faint", _DROP_FILTER.say(language))]
    line = fit([("faint", _FILTER.say(language)), ("accent", text)], width - width_of(way_out))
    return [BarItem(line, "ask_filter"), BarItem(way_out, "retreat")]


class Status:
    def __init__(self, feed: Feed) -> None:
        self._feed = feed
        # When, and how many exchanges there were then.
        self._samples: deque[tuple[float, int]] = deque([(time.monotonic(), 0)])

    def items(self, outlook: Outlook, language: Language, width: int) -> list[BarItem]:
        source = self._feed.source
        ink, badge = self._badge(outlook.paused)
        left: list[Part] = [(ink, f" {badge.say(language)} ")] if badge.en else []
        name = source.name if source.live or ", " in source.name else PurePath(source.name).name
        about: list[Part] = [("strong", f" {name}")]
        facts = [(ink, f" · {fact.say(language)}") for ink, fact in self._facts(outlook)]
        right: list[Part] = []
        if outlook.waiting:
            right.append(("lit", f" {_WAITING.fill(count=outlook.waiting).say(language)} "))
        elif count := len(source.notices) + len(self._feed.remarks):
            right.append(("warning", f" {_MESSAGES.fill(count=count).say(language)} "))
        room = max(_LEAST_NAME, width - width_of([*left, *facts, *right]))
        line = [*left, *fit(about, min(room, width_of(about))), *facts]
        return [
            BarItem(spread(line, [], width - width_of(right))),
            BarItem(right, "follow" if outlook.waiting else "messages"),
        ]

    def _badge(self, paused: bool) -> tuple[Ink, Phrase]:
        feed = self._feed
        if feed.fault:
            return "error", _FAILED
        if paused:
            return "lit", _PAUSED
        if feed.source.live:
            return ("faint", _ENDED) if feed.finished else ("good", _LIVE)
        return "plain", NO_TEXT

    def _facts(self, outlook: Outlook) -> Iterator[tuple[Ink, Phrase]]:
        """The likeliest to matter come first, since a narrow line loses its end."""
        feed, source = self._feed, self._feed.source
        if outlook.busy:
            yield "accent", _with_share(*outlook.busy)
        if outlook.filtered is not None:
            yield "accent", _SHOWN.fill(shown=outlook.filtered, count=feed.checkup.exchanges)
        else:
            yield "plain", _COUNT.fill(count=feed.checkup.exchanges)
        if not feed.finished:
            if not source.live:
                yield "accent", _with_share(_READING, source.progress)
            yield "plain", _RATE.fill(rate=self._rate())
        if source.live and not source.is_followed:
            yield "error" if source.drops else "faint", _DROPS.fill(count=source.drops)
            recording = source.recording
            yield ("plain", Phrase(*recording)) if recording else ("faint", _NOT_RECORDING)
        elif source.format:
            yield "faint", _FORMAT.fill(name=source.format)

    def _rate(self) -> int:
        """Exchanges a second. It changes once a second, to stay readable."""
        samples, now = self._samples, time.monotonic()
        if now - samples[-1][0] >= 1:
            samples.append((now, self._feed.checkup.exchanges))
            while len(samples) > 2 and now - samples[1][0] >= _RATE_SECONDS:
                samples.popleft()
        (began, before), (ended, after) = samples[0], samples[-1]
        return round((after - before) / (ended - began)) if ended > began else 0


def _with_share(name: Phrase, share: float | None) -> Phrase:
    return name if share is None else verbatim("{name} {share:.0%}").fill(name=name, share=share)
