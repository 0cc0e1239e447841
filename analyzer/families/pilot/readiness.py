"""What a Pilot register says of itself that no shared alert covers."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from analyzer.conversation import Conversation
from analyzer.exchange import Exchange
from analyzer.families.pilot import situations as own
from analyzer.finding import INFO, WARNING, Finding
from analyzer.receipts.reader import fields_of
from analyzer.rules.rule import Rule
from analyzer.state import Aspect
from dissectors.declaration.nodes import look_up
from dissectors.language import Phrase
from dissectors.protocol import Protocol

_UNFIT = (own.NO_SERIAL, own.NOT_REGISTERED, own.STORAGE_CLOSED, own.STORAGE_NEW, own.NO_CLOCK)

_HEADLINE = Phrase("No receipt can be issued: {clause}", "Чеки пробивать нельзя: {clause}")
_SHOWS = Phrase("The reply to {title} shows that {clause}.", "Ответ на {title} показывает, что {clause}.")
_SET_CLOCK = Phrase("Set the clock (301).", "Установите часы (301).")
_MENDED = Phrase("{text} That was then put right (#{index}).", "{text} Затем это исправлено (#{index}).")
_OFD_MESSAGE = Phrase(
    "The register holds a message from the OFD, which 133 reads.",
    "В ККТ есть сообщение от ОФД; его читает команда 133.",
)
# By their bits in the second byte of a reply.
_MESSAGES = {
    0x10: Phrase(
        "The reply's alert bit says that the fiscal storage has a warning; 101 and 111 tell which.",
        "Бит оповещения в ответе говорит о предупреждении ФН; о каком, покажут команды 101 и 111.",
    ),
    0x40: Phrase(
        "The reply's alert bit says that the fiscal controller has a message; how to read it is not documented.",
        "Бит оповещения в ответе говорит о сообщении фискального контроллера; как его прочитать, в документации нет.",
    ),
    0x80: Phrase(
        "The reply's alert bit says that there is a debug message: the firmware may be a debug build.",
        "Бит оповещения в ответе говорит об отладочном сообщении: возможно, в ККТ отладочная прошивка.",
    ),
}
_ALERT_BITS = sum(_MESSAGES)


class Readiness(Rule):
    """A state that the host then puts right, as in a registration, is only a remark."""

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        self._standing: dict[Aspect, Finding] = {}
        self._has_told_of_message = False

    def watches(self, protocol: Protocol, code: int) -> bool:
        return code in (101, 111, 201, 207, 208, 301, 400, 401, 407)

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        if not exchange.succeeded:
            return
        if exchange.state is not exchange.state_before:
            yield from self._changes(exchange)
        reply = fields_of(exchange).reply
        if not self._has_told_of_message and (look_up("status.ofd_message", reply) or look_up("alerts.ofd", reply)):
            self._has_told_of_message = True
            yield Finding("ofd-notice", INFO, _OFD_MESSAGE)

    def _changes(self, exchange: Exchange) -> Iterator[Finding]:
        state = exchange.state
        unfit = {each.aspect: each for each in _UNFIT if state.value(each.aspect) in (each.values or ())}
        for aspect in [each for each in self._standing if each not in unfit]:
            finding = self._standing.pop(aspect)
            text = _MENDED.fill(text=finding.text, index=exchange.index)
            yield replace(finding, severity=INFO, text=text, advice=None, supersedes=finding)
        # A register fresh from the factory has all of them, and the first is enough.
        for aspect, situation in list(unfit.items())[:1]:
            known, clause = state.known[aspect], Phrase(*situation.clause)
            if aspect not in self._standing and not known.caused and exchange.code in (101, 111):
                self._standing[aspect] = Finding(
                    "not-ready",
                    # A board with nothing set at all is on a service bench, not at a till.
                    INFO if _is_blank(exchange) else WARNING,
                    _SHOWS.fill(title=exchange.title, clause=clause),
                    Phrase(*situation.advice) if situation.advice else _SET_CLOCK,
                    evidence=exchange.reply_event,
                    topic=clause.en,
                    facts={"aspect": aspect.key, "value": str(known.value)},
                    headline=_HEADLINE.fill(clause=clause),
                )
                yield self._standing[aspect]


class Alerts(Rule):
    """Any reply may carry these bits. They say only that there is a message, so each is a remark, made once."""

    sees_trouble = True

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        self._untold = dict(_MESSAGES)

    def watches(self, protocol: Protocol, code: int) -> bool:
        return True

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        reply = exchange.reply
        alerts = reply.frame.payload[1] & _ALERT_BITS if reply and reply.head.size and exchange.answered else 0
        if not alerts:
            return ()
        return [
            Finding("device-message", INFO, self._untold.pop(bit), evidence=exchange.reply_event, topic=bit)
            for bit in list(self._untold)
            if alerts & bit
        ]


def _is_blank(exchange: Exchange) -> bool:
    return all(exchange.state.value(each) is False for each in (own.SERIAL_SET, own.CLOCK_SET, own.REGISTERED))
