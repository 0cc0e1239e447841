"""Which exchanges a list shows, with runs of polling folded into one row."""

from array import array
from bisect import bisect_left, bisect_right
from typing import NamedTuple

from analyzer.conversation import Conversation
from analyzer.exchange import Exchange
from analyzer.finding import INFO
from dissectors.declaration import POLL


class Row(NamedTuple):
    """The indexes of its first and last exchange, and how many it stands for."""

    first: int
    last: int
    size: int = 1
    several_devices: bool = False


def is_quiet_poll(exchange: Exchange) -> bool:
    command = exchange.command
    return command is not None and command.effect is POLL and not exchange.findings and exchange.succeeded


class Selection:
    """Sorted indexes, four bytes each. One thread adds; another reads, trims and sets `horizon`.

    The reader sees only what is below `horizon`, so its rows never move under it.
    """

    def __init__(self) -> None:
        self.horizon = 0
        self._members = array("I")
        self._row_starts = array("I")
        self._mixed_row_starts = array("I")
        self._troubles = array("I")
        # Who was polled last, while a run of polls lasts.
        self._polled: Conversation | None = None
        self._run_start = self._last_mixed = 0

    def add(self, exchange: Exchange) -> None:
        index, polled = exchange.index, exchange.conversation if is_quiet_poll(exchange) else None
        if polled is None or self._polled is None:
            self._run_start = index
            self._row_starts.append(index)
        elif polled is not self._polled and self._last_mixed != self._run_start:
            self._last_mixed = self._run_start
            self._mixed_row_starts.append(self._run_start)
        # After its row's start, or `forget_before` could take it for the rest of a cut run.
        self._members.append(index)
        self._polled = polled
        if _is_trouble(exchange):
            self._troubles.append(index)

    def revise(self, member: Exchange) -> None:
        """Its findings have changed."""
        place, was_trouble = bisect_left(self._troubles, member.index), _holds(self._troubles, member.index)
        if was_trouble and not _is_trouble(member):
            del self._troubles[place]
        elif not was_trouble and _is_trouble(member):
            self._troubles.insert(place, member.index)

    def __len__(self) -> int:
        return bisect_left(self._members, self.horizon)

    def __contains__(self, index: int) -> bool:
        return _holds(self._members, index)

    def indexes(self) -> "array[int]":
        return self._members[: len(self)]

    def count_from(self, index: int) -> int:
        """How many there are from this index on, beyond the horizon too."""
        return len(self._members) - bisect_left(self._members, index)

    def rows(self, folded: bool) -> int:
        return bisect_left(self._starts(folded), self.horizon)

    def row(self, number: int, folded: bool) -> Row:
        starts, members = self._starts(folded), self._members
        first = starts[number]
        end = min(starts[number + 1], self.horizon) if number + 1 < len(starts) else self.horizon
        start, stop = bisect_left(members, first), bisect_left(members, end)
        return Row(first, members[stop - 1], stop - start, folded and _holds(self._mixed_row_starts, first))

    def row_of(self, index: int, folded: bool) -> int:
        """The row that holds an index, or else the nearest one before it."""
        return max(0, bisect_right(self._starts(folded), index) - 1)

    def next_trouble(self, index: int, backwards: bool = False) -> int | None:
        """The nearest exchange with a warning or an error, going round at the end."""
        # A copy, since a revision may take one out meanwhile.
        troubles = self._troubles[: bisect_left(self._troubles, self.horizon)]
        if not troubles:
            return None
        place = bisect_left(troubles, index) - 1 if backwards else bisect_right(troubles, index)
        return troubles[place % len(troubles)]

    def forget_before(self, index: int) -> None:
        was_mixed = self._row_starts and _holds(self._mixed_row_starts, self._row_starts[self.row_of(index, True)])
        for indexes in (self._members, self._row_starts, self._mixed_row_starts, self._troubles):
            del indexes[: bisect_left(indexes, index)]
        # The cut may fall inside a run of polls.
        if self._members and not _holds(self._row_starts, self._members[0]):
            self._row_starts.insert(0, self._members[0])
            if was_mixed:
                self._mixed_row_starts.insert(0, self._members[0])

    def _starts(self, folded: bool) -> "array[int]":
        return self._row_starts if folded else self._members


def _is_trouble(exchange: Exchange) -> bool:
    return bool(exchange.findings) and exchange.severity != INFO


def _holds(indexes: "array[int]", index: int) -> bool:
    place = bisect_left(indexes, index)
    return place < len(indexes) and indexes[place] == index
