"""Tells the known formats by their typical lines."""

import re
from collections.abc import Iterator
from importlib import import_module
from itertools import islice
from typing import Protocol, cast

from captures.chunk import Chunk
from captures.text import FORMAT_FOLDERS, FRAGMENT_FORMATS, LOG_FORMATS
from captures.text.document import Document
from captures.text.logs import plain

_DOMINANT_SHARE = 0.8
_MATCHES_COUNTED = 2000
# With more typical lines than this, the other readers are not even loaded.
_DECISIVE_MATCHES = 20
_BLANK_LINES = re.compile(r"\n[> \t\n]*\n")


class Reader(Protocol):
    SIGNATURE: re.Pattern[str]

    def read(self, document: Document) -> Iterator[Chunk]: ...


def reader(name: str) -> Reader:
    return cast(Reader, import_module(f"captures.text.{FORMAT_FOLDERS[name]}.{name.replace('-', '_')}"))


def log_format(text: str) -> str | None:
    """The format with the most typical lines in the text; of equals, the first."""
    lines = _without_blank_lines(text)
    enough = min(_DECISIVE_MATCHES, lines.count("\n") / 2)
    best, most = None, 0
    for name in LOG_FORMATS:
        count = len(_margins(name, lines))
        if count > most and (name != "plain" or plain.has_traffic(lines)):
            best, most = name, count
        if most > enough:
            break
    return best


def fragment_format(text: str) -> str | None:
    """The first that fits, since a dump's rows can pass for bare hex."""
    lines = _without_blank_lines(text)
    return next((name for name in FRAGMENT_FORMATS if _margins(name, lines)), None)


def margin(name: str, text: str) -> str:
    return min(_margins(name, _without_blank_lines(text)), key=len, default="")


def dominates(name: str, block: str) -> bool:
    lines = _without_blank_lines(block)
    return len(_margins(name, lines)) >= _DOMINANT_SHARE * min(lines.rstrip().count("\n"), _MATCHES_COUNTED)


def _without_blank_lines(text: str) -> str:
    """The text as signatures are matched against it, with a line feed before its first line too."""
    return _BLANK_LINES.sub("\n", "\n" + text)


def _margins(name: str, lines: str) -> list[str]:
    return [match["margin"] for match in islice(reader(name).SIGNATURE.finditer(lines), _MATCHES_COUNTED)]
