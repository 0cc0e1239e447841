"""Bytes that were harmed on their way: bad checksums, cut frames, pauses, and what the capture itself lost."""

from collections import Counter
from collections.abc import Iterator

from analyzer.exchange import Event, Exchange
from analyzer.finding import ERROR, INFO, WARNING, Finding, FindingId, Severity
from analyzer.pipeline.pairing import differing_offsets
from analyzer.pipeline.salvage import SHORTEST_RECOGNISABLE
from analyzer.rules.rule import Rule
from analyzer.wording.plurals import BYTES
from analyzer.wording.terms import duration
from captures.chunk import DEVICE, HOST, MILLISECOND, SECOND, Side
from dissectors.declaration import Category
from dissectors.framings.base import Frame
from dissectors.language import NO_TEXT, Phrase, join

_FRAME = {HOST: Phrase("The request", "Запрос"), DEVICE: Phrase("The reply", "Ответ"), None: Phrase("A frame", "Кадр")}
CHECK_THE_LINE = Phrase(
    "Check the cable, the connectors and the USB adapter; keep the cable short and away from power lines.",
    "Проверьте кабель, разъёмы и USB-адаптер; кабель должен быть коротким и лежать вдали от силовых проводов.",
)


class _Hindsight:
    """What became of an exchange's frames. One pass serves them all, since there can be thousands."""

    def __init__(self, exchange: Exchange) -> None:
        self._exchange = exchange
        # The other side's first word after an event, and whether it came before any further frame or ENQ.
        self._reactions: dict[Event, tuple[Event | None, bool]] = {}
        # Each side's first undamaged frame, and how often it sent the same bytes.
        self.whole: dict[Side | None, bytes] = {}
        self.copies = Counter((event.side, event.data) for event in exchange.events if event.frame)
        coming: dict[Side | None, tuple[Event | None, bool]] = dict.fromkeys((HOST, DEVICE, None), (None, False))
        for event in reversed(exchange.events):
            reaction, _ = self._reactions[event] = coming[event.side]
            if event.kind not in ("filler", "noise"):
                own = (reaction, False) if event.kind == "enq" or event.frame else coming[event.side]
                coming = {**dict.fromkeys(coming, (event, True)), event.side: own}
            if event.frame and not event.frame.damaged:
                self.whole[event.side] = event.data

    def reaction(self, event: Event) -> Event | None:
        return self._reactions[event][0]

    def was_taken(self, event: Event) -> bool:
        """The receiver showed that the frame reached it whole."""
        reaction, is_direct = self._reactions[event]
        if reaction is None or not is_direct:
            return False
        answered = event.side == HOST and reaction.kind == "reply" and self._exchange.succeeded
        return reaction.kind in ("ack", "syn") or answered


class CaptureTrouble(Rule):
    sees_trouble = True

    _MARKS: dict[str, tuple[FindingId, Severity, Phrase, Phrase | None]] = {  # noqa: RUF012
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
            hindsight = hindsight or _Hindsight(exchange)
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
                frame=_FRAME[event.side],
                pause=duration(event.pause),
                offset=event.pause_offset,
                size=len(event.data),
                limit=limit,
                origin=self._ORIGIN[exchange.line.set_by_host],
            )
            if taken:
                text = join(" ", [text, self._TAKEN])
            if taken and excess < self._FAR_BEYOND:
                yield Finding("byte-timeout", INFO, text, None, event.side, event)
            else:
                yield Finding("byte-timeout", WARNING, text, self._ADVICE[event.side], event.side, event)


class DamagedFrame(Rule):
    sees_trouble = True

    _BAD_CHECKSUM = Phrase(
        "{frame} has a bad checksum: expected {expected}, found {found}.",
        "{frame} пришёл с неверной контрольной суммой: ожидалась {expected}, получена {found}.",
    )
    _CHANGED = Phrase(
        "The byte at offset {offset} was {damaged}h, and {whole}h in the repeat.",
        "Байт по смещению {offset} был равен {damaged}h, а при повторе — {whole}h.",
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
    _TRUNCATED = Phrase("{frame} stopped short after {size}.", "{frame} оборвался: в нём только {size}.")
    _CUT_BY_CAPTURE = Phrase("The capture ends there.", "На этом месте кончается запись.")
    _CHECK_THE_LENGTH = Phrase(
        "Bytes were lost, or the length byte is too large. Check how the sender counts it, then the cable and adapter.",
        "Байты потеряны или завышен байт длины. Проверьте, как отправитель её считает, затем кабель и адаптер.",
    )

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        hindsight = None
        for event in exchange.events:
            frame = event.frame
            if frame is None or not frame.damaged:
                continue
            hindsight = hindsight or _Hindsight(exchange)
            if frame.truncated:
                yield self._truncated(exchange, event, hindsight)
            else:
                yield self._bad_checksum(exchange, event, frame, hindsight)

    def _truncated(self, exchange: Exchange, event: Event, hindsight: _Hindsight) -> Finding:
        text = self._TRUNCATED.fill(frame=_FRAME[event.side], size=BYTES(len(event.data)))
        if _is_cut_off_end(exchange, event):
            return Finding("truncated-frame", INFO, join(" ", [text, self._CUT_BY_CAPTURE]), evidence=event)
        if _is_cut_off_start(exchange, event, hindsight):
            return Finding("truncated-frame", INFO, text, evidence=event)
        severity: Severity = WARNING if exchange.answered else ERROR
        text = join(" ", [text, self._difference(event.data, hindsight.whole.get(event.side, b""))])
        return Finding("truncated-frame", severity, text, self._CHECK_THE_LENGTH, None, event, event.side)

    def _bad_checksum(self, exchange: Exchange, event: Event, frame: Frame, hindsight: _Hindsight) -> Finding:
        expected, found = _spelled_checksums(frame)
        text = self._BAD_CHECKSUM.fill(frame=_FRAME[event.side], expected=expected, found=found)
        finding = Finding("bad-checksum", ERROR, text, CHECK_THE_LINE, None, event, event.side)
        whole = hindsight.whole.get(event.side)
        if _is_cut_off_start(exchange, event, hindsight):
            finding.severity, finding.advice = INFO, None
        elif whole is not None:
            finding.severity, finding.side = WARNING, "line"
            finding.text = join(" ", [text, self._difference(event.data, whole)])
        elif hindsight.copies[event.side, event.data] > 1:
            finding.text, finding.advice = join(" ", [text, self._SAME_AGAIN]), self._FIX_THE_SUM
            finding.side = event.side
        elif hindsight.was_taken(event):
            finding.severity, finding.text = WARNING, join(" ", [text, self._TAKEN])
        return finding

    def _difference(self, damaged: bytes, whole: bytes) -> Phrase:
        offsets = differing_offsets(damaged, whole)
        # A length byte that was made smaller ends the frame early.
        if len(damaged) > len(whole) or len(offsets) != 1:
            return NO_TEXT
        (offset,) = offsets
        return self._CHANGED.fill(offset=offset, damaged=f"{damaged[offset]:02X}", whole=f"{whole[offset]:02X}")


def _spelled_checksums(frame: Frame) -> list[str]:
    sums = frame.framing.checksums(frame)
    is_text = frame.framing.checksum_is_text and all(value.isalnum() for value in sums)
    return [value.decode("ascii") if is_text else value.hex(" ").upper() for value in sums]


def _is_cut_off_start(exchange: Exchange, event: Event, hindsight: _Hindsight) -> bool:
    """The capture may have begun at a byte in mid-frame that only looks like a start byte."""
    if not exchange.opens_capture or event is not exchange.events[0] or event.chunk.link.transport == "udp":
        return False
    reaction, whole = hindsight.reaction(event), hindsight.whole.get(event.side)
    if reaction is not None and (reaction.kind == "nak" or _blames_the_link(reaction)):
        return False
    # A repeat may differ in its number, as well as in the byte that was hit.
    if whole and len(event.data) >= SHORTEST_RECOGNISABLE and len(differing_offsets(event.data, whole)) <= 2:
        return False
    return not (event.message and event.message.command and event.message.fits)


def _is_cut_off_end(exchange: Exchange, event: Event) -> bool:
    """The last bytes of a cut frame may pass for controls, so it need only reach the last chunk."""
    last_chunk = event.later_chunks[-1] if event.later_chunks else event.chunk
    is_last = event is exchange.events[-1] or exchange.events[-1].chunk is last_chunk
    return exchange.closes_capture and is_last and event.chunk.link.transport != "udp"


def _blames_the_link(reaction: Event) -> bool:
    """Protocols with no NAK answer a damaged request with an error."""
    reply = reaction.message
    if reaction.side != DEVICE or reply is None or not reply.head.error:
        return False
    return Category.DAMAGED_REQUEST in reply.protocol.error(reply.head.error).category
