import argparse

from tui.cli.options import Options, analyse_files, status_after
from tui.cli.output import EXCHANGE_FORMATS, print_exchanges

EXAMPLES = (
    "tillscope decode shtrihjavapos.log",
    "tillscope decode scale.pcap --format jsonl",
    "tillscope decode shop.pcapng --filter 'error or latency > 2s'",
    "echo 02 05 10 1E 00 00 00 0B | tillscope decode -",
)


def configure(options: Options) -> None:
    options.add_files()
    options.add_format(*EXCHANGE_FORMATS)
    options.add_filter()
    options.add_redact()
    options.add(
        "--brief",
        action="store_true",
        en="a line per exchange, without bytes and fields",
        ru="по строке на обмен, без байтов и полей",
    )


def run(args: argparse.Namespace) -> int:
    analysis = analyse_files(args.files, args)
    print_exchanges(analysis, args)
    return status_after(analysis)
