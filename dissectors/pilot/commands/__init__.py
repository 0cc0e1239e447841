"""Every Pilot command, by its code. Those from 200 up begin with the password."""

from dissectors.declaration import by_code
from dissectors.pilot.commands import status

COMMANDS = by_code(status.COMMANDS)
