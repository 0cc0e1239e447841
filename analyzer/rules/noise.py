"""Bytes that are no frame or control. Where a side sends nothing else, again and again, the speed is wrong."""

from collections import Counter
from collections.abc import Iterator

from analyzer.conversation import Conversation
from analyzer.exchange import Event, Exchange
from analyzer.finding import ERROR, INFO, WARNING, Finding, Severity
from analyzer.rules.damage import CHECK_THE_LINE
from analyzer.rules.rule import Rule
from analyzer.wording.plurals import BYTES, CALLS
from captures.chunk import DEVICE, HOST, Side
from dissectors.declaration.texts import show_bytes
from dissectors.language import Phrase, join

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
_MATCH_THE_CAPTURE = Phrase(
    "The capture most likely runs at another speed than the line (try tap --baud auto), or the protocol is unknown.",
    "Скорее всего, запись идёт не на скорости линии (попробуйте tap --baud auto), либо протокол неизвестен.",
)
_GARBLED_BURSTS = 3
# More than the rest of any frame that a capture may begin in.
_GARBLED_BYTES = 512


class Noise(Rule):
    sees_trouble = True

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
            elif event.frame and not event.frame.damaged:
                for side in (event.side, None):
                    self._bursts[side] = self._bytes[side] = 0
        is_serial = self.conversation.link.transport == "serial"
        if is_serial and (garbled := [side for side in noise if self._is_garbled(side)]):
            yield self._wrong_baud(exchange, noise[garbled[-1]][0], garbled != [DEVICE])
        elif is_serial and DEVICE in noise and len(answers := _garbled_answers(exchange)) >= _GARBLED_BURSTS:
            text = _GARBLED_FOR_A_WHILE.fill(calls=CALLS(len(answers)), data=show_bytes(answers[0].data[:8]))
            yield Finding("wrong-baud", WARNING, text, _FIX_THE_SPEED, None, answers[0])
        else:
            for side, events in noise.items():
                yield self._noise(exchange, side, events)

    def _is_garbled(self, side: Side | None) -> bool:
        return self._bursts[side] >= _GARBLED_BURSTS or self._bytes[side] >= _GARBLED_BYTES

    def _wrong_baud(self, exchange: Exchange, event: Event, host_too: bool) -> Finding:
        text = _ONE_SIDE_GARBLED.fill(
            source=_COMES[event.side], size=BYTES(self._bytes[event.side]), data=show_bytes(event.data[:8])
        )
        if exchange.line.set_by_host and exchange.line.baud:
            text = join(" ", [text, _SPEED_WAS_SET.fill(baud=exchange.line.baud)])
        severity: Severity = WARNING if host_too else ERROR
        return Finding("wrong-baud", severity, text, _MATCH_THE_CAPTURE if host_too else _MATCH_THE_SPEEDS, None, event)

    def _noise(self, exchange: Exchange, side: Side | None, events: list[Event]) -> Finding:
        first, data = events[0], b"".join(event.data for event in events)
        size, shown = BYTES(len(data)), show_bytes(data)
        if self.conversation.link.transport != "udp":
            start, stop = exchange.events.index(first), exchange.events.index(events[-1]) + 1
            if exchange.opens_capture and _is_one_burst(exchange.events[:stop]):
                return Finding("noise", INFO, _AT_THE_START.fill(size=size), evidence=first)
            framing = self.conversation.framing
            begins_frame = framing is not None and first.data[0] in framing.starts
            if exchange.closes_capture and begins_frame and _is_one_burst(exchange.events[start:]):
                return Finding("noise", INFO, _AT_THE_END.fill(data=shown), evidence=first)
        text = _TEXT.fill(source=_FROM[side], size=size, data=shown)
        advice = CHECK_THE_LINE if self.conversation.link.transport == "serial" else None
        return Finding("noise", WARNING, text, advice, None, first, side)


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
