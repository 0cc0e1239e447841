"""Frames that are not whole, and who harmed them: the line, the sender's own arithmetic, or the log."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from analyzer.conversation import Conversation
from analyzer.exchange import Event, Exchange
from analyzer.finding import ERROR, INFO, WARNING, Finding, Severity
from analyzer.pipeline.link.matching import differing_offsets
from analyzer.pipeline.salvage import SHORTEST_RECOGNISABLE
from analyzer.rules.link.envelopes import envelope_mistake
from analyzer.rules.link.hindsight import Hindsight
from analyzer.rules.link.misuse import spoiled_by_text
from analyzer.rules.link.wording import CHECK_THE_LINE, FRAME, NOT_RUN
from analyzer.rules.rule import Rule
from analyzer.wording.plurals import BYTES
from captures.chunk import DEVICE, HOST, Side
from dissectors.declaration import Category
from dissectors.discipline import Means
from dissectors.framings.base import Frame
from dissectors.language import NO_TEXT, Phrase, join

_MOST_BITS_BY_CHANCE = 3
_MOST_FRAGMENTS = 16


class _Cause(NamedTuple):
    """How the sender may have damaged a frame."""

    # A mistake's id; or, where none is known, the frame's bytes.
    sign: bytes | str
    sentence: Phrase
    advice: Phrase
    headline: Phrase | None = None

    def blame(self, found: Finding, side: Side | None) -> Finding:
        facts = {**found.facts, "mistake": self.sign} if isinstance(self.sign, str) else found.facts
        found = _extended(found, self.sentence)
        return replace(found, advice=self.advice, side=side, facts=facts, headline=self.headline)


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
        "The receiver accepted it, so it arrived whole: the damage is in the log or the paste.",
        "Получатель его принял, значит, он дошёл целым: повреждён журнал или скопированный текст.",
    )
    _TAKE_THE_ORIGINAL = Phrase(
        "Nothing is wrong with the link. Use the original file, since the frame's values may be off here.",
        "Со связью всё в порядке. Возьмите исходный файл: здесь значения полей кадра могут быть искажены.",
    )
    _MISTAKE = Phrase("It is right only if {condition}.", "Она сходится, только если {condition}.")
    _MISCALCULATES = {  # noqa: RUF012
        HOST: Phrase("The program computes the checksum wrongly", "Программа неверно считает контрольную сумму"),
        DEVICE: Phrase("The device computes the checksum wrongly", "Устройство неверно считает контрольную сумму"),
    }
    _CORRECT_IT = Phrase(
        "The bytes arrive as they were sent. Correct the sender's checksum routine.",
        "Байты доходят без искажений. Исправьте расчёт контрольной суммы у отправителя.",
    )
    _NOT_ESCAPED = Phrase(
        "{frame} has the byte {byte}h at offset {offset} unescaped; it must be sent as {escaped}. "
        "The receiver drops such a frame.",
        "{frame} содержит неэкранированный байт {byte}h по смещению {offset}; его нужно передавать как {escaped}. "
        "Такой кадр получатель отбрасывает.",
    )
    _BYTE_NOT_ESCAPED = Phrase("The byte {byte}h is not escaped", "Байт {byte}h не экранирован")
    _ESCAPE_ALL = Phrase(
        "Escape all that follows the start byte, the length, the number and the checksum too.",
        "Экранируйте всё после стартового байта, включая длину, номер и контрольную сумму.",
    )
    _FIX_THE_LENGTH = Phrase(
        "The sender counts the length wrongly, or leaves out the end of the frame: compare it with the frame's format.",
        "Отправитель неверно считает длину или не дописывает конец кадра: сверьте его с форматом кадра.",
    )
    _TRUNCATED = Phrase("{frame} stopped short after {size}.", "{frame} оборвался: в нём только {size}.")
    _CUT_BY_CAPTURE = Phrase("The capture ends there.", "На этом месте кончается запись.")
    _CHECK_THE_LENGTH = Phrase(
        "Bytes were lost, or the length byte is too large. Check how the sender counts it, then the cable and adapter.",
        "Байты потеряны или завышен байт длины. Проверьте, как отправитель её считает, затем кабель и адаптер.",
    )

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        # The sides that have ever sent a good checksum.
        self._can_compute: set[Side | None] = set()
        self._ordinal = 0
        # The sign of each side's last damage, and its finding if that blames the line.
        self._suspected: dict[Side | None, tuple[bytes | str, Finding | None]] = {}

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        if exchange.ordinal != self._ordinal + 1:
            self._can_compute |= {HOST, DEVICE}
        self._ordinal = exchange.ordinal
        hindsight, explained = None, HOST if spoiled_by_text(exchange) else ""
        for place, event in enumerate(exchange.events):
            frame = event.frame
            if frame is None or event.meaning is Means.FRAGMENT or event.side == explained:
                continue
            unescaped = frame.framing.unescaped_at(_burst(exchange, place) if frame.truncated else event.data)
            if not frame.damaged:
                self._can_compute.add(event.side)
                # Logs may show a frame unescaped, so it takes a receiver that dropped it to prove the fault.
                if unescaped is None or event is not exchange.request_event or not self._was_dropped(exchange):
                    continue
            hindsight = hindsight or Hindsight(exchange)
            if unescaped is not None and not hindsight.was_taken(event):
                yield self._not_escaped(exchange, event, frame, _burst(exchange, place), unescaped)
            elif frame.truncated:
                yield from self._truncated(exchange, event, frame, hindsight)
            elif frame.damaged:
                yield from self._bad_checksum(exchange, event, frame, hindsight)

    def _was_dropped(self, exchange: Exchange) -> bool:
        is_given_up = not exchange.closes_capture or len(exchange.frames(HOST)) > 1
        return not exchange.delivered and self.conversation.device_spoke and is_given_up

    def _not_escaped(self, exchange: Exchange, event: Event, frame: Frame, wire: bytes, offset: int) -> Finding:
        byte = wire[offset : offset + 1]
        spelled, escaped = byte.hex().upper(), frame.framing.escape(byte).hex(" ").upper()
        text = self._NOT_ESCAPED.fill(frame=FRAME[event.side], byte=spelled, offset=offset, escaped=escaped)
        if event.side == HOST and not exchange.answered:
            text = join(" ", [text, NOT_RUN])
        severity: Severity = WARNING if exchange.answered else ERROR
        facts = {"rule": "escaping", "byte": byte[0], "offset": offset}
        headline = self._BYTE_NOT_ESCAPED.fill(byte=spelled)
        return Finding("link-rule", severity, text, self._ESCAPE_ALL, event.side, event, "escaping", facts, headline)

    def _truncated(self, exchange: Exchange, event: Event, frame: Frame, hindsight: Hindsight) -> Iterator[Finding]:
        text = self._TRUNCATED.fill(frame=FRAME[event.side], size=BYTES(len(event.data)))
        found = Finding("truncated-frame", INFO, text, None, None, event, facts={"size": len(event.data)})
        whole, mistake = hindsight.whole.get(event.side), envelope_mistake(frame)
        is_sure = mistake is not None and mistake.is_sure and frame.framing.strong
        if _is_cut_off_end(exchange, event) and not is_sure:
            yield _extended(found, self._CUT_BY_CAPTURE)
        elif _is_cut_off_start(exchange, event, hindsight) and not is_sure:
            yield found
        elif whole is None and hindsight.was_taken(event):
            yield self._in_the_log(found)
        else:
            found = replace(found, severity=WARNING if exchange.answered else ERROR, topic=event.side)
            cause = _Cause(event.data, self._SAME_AGAIN, self._FIX_THE_LENGTH)
            if mistake:
                cause = _Cause(mistake.id, mistake.text, self._FIX_THE_LENGTH, mistake.headline)
            is_senders = hindsight.copies[event.side, event.data] > 1 or (mistake is not None and mistake.is_sure)
            found = replace(_extended(found, self._difference(event.data, whole or b"")), advice=self._CHECK_THE_LENGTH)
            yield from self._with_culprit(found, event, cause, is_senders) if whole is None or is_sure else [found]

    def _bad_checksum(self, exchange: Exchange, event: Event, frame: Frame, hindsight: Hindsight) -> Iterator[Finding]:
        expected, came = _spelled_checksums(frame)
        text = self._BAD_CHECKSUM.fill(frame=FRAME[event.side], expected=expected, found=came)
        facts = {"expected": expected, "found": came}
        found = Finding("bad-checksum", ERROR, text, CHECK_THE_LINE, None, event, event.side, facts)
        whole = hindsight.whole.get(event.side)
        if _is_cut_off_start(exchange, event, hindsight):
            yield replace(found, severity=INFO, advice=None)
        elif whole is not None:
            yield replace(_extended(found, self._difference(event.data, whole)), severity=WARNING, side="line")
        elif hindsight.was_taken(event):
            yield self._in_the_log(found)
        else:
            cause = _Cause(event.data, self._SAME_AGAIN, self._FIX_THE_SUM)
            is_senders = hindsight.copies[event.side, event.data] > 1
            if event.side is not None and (mistake := frame.framing.mistake_in(frame)):
                sentence = self._MISTAKE.fill(condition=mistake.condition)
                cause = _Cause(mistake.id, sentence, self._CORRECT_IT, self._MISCALCULATES[event.side])
                # One flipped bit can mimic a mistake, so a sender that has summed rightly must make the same one twice.
                is_senders |= event.side not in self._can_compute or _differing_bits(frame) > _MOST_BITS_BY_CHANCE
            yield from self._with_culprit(found, event, cause, is_senders)

    def _with_culprit(self, found: Finding, event: Event, cause: _Cause, is_senders: bool) -> Iterator[Finding]:
        """Damage is the line's until the very same comes again, and then the first was the sender's too."""
        sign, earlier = self._suspected.get(event.side, (None, None))
        is_habit = sign == cause.sign
        if is_habit and earlier is not None:
            yield replace(cause.blame(earlier, event.side), supersedes=earlier)
        self._suspected[event.side] = cause.sign, None if is_habit or is_senders else found
        yield cause.blame(found, event.side) if is_habit or is_senders else found

    def _in_the_log(self, found: Finding) -> Finding:
        facts = {**found.facts, "in_log_only": True}
        text = join(" ", [found.text, self._TAKEN])
        # A request's fields are judged all the same, but a reply that cannot be read leaves its outcome unknown.
        severity: Severity = INFO if found.evidence and found.evidence.side == HOST else WARNING
        return replace(found, severity=severity, text=text, advice=self._TAKE_THE_ORIGINAL, topic="log", facts=facts)

    def _difference(self, damaged: bytes, whole: bytes) -> Phrase:
        offsets = differing_offsets(damaged, whole)
        # A length byte that was made smaller ends the frame early.
        if len(damaged) > len(whole) or len(offsets) != 1:
            return NO_TEXT
        (offset,) = offsets
        return self._CHANGED.fill(offset=offset, damaged=f"{damaged[offset]:02X}", whole=f"{whole[offset]:02X}")


def _extended(finding: Finding, sentence: Phrase) -> Finding:
    return replace(finding, text=join(" ", [finding.text, sentence]))


def _differing_bits(frame: Frame) -> int:
    """How far a 16-bit checksum is from the right one; 0 for a shorter one, which any damage may match."""
    expected, found = (int.from_bytes(value) for value in frame.framing.checksums(frame))
    return (expected ^ found).bit_count() if frame.framing.strong else 0


def _burst(exchange: Exchange, place: int) -> bytes:
    """A frame and what its sender wrote right behind it, into which an unescaped start byte may have cut it."""
    first, *later = exchange.events[place : place + _MOST_FRAGMENTS]
    rest = takewhile(lambda event: event.side == first.side and event.data != first.data, later)
    return first.data + b"".join(event.data for event in rest)


def _spelled_checksums(frame: Frame) -> list[str]:
    sums = frame.framing.checksums(frame)
    is_text = frame.framing.checksum_is_text and all(value.isalnum() for value in sums)
    return [value.decode("ascii") if is_text else value.hex(" ").upper() for value in sums]


def _is_cut_off_start(exchange: Exchange, event: Event, hindsight: Hindsight) -> bool:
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
