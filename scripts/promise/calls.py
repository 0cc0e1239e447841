"""What other people's programs call: the command line, and the Python names that the docs show."""

import argparse
import inspect
import io
import re
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from itertools import product
from pathlib import Path
from types import ModuleType

import analyzer
from scripts.promise import Name
from tui.cli import build_parser
from tui.cli.options import UsageError

_IMPORT = re.compile(r"^(?:>>> )?from ((?:tillscope|analyzer|captures|dissectors|tui)\b[\w.]*) import (.+)$", re.M)
# Every argument that takes a free value takes one of these.
_VALUES = ("x", "2", "9600", "error", "127.0.0.1:7778")
_SCAPY_METHODS = ("answers", "as_reply_to")


def accepts(parser: argparse.ArgumentParser, words: list[str]) -> bool:
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        try:
            parser.parse_args(words)
        except SystemExit as stop:
            return not stop.code
        except UsageError:
            return False
    return True


def command_lines() -> Iterator[Name]:
    """The shortest line of each command, and each option that may follow it."""
    parser = build_parser("en")
    commands = next(action.choices for action in parser._actions if isinstance(action.choices, dict))
    yield from _options(parser, parser, [])
    for name, command in commands.items():
        needed = [action for action in command._actions if action.required]
        needed += [group._group_actions[0] for group in command._mutually_exclusive_groups if group.required]
        ways = [_spellings(action)[: None if action.choices else 1] for action in needed]
        first, *others = ([name, *words] for words in product(*ways))
        assert accepts(parser, first), first
        yield from _options(parser, command, first)
        yield from ((" ".join(["tillscope", *line]), "--lang=en") for line in others)


def _spellings(action: argparse.Action) -> list[str]:
    if action.nargs == 0:
        return list(action.option_strings)
    flags = [f"{flag}=" for flag in action.option_strings] or [""]
    return [f"{flag}{value}" for flag in flags for value in action.choices or _VALUES]


def _options(parser: argparse.ArgumentParser, command: argparse.ArgumentParser, line: list[str]) -> Iterator[Name]:
    for action in (action for action in command._actions if action.option_strings):
        # An option takes the place of one that it excludes.
        groups = [group._group_actions for group in command._mutually_exclusive_groups]
        rivals = {flag for group in groups if action in group for rival in group for flag in rival.option_strings}
        start = [word for word in line if word.partition("=")[0] not in rivals]
        taken = [word for word in _spellings(action) if accepts(parser, [*start, word])]
        assert taken, f"add a value that {action.option_strings} takes to _VALUES"
        one_for_each_flag = {word.partition("=")[0]: word for word in reversed(taken)}
        for word in taken if action.choices else one_for_each_flag.values():
            yield " ".join(["tillscope", *start]), word


def python_names() -> Iterator[Name]:
    """What a page imports from a module, and the other names of that module that the page mentions."""
    root = Path(analyzer.__file__).parents[1]
    for page in (root / "README.md", *(root / "docs").rglob("*.md")):
        text = page.read_text(encoding="utf-8")
        mentioned = set(re.findall(r"`(\w+)[`(]", text))
        for module_name, imported in _IMPORT.findall(text):
            module = import_module(module_name)
            for name in {*re.findall(r"\w+", imported), *mentioned.intersection(getattr(module, "__all__", ()))}:
                yield from _uses(module, name)


def _uses(module: ModuleType, name: str) -> Iterator[Name]:
    value, subject = getattr(module, name), f"{module.__name__} {name}"
    yield subject, "import"
    if hasattr(value, "fields_desc"):
        yield from ((subject, f"field={field.name}") for field in value.fields_desc)
        yield from ((subject, f".{method}") for method in _SCAPY_METHODS if hasattr(value, method))
    elif callable(value) and not (inspect.isclass(value) and issubclass(value, BaseException)):
        yield subject, _signature(value)


def _signature(function: object) -> str:
    """As in Python, less the types and the defaults' values: "(key,kind,*,private=)"."""
    parameters = [
        each.replace(annotation=each.empty, default=each.empty if each.default is each.empty else None)
        for each in inspect.signature(function).parameters.values()
    ]
    return str(inspect.Signature(parameters)).replace("=None", "=").replace(" ", "")
