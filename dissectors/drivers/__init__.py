"""What the drivers of every family have in common: the OPOS and JavaPOS standard, and the system's own failures."""

from dissectors.drivers.system import SYSTEM
from dissectors.drivers.upos import UPOS

COMMON_GLOSSARIES = (UPOS, SYSTEM)
