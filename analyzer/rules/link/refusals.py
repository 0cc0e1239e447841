"""Frames that were refused, and a device that will not take any."""

from collections.abc import Iterator
from itertools import dropwhile

from analyzer.conversation import Conversation
from analyzer.exchange import Event, Exchange
from analyzer.finding import ERROR, INFO, WARNING, Finding, Severity
from analyzer.rules.link.misuse import is_misused
from analyzer.rules.link.wording import NOT_RUN, OVER, milliseconds
from analyzer.rules.rule import Rule
from analyzer.wording.plurals import TIMES
from analyzer.wording.terms import elapsed
from captures.chunk import DEVICE, HOST, SECOND
from dissectors.discipline import Means
from dissectors.language import Phrase, join, verbatim


class RefusedFrame(Rule):
    """NAK to a frame. What NAK to ENQ says is in the link's table."""

    sees_trouble = True

    _BY_DEVICE = Phrase(
        "The device refused the request with NAK{times}.", "Устройство отвергло запрос, ответив NAK{times}."
    )
    _BY_HOST = Phrase("The host refused the reply with NAK{times}.", "Хост отверг ответ, послав NAK{times}.")
    _REPEAT_WORKED = Phrase("A repeat got through.", "Повтор прошёл.")
    _LOOKS_WHOLE = Phrase("In the capture the frame is whole.", "В записи этот кадр цел.")
    _CHECK_BEYOND = Phrase(
        "It was harmed past the point of capture, or came too slowly: check the cable, the speed and the byte timeout.",
        "Он повреждён за точкой записи или шёл слишком медленно: проверьте кабель, скорость и тайм-аут байта.",
    )
    _FINISH_THE_SYNC = Phrase(
        "Over UDP this means a malformed datagram, or a scale that still awaits ACK of its last reply in sync mode.",
        "По UDP это значит неверный формат пакета или что весы ещё ждут ACK на прошлый ответ в режиме синхронизации.",
    )

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        # The last exchange that ended in a refusal.
        self._refused_ordinal = -1

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        refused = [] if is_misused(exchange) else list(self._refused_frames(exchange))
        for side, template in ((HOST, self._BY_DEVICE), (DEVICE, self._BY_HOST)):
            frames = [event for event in refused if event.side == side]
            if not frames:
                continue
            text = template.fill(times=verbatim(" {count}").fill(count=TIMES(len(frames))) if len(frames) > 1 else "")
            advice, framing = None, self.conversation.framing
            explained = any(finding.id == "byte-timeout" for finding in exchange.findings)
            if not explained and all(event.frame and not event.frame.damaged for event in frames):
                text = join(" ", [text, self._LOOKS_WHOLE])
                advice = self._FINISH_THE_SYNC if framing and framing.datagram_only else self._CHECK_BEYOND
            if exchange.answered and (side == HOST or self._was_taken_at_last(exchange, frames)):
                text = join(" ", [text, self._REPEAT_WORKED])
            elif frames[-1] is exchange.request_event and not exchange.runs:
                text = join(" ", [text, NOT_RUN])
            # A capture may end before the repeat that would have got through, but not after several that did not.
            is_first = len(frames) == 1 and self._refused_ordinal + 1 != exchange.ordinal
            recovered = exchange.answered or (exchange.closes_capture and is_first)
            if not exchange.answered:
                self._refused_ordinal = exchange.ordinal
            facts = {"refusals": len(frames)}
            yield Finding("nak", WARNING if recovered else ERROR, text, advice, None, frames[0], side, facts)

    @staticmethod
    def _was_taken_at_last(exchange: Exchange, refused: list[Event]) -> bool:
        after = exchange.events_after(refused[-1])
        if exchange.discipline.acknowledges_replies:
            after = list(dropwhile(lambda event: event.frame is None, after))
            return any(event.kind == "ack" and event.side == HOST for event in after)
        # With no ACK to show it, a last copy that the capture ends on proves nothing after several refused ones.
        return any(event.frame for event in after) and (len(refused) == 1 or not exchange.closes_capture)

    @staticmethod
    def _refused_frames(exchange: Exchange) -> Iterator[Event]:
        last: Event | None = None
        for event in exchange.events:
            if event.frame and event.meaning is not Means.FRAGMENT:
                last = event
            elif event.kind in ("enq", "status-request", "status"):
                last = None
            elif event.meaning in (Means.REQUEST_REFUSED, Means.REPLY_REFUSED) and last and last.side != event.side:
                # Where ACK follows, the NAK was a late answer to an ENQ before the request.
                if last is not exchange.request_event or (exchange.ack_event is None and not exchange.answered):
                    yield last
                last = None


class ScaleBusy(Rule):
    """Shared, since BUSY may answer the very first ENQ, before any frame has told the family."""

    sees_trouble = True

    _TEXT = Phrase(
        "The scale is held by another host, {address} port {port}, which left a sync-mode command unconfirmed.",
        "Весы захвачены другим хостом, {address}, порт {port}: он не подтвердил ответ в режиме синхронизации.",
    )
    _OWN_PORT = Phrase(
        "The scale is still held by this same computer, {address} port {port}, which left a sync-mode command "
        "unconfirmed and now writes from another port.",
        "Весы всё ещё захвачены этим же компьютером, {address}, порт {port}: он не подтвердил ответ в режиме "
        "синхронизации, а теперь обращается с другого порта.",
    )
    _OWN_HEADLINE = Phrase(
        "The scale is held by an earlier port of this computer", "Весы захвачены прежним портом этого же компьютера"
    )
    _ADVICE = Phrase(
        "Have that program send ENQ and ACK the reply, from that same port, or restart the scale. "
        "If the address is your own, keep one source port for all commands.",
        "Пусть та программа с того же порта пошлёт ENQ и подтвердит ответ (ACK), или перезапустите весы. "
        "Если адрес ваш, шлите все команды с одного и того же порта.",
    )

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        for event in exchange.events:
            if event.kind == "busy" and event.control and event.control.layout:
                holder = event.control.layout.parse(event.data)[0]
                severity: Severity = WARNING if exchange.answered else ERROR
                host, facts = self.conversation.host_address, {"address": holder["address"], "port": holder["port"]}
                is_own = host is not None and host.address == str(holder["address"])
                text, headline = (self._OWN_PORT, self._OWN_HEADLINE) if is_own else (self._TEXT, None)
                text = text.fill(**holder)
                yield Finding("scale-busy", severity, text, self._ADVICE, None, event, event.data, facts, headline)
                return


class NotReady(Rule):
    """The device answers every call, and every answer says "not now"."""

    sees_trouble = True

    _TEXTS = {  # noqa: RUF012
        Means.NOT_READY: Phrase(
            "The device said that it was not ready {times} in a row{span}.",
            "Устройство {times} подряд{span} ответило, что не готово.",
        ),
        Means.AT_WORK: Phrase(
            "The device said that it was busy with an earlier command {times} in a row{span}.",
            "Устройство {times} подряд{span} ответило, что занято прежней командой.",
        ),
    }
    _HEADLINE = Phrase("The device stays not ready for a command", "Устройство остаётся не готовым принять команду")
    _STILL = Phrase("It had not become ready by then.", "Готовым оно за это время не стало.")
    _READY = Phrase("Then it became ready.", "Потом оно стало готово.")
    _ADVICE = Phrase(
        "The link works. Look at the device: its paper, cover and display; if nothing shows, restart it.",
        "Связь есть. Осмотрите устройство: бумагу, крышку и индикацию; если причины не видно, перезапустите его.",
    )
    # Starting up, or a long report, takes less.
    _LONGEST = {Means.NOT_READY: 10 * SECOND, Means.AT_WORK: 30 * SECOND}  # noqa: RUF012
    _FEWEST = 3
    _MANY = {Means.NOT_READY: 5, Means.AT_WORK: 30}  # noqa: RUF012

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        self._first: Event | None = None
        self._last: Event | None = None
        self._count = 0
        self._reported: Finding | None = None

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        count, is_working = self._count, False
        for event in exchange.events:
            if event.meaning is Means.NOT_READY or (event.meaning is Means.AT_WORK and not is_working):
                self._first, self._last, self._count = self._first or event, event, self._count + 1
            elif self._count and _shows_readiness(event):
                yield from self._report(ready=True)
                self._first, self._count, self._reported = None, 0, None
            is_working |= event is exchange.request_event
        if self._count and self._count != count:
            yield from self._report(ready=False)

    def _report(self, ready: bool) -> Iterator[Finding]:
        first, last = self._first, self._last
        if first is None or last is None or first.meaning is None or self._count < self._FEWEST:
            return
        is_timed = first.time is not None and last.time is not None
        is_long = is_timed and (last.time or 0) - (first.time or 0) >= self._LONGEST[first.meaning]
        is_insistent = self._count >= self._MANY[first.meaning] and (first.meaning is Means.NOT_READY or not is_timed)
        if not (is_long or is_insistent):
            return
        text = self._TEXTS[first.meaning].fill(times=TIMES(self._count), span=elapsed(OVER, first.time, last.time))
        self._reported = Finding(
            "stuck-state",
            ERROR if not ready else WARNING if is_long and first.meaning is Means.NOT_READY else INFO,
            join(" ", [text, self._READY if ready else self._STILL]),
            self._ADVICE,
            DEVICE,
            first,
            "not-ready",
            {"answers": self._count, "duration_ms": milliseconds(first.time, last.time), "recovered": ready},
            None if ready else self._HEADLINE,
            supersedes=self._reported,
        )
        yield self._reported


def _shows_readiness(event: Event) -> bool:
    is_word = event.side == DEVICE and bool(event.data) and event.kind not in ("filler", "noise")
    return is_word and event.meaning is not Means.REQUEST_REFUSED
