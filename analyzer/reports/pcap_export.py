"""Writes exchanges to pcapng or pcap: one frame or control a packet, with its decoded summary as the comment."""

import heapq
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import count
from typing import BinaryIO
from weakref import WeakKeyDictionary

from analyzer.conversation import Conversation
from analyzer.exchange import Event, Exchange
from analyzer.finding import INFO
from analyzer.pipeline.analysis import Analysis
from analyzer.wording.summary import event_summary
from captures.chunk import Chunk, Directions, Link
from captures.pcap.writer import CaptureWriter
from dissectors.language import Language, printable

# Exchanges of several conversations overlap; this many packets wait so that the file is in the order of time.
_MOST_WAITING = 4096
# Findings come when an exchange is complete. A live packet waits this many seconds for them, and then goes without.
_LIVE_PATIENCE = 0.4
_CONTINUED = "…"


def export(
    exchanges: Iterable[Exchange],
    stream: BinaryIO,
    language: Language,
    *,
    classic: bool = False,
    as_captured: bool = True,
) -> int:
    """Returns the number of exchanges.

    Network packets stay as captured. Turn `as_captured` off for a selection or for changed bytes: the packets are then
    made anew between the same addresses, so that they hold nothing but these exchanges.
    """
    writer = CaptureWriter(stream, classic)
    lines: WeakKeyDictionary[Conversation, _Line] = WeakKeyDictionary()
    waiting: list[tuple[int, int, Chunk, str]] = []
    arrivals = count()
    exported = 0
    for exchange in exchanges:
        exported += 1
        line = lines.get(exchange.conversation)
        if line is None:
            line = lines[exchange.conversation] = _Line(exchange.conversation, as_captured)
        for chunk, comment in line.packets(exchange, language):
            # A clock that steps back must not reorder one conversation's bytes.
            due = max(line.latest, chunk.time or 0)
            if not _is_after_its_end(exchange, chunk):
                line.latest = due
            heapq.heappush(waiting, (due, next(arrivals), chunk, comment))
            if len(waiting) > _MOST_WAITING:
                _write(writer, *heapq.heappop(waiting)[2:])
    for _, _, chunk, comment in sorted(waiting):
        _write(writer, chunk, comment)
    writer.flush()
    return exported


def _is_after_its_end(exchange: Exchange, chunk: Chunk) -> bool:
    """A late reply came after the next exchange had begun, and must stay behind that one's request."""
    began, ended = exchange.time, exchange.ending[1] if exchange.ending else None
    return began is not None and ended is not None and chunk.time is not None and began <= ended < chunk.time


def export_live(analysis: Analysis, stream: BinaryIO, language: Language, on_progress: Callable[[], None]) -> None:
    """Writes pcapng as traffic comes, even a request that is never answered. `on_progress` is called often."""
    live = _LiveExport(stream, language)

    def write_overdue() -> None:
        live.write_overdue(analysis.pending)
        on_progress()

    analysis.on_progress = write_overdue
    for exchange in analysis:
        live.write_complete(exchange)


class _LiveExport:
    def __init__(self, stream: BinaryIO, language: Language) -> None:
        self._writer = CaptureWriter(stream)
        self._writer.flush()
        self._language = language
        self._lines: WeakKeyDictionary[Conversation, _Line] = WeakKeyDictionary()
        # Of the events of incomplete exchanges: when each was first seen, and how many of its bytes have gone out.
        self._seen: dict[Event, float] = {}
        self._written: dict[Event, int] = {}

    def write_overdue(self, pending: Iterable[Exchange]) -> None:
        now = time.monotonic()
        for exchange in pending:
            overdue = [event for event in exchange.events if now - self._seen.setdefault(event, now) >= _LIVE_PATIENCE]
            self._write(exchange, overdue)

    def write_complete(self, exchange: Exchange) -> None:
        self._write(exchange, exchange.events)
        for event in exchange.events:
            self._seen.pop(event, None)
            del self._written[event]

    def _write(self, exchange: Exchange, events: Iterable[Event]) -> None:
        line = self._lines.get(exchange.conversation)
        if line is None:
            line = self._lines[exchange.conversation] = _Line(exchange.conversation, as_captured=False)
        for event in events:
            written = self._written.get(event)
            if written is None:
                packets = line.made_anew(event, _comment(exchange, event, self._language), _has_paused(exchange, event))
            elif written < len(event.data):
                # A run of raw data has grown since.
                packets = line.made_anew(replace(event, data=event.data[written:], time=event.end_time), _CONTINUED)
            else:
                continue
            for chunk, comment in packets:
                _write(self._writer, chunk, comment)
            self._written[event] = len(event.data)
        self._writer.flush()


def _has_paused(exchange: Exchange, event: Event) -> bool:
    return any(found.id == "byte-timeout" and found.evidence is event for found in exchange.findings)


def _write(writer: CaptureWriter, chunk: Chunk, comment: str) -> None:
    writer.write(chunk, comment or None)


def _resolved(conversation: Conversation) -> Link:
    """The link with what detection has learnt of it."""
    link = conversation.link
    host, device = conversation.host_address, conversation.device_address
    is_sure = conversation.certain or link.directions == "recorded"
    directions: Directions = "mixed" if link.directions == "mixed" else "recorded" if is_sure else "guessed"
    return replace(link, host=host, device=device, directions=directions, may_be_foreign=False)


class _Line:
    """One conversation's packets."""

    def __init__(self, conversation: Conversation, as_captured: bool) -> None:
        self._link = _resolved(conversation)
        self._as_captured = as_captured
        self._written: dict[str | None, Chunk] = {}
        self.latest = 0

    def packets(self, exchange: Exchange, language: Language) -> Iterator[tuple[Chunk, str]]:
        originals: dict[int, tuple[Chunk, list[str]]] = {}
        for event in exchange.events:
            comment = _comment(exchange, event, language)
            if self._as_captured and event.chunk.packet is not None and event.data:
                self._gather(event, comment, originals)
            else:
                yield from self._flush(originals)
                yield from self.made_anew(event, comment, _has_paused(exchange, event))
        yield from self._flush(originals)

    def _gather(self, event: Event, comment: str, originals: dict[int, tuple[Chunk, list[str]]]) -> None:
        """A TCP segment may hold several events and an event several segments; the last one gets the comment."""
        chunks = [event.chunk, *event.later_chunks]
        for chunk in chunks:
            if self._written.get(chunk.side) is not chunk:
                originals[id(chunk)] = chunk, []
                self._written[chunk.side] = chunk
        if id(chunks[-1]) in originals:
            originals[id(chunks[-1])][1].append(comment)

    @staticmethod
    def _flush(originals: dict[int, tuple[Chunk, list[str]]]) -> Iterator[tuple[Chunk, str]]:
        for chunk, comments in originals.values():
            yield chunk, "; ".join(comments)
        originals.clear()

    def made_anew(self, event: Event, comment: str, keep_pause: bool = False) -> Iterator[tuple[Chunk, str]]:
        """A frame whose pause is a finding goes out as two packets, so that the file still shows the pause."""
        chunk = Chunk(self._link, event.side, event.data, event.time, call=event.chunk.call)
        if not event.data:
            yield replace(chunk, mark=event.chunk.mark, value=event.chunk.value, note=event.chunk.note), comment
        elif event.time is None or event.end_time is None:
            yield chunk, comment
        elif keep_pause and event.resumed_at is not None:
            paused_at = event.resumed_at - event.pause
            before, after = event.data[: event.pause_offset], event.data[event.pause_offset :]
            yield replace(chunk, data=before, duration=max(0, paused_at - event.time)), comment
            duration = max(0, event.end_time - event.resumed_at)
            yield replace(chunk, data=after, time=event.resumed_at, duration=duration), _CONTINUED
        else:
            yield replace(chunk, duration=max(0, event.end_time - event.time)), comment


def _comment(exchange: Exchange, event: Event, language: Language) -> str:
    findings = [
        f"{finding.id}: {finding.text.say(language)}"
        for finding in exchange.findings
        if finding.evidence is event and finding.severity != INFO
    ]
    return printable(" | ".join([event_summary(event).say(language), *findings]))
