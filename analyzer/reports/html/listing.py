"""Which exchanges a page shows: the first ones, and later those with a fault and what led up to it."""

from collections import deque
from collections.abc import Iterator
from copy import copy

from analyzer.exchange import Exchange
from analyzer.finding import INFO, Finding, outdated_exchanges, revised
from analyzer.reports.exchange_text import exchange_lines
from analyzer.reports.html.markup import Html, marked, preformatted, tag
from analyzer.wording.summary import reply_values
from dissectors.declaration import POLL
from dissectors.language import Language, Phrase

_LEAD_UP = 3
_REPEATS_SHOWN = 4
_FAULTS_OF_A_KIND = 20
_LEFT_OUT = Phrase("{range}: not shown", "{range}: не показано")
_SAME_POLLS = Phrase("{range}: the same polls, the same answers", "{range}: те же опросы, те же ответы")


class Listing:
    """Keeps up to `room` exchanges in a row, and then as many again around faults."""

    def __init__(self, room: int) -> None:
        self.shown: dict[int, Exchange] = {}
        self._room = room
        self._last_index = 0
        # Up to here, only repeated polls were left out.
        self._complete_until = 0
        self._answers: dict[tuple[object, int | None], Phrase] = {}
        self._repeats = 0
        self._recent: deque[Exchange] = deque(maxlen=_LEAD_UP)
        self._faults: dict[tuple[str, object], int] = {}

    @property
    def is_cut(self) -> bool:
        return self._complete_until < self._last_index

    def add(self, exchange: Exchange) -> None:
        self._last_index = exchange.index
        for finding in exchange.findings:
            self._revise(finding)
        if len(self.shown) < self._room:
            self._complete_until = exchange.index
            if not self._repeats_poll(exchange):
                self.shown[exchange.index] = exchange
        elif exchange.findings and len(self.shown) < 2 * self._room and self._has_fresh_fault(exchange):
            self.shown |= {each.index: each for each in (*self._recent, exchange)}
        else:
            self._recent.append(exchange)

    def _revise(self, later: Finding) -> None:
        for index in outdated_exchanges(later):
            # The trouble may lie in an exchange that seemed too harmless to show.
            for place, recent in enumerate(list(self._recent)):
                if recent.index == index:
                    self._recent[place] = _with_later(recent, later)
            if index in self.shown:
                self.shown[index] = _with_later(self.shown[index], later)

    def _repeats_poll(self, exchange: Exchange) -> bool:
        command = exchange.command
        if command is None or command.effect is not POLL or exchange.findings or not exchange.succeeded:
            self._answers.clear()
            return False
        key, answer = (exchange.conversation, command.code), reply_values(exchange.reply)
        self._repeats = self._repeats + 1 if self._answers.get(key) == answer else 0
        self._answers[key] = answer
        return self._repeats > _REPEATS_SHOWN

    def _has_fresh_fault(self, exchange: Exchange) -> bool:
        """One frequent fault must not take the room of the rare ones."""
        kinds = [(finding.id, finding.topic) for finding in exchange.findings if finding.severity != INFO]
        fresh = [kind for kind in kinds if self._faults.get(kind, 0) < _FAULTS_OF_A_KIND]
        for kind in fresh:
            self._faults[kind] = self._faults.get(kind, 0) + 1
        return bool(fresh)

    def rows(self, language: Language, anchor: str) -> Iterator[Html]:
        previous = 0
        for index, exchange in sorted(self.shown.items()):
            yield from self._gap(previous + 1, index - 1, language)
            previous = index
            heading, *body = exchange_lines(exchange, language)
            severity = exchange.severity or "clean"
            yield tag(
                f"details.exchange.{severity}",
                tag("summary", marked(heading)),
                preformatted(body),
                id=f"{anchor}-{index}",
                open="" if severity not in ("clean", INFO) else False,
            )
        yield from self._gap(previous + 1, self._last_index, language)

    def _gap(self, first: int, last: int, language: Language) -> Iterator[Html]:
        if first <= last:
            template = _SAME_POLLS if last <= self._complete_until else _LEFT_OUT
            yield tag("p.gap", template.fill(range=f"#{first}–{last}" if last > first else f"#{first}").say(language))


def _with_later(exchange: Exchange, later: Finding) -> Exchange:
    updated = copy(exchange)
    updated.findings = revised(exchange.findings, exchange.index, later)
    return updated
