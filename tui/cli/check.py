"""`tillscope check`: what is wrong in a capture."""

from __future__ import annotations

import argparse
import os
import shutil
import sys
from typing import TYPE_CHECKING

from dissectors.language import Phrase
from tui.cli.options import BAD_INPUT, DONE, FOUND_SOMETHING, Options, UsageError
from tui.cli.output import print_lines, tell

if TYPE_CHECKING:
    from collections.abc import Iterator

    from tui.cli.check_jobs import Outcome

EXAMPLES = (
    "tillscope check shtrihjavapos.log",
    "tillscope check logs/ --format json",
    "tillscope check my-pos.pcapng --strict",
    "tillscope check till.pcapng --format html --redact -o report.html",
)

# Longer lines are hard to read, however wide the window.
_WIDEST = 120
_SUMMARY = Phrase("Summary", "Итог")
_NO_CAPTURES = Phrase("No capture was found in {names}.", "В {names} не найдено ни одной записи обмена.")


def configure(options: Options) -> None:
    options.add_files()
    options.add_format("text", "json", "html")
    options.add(
        "-v",
        "--verbose",
        action="store_true",
        en="list the findings that are not faults too, and every command's timing",
        ru="показать и замечания, не являющиеся ошибками, и время ответа всех команд",
    )
    options.add(
        "--strict",
        action="store_true",
        en="warn of every departure from the protocol, even one that the device let pass; exit with 1 on any warning",
        ru="предупреждать о каждом отступлении от протокола, даже если устройство его приняло; при любом "
        "предупреждении завершаться с кодом 1",
    )
    options.add_redact()


def run(args: argparse.Namespace) -> int:
    from tempfile import TemporaryDirectory

    from tui.cli.check_jobs import outcomes

    wraps = sys.stdout.isatty() or "COLUMNS" in os.environ
    args.width = min(_WIDEST, shutil.get_terminal_size().columns - 1) if wraps else None
    with TemporaryDirectory(prefix="tillscope-") as spools:
        checked = list(_reported(_with_empty_archives(outcomes(args, spools), spools, args), args))
        if not checked:
            raise UsageError(_NO_CAPTURES.fill(names=", ".join(args.files)))
        # With no file there at all there is no report, only the messages.
        if any(name == "-" or os.path.lexists(name) for name in args.files):
            _finish(checked, args)
    fruitful = {outcome.origin for outcome in checked if outcome.has_traffic}
    if any(outcome.unreadable or (outcome.is_misread and outcome.origin not in fruitful) for outcome in checked):
        return BAD_INPUT
    return FOUND_SOMETHING if any(outcome.has_failed for outcome in checked) else DONE


def _with_empty_archives(outcomes: Iterator[Outcome], spools: str, args: argparse.Namespace) -> Iterator[Outcome]:
    """A named file has its verdict, even if all the files in it were skipped."""
    from tui.cli.check_jobs import without_traffic

    is_reported: dict[str, bool] = {}
    count = 0
    for outcome in outcomes:
        count += 1
        is_reported[outcome.origin] = is_reported.get(outcome.origin) or not outcome.skipped
        yield outcome
    silent = (origin for origin, is_told in is_reported.items() if not is_told and not os.path.isdir(origin))
    for number, origin in enumerate(silent, count + 1):
        yield without_traffic(origin, number, spools, args)


def _reported(outcomes: Iterator[Outcome], args: argparse.Namespace) -> Iterator[Outcome]:
    """Print what can be printed file by file."""
    from captures.files.file_source import skipped_files

    skipped, printed = [], 0
    for outcome in outcomes:
        if outcome.skipped:
            skipped.append(outcome.name)
            continue
        if outcome.lines:
            print_lines([[], []] * bool(printed) + outcome.lines)
            sys.stdout.flush()
            printed += 1
        for message in outcome.messages:
            tell(message, args.lang)
        yield outcome._replace(lines=[])
    if skipped:
        tell(skipped_files(skipped), args.lang)


def _finish(checked: list[Outcome], args: argparse.Namespace) -> None:
    if args.format == "json":
        from analyzer.reports.check_json import write_json

        write_json([outcome.json for outcome in checked if outcome.json], sys.stdout.buffer)
    elif args.format == "html":
        from analyzer.reports.html import page

        text = page([outcome.html for outcome in checked if outcome.html], args.lang)
        # Windows PowerShell recodes what is redirected to a file, and only ASCII survives that.
        sys.stdout.write(text.encode("ascii", "xmlcharrefreplace").decode() if sys.platform == "win32" else text)
    elif len(checked) > 1:
        print_lines([[], [], [("strong", _SUMMARY.say(args.lang))]])
        print_lines(line for outcome in checked for line in outcome.verdict)
