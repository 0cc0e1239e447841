"""Which failure a driver's line, an exception or an error's wording names.

    [ERROR] TFiscalPrinter (77, 4Dh) ...      a code in both bases
    ErrorCode: 114, ErrorCodeExtended: 351    a notation that a family or a standard declares
    return code: -1                           a driver's own code
    read problem: End of file                 a driver's known message
    Ошибка 122: неверный пароль               a number, of the family whose words agree
    Смена превысила 24 часа                   words alone

A code says more than words do, so it comes first. Where several families have the code, the words choose.
"""

import re
from collections.abc import Iterator, Sequence

from analyzer.explanations.codes import with_code
from analyzer.explanations.log_lines import narrowed, tidied, without_prefix
from analyzer.explanations.names import names_in
from analyzer.explanations.spellings import NumberReading, noted_codes
from analyzer.explanations.subjects import FAILURE_TOPICS, Match, distinct, error_subject, lookup_of, owners, subjects
from dissectors.protocol import Protocol
from dissectors.registry import all_protocols

_HEX = r"(?:0[xх]([0-9a-f]{1,4})|([0-9a-f]{1,4})h)"
_BOTH_BASES = (
    re.compile(rf"\b(?P<decimal>\d{{1,3}})[ ,(]{{1,3}}(?P<hex>{_HEX})\b", re.IGNORECASE),
    re.compile(rf"\b(?P<hex>{_HEX})[ ,(]{{1,3}}(?P<decimal>\d{{1,3}})\b", re.IGNORECASE),
)
_CUE = r"(?:error|\berr|(?:\b|error|result)code|result|\brc|exception|ошибк[аиуе]|\bкод|результат)"
_CUE += r"(?:\(\) ->)?[ :=#№`'\"(\[]{1,5}"
_NUMBER = rf"(?P<number>-?\d{{1,3}}|{_HEX})(?![\w-]|[.:]\d)"
_CUED = re.compile(_CUE + _NUMBER, re.IGNORECASE)
_NEGATIVE = re.compile(r"(?:^|(?<!\w)\((?=-\d+[,)]))(?P<number>-\d{1,3})(?![\w-]|[.:]\d)")
_NUMBER_APART = re.compile(r"^\d+ ?[,:-]|\(\d+[,)]")
_ANY_NUMBER = re.compile(r"(?<![\w.-])" + _NUMBER, re.IGNORECASE)


def failures_in(line: str, protocol: Protocol | None = None) -> list[Match]:
    """The device's errors and the driver's results that a line names beyond doubt, the likeliest first.

    For lines that report a failure: a healthy line may well have an error's words. Without a protocol, a code or a
    wording that several families have gives one match for each. `subject.declaration` is a `DeviceError`, or a `Term`
    with its `cause`. A line that reports success gives nothing.
    """
    from analyzer.explanations.wordings import CONVINCING

    line = tidied(line)
    families, rest = narrowed(without_prefix(line), [protocol] if protocol else all_protocols())
    coded, worded = coded_and_worded(line, rest, families)
    named = [match for match in names_in(rest, families) if match.subject.topic in FAILURE_TOPICS]
    matches = distinct([*coded, *named]) or [match for match in worded if match.score >= CONVINCING]
    if not matches or matches[0].subject.code == 0 or matches[0].subject.topic not in FAILURE_TOPICS:
        return []
    return [match for match in matches if match.subject.topic in FAILURE_TOPICS and match.subject.code != 0]


def coded_and_worded(line: str, rest: str, families: Sequence[Protocol]) -> tuple[list[Match], list[Match]]:
    """What the line's codes and known messages name, and what its words resemble.

    `rest` is the line without its logger's prefix and the family's name.
    """
    noted = list(in_notations(line, families))
    patterned = list(_by_pattern(line, families))
    if noted:
        return distinct([*noted, *patterned]), []
    numbers = [_number(found["number"]) for pattern in (_NEGATIVE, _CUED) for found in pattern.finditer(rest)]
    stated = _with_codes([*in_both_bases(line), *numbers], families)
    worded = _by_words(rest, families)
    resembled = [match.subject for match in worded]
    # Any number in the line counts, if the words say the same.
    mentioned = _with_codes([_number(found["number"]) for found in _ANY_NUMBER.finditer(rest)], families)
    agreed = [match for match in (*stated, *mentioned) if match.subject in resembled]
    agreed.sort(key=lambda match: resembled.index(match.subject))
    agreed = [match for match in agreed if match in stated or _is_a_label(match, rest)]
    return distinct([*agreed, *patterned] if agreed else [*stated, *patterned]), worded


def _is_a_label(match: Match, text: str) -> bool:
    """The number stands apart, as in "78, text" or "text (78)", and is not one of the words."""
    return any(
        _number(found["number"]) == match.subject.code
        and (not found.start() or not text[found.end() :][:2].strip().isalpha())
        for found in _ANY_NUMBER.finditer(text)
    )


def _by_words(text: str, families: Sequence[Protocol]) -> list[Match]:
    prose = _NEGATIVE.sub(":", _CUED.sub(_without_number, _NUMBER_APART.sub(":", text)))
    if not re.search(r"[^\W\d]{2}", prose):
        return []
    from analyzer.explanations.wordings import by_wording

    return by_wording(prose, families)


def _without_number(found: re.Match[str]) -> str:
    return found[0][: found.start("number") - found.start()] + ":"


def _number(text: str) -> int:
    return int(text) if text.lstrip("-").isdecimal() else int(re.sub("^0[xх]|h$", "", text.lower()), 16)


def in_both_bases(line: str) -> Iterator[int]:
    for found in (found for pattern in _BOTH_BASES for found in pattern.finditer(line)):
        if int(found["decimal"]) == _number(found["hex"]):
            yield int(found["decimal"])


def _with_codes(numbers: Sequence[int], families: Sequence[Protocol]) -> list[Match]:
    return [
        match
        for number in dict.fromkeys(numbers)
        for topic in FAILURE_TOPICS
        for match in with_code(families, topic, NumberReading(number))
    ]


def in_notations(line: str, families: Sequence[Protocol]) -> Iterator[Match]:
    """A family's notation says whose error it is, so one that the tables lack is still named."""
    for family in families:
        for code, how in noted_codes(lookup_of(family).notations, line):
            known = with_code([family], "error", NumberReading(code, how))
            yield from known or [Match(error_subject(family, family.error(code)), how)]
    for owner in owners(families):
        for glossary in lookup_of(owner).glossaries:
            for reading in noted_codes(glossary.notations, line):
                yield from with_code(families, "result", reading)


def _by_pattern(line: str, families: Sequence[Protocol]) -> Iterator[Match]:
    for subject in (subject for owner in owners(families) for subject in subjects(owner, "result")):
        if subject.declaration.pattern and re.search(subject.declaration.pattern, line, re.IGNORECASE | re.MULTILINE):
            yield Match(subject)
