"""`tillscope FILE...` with no command, so that a file can be dropped on the program."""

import os
import re
import sys
from collections.abc import Collection, Sequence

from dissectors.language import Phrase
from tui.cli.options import UsageError

# They ask for a report, and the TUI has none of them.
_OPTIONS_OF_CHECK = ("--format", "--output", "-o", "--redact", "--verbose", "-v", "--strict")
_OPTIONS_WITH_VALUE = ("--lang", "--format", "--output", "-o", "--filter", "--protocol", "--input-format", "-Y")
_LOOKS_LIKE_PATH = re.compile(r"[./\\*?]|^-$")

_NEITHER = Phrase("“{word}” is neither a command nor a file. {hint}", "«{word}» — это не команда и не файл. {hint}")
_PERHAPS = Phrase("Did you mean: tillscope {command}", "Возможно, имелось в виду: tillscope {command}")
_COMMANDS_ARE = Phrase("The commands are: {commands}.", "Есть такие команды: {commands}.")


def with_command(arguments: Sequence[str], commands: Collection[str]) -> list[str]:
    """The arguments, with `view` or `check` before them if they name files and no command."""
    takes_value = (*_OPTIONS_WITH_VALUE, "--display-filter")
    words = (
        word
        for before, word in zip(["", *arguments], arguments, strict=False)
        if before not in takes_value and (word == "-" or not word.startswith("-"))
    )
    first = next(words, None)
    if first is None or first in commands:
        return list(arguments)
    if not (os.path.lexists(first) or _LOOKS_LIKE_PATH.search(first)):
        raise UsageError(_NEITHER.fill(word=first, hint=_hint(first, commands)))
    options = {argument.partition("=")[0] for argument in arguments}
    is_terminal = sys.stdout.isatty() and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
    wants_view = "--filter" in options or (is_terminal and not options.intersection(_OPTIONS_OF_CHECK))
    return ["view" if wants_view else "check", *arguments]


def _hint(word: str, commands: Collection[str]) -> Phrase:
    from difflib import get_close_matches

    if close := get_close_matches(word.lower(), commands, n=1):
        return _PERHAPS.fill(command=close[0])
    return _COMMANDS_ARE.fill(commands=", ".join(commands))
