"""The pipeline: a source's chunks in, exchanges with their findings out. It serves files and live captures alike."""

import heapq
from collections.abc import Callable, Hashable, Iterator
from itertools import count
from typing import Any
from weakref import WeakValueDictionary

from analyzer.conversation import Conversation
from analyzer.exchange import Exchange
from analyzer.rules import Diagnosis
from captures.chunk import MILLISECOND, Chunk, Idle, Link
from captures.source import Source
from dissectors.language import Phrase
from dissectors.registry import all_protocols, protocol_by_id

MOST_CONVERSATIONS = 4096
# Exchanges of several conversations are put in the order they began, as long as no more than this many have to wait.
_MOST_WAITING = 4096
_SWEEP_INTERVAL = 100 * MILLISECOND
# Where a great many conversations are open, a pass over them all waits for one chunk or exchange per this many.
_VISITS_PER_STEP = 16

_EVICTED = Phrase(
    "More than {limit} conversations were open at once; the oldest were ended early: {count}.",
    "Одновременно было открыто больше {limit} диалогов; самые старые завершены досрочно: {count}.",
)
_PARTLY_FOREIGN = Phrase(
    "{name}: the first {count} reads held no frames and were skipped.",
    "{name}: в начале не нашлось кадров, пропущено фрагментов: {count}.",
)
_SKIPPED = Phrase("Skipped as not POS traffic: {what}.", "Пропущено как не относящееся к кассам и весам: {what}.")
_NO_TRAFFIC = Phrase("{name}: no POS traffic was found.", "{name}: обмен с кассой или весами не найден.")
_PACKETS = Phrase("It holds {count} packets.", "Пакетов в записи: {count}.")
_FOREIGN = {
    "udp": Phrase("other UDP", "прочий UDP"),
    "tcp": Phrase("other TCP", "прочий TCP"),
    "serial": Phrase("data in no known framing", "данные без известных кадров"),
}


class Analysis:
    """Iterate once. `protocol` and `swap` override detection.

    `on_progress` is called between chunks of a live source and whenever it idles, when `pending` is safe to read.
    """

    def __init__(self, source: Source, *, protocol: str | None = None, swap: bool = False) -> None:
        self.source = source
        self.on_progress: Callable[[], None] | None = None
        # Those that gave an exchange, the most recent MOST_CONVERSATIONS of them.
        self.conversations: dict[Conversation, None] = {}
        self.exchanges = 0
        self._protocols = [protocol_by_id(protocol)] if protocol else all_protocols()
        self._swapped = True if swap else None
        self._by_link: dict[Link, Conversation] = {}
        self._diagnoses: dict[Conversation, Diagnosis] = {}
        self._shared_by_rules: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()
        self._active: dict[Conversation, None] = {}
        self._completed: list[Exchange] = []
        self._waiting: list[tuple[int, int, Exchange]] = []
        self._latest_start: dict[Conversation, int] = {}
        self._arrivals = count()
        self._foreign = dict.fromkeys(_FOREIGN, 0)
        self._remarks: list[Phrase] = []
        self._evicted = 0

    @property
    def pending(self) -> list[Exchange]:
        """The exchanges that have begun and are not complete. They change as bytes come."""
        return [exchange for conversation in self._active if (exchange := conversation.pairing.current)]

    def __iter__(self) -> Iterator[Exchange]:
        completed, live = self._completed, self.source.live
        link = conversation = None
        next_sweep = unswept = 0
        for chunk in self.source:
            if isinstance(chunk, Idle):
                self._sweep(chunk.time)
                link = None
            else:
                if chunk.link is not link or conversation is None:
                    link, conversation = chunk.link, self._conversation(chunk)
                if len(self._active) > 1 and chunk.time is not None and chunk.time >= next_sweep:
                    unswept += 1
                    if unswept >= len(self._active) // _VISITS_PER_STEP:
                        next_sweep, unswept = chunk.time + _SWEEP_INTERVAL, 0
                        self._sweep(chunk.time, but=conversation)
                conversation.feed(chunk)
                if chunk.mark == "closed":
                    self._retire(conversation)
                    link = None
            if completed:
                if live or (len(self._active) == 1 and not self._waiting):
                    for exchange in completed:
                        yield self._diagnosed(exchange)
                    completed.clear()
                elif len(completed) >= len(self._active) // _VISITS_PER_STEP:
                    yield from self._in_order()
            if live and self.on_progress:
                self.on_progress()
        for conversation in list(self._by_link.values()):
            self._retire(conversation)
        yield from self._in_order()

    def remarks(self) -> list[Phrase]:
        """What was left out, and why. Complete once the iteration has ended."""
        remarks = list(self._remarks)
        if self._evicted:
            remarks.append(_EVICTED.fill(limit=MOST_CONVERSATIONS, count=self._evicted))
        if not self.exchanges:
            remarks.append(_NO_TRAFFIC.fill(name=self.source.name))
            if self.source.packets:
                remarks.append(_PACKETS.fill(count=self.source.packets))
        skipped = [(Phrase(what, what), number) for what, number in self.source.skipped.most_common()]
        skipped += [(_FOREIGN[transport], number) for transport, number in self._foreign.items() if number]
        if skipped:
            en, ru = (", ".join(f"{what[side]} ({number})" for what, number in skipped) for side in (0, 1))
            remarks.append(_SKIPPED.fill(what=Phrase(en, ru)))
        return remarks

    def _conversation(self, chunk: Chunk) -> Conversation:
        conversation = self._by_link.pop(chunk.link, None)
        if conversation is None:
            conversation = Conversation(chunk.link, self._protocols, self._swapped, self._completed.append)
            if len(self._by_link) >= MOST_CONVERSATIONS:
                oldest = next(iter(self._by_link.values()))
                self._retire(oldest)
                self._evicted += oldest.is_pos
        self._by_link[chunk.link] = conversation
        self._active[conversation] = None
        return conversation

    def _retire(self, conversation: Conversation) -> None:
        conversation.finish()
        del self._by_link[conversation.link]
        self._active.pop(conversation, None)
        self._latest_start.pop(conversation, None)
        if not conversation.is_pos:
            self._foreign[conversation.link.transport] += conversation.foreign_chunks
        elif conversation.foreign_chunks and len(self._remarks) < MOST_CONVERSATIONS:
            self._remarks.append(_PARTLY_FOREIGN.fill(name=conversation.name, count=conversation.foreign_chunks))

    def _sweep(self, now: int, but: Conversation | None = None) -> None:
        for conversation in list(self._active):
            if conversation is not but and (but is None or conversation.link.clock == but.link.clock):
                conversation.idle(now)
                if not conversation.is_open:
                    del self._active[conversation]

    def _in_order(self) -> Iterator[Exchange]:
        waiting = self._waiting
        for exchange in self._completed:
            # A clock that steps back must not reorder one conversation's exchanges.
            start = max(exchange.events[0].time or 0, self._latest_start.get(exchange.conversation, 0))
            if exchange.conversation in self._active:
                self._latest_start[exchange.conversation] = start
            heapq.heappush(waiting, (start, next(self._arrivals), exchange))
        self._completed.clear()
        starts = [since for conversation in self._active if (since := conversation.open_since) is not None]
        horizon = min(starts, default=None)
        while waiting and (horizon is None or waiting[0][0] <= horizon or len(waiting) > _MOST_WAITING):
            yield self._diagnosed(heapq.heappop(waiting)[2])

    def _diagnosed(self, exchange: Exchange) -> Exchange:
        self.exchanges = exchange.index = self.exchanges + 1
        conversation = exchange.conversation
        diagnosis = self._diagnoses.get(conversation)
        if diagnosis is None:
            diagnosis = self._diagnoses[conversation] = Diagnosis(conversation, self._shared_by_rules)
            self.conversations[conversation] = None
            if len(self.conversations) > MOST_CONVERSATIONS:
                oldest = next(iter(self.conversations))
                del self.conversations[oldest], self._diagnoses[oldest]
        diagnosis.examine(exchange)
        return exchange
