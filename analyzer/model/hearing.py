"""Why a host may have taken a command that moves money for failed."""

from typing import Literal

from analyzer.exchange import Exchange
from analyzer.receipts.steps import Step
from captures.chunk import HOST, SECOND

# "fetched": the reply did reach the host, but only after its wait had run out. A sound driver takes that reply for the
# result. Another reports a timeout, and merely drains the reply before its next command. The wire looks the same.
Reason = Literal["lost", "damaged", "late", "fetched", "not_printed"]

# Drivers that ask for the reply as a matter of course do so sooner, and none gives a close less time.
_SHORTEST_TIMEOUT = SECOND


def reason_to_doubt(step: Step) -> Reason | None:
    exchange = step.exchange
    if step.result == "done":
        if exchange.error:
            return "not_printed"
        if not exchange.host_heard:
            return "late"
        return "fetched" if exchange.irregular and _came_after_timeout(exchange) else None
    if exchange.host_heard or not step.device_answers:
        return None
    return "damaged" if exchange.reply and not exchange.mismatched else "lost"


def _came_after_timeout(exchange: Exchange) -> bool:
    """After a long silence the host asked whether the device was there, or no longer acknowledged the reply."""
    request, reply = exchange.request_event, exchange.reply_event
    if request is None or reply is None or request.time is None:
        return False
    word = next((event for event in exchange.events_after(request) if event.side == HOST or event is reply), reply)
    if word.time is None or word.time - request.time < _SHORTEST_TIMEOUT:
        return False
    return exchange.is_unacknowledged if word is reply else word.kind == "enq"


def surely_missed(exchange: Exchange, reason: Reason) -> bool:
    """Whether the host itself was left without the result, and not only the capture."""
    if reason == "damaged":
        return exchange.discipline.acknowledges_replies
    if reason == "lost":
        sent, ended = exchange.time, exchange.ending and exchange.ending[1]
        return sent is None or ended is None or ended - sent >= _SHORTEST_TIMEOUT
    return reason == "late"
