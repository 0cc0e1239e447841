"""Exchanges by their index, spilled to disk and restored when they are asked for."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from analyzer.exchange import Exchange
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


class ExchangeStore:
    """Holds the indexes from `first` up to `end`, without it. One thread adds, and any may read."""

    def __init__(self) -> None:
        self.first = self.end = 1
        self._segments: list[_Segment] = []
        self.get = lru_cache(_MOST_CACHED)(self._get)

    def add(self, exchange: Exchange) -> None:
        """Takes exchanges in the order of their indexes. Raises OSError if the disk is full."""
        if not self._segments or self._is_full(self._segments[-1]):
            self._segments.append(_Segment(self.end, Packer(), Spill()))
        _, packer, spill = self._segments[-1]
        spill.append(packer.pack(exchange))
        self.end += 1

    def read(self, indexes: Iterable[int]) -> Iterator[Exchange]:
        """Those that are still held, leaving the cache to the rows on screen."""
        last: LastPackets = {}
        for index in indexes:
            segments = self._segments.copy()
            place = bisect_right(segments, index, key=attrgetter("first"))
            if place and index < self.end:
                first, packer, spill = segments[place - 1]
                yield packer.unpack(spill[index - first], last)

    def keep_last(self, segments: int) -> None:
        if len(self._segments) > segments:
            del self._segments[:-segments]
            self.first = self._segments[0].first

    def _get(self, index: int) -> Exchange:
        for exchange in self.read([index]):
            return exchange
        raise IndexError(index)

    def _is_full(self, segment: _Segment) -> bool:
        _, packer, spill = segment
        return len(spill) >= SEGMENT_EXCHANGES or spill.size >= _SEGMENT_BYTES or len(packer) >= _SEGMENT_SHARED
