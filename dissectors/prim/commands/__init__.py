"""Every PRIM command, by its code."""

from dissectors.declaration import by_code
from dissectors.prim.commands import shifts

COMMANDS = by_code(shifts.COMMANDS)
