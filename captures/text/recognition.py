"""Find which format a text is in, however far down its traffic starts."""

import os
import re
from collections.abc import Iterator
from importlib import import_module
from typing import Protocol, cast

from captures.chunk import Chunk
from captures.text import READERS
from captures.text.document import Document

# Text with no traffic is let go once there is this much of it, so that memory stays flat.
_LOOK_BACK = 64 * 1024
_MATCHES_COUNTED = 200


class Reader(Protocol):
    SIGNATURE: re.Pattern[str]

    def read(self, document: Document) -> Iterator[Chunk]: ...


def reader(name: str) -> Reader:
    return cast(Reader, import_module(f"captures.text.{READERS[name]}"))


def best_format(text: str) -> str | None:
    """The format with the most typical lines in the text."""
    counts = {name: len(_margins(name, text)) for name in READERS}
    best = max(counts, key=counts.__getitem__)
    return best if counts[best] else None


def recognise(document: Document, blocks: Iterator[str], forced: str | None) -> str | None:
    """Read on to the first traffic, start the document there, and name its format."""
    sample, first_line = "", 1
    for block in blocks:
        if len(sample) > _LOOK_BACK:
            first_line += sample.count("\n")
            sample = ""
        sample += block
        if name := forced or best_format(block):
            document.start(sample, blocks, first_line, os.path.commonprefix(_margins(name, block)))
            return name
    return None


def _margins(name: str, text: str) -> list[str]:
    matches = zip(reader(name).SIGNATURE.finditer(text), range(_MATCHES_COUNTED), strict=False)
    return [match["margin"] for match, _ in matches]
