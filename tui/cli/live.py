"""What tap, proxy and sniff share: their options, and running a live source until the user stops it."""

from __future__ import annotations

import argparse
import re
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

from captures.live.settings import PARITIES, LineSettings, RecordingSettings
from dissectors.language import Language, Phrase
from tui.app.terminal import take_terminal
from tui.cli.options import DONE, Options, UsageError, analyse
from tui.cli.output import EXCHANGE_FORMATS, open_app, print_exchanges, tell

if TYPE_CHECKING:
    from captures.live.base import LiveSource

STOP_BITS = ("1", "1.5", "2")
_UNITS = {"": 1, "k": 1 << 10, "m": 1 << 20, "g": 1 << 30}
_SMALLEST_FILE = 1000
_FASTEST_BAUD = 20_000_000

_NOT_IN_RANGE = Phrase("{text} is not a number from {low} to {high}", "{text} — не число от {low} до {high}")
_NOT_A_SIZE = Phrase(
    "{text} is not a size of 1K or more, such as 500K, 100M or 2G",
    "{text} — не размер от 1K и больше, например 500K, 100M или 2G",
)
_NEEDS = Phrase("{option} needs {other}.", "Для {option} нужен ключ {other}.")
_NO_STANDARD_OUTPUT = Phrase(
    "-w needs a file or a named pipe: standard output carries the decoded exchanges.",
    "Для -w нужен файл или именованный канал: в стандартный вывод идут разобранные обмены.",
)
_NOT_REDACTED = Phrase(
    "A recording is never redacted. Record without --redact, then run `tillscope export FILE --redact`.",
    "В записи данные не заменяются. Запишите обмен без --redact, затем выполните `tillscope export ФАЙЛ --redact`.",
)
# Scripts wait for the word "listening", whatever the language.
_LISTENING = Phrase("{where}; Ctrl-C stops", "{where} (listening); остановка — Ctrl-C")
_LOST = Phrase("Chunks or packets lost in all: {count}.", "Всего потеряно фрагментов или пакетов: {count}.")


def whole_number(low: int, high: int, language: Language) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not re.fullmatch("[0-9]{1,12}", text) or not low <= int(text) <= high:
            raise argparse.ArgumentTypeError(_NOT_IN_RANGE.fill(text=text, low=low, high=high).say(language))
        return int(text)

    return parse


def baud_rate(language: Language) -> Callable[[str], int]:
    return whole_number(50, _FASTEST_BAUD, language)


def _file_size(language: Language) -> Callable[[str], int]:
    def parse(text: str) -> int:
        match = re.fullmatch(r"([0-9]{1,15}(?:\.[0-9]+)?) ?([kmg]?)(?:i?b)?", text.lower())
        size = int(Decimal(match[1]) * _UNITS[match[2]]) if match else 0
        if size < _SMALLEST_FILE:
            raise argparse.ArgumentTypeError(_NOT_A_SIZE.fill(text=text).say(language))
        return size

    return parse


def add_parity_and_stop_bits(options: Options) -> None:
    options.add("--parity", choices=PARITIES, default="none", en="by default none", ru="чётность; по умолчанию none")
    options.add("--stop-bits", choices=STOP_BITS, default="1", en="by default 1", ru="стоповые биты; по умолчанию 1")


def add_recording_and_output(options: Options) -> None:
    options.add("-w", "--write", metavar="FILE", en="record to this pcapng file", ru="вести запись в этот файл pcapng")
    options.add("--overwrite", action="store_true", en="replace FILE if it exists", ru="заменить FILE, если он есть")
    options.add(
        "--rotate-size",
        type=_file_size(options.language),
        metavar="SIZE",
        en="begin a new file at this size, such as 100M",
        ru="начинать новый файл по достижении размера, например 100M",
    )
    options.add(
        "--rotate-keep",
        type=whole_number(1, 1_000_000, options.language),
        metavar="N",
        en="keep only the newest N files",
        ru="хранить только N последних файлов",
    )
    options.add_format(*EXCHANGE_FORMATS, default=None)
    options.add_filter()
    options.add_redact()
    options.add_detection()


def line_settings(args: argparse.Namespace, baud: int | None) -> LineSettings:
    return LineSettings(baud, args.parity, float(args.stop_bits))


def _recording_settings(args: argparse.Namespace) -> RecordingSettings | None:
    if args.rotate_keep and not args.rotate_size:
        raise UsageError(_NEEDS.fill(option="--rotate-keep", other="--rotate-size"))
    if args.rotate_size and args.write is None:
        raise UsageError(_NEEDS.fill(option="--rotate-size", other="-w FILE"))
    if args.write == "-":
        raise UsageError(_NO_STANDARD_OUTPUT)
    if args.write is None:
        return None
    if args.redact:
        raise UsageError(_NOT_REDACTED)
    return RecordingSettings(Path(args.write), args.overwrite, args.rotate_size, args.rotate_keep)


@contextmanager
def _on_stop_signals(handle: Callable[[], None]) -> Iterator[None]:
    numbers = [signal.SIGINT, signal.SIGTERM]
    if sys.platform == "win32":
        numbers.append(signal.SIGBREAK)
    elif signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        # Under nohup a capture is meant to outlive its terminal.
        numbers.append(signal.SIGHUP)
    previous = {number: signal.signal(number, lambda *_: handle()) for number in numbers}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _interrupt() -> None:
    raise KeyboardInterrupt


def run_live(open_source: Callable[[RecordingSettings | None], LiveSource], args: argparse.Namespace) -> int:
    recording = _recording_settings(args)
    with suppress(KeyboardInterrupt), _on_stop_signals(_interrupt), closing(open_source(recording)) as source:
        # The TUI shows the true values, so redacted exchanges are always printed.
        if args.format is None and not args.redact and take_terminal():
            return open_app(analyse(source, args), args)
        _print_until_stopped(source, args)
    return DONE


def _print_until_stopped(source: LiveSource, args: argparse.Namespace) -> None:
    def stop() -> None:
        """The first signal lets all that was captured be printed; a second does not wait for that."""
        if source.stopping:
            _interrupt()
        source.stopping = True

    args.format = args.format or "text"
    analysis = analyse(source, args)
    with _on_stop_signals(stop):
        tell(_LISTENING.fill(where=Phrase(*source.listening)), args.lang)
        print_exchanges(analysis, args)
    if source.drops:
        tell(_LOST.fill(count=source.drops), args.lang)
