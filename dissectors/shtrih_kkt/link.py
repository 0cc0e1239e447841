"""The rules of a Shtrih register's links. The standard handshake is the scale's too.

The 8F transport has no controls. The register runs a request only if its number is the last one plus 1, and answers any
other with its last reply. So a host repeats its request, with the same number, for as long as it has no reply.
"""

from dissectors.discipline import Discipline, Goto, In, Means, On, Table, Wait
from dissectors.shtrih_kkt.fields import PORT
from dissectors.shtrih_kkt.stuffed_framing import STUFFED
from dissectors.shtrih_serial.framing import LRC
from dissectors.shtrih_serial.link import ORDINARY, TABLES

STANDARD = Discipline(
    "Shtrih register",
    *TABLES,
    framing=LRC,
    ordinary=ORDINARY,
    # The register may take one byte timeout to react.
    waits=[Wait(On.ENQ, byte_timeouts=1), Wait(On.REQUEST, byte_timeouts=1)],
    # In the host's diagram that the document recommends.
    most_attempts=10,
    port_field=PORT.key,
)

_SAME_NUMBER = Goto(In.SENT, Means.SAFE_RESEND)
_NEW_NUMBER = Goto(In.SENT, Means.RESENT_RENUMBERED, anew=True)
_BY_NUMBER: Table = {
    In.SENT: {On.RESEND: _SAME_NUMBER, On.RENUMBERED: _NEW_NUMBER, On.STRAY_REPLY: Goto(In.REFUSED)},
    In.SENT_ASKED: {On.RESEND: _SAME_NUMBER},
    In.GARBLED: {On.RESEND: _SAME_NUMBER, On.RENUMBERED: _NEW_NUMBER},
    In.DONE: {On.RESEND: Goto(In.DONE, Means.SAFE_RESEND)},
}

NUMBERED = Discipline(
    "Shtrih 8F", _BY_NUMBER, framing=STUFFED, waits=[Wait(On.REQUEST, byte_timeouts=1)], port_field=PORT.key
)

DISCIPLINES = (STANDARD, NUMBERED)
