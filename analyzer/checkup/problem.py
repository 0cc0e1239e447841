"""Findings that say the same, and the order in which a report lists them."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from analyzer.checkup.causes import BLOCKING, COSTLY, LEAD_TO_REPEATS, REFUSAL, SYMPTOMS, WORTH_TELLING, stage
from analyzer.finding import ERROR, INFO, SEVERITY_RANK, Finding, Severity
from captures.chunk import Clock

# The index of a finding about a file as a whole. Exchanges are counted from 1.
NO_EXCHANGE = 0


class Occurrence(NamedTuple):
    finding: Finding
    # Of the exchange where the trouble was, or NO_EXCHANGE. The finding may have superseded that exchange's own.
    exchange_index: int
    time: int | None
    clock: Clock
    conversation: str

    @property
    def settled_index(self) -> int | None:
        """The later exchange that the finding was made in."""
        placement = self.finding.placement
        return placement.exchange_index if placement.replaced else None


@dataclass(slots=True, eq=False)
class Problem:
    id: str
    severity: Severity
    # It speaks for all.
    first: Occurrence
    # It came with every one of these findings, and explains them.
    cause: "Problem | None" = None
    # Those that came with some of them or near them, and may explain them.
    suspects: "set[Problem]" = field(default_factory=set)
    count: int = 0
    # The first few.
    occurrences: list[Occurrence] = field(default_factory=list)
    last_index: int = NO_EXCHANGE

    @property
    def finding(self) -> Finding:
        return self.first.finding

    @property
    def indexes(self) -> list[int]:
        """Of the first exchanges that have it."""
        return list(dict.fromkeys(each.exchange_index for each in self.occurrences if each.exchange_index))

    @property
    def is_of_file(self) -> bool:
        """It belongs to the file as a whole, and to no exchange."""
        return self.first.exchange_index == NO_EXCHANGE


class Rank(NamedTuple):
    """Lower comes first."""

    costs_nothing: bool
    lightness: int
    says_little: bool
    start: int

    @property
    def among_files(self) -> tuple[bool, int]:
        return self.costs_nothing, self.lightness


def ranked(problems: Collection[Problem]) -> dict[Problem, Rank]:
    """Money that moved twice, then the gravest, then the earliest. A cause goes just before what it explains."""
    ranks = {problem: _own_rank(problem) for problem in problems}
    for effect in sorted(problems, key=lambda problem: -stage(problem.id)):
        for suspect in effect.suspects & ranks.keys():
            ranks[suspect] = min(ranks[suspect], ranks[effect]._replace(says_little=False))
    # An error that says "the shift has expired" needs no earlier status to explain it, so it keeps the lead.
    shown = {
        state: refusal
        for state, refusal in _shown_by_refusals(problems).items()
        if refusal.id != REFUSAL or state.first.exchange_index >= refusal.first.exchange_index
    }
    for state, refusal in shown.items():
        ranks[state] = min(ranks[state], ranks[refusal])
    order = sorted(
        problems, key=lambda each: (ranks[each], each not in shown, stage(each.id), each.first.exchange_index)
    )
    return {problem: ranks[problem] for problem in order}


def _shown_by_refusals(problems: Collection[Problem]) -> dict[Problem, Problem]:
    """Each state that a status showed, with the first refusal that was for that very state."""
    refusals = sorted((each for each in problems if each.id in (REFUSAL, "wrong-state")), key=_own_rank, reverse=True)
    by_state = {each.finding.facts.get("shows"): each for each in refusals}
    return {each: by_state[each.id] for each in problems if each.id in by_state and each.severity != INFO}


def _own_rank(problem: Problem) -> Rank:
    is_costly = problem.id in COSTLY and problem.severity != INFO
    gravity = SEVERITY_RANK[ERROR if is_costly else problem.severity]
    place = 0 if problem.id in BLOCKING and problem.severity == ERROR else problem.first.exchange_index
    return Rank(not is_costly, -gravity, problem.id in SYMPTOMS or problem.is_of_file, place)


class Story(NamedTuple):
    """A problem, with the refusals and the mere symptoms that it explains. A person reads them as one.

    Money that moved twice has its `origins` too, the lost reply and the blind repeat. Told apart, they would say "may
    have run" of what is known. So has a refusal for a state that a status had already shown.
    """

    problem: Problem
    effects: list[Problem]
    origins: list[Problem]

    @property
    def severity(self) -> Severity:
        return max(
            (each.severity for each in (self.problem, *self.effects, *self.origins)), key=SEVERITY_RANK.__getitem__
        )

    @property
    def is_minor(self) -> bool:
        """A report may sum it up with its like."""
        return self.severity == INFO and self.problem.id not in WORTH_TELLING


def stories(problems: list[Problem]) -> list[Story]:
    """Of ranked problems."""
    told: dict[Problem, Story] = {}
    causes = {problem.cause for problem in problems}
    shown = {state: refusal for state, refusal in _shown_by_refusals(problems).items() if state not in causes}
    for problem in problems:
        if problem in shown:
            continue
        if problem.cause and problem.cause in told and (problem.id == REFUSAL or problem.id in SYMPTOMS):
            told[problem.cause].effects.append(problem)
        elif problem not in causes and (outcome := next((each for each in told if _led_to(problem, each)), None)):
            told[outcome].origins.append(problem)
            told[outcome].origins.sort(key=lambda each: each.first.exchange_index)
        else:
            told[problem] = Story(problem, [], [])
    for state, refusal in shown.items():
        next(each for each in told.values() if refusal in (each.problem, *each.effects)).origins.append(state)
    return list(told.values())


def _led_to(problem: Problem, outcome: Problem) -> bool:
    if outcome.id == REFUSAL:
        return outcome.finding.facts.get("shows") == problem.id
    return problem.id in LEAD_TO_REPEATS and _is_within(problem, outcome)


def _is_within(problem: Problem, repeat: Problem) -> bool:
    """It happened in the attempts of money that moved twice, and nowhere else."""
    if repeat.id not in COSTLY or repeat.severity != ERROR or problem.count > len(problem.occurrences):
        return False
    attempts = (each.finding.facts.get("exchanges") for each in repeat.occurrences)
    return set(problem.indexes) <= {index for each in attempts if isinstance(each, list) for index in each}
