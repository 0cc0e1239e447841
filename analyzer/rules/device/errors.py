"""The device refused a command."""

from collections.abc import Iterable

from analyzer.conversation import Conversation
from analyzer.exchange import Exchange
from analyzer.families import family_part
from analyzer.finding import ERROR, INFO, Finding
from analyzer.rules.device.hints import HINTS, ErrorHint
from analyzer.rules.rule import Rule
from analyzer.wording.summary import telling_values
from dissectors.declaration import Category, DeviceError, Fact, Role
from dissectors.language import Phrase, join, printable, verbatim
from dissectors.message import Message
from dissectors.protocol import Protocol
from dissectors.registry import protocol_by_id

_TEXT = Phrase("{title}{values} got error {code}: {text}.", "На команду {title}{values} пришла ошибка {code}: {text}.")
_VALUES = verbatim(" ({values})")
_ROUTINE = Phrase("Drivers meet this in normal work.", "В обычной работе драйвера это нормально.")
_PROBE = Phrase(
    "The driver sent it only to learn what the device can do.", "Драйвер лишь проверял, что умеет устройство."
)
_NEEDS_CONTINUE = Phrase(
    "That is normal after the paper is changed, if the host then sends {code}.",
    "После замены бумаги это нормально, если затем хост подаёт {code}.",
)
_OLD_REPLY = Phrase("Its request is not in the capture.", "Самого запроса в записи нет.")
_SEE = Phrase("The likely cause is {ids}, in this exchange.", "Вероятная причина — {ids} в этом же обмене.")
_DETAIL = Phrase("The device's own words (#{index}): “{text}”.", "Пояснение самого устройства (#{index}): «{text}».")

# Findings about the request that can be why it was refused.
_CAUSES = frozenset(
    ("bad-checksum", "length-mismatch", "duplicate-tag", "bad-tag-value", "sum-mismatch", "operation-mismatch")
)
# Drivers ask for the detail at once, though they may read the status first.
_DETAIL_REACH = 3


def _spelled(protocol: Protocol, code: int) -> str:
    """Drivers report in decimal what the documents give in hex."""
    spelled = protocol.spell_error(code)
    return spelled if spelled == str(code) or code < 10 else f"{spelled} ({code})"


def _sentence(phrase: Phrase) -> Phrase:
    return Phrase(*(text.removesuffix(".") + "." for text in phrase))


class RefusedCommand(Rule):
    """Where the host then asks the device to explain, the explanation is added to the finding."""

    sees_trouble = True

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        self._hints: dict[Protocol, list[ErrorHint]] = {}
        self._watching: dict[tuple[Protocol, int], list[ErrorHint]] = {}
        self._unexplained: tuple[Finding, int] | None = None

    def watches(self, protocol: Protocol, code: int) -> bool:
        explains = code in protocol.commands and Fact.LAST_ERROR in protocol.commands[code].tells
        return explains or bool(self._hints_watching(protocol, code))

    def _hints_of(self, protocol: Protocol) -> list[ErrorHint]:
        if protocol not in self._hints:
            own: tuple[type[ErrorHint], ...] = family_part(protocol.id, "rules.HINTS", ())
            self._hints[protocol] = [hint() for hint in (*HINTS, *own)]
        return self._hints[protocol]

    def _hints_watching(self, protocol: Protocol, code: int) -> list[ErrorHint]:
        hints = self._watching.get((protocol, code))
        if hints is None:
            hints = [hint for hint in self._hints_of(protocol) if hint.watches(protocol, code)]
            self._watching[protocol, code] = hints
        return hints

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        reply, error = exchange.reply, exchange.error
        if reply is None or exchange.repeated:
            return ()
        if error is not None:
            return (self._refusal(exchange, reply, error),)
        if reply.head.code is not None and (not exchange.irregular or exchange.answered):
            for hint in self._hints_watching(protocol_by_id(reply.protocol.id), reply.head.code):
                hint.remember(exchange)
            if self._unexplained is not None:
                self._add_detail(exchange, reply, *self._unexplained)
        return ()

    def _refusal(self, exchange: Exchange, reply: Message, error: DeviceError) -> Finding:
        protocol, request, values = protocol_by_id(reply.protocol.id), exchange.request, telling_values(exchange)
        text = _TEXT.fill(
            title=exchange.title,
            values=_VALUES.fill(values=values) if values.en else "",
            code=_spelled(protocol, error.code),
            text=error.text,
        )
        finding = Finding("device-error", INFO, text, evidence=exchange.reply_event, topic=error.code)
        if request is not None and protocol.is_refused_probe(request, reply):
            finding.text, finding.topic = join(" ", [text, _PROBE]), "probe"
        elif error.routine:
            finding.text = join(" ", [text, _ROUTINE])
        elif Category.AWAITS_CONTINUE in error.category and (cures := protocol.commands_that(Role.CONTINUES_PRINTING)):
            finding.text = join(" ", [text, _NEEDS_CONTINUE.fill(code=protocol.spell(cures[0].code))])
        elif request is None and self.conversation.host_spoke:
            finding.text = join(" ", [text, _OLD_REPLY])
        else:
            self._explain(finding, exchange, protocol, error)
            self._unexplained = finding, exchange.ordinal
        return finding

    def _explain(self, finding: Finding, exchange: Exchange, protocol: Protocol, error: DeviceError) -> None:
        causes = [other for other in exchange.findings if other.id in _CAUSES and other.severity != INFO]
        pointer = [_SEE.fill(ids=", ".join(dict.fromkeys(cause.id for cause in causes)))] if causes else []
        hints = (hint.explain(exchange, protocol) for hint in self._hints_of(protocol))
        finding.text = join(" ", [finding.text, *pointer, *hints])
        finding.severity, finding.topic = ERROR, (exchange.code, error.code)
        finding.advice = error.advice and _sentence(error.advice)
        finding.side = causes[0].side if causes else None

    def _add_detail(self, exchange: Exchange, reply: Message, finding: Finding, ordinal: int) -> None:
        if exchange.ordinal - ordinal > _DETAIL_REACH:
            self._unexplained = None
        elif (
            exchange.request
            and exchange.protocol
            and (detail := exchange.protocol.told(Fact.LAST_ERROR, exchange.request, reply))
        ):
            finding.text = join(
                " ", [finding.text, _DETAIL.fill(index=exchange.index, text=verbatim(printable(detail)))]
            )
            self._unexplained = None
