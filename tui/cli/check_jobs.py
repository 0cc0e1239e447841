"""Checks each capture on its own: one in this process, several in a pool of them."""

from __future__ import annotations

import argparse
import os
import signal
from collections.abc import Callable, Iterator, MutableSequence
from contextlib import redirect_stderr
from functools import partial
from io import StringIO
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from analyzer.checkup import Checkup
from analyzer.checkup.strictness import strictly
from analyzer.finding import ERROR, WARNING
from analyzer.reports.check_text import CheckText
from analyzer.reports.check_wording import Checked
from captures.files.capture_file import ReadingOptions
from captures.files.discovery import find_captures
from captures.files.file_source import FileSource
from captures.files.formats import PACKET_FORMATS
from captures.files.members import STANDARD_INPUT
from captures.files.rotation import Capture
from captures.source import CaptureError
from dissectors.language import Phrase, join, verbatim
from tui.cli.failures import failure_text
from tui.cli.options import analyse
from tui.cli.output import selected_exchanges, shown_name, shown_notice
from tui.cli.progress import ProgressBar

if TYPE_CHECKING:
    from analyzer.reports.check_json import JsonCollector, JsonPart
    from analyzer.reports.html import HtmlCollector, HtmlPart
    from analyzer.reports.marked import Marked

_EXCHANGES_PER_TICK = 2048
# Below this, starting processes takes longer than the reading.
_BYTES_WORTH_A_POOL = 1 << 20
# The most that Windows can wait for at once.
_MOST_WORKERS = 61


class Job(NamedTuple):
    capture: Capture
    number: int
    total: int
    spools: str
    args: argparse.Namespace


class Outcome(NamedTuple):
    name: str
    # The file or folder that the user named.
    origin: str
    # It has an error or, under --strict, a warning.
    has_failed: bool
    has_traffic: bool
    # A text that gave no exchange, though some of it looks like traffic.
    is_misread: bool
    unreadable: bool
    skipped: bool
    # For standard error.
    messages: list[Phrase]
    verdict: list[Marked]
    # The report, in whichever format was asked for.
    lines: list[Marked]
    json: JsonPart | None
    html: HtmlPart | None


def outcomes(args: argparse.Namespace, spools: str) -> Iterator[Outcome]:
    """In the order the files were named. `spools` is a folder that lasts until the report is written."""
    captures = find_captures(args.files, _reading(args), hide_inner_names=args.redact, each_once=True)
    jobs = [Job(capture, number, len(captures), spools, args) for number, capture in enumerate(captures, 1)]
    sizes = [sum(part.size or 0 for part in capture) + 1 for capture in captures]
    workers = min(len(jobs), os.cpu_count() or 1, _MOST_WORKERS)
    # An open archive or pipe cannot be handed to another process.
    are_on_disk = not any(part.is_pipe or part.is_inner for capture in captures for part in capture)
    pooled = workers > 1 and sum(sizes) >= _BYTES_WORTH_A_POOL and are_on_disk
    bar = ProgressBar()
    try:
        for outcome in _in_pool(jobs, sizes, bar, workers) if pooled else _in_turn(jobs, sizes, bar):
            bar.clear()
            yield outcome
    finally:
        bar.clear()


def _reading(args: argparse.Namespace) -> ReadingOptions:
    return ReadingOptions(args.input_format, args.display_filter)


def _in_turn(jobs: list[Job], sizes: list[int], bar: ProgressBar) -> Iterator[Outcome]:
    done, total = 0, sum(sizes)
    for job, size in zip(jobs, sizes, strict=True):

        def tick(share: float, job: Job = job, size: int = size, done: int = done) -> None:
            bar.show((done + share * size) / total, f"{job.number}/{job.total}" * (job.total > 1))

        tick(0)
        yield check_file(job, tick)
        done += size


def _in_pool(jobs: list[Job], sizes: list[int], bar: ProgressBar, workers: int) -> Iterator[Outcome]:
    import multiprocessing

    # Spawned everywhere, so that every system runs the code that Windows does.
    context = multiprocessing.get_context("spawn")
    shares = context.RawArray("d", len(jobs))
    with context.Pool(workers, _start_worker, (shares,)) as pool:
        results = pool.imap(_check_in_worker, jobs)
        done, total = 0, sum(sizes)
        while done < len(jobs):
            try:
                yield results.next(timeout=0.1)
                done += 1
            except multiprocessing.TimeoutError:
                bar.show(sum(map(float.__mul__, shares, map(float, sizes))) / total, f"{done}/{len(jobs)}")


# In a worker: how much of each file has been read, in memory shared with the parent.
_shares: list[MutableSequence[float]] = []


def _start_worker(shares: MutableSequence[float]) -> None:
    # Ctrl-C reaches the whole group; the parent ends the pool.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _shares.append(shares)


def _check_in_worker(job: Job) -> Outcome:
    def tick(share: float) -> None:
        _shares[0][job.number - 1] = share

    outcome = check_file(job, tick)
    tick(1.0)
    return outcome


def check_file(job: Job, tick: Callable[[float], None]) -> Outcome:
    args, member = job.args, job.capture[-1]
    names = [part.name if args.redact else part.path for part in job.capture]
    report = _Report(names[-1], job)
    checked = report.checked
    checked.parts = names if len(names) > 1 else []
    # The parent tells the notices, in the files' order and clear of the progress bar.
    with redirect_stderr(StringIO()):
        _read(job, report, tick)
    checkup = checked.checkup
    is_misread = not checkup.exchanges and bool(checkup.doubts) and checked.format not in PACKET_FORMATS
    is_worth_telling = member.must_open if checked.failure else not member.is_found or bool(checkup.doubts)
    if checked.failure and not checkup.doubts and (member.is_pipe or os.path.lexists(member.origin)):
        checkup.add_unread(checked.failure)
    outcome = report.outcome(member.origin)
    return outcome._replace(is_misread=is_misread, skipped=not (checkup.exchanges or is_worth_telling))


def without_traffic(origin: str, number: int, spools: str, args: argparse.Namespace) -> Outcome:
    """For a named archive or e-mail, all of whose files were skipped."""
    return _Report(shown_name(origin, args), Job((), number, 1, spools, args)).outcome(origin)


class _Report:
    """One capture's check, in whichever format was asked for."""

    def __init__(self, name: str, job: Job) -> None:
        args = job.args
        self._job = job
        self._json: JsonCollector | None = None
        self.html: HtmlCollector | None = None
        if args.format == "json":
            from analyzer.reports import check_json

            self._json = check_json.JsonCollector(name, args.lang, Path(job.spools, str(job.number)))
        elif args.format == "html":
            from analyzer.reports import html

            self.html = html.HtmlCollector(args.lang, job.number, job.total)
        self.checked = Checked(name, Checkup(self._json.overflow if self._json else None))

    def outcome(self, origin: str) -> Outcome:
        args, checked = self._job.args, self.checked
        has_traffic, counts = checked.checkup.exchanges > 0, checked.checkup.counts
        text = CheckText(args.lang, args.width, verbose=args.verbose)
        has_text = args.format == "text" and (has_traffic or not checked.failure)
        in_text = {problem.finding.text for problem in checked.checkup.doubts} if has_text else set()
        messages = [each for each in dict.fromkeys((*checked.notices, checked.failure)) if each and each not in in_text]
        return Outcome(
            name=checked.name,
            origin=origin,
            has_failed=bool(counts[ERROR] or (args.strict and counts[WARNING])),
            has_traffic=has_traffic,
            is_misread=False,
            unreadable=checked.failure is not None,
            skipped=False,
            messages=[_naming(checked.name, each) for each in messages] if self._job.total > 1 else messages,
            verdict=list(text.summary(checked)),
            lines=list(text.lines(checked)) if has_text else [],
            json=self._json.part(checked) if self._json else None,
            html=self.html.part(checked) if self.html else None,
        )


def _naming(path: str, phrase: Phrase) -> Phrase:
    is_named = path == STANDARD_INPUT or os.path.basename(path) in phrase.en
    return phrase if is_named else join(": ", [verbatim(path), phrase])


def _read(job: Job, report: _Report, tick: Callable[[float], None]) -> None:
    checked, html = report.checked, report.html
    try:
        analysis = analyse(FileSource([job.capture], _reading(job.args)), job.args)
        source, add = analysis.source, checked.checkup.add
        checked.format = source.format
        exchanges = selected_exchanges(analysis, job.args)
        for exchange in strictly(exchanges) if job.args.strict else exchanges:
            add(exchange)
            if html:
                html.add(exchange)
            if not exchange.index % _EXCHANGES_PER_TICK and (share := source.progress) is not None:
                tick(share)
        checked.conclude(analysis, partial(shown_notice, args=job.args))
    except Exception as error:
        # Even a fault of ours in one file must not cost the report on the others.
        if os.environ.get("TILLSCOPE_DEBUG") and not isinstance(error, CaptureError | OSError):
            raise
        checked.failure = _naming(checked.name, shown_notice(failure_text(error), job.args))
