"""Finds an error, a command or a tag by a wording that is not ours: the vendor's, a driver's, or half remembered.

Each subject has a few wordings: its name in both languages, and the key words that its family adds. A question is
compared with each as a set of key words, of which the rare ones weigh most. It scores by how much of the question the
wording covers and, less so, by how much of the wording the question covers. A word that nothing has is taken for a
misspelling if one is close, and otherwise counts against every match, so a text on another matter finds nothing.

A line often has the wording in one of its parts, as in "Printing failed: no paper", so each part is tried too.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from math import log

from analyzer.explanations.keywords import key_word, vocabulary_words, words_of
from analyzer.explanations.subjects import FAILURE_TOPICS, Match, Subject, former_errors, lookup_of, subjects
from analyzer.explanations.vocabulary import OPPOSITES
from dissectors.language import Phrase, folded
from dissectors.protocol import Protocol
from dissectors.registry import all_protocols

# From here up, a match says the same in other words.
CONVINCING = 0.8
_LEAST_SCORE = 0.5
_LEAST_COVERAGE = 0.55
_QUESTION_SHARE = 0.65
_OPPOSITE = 0.5
_DENIAL = 0.85
_LEAST_PART = 0.7
_OTHER_WORDS = 0.99
_LESS_LIKELY = 0.96
_SHORTEST_MISSPELLING = 5
_LEAST_LIKENESS = 0.8
_MOST_WORDS = 60
# An unknown word weighs as much as one that this many subjects have.
_RARE = 3
_PARTS = re.compile(r"""[:;,.!"'«»“”<>()\[\]\n]| [-–—] """)
# Classes, methods and hex, which are no part of a wording unless one of ours has them.
_CODE_NAMES = re.compile(
    r"\b[A-Za-z]\w*(?:[.$]\w+)+|\b[A-Za-z]*[a-z][A-Z]\w*|\b0x\w+|\b(?=[A-Fa-f]*\d)[0-9A-Fa-f]{2,}h\b|\b[0-9A-F]{6,}\b",
    re.ASCII,
)

_BY_WORDS = Phrase("found by its words", "найдено по словам")
_NEAREST = Phrase("no close match; this is the nearest by its words", "точного совпадения нет; это ближайшее по словам")

_KeyWords = frozenset[str]


def _all_wordings() -> Iterator[tuple[Subject, str]]:
    """Each subject with the key words that it has beside its name. Of equal matches, the earlier wins."""
    families = all_protocols()
    for family in families:
        words = lookup_of(family).error_words
        yield from ((subject, words.get(subject.declaration.code, "")) for subject in subjects(family, "error"))
        yield from ((subject, subject.declaration.words) for subject in subjects(family, "result"))
        words = lookup_of(family).former_words
        yield from ((subject, words.get(subject.declaration.code, "")) for subject in former_errors(family))
    yield from ((subject, subject.declaration.words) for subject in subjects(None, "result"))
    yield from ((subject, "") for family in families for subject in subjects(family, "command"))
    yield from ((subject, "") for subject in (*subjects(None, "tag"), *subjects(None, "finding")))


class _Index:
    def __init__(self) -> None:
        self.subjects: list[Subject] = []
        # For each key word, the wordings that have it, each with its subject's place.
        self._wordings: defaultdict[str, list[tuple[int, _KeyWords]]] = defaultdict(list)
        self._words = set(vocabulary_words())
        for place, (subject, others) in enumerate(_all_wordings()):
            self.subjects.append(subject)
            for text in (*subject.name, *others.split("|")):
                words = words_of(text)
                self._words.update(words)
                wording = frozenset(filter(None, map(key_word, words)))
                for key in wording:
                    self._wordings[key].append((place, wording))
        counts = {key: len({place for place, _ in found}) for key, found in self._wordings.items()}
        self._weights = {key: log(1 + len(self.subjects) / count) for key, count in counts.items()}
        self._unknown_weight = log(len(self.subjects) / _RARE)

    def has(self, word: str) -> bool:
        return folded(word) in self._words

    def key_words(self, text: str) -> _KeyWords:
        return frozenset(filter(None, map(self._respelled, words_of(text)[:_MOST_WORDS])))

    def _respelled(self, word: str) -> str:
        key = key_word(word)
        if not key or key in self._weights or len(word) < _SHORTEST_MISSPELLING or not word.isalpha():
            return key
        from difflib import get_close_matches

        near = [known for known in self._words if known[0] == word[0] and abs(len(known) - len(word)) <= 3]
        close = get_close_matches(word, near, 1, _LEAST_LIKENESS)
        return key_word(close[0]) if close else key

    def weight(self, keys: _KeyWords) -> float:
        return sum(self._weights.get(key, self._unknown_weight) for key in sorted(keys))

    def scores(self, asked: _KeyWords) -> Iterator[tuple[int, float]]:
        whole = self.weight(asked)
        for place, wording in {found for key in asked for found in self._wordings.get(key, ())}:
            shared = self.weight(asked & wording)
            if shared >= _LEAST_COVERAGE * whole:
                score = (shared / whole) ** _QUESTION_SHARE * (shared / self.weight(wording)) ** (1 - _QUESTION_SHARE)
                yield place, score * _agreement(asked, wording)


def _agreement(asked: _KeyWords, wording: _KeyWords) -> float:
    only_asked, only_said = asked - wording, wording - asked
    if any(one in only_asked and other in only_said for pair in OPPOSITES for one, other in (pair, pair[::-1])):
        return _OPPOSITE
    denials = {"no", "cannot", "wrong", "fault", "insufficient", "mismatch", "unknown"}
    return _DENIAL if "no" in asked ^ wording and bool(asked & denials) != bool(wording & denials) else 1


@cache
def _index() -> _Index:
    return _Index()


def by_wording(text: str, families: Sequence[Protocol]) -> list[Match]:
    """The best first. What is no one family's is searched too."""
    index = _index()
    text = _CODE_NAMES.sub(lambda name: name[0] if index.has(name[0]) else ":", text)
    whole = index.key_words(text)
    parts = {keys for part in _PARTS.split(text)[:_MOST_WORDS] if len(keys := index.key_words(part)) > 1}
    best: dict[int, float] = {}
    for asked in filter(None, {whole, *parts}):
        share = _LEAST_PART + (1 - _LEAST_PART) * min(1, index.weight(asked) / (index.weight(whole) or 1))
        for place, score in index.scores(asked):
            best[place] = max(best.get(place, 0), score * share)
    scored = [(index.subjects[place], score) for place, score in sorted(best.items()) if score >= _LEAST_SCORE]
    matches = [_match(text, subject, score) for subject, score in scored if subject.protocol in (None, *families)]
    return sorted(matches, key=lambda match: -round(match.score, 2))


def _match(text: str, subject: Subject, score: float) -> Match:
    """The very words of a command's or a tag's name put it before an error that only has the same key words."""
    is_its_name = folded(text).strip(" .:") in map(folded, subject.name)
    if subject.topic == "finding":
        score *= _LESS_LIKELY**2
    elif subject.topic not in FAILURE_TOPICS:
        score *= 1 if is_its_name else _LESS_LIKELY
    else:
        score *= _LESS_LIKELY if subject.is_former or subject.from_manual else _OTHER_WORDS
    how = None if is_its_name else _BY_WORDS if score >= CONVINCING else _NEAREST
    return Match(subject, how, exact=False, score=score)
