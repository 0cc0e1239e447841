"""An exchange: a request, its reply, and every other byte that went with them."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from analyzer.conversation import Conversation
from analyzer.event import Event
from analyzer.finding import SEVERITY_RANK, Finding, Severity
from analyzer.rows import Rows
from analyzer.state import UNKNOWN_STATE
from captures.chunk import DEVICE, HOST, Chunk, Side
from dissectors.declaration import WRITE, Category, Command, DeviceError, Role
from dissectors.discipline import ACCEPTED, NOT_TAKEN, PLAIN, In, Means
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
_IDLE = In.IDLE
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
        "discipline",
        "displaced",
        "earlier_runs",
        "ending",
        "error",
        "events",
        "findings",
        "folded",
        "index",
        "irregular",
        "late",
        "line",
        "link_state",
        "mismatched",
        "opens_capture",
        "ordinal",
        "protocol",
        "receipt_news",
        "redoes",
        "repeated",
        "reply",
        "reply_event",
        "request",
        "request_event",
        "settles",
        "state",
        "state_before",
    )

    def __init__(self, conversation: Conversation, events: list[Event] | Rows) -> None:
        self.conversation = conversation
        self.protocol: Protocol | None = conversation.protocol
        self.line = conversation.line
        # Set for as long as the events of an ordinary exchange have not been built; see `analyzer.folded`.
        self.folded: Rows | None = None
        if isinstance(events, Rows):
            self.folded = events
        else:
            self.events = events
            self.request_event: Event | None = None
            self.reply_event: Event | None = None
            # The device's ACK of the request.
            self.ack_event: Event | None = None
        # Its place in the capture and in its conversation, counted from 1 when it is complete.
        self.index = self.ordinal = 0
        # What came just before it was not captured, so it may lack its beginning.
        self.opens_capture = False
        # Of several attempts, the last request and the first reply that answers it.
        self.request: Message | None = None
        self.reply: Message | None = None
        self.error: DeviceError | None = None
        self.findings: Sequence[Finding] = ()
        # None while it is open; later, what ended it and when.
        self.ending: tuple[Ending, int | None] | None = None
        # The reply belongs to another request.
        self.mismatched = False
        # A late retry of the exchange before it, which the device did not run again.
        self.repeated = False
        # The rules of the link, and where by them the exchange stands.
        self.discipline = PLAIN
        self.link_state = _IDLE
        # Anything but an ordinary exchange that follows an answered one. Worked out when it is complete.
        self.irregular = False
        # How many attempts before the last may have run too.
        self.earlier_runs = 0
        # The reply came when the host had stopped waiting. An earlier request's reply came in place of this one's.
        self.late = self.displaced = False
        # This one's reply belongs to the request of that earlier exchange, which had gone out without it.
        self.settles: Exchange | None = None
        # What the device knew when the request came, and after it.
        self.state_before = self.state = UNKNOWN_STATE
        # From the device model to `analyzer.receipts.Receipts`, if it touched a receipt.
        self.receipt_news: Any = None
        # An earlier exchange with the same request, which failed on the link.
        self.redoes: Exchange | None = None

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
    def main_chunk(self) -> Chunk:
        """Where it is in the capture. Like the times below and `timing`, this leaves a folded exchange folded."""
        return self.main_event.chunk

    @property
    def began(self) -> int | None:
        return self.events[0].time

    @property
    def silent_since(self) -> int | None:
        return self.events[-1].end_time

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
    def changes_device(self) -> bool:
        """An unknown command may."""
        command = self.command
        return command is None or command.effect is WRITE

    @property
    def delivered(self) -> bool:
        """The device showed that the request reached it whole, whatever the capture has of that frame."""
        request, reply = self.request, self.reply
        if request is None or self.ack_event is not None or self.link_state in ACCEPTED:
            return request is not None
        if reply is None or not self.answered or reply.head.code != request.head.code:
            return False
        # Protocols with no NAK answer a damaged request with an error.
        return not (reply.head.error and Category.DAMAGED_REQUEST in reply.protocol.error(reply.head.error).category)

    @property
    def is_unreadable(self) -> bool:
        """As it was captured, the request is one that a device must drop."""
        frame = self.request.frame if self.request else None
        return frame is not None and (frame.damaged or frame.framing.unescaped_at(frame.wire) is not None)

    @property
    def runs(self) -> int:
        """The most times that the request can have run in this exchange."""
        if self.answered:
            return self.earlier_runs + (self.error is None or self.failed_with(Category.RAN_BUT_NOT_PRINTED))
        was_dropped = self.is_unreadable and self.reply is None and not (self.delivered or self.host_heard)
        return self.earlier_runs + (self.link_state not in NOT_TAKEN and not was_dropped)

    @property
    def execution(self) -> Execution:
        runs = self.runs
        return "did-not-run" if not runs else "ran" if self.answered and runs > self.earlier_runs else "may-have-run"

    @property
    def host_heard(self) -> bool:
        """The host got the result in time. A reply that it acknowledged may be missing only from the capture."""
        if self.answered or self.request_event is None:
            return not self.late
        if self.reply is not None:
            return not self.mismatched and self.link_state is In.DONE
        return any(event.meaning is Means.REPLY_UNSEEN for event in self.events_after(self.request_event))

    @property
    def is_unacknowledged(self) -> bool:
        """The host owed ACK or NAK for the reply, and went on without either."""
        if not self.discipline.acknowledges_replies or self.reply_event is None or not self.answered:
            return False
        word = next((event for event in self.events_after(self.reply_event) if event.side == HOST), None)
        if word is None:
            return self.link_state is not In.DONE and self.ending is not None and self.ending[0] != "capture"
        return word.kind == "enq"

    @property
    def last_timeout(self) -> Event | None:
        """The driver's word that it stopped waiting, if neither a new attempt nor any sign of work followed."""
        for event in reversed(self.events):
            if event.kind == "timeout":
                return event
            if event.frame is not None or event.meaning is Means.AT_WORK:
                break
        return None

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
