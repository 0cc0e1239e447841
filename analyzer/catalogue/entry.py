"""What is true of every finding with one id. The finding itself adds the values and the evidence."""

from typing import NamedTuple

from dissectors.language import Phrase


class FindingKind(NamedTuple):
    id: str
    # A few words that stand for the id wherever a person reads it.
    title: Phrase
    meaning: Phrase
    advice: Phrase


def kind(finding_id: str, title: tuple[str, str], meaning: tuple[str, str], advice: tuple[str, str]) -> FindingKind:
    return FindingKind(finding_id, Phrase(*title), Phrase(*meaning), Phrase(*advice))
