"""The fiscal storage's own commands, by their command byte. A host sees them only through a register's pass-through."""

from dissectors.declaration import (
    INFERRED,
    POLL,
    READ,
    WIRE,
    Command,
    Enum,
    Field,
    Int,
    Moment,
    Raw,
    Tail,
    by_code,
)
from dissectors.declaration.extents import Rest
from dissectors.fiscal.storage import (
    DATE_TIME,
    DOCUMENT_NUMBER,
    DOCUMENT_TYPES,
    EXCHANGE_STATUS,
    FOUND_DOCUMENT,
    STATUS,
    STORAGE_NUMBER,
)
from dissectors.fiscal.tags import Tags

TAGS = Field("tags", Tags(), "Tags", "Теги")

STORAGE_COMMANDS = by_code([
    Command(0x20, "Get OFD exchange status", "Запрос статуса обмена с ОФД", [], EXCHANGE_STATUS, effect=POLL),
    Command(0x30, "Get storage status", "Запрос статуса ФН", [], STATUS, effect=POLL, reply_summary="{phase}"),
    Command(0x31, "Get storage number", "Запрос номера ФН", [], [STORAGE_NUMBER], effect=READ),
    Command(0x32, "Get storage lifetime", "Запрос срока действия ФН", [], [
        Field("date", Moment("YMD"), "Valid until", "Действует до"),
        Tail(
            Field("registrations_left", Int(1), "Registrations left", "Осталось регистраций"),
            Field("registrations_done", Int(1), "Registrations done", "Выполнено регистраций"),
        ),
    ], effect=READ, reply_summary="{date}"),
    Command(0x40, "Find document by number", "Поиск документа по номеру", [DOCUMENT_NUMBER], FOUND_DOCUMENT,
            effect=READ, evidence=WIRE, summary="{document_number}", reply_summary="{document_type} {total}"),
    Command(0x41, "Get OFD acknowledgement", "Запрос квитанции ОФД", [DOCUMENT_NUMBER], [
        DATE_TIME,
        Field("ofd_sign", Raw(Rest(leave=4)), "OFD's fiscal sign", "Фискальный признак ОФД", volatile=True),
        DOCUMENT_NUMBER,
    ], effect=READ, evidence=INFERRED, summary="{document_number}", reply_summary="{datetime}"),
    Command(0x45, "Start reading a document's tags", "Запрос документа в формате TLV", [DOCUMENT_NUMBER], [
        Field("document_type", Enum(2, DOCUMENT_TYPES), "Document type", "Тип документа"),
        Field("length", Int(2), "Length of its tags", "Длина данных"),
    ], effect=READ, evidence=WIRE, summary="{document_number}", reply_summary="{document_type}"),
    Command(0x46, "Read a document's next tag", "Чтение следующего тега документа", [], [TAGS],
            effect=READ, evidence=WIRE, reply_summary="{tags}"),
])  # fmt: skip
