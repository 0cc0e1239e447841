"""Exchanges by their index, spilled to disk and restored when they are asked for."""

from array import array
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from analyzer.exchange import Event, Exchange
from analyzer.finding import Finding, outdated_exchanges, revised
from analyzer.store.packing import LastPackets, Packer
from analyzer.store.spill import Spill

# A segment ends at the first of these limits, so that a number of segments bounds both the memory and the disk.
SEGMENT_EXCHANGES = 100_000
_SEGMENT_BYTES = 50_000_000
_SEGMENT_SHARED = 5000
_MOST_CACHED = 512


class _Segment(NamedTuple):
    first: int
    packer: Packer
    spill: Spill
    # Where in the spill each exchange is. One whose finding is superseded is written anew.
    places: "array[int]"


class ExchangeStore:
    """Holds the indexes from `first` up to `end`, without it. One thread adds, and any may read."""

    def __init__(self) -> None:
        self.first = self.end = 1
        # The indexes of the exchanges that were written anew, in that order.
        self.revisions = array("I")
        self._segments: list[_Segment] = []
        self._cached = lru_cache(_MOST_CACHED)(self._restore)

    def add(self, exchange: Exchange) -> list[Exchange]:
        """Takes exchanges in the order of their indexes, and gives the earlier ones that this one has revised.

        Raises OSError if the disk is full.
        """
        if not self._segments or self._is_full(self._segments[-1]):
            self._segments.append(_Segment(self.end, Packer(), Spill(), array("I")))
        _, packer, spill, places = self._segments[-1]
        spill.append(packer.pack(exchange))
        places.append(len(spill) - 1)
        self.end += 1
        changed = []
        for later in exchange.findings:
            for earlier in self.read(outdated_exchanges(later)):
                earlier.findings = revised(earlier.findings, earlier.index, _as_of(earlier, later))
                self._rewrite(earlier)
                changed.append(earlier)
        return changed

    def get(self, index: int) -> Exchange:
        """The same object for as long as it is in use and has not been revised. Raises IndexError."""
        segment = self._segment_of(index)
        if segment is None:
            raise IndexError(index)
        return self._cached(index, segment.places[index - segment.first])

    def read(self, indexes: Iterable[int]) -> Iterator[Exchange]:
        """Those that are still held, leaving the cache to the rows on screen."""
        last: LastPackets = {}
        for index in indexes:
            if segment := self._segment_of(index):
                first, packer, spill, places = segment
                yield packer.unpack(spill[places[index - first]], last)

    def keep_last(self, segments: int) -> None:
        if len(self._segments) > segments:
            del self._segments[:-segments]
            self.first = self._segments[0].first

    def _segment_of(self, index: int) -> _Segment | None:
        segments = self._segments.copy()
        place = bisect_right(segments, index, key=attrgetter("first"))
        return segments[place - 1] if place and index < self.end else None

    def _rewrite(self, exchange: Exchange) -> None:
        if segment := self._segment_of(exchange.index):
            first, packer, spill, places = segment
            spill.append(packer.pack(exchange))
            places[exchange.index - first] = len(spill) - 1
            self.revisions.append(exchange.index)

    def _restore(self, index: int, place: int) -> Exchange:
        """`place` is here for the cache's sake."""
        for exchange in self.read([index]):
            return exchange
        raise IndexError(index)

    def _is_full(self, segment: _Segment) -> bool:
        first, packer, spill, _ = segment
        return self.end - first >= SEGMENT_EXCHANGES or spill.size >= _SEGMENT_BYTES or len(packer) >= _SEGMENT_SHARED


def _as_of(restored: Exchange, later: Finding) -> Finding:
    """Its evidence may be the original of one of the restored events, and views tell events apart by identity."""

    def marks(event: Event) -> tuple[object, ...]:
        return event.side, event.kind, event.data, event.time, event.chunk.position

    own = (event for event in restored.events if later.evidence and marks(event) == marks(later.evidence))
    return later.copy_with(evidence=next(own, later.evidence))
