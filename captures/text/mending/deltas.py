"""Stamps that give the time since the line above, as "+12ms" or "[+0.012]". They are summed before a line is read."""

import re
from collections.abc import Iterator
from itertools import chain, islice, pairwise

from captures.chunk import MICROSECOND, MILLISECOND, SECOND
from captures.source import Inferred
from captures.text.named_file import NamedFile
from captures.text.stamps import nanoseconds

_DELTA = re.compile(
    r"^(?P<opening>[> \t\[(]{0,8})[+Δ] {0,8}(?P<number>[0-9]{1,9}(?:[.,][0-9]{1,9}|(?= ?(?:[mµu]?s|мк?с|с)\b)))"
    r"(?: ?(?P<unit>[mµu]?s|мк?с|с)\b)?",
    re.MULTILINE,
)
_UNITS = {"ms": MILLISECOND, "мс": MILLISECOND, "us": MICROSECOND, "µs": MICROSECOND, "мкс": MICROSECOND}
_CHARACTERS_LOOKED_AT = 8192


def _value(delta: re.Match[str]) -> int:
    return nanoseconds(delta["number"]) * _UNITS.get(delta["unit"], SECOND) // SECOND


def _has_deltas(text: str) -> bool:
    """A time since the start has a plus too, but never goes back."""
    values = [_value(delta) for delta in _DELTA.finditer(text)]
    return 2 * len(values) > text.count("\n") and any(later < earlier for earlier, later in pairwise(values))


def with_deltas_summed(blocks: Iterator[str], file: NamedFile) -> Iterator[str]:
    first = list(islice(blocks, 1))
    blocks = chain(first, blocks)
    if not first or not _has_deltas(first[0][:_CHARACTERS_LOOKED_AT]):
        return blocks
    file.warn(
        "its stamps give the time since the line above, and were added up.",
        "отметки дают время от предыдущей строки; они просуммированы.",
        kind=Inferred,
    )
    total = 0

    def running(delta: re.Match[str]) -> str:
        nonlocal total
        total += _value(delta)
        decimals = len(delta["number"].replace(",", ".").partition(".")[2])
        decimals += {MILLISECOND: 3, MICROSECOND: 6}.get(_UNITS.get(delta["unit"], SECOND), 0)
        return f"{delta['opening']}{total // SECOND}.{f'{total % SECOND:09}'[: max(1, decimals)]}"

    return (_DELTA.sub(running, block) for block in blocks)
