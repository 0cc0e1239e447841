"""The device refused a command."""

from collections.abc import Iterable

from analyzer.conversation import Conversation
from analyzer.exchange import Exchange
from analyzer.finding import ERROR, INFO, WARNING, Finding
from analyzer.rules.device.conditions import AWAITING_CONTINUE
from analyzer.rules.device.hints import HINTS, Hint
from analyzer.rules.rule import Rule
from analyzer.wording.summary import telling_values
from captures.chunk import HOST
from dissectors.declaration import WRITE, DeviceError
from dissectors.language import Phrase, join, printable, verbatim
from dissectors.message import Message
from dissectors.protocol import Protocol
from dissectors.registry import protocol_by_id
from dissectors.shtrih_kkt.probes import is_refused_probe

_TEXT = Phrase("{title}{values} got error {code}: {text}.", "На команду {title}{values} пришла ошибка {code}: {text}.")
_VALUES = verbatim(" ({values})")
_ROUTINE = Phrase("Drivers meet this in normal work.", "В обычной работе драйвера это нормально.")
_PROBE = Phrase(
    "The driver sent it only to learn what the device can do.", "Драйвер лишь проверял, что умеет устройство."
)
_NEEDS_CONTINUE = Phrase(
    "That is normal after the paper is changed, if the host then sends B0h.",
    "После замены бумаги это нормально, если затем хост подаёт B0h.",
)
_OLD_REPLY = Phrase("Its request is not in the capture.", "Самого запроса в записи нет.")
_SEE = Phrase("The likely cause is {ids}, in this exchange.", "Вероятная причина — {ids} в этом же обмене.")
_DETAIL = Phrase("The device's own words (#{index}): “{text}”.", "Пояснение самого устройства (#{index}): «{text}».")

# Findings about the request that can be why it was refused.
_CAUSES = frozenset(
    ("bad-checksum", "length-mismatch", "duplicate-tag", "bad-tag-value", "sum-mismatch", "operation-mismatch")
)
_ERROR_NAME, _GET_PARAMETER = ("shtrih-kkt", 0x6B), ("pilot", 130)
_LAST_ERROR_PARAMETER = 100
_AWAITS_CONTINUE, _CONTINUE_PRINTING = 0x58, 0xB0
# Drivers ask for the detail at once, though they may read the status first.
_DETAIL_REACH = 3


def _spelled(protocol: Protocol, code: int) -> str:
    """Drivers report in decimal what the documents give in hex."""
    spelled = protocol.spell_error(code)
    return spelled if spelled == str(code) or code < 10 else f"{spelled} ({code})"


def _sentence(phrase: Phrase) -> Phrase:
    return Phrase(*(text.removesuffix(".") + "." for text in phrase))


def _is_probe(request: Message, reply: Message) -> bool:
    # One of the register's probes has the form of a real command, so there the error has to fit too.
    if request.protocol.id != "shtrih-kkt":
        return protocol_by_id(request.protocol.id).is_probe(request)
    return is_refused_probe(request, reply)


def _awaits_continue(exchange: Exchange) -> bool:
    error, protocol = exchange.error, exchange.protocol
    return error is not None and error.code == _AWAITS_CONTINUE and protocol is not None and protocol.id == "shtrih-kkt"


class RefusedCommand(Rule):
    """Where the host then asks the device to explain, the explanation is added to the finding."""

    sees_trouble = True

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        self._hints = [hint() for hint in HINTS]
        self._watching: dict[tuple[Protocol, int], list[Hint]] = {}
        self._unexplained: tuple[Finding, int] | None = None

    def watches(self, protocol: Protocol, code: int) -> bool:
        return bool(self._hints_watching(protocol, code)) or (protocol.id, code) in (_ERROR_NAME, _GET_PARAMETER)

    def _hints_watching(self, protocol: Protocol, code: int) -> list[Hint]:
        hints = self._watching.get((protocol, code))
        if hints is None:
            hints = self._watching[protocol, code] = [hint for hint in self._hints if hint.watches(protocol, code)]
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
        if request is not None and _is_probe(request, reply):
            finding.text, finding.topic = join(" ", [text, _PROBE]), "probe"
        elif error.routine:
            finding.text = join(" ", [text, _ROUTINE])
        elif _awaits_continue(exchange):
            finding.text = join(" ", [text, _NEEDS_CONTINUE])
        elif request is None and self.conversation.host_spoke:
            finding.text = join(" ", [text, _OLD_REPLY])
        else:
            self._explain(finding, exchange, protocol, error)
            self._unexplained = finding, exchange.ordinal
        return finding

    def _explain(self, finding: Finding, exchange: Exchange, protocol: Protocol, error: DeviceError) -> None:
        causes = [other for other in exchange.findings if other.id in _CAUSES and other.severity != INFO]
        pointer = [_SEE.fill(ids=", ".join(dict.fromkeys(cause.id for cause in causes)))] if causes else []
        hints = (hint.explain(exchange, protocol, error.code) for hint in self._hints)
        finding.text = join(" ", [finding.text, *pointer, *hints])
        finding.severity, finding.topic = ERROR, (exchange.code, error.code)
        finding.advice = error.advice and _sentence(error.advice)
        finding.side = causes[0].side if causes else None

    def _add_detail(self, exchange: Exchange, reply: Message, finding: Finding, ordinal: int) -> None:
        if exchange.ordinal - ordinal > _DETAIL_REACH:
            self._unexplained = None
        elif exchange.request is not None and (detail := _detail(exchange.request, reply)):
            finding.text = join(
                " ", [finding.text, _DETAIL.fill(index=exchange.index, text=verbatim(printable(detail)))]
            )
            self._unexplained = None


def _detail(request: Message, reply: Message) -> str | None:
    """The device's account of its last error, if that is what was asked for."""
    asked = request.protocol.id, request.head.code
    if asked == _ERROR_NAME:
        return reply.fields.get("text")
    if asked == _GET_PARAMETER and request.fields.get("parameter") == _LAST_ERROR_PARAMETER:
        return reply.fields.get("value")
    return None


class DroppedCommand(Rule):
    """The error "still printing" is harmless only because the host tries again."""

    sees_trouble = True

    _STILL_PRINTING, _CANCEL = 0x50, 0x88
    _TEXT = Phrase(
        "{title} (#{index}) got error 50h (80), still printing, and was not repeated: it never ran.",
        "На {title} (#{index}) пришла ошибка 50h (80), идёт печать, а повтора не было: команда не выполнена.",
    )
    _ADVICE = Phrase(
        "After error 50h, poll with 10h until the submode is 0, then send the same command again.",
        "После ошибки 50h опрашивайте ККТ командой 10h, пока подрежим не станет 0, и повторите ту же команду.",
    )

    _refused: Exchange | None = None

    def watches(self, protocol: Protocol, code: int) -> bool:
        command = protocol.commands.get(code)
        return protocol.id == "shtrih-kkt" and command is not None and command.effect is WRITE

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        refused, request, error = self._refused, exchange.request, exchange.error
        if (refused is None and error is None) or request is None:
            return ()
        code = request.head.code
        if code is None or code == _CONTINUE_PRINTING or not self.watches(protocol_by_id(request.protocol.id), code):
            return ()
        is_busy = (
            error is not None
            and error.code == self._STILL_PRINTING
            and not protocol_by_id(request.protocol.id).is_probe(request)
        )
        if refused is None or code in (refused.code, self._CANCEL) or exchange.opens_capture:
            self._refused = exchange if is_busy else None
        elif exchange.succeeded:
            self._refused = None
            text = self._TEXT.fill(title=refused.title, index=refused.index)
            topic = refused.code, self._STILL_PRINTING
            return (Finding("device-error", WARNING, text, self._ADVICE, HOST, refused.request_event, topic),)
        return ()


class PrintingNotContinued(Rule):
    """Likewise the error "waiting to continue printing" is harmless only because the host sends B0h."""

    sees_trouble = True

    _TEXT = Phrase(
        "{title} (#{index}) got error 58h (88): the register is waiting to continue printing. No B0h followed.",
        "На команду {title} (#{index}) пришла ошибка 58h (88): ККТ ждёт продолжения печати, а B0h хост не подал.",
    )
    # A driver may try once more before it reads the status.
    _MOST_REFUSALS = 3

    _first: Exchange | None = None
    _refusals = 0

    def watches(self, protocol: Protocol, code: int) -> bool:
        return protocol.id == "shtrih-kkt" and code == _CONTINUE_PRINTING

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        if _awaits_continue(exchange):
            self._first, self._refusals = self._first or exchange, self._refusals + 1
        elif exchange.code == _CONTINUE_PRINTING or exchange.opens_capture:
            self._first, self._refusals = None, 0
        first, is_last = self._first, exchange.ordinal == self.conversation.last_ordinal
        if first is None or not self.conversation.host_spoke:
            return ()
        if self._refusals < self._MOST_REFUSALS and not is_last:
            return ()
        self._first, self._refusals = None, 0
        text, topic = self._TEXT.fill(title=first.title, index=first.index), (first.code, _AWAITS_CONTINUE)
        return (Finding("device-error", ERROR, text, AWAITING_CONTINUE.advice, HOST, first.reply_event, topic),)
