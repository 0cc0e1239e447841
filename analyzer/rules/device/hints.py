"""What the rest of a conversation says about a device error. Each hint adds a sentence, or nothing."""

from abc import ABC, abstractmethod
from collections import deque
from typing import NamedTuple

from analyzer.exchange import Exchange
from analyzer.summary import reply_values
from analyzer.wording import place
from dissectors.declaration import WRITE
from dissectors.fiscal.tags import each_entry
from dissectors.language import Phrase, join, verbatim
from dissectors.message import Message
from dissectors.protocol import Protocol

_NOTHING = verbatim("")
_REGISTER = "shtrih-kkt"


def _where(exchange: Exchange) -> Phrase:
    return join(", ", [verbatim(f"#{exchange.index}"), place(exchange.main_event)])


class Hint(ABC):
    def watches(self, protocol: Protocol, code: int) -> bool:
        return False

    def remember(self, exchange: Exchange) -> None:  # noqa: B027
        """A command that it watches has succeeded. This is the hot path: keep it, and read it only to explain."""

    @abstractmethod
    def explain(self, exchange: Exchange, protocol: Protocol, error: int) -> Phrase: ...


class _StateErrors(NamedTuple):
    status_codes: tuple[int, ...]
    errors: tuple[int, ...]


class LastState(Hint):
    _BY_PROTOCOL = {  # noqa: RUF012
        _REGISTER: _StateErrors(
            (0x10, 0x11), (0x02, 0x16, 0x3C, 0x3D, 0x49, 0x4A, 0x4E, 0x55, 0x58, 0x6B, 0x72, 0x73, 0xC0, 0xC7)
        ),
        "shtrih-print": _StateErrors((0x11, 0x12), (123,)),
        "pilot": _StateErrors((101,), (0x03, 0x08, 0x13, 0x1D, 0x22, 0x23, 0x2D, 0x2E, 0x2F, 0x82, 0x96)),
        "as-offline": _StateErrors((ord("u"),), (0x16, 0x1E)),
    }
    _TEXT = Phrase("The last status ({where}) said: {state}.", "Последний статус ({where}): {state}.")
    _SINCE = Phrase("After it, {title} succeeded ({where}).", "После него выполнена команда {title} ({where}).")

    _status: Exchange | None = None
    _last_write: Exchange | None = None

    def watches(self, protocol: Protocol, code: int) -> bool:
        known, command = self._BY_PROTOCOL.get(protocol.id), protocol.commands.get(code)
        return known is not None and (code in known.status_codes or (command is not None and command.effect is WRITE))

    def remember(self, exchange: Exchange) -> None:
        if exchange.reply and exchange.reply.command and exchange.reply.command.effect is WRITE:
            self._last_write = exchange
        else:
            self._status, self._last_write = exchange, None

    def explain(self, exchange: Exchange, protocol: Protocol, error: int) -> Phrase:
        known, status, write = self._BY_PROTOCOL.get(protocol.id), self._status, self._last_write
        if known is None or status is None or error not in known.errors:
            return _NOTHING
        since = self._SINCE.fill(title=write.title, where=_where(write)) if write else _NOTHING
        return join(" ", [self._TEXT.fill(where=_where(status), state=reply_values(status.reply)), since])


class OwnState(Hint):
    """Every PRIM reply has the status."""

    _ERRORS = (0x07, 0x0D, 0x15, 0x23, 0x25, 0x29)
    _TEXT = Phrase("Its status: {state}.", "Его статус: {state}.")

    def explain(self, exchange: Exchange, protocol: Protocol, error: int) -> Phrase:
        if protocol.id != "prim" or error not in self._ERRORS or exchange.reply is None:
            return _NOTHING
        state = exchange.reply.show("current_status")
        return self._TEXT.fill(state=state) if state.en else _NOTHING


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
            return _NOTHING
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
            return _NOTHING
        fields = model.reply.fields
        tables = [name.fill(number=fields[key]) for key, name in self._TABLES.items() if fields.get(key)]
        return self._TEXT.fill(where=_where(model), tables=join(", ", tables)) if tables else _NOTHING


def _tag_numbers(request: Message | None) -> list[int]:
    tags = request.fields.get("tags") if request else None
    return [entry["tag"] for entry in each_entry(tags or ()) if entry["tag"] is not None]


class EarlierTags(Hint):
    """A register refuses a tag, or a marking code, for what came before it, and does not say for what."""

    _DOCUMENT_TAGS, _ITEM_TAGS, _BIND_CODE = 0xFF0C, 0xFF4D, 0xFF67
    _ITEMS = (0x80, 0x81, 0x82, 0x83, 0xFF0D, 0xFF44, 0xFF46)
    _DOCUMENT_ENDS = (
        *(0x41, 0x85, 0x88, 0x8E, 0xE0, 0xFF06, 0xFF08, 0xFF0B, 0xFF34, 0xFF36, 0xFF38, 0xFF3E, 0xFF43, 0xFF45),
        *(0xFF4A, 0xFF76, 0xFF77, 0xFF78, 0xFF7B, 0xFF7C),
    )
    _DOCUMENT_STARTS = (0x8D, 0xFF05, 0xFF35, 0xFF37, 0xFF3D, 0xFF41, 0xFF42)
    _MEASURE = 2108
    _WRONG_PARAMETER = 0x33
    _MOST_KEPT = 16

    _OF_DOCUMENT = Phrase("Earlier tags of this document: {tags}.", "Прежние теги этого документа: {tags}.")
    _OF_ITEM = Phrase("Earlier tags of this item: {tags}.", "Прежние теги этой позиции: {tags}.")
    _NO_MEASURE = Phrase(
        "Tag 2108, the unit, was not sent for this item; some firmware needs it before FF67h.",
        "Тег 2108 (мера количества) для этой позиции не передан; некоторым прошивкам он нужен до FF67h.",
    )

    def __init__(self) -> None:
        self._of_document: deque[Exchange] = deque(maxlen=self._MOST_KEPT)
        self._of_item: deque[Exchange] = deque(maxlen=self._MOST_KEPT)
        self._item_seen = False

    def watches(self, protocol: Protocol, code: int) -> bool:
        codes = (self._DOCUMENT_TAGS, self._ITEM_TAGS, *self._ITEMS, *self._DOCUMENT_STARTS, *self._DOCUMENT_ENDS)
        return protocol.id == _REGISTER and code in codes

    def remember(self, exchange: Exchange) -> None:
        code = exchange.code
        if code == self._DOCUMENT_TAGS:
            self._of_document.append(exchange)
        elif code == self._ITEM_TAGS:
            self._of_item.append(exchange)
        else:
            self._of_item.clear()
            self._item_seen = code in self._ITEMS
            if not self._item_seen:
                self._of_document.clear()

    def explain(self, exchange: Exchange, protocol: Protocol, error: int) -> Phrase:
        code = exchange.code if protocol.id == _REGISTER else None
        if code == self._DOCUMENT_TAGS:
            return self._listed(self._OF_DOCUMENT, self._of_document)
        if code != self._ITEM_TAGS and code != self._BIND_CODE:
            return _NOTHING
        listed = self._listed(self._OF_ITEM, self._of_item)
        if code == self._ITEM_TAGS or error != self._WRONG_PARAMETER or not self._item_seen:
            return listed
        has_measure = any(self._MEASURE in _tag_numbers(earlier.request) for earlier in self._of_item)
        return listed if has_measure else join(" ", [listed, self._NO_MEASURE])

    @staticmethod
    def _listed(template: Phrase, exchanges: deque[Exchange]) -> Phrase:
        tags = [f"{number} (#{earlier.index})" for earlier in exchanges for number in _tag_numbers(earlier.request)]
        return template.fill(tags=", ".join(tags)) if tags else _NOTHING


class RequestRules(Hint):
    """Rules of the register that its document does not state; they are known from public bug reports."""

    _CORRECTION, _CHECK_CODE = 0xFF4A, 0xFF61
    _CORRECTION_OPERATIONS = (1, 3)
    _PIECE_STATUSES = (1, 3)
    _QUANTITY = 1023
    _OPERATION = Phrase(
        "FF4Ah takes only operations 1 (income) and 3 (expense), and this is {number}. "
        "Newer firmware corrects a return by a receipt that 8Dh opens with a type from 80h to 83h.",
        "FF4Ah принимает только операции 1 (приход) и 3 (расход), а здесь {number}. "
        "На новых прошивках возврат корректируют чеком, открытым командой 8Dh с типом от 80h до 83h.",
    )
    _PIECE_ITEM = Phrase(
        "Planned status {status} is for a piece item, and does not allow tag 1023; send it only with status 2 or 4.",
        "Планируемый статус {status} относится к штучному товару и не допускает тег 1023: он для статусов 2 и 4.",
    )

    def explain(self, exchange: Exchange, protocol: Protocol, error: int) -> Phrase:
        request = exchange.request
        if protocol.id != _REGISTER or request is None:
            return _NOTHING
        operation, status = request.fields.get("operation"), request.fields.get("planned_status")
        if exchange.code == self._CORRECTION and operation not in (None, *self._CORRECTION_OPERATIONS):
            return self._OPERATION.fill(number=operation)
        is_piece = exchange.code == self._CHECK_CODE and status in self._PIECE_STATUSES
        return (
            self._PIECE_ITEM.fill(status=status) if is_piece and self._QUANTITY in _tag_numbers(request) else _NOTHING
        )


HINTS: tuple[type[Hint], ...] = (LastState, OwnState, Unsupported, TableNumbers, EarlierTags, RequestRules)
