"""Frames that were refused, repeated, or answered with another request's reply."""

from collections.abc import Iterator

from analyzer.exchange import Event, Exchange
from analyzer.finding import ERROR, INFO, WARNING, Finding, Severity
from analyzer.pipeline.pairing import answers
from analyzer.rules.rule import Rule
from analyzer.wording.plurals import REPLIES, TIMES
from captures.chunk import DEVICE, HOST
from dissectors.declaration import WRITE
from dissectors.language import Phrase, join, verbatim
from dissectors.message import Message


class RefusedFrame(Rule):
    """NAK to a frame. NAK to ENQ only says that the device is ready."""

    sees_trouble = True

    _BY_DEVICE = Phrase(
        "The device refused the request with NAK{times}.", "Устройство отвергло запрос, ответив NAK{times}."
    )
    _BY_HOST = Phrase("The host refused the reply with NAK{times}.", "Хост отверг ответ, послав NAK{times}.")
    _NOT_RUN = Phrase("The command was not run.", "Команда не выполнена.")
    _REPEAT_WORKED = Phrase("A repeat got through.", "Повтор прошёл.")
    _LOOKS_WHOLE = Phrase("In the capture the frame is whole.", "В записи этот кадр цел.")
    _CHECK_BEYOND = Phrase(
        "It was harmed past the point of capture, or came too slowly: check the cable, the speed and the byte timeout.",
        "Он повреждён за точкой записи или шёл слишком медленно: проверьте кабель, скорость и тайм-аут байта.",
    )
    _FINISH_THE_SYNC = Phrase(
        "Over UDP this means a malformed datagram, or a scale that still awaits ACK of its last reply in sync mode.",
        "По UDP это значит неверный формат пакета или что весы ещё ждут ACK на прошлый ответ в режиме синхронизации.",
    )

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        refused = list(self._refused_frames(exchange))
        for side, template in ((HOST, self._BY_DEVICE), (DEVICE, self._BY_HOST)):
            frames = [event for event in refused if event.side == side]
            if not frames:
                continue
            text = template.fill(times=verbatim(" {count}").fill(count=TIMES(len(frames))) if len(frames) > 1 else "")
            advice = None
            explained = any(finding.id == "byte-timeout" for finding in exchange.findings)
            if not explained and all(event.frame and not event.frame.damaged for event in frames):
                text = join(" ", [text, self._LOOKS_WHOLE])
                advice = self._FINISH_THE_SYNC if self.conversation.link.transport == "udp" else self._CHECK_BEYOND
            if exchange.answered:
                text = join(" ", [text, self._REPEAT_WORKED])
            elif frames[-1] is exchange.request_event:
                text = join(" ", [text, self._NOT_RUN])
            recovered = exchange.answered or exchange.closes_capture
            yield Finding("nak", WARNING if recovered else ERROR, text, advice, None, frames[0], side)

    @staticmethod
    def _refused_frames(exchange: Exchange) -> Iterator[Event]:
        last: Event | None = None
        for event in exchange.events:
            if event.frame or event.kind in ("enq", "ack", "status-request", "status"):
                last = event
            elif event.kind == "nak" and last is not None and last.frame and last.side != event.side:
                # Where ACK follows, the NAK was a late answer to an ENQ before the request.
                if last is not exchange.request_event or (exchange.ack_event is None and not exchange.answered):
                    yield last
                last = None


class ScaleBusy(Rule):
    """Shared, since BUSY may answer the very first ENQ, before any frame has told the family."""

    sees_trouble = True

    _TEXT = Phrase(
        "The scale is held by another host, {address} port {port}, which left a sync-mode command unconfirmed.",
        "Весы захвачены другим хостом, {address}, порт {port}: он не подтвердил ответ в режиме синхронизации.",
    )
    _ADVICE = Phrase(
        "Have that program send ENQ and ACK the reply, from that same port, or restart the scale. "
        "If the address is your own, keep one source port for all commands.",
        "Пусть та программа с того же порта пошлёт ENQ и подтвердит ответ (ACK), или перезапустите весы. "
        "Если адрес ваш, шлите все команды с одного и того же порта.",
    )

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        for event in exchange.events:
            if event.kind == "busy" and event.control and event.control.layout:
                holder = event.control.layout.parse(event.data)[0]
                severity: Severity = WARNING if exchange.answered else ERROR
                yield Finding("scale-busy", severity, self._TEXT.fill(**holder), self._ADVICE, None, event, event.data)
                return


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
    _RIGHT_ONE_CAME = Phrase("The right reply came afterwards.", "Нужный ответ пришёл следом.")
    _SYNCHRONISE = Phrase(
        "Send an empty packet to learn the device's number and use the next one. See that no other program uses it.",
        "Узнайте номер пустым пакетом и возьмите следующий. Убедитесь, что устройство не занято другой программой.",
    )
    _DRAIN = Phrase(
        "It is most likely a late reply to an earlier request. Raise the timeout; read out old replies before sending.",
        "Похоже, это поздний ответ на прежний запрос. Увеличьте тайм-аут и вычитывайте старые ответы до отправки.",
    )
    _UNASKED = Phrase(
        "The request for this reply is not in the capture.", "Запроса, на который пришёл этот ответ, в записи нет."
    )

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        request, reply = exchange.request, exchange.reply
        if reply is not None and request is None and self.conversation.host_spoke and not self._is_expected(exchange):
            yield Finding("unasked-reply", INFO, self._UNASKED)
        if request is None:
            return
        replays = request.frame.framing.replays_by_number
        advice = self._SYNCHRONISE if replays else self._DRAIN
        if reply is not None and exchange.mismatched:
            text = self._describe(exchange, request, reply)
            text = join(" ", [text, self._NOT_RUN]) if replays else text
            yield Finding("reply-mismatch", ERROR, text, advice, evidence=exchange.reply_event)
        elif passed_over := self._passed_over(exchange):
            asked, answered, event = passed_over
            text = self._describe(exchange, asked, answered)
            text = join(" ", [text, self._RIGHT_ONE_CAME]) if exchange.answered else text
            # With packet numbers, that is how a host that has just started learns the number, and late copies are safe.
            is_routine = replays and (exchange.opens_capture or asked.wire == request.wire) and exchange.answered
            yield Finding("reply-mismatch", INFO if is_routine else WARNING, text, advice, evidence=event)

    @staticmethod
    def _passed_over(exchange: Exchange) -> tuple[Message, Message, Event] | None:
        """An attempt, and another request's reply to it that a later attempt or reply has superseded."""
        asked = None
        for event in exchange.events:
            if event.side == HOST:
                asked = event.message or asked
            elif asked and event.message and event.kind == "frame" and not answers(asked, event.message):
                return asked, event.message, event
        return None

    def _describe(self, exchange: Exchange, request: Message, reply: Message) -> Phrase:
        if reply.head.code is not None and reply.head.code != request.head.code:
            return self._OTHER_COMMAND.fill(answered=reply.protocol.title(reply.head.code), asked=exchange.title)
        return self._OTHER_NUMBER.fill(asked=exchange.title, found=reply.frame.number, expected=request.frame.number)

    @staticmethod
    def _is_expected(exchange: Exchange) -> bool:
        return any(event.control and event.control.draws_reply for event in exchange.events)


class Retransmission(Rule):
    """It is a warning only where nothing else has explained it, and it is not the protocol's way to wait."""

    sees_trouble = True

    _REQUEST = Phrase("The request was sent {times}.", "Запрос отправлен {times}.")
    _REPLY = Phrase("The device sent {replies}.", "Устройство прислало {replies}.")
    _EARLIER_REPLY = Phrase("The device repeated its last reply.", "Устройство повторило свой последний ответ.")
    _LATE_RETRY = Phrase(
        "The previous request was sent again with the same number; the device does not run it twice.",
        "Прошлый запрос отправлен снова с тем же номером; дважды устройство его не выполняет.",
    )
    _MAY_RUN_TWICE = Phrase(
        "If only the reply was lost, the command ran more than once.",
        "Если потерялся только ответ, команда выполнилась не один раз.",
    )
    _ADVICE = Phrase(
        "Frames are being lost, or the host's timeout is too short.", "Кадры теряются, или тайм-аут хоста слишком мал."
    )

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        requests, replies = exchange.frames(HOST), exchange.frames(DEVICE)
        if exchange.repeated:
            yield Finding("retransmission", INFO, self._LATE_RETRY)
        elif len(requests) > 1 and exchange.request is not None and self.conversation.device_spoke:
            yield self._repeated_request(exchange, exchange.request, requests)
        elif len(replies) > 1:
            yield Finding("retransmission", INFO, self._REPLY.fill(replies=REPLIES(len(replies))), evidence=replies[-1])
        elif replies and exchange.reply is None:
            yield Finding("retransmission", INFO, self._EARLIER_REPLY, evidence=replies[0])

    def _repeated_request(self, exchange: Exchange, request: Message, attempts: list[Event]) -> Finding:
        text = self._REQUEST.fill(times=TIMES(len(attempts)))
        is_query = request.command is not None and request.command.effect is not WRITE
        was_lost = is_query and exchange.answered and attempts[0].data == request.wire
        # With packet numbers a host repeats its request for as long as the device works, but a query takes no time.
        waits = request.frame.framing.replays_by_number and not was_lost
        if waits or any(finding.severity != INFO for finding in exchange.findings):
            return Finding("retransmission", INFO, text, evidence=attempts[1])
        if request.frame.number is None and request.command is not None and request.command.effect is WRITE:
            text = join(" ", [text, self._MAY_RUN_TWICE])
        return Finding("retransmission", WARNING, text, self._ADVICE, evidence=attempts[1])
