"""What view and decode share: showing saved files, or input that is still being written."""

from __future__ import annotations

import argparse
import sys
import time
from typing import TYPE_CHECKING

from dissectors.language import Phrase
from tui.cli.options import Options, UsageError, analyse, analyse_files, status_after
from tui.cli.output import open_app, print_exchanges, shown_notice, tell

if TYPE_CHECKING:
    from analyzer.pipeline.analysis import Analysis
    from captures.files.following.followed_source import FollowedSource

# Time for ssh or sudo to ask for a password, which the TUI would otherwise take for its own keys.
_PROMPT_SECONDS = 1.5
_WATCH_SECONDS = 0.02

# Scripts wait for the word "listening", whatever the language.
_FOLLOWING = Phrase("{where} (listening); Ctrl-C stops", "{where} (listening); остановка — Ctrl-C")
_NEEDS_WHOLE_FILE = Phrase(
    "-Y needs a whole capture, so it does not go with --follow. Use --filter.",
    "Для -Y нужна законченная запись, поэтому с --follow он не сочетается. Используйте --filter.",
)


def add_follow(options: Options) -> None:
    options.add(
        "-f",
        "--follow",
        action="store_true",
        en="go on showing a log, a capture or a folder of logs as it grows, across rotation",
        ru="продолжать показ, пока журнал, запись или папка с журналами пополняется, в том числе после ротации",
    )


def show_input(args: argparse.Namespace, *, on_screen: bool) -> int:
    from captures.files.following.pipe import is_pipe

    follows = getattr(args, "follow", False)
    if follows and args.display_filter:
        raise UsageError(_NEEDS_WHOLE_FILE)
    if follows or (len(args.files) == 1 and is_pipe(args.files[0]) and not args.display_filter):
        return _show_followed(args, is_live=follows, on_screen=on_screen)
    return _show(analyse_files(args.files, args), args, on_screen=on_screen)


def _show(analysis: Analysis, args: argparse.Namespace, *, on_screen: bool) -> int:
    if on_screen:
        return status_after(analysis, otherwise=open_app(analysis, args))
    print_exchanges(analysis, args)
    return status_after(analysis)


def _show_followed(args: argparse.Namespace, *, is_live: bool, on_screen: bool) -> int:
    import analyzer  # noqa: F401  (it hands the readers their frame test, which opening a text already needs)
    from captures.files.capture_file import ReadingOptions
    from captures.files.following.followed_source import FollowedSource
    from tui.cli.stopping import StopRequest

    options, hides_names = ReadingOptions(args.input_format), getattr(args, "redact", False)
    with StopRequest(args.lang) as stop:
        stop.interrupts = False
        source = FollowedSource(args.files, options, is_live=is_live, hides_names=hides_names)
        stop.applies_to(source)
        if on_screen and not is_live:
            _let_writer_ask_for_password(source)
        source.start()
        analysis = analyse(source, args)
        if on_screen:
            with stop.on_a_screen():
                return _show(analysis, args, on_screen=True)
        if is_live:
            tell(shown_notice(_FOLLOWING.fill(where=Phrase(*source.listening)), args), args.lang)
        status = _show(analysis, args, on_screen=False)
        if stop.is_requested and not source.live:
            # A file in a pipe was left half read.
            raise KeyboardInterrupt
        return status


def _let_writer_ask_for_password(source: FollowedSource) -> None:
    deadline = time.monotonic() + _PROMPT_SECONDS
    while not (source.has_input or source.stopping) and (time.monotonic() < deadline or _is_echo_off()):
        time.sleep(_WATCH_SECONDS)


def _is_echo_off() -> bool:
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        mode, echo_input = ctypes.c_ulong(), 4
        is_known = ctypes.windll.kernel32.GetConsoleMode(ctypes.c_void_p(msvcrt.get_osfhandle(0)), ctypes.byref(mode))
        return bool(is_known) and not mode.value & echo_input
    import termios

    # A raw terminal has no echo either, and is no prompt.
    return bool(termios.tcgetattr(0)[3] & (termios.ECHO | termios.ICANON) == termios.ICANON)
