"""The public view of a check: the main keys of `tillscope check --format json`."""

import os
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from analyzer.api.exchanges import Finding, finding_of
from analyzer.api.reading import FilePath, analysis_of
from analyzer.checkup import Checkup
from analyzer.checkup.strictness import strictly
from analyzer.reports.check_json import JsonCollector
from analyzer.reports.check_wording import Checked
from analyzer.reports.records import Record


@dataclass(frozen=True, kw_only=True)
class CheckProblem:
    """Findings that say the same."""

    # The first of them.
    finding: Finding
    count: int
    # The `index` of each of the first exchanges that have it.
    indexes: tuple[int, ...]
    # The id of the finding that explains it.
    cause: str | None


@dataclass(frozen=True, kw_only=True)
class CheckSummary:
    # All of the capture was understood, and nothing is wrong in it.
    healthy: bool
    verdict: str
    exchanges: int
    errors: int
    warnings: int
    # The likely cause first.
    problems: tuple[CheckProblem, ...]
    # What was left unread, or read by a guess.
    notices: tuple[str, ...]


def check_capture(
    path: FilePath,
    *,
    protocol: str | None = None,
    swap: bool = False,
    input_format: str | None = None,
    lang: Literal["en", "ru"] = "en",
    strict: bool = False,
) -> CheckSummary:
    """What `tillscope check` says of a saved capture. `strict` is `--strict`; the rest are as in `open_capture`."""
    analysis = analysis_of([path], protocol, swap, input_format, lang)
    checked = Checked(os.fspath(path), Checkup(None))
    with closing(analysis.source):
        for exchange in strictly(analysis) if strict else analysis:
            checked.checkup.add(exchange)
    checked.conclude(analysis)
    # Only a problem's first finding is wanted, so nothing is spooled.
    part = JsonCollector(checked.name, lang, Path(os.devnull)).part(checked)
    (file,) = part.sections["files"]
    return CheckSummary(
        healthy=file["healthy"],
        verdict=file["verdict"],
        exchanges=file["exchanges"],
        errors=file["counts"]["error"],
        warnings=file["counts"]["warning"],
        problems=tuple(_problem(problem.record) for problem in part.problems),
        notices=tuple(file["notices"]),
    )


def _problem(record: Record) -> CheckProblem:
    return CheckProblem(
        finding=finding_of(record), count=record["count"], indexes=tuple(record["indexes"]), cause=record["cause"]
    )
