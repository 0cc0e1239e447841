"""`tillscope view`: a saved capture in the interactive viewer."""

import argparse

from tui.app.terminal import take_terminal
from tui.cli.following import add_follow, show_input
from tui.cli.options import Options

EXAMPLES = (
    "tillscope view shtrihjavapos.log",
    "tillscope view scale.pcap --filter 'error or latency > 2s'",
    "tillscope view --follow logs",
    "ssh till tcpdump -U -w - port 7778 | tillscope view -",
)


def configure(options: Options) -> None:
    options.add_files()
    add_follow(options)
    options.add_filter()
    options.parser.set_defaults(format="text")


def run(args: argparse.Namespace) -> int:
    return show_input(args, on_screen=take_terminal())
