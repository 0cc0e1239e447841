"""Notices when another device takes a link over, as when a register is swapped on its cable."""

from analyzer.exchange import Exchange
from dissectors.language import NO_TEXT, Phrase


class Identity:
    def __init__(self) -> None:
        self.is_replaced = False
        # The newcomer may tell its model before its serial number gives it away, so the first word counts.
        self.first_told: dict[str, Phrase] = {}
        self._last_told: dict[str, Phrase] = {}
        # By command, since two commands may give one device's number in two forms.
        self._serials: dict[int | None, Phrase] = {}

    def hear(self, exchange: Exchange) -> None:
        """Give it the exchanges of commands that identify a device."""
        reply = exchange.reply
        is_old_news = exchange.code in self._serials and exchange.conversation.device == self._last_told
        if is_old_news or reply is None or not exchange.succeeded:
            return
        told = reply.device_facts()
        serial = told.get("serial", NO_TEXT)
        self.is_replaced = self._serials.setdefault(exchange.code, serial) != serial
        if not self.is_replaced:
            self.first_told, self._last_told = told | self.first_told, self._last_told | told
