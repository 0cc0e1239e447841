"""`tillscope proxy`: live capture from between the POS program and the device."""

import argparse
from functools import partial

from captures.live.settings import DEFAULT_BAUD
from dissectors.language import Phrase
from tui.cli import live
from tui.cli.options import Options

EXAMPLES = (
    "tillscope proxy /dev/ttyUSB0 --link /tmp/ttyKKT -w shop.pcapng",
    "tillscope proxy COM3 --host-port COM11 --baud 115200",
    "tillscope proxy tcp://192.168.137.111:7778 --listen 7778",
    "tillscope proxy udp://192.168.0.202:1111 --listen 1111",
)

_ENTRANCES = (
    (
        "--link",
        "PATH",
        Phrase(
            "make a port at this path for the POS program (Linux, macOS)",
            "создать по этому пути порт для кассовой программы (Linux, macOS)",
        ),
    ),
    (
        "--host-port",
        "PORT",
        Phrase(
            "the serial port that leads to the POS program, such as one of a com0com pair",
            "порт, ведущий к кассовой программе, например один из пары com0com",
        ),
    ),
    (
        "--listen",
        "ADDR:PORT",
        Phrase(
            "accept the POS program at [tcp://|udp://][ADDR:]PORT; loopback unless ADDR is given",
            "ждать кассовую программу на [tcp://|udp://][ADDR:]PORT; без адреса — только с этого компьютера",
        ),
    ),
)


def configure(options: Options) -> None:
    options.add(
        "device",
        metavar="DEVICE",
        en="a serial port, a pyserial URL, or [tcp://|udp://]HOST:PORT",
        ru="порт устройства, URL pyserial или [tcp://|udp://]HOST:PORT",
    )
    entrance = options.parser.add_mutually_exclusive_group(required=True)
    for name, metavar, purpose in _ENTRANCES:
        entrance.add_argument(name, metavar=metavar, help=purpose.say(options.language))
    options.add(
        "--baud",
        type=live.baud_rate(options.language),
        metavar="N",
        en=f"the line's speed; by default what the POS program sets on --link, or else {DEFAULT_BAUD}",
        ru=f"скорость линии; по умолчанию та, что кассовая программа задаст на --link, иначе {DEFAULT_BAUD}",
    )
    live.add_parity_and_stop_bits(options)
    live.add_recording_and_output(options)


def run(args: argparse.Namespace) -> int:
    from captures.live.proxy import Proxy

    settings = live.line_settings(args, args.baud)
    open_proxy = partial(Proxy, args.device, settings, link=args.link, host_port=args.host_port, listen=args.listen)
    return live.run_live(open_proxy, args)
