"""The exchanges of a compared capture wait on disk, since only those that differ are ever looked at again."""

from collections.abc import Hashable
from copy import copy
from functools import lru_cache
from typing import Any, TypeVar

from analyzer.exchange import Exchange
from analyzer.state import UNKNOWN_STATE
from analyzer.store.packing import Packer
from analyzer.store.spill import Spill

_MOST_CACHED = 128
_MOST_SHARED = 4096

Value = TypeVar("Value", bound=Hashable)


class Archive:
    def __init__(self) -> None:
        self._packer = Packer()
        self._spill = Spill()
        self.exchange_at = lru_cache(_MOST_CACHED)(self._restore)
        self._shared: dict[Any, Any] = {}

    def shared(self, value: Value) -> Value:
        """One object for all the commands that have this in common."""
        kept: Value = self._shared.setdefault(value, value) if len(self._shared) < _MOST_SHARED else value
        return kept

    def keep(self, exchange: Exchange) -> int:
        """Gives its place. Findings and states play no part in a comparison, and are not kept."""
        bare = exchange
        if exchange.findings or exchange.state is not UNKNOWN_STATE or exchange.state_before is not UNKNOWN_STATE:
            bare = copy(exchange)
            bare.findings, bare.state_before, bare.state = (), UNKNOWN_STATE, UNKNOWN_STATE
        self._spill.append(self._packer.pack(bare))
        return len(self._spill) - 1

    def _restore(self, place: int) -> Exchange:
        return self._packer.unpack(self._spill[place], {})
