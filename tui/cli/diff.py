"""`tillscope diff`: how two captures differ."""

import argparse
import sys

from dissectors.language import Phrase
from tui.cli.options import DONE, FOUND_SOMETHING, Options, UsageError, analyse_files, status_after
from tui.cli.output import print_lines, selected_exchanges, shown_name

EXAMPLES = ("tillscope diff their-pos.pcapng our-pos.log", "tillscope diff before.log after.log --format json")

_NOTHING_TO_COMPARE = Phrase("{name}: there are no requests to compare.", "{name}: нет запросов для сравнения.")
_ONE_STANDARD_INPUT = Phrase(
    "Only one of A and B can be standard input.", "Стандартным вводом может быть только одна из записей A и B."
)


def configure(options: Options) -> None:
    options.add("first", metavar="A", en="the capture to compare with", ru="запись, с которой сравнивать")
    options.add("second", metavar="B", en="the capture to check", ru="запись, которую нужно проверить")
    options.add_reading()
    options.add_format("text", "json")
    options.add_filter()
    options.add_redact()


def run(args: argparse.Namespace) -> int:
    from analyzer.comparison import compare, tracks_of
    from analyzer.reports.diff_records import write_diff
    from analyzer.reports.diff_text import diff_lines

    paths = args.first, args.second
    if paths == ("-", "-"):
        raise UsageError(_ONE_STANDARD_INPUT)
    analyses = [analyse_files([path], args) for path in paths]
    for analysis in analyses:
        # Only a filter can ask for findings.
        analysis.is_diagnosing = bool(args.filter)
    sides = [tracks_of(selected_exchanges(analysis, args)) for analysis in analyses]
    for path, analysis, tracks in zip(paths, analyses, sides, strict=True):
        if not tracks and not (args.filter and analysis.exchanges):
            raise UsageError(_NOTHING_TO_COMPARE.fill(name=path))
    comparisons, names = compare(*sides), [shown_name(path, args) for path in paths]
    if args.format == "json":
        write_diff(comparisons, names, args.lang, sys.stdout.buffer)
    else:
        print_lines(diff_lines(comparisons, names, args.lang))
    differ = any(comparison.differences for comparison in comparisons)
    return status_after(*analyses, otherwise=FOUND_SOMETHING if differ else DONE)
