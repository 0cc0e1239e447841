"""The rules of a PRIM register's link, as public drivers keep them; no vendor's document was found.

    host     request   (DLE 0)            (NAK)
    device                     (progress)        reply

Nothing is acknowledged. A host that has no reply asks for the progress with DLE 0, and once the command has finished
sends NAK, which has the last reply sent again. ESC ESC leaves printer mode, and draws a reply that drivers do not look
into: outside that mode it bears an error. What the register does with a differing byte that comes twice is not known.
"""

from dissectors.discipline import Discipline, In, Means, Move, On, Signal, Table
from dissectors.framings.base import Control
from dissectors.prim.controls import LEAVE_PRINTER_MODE, PROGRESS_STATUS
from dissectors.prim.framing import PRIM

_RECOGNISED, _FINISHED = 0x04, 0x08


def _control_signal(control: Control, data: bytes) -> Signal:
    if control is LEAVE_PRINTER_MODE:
        return On.DRAW
    if control.kind != PROGRESS_STATUS.kind:
        return On.OTHER
    is_working = control is PROGRESS_STATUS and data[0] & (_RECOGNISED | _FINISHED) == _RECOGNISED
    return On.AT_WORK if is_working else On.STATUS


_TABLE: Table = {
    In.IDLE: {On.AT_WORK: Move(In.IDLE, Means.AT_WORK)},
    In.WORKING: {
        On.RESEND: Move(In.SENT, Means.RESENT_UNASKED),
        On.RENUMBERED: Move(In.SENT, Means.RESENT_UNASKED, anew=True),
    },
    In.GARBLED: {On.RESEND: Move(In.SENT, Means.BLIND_RESEND)},
    In.DRAWN: {On.REPLY: Move(In.DONE, Means.ROUTINE_REPLY), On.DRAW: Move(In.DRAWN)},
    In.DONE: {On.HOST_NAK: Move(In.DONE, Means.REPLY_REFUSED)},
}

DISCIPLINES = (Discipline("PRIM", _TABLE, framing=PRIM, control_signal=_control_signal),)
