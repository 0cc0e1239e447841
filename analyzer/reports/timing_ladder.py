"""The steps of an exchange with the gaps between them, and which gaps pass a documented limit."""

from typing import NamedTuple

from analyzer.exchange import Event, Exchange
from captures.chunk import DEVICE, HOST, MILLISECOND, SECOND
from dissectors.language import Phrase

_BYTE_TIMEOUT = Phrase("byte timeout", "тайм-аут байта")
_ACK_TIMEOUT = Phrase("ACK timeout", "тайм-аут ACK")
_ENQ_TIMEOUT = Phrase("ENQ timeout", "тайм-аут ENQ")
_SYN_INTERVAL = Phrase("SYN interval", "интервал SYN")
_BITS_PER_BYTE = 10
_SLOWEST_BAUD = 2400


class TimeLimit(NamedTuple):
    name: Phrase
    nanoseconds: int


class LadderStep(NamedTuple):
    """Times are in nanoseconds, and None or 0 where the clock cannot say. A limit is given only if it was passed."""

    event: Event
    # From the end of the step before.
    gap: int | None
    gap_limit: TimeLimit | None
    # The longest silence inside the event.
    pause: int
    pause_limit: TimeLimit | None


def steps(exchange: Exchange) -> list[LadderStep]:
    ladder = []
    earlier = None
    for event in exchange.events:
        gap = _gap(exchange, earlier, event) if earlier else None
        limit = _passed_limit(exchange, earlier, event, gap) if earlier and gap else None
        # The rule knows when a clock can prove such a pause, so the ladder never contradicts the findings.
        timed_out = any(found.id == "byte-timeout" and found.evidence is event for found in exchange.findings)
        pause_limit = (
            TimeLimit(_BYTE_TIMEOUT, (exchange.line.byte_timeout_ms or 0) * MILLISECOND) if timed_out else None
        )
        pause = event.pause if exchange.conversation.timed or timed_out else 0
        ladder.append(LadderStep(event, gap, limit, pause, pause_limit))
        earlier = event
    return ladder


def vain_wait(exchange: Exchange) -> int | None:
    """How long the line was silent at the end of an exchange that got no reply."""
    if exchange.reply is not None or not exchange.expects_reply or not exchange.conversation.timed:
        return None
    start, end = exchange.events[-1].end_time, exchange.ending[1] if exchange.ending else None
    return end - start if start is not None and end is not None and end > start else None


def _gap(exchange: Exchange, earlier: Event, later: Event) -> int | None:
    conversation = exchange.conversation
    if not conversation.timed or earlier.end_time is None or later.time is None or later.time < earlier.end_time:
        return None
    if conversation.link.merges_bursts and earlier.side == later.side:
        return None
    return later.time - earlier.end_time


def _passed_limit(exchange: Exchange, earlier: Event, later: Event, gap: int) -> TimeLimit | None:
    link = exchange.conversation.link
    if link.transport != "serial" or later.side != DEVICE:
        return None
    if earlier.side == DEVICE:
        interval = (exchange.discipline.timeouts.syn_ms or 0) * MILLISECOND
        is_late = any(found.id == "late-syn" for found in exchange.findings) and gap > interval
        return TimeLimit(_SYN_INTERVAL, interval) if is_late and earlier.kind in ("ack", "syn") else None
    # A program's stamps include its own delays.
    limit = None if link.stamped_by_program else _handshake_limit(exchange, earlier, later)
    # One stamp may stand for bytes that took time to send.
    sending = len(earlier.data) * _BITS_PER_BYTE * SECOND // (exchange.line.baud or _SLOWEST_BAUD)
    return limit if limit and gap > limit.nanoseconds + link.resolution + sending else None


def _handshake_limit(exchange: Exchange, earlier: Event, later: Event) -> TimeLimit | None:
    timeouts = exchange.discipline.timeouts
    if earlier.side != HOST or later.kind not in ("ack", "nak"):
        return None
    if earlier.kind == "enq":
        return TimeLimit(_ENQ_TIMEOUT, timeouts.enq_ms * MILLISECOND) if timeouts.enq_ms else None
    ack_ms = (timeouts.ack_byte_timeouts or 0) * (exchange.line.byte_timeout_ms or 0)
    return TimeLimit(_ACK_TIMEOUT, ack_ms * MILLISECOND) if earlier.frame and ack_ms else None
