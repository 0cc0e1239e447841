import argparse
import sys
from pathlib import Path

from dissectors.language import Phrase
from tui.cli.options import DONE, Options, analyse_files
from tui.cli.output import selected_exchanges, tell

EXAMPLES = (
    "tillscope export shtrihjavapos.log -o shop.pcapng",
    "tillscope export shop.pcapng -o vendor.pcapng --redact",
)

_WRITTEN = Phrase("Wrote {count} exchanges to {path}.", "Записано обменов: {count}, в файл {path}.")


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
    from analyzer.export import export
    from captures.saving import saving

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
