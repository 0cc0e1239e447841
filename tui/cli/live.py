"""What tap, proxy and sniff share: their options, and running a live source until the user stops it."""

from __future__ import annotations

import argparse
import re
import time
from collections.abc import Callable
from contextlib import closing, suppress
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

from captures.live.settings import PARITIES, LineSettings, RecordingSettings
from dissectors.language import Language, Phrase
from tui.app.terminal import take_terminal
from tui.cli.failures import failure_text
from tui.cli.lenient_streams import fill_closed_streams, lenient_streams
from tui.cli.options import BAD_INPUT, DONE, Options, UsageError, analyse
from tui.cli.output import EXCHANGE_FORMATS, open_app, print_exchanges, tell
from tui.cli.stopping import StopRequest

if TYPE_CHECKING:
    from captures.live.base import LiveSource

STOP_BITS = ("1", "1.5", "2")
_UNITS = {"": 1, "k": 1 << 10, "m": 1 << 20, "g": 1 << 30}
_TIME_UNITS = {"s": 1, "m": 60, "h": 3600, "d": 86_400}
_NEWS_SECONDS = 0.1
_SMALLEST_FILE = 1000
_FASTEST_BAUD = 20_000_000

_NOT_IN_RANGE = Phrase("{text} is not a number from {low} to {high}", "{text} — не число от {low} до {high}")
_NOT_A_SIZE = Phrase(
    "{text} is not a size of 1K or more, such as 500K, 100M or 2G",
    "{text} — не размер от 1K и больше, например 500K, 100M или 2G",
)
_NOT_A_TIME = Phrase(
    "{text} is not a length of time, such as 30m, 1h or 1d", "{text} — не промежуток времени, например 30m, 1h или 1d"
)
_NEEDS_ROTATION = Phrase(
    "--rotate-keep needs --rotate-size or --rotate-time.",
    "Для --rotate-keep нужен ключ --rotate-size или --rotate-time.",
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
_OUTPUT_FAILED = Phrase(
    "Exchanges cannot be printed: {cause}. The capture goes on; Ctrl-C stops it.",
    "Не удаётся выводить обмены: {cause}. Захват продолжается; остановка — Ctrl-C.",
)
_NO_READER = Phrase("nobody reads the output", "вывод никто не читает")
_GOING_ON = Phrase(
    "Nothing more is shown, but the capture goes on; Ctrl-C stops it. The cause: {cause}",
    "Обмены больше не показываются, но захват продолжается; остановка — Ctrl-C. Причина: {cause}",
)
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


def _seconds(language: Language) -> Callable[[str], int]:
    def parse(text: str) -> int:
        match = re.fullmatch(r"([0-9]{1,9}(?:\.[0-9]+)?) ?([smhd]?)", text.lower())
        seconds = int(Decimal(match[1]) * _TIME_UNITS[match[2] or "s"]) if match else 0
        if not seconds:
            raise argparse.ArgumentTypeError(_NOT_A_TIME.fill(text=text).say(language))
        return seconds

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
        "--rotate-time",
        type=_seconds(options.language),
        metavar="TIME",
        en="begin a new file after this long, such as 1h or 1d",
        ru="начинать новый файл через это время, например 1h (час) или 1d (сутки)",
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
    rotation = "--rotate-size" if args.rotate_size else "--rotate-time" if args.rotate_time else None
    if args.rotate_keep and not rotation:
        raise UsageError(_NEEDS_ROTATION)
    if rotation and args.write is None:
        raise UsageError(_NEEDS.fill(option=rotation, other="-w FILE"))
    if args.write == "-":
        raise UsageError(_NO_STANDARD_OUTPUT)
    if args.write is None:
        return None
    if args.redact:
        raise UsageError(_NOT_REDACTED)
    return RecordingSettings(Path(args.write), args.overwrite, args.rotate_size, args.rotate_keep, args.rotate_time)


def run_live(open_source: Callable[[RecordingSettings | None], LiveSource], args: argparse.Namespace) -> int:
    """A capture that forwards or records ends only when it is asked to, whatever becomes of showing it."""
    recording = _recording_settings(args)
    fill_closed_streams()
    with suppress(KeyboardInterrupt), StopRequest(args.lang) as stop, closing(open_source(recording)) as source:
        stop.applies_to(source)
        with source.kept_running():
            try:
                return _show(source, args, stop)
            except Exception as fault:
                if source.stopping and isinstance(fault, OSError):
                    # The terminal has closed under the screen.
                    return DONE
                if source.stopping or not source.is_essential:
                    raise
                _go_on_unseen(source, failure_text(fault), args.lang)
                return BAD_INPUT
    return DONE


def _show(source: LiveSource, args: argparse.Namespace, stop: StopRequest) -> int:
    # The TUI shows the true values, so redacted exchanges are always printed.
    if args.format is None and not args.redact and take_terminal():
        with stop.on_a_screen(), lenient_streams(lambda _: None):
            status = open_app(analyse(source, args), args)
        stop.request()
        return status

    def output_failed(cause: OSError) -> None:
        is_unread = isinstance(cause, BrokenPipeError)
        if is_unread and not source.is_essential:
            stop.request()
        else:
            tell(_OUTPUT_FAILED.fill(cause=_NO_READER if is_unread else failure_text(cause)), args.lang)

    stop.interrupts = False
    args.format = args.format or "text"
    with lenient_streams(output_failed):
        analysis = analyse(source, args)
        tell(_LISTENING.fill(where=Phrase(*source.listening)), args.lang)
        print_exchanges(analysis, args)
        if source.drops:
            tell(_LOST.fill(count=source.drops), args.lang)
    return DONE


def _go_on_unseen(source: LiveSource, cause: Phrase, language: Language) -> None:
    source.close()
    told = len(source.notices)
    with lenient_streams(lambda _: None):
        tell(_GOING_ON.fill(cause=cause), language)
        while not source.stopping:
            time.sleep(_NEWS_SECONDS)
            for notice in source.notices[told:]:
                tell(notice, language)
                told += 1
    source.raise_fault()
