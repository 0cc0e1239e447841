"""Which PLUs a scale holds, as far as the host's own writes show. It explains "the PLU is empty" and its like.

An upload has hundreds of thousands of records, so they are sliced and not parsed, and a PLU costs six bytes.
"""

from array import array
from collections.abc import Iterable
from decimal import Decimal
from struct import Struct
from typing import NamedTuple

from analyzer.exchange import Exchange
from analyzer.finding import Finding
from analyzer.rules.rule import Rule
from dissectors.protocol import Protocol
from dissectors.shtrih_print.commands.goods import CLEAR_GOODS, CLEAR_PLU, WRITE_BLOCK, WRITES_PLUS
from dissectors.shtrih_print.plu import GROUP_CODE_AT, PRICE_AT, RECORD_SIZE

# The number, the price, the group code, and the byte whose top bit marks piece goods.
_RECORD = Struct(f"<H{PRICE_AT - 2}xI{GROUP_CODE_AT - PRICE_AT - 4}xH2xB")
# A price has three bytes in every layout, so the fourth is free to hold that last byte.
_PRICE_MASK, _PIECES = 0xFFFFFF, 1 << 31
_UNWRITTEN = 0xFFFF
_MOST_MISSING = 1024
_AFTER_PASSWORD = 5
# Of a payload that holds a single record.
_SIZES_OF_ONE = frozenset(range(_AFTER_PASSWORD + _RECORD.size, _AFTER_PASSWORD + RECORD_SIZE + 1))


class Terms(NamedTuple):
    price: Decimal
    is_pieces: bool


class GoodsTable:
    def __init__(self) -> None:
        # The exchange that cleared the table, if every write since then has been seen.
        self.cleared_at: int | None = None
        self.last_write: int | None = None
        # PLUs that were cleared, or whose write was refused: the exchange, and its command.
        self.missing: dict[int, tuple[int, int]] = {}
        self._groups = array("H")
        self._terms = array("I")

    def group_code(self, plu: int) -> int | None:
        """None for a PLU that was not seen written."""
        return self._groups[plu] if plu < len(self._groups) and self._groups[plu] != _UNWRITTEN else None

    def terms(self, plu: int) -> Terms | None:
        if self.group_code(plu) is None:
            return None
        return Terms(Decimal(self._terms[plu] & _PRICE_MASK).scaleb(-2), self._terms[plu] >= _PIECES)

    def reset(self, cleared_at: int | None = None) -> None:
        self.cleared_at, self.last_write, self.missing, self._groups = cleared_at, None, {}, array("H")
        self._terms = array("I")

    def write(self, payload: bytes, start: int) -> None:
        plu, price, group_code, flags = _RECORD.unpack_from(payload, start)
        if plu >= len(self._groups):
            self._groups.extend([_UNWRITTEN] * (plu + 256 - len(self._groups)))
            self._terms.extend([0] * (plu + 256 - len(self._terms)))
        self._groups[plu], self._terms[plu] = group_code, price & _PRICE_MASK | flags << 24
        if self.missing:
            self.missing.pop(plu, None)

    def clear(self, plu: int) -> None:
        if plu < len(self._groups):
            self._groups[plu] = _UNWRITTEN
        self.missing.pop(plu, None)

    def miss(self, plu: int, exchange: Exchange, code: int) -> None:
        if len(self.missing) < _MOST_MISSING:
            self.missing[plu] = exchange.index, code


class GoodsWrites(Rule):
    """It only keeps the table, for the hints."""

    def watches(self, protocol: Protocol, code: int) -> bool:
        return code in WRITES_PLUS or code in (CLEAR_GOODS, CLEAR_PLU)

    def check(self, exchange: Exchange) -> Iterable[Finding]:
        request, table = exchange.request, self.model.memory(GoodsTable)
        if request is None or (exchange.irregular and not exchange.succeeded and exchange.error is None):
            table.reset()
        elif (code := request.head.code) in WRITES_PLUS:
            payload = request.frame.payload
            if code != WRITE_BLOCK and exchange.error is None and len(payload) in _SIZES_OF_ONE:
                table.write(payload, _AFTER_PASSWORD)
                table.last_write = exchange.index
            else:
                self._write(table, exchange, payload)
        elif exchange.succeeded and code == CLEAR_GOODS:
            table.reset(exchange.index)
        elif exchange.succeeded and (plu := request.fields.get("plu")):
            table.clear(plu)
            table.miss(plu, exchange, CLEAR_PLU)
        return ()

    @staticmethod
    def _write(table: GoodsTable, exchange: Exchange, payload: bytes) -> None:
        """A bad record ends its block: those before it are stored, and the reply names it."""
        stopped_at = exchange.reply.fields.get("plu") if exchange.error and exchange.reply else None
        is_stored = exchange.error is None or bool(stopped_at)
        first = _AFTER_PASSWORD + (payload[0] == WRITE_BLOCK)
        for start in range(first, len(payload) - _RECORD.size + 1, RECORD_SIZE):
            plu = _RECORD.unpack_from(payload, start)[0]
            if is_stored and plu != stopped_at:
                table.write(payload, start)
                table.last_write = exchange.index
            else:
                is_stored = False
                table.miss(plu, exchange, payload[0])
