"""The one object that exchanges are added to."""

from analyzer.catalogue.inputs import DOUBTS
from analyzer.checkup.devices import Device, Devices
from analyzer.checkup.latency import Latencies
from analyzer.checkup.polling import Polling, PollingRun
from analyzer.checkup.problem import Problem, Rank, Story, stories
from analyzer.checkup.problems import Overflow, Problems
from analyzer.exchange import Exchange
from analyzer.finding import ERROR, WARNING, Severity
from dissectors.declaration import POLL
from dissectors.language import Phrase


class Checkup:
    """Add exchanges in order, and read at any time. Memory stays flat, and reading changes nothing.

    A problem keeps its first occurrences only; `overflow` is given the later ones. A finding that is superseded no
    longer counts.
    """

    def __init__(self, overflow: Overflow | None = None) -> None:
        self.exchanges = 0
        # Controls and noise alone show nothing of a device's health.
        self.has_frames = False
        self.latencies = Latencies()
        self._devices = Devices()
        self._problems = Problems(overflow)
        self._polling = Polling()
        self._device: Device | None = None

    def add(self, exchange: Exchange) -> None:
        self.exchanges += 1
        conversation, device = exchange.conversation, self._device
        if device is None or device.conversation is not conversation:
            device = self._device = self._devices.of(conversation)
        request, reply = exchange.request, exchange.reply
        if reply is not None and reply.command is not None and reply.command.identifies:
            device.identity.hear(exchange)
            if device.identity.is_replaced:
                self._polling.end(device)
                device = self._device = self._devices.of(conversation)
                device.identity.hear(exchange)
        device.exchanges += 1
        device.has_bytes = device.has_bytes or request is not None or any(event.data for event in exchange.events)
        self.has_frames = self.has_frames or request is not None or reply is not None
        if request is not None:
            if request.command is not None and request.command.effect is POLL and reply is not None:
                self._polling.extend(device, exchange, request.command)
            elif self._polling.open_runs:
                self._polling.end(device)
        if conversation.timed:
            self.latencies.add(exchange)
        if exchange.findings:
            self._problems.add(exchange, device)
        if self._problems.suspects.lasting:
            self._problems.suspects.end_states(exchange, device)

    def add_unread(self, what: Phrase, is_hole: bool = False) -> None:
        """Part of the input that may hold traffic was not read, or is a hole in the recording."""
        self._problems.add_unread(what, is_hole)

    @property
    def doubts(self) -> list[Problem]:
        """The problems that rule out a clean verdict, whatever their severity."""
        return [problem for problem in self.problems if problem.id in DOUBTS]

    @property
    def is_healthy(self) -> bool:
        """All of it was understood, and nothing is wrong."""
        counts = self._problems.counts
        return self.has_frames and not (counts[ERROR] or counts[WARNING] or self.doubts)

    @property
    def devices(self) -> list[Device]:
        return self._devices.all()

    @property
    def problems(self) -> list[Problem]:
        """In the order of `ranks`."""
        return list(self.ranks)

    @property
    def ranks(self) -> dict[Problem, Rank]:
        return self._problems.ranked()

    @property
    def stories(self) -> list[Story]:
        return stories(self.problems)

    @property
    def counts(self) -> dict[Severity, int]:
        """How many findings there are of each severity."""
        return dict(self._problems.counts)

    @property
    def polling_runs(self) -> list[PollingRun]:
        """The longest ones, in the order they began."""
        return self._polling.longest()
