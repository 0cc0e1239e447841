"""The rules of a PRIM register's link, as public drivers keep them; no vendor's document was found.

    host     request   (DLE 0)            (NAK)
    device                     (progress)        reply

Nothing is acknowledged. A host that has no reply asks for the progress with DLE 0, and once the command has finished
sends NAK, which has the last reply sent again. ESC ESC leaves printer mode, and draws a reply that drivers do not look
into: outside that mode it bears an error. What the register does with a differing byte that comes twice is not known.
"""

from dissectors.discipline import Discipline, Goto, In, Means, On, PrinterModeSwitch, Signal, Table
from dissectors.framings.base import Control
from dissectors.prim.controls import ESC, LEAVE_PRINTER_MODE, PROGRESS_STATUS
from dissectors.prim.framing import PRIM
from dissectors.prim.memory import ENTER_PRINTER_MODE

_RECOGNISED, _FINISHED, _COMMAND_MODE = 0x04, 0x08, 0x40


def _control_signal(control: Control, data: bytes) -> Signal:
    if control is LEAVE_PRINTER_MODE:
        return On.DRAW
    if control.kind != PROGRESS_STATUS.kind:
        return On.OTHER
    if control is not PROGRESS_STATUS:
        return On.STATUS
    if data[0] & (_RECOGNISED | _FINISHED) == _RECOGNISED:
        return On.AT_WORK
    if not data[0] & _COMMAND_MODE:
        return On.PRINTING
    return On.REPLY_READY if data[0] & _RECOGNISED else On.STATUS


_UNASKED = {
    On.RESEND: Goto(In.SENT, Means.RESENT_UNASKED),
    On.RENUMBERED: Goto(In.SENT, Means.RESENT_UNASKED, anew=True),
}
_TABLE: Table = {
    In.IDLE: {On.AT_WORK: Goto(In.IDLE, Means.AT_WORK)},
    In.SENT: {On.REPLY_READY: Goto(In.SENT_ASKED), On.PRINTING: Goto(In.REFUSED, Means.IN_PRINTER_MODE)},
    # The reply that is ready may be the previous command's, and only NAK can tell.
    In.SENT_ASKED: {**_UNASKED, On.HOST_NAK: Goto(In.SENT)},
    In.WORKING: _UNASKED,
    In.GARBLED: {On.RESEND: Goto(In.SENT, Means.BLIND_RESEND)},
    In.DRAWN: {On.REPLY: Goto(In.DONE, Means.ROUTINE_REPLY), On.DRAW: Goto(In.DRAWN)},
    In.DONE: {On.HOST_NAK: Goto(In.DONE, Means.REPLY_REFUSED)},
}

_PRINTER_MODE = PrinterModeSwitch(ENTER_PRINTER_MODE, bytes([ESC, ESC]))

DISCIPLINES = (Discipline("PRIM", _TABLE, framing=PRIM, printer_mode=_PRINTER_MODE, control_signal=_control_signal),)
