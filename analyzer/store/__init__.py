"""Keeps a whole capture's exchanges at hand in little memory, for browsing."""

from analyzer.store.exchanges import ExchangeStore
from analyzer.store.packing import snapshot
from analyzer.store.selection import Row, Selection, is_quiet_poll

__all__ = ["ExchangeStore", "Row", "Selection", "is_quiet_poll", "snapshot"]
