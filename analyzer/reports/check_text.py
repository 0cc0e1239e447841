"""A check as a person reads it in a terminal."""

import textwrap
from collections import Counter
from collections.abc import Iterator

from analyzer.checkup import Checkup, Device, Problem
from analyzer.finding import ERROR, INFO, WARNING
from analyzer.reports import check_wording as words
from analyzer.reports.check_wording import Checked
from analyzer.reports.marked import SIGNS, Marked, Role
from analyzer.wording.terms import SIDES
from dissectors.language import NO_TEXT, Language, Phrase, join, printable, verbatim

_MOST_COMMANDS = 8
_MOST_DEVICES = 20
_MOST_PLACES = 6
_NARROWEST = 20
_INFO = Phrase("Not faults: {kinds}. --verbose lists them.", "Не ошибки: {kinds}. Ключ --verbose покажет их.")
_MORE = Phrase("… and {count} more; --verbose lists them.", "… и ещё {count}; ключ --verbose покажет все.")


class CheckText:
    """`width` is where lines wrap; with None they do not."""

    def __init__(self, language: Language, width: int | None = None, *, verbose: bool = False) -> None:
        self._language = language
        self._width = width
        self._verbose = verbose

    def lines(self, checked: Checked) -> Iterator[Marked]:
        yield from self.verdict(checked)
        checkup = checked.checkup
        for title, section in (
            (words.DEVICES, self._devices),
            (words.FINDINGS, self._findings),
            (words.POLLING, self._polling),
            (words.TIMING, self._timing),
        ):
            if lines := list(section(checkup)):
                yield []
                yield [("strong", title.say(self._language))]
                yield from lines

    def verdict(self, checked: Checked) -> Iterator[Marked]:
        role: Role
        if severity := checked.severity:
            role, sign = severity, SIGNS[severity]
        elif checked.is_healthy:
            role, sign = "good", "✓"
        else:
            role, sign = "plain", "?" if checked.checkup.exchanges else "–"
        # A failure names its file itself.
        name = NO_TEXT if checked.failure else join("", [checked.title, verbatim(":")])
        return self._wrapped(join(" ", [name, checked.verdict]), 0, role, sign + " ", role)

    def _wrapped(
        self, phrase: Phrase, indent: int, role: Role = "plain", label: str = "", label_role: Role = "faint"
    ) -> Iterator[Marked]:
        text, hang = printable(phrase.say(self._language)), indent + len(label)
        rows = [text]
        if self._width is not None:
            rows = textwrap.wrap(text, max(_NARROWEST, self._width - hang), break_on_hyphens=False) or rows
        yield [(label_role, " " * indent + label), (role, rows[0])]
        for row in rows[1:]:
            yield [(role, " " * hang + row)]

    def _labelled(self, label: Phrase, phrase: Phrase, role: Role = "plain") -> Iterator[Marked]:
        if phrase.en:
            yield from self._wrapped(phrase, 4, role, label.say(self._language) + ": ")

    def _more(self, count: int) -> Iterator[Marked]:
        if count:
            yield from self._wrapped(_MORE.fill(count=count), 2, "faint")

    def _devices(self, checkup: Checkup) -> Iterator[Marked]:
        devices = checkup.devices
        shown = devices if self._verbose else devices[:_MOST_DEVICES]
        for device in shown:
            yield from self._device(device)
        yield from self._more(len(devices) - len(shown))

    def _device(self, device: Device) -> Iterator[Marked]:
        yield from self._wrapped(device.description, 2)
        yield from self._wrapped(words.device_details(device), 4, "faint")
        for label, notes in ((words.INFERRED, device.inferred), (words.LIMITS, device.checks_off)):
            yield from self._labelled(label, join(" ", [note.text for note in notes]), "faint")

    def _findings(self, checkup: Checkup) -> Iterator[Marked]:
        unlisted: Counter[str] = Counter()
        gap: list[Marked] = []
        doubts = checkup.doubts
        # The verdict points to this one.
        cited = doubts[0] if doubts and not (checkup.counts[ERROR] or checkup.counts[WARNING]) else None
        for problem in checkup.problems:
            if problem.severity == INFO and not self._verbose and problem is not cited:
                unlisted[problem.id] += problem.count
            else:
                yield from (*gap, *self._problem(problem, len(checkup.devices) > 1))
                gap = [[]]
        if unlisted:
            kinds = ", ".join(f"{id} ×{count}" for id, count in unlisted.most_common())
            yield from (*gap, *self._wrapped(_INFO.fill(kinds=kinds), 2, "faint", SIGNS[INFO] + " ", INFO))

    def _problem(self, problem: Problem, names_conversation: bool) -> Iterator[Marked]:
        finding, first = problem.finding, problem.occurrences[0]
        remarks = words.times(problem)
        if problem.cause:
            remarks += f" ({words.FOLLOWS_FROM.fill(cause=problem.cause).say(self._language)})"
        yield [(problem.severity, f"  {SIGNS[problem.severity]} {problem.id}"), ("faint", remarks)]
        yield from self._wrapped(finding.text, 4)
        conversation = verbatim(first.conversation) if names_conversation else NO_TEXT
        where = join(", ", [verbatim(f"#{first.exchange_index}"), words.whereabouts(first), conversation])
        yield from self._labelled(words.WHERE, NO_TEXT if problem.is_of_file else where)
        places = ["…" if index is None else f"#{index}" for index in words.later_indexes(problem, _MOST_PLACES)]
        yield from self._labelled(words.ALSO, verbatim(", ".join(places)))
        yield from self._labelled(words.BYTES, verbatim(words.evidence_bytes(finding.evidence)))
        if finding.side:
            yield from self._labelled(words.AT_FAULT, SIDES[finding.side])
        if finding.advice:
            yield from self._labelled(words.WHAT_TO_DO, finding.advice, "strong")

    def _polling(self, checkup: Checkup) -> Iterator[Marked]:
        for run in checkup.polling_runs:
            yield from self._wrapped(run.text, 2)

    def _timing(self, checkup: Checkup) -> Iterator[Marked]:
        rows = words.timing_rows(checkup)
        if not rows:
            return
        shown = rows if self._verbose or len(rows) <= _MOST_COMMANDS + 1 else rows[:_MOST_COMMANDS]
        table = [[column.say(self._language) for column in words.TIMING_COLUMNS]]
        table += [[title.say(self._language), *cells] for title, cells in shown]
        title_width, *widths = (max(map(len, column)) for column in zip(*table, strict=True))
        if self._width is not None:
            title_width = min(title_width, max(_NARROWEST // 2, self._width - 2 - sum(widths) - 2 * len(widths)))
        for number, (title, *cells) in enumerate(table):
            fitted = title if len(title) <= title_width else title[: title_width - 1] + "…"
            figures = "".join(cell.rjust(width + 2) for cell, width in zip(cells, widths, strict=True))
            yield [("plain" if number else "faint", f"  {fitted:<{title_width}}{figures}")]
        yield from self._more(len(rows) - len(shown))
