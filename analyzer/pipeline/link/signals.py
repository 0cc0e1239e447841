"""What each event is to a link's table, and whose turn it is."""

from analyzer.event import Event
from analyzer.exchange import Exchange
from captures.chunk import DEVICE, HOST, Side
from dissectors.discipline import ACCEPTED, UNCONFIRMED, Discipline, In, On, Signal

_FROM_EITHER = {"enq": On.ENQ, "filler": On.FILLER, "replied": On.REPLIED}
# The controls that their kind tells, by side.
PLAIN_SIGNALS: dict[Side | None, dict[str, Signal]] = {
    HOST: {**_FROM_EITHER, "ack": On.HOST_ACK, "nak": On.HOST_NAK, "status-request": On.STATUS_REQUEST},
    DEVICE: {**_FROM_EITHER, "ack": On.DEVICE_ACK, "nak": On.DEVICE_NAK, "syn": On.AT_WORK, "busy": On.BUSY},
    None: _FROM_EITHER,
}

_PROMPTED = frozenset({In.IDLE_ASKED, In.SENT, In.SENT_ASKED, In.REFUSED_ASKED, In.WORKING_ASKED, In.REPLIED_ASKED})
_OWED = UNCONFIRMED | ACCEPTED - {In.FORGOTTEN}


def signal_of(event: Event, discipline: Discipline) -> Signal:
    """A frame counts as a request or a reply, whichever it answers or repeats."""
    if event.frame is not None:
        return On.REQUEST if event.side == HOST else On.REPLY
    signal, control = PLAIN_SIGNALS[event.side].get(event.kind), event.control
    if signal is not None or control is None:
        return signal or On.OTHER
    if control.draws_reply:
        return On.DRAW
    if control.kind == "status":
        return discipline.status_signal(control, event.data) if discipline.status_signal else On.STATUS
    return On.OTHER


def is_due(exchange: Exchange | None, side: Side | None, event: Event) -> bool:
    """Whether the protocol's turns call for such an event now."""
    state = exchange.link_state if exchange else In.IDLE
    last = exchange.events[-1] if exchange else None
    owed = state in _OWED and exchange is not None and exchange.reply is None
    if event.kind == "ack" or event.kind == "nak":
        return state in _PROMPTED if side == DEVICE else last is not None and last.side == DEVICE and not owed
    if event.frame is None and event.kind != "enq":
        return True
    if side != DEVICE:
        return state not in _PROMPTED and not owed
    return owed or (last is not None and last.kind in ("ack", "nak") and last.meaning is not None)
