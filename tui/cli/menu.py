"""`tillscope` with no command."""

import argparse
from importlib import import_module

from captures.source import CaptureError
from tui.app.terminal import take_terminal
from tui.cli import build_parser
from tui.cli.failures import failure_text
from tui.cli.options import DONE, UsageError
from tui.cli.pasted import command_for


def run(args: argparse.Namespace) -> int:
    language, complaint = args.lang, None
    if not take_terminal():
        build_parser(language, ()).print_help()
        return DONE

    from tui.app.menu import Menu

    while True:
        menu = Menu(language, complaint)
        answer = menu.run_in_terminal()
        if not answer:
            return DONE
        arguments = command_for(answer) if isinstance(answer, str) else answer
        language, command = menu.language, arguments[0]
        chosen = build_parser(language, [command]).parse_args([command, "--lang", language, *arguments[1:]])
        try:
            status: int = import_module(f"tui.cli.{command}").run(chosen)
        except (CaptureError, UsageError) as error:
            complaint = failure_text(error)
        else:
            return status
