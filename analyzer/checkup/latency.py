"""How long the device took: percentiles for each command, and a series over the whole capture."""

from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass
from itertools import accumulate
from math import ceil
from typing import NamedTuple

from analyzer.exchange import Exchange
from captures.chunk import Clock
from dissectors.code_book import CodeBook
from dissectors.language import Phrase

MOST_COMMANDS = 1024
MOST_POINTS = 512
_BATCH = 512
_EXACT_VALUES = 4096


class Spread(NamedTuple):
    """Milliseconds. In a long capture the percentiles have three significant digits; the ends are always exact."""

    samples: int
    least: float
    median: float
    p95: float
    p99: float
    most: float


class Histogram:
    """Values are appended to `recent` and counted in batches, and are rounded only when too many differ."""

    __slots__ = ("_counts", "_ends", "_room", "recent")

    def __init__(self) -> None:
        self.recent: list[float] = []
        self._counts: Counter[float] = Counter()
        self._ends: list[float] = []
        self._room = _EXACT_VALUES

    def fold(self) -> None:
        if values := self.recent + self._ends:
            self._ends = [min(values), max(values)]
        self._counts.update(self.recent)
        self.recent.clear()
        if len(self._counts) > self._room:
            exact, self._counts = self._counts, Counter()
            for value, count in exact.items():
                self._counts[float(f"{value:.3g}")] += count
            self._room = len(self._counts) + _EXACT_VALUES

    @property
    def spread(self) -> Spread | None:
        ends = self.recent + self._ends
        if not ends:
            return None
        least, most = min(ends), max(ends)
        values, counts = zip(*sorted((self._counts + Counter(self.recent)).items()), strict=True)
        ranks = list(accumulate(counts))
        median, p95, p99 = (
            min(most, max(least, values[bisect_left(ranks, ceil(ranks[-1] * percent / 100))]))
            for percent in (50, 95, 99)
        )
        return Spread(ranks[-1], least, median, p95, p99, most)


class CommandLatency:
    __slots__ = ("acks", "code", "exchanges", "protocol", "replies", "slowest_index", "slowest_ms")

    def __init__(self, protocol: CodeBook, code: int) -> None:
        self.protocol = protocol
        self.code = code
        self.exchanges = 0
        self.acks = Histogram()
        self.replies = Histogram()
        # The exchange with the slowest reply.
        self.slowest_index = 0
        self.slowest_ms = -1.0

    @property
    def title(self) -> Phrase:
        return self.protocol.title(self.code)

    @property
    def ack(self) -> Spread | None:
        return self.acks.spread

    @property
    def reply(self) -> Spread | None:
        return self.replies.spread


@dataclass(slots=True)
class Point:
    """Replies that came one after another. `index`, `time` and `command` are those of the slowest."""

    index: int
    time: int | None
    clock: Clock
    command: CommandLatency
    most_ms: float
    total_ms: float
    replies: int = 1

    @property
    def mean_ms(self) -> float:
        return self.total_ms / self.replies

    @property
    def title(self) -> Phrase:
        return self.command.title

    def merged(self, later: "Point") -> "Point":
        slowest = later if later.most_ms > self.most_ms else self
        total_ms, replies = self.total_ms + later.total_ms, self.replies + later.replies
        return Point(slowest.index, slowest.time, slowest.clock, slowest.command, slowest.most_ms, total_ms, replies)


class Latencies:
    def __init__(self) -> None:
        # At most MOST_POINTS: when it fills up, neighbours are merged.
        self.series: list[Point] = []
        self._replies_per_point = 1
        self._enqs = Histogram()
        self._commands: dict[tuple[CodeBook, int], CommandLatency] = {}

    @property
    def enq(self) -> Spread | None:
        return self._enqs.spread

    @property
    def commands(self) -> list[CommandLatency]:
        """The one with the slowest reply first."""
        return sorted(self._commands.values(), key=lambda command: -command.slowest_ms)

    def add(self, exchange: Exchange) -> None:
        enq_ms, ack_ms, reply_ms = exchange.timing
        if enq_ms is not None:
            self._enqs.recent.append(enq_ms)
            if len(self._enqs.recent) >= _BATCH:
                self._enqs.fold()
        request = exchange.request
        if request is None or request.head.code is None or (ack_ms is None and reply_ms is None):
            return
        key = request.protocol, request.head.code
        command = self._commands.get(key)
        if command is None:
            if len(self._commands) >= MOST_COMMANDS:
                return
            command = self._commands[key] = CommandLatency(*key)
        command.exchanges += 1
        if ack_ms is not None:
            command.acks.recent.append(ack_ms)
        if reply_ms is not None and not exchange.mismatched and not exchange.repeated:
            command.replies.recent.append(reply_ms)
            if reply_ms > command.slowest_ms:
                command.slowest_ms, command.slowest_index = reply_ms, exchange.index
            self._plot(exchange, command, reply_ms)
        if not command.exchanges % _BATCH:
            command.acks.fold()
            command.replies.fold()

    def _plot(self, exchange: Exchange, command: CommandLatency, reply_ms: float) -> None:
        series = self.series
        if series and (point := series[-1]).replies < self._replies_per_point:
            point.replies += 1
            point.total_ms += reply_ms
            if reply_ms > point.most_ms:
                point.index, point.time, point.command, point.most_ms = exchange.index, exchange.time, command, reply_ms
            return
        if len(series) == MOST_POINTS:
            self._replies_per_point *= 2
            series = self.series = list(map(Point.merged, series[::2], series[1::2]))
        clock = exchange.conversation.link.clock
        series.append(Point(exchange.index, exchange.time, clock, command, reply_ms, reply_ms))
