"""A loss that the host has made good is no longer an error."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace

from analyzer.conversation import Conversation
from analyzer.exchange import Exchange
from analyzer.finding import ERROR, WARNING, Finding
from analyzer.rules.rule import Rule
from dissectors.language import Phrase, join


class Recovery(Rule):
    """A request that failed on the link succeeds in a later exchange, and running it twice could do no harm."""

    sees_trouble = True

    _TEXT = Phrase(
        "The host sent the same request again, and it succeeded (#{index}).",
        "Хост повторил тот же запрос, и он выполнен (№ {index}).",
    )
    _ADVICE = Phrase(
        "Nothing was lost in the end. If this is frequent, check the link.",
        "В итоге ничего не потеряно. Если это случается часто, проверьте связь.",
    )
    _LOSSES = frozenset(("no-reply", "no-ack", "nak", "reply-mismatch", "bad-checksum", "truncated-frame"))
    _MOST_REMEMBERED = 64

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        self._superseded: deque[Finding] = deque(maxlen=self._MOST_REMEMBERED)

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        self._superseded.extend(finding.supersedes for finding in exchange.findings if finding.supersedes)
        lost = exchange.redoes
        if lost is None or not exchange.succeeded or (lost.runs and lost.role and lost.changes_device):
            return
        for finding in lost.findings:
            is_open = finding.severity == ERROR or (finding.severity == WARNING and finding.id == "no-reply")
            if finding.id in self._LOSSES and is_open and finding not in self._superseded:
                yield replace(
                    finding,
                    severity=WARNING,
                    text=join(" ", [finding.text, self._TEXT.fill(index=exchange.index)]),
                    advice=self._ADVICE,
                    facts={**finding.facts, "recovered": True},
                    headline=None,
                    supersedes=finding,
                )
