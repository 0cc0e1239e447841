"""`tillscope` with no command."""

import argparse
from importlib import import_module

from captures.source import CaptureError
from dissectors.language import Phrase
from tui.app.terminal import take_terminal
from tui.cli import build_parser
from tui.cli.options import DONE


def run(args: argparse.Namespace) -> int:
    language, complaint = args.lang, None
    if not take_terminal():
        build_parser(language, ()).print_help()
        return DONE

    from tui.app.menu import Menu

    while True:
        menu = Menu(language, complaint)
        arguments = menu.run_in_terminal()
        if not arguments:
            return DONE
        language, command = menu.language, arguments[0]
        chosen = build_parser(language, [command]).parse_args([*arguments, "--lang", language])
        try:
            status: int = import_module(f"tui.cli.{command}").run(chosen)
        except CaptureError as error:
            complaint = Phrase(*error.notice)
        else:
            return status
