"""`tillscope sniff`: live capture from a network interface."""

import argparse
from functools import partial

from tui.cli import live
from tui.cli.options import Options

EXAMPLES = (
    "sudo tillscope sniff -i eth0 -w shop.pcapng",
    "sudo tillscope sniff -i lo --port 7778 --format jsonl",
)


def configure(options: Options) -> None:
    options.add(
        "-i",
        "--interface",
        required=True,
        metavar="INTERFACE",
        en="the network interface, or on Linux any; `tillscope ports` lists them",
        ru="сетевой интерфейс, в Linux также any; их список выводит `tillscope ports`",
    )
    options.add(
        "--port",
        action="append",
        type=live.whole_number(1, 0xFFFF, options.language),
        metavar="N",
        en="a UDP or TCP port, may be repeated; by default 1111, 7777, 7778 and 12345",
        ru="порт UDP или TCP, можно несколько раз; по умолчанию 1111, 7777, 7778 и 12345",
    )
    live.add_recording_and_output(options)


def run(args: argparse.Namespace) -> int:
    import analyzer  # noqa: F401  (it hands over the devices' ports)
    from captures.live.sniff import Sniffer

    return live.run_live(partial(Sniffer, args.interface, args.port or ()), args)
