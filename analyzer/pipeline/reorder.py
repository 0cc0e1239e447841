"""Puts the events of two separately read wires back in turn.

Each port of a tap has its own USB latency, so an ACK can be stamped before the request that it answers. The order on
one wire is never in doubt. Where the two are closer than the link's skew, the event whose turn it is goes first.
"""

from collections import deque
from collections.abc import Callable

from analyzer.exchange import Event
from captures.chunk import DEVICE, HOST, Side

_MOST_HELD = 4096


class Reorderer:
    def __init__(self, skew: int, is_due: Callable[[Event], bool], deliver: Callable[[Event], None]) -> None:
        self._skew = skew
        self._is_due = is_due
        self._deliver = deliver
        # A link with no skew never adds an event.
        self._held: dict[Side | None, deque[Event]] = {HOST: deque(), DEVICE: deque(), None: deque()} if skew else {}

    @property
    def is_holding(self) -> bool:
        return any(self._held.values())

    def add(self, event: Event) -> None:
        held = self._held[event.side]
        held.append(event)
        self.release(event.time if len(held) < _MOST_HELD else None)

    def release(self, now: int | None = None) -> None:
        """Deliver all but what is out of turn and may still be overtaken; with no `now`, all."""
        while self._held and self.is_holding:
            heads = sorted((held[0] for held in self._held.values() if held), key=lambda event: event.time or 0)
            chosen = heads[0]
            if not self._is_due(chosen):
                deadline = (chosen.end_time or 0) + self._skew
                if len(heads) == 1 and now is not None and now <= deadline:
                    return
                if len(heads) > 1 and (heads[1].time or 0) <= deadline and self._is_due(heads[1]):
                    chosen = heads[1]
            self._deliver(self._held[chosen.side].popleft())
