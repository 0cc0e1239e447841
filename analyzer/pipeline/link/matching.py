"""Which frames belong together: a reply with its request, and a request with its repeat."""

from analyzer.event import Event
from analyzer.exchange import Exchange
from dissectors.discipline import On, Signal
from dissectors.message import Message


def answers(request: Message, reply: Message) -> bool:
    """Whether a reply may be to this request. A damaged frame may belong with any."""
    asked, answered = request.frame, reply.frame
    if answered.checksum == "bad" or answered.truncated or not asked.payload:
        return True
    if asked.checksum == "bad" or asked.truncated:
        return True
    return request.head.code == reply.head.code and (asked.number == answered.number or answered.number is None)


def surely_answers(request: Message | None, reply: Message) -> bool:
    if request is None or request.frame.damaged or reply.frame.damaged or not request.frame.payload:
        return False
    return answers(request, reply)


def differing_offsets(damaged: bytes, whole: bytes) -> list[int]:
    return [offset for offset, (one, other) in enumerate(zip(damaged, whole, strict=False)) if one != other]


def request_signal(exchange: Exchange, first: Message, again: Message) -> Signal:
    """Whether a request is a new one, or another attempt at the open exchange's."""
    one, other = first.frame, again.frame
    if not exchange.expects_reply:
        return On.REQUEST
    if one.wire == other.wire:
        # An empty packet that was answered has done its work, and the next one is a new question.
        return On.RESEND if one.payload or exchange.reply is None else On.REQUEST
    if exchange.answered:
        return On.REQUEST
    if one.damaged or other.damaged:
        is_retry = _resembles(first, again) if one.damaged else _resembles(again, first)
        return On.RESEND if is_retry else On.REQUEST
    if one.framing.content(one) != other.framing.content(other):
        return On.REQUEST
    return On.RESEND if one.number == other.number else On.RENUMBERED


def _resembles(damaged: Message, again: Message) -> bool:
    """Whether a request can be the retry of a damaged one, whose very command code may be what was hit."""
    if damaged.head.code == again.head.code or len(damaged.frame.payload) < 2:
        return True
    return len(damaged.wire) == len(again.wire) and len(differing_offsets(damaged.wire, again.wire)) <= 2


def is_fragment(exchange: Exchange, event: Event) -> bool:
    """A damaged frame written in one piece with a cut one is the rest of it, behind an unescaped start byte."""
    last = exchange.events[-1]
    if not (last.frame and last.frame.truncated and event.frame and event.frame.damaged and last.side == event.side):
        return False
    return event.chunk is (last.later_chunks[-1] if last.later_chunks else last.chunk)
