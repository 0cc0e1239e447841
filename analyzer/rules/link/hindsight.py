"""What the other side made of each frame of an exchange."""

from collections import Counter

from analyzer.exchange import Event, Exchange
from captures.chunk import DEVICE, HOST, Side


class Hindsight:
    """What became of an exchange's frames. One pass serves them all, since there can be thousands."""

    def __init__(self, exchange: Exchange) -> None:
        self._exchange = exchange
        # The other side's first word after an event, and whether it came before any further frame or ENQ.
        self._reactions: dict[Event, tuple[Event | None, bool]] = {}
        # Each side's first undamaged frame, and how often it sent the same bytes.
        self.whole: dict[Side | None, bytes] = {}
        self.copies = Counter((event.side, event.data) for event in exchange.events if event.frame)
        coming: dict[Side | None, tuple[Event | None, bool]] = dict.fromkeys((HOST, DEVICE, None), (None, False))
        for event in reversed(exchange.events):
            reaction, _ = self._reactions[event] = coming[event.side]
            if event.data and event.kind not in ("filler", "noise"):
                own = (reaction, False) if event.kind == "enq" or event.frame else coming[event.side]
                coming = {**dict.fromkeys(coming, (event, True)), event.side: own}
            if event.frame and not event.frame.damaged:
                self.whole[event.side] = event.data

    def reaction(self, event: Event) -> Event | None:
        return self._reactions[event][0]

    def was_taken(self, event: Event) -> bool:
        """The receiver showed that the frame reached it whole."""
        reaction, is_direct = self._reactions[event]
        if reaction is None or not is_direct:
            return False
        answered = event is self._exchange.request_event and self._exchange.delivered
        return reaction.kind in ("ack", "syn") or answered
