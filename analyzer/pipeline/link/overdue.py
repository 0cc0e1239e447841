"""Exchanges that the host has left without their replies, which may still come.

Such an exchange is held back, with all that follow it, until a later request has been answered. A reply that comes in
that time joins its own exchange, so nothing downstream ever takes the outcome for unknown. The wait is bounded, and a
live screen cannot wait long, so the last few are also remembered after they have gone out.
"""

from collections import deque
from collections.abc import Callable
from itertools import islice

from analyzer.exchange import Exchange
from analyzer.pipeline.link.matching import surely_answers
from captures.chunk import SECOND
from dissectors.discipline import ACCEPTED, UNCONFIRMED, In
from dissectors.message import Message

_MOST_GIVEN_UP = 8
_MOST_OVERTAKEN = 4096
# Replies come nearly in order, so only the oldest are searched.
_MOST_SEARCHED = 32
_PATIENCE = 5 * SECOND
_PATIENCE_OVERTAKEN = 30 * SECOND
_OWED = UNCONFIRMED | ACCEPTED | {In.GARBLED}


def is_owed_reply(exchange: Exchange) -> bool:
    return exchange.link_state in _OWED and exchange.expects_reply and not exchange.answered


class Overdue:
    def __init__(self, deliver: Callable[[Exchange], None]) -> None:
        self._deliver = deliver
        self.held: deque[Exchange] = deque()
        # Those held whose host did not give them up, but sent its next request without waiting.
        self.overtaken: set[Exchange] = set()
        self.abandoned: deque[Exchange] = deque(maxlen=_MOST_GIVEN_UP)

    def add(self, exchange: Exchange) -> None:
        """Take an exchange that has ended."""
        held = self.held
        held.append(exchange)
        if exchange.answered and exchange.request is not None:
            self._forget_all_before(exchange)
            self.release_all()
        self.release_settled()
        while held and len(held) > (_MOST_OVERTAKEN if held[0] in self.overtaken else _MOST_GIVEN_UP):
            self._release_oldest()

    def held_for(self, reply: Message) -> Exchange | None:
        for exchange in islice(self.held, _MOST_SEARCHED):
            if is_owed_reply(exchange) and surely_answers(exchange.request, reply):
                return exchange
        return None

    def abandoned_for(self, reply: Message) -> Exchange | None:
        return next((each for each in reversed(self.abandoned) if surely_answers(each.request, reply)), None)

    def pass_over_all_before(self, answered: Exchange) -> None:
        """Replies come in order, so the requests before one that is answered have most likely lost theirs."""
        for exchange in self.held:
            if exchange is answered:
                break
            self.overtaken.discard(exchange)

    def release_settled(self) -> None:
        while self.held and not is_owed_reply(self.held[0]):
            self._release_oldest()

    def release_all(self) -> None:
        while self.held:
            self._release_oldest()

    def idle(self, now: int) -> None:
        while self.held:
            oldest = self.held[0]
            since = oldest.ending[1] if oldest.ending else None
            if since is None or now - since < (_PATIENCE_OVERTAKEN if oldest in self.overtaken else _PATIENCE):
                return
            self._release_oldest()
            self.release_settled()

    def _forget_all_before(self, answered: Exchange) -> None:
        """Where the device takes numbers only in turn, the number that it now took tells what became of the last."""
        self.abandoned.clear()
        taken = answered.request.frame if answered.request else None
        if taken is None or taken.number is None or not taken.framing.replays_by_number:
            return
        for exchange in self.held:
            lost = exchange.request.frame if exchange.request and exchange.link_state in UNCONFIRMED else None
            if lost is not None and lost.number is not None and not lost.damaged:
                if lost.number == taken.number and exchange.code != answered.code:
                    exchange.link_state = In.REFUSED
                elif lost.number + 1 == taken.number and self._is_alone_with_its_number(exchange):
                    exchange.link_state = In.FORGOTTEN

    def _is_alone_with_its_number(self, exchange: Exchange) -> bool:
        numbers = [each.request.frame.number for each in self.held if each.request]
        return exchange.request is not None and numbers.count(exchange.request.frame.number) == 1

    def _release_oldest(self) -> None:
        exchange = self.held.popleft()
        self.overtaken.discard(exchange)
        if is_owed_reply(exchange):
            self.abandoned.append(exchange)
        self._deliver(exchange)
