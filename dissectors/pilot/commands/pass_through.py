"""Command 200, which carries a command to the fiscal storage and brings back its answer."""

from collections.abc import Mapping

from dissectors.declaration import (
    NOT_DOCUMENTED,
    WIRE,
    Bit,
    Bits,
    Command,
    Fact,
    Field,
    Int,
    Layout,
    OneOf,
    Private,
    Raw,
    Switch,
    Tail,
)
from dissectors.fiscal.storage import STORAGE_ERRORS
from dissectors.fiscal.storage_commands import STORAGE_COMMANDS
from dissectors.pilot.block import Block
from dissectors.pilot.fields import PASSWORD, RESERVED_MODE

_COMMAND_NAMES = {
    code: (f"{code:02X}h {command.name.en}", f"{code:02X}h {command.name.ru}")
    for code, command in STORAGE_COMMANDS.items()
}
_ANSWER_NAMES = {0: ("success", "успешно")} | {code: entry.text for code, entry in STORAGE_ERRORS.items()}

_STORAGE_COMMAND = Field(
    "storage_command", Int(1, names=_COMMAND_NAMES, in_hex=True), "Storage command", "Команда ФН", limit=NOT_DOCUMENTED
)
STORAGE_ANSWER = Field(
    "storage_answer",
    Bits(
        1,
        Bit(0, "code", "Result", "Результат", width=7, names=_ANSWER_NAMES),
        Bit(7, "warning", "The storage has a warning", "У ФН есть предупреждение"),
    ),
    "Storage answer",
    "Ответ ФН",
)
_UNKNOWN_DATA = [Tail(Field("data", Raw(), "Storage data", "Данные ФН", private=Private.CONTENT, limit=NOT_DOCUMENTED))]


def _by_storage_command(layouts: Mapping[int, Layout]) -> Switch:
    return Switch(_STORAGE_COMMAND.key, {code: layout.nodes for code, layout in layouts.items()}, _UNKNOWN_DATA)


_PARAMETERS = _by_storage_command({code: command.request for code, command in STORAGE_COMMANDS.items()})
_RESULTS = _by_storage_command({code: command.reply for code, command in STORAGE_COMMANDS.items()})

PASS_THROUGH = Command(
    200, "Storage command", "Команда ФН",
    [PASSWORD, RESERVED_MODE.limited(OneOf(0, seen=[0x30], firm=False)), Block(_STORAGE_COMMAND, _PARAMETERS)],
    [Block(STORAGE_ANSWER, Switch("storage_answer.code", {0: [_RESULTS]}, _UNKNOWN_DATA))],
    evidence=WIRE, summary="{storage_command} {document_number}",
    # An answer has only one of the values that stand together.
    reply_summary="{phase}{date}{tags}{check_state}{document_type} {total}",
    note=("The return code stays 0 when the storage refuses; the refusal is in the storage's answer.",
          "Если ФН отказал, код возврата остаётся нулевым: отказ виден в ответе ФН."),
    tells={Fact.STORAGE_EXPIRY: "date"},
)  # fmt: skip
