"""Rebuilds the receipts and PLU uploads of a whole capture."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from analyzer.exchange import Exchange
from analyzer.families import family_part
from analyzer.receipts.model import PluRow, PluUpload, Receipt
from analyzer.receipts.tracker import ReceiptTracker
from dissectors.language import Phrase
from dissectors.protocol import Protocol

MOST_DEVICES = 4096


class ReceiptNews(NamedTuple):
    """What the device model leaves on an exchange that touched a receipt."""

    tracker: ReceiptTracker
    ended: list[Receipt]


class RowFormat(NamedTuple):
    """A table of an upload, in the words of its family."""

    heading: Phrase
    text: Callable[[PluRow], str]


class UploadCollector(ABC):
    """Sees the exchanges of all the devices of one family, and delivers each upload as it ends."""

    def __init__(self, deliver: Callable[[PluUpload], None]) -> None:
        self._deliver = deliver

    @abstractmethod
    def add(self, exchange: Exchange) -> None: ...

    @abstractmethod
    def finish(self) -> None: ...


class Receipts:
    """Give it every exchange, in order, as the analysis yields it. The device model has done the rebuilding."""

    def __init__(self) -> None:
        self._ended: list[Receipt | PluUpload] = []
        self._trackers: dict[ReceiptTracker, None] = {}
        self._uploads: dict[Protocol, UploadCollector | None] = {}

    def add(self, exchange: Exchange) -> list[Receipt | PluUpload]:
        """Those that this exchange ended."""
        protocol = exchange.protocol
        if protocol is None:
            return []
        if protocol not in self._uploads:
            collector: type[UploadCollector] | None = family_part(protocol.id, "uploads.COLLECTOR", None)
            self._uploads[protocol] = collector(self._ended.append) if collector else None
        if uploads := self._uploads[protocol]:
            uploads.add(exchange)
        news: ReceiptNews | None = exchange.receipt_news
        if news is not None:
            self._ended += news.ended
            self._trackers[news.tracker] = None
            if len(self._trackers) > MOST_DEVICES:
                self._finish(next(iter(self._trackers)))
        return self._take_ended()

    def finish(self) -> list[Receipt | PluUpload]:
        """Those that were still under way when the capture ended."""
        for tracker in list(self._trackers):
            self._finish(tracker)
        for uploads in self._uploads.values():
            if uploads is not None:
                uploads.finish()
        return sorted(self._take_ended(), key=lambda document: document.exchanges[0])

    def _finish(self, tracker: ReceiptTracker) -> None:
        del self._trackers[tracker]
        tracker.finish()
        self._ended += tracker.take_ended()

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
