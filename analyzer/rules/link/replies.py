"""Replies that are not where they belong: another request's, or after the host has stopped waiting."""

from collections.abc import Iterator

from analyzer.exchange import Event, Exchange
from analyzer.finding import ERROR, INFO, WARNING, Finding, Severity
from analyzer.pipeline.link.matching import answers
from analyzer.rules.link.wording import milliseconds
from analyzer.rules.rule import Rule
from analyzer.wording.terms import elapsed
from captures.chunk import HOST
from dissectors.discipline import Means
from dissectors.language import NO_TEXT, Phrase, join
from dissectors.message import Message


class ReplyMismatch(Rule):
    sees_trouble = True

    _OTHER_COMMAND = Phrase(
        "The reply belongs to {answered}, not to {asked}.", "Ответ относится к {answered}, а не к {asked}."
    )
    _OTHER_NUMBER = Phrase(
        "The reply to {asked} has number {found}, but the request had {expected}.",
        "Ответ на {asked} пришёл с номером {found}, а у запроса был {expected}.",
    )
    _NOT_RUN = Phrase(
        "The device replayed an earlier reply; this command was not run.",
        "Устройство повторило прежний ответ; эта команда не выполнялась.",
    )
    _NUMBERS = Phrase(
        "The request had packet number {asked}, and the device is at {answered}.",
        "У запроса номер пакета {asked}, а устройство остановилось на {answered}.",
    )
    _OUT_OF_STEP = Phrase(
        "The program's packet numbers are out of step with the device's, so commands are not run",
        "Номера пакетов у программы и устройства разошлись, и команды не выполняются",
    )
    _RIGHT_ONE_CAME = Phrase("The right reply came afterwards.", "Нужный ответ пришёл следом.")
    _SYNCHRONISE = Phrase(
        "Send an empty packet to learn the device's number and use the next one. See that no other program uses it.",
        "Узнайте номер пустым пакетом и возьмите следующий. Убедитесь, что устройство не занято другой программой.",
    )
    _DRAIN = Phrase(
        "It is most likely a late reply to an earlier request. Raise the timeout; read out old replies before sending.",
        "Похоже, это поздний ответ на прежний запрос. Увеличьте тайм-аут и вычитывайте старые ответы до отправки.",
    )
    _REUSED = Phrase(
        "{title} was sent with packet number {number}, which the request before it had used.",
        "Команда {title} отправлена с номером пакета {number}, который уже был у предыдущего запроса.",
    )
    _REUSED_HEADLINE = Phrase(
        "The program reused a packet number, so {title} was not run",
        "Программа повторила номер пакета, и команда {title} не выполнена",
    )
    _COUNT_UP = Phrase(
        "Add 1 to the packet number for each new command; keep the number only to repeat the very same request.",
        "Увеличивайте номер пакета на 1 для каждой новой команды; прежний номер — только для повтора того же запроса.",
    )
    _UNASKED = Phrase(
        "The request for this reply is not in the capture.", "Запроса, на который пришёл этот ответ, в записи нет."
    )

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        request, reply = exchange.request, exchange.reply
        if reply is not None and request is None and self.conversation.host_spoke and not self._is_expected(exchange):
            yield Finding("unasked-reply", INFO, self._UNASKED)
        if reused := next((event for event in exchange.events if event.meaning is Means.NUMBER_REUSED), None):
            yield self._number_reused(exchange, reused)
            return
        if request is None:
            return
        replays = request.frame.framing.replays_by_number
        advice = self._SYNCHRONISE if replays else self._DRAIN
        if reply is not None and exchange.mismatched:
            text = self._describe(exchange, request, reply)
            if replays and reply.head.code != request.head.code:
                text = join(" ", [text, self._NUMBERS.fill(asked=request.frame.number, answered=reply.frame.number)])
            text, headline = (join(" ", [text, self._NOT_RUN]), self._OUT_OF_STEP) if replays else (text, None)
            facts = _mismatch_facts(request, reply)
            yield Finding("reply-mismatch", ERROR, text, advice, None, exchange.reply_event, None, facts, headline)
        elif passed_over := self._passed_over(exchange):
            asked, answered, event = passed_over
            text = self._describe(exchange, asked, answered)
            text = join(" ", [text, self._RIGHT_ONE_CAME]) if exchange.answered else text
            # With packet numbers, that is how a host that has just started learns the number, and late copies are safe.
            is_routine = replays and (exchange.opens_capture or asked.wire == request.wire) and exchange.answered
            facts = _mismatch_facts(asked, answered)
            yield Finding("reply-mismatch", INFO if is_routine else WARNING, text, advice, evidence=event, facts=facts)

    def _number_reused(self, exchange: Exchange, replay: Event) -> Finding:
        number = replay.frame.number if replay.frame else None
        text = self._REUSED.fill(title=exchange.title, number=number)
        text = join(" ", [text, self._RIGHT_ONE_CAME if exchange.answered else self._NOT_RUN])
        severity: Severity = WARNING if exchange.answered else ERROR
        facts = {"rule": "numbering", "number": number}
        headline = None if exchange.answered else self._REUSED_HEADLINE.fill(title=exchange.title)
        return Finding("link-rule", severity, text, self._COUNT_UP, HOST, None, "numbering", facts, headline)

    @staticmethod
    def _passed_over(exchange: Exchange) -> tuple[Message, Message, Event] | None:
        """An attempt, and another request's reply to it that a later attempt or reply has superseded."""
        asked = None
        for event in exchange.events:
            if event.side == HOST:
                asked = event.message or asked
            elif event.meaning is Means.ECHO:
                continue
            elif asked and event.message and event.kind == "frame" and not answers(asked, event.message):
                return asked, event.message, event
        return None

    def _describe(self, exchange: Exchange, request: Message, reply: Message) -> Phrase:
        if reply.head.code is not None and reply.head.code != request.head.code:
            return self._OTHER_COMMAND.fill(answered=reply.protocol.title(reply.head.code), asked=exchange.title)
        return self._OTHER_NUMBER.fill(asked=exchange.title, found=reply.frame.number, expected=request.frame.number)

    @staticmethod
    def _is_expected(exchange: Exchange) -> bool:
        return exchange.settles is not None or any(
            event.control and event.control.draws_reply for event in exchange.events
        )


def _mismatch_facts(request: Message, reply: Message) -> dict[str, int | None]:
    codes = {"request_code": request.head.code, "reply_code": reply.head.code}
    return codes | {"request_number": request.frame.number, "reply_number": reply.frame.number}


class LateReply(Rule):
    sees_trouble = True

    _TEXT = Phrase(
        "The reply to {title} came{delay}, when the host had stopped waiting{wait}.",
        "Ответ на {title} пришёл{delay}, когда хост уже перестал ждать{wait}.",
    )
    _DELAY = Phrase(" after {time}", " через {time}")
    _WAIT = Phrase(" (it waited {time})", " (он ждал {time})")
    _RAN = Phrase(
        "The command succeeded, though the program may take it for failed.",
        "Команда выполнена, хотя программа может считать её невыполненной.",
    )
    _REFUSED = Phrase("The device had refused the command.", "Устройство отказалось выполнить команду.")
    _HEADLINE = Phrase(
        "{title} succeeded, but its reply came after the program had stopped waiting",
        "Команда {title} выполнена, но ответ пришёл, когда программа уже перестала ждать",
    )
    _ADVICE = Phrase(
        "Raise the reply timeout for this command. After a timeout, read the device's state before sending it again.",
        "Увеличьте тайм-аут ответа для этой команды. После тайм-аута запросите состояние, прежде чем её повторять.",
    )

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        asked, reply = exchange.settles or exchange, exchange.reply_event
        if not exchange.late or not exchange.answered or reply is None or asked.request_event is None:
            return
        sent = asked.request_event.end_time
        stops = [event.time for event in asked.events_after(asked.request_event) if event.kind == "timeout"]
        stopped = stops[-1] if stops else asked.ending[1] if asked.ending else None
        if stopped is not None and reply.time is not None and stopped > reply.time:
            stopped = None
        delay, wait = elapsed(self._DELAY, sent, reply.time), elapsed(self._WAIT, sent, stopped)
        text = self._TEXT.fill(title=asked.title, delay=delay, wait=wait)
        did_work = exchange.execution == "ran" and asked.changes_device
        lost = (finding for finding in asked.findings if finding.id in ("no-reply", "no-ack"))
        yield Finding(
            "late-reply",
            ERROR if did_work and asked.role else WARNING,
            join(" ", [text, self._RAN if did_work else NO_TEXT if exchange.execution == "ran" else self._REFUSED]),
            self._ADVICE,
            evidence=reply,
            topic=asked.code,
            facts={"reply_ms": milliseconds(sent, reply.time), "waited_ms": milliseconds(sent, stopped)},
            headline=self._HEADLINE.fill(title=asked.title) if did_work else None,
            supersedes=next(lost, None) if exchange.settles else None,
        )
