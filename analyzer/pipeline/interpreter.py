"""Reads a conversation's events as requests and replies, and detects anew where they call for it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from analyzer.conversation import OTHER_SIDE, Conversation, Line
from analyzer.event import Event
from analyzer.pipeline.detection import Verdict, Votes, best_resemblance, resemblance, speakers
from analyzer.pipeline.pairing import Pairing
from analyzer.pipeline.salvage import salvaged_reply, salvaged_request
from analyzer.pipeline.streams import is_host
from captures.chunk import DEVICE, HOST, MILLISECOND, Link, Side
from dissectors.framer import LONGEST_RECURRING, MOST_RECURRING
from dissectors.framings.base import Frame, Framing
from dissectors.memory import Memory
from dissectors.message import Message
from dissectors.protocol import Protocol, Resemblance
from dissectors.registry import protocol_by_id

# Frames vote until the verdict is certain or this many have.
_MOST_VOTES = 256
# No byte timeout can be shorter, so the rules need not look at such pauses.
_SHORTEST_TIMEOUT = MILLISECOND


class Interpreter:
    """`on_change` is called when the framing, the sides or the protocol change, and `on_device` at its first word."""

    def __init__(
        self,
        conversation: Conversation,
        pairing: Pairing,
        protocols: Sequence[Protocol],
        on_change: Callable[[Framing], None],
        on_device: Callable[[], None],
    ) -> None:
        self._conversation = conversation
        self._pairing = pairing
        self._protocols = protocols
        self._on_change = on_change
        self._on_device = on_device
        self._forced_swap = conversation.swapped or None
        self._memories: dict[Protocol, Memory] = {}
        self._requests: dict[bytes, Message] = {}
        self._replies: dict[bytes, Message] = {}
        self._votes: Votes | None = None
        self._already_cast: Votes | None = None
        self._last_side: Side | None = None

    @contextmanager
    def replaying(self, verdict: Verdict, framing: Framing, votes: Votes) -> Iterator[None]:
        """Begin with the frames that gave this verdict. They do not vote again, or doubt would pass for certainty."""
        self._adopt(verdict, framing)
        self._votes = self._already_cast = None if verdict.certain else votes
        yield
        self._already_cast = None

    def take(self, event: Event) -> None:
        conversation, frame = self._conversation, event.frame
        if frame is not None and (self._votes is not None or frame.framing is not conversation.framing):
            self._vote(frame, event.side)
        side = event.side
        if side is None:
            side = event.side = self._infer_side(event)
            self._last_side = side or self._last_side
        elif conversation.swapped:
            side = event.side = OTHER_SIDE[side]
        if frame is None and event.control is None and (frame := self._salvaged(event)):
            event.kind, event.frame = "frame", frame
        if frame is None or conversation.protocol is None:
            if not conversation.has_controls:
                conversation.has_controls = event.kind == "ack" or event.kind == "nak"
            self._pairing.add_other(event)
        else:
            if side == HOST:
                self._take_request(conversation.protocol, frame, event)
            else:
                self._take_reply(conversation.protocol, frame, event)
            if event.pause > _SHORTEST_TIMEOUT and self._pairing.current is not None:
                self._pairing.current.irregular = True
        if side == HOST:
            conversation.host_spoke = True
        elif not conversation.device_spoke and side is not None:
            conversation.device_spoke = True
            self._on_device()

    def judge(self, side: Side | None, frame: Frame) -> Resemblance:
        conversation = self._conversation
        from_host = is_host(side, conversation.swapped) if conversation.certain else None
        if conversation.protocol is not None and conversation.certain and frame.framing is conversation.framing:
            return resemblance(conversation.protocol, frame, from_host)
        return best_resemblance(self._protocols, frame, from_host)

    def _take_request(self, protocol: Protocol, frame: Frame, event: Event) -> None:
        request = self._requests.get(frame.wire)
        if request is None:
            request = protocol.read_request(frame, self._conversation.memory)
            _remember(self._requests, request)
        event.message = request
        self._pairing.add_request(event, request)

    def _take_reply(self, protocol: Protocol, frame: Frame, event: Event) -> None:
        conversation = self._conversation
        request, reply = self._pairing.awaited(), self._replies.get(frame.wire)
        if reply is None or request is None or reply.head.code != request.head.code:
            reply = protocol.read_reply(frame, request, conversation.memory)
            _remember(self._replies, reply)
        if frame.checksum != "bad" and not frame.truncated:
            if request is not None and not frame.framing.strong and (other := self._look_alike(request, reply)):
                self._adopt(Verdict(other, None, conversation.swapped, True), frame.framing)
                request = self._pairing.awaited()
                reply = other.read_reply(frame, request, conversation.memory)
            if reply.head.code in conversation.memory.watches:
                conversation.memory.learn(request if request and request.head.code == reply.head.code else None, reply)
        event.message = reply
        self._pairing.add_reply(event, reply)

    def _salvaged(self, noise: Event) -> Frame | None:
        protocol, framing, exchange = self._conversation.protocol, self._conversation.framing, self._pairing.oldest
        if protocol is None or framing is None:
            return None
        if noise.side == HOST:
            return salvaged_request(protocol, framing, noise.data)
        if noise.side == DEVICE and exchange is not None and exchange.request is not None and not exchange.answered:
            return salvaged_reply(protocol, framing, noise.data, exchange.request)
        return None

    def _infer_side(self, event: Event) -> Side | None:
        """Who sent something, where both directions share a stream."""
        conversation = self._conversation
        if event.control is not None:
            if event.control.from_host is None:
                return OTHER_SIDE[self._last_side] or DEVICE
            return HOST if event.control.from_host else DEVICE
        if event.frame is None or conversation.protocol is None:
            return None
        as_request: int = conversation.protocol.resemblance(event.frame, True)
        as_reply: int = conversation.protocol.resemblance(event.frame, False)
        request = self._pairing.awaited()
        exchange = self._pairing.current
        if request is not None and exchange is not None and not exchange.answered and request.wire != event.data:
            reply = conversation.protocol.read_reply(event.frame, request)
            if reply.head.code == request.head.code or not request.frame.payload:
                return DEVICE if reply.fits or exchange.ack_event or as_reply >= as_request else HOST
        return DEVICE if as_reply > as_request else HOST

    def _look_alike(self, request: Message, reply: Message) -> Protocol | None:
        """Another protocol on this framing, if a command that the device carried out is plainly that one's."""
        if reply.head.error != 0:
            return None
        command = reply.command
        # A bare code has no password to give it away, but a device that names itself does.
        names_itself = command and command.identifies and len(request.frame.payload) == request.head.size
        protocol = protocol_by_id(reply.protocol.id)
        if command and not names_itself and reply.fits and request.fits and not protocol.disowns(request):
            return None
        votes = Votes(Link(""), self._protocols, False)
        votes.add(request.frame, HOST)
        votes.add(reply.frame, DEVICE)
        other, _, _, certain = votes.verdict()
        if other is None or other is reply.protocol or not certain:
            return None
        return other if other.resemblance(reply.frame, False) >= Resemblance.FITS else None

    def _vote(self, frame: Frame, side: Side | None) -> None:
        conversation = self._conversation
        protocol, swapped, certain = conversation.protocol, conversation.swapped, conversation.certain
        if frame.framing is not conversation.framing and protocol is not None:
            if speakers([protocol], frame.framing):
                self._adopt(Verdict(protocol, None, swapped, certain), frame.framing)
            else:
                self._votes = Votes(conversation.link, self._protocols, swapped if certain else self._forced_swap)
        if self._votes is None:
            return
        if self._votes is not self._already_cast:
            self._votes.add(frame, side)
        verdict = self._votes.verdict()
        if verdict.protocol is None or not speakers([verdict.protocol], frame.framing):
            # Only a frame's envelope is known, so take that envelope's first protocol until the bytes say more.
            verdict = verdict._replace(protocol=speakers(self._protocols, frame.framing)[0], certain=False)
        self._adopt(verdict, frame.framing)
        if verdict.certain or self._votes.frames >= _MOST_VOTES:
            self._votes = None

    def _adopt(self, verdict: Verdict, framing: Framing) -> None:
        conversation = self._conversation
        protocol, changed = verdict.protocol, verdict.protocol is not conversation.protocol
        if verdict.swapped != conversation.swapped:
            self._pairing.close("capture", None)
            conversation.host_spoke, conversation.device_spoke = conversation.device_spoke, conversation.host_spoke
        conversation.protocol, conversation.framing = protocol, framing
        conversation.swapped, conversation.certain = verdict.swapped, verdict.certain
        if protocol is not None and changed:
            conversation.memory = self._memories[protocol] = self._memories.get(protocol) or protocol.new_memory()
            conversation.line = Line(conversation.line.baud, protocol.byte_timeout_ms)
            conversation.device = {}
            self._requests, self._replies = {}, {}
            self._read_again(protocol)
        self._on_change(framing)

    def _read_again(self, protocol: Protocol) -> None:
        """The request that awaits its reply was taken for a look-alike protocol's."""
        conversation = self._conversation
        exchange = self._pairing.current
        if exchange is None or exchange.request is None or exchange.reply is not None:
            return
        if protocol in speakers([protocol], exchange.request.frame.framing):
            exchange.protocol, exchange.line = protocol, conversation.line
            for event in exchange.frames(HOST):
                if event.frame is not None:
                    exchange.request = event.message = protocol.read_request(event.frame, conversation.memory)


def _remember(recurring: dict[bytes, Message], message: Message) -> None:
    """Keep a short message whose reading cannot change, to stand for the same bytes when they come again."""
    if len(message.frame.wire) <= LONGEST_RECURRING and not message.layout.needs_context:
        if len(recurring) >= MOST_RECURRING:
            recurring.clear()
        recurring[message.frame.wire] = message
