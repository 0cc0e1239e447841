"""One link's way from chunks to exchanges: detect, frame, read and pair."""

from collections.abc import Callable, Sequence

from analyzer.detection import Probe, Verdict, Votes, best_resemblance, framings_of, resemblance, speakers
from analyzer.exchange import Ending, Event, Exchange, Line, measures_latency
from analyzer.pairing import Pairing, expects_reply
from analyzer.salvage import salvaged_reply, salvaged_request
from analyzer.streams import Streams, is_host
from analyzer.turns import Turns
from captures.chunk import DEVICE, HOST, MILLISECOND, SECOND, Chunk, Link, Side
from dissectors.declaration import WRITE
from dissectors.framer import LONGEST_RECURRING, MOST_RECURRING
from dissectors.framings.base import Frame, Framing
from dissectors.language import Phrase
from dissectors.memory import Memory
from dissectors.message import Message
from dissectors.protocol import Protocol, Resemblance

# Detection holds chunks back until it is sure, but no longer than this.
_MOST_PROBED_BYTES = 32768
_MOST_PROBED_CHUNKS = 512
_PROBE_PATIENCE = 300 * MILLISECOND
_PROBE_PATIENCE_WITHOUT_FRAMES = 3 * SECOND
_PROBE_PATIENCE_FOREIGN = 30 * SECOND
# A network flow that proved foreign is looked at again after this many chunks, twice as many each time.
_FIRST_RESPITE = 1024
# Frames vote until the verdict is certain or this many have.
_MOST_VOTES = 256
# After this much silence the sender has paused; after that much, an unfinished frame will stay so.
_PAUSE = 250 * MILLISECOND
_GIVE_UP = 3 * SECOND
# No byte timeout can be shorter, so the rules need not look at such pauses.
_SHORTEST_TIMEOUT = MILLISECOND
# Until the device is heard, this many exchanges wait: its silence is a fault only if its side is being captured.
_MOST_UNHEARD = 8

_OTHER_SIDE: dict[Side | None, Side | None] = {HOST: DEVICE, DEVICE: HOST, None: None}


class Conversation:
    def __init__(
        self, link: Link, protocols: Sequence[Protocol], swapped: bool | None, deliver: Callable[[Exchange], None]
    ) -> None:
        self.link = link
        self.timed = measures_latency(link)
        self.protocol: Protocol | None = None
        self.framing: Framing | None = None
        # The source's host is really the device.
        self.swapped = bool(swapped)
        # The bytes left no doubt about the protocol and the sides.
        self.certain = False
        self.line = Line(link.baud)
        # What the device has told of itself: "model", "firmware", "serial".
        self.device: dict[str, Phrase] = {}
        self.host_spoke = self.device_spoke = self.has_controls = False
        self.memory = Memory()
        # Chunks that were dropped as not POS traffic.
        self.foreign_chunks = 0
        self.pairing = Pairing(self, self._complete)
        # Of the last exchange, once the capture or the connection has ended.
        self.last_ordinal = 0

        self._protocols = protocols
        self._forced_swap = swapped
        self._deliver = deliver
        self._memories: dict[Protocol, Memory] = {}
        self._requests: dict[bytes, Message] = {}
        self._replies: dict[bytes, Message] = {}
        self._probe: Probe | None = None
        self._probed: list[Chunk] = []
        self._respite, self._next_respite = 0, _FIRST_RESPITE
        self._votes: Votes | None = None
        self._streams: Streams | None = None
        self._turns = Turns(link.skew, self._is_due, self._take)
        self._last_time: int | None = None
        self._last_side: Side | None = None
        self._completed = 0
        self._interrupted = True
        self._unheard: list[Exchange] = []

    @property
    def name(self) -> str:
        return self.link.name

    @property
    def is_pos(self) -> bool:
        return self._streams is not None

    @property
    def is_open(self) -> bool:
        """Something is held back that time may release."""
        unsettled = self._streams is not None and not self._streams.settled
        return bool(self._probed or self._unheard or self.pairing.current or unsettled or self._turns.is_holding)

    @property
    def open_since(self) -> int | None:
        """When the oldest bytes that are yet to come out as an exchange were captured."""
        if self._probe is not None:
            return self._probed[0].time if self._probe.votes.frames or not self.link.may_be_foreign else None
        oldest = self._unheard[0] if self._unheard else self.pairing.oldest
        return oldest.events[0].time if oldest else self._last_time

    def feed(self, chunk: Chunk) -> None:
        self._last_time = chunk.time
        streams = self._streams
        if streams is None:
            self._detect(chunk)
        elif chunk.data:
            streams.feed(chunk)
        elif chunk.mark:
            self._mark(streams, chunk)

    def idle(self, now: int) -> None:
        if self._last_time is None:
            return
        quiet = now - self._last_time
        if self._probe is not None:
            self._idle_probe(self._probe, now, quiet)
        if self._streams is None:
            return
        if quiet >= _GIVE_UP:
            self._streams.flush()
            self._release_unheard()
        elif quiet >= _PAUSE:
            self._streams.pause()
        self._turns.release(now)
        if self._streams.settled and not self._turns.is_holding:
            self.pairing.idle(now)

    def finish(self) -> None:
        if self._probe is not None:
            self._probe.flush()
            self._conclude(self._probe)
        if self._streams is not None:
            self._end(self._streams, "capture", self._last_time)

    def _end(self, streams: Streams, ending: Ending, time: int | None) -> None:
        streams.flush()
        self._turns.release()
        self.pairing.close(ending, time)
        self.last_ordinal = self._completed
        self._release_unheard()

    def _release_unheard(self) -> None:
        for exchange in self._unheard:
            self._deliver(exchange)
        self._unheard.clear()

    def _is_due(self, event: Event) -> bool:
        return self.pairing.is_due(_OTHER_SIDE[event.side] if self.swapped else event.side, event)

    def _detect(self, chunk: Chunk) -> None:
        if self._respite:
            self._respite -= 1
            self.foreign_chunks += bool(chunk.data)
            return
        probe = self._probe = self._probe or Probe(self.link, self._protocols, self._forced_swap)
        self._probed.append(chunk)
        if chunk.data:
            probe.feed(chunk)
        if probe.is_decided() or probe.size >= _MOST_PROBED_BYTES or len(self._probed) >= _MOST_PROBED_CHUNKS:
            self._conclude(probe)
            if self._streams is None and self.link.transport != "serial":
                self._respite, self._next_respite = self._next_respite, 2 * self._next_respite

    def _idle_probe(self, probe: Probe, now: int, quiet: int) -> None:
        if quiet >= _PAUSE:
            probe.pause()
        waited = now - (self._probed[0].time or 0)
        if not probe.is_pos_traffic():
            overdue = quiet >= _PROBE_PATIENCE_FOREIGN
        else:
            overdue = waited >= (_PROBE_PATIENCE if probe.votes.frames else _PROBE_PATIENCE_WITHOUT_FRAMES)
        if overdue:
            self._conclude(probe)

    def _conclude(self, probe: Probe) -> None:
        chunks, self._probed, self._probe = self._probed, [], None
        if not probe.is_pos_traffic():
            self.foreign_chunks += sum(bool(chunk.data) for chunk in chunks)
            return
        verdict = probe.votes.verdict()
        if verdict.protocol is None and len(self._protocols) == 1:
            verdict = verdict._replace(protocol=self._protocols[0])
        framings = framings_of(self._protocols, self.link)
        datagram_first = sorted(framings, key=lambda framing: not framing.datagram_only)
        self.framing = verdict.framing or datagram_first[0]
        deliver = self._turns.add if self.link.skew else self._take
        self._streams = Streams(self.link, self.framing, framings, self._judge, deliver)
        self._adopt(verdict, self.framing)
        self._votes = None if verdict.certain else probe.votes
        for chunk in chunks:
            self.feed(chunk)

    def _adopt(self, verdict: Verdict, framing: Framing) -> None:
        protocol, changed = verdict.protocol, verdict.protocol is not self.protocol
        if verdict.swapped != self.swapped:
            self.pairing.close("capture", self._last_time)
            self.host_spoke, self.device_spoke = self.device_spoke, self.host_spoke
        self.protocol, self.framing, self.swapped, self.certain = protocol, framing, verdict.swapped, verdict.certain
        if protocol is not None and changed:
            self.memory = self._memories[protocol] = self._memories.get(protocol) or protocol.new_memory()
            self.line = Line(self.line.baud, protocol.byte_timeout_ms)
            self.device = {}
            self._requests, self._replies = {}, {}
            self._read_again(protocol)
        if self._streams is not None:
            self._streams.use(framing, self.swapped, self.memory)

    def _read_again(self, protocol: Protocol) -> None:
        """The request that awaits its reply was taken for a look-alike protocol's."""
        exchange = self.pairing.current
        if exchange is None or exchange.request is None or exchange.reply is not None:
            return
        if protocol in speakers([protocol], exchange.request.frame.framing):
            exchange.protocol, exchange.line = protocol, self.line
            for event in exchange.frames(HOST):
                if event.frame is not None:
                    exchange.request = event.message = protocol.read_request(event.frame, self.memory)

    def _judge(self, side: Side | None, frame: Frame) -> Resemblance:
        from_host = is_host(side, self.swapped) if self.certain else None
        if self.protocol is not None and self.certain and frame.framing is self.framing:
            return resemblance(self.protocol, frame, from_host)
        return best_resemblance(self._protocols, frame, from_host)

    def _mark(self, streams: Streams, chunk: Chunk) -> None:
        side = _OTHER_SIDE[chunk.side] if self.swapped else chunk.side
        if chunk.mark == "closed":
            self._end(streams, "silence" if side == DEVICE else "host", chunk.time)
            return
        if chunk.mark == "speed":
            self.line = self.line._replace(baud=chunk.value)
        interrupts = chunk.mark in ("gap", "unplugged")
        if interrupts:
            self._end(streams, "capture", chunk.time)
        self.pairing.add_other(Event(side, chunk.mark or "", b"", chunk.time, chunk.time, chunk))
        if interrupts:
            self.pairing.close("capture", chunk.time)

    def _take(self, event: Event) -> None:
        frame = event.frame
        if frame is not None and (self._votes is not None or frame.framing is not self.framing):
            self._vote(frame, event.side)
        side = event.side
        if side is None:
            side = event.side = self._infer_side(event)
            self._last_side = side or self._last_side
        elif self.swapped:
            side = event.side = _OTHER_SIDE[side]
        if event.kind == "noise" and (frame := self._salvaged(event)):
            event.kind, event.frame = "frame", frame
        if frame is None or self.protocol is None:
            if not self.has_controls:
                self.has_controls = event.kind == "ack" or event.kind == "nak"
            self.pairing.add_other(event)
        else:
            if side == HOST:
                self._take_request(self.protocol, frame, event)
            else:
                self._take_reply(self.protocol, frame, event)
            if event.pause > _SHORTEST_TIMEOUT and self.pairing.current is not None:
                self.pairing.current.irregular = True
        if side == HOST:
            self.host_spoke = True
        elif side is not None and not self.device_spoke:
            self.device_spoke = True
            self._release_unheard()

    def _salvaged(self, noise: Event) -> Frame | None:
        protocol, framing, exchange = self.protocol, self.framing, self.pairing.oldest
        if protocol is None or framing is None:
            return None
        if noise.side == HOST:
            return salvaged_request(protocol, framing, noise.data)
        if noise.side == DEVICE and exchange is not None and exchange.request is not None and not exchange.answered:
            return salvaged_reply(protocol, framing, noise.data, exchange.request)
        return None

    def _take_request(self, protocol: Protocol, frame: Frame, event: Event) -> None:
        request = self._requests.get(frame.wire)
        if request is None:
            request = protocol.read_request(frame, self.memory)
            _remember(self._requests, request)
        event.message = request
        self.pairing.add_request(event, request)

    def _take_reply(self, protocol: Protocol, frame: Frame, event: Event) -> None:
        request, reply = self.pairing.awaited(), self._replies.get(frame.wire)
        if reply is None or request is None or reply.head.code != request.head.code:
            reply = protocol.read_reply(frame, request, self.memory)
            _remember(self._replies, reply)
        if frame.checksum != "bad" and not frame.truncated:
            if request is not None and not frame.framing.strong and (other := self._look_alike(request, reply)):
                self._adopt(Verdict(other, None, self.swapped, True), frame.framing)
                request = self.pairing.awaited()
                reply = other.read_reply(frame, request, self.memory)
            if reply.head.code in self.memory.watches:
                self.memory.learn(request if request and request.head.code == reply.head.code else None, reply)
        event.message = reply
        self.pairing.add_reply(event, reply)

    def _look_alike(self, request: Message, reply: Message) -> Protocol | None:
        """Another protocol on this framing, if a command that the device carried out is plainly that one's."""
        command = reply.command
        if reply.head.error != 0:
            return None
        if command and not command.identifies and reply.fits and request.fits and not reply.protocol.disowns(request):
            return None
        votes = Votes(Link(self.name), self._protocols, False)
        votes.add(request.frame, HOST)
        votes.add(reply.frame, DEVICE)
        other, _, _, certain = votes.verdict()
        if other is None or other is self.protocol or not certain:
            return None
        return other if other.resemblance(reply.frame, False) >= Resemblance.FITS else None

    def _vote(self, frame: Frame, side: Side | None) -> None:
        if frame.framing is not self.framing and self.protocol is not None:
            if speakers([self.protocol], frame.framing):
                self._adopt(Verdict(self.protocol, None, self.swapped, self.certain), frame.framing)
            else:
                self._votes = Votes(self.link, self._protocols, self.swapped if self.certain else self._forced_swap)
        if self._votes is None:
            return
        self._votes.add(frame, side)
        verdict = self._votes.verdict()
        if verdict.protocol is None or not speakers([verdict.protocol], frame.framing):
            # Only a frame's envelope is known, so take that envelope's first protocol until the bytes say more.
            verdict = verdict._replace(protocol=speakers(self._protocols, frame.framing)[0], certain=False)
        self._adopt(verdict, frame.framing)
        if verdict.certain or self._votes.frames >= _MOST_VOTES:
            self._votes = None

    def _infer_side(self, event: Event) -> Side | None:
        """Who sent something, where both directions share a stream."""
        if event.control is not None:
            from_host = event.control.from_host
            return (_OTHER_SIDE[self._last_side] or DEVICE) if from_host is None else HOST if from_host else DEVICE
        if event.frame is None or self.protocol is None:
            return None
        as_request: int = self.protocol.resemblance(event.frame, True)
        as_reply: int = self.protocol.resemblance(event.frame, False)
        request = self.pairing.awaited()
        exchange = self.pairing.current
        if request is not None and exchange is not None and not exchange.answered and request.wire != event.data:
            reply = self.protocol.read_reply(event.frame, request)
            if reply.head.code == request.head.code or not request.frame.payload:
                return DEVICE if reply.fits or exchange.ack_event or as_reply >= as_request else HOST
        return DEVICE if as_reply > as_request else HOST

    def _complete(self, exchange: Exchange) -> None:
        self._completed = exchange.ordinal = self._completed + 1
        exchange.opens_capture = self._interrupted
        self._interrupted = exchange.ending is not None and exchange.ending[0] == "capture"
        request, reply = exchange.request, exchange.reply
        if request is not None:
            frame = request.frame
            if request.command is None or frame.checksum == "bad" or frame.truncated or not request.fits:
                exchange.irregular = True
        if reply is not None and (not exchange.irregular or exchange.answered):
            if not reply.fits:
                exchange.irregular = True
            # The reply to an empty packet is an earlier command's, and its error is old news.
            if request is None or request.frame.payload:
                exchange.error = reply.protocol.error_in(reply)
            command = reply.command
            if exchange.error is None and command is not None:
                if command.identifies:
                    told = {fact: reply.fill(template) for fact, template in command.identifies.items()}
                    self.device |= {fact: text for fact, text in told.items() if text.en}
                if request is not None and command.effect is WRITE:
                    self._follow_line_settings(request)
        if self._completed <= _MOST_UNHEARD + 1:
            self._unheard.append(exchange)
            if self.device_spoke or self._completed > _MOST_UNHEARD or not self._was_given_up(exchange):
                self._release_unheard()
        else:
            self._deliver(exchange)

    def _was_given_up(self, exchange: Exchange) -> bool:
        is_hosts = exchange.ending is not None and exchange.ending[0] == "host"
        return is_hosts and exchange.reply is None and expects_reply(exchange) and not self.link.bare_payloads

    def _follow_line_settings(self, request: Message) -> None:
        baud, byte_timeout_ms = request.protocol.line_settings(request)
        if baud is not None or byte_timeout_ms is not None:
            self.line = Line(baud or self.line.baud, byte_timeout_ms or self.line.byte_timeout_ms, True)


def _remember(recurring: dict[bytes, Message], message: Message) -> None:
    """Keep a short message whose reading cannot change, to stand for the same bytes when they come again."""
    if len(message.frame.wire) <= LONGEST_RECURRING and not message.layout.needs_context:
        if len(recurring) >= MOST_RECURRING:
            recurring.clear()
        recurring[message.frame.wire] = message
