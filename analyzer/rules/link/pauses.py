"""Silences where the link allows none: inside a frame, and between a working device's signs of life."""

from collections.abc import Iterator
from itertools import pairwise

from analyzer.exchange import Exchange
from analyzer.finding import INFO, WARNING, Finding
from analyzer.pipeline.link.choosing import disciplines_of
from analyzer.rules.link.hindsight import Hindsight
from analyzer.rules.link.wording import FRAME, milliseconds
from analyzer.rules.rule import Rule
from analyzer.wording.terms import duration
from captures.chunk import DEVICE, HOST, MILLISECOND, SECOND
from dissectors.language import Phrase, join
from dissectors.protocol import Protocol


class ByteTimeout(Rule):
    """A pause inside a frame. Where the receiver took the frame, only a pause far beyond doubt is a warning."""

    sees_trouble = True

    _TEXT = Phrase(
        "{frame} paused for {pause} after byte {offset} of {size}; the byte timeout is {limit} ms{origin}.",
        "{frame} прервался на {pause} после байта {offset} из {size}; тайм-аут байта — {limit} мс{origin}.",
    )
    _ORIGIN = (Phrase(" by default", " по умолчанию"), Phrase(", as the host set it", ", как задал хост"))
    _TAKEN = Phrase(
        "It was accepted all the same, but a receiver with that timeout would drop it.",
        "Он всё же был принят, но получатель с таким тайм-аутом его бы отбросил.",
    )
    _ADVICE = {  # noqa: RUF012
        HOST: Phrase(
            "Write the whole frame in one call, or raise the byte timeout. Bluetooth and network adapters add pauses.",
            "Отправляйте кадр одной записью или увеличьте тайм-аут байта. Bluetooth и сетевые адаптеры вносят паузы.",
        ),
        DEVICE: Phrase(
            "Raise the driver's byte timeout, and check the adapter between the two.",
            "Увеличьте тайм-аут байта в драйвере и проверьте адаптер между хостом и устройством.",
        ),
    }
    # Where the speed is unknown, the slowest default of any device.
    _SLOWEST_BAUD = 4800
    _BITS_PER_BYTE = 10
    # More than an adapter's buffering or a busy capturing machine can add.
    _FAR_BEYOND = 200 * MILLISECOND

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        link, limit = self.conversation.link, exchange.line.byte_timeout_ms
        if limit is None or link.transport != "serial" or link.clock == "none":
            return
        hindsight = None
        for event in exchange.events:
            if event.frame is None or event.side is None or event.pause <= limit * MILLISECOND + link.resolution:
                continue
            hindsight = hindsight or Hindsight(exchange)
            reaction = hindsight.reaction(event)
            refused = reaction is not None and (reaction.kind == "nak" or event.kind == "frame")
            taken = hindsight.was_taken(event) or (event.kind == "reply" and not refused)
            # A program's log shows when it read, and one stamp stands for bytes that took time to send.
            sending = len(event.data) * self._BITS_PER_BYTE * SECOND // (exchange.line.baud or self._SLOWEST_BAUD)
            excess = event.pause - limit * MILLISECOND - link.resolution - sending
            doubtful = link.stamped_by_program or excess <= 0
            if doubtful and (taken or not refused or event.frame.damaged):
                continue
            text = self._TEXT.fill(
                frame=FRAME[event.side],
                pause=duration(event.pause),
                offset=event.pause_offset,
                size=len(event.data),
                limit=limit,
                origin=self._ORIGIN[exchange.line.set_by_host],
            )
            if taken:
                text = join(" ", [text, self._TAKEN])
            facts = {"pause_ms": milliseconds(0, event.pause), "limit_ms": limit, "offset": event.pause_offset}
            if taken and excess < self._FAR_BEYOND:
                yield Finding("byte-timeout", INFO, text, None, event.side, event, facts=facts)
            else:
                yield Finding("byte-timeout", WARNING, text, self._ADVICE[event.side], event.side, event, facts=facts)


class LateSyn(Rule):
    sees_trouble = True

    _TEXT = Phrase(
        "The device was silent for {time} while it worked; it should send SYN every {interval} ms.",
        "Во время работы устройство молчало {time}, а должно слать SYN каждые {interval} мс.",
    )
    _ADVICE = Phrase(
        "A driver may give up after so long a silence; raise the timeout for this command.",
        "После такой паузы драйвер может прервать ожидание; увеличьте тайм-аут для этой команды.",
    )
    _TOLERANCE = 200 * MILLISECOND

    def watches(self, protocol: Protocol, code: int) -> bool:
        return self._is_measurable() and any(each.timeouts.syn_ms for each in disciplines_of(protocol.id))

    def _is_measurable(self) -> bool:
        link = self.conversation.link
        return self.conversation.timed and link.transport == "serial" and not link.merges_bursts

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        interval = exchange.discipline.timeouts.syn_ms
        if not interval or (exchange.folded and (exchange.timing.reply_ms or interval) < interval):
            return
        if exchange.ack_event is None or exchange.reply_event is None or not self._is_measurable():
            return
        events = exchange.events
        work = events[events.index(exchange.ack_event) : events.index(exchange.reply_event) + 1]
        times = [event.time for event in work if event.time is not None and event.side == DEVICE]
        silence = max((later - earlier for earlier, later in pairwise(times)), default=0)
        if silence > interval * MILLISECOND + self._TOLERANCE + self.conversation.link.resolution:
            text = self._TEXT.fill(time=duration(silence), interval=interval)
            facts = {"silence_ms": milliseconds(0, silence), "limit_ms": interval}
            yield Finding(
                "late-syn", INFO, text, self._ADVICE, DEVICE, topic=exchange.code, facts=facts, departure=True
            )
