"""Answers a question that says nothing of its kind. The cheap and certain readings are tried first, and the rest are
loaded only if those find nothing.
"""

import re
from collections.abc import Sequence

from analyzer.explanations.codes import by_code
from analyzer.explanations.failures import coded_and_worded, in_both_bases, in_notations
from analyzer.explanations.hex_text import bytes_in
from analyzer.explanations.log_lines import narrowed, tidied, without_prefix
from analyzer.explanations.names import IDENTIFIER, by_name, by_similar_name, names_in
from analyzer.explanations.subjects import FAILURE_TOPICS, Match, Topic, distinct, subjects
from dissectors.protocol import Protocol
from dissectors.registry import all_protocols

_TOPIC_WORDS: dict[Topic, str] = {
    "error": r"(?:код )?ошибк[аиу](?: (?:фн|кк[тм]|фр|кассы|драйвера))?|error(?: code)?|код|code",
    "command": r"команд[аыу]|command",
    "tag": r"т[еэ]г|реквизит|tag",
}
_COMMAND_IN_LINE = re.compile(r"(?:command|команда(?: ККТ)?)\W{1,3}((?:0x)?[0-9A-F]{2,4}h?)\b", re.IGNORECASE)
_WORDS_OF_NAME = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|[_.-]")
_PUNCTUATION = " ()[]:,.;#№'\"`«»"
_LONGEST_CODE = 2
_SHORTEST_IN_LINE = 4


def answers(question: str, protocol: Protocol | None = None, topic: Topic | None = None) -> list[Match]:
    """The best first; none if nothing fits."""
    line = tidied(question)
    families, rest = narrowed(without_prefix(line), [protocol] if protocol else all_protocols())
    matches = _answers(line, rest, families, topic)
    if rest != line and not (matches and (matches[0].exact or matches[0].subject.topic == "bytes")):
        # What was taken for the family's name may be one of the words, as in "wrong scale number".
        whole = _answers(line, without_prefix(line), families, topic)
        matches = sorted([*whole, *matches], key=lambda match: -match.score)
    wanted = FAILURE_TOPICS if topic == "error" else (topic,)
    return distinct(match for match in matches if topic is None or match.subject.topic in wanted)


def _answers(line: str, rest: str, families: Sequence[Protocol], topic: Topic | None) -> list[Match]:
    code, topic = _code_and_topic(rest, topic)
    noted = [match for text in (line, code) for match in in_notations(text, families)]
    if code.isdecimal():
        # A bare number is not known to be in any notation.
        noted = [match for match in noted if match.subject in subjects(match.subject.protocol, match.subject.topic)]
    if coded := by_code(code, families, topic):
        return [*(noted if topic in (None, "error") else ()), *coded]
    data, only_bytes = bytes_in(line)
    is_long = len(data) > _LONGEST_CODE or (len(data) == _LONGEST_CODE and " " in line and not any(in_both_bases(line)))
    if only_bytes and is_long and not noted and (read := _by_bytes(data, families, alone=True)):
        return read
    if noted and not re.search(r"[^\W\d]{3}", rest):
        return noted
    if IDENTIFIER.fullmatch(rest) and not noted:
        return _by_identifier(rest, families)
    return _in_line(line, rest, families, b"" if only_bytes else data)


def _code_and_topic(text: str, topic: Topic | None) -> tuple[str, Topic | None]:
    """Takes "error 78" and "(-1)" apart."""
    for said, words in _TOPIC_WORDS.items():
        if found := re.fullmatch(rf"(?:{words})[ :=#№]+(.{{1,12}})", text, re.IGNORECASE):
            return found[1].strip(_PUNCTUATION), said
    return text.strip(_PUNCTUATION), topic


def _by_bytes(data: bytes, families: Sequence[Protocol], *, alone: bool) -> list[Match]:
    from analyzer.explanations.dissection import CONVINCING, by_bytes

    return [match for match in by_bytes(data, families) if alone or match.score >= CONVINCING]


def _by_identifier(text: str, families: Sequence[Protocol]) -> list[Match]:
    named = by_name(text, families)
    # A plain word in small letters may be meant as a word.
    if named and (not (text.isalpha() and text.islower()) or named[0].subject.topic in ("finding", "constant")):
        return named
    from analyzer.explanations.wordings import CONVINCING

    words = _WORDS_OF_NAME.sub(" ", text.partition("(")[0])
    coded, worded = coded_and_worded(text, words, families)
    close = [match for match in worded if match.score >= CONVINCING]
    return [*coded, *close, *(named or by_similar_name(text, families)), *worded]


def _in_line(line: str, rest: str, families: Sequence[Protocol], data: bytes) -> list[Match]:
    """A failure comes first, then the bytes, the call and the command that the line shows."""
    coded, worded = coded_and_worded(line, rest, families)
    if coded and coded[0].subject.protocol:
        families = [coded[0].subject.protocol]
    failed = [match for match in coded if match.subject.code != 0]
    read = _by_bytes(data, families, alone=False) if len(data) >= _SHORTEST_IN_LINE else []
    commands = [match for code in _COMMAND_IN_LINE.findall(rest) for match in by_code(code, families, "command")[:1]]
    named = sorted(names_in(rest, families), key=lambda match: match.subject.topic not in FAILURE_TOPICS)
    if failed:
        return [*failed, *read, *commands, *named]
    from analyzer.explanations.wordings import CONVINCING

    close = [match for match in worded if match.score >= CONVINCING and match.subject.topic in FAILURE_TOPICS]
    if read or commands or named or coded:
        return [*read, *(match for match in close if match.subject.code != 0), *commands, *named, *coded]
    return worded
