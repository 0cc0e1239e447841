"""The rules of a Pilot register's links.

    host     request
    device            ACK  SYN  SYN  reply

To ENQ the register says ACK when it is ready, NAK when it is not, and SYN while it works. The host does not acknowledge
a reply; the vendor's driver sends NAK to have a damaged one repeated. Over UDP there is no ACK. Nothing says that a
number which comes twice is run once, so a repeated request may run again.
"""

from dissectors.discipline import Discipline, Goto, In, Means, On, Table, Timeouts, Wait
from dissectors.pilot.framing import PILOT

_SYN_MS = 500
# The vendor's driver tries this often.
_MOST_ATTEMPTS = 15
_AGAIN = Goto(In.SENT, Means.BLIND_RESEND)
_AGAIN_WHILE_BUSY = {
    On.RESEND: Goto(In.SENT, Means.RESENT_UNASKED),
    On.RENUMBERED: Goto(In.SENT, Means.RESENT_UNASKED, anew=True),
}

_EITHER_WAY: Table = {
    In.IDLE_ASKED: {
        On.DEVICE_ACK: Goto(In.READY),
        On.DEVICE_NAK: Goto(In.NOT_READY, Means.NOT_READY),
        On.AT_WORK: Goto(In.NOT_READY, Means.AT_WORK),
    },
    In.NOT_READY: {On.REQUEST: Goto(In.SENT, Means.SENT_WHILE_BUSY), On.AT_WORK: Goto(In.NOT_READY, Means.AT_WORK)},
    In.SENT: {On.DEVICE_NAK: Goto(In.REFUSED, Means.REQUEST_REFUSED)},
    In.SENT_ASKED: {On.DEVICE_NAK: Goto(In.SENT, Means.NOT_READY)},
    In.REFUSED_ASKED: {On.DEVICE_NAK: Goto(In.REFUSED, Means.NOT_READY)},
    In.WORKING: _AGAIN_WHILE_BUSY,
    In.WORKING_ASKED: {
        **_AGAIN_WHILE_BUSY,
        On.DEVICE_ACK: Goto(In.FORGOTTEN),
        On.DEVICE_NAK: Goto(In.WORKING, Means.AT_WORK),
    },
    In.FORGOTTEN: {On.RESEND: _AGAIN},
    In.GARBLED: {On.RESEND: _AGAIN},
    In.DONE: {On.HOST_NAK: Goto(In.DONE, Means.REPLY_REFUSED)},
}
_ACKNOWLEDGED: Table = {In.SENT: {On.DEVICE_ACK: Goto(In.WORKING)}, In.REFUSED: {On.DEVICE_ACK: Goto(In.WORKING)}}
_PATH = (On.REQUEST, On.DEVICE_ACK, On.REPLY)

UDP = Discipline("Pilot over UDP", _EITHER_WAY, framing=PILOT, over="udp", most_attempts=_MOST_ATTEMPTS, overlaps=True)
SERIAL = Discipline(
    "Pilot",
    _EITHER_WAY,
    _ACKNOWLEDGED,
    framing=PILOT,
    ordinary=[_PATH, (On.ENQ, On.DEVICE_ACK, *_PATH)],
    # A working register need not be heard from any sooner.
    waits=[Wait(On.DEVICE_ACK, _SYN_MS), Wait(On.AT_WORK, _SYN_MS)],
    timeouts=Timeouts(syn_ms=_SYN_MS),
    most_attempts=_MOST_ATTEMPTS,
)

DISCIPLINES = (UDP, SERIAL)
