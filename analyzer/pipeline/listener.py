"""One link's way from chunks to exchanges.

chunks -> Admission -> Streams -> Reorderer -> Interpreter -> Pairing -> Completion -> exchanges
          detects      frames     orders       reads          gathers    concludes
"""

from collections.abc import Callable, Sequence

from analyzer.conversation import Conversation
from analyzer.exchange import Ending, Event, Exchange
from analyzer.pipeline.admission import Admission
from analyzer.pipeline.completion import Completion
from analyzer.pipeline.detection import framings_of
from analyzer.pipeline.interpreter import Interpreter
from analyzer.pipeline.pairing import Pairing
from analyzer.pipeline.probing import Probe
from analyzer.pipeline.reorder import Reorderer
from analyzer.pipeline.streams import PAUSE, Streams
from captures.chunk import DEVICE, SECOND, Chunk, Link
from dissectors.framings.base import Framing
from dissectors.protocol import Protocol

# After this much silence an unfinished frame will stay so.
_GIVE_UP = 3 * SECOND


class Listener:
    """Chunks go to `feed`, which leads to admission and, once the traffic has proved to be ours, to a decoder."""

    def __init__(
        self, link: Link, protocols: Sequence[Protocol], swapped: bool | None, deliver: Callable[[Exchange], None]
    ) -> None:
        self.link = link
        self.feed: Callable[[Chunk], None] = self._feed_admission
        self.decoder: _Decoder | None = None
        self.admission = Admission(link, protocols, swapped)
        self._protocols = protocols
        self._swapped = bool(swapped)
        self._deliver = deliver

    @property
    def is_open(self) -> bool:
        """Something is held back that time may release."""
        return self.decoder.is_open if self.decoder else bool(self.admission.held)

    @property
    def open_since(self) -> int | None:
        """When the oldest bytes that are yet to come out as an exchange were captured."""
        return self.decoder.open_since if self.decoder else self.admission.promising_since

    def idle(self, now: int) -> None:
        if self.admission.held and (last := self.admission.held[-1].time) is not None:
            self._begin(self.admission.idle(now, now - last >= PAUSE))
        if self.decoder:
            self.decoder.idle(now)

    def finish(self) -> None:
        self._begin(self.admission.finish())
        if self.decoder:
            self.decoder.end("capture", self.decoder.streams.last_time)

    def _feed_admission(self, chunk: Chunk) -> None:
        self._begin(self.admission.feed(chunk))

    def _begin(self, probe: Probe | None) -> None:
        if probe is None:
            return
        held, self.admission.held = self.admission.held, []
        conversation = Conversation(self.link, swapped=self._swapped)
        self.decoder = _Decoder(conversation, self._protocols, probe, held, self._deliver)
        self.feed = self.decoder.streams.feed


class _Decoder:
    def __init__(
        self,
        conversation: Conversation,
        protocols: Sequence[Protocol],
        probe: Probe,
        probed: Sequence[Chunk],
        deliver: Callable[[Exchange], None],
    ) -> None:
        link, verdict = conversation.link, probe.votes.verdict()
        if verdict.protocol is None and len(protocols) == 1:
            verdict = verdict._replace(protocol=protocols[0])
        framings = framings_of(protocols, link)
        framing = verdict.framing or next((each for each in framings if each.datagram_only), framings[0])

        self._conversation = conversation
        self._completion = Completion(conversation, deliver)
        self.pairing = Pairing(conversation, self._completion.add)
        interpreter = Interpreter(conversation, self.pairing, protocols, self._reframe, self._completion.release)
        self._reorderer = Reorderer(link.skew, self._is_due, interpreter.take)
        take = self._reorderer.add if link.skew else interpreter.take
        self.streams = Streams(link, framing, framings, interpreter.judge, take, self._mark)
        with interpreter.replaying(verdict, framing, probe.votes):
            for chunk in probed:
                self.streams.feed(chunk)

    @property
    def is_open(self) -> bool:
        is_held = self._completion.unheard or not self.streams.settled or self._reorderer.is_holding
        return bool(self.pairing.current or is_held)

    @property
    def open_since(self) -> int | None:
        oldest = self._completion.unheard[0] if self._completion.unheard else self.pairing.oldest
        return oldest.events[0].time if oldest else self.streams.last_time

    def idle(self, now: int) -> None:
        if self.streams.last_time is None:
            return
        quiet = now - self.streams.last_time
        if quiet >= _GIVE_UP:
            self.streams.flush()
            self._completion.release()
        elif quiet >= PAUSE:
            self.streams.pause()
        self._reorderer.release(now)
        if self.streams.settled and not self._reorderer.is_holding:
            self.pairing.idle(now)

    def end(self, ending: Ending, time: int | None) -> None:
        self.streams.flush()
        self._reorderer.release()
        self.pairing.close(ending, time)
        self._conversation.last_ordinal = self._completion.count
        self._completion.release()

    def _reframe(self, framing: Framing) -> None:
        self.streams.use(framing, self._conversation.swapped, self._conversation.memory)

    def _is_due(self, event: Event) -> bool:
        return self.pairing.is_due(self._conversation.true_side(event.side), event)

    def _mark(self, chunk: Chunk) -> None:
        side = self._conversation.true_side(chunk.side)
        if chunk.mark == "closed":
            self.end("silence" if side == DEVICE else "host", chunk.time)
            return
        if chunk.mark == "speed":
            self._conversation.line = self._conversation.line._replace(baud=chunk.value)
        interrupts = chunk.mark in ("gap", "unplugged")
        if interrupts:
            self.end("capture", chunk.time)
        self.pairing.add_other(Event(side, chunk.mark or "", b"", chunk.time, chunk.time, chunk))
        if interrupts:
            self.pairing.close("capture", chunk.time)
