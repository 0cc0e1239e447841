"""Rebuilds the receipts and PLU uploads of a whole capture."""

from collections.abc import Hashable, Iterable, Iterator

from analyzer.exchange import Exchange
from analyzer.receipts.model import PluUpload, Receipt
from analyzer.receipts.readers import READERS
from analyzer.receipts.tracker import ReceiptTracker, device_key
from analyzer.receipts.uploads import SCALE, Uploads

MOST_DEVICES = 4096


class Receipts:
    """Give it every exchange, in order. It holds only what has not ended yet."""

    def __init__(self) -> None:
        self._ended: list[Receipt | PluUpload] = []
        self._trackers: dict[Hashable, ReceiptTracker] = {}
        self._uploads = Uploads(self._ended.append)

    def add(self, exchange: Exchange) -> list[Receipt | PluUpload]:
        """Those that this exchange ended."""
        protocol = exchange.protocol
        if protocol is not None and protocol.id == SCALE:
            self._uploads.add(exchange)
        elif protocol is not None and protocol.id in READERS:
            key = device_key(exchange)
            tracker = self._trackers.get(key)
            if tracker is None:
                if len(self._trackers) >= MOST_DEVICES:
                    self._trackers.pop(next(iter(self._trackers))).finish()
                tracker = self._trackers[key] = ReceiptTracker(protocol, self._ended.append)
            if step := tracker.read(exchange):
                tracker.apply(step)
        return self._take_ended()

    def finish(self) -> list[Receipt | PluUpload]:
        """Those that were still under way when the capture ended."""
        for tracker in self._trackers.values():
            tracker.finish()
        self._uploads.finish()
        return sorted(self._take_ended(), key=lambda document: document.exchanges[0])

    def _take_ended(self) -> list[Receipt | PluUpload]:
        ended = self._ended.copy()
        self._ended.clear()
        return ended


def rebuilt(exchanges: Iterable[Exchange]) -> Iterator[Receipt | PluUpload]:
    """Each as soon as it has ended."""
    receipts = Receipts()
    for exchange in exchanges:
        yield from receipts.add(exchange)
    yield from receipts.finish()
