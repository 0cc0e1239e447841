"""Every PRIM command, by its code."""

from dissectors.declaration import by_code
from dissectors.prim.commands import free_form, receipts, settings, shifts, storage

COMMANDS = by_code(shifts.COMMANDS, receipts.COMMANDS, free_form.COMMANDS, settings.COMMANDS, storage.COMMANDS)
