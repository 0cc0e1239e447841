"""What only a Pilot register is held to."""

from collections.abc import Iterator
from itertools import pairwise

from analyzer.exchange import Exchange
from analyzer.finding import INFO, Finding
from analyzer.rules.rule import Rule
from analyzer.rules.silence import NoAnswer
from analyzer.wording.terms import duration
from captures.chunk import DEVICE, MILLISECOND
from dissectors.language import Phrase
from dissectors.pilot import PROTOCOL
from dissectors.protocol import Protocol


class LateSyn(Rule):
    """A working Pilot register must send SYN at least every 500 ms."""

    runs_after = NoAnswer
    sees_trouble = True

    _TEXT = Phrase(
        "The device was silent for {time} while it worked; it should send SYN every 500 ms.",
        "Во время работы устройство молчало {time}, а должно слать SYN каждые 500 мс.",
    )
    _ADVICE = Phrase(
        "The vendor's driver gives up after 700 ms of silence; raise the timeout for this command.",
        "Драйвер производителя ждёт в тишине 700 мс; увеличьте тайм-аут для этой команды.",
    )
    _SYN_INTERVAL = (PROTOCOL.timeouts.syn_ms or 0) * MILLISECOND
    _TOLERANCE = 200 * MILLISECOND

    def watches(self, protocol: Protocol, code: int) -> bool:
        return self._is_measurable()

    def _is_measurable(self) -> bool:
        framing, link = self.conversation.framing, self.conversation.link
        sends_syn = framing is not None and any(control.kind == "syn" for control in framing.controls.values())
        return sends_syn and self.conversation.timed and link.transport == "serial" and not link.merges_bursts

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        if exchange.ack_event is None or exchange.reply_event is None or not self._is_measurable():
            return
        events = exchange.events
        work = events[events.index(exchange.ack_event) : events.index(exchange.reply_event) + 1]
        times = [event.time for event in work if event.time is not None]
        silence = max((later - earlier for earlier, later in pairwise(times)), default=0)
        if silence > self._SYN_INTERVAL + self._TOLERANCE + self.conversation.link.resolution:
            text = self._TEXT.fill(time=duration(silence))
            yield Finding("late-syn", INFO, text, self._ADVICE, DEVICE, topic=exchange.code)


RULES = (LateSyn,)
