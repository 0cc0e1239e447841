"""A check as one JSON object. Its keys are a promise: add to them, and never rename or remove one."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import BinaryIO, NamedTuple

from analyzer.checkup import Checkup, Device, Occurrence, PollingRun, Problem, Spread
from analyzer.finding import SEVERITY_RANK
from analyzer.reports.check_wording import Checked
from analyzer.reports.records import SCHEMA, Record, finding_record, json_line
from analyzer.wording.terms import iso_time
from captures.chunk import MILLISECOND
from dissectors.language import Language

_SECTIONS = ("files", "devices", "timing", "polling")
# In place of the offset of a finding that was superseded.
_WITHDRAWN = -1


class _Ranked(NamedTuple):
    rank: tuple[int, ...]
    record: Record
    # The JSON of its first findings, and where the spool has that of the rest.
    findings: list[bytes]
    spool: Path
    offsets: Sequence[int]


class JsonPart(NamedTuple):
    """One file's share of the object. It can be passed between processes."""

    sections: dict[str, list[Record]]
    problems: list[_Ranked]


class JsonCollector:
    """Every finding is listed, in ranked order, so those that a checkup does not keep wait in the `spool` file."""

    def __init__(self, name: str, language: Language, spool: Path) -> None:
        self._name = name
        self._language = language
        self._path = spool
        self._spool: BinaryIO | None = None
        self._offsets: defaultdict[Problem, array[int]] = defaultdict(lambda: array("q"))

    def overflow(self, problem: Problem, occurrence: Occurrence) -> Callable[[], None]:
        spool = self._spool = self._spool or self._path.open("wb")
        offsets = self._offsets[problem]
        offsets.append(spool.tell())
        spool.write(self._finding(occurrence))
        return partial(offsets.__setitem__, len(offsets) - 1, _WITHDRAWN)

    def part(self, checked: Checked) -> JsonPart:
        if self._spool:
            self._spool.close()
        checkup = checked.checkup
        ranks = checkup.ranks
        sections = {
            "files": [self._file(checked)],
            "devices": [self._device(device) for device in checkup.devices],
            "timing": list(self._timing(checkup)),
            "polling": [self._run(run) for run in checkup.polling_runs],
        }
        problems = [
            _Ranked(
                rank.among_files,
                self._problem(problem),
                [self._finding(occurrence) for occurrence in problem.occurrences],
                self._path,
                self._offsets.get(problem, ()),
            )
            for problem, rank in ranks.items()
        ]
        return JsonPart(sections, problems)

    def _finding(self, occurrence: Occurrence) -> bytes:
        where = {
            "index": occurrence.exchange_index,
            "settled_index": occurrence.settled_index,
            "file": self._name,
            "conversation": occurrence.conversation,
            "time": iso_time(occurrence.time, occurrence.clock),
        }
        return json_line(finding_record(occurrence.finding, self._language) | where)

    def _file(self, checked: Checked) -> Record:
        return {
            "file": self._name,
            "parts": checked.parts or [self._name],
            "healthy": checked.is_healthy,
            "format": checked.format or None,
            "exchanges": checked.checkup.exchanges,
            "counts": checked.checkup.counts,
            "verdict": checked.verdict.say(self._language),
            "failure": checked.failure and checked.failure.say(self._language),
            "notices": [notice.say(self._language) for notice in checked.notices],
        }

    def _device(self, device: Device) -> Record:
        facts, language = device.facts, self._language
        return {
            "file": self._name,
            "conversation": device.name,
            "protocol": device.protocol and device.protocol.id,
            "framing": device.framing and device.framing.id,
            **{fact: facts[fact].say(language) if fact in facts else None for fact in ("model", "firmware", "serial")},
            "exchanges": device.exchanges,
            "inferred": [{"id": note.id, "text": note.text.say(language)} for note in device.inferred],
            "checks_off": [{"id": note.id, "text": note.text.say(language)} for note in device.checks_off],
        }

    def _problem(self, problem: Problem) -> Record:
        cause = problem.cause
        return finding_record(problem.finding, self._language) | {
            "file": self._name,
            "count": problem.count,
            "indexes": problem.indexes,
            "last_index": problem.last_index,
            "settled_index": problem.first.settled_index,
            "cause": cause and cause.id,
            "cause_index": cause and cause.first.exchange_index,
        }

    def _timing(self, checkup: Checkup) -> Iterator[Record]:
        for command in checkup.latencies.commands:
            known = command.protocol.commands.get(command.code)
            yield {
                "file": self._name,
                "protocol": command.protocol.id,
                "command": {"code": command.code, "name": known.name.say(self._language) if known else None},
                "enq_ms": None,
                "ack_ms": _spread(command.ack),
                "reply_ms": _spread(command.reply),
                "slowest_index": command.slowest_index or None,
            }
        if enq := checkup.latencies.enq:
            nothing = dict.fromkeys(("protocol", "command", "ack_ms", "reply_ms", "slowest_index"))
            yield {"file": self._name, **nothing, "enq_ms": _spread(enq)}

    def _run(self, run: PollingRun) -> Record:
        return {
            "file": self._name,
            "conversation": run.device.name,
            "first_index": run.first.index,
            "last_index": run.last.index,
            "count": run.count,
            "duration_ms": run.duration and run.duration // MILLISECOND,
            "text": run.text.say(self._language),
        }


def _spread(spread: Spread | None) -> Record | None:
    if spread is None:
        return None
    return dict(zip(("count", "min", "p50", "p95", "p99", "max"), spread, strict=True))


def write_json(parts: Sequence[JsonPart], out: BinaryIO) -> None:
    """A record to a line, so that it reads and greps well."""
    sections = {name: [record for part in parts for record in part.sections[name]] for name in _SECTIONS}
    counts = {severity: sum(file["counts"][severity] for file in sections["files"]) for severity in SEVERITY_RANK}
    problems = sorted((problem for part in parts for problem in part.problems), key=lambda problem: problem.rank)
    out.write(json_line({"schema": SCHEMA, "counts": counts}).rstrip().removesuffix(b"}"))
    lists = {name: map(json_line, records) for name, records in sections.items()}
    for name, lines in (
        *lists.items(),
        ("problems", (json_line(problem.record) for problem in problems)),
        ("findings", _all_findings(problems)),
    ):
        out.write(b',\n"%s":[' % name.encode())
        for number, line in enumerate(lines):
            out.write((b",\n" if number else b"\n") + line.rstrip())
        out.write(b"]")
    out.write(b"}\n")


def _all_findings(problems: list[_Ranked]) -> Iterator[bytes]:
    for problem in problems:
        yield from problem.findings
        if problem.offsets:
            with problem.spool.open("rb") as spool:
                for offset in problem.offsets:
                    if offset != _WITHDRAWN:
                        spool.seek(offset)
                        yield spool.readline()
