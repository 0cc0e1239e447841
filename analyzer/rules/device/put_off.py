"""Refusals that only put a command off, and are harmless only if the host then does its part."""

from collections.abc import Iterable
from functools import cache

from analyzer.exchange import Exchange
from analyzer.finding import ERROR, INFO, WARNING, Finding
from analyzer.rules.device.errors import refusal_text
from analyzer.rules.device.reasons import advice_of
from analyzer.rules.device.states import AWAITING_CONTINUE, advice_on
from analyzer.rules.rule import Rule
from captures.chunk import HOST
from dissectors.declaration import WRITE, Category, Role
from dissectors.language import Phrase, join
from dissectors.protocol import Protocol


def _remark_on(exchange: Exchange) -> Finding | None:
    """What was said of the refusal while it still looked harmless."""
    return next((each for each in exchange.findings if each.id == "device-error" and each.severity == INFO), None)


@cache
def _is_routinely_busy(protocol: Protocol) -> bool:
    return any(error.routine and Category.BUSY in error.category for error in protocol.errors.values())


class DroppedCommand(Rule):
    """The device was busy, and the host went on to other work without trying again."""

    sees_trouble = follows_trouble = True

    _HEADLINE = Phrase(
        "{title} never ran: the device was busy, and the host did not repeat it",
        "Команда {title} не выполнена: устройство было занято, а хост её не повторил",
    )
    _TEXT = Phrase(
        "The host did not repeat it and went on to {title} (#{index}), so it never ran.",
        "Хост её не повторил и перешёл к команде {title} (#{index}), так что она не выполнена.",
    )

    _refused: Exchange | None = None

    def watches(self, protocol: Protocol, code: int) -> bool:
        command = protocol.commands.get(code)
        return command is not None and command.effect is WRITE and _is_routinely_busy(protocol)

    def is_idle(self) -> bool:
        return self._refused is None

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        refused, request, error = self._refused, exchange.request, exchange.error
        if (refused is None and error is None) or request is None:
            return ()
        command = request.command
        if command is None or command.effect is not WRITE or Role.CONTINUES_PRINTING in command.role:
            return ()
        if (
            refused is None
            or command.code == refused.code
            or Role.CANCELS_DOCUMENT in command.role
            or exchange.opens_capture
        ):
            is_busy = error is not None and error.routine and Category.BUSY in error.category
            self._refused = exchange if is_busy and not exchange.is_probe else None
        elif exchange.succeeded and refused.error:
            self._refused = None
            finding = Finding(
                "device-error",
                WARNING,
                join(" ", [refusal_text(refused), self._TEXT.fill(title=exchange.title, index=exchange.index)]),
                advice_of(refused.error),
                HOST,
                refused.request_event,
                (refused.code, refused.error.code),
                {"command": refused.code, "error": refused.error.code},
                self._HEADLINE.fill(title=refused.title),
                supersedes=_remark_on(refused),
            )
            return (finding,)
        return ()


class PrintingNotContinued(Rule):
    """The device waits to be told to go on printing, and the host never tells it."""

    sees_trouble = True

    _HEADLINE = Phrase(
        "The register waits to continue printing, and the host does not send {code}",
        "ККТ ждёт продолжения печати, а хост не подаёт {code}",
    )
    _TEXT = Phrase(
        "{title} (#{index}) came while the register was waiting to continue printing. The missing step is {step}.",
        "Команда {title} (#{index}) подана, когда ККТ ждёт продолжения печати. Пропущен шаг: {step}.",
    )
    # A driver may try once more before it reads the status.
    _MOST_REFUSALS = 3

    _first: Exchange | None = None
    _refusals = 0

    def watches(self, protocol: Protocol, code: int) -> bool:
        return Role.CONTINUES_PRINTING in protocol.role_of(code)

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        if exchange.failed_with(Category.AWAITS_CONTINUE):
            self._first, self._refusals = self._first or exchange, self._refusals + 1
        elif self._first and (Role.CONTINUES_PRINTING in exchange.role or exchange.opens_capture):
            self._first, self._refusals = None, 0
        first = self._first
        if first is None or first.error is None or not self.conversation.host_spoke:
            return ()
        if self._refusals < self._MOST_REFUSALS and exchange.ordinal != self.conversation.last_ordinal:
            return ()
        self._first, self._refusals, protocol = None, 0, self.model.protocol
        cure, advice = protocol.commands_that(Role.CONTINUES_PRINTING)[0].code, advice_on(AWAITING_CONTINUE, protocol)
        cause = Finding(
            "wrong-state",
            ERROR,
            self._TEXT.fill(title=first.title, index=first.index, step=protocol.title(cure)),
            advice,
            HOST,
            first.main_event,
            AWAITING_CONTINUE.name.en,
            {"since": first.index, "missing": cure},
            self._HEADLINE.fill(code=protocol.spell(cure)),
            supersedes=_remark_on(first),
        )
        topic, facts = (first.code, first.error.code), {"command": first.code, "error": first.error.code}
        return cause, Finding("device-error", ERROR, refusal_text(first), advice, HOST, first.reply_event, topic, facts)
