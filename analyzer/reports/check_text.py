"""A check as a person reads it in a terminal."""

import textwrap
from collections.abc import Iterator

from analyzer.checkup import Checkup, Device, Note, Story
from analyzer.finding import ERROR, INFO, WARNING
from analyzer.reports import check_wording as words
from analyzer.reports.check_wording import Checked
from analyzer.reports.marked import SIGNS, Marked, Role, plain
from analyzer.wording.terms import SIDES
from dissectors.language import NO_TEXT, Language, Phrase, join, printable, verbatim

_MOST_COMMANDS = 8
_MOST_DEVICES = 20
_MOST_PLACES = 6
_MOST_EFFECTS = 3
_MOST_KINDS = 3
_MOST_NOTES = 2
# One line of 80 columns.
_MOST_BYTES = 20
_NARROWEST = 20
_INFO = Phrase("Harmless here: {kinds}. --verbose lists them.", "Здесь безвредно: {kinds}. Подробнее: --verbose.")
_SAME_LIMITS = Note("", Phrase("The same.", "Те же."))
_MORE = Phrase("… and {count} more; --verbose lists them.", "… и ещё {count}; ключ --verbose покажет все.")


class CheckText:
    """`width` is where lines wrap; with None they do not."""

    def __init__(self, language: Language, width: int | None = None, *, verbose: bool = False) -> None:
        self._language = language
        self._width = width
        self._verbose = verbose

    def lines(self, checked: Checked) -> Iterator[Marked]:
        yield from self._verdict(checked)
        checkup = checked.checkup
        for title, section in (
            (words.FINDINGS, self._findings),
            (words.DEVICES, self._devices),
            (words.POLLING, self._polling),
            (words.TIMING, self._timing),
        ):
            if lines := list(section(checkup)):
                yield []
                yield [("strong", title.say(self._language))]
                yield from lines

    def summary(self, checked: Checked) -> Iterator[Marked]:
        """One file among several."""
        role, sign = _mood(checked)
        return self._wrapped(_named(checked, checked.verdict), 0, role, sign + " ", role)

    def _verdict(self, checked: Checked) -> Iterator[Marked]:
        if not checked.cause.en:
            yield from self.summary(checked)
            return
        role, sign = _mood(checked)
        yield from self._wrapped(checked.cause, 0, role, sign + " ", role)
        yield from self._wrapped(_named(checked, checked.tally), 2)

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

    def _more(self, count: int, indent: int = 2) -> Iterator[Marked]:
        if count:
            yield from self._wrapped(_MORE.fill(count=count), indent, "faint")

    def _devices(self, checkup: Checkup) -> Iterator[Marked]:
        devices = checkup.devices
        shown = devices if self._verbose else devices[:_MOST_DEVICES]
        for device, previous in zip(shown, [None, *shown], strict=False):
            yield from self._device(device, previous)
        yield from self._more(len(devices) - len(shown))

    def _device(self, device: Device, previous: Device | None) -> Iterator[Marked]:
        yield from self._wrapped(device.description, 2)
        yield from self._wrapped(words.device_details(device, with_framing=self._verbose), 4, "faint")
        if device.protocol is None and not self._verbose:
            return
        limits = device.checks_off
        if limits and previous and previous.protocol and limits == previous.checks_off:
            limits = [_SAME_LIMITS]
        for label, notes in ((words.INFERRED, device.inferred), (words.LIMITS, limits)):
            shown = notes if self._verbose or len(notes) <= _MOST_NOTES + 1 else notes[:_MOST_NOTES]
            yield from self._labelled(label, join(" ", [note.text for note in shown]), "faint")
            yield from self._more(len(notes) - len(shown), 4)

    def _findings(self, checkup: Checkup) -> Iterator[Marked]:
        unlisted = []
        gap: list[Marked] = []
        doubts = checkup.doubts
        # The verdict points to this one.
        cited = doubts[0] if doubts and not (checkup.counts[ERROR] or checkup.counts[WARNING]) else None
        for story in checkup.stories:
            if story.is_minor and not self._verbose and story.problem is not cited:
                unlisted.append(story.problem)
            else:
                yield from (*gap, *self._story(story, len(checkup.devices) > 1))
                gap = [[]]
        kinds = words.kinds_of([problem for problem in unlisted if not problem.finding.departure], _MOST_KINDS)
        for remark in (words.departures(unlisted), _INFO.fill(kinds=kinds) if kinds.en else NO_TEXT):
            if remark.en:
                yield from (*gap, *self._wrapped(remark, 2, "faint", SIGNS[INFO] + " ", INFO))
                gap = []

    def _story(self, story: Story, names_conversation: bool) -> Iterator[Marked]:
        problem, severity = story.problem, story.severity
        finding, first = problem.finding, problem.first
        heading = join("", [words.heading(finding), verbatim(words.times(problem.count))])
        yield from self._tagged(self._wrapped(heading, 2, severity, SIGNS[severity] + " ", severity), problem.id)
        yield from self._wrapped(finding.text, 4)
        if problem.cause:
            yield from self._labelled(words.CAUSE, words.reference_to(problem.cause))
        for origin in story.origins:
            text = words.origin_text(origin)
            text = join(" ", [text, origin.finding.text]) if self._verbose else text
            yield from self._tagged(self._labelled(words.ORIGIN, text), origin.id)
        effects = story.effects if self._verbose else story.effects[:_MOST_EFFECTS]
        for effect in effects:
            yield from self._tagged(self._labelled(words.RESULT, words.effect_text(effect, problem)), effect.id)
        yield from self._more(len(story.effects) - len(effects), 4)
        yield from self._labelled(words.WHAT_TO_DO, words.advice_on(story), "strong")
        if finding.side:
            yield from self._labelled(words.AT_FAULT, SIDES[finding.side])
        conversation = verbatim(first.conversation) if names_conversation else NO_TEXT
        where = join(", ", [conversation, verbatim(f"#{first.exchange_index}"), words.whereabouts(first)])
        yield from self._labelled(words.WHERE, NO_TEXT if problem.is_of_file else where)
        places = ["…" if index is None else f"#{index}" for index in words.later_indexes(problem, _MOST_PLACES)]
        yield from self._labelled(words.ALSO, verbatim(", ".join(places)))
        yield from self._labelled(words.BYTES, verbatim(words.evidence_bytes(finding.evidence, _MOST_BYTES)))

    def _tagged(self, lines: Iterator[Marked], id: str) -> Iterator[Marked]:
        """The id is for searching and for `explain`, so it trails."""
        *rows, last = lines
        tag = f" [{id}]"
        yield from rows
        if self._width is None or len(plain(last) + tag) <= self._width:
            yield [*last, ("faint", tag)]
        else:
            yield last
            yield [("faint", tag.rjust(self._width))]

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


def _mood(checked: Checked) -> tuple[Role, str]:
    if severity := checked.severity:
        return severity, SIGNS[severity]
    if checked.is_healthy:
        return "good", "✓"
    return "plain", "?" if checked.checkup.exchanges else "–"


def _named(checked: Checked, phrase: Phrase) -> Phrase:
    """A failure names its file itself."""
    return phrase if checked.failure else join(": ", [checked.title, phrase])
