"""Frames that were sent again, and loops of them that get nowhere."""

from collections.abc import Iterator
from itertools import takewhile

from analyzer.conversation import Conversation
from analyzer.exchange import Event, Exchange
from analyzer.finding import ERROR, INFO, WARNING, Finding
from analyzer.rules.link.wording import OVER, milliseconds
from analyzer.rules.rule import Rule
from analyzer.wording.plurals import REPLIES, TIMES
from analyzer.wording.terms import elapsed
from captures.chunk import DEVICE, HOST
from dissectors.declaration import Role
from dissectors.discipline import Means
from dissectors.framings.base import Frame
from dissectors.language import NO_TEXT, Phrase, join
from dissectors.message import Message

_LONG_WORK = Role.ISSUES_REPORT | Role.OPENS_SHIFT | Role.CLOSES_SHIFT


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
    _ONE_REPLY = Phrase("A reply came only after the last attempt.", "Ответ пришёл только после последней попытки.")
    _MAY_RUN_AGAIN = Phrase("The command may have run twice.", "Команда могла выполниться дважды.")
    _MAY_RUN_TWICE = Phrase(
        "If only the reply was lost, the command ran more than once.",
        "Если потерялся только ответ, команда выполнилась не один раз.",
    )
    _RAN_ONCE = Phrase(
        "The device had shown that nothing came before the last attempt, so the command ran once.",
        "Устройство показало, что прежние попытки до него не дошли, так что команда выполнена один раз.",
    )
    _SAME_NUMBER = Phrase(
        "A packet was lost. The repeat had the same number, so the command ran once.",
        "Пакет потерялся. У повтора был тот же номер, так что команда выполнена один раз.",
    )
    _EACH_ANSWERED = Phrase(
        "The reply to {title} came after the host had sent it again, and then the repeat was answered too.",
        "Ответ на {title} пришёл, когда хост уже отправил её повторно, а затем пришёл ответ и на повтор.",
    )
    _RAN_AGAIN = Phrase("The command ran more than once.", "Команда выполнена не один раз.")
    _WAIT_LONGER = Phrase(
        "Nothing was lost: the host's reply timeout is too short. Raise it.",
        "Ничего не потеряно: слишком мал тайм-аут ответа у хоста. Увеличьте его.",
    )
    _ADVICE = Phrase(
        "Frames are being lost, or the host's timeout is too short.", "Кадры теряются, или тайм-аут хоста слишком мал."
    )
    _CHECK_THE_LINK = Phrase(
        "The host recovered as it should. If this is frequent, check the link.",
        "Хост восстановил обмен как положено. Если это случается часто, проверьте связь.",
    )

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        requests = [event for event in exchange.frames(HOST) if event.meaning is not Means.FRAGMENT]
        replies = [event for event in exchange.frames(DEVICE) if event.meaning is not Means.ECHO]
        if exchange.repeated:
            yield Finding("retransmission", INFO, self._LATE_RETRY)
        elif len(requests) > 1 and exchange.request is not None and self.conversation.device_spoke:
            if exchange.earlier_runs and _is_answered_twice(exchange):
                yield self._each_answered(exchange, exchange.request, requests)
            else:
                yield self._repeated_request(exchange, exchange.request, requests)
        elif len(replies) > _replies_due(exchange):
            text, facts = self._REPLY.fill(replies=REPLIES(len(replies))), {"replies": len(replies)}
            yield Finding("retransmission", INFO, text, evidence=replies[-1], facts=facts)
        elif replies and exchange.reply is None and not any(each.kind == "bitmap" for each in exchange.events):
            # A picture that follows its command is answered in the command's own words, and that is no repeat.
            yield Finding("retransmission", INFO, self._EARLIER_REPLY, evidence=replies[0])

    def _each_answered(self, exchange: Exchange, request: Message, attempts: list[Event]) -> Finding:
        text = self._EACH_ANSWERED.fill(title=exchange.title)
        if exchange.changes_device and exchange.succeeded:
            text = join(" ", [text, self._RAN_AGAIN if request.frame.number is None else self._MAY_RUN_AGAIN])
        facts = {"attempts": len(attempts), "waited_ms": milliseconds(attempts[0].end_time, attempts[1].time)}
        return Finding("late-reply", WARNING, text, self._WAIT_LONGER, None, attempts[1], exchange.code, facts)

    def _repeated_request(self, exchange: Exchange, request: Message, attempts: list[Event]) -> Finding:
        text = self._REQUEST.fill(times=TIMES(len(attempts)))
        facts = {"attempts": len(attempts), "most_runs": exchange.runs}
        is_prompt = not exchange.changes_device or _answers_the_repeat(exchange, attempts)
        was_lost = is_prompt and exchange.answered and attempts[0].data == request.wire
        # With packet numbers a host repeats its request for as long as the device works, but a query takes no time.
        waits = request.frame.framing.replays_by_number and not was_lost
        if exchange.runs > 1 and exchange.changes_device and exchange.answered:
            is_only_reply = len(exchange.frames(DEVICE)) == 1
            text = join(" ", [text, self._ONE_REPLY if is_only_reply else NO_TEXT, self._MAY_RUN_TWICE])
        is_told = exchange.displaced or any(finding.severity != INFO for finding in exchange.findings)
        if waits or is_told or not exchange.answered:
            return Finding("retransmission", INFO, text, evidence=attempts[1], facts=facts)
        advice = self._ADVICE
        if exchange.runs == 1 and any(event.meaning is Means.NEVER_ARRIVED for event in exchange.events):
            text, advice = join(" ", [text, self._RAN_ONCE]), self._CHECK_THE_LINK
        elif exchange.changes_device and request.frame.framing.replays_by_number:
            text, advice = join(" ", [text, self._SAME_NUMBER]), self._CHECK_THE_LINK
        return Finding("retransmission", WARNING, text, advice, evidence=attempts[1], facts=facts)


def _replies_due(exchange: Exchange) -> int:
    """Some controls draw a reply of their own."""
    return 1 + sum(bool(each.control and each.control.draws_reply) for each in exchange.events)


def _answers_the_repeat(exchange: Exchange, attempts: list[Event]) -> bool:
    """The only reply came so soon after the last attempt that the device can hardly have been working until then.

    The more often a host has repeated, the likelier a long command is, and the closer the reply has to follow.
    """
    if exchange.role & _LONG_WORK:
        return False
    before, last, reply = attempts[-2].end_time, attempts[-1].end_time, exchange.reply_event
    if before is None or last is None or reply is None or reply.time is None or len(exchange.frames(DEVICE)) > 1:
        return False
    return exchange.conversation.timed and (reply.time - last) * len(attempts) ** 2 < last - before


def _is_answered_twice(exchange: Exchange) -> bool:
    """A second reply came, and the host had not asked for it."""
    after = exchange.events_after(exchange.reply_event) if exchange.reply_event and exchange.answered else []
    unasked = takewhile(lambda event: event.side != HOST, after)
    return any(event.meaning is Means.REPLY_REPEATED for event in unasked)


class RetryLoop(Rule):
    """Both sides speak, and the same round comes again and again. A silence is not a loop, nor is a device's error."""

    sees_trouble = True

    _REQUESTS = Phrase(
        "The host sent {title} {times}{span}, and no attempt got its reply.",
        "Хост отправил команду {title} {times}{span}, и ни одна попытка не получила своего ответа.",
    )
    _REPLIES = Phrase(
        "The host had the same intact reply to {title} sent again {times}{span}.",
        "Хост {times}{span} заново получил один и тот же целый ответ на {title}.",
    )
    _BEYOND_LIMIT = Phrase(
        "The vendor's own limit of attempts is {limit}.", "У производителя число попыток ограничено: {limit}."
    )
    _WENT_ON = Phrase("Then the exchange went on.", "Потом обмен продолжился.")
    _HEADLINES = (
        Phrase("The program sends {title} again and again, in vain", "Программа безуспешно повторяет команду {title}"),
        Phrase(
            "The program does not accept an intact reply to {title}, and asks for it again and again",
            "Программа не принимает целый ответ на {title} и запрашивает его снова и снова",
        ),
    )
    _ADVICE = (
        Phrase(
            "Remove the cause of the first failure. The program should limit its attempts and show the error.",
            "Устраните причину первого сбоя. Программа должна ограничивать число попыток и показывать ошибку.",
        ),
        Phrase(
            "The reply is whole, so look at how the program checks it: its checksum, its length and its number.",
            "Ответ цел, так что проверьте, как программа его разбирает: контрольную сумму, длину и номер.",
        ),
    )
    _FEWEST_ROUNDS = 4

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        self._ordinal = 0
        # The frame that comes again, the first time and the last.
        self._first: Event | None = None
        self._last: Event | None = None
        self._rounds = 0
        self._reported: Finding | None = None

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        if exchange.ordinal != self._ordinal + 1:
            yield from self._end(exchange, went_on=True)
        self._ordinal, rounds = exchange.ordinal, self._rounds
        request = exchange.request
        if request and self._first and self._first.frame and not _is_same(self._first.frame, request.frame):
            yield from self._end(exchange, went_on=self._first.side == DEVICE)
        attempt, was_asked = None, True
        for event in exchange.events:
            if event.side == HOST:
                attempt, was_asked = event if event.frame and event.frame.payload else attempt, True
            elif event is exchange.reply_event and exchange.answered:
                yield from self._end(exchange, went_on=True)
                attempt, was_asked = None, False
            elif event.meaning is Means.REPLY_REPEATED:
                if was_asked and event.frame and not event.frame.damaged:
                    self._count(event)
                was_asked = False
            elif attempt and event.side == DEVICE and event.kind not in ("noise", "filler"):
                if self._is_futile(exchange, attempt):
                    self._count(attempt)
                attempt = None
        if self._rounds != rounds and self._rounds >= self._FEWEST_ROUNDS:
            yield self._report(exchange, went_on=False)

    @staticmethod
    def _is_futile(exchange: Exchange, attempt: Event) -> bool:
        if attempt is not exchange.request_event:
            return True
        return not (exchange.answered or exchange.host_heard or (exchange.closes_capture and exchange.delivered))

    def _count(self, event: Event) -> None:
        if self._first is None or self._first.side != event.side:
            self._first, self._rounds, self._reported = event, 0, None
        self._last, self._rounds = event, self._rounds + 1

    def _end(self, exchange: Exchange, went_on: bool) -> Iterator[Finding]:
        is_told = self._reported is not None and not went_on and self._reported.facts["rounds"] == self._rounds
        if self._rounds >= self._FEWEST_ROUNDS and not is_told:
            yield self._report(exchange, went_on)
        self._first, self._rounds, self._reported = None, 0, None

    def _report(self, exchange: Exchange, went_on: bool) -> Finding:
        first, last = self._first, self._last
        message, of_replies = first.message if first else None, first is not None and first.side == DEVICE
        title = message.protocol.title(message.head.code) if message and message.head.code is not None else NO_TEXT
        start, end = (event.time if event else None for event in (first, last))
        template, limit = self._REPLIES if of_replies else self._REQUESTS, exchange.discipline.most_attempts
        sentences = [
            template.fill(title=title, times=TIMES(self._rounds), span=elapsed(OVER, start, end)),
            self._BEYOND_LIMIT.fill(limit=limit) if limit and self._rounds > limit + 1 else NO_TEXT,
            self._WENT_ON if went_on else NO_TEXT,
        ]
        self._reported = Finding(
            "retry-loop",
            WARNING if went_on else ERROR,
            join(" ", sentences),
            self._ADVICE[of_replies],
            HOST if of_replies else None,
            first,
            ("link", of_replies),
            {"rounds": self._rounds, "duration_ms": milliseconds(start, end), "recovered": went_on},
            self._HEADLINES[of_replies].fill(title=title),
            supersedes=self._reported,
        )
        return self._reported


def _is_same(repeated: Frame, request: Frame) -> bool:
    """Whether a request goes on with a loop: it is the repeated request, or has the repeated reply's number."""
    if request.framing.replays_by_number and repeated.number == request.number:
        return True
    return repeated.framing.content(repeated) == request.framing.content(request)
