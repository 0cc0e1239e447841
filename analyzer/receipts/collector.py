"""Rebuilds the receipts and PLU uploads of a whole capture."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator

from analyzer.exchange import Exchange
from analyzer.families import family_part
from analyzer.receipts.model import PluUpload, Receipt
from analyzer.receipts.reader import ReceiptReader, reader_of
from analyzer.receipts.tracker import ReceiptTracker, device_key
from dissectors.protocol import Protocol

MOST_DEVICES = 4096


class UploadCollector(ABC):
    """Sees the exchanges of all the devices of one family, and delivers each upload as it ends."""

    def __init__(self, deliver: Callable[[PluUpload], None]) -> None:
        self._deliver = deliver

    @abstractmethod
    def add(self, exchange: Exchange) -> None: ...

    @abstractmethod
    def finish(self) -> None: ...


class Receipts:
    """Give it every exchange, in order. It holds only what has not ended yet."""

    def __init__(self) -> None:
        self._ended: list[Receipt | PluUpload] = []
        self._trackers: dict[Hashable, ReceiptTracker] = {}
        self._families: dict[Protocol, tuple[ReceiptReader | None, UploadCollector | None]] = {}

    def add(self, exchange: Exchange) -> list[Receipt | PluUpload]:
        """Those that this exchange ended."""
        protocol = exchange.protocol
        if protocol is None:
            return []
        if protocol not in self._families:
            collector: type[UploadCollector] | None = family_part(protocol.id, "uploads.COLLECTOR", None)
            self._families[protocol] = reader_of(protocol), collector(self._ended.append) if collector else None
        reader, uploads = self._families[protocol]
        if uploads is not None:
            uploads.add(exchange)
        if reader is not None:
            key = device_key(exchange)
            tracker = self._trackers.get(key)
            if tracker is None:
                if len(self._trackers) >= MOST_DEVICES:
                    self._trackers.pop(next(iter(self._trackers))).finish()
                tracker = self._trackers[key] = ReceiptTracker(protocol, reader, self._ended.append)
            if step := tracker.read(exchange):
                tracker.apply(step)
        return self._take_ended()

    def finish(self) -> list[Receipt | PluUpload]:
        """Those that were still under way when the capture ended."""
        for tracker in self._trackers.values():
            tracker.finish()
        for _, uploads in self._families.values():
            if uploads is not None:
                uploads.finish()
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
