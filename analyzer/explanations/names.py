"""Names that programs use: a driver's method, property or constant, a tag's key, a finding's id."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from analyzer.explanations.spellings import in_latin
from analyzer.explanations.subjects import FAILURE_TOPICS, TERM_TOPICS, Match, Subject, owners, subjects
from dissectors.language import Phrase
from dissectors.protocol import Protocol

_RESPELLED = Phrase("taken for a similar name", "принято за похожее имя")
_PREFIX_OR_ARGUMENTS = re.compile(r"^([oj]pos_?)?(e_|efptr_|err_)?|\(.*$")
# Logs show a property as Set_Price or Get_ResultCode, and Java as getPrinterState.
_ACCESSOR = re.compile(r"^[SsGg]et(?:_|(?=[A-Z]))")
IDENTIFIER = re.compile(r"[A-Za-z][\w.-]*(?:\(.*\))?", re.ASCII)
# In a line, a name stands out by a capital or an underscore inside it, or by its brackets.
_NAME_IN_LINE = re.compile(r"\b[A-Za-z]\w*[A-Z_]\w*|\b[A-Za-z]\w+(?=\()", re.ASCII)
_SHORTEST_IN_LINE = 4
_LEAST_LIKENESS = 0.85


def _key(name: str) -> str:
    """Headers, manuals and logs differ in case, prefixes and underscores."""
    return re.sub(r"[_\s-]", "", _PREFIX_OR_ARGUMENTS.sub("", name.lower()))


def _names(subject: Subject) -> tuple[str, ...]:
    has_name = subject.topic in TERM_TOPICS or subject.topic == "finding"
    return (subject.spelled, *subject.aliases) if has_name and subject.spelled[0].isalpha() else subject.aliases


def _index(table: Iterable[Subject]) -> dict[str, list[Subject]]:
    index: dict[str, list[Subject]] = {}
    for subject in table:
        for key in dict.fromkeys(map(_key, _names(subject))):
            index.setdefault(key, []).append(subject)
    return index


def named(table: Iterable[Subject], text: str) -> list[Match]:
    return [Match(subject) for subject in _index(table).get(_key(in_latin(text).strip()), [])]


@cache
def _everything(families: tuple[Protocol, ...]) -> dict[str, list[Subject]]:
    topics = ("error", "command", *TERM_TOPICS)
    theirs = [subject for owner in owners(families) for topic in topics for subject in subjects(owner, topic)]
    return _index([*subjects(None, "finding"), *theirs, *subjects(None, "tag")])


def _spellings(name: str) -> Iterator[str]:
    """As it is, then without the objects before it, then without an accessor's verb."""
    parts = name.partition("(")[0].split(".")
    yield from (".".join(parts[start:]) for start in range(len(parts)))
    yield _ACCESSOR.sub("", parts[-1])


def by_name(text: str, families: Sequence[Protocol]) -> list[Match]:
    index = _everything(tuple(families))
    for spelling in _spellings(in_latin(text)):
        if found := index.get(_key(spelling)):
            # Prefixes and case tell the drivers apart: E_CLAIMED is a result, and Claimed a property.
            ranked = sorted(found, key=lambda each: -max(len(name) * spelling.endswith(name) for name in _names(each)))
            return [Match(subject) for subject in ranked]
    return []


def names_in(line: str, families: Sequence[Protocol]) -> list[Match]:
    names = [name for name in _NAME_IN_LINE.findall(line) if len(name) >= _SHORTEST_IN_LINE]
    return [match for name in names for match in by_name(name, families) if _is_meant(name, match.subject)]


def _is_meant(name: str, subject: Subject) -> bool:
    """A heading in capitals is no constant, and Set_Timeout is not E_TIMEOUT: those need their whole name."""
    if subject.topic in ("finding", "tag"):
        return False
    return name.endswith(_names(subject)) or not (name.isupper() or subject.topic in FAILURE_TOPICS)


def by_similar_name(text: str, families: Sequence[Protocol]) -> list[Match]:
    from difflib import get_close_matches

    index = _everything(tuple(families))
    similar = get_close_matches(_key(text), index, cutoff=_LEAST_LIKENESS)
    return [Match(subject, _RESPELLED, exact=False) for key in similar for subject in index[key]]
