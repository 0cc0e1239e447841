"""The serial tap as a capture interface of Wireshark, which runs this module through the installed launcher.

Wireshark first asks what there is and which options it has, and then starts a capture that writes pcapng to a pipe.
It shows anything on standard error as a failure, so only failures go there.
"""

from __future__ import annotations

import argparse
import errno
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from typing import TYPE_CHECKING, BinaryIO

from captures.live.settings import DEFAULT_BAUD, PARITIES
from captures.source import CaptureError
from dissectors.language import Language, Phrase, printable
from tui.cli.live import STOP_BITS
from tui.cli.options import BAD_INPUT, DONE
from tui.cli.output import tell, write_utf8
from tui.cli.stopping import StopRequest
from tui.cli.tap import AUTO, open_tap

if TYPE_CHECKING:
    from captures.live.tap import Tap

INTERFACE = "tillscope"
_SPEEDS = (2400, 4800, 9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600)
# Windows' errors for a pipe that is closed, is being closed, or was disconnected, as it is by Wireshark's Stop.
_PIPE_ENDED = (109, 232, 233)

_TITLE = Phrase("POS serial tap (tillscope)", "Отвод линии кассы или весов (tillscope)")
_PORT = Phrase("Port", "Порт")
_PORT_TIP = Phrase("A serial port or pyserial URL, such as {ports}", "Порт или URL pyserial, например {ports}")
_SECOND_PORT = Phrase("Second port", "Второй порт")
_SECOND_PORT_TIP = Phrase(
    "The other wire's port; empty if one port hears both", "Порт второго провода; пусто, если оба слышит один порт"
)
_SPEED = Phrase("Speed", "Скорость")
_PARITY = Phrase("Parity", "Чётность")
_STOP = Phrase("Stop bits", "Стоповые биты")
_NO_PORT = (
    f"Choose a port in the interface's options; for tshark, add -o extcap.{INTERFACE}.port:PORT.",
    f"Укажите порт в параметрах интерфейса; для tshark добавьте -o extcap.{INTERFACE}.port:PORT.",
)
_BAD_SPEED = Phrase("The speed {text} is neither a number nor auto.", "Скорость {text} — не число и не auto.")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("tillscope extcap", allow_abbrev=False)
    for question in ("--extcap-interfaces", "--extcap-dlts", "--extcap-config", "--capture"):
        parser.add_argument(question, action="store_true")
    for setting in ("--fifo", "--port", "--second-port"):
        parser.add_argument(setting, nargs="?")
    parser.add_argument("--baud", default=str(DEFAULT_BAUD))
    parser.add_argument("--parity", choices=PARITIES, default="none")
    parser.add_argument("--stop-bits", choices=STOP_BITS, default="1")
    parser.add_argument("--lang", choices=("en", "ru"), default="en")
    return parser


def _sentence(kind: str, **parts: object) -> str:
    """One line of the answer. A brace would end a value, and cannot be escaped."""
    values = {key: printable(str(value)).replace("{", "(").replace("}", ")") for key, value in parts.items()}
    return kind + " " + "".join(f"{{{key}={value}}}" for key, value in values.items())


def _interfaces(language: Language) -> Iterator[str]:
    from importlib.metadata import version

    yield _sentence("extcap", version=version("tillscope"))
    yield _sentence("interface", value=INTERFACE, display=_TITLE.say(language))


def _options(language: Language) -> Iterator[str]:
    from captures.live.ports import listed_ports

    present = ", ".join(port.name for port in listed_ports())
    tip = _PORT_TIP.fill(ports=present or ("COM3" if sys.platform == "win32" else "/dev/ttyUSB0"))
    ports = [("--port", _PORT, tip), ("--second-port", _SECOND_PORT, _SECOND_PORT_TIP)]
    for number, (call, label, hint) in enumerate(ports):
        shown = {"display": label.say(language), "tooltip": hint.say(language)}
        yield _sentence("arg", number=number, call=call, type="string", required=str(not number).lower(), **shown)
    selectors = [
        ("--baud", _SPEED, [*map(str, _SPEEDS), AUTO], str(DEFAULT_BAUD)),
        ("--parity", _PARITY, list(PARITIES), "none"),
        ("--stop-bits", _STOP, list(STOP_BITS), "1"),
    ]
    for number, (call, label, choices, default) in enumerate(selectors, len(ports)):
        yield _sentence("arg", number=number, call=call, type="selector", display=label.say(language))
        for choice in choices:
            yield _sentence("value", arg=number, value=choice, display=choice, default=str(choice == default).lower())


def _open_tap(args: argparse.Namespace) -> Tap:
    ports = [port for port in (args.port, args.second_port) if port]
    if not ports:
        raise CaptureError(*_NO_PORT)
    if args.baud != AUTO and not args.baud.isdecimal():
        raise CaptureError(*_BAD_SPEED.fill(text=args.baud))
    return open_tap(ports, args)


def _open_pipe(path: str) -> BinaryIO:
    if sys.platform == "win32":
        # Only a handle that may read can ask whether the pipe is still there.
        with suppress(PermissionError):
            return open(path, "r+b", buffering=0)
    return open(path, "wb")


def _means_abandoned(error: OSError) -> bool:
    code = getattr(error, "winerror", None)
    # A write goes through the C library, which leaves of such an error only "invalid argument".
    is_failed_write = sys.platform == "win32" and code is None and error.errno == errno.EINVAL
    return isinstance(error, BrokenPipeError) or code in _PIPE_ENDED or is_failed_write


def _is_abandoned(pipe: BinaryIO) -> bool:
    """On a quiet line no write would tell, and on Windows no signal comes."""
    if sys.platform == "win32":
        import _winapi
        import msvcrt

        try:
            _winapi.PeekNamedPipe(msvcrt.get_osfhandle(pipe.fileno()))
        except OSError as error:
            return _means_abandoned(error)
        return False
    else:
        import select

        poller = select.poll()
        poller.register(pipe, 0)
        return any(events & (select.POLLERR | select.POLLHUP) for _, events in poller.poll(0))


def _capture(args: argparse.Namespace, pipe: BinaryIO) -> None:
    from analyzer.pipeline.analysis import Analysis
    from analyzer.reports.pcap_export import export_live

    with StopRequest(args.lang, silent=True) as stop, closing(_open_tap(args)) as tap:
        stop.applies_to(tap)
        stop.interrupts = False

        def stop_if_abandoned() -> None:
            if _is_abandoned(pipe):
                raise BrokenPipeError

        export_live(Analysis(tap), pipe, args.lang, stop_if_abandoned)


def main(arguments: Sequence[str] | None = None) -> int:
    write_utf8()
    # Each version of Wireshark adds arguments of its own.
    args, _ = _parser().parse_known_args(arguments)
    if args.extcap_interfaces:
        print(*_interfaces(args.lang), sep="\n")
    elif args.extcap_dlts:
        print(_sentence("dlt", number=250, name="RTAC_SERIAL", display=_TITLE.say(args.lang)))
    elif args.extcap_config:
        print(*_options(args.lang), sep="\n")
    elif args.capture and args.fifo:
        try:
            # The pipe comes first: Wireshark waits until it is opened, even to hear of a failure.
            with suppress(KeyboardInterrupt), _open_pipe(args.fifo) as pipe:
                _capture(args, pipe)
        except (CaptureError, OSError) as error:
            if isinstance(error, OSError) and _means_abandoned(error):
                return DONE
            tell(error.notice if isinstance(error, CaptureError) else (str(error), str(error)), args.lang)
            return BAD_INPUT
    return DONE


if __name__ == "__main__":
    sys.exit(main())
