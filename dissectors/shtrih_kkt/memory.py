"""Table values carry no type on the wire: it is remembered from the replies to 2Dh and 2Eh."""

import re
from typing import Any

from dissectors.declaration.layout import NO_CONTEXT, Context
from dissectors.memory import Memory
from dissectors.message import Head, Message
from dissectors.shtrih_kkt.commands.tables import (
    CASHIERS_TABLE,
    FIELD_STRUCTURE,
    NUMBER_SIZES,
    READ_TABLE,
    TABLE_STRUCTURE,
    WRITE_TABLE,
    FieldType,
    ValueType,
)

_PASSWORD_NAME = re.compile(r"ПАРОЛ|PASS|\b(PIN|ПИН|PSK|KEY|КЛЮЧ)\b", re.IGNORECASE)
_IDENTIFIER_NAME = re.compile(r"ЗАВОДСК|SERIAL|\b(ИНН|INN|РНМ|RNM)\b", re.IGNORECASE)

# Where a request has the table's number, and where 1Eh and 1Fh have the field's.
_TABLE_AT, _FIELD_AT = 5, 8


def _value_type(table: int, structure: dict[str, Any]) -> ValueType | None:
    name = structure["field_name"]
    is_password = _PASSWORD_NAME.search(name)
    if structure["field_type"] == FieldType.TEXT:
        return ValueType.TEXT_PASSWORD if is_password else ValueType.TEXT
    if structure["field_type"] != FieldType.NUMBER or structure["size"] not in NUMBER_SIZES:
        return None
    # A single byte with such a name is a switch, as in "ask for a password".
    if table == CASHIERS_TABLE or (is_password and structure["size"] > 1):
        return ValueType.NUMERIC_PASSWORD
    return ValueType.IDENTIFIER if _IDENTIFIER_NAME.search(name) and structure["size"] > 1 else ValueType.NUMBER


class TableMemory(Memory):
    """Tables and fields are numbered by one byte each, which bounds what is kept."""

    watches = frozenset({TABLE_STRUCTURE.code, FIELD_STRUCTURE.code})

    def __init__(self) -> None:
        super().__init__()
        self._tables: dict[int, dict[str, Any]] = {}
        self._fields: dict[tuple[int, int], dict[str, Any]] = {}

    def learn(self, request: Message | None, reply: Message) -> None:
        if request is None or request.head.code != reply.head.code or reply.head.error != 0:
            return
        if request.checksum == "bad" or request.missing or reply.missing:
            return
        if reply.command is TABLE_STRUCTURE:
            self._tables[request.fields["table"]] = {"table_name": reply.fields["table_name"]}
        elif reply.command is FIELD_STRUCTURE:
            table, structure = request.fields["table"], reply.fields
            self._fields[table, request.fields["field"]] = {
                "field_name": structure["field_name"],
                "value_type": _value_type(table, structure),
                "value_size": structure["size"],
            }

    def request_context(self, head: Head, payload: bytes) -> Context:
        if head.code in (WRITE_TABLE.code, READ_TABLE.code) and len(payload) > _FIELD_AT:
            table = payload[_TABLE_AT]
            return self._tables.get(table, {}) | self._fields.get((table, payload[_FIELD_AT]), {})
        if head.code == FIELD_STRUCTURE.code and len(payload) > _TABLE_AT:
            return self._tables.get(payload[_TABLE_AT], NO_CONTEXT)
        return NO_CONTEXT

    def reply_context(self, head: Head, payload: bytes, request: Message | None) -> Context:
        return {**request.context, **request.fields} if request else NO_CONTEXT
