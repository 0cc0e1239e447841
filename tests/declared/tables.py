"""The tables beside this file say once more, in the vendors' codes, what the families declare.

They are not regenerated, so a slip in a declaration shows as a difference. Make a deliberate change in both.
Each has a "[family]" line, and then rows of cells between bars; a cell is words between spaces.
"""

from pathlib import Path


def rows(table, protocol):
    section = None
    for line in Path(__file__).with_name(f"{table}.txt").read_text(encoding="utf-8").splitlines():
        if line.startswith("["):
            section = line.strip("[]")
        elif line and section == protocol.id:
            yield [cell.split() for cell in line.split("|")]


def commands_of(protocol):
    return {protocol.spell(code).removesuffix("h"): command for code, command in protocol.commands.items()}
