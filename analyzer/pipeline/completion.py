"""Draws the conclusions of an exchange that has ended: its error, and what it tells of the device and the line."""

from collections.abc import Callable

from analyzer.conversation import Conversation, Line
from analyzer.exchange import Exchange
from dissectors.declaration import WRITE
from dissectors.message import Message
from dissectors.registry import protocol_by_id

# Until the device is heard, this many exchanges wait: its silence is a fault only if its side is being captured.
_MOST_UNHEARD = 8


class Completion:
    def __init__(self, conversation: Conversation, deliver: Callable[[Exchange], None]) -> None:
        self._conversation = conversation
        self._deliver = deliver
        self._interrupted = True
        self.count = 0
        self.unheard: list[Exchange] = []

    def add(self, exchange: Exchange) -> None:
        self.count = exchange.ordinal = self.count + 1
        exchange.opens_capture = self._interrupted
        self._interrupted = exchange.closes_capture
        request, reply = exchange.request, exchange.reply
        if reply is None or request is None or request.command is None or request.frame.damaged or not request.fits:
            exchange.irregular = True
        if reply is not None and (not exchange.irregular or exchange.answered):
            if not reply.fits:
                exchange.irregular = True
            # The reply to an empty packet is an earlier command's, and its error is old news.
            if request is None or request.frame.payload:
                exchange.error = protocol_by_id(reply.protocol.id).error_in(reply)
            command = reply.command
            if exchange.error is None and command is not None:
                if command.identifies:
                    self._conversation.device |= reply.device_facts()
                if request is not None and command.effect is WRITE:
                    self._follow_line_settings(request)
        if self.count > _MOST_UNHEARD + 1:
            self._deliver(exchange)
            return
        self.unheard.append(exchange)
        if self._conversation.device_spoke or self.count > _MOST_UNHEARD or not self._was_given_up(exchange):
            self.release()

    def release(self) -> None:
        for exchange in self.unheard:
            self._deliver(exchange)
        self.unheard.clear()

    def _was_given_up(self, exchange: Exchange) -> bool:
        is_hosts = exchange.ending is not None and exchange.ending[0] == "host"
        has_replies = exchange.expects_reply and not self._conversation.link.bare_payloads
        return is_hosts and exchange.reply is None and has_replies

    def _follow_line_settings(self, request: Message) -> None:
        baud, byte_timeout_ms = protocol_by_id(request.protocol.id).line_settings(request)
        if baud is not None or byte_timeout_ms is not None:
            line = self._conversation.line
            self._conversation.line = Line(baud or line.baud, byte_timeout_ms or line.byte_timeout_ms, True)
