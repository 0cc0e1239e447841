"""`tillscope decode`: a capture's exchanges, printed."""

import argparse

from tui.cli.following import add_follow, show_input
from tui.cli.options import Options
from tui.cli.output import EXCHANGE_FORMATS

EXAMPLES = (
    "tillscope decode shtrihjavapos.log",
    "tillscope decode scale.pcap --format jsonl",
    "tillscope decode shop.pcapng --filter 'error or latency > 2s'",
    "tillscope decode --follow --brief shtrihjavapos.log",
    "echo 02 05 10 1E 00 00 00 0B | tillscope decode -",
)


def configure(options: Options) -> None:
    options.add_files()
    add_follow(options)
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
    return show_input(args, on_screen=False)
