"""Findings of one kind, gathered into a problem, and problems ranked."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from analyzer.checkup.causes import COSTLY, EXPLAINS, stage
from analyzer.conversation import Conversation
from analyzer.exchange import Exchange
from analyzer.finding import ERROR, INFO, SEVERITY_RANK, WARNING, Finding, Severity
from captures.chunk import Clock
from dissectors.language import Phrase
from dissectors.protocol import Protocol

MOST_OCCURRENCES = 20
# Past this, a new topic joins the other findings with its id.
MOST_PROBLEMS = 500
# A cause is ranked with a symptom that comes up to this many exchanges later.
_REACH = 3
# The index of a finding about a file as a whole. Exchanges are counted from 1.
NO_EXCHANGE = 0

_UNREAD_ADVICE = Phrase(
    "A fault may lie in what was not read. If this is a copy or an excerpt, ask for the original file.",
    "Сбой может быть как раз в непрочитанной части. Если это копия или выдержка, попросите исходный файл.",
)


class Occurrence(NamedTuple):
    finding: Finding
    # Of its exchange, or NO_EXCHANGE.
    exchange_index: int
    time: int | None
    clock: Clock
    conversation: str


@dataclass(slots=True, eq=False)
class Problem:
    id: str
    severity: Severity
    # The rank of its own severity, or of the gravest finding that it explains.
    weight: int
    count: int = 0
    # The first MOST_OCCURRENCES.
    occurrences: list[Occurrence] = field(default_factory=list)
    last_index: int = 0
    # The id of a finding that came with it every time, and explains it.
    cause: str | None = None

    @property
    def finding(self) -> Finding:
        """The first one, which speaks for all."""
        return self.occurrences[0].finding

    @property
    def indexes(self) -> list[int]:
        """Of the first exchanges that have it."""
        return list(dict.fromkeys(each.exchange_index for each in self.occurrences if each.exchange_index))

    @property
    def is_of_file(self) -> bool:
        """It belongs to the file as a whole, and to no exchange."""
        return self.last_index == NO_EXCHANGE

    @property
    def rank(self) -> tuple[int, int, int]:
        """Lower comes first."""
        return -self.weight, stage(self.id), -SEVERITY_RANK[self.severity]


Overflow = Callable[[Problem, Occurrence], None]


class Problems:
    def __init__(self, overflow: Overflow | None) -> None:
        self.counts: dict[Severity, int] = {ERROR: 0, WARNING: 0, INFO: 0}
        self._overflow = overflow
        self._problems: dict[tuple[str, Severity, Protocol | None, object], Problem] = {}
        # Where each kind of cause was last seen.
        self._causes: dict[str, tuple[Problem, Conversation, int]] = {}

    def ranked(self) -> list[Problem]:
        return sorted(self._problems.values(), key=lambda problem: problem.rank)

    def add(self, exchange: Exchange) -> None:
        conversation = exchange.conversation
        where = exchange.index, exchange.time, conversation.link.clock, conversation.name
        problems = [self._count(Occurrence(finding, *where), exchange.protocol) for finding in exchange.findings]
        grave = [problem for problem in problems if problem.severity != INFO]
        for problem in grave:
            if problem.id in EXPLAINS:
                self._causes[problem.id] = problem, exchange.conversation, exchange.ordinal
        for problem in grave:
            self._explain(exchange, problem)

    def add_unread(self, what: Phrase) -> None:
        # Notices that differ only in their numbers are one problem.
        finding = Finding("unread-input", WARNING, what, _UNREAD_ADVICE, topic=re.sub(r"\d+", "", what.en))
        self._count(Occurrence(finding, NO_EXCHANGE, None, "none", ""), None)

    def _count(self, occurrence: Occurrence, protocol: Protocol | None) -> Problem:
        finding = occurrence.finding
        key = finding.id, finding.severity, protocol, finding.topic
        if key not in self._problems and len(self._problems) >= MOST_PROBLEMS:
            key = finding.id, finding.severity, None, None
        weight = SEVERITY_RANK[ERROR if finding.id in COSTLY else finding.severity]
        problem = self._problems.get(key) or Problem(finding.id, finding.severity, weight)
        if problem.count < MOST_OCCURRENCES:
            problem.occurrences.append(occurrence)
        elif self._overflow:
            self._overflow(problem, occurrence)
        problem.count += 1
        problem.last_index = occurrence.exchange_index
        self._problems[key] = problem
        self.counts[finding.severity] += 1
        return problem

    def _explain(self, exchange: Exchange, symptom: Problem) -> None:
        beside = []
        for cause, conversation, ordinal in self._causes.values():
            is_near = conversation is exchange.conversation and exchange.ordinal - ordinal <= _REACH
            if is_near and symptom.id in EXPLAINS[cause.id]:
                cause.weight = max(cause.weight, symptom.weight)
                if ordinal == exchange.ordinal:
                    beside.append(cause.id)
        if symptom.count == 1:
            symptom.cause = min(beside, key=stage, default=None)
        elif symptom.cause not in beside:
            symptom.cause = None
