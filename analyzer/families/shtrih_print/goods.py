"""Which PLUs a scale holds, as far as the host's own writes show. It explains "the PLU is empty" and its like.

An upload has hundreds of thousands of records, so they are sliced and not parsed, and a PLU costs two bytes.
"""

from array import array
from collections.abc import Iterable
from struct import Struct

from analyzer.exchange import Exchange
from analyzer.finding import Finding
from analyzer.rules.rule import Rule
from dissectors.protocol import Protocol
from dissectors.shtrih_print.commands.goods import CLEAR_GOODS, CLEAR_PLU, WRITE_BLOCK, WRITES_PLUS
from dissectors.shtrih_print.plu import GROUP_CODE_AT, RECORD_SIZE

_NUMBER_AND_GROUP = Struct(f"<H{GROUP_CODE_AT - 2}xH")
_UNWRITTEN = 0xFFFF
_MOST_MISSING = 1024
_AFTER_PASSWORD = 5


class GoodsTable:
    def __init__(self) -> None:
        # The exchange that cleared the table, if every write since then has been seen.
        self.cleared_at: int | None = None
        self.last_write: int | None = None
        # PLUs that were cleared, or whose write was refused: the exchange, and its command.
        self.missing: dict[int, tuple[int, int]] = {}
        self._groups = array("H")

    def group_code(self, plu: int) -> int | None:
        """None for a PLU that was not seen written."""
        return self._groups[plu] if plu < len(self._groups) and self._groups[plu] != _UNWRITTEN else None

    def reset(self, cleared_at: int | None = None) -> None:
        self.cleared_at, self.last_write, self.missing, self._groups = cleared_at, None, {}, array("H")

    def store(self, plu: int, group_code: int) -> None:
        if plu >= len(self._groups):
            self._groups.extend([_UNWRITTEN] * (plu + 256 - len(self._groups)))
        self._groups[plu] = group_code
        if self.missing:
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
        elif request.head.code in WRITES_PLUS:
            self._write(table, exchange, request.frame.payload)
        elif exchange.succeeded and request.head.code == CLEAR_GOODS:
            table.reset(exchange.index)
        elif exchange.succeeded and (plu := request.fields.get("plu")):
            table.store(plu, _UNWRITTEN)
            table.miss(plu, exchange, CLEAR_PLU)
        return ()

    @staticmethod
    def _write(table: GoodsTable, exchange: Exchange, payload: bytes) -> None:
        """A bad record ends its block: those before it are stored, and the reply names it."""
        stopped_at = exchange.reply.fields.get("plu") if exchange.error and exchange.reply else None
        is_stored = exchange.error is None or bool(stopped_at)
        first = _AFTER_PASSWORD + (payload[0] == WRITE_BLOCK)
        for start in range(first, len(payload) - _NUMBER_AND_GROUP.size + 1, RECORD_SIZE):
            plu, group_code = _NUMBER_AND_GROUP.unpack_from(payload, start)
            if is_stored and plu != stopped_at:
                table.store(plu, group_code)
                table.last_write = exchange.index
            else:
                is_stored = False
                table.miss(plu, exchange, payload[0])
