"""Bytes that are no frame or control: a device that starts, a wrong speed, another device, or else interference."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from analyzer.conversation import Conversation
from analyzer.exchange import Event, Exchange
from analyzer.finding import ERROR, INFO, WARNING, Finding, Severity
from analyzer.pipeline.link.signals import is_serial_line
from analyzer.rules.link.wording import CHECK_THE_LINE
from analyzer.rules.rule import Rule
from analyzer.stray_bytes.findings import MATCH_THE_CAPTURE, OTHER_ANSWERS, receiver_remark, unknown_device
from analyzer.stray_bytes.start_up import banner_in, is_power_pulse, names_a_start
from analyzer.stray_bytes.wrong_speed import SpeedEvidence, are_too_few, speed_evidence
from analyzer.wording.plurals import BYTES, CALLS
from captures.chunk import DEVICE, HOST, MILLISECOND, Side
from dissectors.declaration.texts import show_bytes
from dissectors.foreign import foreign_device
from dissectors.language import Phrase, join, printable
from dissectors.signatures import LookAlike

_FROM = {
    HOST: Phrase("from the host", "от хоста"),
    DEVICE: Phrase("from the device", "от устройства"),
    None: Phrase("on the line", "в линии"),
}
_TEXT = Phrase("{size} {source} outside any frame: {data}.", "{size} {source} вне кадров: {data}.")
_AT_THE_START = Phrase(
    "The capture begins in the middle of a frame, with its last {size}.",
    "Запись начата в середине кадра и захватила только его конец: {size}.",
)
_AT_THE_END = Phrase(
    "The capture ends with bytes that are not yet a frame: {data}.",
    "Запись кончается байтами, ещё не ставшими кадром: {data}.",
)
_ONE_SIDE_GARBLED = Phrase(
    "Nothing but garbage comes {source}: {size} with no frame, such as {data}.",
    "{source} только мусор: {size} без единого кадра, например {data}.",
)
_COMES = {
    HOST: Phrase(_FROM[HOST].en, "От хоста приходит"),
    DEVICE: Phrase(_FROM[DEVICE].en, "От устройства приходит"),
    None: Phrase(_FROM[None].en, "В линии"),
}
_GARBLED_FOR_A_WHILE = Phrase(
    "The device answered {calls} in a row with garbage, such as {data}. Then it answered properly.",
    "На {calls} подряд устройство ответило мусором, например {data}. Затем связь наладилась.",
)
_SPEED_WAS_SET = Phrase(
    "Earlier the host set the device to {baud} baud.", "Ранее хост переключил устройство на {baud} бод."
)
_MATCH_THE_SPEEDS = Phrase(
    "The two ends most likely run at different speeds. Set the port to the device's speed, or try each in turn.",
    "Скорее всего, скорости сторон не совпадают. Задайте порту скорость устройства или переберите скорости.",
)
_FIX_THE_SPEED = Phrase(
    "The two ends most likely ran at different speeds for a while. Set the driver to the device's speed.",
    "Скорее всего, какое-то время скорости сторон не совпадали. Задайте в драйвере скорость устройства.",
)
_RESTART_TEXT = Phrase(
    "The device restarted: outside any frame it wrote “{banner}”.",
    "Устройство перезапустилось: вне кадров оно вывело «{banner}».",
)
_RESTART_BYTES = Phrase(
    "The device restarted: it sent {data}, as its bootloader does.",
    "Устройство перезапустилось: оно передало {data}, как это делает его загрузчик.",
)
_RESTART_PULSE = Phrase(
    "The device most likely restarted: between good frames it sent a lone {data}, as when its power goes or comes.",
    "Скорее всего, устройство перезапустилось: между целыми кадрами от него пришло только {data}. Так бывает, когда "
    "пропадает или появляется питание.",
)
_CHECK_THE_POWER = Phrase(
    "Unless someone restarted it, check its power supply and cable. Then check that the last operation was completed.",
    "Если его не перезапускали намеренно, проверьте блок питания и кабель. Затем проверьте, завершилась ли последняя "
    "операция.",
)
_MISTAKEN = ("device-restart", "unknown-device")
_GARBLED_BURSTS = 3
# More than the rest of any frame that a capture may begin in.
_GARBLED_BYTES = 512
_MOST_KEPT = 2048
# No device starts faster. A stray byte that is followed sooner by the device's own words came with them.
_SHORTEST_START = 500 * MILLISECOND


@dataclass(slots=True)
class _Spell:
    """One side's noise since its last good frame."""

    bursts: int = 0
    size: int = 0
    sample: bytes = b""
    # The latest finding about it, and whether that leaves nothing to add.
    finding: Finding | None = None
    is_explained: bool = False


class Noise(Rule):
    sees_trouble = True

    def __init__(self, conversation: Conversation) -> None:
        super().__init__(conversation)
        self._ordinal = 0
        self._spells: dict[Side | None, _Spell] = {}
        self._device_was_understood = False
        self._said_unknown = False
        self._sends_filler = False

    def check(self, exchange: Exchange) -> Iterator[Finding]:
        if exchange.ordinal != self._ordinal + 1:
            # The exchanges in between were clean.
            self._spells.clear()
            self._device_was_understood = self.conversation.device_spoke
        self._ordinal = exchange.ordinal
        noise: dict[Side | None, tuple[_Spell, list[Event]]] = {}
        was_understood = self._device_was_understood
        # What follows a start byte that was not escaped is the rest of that frame, and so is a frame sent as text.
        in_pieces = {finding.side for finding in exchange.findings if finding.topic in ("escaping", "text")}
        for event in exchange.events:
            if (event.kind == "noise" and event.side not in in_pieces) or self._is_false_filler(exchange, event):
                spell = self._spells.setdefault(event.side, _Spell())
                spell.bursts += 1
                spell.size += len(event.data)
                spell.sample += event.data[: _MOST_KEPT - len(spell.sample)]
                noise[event.side] = spell, noise[event.side][1] if event.side in noise else []
                noise[event.side][1].append(event)
                was_understood = self._device_was_understood
            elif event.kind == "filler" and (going := self._spells.get(event.side)) and len(going.sample) < _MOST_KEPT:
                # Among garbage it is more of the same: a slow port makes FFh of a lone control.
                going.sample += event.data
            elif event.kind == "gap":
                # What the capture has cut off is no garbage, however often that happens.
                self._spells.clear()
            elif event.frame and not event.frame.damaged:
                self._spells.pop(event.side, None)
                self._spells.pop(None, None)
                self._device_was_understood |= event.side == DEVICE
        for side, (spell, events) in noise.items():
            if not spell.is_explained and (finding := self._explain(exchange, side, spell, events, was_understood)):
                spell.finding = finding
                yield finding

    def _is_false_filler(self, exchange: Exchange, event: Event) -> bool:
        """Filler comes with every exchange, right behind the host's ACK or before the device's next word."""
        if event.kind != "filler" or self._sends_filler or not is_serial_line(self.conversation.link):
            return False
        place = exchange.events.index(event)
        last = exchange.events[place - 1]
        is_prompted = last.side == HOST and (event.time or 0) - (last.time or 0) < _SHORTEST_START
        is_pulse = self._device_was_understood and not is_prompted and self._stands_alone(exchange, event)
        self._sends_filler = not is_pulse and last.kind in ("ack", "enq")
        return is_pulse and last.kind != "filler" and event.time is not None

    def _explain(
        self, exchange: Exchange, side: Side | None, spell: _Spell, events: list[Event], was_understood: bool
    ) -> Finding | None:
        if side != HOST and (restart := self._restart(exchange, spell, events[0], was_understood)):
            return restart
        is_serial = self.conversation.link.transport == "serial"
        is_lasting = spell is self._spells.get(side) and (
            spell.bursts >= _GARBLED_BURSTS or spell.size >= _GARBLED_BYTES
        )
        answers = _garbled_answers(exchange) if side == DEVICE else []
        if is_lasting and not was_understood and side != HOST and (device := foreign_device([spell.sample])):
            return self._unknown_device(spell, device, events[0])
        if is_serial and (is_lasting or len(answers) >= _GARBLED_BURSTS):
            speed = speed_evidence(spell.sample)
            is_likely = speed.likely or are_too_few(spell.sample, spell.bursts)
            if speed.clear or (is_likely and side == DEVICE and self.conversation.host_spoke):
                if is_lasting:
                    return self._wrong_baud(exchange, spell, speed, events[0])
                text = _GARBLED_FOR_A_WHILE.fill(calls=CALLS(len(answers)), data=show_bytes(answers[0].data[:8]))
                facts = {"calls": len(answers), "receiver": speed.receiver}
                return Finding("wrong-baud", WARNING, text, _FIX_THE_SPEED, None, answers[0], facts=facts)
        if is_lasting and not was_understood and side == DEVICE:
            return self._unknown_device(spell, None, events[0])
        if spell.finding is not None and spell.finding.id == "device-restart":
            return None
        return self._noise(exchange, side, events)

    def _restart(self, exchange: Exchange, spell: _Spell, event: Event, was_understood: bool) -> Finding | None:
        is_named = names_a_start(spell.sample)
        banner = banner_in(spell.sample) if is_named or was_understood else None
        earlier = spell.finding
        if banner is not None:
            sign, text = "banner", _RESTART_TEXT.fill(banner=printable(banner))
            spell.is_explained = True
        elif earlier is not None and earlier.id == "device-restart":
            return None
        elif is_named:
            sign, text = "bootloader", _RESTART_BYTES.fill(data=show_bytes(spell.sample[:8]))
        elif was_understood and is_power_pulse(spell.sample) and self._stands_alone(exchange, event):
            sign, text = "power-pulse", _RESTART_PULSE.fill(data=show_bytes(spell.sample))
        else:
            return None
        facts = {"sign": sign, "banner": banner}
        return Finding(
            "device-restart", WARNING, text, _CHECK_THE_POWER, "device", event, facts=facts, supersedes=earlier
        )

    def _stands_alone(self, exchange: Exchange, pulse: Event) -> bool:
        """A byte that came with the device's own words is interference; after a change of speed, it is that."""
        if self.conversation.link.transport != "serial" or pulse.side != DEVICE or exchange.line.set_by_host:
            return False
        place = exchange.events.index(pulse)
        before, after = exchange.events[:place], exchange.events[place + 1 :]
        if pulse.time is None:
            return not any(event.side == DEVICE for event in before[-1:] + after[:1])
        near = [event for event in before[-1:] + after if event.kind != "noise" and event.time is not None]
        return all(abs((event.time or 0) - pulse.time) >= _SHORTEST_START for event in near if event.side == DEVICE)

    def _unknown_device(self, spell: _Spell, device: LookAlike | None, event: Event) -> Finding | None:
        # With no name for the device, more bytes may yet show a wrong speed.
        spell.is_explained = device is not None
        if self._said_unknown:
            return None
        self._said_unknown = True
        return replace(unknown_device(OTHER_ANSWERS, device, event), supersedes=spell.finding)

    def _wrong_baud(self, exchange: Exchange, spell: _Spell, speed: SpeedEvidence, event: Event) -> Finding:
        text = _ONE_SIDE_GARBLED.fill(
            source=_COMES[event.side], size=BYTES(spell.size), data=show_bytes(event.data[:8])
        )
        parts = [text, receiver_remark(speed)]
        facts: dict[str, object] = {"bytes": spell.size, "receiver": speed.receiver}
        if exchange.line.set_by_host and exchange.line.baud:
            parts.append(_SPEED_WAS_SET.fill(baud=exchange.line.baud))
            facts["baud_set"] = exchange.line.baud
        # The host's own bytes can be garbled only by the capture.
        is_the_devices = event.side == DEVICE and HOST not in self._spells
        severity: Severity = ERROR if is_the_devices else WARNING
        advice = _MATCH_THE_SPEEDS if is_the_devices else MATCH_THE_CAPTURE
        mistaken = spell.finding if spell.finding and spell.finding.id in _MISTAKEN else None
        return Finding("wrong-baud", severity, join(" ", parts), advice, None, event, facts=facts, supersedes=mistaken)

    def _noise(self, exchange: Exchange, side: Side | None, events: list[Event]) -> Finding:
        first, data = events[0], b"".join(event.data for event in events)
        size, shown, facts = BYTES(len(data)), show_bytes(data), {"bytes": len(data)}
        if self.conversation.link.transport != "udp":
            start, stop = exchange.events.index(first), exchange.events.index(events[-1]) + 1
            if exchange.opens_capture and _is_one_burst(exchange.events[:stop]):
                return Finding("noise", INFO, _AT_THE_START.fill(size=size), evidence=first, facts=facts)
            framing = self.conversation.framing
            begins_frame = framing is not None and first.data[0] in framing.starts
            if exchange.closes_capture and begins_frame and _is_one_burst(exchange.events[start:]):
                return Finding("noise", INFO, _AT_THE_END.fill(data=shown), evidence=first, facts=facts)
        text = _TEXT.fill(source=_FROM[side], size=size, data=shown)
        advice = CHECK_THE_LINE if self.conversation.link.transport == "serial" else None
        return Finding("noise", WARNING, text, advice, None, first, side, facts)


def _garbled_answers(exchange: Exchange) -> list[Event]:
    """The longest run of the host's calls that drew noise and nothing else: the first noise after each."""
    runs: list[list[Event]] = [[]]
    called = False
    for event in exchange.events:
        if event.side != DEVICE:
            called |= event.frame is not None or event.kind == "enq"
        elif event.kind == "noise":
            if called:
                runs[-1].append(event)
            called = False
        elif event.kind != "filler":
            runs.append([])
    return max(runs, key=len)


def _is_one_burst(events: list[Event]) -> bool:
    """All that a cut frame can fall apart into: noise, and bytes that pass for controls or frames, from one side."""
    return all(event.chunk.side == events[0].chunk.side and not _is_message(event) for event in events)


def _is_message(event: Event) -> bool:
    message = event.message
    return message is not None and message.command is not None and message.fits and not message.frame.damaged
