"""The device does not answer. One silence is one finding, however many calls and exchanges it lasts for.

It begins as the `no-reply` or `no-ack` of one request. From the third unanswered call it is `no-link`, and each finding
supersedes the one before. It ends in one of two ways: the device answers a call, which makes it a warning; or the calls
stop, and what comes much later, or after the program's next start, does not count as a recovery.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from analyzer.conversation import Conversation
from analyzer.exchange import Event, Exchange
from analyzer.finding import ERROR, INFO, WARNING, Finding, Severity
from analyzer.pipeline.link.signals import signal_of
from analyzer.rules.link.breaches import least_wait
from analyzer.rules.link.misuse import is_misused
from analyzer.rules.link.unanswered import logged, unacknowledged_attempt, unanswered
from analyzer.rules.link.wording import OVER, milliseconds
from analyzer.rules.rule import Rule
from analyzer.wording.plurals import CALLS
from analyzer.wording.terms import elapsed
from captures.chunk import DEVICE, HOST, MILLISECOND, SECOND, Link
from dissectors.discipline import Means
from dissectors.language import NO_TEXT, Phrase, join

_TEXT = Phrase(
    "The device did not answer {calls} in a row{span}.",
    "Устройство не ответило на {calls} подряд{span}.",
)
_ONE_CALL = Phrase("The device did not answer the call.", "Устройство не ответило на вызов.")
_IDLE = Phrase("It was last heard {time} before the first.", "В последний раз оно отозвалось за {time} до первого.")
_CAME_BACK = Phrase("Then it answered again.", "Потом оно снова ответило.")
_NEVER_HEARD = Phrase(
    "Nothing from it is in the capture so far, so its wire may also be untapped.",
    "От него в записи пока нет ни байта, так что его провод мог и не прослушиваться.",
)
_NOT_A_BYTE = Phrase(
    "Not a byte has come from it, unless its side was filtered out of the capture.",
    "От него не пришло ни байта, если только его сторона не отфильтрована из записи.",
)
_CHECK_SERIAL = Phrase(
    "Check the device's power, the cable, and the port's number and speed.",
    "Проверьте питание устройства, кабель, номер и скорость порта.",
)
_CHECK_NETWORK = Phrase(
    "Check the device's power, its address and port, the cable and any firewall.",
    "Проверьте питание устройства, его адрес и порт, кабель и сетевой экран.",
)
_LEAST_CALLS = 3
# No host gives a request up sooner.
_SHORTEST_WAIT = 100 * MILLISECOND
_IN_DOUBT = Phrase(
    "{title} was sent meanwhile, and may have run.", "Тем временем отправлена команда {title}; она могла выполниться."
)
_HEADLINE = Phrase("The device did not answer {calls} in a row", "Устройство не ответило на {calls} подряд")
# A pause in the calls ends a silence if it is this long, and so many times their usual interval.
_LONGEST_PAUSE, _PAUSE_IN_INTERVALS = 60 * SECOND, 10


@dataclass(slots=True)
class _Calls:
    """The host's calls since the device was last heard."""

    first: Event
    last: Event
    # The last that is known to have had no answer, once the device has spoken again.
    before_last: Event
    count: int = 1
    timeout: Event | None = None
    # A command that changes the device, which got no reply and may have run.
    in_doubt: Exchange | None = None
    reported: Finding | None = None

    @property
    def span(self) -> int | None:
        return None if self.first.time is None or self.last.time is None else self.last.time - self.first.time

    @property
    def is_no_link(self) -> bool:
        return self.reported is not None and self.reported.id == "no-link"

    @property
    def tries_transport(self) -> bool:
        """An empty packet is how a driver asks whether this transport is spoken at all."""
        return self.first.frame is not None and not self.first.frame.payload

    def have_stopped_before(self, event: Event) -> bool:
        if self.span is None or event.time is None or self.last.time is None or self.count < _LEAST_CALLS:
            return False
        return event.time - self.last.time > max(_LONGEST_PAUSE, _PAUSE_IN_INTERVALS * self.span // (self.count - 1))


class Silence(Rule):
    sees_trouble = True

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        self._ordinal = 0
        self._calls: _Calls | None = None
        self._heard = False
        self._heard_at: int | None = None
        # With nothing heard, the host went on from a request after one attempt: only its own wire is captured.
        self._is_one_wire = False
        # All the calls so far, for the case that the device speaks after all and so proves its wire captured.
        self._from_the_start: _Calls | None = None

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        if exchange.ordinal != self._ordinal + 1:
            self._calls, self._heard, self._heard_at = None, True, None
        self._ordinal = exchange.ordinal
        if self._from_the_start and self.conversation.device_spoke:
            if self._calls and not self._heard and not self._from_the_start.tries_transport:
                self._calls = replace(self._calls, first=self._from_the_start.first, count=self._from_the_start.count)
            self._from_the_start, self._is_one_wire = None, False
        if is_misused(exchange):
            self._calls = None
            return
        link, lost = self.conversation.link, unanswered(exchange)
        is_followed = not (link.bare_payloads or link.broadcast or (exchange.request and not exchange.expects_reply))
        ended = list(self._follow(exchange)) if is_followed else []
        yield from ended
        calls = self._calls
        # The request itself drew nothing, so it is one of the calls.
        is_call = lost is not None and calls is not None and _drew_nothing(exchange)
        if calls and is_call and exchange.code is not None and exchange.changes_device and exchange.runs:
            calls.in_doubt = calls.in_doubt or exchange
        if calls and calls.last in exchange.events and self._is_no_link(exchange, calls):
            yield self._no_link(exchange, calls)
            if is_call or lost is None:
                return
        elif calls and lost and is_call and lost.severity != INFO:
            earlier = calls.reported
            is_no_worse = earlier and (earlier.severity != ERROR or earlier.topic == lost.topic)
            calls.reported = lost = replace(lost, supersedes=earlier if is_no_worse else None)
        if not ended and (lost is None or lost.id != "no-ack") and (attempt := unacknowledged_attempt(exchange)):
            yield attempt
        if lost is not None:
            yield lost

    def _follow(self, exchange: Exchange) -> Iterator[Finding]:
        for event in exchange.events:
            calls = self._calls
            if calls and (event.kind == "started" or calls.have_stopped_before(event)):
                if self._is_no_link(exchange, calls) and _count_told(calls) != calls.count:
                    yield self._no_link(exchange, calls)
                calls = self._calls = self._from_the_start = self._heard_at = None
            if _is_call(event):
                self._call(event)
            elif event.kind == "timeout" and calls:
                calls.timeout = event
            elif event.kind in ("noise", "gap") or self._shows_an_answer(event):
                self._calls = self._from_the_start = None
            elif event.side == DEVICE and event.data and event.kind != "filler":
                # The last call was the one that got through.
                if calls and (calls.is_no_link or (calls.count > _LEAST_CALLS and self._is_patient(exchange, calls))):
                    yield self._came_back(exchange, calls)
                self._calls, self._heard, self._heard_at = None, True, event.time

    def _shows_an_answer(self, event: Event) -> bool:
        """Some drivers send ACK when they give up, so one that follows ENQ is no sign of the device by itself."""
        if event.meaning is Means.REPLY_UNSEEN:
            self._is_one_wire |= not self.conversation.device_spoke
            return True
        return event.kind == "ack" and event.side != DEVICE and (self._is_one_wire or event.side is None)

    def _call(self, event: Event) -> None:
        calls = self._calls
        if not self.conversation.device_spoke:
            self._from_the_start = _counted(self._from_the_start, event)
        # With one wire captured, a host that goes on to something else was evidently answered.
        if calls and not self._heard and calls.last.data != event.data and self._may_be_one_wire(calls):
            self._is_one_wire |= (
                calls.count == 1 and bool(calls.last.frame and calls.last.frame.payload) and bool(event.frame)
            )
            calls = None
        self._calls = _counted(calls, event)

    def _may_be_one_wire(self, calls: _Calls) -> bool:
        if calls.tries_transport:
            return True
        if _records_both_sides(self.conversation.link) and not self._is_one_wire:
            return False
        is_repeating = calls.count > 1 and calls.last.data == calls.before_last.data and calls.last.frame is None
        return not (self.conversation.device_spoke or calls.timeout or calls.is_no_link or is_repeating)

    def _is_no_link(self, exchange: Exchange, calls: _Calls) -> bool:
        is_bare_call = exchange.request is None or not exchange.request.frame.payload
        if calls.timeout is not None and is_bare_call and exchange.last_timeout is not None:
            return True
        if calls.count < self._fewest_calls(exchange) or not self._is_patient(exchange, calls):
            return False
        return self._heard or calls.timeout is not None or not self._is_answered_unseen(calls)

    def _fewest_calls(self, exchange: Exchange) -> int:
        """A device that would be in the capture, and never is, must not pass for healthy on a call too few."""
        conversation = self.conversation
        is_absent = _records_both_sides(conversation.link) and not conversation.device_spoke
        return 2 if is_absent and exchange.ordinal == conversation.last_ordinal else _LEAST_CALLS

    def _is_patient(self, exchange: Exchange, calls: _Calls) -> bool:
        """Calls that all fall within the time that the device has for one are the host's haste, and no silence."""
        least = least_wait(exchange, signal_of(calls.first, exchange.discipline))
        return not self.conversation.timed or calls.span is None or calls.span >= least

    def _is_answered_unseen(self, calls: _Calls) -> bool:
        """Whether a run of equal requests is rather polling than retries."""
        if calls.last.frame is None:
            return False
        if self._is_one_wire:
            return True
        if _records_both_sides(self.conversation.link):
            return False
        return self.conversation.timed and calls.span is not None and calls.span < (calls.count - 1) * _SHORTEST_WAIT

    def _no_link(self, exchange: Exchange, calls: _Calls) -> Finding:
        is_last = exchange.closes_capture or exchange.ordinal == self.conversation.last_ordinal
        is_routine = calls.tries_transport and calls.last.frame is not None and not is_last
        is_heard = self._heard or self.conversation.device_spoke or calls.timeout is not None
        absent = _NOT_A_BYTE if _records_both_sides(self.conversation.link) else _NEVER_HEARD
        return self._report(calls, INFO if is_routine else ERROR, NO_TEXT if is_heard else absent, recovered=False)

    def _came_back(self, exchange: Exchange, calls: _Calls) -> Finding:
        frame, events = calls.first.frame, exchange.events
        waited_for_work = exchange.answered and (exchange.ack_event or (frame and frame.framing.replays_by_number))
        first_in_work = calls.first in events and (
            exchange.ack_event is None or events.index(calls.first) > events.index(exchange.ack_event)
        )
        severity: Severity = INFO if (waited_for_work and first_in_work) or calls.tries_transport else WARNING
        if calls.in_doubt and calls.in_doubt.role:
            severity = ERROR
        calls.last, calls.count = calls.before_last, max(calls.count - 1, 1)
        return self._report(calls, severity, _CAME_BACK, recovered=True)

    def _report(self, calls: _Calls, severity: Severity, outcome: Phrase, recovered: bool) -> Finding:
        start, end = calls.first.time, calls.last.time
        sentences = [
            _TEXT.fill(calls=CALLS(calls.count), span=elapsed(OVER, start, end)) if calls.count > 1 else _ONE_CALL,
            elapsed(_IDLE, self._heard_at, start),
            logged(calls.timeout),
            _IN_DOUBT.fill(title=calls.in_doubt.title) if calls.in_doubt else NO_TEXT,
            outcome,
        ]
        calls.reported = Finding(
            "no-link",
            severity,
            join(" ", sentences),
            _CHECK_SERIAL if self.conversation.link.transport == "serial" else _CHECK_NETWORK,
            evidence=calls.first,
            facts={"calls": calls.count, "duration_ms": milliseconds(start, end), "recovered": recovered},
            headline=_HEADLINE.fill(calls=CALLS(calls.count)) if calls.count > 1 else None,
            supersedes=calls.reported,
        )
        return calls.reported


def _records_both_sides(link: Link) -> bool:
    """A network capture, a driver's log and a proxy have the device's bytes, if it sends any. A tap may lack a wire."""
    is_relayed = link.live and link.directions == "recorded"
    return link.transport != "serial" or bool(link.driver) or is_relayed


def _counted(calls: _Calls | None, event: Event) -> _Calls:
    if calls is None:
        return _Calls(event, event, event)
    calls.before_last, calls.last, calls.count = calls.last, event, calls.count + 1
    return calls


def _drew_nothing(exchange: Exchange) -> bool:
    after = exchange.events_after(exchange.request_event) if exchange.request_event else []
    return not any(event.side == DEVICE and event.data and event.kind != "filler" for event in after)


def _count_told(calls: _Calls) -> object:
    return calls.reported.facts.get("calls") if calls.reported else None


def _is_call(event: Event) -> bool:
    """Something that a live device answers. It may well drop a frame that it cannot read."""
    if event.side != HOST:
        return False
    if event.frame is not None:
        return not event.frame.damaged and event.frame.framing.unescaped_at(event.data) is None
    return event.kind in ("enq", "status-request") or (event.control is not None and event.control.draws_reply)
