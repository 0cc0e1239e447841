"""A capture reduced to what each device was asked to do."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from analyzer.comparison.archive import Archive
from analyzer.comparison.values import PASSWORD, essence_of
from analyzer.exchange import Exchange
from dissectors.code_book import CodeBook
from dissectors.declaration import POLL
from dissectors.message import Message


class _Traits(NamedTuple):
    code: int | None
    password: object
    answer: int | str | None
    archive: Archive


class SentCommand:
    """What an alignment needs of every command stays in memory, and the rest is in the archive."""

    __slots__ = ("_place", "_traits", "essence")

    def __init__(self, exchange: Exchange, request: Message, archive: Archive) -> None:
        # Equal for the same command with the same values.
        self.essence = essence_of(request)
        answer = (exchange.error.code if exchange.error else "ok") if exchange.answered else None
        self._traits = archive.shared(_Traits(request.head.code, request.fields.get(PASSWORD), answer, archive))
        self._place = archive.keep(exchange)

    @property
    def code(self) -> int | None:
        return self._traits.code

    @property
    def password(self) -> object:
        return self._traits.password

    @property
    def exchange(self) -> Exchange:
        return self._traits.archive.exchange_at(self._place)

    @property
    def request(self) -> Message:
        request = self.exchange.request
        assert request is not None
        return request

    @property
    def result(self) -> int | str | None:
        """The error code, "ok" or "unanswered"; None where the capture cannot say."""
        if self._traits.answer is not None:
            return self._traits.answer
        exchange = self.exchange
        can_say = exchange.conversation.device_spoke and not exchange.closes_capture and exchange.expects_reply
        return "unanswered" if can_say else None


@dataclass(eq=False)
class DeviceSteps:
    """One device's commands, over however many connections."""

    name: str
    protocol: CodeBook
    steps: list[SentCommand] = field(default_factory=list)
    # Polls, retries and damaged requests.
    ignored: int = 0
    _latest: Exchange | None = None

    def add(self, exchange: Exchange, request: Message, archive: Archive) -> None:
        is_poll = request.command is not None and request.command.effect is POLL
        if is_poll or exchange.repeated or (request.frame.damaged and not exchange.succeeded):
            self.ignored += 1
            return
        step = SentCommand(exchange, request, archive)
        if self._latest and self.steps[-1].essence == step.essence and _was_put_off(self._latest):
            self.steps.pop()
            self.ignored += 1
        self.steps.append(step)
        self._latest = exchange


def tracks_of(exchanges: Iterable[Exchange]) -> list[DeviceSteps]:
    tracks: dict[object, DeviceSteps] = {}
    archive = Archive()
    for exchange in exchanges:
        request, conversation = exchange.request, exchange.conversation
        if request is None or request.head.code is None:
            continue
        address = conversation.device_address
        name = str(address) if address else conversation.name
        if (name, request.protocol) not in tracks:
            tracks[name, request.protocol] = DeviceSteps(name, request.protocol)
        tracks[name, request.protocol].add(exchange, request, archive)
    return list(tracks.values())


def _was_put_off(exchange: Exchange) -> bool:
    """The device was busy or refused the frame, so the same request again is a retry and not a second command."""
    if exchange.error is not None:
        return exchange.error.routine
    if exchange.reply is not None or exchange.ack_event is not None or exchange.request_event is None:
        return False
    # Where a device acknowledges every request, silence says that it took none.
    if exchange.conversation.has_controls and exchange.conversation.link.transport != "udp":
        return True
    later = exchange.events[exchange.events.index(exchange.request_event) :]
    return any(event.kind in ("nak", "busy") for event in later)
