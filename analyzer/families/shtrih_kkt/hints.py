"""What earlier commands say about a refusal of the register."""

from collections import deque

from analyzer.exchange import Exchange
from analyzer.rules.device.hints import ErrorHint
from analyzer.wording.terms import origin_of
from dissectors.declaration import Role
from dissectors.fiscal.tags import each_entry
from dissectors.language import NO_TEXT, Phrase, join
from dissectors.message import Message
from dissectors.protocol import Protocol

_BEGINS_OR_ENDS_DOCUMENT = (
    Role.OPENS_RECEIPT | Role.CLOSES_RECEIPT | Role.WHOLE_RECEIPT | Role.CANCELS_DOCUMENT
    | Role.BEGINS_REPORT | Role.ISSUES_REPORT | Role.OPENS_SHIFT | Role.CLOSES_SHIFT
)  # fmt: skip


class TableNumbers(ErrorHint):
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
        return code == self._MODEL_QUERY

    def remember(self, exchange: Exchange) -> None:
        if exchange.reply and "features" in exchange.reply.fields:
            self._model = exchange

    def explain(self, exchange: Exchange, protocol: Protocol) -> Phrase:
        model = self._model
        if model is None or model.reply is None or exchange.code not in self._TABLE_COMMANDS:
            return NO_TEXT
        fields = model.reply.fields
        tables = [name.fill(number=fields[key]) for key, name in self._TABLES.items() if fields.get(key)]
        return self._TEXT.fill(where=origin_of(model).reference, tables=join(", ", tables)) if tables else NO_TEXT


def _tag_numbers(request: Message | None) -> list[int]:
    tags = request.fields.get("tags") if request else None
    return [entry["tag"] for entry in each_entry(tags or ()) if entry["tag"] is not None]


class EarlierTags(ErrorHint):
    """A register refuses a tag, or a marking code, for what came before it, and does not say for what."""

    _MOST_KEPT = 16
    _OF_DOCUMENT = Phrase("Earlier tags of this document: {tags}.", "Прежние теги этого документа: {tags}.")
    _OF_ITEM = Phrase("Earlier tags of this item: {tags}.", "Прежние теги этой позиции: {tags}.")

    def __init__(self) -> None:
        self._of_document: deque[Exchange] = deque(maxlen=self._MOST_KEPT)
        self._of_item: deque[Exchange] = deque(maxlen=self._MOST_KEPT)

    def watches(self, protocol: Protocol, code: int) -> bool:
        roles = Role.SENDS_TAGS | Role.SENDS_ITEM_TAGS | Role.ADDS_ITEM | _BEGINS_OR_ENDS_DOCUMENT
        return bool(protocol.role_of(code) & roles)

    def remember(self, exchange: Exchange) -> None:
        role = exchange.role
        if Role.SENDS_TAGS in role:
            self._of_document.append(exchange)
        elif Role.SENDS_ITEM_TAGS in role:
            self._of_item.append(exchange)
        else:
            self._of_item.clear()
            if Role.ADDS_ITEM not in role:
                self._of_document.clear()

    def explain(self, exchange: Exchange, protocol: Protocol) -> Phrase:
        if Role.SENDS_TAGS in exchange.role:
            return self._listed(self._OF_DOCUMENT, self._of_document)
        if exchange.role & (Role.SENDS_ITEM_TAGS | Role.BINDS_MARKING_CODE):
            return self._listed(self._OF_ITEM, self._of_item)
        return NO_TEXT

    @staticmethod
    def _listed(template: Phrase, exchanges: deque[Exchange]) -> Phrase:
        tags = [f"{number} (#{earlier.index})" for earlier in exchanges for number in _tag_numbers(earlier.request)]
        return template.fill(tags=", ".join(tags)) if tags else NO_TEXT
