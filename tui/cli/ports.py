"""`tillscope ports`: this machine's serial ports and network interfaces."""

import argparse
import json
from collections.abc import Iterator, Sequence

from dissectors.language import Language, Phrase, printable
from tui.cli.options import DONE, Options

EXAMPLES = ("tillscope ports", "tillscope ports --format json")

_SERIAL = Phrase("Serial ports, for tap and proxy:", "Последовательные порты, для tap и proxy:")
_NETWORK = Phrase("Network interfaces, for sniff:", "Сетевые интерфейсы, для sniff:")
_NONE = Phrase("none found", "не найдены")
_BUSY = Phrase("in use by {user}", "занят программой {user}")


def configure(options: Options) -> None:
    options.add_format("text", "json")


def _table(title: Phrase, rows: Sequence[Sequence[str | None]], language: Language) -> Iterator[str]:
    yield title.say(language)
    if not rows:
        yield f"  {_NONE.say(language)}"
    cells = [[printable(cell or "") for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        yield "".join(f"  {cell:<{width}}" for cell, width in zip(row, widths, strict=True) if width).rstrip()


def run(args: argparse.Namespace) -> int:
    from captures.live.ports import network_interfaces, serial_ports

    ports, interfaces = serial_ports(), network_interfaces()
    if args.format == "json":
        listing = {
            "schema": 1,
            "serial": [port._asdict() for port in ports],
            "network": [interface._asdict() for interface in interfaces],
        }
        print(json.dumps(listing, ensure_ascii=False))
        return DONE
    port_rows = [
        (port.name, port.description, port.usb_id, port.used_by and _BUSY.fill(user=port.used_by).say(args.lang))
        for port in ports
    ]
    interface_rows = [(each.name, each.description, ", ".join(each.addresses)) for each in interfaces]
    print(*_table(_SERIAL, port_rows, args.lang), "", *_table(_NETWORK, interface_rows, args.lang), sep="\n")
    return DONE
