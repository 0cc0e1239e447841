"""A log's layout as it was worked out, and the working out."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from captures.chunk import DEVICE, HOST, Side
from captures.frames import FrameTest
from captures.text.inference.counters import TimeCounter, find_counter
from captures.text.inference.evidence import ENOUGH_PROOF, LONGEST_LINE, RowEvidence, frames_in, weigh
from captures.text.inference.leads import Lead, find_placing, head_pattern, lead_of
from captures.text.inference.markers import (
    Example,
    Markers,
    Trait,
    find_markers,
    side_of,
    tokens_of,
    traits_of,
)
from captures.text.inference.notation import MANY_BYTES, Notation
from captures.text.inference.text_column import is_text_column, without_text_column
from captures.text.inference.usual_words import suggested_side
from captures.text.stamps import has_time

SAMPLE_LINES = 200
_SAMPLE_CHARACTERS = 24_000
_LINES_BEFORE_TRAFFIC = 24
_LINES_SEARCHED_FOR_A_FRAME = 100
HEADING_LINES = 3
# A host that calls a dead device sends no frames, only ENQ.
_CALLS_THAT_PROVE = 3
_SHORT_RUN = 3
_STAMP_BEFORE, _STAMP_AFTER = re.compile(r"[0-9][-./]$|\b[0-9]{2}:$"), re.compile(r"[-./:][0-9]{2}")
_WORD = re.compile(r"[^\W\d]+")
_WORDY = re.compile(r"\w")


class Run(NamedTuple):
    head: str
    text: str
    tail: str
    data: bytes
    # Counted from 0 along the line.
    place: int

    def traits(self) -> set[Trait]:
        return {
            Trait("head", "place", f"run {self.place}"),
            *traits_of(self.head, "head"),
            *traits_of(self.tail, "tail"),
        }


@dataclass(frozen=True)
class LogLayout:
    notation: Notation
    leads: tuple[Lead, ...]
    later_leads: tuple[Lead, ...]
    # Empty if only the bytes tell the sides apart.
    markers: Markers = field(default_factory=dict)
    # Behind the bytes stand the same bytes as text; or words, such as their count.
    has_text_column: bool = True
    has_remarks: bool = True
    counter: TimeCounter | None = None
    # The stamp is on a line above the bytes.
    is_stamped_above: bool = False
    is_stamped: bool = False
    # The lines hold messages with no framing.
    has_bare_payloads: bool = False
    # How the sample writes the start of a frame, and the sample's frames.
    example: str = ""
    frames: tuple[bytes, ...] = ()
    # How many of the sample's runs hold only frames and controls.
    clean_runs: int = 0

    @cached_property
    def has_headings(self) -> bool:
        return self.is_stamped_above or any(marker.where == "heading" for marker in self.markers)

    @cached_property
    def _patterns(self) -> tuple[re.Pattern[str], re.Pattern[str]]:
        first, later = (f"{head_pattern(leads)}({self.notation.run})" for leads in (self.leads, self.later_leads))
        return re.compile(first), re.compile(later)

    def runs(self, line: str) -> list[Run]:
        runs: list[Run] = []
        first, later = self._patterns
        match = first.match(line)
        while match:
            start, end = match.span(1)
            if self.has_text_column:
                data, end = without_text_column(self.notation, line, start, end)
            else:
                data = self.notation.decode(match[1])
            head = line[match.start() : start]
            match = later.match(line, end)
            runs.append(Run(head, line[start:end], "" if match else line[end:], data, len(runs)))
        return runs


class _Row(NamedTuple):
    run: Run
    line: str
    # The lines with no bytes right above it, or above the rows that it continues.
    heading: tuple[str, ...]

    def traits(self, lines_above: int) -> frozenset[Trait]:
        # A digit that is the count of the bytes says nothing of their side.
        count = f"{len(self.run.data)} "
        traits = self.run.traits().union(*(traits_of(line, "heading") for line in self.heading[::-1][:lines_above]))
        return frozenset(trait for trait in traits if trait.kind != "digit" or not trait.text.startswith(count))


def sample_lines(text: str, test: FrameTest) -> list[str]:
    """A bounded part of a text, from a little before its first frame, or else its first line with many bytes."""
    lines = [line for line in text.split("\n") if line.strip() and len(line) <= LONGEST_LINE]
    if len(lines) > SAMPLE_LINES or len(text) > _SAMPLE_CHARACTERS:
        suspects = [at for at, line in enumerate(lines) if MANY_BYTES.search(line)][:_LINES_SEARCHED_FOR_A_FRAME]
        first = next((at for at in suspects if frames_in(lines[at], test)), suspects[0] if suspects else 0)
        lines = lines[max(0, first - _LINES_BEFORE_TRAFFIC) :]
    size = 0
    return [line for line in lines[:SAMPLE_LINES] if (size := size + min(len(line), 1000)) <= _SAMPLE_CHARACTERS]


def infer_layout(lines: Sequence[str], test: FrameTest) -> LogLayout | None:
    if not (placing := find_placing(lines, test)):
        return None
    layout = LogLayout(placing.notation, placing.leads, placing.later_leads)
    rows = list(_rows(layout, lines))
    evidence = weigh([row.run.data for row in rows], test)
    is_proved = evidence.proof >= ENOUGH_PROOF
    calls = [row for row in rows if _is_call(row.run) and not _is_in_stamp(row)]
    if evidence.explained < evidence.unexplained or not (is_proved or len(calls) >= _CALLS_THAT_PROVE):
        return None
    traffic = [row for row, is_clean in zip(rows, evidence.is_clean, strict=True) if is_clean]
    long_runs = [row.run for row in traffic if len(row.run.data) > _SHORT_RUN]
    has_text_column = 2 * sum(is_text_column(run.tail, run.data) for run in long_runs) > len(long_runs)
    labelled = [row._replace(run=row.run._replace(tail="")) for row in rows] if has_text_column else rows
    markers = _markers(labelled, evidence, test, usual_only=not is_proved)
    if not markers and not is_proved:
        return None
    first = rows[evidence.frames[0].first_row] if evidence.frames else calls[0]
    layout = replace(
        layout,
        markers=markers,
        has_text_column=has_text_column,
        has_remarks=10 * sum(bool(_WORDY.search(row.run.tail)) for row in traffic) > len(traffic),
        clean_runs=len(traffic),
        example=_beginning(first.run, layout.notation),
        frames=tuple(frame.data for frame in evidence.frames),
    )
    beginnings = [rows[at] for at in dict.fromkeys(frame.first_row for frame in evidence.frames)] or calls
    return _with_other_side(_with_stamps(layout, beginnings), traffic, lines)


def _is_call(run: Run) -> bool:
    return run.data == b"\x05" and "05" in run.text and len(_WORD.findall(run.tail)) <= 1


def _is_in_stamp(row: _Row) -> bool:
    """The fifth month, day or hour is no ENQ."""
    run = row.run
    after = run.tail if run.place else row.line[len(run.head) + len(run.text) :]
    return bool(_STAMP_BEFORE.search(run.head) or _STAMP_AFTER.match(after))


def _rows(layout: LogLayout, lines: Sequence[str]) -> Iterator[_Row]:
    above: list[str] = []
    heading: tuple[str, ...] = ()
    for line in lines:
        if runs := layout.runs(line):
            heading, above = tuple(above[-HEADING_LINES:]) or heading, []
            yield from (_Row(run, line, heading) for run in runs)
        else:
            above.append(line)


def _markers(rows: list[_Row], evidence: RowEvidence, test: FrameTest, *, usual_only: bool) -> Markers:
    """An ACK, or a frame that could be either side's, is taken to answer the row before; or else is left aside."""
    known: list[Side | None] = [
        test.controls.get(row.run.data[0]) if is_clean else None
        for row, is_clean in zip(rows, evidence.is_clean, strict=True)
    ]
    for frame in evidence.frames:
        known[frame.first_row : frame.last_row + 1] = [frame.side] * (frame.last_row + 1 - frame.first_row)
    beginnings = {frame.first_row for frame in evidence.frames}
    further = {at for frame in evidence.frames for at in range(frame.first_row + 1, frame.last_row + 1)}
    guessed = list(known)
    for at, is_clean in enumerate(evidence.is_clean):
        before = guessed[at - 1] if at else None
        if is_clean and before and not known[at]:
            goes_on = at in further or (at in beginnings and len(rows[at - 1].run.data) == 1 and not known[at - 1])
            guessed[at] = before if goes_on else DEVICE if before == HOST else HOST
    # A row that only goes on with a frame shows nothing of its side.
    headed = [at for at, row in enumerate(rows) if at not in further or _WORDY.search(row.run.head)]
    # The line itself is asked first, then its heading from the bottom: a remark further up may fit by chance.
    for lines_above in (0, 1, HEADING_LINES):
        traits = [row.traits(lines_above) for row in rows]
        others = [each for each, is_clean in zip(traits, evidence.is_clean, strict=True) if not is_clean]
        for sides in (guessed, known):
            examples = [Example(traits[at], side, at in beginnings) for at in headed if (side := sides[at])]
            if markers := find_markers(examples, others, usual_only=usual_only):
                return markers
    return {}


def _beginning(run: Run, notation: Notation) -> str:
    """About three bytes of a run."""
    if not notation.separator:
        return run.text[: 3 * len(run.text) // len(run.data)]
    ends = [separator.start() for separator in re.finditer(notation.separator, run.text)]
    return run.text[: ends[2]] if len(ends) > 2 else run.text


def _with_stamps(layout: LogLayout, rows: list[_Row]) -> LogLayout:
    own = [label_of(row.line, layout.runs(row.line), layout) for row in rows]
    above = [" ".join(row.heading) for row in rows]
    for labels in (own, above):
        if 2 * sum(map(has_time, labels)) > len(labels):
            return replace(layout, is_stamped=True, is_stamped_above=labels is above and all(above))
    if counter := find_counter(own):
        return replace(layout, counter=counter, is_stamped=True)
    for up in range(1, min(len(row.heading) for row in rows) + 1):
        if counter := find_counter([row.heading[-up] for row in rows]):
            return replace(layout, counter=counter, is_stamped=True, is_stamped_above=True)
    return layout


def label_of(line: str, runs: list[Run], layout: LogLayout) -> str:
    """What a line says beside its bytes."""
    has_more = not layout.has_text_column and len(line) > len(runs[0].head) + len(runs[0].text)
    return runs[0].head + runs[-1].tail if has_more else runs[0].head


def _with_other_side(layout: LogLayout, traffic: list[_Row], lines: Sequence[str]) -> LogLayout:
    """Where one side has sent nothing but garbage, its lines are those that differ only in the opposite word."""
    if len(layout.markers) != 1:
        return layout
    ((marker, side),) = layout.markers.items()
    other: Side = DEVICE if side == HOST else HOST
    heads = {tuple(tokens_of(row.run.head)) for row in traffic if side_of(row.run.traits(), layout.markers)}
    for line in lines:
        for run in re.finditer(layout.notation.run, line):
            tokens = tokens_of(line[: run.start()])
            for token in tokens:
                is_opposite = suggested_side(token) not in (None, suggested_side(marker.text))
                swapped = tuple(marker.text if each == token else each for each in tokens)
                if is_opposite and swapped in heads and (lead := lead_of(line[: run.start()])):
                    markers = {**layout.markers, marker._replace(text=token): other}
                    return replace(layout, leads=(*layout.leads, lead), markers=markers)
    return layout
