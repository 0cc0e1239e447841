"""`tillscope demo`: the bundled capture, for trying the program with no hardware."""

import argparse

from dissectors.language import Phrase
from tui.app.terminal import take_terminal
from tui.cli.options import DONE, Options, UsageError, analyse, analyse_files
from tui.cli.output import open_app, print_exchanges

EXAMPLES = ("tillscope demo", "tillscope demo --speed 10", "tillscope demo --lang ru")

_SLOWEST, _FASTEST = 0.01, 10_000
_BAD_SPEED = Phrase("--speed must be from {low} to {high}.", "Значение --speed должно быть от {low} до {high}.")


def configure(options: Options) -> None:
    options.add(
        "--speed",
        type=float,
        default=1.0,
        metavar="N",
        en="play N times as fast as it was recorded",
        ru="проигрывать в N раз быстрее, чем записано",
    )
    options.add_filter()
    options.parser.set_defaults(format="text", protocol=None, swap=False, input_format=None, display_filter=None)


def run(args: argparse.Namespace) -> int:
    from captures.samples import DEMO, demo_source

    if not _SLOWEST <= args.speed <= _FASTEST:
        raise UsageError(_BAD_SPEED.fill(low=_SLOWEST, high=_FASTEST))
    if take_terminal():
        return open_app(analyse(demo_source(args.speed), args), args)
    print_exchanges(analyse_files([str(DEMO)], args), args)
    return DONE
