"""An exchange: a request, its reply, and every other byte that went with them."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from analyzer.conversation import Conversation
from analyzer.event import Event
from analyzer.finding import SEVERITY_RANK, Finding, Severity
from analyzer.state import UNKNOWN_STATE
from captures.chunk import DEVICE, HOST, Side
from dissectors.declaration import Category, Command, DeviceError, Role
from dissectors.language import NO_TEXT, Phrase
from dissectors.message import Message
from dissectors.protocol import Protocol

# An exchange is made of events, so whoever handles the one finds the other here.
__all__ = ["NO_TIMING", "Ending", "Event", "Exchange", "Execution", "Timing"]


class Timing(NamedTuple):
    """Milliseconds from the end of the ENQ or of the last attempt at the request; None where the clock cannot say."""

    enq_ms: float | None = None
    ack_ms: float | None = None
    reply_ms: float | None = None


NO_TIMING = Timing()
# Three times as quick as a named tuple's own constructor.
_new_tuple = tuple.__new__

# "host": the host went on to something else. "silence": nothing more came for long. "capture": the capture ended or
# lost bytes, so the rest may well have happened. "restart": the host's program started anew.
Ending = Literal["host", "silence", "capture", "restart"]

# What became of a request, as far as the link can tell. A command that the device refused did not run.
Execution = Literal["ran", "did-not-run", "may-have-run"]


class Exchange:
    __slots__ = (
        "ack_event",
        "conversation",
        "ending",
        "error",
        "events",
        "findings",
        "index",
        "irregular",
        "line",
        "mismatched",
        "opens_capture",
        "ordinal",
        "protocol",
        "receipt_news",
        "repeated",
        "reply",
        "reply_event",
        "request",
        "request_event",
        "settles",
        "state",
        "state_before",
    )

    def __init__(self, conversation: Conversation, events: list[Event]) -> None:
        self.conversation = conversation
        self.protocol: Protocol | None = conversation.protocol
        self.line = conversation.line
        self.events = events
        # Its place in the capture and in its conversation, counted from 1 when it is complete.
        self.index = self.ordinal = 0
        # What came just before it was not captured, so it may lack its beginning.
        self.opens_capture = False
        # Of several attempts, the last request and the first reply that answers it.
        self.request: Message | None = None
        self.reply: Message | None = None
        self.request_event: Event | None = None
        self.reply_event: Event | None = None
        # The device's ACK of the request.
        self.ack_event: Event | None = None
        self.error: DeviceError | None = None
        self.findings: Sequence[Finding] = ()
        # None while it is open; later, what ended it and when.
        self.ending: tuple[Ending, int | None] | None = None
        # The reply belongs to another request.
        self.mismatched = False
        # A late retry of the exchange before it, which the device did not run again.
        self.repeated = False
        # Anything but a clean request and reply happened on the link.
        self.irregular = False
        # This one's reply came late, and belongs to the request of that earlier exchange, which the host had given up.
        self.settles: Exchange | None = None
        # What the device knew when the request came, and after it.
        self.state_before = self.state = UNKNOWN_STATE
        # From the device model to `analyzer.receipts.Receipts`, if it touched a receipt.
        self.receipt_news: Any = None

    @property
    def subject(self) -> Message | None:
        """The message that says what this exchange is about."""
        return self.request or self.reply

    @property
    def code(self) -> int | None:
        message = self.request or self.reply
        return message.head.code if message else None

    @property
    def command(self) -> Command | None:
        message = self.request or self.reply
        return message.command if message else None

    @property
    def role(self) -> Role:
        command = self.command
        return command.role if command else Role.NONE

    def failed_with(self, category: Category) -> bool:
        """The device answered with an error of this category, or of any of these."""
        return self.error is not None and bool(self.error.category & category)

    @property
    def main_event(self) -> Event:
        return self.request_event or self.reply_event or self.events[0]

    @property
    def time(self) -> int | None:
        return (self.request_event or self.reply_event or self.events[0]).time

    @property
    def expects_reply(self) -> bool:
        request = self.request
        if request is None or self.conversation.link.broadcast:
            return False
        return request.command is None or request.command.answered

    @property
    def answered(self) -> bool:
        """An undamaged reply to this very request was seen."""
        if self.reply is None or self.mismatched:
            return False
        return self.reply.frame.checksum != "bad" and not self.reply.frame.truncated

    @property
    def succeeded(self) -> bool:
        return self.answered and self.error is None

    @property
    def execution(self) -> Execution:
        if not self.answered:
            return "may-have-run"
        return "ran" if self.error is None or self.failed_with(Category.RAN_BUT_NOT_PRINTED) else "did-not-run"

    @property
    def host_heard(self) -> bool:
        """The host got the result in time. A reply that it acknowledged may be missing only from the capture."""
        if self.answered or self.request_event is None:
            return self.settles is None
        after = self.events_after(self.request_event)
        return self.reply is None and any(
            event.kind == "replied" or (event.side == HOST and event.kind == "ack") for event in after
        )

    @property
    def is_probe(self) -> bool:
        """The request has the form of one that drivers send to learn what a device can do."""
        return self.request is not None and self.protocol is not None and self.protocol.is_probe(self.request)

    @property
    def closes_capture(self) -> bool:
        """What came just after it was not captured, so it may lack its end."""
        return self.ending is not None and self.ending[0] == "capture"

    @property
    def title(self) -> Phrase:
        """The command's code and name; empty where there is no command."""
        code = self.code
        return self.protocol.title(code) if self.protocol and code is not None else NO_TEXT

    @property
    def severity(self) -> Severity | None:
        return max((finding.severity for finding in self.findings), key=SEVERITY_RANK.__getitem__, default=None)

    @property
    def timing(self) -> Timing:
        conversation = self.conversation
        if not conversation.timed:
            return NO_TIMING
        request, reply, first = self.request_event, self.reply_event, self.events[0]
        enq_ms = None if first is request else self._enq_ms()
        if request is None:
            return Timing(enq_ms)
        if reply and conversation.link.merges_bursts and self.events[self.events.index(reply) - 1].side == DEVICE:
            reply = None
        ack = self.ack_event
        return _new_tuple(Timing, (enq_ms, ack and _elapsed_ms(request, ack), reply and _elapsed_ms(request, reply)))

    def _enq_ms(self) -> float | None:
        enq = None
        for event in self.events:
            if event.kind == "enq":
                enq = event
            elif enq and event.side == DEVICE and event.kind in ("ack", "nak"):
                return _elapsed_ms(enq, event)
            elif event.side == HOST:
                enq = None
        return None

    def events_after(self, event: Event) -> list[Event]:
        return self.events[self.events.index(event) + 1 :]

    def frames(self, side: Side) -> list[Event]:
        return [event for event in self.events if event.frame and event.side == side]

    def __repr__(self) -> str:
        return f"<Exchange {self.index}: {self.title.en or 'no command'}>"


def _elapsed_ms(earlier: Event, later: Event) -> float | None:
    if later.time is None or earlier.end_time is None or later.time < earlier.end_time:
        return None
    return (later.time - earlier.end_time) // 1000 / 1000
