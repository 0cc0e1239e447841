"""Checks each file on its own: one in this process, several in a pool of them."""

from __future__ import annotations

import argparse
import os
import signal
from collections.abc import Callable, Iterator, MutableSequence
from contextlib import redirect_stderr
from io import StringIO
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from analyzer.checkup import Checkup
from analyzer.finding import ERROR
from analyzer.reports.check_text import CheckText
from analyzer.reports.check_wording import Checked
from captures.source import CaptureError
from dissectors.language import Phrase, join, verbatim
from tui.cli.failures import failure_text
from tui.cli.options import analyse_files
from tui.cli.output import selected_exchanges, shown_name
from tui.cli.progress import ProgressBar

if TYPE_CHECKING:
    from analyzer.exchange import Exchange
    from analyzer.reports.check_json import JsonPart
    from analyzer.reports.html import HtmlPart
    from analyzer.reports.marked import Marked

_STANDARD_INPUT = "-"
_CAPTURE_SUFFIXES = frozenset((".pcap", ".pcapng", ".cap", ".log"))
_EXCHANGES_PER_TICK = 2048
# Below this, starting processes takes longer than the reading.
_BYTES_WORTH_A_POOL = 1 << 20
# The most that Windows can wait for at once.
_MOST_WORKERS = 61


class Job(NamedTuple):
    path: str
    # Found in a folder rather than named, so it may well be no capture.
    found: bool
    number: int
    total: int
    spools: str
    args: argparse.Namespace


class Outcome(NamedTuple):
    path: str
    has_errors: bool
    has_traffic: bool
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
    paths = _paths(args.files)
    jobs = [Job(*path, number, len(paths), spools, args) for number, path in enumerate(paths.items(), 1)]
    sizes = [_size(job.path) + 1 for job in jobs]
    workers = min(len(jobs), os.cpu_count() or 1, _MOST_WORKERS)
    pooled = workers > 1 and sum(sizes) >= _BYTES_WORTH_A_POOL and _STANDARD_INPUT not in paths
    bar = ProgressBar()
    try:
        for outcome in _in_pool(jobs, sizes, bar, workers) if pooled else _in_turn(jobs, sizes, bar):
            bar.clear()
            yield outcome
    finally:
        bar.clear()


def _paths(named: list[str]) -> dict[str, bool]:
    """Each file once, and whether it was found in a folder."""
    paths: dict[str, bool] = {}
    for name in named:
        if name == _STANDARD_INPUT or not os.path.isdir(name):
            paths[name] = False
            continue
        # A folder that cannot be listed is reported as unreadable, like a file.
        for folder, folders, files in os.walk(name, onerror=lambda error: paths.update({error.filename: False})):
            folders[:] = sorted(each for each in folders if not each.startswith("."))
            for path in (os.path.join(folder, file) for file in sorted(files) if not file.startswith(".")):
                if os.path.isfile(path):
                    paths.setdefault(path, True)
    return paths


def _size(path: str) -> int:
    return os.path.getsize(path) if os.path.isfile(path) else 0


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
    args, json, html = job.args, None, None
    name = shown_name(job.path, args)
    if args.format == "json":
        from analyzer.reports.check_json import JsonCollector

        json = JsonCollector(name, args.lang, Path(job.spools, str(job.number)))
    elif args.format == "html":
        from analyzer.reports.html import HtmlCollector

        html = HtmlCollector(args.lang, job.number, job.total)
    checked = Checked(name, Checkup(json.overflow if json else None))
    # The parent tells the notices, in the files' order and clear of the progress bar.
    with redirect_stderr(StringIO()):
        _read(job, checked, html.add if html else None, tick)
    messages = [
        _naming(job.path, each) if job.total > 1 else each for each in (*checked.notices, checked.failure) if each
    ]
    checked.notices = [_renamed(notice, job.path, name) for notice in checked.notices]
    checked.failure = checked.failure and _renamed(checked.failure, job.path, name)
    has_traffic = checked.checkup.exchanges > 0
    text = CheckText(args.lang, args.width, verbose=args.verbose)
    has_text = args.format == "text" and (has_traffic or not checked.failure)
    return Outcome(
        path=job.path,
        has_errors=checked.checkup.counts[ERROR] > 0,
        has_traffic=has_traffic,
        unreadable=checked.failure is not None,
        skipped=job.found and not has_traffic and not (checked.failure and _should_have_opened(job.path)),
        messages=messages,
        verdict=list(text.verdict(checked)),
        lines=list(text.lines(checked)) if has_text else [],
        json=json.part(checked) if json else None,
        html=html.part(checked) if html else None,
    )


def _naming(path: str, phrase: Phrase) -> Phrase:
    is_named = path == _STANDARD_INPUT or os.path.basename(path) in phrase.en
    return phrase if is_named else join(": ", [verbatim(path), phrase])


def _renamed(phrase: Phrase, path: str, name: str) -> Phrase:
    return Phrase(*(text.replace(path, name) for text in phrase))


def _should_have_opened(path: str) -> bool:
    """A folder may hold pictures too, but a log, a packet capture or a locked file is worth a complaint."""
    return not os.access(path, os.R_OK) or bool(_CAPTURE_SUFFIXES.intersection(Path(path.lower()).suffixes))


def _read(
    job: Job, checked: Checked, collect: Callable[[Exchange], None] | None, tick: Callable[[float], None]
) -> None:
    try:
        analysis = analyse_files([job.path], job.args)
        source, add = analysis.source, checked.checkup.add
        checked.format = source.format
        for exchange in selected_exchanges(analysis, job.args):
            add(exchange)
            if collect:
                collect(exchange)
            if not exchange.index % _EXCHANGES_PER_TICK and (share := source.progress) is not None:
                tick(share)
        checked.notices = [*(Phrase(*notice) for notice in source.notices), *analysis.remarks()]
    except Exception as error:
        # Even a fault of ours in one file must not cost the report on the others.
        if os.environ.get("TILLSCOPE_DEBUG") and not isinstance(error, CaptureError | OSError):
            raise
        checked.failure = _naming(job.path, failure_text(error))
