"""A bare code, when nobody has said of what: 78, 4Eh, -1, FF46, 1203."""

import re
from collections.abc import Iterator, Sequence

from analyzer.explanations.spellings import AS_DECIMAL, AS_HEX, NumberReading, in_latin, readings
from analyzer.explanations.subjects import Match, Topic, former_errors, lookup_of, owners, subjects
from dissectors.language import Phrase
from dissectors.protocol import Protocol

_AS_REPLY_LETTER = Phrase("read as the letter of a reply", "как литера ответа")
_AS_SIGNED = Phrase("read as a signed number", "как число со знаком")
NEGATIVE = re.compile(r"-\d{1,3}")
_WORD_RANGE = 1 << 32
_MOST_NEGATIVE = -999


def spells_in_decimal(protocol: Protocol) -> bool:
    code = max(protocol.commands)
    return protocol.spell(code) == str(code)


def by_letter(protocol: Protocol, text: str) -> Iterator[NumberReading]:
    """For a family whose commands are letters."""
    if len(letter := in_latin(text)) != 1:
        return
    if ord(letter) in protocol.commands and protocol.spell(ord(letter)) == letter:
        yield NumberReading(ord(letter))
    elif lookup_of(protocol).replies_swap_case and letter.isalpha():
        yield NumberReading(ord(letter.swapcase()[0]), _AS_REPLY_LETTER)


def with_code(families: Sequence[Protocol], topic: Topic, reading: NumberReading) -> list[Match]:
    if topic == "tag":
        table = subjects(None, topic)
    else:
        table = [subject for owner in owners(families) for subject in subjects(owner, topic)]
    if topic == "error":
        table += [subject for family in families for subject in former_errors(family)]
    return [Match(subject, reading.how) for subject in table if subject.code == reading.number]


def by_code(text: str, families: Sequence[Protocol], topic: Topic | None = None) -> list[Match]:
    """Drivers print errors in decimal, so that reading comes first; a command is first read as its vendor writes it."""
    wanted = {topic, "result" if topic == "error" else topic}
    return [
        match
        for among, tried, reading in _attempts(text, families)
        if topic is None or tried in wanted
        for match in with_code(among, tried, reading)
    ]


def _attempts(text: str, families: Sequence[Protocol]) -> Iterator[tuple[Sequence[Protocol], Topic, NumberReading]]:
    """Where to look for which number, the likeliest first."""
    if NEGATIVE.fullmatch(text):
        yield families, "result", NumberReading(int(text))
    elif text.isascii() and text.isdecimal() and len(text) <= len(str(_WORD_RANGE)):
        yield from _digits_attempts(text, families)
    else:
        for reading in readings(text):
            for topic in ("error", "command", "constant", "directio", "tag"):
                yield families, topic, reading
            yield from _signed(reading.number, families)
    for family in families:
        yield from (([family], "command", reading) for reading in by_letter(family, text))


def _digits_attempts(
    text: str, families: Sequence[Protocol]
) -> Iterator[tuple[Sequence[Protocol], Topic, NumberReading]]:
    same = int(text) == int(text, 16)
    plain, in_hex = NumberReading(int(text)), NumberReading(int(text, 16), None if same else AS_HEX)
    in_decimal = NumberReading(int(text), None if same else AS_DECIMAL)
    yield families, "error", in_decimal
    yield families, "result", plain
    yield families, "tag", plain
    for family in families:
        yield [family], "command", plain if spells_in_decimal(family) else in_hex
    yield families, "error", in_hex
    yield families, "command", in_decimal
    yield families, "constant", in_hex
    yield from _signed(int(text), families)


def _signed(number: int, families: Sequence[Protocol]) -> Iterator[tuple[Sequence[Protocol], Topic, NumberReading]]:
    """Programs that keep a result in an unsigned word print -1 as 4294967295."""
    if _MOST_NEGATIVE <= number - _WORD_RANGE < 0:
        yield families, "result", NumberReading(number - _WORD_RANGE, _AS_SIGNED)
