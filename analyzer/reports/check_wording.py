"""The words that the text and the HTML of a check share."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

from analyzer.checkup import Checkup, Device, Occurrence, Problem, Story
from analyzer.checkup.notices import unread_in
from analyzer.exchange import Event
from analyzer.finding import ERROR, INFO, WARNING, Finding, Severity
from analyzer.pipeline.analysis import Analysis
from analyzer.reports.marked import ARROWS
from analyzer.wording.plurals import ERRORS, EXCHANGES, WARNINGS
from analyzer.wording.terms import place, time_of_day
from captures.source import NotChecked
from dissectors.language import NO_TEXT, Phrase, join, verbatim

DEVICES = Phrase("Devices", "Устройства")
FINDINGS = Phrase("Findings", "Замечания")
TIMING = Phrase("Timing, ms", "Время ответа, мс")
POLLING = Phrase("Polling", "Опрос")
INFERRED = Phrase("Inferred", "Определено косвенно")
LIMITS = Phrase("Limits", "Ограничения")
WHERE = Phrase("Where", "Где")
ALSO = Phrase("Also at", "Ещё в")
BYTES = Phrase("Bytes", "Байты")
AT_FAULT = Phrase("At fault", "Источник сбоя")
WHAT_TO_DO = Phrase("What to do", "Что делать")
CAUSE = Phrase("Cause", "Причина")
ORIGIN = Phrase("What led to it", "Что к этому привело")
RESULT = Phrase("Result", "Следствие")
ENQ = verbatim("ENQ")
TIMING_COLUMNS = (
    Phrase("Command", "Команда"),
    Phrase("Count", "Число"),
    verbatim("ACK p50"),
    Phrase("Reply p50", "Ответ p50"),
    verbatim("p95"),
    verbatim("p99"),
    Phrase("max", "макс."),
)

_NO_TRAFFIC = Phrase("No POS traffic was found.", "Обмен с кассой или весами не найден.")
_HEALTHY = Phrase("No errors or warnings in {exchanges}.", "Ошибок и предупреждений нет; {exchanges}.")
_FOUND = Phrase("{found} in {exchanges}.", "{found}; {exchanges}.")
_AT_TIME = Phrase("{cause}, at {time} (#{index}).", "{cause} — в {time} (#{index}).")
_AT_INDEX = verbatim("{cause} (#{index}).")
_SETTLED = Phrase("updated at #{index}", "уточнено в #{index}")
_DEPARTURES = Phrase(
    "Departures from the protocol that the device let pass: {count}. --strict lists them.",
    "Отступлений от протокола, которые устройство приняло: {count}. Их покажет ключ --strict.",
)
_PARTLY_UNREAD = Phrase("Part of the input was not read.", "Часть данных не прочитана.")
_ALL_UNREAD = Phrase(
    "No exchange was read, but what was left unread may be traffic.",
    "Не прочитано ни одного обмена, но он может быть в непрочитанной части.",
)
_NO_FRAMES = Phrase(
    "No frame was decoded in {exchanges}, so nothing is known of the device's health.",
    "Не разобрано ни одного кадра ({exchanges}), поэтому об исправности устройства судить нельзя.",
)
_IN_DOUBT = Phrase(
    "No errors or warnings in {exchanges}, but this is no all-clear.",
    "Ошибок и предупреждений нет ({exchanges}), но ручаться за исправность нельзя.",
)
_WITH_PARTS = Phrase("{name} (earlier parts: {count})", "{name} (предыдущих частей: {count})")
_DETAILS = verbatim("{name}; {details}")
_FRAMING = Phrase("frames: {name}", "кадры: {name}")


@dataclass
class Checked:
    """One file's check."""

    name: str
    checkup: Checkup
    format: str = ""
    # The files of a rotated log, the oldest first; empty for a single file.
    parts: list[str] = field(default_factory=list)
    # What the reader and the analysis left out, and why.
    notices: list[Phrase] = field(default_factory=list)
    # Why it could not be read, or not to its end.
    failure: Phrase | None = None

    @property
    def severity(self) -> Severity | None:
        counts = self.checkup.counts
        if counts[ERROR] or self.failure:
            return ERROR
        return WARNING if counts[WARNING] else None

    @property
    def title(self) -> Phrase:
        return _WITH_PARTS.fill(name=self.name, count=len(self.parts) - 1) if self.parts else verbatim(self.name)

    @property
    def is_healthy(self) -> bool:
        """Only this earns a tick."""
        return self.failure is None and self.checkup.is_healthy

    def conclude(self, analysis: Analysis, shown: Callable[[Phrase], Phrase] = lambda notice: notice) -> None:
        """Take what is known of the capture as a whole, once all its exchanges have been added."""
        notices = analysis.source.notices
        self.format = analysis.source.format
        self.notices = [shown(Phrase(*each)) for each in (*notices, *analysis.remarks())]
        for what, is_hole in unread_in(analysis):
            self.checkup.add_unread(shown(what), is_hole)
        self.failure = next((shown(Phrase(*each)) for each in notices if isinstance(each, NotChecked)), None)

    @property
    def cause(self) -> Phrase:
        return cause_in(self.checkup)

    @property
    def tally(self) -> Phrase:
        """How much was read, and how much was found."""
        found = _tally(self.checkup)
        if self.failure is None:
            return found
        return join(" ", [self.failure, found]) if self.checkup.exchanges else self.failure

    @property
    def verdict(self) -> Phrase:
        return join(" ", [self.cause, self.tally])


def cause_in(checkup: Checkup) -> Phrase:
    """What to look at first, as a sentence; empty where nothing was found in any exchange."""
    faults = [problem for problem in checkup.problems if problem.severity != INFO]
    first = next((problem for problem in faults or checkup.doubts if not problem.is_of_file), None)
    if first is None:
        return NO_TEXT
    finding, index, time, clock, _ = first.first
    seconds = time_of_day(time, clock).partition(".")[0]
    return (_AT_TIME if seconds else _AT_INDEX).fill(cause=_headline(finding), time=seconds, index=index)


def _tally(checkup: Checkup) -> Phrase:
    is_partly_unread = any(problem.is_of_file for problem in checkup.problems)
    if not checkup.exchanges:
        return _ALL_UNREAD if is_partly_unread else _NO_TRAFFIC
    counts, exchanges = checkup.counts, EXCHANGES.tally(checkup.exchanges)
    kinds = (ERRORS, counts[ERROR]), (WARNINGS, counts[WARNING])
    found = join(", ", [noun.tally(count) for noun, count in kinds if count])
    if found.en:
        tally = _FOUND.fill(found=found._replace(ru=found.ru.capitalize()), exchanges=exchanges)
        return join(" ", [tally, _PARTLY_UNREAD if is_partly_unread else NO_TEXT])
    if checkup.doubts:
        return _IN_DOUBT.fill(exchanges=exchanges)
    return (_HEALTHY if checkup.has_frames else _NO_FRAMES).fill(exchanges=exchanges)


def _headline(finding: Finding) -> Phrase:
    """With no full stop."""
    return Phrase(*(text.removesuffix(".") for text in finding.headline or finding.title))


def heading(finding: Finding) -> Phrase:
    """What stands above its text, and does not merely repeat it."""
    headline = _headline(finding)
    return finding.title if headline.en in finding.text.en else headline


def advice_on(story: Story) -> Phrase:
    """The cause's own: a refusal's advice is a list of guesses at it."""
    return next((each.finding.advice for each in (story.problem, *story.effects) if each.finding.advice), NO_TEXT)


def effect_text(effect: Problem, cause: Problem) -> Phrase:
    """With its own exchanges, where they are not the cause's."""
    if effect.indexes == cause.indexes:
        return effect.finding.text
    return join(" ", [effect.finding.text, verbatim(f"(#{effect.first.exchange_index}{times(effect.count)})")])


def origin_text(origin: Problem) -> Phrase:
    """A lost reply has its title alone, since its own words were written before the outcome was known."""
    finding = origin.finding
    cause = finding.title if origin.id == "no-reply" else _headline(finding)
    return _AT_INDEX.fill(cause=cause, index=origin.first.exchange_index)


def reference_to(problem: Problem) -> Phrase:
    return _AT_INDEX.fill(cause=_headline(problem.finding), index=problem.first.exchange_index)


def departures(problems: list[Problem]) -> Phrase:
    count = sum(problem.count for problem in problems if problem.finding.departure)
    return _DEPARTURES.fill(count=count) if count else NO_TEXT


def kinds_of(problems: list[Problem], most: int) -> Phrase:
    """As "Stray bytes ×3; A frame was sent again", the most frequent first."""
    counts: Counter[Phrase] = Counter()
    for problem in problems:
        counts[problem.finding.title] += problem.count
    named = [join("", [title, verbatim(times(count))]) for title, count in counts.most_common(most)]
    return join("; ", [*named, verbatim("…" if len(counts) > most else "")])


def device_details(device: Device, *, with_framing: bool = True) -> Phrase:
    framing = _FRAMING.fill(name=device.framing.name) if device.framing and with_framing else NO_TEXT
    return _DETAILS.fill(name=device.name, details=join("; ", [EXCHANGES.tally(device.exchanges), framing]))


def whereabouts(occurrence: Occurrence) -> Phrase:
    """As "line 21, 10:00:00.314", and the exchange that had the last word if that was a later one."""
    finding, settled = occurrence.finding, occurrence.settled_index
    event = finding.placement.origin.evidence if settled else finding.evidence
    if event is None:
        return NO_TEXT
    where = join(", ", [place(event), verbatim(time_of_day(event.time, occurrence.clock))])
    return join("; ", [where, _SETTLED.fill(index=settled)]) if settled else where


def evidence_bytes(event: Event | None, most: int) -> str:
    if event is None or not event.data:
        return ""
    shown = f"{ARROWS[event.side]} {event.data[:most].hex(' ').upper()}"
    return f"{shown} …" if len(event.data) > most else shown


def times(count: int) -> str:
    return f" ×{count}" if count > 1 else ""


def later_indexes(problem: Problem, most: int) -> list[int | None]:
    """The exchanges after its first one. None stands for those that are left out before its last."""
    first, *later = problem.indexes or [problem.last_index]
    if problem.last_index == first:
        return []
    between = [index for index in later if index != problem.last_index]
    if len(between) > most or problem.count > len(problem.occurrences) + 1:
        return [*between[:most], None, problem.last_index]
    return [*between, problem.last_index]


def milliseconds(value: float | None) -> str:
    if value is None:
        return "–"
    return f"{value:.1f}" if value < 10 else f"{value:.0f}"


def timing_rows(checkup: Checkup) -> list[tuple[Phrase, list[str]]]:
    """Under TIMING_COLUMNS: the slowest command first, and ENQ last."""
    lines = [(command.title, command.exchanges, command.ack, command.reply) for command in checkup.latencies.commands]
    if enq := checkup.latencies.enq:
        lines.append((ENQ, enq.samples, None, enq))
    rows = []
    for title, count, ack, reply in lines:
        spread = (reply.median, reply.p95, reply.p99, reply.most) if reply else (None,) * 4
        rows.append((title, [str(count), *map(milliseconds, (ack.median if ack else None, *spread))]))
    return rows
