"""Numbers the exchanges of all conversations in the order they began, live and in a file alike.

A file gives its exchanges in that order. A live capture cannot wait for a slow one, so it keeps the slow one's number
for it and gives the others as they complete:

    register   [ #7 a long report ........................ ]
    scale         [ #8 ]   [ #9 ]   [ #10 ]                     live: 8, 9, 10, 7     file: 7, 8, 9, 10

For that a listener announces each exchange when it opens. A number is settled once no listener holds unread bytes
that are older, as these may yet open an exchange; the time of the oldest such bytes is the horizon. A saved log needs
none of this, so its exchanges take their places only when complete, and the open ones hold the horizon back.
"""

import heapq
from collections.abc import Iterable, Iterator
from itertools import count

from analyzer.exchange import Exchange
from captures.chunk import Link

# With more than this many waiting, the oldest wait no longer.
MOST_WAITING = 4096


class Numbering:
    def __init__(self, live: bool) -> None:
        self._live = live
        # The highest number given so far.
        self.last = 0
        # Those that have a place and no number: when each began, and the order of arrival for equal times.
        self.waiting: list[tuple[int, int, Exchange]] = []
        self._arrivals = count()
        self._latest_start: dict[Link, int] = {}
        # Announced and not complete, each with the number that is kept for it, or 0.
        self._open: dict[Exchange, int] = {}

    def announce(self, exchange: Exchange, start: int) -> None:
        self._open[exchange] = 0
        heapq.heappush(self.waiting, (start, next(self._arrivals), exchange))

    def release(self, completed: Iterable[Exchange], horizon: int | None) -> Iterator[Exchange]:
        """Take the exchanges that have just completed, and yield all whose turn has come, with `index` set."""
        for exchange in completed:
            kept = self._open.pop(exchange, None)
            if kept:
                exchange.index = kept
                yield exchange
            elif kept is None:
                self._place(exchange)
        waiting = self.waiting
        while waiting:
            start, _, exchange = waiting[0]
            is_open = exchange in self._open
            must_wait = (horizon is not None and start > horizon) or (is_open and not self._live)
            if must_wait and len(waiting) <= MOST_WAITING:
                return
            heapq.heappop(waiting)
            if not is_open:
                self.last = exchange.index = self.last + 1
                yield exchange
            elif self._live:
                self.last = self._open[exchange] = self.last + 1
            else:
                # It takes a new place when it is complete.
                del self._open[exchange]

    def overtake(self, still_open: Iterable[Exchange], horizon: int | None) -> list[Exchange]:
        """A followed file has nothing more for now. Keep the numbers of the open exchanges, and give those behind."""
        latest = max(start for start, _, _ in self.waiting)
        horizon = latest if horizon is None else min(horizon, latest)
        for exchange in still_open:
            if (start := exchange.began or 0) <= horizon and exchange not in self._open:
                self.announce(exchange, start)
        was_live, self._live = self._live, True
        released = list(self.release((), horizon))
        self._live = was_live
        return released

    def _place(self, exchange: Exchange) -> None:
        # A clock that steps back must not reorder one conversation's exchanges.
        link, starts = exchange.conversation.link, self._latest_start
        start = starts[link] = max(exchange.began or 0, starts.pop(link, 0))
        if len(starts) > 2 * MOST_WAITING:
            del starts[next(iter(starts))]
        heapq.heappush(self.waiting, (start, next(self._arrivals), exchange))
