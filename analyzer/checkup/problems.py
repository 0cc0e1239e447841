"""Gathers findings into problems as they stream by, and takes back those that are superseded."""

import re
from bisect import insort
from collections.abc import Callable
from operator import attrgetter
from typing import NamedTuple
from weakref import WeakKeyDictionary

from analyzer.checkup.causes import EXPLAINS, REFUSAL, explains, stage
from analyzer.checkup.devices import Device
from analyzer.checkup.problem import NO_EXCHANGE, Occurrence, Problem, Rank, ranked
from analyzer.checkup.suspects import Suspects
from analyzer.exchange import Exchange
from analyzer.finding import ERROR, INFO, WARNING, Finding, FindingOrigin, Severity
from captures.chunk import Clock
from dissectors.language import Phrase
from dissectors.protocol import Protocol

MOST_OCCURRENCES = 20
# Past this, a new topic joins the other findings with its id.
MOST_PROBLEMS = 500

_UNREAD_ADVICE = Phrase(
    "A fault may lie in what was not read. If this is a copy or an excerpt, ask for the original file.",
    "Сбой может быть как раз в непрочитанной части. Если это копия или выдержка, попросите исходный файл.",
)
_HOLE_ADVICE = Phrase(
    "A fault may lie in what was not recorded. If that time matters, record again.",
    "Сбой может быть как раз в пропущенной части. Если этот промежуток важен, повторите запись.",
)

# It is given the occurrences that a problem does not keep, and may answer with a way to take one back.
Overflow = Callable[[Problem, Occurrence], Callable[[], None] | None]

_Key = tuple[str, Severity, Protocol | None, object, Problem | None]
_Where = tuple[int, int | None, Clock, str]


class _Counted(NamedTuple):
    """What it takes to undo the counting of a finding. It must not hold the finding, or that would never be freed."""

    key: _Key
    problem: Problem
    where: _Where
    last_index_before: int
    take_back: Callable[[], None] | None


class Problems:
    def __init__(self, overflow: Overflow | None) -> None:
        self.counts: dict[Severity, int] = {ERROR: 0, WARNING: 0, INFO: 0}
        self.suspects = Suspects()
        self._overflow = overflow
        self._problems: dict[_Key, Problem] = {}
        # An entry lasts while some rule holds a finding of that origin, and so could supersede it.
        self._counted: WeakKeyDictionary[FindingOrigin, _Counted] = WeakKeyDictionary()

    def ranked(self) -> dict[Problem, Rank]:
        return ranked(self._problems.values())

    def add(self, exchange: Exchange, device: Device) -> None:
        conversation = exchange.conversation
        here = exchange.index, exchange.time, conversation.link.clock, conversation.name
        # The possible causes among these findings, with the exchange that each is about.
        beside: list[tuple[Problem, int]] = []
        for finding in sorted(exchange.findings, key=lambda finding: (stage(finding.id), finding.severity != ERROR)):
            _, origin, replaced = finding.placement
            earlier = self._counted.get(origin) if replaced else None
            where = earlier.where if earlier else here
            # A refusal may be told anew beside a cause that showed only later.
            near = (problem for problem, index in beside if index == where[0] or finding.id == REFUSAL)
            causes = [problem for problem in near if explains(problem.id, finding.id)]
            suspects = []
            if earlier:
                self._take_back(earlier, origin)
                causes += [each for each in [earlier.problem.cause] if each and explains(each.id, finding.id)]
                suspects = [each for each in earlier.problem.suspects if explains(each.id, finding.id)]
            elif not causes and finding.severity != INFO:
                states = self.suspects.states(finding.id, exchange, device)
                causes = states if finding.id == REFUSAL else []
                suspects = states or self.suspects.nearby(finding.id, device)
            is_fault = finding.severity != INFO and not finding.departure
            counted = self._count(finding, where, exchange.protocol, causes[0] if causes and is_fault else None)
            self._counted[origin], problem = counted, counted.problem
            if earlier and not earlier.problem.count:
                self._hand_over(earlier, problem)
            if is_fault:
                problem.suspects.update(causes, suspects)
                if not finding.facts.get("unrelated"):
                    beside.append((problem, where[0]))
                    self.suspects.see(problem, device)

    def add_unread(self, what: Phrase, is_hole: bool) -> None:
        id, advice = ("capture-gap", _HOLE_ADVICE) if is_hole else ("unread-input", _UNREAD_ADVICE)
        # Notices that differ only in their numbers are one problem.
        finding = Finding(id, WARNING, what, advice, topic=re.sub(r"\d+", "", what.en))
        self._count(finding, (NO_EXCHANGE, None, "none", ""), None, None)

    def _count(self, finding: Finding, where: _Where, protocol: Protocol | None, cause: Problem | None) -> _Counted:
        occurrence = Occurrence(finding, *where)
        # One error code with two causes is two problems.
        key: _Key = finding.id, finding.severity, protocol, finding.topic, cause
        if key not in self._problems and len(self._problems) >= MOST_PROBLEMS:
            key, cause = (finding.id, finding.severity, None, None, None), None
        problem = self._problems.get(key)
        if problem is None:
            problem = self._problems[key] = Problem(finding.id, finding.severity, occurrence, cause)
        take_back = None
        if len(problem.occurrences) < MOST_OCCURRENCES:
            insort(problem.occurrences, occurrence, key=attrgetter("exchange_index"))
            problem.first = problem.occurrences[0]
        elif self._overflow:
            take_back = self._overflow(problem, occurrence)
        counted = _Counted(key, problem, where, problem.last_index, take_back)
        problem.count += 1
        problem.last_index = max(problem.last_index, occurrence.exchange_index)
        self.counts[finding.severity] += 1
        return counted

    def _take_back(self, counted: _Counted, origin: FindingOrigin) -> None:
        problem = counted.problem
        problem.count -= 1
        self.counts[problem.severity] -= 1
        if counted.take_back:
            counted.take_back()
        kept = problem.occurrences = [each for each in problem.occurrences if each.finding.placement.origin != origin]
        if kept:
            problem.first = kept[0]
        if len(kept) == problem.count:
            problem.last_index = kept[-1].exchange_index if kept else NO_EXCHANGE
        elif problem.last_index == counted.where[0]:
            problem.last_index = counted.last_index_before

    def _hand_over(self, gone: _Counted, heir: Problem) -> None:
        """A problem has lost its last finding. What it explained, its heir explains, if it can."""
        del self._problems[gone.key]
        if gone.problem.id not in EXPLAINS:
            return
        for effect in self._problems.values():
            if gone.problem in effect.suspects:
                inherits = heir.severity != INFO and explains(heir.id, effect.id)
                effect.suspects.remove(gone.problem)
                if inherits:
                    effect.suspects.add(heir)
                if effect.cause is gone.problem:
                    effect.cause = heir if inherits else None
