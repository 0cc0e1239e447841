"""What the Lua in this package is told of the declarations."""

from dissectors.as_offline import commands as as_commands
from dissectors.as_offline.kinds import Caveat, NetworkNumber, PaddedDigits
from dissectors.as_offline.questions import Undecided
from dissectors.lua.filter_fields import TEXT
from dissectors.lua.layouts import Layouts, OwnTypes, Table
from dissectors.lua.plug_in import WiresharkPart, usual_heads
from dissectors.protocol import Protocol


def _facts(protocol: Protocol, layouts: Layouts) -> Table:
    return {
        "heads": usual_heads(protocol, layouts),
        "start_report": as_commands.START_REPORT,
        "next_report_line": as_commands.NEXT_REPORT_LINE,
    }


def _readings(layouts: Layouts, kind: Undecided, key: str) -> Table:
    names = kind.question.readings
    return {"readings": [{"name": names[name], "kind": layouts.kind(one, key)} for name, one in kind.kinds.items()]}


_TYPES = OwnTypes(
    handlers={
        PaddedDigits: ("padded_digits", "widths"),
        Undecided: ("undecided",),
        NetworkNumber: ("raw",),
        Caveat: ("caveat", "value", "text"),
    },
    details={Undecided: _readings},
    forms={PaddedDigits: TEXT},
)

WIRESHARK = WiresharkPart("AS-Offline", _facts, _TYPES, errors_vary_by_command=False)
