"""What else the model knows that bears on a refusal of the register."""

from analyzer.exchange import Exchange
from analyzer.model.device import DeviceModel
from dissectors.declaration import Role
from dissectors.fiscal.tags import each_entry
from dissectors.language import NO_TEXT, Phrase, join

_TABLE_COMMANDS = (0x1E, 0x1F, 0x2D, 0x2E)
_TABLES = {
    "storage_table": Phrase("fiscal storage {number}", "ФН — {number}"),
    "ofd_table": Phrase("OFD {number}", "ОФД — {number}"),
    "ffd_table": Phrase("FFD version {number}", "версия ФФД — {number}"),
}
_BY_MODEL = Phrase(
    "By F7h ({where}), this device's tables are: {tables}.", "По F7h ({where}) таблицы этого устройства: {tables}."
)
_MOST_TAGS = 16
_OF_DOCUMENT = Phrase("Earlier tags of this document: {tags}.", "Прежние теги этого документа: {tags}.")
_OF_ITEM = Phrase("Earlier tags of this item: {tags}.", "Прежние теги этой позиции: {tags}.")


def table_numbers(exchange: Exchange, model: DeviceModel) -> Phrase:
    """Drivers assume table numbers, which differ between firmware lines."""
    known = model.state.reported("model_parameters")
    if known is None or exchange.code not in _TABLE_COMMANDS:
        return NO_TEXT
    tables = [name.fill(number=known.value[key]) for key, name in _TABLES.items() if known.value.get(key)]
    return _BY_MODEL.fill(where=known.reference, tables=join(", ", tables)) if tables else NO_TEXT


def earlier_tags(exchange: Exchange, model: DeviceModel) -> Phrase:
    """A register refuses a tag, or a marking code, for what came before it, and does not say for what."""
    draft = model.tracker.draft if model.tracker else None
    if draft is None or not exchange.role & (Role.SENDS_TAGS | Role.SENDS_ITEM_TAGS | Role.BINDS_MARKING_CODE):
        return NO_TEXT
    template, sent = (
        (_OF_DOCUMENT, draft.receipt.tags) if Role.SENDS_TAGS in exchange.role else (_OF_ITEM, draft.item_tags)
    )
    tags = [
        f"{entry['tag']} (#{tag.origin.exchange})"
        for tag in sent[-_MOST_TAGS:]
        for entry in each_entry([tag.entry])
        if entry["tag"] is not None
    ]
    return template.fill(tags=", ".join(tags)) if tags else NO_TEXT
