"""The exchanges of a compared capture wait on disk, since only those that differ are ever looked at again."""

from copy import copy
from functools import lru_cache

from analyzer.exchange import Exchange
from analyzer.store.packing import Packer
from analyzer.store.spill import Spill

_MOST_CACHED = 128


class Archive:
    def __init__(self) -> None:
        self._packer = Packer()
        self._spill = Spill()
        self.exchange_at = lru_cache(_MOST_CACHED)(self._restore)

    def keep(self, exchange: Exchange) -> int:
        """Gives its place. Findings play no part in a comparison, and are not kept."""
        if exchange.findings:
            exchange = copy(exchange)
            exchange.findings = ()
        self._spill.append(self._packer.pack(exchange))
        return len(self._spill) - 1

    def _restore(self, place: int) -> Exchange:
        return self._packer.unpack(self._spill[place], {})
