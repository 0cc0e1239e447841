"""What the rest of a conversation says about a device error. Each hint adds a sentence, or nothing."""

from abc import ABC, abstractmethod

from analyzer.exchange import Exchange
from analyzer.wording.summary import reply_values
from analyzer.wording.terms import origin_of
from dissectors.declaration import POLL, Category, Role
from dissectors.language import NO_TEXT, Phrase, join
from dissectors.protocol import Protocol

_LEADS_TO_ANOTHER_MODE = (
    Role.CHANGES_MODE | Role.CONTINUES_PRINTING | Role.OPENS_RECEIPT | Role.CLOSES_RECEIPT | Role.CANCELS_DOCUMENT
    | Role.BEGINS_REPORT | Role.OPENS_SHIFT | Role.CLOSES_SHIFT | Role.OPENS_NON_FISCAL | Role.CLOSES_NON_FISCAL
)  # fmt: skip


def _where(exchange: Exchange) -> Phrase:
    return origin_of(exchange).reference


class ErrorHint(ABC):
    def watches(self, protocol: Protocol, code: int) -> bool:
        return False

    def remember(self, exchange: Exchange) -> None:  # noqa: B027
        """A command that it watches has succeeded. This is the hot path: keep it, and read it only to explain."""

    @abstractmethod
    def explain(self, exchange: Exchange, protocol: Protocol) -> Phrase: ...


class LastState(ErrorHint):
    _TEXT = Phrase("The last status ({where}) said: {state}.", "Последний статус ({where}): {state}.")
    _SINCE = Phrase("After it, {title} succeeded ({where}).", "После него выполнена команда {title} ({where}).")

    _status: Exchange | None = None
    _change: Exchange | None = None

    def watches(self, protocol: Protocol, code: int) -> bool:
        return bool(protocol.role_of(code) & (Role.TELLS_MODE | _LEADS_TO_ANOTHER_MODE))

    def remember(self, exchange: Exchange) -> None:
        if exchange.reply and exchange.reply.command and exchange.reply.command.effect is POLL:
            self._status, self._change = exchange, None
        else:
            self._change = exchange

    def explain(self, exchange: Exchange, protocol: Protocol) -> Phrase:
        status, change = self._status, self._change
        if status is None or not exchange.failed_with(Category.WRONG_STATE | Category.WRONG_STORAGE_STATE):
            return NO_TEXT
        since = self._SINCE.fill(title=change.title, where=_where(change)) if change else NO_TEXT
        return join(" ", [self._TEXT.fill(where=_where(status), state=reply_values(status.reply)), since])


class OwnState(ErrorHint):
    """For a device whose every reply begins with its status."""

    _TEXT = Phrase("Its status: {state}.", "Его статус: {state}.")

    def explain(self, exchange: Exchange, protocol: Protocol) -> Phrase:
        if protocol.state_in_head is None or exchange.reply is None or not exchange.failed_with(Category.WRONG_STATE):
            return NO_TEXT
        state = exchange.reply.show(protocol.state_in_head)
        return self._TEXT.fill(state=state) if state.en else NO_TEXT


class Unsupported(ErrorHint):
    _FACTS = {  # noqa: RUF012
        "model": Phrase("The model is {value}.", "Модель: {value}."),
        "firmware": Phrase("The firmware is {value}.", "Прошивка: {value}."),
    }
    _UNTOLD = Phrase(
        "So far the capture names neither the model nor the firmware.",
        "До этого места в записи нет ни модели, ни прошивки.",
    )

    def explain(self, exchange: Exchange, protocol: Protocol) -> Phrase:
        if not exchange.failed_with(Category.UNSUPPORTED):
            return NO_TEXT
        device = exchange.conversation.device
        told = [template.fill(value=device[fact]) for fact, template in self._FACTS.items() if fact in device]
        return join(" ", told) if told else self._UNTOLD


HINTS: tuple[type[ErrorHint], ...] = (LastState, OwnState, Unsupported)
