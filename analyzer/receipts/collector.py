"""Rebuilds the receipts and PLU uploads of a whole capture."""

from collections.abc import Hashable, Iterable, Iterator

from analyzer.exchange import Exchange
from analyzer.receipts.model import PluUpload, Receipt
from analyzer.receipts.readers import READERS
from analyzer.receipts.till import Till, device_key
from analyzer.receipts.uploads import SCALE, Uploads

MOST_DEVICES = 4096


class Receipts:
    """Give it every exchange, in order. It holds only what has not ended yet."""

    def __init__(self) -> None:
        self._ended: list[Receipt | PluUpload] = []
        self._tills: dict[Hashable, Till] = {}
        self._uploads = Uploads(self._ended.append)

    def add(self, exchange: Exchange) -> list[Receipt | PluUpload]:
        """Those that this exchange ended."""
        protocol = exchange.protocol
        if protocol is not None and protocol.id == SCALE:
            self._uploads.add(exchange)
        elif protocol is not None and protocol.id in READERS:
            key = device_key(exchange)
            till = self._tills.get(key)
            if till is None:
                if len(self._tills) >= MOST_DEVICES:
                    self._tills.pop(next(iter(self._tills))).finish()
                till = self._tills[key] = Till(protocol, self._ended.append)
            if step := till.read(exchange):
                till.apply(step)
        return self._take_ended()

    def finish(self) -> list[Receipt | PluUpload]:
        """Those that were still under way when the capture ended."""
        for till in self._tills.values():
            till.finish()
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
