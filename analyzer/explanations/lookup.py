"""A question that names its protocol: a code in every base that it could be, or words of a name."""

import re
from collections.abc import Iterator, Sequence

from analyzer.explanations.codes import NEGATIVE, by_letter, spells_in_decimal
from analyzer.explanations.names import named
from analyzer.explanations.spellings import AS_HEX, NumberReading, noted_codes, readings
from analyzer.explanations.subjects import MANUAL_TOPICS, Match, Subject, Topic, lookup_of, related, subjects
from dissectors.language import folded
from dissectors.protocol import Protocol

_DIRECT_IO = re.compile(r"direct[ _-]?io\W+(?=\w)", re.IGNORECASE)
# People say "command" of a DirectIO code, and "error" of a result code.
_COUNTERPARTS: dict[Topic, Topic] = {"command": "directio", "error": "result"}


def look_up(protocol: Protocol | None, topic: Topic | None, text: str) -> list[Match]:
    """With no topic, all that the vendor's documents have is tried. With no protocol there are only tags."""
    if protocol is None or topic == "tag":
        return _in_tables(protocol, {"tag": subjects(None, "tag")}, text)
    manual = {each: [term for term in subjects(protocol, each) if term.from_manual] for each in MANUAL_TOPICS}
    if prefix := _DIRECT_IO.match(text):
        return _in_tables(protocol, {"directio": manual["directio"]}, text[prefix.end() :])
    if topic not in ("property", "constant") and (
        matches := named([term for terms in manual.values() for term in terms], text)
    ):
        return matches
    topics: tuple[Topic, ...] = (topic,) if topic else ("error", "command", "tag")
    tables = {each: subjects(protocol, each) for each in topics}
    if topic is None:
        tables |= manual
    elif topic in _COUNTERPARTS:
        tables[_COUNTERPARTS[topic]] = manual[_COUNTERPARTS[topic]]
    return _in_tables(protocol, tables, text)


def _in_tables(protocol: Protocol | None, tables: dict[Topic, list[Subject]], text: str) -> list[Match]:
    matches = [match for topic, table in tables.items() for match in _by_code(protocol, topic, table, text)]
    if matches or (readings(text.removeprefix("-")) and re.search(r"\d", text)):
        return _without_repeats(matches)
    return _by_name([subject for table in tables.values() for subject in table], text)


def _by_code(protocol: Protocol | None, topic: Topic, table: Sequence[Subject], text: str) -> list[Match]:
    by_code = {subject.code: subject for subject in table}
    known = [reading for reading in _readings(protocol, topic, text) if reading.number in by_code]
    if topic in ("tag", "result"):
        # Nobody writes these in hexadecimal without saying so.
        known = [reading for reading in known if reading.how != AS_HEX]
        known = [NumberReading(reading.number) for reading in known] if text.isdecimal() else known
    return [Match(by_code[number], how) for number, how in known]


def _readings(protocol: Protocol | None, topic: Topic, text: str) -> Iterator[NumberReading]:
    if protocol and topic == "command":
        yield from by_letter(protocol, text)
    if NEGATIVE.fullmatch(text):
        yield NumberReading(int(text))
    yield from readings(text, decimal_first=bool(protocol and spells_in_decimal(protocol)))
    if protocol and topic == "error" and re.fullmatch(r"\d{3}", text):
        yield from noted_codes(lookup_of(protocol).notations, text)


def _without_repeats(matches: Sequence[Match]) -> list[Match]:
    """What is shown beside an earlier match needs no entry of its own."""
    kept: list[Match] = []
    for match in matches:
        shown = [subject for earlier in kept for subject in (earlier.subject, *related(earlier.subject))]
        if match.subject not in shown:
            kept.append(match)
    return kept


def _normalised(text: str) -> str:
    return " ".join(folded(text).split())


def _by_name(table: Sequence[Subject], text: str) -> list[Match]:
    asked = _normalised(text)
    names = [(each, [_normalised(name) for name in (*each.name, *each.aliases, each.spelled)]) for each in table]
    exact = [Match(subject) for subject, spellings in names if asked in spellings]
    return exact or [
        Match(subject, exact=False)
        for subject, spellings in names
        if any(all(word in spelling for word in asked.split()) for spelling in spellings)
    ]
