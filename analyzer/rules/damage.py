"""Bytes that were harmed on their way: bad checksums, cut frames, pauses, noise, and what the capture itself lost."""

from collections import Counter
from collections.abc import Iterator

from analyzer.conversation import Conversation
from analyzer.exchange import Event, Exchange
from analyzer.finding import ERROR, INFO, WARNING, Finding, Severity
from analyzer.pairing import is_damaged
from analyzer.rules.rule import Rule
from analyzer.wording import duration
from captures.chunk import DEVICE, HOST, MILLISECOND, SECOND, Side
from dissectors.declaration.texts import show_bytes
from dissectors.framings.base import Frame
from dissectors.language import Phrase, join

_FRAME = {HOST: Phrase("The request", "Запрос"), DEVICE: Phrase("The reply", "Ответ"), None: Phrase("A frame", "Кадр")}
_FROM = {
    HOST: Phrase("from the host", "от хоста"),
    DEVICE: Phrase("from the device", "от устройства"),
    None: Phrase("on the line", "в линии"),
}
_CHECK_THE_LINE = Phrase(
    "Check the cable, the connectors and the USB adapter; keep the cable short and away from power lines.",
    "Проверьте кабель, разъёмы и USB-адаптер; кабель должен быть коротким и лежать вдали от силовых проводов.",
)


def _reaction(exchange: Exchange, event: Event) -> Event | None:
    """The other side's first word after a frame."""
    later = exchange.events[exchange.events.index(event) + 1 :]
    return next((other for other in later if other.side != event.side and other.kind not in ("filler", "noise")), None)


def _was_taken(exchange: Exchange, event: Event) -> bool:
    """The receiver showed that the frame reached it whole."""
    reaction = _reaction(exchange, event)
    if reaction is None:
        return False
    between = exchange.events[exchange.events.index(event) + 1 : exchange.events.index(reaction)]
    if any(other.kind == "enq" or other.frame for other in between):
        return False
    return reaction.kind in ("ack", "syn") or (event.side == HOST and reaction.kind == "reply" and exchange.succeeded)


class CaptureTrouble(Rule):
    sees_trouble = True

    _MARKS: dict[str, tuple[str, Severity, Phrase, Phrase | None]] = {  # noqa: RUF012
        "gap": (
            "capture-gap",
            INFO,
            Phrase(
                "The capture lost bytes here; the traffic itself may have been whole.",
                "Здесь запись потеряла байты; сам обмен мог быть без потерь.",
            ),
            None,
        ),
        "unplugged": (
            "port-unplugged",
            WARNING,
            Phrase(
                "The port disappeared; nothing was captured until it came back.",
                "Порт пропал; пока он не появился снова, ничего не записывалось.",
            ),
            Phrase(
                "Reseat the USB adapter, and turn off USB power saving.",
                "Переподключите USB-адаптер и отключите энергосбережение USB.",
            ),
        ),
        "line-error": (
            "line-error",
            WARNING,
            Phrase(
                "The port reported a framing, parity or overrun error.",
                "Порт сообщил об ошибке кадра, чётности или о переполнении.",
            ),
            Phrase(
                "Check that speed, parity and stop bits match on both ends.",
                "Проверьте, что скорость, чётность и стоп-биты совпадают с обеих сторон.",
            ),
        ),
    }

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        for event in {event.kind: event for event in exchange.events if event.kind in self._MARKS}.values():
            yield Finding(*self._MARKS[event.kind], evidence=event)


class ByteTimeout(Rule):
    """A pause inside a frame. Where the receiver took the frame, its timeout is evidently longer than we know."""

    sees_trouble = True

    _TEXT = Phrase(
        "{frame} paused for {pause} after byte {offset} of {size}; the byte timeout is {limit} ms{origin}.",
        "{frame} прервался на {pause} после байта {offset} из {size}; тайм-аут байта — {limit} мс{origin}.",
    )
    _ORIGIN = (Phrase(" by default", " по умолчанию"), Phrase(", as the host set it", ", как задал хост"))
    _TAKEN = Phrase("It was accepted all the same.", "Тем не менее он был принят.")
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

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        link, limit = self.conversation.link, exchange.line.byte_timeout_ms
        if limit is None or link.transport != "serial" or link.clock == "none":
            return
        for event in exchange.events:
            if event.frame is None or event.side is None or event.pause <= limit * MILLISECOND + link.resolution:
                continue
            reaction = _reaction(exchange, event)
            refused = reaction is not None and (reaction.kind == "nak" or event.kind == "frame")
            taken = _was_taken(exchange, event) or (event.kind == "reply" and not refused)
            # A program's log shows when it read, and one stamp stands for bytes that took time to send.
            sending = len(event.data) * self._BITS_PER_BYTE * SECOND // (exchange.line.baud or self._SLOWEST_BAUD)
            doubtful = link.stamped_by_program or event.pause <= limit * MILLISECOND + link.resolution + sending
            if doubtful and (taken or not refused or is_damaged(event.frame)):
                continue
            text = self._TEXT.fill(
                frame=_FRAME[event.side],
                pause=duration(event.pause),
                offset=event.pause_offset,
                size=len(event.data),
                limit=limit,
                origin=self._ORIGIN[exchange.line.set_by_host],
            )
            if taken:
                yield Finding("byte-timeout", INFO, join(" ", [text, self._TAKEN]), None, event.side, event)
            else:
                yield Finding("byte-timeout", WARNING, text, self._ADVICE[event.side], event.side, event)


class DamagedFrame(Rule):
    sees_trouble = True

    _BAD_CHECKSUM = Phrase(
        "{frame} has a bad checksum: expected {expected}, found {found}.",
        "{frame} пришёл с неверной контрольной суммой: ожидалась {expected}, получена {found}.",
    )
    _CHANGED = Phrase(
        "Byte {offset} was {damaged}h, and {whole}h in the repeat.",
        "Байт {offset} был {damaged}h, а при повторе — {whole}h.",
    )
    _SAME_AGAIN = Phrase("It was sent again with the very same bytes.", "Он повторён с теми же самыми байтами.")
    _FIX_THE_SUM = Phrase(
        "The sender computes the checksum wrongly: check which bytes it covers and their order.",
        "Отправитель неверно считает контрольную сумму: проверьте, какие байты в неё входят и в каком порядке.",
    )
    _TAKEN = Phrase(
        "The receiver accepted it, so the damage may be in the capture alone.",
        "Получатель его принял, так что повреждение может быть только в записи.",
    )
    _TRUNCATED = Phrase("{frame} stopped short after {size} bytes.", "{frame} оборвался, получено байт: {size}.")
    _CUT_BY_CAPTURE = Phrase("The capture ends there.", "На этом месте кончается запись.")
    _CHECK_THE_LENGTH = Phrase(
        "Bytes were lost, or the length byte is too large. Check how the sender counts it, then the cable and adapter.",
        "Байты потеряны или завышен байт длины. Проверьте, как отправитель её считает, затем кабель и адаптер.",
    )

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        for event in exchange.events:
            if event.frame and event.frame.truncated:
                yield self._truncated(exchange, event)
            elif event.frame and event.frame.checksum == "bad":
                yield self._bad_checksum(exchange, event, event.frame)

    def _truncated(self, exchange: Exchange, event: Event) -> Finding:
        text = self._TRUNCATED.fill(frame=_FRAME[event.side], size=len(event.data))
        if exchange.closes_capture and event is exchange.events[-1] and self.conversation.link.transport != "udp":
            return Finding("truncated-frame", INFO, join(" ", [text, self._CUT_BY_CAPTURE]), evidence=event)
        if _is_cut_off_start(exchange, event):
            return Finding("truncated-frame", INFO, text, evidence=event)
        severity: Severity = WARNING if exchange.answered else ERROR
        return Finding("truncated-frame", severity, text, self._CHECK_THE_LENGTH, None, event, event.side)

    def _bad_checksum(self, exchange: Exchange, event: Event, frame: Frame) -> Finding:
        expected, found = (value.hex(" ").upper() for value in frame.framing.checksums(frame))
        text = self._BAD_CHECKSUM.fill(frame=_FRAME[event.side], expected=expected, found=found)
        finding = Finding("bad-checksum", ERROR, text, _CHECK_THE_LINE, None, event, event.side)
        others = [other for other in exchange.events if other.frame and other.side == event.side and other is not event]
        whole = next((other.data for other in others if other.frame and not is_damaged(other.frame)), None)
        if _is_cut_off_start(exchange, event):
            finding.severity, finding.advice = INFO, None
        elif whole is not None:
            finding.severity, finding.side = WARNING, "line"
            finding.text = join(" ", [text, self._difference(event.data, whole)])
        elif any(other.data == event.data for other in others):
            finding.text, finding.advice = join(" ", [text, self._SAME_AGAIN]), self._FIX_THE_SUM
            finding.side = event.side
        elif _was_taken(exchange, event):
            finding.severity, finding.text = WARNING, join(" ", [text, self._TAKEN])
        return finding

    def _difference(self, damaged: bytes, whole: bytes) -> Phrase:
        offsets = [offset for offset, (one, other) in enumerate(zip(damaged, whole, strict=False)) if one != other]
        if len(damaged) != len(whole) or len(offsets) != 1:
            return Phrase("", "")
        (offset,) = offsets
        return self._CHANGED.fill(offset=offset, damaged=f"{damaged[offset]:02X}", whole=f"{whole[offset]:02X}")


def _is_cut_off_start(exchange: Exchange, event: Event) -> bool:
    """The capture may have begun at a byte in mid-frame that only looks like a start byte."""
    is_first = exchange.opens_capture and event is exchange.events[0] and event.chunk.link.transport != "udp"
    reaction = _reaction(exchange, event)
    refused = reaction is not None and reaction.kind == "nak"
    return is_first and not refused and not (event.message and event.message.command and event.message.fits)


class Noise(Rule):
    """Bytes that are no frame or control. Where a side sends nothing else, again and again, the speed is wrong."""

    sees_trouble = True

    _TEXT = Phrase(
        "Bytes {source} belong to no frame ({size}): {data}.",
        "Байты {source} не входят ни в один кадр ({size}): {data}.",
    )
    _AT_THE_START = Phrase(
        "The capture begins in the middle of a frame ({size} bytes).",
        "Запись начата в середине кадра (байт: {size}).",
    )
    _AT_THE_END = Phrase(
        "The capture ends with bytes that are not yet a frame: {data}.",
        "Запись кончается байтами, ещё не ставшими кадром: {data}.",
    )
    _ONE_SIDE_GARBLED = Phrase(
        "Nothing but garbage comes {source}: {size} bytes with no frame, such as {data}.",
        "Приходит только мусор {source}: байт без единого кадра — {size}, например {data}.",
    )
    _SPEED_WAS_SET = Phrase(
        "Earlier the host set the device to {baud} baud.", "Ранее хост переключил устройство на {baud} бод."
    )
    _MATCH_THE_SPEEDS = Phrase(
        "The two ends most likely run at different speeds. Set the port to the device's speed, or try each in turn.",
        "Скорее всего, скорости сторон не совпадают. Задайте порту скорость устройства или переберите скорости.",
    )
    _MATCH_THE_CAPTURE = Phrase(
        "The capture most likely runs at another speed than the line (try tap --baud auto), or the protocol is unknown.",
        "Скорее всего, запись идёт не на скорости линии (попробуйте tap --baud auto), либо протокол неизвестен.",
    )
    _GARBLED_BURSTS = 3
    # More than the rest of any frame that a capture may begin in.
    _GARBLED_BYTES = 512

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        self._ordinal = 0
        # Noise from each side since its last frame.
        self._bursts: Counter[Side | None] = Counter()
        self._bytes: Counter[Side | None] = Counter()

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        if exchange.ordinal != self._ordinal + 1:
            self._bursts.clear()
            self._bytes.clear()
        self._ordinal = exchange.ordinal
        noise: dict[Side | None, list[Event]] = {}
        for event in exchange.events:
            if event.kind == "noise":
                noise.setdefault(event.side, []).append(event)
                self._bursts[event.side] += 1
                self._bytes[event.side] += len(event.data)
            elif event.frame and not is_damaged(event.frame):
                for side in (event.side, None):
                    self._bursts[side] = self._bytes[side] = 0
        garbled = [side for side in noise if self._is_garbled(exchange, side)]
        if garbled:
            yield self._wrong_baud(exchange, noise[garbled[-1]][0], len(garbled) > 1 or garbled != [DEVICE])
        for side, events in noise.items():
            if not garbled:
                yield self._noise(exchange, side, events)

    def _is_garbled(self, exchange: Exchange, side: Side | None) -> bool:
        if self.conversation.link.transport != "serial":
            return False
        return self._bursts[side] >= self._GARBLED_BURSTS or self._bytes[side] >= self._GARBLED_BYTES

    def _wrong_baud(self, exchange: Exchange, event: Event, host_too: bool) -> Finding:
        text = self._ONE_SIDE_GARBLED.fill(
            source=_FROM[event.side], size=self._bytes[event.side], data=show_bytes(event.data[:8])
        )
        if exchange.line.set_by_host and exchange.line.baud:
            text = join(" ", [text, self._SPEED_WAS_SET.fill(baud=exchange.line.baud)])
        advice = self._MATCH_THE_CAPTURE if host_too else self._MATCH_THE_SPEEDS
        return Finding("wrong-baud", WARNING if host_too else ERROR, text, advice, None, event)

    def _noise(self, exchange: Exchange, side: Side | None, events: list[Event]) -> Finding:
        first, size = events[0], sum(len(event.data) for event in events)
        data = show_bytes(first.data)
        if self.conversation.link.transport != "udp":
            start, stop = exchange.events.index(first), exchange.events.index(events[-1]) + 1
            if exchange.opens_capture and _is_one_burst(exchange.events[:stop]):
                return Finding("noise", INFO, self._AT_THE_START.fill(size=size), evidence=first)
            framing = self.conversation.framing
            begins_frame = framing is not None and first.data[0] in framing.starts
            if exchange.closes_capture and begins_frame and _is_one_burst(exchange.events[start:]):
                return Finding("noise", INFO, self._AT_THE_END.fill(data=data), evidence=first)
        text = self._TEXT.fill(source=_FROM[side], size=size, data=data)
        advice = _CHECK_THE_LINE if self.conversation.link.transport == "serial" else None
        return Finding("noise", WARNING, text, advice, None, first, side)


def _is_one_burst(events: list[Event]) -> bool:
    """All that a cut frame can fall apart into: noise, and bytes that pass for controls, from one side."""
    return all(event.chunk.side == events[0].chunk.side and not event.frame for event in events)
