"""Notices when another device takes a link over, as when a register is swapped on its cable."""

from analyzer.exchange import Exchange
from dissectors.language import Phrase


class Identity:
    def __init__(self) -> None:
        self.is_replaced = False
        # The newcomer may tell its model before its serial number gives it away, so the first word counts.
        self.first_told: dict[str, Phrase] = {}
        self._last_told: dict[str, Phrase] = {}
        # By command, since two commands may give one device's number in two forms.
        self._serials: dict[int | None, Phrase | None] = {}

    def hear(self, exchange: Exchange) -> None:
        """Give it the exchanges of commands that identify a device."""
        reply = exchange.reply
        is_old_news = exchange.code in self._serials and exchange.conversation.device == self._last_told
        if is_old_news or reply is None or not exchange.succeeded:
            return
        told = reply.device_facts()
        earlier, serial = self._serials.get(exchange.code), told.get("serial")
        self._serials[exchange.code] = earlier or serial
        self.is_replaced = bool(earlier and serial and earlier != serial)
        if not self.is_replaced:
            self.first_told, self._last_told = told | self.first_told, self._last_told | told
