"""Writing a file whole or not at all."""

import os
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from captures.source import CaptureError

_WINDOWS_PIPE = re.compile(r"[\\/]{2}[^\\/]+[\\/]pipe[\\/]", re.IGNORECASE)


def is_windows_pipe(path: Path) -> bool:
    """Told by the name alone: asking Windows about a pipe connects to it, which uses up its one instance."""
    return sys.platform == "win32" and bool(_WINDOWS_PIPE.match(str(path)))


def is_pipe_or_device(path: Path) -> bool:
    return is_windows_pipe(path) or (path.exists() and not path.is_file() and not path.is_dir())


@contextmanager
def saving(path: Path, *, overwrite: bool = False) -> Iterator[BinaryIO]:
    """The file appears only when all is written, and only its owner can read it, since traffic holds passwords."""
    if is_pipe_or_device(path):
        with path.open("wb") as stream:
            yield stream
        return
    if path.is_dir():
        raise CaptureError(f"{path} is a folder; name a file in it.", f"{path} — это папка; укажите имя файла в ней.")
    if path.exists() and path.stat().st_size and not overwrite:
        raise CaptureError(
            f"{path} already exists. Choose another name, or add --overwrite.",
            f"{path} уже существует. Выберите другое имя или добавьте --overwrite.",
        )
    # A link, such as /dev/stdout, is written through and not replaced.
    target = Path(os.path.realpath(path))
    with _naming_failures(path):
        descriptor, draft = tempfile.mkstemp(dir=target.parent, prefix=f".{target.name}.")
    try:
        with open(descriptor, "wb") as stream:
            yield stream
        # Windows refuses this while another program, such as Wireshark, has the old file open.
        with _naming_failures(path):
            os.replace(draft, target)
    except BaseException:
        os.unlink(draft)
        raise


@contextmanager
def _naming_failures(path: Path) -> Iterator[None]:
    """The system's own message would name the draft."""
    try:
        yield
    except OSError as error:
        raise CaptureError(
            f"Cannot write {path}: {error.strerror}.", f"Не удаётся записать {path}: {error.strerror}."
        ) from None
