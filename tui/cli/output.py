"""Results go to standard output, and messages to standard error."""

from __future__ import annotations

import os
import sys
from functools import partial
from typing import TYPE_CHECKING

from dissectors.language import Language, Phrase, printable
from tui.cli.options import BAD_INPUT, DONE

if TYPE_CHECKING:
    import argparse
    from collections.abc import Callable, Iterable, Iterator

    from analyzer.exchange import Exchange
    from analyzer.pipeline.analysis import Analysis
    from analyzer.reports.marked import Marked

EXCHANGE_FORMATS = ("text", "jsonl", "csv")

_COLOURS = {"strong": "1", "faint": "2", "good": "32", "info": "36", "warning": "33", "error": "1;31"}


def write_utf8() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def tell(message: tuple[str, str], language: Language) -> None:
    print("tillscope:", printable(Phrase(*message).say(language)), file=sys.stderr, flush=True)


def _wants_colour() -> bool:
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb" or not sys.stdout.isatty():
        return False
    # The old Windows console prints escape sequences as they are.
    return sys.platform != "win32" or "WT_SESSION" in os.environ or "TERM" in os.environ


def print_lines(lines: Iterable[Marked]) -> None:
    colours = _COLOURS if _wants_colour() else {}
    for line in lines:
        parts = (f"\x1b[{colours[role]}m{text}\x1b[0m" if role in colours else text for role, text in line)
        sys.stdout.write("".join(parts) + "\n")


def with_notices(
    analysis: Analysis, language: Language, shown: Callable[[Phrase], Phrase] = lambda notice: notice
) -> Iterator[Exchange]:
    """The exchanges, while the source's warnings go to standard error: at once when live, else at the end."""
    source, told = analysis.source, 0

    def tell_news() -> None:
        nonlocal told
        for notice in source.notices[told:]:
            tell(shown(Phrase(*notice)), language)
            told += 1

    def catch_up() -> None:
        if source.is_followed:
            sys.stdout.flush()
        tell_news()

    analysis.on_progress = catch_up
    try:
        yield from analysis
    finally:
        source.close()
    sys.stdout.flush()
    tell_news()
    for remark in analysis.remarks():
        tell(shown(remark), language)


def selected_exchanges(analysis: Analysis, args: argparse.Namespace) -> Iterator[Exchange]:
    """As `with_notices`, after --filter and --redact where the command has them. The filter sees the true values."""
    exchanges = with_notices(analysis, args.lang, partial(shown_notice, args=args))
    keep = None
    if getattr(args, "filter", None):
        from analyzer.filtering import compile_filter

        keep = compile_filter(args.filter)
    if getattr(args, "redact", False):
        from analyzer.redaction import redacted

        return redacted(exchanges, keep)
    return filter(keep, exchanges) if keep else exchanges


def shown_name(path: str, args: argparse.Namespace) -> str:
    """A file's name for a report; without its folders under --redact."""
    if not getattr(args, "redact", False):
        return path
    from analyzer.redaction import base_name

    return base_name(path)


def shown_notice(notice: Phrase, args: argparse.Namespace) -> Phrase:
    """Under --redact, without quotations from the input and without folders."""
    if not getattr(args, "redact", False):
        return notice
    from analyzer.checkup.notices import redacted_notice

    paths = [*getattr(args, "files", ()), *(getattr(args, name) for name in ("first", "second") if name in args)]
    return redacted_notice(notice, (os.path.join(path, "") if os.path.isdir(path) else path for path in paths))


def _printer(args: argparse.Namespace) -> Callable[[Exchange], object]:
    language = args.lang
    if args.format == "jsonl":
        from analyzer.reports.json_lines import JsonLines

        write, line = sys.stdout.buffer.write, JsonLines(language).line
        return lambda exchange: write(line(exchange))
    if args.format == "csv":
        from analyzer.reports.csv_rows import CsvWriter

        return CsvWriter(sys.stdout.buffer, language).write

    from analyzer.reports.exchange_text import exchange_lines

    brief = getattr(args, "brief", False)
    spacing: list[Marked] = [] if brief else [[]]
    return lambda exchange: print_lines([*exchange_lines(exchange, language, brief=brief), *spacing])


def print_exchanges(analysis: Analysis, args: argparse.Namespace) -> None:
    """In `args.format`; a live source's are flushed one by one, and a followed one's at each lull."""
    show, live = _printer(args), analysis.source.live and not analysis.source.is_followed
    for exchange in selected_exchanges(analysis, args):
        show(exchange)
        if live:
            sys.stdout.flush()


def open_app(analysis: Analysis, args: argparse.Namespace) -> int:
    """Show an analysis in the TUI, and close its source when the user leaves."""
    from tui.app import run_app

    fault = run_app(analysis, args.lang, getattr(args, "filter", None) or "")
    if fault is None:
        return DONE
    tell(fault, args.lang)
    return BAD_INPUT
