"""The rules of a Shtrih-Print scale's links. On a serial line it shakes hands as a Shtrih register does.

Over UDP the answers to ENQ are the other way round: ACK is "ready", and NAK is "wait a second". A request that begins
with STX gets its reply and no more. One that begins with STE is in sync mode: the scale keeps the reply until the host
acknowledges it, so after a loss the host sends ENQ, and gets either that reply or ACK, which proves the request lost.
A broadcast is never answered.
"""

from dissectors.discipline import BEFORE_REQUEST, Discipline, Goto, In, Means, On, Table, Timeouts, Wait, in_every_state
from dissectors.shtrih_print.commands.link import PORT
from dissectors.shtrih_print.datagram_framing import SCALE_DATAGRAM, STE
from dissectors.shtrih_serial.framing import LRC
from dissectors.shtrih_serial.link import CONFIRMED_REPLIES, ORDINARY, TABLES

SERIAL = Discipline(
    "Shtrih-Print",
    *TABLES,
    framing=LRC,
    ordinary=ORDINARY,
    waits=[Wait(On.ENQ, 1000), Wait(On.REQUEST, byte_timeouts=2)],
    timeouts=Timeouts(enq_ms=1000, ack_byte_timeouts=2),
    port_field=PORT.key,
)

_HELD = Goto(In.REFUSED)
_DATAGRAMS: Table = {
    In.IDLE_ASKED: {
        On.DEVICE_ACK: Goto(In.READY),
        On.DEVICE_NAK: Goto(In.NOT_READY, Means.NOT_READY),
        On.BUSY: Goto(In.IDLE),
    },
    In.NOT_READY: {On.REQUEST: Goto(In.SENT, Means.SENT_WHILE_BUSY)},
    In.SENT: {On.DEVICE_NAK: Goto(In.REFUSED, Means.REQUEST_REFUSED), On.BUSY: _HELD},
    In.SENT_ASKED: {On.DEVICE_NAK: Goto(In.SENT, Means.NOT_READY)},
    In.REFUSED_ASKED: {On.DEVICE_NAK: Goto(In.REFUSED, Means.NOT_READY), On.BUSY: _HELD},
}
_AFTER_NAK = [Wait(On.DEVICE_NAK, 1000)]
_ASKING_FIRST = (On.ENQ, On.DEVICE_ACK)

UDP = Discipline(
    "Shtrih-Print over UDP",
    _DATAGRAMS,
    framing=SCALE_DATAGRAM,
    ordinary=[(On.REQUEST, On.REPLY), (*_ASKING_FIRST, On.REQUEST, On.REPLY)],
    waits=_AFTER_NAK,
    overlaps=True,
)

_SYNC: Table = {
    In.SENT: {On.RESEND: Goto(In.SENT, Means.RESENT_UNASKED), On.HOST_ACK: Goto(In.DONE, Means.REPLY_UNSEEN)},
    # NAK: the scale awaits ACK of a reply, which was lost.
    In.SENT_ASKED: {On.DEVICE_ACK: Goto(In.REFUSED, Means.NEVER_ARRIVED)},
    In.REPLIED_ASKED: {On.DEVICE_ACK: Goto(In.DONE), On.DEVICE_NAK: Goto(In.REPLIED, Means.STILL_HELD)},
}
_CONFIRMED = (On.REQUEST, On.REPLY, On.HOST_ACK)

SYNC = Discipline(
    "Shtrih-Print in sync mode",
    CONFIRMED_REPLIES,
    _DATAGRAMS,
    _SYNC,
    framing=SCALE_DATAGRAM,
    start=STE,
    ordinary=[_CONFIRMED, (*_ASKING_FIRST, *_CONFIRMED)],
    waits=_AFTER_NAK,
)


def _broadcast(name: str, meaning: Means | None = None, start: int | None = None) -> Discipline:
    return Discipline(
        name,
        in_every_state({On.REQUEST: Goto(In.DONE, meaning, anew=True)}),
        {state: {On.REQUEST: Goto(In.DONE, meaning)} for state in BEFORE_REQUEST},
        framing=SCALE_DATAGRAM,
        over="broadcast",
        start=start,
        ordinary=[] if meaning else [(On.REQUEST,)],
    )


BROADCAST = _broadcast("Shtrih-Print broadcast")
SYNC_BROADCAST = _broadcast("Shtrih-Print broadcast in sync mode", Means.SYNC_IN_BROADCAST, STE)

DISCIPLINES = (SERIAL, BROADCAST, SYNC_BROADCAST, UDP, SYNC)
