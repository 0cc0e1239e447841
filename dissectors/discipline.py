"""The words in which a family declares the rules of its link: who may say what, when, and what that proves.

A `Discipline` is a table. Its rows are the states of one exchange, its columns are the signals that can be seen on the
link, and each cell is a `Goto` to the next state. The same byte proves different things in different tables:

    A request draws no answer, so the host sends ENQ, and the device says NAK.
    On one link that is "I am idle": the request never arrived. On another it is "not ready", and proves nothing.

A table lists only where it differs from `_COMMON`, the plain order of request and reply. A sniffer has to take whatever
comes, so a signal that no row expects leaves the state as it is. `ordinary` names the paths of a healthy exchange: the
moves along them carry no `LinkMeaning`, and every other move carries one, for the rules to read.

`analyzer.pipeline.link.engine` runs the tables.
"""

from collections.abc import Callable, Mapping, Sequence
from enum import StrEnum, auto
from typing import NamedTuple

from dissectors.framings.base import Control, Framing


class LinkState(StrEnum):
    """Where one exchange stands. In a state that ends in ASKED, the host has sent ENQ and awaits the answer."""

    IDLE = auto()
    IDLE_ASKED = auto()
    READY = auto()
    NOT_READY = auto()
    # The request is out, and nothing shows whether it arrived.
    SENT = auto()
    SENT_ASKED = auto()
    # The device has shown that it will not run the request.
    REFUSED = auto()
    REFUSED_ASKED = auto()
    # The device has shown that it has the request.
    WORKING = auto()
    WORKING_ASKED = auto()
    # It had the request, and now has no reply to give.
    FORGOTTEN = auto()
    # The reply came damaged.
    GARBLED = auto()
    # The reply awaits the host's ACK.
    REPLIED = auto()
    REPLIED_ASKED = auto()
    # A control is out that is answered with a frame.
    DRAWN = auto()
    DONE = auto()


class Signal(StrEnum):
    """What an event is to the link."""

    ENQ = auto()
    REQUEST = auto()
    # The open exchange's request again, with the same number or with none; and with another number.
    RESEND = auto()
    RENUMBERED = auto()
    HOST_ACK = auto()
    HOST_NAK = auto()
    # A control that draws a reply frame, though it is no request.
    DRAW = auto()
    STATUS_REQUEST = auto()

    REPLY = auto()
    DAMAGED_REPLY = auto()
    # It answers some other request.
    STRAY_REPLY = auto()
    REPEATED_REPLY = auto()
    DEVICE_ACK = auto()
    DEVICE_NAK = auto()
    # SYN, or a status that says the same.
    AT_WORK = auto()
    # The device is held by another host.
    BUSY = auto()
    STATUS = auto()
    # Statuses: the last command is finished and its reply can be asked for; all bytes now go to the printer.
    REPLY_READY = auto()
    PRINTING = auto()
    FILLER = auto()
    # A driver's log says that a reply came, and does not show it.
    REPLIED = auto()
    OTHER = auto()


class LinkMeaning(StrEnum):
    """What an event off the ordinary path shows."""

    NOTHING = auto()
    REQUEST_REFUSED = auto()
    REPLY_REFUSED = auto()
    # The device is idle, so the request never reached it.
    NEVER_ARRIVED = auto()
    NOT_READY = auto()
    # The device works on a command, which may be from before this exchange.
    AT_WORK = auto()
    # The host acknowledged a reply that the capture lacks.
    REPLY_UNSEEN = auto()
    REPLY_REPEATED = auto()
    # The reply to a control: its code and its error say nothing.
    ROUTINE_REPLY = auto()
    # The device cannot run it twice; and it can.
    SAFE_RESEND = auto()
    BLIND_RESEND = auto()
    # The rest of a frame that a start byte within it has cut in two.
    FRAGMENT = auto()
    # The reply is the last one again, since the request had the last one's number.
    NUMBER_REUSED = auto()
    # The request itself, come back on the device's wire.
    ECHO = auto()

    # Breaches of a table.
    RESENT_UNASKED = auto()
    RESENT_RENUMBERED = auto()
    SENT_WHILE_BUSY = auto()
    # The device still holds a reply, as the host never acknowledged it.
    STILL_HELD = auto()
    SYNC_IN_BROADCAST = auto()
    IN_PRINTER_MODE = auto()


class Goto(NamedTuple):
    """One move of a table: the state that a signal leads to, and what it means there."""

    to: LinkState
    meaning: LinkMeaning | None = None
    # The event ends the open exchange, and begins the next.
    anew: bool = False


class Wait(NamedTuple):
    """The least time for which the host must keep quiet after a signal, unless the device speaks."""

    after: Signal
    milliseconds: int = 0
    byte_timeouts: int = 0


class Timeouts(NamedTuple):
    """How long a device may take on a serial line, as far as its document says."""

    # To answer ENQ.
    enq_ms: int | None = None
    # To acknowledge a request, counted in byte timeouts.
    ack_byte_timeouts: int | None = None
    # Between two signs that it is still working.
    syn_ms: int | None = None


class PrinterModeSwitch(NamedTuple):
    """The command after which a device takes all bytes for print data, and the bytes that end this."""

    entered_by: int
    left_by: bytes


Row = Mapping[Signal, Goto]
Table = Mapping[LinkState, Row]

# Short names for the tables: In.SENT: {On.DEVICE_NAK: Goto(In.REFUSED, Means.REQUEST_REFUSED)}
In = LinkState
On = Signal
Means = LinkMeaning

BEFORE_REQUEST = frozenset({In.IDLE, In.IDLE_ASKED, In.READY, In.NOT_READY})
ACCEPTED = frozenset({In.WORKING, In.WORKING_ASKED, In.FORGOTTEN})
NOT_TAKEN = frozenset({In.REFUSED, In.REFUSED_ASKED})
UNCONFIRMED = frozenset({In.SENT, In.SENT_ASKED})

_ANY_STATE: Row = {
    On.REQUEST: Goto(In.SENT, anew=True),
    On.REPLY: Goto(In.DONE),
    On.DAMAGED_REPLY: Goto(In.GARBLED),
    On.REPEATED_REPLY: Goto(In.DONE, Means.REPLY_REPEATED),
    On.REPLIED: Goto(In.DONE, Means.REPLY_UNSEEN),
    On.DRAW: Goto(In.DRAWN, anew=True),
}
_BEFORE_REQUEST: Row = {On.ENQ: Goto(In.IDLE_ASKED), On.REQUEST: Goto(In.SENT), On.DRAW: Goto(In.DRAWN)}
_AFTER_REFUSAL: Row = {
    On.ENQ: Goto(In.REFUSED_ASKED),
    On.RESEND: Goto(In.SENT, Means.SAFE_RESEND),
    On.RENUMBERED: Goto(In.SENT, Means.SAFE_RESEND),
}
_UNCONFIRMED: Row = {
    On.ENQ: Goto(In.SENT_ASKED),
    On.RESEND: Goto(In.SENT, Means.BLIND_RESEND),
    On.AT_WORK: Goto(In.WORKING, Means.AT_WORK),
}
_COMMON: Table = {
    **dict.fromkeys(BEFORE_REQUEST, _BEFORE_REQUEST),
    In.IDLE_ASKED: {**_BEFORE_REQUEST, On.DEVICE_ACK: Goto(In.READY), On.DEVICE_NAK: Goto(In.READY)},
    In.SENT: _UNCONFIRMED,
    In.SENT_ASKED: {**_UNCONFIRMED, On.DEVICE_ACK: Goto(In.SENT), On.DEVICE_NAK: Goto(In.SENT)},
    In.REFUSED: _AFTER_REFUSAL,
    In.REFUSED_ASKED: {**_AFTER_REFUSAL, On.DEVICE_ACK: Goto(In.REFUSED), On.DEVICE_NAK: Goto(In.REFUSED)},
    In.WORKING: {On.ENQ: Goto(In.WORKING_ASKED), On.AT_WORK: Goto(In.WORKING, Means.AT_WORK)},
    In.WORKING_ASKED: {On.AT_WORK: Goto(In.WORKING, Means.AT_WORK)},
    In.GARBLED: {On.HOST_NAK: Goto(In.GARBLED, Means.REPLY_REFUSED), On.HOST_ACK: Goto(In.DONE)},
    In.REPLIED: {
        On.HOST_ACK: Goto(In.DONE),
        On.HOST_NAK: Goto(In.REPLIED, Means.REPLY_REFUSED),
        On.ENQ: Goto(In.REPLIED_ASKED),
    },
    In.REPLIED_ASKED: {On.HOST_ACK: Goto(In.DONE)},
    In.DONE: {
        On.ENQ: Goto(In.IDLE_ASKED, anew=True),
        On.STATUS_REQUEST: Goto(In.IDLE, anew=True),
        On.OTHER: Goto(In.IDLE, anew=True),
        On.BUSY: Goto(In.IDLE, anew=True),
    },
}

REQUEST_AND_REPLY = ((On.REQUEST, On.REPLY),)


def in_every_state(row: Row) -> Table:
    return dict.fromkeys(LinkState, row)


class Discipline:
    """The rules of one kind of link. Later `tables` override earlier ones, cell by cell.

    framing          the framing that it goes with; None for any
    over             "stream", "udp" or "broadcast", where it holds only there
    start            the start byte of the requests that it holds for, where the host chooses a mode by that
    ordinary         the signals of a healthy exchange, from IDLE to DONE
    waits, timeouts  what the host must wait for, and what the device may take
    most_attempts    how often a host should try before it gives up, where the vendor says
    overlaps         the host may send a request before the last one is answered
    port_field       the key under which a request names the port that it sets, and a reply the port that is in use
    printer_mode     how the host suspends the link's rules, where it can
    control_signal   tells what one of the family's own controls is to the link
    """

    def __init__(
        self,
        name: str,
        *tables: Table,
        framing: Framing | None = None,
        over: str | None = None,
        start: int | None = None,
        ordinary: Sequence[tuple[Signal, ...]] = REQUEST_AND_REPLY,
        waits: Sequence[Wait] = (),
        timeouts: Timeouts | None = None,
        most_attempts: int | None = None,
        overlaps: bool = False,
        port_field: str = "",
        printer_mode: PrinterModeSwitch | None = None,
        control_signal: Callable[[Control, bytes], Signal] | None = None,
    ) -> None:
        self.name, self.framing, self.over, self.start = name, framing, over, start
        self.ordinary, self.waits, self.timeouts = frozenset(ordinary), waits, timeouts or Timeouts()
        self.most_attempts, self.overlaps, self.control_signal = most_attempts, overlaps, control_signal
        self.port_field, self.printer_mode = port_field, printer_mode
        self.moves = {state: _whole_row(state, [in_every_state(_ANY_STATE), _COMMON, *tables]) for state in LinkState}
        for path in ordinary:
            self._clear_path(path)
        self.acknowledges_requests = self.moves[In.SENT][On.DEVICE_ACK].to is In.WORKING
        self.acknowledges_replies = self.moves[In.SENT][On.REPLY].to is In.REPLIED

    def _clear_path(self, path: tuple[Signal, ...]) -> None:
        """Take the meanings off its moves, also where it follows another exchange."""
        after_another = self.moves[In.DONE]
        after_another[path[0]] = after_another[path[0]]._replace(meaning=None)
        state = In.IDLE
        for signal in path:
            move = self.moves[state][signal] = self.moves[state][signal]._replace(meaning=None)
            state = move.to
        if state is not In.DONE:
            raise ValueError(f"an ordinary path of {self.name} ends in {state}")

    def __repr__(self) -> str:
        return f"<Discipline {self.name}>"


def _whole_row(state: LinkState, tables: Sequence[Table]) -> dict[Signal, Goto]:
    declared = {signal: move for table in tables for signal, move in table.get(state, {}).items()}
    # Where sending again is no part of the exchange, it is a request like any other.
    again = dict.fromkeys((On.RESEND, On.RENUMBERED), declared[On.REQUEST])
    moves = dict.fromkeys(Signal, Goto(state)) | again | declared
    row = {signal: move._replace(meaning=move.meaning or Means.NOTHING) for signal, move in moves.items()}
    return row | {On.FILLER: Goto(state)}


# For a family, or a framing, that declares no table.
PLAIN = Discipline("plain")
PLAIN_OVER_UDP = Discipline("plain over UDP", overlaps=True)
