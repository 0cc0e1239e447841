"""A rule may go on rewriting a finding's text after its exchange was stored, as a stuck state grows longer."""

from collections import defaultdict, deque
from typing import NamedTuple

from analyzer.exchange import Exchange
from analyzer.finding import Finding
from dissectors.language import Phrase

# Of each id, so that a flood of one kind does not push out a finding of another that is still growing.
MOST_WATCHED = 256

# An exchange's index, and a place among its findings.
_Key = tuple[int, int]


class _Watched(NamedTuple):
    key: _Key
    finding: Finding
    stored_text: Phrase


class Revisions:
    """Holds the rules' own findings: the latest, and of older ones those that have changed."""

    def __init__(self) -> None:
        self._findings: dict[_Key, Finding] = {}
        self._watched: defaultdict[str, deque[_Watched]] = defaultdict(deque)

    def watch(self, exchange: Exchange) -> None:
        for place, finding in enumerate(exchange.findings):
            key, watched = (exchange.index, place), self._watched[finding.id]
            self._findings[key] = finding
            watched.append(_Watched(key, finding, finding.text))
            if len(watched) > MOST_WATCHED:
                oldest = watched.popleft()
                if oldest.finding.text == oldest.stored_text:
                    del self._findings[oldest.key]

    def apply(self, restored: Exchange) -> Exchange:
        for place, finding in enumerate(restored.findings):
            if original := self._findings.get((restored.index, place)):
                finding.text = original.text
        return restored
