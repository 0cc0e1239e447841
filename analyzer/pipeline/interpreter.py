"""Reads a conversation's events as requests and replies, and detects anew where they call for it."""

from collections.abc import Callable

from analyzer.conversation import OTHER_SIDE, Conversation, Line
from analyzer.event import Event
from analyzer.pipeline.detection import Detector, Verdict, speakers
from analyzer.pipeline.link.engine import LinkEngine
from analyzer.pipeline.salvage import salvaged_reply, salvaged_request
from captures.chunk import DEVICE, HOST, Side
from dissectors.declaration.layout import NO_CONTEXT
from dissectors.framer import LONGEST_RECURRING, MOST_RECURRING
from dissectors.framings.base import Frame, Framing
from dissectors.memory import Memory
from dissectors.message import Message
from dissectors.protocol import Protocol


class Interpreter:
    """`on_change` is called when the framing, the sides or the protocol change, and `on_device` at its first word."""

    def __init__(
        self,
        conversation: Conversation,
        engine: LinkEngine,
        detector: Detector,
        on_change: Callable[[Framing], None],
        on_device: Callable[[], None],
    ) -> None:
        self.conversation = conversation
        self._engine = engine
        self._detector = detector
        self._on_change = on_change
        self._on_device = on_device
        self._memories: dict[Protocol, Memory] = {}
        self._requests: dict[bytes, Message] = {}
        self._replies: dict[bytes, Message] = {}
        # A repeated poll is the very same two messages, and need not be weighed again.
        self._last_request: Message | None = None
        self._last_reply: Message | None = None
        self._last_side: Side | None = None

    def take(self, event: Event) -> None:
        conversation, frame = self.conversation, event.frame
        if frame is not None and (self._detector.undecided or frame.framing is not conversation.framing):
            self.adopt(self._detector.see(frame, event.side), frame.framing)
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
            self._engine.add_other(event)
        elif side == HOST:
            self._take_request(conversation.protocol, frame, event)
        else:
            self._take_reply(conversation.protocol, frame, event)
        if side == HOST:
            conversation.host_spoke = True
        elif not conversation.device_spoke and side is not None:
            conversation.device_spoke = True
            self._on_device()

    @property
    def is_settled(self) -> bool:
        """Detection is over, and both sides have been heard."""
        conversation = self.conversation
        return conversation.host_spoke and conversation.device_spoke and not self._detector.undecided

    def read_pair(self, asked: Frame, answer: Frame) -> tuple[Message, Message] | None:
        """Two sound frames, if they are a request that is owed a reply, and that reply. Nothing is learnt from them."""
        protocol, memory = self.conversation.protocol, self.conversation.memory
        if protocol is None or not asked.payload or answer.number not in (None, asked.number):
            return None
        request = self._requests.get(asked.wire) or _remember(self._requests, protocol.read_request(asked, memory))
        reply, code = self._replies.get(answer.wire), request.head.code
        if reply is None or reply.head.code != code:
            reply = _remember(self._replies, protocol.read_reply(answer, request, memory))
        if reply.head.code != code or request.command is None or not request.command.answered:
            return None
        return (request, reply) if asked.framing.strong or not self._detector.look_alike(request, reply) else None

    def is_pattern(self, request: Message, reply: Message) -> bool:
        """Whether `read_pair` would take any request with this head and this length for one with this reply."""
        command, frame = request.command, request.frame
        if command is None or command.identifies or frame.number is not None or reply.layout.needs_context:
            return False
        return len(frame.payload) - request.head.size in request.layout.sure_sizes and reply.fits

    def read_alike(self, asked: Frame, pattern: Message) -> Message | None:
        """A request that differs from one that `is_pattern` in its values alone, as an upload's records do."""
        protocol, payload, head, layout = self.conversation.protocol, asked.payload, pattern.head, pattern.layout
        if protocol is None or asked.number is not None or len(payload) != len(pattern.frame.payload):
            return None
        if asked.wire[0] != pattern.frame.wire[0] or protocol.request_head(payload) is not head:
            return None
        context = self.conversation.memory.request_context(head, payload) if layout.needs_context else NO_CONTEXT
        request = Message(protocol, asked, head, pattern.command, layout, context)
        return None if protocol.disowns(request) else request

    def _take_request(self, protocol: Protocol, frame: Frame, event: Event) -> None:
        request = self._requests.get(frame.wire)
        if request is None:
            request = _remember(self._requests, protocol.read_request(frame, self.conversation.memory))
        event.message = request
        self._engine.add_request(event, request)

    def _take_reply(self, protocol: Protocol, frame: Frame, event: Event) -> None:
        conversation = self.conversation
        request, reply = self._engine.awaited(), self._replies.get(frame.wire)
        if reply is None or request is None or reply.head.code != request.head.code:
            reply = protocol.read_reply(frame, request, conversation.memory)
            if (request is None or reply.head.code != request.head.code) and (earlier := self._engine.asker(reply)):
                request, reply = earlier, protocol.read_reply(frame, earlier, conversation.memory)
            _remember(self._replies, reply)
        if frame.checksum != "bad" and not frame.truncated:
            is_news = request is not self._last_request or reply is not self._last_reply
            self._last_request, self._last_reply = request, reply
            is_in_doubt = is_news and not frame.framing.strong
            other = self._detector.look_alike(request, reply) if request and is_in_doubt else None
            if other is not None and other.protocol is not None:
                self.adopt(other, frame.framing)
                request = self._engine.awaited()
                reply = other.protocol.read_reply(frame, request, conversation.memory)
            if reply.head.code in conversation.memory.watches:
                conversation.memory.learn(request if request and request.head.code == reply.head.code else None, reply)
        event.message = reply
        self._engine.add_reply(event, reply)

    def _salvaged(self, noise: Event) -> Frame | None:
        protocol, framing, exchange = self.conversation.protocol, self.conversation.framing, self._engine.current
        if protocol is None or framing is None:
            return None
        if noise.side == HOST:
            return salvaged_request(protocol, framing, noise.data)
        if noise.side == DEVICE and exchange is not None and exchange.request is not None and not exchange.answered:
            return salvaged_reply(protocol, framing, noise.data, exchange.request)
        return None

    def _infer_side(self, event: Event) -> Side | None:
        """Who sent something, where both directions share a stream."""
        conversation = self.conversation
        if event.control is not None:
            if event.control.from_host is None:
                return OTHER_SIDE[self._last_side] or DEVICE
            return HOST if event.control.from_host else DEVICE
        if event.frame is None or conversation.protocol is None:
            return None
        as_request: int = conversation.protocol.resemblance(event.frame, True)
        as_reply: int = conversation.protocol.resemblance(event.frame, False)
        request = self._engine.awaited()
        exchange = self._engine.current
        if request is not None and exchange is not None and not exchange.answered and request.wire != event.data:
            reply = conversation.protocol.read_reply(event.frame, request)
            if reply.head.code == request.head.code or not request.frame.payload:
                return DEVICE if reply.fits or exchange.ack_event or as_reply >= as_request else HOST
        return DEVICE if as_reply > as_request else HOST

    def adopt(self, verdict: Verdict, framing: Framing) -> None:
        conversation = self.conversation
        protocol, changed = verdict.protocol, verdict.protocol is not conversation.protocol
        if verdict.swapped != conversation.swapped:
            self._engine.close("capture", None)
            conversation.host_spoke, conversation.device_spoke = conversation.device_spoke, conversation.host_spoke
        conversation.protocol, conversation.framing = protocol, framing
        conversation.swapped, conversation.certain = verdict.swapped, verdict.certain
        if protocol is not None and changed:
            conversation.memory = self._memories[protocol] = self._memories.get(protocol) or protocol.new_memory()
            conversation.line = Line(conversation.line.baud, protocol.byte_timeout_ms)
            conversation.device = {}
            self._requests, self._replies = {}, {}
            self._read_again(protocol)
        self._engine.choose_table()
        self._on_change(framing)

    def _read_again(self, protocol: Protocol) -> None:
        """The request that awaits its reply was taken for a look-alike protocol's."""
        conversation = self.conversation
        exchange = self._engine.current
        if exchange is None or exchange.request is None or exchange.reply is not None:
            return
        if protocol in speakers([protocol], exchange.request.frame.framing):
            exchange.protocol, exchange.line = protocol, conversation.line
            for event in exchange.frames(HOST):
                if event.frame is not None:
                    exchange.request = event.message = protocol.read_request(event.frame, conversation.memory)


def _remember(recurring: dict[bytes, Message], message: Message) -> Message:
    """Keep a short message whose reading cannot change, to stand for the same bytes when they come again."""
    if len(message.frame.wire) <= LONGEST_RECURRING and not message.layout.needs_context:
        if len(recurring) >= MOST_RECURRING:
            recurring.clear()
        recurring[message.frame.wire] = message
    return message
