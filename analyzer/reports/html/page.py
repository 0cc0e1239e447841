"""The page, and each file's part of it."""

from collections.abc import Iterator, Sequence
from importlib.resources import files
from typing import NamedTuple

from analyzer.checkup import Checkup, Device, Story
from analyzer.exchange import Exchange
from analyzer.finding import INFO
from analyzer.receipts import PluUpload, Receipt, Receipts
from analyzer.reports import check_wording as words
from analyzer.reports.check_wording import Checked
from analyzer.reports.html.listing import Listing
from analyzer.reports.html.markup import Content, Html, html, preformatted, tag
from analyzer.reports.html.plots import LogScale, series_plot, spread_bar
from analyzer.reports.marked import SIGNS
from analyzer.reports.receipt_text import receipt_lines
from analyzer.wording.terms import SIDES
from dissectors.language import Language, Phrase, join, verbatim

# Shared among the files of a page.
_EXCHANGES, _FEWEST_EXCHANGES = 1500, 100
_EXCHANGES_PER_RECEIPT = 15
_PROMINENT_RECEIPTS = 4
_MOST_PLACES = 12
_MOST_BYTES = 64
_MOST_FAULTS_PLOTTED = 100

_TITLE = Phrase("tillscope check", "Проверка tillscope")
_RECEIPTS = Phrase("Receipts", "Чеки")
_MORE_RECEIPTS = Phrase("More receipts ({count})", "Остальные чеки ({count})")
_EXCHANGES_TITLE = Phrase("Exchanges", "Обмены")
_NOT_FAULTS = Phrase("Not faults ({count})", "Не ошибки ({count})")
_DEPARTURES = Phrase(
    "Departures from the protocol that the device let pass ({count})",
    "Отступления от протокола, которые устройство приняло ({count})",
)
_ONLY_FINDINGS = Phrase("only those with findings", "только с замечаниями")
_EXCHANGES_CUT = Phrase(
    "The capture is long, so this page has {shown} of its {count} exchanges: the first ones, and those around faults. "
    "tillscope decode prints them all.",
    "Запись длинная, поэтому здесь показано обменов: {shown} из {count} — первые и те, что рядом с ошибками. "
    "Все выводит tillscope decode.",
)
_RECEIPTS_CUT = Phrase(
    "Shown: {shown} of {count}, the first ones and those that went wrong. tillscope receipts prints them all.",
    "Показано: {shown} из {count} — первые и неудавшиеся. Все выводит tillscope receipts.",
)
_EACH_REPLY = Phrase("Each dot is a reply.", "Каждая точка — один ответ.")
_MERGED_REPLIES = Phrase(
    "Each dot is the slowest of {count} replies; the line is their mean.",
    "Каждая точка — самый долгий из ответов (по {count} на точку); линия — их среднее.",
)
_FAULT_LINES = Phrase("Dashed lines mark the first faults of each kind.", "Пунктир отмечает первые сбои каждого вида.")
_BARS = Phrase(
    "Bars run from the fastest reply to the slowest, with a dot at the median; each grid line is ten times the last.",
    "Полоса идёт от самого быстрого ответа до самого долгого, точка — медиана; шаг сетки — в десять раз.",
)
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


class HtmlPart(NamedTuple):
    """One file's share of the page. It can be passed between processes."""

    name: str
    entry: Html
    section: Html


class HtmlCollector:
    """For file `number` of `files`."""

    def __init__(self, language: Language, number: int = 1, files: int = 1) -> None:
        room = max(_FEWEST_EXCHANGES, _EXCHANGES // files)
        self._language = language
        self._anchor = f"file{number}"
        self._listing = Listing(room)
        self._receipts = Receipts()
        self._receipt_room = room // _EXCHANGES_PER_RECEIPT
        self._receipt_count = 0
        self._slips: list[Html] = []
        self._folded_slips: list[Html] = []

    def add(self, exchange: Exchange) -> None:
        self._listing.add(exchange)
        if ended := self._receipts.add(exchange):
            self._keep(ended)

    def _keep(self, receipts: list[Receipt | PluUpload]) -> None:
        for receipt in receipts:
            self._receipt_count += 1
            went_wrong = isinstance(receipt, Receipt) and receipt.outcome in ("failed", "unknown")
            is_prominent = len(self._slips) < _PROMINENT_RECEIPTS * (3 if went_wrong else 1)
            if len(self._slips) + len(self._folded_slips) < self._receipt_room * (2 if went_wrong else 1):
                slips = self._slips if is_prominent else self._folded_slips
                slips.append(preformatted(receipt_lines(receipt, self._language)))

    def part(self, checked: Checked) -> HtmlPart:
        self._keep(self._receipts.finish())
        checkup, verdict = checked.checkup, self._say(checked.verdict)
        cause = self._say(checked.cause)
        mood = checked.severity or ("good" if checked.is_healthy else "info")
        sections = [
            (f"{self._anchor}-{key}", self._say(title), content)
            for key, title, content in (
                ("findings", words.FINDINGS, html(self._findings(checkup))),
                ("devices", words.DEVICES, html(map(self._device, checkup.devices))),
                ("receipts", _RECEIPTS, html(self._receipt_slips())),
                ("timing", words.TIMING, html(self._timing(checkup))),
                ("polling", words.POLLING, html(tag("p", self._say(run.text)) for run in checkup.polling_runs)),
                ("exchanges", _EXCHANGES_TITLE, html(self._exchanges(checkup))),
            )
            if content
        ]
        section = tag(
            "article",
            tag("h1", self._say(checked.title)),
            tag(f"p.verdict.{mood}", (cause, " ", tag("small", self._say(checked.tally))) if cause else verdict),
            (tag("p.faint", self._say(notice)) for notice in checked.notices),
            tag("nav", (tag("a", title, href=f"#{anchor}") for anchor, title, _ in sections)),
            (tag("section", tag("h2", title), content, id=anchor) for anchor, title, content in sections),
            id=self._anchor,
        )
        entry = tag("li", tag("a", checked.name, href=f"#{self._anchor}"), " ", tag(f"span.{mood}", verdict))
        return HtmlPart(checked.name, entry, section)

    def _say(self, phrase: Phrase) -> str:
        return phrase.say(self._language)

    def _target(self, index: int) -> str | None:
        return f"#{self._anchor}-{index}" if index in self._listing.shown else None

    def _link(self, index: int) -> Content:
        target = self._target(index)
        return tag("a", f"#{index}", href=target) if target else f"#{index}"

    def _facts(self, *facts: tuple[Phrase, Content]) -> Html:
        return tag("dl", ((tag("dt", self._say(label)), tag("dd", content)) for label, content in facts if content))

    def _device(self, device: Device) -> Html:
        notes = [(words.INFERRED, device.inferred), (words.LIMITS, device.checks_off)]
        return tag(
            "div.card",
            tag("h3", self._say(device.description)),
            tag("p.faint", self._say(words.device_details(device))),
            self._facts(*((label, " ".join(self._say(note.text) for note in each)) for label, each in notes)),
        )

    def _findings(self, checkup: Checkup) -> Iterator[Html]:
        stories = checkup.stories
        yield from (self._story(story) for story in stories if not story.is_minor)
        harmless = [story for story in stories if story.is_minor]
        for title, is_departure in (_DEPARTURES, True), (_NOT_FAULTS, False):
            quiet = [story for story in harmless if story.problem.finding.departure == is_departure]
            if count := sum(story.problem.count for story in quiet):
                yield tag("details", tag("summary", self._say(title.fill(count=count))), map(self._story, quiet))

    def _story(self, story: Story) -> Html:
        problem, severity = story.problem, story.severity
        finding, first, advice = problem.finding, problem.first, self._say(words.advice_on(story))
        later = words.later_indexes(problem, _MOST_PLACES)
        others = [("…" if index is None else self._link(index), " ") for index in later]
        place = join(", ", [words.whereabouts(first), verbatim(first.conversation)])
        where = self._link(first.exchange_index), " ", self._say(place)
        shown_bytes = words.evidence_bytes(finding.evidence, _MOST_BYTES)
        origins = [
            (words.ORIGIN, (self._say(words.origin_text(origin)), " ", tag("small.id", origin.id)))
            for origin in story.origins
        ]
        effects = [
            (words.RESULT, (self._say(words.effect_text(effect, problem)), " ", tag("small.id", effect.id)))
            for effect in story.effects
        ]
        return tag(
            f"div.card.{severity}",
            tag(
                "h3",
                tag(f"span.{severity}", f"{SIGNS[severity]} {self._say(words.heading(finding))}"),
                tag("small", words.times(problem.count), " "),
                tag("small.id", problem.id),
            ),
            tag("p", self._say(finding.text)),
            self._facts(
                (words.CAUSE, self._say(words.reference_to(problem.cause)) if problem.cause else ""),
                *origins,
                *effects,
                (words.WHAT_TO_DO, advice and tag("strong", advice)),
                (words.AT_FAULT, self._say(SIDES[finding.side]) if finding.side else ""),
                (words.WHERE, "" if problem.is_of_file else where),
                (words.ALSO, others),
                (words.BYTES, shown_bytes and tag("code", shown_bytes)),
            ),
        )

    def _receipt_slips(self) -> Iterator[Html]:
        shown = len(self._slips) + len(self._folded_slips)
        if self._receipt_count > shown:
            yield tag("p.faint", self._say(_RECEIPTS_CUT.fill(shown=shown, count=self._receipt_count)))
        if self._slips:
            yield tag("div.receipts", self._slips)
        if folded := self._folded_slips:
            summary = tag("summary", self._say(_MORE_RECEIPTS.fill(count=len(folded))))
            yield tag("details", summary, tag("div.receipts", folded))

    def _timing(self, checkup: Checkup) -> Iterator[Html]:
        latencies = checkup.latencies
        if series := latencies.series:
            legend = _MERGED_REPLIES.fill(count=series[0].replies) if series[0].replies > 1 else _EACH_REPLY
            grave = (problem for problem in checkup.problems if problem.severity != INFO and not problem.is_of_file)
            faults = [each for problem in grave for each in problem.occurrences][:_MOST_FAULTS_PLOTTED]
            caption = tag("figcaption", self._say(legend), " ", self._say(_FAULT_LINES) if faults else "")
            yield tag("figure", series_plot(series, faults, self._language, self._target), caption)
        spreads = [*(command.reply for command in latencies.commands), latencies.enq]
        ends = [end for spread in spreads if spread for end in (spread.least, spread.most)]
        if not ends:
            return
        scale = LogScale(min(ends), max(ends))
        head = tag("tr", (tag("th", self._say(column)) for column in words.TIMING_COLUMNS), tag("th"))
        rows = (
            tag(
                "tr",
                (tag("td", cell) for cell in (self._say(title), *cells)),
                tag("td", spread_bar(spread, scale) if spread else ""),
            )
            for (title, cells), spread in zip(words.timing_rows(checkup), spreads, strict=False)
        )
        yield tag("figure", tag("table", tag("thead", head), tag("tbody", rows)), tag("figcaption", self._say(_BARS)))

    def _exchanges(self, checkup: Checkup) -> Iterator[Html]:
        listing = self._listing
        if listing.is_cut:
            yield tag("p.faint", self._say(_EXCHANGES_CUT.fill(shown=len(listing.shown), count=checkup.exchanges)))
        if any(checkup.counts.values()):
            yield tag("label.only", Html('<input type="checkbox">'), " ", self._say(_ONLY_FINDINGS))
        if listing.shown:
            yield tag("div.exchanges", listing.rows(self._language, self._anchor))


def page(parts: Sequence[HtmlPart], language: Language) -> str:
    title = _TITLE.say(language)
    head = tag(
        "head",
        Html('<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'),
        Html(f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'),
        tag("title", f"{parts[0].name} – {title}" if len(parts) == 1 else title),
        tag("style", Html(files("analyzer.reports.html").joinpath("style.css").read_text(encoding="utf-8"))),
    )
    contents = tag("ul.files", (part.entry for part in parts)) if len(parts) > 1 else ""
    body = tag("body", tag("header", title), contents, (part.section for part in parts))
    return f"<!DOCTYPE html>\n{tag('html', head, body, lang=language)}\n"
