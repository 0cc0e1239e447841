"""The device refused a command."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from analyzer.exchange import Exchange
from analyzer.finding import ERROR, INFO, WARNING, Finding
from analyzer.model.aspects import DOCUMENT, SHIFT
from analyzer.rules.device.indicators import lit_in
from analyzer.rules.device.reasons import advice_of, reasons_for
from analyzer.rules.device.refusals import Refusals
from analyzer.rules.device.wrong_state import NOT_NOW, STATE_ERRORS, breach_of, in_hindsight
from analyzer.rules.rule import Rule
from analyzer.wording.summary import telling_values
from dissectors.declaration import WRITE, Category, DeviceError, Fact, Role, State
from dissectors.language import Phrase, join, printable, verbatim
from dissectors.message import Message
from dissectors.protocol import Protocol

_TEXT = Phrase("{title}{values} got error {code}: {text}.", "На команду {title}{values} пришла ошибка {code}: {text}.")
_WARNED = verbatim("{title}: {text}")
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
_NOTHING_TO_DO = Phrase(
    "There was nothing for it to do; hosts send it to be on the safe side.",
    "Выполнять было нечего: программы подают эту команду на всякий случай.",
)
_DETAIL = Phrase("The device's own words (#{index}): “{text}”.", "Пояснение самого устройства (#{index}): «{text}».")

_OF_STATE = ("wrong-state", "shift-expired")
# Drivers ask for the detail at once, though they may read the status first.
_DETAIL_REACH = 3


def _spelled(protocol: Protocol, code: int) -> str:
    """Drivers report in decimal what the documents give in hex."""
    spelled = protocol.spell_error(code)
    return spelled if spelled == str(code) or code < 10 else f"{spelled} ({code})"


def _stopped_for_paper(reply: Message, error: DeviceError) -> bool:
    """The error says only "not ready", and the status in the same reply says why."""
    return Category.PRINTER_NOT_READY in error.category and any(each.state is State.NO_PAPER for each in lit_in(reply))


def refusal_text(exchange: Exchange) -> Phrase:
    protocol, error, values = exchange.protocol, exchange.error, telling_values(exchange)
    return _TEXT.fill(
        title=exchange.title,
        values=_VALUES.fill(values=values) if values.en else "",
        code=protocol and error and _spelled(protocol, error.code),
        text=error and error.text,
    )


class RefusedCommand(Rule):
    """What comes later supersedes the finding: the device's own explanation, or the same command's success."""

    sees_trouble = follows_trouble = True

    _unexplained: tuple[Finding, int] | None = None
    # The last refusal, while it has no cause and the host has only asked questions since.
    _causeless: Exchange | None = None

    def watches(self, protocol: Protocol, code: int) -> bool:
        return True

    def is_idle(self) -> bool:
        return not (self._unexplained or self.model.memory(Refusals).pending)

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        reply, error = exchange.reply, exchange.error
        if reply is None or exchange.repeated or exchange.protocol is None:
            return ()
        refusals = self.model.memory(Refusals)
        if error is not None:
            return list(self._refusal(exchange, reply, error, refusals))
        if not (refusals.pending or self._unexplained) or not exchange.answered:
            return ()
        return [
            *self._later_cause(exchange, refusals),
            *self._detail(exchange, reply, refusals),
            *refusals.succeed(exchange),
        ]

    def _refusal(self, exchange: Exchange, reply: Message, error: DeviceError, refusals: Refusals) -> Iterator[Finding]:
        text = refusal_text(exchange)
        facts: dict[str, object] = {"command": exchange.code, "error": error.code}
        if Category.SHIFT_EXPIRED in error.category:
            facts["shows"] = "shift-expired"
        elif Category.NO_PAPER in error.category or _stopped_for_paper(reply, error):
            facts["shows"] = "paper-out"
        has_run = Category.RAN_BUT_NOT_PRINTED in error.category
        headline = _WARNED.fill(title=exchange.title, text=error.text) if has_run else error.text
        if error.routine and has_run:
            # The vendor calls it a warning: the command has done its work.
            evidence = exchange.reply_event
            yield Finding("device-error", WARNING, text, advice_of(error), None, evidence, error.code, facts, headline)
            return
        if excuse := self._excuse(exchange, reply, error):
            topic = "probe" if excuse is _PROBE else error.code
            yield Finding(
                "device-error", INFO, join(" ", [text, excuse]), None, None, exchange.reply_event, topic, facts
            )
            return
        reasons = reasons_for(exchange, error, self.model)
        cause = reasons.causes[0] if reasons.causes else None
        finding = Finding(
            "device-error",
            ERROR,
            join(" ", [text, reasons.text]),
            reasons.advice,
            cause.side if cause else None,
            exchange.reply_event,
            (exchange.code, error.code, *((cause.id, cause.topic) if cause else ())),
            facts,
            headline,
        )
        self._unexplained = finding, exchange.ordinal
        self._causeless = None if cause or exchange.failed_with(Category.SHIFT_EXPIRED) else exchange
        yield finding
        if Role.TELLS_EARLIER_ERROR in exchange.role and not error.category & NOT_NOW:
            # The error is an earlier command's, so a status that then succeeds has cured nothing.
            return
        curable = [*reasons.causes, finding] if self._is_curable(exchange, error, reasons.causes) else None
        yield from refusals.add(exchange, curable, may_loop=not error.category & NOT_NOW)

    def _excuse(self, exchange: Exchange, reply: Message, error: DeviceError) -> Phrase | None:
        protocol, request = self.model.protocol, exchange.request
        if request is not None and protocol.is_refused_probe(request, reply):
            return _PROBE
        if error.routine:
            return _ROUTINE
        if Category.AWAITS_CONTINUE in error.category and (cures := protocol.commands_that(Role.CONTINUES_PRINTING)):
            return _NEEDS_CONTINUE.fill(code=protocol.spell(cures[0].code))
        if request is None and self.conversation.host_spoke:
            return _OLD_REPLY
        breach = breach_of(exchange, self.model)
        # The refusal itself may be what shows that no document is open.
        is_idle_cancel = Role.CANCELS_DOCUMENT in exchange.role and exchange.state.value(DOCUMENT) == "none"
        is_harmless = breach[0].harmless if breach else is_idle_cancel and bool(error.category & STATE_ERRORS)
        return _NOTHING_TO_DO if is_harmless else None

    def _is_curable(self, exchange: Exchange, error: DeviceError, causes: list[Finding]) -> bool:
        shift = exchange.state_before.known.get(SHIFT)
        if shift and shift.value == "expired" and Role.TELLS_MODE in self.model.protocol.role_of(shift.code or 0):
            # The host had been told, and tried all the same.
            return False
        if causes:
            return all(cause.id in _OF_STATE or "aspect" in cause.facts for cause in causes)
        return bool(error.category & (STATE_ERRORS | NOT_NOW)) or error.code in self.model.behaviour.errors_fit

    def _later_cause(self, exchange: Exchange, refusals: Refusals) -> Iterator[Finding]:
        """Many programs read the status only after a refusal."""
        refused, command = self._causeless, exchange.command
        if refused is None or self._unexplained is None or command is None or command.effect is WRITE:
            self._causeless = None
        elif cause := in_hindsight(refused, self.model):
            finding, ordinal = self._unexplained
            explained = replace(
                finding, text=refusal_text(refused), advice=cause.advice or finding.advice, supersedes=finding
            )
            refusals.restate(finding, cause, explained)
            self._causeless, self._unexplained = None, (explained, ordinal)
            yield from (cause, explained)

    def _detail(self, exchange: Exchange, reply: Message, refusals: Refusals) -> Iterator[Finding]:
        if self._unexplained is None:
            return
        finding, ordinal = self._unexplained
        if exchange.ordinal - ordinal > _DETAIL_REACH or exchange.code == finding.facts["command"]:
            self._unexplained = None
        elif exchange.request and (detail := self.model.protocol.told(Fact.LAST_ERROR, exchange.request, reply)):
            words = _DETAIL.fill(index=exchange.index, text=verbatim(printable(detail)))
            explained = replace(finding, text=join(" ", [finding.text, words]), supersedes=finding)
            refusals.restate(finding, explained)
            self._unexplained = None
            yield explained
