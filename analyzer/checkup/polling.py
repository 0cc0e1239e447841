"""Runs of status queries with nothing else between them."""

from analyzer.checkup.devices import Device
from analyzer.exchange import Exchange
from analyzer.wording.summary import outcome, telling_values
from analyzer.wording.terms import elapsed
from dissectors.declaration import Command
from dissectors.language import Phrase, join

SHORTEST_RUN = 20
MOST_RUNS = 10
_MOST_OPEN_RUNS = 256

_TEXT = Phrase(
    "#{first}–{last}: {count} polls{span} ({commands}); the last said: {state}",
    "#{first}–{last}: опросов подряд — {count}{span} ({commands}); последний ответ: {state}",
)
_SPAN = Phrase(" in {time}", " за {time}")


class PollingRun:
    __slots__ = ("_by_command", "count", "device", "first", "last")

    def __init__(self, device: Device, first: Exchange) -> None:
        self.device = device
        self.first = self.last = first
        self.count = 0
        self._by_command: dict[Command, Exchange] = {}

    def add(self, exchange: Exchange, command: Command) -> None:
        self.count += 1
        self.last = self._by_command[command] = exchange

    @property
    def duration(self) -> int | None:
        """Nanoseconds, where the clock can say."""
        start, end = self.first.time, self.last.time
        return end - start if start is not None and end is not None and end > start else None

    @property
    def text(self) -> Phrase:
        last = self.last
        values = telling_values(last)
        return _TEXT.fill(
            first=self.first.index,
            last=last.index,
            count=self.count,
            span=elapsed(_SPAN, self.first.time, last.time),
            commands=join(", ", [exchange.title for exchange in list(self._by_command.values())]),
            state=values if values.en and last.succeeded else outcome(last),
        )


class Polling:
    def __init__(self) -> None:
        self.open_runs: dict[Device, PollingRun] = {}
        self._ended: list[PollingRun] = []

    def extend(self, device: Device, exchange: Exchange, command: Command) -> None:
        run = self.open_runs.get(device)
        if run is None:
            if len(self.open_runs) >= _MOST_OPEN_RUNS:
                self.end(next(iter(self.open_runs)))
            run = self.open_runs[device] = PollingRun(device, exchange)
        run.add(exchange, command)

    def end(self, device: Device) -> None:
        run = self.open_runs.pop(device, None)
        if run is not None and run.count >= SHORTEST_RUN:
            self._ended = _longest([*self._ended, run])

    def longest(self) -> list[PollingRun]:
        runs = [run for run in (*self._ended, *self.open_runs.values()) if run.count >= SHORTEST_RUN]
        return sorted(_longest(runs), key=lambda run: run.first.index)


def _longest(runs: list[PollingRun]) -> list[PollingRun]:
    return sorted(runs, key=lambda run: -run.count)[:MOST_RUNS]
