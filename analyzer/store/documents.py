"""The receipts and PLU uploads of a capture, spilled to disk like its exchanges."""

import pickle
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from analyzer.exchange import Exchange
from analyzer.receipts import PluUpload, Receipt, Receipts
from analyzer.receipts.model import Outcome
from analyzer.reports.receipt_text import title
from analyzer.store.spill import Spill
from analyzer.wording.terms import time_of_day
from dissectors.language import Phrase


class Digest(NamedTuple):
    """Enough for a row of a list; an upload itself may be megabytes."""

    first_index: int
    time: str
    protocol: str
    title: Phrase
    # Items or PLUs.
    size: int
    total: Decimal | None
    # None for an upload.
    outcome: Outcome | None
    rejections: int


class Documents:
    """In the order they ended. One thread adds, and any may read."""

    def __init__(self) -> None:
        self._receipts = Receipts()
        self._documents = Spill()
        self._digests = Spill()

    def add(self, exchange: Exchange) -> None:
        if ended := self._receipts.add(exchange):
            self._keep(ended)

    def finish(self) -> None:
        self._keep(self._receipts.finish())

    def __len__(self) -> int:
        return len(self._digests)

    def digest(self, place: int) -> Digest:
        digest: Digest = pickle.loads(self._digests[place])
        return digest

    def document(self, place: int) -> Receipt | PluUpload:
        document: Receipt | PluUpload = pickle.loads(self._documents[place])
        return document

    def _keep(self, documents: Iterable[Receipt | PluUpload]) -> None:
        for document in documents:
            self._documents.append(pickle.dumps(document))
            self._digests.append(pickle.dumps(_digest(document)))


def _digest(document: Receipt | PluUpload) -> Digest:
    head = document.exchanges[0], time_of_day(document.time, document.clock), document.protocol, title(document)
    if isinstance(document, PluUpload):
        return Digest(*head, len(document.rows), None, None, len(document.rejected))
    return Digest(*head, len(document.items), document.total, document.outcome, len(document.rejected))
