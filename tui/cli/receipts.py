"""`tillscope receipts`: the receipts in a capture."""

from __future__ import annotations

import argparse
import sys
from typing import TYPE_CHECKING

from dissectors.language import Language, Phrase
from tui.cli.options import Options, analyse_files, status_after
from tui.cli.output import print_lines, selected_exchanges, tell

if TYPE_CHECKING:
    from collections.abc import Iterable

    from analyzer.receipts import PluUpload, Receipt

EXAMPLES = (
    "tillscope receipts shtrihjavapos.log",
    "tillscope receipts till.pcapng --format json --redact",
    "tillscope receipts scale.pcap",
)

_NONE_FOUND = Phrase("No receipts or PLU uploads were found.", "Ни чеков, ни загрузок ПЛУ не найдено.")


def configure(options: Options) -> None:
    options.add_files()
    options.add_format("text", "json")
    options.add_redact()


def run(args: argparse.Namespace) -> int:
    from analyzer.receipts import rebuilt

    analysis = analyse_files(args.files, args)
    documents = rebuilt(selected_exchanges(analysis, args))
    if args.format == "json":
        from analyzer.reports.receipt_records import json_pieces

        sys.stdout.buffer.writelines(json_pieces(documents, args.lang))
    else:
        _print_slips(documents, args.lang)
    return status_after(analysis)


def _print_slips(documents: Iterable[Receipt | PluUpload], language: Language) -> None:
    from analyzer.reports.receipt_text import receipt_lines

    found = False
    for document in documents:
        print_lines([*receipt_lines(document, language), []])
        found = True
    if not found:
        tell(_NONE_FOUND, language)
