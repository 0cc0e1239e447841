import argparse
import os
import sys
from pathlib import Path

from dissectors.language import Phrase
from tui.cli.options import DONE, Options, UsageError, analyse_files
from tui.cli.output import selected_exchanges, tell

EXAMPLES = (
    "tillscope export shtrihjavapos.log -o shop.pcapng",
    "tillscope export shop.pcapng -o vendor.pcapng --redact",
)

_WRITTEN = Phrase("Wrote {count} exchanges to {path}.", "Записано обменов: {count}, в файл {path}.")
_OWN_INPUT = Phrase(
    "{path} is the file that is being read, and an export would replace it. Choose another name.",
    "{path} — это исходный файл, и экспорт заменил бы его. Выберите другое имя.",
)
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


def _is_input(output: str, name: str) -> bool:
    try:
        return os.path.samestat(os.stat(output), os.stat(sys.stdin.fileno() if name == "-" else name))
    except (OSError, ValueError):
        return False


def run(args: argparse.Namespace) -> int:
    from analyzer.reports.pcap_export import export
    from captures.saving import saving

    if args.output == "-" and sys.stdout.isatty():
        raise UsageError(_NOT_FOR_A_TERMINAL)
    if os.path.isfile(args.output) and any(_is_input(args.output, name) for name in args.files):
        raise UsageError(_OWN_INPUT.fill(path=args.output))
    exchanges = selected_exchanges(analyse_files(args.files, args), args)
    as_captured = not (args.filter or args.redact)
    if args.output == "-":
        export(exchanges, sys.stdout.buffer, args.lang, as_captured=as_captured)
        return DONE
    path = Path(args.output)
    with saving(path, overwrite=args.overwrite) as stream:
        count = export(exchanges, stream, args.lang, classic=path.suffix.lower() == ".pcap", as_captured=as_captured)
    tell(_WRITTEN.fill(count=count, path=path), args.lang)
    return DONE
