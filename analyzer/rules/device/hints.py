"""What the rest of a conversation says about a device error. Each hint adds a sentence, or nothing."""

from abc import ABC, abstractmethod
from collections import deque
from typing import NamedTuple

from analyzer.exchange import Exchange
from analyzer.wording.summary import reply_values
from analyzer.wording.terms import origin_of
from dissectors.declaration import POLL
from dissectors.fiscal.tags import each_entry
from dissectors.language import NO_TEXT, Phrase, join
from dissectors.message import Message
from dissectors.protocol import Protocol

_REGISTER = "shtrih-kkt"
_ITEMS = (0x80, 0x81, 0x82, 0x83, 0xFF0D, 0xFF44, 0xFF46)
_DOCUMENT_STARTS = (0x8D, 0xFF05, 0xFF35, 0xFF37, 0xFF3D, 0xFF41, 0xFF42)
_DOCUMENT_ENDS = (
    *(0x41, 0x85, 0x88, 0x8E, 0xE0, 0xFF06, 0xFF08, 0xFF0B, 0xFF34, 0xFF36, 0xFF38, 0xFF3E, 0xFF43, 0xFF45),
    *(0xFF4A, 0xFF76, 0xFF77, 0xFF78, 0xFF7B, 0xFF7C),
)


def _where(exchange: Exchange) -> Phrase:
    return origin_of(exchange).reference


class Hint(ABC):
    def watches(self, protocol: Protocol, code: int) -> bool:
        return False

    def remember(self, exchange: Exchange) -> None:  # noqa: B027
        """A command that it watches has succeeded. This is the hot path: keep it, and read it only to explain."""

    @abstractmethod
    def explain(self, exchange: Exchange, protocol: Protocol, error: int) -> Phrase: ...


class _States(NamedTuple):
    status_codes: tuple[int, ...]
    # The commands that lead to another state, and the errors that a wrong one causes.
    changes: tuple[int, ...]
    errors: tuple[int, ...]


class LastState(Hint):
    _BY_PROTOCOL = {  # noqa: RUF012
        _REGISTER: _States(
            (0x10, 0x11),
            (*_DOCUMENT_STARTS, *_DOCUMENT_ENDS, *_ITEMS, 0x22, 0x23, 0xB0, 0xE2, 0xE3),
            (0x02, 0x16, 0x3C, 0x3D, 0x49, 0x4A, 0x4E, 0x55, 0x58, 0x6B, 0x72, 0x73, 0xC0, 0xC7),
        ),
        "shtrih-print": _States((0x11, 0x12), (0x08, 0x18, 0x19, 0x56), (123,)),
        "pilot": _States(
            (101,),
            (201, 203, 400, 401, 402, 407, 408, 420, 421),
            (0x03, 0x08, 0x13, 0x1D, 0x22, 0x23, 0x2D, 0x2E, 0x2F, 0x82, 0x96),
        ),
        "as-offline": _States((ord("u"),), (), (0x16, 0x1E)),
    }
    _TEXT = Phrase("The last status ({where}) said: {state}.", "Последний статус ({where}): {state}.")
    _SINCE = Phrase("After it, {title} succeeded ({where}).", "После него выполнена команда {title} ({where}).")

    _status: Exchange | None = None
    _change: Exchange | None = None

    def watches(self, protocol: Protocol, code: int) -> bool:
        states = self._BY_PROTOCOL.get(protocol.id)
        return states is not None and code in states.status_codes + states.changes

    def remember(self, exchange: Exchange) -> None:
        if exchange.reply and exchange.reply.command and exchange.reply.command.effect is POLL:
            self._status, self._change = exchange, None
        else:
            self._change = exchange

    def explain(self, exchange: Exchange, protocol: Protocol, error: int) -> Phrase:
        states, status, change = self._BY_PROTOCOL.get(protocol.id), self._status, self._change
        if states is None or status is None or error not in states.errors:
            return NO_TEXT
        since = self._SINCE.fill(title=change.title, where=_where(change)) if change else NO_TEXT
        return join(" ", [self._TEXT.fill(where=_where(status), state=reply_values(status.reply)), since])


class OwnState(Hint):
    """Every PRIM reply has the status."""

    _ERRORS = (0x07, 0x0D, 0x15, 0x23, 0x25, 0x29)
    _TEXT = Phrase("Its status: {state}.", "Его статус: {state}.")

    def explain(self, exchange: Exchange, protocol: Protocol, error: int) -> Phrase:
        if protocol.id != "prim" or error not in self._ERRORS or exchange.reply is None:
            return NO_TEXT
        state = exchange.reply.show("current_status")
        return self._TEXT.fill(state=state) if state.en else NO_TEXT


class Unsupported(Hint):
    _ERRORS = {  # noqa: RUF012
        _REGISTER: (0x36, 0x37),
        "shtrih-print": (120,),
        "pilot": (0x01,),
        "prim": (0x06,),
    }
    _FACTS = {  # noqa: RUF012
        "model": Phrase("The model is {value}.", "Модель: {value}."),
        "firmware": Phrase("The firmware is {value}.", "Прошивка: {value}."),
    }
    _UNTOLD = Phrase(
        "So far the capture names neither the model nor the firmware.",
        "До этого места в записи нет ни модели, ни прошивки.",
    )

    def explain(self, exchange: Exchange, protocol: Protocol, error: int) -> Phrase:
        if error not in self._ERRORS.get(protocol.id, ()):
            return NO_TEXT
        device = exchange.conversation.device
        told = [template.fill(value=device[fact]) for fact, template in self._FACTS.items() if fact in device]
        return join(" ", told) if told else self._UNTOLD


class TableNumbers(Hint):
    """Drivers assume table numbers, which differ between firmware lines."""

    _MODEL_QUERY = 0xF7
    _TABLE_COMMANDS = (0x1E, 0x1F, 0x2D, 0x2E)
    _TABLES = {  # noqa: RUF012
        "storage_table": Phrase("fiscal storage {number}", "ФН — {number}"),
        "ofd_table": Phrase("OFD {number}", "ОФД — {number}"),
        "ffd_table": Phrase("FFD version {number}", "версия ФФД — {number}"),
    }
    _TEXT = Phrase(
        "By F7h ({where}), this device's tables are: {tables}.", "По F7h ({where}) таблицы этого устройства: {tables}."
    )

    _model: Exchange | None = None

    def watches(self, protocol: Protocol, code: int) -> bool:
        return protocol.id == _REGISTER and code == self._MODEL_QUERY

    def remember(self, exchange: Exchange) -> None:
        if exchange.reply and "features" in exchange.reply.fields:
            self._model = exchange

    def explain(self, exchange: Exchange, protocol: Protocol, error: int) -> Phrase:
        model = self._model
        if model is None or model.reply is None or exchange.code not in self._TABLE_COMMANDS:
            return NO_TEXT
        fields = model.reply.fields
        tables = [name.fill(number=fields[key]) for key, name in self._TABLES.items() if fields.get(key)]
        return self._TEXT.fill(where=_where(model), tables=join(", ", tables)) if tables else NO_TEXT


def _tag_numbers(request: Message | None) -> list[int]:
    tags = request.fields.get("tags") if request else None
    return [entry["tag"] for entry in each_entry(tags or ()) if entry["tag"] is not None]


class EarlierTags(Hint):
    """A register refuses a tag, or a marking code, for what came before it, and does not say for what."""

    _DOCUMENT_TAGS, _ITEM_TAGS, _BIND_CODE = 0xFF0C, 0xFF4D, 0xFF67
    _MOST_KEPT = 16
    _OF_DOCUMENT = Phrase("Earlier tags of this document: {tags}.", "Прежние теги этого документа: {tags}.")
    _OF_ITEM = Phrase("Earlier tags of this item: {tags}.", "Прежние теги этой позиции: {tags}.")

    def __init__(self) -> None:
        self._of_document: deque[Exchange] = deque(maxlen=self._MOST_KEPT)
        self._of_item: deque[Exchange] = deque(maxlen=self._MOST_KEPT)

    def watches(self, protocol: Protocol, code: int) -> bool:
        codes = (self._DOCUMENT_TAGS, self._ITEM_TAGS, *_ITEMS, *_DOCUMENT_STARTS, *_DOCUMENT_ENDS)
        return protocol.id == _REGISTER and code in codes

    def remember(self, exchange: Exchange) -> None:
        code = exchange.code
        if code == self._DOCUMENT_TAGS:
            self._of_document.append(exchange)
        elif code == self._ITEM_TAGS:
            self._of_item.append(exchange)
        else:
            self._of_item.clear()
            if code not in _ITEMS:
                self._of_document.clear()

    def explain(self, exchange: Exchange, protocol: Protocol, error: int) -> Phrase:
        if exchange.code == self._DOCUMENT_TAGS:
            return self._listed(self._OF_DOCUMENT, self._of_document)
        if exchange.code in (self._ITEM_TAGS, self._BIND_CODE):
            return self._listed(self._OF_ITEM, self._of_item)
        return NO_TEXT

    @staticmethod
    def _listed(template: Phrase, exchanges: deque[Exchange]) -> Phrase:
        tags = [f"{number} (#{earlier.index})" for earlier in exchanges for number in _tag_numbers(earlier.request)]
        return template.fill(tags=", ".join(tags)) if tags else NO_TEXT


HINTS: tuple[type[Hint], ...] = (LastState, OwnState, Unsupported, TableNumbers, EarlierTags)
