"""The pipeline: a source's chunks in, exchanges with their findings out. It serves files and live captures alike."""

from collections.abc import Callable, Hashable, Iterator
from typing import Any
from weakref import WeakValueDictionary

from analyzer.conversation import Conversation
from analyzer.exchange import Exchange
from analyzer.pipeline.detection.known_devices import KnownDevices
from analyzer.pipeline.listener import Listener
from analyzer.pipeline.numbering import Numbering
from analyzer.pipeline.shortcut import Shortcut
from analyzer.rules import Diagnosis
from analyzer.wording.skipped import skipped_as
from captures.chunk import MILLISECOND, Chunk, Idle, Link
from captures.source import Lull, Source
from captures.stretch import Stretch
from dissectors.language import Phrase, join, verbatim
from dissectors.registry import all_protocols, protocol_by_id

MOST_CONVERSATIONS = 4096
_SWEEP_INTERVAL = 100 * MILLISECOND
# Where a great many conversations are open, a pass over them all waits for one chunk or exchange per this many.
_VISITS_PER_STEP = 16

_EVICTED = Phrase(
    "More than {limit} conversations were open at once; the oldest were ended early: {count}.",
    "Одновременно было открыто больше {limit} диалогов; самые старые завершены досрочно: {count}.",
)
_PARTLY_FOREIGN = Phrase(
    "{name}: its beginning held no frames and was skipped: {what} ({count}).",
    "{name}: в начале не нашлось кадров, пропущено: {what} ({count}).",
)
_SERIAL_SKIPPED = Phrase(
    "A serial line held no known frames and was not checked; bytes: {count}. It has another device or a wrong speed.",
    "На одной из последовательных линий нет известных кадров, и она не проверена; байт: {count}. Там другое устройство "
    "или неверная скорость.",
)
_SKIPPED = Phrase("Skipped as not POS traffic: {what}.", "Пропущено как не относящееся к кассам и весам: {what}.")
_NO_TRAFFIC = Phrase("{name}: no POS traffic was found.", "{name}: обмен с кассой или весами не найден.")
_PACKETS = Phrase("It holds {count} packets.", "Пакетов в записи: {count}.")
_FOREIGN = {
    "udp": Phrase("other UDP", "прочий UDP"),
    "tcp": Phrase("other TCP", "прочий TCP"),
    "serial": Phrase("bytes in no known framing", "байты без известных кадров"),
}


class Analysis:
    """Iterate once. `protocol` and `swap` override detection. Without the `shortcut` it is only slower.

    A live source's exchanges come as they complete, so their indexes may be out of order; see `numbering`.
    `on_progress` is called between chunks of a live source and whenever it idles, when `pending` is safe to read.
    """

    def __init__(
        self, source: Source, *, protocol: str | None = None, swap: bool = False, shortcut: bool = True
    ) -> None:
        self.source = source
        self.on_progress: Callable[[], None] | None = None
        # Those that gave an exchange, the most recent MOST_CONVERSATIONS of them.
        self.conversations: dict[Conversation, None] = {}
        self.exchanges = 0
        # Unset, no rule and no device model is run.
        self.is_diagnosing = True
        self._protocols = [protocol_by_id(protocol)] if protocol else all_protocols()
        self._swapped = True if swap else None
        self._takes_shortcut = shortcut
        self._known = KnownDevices()
        self._by_link: dict[Link, Listener] = {}
        self._diagnoses: dict[Conversation, Diagnosis] = {}
        self._shared_by_rules: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()
        self._active: dict[Listener, None] = {}
        self._completed: list[Exchange] = []
        self._is_live = source.live and not source.is_followed
        self._numbering = Numbering(self._is_live)
        self._foreign = dict.fromkeys(_FOREIGN, 0)
        self._remarks: list[Phrase] = []
        self._evicted = 0

    @property
    def pending(self) -> list[Exchange]:
        """The exchanges that have begun and are not complete. They change as bytes come."""
        decoders = (listener.decoder for listener in self._active)
        return [exchange for decoder in decoders if decoder for exchange in decoder.engine.open_exchanges]

    def __iter__(self) -> Iterator[Exchange]:
        completed, active, live = self._completed, self._active, self._is_live
        numbering = self._numbering
        link = listener = None
        next_sweep = unswept = 0
        for chunk in self.source if self.source.live else self._read_with_shortcut():
            if chunk is None:
                is_plain = True
            elif isinstance(chunk, Chunk):
                if chunk.link is not link or listener is None:
                    link, listener = chunk.link, self._listener(chunk.link)
                is_plain = len(active) == 1 and listener.announce is None
                if len(active) > 1 and chunk.time is not None and chunk.time >= next_sweep:
                    unswept += 1
                    if unswept >= len(active) // _VISITS_PER_STEP:
                        next_sweep, unswept = chunk.time + _SWEEP_INTERVAL, 0
                        self._sweep(chunk.time, but=listener)
                listener.feed(chunk)
                if chunk.mark == "closed":
                    self._retire(listener)
                    link = None
            elif isinstance(chunk, Lull):
                yield from self._caught_up(chunk)
                continue
            else:
                self._sweep(chunk.time)
                link, is_plain = None, False
            if live:
                if completed or numbering.waiting:
                    yield from self._in_order()
            elif completed:
                if is_plain and not numbering.waiting:
                    for exchange in completed:
                        numbering.last = exchange.index = numbering.last + 1
                        yield self._diagnosed(exchange)
                    completed.clear()
                elif len(completed) >= len(active) // _VISITS_PER_STEP:
                    yield from self._in_order()
            if live and self.on_progress:
                self.on_progress()
        for listener in list(self._by_link.values()):
            self._retire(listener)
        yield from self._in_order()

    def unread(self) -> list[Phrase]:
        """What was dropped on links of POS traffic, or on serial lines beside them. Complete once iteration ends."""
        skipped = self._foreign["serial"] if self.exchanges else 0
        return [*self._remarks, *([_SERIAL_SKIPPED.fill(count=skipped)] if skipped else [])]

    def remarks(self) -> list[Phrase]:
        """What was left out, and why. Complete once the iteration has ended."""
        remarks = self.unread()
        if self._evicted:
            remarks.append(_EVICTED.fill(limit=MOST_CONVERSATIONS, count=self._evicted))
        if not self.exchanges:
            remarks.append(_NO_TRAFFIC.fill(name=self.source.name))
            if self.source.packets:
                remarks.append(_PACKETS.fill(count=self.source.packets))
        skipped = [(skipped_as(what), number) for what, number in self.source.skipped.most_common()]
        quiet = [transport for transport in _FOREIGN if transport != "serial" or not self.exchanges]
        skipped += [(_FOREIGN[transport], self._foreign[transport]) for transport in quiet if self._foreign[transport]]
        if skipped:
            counted = (join(" ", [what, verbatim(f"({number})")]) for what, number in skipped)
            remarks.append(_SKIPPED.fill(what=join(", ", counted)))
        return remarks

    def _read_with_shortcut(self) -> Iterator[Chunk | Idle | Lull | None]:
        """The source's chunks, but None for each exchange that was taken whole."""
        shortcut = Shortcut()
        self.source.gives_stretches = self._takes_shortcut
        for item in self.source:
            if type(item) is not Stretch:
                yield item
                continue
            at, size = 0, len(item.pieces)
            while at < size:
                # With another link open, its exchanges may time out or be numbered between any two chunks.
                listener = self._by_link.get(item.link) if len(self._active) == 1 else None
                if listener in self._active and listener and listener.decoder and listener.decoder.is_between_exchanges:
                    at = yield from shortcut.take(item, at, listener, listener.decoder)
                if at < size:
                    yield item.chunk(at)
                    at += 1

    def _listener(self, link: Link) -> Listener:
        listener = self._by_link.pop(link, None)
        if listener is None:
            announce = self._numbering.announce if link.live or self._is_live else None
            listener = Listener(link, self._protocols, self._swapped, self._known, self._completed.append, announce)
            if len(self._by_link) >= MOST_CONVERSATIONS:
                oldest = next(iter(self._by_link.values()))
                self._retire(oldest)
                self._evicted += oldest.decoder is not None
        self._by_link[link] = listener
        self._active[listener] = None
        return listener

    def _retire(self, listener: Listener) -> None:
        listener.finish()
        link, dropped = listener.link, listener.admission.dropped
        del self._by_link[link]
        self._active.pop(listener, None)
        if listener.decoder is None:
            self._foreign[link.transport] += dropped
        elif dropped and len(self._remarks) < MOST_CONVERSATIONS:
            self._remarks.append(_PARTLY_FOREIGN.fill(name=link.name, what=_FOREIGN[link.transport], count=dropped))

    def _sweep(self, now: int, but: Listener | None = None) -> None:
        for listener in list(self._active):
            if listener is not but and (but is None or self._share_time(listener.link, but.link)):
                listener.idle(now)
                if not listener.is_open:
                    del self._active[listener]

    def _share_time(self, one: Link, other: Link) -> bool:
        return one.clock == other.clock and self.source.are_in_step(one, other)

    def _caught_up(self, lull: Lull) -> Iterator[Exchange]:
        """Give all that is complete. What is open stays so, and keeps its number."""
        if lull.is_long:
            for listener in self._active:
                listener.lull(lull.is_longest)
        yield from self._in_order()
        if self._numbering.waiting:
            decoders = (listener.decoder for listener in self._active)
            still_open = [exchange for decoder in decoders if decoder for exchange in decoder.undelivered]
            undecided = [each.unplaced_since for each in self._active if not (each.decoder or lull.is_long)]
            for exchange in self._numbering.overtake(still_open, min(filter(None, undecided), default=None)):
                yield self._diagnosed(exchange)
        if self.on_progress:
            self.on_progress()

    def _in_order(self) -> Iterator[Exchange]:
        starts = [since for listener in self._active if (since := listener.unplaced_since) is not None]
        for exchange in self._numbering.release(self._completed, min(starts, default=None)):
            yield self._diagnosed(exchange)
        self._completed.clear()

    def _diagnosed(self, exchange: Exchange) -> Exchange:
        self.exchanges += 1
        conversation = exchange.conversation
        diagnosis = self._diagnoses.get(conversation)
        if diagnosis is None:
            diagnosis = self._diagnoses[conversation] = Diagnosis(conversation, self._shared_by_rules)
            self.conversations[conversation] = None
            if len(self.conversations) > MOST_CONVERSATIONS:
                oldest = next(iter(self.conversations))
                del self.conversations[oldest], self._diagnoses[oldest]
        if self.is_diagnosing and not conversation.unknown:
            diagnosis.examine(exchange)
        return exchange
