"""Refusals that are harmless only if the host then does its part."""

from collections.abc import Iterable

from analyzer.exchange import Exchange
from analyzer.families.shtrih_kkt import hints
from analyzer.families.shtrih_kkt.causes import RefusalCauses
from analyzer.families.shtrih_kkt.marking_codes import MarkingCodes
from analyzer.finding import ERROR, WARNING, Finding
from analyzer.rules.device.states import AWAITING_CONTINUE
from analyzer.rules.device.stuck import StuckState
from analyzer.rules.rule import Rule
from captures.chunk import HOST
from dissectors.declaration import WRITE, Category, Role
from dissectors.language import Phrase
from dissectors.protocol import Protocol

_SEND_CONTINUE = Phrase(
    "The paper is back, and the register will wait for ever: the POS must send B0h.",
    "Бумага уже есть, и сама ККТ печать не продолжит: программа должна подать B0h.",
)


class DroppedCommand(Rule):
    """The error "still printing" is harmless only because the host tries again."""

    runs_after = StuckState
    sees_trouble = True

    _CANCEL_RECEIPT = 0x88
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
        return command is not None and command.effect is WRITE

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        refused, request, error = self._refused, exchange.request, exchange.error
        if (refused is None and error is None) or request is None:
            return ()
        command = request.command
        if command is None or command.effect is not WRITE or Role.CONTINUES_PRINTING in command.role:
            return ()
        is_busy = exchange.failed_with(Category.BUSY) and not exchange.is_probe
        if refused is None or command.code in (refused.code, self._CANCEL_RECEIPT) or exchange.opens_capture:
            self._refused = exchange if is_busy else None
        elif exchange.succeeded:
            self._refused = None
            text = self._TEXT.fill(title=refused.title, index=refused.index)
            topic = refused.code, refused.error and refused.error.code
            return (Finding("device-error", WARNING, text, self._ADVICE, HOST, refused.request_event, topic),)
        return ()


class PrintingNotContinued(Rule):
    """Likewise the error "waiting to continue printing" is harmless only because the host sends B0h."""

    runs_after = StuckState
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
        return Role.CONTINUES_PRINTING in protocol.role_of(code)

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        if exchange.failed_with(Category.AWAITS_CONTINUE):
            self._first, self._refusals = self._first or exchange, self._refusals + 1
        elif Role.CONTINUES_PRINTING in exchange.role or exchange.opens_capture:
            self._first, self._refusals = None, 0
        first, is_last = self._first, exchange.ordinal == self.conversation.last_ordinal
        if first is None or not self.conversation.host_spoke:
            return ()
        if self._refusals < self._MOST_REFUSALS and not is_last:
            return ()
        self._first, self._refusals = None, 0
        text, topic = (
            self._TEXT.fill(title=first.title, index=first.index),
            (first.code, first.error and first.error.code),
        )
        return (Finding("device-error", ERROR, text, _SEND_CONTINUE, HOST, first.reply_event, topic),)


RULES = (DroppedCommand, PrintingNotContinued, RefusalCauses, MarkingCodes)
HINTS = (
    hints.table_numbers,
    hints.earlier_tags,
    hints.password_rights,
    hints.missing_feature,
    hints.storage_lifetime,
    hints.registration_tags,
)
ADVICE = {AWAITING_CONTINUE: _SEND_CONTINUE}
