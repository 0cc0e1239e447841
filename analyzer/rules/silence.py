"""The device did not answer: not at all, not with ACK, or not with its reply."""

from collections.abc import Iterator
from itertools import pairwise

from analyzer.conversation import Conversation
from analyzer.exchange import Event, Exchange
from analyzer.finding import ERROR, INFO, WARNING, Finding
from analyzer.pipeline.pairing import MOST_EVENTS
from analyzer.rules.rule import Rule
from analyzer.wording.plurals import CALLS
from analyzer.wording.terms import duration, elapsed
from captures.chunk import DEVICE, HOST, MILLISECOND, SECOND
from dissectors.declaration import WRITE
from dissectors.language import NO_TEXT, Phrase, join
from dissectors.message import Message


class NoLink(Rule):
    """The host calls again and again, and not a byte comes back."""

    sees_trouble = True

    _TEXT = Phrase(
        "The device did not answer {calls} in a row{span}.",
        "Устройство не ответило на {calls} подряд{span}.",
    )
    _SPAN = Phrase(", over {time}", " за {time}")
    _IDLE = Phrase("It was last heard {time} before the first.", "В последний раз оно отозвалось за {time} до первого.")
    _CAME_BACK = Phrase("Then it answered again.", "Потом оно снова ответило.")
    _NEVER_HEARD = Phrase(
        "Nothing from it is in the capture so far, so its wire may also be untapped.",
        "От него в записи пока нет ни байта, так что его провод мог и не прослушиваться.",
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

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        self._ordinal = 0
        self._count = 0
        self._first: Event | None = None
        self._last: Event | None = None
        self._heard = False
        self._heard_at: int | None = None
        # With nothing heard, the host went on from a request after one attempt: only its own wire is captured.
        self._is_one_wire = False

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        if exchange.ordinal != self._ordinal + 1:
            self._count, self._heard, self._heard_at = 0, True, None
        self._ordinal = exchange.ordinal
        link = self.conversation.link
        if link.bare_payloads or link.broadcast or (exchange.request and not exchange.expects_reply):
            return
        called = False
        for event in exchange.events:
            if event.side == HOST and (event.frame or event.kind in ("enq", "status-request")):
                self._call(event)
                called = True
            elif (event.side == DEVICE and event.kind != "filler") or event.kind in ("ack", "noise", "replied"):
                # The last call was the one that got through.
                if self._count > self._LEAST_CALLS and event.side == DEVICE and event.kind != "noise":
                    yield self._came_back(exchange)
                self._count = 0
                if event.side == DEVICE:
                    self._heard, self._heard_at = True, event.time
        if called and self._count >= self._LEAST_CALLS and (self._heard or not self._is_answered_unseen()):
            finding = self._finding(self._count, NO_TEXT if self._heard else self._NEVER_HEARD)
            if self._last and self._last.frame and not self._last.frame.payload and not exchange.closes_capture:
                # An empty packet is how a driver asks whether this transport is spoken at all.
                finding.severity = INFO
            yield finding

    def _call(self, event: Event) -> None:
        # With one wire captured, a host that goes on to something else was evidently answered.
        if not self._heard and self._last is not None and self._last.data != event.data:
            self._is_one_wire |= self._count == 1 and bool(self._last.frame and self._last.frame.payload)
            self._count = 0
        if not self._count:
            self._first = event
        self._count += 1
        self._last = event

    def _is_answered_unseen(self) -> bool:
        """Whether a run of equal requests is rather polling than retries."""
        first, last = self._first, self._last
        if self._is_one_wire and last is not None and last.frame is not None:
            return True
        if not (self.conversation.timed and first and last and last.frame and first.time and last.time):
            return False
        return last.time - first.time < (self._count - 1) * self._SHORTEST_WAIT

    def _came_back(self, exchange: Exchange) -> Finding:
        finding = self._finding(self._count - 1, self._CAME_BACK)
        frame = self._first.frame if self._first else None
        waited_for_work = exchange.answered and (exchange.ack_event or (frame and frame.framing.replays_by_number))
        first_in_work = self._first in exchange.events and (
            exchange.ack_event is None or exchange.events.index(self._first) > exchange.events.index(exchange.ack_event)
        )
        tried_transport = frame is not None and not frame.payload
        finding.severity = INFO if (waited_for_work and first_in_work) or tried_transport else WARNING
        return finding

    def _finding(self, count: int, outcome: Phrase) -> Finding:
        start, end = (event.time if event else None for event in (self._first, self._last))
        text = self._TEXT.fill(calls=CALLS(count), span=elapsed(self._SPAN, start, end))
        text = join(" ", [text, elapsed(self._IDLE, self._heard_at, start), outcome])
        advice = self._CHECK_SERIAL if self.conversation.link.transport == "serial" else self._CHECK_NETWORK
        return Finding("no-link", ERROR, text, advice, evidence=self._first)


class NoAnswer(Rule):
    """A request with no reply. What matters most is whether the device had taken it."""

    sees_trouble = True

    _ACCEPTED = Phrase(
        "The device accepted {title}, but no reply came{wait}.",
        "Устройство приняло команду {title}, но ответ не пришёл{wait}.",
    )
    _UNANSWERED = Phrase("No reply came to {title}{wait}.", "На команду {title} не пришёл ответ{wait}.")
    _UNACKNOWLEDGED = Phrase(
        "{title} got neither ACK nor NAK{wait}.", "На команду {title} не пришло ни ACK, ни NAK{wait}."
    )
    _GAVE_UP = Phrase("; the host gave up after {time}", "; хост перестал ждать через {time}")
    _WAITED = Phrase(" in {time}", " за {time}")
    _MAY_HAVE_RUN = Phrase("The command may have run.", "Команда могла выполниться.")
    _WAS_WORKING = Phrase(
        "For the first {time} the device signalled that it was working.",
        "Первые {time} устройство сообщало, что занято.",
    )
    _CAPTURE_ENDS = Phrase(
        "The capture ends before the reply to {title}.", "Запись кончается раньше ответа на {title}."
    )
    _WAIT_GOES_ON = Phrase(
        "The device is still working on {title}; the wait goes on in the next exchange.",
        "Устройство всё ещё выполняет команду {title}; ожидание продолжается в следующем обмене.",
    )
    _NEVER_DONE = Phrase(
        "The device signalled for {time} that it was working on {title}, and had not finished when the capture ended.",
        "Устройство {time} сообщало, что выполняет команду {title}, и до конца записи её не завершило.",
    )
    _CHECK_THE_PRINTER = Phrase(
        "Unless it is printing a long report, check the paper and the printer, then restart the device.",
        "Если это не печать длинного отчёта, проверьте бумагу и принтер, затем перезапустите устройство.",
    )
    _LONGEST_WORK = 180 * SECOND
    _TRANSPORT_TRIED = Phrase(
        "The empty packet was not answered; drivers send one to learn whether the device speaks this transport.",
        "На пустой пакет нет ответа; так драйверы проверяют, понимает ли устройство этот транспорт.",
    )
    _CHECK_BEFORE_REPEATING = Phrase(
        "Read the device's state before sending it again, and raise the timeout: some commands take over 10 s.",
        "Перед повтором запросите состояние устройства и увеличьте тайм-аут: иные команды идут дольше 10 с.",
    )
    _CHECK_THE_LINK = Phrase(
        "Check the link and the device's power, and raise the driver's timeout.",
        "Проверьте связь и питание устройства, увеличьте тайм-аут в драйвере.",
    )

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        conversation, request, sent = self.conversation, exchange.request, exchange.request_event
        if request is None or sent is None or conversation.link.bare_payloads or not conversation.device_spoke:
            return
        last = self._last_attempt(exchange, request, sent)
        if last is None or last.id != "no-ack":
            yield from self._unacknowledged_attempts(exchange, request)
        if last is not None:
            yield last

    def _last_attempt(self, exchange: Exchange, request: Message, sent: Event) -> Finding | None:
        if exchange.reply is not None or not exchange.expects_reply:
            return None
        after = exchange.events_after(sent)
        accepted = exchange.ack_event is not None or any(event.kind == "syn" for event in after)
        if not accepted and (request.frame.damaged or (after and after[0].kind in ("nak", "busy"))):
            return None
        if _was_answered_illegibly(after) or any(event.kind == "replied" for event in after):
            return None
        if not request.frame.payload:
            return Finding("no-reply", INFO, self._TRANSPORT_TRIED)
        if len(exchange.events) >= MOST_EVENTS and any(map(_shows_work, after[-2:])):
            return Finding("no-reply", INFO, self._WAIT_GOES_ON.fill(title=exchange.title))
        if exchange.closes_capture and not self._is_given_up(exchange, after):
            return self._still_waiting(exchange, sent, after)
        if accepted or not self._acknowledges(request):
            return self._no_reply(exchange, sent, after, accepted)
        text = self._UNACKNOWLEDGED.fill(title=exchange.title, wait=self._wait(exchange, sent))
        return Finding("no-ack", ERROR, text, self._CHECK_THE_LINK, topic=exchange.code)

    def _still_waiting(self, exchange: Exchange, sent: Event, after: list[Event]) -> Finding:
        latest = next(filter(_shows_work, reversed(after)), None)
        if latest and latest.time and sent.end_time and (span := latest.time - sent.end_time) >= self._LONGEST_WORK:
            text = self._NEVER_DONE.fill(time=duration(span), title=exchange.title)
            return Finding("stuck-state", WARNING, text, self._CHECK_THE_PRINTER, DEVICE, latest, exchange.code)
        return Finding("no-reply", INFO, self._CAPTURE_ENDS.fill(title=exchange.title))

    def _acknowledges(self, request: Message) -> bool:
        conversation = self.conversation
        is_stream = conversation.link.transport != "udp"
        return is_stream and conversation.has_controls and request.frame.framing.acknowledges_requests

    def _unacknowledged_attempts(self, exchange: Exchange, request: Message) -> Iterator[Finding]:
        if not self._acknowledges(request):
            return
        for event, following in pairwise(exchange.events):
            if event.kind == "frame" and event.side == HOST and following.side == HOST and following.kind != "noise":
                wait = elapsed(self._WAITED, event.end_time, following.time)
                text = self._UNACKNOWLEDGED.fill(title=exchange.title, wait=wait)
                yield Finding("no-ack", WARNING, text, self._CHECK_THE_LINK, evidence=event, topic=exchange.code)
                return

    @staticmethod
    def _is_given_up(exchange: Exchange, after: list[Event]) -> bool:
        """Whether, by the end of the capture, the reply is known to be lost rather than still to come."""
        calls = [event for event in after if event.kind == "enq"]
        if not calls:
            return len(exchange.frames(HOST)) > 1 and exchange.ack_event is None
        answers = [event.kind for event in after[after.index(calls[-1]) :] if event.side == DEVICE]
        return "nak" in answers or (not answers and len(calls) > 1)

    def _wait(self, exchange: Exchange, sent: Event) -> Phrase:
        ending, end = exchange.ending or ("capture", None)
        if ending == "host":
            return elapsed(self._GAVE_UP, sent.end_time, end)
        return elapsed(self._WAITED, sent.end_time, end)

    def _no_reply(self, exchange: Exchange, sent: Event, after: list[Event], accepted: bool) -> Finding:
        template = self._ACCEPTED if accepted else self._UNANSWERED
        sentences = [template.fill(title=exchange.title, wait=self._wait(exchange, sent))]
        if syns := [event for event in after if event.kind == "syn"]:
            sentences.append(elapsed(self._WAS_WORKING, sent.end_time, syns[-1].time))
        if exchange.command is not None and exchange.command.effect is not WRITE:
            return Finding("no-reply", WARNING, join(" ", sentences), self._CHECK_THE_LINK, topic=exchange.code)
        text = join(" ", [*sentences, self._MAY_HAVE_RUN])
        return Finding("no-reply", ERROR, text, self._CHECK_BEFORE_REPEATING, topic=exchange.code)


def _shows_work(event: Event) -> bool:
    """SYN, ACK to an ENQ, or a progress byte."""
    return event.side == DEVICE and event.kind in ("syn", "ack", "status")


def _was_answered_illegibly(after: list[Event]) -> bool:
    has_noise = any(event.kind == "noise" for event in after)
    return has_noise and any(event.side == HOST and event.kind == "ack" for event in after)
