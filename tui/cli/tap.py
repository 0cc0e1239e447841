"""`tillscope tap`: live capture from a passive serial tap."""

from __future__ import annotations

import argparse
from functools import partial
from typing import TYPE_CHECKING

from captures.live.settings import DEFAULT_BAUD
from tui.cli import live
from tui.cli.options import Options

if TYPE_CHECKING:
    from collections.abc import Sequence

    from captures.live.settings import RecordingSettings
    from captures.live.tap import Tap

EXAMPLES = (
    "tillscope tap /dev/ttyUSB0 /dev/ttyUSB1 --baud auto -w shop.pcapng",
    "tillscope tap COM5 --baud 4800",
    "tillscope tap COM5 COM6 -w shop.pcapng --rotate-size 100M --rotate-keep 10 --format text",
)

AUTO = "auto"


def configure(options: Options) -> None:
    options.add(
        "ports",
        nargs="+",
        metavar="PORT",
        en="a serial port or pyserial URL: two, a wire each in either order, or one that hears both",
        ru="порт или URL pyserial: два, по одному на провод в любом порядке, либо один на оба направления",
    )
    number = live.baud_rate(options.language)
    options.add(
        "--baud",
        type=lambda text: text if text == AUTO else number(text),
        metavar="N|auto",
        en=f"the line's speed, by default {DEFAULT_BAUD}; auto tries speeds until checksums hold",
        ru=f"скорость линии, по умолчанию {DEFAULT_BAUD}; auto подбирает её по контрольным суммам",
    )
    live.add_parity_and_stop_bits(options)
    live.add_recording_and_output(options)


def open_tap(ports: Sequence[str], args: argparse.Namespace, recording: RecordingSettings | None = None) -> Tap:
    from analyzer.pipeline.detection.baud_probe import holds_frames, line_speeds
    from captures.live.baud_search import BaudSearch
    from captures.live.tap import Tap

    if args.baud == AUTO:
        return Tap(ports, live.line_settings(args, None), recording, BaudSearch(line_speeds(), holds_frames))
    return Tap(ports, live.line_settings(args, args.baud and int(args.baud)), recording)


def run(args: argparse.Namespace) -> int:
    return live.run_live(partial(open_tap, args.ports, args), args)
