"""Where one exchange's events stop and the next one's begin, apart from what the tables say."""

from analyzer.event import Event
from analyzer.exchange import Exchange
from captures.chunk import DEVICE, MILLISECOND, SECOND
from dissectors.discipline import NOT_TAKEN, In, Means

# Keeps memory flat when a line carries nothing but retries, controls or noise.
MOST_EVENTS = 2048
MOST_EVENTS_WITHOUT_REQUEST = 32
# How long an exchange stays open in silence: once answered; with nothing asked; asked; and accepted, which a long
# report can be for minutes.
_LINGER = 150 * MILLISECOND
_PATIENCE_IDLE = 2 * SECOND
_PATIENCE_ASKED = 30 * SECOND
_PATIENCE_ACCEPTED = 600 * SECOND

# No driver waits so long in silence: what comes after such a pause is the program's next start.
LONGEST_WAIT = 180 * SECOND

_RAW_DATA = frozenset(("printer-data", "bitmap"))
_LONGEST_RUN = 4096


def patience(exchange: Exchange) -> int:
    """For how long a silence leaves an exchange open."""
    state = exchange.link_state
    if state is In.DONE:
        return _LINGER
    is_settled = exchange.request is None or exchange.answered or state in NOT_TAKEN or state is In.FORGOTTEN
    if is_settled or exchange.events[-1].kind in ("nak", "timeout"):
        return _PATIENCE_IDLE
    return _PATIENCE_ASKED if exchange.conversation.link.transport == "udp" else _PATIENCE_ACCEPTED


def has_no_room_for(exchange: Exchange, event: Event) -> bool:
    events = exchange.events
    if exchange.request is not None or exchange.reply is not None:
        return len(events) >= MOST_EVENTS
    if len(events) >= MOST_EVENTS_WITHOUT_REQUEST:
        return event.side != DEVICE or len(events) >= 2 * MOST_EVENTS_WITHOUT_REQUEST
    last = events[-1].time
    return last is not None and event.time is not None and event.time - last > _PATIENCE_ASKED


def detach_handshake(exchange: Exchange) -> list[Event]:
    """Take off the ENQ and its answer that lead into the next request. What they proved stays in the state."""
    events = exchange.events
    start = len(events) - 1
    while start > 0 and events[start].side == DEVICE and events[start].kind in ("ack", "nak", "filler"):
        start -= 1
    if start == 0 or start == len(events) - 1 or events[start].kind != "enq":
        return []
    handshake = events[start:]
    if any(event.meaning in (Means.AT_WORK, Means.STILL_HELD, Means.NOT_READY) for event in handshake):
        return []
    del events[start:]
    for event in handshake:
        event.meaning = None
    return handshake


def extend_run(exchange: Exchange, event: Event) -> bool:
    """Raw data comes in as many pieces as there were reads; keep it as one event."""
    last = exchange.events[-1]
    if event.kind not in _RAW_DATA or last.kind != event.kind or len(last.data) >= _LONGEST_RUN:
        return False
    last.data += event.data
    last.end_time = event.end_time
    known = last.later_chunks[-1] if last.later_chunks else last.chunk
    last.later_chunks = [*last.later_chunks, *(c for c in (event.chunk, *event.later_chunks) if c is not known)]
    return True
