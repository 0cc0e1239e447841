"""What becomes of refusals: the host cures them, or repeats them and gets nowhere.

A refusal is cured when it was for the device's state, and the same request soon succeeds. Its findings are then
superseded by remarks. It is a loop when the same request is refused again and again with no document issued between.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, replace

from analyzer.exchange import Exchange
from analyzer.finding import INFO, WARNING, Finding
from analyzer.model.registers import CHANGES_SUMS
from analyzer.receipts.identity import identity_of
from analyzer.wording.terms import elapsed
from captures.chunk import HOST, SECOND
from dissectors.declaration import Category, Role
from dissectors.language import Phrase, join

_MOST_REQUESTS = 32
_MOST_CURED = 128
# Longer than this, and somebody has had to step in. Loading paper always takes somebody.
_LONGEST_CURE = 60 * SECOND
_LONGEST_PAPER_CHANGE = 600 * SECOND
_LONGEST_LOOP_PAUSE = 120 * SECOND
_LOOP = 5
_MOST_NAMED = 4
_IN_RECEIPT = CHANGES_SUMS | Role.PAYS | Role.VOIDS_PAYMENT | Role.CLOSES_RECEIPT
_PROGRESS = Role.CLOSES_RECEIPT | Role.WHOLE_RECEIPT | Role.OPENS_SHIFT | Role.CLOSES_SHIFT

_CURED = Phrase(
    "The host coped: the same command then succeeded (#{index}).",
    "Хост справился сам: затем та же команда выполнена (#{index}).",
)
_CURED_HEADLINE = Phrase("A refused command then succeeded", "Отклонённая команда затем выполнена")
_REPEATS = Phrase(
    "The host repeats {commands} and gets the same refusal each time: at least {count} times{span}, from #{first} to "
    "#{last}.",
    "Хост повторяет {commands} и каждый раз получает тот же отказ. Попыток не менее {count}{span}, с #{first} по "
    "#{last}.",
)
_REFUSED = Phrase("{title} (error {error})", "{title} (ошибка {error})")
_SPAN = Phrase(" in {time}", " за {time}")
_STOP = Phrase(
    "The program should limit its attempts, and deal with the error or show it instead of repeating the command.",
    "Программа должна ограничить число попыток и устранить ошибку или показать её, а не повторять команду.",
)


@dataclass
class _Refused:
    """One request, and its refusals since it last succeeded."""

    first: Exchange
    last: Exchange
    count: int = 0
    # None once it is past curing.
    findings: list[Finding] | None = field(default_factory=list)


class Refusals:
    def __init__(self) -> None:
        self.pending: dict[Hashable, _Refused] = {}
        self._loop: Finding | None = None
        self._next_telling = _LOOP

    def add(self, exchange: Exchange, curable: list[Finding] | None, *, may_loop: bool) -> Iterator[Finding]:
        if exchange.request is None:
            return
        key = identity_of(exchange.request)
        refused = self.pending.pop(key, None)
        if (
            refused is None
            or refused.last.error != exchange.error
            or _between(refused.last, exchange) > _LONGEST_LOOP_PAUSE
        ):
            earlier = refused.findings if refused and _between(refused.last, exchange) <= _LONGEST_CURE else None
            refused = _Refused(exchange, exchange, findings=earlier or [])
        self.pending[key] = refused
        if len(self.pending) > _MOST_REQUESTS:
            del self.pending[next(iter(self.pending))]
        refused.last, refused.count = exchange, refused.count + may_loop
        if curable is None or refused.findings is None or len(refused.findings) >= _MOST_CURED:
            refused.findings = None
        else:
            refused.findings += curable
        if self._loop and all(each.count < _LOOP for each in self.pending.values()):
            self._loop, self._next_telling = None, _LOOP
        is_last = exchange.ordinal == exchange.conversation.last_ordinal
        if refused.count >= self._next_telling or (is_last and self._loop and refused.count >= _LOOP):
            yield self._tell_loop(refused, exchange)

    def restate(self, old: Finding, *new: Finding) -> None:
        for refused in self.pending.values():
            if refused.findings:
                refused.findings = [one for each in refused.findings for one in (new if each is old else [each])]

    def succeed(self, exchange: Exchange) -> Iterator[Finding]:
        request, role = exchange.request, exchange.role
        is_awaited = any(each.last.code == exchange.code for each in self.pending.values())
        if request and is_awaited and (refused := self.pending.pop(identity_of(request), None)):
            yield from self._cure(refused, exchange)
        for key, other in list(self.pending.items()):
            if role & _PROGRESS:
                other.count = 0
            # The host has given that receipt up, or has gone on without the command.
            is_given_up = Role.CANCELS_DOCUMENT in role and other.last.role & _IN_RECEIPT
            if is_given_up or (Role.ADDS_ITEM in role and Role.OPENS_RECEIPT in other.last.role):
                other.findings = None
            if (other.findings is None and not other.count) or _between(other.last, exchange) > _LONGEST_PAPER_CHANGE:
                del self.pending[key]

    def _cure(self, refused: _Refused, exchange: Exchange) -> Iterator[Finding]:
        needs_paper = refused.last.failed_with(Category.NO_PAPER | Category.PRINTER_NOT_READY)
        if not refused.findings or _between(refused.last, exchange) > (
            _LONGEST_PAPER_CHANGE if needs_paper else _LONGEST_CURE
        ):
            return
        loop = [self._loop] if self._loop and refused.count >= _LOOP else []
        if loop:
            self._loop, self._next_telling = None, _LOOP
        for finding in (*refused.findings, *loop):
            yield replace(
                finding,
                severity=INFO,
                text=join(" ", [finding.text, _CURED.fill(index=exchange.index)]),
                advice=None,
                topic=("cured", finding.topic),
                facts={**finding.facts, "cured_at": exchange.index},
                headline=_CURED_HEADLINE,
                supersedes=finding,
            )

    def _tell_loop(self, refused: _Refused, exchange: Exchange) -> Finding:
        """Told again each time the count has doubled."""
        cycle = sorted(
            (each for each in self.pending.values() if each.count >= _LOOP - 1), key=lambda each: each.first.index
        )
        protocol = exchange.protocol
        commands = dict.fromkeys(
            _REFUSED.fill(title=each.last.title, error=protocol.spell_error(each.last.error.code))
            for each in cycle
            if protocol and each.last.error
        )
        first = cycle[0].first
        text = _REPEATS.fill(
            commands=join(", ", list(commands)[:_MOST_NAMED]),
            count=refused.count,
            span=elapsed(_SPAN, first.time, exchange.time),
            first=first.index,
            last=exchange.index,
        )
        facts = {"attempts": refused.count, "first": first.index, "last": exchange.index}
        self._loop = Finding(
            "retry-loop", WARNING, text, _STOP, HOST, exchange.main_event, first.code, facts, supersedes=self._loop
        )
        self._next_telling = 2 * refused.count
        return self._loop


def _between(earlier: Exchange, later: Exchange) -> int:
    """With no clock, each exchange between them counts as a second."""
    if earlier.time is None or later.time is None:
        return (later.index - earlier.index) * SECOND
    return later.time - earlier.time
