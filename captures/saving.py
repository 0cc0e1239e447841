"""Writing a file whole or not at all."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from captures.source import CaptureError


@contextmanager
def saving(path: Path, *, overwrite: bool = False) -> Iterator[BinaryIO]:
    """The file appears only when all is written, and only its owner can read it, since traffic holds passwords."""
    if path.exists() and not path.is_file() and not path.is_dir():
        with path.open("wb") as stream:
            yield stream
        return
    if path.is_dir() or (path.exists() and path.stat().st_size and not overwrite):
        raise CaptureError(
            f"{path} already exists. Choose another name, or add --overwrite.",
            f"{path} уже существует. Выберите другое имя или добавьте --overwrite.",
        )
    try:
        descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    except OSError as error:
        raise CaptureError(
            f"Cannot write {path}: {error.strerror}.", f"Не записать {path}: {error.strerror}."
        ) from None
    try:
        with open(descriptor, "wb") as stream:
            yield stream
        os.replace(draft, path)
    except BaseException:
        os.unlink(draft)
        raise
