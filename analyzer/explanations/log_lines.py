"""Tells what a log line says from what its logger put around it."""

import re
from collections.abc import Sequence

from analyzer.explanations.subjects import lookup_of
from dissectors.protocol import Protocol

# Enough for an exception with its causes; it bounds the time that the patterns take.
LONGEST_TEXT = 4000

_DASHES = str.maketrans("−–—\u00a0", "--- ")
_LOGGER = re.compile(
    r"""^[ \t]*at\ [\w.$<>]+\(.*$                   # a stack frame
    | \b\d{2,4}[-./]\d\d(?:[-./]\d{2,4})?(?=[\sT\]]) | (?<![\d:])T?\d\d?:\d\d:\d\d(?:[.,:]\d+)?Z?
    | \[[ ]*[\w.:#$@/-]*[ ]*\] | \[[\d .:,/-]*\]    # a thread, a level, a class
    | ^[ \t]*\#\d+
    | \b(?:TRACE|DEBUG|INFO|WARN(?:ING)?|FATAL|SEVERE)\b | (?<=\S\ )\ *ERROR\b
    """,
    re.VERBOSE | re.MULTILINE,
)


def tidied(text: str) -> str:
    return text[:LONGEST_TEXT].translate(_DASHES).strip()


def without_prefix(text: str) -> str:
    """Without stamps, levels, threads and stack frames."""
    return re.sub(r"[ \t]+", " ", _LOGGER.sub(" ", text)).strip()


def narrowed(text: str, families: Sequence[Protocol]) -> tuple[Sequence[Protocol], str]:
    """The families that the text points to most often, which is all if it points to none; and the rest of the text."""
    marks = {
        family: "|".join(filter(None, [rf"\b{re.escape(family.id)}\b", lookup_of(family).marks])) for family in families
    }
    counts = {family: len(re.findall(pattern, text, re.IGNORECASE)) for family, pattern in marks.items()}
    meant = [family for family in families if counts[family] == max(counts.values())]
    for family in (family for family in meant if counts[family]):
        text = re.sub(marks[family], " ", text, flags=re.IGNORECASE)
    return meant, text.strip(" .:")
