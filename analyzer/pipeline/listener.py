"""One link's way from chunks to exchanges.

chunks -> Admission -> Streams -> Reorderer -> Interpreter -> LinkEngine -> Completion -> exchanges
          detects      frames     orders       reads          gathers       concludes

The ordinary exchanges of a saved capture skip the middle of this; see `shortcut`.

Live, silence ends an exchange, or it would never be shown. A file hears no silence, and would join what the screen had
shown apart. So on a link that was captured live each chunk first lets its own time pass, and `idle` gives the same
exchanges however often it is called in between. The recording then has the exchanges that the screen had.
"""

from collections.abc import Callable, Sequence

from analyzer.conversation import Conversation
from analyzer.exchange import Ending, Event, Exchange
from analyzer.pipeline.completion import Completion
from analyzer.pipeline.detection import Detector
from analyzer.pipeline.detection.admission import Admission
from analyzer.pipeline.detection.known_devices import KnownDevices
from analyzer.pipeline.detection.votes import Votes
from analyzer.pipeline.interpreter import Interpreter
from analyzer.pipeline.link.engine import LinkEngine
from analyzer.pipeline.link.signals import is_due
from analyzer.pipeline.reorder import Reorderer
from analyzer.pipeline.streams import PAUSE, Streams
from captures.chunk import DEVICE, MILLISECOND, SECOND, Chunk, Link
from dissectors.framings.base import Framing
from dissectors.protocol import Protocol

# After this much silence an unfinished frame will stay so.
_GIVE_UP = 3 * SECOND
# A flow that may be foreign delays the other conversations' numbers for about this long. If it proves ours only later,
# its exchanges are numbered from then.
_BENEFIT_OF_DOUBT = 500 * MILLISECOND

# Takes an exchange that has just opened, and the time by which it is to be numbered.
Announce = Callable[[Exchange, int], None]


class Listener:
    """Chunks go to `feed`, which leads to admission and, once the traffic has proved to be ours, to a decoder."""

    def __init__(
        self,
        link: Link,
        protocols: Sequence[Protocol],
        swapped: bool | None,
        known: KnownDevices,
        deliver: Callable[[Exchange], None],
        announce: Announce | None = None,
    ) -> None:
        self.link = link
        self.announce = announce
        self.feed: Callable[[Chunk], None] = self._feed_announcing if announce else self._feed_admission
        self.decoder: LinkDecoder | None = None
        self.admission = Admission(link, protocols, swapped, known)
        self.admission.deliver = self._deliver_unknown
        self._protocols = protocols
        self._swapped = bool(swapped)
        self._deliver = deliver
        # No exchange that is yet to be announced will be numbered by an earlier time than this.
        self._not_before = 0
        self._has_unread = False
        self._announced: Exchange | None = None

    @property
    def is_open(self) -> bool:
        """Something is held back that time may release."""
        return self.decoder.is_open if self.decoder else bool(self.admission.held)

    @property
    def unplaced_since(self) -> int | None:
        """When the oldest bytes were captured that have no place in the numbering yet."""
        if self.announce:
            return self._not_before if self._has_unread else None
        return self.decoder.open_since if self.decoder else self.admission.promising_since

    def idle(self, now: int) -> None:
        held = self.admission.held
        if held and (last := held[-1].time) is not None:
            self._begin(self.admission.idle(now, now - last >= PAUSE))
            # Lone controls, such as ENQs to a dead device, take longest to be admitted.
            if self.link.may_be_foreign and now - last > (_GIVE_UP if len(held[-1].data) == 1 else _BENEFIT_OF_DOUBT):
                self._has_unread = False
        if self.decoder:
            self.decoder.idle(now)
            self._has_unread = self.decoder.has_unread

    def lull(self, is_ack_overdue: bool) -> None:
        """The input's writer has paused. That says nothing of the line, so only what is complete ends."""
        if held := self.admission.held:
            self._begin(self.admission.idle((held[0].time or 0) + _BENEFIT_OF_DOUBT, False))
        if self.decoder:
            self.decoder.lull(is_ack_overdue)
            self._has_unread = self.decoder.has_unread

    def finish(self) -> None:
        """Nothing may be fed after this."""
        self._begin(self.admission.finish())
        if self.decoder:
            self.decoder.end("capture", self.decoder.streams.last_time)
            # The stages call one another in circles. Left to the garbage collector, they cost more than decoding did.
            vars(self.decoder).clear()
        del self.feed, self.admission.deliver

    def note_whole(self, exchange: Exchange, times: Sequence[int]) -> None:
        """What `feed` would have done besides, on a link that was captured live, for an exchange that came at once."""
        self._not_before, self._announced = max(self._not_before, times[0]), exchange
        if self.announce:
            self.announce(exchange, self._not_before)
        self._not_before = max(self._not_before, *times)

    def _feed_announcing(self, chunk: Chunk) -> None:
        time = chunk.time
        if time is not None:
            if self.link.live:
                self.idle(time)
            if self.decoder is None and self.link.may_be_foreign:
                starts_afresh = time - self._not_before > _BENEFIT_OF_DOUBT
            else:
                starts_afresh = not self._has_unread
            if starts_afresh:
                self._not_before = max(self._not_before, time)
        if self.decoder:
            self.decoder.streams.feed(chunk)
        else:
            self._feed_admission(chunk)
        self._has_unread = time is not None and (self.decoder.has_unread if self.decoder else bool(self.admission.held))

    def _note_event(self, event: Event, current: Exchange | None) -> None:
        self._not_before = max(self._not_before, event.time or 0)
        if self.announce and current is not None and current is not self._announced:
            self._announced = current
            self.announce(current, self._not_before)

    def _deliver_unknown(self, exchange: Exchange) -> None:
        self._note_event(exchange.events[0], exchange)
        self._deliver(exchange)

    def _feed_admission(self, chunk: Chunk) -> None:
        self._begin(self.admission.feed(chunk))

    def _begin(self, votes: Votes | None) -> None:
        if votes is None:
            return
        held, self.admission.held = self.admission.held, []
        conversation = Conversation(self.link, swapped=self._swapped)
        on_event = self._note_event if self.announce else None
        self.decoder = LinkDecoder(conversation, self._protocols, votes, held, self._deliver, on_event)
        if not self.announce:
            self.feed = self.decoder.streams.feed


class LinkDecoder:
    """The stages behind admission, joined up."""

    def __init__(
        self,
        conversation: Conversation,
        protocols: Sequence[Protocol],
        votes: Votes,
        probed: Sequence[Chunk],
        deliver: Callable[[Exchange], None],
        on_event: Callable[[Event, Exchange | None], None] | None,
    ) -> None:
        """`on_event` is given each event once it is paired, and the exchange that is then open."""
        link, detector = conversation.link, Detector(conversation, protocols, votes)
        self._conversation = conversation
        self._completion = Completion(conversation, deliver)
        self.engine = LinkEngine(conversation, self._completion.add)
        interpreter = Interpreter(conversation, self.engine, detector, self._reframe, self._completion.release)
        self.interpreter = interpreter
        self._on_event, self._interpret = on_event, interpreter.take
        take = self._take_and_tell if on_event else interpreter.take
        self._reorderer = Reorderer(link.skew, self._is_due, take)
        take = self._reorderer.add if link.skew else take
        self.streams = Streams(link, detector.first_framing, detector.framings, detector.judge, take, self._mark)
        interpreter.adopt(detector.first_verdict, detector.first_framing)
        with detector.replaying():
            for chunk in probed:
                self.streams.feed(chunk)

    @property
    def is_open(self) -> bool:
        return bool(self.engine.oldest or self._completion.unheard or self.has_unread)

    @property
    def is_between_exchanges(self) -> bool:
        """An ordinary exchange that begins here has no bearing on what came before, nor that on it."""
        is_quiet = self.streams.settled and self.engine.is_at_rest and not self._completion.unheard
        return is_quiet and self.interpreter.is_settled and not self._conversation.link.skew

    @property
    def has_unread(self) -> bool:
        return not self.streams.settled or (bool(self._conversation.link.skew) and self._reorderer.is_holding)

    @property
    def open_since(self) -> int | None:
        oldest = self._completion.unheard[0] if self._completion.unheard else self.engine.oldest
        return oldest.began if oldest else self.streams.last_time

    def idle(self, now: int) -> None:
        last = self.streams.last_time
        if last is None:
            return
        if self.has_unread:
            # In the order in which they fall due, so that one late call does what many would have done.
            for due, step in (last + PAUSE, self.streams.pause), (last + _GIVE_UP, self.streams.flush):
                if now >= due:
                    self._reorderer.release(due)
                    step()
            self._reorderer.release(now)
        if now - last >= _GIVE_UP:
            self._completion.release()
        if not self.has_unread:
            self.engine.idle(now)

    @property
    def undelivered(self) -> list[Exchange]:
        return [*self._completion.unheard, *self.engine.open_exchanges]

    def lull(self, is_ack_overdue: bool) -> None:
        self._reorderer.release()
        if not self.has_unread and self.engine.is_complete(is_ack_overdue):
            self.engine.close("silence", self.streams.last_time)

    def end(self, ending: Ending, time: int | None) -> None:
        self.streams.flush()
        self._reorderer.release()
        self.engine.close(ending, time)
        self._conversation.last_ordinal = self._completion.count
        self._completion.release()

    def _take_and_tell(self, event: Event) -> None:
        self._interpret(event)
        if self._on_event:
            self._on_event(event, self.engine.current)

    def _reframe(self, framing: Framing) -> None:
        self.streams.use(framing, self._conversation.swapped, self._conversation.memory)

    def _is_due(self, event: Event) -> bool:
        return is_due(self.engine.current, self._conversation.true_side(event.side), event)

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
        event = Event(side, chunk.mark or "", b"", chunk.time, chunk.time, chunk)
        if chunk.mark in ("timeout", "replied", "failure", "started"):
            self.streams.flush()
            self.engine.add_account(event)
        else:
            self.engine.add_other(event)
        if self._on_event:
            self._on_event(event, self.engine.current)
        if interrupts:
            self.engine.close("capture", chunk.time)
