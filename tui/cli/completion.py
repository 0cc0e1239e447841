"""`tillscope completion`: a completion script for a shell."""

import argparse
import sys

from tui.cli import build_parser
from tui.cli.options import DONE, Options
from tui.completion.grammar import commands_of
from tui.completion.shells import SHELLS

EXAMPLES = (
    'eval "$(tillscope completion bash)"                              # ~/.bashrc',
    'eval "$(tillscope completion zsh)"                               # ~/.zshrc',
    "tillscope completion fish | source                               # ~/.config/fish/config.fish",
    "tillscope completion powershell | Out-String | Invoke-Expression # $PROFILE",
)


def configure(options: Options) -> None:
    options.add("shell", choices=tuple(SHELLS), en="the shell to write it for", ru="для какой оболочки")


def run(args: argparse.Namespace) -> int:
    script = SHELLS[args.shell](commands_of(build_parser(args.lang)))
    # As bytes, since a shell on Windows chokes on CR.
    sys.stdout.buffer.write(script.encode())
    return DONE
