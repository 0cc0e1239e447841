"""A synthetic day of a till as javapos logs it, in the shape and the proportions of real logs.

Those have about nine lines of bytes and three of the driver's words for each exchange, CRLF, and a space behind the
bytes. A reply's STX and LEN each have a line, and come a millisecond apart. Most exchanges are repeats: status polls,
and the lines of a receipt's header and footer.
"""

import random
from collections.abc import Iterator
from datetime import UTC, datetime
from decimal import Decimal
from itertools import count, islice
from pathlib import Path

from captures.chunk import HOST, MILLISECOND, SECOND
from scripts.benchmark_captures import GOODS, log_pieces
from scripts.synthetic import Fields, Script

_PORT = "com.shtrih.fiscalprinter.port.SerialPrinterPort"
_PRINTER = "com.shtrih.fiscalprinter.SMFiscalPrinterImpl"
_SERVICE = "com.shtrih.jpos.fiscalprinter.FiscalPrinterService"
_HEADER = ("ООО «Продукты у дома»", "ул. Садовая, 12", "Добро пожаловать!", "")
_FOOTER = ("Спасибо за покупку!", "Обмен и возврат — в течение 14 дней", "при наличии чека", "", "", "")
_CATALOGUE_SIZE = 3000


class _Till:
    def __init__(self) -> None:
        self._script, self._pick = Script("shtrih-kkt"), random.Random(4)
        self._lines: list[str] = []

    def exchanges(self) -> Iterator[str]:
        """The lines of each, with the words around it."""
        pick = self._pick
        for _ in count():
            for _ in range(pick.randrange(4, 30)):
                self._script.wait(500)
                yield self._poll(2)
            self._say(_SERVICE, "beginFiscalReceipt(true)")
            yield self._poll(2)
            for text in _HEADER:
                yield self._send(0x2F, "printStringFont", {"flags": 2, "font": 1, "text": text})
            yield self._send(0x8D, "openReceipt")
            self._say(_SERVICE, "beginFiscalReceipt: OK")
            total = Decimal(0)
            for _ in range(pick.randrange(1, 7)):
                article, quantity = pick.randrange(_CATALOGUE_SIZE), pick.randrange(1, 4)
                name, price = f"{GOODS[article % len(GOODS)]} {article}", Decimal(990 + article * 29) / 100
                total += price * quantity
                call = f"'{name}', '{price * quantity * 100:.0f}', '{quantity}000', '0', '{price * 100:.0f}', ''"
                self._say(_SERVICE, f"printRecItem({call})")
                yield self._send(
                    0x80, "printSale", {"quantity": quantity, "price": price, "department": 1, "text": name}
                )
                yield self._poll(8)
                self._say(_SERVICE, "printRecItem: OK")
            self._say(_SERVICE, "endFiscalReceipt(false)")
            yield self._send(0x85, "closeReceipt", {"cash": total})
            yield self._poll(2)
            for text in _FOOTER:
                yield self._send(0x2F, "printStringFont", {"flags": 2, "font": 1, "text": text})
            yield self._send(0x25, "cutPaper", {"cut": 1})
            self._say(_SERVICE, "endFiscalReceipt: OK")

    def _poll(self, mode: int) -> str:
        status = {"flags": 0x0292, "mode": mode, "battery_voltage": f"3.{self._pick.randrange(3):02}"}
        return self._send(0x10, "readShortStatus", reply=status)

    def _send(self, code: int, method: str, request: Fields | None = None, reply: Fields | None = None) -> str:
        script = self._script
        title = f"{code:02X}h, {script.protocol.commands[code].name.en}"
        self._say(_PRINTER, method)
        self._say(_PRINTER, title)
        takes = self._pick.uniform(3, 40)
        script.exchange(code, {"password": 1, **(request or {})}, {"operator": 1, **(reply or {})}, takes=takes)
        for chunk in script.chunks:
            for number, piece in enumerate(log_pieces(chunk)):
                words = f"{'->' if chunk.side == HOST else '<-'} {piece.hex(' ').upper()} "
                self._say(_PORT, words, (chunk.time or 0) + min(number, 2) * MILLISECOND)
        script.chunks.clear()
        self._say(_PRINTER, f"{title} = 0")
        text, self._lines = "".join(self._lines), []
        return text

    def _say(self, logger: str, words: str, time: int | None = None) -> None:
        stamp = datetime.fromtimestamp((time or self._script.now) / SECOND, UTC).strftime("%d.%m.%Y %H:%M:%S.%f")[:-3]
        self._lines.append(f"{stamp} DEBUG {logger} - {words}\n")


def write_javapos_day(path: Path, exchanges: int) -> None:
    with path.open("w", encoding="cp1251", newline="\r\n") as log:
        log.writelines(islice(_Till().exchanges(), exchanges))
