"""What each event is to a link's table, and whose turn it is."""

from functools import cache

from analyzer.event import Event
from analyzer.exchange import Exchange
from captures.chunk import DEVICE, HOST, Link, Side
from dissectors.discipline import ACCEPTED, UNCONFIRMED, Discipline, In, On, Signal

_FROM_EITHER = {"enq": On.ENQ, "filler": On.FILLER, "replied": On.REPLIED}
# The controls that their kind tells, by side.
PLAIN_SIGNALS: dict[Side | None, dict[str, Signal]] = {
    HOST: {**_FROM_EITHER, "ack": On.HOST_ACK, "nak": On.HOST_NAK, "status-request": On.STATUS_REQUEST},
    DEVICE: {**_FROM_EITHER, "ack": On.DEVICE_ACK, "nak": On.DEVICE_NAK, "syn": On.AT_WORK, "busy": On.BUSY},
    None: _FROM_EITHER,
}

_FROM_HOST = frozenset({On.ENQ, On.HOST_ACK, On.HOST_NAK, On.STATUS_REQUEST})
_PROMPTED = frozenset({In.IDLE_ASKED, In.SENT, In.SENT_ASKED, In.REFUSED_ASKED, In.WORKING_ASKED, In.REPLIED_ASKED})
_OWED = UNCONFIRMED | ACCEPTED - {In.FORGOTTEN}


def is_serial_line(link: Link) -> bool:
    """A program's log that names no port may as well be of a network link."""
    return link.transport == "serial" and (not link.stamped_by_program or link.name.startswith(("COM", "/dev/")))


def signal_of(event: Event, discipline: Discipline) -> Signal:
    """A frame counts as a request or a reply, whichever it answers or repeats."""
    if event.frame is not None:
        return On.REQUEST if event.side == HOST else On.REPLY
    if event.kind == "filler" and is_serial_line(event.chunk.link):
        # Only a network link has filler, so the rules must see this byte.
        return On.STATUS
    signal = PLAIN_SIGNALS[event.side].get(event.kind)
    if signal is None and event.control is not None and discipline.control_signal is not None:
        return discipline.control_signal(event.control, event.data)
    return signal or On.OTHER


# For each state, by a control's kind: who sends it, the next state, and whether it begins an exchange.
OrdinarySteps = dict[In, dict[str, tuple[Side, In, bool]]]


@cache
def ordinary_steps(discipline: Discipline) -> OrdinarySteps:
    """The moves that controls make on a table's ordinary paths, in the form that is quickest to look up."""
    return {
        state: {
            kind: (side, move.to, move.anew)
            for side in (DEVICE, HOST)
            for kind, signal in PLAIN_SIGNALS[side].items()
            if (move := row[signal]).meaning is None
            and signal is not On.FILLER
            and (side == HOST) == (signal in _FROM_HOST)
        }
        for state, row in discipline.moves.items()
    }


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
