"""Finds what a person means by a code or a few words."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from analyzer.explanations.spellings import AS_HEX, Reading, in_latin, readings
from analyzer.explanations.subjects import OPOS_TOPICS, Subject, Topic, related, subjects, topics_of
from dissectors.language import Phrase, folded
from dissectors.protocol import Protocol

_JAVAPOS_BASE = 300
_AS_JAVAPOS = Phrase(
    "read as a JavaPOS extended code, which is 300 plus the device's",
    "как расширенный код JavaPOS, то есть 300 плюс код устройства",
)
_AS_REPLY_LETTER = Phrase("read as the letter of a reply", "как литера ответа")
_DIRECT_IO = re.compile(r"direct[ _-]?io\W+(?=\w)", re.IGNORECASE)
# People say "command" of a DirectIO code, and "error" of a result code.
_OPOS_COUNTERPARTS: dict[Topic, Topic] = {"command": "directio", "error": "result"}


class Match(NamedTuple):
    subject: Subject
    # How the text was read to get here, where that is not plain.
    how: Phrase | None = None
    # False where only some words of the name matched.
    exact: bool = True


def look_up(protocol: Protocol | None, topic: Topic | None, text: str) -> list[Match]:
    """With no topic, every topic is tried. With no protocol there are only tags."""
    topics = [topic] if topic else list(topics_of(protocol))
    if protocol and protocol.id == "prim" and topic != "tag":
        if prefix := _DIRECT_IO.match(text):
            topics, text = ["directio"], text[prefix.end() :]
        elif named := _opos_by_name(protocol, text):
            return named
        elif topic in _OPOS_COUNTERPARTS:
            topics.append(_OPOS_COUNTERPARTS[topic])
    tables = {topic: subjects(protocol, topic) for topic in topics}
    matches = [match for topic, table in tables.items() for match in _by_code(protocol, topic, table, text)]
    if matches or (readings(text) and re.search(r"\d", text)):
        return _without_repeats(protocol, matches)
    return _by_name([subject for table in tables.values() for subject in table], text)


def _opos_by_name(protocol: Protocol, text: str) -> list[Match]:
    from dissectors.prim.opos import named

    entry = named(in_latin(text))
    return [Match(each) for topic in OPOS_TOPICS for each in subjects(protocol, topic) if each.declaration is entry]


def _by_code(protocol: Protocol | None, topic: Topic, table: Sequence[Subject], text: str) -> list[Match]:
    by_code = {subject.code: subject for subject in table}
    known = [reading for reading in _readings(protocol, topic, text) if reading.number in by_code]
    if topic in ("tag", "result"):
        # Nobody writes these in hexadecimal without saying so.
        known = [reading for reading in known if reading.how != AS_HEX]
        known = [Reading(reading.number) for reading in known] if text.isdecimal() else known
    return [Match(by_code[number], how) for number, how in known]


def _readings(protocol: Protocol | None, topic: Topic, text: str) -> Iterator[Reading]:
    family = protocol.id if protocol else None
    if protocol and family == "as-offline" and topic == "command" and len(letter := in_latin(text)) == 1:
        is_request = ord(letter) in protocol.commands
        yield Reading(ord(letter)) if is_request else Reading(ord(letter.swapcase()[0]), _AS_REPLY_LETTER)
    yield from readings(text, decimal_first=family == "pilot")
    if family == "shtrih-kkt" and topic == "error" and re.fullmatch(r"\d{3}", text) and int(text) > _JAVAPOS_BASE:
        yield Reading(int(text) - _JAVAPOS_BASE, _AS_JAVAPOS)


def _without_repeats(protocol: Protocol | None, matches: Sequence[Match]) -> list[Match]:
    """What is shown beside an earlier match needs no entry of its own."""
    kept: list[Match] = []
    for match in matches:
        shown = [subject for earlier in kept for subject in (earlier.subject, *related(protocol, earlier.subject))]
        if match.subject not in shown:
            kept.append(match)
    return kept


def _normalised(text: str) -> str:
    return " ".join(folded(text).split())


def _by_name(table: Sequence[Subject], text: str) -> list[Match]:
    asked = _normalised(text)
    names = [
        (subject, [_normalised(name) for name in (*subject.name, subject.alias, subject.spelled)]) for subject in table
    ]
    exact = [Match(subject) for subject, spellings in names if asked in spellings]
    return exact or [
        Match(subject, exact=False)
        for subject, spellings in names
        if any(all(word in spelling for word in asked.split()) for spelling in spellings)
    ]
