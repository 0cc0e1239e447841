"""Draws the conclusions of an exchange that has ended: its error, and what it tells of the device and the line."""

from collections.abc import Callable

from analyzer.conversation import Conversation, Line
from analyzer.exchange import Exchange
from captures.chunk import MILLISECOND, SECOND
from dissectors.declaration import WRITE
from dissectors.discipline import In, Means
from dissectors.message import Message
from dissectors.registry import protocol_by_id

# Until the device is heard, this many exchanges wait: its silence is a fault only if its side is being captured.
_MOST_UNHEARD = 8
# A reply that took this long and was not acknowledged found nobody waiting for it.
_SLOW_REPLY = SECOND
# How many failed requests are remembered, and for how many exchanges a repeat counts as making one good.
_MOST_LOST, _LONGEST_RECOVERY = 64, 4096
# Where a device has no byte timeout, the rules are still shown a frame with such a pause.
_NO_TIMEOUT_MS = 250
_DONE = In.DONE


class Completion:
    def __init__(self, conversation: Conversation, deliver: Callable[[Exchange], None]) -> None:
        self._conversation = conversation
        self._deliver = deliver
        self._interrupted = True
        self.count = 0
        self.unheard: list[Exchange] = []
        # The last that fitted their layouts. A repeated poll is the very same message.
        self._sound_request: Message | None = None
        self._sound_reply: Message | None = None
        # The last that bore no error and did not name the device.
        self._plain_reply: Message | None = None
        self._has_line = conversation.link.transport != "udp"
        self._was_answered = True
        self._host_acknowledges = False
        # Requests that failed on the link, by what they asked.
        self._lost: dict[bytes, Exchange] = {}
        # The device's number for the port that this link is on. Most have one port, or count from the main one.
        self._port = 0

    def add(self, exchange: Exchange) -> None:
        self.count = exchange.ordinal = self.count + 1
        exchange.opens_capture = self._interrupted
        self._interrupted = exchange.ending is not None and exchange.ending[0] == "capture"
        request, reply = exchange.request, exchange.reply
        if self._was_answered and not self._lost and self._is_ordinary(exchange):
            self._host_acknowledges = True
        else:
            self._look_closer(exchange)
        if reply is not None and reply is self._plain_reply and not exchange.irregular:
            if self._has_line and request is not None and reply.command and reply.command.effect is WRITE:
                self._follow_line_settings(exchange, request)
        elif reply is not None and (not exchange.irregular or _has_news(exchange)):
            exchange.error = protocol_by_id(reply.protocol.id).error_in(reply)
            command = reply.command
            if exchange.error is None and command is not None:
                if command.identifies:
                    self._conversation.device |= reply.device_facts()
                    self._port = reply.fields.get(exchange.discipline.port_field, self._port)
                else:
                    self._plain_reply = reply
                if self._has_line and request is not None and command.effect is WRITE:
                    self._follow_line_settings(exchange, request)
        if self.count > _MOST_UNHEARD + 1:
            self._deliver(exchange)
            return
        self.unheard.append(exchange)
        if self._conversation.device_spoke or self.count > _MOST_UNHEARD or not self._was_given_up(exchange):
            self.release()

    def _is_ordinary(self, exchange: Exchange) -> bool:
        """It went along an ordinary path of its table, with a known command and lengths that fit."""
        request, reply = exchange.request, exchange.reply
        if request is None or reply is None or exchange.link_state is not _DONE or exchange.late or exchange.repeated:
            return False
        longest_pause = (exchange.line.byte_timeout_ms or _NO_TIMEOUT_MS) * MILLISECOND
        if exchange.folded is None or exchange.folded.slowest_frame > longest_pause:
            for event in exchange.events:
                if event.meaning is not None or event.pause > longest_pause:
                    return False
        if request is not self._sound_request:
            frame = request.frame
            if frame.checksum == "bad" or frame.truncated or request.command is None or not request.fits:
                return False
            self._sound_request = request
        if reply is not self._sound_reply:
            if not reply.fits:
                return False
            self._sound_reply = reply
        return True

    def _look_closer(self, exchange: Exchange) -> None:
        request = exchange.request
        if request is not None and request.frame.payload:
            asked = request.frame.framing.content(request.frame)
            lost = self._lost.pop(asked, None)
            if exchange.answered:
                exchange.redoes = lost
            elif exchange.expects_reply and not exchange.host_heard and self._conversation.device_spoke:
                # Of a run of failures only the last is kept, or each would hold on to the one before.
                self._lost[asked] = exchange
        while self._lost and (len(self._lost) > _MOST_LOST or self._is_oldest_stale()):
            del self._lost[next(iter(self._lost))]
        may_be_late = self._host_acknowledges and exchange.folded is None and exchange.is_unacknowledged
        if may_be_late and exchange.request_event and exchange.reply_event:
            sent, came = exchange.request_event.end_time, exchange.reply_event.time
            exchange.late |= sent is not None and came is not None and came - sent >= _SLOW_REPLY
        exchange.irregular = not (self._was_answered and exchange.redoes is None and self._is_ordinary(exchange))
        self._was_answered = exchange.answered and exchange.link_state is _DONE

    def _is_oldest_stale(self) -> bool:
        return self.count - next(iter(self._lost.values())).ordinal > _LONGEST_RECOVERY

    def release(self) -> None:
        for exchange in self.unheard:
            self._deliver(exchange)
        self.unheard.clear()

    def _was_given_up(self, exchange: Exchange) -> bool:
        is_hosts = exchange.ending is not None and exchange.ending[0] == "host"
        has_replies = exchange.expects_reply and not self._conversation.link.bare_payloads
        return is_hosts and exchange.reply is None and has_replies

    def _follow_line_settings(self, exchange: Exchange, request: Message) -> None:
        baud, byte_timeout_ms = protocol_by_id(request.protocol.id).line_settings(request)
        if baud is None and byte_timeout_ms is None:
            return
        is_this_port = request.fields.get(exchange.discipline.port_field, self._port) == self._port
        if is_this_port:
            line = self._conversation.line
            self._conversation.line = Line(baud or line.baud, byte_timeout_ms or line.byte_timeout_ms, True)


def _has_news(exchange: Exchange) -> bool:
    """The reply to an empty packet is an earlier command's, and that to a control may bear a routine error."""
    if not exchange.answered or (exchange.request is not None and not exchange.request.frame.payload):
        return False
    return exchange.reply_event is not None and exchange.reply_event.meaning is not Means.ROUTINE_REPLY
