"""A request with no reply. What matters most is whether the device had taken it."""

from itertools import pairwise, takewhile

from analyzer.exchange import Event, Exchange
from analyzer.finding import ERROR, INFO, WARNING, Finding
from analyzer.pipeline.link.runs import LONGEST_WAIT, MOST_EVENTS
from analyzer.rules.link.wording import MAY_HAVE_RUN, NOT_RUN, milliseconds
from analyzer.wording.terms import duration, elapsed
from captures.chunk import DEVICE, HOST, MILLISECOND, SECOND
from dissectors.discipline import NOT_TAKEN, In, Means
from dissectors.language import NO_TEXT, Phrase, join, printable

_TAKEN = Phrase(
    "The device accepted {title}, but no reply came{wait}.",
    "Устройство приняло команду {title}, но ответ не пришёл{wait}.",
)
_UNANSWERED = Phrase("No reply came to {title}{wait}.", "На команду {title} не пришёл ответ{wait}.")
_UNACKNOWLEDGED = Phrase("{title} got neither ACK nor NAK{wait}.", "На команду {title} не пришло ни ACK, ни NAK{wait}.")
_GAVE_UP = Phrase("; the host gave up after {time}", "; хост перестал ждать через {time}")
_WAITED = Phrase(" in {time}", " за {time}")
_WAS_WORKING = Phrase(
    "For the first {time} the device signalled that it was working.",
    "Первые {time} устройство сообщало, что занято.",
)
_CAPTURE_ENDS = Phrase("The capture ends before the reply to {title}.", "Запись кончается раньше ответа на {title}.")
_WAIT_GOES_ON = Phrase(
    "The device is still working on {title}; the wait goes on in the next exchange.",
    "Устройство всё ещё выполняет команду {title}; ожидание продолжается в следующем обмене.",
)
_NEVER_DONE = Phrase(
    "The device signalled for {time} that it was working on {title}, and had not finished when the capture ended.",
    "Устройство {time} сообщало, что выполняет команду {title}, и до конца записи её не завершило.",
)
_UNFINISHED = Phrase("The device never finished {title}", "Устройство так и не завершило команду {title}")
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
_RESTARTED = Phrase(" before the program started anew", " до нового запуска программы")
_NEVER_ARRIVED = Phrase(
    "The device then showed that it had not received it.", "Затем устройство показало, что не получило её."
)
_SEND_AGAIN = Phrase(
    "It is safe to send it again. If this is frequent, check the link.",
    "Её можно без опаски отправить снова. Если это случается часто, проверьте связь.",
)
_ONLY_UNSEEN = Phrase(
    "The reply to {title} is not in the capture, but the host acknowledged it.",
    "Ответа на {title} нет в записи, но хост его подтвердил.",
)
_LOGGED = Phrase("The driver logged: “{note}”.", "Драйвер записал: «{note}».")
_HEADLINE = Phrase(
    "No reply came to {title}, and the command may have run", "На команду {title} нет ответа, и она могла выполниться"
)


def unanswered(exchange: Exchange) -> Finding | None:
    """About the last attempt at the request."""
    request, sent, conversation = exchange.request, exchange.request_event, exchange.conversation
    if request is None or sent is None or exchange.reply is not None or not exchange.expects_reply:
        return None
    is_logged = exchange.last_timeout is not None
    if not is_logged and (conversation.link.bare_payloads or not conversation.device_spoke):
        return None
    after, accepted = exchange.events_after(sent), exchange.delivered
    if exchange.host_heard:
        is_told = any(event.kind in ("replied", "noise") for event in after)
        return None if is_told else Finding("no-reply", INFO, _ONLY_UNSEEN.fill(title=exchange.title))
    was_refused = any(event.meaning is Means.REQUEST_REFUSED or event.kind == "busy" for event in after)
    if not accepted and (exchange.is_unreadable or was_refused):
        return None
    if exchange.displaced and not (request.frame.payload and exchange.changes_device):
        # The late reply that came in place of this one is the finding.
        return None
    if not request.frame.payload:
        return Finding("no-reply", INFO, _TRANSPORT_TRIED)
    if len(exchange.events) >= MOST_EVENTS and any(map(_shows_work, after[-2:])):
        return Finding("no-reply", INFO, _WAIT_GOES_ON.fill(title=exchange.title))
    if exchange.closes_capture and not _is_given_up(exchange, after):
        return _still_waiting(exchange, sent, after)
    return _lost(exchange, sent, after)


def unacknowledged_attempt(exchange: Exchange) -> Finding | None:
    """About the first of the earlier attempts that drew no reaction."""
    if not _awaits_ack(exchange) or exchange.displaced:
        return None
    for event, following in pairwise(exchange.events):
        is_attempt = event.kind == "frame" and event.side == HOST and event.meaning is not Means.FRAGMENT
        if is_attempt and (following.kind == "timeout" or (following.side == HOST and following.kind != "noise")):
            text = _UNACKNOWLEDGED.fill(title=exchange.title, wait=elapsed(_WAITED, event.end_time, following.time))
            facts = {"waited_ms": milliseconds(event.end_time, following.time), "recovered": exchange.answered}
            return Finding("no-ack", WARNING, text, _CHECK_THE_LINK, None, event, exchange.code, facts)
    return None


def logged(timeout: Event | None) -> Phrase:
    note = timeout.chunk.note if timeout else ""
    return _LOGGED.fill(note=printable(note)) if note else NO_TEXT


def _awaits_ack(exchange: Exchange) -> bool:
    return exchange.discipline.acknowledges_requests and exchange.conversation.has_controls


def _still_waiting(exchange: Exchange, sent: Event, after: list[Event]) -> Finding:
    latest = next(filter(_shows_work, reversed(after)), None)
    if latest and latest.time and sent.end_time and (span := latest.time - sent.end_time) >= _LONGEST_WORK:
        text = _NEVER_DONE.fill(time=duration(span), title=exchange.title)
        facts, headline = {"duration_ms": milliseconds(0, span)}, _UNFINISHED.fill(title=exchange.title)
        return Finding("stuck-state", ERROR, text, _CHECK_THE_PRINTER, DEVICE, latest, exchange.code, facts, headline)
    return Finding("no-reply", INFO, _CAPTURE_ENDS.fill(title=exchange.title))


def _is_given_up(exchange: Exchange, after: list[Event]) -> bool:
    """Whether, by the end of the capture, the reply is known to be lost rather than still to come."""
    if exchange.link_state in NOT_TAKEN or exchange.link_state is In.FORGOTTEN:
        return True
    unheard = list(takewhile(lambda event: event.side != DEVICE, reversed(after)))
    if not any(event.kind == "enq" for event in after):
        return len(exchange.frames(HOST)) > 1 and not exchange.delivered
    return sum(event.kind == "enq" for event in unheard) > 1


def _wait(exchange: Exchange, sent: Event) -> tuple[Phrase, int | None]:
    """How the wait ended, and its milliseconds."""
    ending, end = exchange.ending or ("capture", None)
    timeout, last = exchange.last_timeout, exchange.events[-1].end_time
    if timeout and timeout.chunk.value and exchange.events[-2] in (sent, exchange.ack_event):
        return _GAVE_UP.fill(time=duration(timeout.chunk.value * MILLISECOND)), timeout.chunk.value
    if ending == "restart":
        return _RESTARTED, None
    if end is not None and last is not None and end - last > LONGEST_WAIT:
        return NO_TEXT, None
    # A failure that names no timeout may be a port that went away.
    is_broken_off = timeout is not None and not (timeout.chunk.note or timeout.chunk.value)
    is_given_up = ending == "host" and not is_broken_off
    return elapsed(_GAVE_UP if is_given_up else _WAITED, sent.end_time, end), milliseconds(sent.end_time, end)


def _lost(exchange: Exchange, sent: Event, after: list[Event]) -> Finding:
    lacks_ack = not exchange.delivered and _awaits_ack(exchange)
    wait, waited_ms = _wait(exchange, sent)
    template = _UNACKNOWLEDGED if lacks_ack else _TAKEN if exchange.delivered else _UNANSWERED
    sentences = [template.fill(title=exchange.title, wait=wait), logged(exchange.last_timeout)]
    if signs := [event for event in after if event.meaning is Means.AT_WORK]:
        sentences.append(elapsed(_WAS_WORKING, sent.end_time, signs[-1].time))
    advice, headline = _CHECK_THE_LINK, None
    if not exchange.runs:
        sentences += [_NEVER_ARRIVED, NOT_RUN]
        advice = _SEND_AGAIN
    elif exchange.changes_device:
        sentences.append(MAY_HAVE_RUN)
        advice, headline = _CHECK_BEFORE_REPEATING, _HEADLINE.fill(title=exchange.title)
    is_grave = exchange.changes_device or lacks_ack or exchange.last_timeout is not None
    return Finding(
        "no-ack" if lacks_ack else "no-reply",
        ERROR if is_grave else WARNING,
        join(" ", sentences),
        advice,
        topic=exchange.code,
        facts={"waited_ms": waited_ms, "accepted": exchange.delivered, "execution": exchange.execution},
        headline=headline,
    )


def _shows_work(event: Event) -> bool:
    return event.meaning is Means.AT_WORK
