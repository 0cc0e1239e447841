"""A family's commands and errors by their codes: all that a message needs of its protocol to put itself into words.

`Protocol` adds the reading and building of payloads. It makes messages, so a message knows only this part of it; for
the whole, ask the exchange, or the registry by the id.
"""

from collections.abc import Mapping

from dissectors.declaration import Command, DeviceError, Role
from dissectors.language import Phrase, join, verbatim

UNKNOWN_COMMAND = Phrase("Unknown command", "Неизвестная команда")
_UNKNOWN_ERROR = Phrase("Unknown error code", "Неизвестный код ошибки")


class CodeBook:
    id: str
    name: Phrase
    # One word, for a narrow column.
    short_name: Phrase | None = None
    commands: Mapping[int, Command]
    errors: Mapping[int, DeviceError]

    def spell(self, code: int) -> str:
        """A command code as the vendor writes it."""
        return f"{code:02X}h"

    def spell_error(self, code: int) -> str:
        return f"{code:02X}h"

    def title(self, code: int) -> Phrase:
        command = self.commands.get(code)
        return join(" ", [verbatim(self.spell(code)), command.name if command else UNKNOWN_COMMAND])

    def role_of(self, code: int | None) -> Role:
        command = None if code is None else self.commands.get(code)
        return command.role if command else Role.NONE

    def commands_that(self, role: Role) -> list[Command]:
        return [command for command in self.commands.values() if command.role & role]

    def error(self, code: int) -> DeviceError:
        return self.errors.get(code) or DeviceError(code, _UNKNOWN_ERROR)
