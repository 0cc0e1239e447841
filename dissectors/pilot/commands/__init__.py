"""Every Pilot command, by its code. Those from 200 up begin with the password."""

from dissectors.declaration import by_code
from dissectors.pilot.commands import marking, ofd, pass_through, printing, receipts, settings, status, storage

COMMANDS = by_code(
    status.COMMANDS,
    settings.COMMANDS,
    storage.COMMANDS,
    [pass_through.PASS_THROUGH],
    ofd.COMMANDS,
    receipts.COMMANDS,
    marking.COMMANDS,
    printing.COMMANDS,
)
