"""The views that sum a capture up: a table of problems, receipts or devices, and a page on the selected one."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Generic, TypeVar

from textual.app import ComposeResult

from analyzer.checkup import Device, Problem, Story
from analyzer.reports import check_wording as words
from analyzer.reports.marked import SIGNS
from analyzer.reports.receipt_text import OUTCOMES, receipt_lines
from analyzer.wording.terms import SIDES, time_of_day
from dissectors.language import NO_TEXT, Language, Phrase
from dissectors.registry import protocol_by_id
from tui.app.feed import Feed
from tui.app.fields import advice_entries, finding_entry
from tui.app.lines import Lines
from tui.app.page import Page, PageEntry
from tui.app.row_text import family
from tui.app.text import Line, Part, fit, spread
from tui.app.views import View

Subject = TypeVar("Subject")

# Of a long upload, the first and the last lines: its rejected rows come at the end.
_MOST_SLIP_LINES = 600

_NOTHING_DECODED = Phrase(
    "No frame has been decoded, so there is nothing to judge.", "Не разобрано ни одного кадра, судить не о чем."
)
_AND_MORE = Phrase("… and {count} more, the last in #{last}", "… и ещё {count}, последний раз в #{last}")
_MORE_LINES = Phrase(
    "… {count} more lines; `tillscope receipts` prints all", "… ещё строк: {count}; все выводит `tillscope receipts`"
)
_ITEMS = Phrase("items: {count}", "позиций: {count}")
_REJECTED = Phrase("rejected: {count}", "отказов: {count}")
_EXCHANGES = Phrase("exchanges: {count}", "обменов: {count}")
_FRAMING = Phrase("Framing", "Кадры")
_LINK = Phrase("Link", "Линия")
_SPEED = Phrase("Speed", "Скорость")
_INFERRED = Phrase("Inferred", "Определено косвенно")
_CHECKS_OFF = Phrase("What this capture cannot show", "Чего эта запись показать не может")


class Table(Lines):
    def __init__(self, id: str, write: Callable[[int], Line], moved: Callable[[], None], chosen: Callable[[], None]):
        super().__init__(id)
        self._write, self._moved, self._chosen = write, moved, chosen

    def line(self, number: int) -> Line:
        return self._write(number)

    def cursor_moved(self) -> None:
        self._moved()

    def action_choose(self) -> None:
        self._chosen()


class Overview(View, Generic[Subject]):
    PAGE_TITLE: Phrase
    NOTHING: Phrase

    def __init__(self, id: str, feed: Feed, jump: Callable[[int], None]) -> None:
        super().__init__(id=id)
        self._feed, self._jump = feed, jump
        self._subjects: Sequence[Subject] = ()
        self.page = Page(f"{id}-page", self.PAGE_TITLE, self._write_page, on_choose=jump)
        self.main = self.table = Table(f"{id}-table", self._write_row, self.page.rewind, self._choose)

    def subjects(self) -> Sequence[Subject]:
        raise NotImplementedError

    def row(self, subject: Subject, language: Language, width: int) -> Line:
        raise NotImplementedError

    def entries(self, subject: Subject, language: Language) -> Iterable[PageEntry]:
        raise NotImplementedError

    def open(self, subject: Subject) -> None:
        raise NotImplementedError

    def nothing(self) -> Phrase:
        return self.NOTHING

    def compose(self) -> ComposeResult:
        yield self.table
        yield self.page

    def update(self) -> None:
        """The cursor stays on its subject when the ranking changes."""
        table, earlier = self.table, self._subjects
        with self._feed.lock:
            self._subjects = self.subjects()
        if table.cursor and earlier[table.cursor] in self._subjects:
            table.cursor = self._subjects.index(earlier[table.cursor])
        table.set_count(len(self._subjects))
        table.refresh()
        self.page.rewrite()

    def _write_row(self, number: int) -> Line:
        if number < len(self._subjects):
            return self.row(self._subjects[number], self.table.language, self.table.columns)
        return [("faint", "  " + self.table.say(self.nothing()))] if number == 1 and not self._subjects else ()

    def _write_page(self, language: Language, width: int) -> Iterable[PageEntry]:
        return self.entries(self._subjects[self.table.cursor], language) if self._subjects else ()

    def _choose(self) -> None:
        if self._subjects:
            self.open(self._subjects[self.table.cursor])


class ProblemsView(Overview[Problem]):
    PAGE_TITLE = Phrase("What happened", "Что произошло")
    NOTHING = Phrase("No problems were found.", "Проблем не найдено.")
    _stories: dict[Problem, Story]

    def nothing(self) -> Phrase:
        return self.NOTHING if self._feed.checkup.has_frames else _NOTHING_DECODED

    def subjects(self) -> Sequence[Problem]:
        self._stories = {story.problem: story for story in self._feed.checkup.stories}
        return list(self._stories)

    def row(self, subject: Problem, language: Language, width: int) -> Line:
        finding, severity = subject.finding, self._stories[subject].severity
        line: list[Part] = [
            (severity, f" {SIGNS[severity]} "),
            ("plain", words.heading(finding).say(language)),
            ("faint", f" · {finding.text.say(language)}"),
        ]
        index = "" if subject.is_of_file else f" #{subject.first.exchange_index}"
        return spread(line, [("strong", words.times(subject.count)), ("faint", f"{index:>5} ")], width)

    def entries(self, subject: Problem, language: Language) -> Iterator[PageEntry]:
        finding, story, occurrences = subject.finding, self._stories[subject], subject.occurrences.copy()
        if subject.is_of_file:
            yield from (finding_entry(occurrence.finding, language) for occurrence in occurrences)
            yield from advice_entries(finding.advice, language)
            return

        def labelled(label: Phrase, text: Phrase, about: Problem) -> PageEntry:
            line: Line = [("faint", f"{label.say(language)}: "), ("plain", text.say(language))]
            return PageEntry(line, about.first.exchange_index, 2)

        yield finding_entry(finding, language)._replace(target=subject.first.exchange_index)
        if cause := subject.cause:
            yield labelled(words.CAUSE, words.reference_to(cause), cause)
        for origin in story.origins:
            yield labelled(words.ORIGIN, words.origin_text(origin), origin)
        for effect in story.effects:
            yield labelled(words.RESULT, words.effect_text(effect, subject), effect)
        yield from advice_entries(words.advice_on(story), language)
        if finding.side:
            yield labelled(words.AT_FAULT, SIDES[finding.side], subject)
        yield PageEntry([("faint", f"{words.WHERE.say(language)}{words.times(subject.count)}:")], indent=2)
        for _, index, time, clock, conversation in occurrences:
            where = "  ".join(filter(None, [time_of_day(time, clock), conversation]))
            yield PageEntry([("accent", f"#{index}  "), ("plain", where)], index, 4)
        if (count := subject.count - len(occurrences)) > 0:
            text = _AND_MORE.fill(count=count, last=subject.last_index).say(language)
            yield PageEntry([("faint", text)], subject.last_index, 4)

    def open(self, subject: Problem) -> None:
        if not subject.is_of_file:
            self._jump(subject.first.exchange_index)


class ReceiptsView(Overview[int]):
    """Its subjects are places in the feed's documents."""

    PAGE_TITLE = Phrase("As it was sent", "Как он был отправлен")
    NOTHING = Phrase("No receipts or PLU uploads so far.", "Чеков и загрузок ПЛУ пока нет.")
    _slip: tuple[tuple[int, Language] | None, list[PageEntry]] = None, []

    def subjects(self) -> Sequence[int]:
        return range(len(self._feed.documents))

    def row(self, subject: int, language: Language, width: int) -> Line:
        digest = self._feed.documents.digest(subject)
        ink, outcome = OUTCOMES[digest.outcome] if digest.outcome else ("plain", NO_TEXT)
        if digest.rejections and digest.outcome in (None, "closed"):
            ink, outcome = "warning", _REJECTED.fill(count=digest.rejections)
        left: list[Part] = [
            (ink, f" {SIGNS.get(ink, ' ')} "),
            ("faint", f"{digest.time[:8] or f'#{digest.first_index}':9}"),
            ("accent", f"{family(protocol_by_id(digest.protocol)).say(language):7}"),
            ("plain", digest.title.say(language)),
        ]
        right: list[Part] = [
            *fit([("faint", " " + _ITEMS.fill(count=digest.size).say(language))], 14),
            ("strong", f"{'' if digest.total is None else digest.total:>10}  "),
            *fit([(ink, outcome.say(language))], 17),
        ]
        return spread(left, right, width)

    def entries(self, subject: int, language: Language) -> Iterable[PageEntry]:
        if self._slip[0] != (subject, language):
            document = self._feed.documents.document(subject)
            lines = list(receipt_lines(document, language))
            if (count := len(lines) - _MOST_SLIP_LINES) > 0:
                note = _MORE_LINES.fill(count=count).say(language)
                lines[_MOST_SLIP_LINES // 2 : -_MOST_SLIP_LINES // 2] = [[("faint", note)]]
            self._slip = (subject, language), [PageEntry(line, document.exchanges[0]) for line in lines]
        return self._slip[1]

    def open(self, subject: int) -> None:
        self._jump(self._feed.documents.digest(subject).first_index)


class DevicesView(Overview[Device]):
    PAGE_TITLE = Phrase("About it", "Сведения")
    NOTHING = Phrase("No device has been heard.", "Устройств не слышно.")

    def __init__(self, id: str, feed: Feed, jump: Callable[[int], None], show_only: Callable[[Device], None]) -> None:
        super().__init__(id, feed, jump)
        self._show_only = show_only

    def subjects(self) -> Sequence[Device]:
        return self._feed.checkup.devices

    def row(self, subject: Device, language: Language, width: int) -> Line:
        name = fit([("accent", f" {subject.address or subject.name}")], max(18, width // 5))
        count: Part = "faint", f" {_EXCHANGES.fill(count=subject.exchanges).say(language)} "
        return spread([*name, ("plain", " " + subject.description.say(language))], [count], width)

    def entries(self, subject: Device, language: Language) -> Iterator[PageEntry]:
        yield PageEntry([("strong", subject.description.say(language))], hang=2)
        framing, baud = subject.framing, subject.conversation.line.baud
        for label, value in (_LINK, subject.name), (_FRAMING, framing and framing.name.say(language)), (_SPEED, baud):
            if value:
                yield PageEntry([("faint", f"{label.say(language):10}"), ("plain", str(value))], indent=2, hang=10)
        for title, notes in (_INFERRED, subject.inferred), (_CHECKS_OFF, subject.checks_off):
            if notes:
                yield PageEntry([("strong", title.say(language))])
            for note in notes:
                yield PageEntry([("faint", "• "), ("plain", note.text.say(language))], indent=2, hang=2)

    def open(self, subject: Device) -> None:
        self._show_only(subject)
