"""-o FILE, for every command: what it prints goes to the file, and the command need not know.

A shell's `>` will not do. Windows PowerShell 5 reads a program's output as CP866 and saves it as UTF-16.
"""

import argparse
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, redirect_stdout, suppress
from io import TextIOWrapper
from pathlib import Path
from typing import BinaryIO

from captures.saving import saving
from dissectors.language import Phrase
from tui.cli.options import BAD_INPUT, UsageError

_OWN_INPUT = Phrase(
    "{path} is the file that is being read, and the result would replace it. Choose another name.",
    "{path} — это исходный файл, и результат заменил бы его. Выберите другое имя.",
)
_OWN_RECORDING = Phrase(
    "-o and -w both name {path}. The result and the recording need a file each.",
    "В -o и в -w указан один файл, {path}. Для результата и для записи нужны разные файлы.",
)


class _NoResultError(Exception):
    """The command failed before it printed anything, so an older file is to stay as it is."""


def refuse_to_replace_input(output: str, args: argparse.Namespace) -> None:
    inputs = [*getattr(args, "files", ()), *(getattr(args, name) for name in ("first", "second") if name in args)]
    if os.path.isfile(output) and any(_is_read_from(output, name) for name in inputs):
        raise UsageError(_OWN_INPUT.fill(path=output))


def _is_read_from(output: str, name: str) -> bool:
    if os.path.isdir(name):
        return Path(output).resolve().is_relative_to(Path(name).resolve())
    try:
        return os.path.samestat(os.stat(output), os.stat(sys.stdin.fileno() if name == "-" else name))
    except (OSError, ValueError):
        return False


def run_into_file(run: Callable[[argparse.Namespace], int], args: argparse.Namespace) -> int:
    with suppress(_NoResultError), _opened(args) as stream:
        text = TextIOWrapper(stream, "utf-8", "backslashreplace")
        try:
            with redirect_stdout(text):
                status = run(args)
        finally:
            text.detach()
        if status == BAD_INPUT and stream.seekable() and not stream.tell():
            raise _NoResultError
        return status
    return BAD_INPUT


def _opened(args: argparse.Namespace) -> AbstractContextManager[BinaryIO]:
    refuse_to_replace_input(args.result_file, args)
    path, recording = Path(args.result_file), getattr(args, "write", None)
    if recording and Path(os.path.realpath(recording)) == Path(os.path.realpath(path)):
        raise UsageError(_OWN_RECORDING.fill(path=path))
    # A rotating capture is started again after each reboot, by the same command, and must lose nothing.
    rotates = getattr(args, "rotate_size", None) or getattr(args, "rotate_time", None)
    if rotates and path.is_file() and not args.overwrite:
        return path.open("ab")
    is_endless = "write" in args or getattr(args, "follow", False)
    return (_growing if is_endless else saving)(path, overwrite=args.overwrite)


@contextmanager
def _growing(path: Path, *, overwrite: bool) -> Iterator[BinaryIO]:
    """The result of a live capture can be read while it runs, and outlasts a closed window."""
    with saving(path, overwrite=overwrite) as stream:
        # A pipe or a device is written directly, and must be opened only once.
        if not isinstance(stream.name, int):
            yield stream
            return
    with path.open("ab") as stream:
        yield stream
