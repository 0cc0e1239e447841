import argparse

from tui.app.terminal import take_terminal
from tui.cli.options import Options, analyse_files, status_after
from tui.cli.output import open_app, print_exchanges

EXAMPLES = (
    "tillscope view shtrihjavapos.log",
    "tillscope view scale.pcap --filter 'error or latency > 2s'",
    "ssh till cat driver.log | tillscope view -",
)


def configure(options: Options) -> None:
    options.add_files()
    options.add_filter()
    options.parser.set_defaults(format="text")


def run(args: argparse.Namespace) -> int:
    has_terminal = take_terminal()
    analysis = analyse_files(args.files, args)
    if has_terminal:
        return status_after(analysis, otherwise=open_app(analysis, args))
    print_exchanges(analysis, args)
    return status_after(analysis)
