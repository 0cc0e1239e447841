"""Passes on the bytes of a device that is not ours as they came, with one finding and no attempt to read them."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from analyzer.conversation import Conversation
from analyzer.event import Event
from analyzer.exchange import Exchange
from analyzer.finding import Finding
from captures.chunk import HOST, MILLISECOND, Chunk, Link
from dissectors.protocol import Protocol

_LONGEST_SILENCE = 250 * MILLISECOND
_ACK = b"\x06"
_MOST_EVENTS = 64
_LONGEST_EVENT = 4096


class Refusal(NamedTuple):
    """Detection's "no"."""

    # Makes the finding, given the first bytes.
    finding: Callable[[Event], Finding]
    # It is known what the device is, or at least that it is a POS device's relative.
    is_recognised: bool = False
    # The family that some of its frames will pass for.
    resembles: Protocol | None = None


class UnknownTraffic:
    def __init__(self, link: Link, refusal: Refusal, swapped: bool) -> None:
        self.refusal = refusal
        self._conversation = Conversation(link, swapped=swapped, unknown=True)
        self._count = 0

    def exchanges(self, chunks: Sequence[Chunk]) -> Iterator[Exchange]:
        """An exchange lasts until the host speaks anew, or the line falls silent."""
        events: list[Event] = []
        for event in self._events(chunks):
            if events and (len(events) >= _MOST_EVENTS or _begins_exchange(events, event)):
                yield self._exchange(events)
                events = []
            events.append(event)
        if events:
            yield self._exchange(events)

    def _events(self, chunks: Sequence[Chunk]) -> Iterator[Event]:
        conversation = self._conversation
        for chunk in chunks:
            side, time = conversation.true_side(chunk.side), chunk.time
            if chunk.mark and chunk.mark != "closed":
                yield Event(side, chunk.mark, b"", time, time, chunk)
            for start in range(0, len(chunk.data), _LONGEST_EVENT):
                yield Event(side, "data", chunk.data[start : start + _LONGEST_EVENT], time, time, chunk)
            if chunk.data and side == HOST:
                conversation.host_spoke = True
            elif chunk.data and side is not None:
                conversation.device_spoke = True

    def _exchange(self, events: list[Event]) -> Exchange:
        exchange = Exchange(self._conversation, events)
        self._count = exchange.ordinal = self._count + 1
        exchange.ending = "silence", events[-1].time
        if self._count == 1:
            exchange.findings = [self.refusal.finding(max(events, key=lambda event: len(event.data) > 1))]
        return exchange


def _begins_exchange(events: list[Event], event: Event) -> bool:
    """A lone byte may be a call or an acknowledgement, so it goes with the message that it is next to."""
    previous = events[-1]
    is_hosts_turn = event.side == HOST and event.data != _ACK and (previous.side != HOST or previous.data == _ACK)
    if is_hosts_turn and any(len(each.data) > 1 for each in events):
        return True
    return previous.time is not None and event.time is not None and event.time - previous.time > _LONGEST_SILENCE
