"""Find which format a text is in, however far down its traffic starts."""

import re
from collections.abc import Iterator
from importlib import import_module
from itertools import islice
from typing import Protocol, cast

from captures.chunk import Chunk
from captures.text import FRAGMENT_FORMATS, LOG_FORMATS, plain
from captures.text.contents import Contents
from captures.text.document import Document

# Text with no traffic is let go once there is this much of it, so that memory stays flat.
_LOOK_BACK = 64 * 1024
# Text with fragments is held in case nothing better follows, up to this much.
MAX_HELD_CHARACTERS = 8 * 1024 * 1024
_DOMINANT_SHARE = 0.8
_MATCHES_COUNTED = 2000
# With more typical lines than this, the other readers are not even loaded.
_DECISIVE_MATCHES = 20
_BLANK_LINES = re.compile(r"\n[> \t\n]*\n")


class Reader(Protocol):
    SIGNATURE: re.Pattern[str]

    def read(self, document: Document) -> Iterator[Chunk]: ...


def reader(name: str) -> Reader:
    return cast(Reader, import_module(f"captures.text.{name.replace('-', '_')}"))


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


def _fragment_format(text: str) -> str | None:
    """The first that fits, since a dump's rows can pass for bare hex."""
    lines = _without_blank_lines(text)
    return next((name for name in FRAGMENT_FORMATS if _margins(name, lines)), None)


def recognise(document: Document, blocks: Iterator[str], forced: str | None) -> str | None:
    """Read on to the first traffic, start the document there and name its format; or say what else is there."""
    held: list[str] = []
    held_size, first_line = 0, 1
    name = fragments = None
    contents = Contents()
    for block in blocks:
        if held_size > _LOOK_BACK and not fragments:
            held, held_size, first_line = [], 0, contents.lines + 1
        held.append(block)
        held_size += len(block)
        if name := forced or log_format(block):
            break
        fragments = fragments or _fragment_format(block)
        if fragments and (held_size > MAX_HELD_CHARACTERS or (not contents.lines and _dominates(fragments, block))):
            break
        contents.add(block)
    sample = "".join(held)
    # A pipe may have cut the few lines of a paste apart.
    name = name or (log_format(sample) if held_size <= _LOOK_BACK and len(held) > 1 else None)
    name = name or (_fragment_format(sample) if fragments else None)
    if name:
        document.start(
            sample, blocks, first_line, min(_margins(name, _without_blank_lines(sample)), key=len, default="")
        )
    else:
        document.warn(*contents.description())
    return name


def _dominates(name: str, block: str) -> bool:
    lines = _without_blank_lines(block)
    return len(_margins(name, lines)) >= _DOMINANT_SHARE * min(lines.rstrip().count("\n"), _MATCHES_COUNTED)


def _without_blank_lines(text: str) -> str:
    """The text as signatures are matched against it, with a line feed before its first line too."""
    return _BLANK_LINES.sub("\n", "\n" + text)


def _margins(name: str, lines: str) -> list[str]:
    return [match["margin"] for match in islice(reader(name).SIGNATURE.finditer(lines), _MATCHES_COUNTED)]
