"""What a shell needs to know of an argparse parser."""

import argparse
from collections.abc import Mapping
from typing import NamedTuple


class Argument(NamedTuple):
    """An option, or with no flags a positional. A value that has no choices is completed as a file."""

    flags: tuple[str, ...]
    help: str
    takes_value: bool
    choices: tuple[str, ...]
    repeats: bool


class CommandGrammar(NamedTuple):
    # Empty for the program itself, whose one positional is the command.
    name: str
    help: str
    options: list[Argument]
    positionals: list[Argument]

    @property
    def flags(self) -> list[str]:
        return [flag for option in self.options for flag in option.flags]


def commands_of(parser: argparse.ArgumentParser) -> list[CommandGrammar]:
    """The program itself comes first."""
    # argparse has no public way to list what a parser accepts.
    subparsers = next(action.choices for action in parser._actions if isinstance(action.choices, Mapping))
    return [_command("", parser), *(_command(name, subparser) for name, subparser in subparsers.items())]


def _command(name: str, parser: argparse.ArgumentParser) -> CommandGrammar:
    arguments = [_argument(action) for action in parser._actions if action.help != argparse.SUPPRESS]
    options, positionals = [each for each in arguments if each.flags], [each for each in arguments if not each.flags]
    return CommandGrammar(name, parser.description or "", options, positionals)


def _argument(action: argparse.Action) -> Argument:
    # A metavar such as error|command|tag lists the usual values of an argument that takes others too.
    usual = action.metavar.split("|") if isinstance(action.metavar, str) and "|" in action.metavar else []
    choices = tuple(map(str, action.choices or [word for word in usual if word.islower()]))
    text = (action.help or "").replace("%(choices)s", "…").replace("%(default)s", str(action.default))
    return Argument(tuple(action.option_strings), text, action.nargs != 0, choices, action.nargs in ("*", "+"))
