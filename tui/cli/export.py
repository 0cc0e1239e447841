"""`tillscope export`: a capture, saved in another format."""

import argparse
import sys
from pathlib import Path

from dissectors.language import Phrase
from tui.cli.options import Options, UsageError, analyse_files, status_after
from tui.cli.output import selected_exchanges, tell
from tui.cli.result_file import refuse_to_replace_input

EXAMPLES = (
    "tillscope export shtrihjavapos.log -o shop.pcapng",
    "tillscope export shop.pcapng -o vendor.pcapng --redact",
)

_WRITTEN = Phrase("Wrote {count} exchanges to {path}.", "В файл {path} записано обменов: {count}.")
_NOT_FOR_A_TERMINAL = Phrase(
    "pcapng is binary: give -o a file, or pipe it to another program.",
    "pcapng — двоичный формат: укажите в -o файл или передайте вывод другой программе.",
)


def configure(options: Options) -> None:
    options.add_files()
    options.add(
        "-o",
        "--output",
        required=True,
        metavar="OUT",
        en="the file to write: .pcap gives classic pcap, any other name pcapng; - is standard output",
        ru="куда записать: .pcap даёт классический pcap, любое другое имя — pcapng; - означает стандартный вывод",
    )
    options.add("--overwrite", action="store_true", en="replace OUT if it exists", ru="заменить OUT, если он есть")
    options.add_filter()
    options.add_redact()


def run(args: argparse.Namespace) -> int:
    from analyzer.reports.pcap_export import export
    from captures.saving import saving

    if args.output == "-" and sys.stdout.isatty():
        raise UsageError(_NOT_FOR_A_TERMINAL)
    refuse_to_replace_input(args.output, args)
    analysis = analyse_files(args.files, args)
    exchanges = selected_exchanges(analysis, args)
    as_captured = not (args.filter or args.redact)
    if args.output == "-":
        export(exchanges, sys.stdout.buffer, args.lang, as_captured=as_captured)
        return status_after(analysis)
    path = Path(args.output)
    with saving(path, overwrite=args.overwrite) as stream:
        count = export(exchanges, stream, args.lang, classic=path.suffix.lower() == ".pcap", as_captured=as_captured)
    tell(_WRITTEN.fill(count=count, path=path), args.lang)
    return status_after(analysis)
