import argparse
import sys
from pathlib import Path

from dissectors.language import Phrase
from tui.cli.options import DONE, Options, analyse_files
from tui.cli.output import tell, with_notices

EXAMPLES = ("tillscope export shtrihjavapos.log -o shop.pcapng",)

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


def run(args: argparse.Namespace) -> int:
    from analyzer.export import export
    from captures.saving import saving

    exchanges = with_notices(analyse_files(args.files, args), args.lang)
    if args.output == "-":
        export(exchanges, sys.stdout.buffer, args.lang)
        return DONE
    path = Path(args.output)
    with saving(path, overwrite=args.overwrite) as stream:
        count = export(exchanges, stream, args.lang, classic=path.suffix.lower() == ".pcap")
    tell(_WRITTEN.fill(count=count, path=path), args.lang)
    return DONE
