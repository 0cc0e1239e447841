"""The devices in a capture, what was inferred about them, and which checks their capture cannot support."""

from collections.abc import Iterator
from typing import NamedTuple

from analyzer.checkup.identity import Identity
from analyzer.conversation import Conversation
from analyzer.pipeline.analysis import MOST_CONVERSATIONS
from analyzer.wording.terms import duration
from captures.chunk import MILLISECOND, Endpoint
from dissectors.framings.base import Framing
from dissectors.language import Phrase, join, printable, verbatim
from dissectors.protocol import Protocol

# Byte timeouts are tens of milliseconds.
_FINE_CLOCK = 10 * MILLISECOND

_UNKNOWN = Phrase("Unknown device", "Неизвестное устройство")
_ONLY_MESSAGES = Phrase("No bytes, only the driver's messages", "Байтов нет, только сообщения драйвера")
_FACTS = {
    "model": verbatim("{value}"),
    "firmware": Phrase("firmware {value}", "прошивка {value}"),
    "serial": Phrase("serial number {value}", "заводской номер {value}"),
}


class Note(NamedTuple):
    id: str
    text: Phrase


def _note(id: str, en: str, ru: str) -> Note:
    return Note(id, Phrase(en, ru))


_NO_PROTOCOL = _note(
    "protocol-unknown", "No frame tells which protocol this is.", "Ни один кадр не указывает на протокол."
)
_UNCERTAIN = _note(
    "protocol-uncertain",
    "The protocol is the likeliest one, not a certainty; --protocol overrides it.",
    "Протокол выбран как самый вероятный; задать другой можно ключом --protocol.",
)
_SWAPPED = _note(
    "sides-swapped",
    "Host and device are taken the other way round from the capture's labels.",
    "Хост и устройство взяты наоборот по сравнению с метками в записи.",
)
_MIXED = _note(
    "sides-inferred",
    "Both directions share one stream, so each sender is inferred from the bytes.",
    "Оба направления идут одним потоком, поэтому отправитель определён по байтам.",
)
_GUESSED = _note(
    "sides-inferred",
    "The capture does not say which side is the host; that is inferred from the bytes.",
    "В записи не указано, где хост; это определено по байтам.",
)
_NO_TIMES = _note(
    "no-times",
    "The capture has no times: no latencies, timeouts or durations.",
    "В записи нет времени: задержки, тайм-ауты и длительности не проверяются.",
)
_COARSE_CLOCK = _note(
    "coarse-clock",
    "The clock steps by {step}: no latencies, and shorter pauses cannot be seen.",
    "Шаг часов — {step}: задержки не измеряются, более короткие паузы не видны.",
)
_ROUGH_CLOCK = _note(
    "coarse-clock",
    "The clock steps by {step}: latencies are rough, and shorter pauses cannot be seen.",
    "Шаг часов — {step}: задержки приблизительны, более короткие паузы не видны.",
)
_PROGRAM_STAMPS = _note(
    "program-stamps",
    "Times are a program's, not the wire's: latencies include its delays, and a pause counts only in a refused frame.",
    "Время отмечено программой, а не на линии: в задержки входят её собственные, а пауза учитывается только "
    "в отвергнутом кадре.",
)
_MERGED_BURSTS = _note(
    "merged-bursts",
    "One stamp may cover several reads: a pause inside a frame, or between ACK and the reply, can be hidden.",
    "Одна метка времени может покрывать несколько чтений: пауза в кадре или между ACK и ответом может быть скрыта.",
)
_BARE_PAYLOADS = _note(
    "bare-payloads",
    "The capture has commands without their framing: no checks of checksums, ACKs or missing replies.",
    "Команды записаны без обрамления: контрольные суммы, ACK и пропавшие ответы не проверяются.",
)
_NO_CONTROLS = _note(
    "no-controls",
    "The capture has no ACK or NAK bytes: no checks of acknowledgement.",
    "В записи нет байтов ACK и NAK: подтверждения не проверяются.",
)
_HOST_ONLY = _note(
    "one-direction",
    "Only the host is heard: no checks of replies, device errors or latencies.",
    "Слышен только хост: ответы, ошибки устройства и задержки не проверяются.",
)
_DEVICE_ONLY = _note(
    "one-direction",
    "Only the device is heard: no checks of requests, receipts or latencies.",
    "Слышно только устройство: запросы, чеки и задержки не проверяются.",
)


class Device:
    """One serial line, or one network address: hosts often open a new connection or port for every command."""

    def __init__(self, conversation: Conversation, address: Endpoint | None) -> None:
        self.address = address
        self.exchanges = 0
        self.has_bytes = False
        # The latest of its conversations.
        self.conversation = conversation
        self._first_name = conversation.name
        self._has_others = False
        # What the earlier conversations showed.
        self._surest = conversation
        self._facts: dict[str, Phrase] = {}
        self._inferences: dict[Phrase, None] = {}
        self._host_spoke = self._device_spoke = self._has_controls = False
        self.identity = Identity()

    def continue_in(self, conversation: Conversation) -> None:
        earlier, self._surest = self.conversation, self._witness
        self._facts = self.facts
        self._inferences |= dict.fromkeys(earlier.memory.inferences)
        self._host_spoke |= earlier.host_spoke
        self._device_spoke |= earlier.device_spoke
        self._has_controls |= earlier.has_controls
        self._has_others |= conversation.name != self._first_name
        self.conversation = conversation

    @property
    def name(self) -> str:
        return printable(str(self.address) if self._has_others else self._first_name)

    @property
    def protocol(self) -> Protocol | None:
        return self._witness.protocol

    @property
    def framing(self) -> Framing | None:
        return self._witness.framing if self.protocol else None

    @property
    def facts(self) -> dict[str, Phrase]:
        """Those of "model", "firmware" and "serial" that it has told."""
        return self.identity.first_told if self.identity.is_replaced else self._facts | self.conversation.device

    @property
    def is_silent(self) -> bool:
        """Its log has the driver's own account, and not a byte from either side."""
        return not self.has_bytes and self.protocol is None

    @property
    def description(self) -> Phrase:
        if self.is_silent:
            return _ONLY_MESSAGES
        facts = self.facts
        told = (template.fill(value=facts[fact]) for fact, template in _FACTS.items() if fact in facts)
        return join(", ", [self.protocol.name if self.protocol else _UNKNOWN, *told])

    @property
    def inferred(self) -> list[Note]:
        """What was worked out rather than read."""
        if self.is_silent:
            return []
        witness = self._witness
        notes = [] if witness.certain else [_UNCERTAIN if witness.protocol else _NO_PROTOCOL]
        if witness.link.directions != "recorded":
            notes.append(_MIXED if witness.link.directions == "mixed" else _GUESSED)
        elif witness.swapped:
            notes.append(_SWAPPED)
        inferences = self._inferences | dict.fromkeys(self.conversation.memory.inferences)
        return notes + [Note("reading-inferred", text) for text in inferences]

    @property
    def checks_off(self) -> list[Note]:
        return [] if self.is_silent else [*self._clock_limits(), *self._content_limits()]

    @property
    def _witness(self) -> Conversation:
        """The conversation that tells most surely what the device is."""
        return max(self.conversation, self._surest, key=lambda each: (each.certain, each.protocol is not None))

    def _clock_limits(self) -> Iterator[Note]:
        link = self.conversation.link
        if link.clock == "none":
            yield _NO_TIMES
            return
        if link.resolution > _FINE_CLOCK:
            note = _ROUGH_CLOCK if self.conversation.timed else _COARSE_CLOCK
            yield note._replace(text=note.text.fill(step=duration(link.resolution)))
        if link.stamped_by_program:
            yield _PROGRAM_STAMPS
        if link.merges_bursts:
            yield _MERGED_BURSTS

    def _content_limits(self) -> Iterator[Note]:
        latest, framing = self.conversation, self.framing
        if latest.link.bare_payloads:
            yield _BARE_PAYLOADS
        host_spoke, device_spoke = self._host_spoke or latest.host_spoke, self._device_spoke or latest.device_spoke
        if host_spoke != device_spoke:
            if not latest.link.broadcast:
                yield _HOST_ONLY if host_spoke else _DEVICE_ONLY
            return
        expects_controls = framing is not None and framing.acknowledges_requests and latest.link.transport != "udp"
        if expects_controls and not (self._has_controls or latest.has_controls or latest.link.bare_payloads):
            yield _NO_CONTROLS


class Devices:
    """Past MOST_CONVERSATIONS the oldest is forgotten, as it is by the analysis."""

    def __init__(self) -> None:
        self._known: dict[object, Device] = {}

    def of(self, conversation: Conversation) -> Device:
        address = conversation.device_address
        key = (conversation.link.transport, address) if address else conversation
        device = self._known.get(key)
        if device is not None and device.identity.is_replaced:
            self._known[device], device = self._known.pop(key), None
        if device is None:
            device = self._known[key] = Device(conversation, address)
            if len(self._known) > MOST_CONVERSATIONS:
                del self._known[next(iter(self._known))]
        elif device.conversation is not conversation:
            device.continue_in(conversation)
        return device

    def all(self) -> list[Device]:
        """A port that a driver tried in vain while it searched is no device."""
        return [device for device in self._known.values() if not device.conversation.link.searched]
