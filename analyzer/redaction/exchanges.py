"""Rewrites the bytes of each exchange, then reads and diagnoses them anew.

No text is edited: fields, summaries, findings and device facts all come from the new bytes, so none can leak. The
events, their times and their pairing are the original's, and so is the list of what was found.
"""

import secrets
from collections.abc import Callable, Hashable, Iterable, Iterator, MutableMapping
from copy import copy
from dataclasses import replace
from typing import Any
from weakref import WeakValueDictionary

from analyzer.conversation import Conversation
from analyzer.exchange import Event, Exchange
from analyzer.pipeline.analysis import MOST_CONVERSATIONS
from analyzer.redaction.driver_words import without_private_words
from analyzer.redaction.findings import FindingMatcher
from analyzer.redaction.payloads import Payloads, holds_secrets, reread
from analyzer.redaction.stand_ins import StandIns
from analyzer.redaction.values import ValueReplacer
from analyzer.rules import Diagnosis
from analyzer.stray_bytes.blanking import blanked_noise
from captures.chunk import HOST, Side
from dissectors.framings.base import NOT_A_FRAME
from dissectors.language import Phrase
from dissectors.message import Message

# It is never stored, and is one for the whole run so that two captures can be compared.
_SECRET = secrets.token_bytes(32)
_PUBLIC_FACTS = ("model", "firmware")
# A damaged frame with no more wrong bytes than this is a copy of its sound repeat.
_MOST_DAMAGED_BYTES = 2
_MOST_LOST = 256

# The new payload for each side's old one.
_Rewritten = dict[tuple[Side | None, bytes], bytes]


def redacted(
    exchanges: Iterable[Exchange], keep: Callable[[Exchange], bool] | None = None, *, secret: bytes = _SECRET
) -> Iterator[Exchange]:
    """Give it every exchange as the analysis yields it, since findings rest on what came before.

    `keep` chooses among them, by the true values.
    """
    payloads = Payloads(ValueReplacer(StandIns(secret)))
    twins: dict[Conversation, _RedactedTwin] = {}
    shared: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()
    for exchange in exchanges:
        conversation = exchange.conversation
        twin = twins.pop(conversation) if conversation in twins else _RedactedTwin(conversation, payloads, shared)
        twins[conversation] = twin
        if len(twins) > MOST_CONVERSATIONS:
            del twins[next(iter(twins))]
        rewritten = twin.rewrite(exchange)
        if keep is None or keep(exchange):
            yield rewritten


def base_name(path: str) -> str:
    """Folders may name a user or a shop. A port's name is not a file's, and stays."""
    return path if path.startswith("/dev/") else path.replace("\\", "/").rstrip("/").rpartition("/")[2]


class _RedactedTwin:
    """The redacted twin of one conversation."""

    def __init__(self, original: Conversation, payloads: Payloads, shared: MutableMapping[Hashable, Any]) -> None:
        self._original = original
        self._payloads = payloads
        self._link = replace(original.link, name=base_name(original.link.name))
        self._private_facts: dict[str, Phrase] = {}
        self._earlier: _Rewritten = {}
        # The twins of the exchanges that had no reply, since a later one may refer to them.
        self._lost: dict[Exchange, Exchange] = {}
        self._conversation = copy(original)
        self._follow_original()
        self._matcher = FindingMatcher()
        self._diagnosis = Diagnosis(self._conversation, shared)

    def rewrite(self, original: Exchange) -> Exchange:
        payloads = self._new_payloads(original)
        exchange = copy(original)
        exchange.conversation, exchange.request = self._conversation, None
        events: dict[Event | None, Event] = {}
        for event in original.events:
            events[event] = self._event(event, original, payloads, exchange.request)
            if event is original.request_event:
                exchange.request = events[event].message
        exchange.events = list(events.values())
        exchange.request_event, exchange.reply_event = (
            events.get(original.request_event),
            events.get(original.reply_event),
        )
        exchange.settles, exchange.redoes = (
            each and self._lost.get(each) for each in (original.settles, original.redoes)
        )
        if original.request is not None and not original.answered:
            self._lost[original] = exchange
            if len(self._lost) > _MOST_LOST:
                del self._lost[next(iter(self._lost))]
        exchange.ack_event = events.get(original.ack_event)
        exchange.reply = exchange.reply_event.message if exchange.reply_event else None
        if exchange.succeeded and exchange.reply:
            told = exchange.reply.device_facts()
            self._private_facts |= {fact: text for fact, text in told.items() if fact not in _PUBLIC_FACTS}
        self._follow_original()
        if self._conversation.unknown:
            # Detection made these, and they quote nothing.
            exchange.findings = [replace(finding, evidence=exchange.events[0]) for finding in original.findings]
        else:
            self._diagnosis.examine(exchange)
            if original.findings or exchange.findings:
                exchange.findings = self._matcher.findings(original, exchange, events)
        return exchange

    def _follow_original(self) -> None:
        facts = {
            fact: self._private_facts.get(fact, text)
            for fact, text in self._original.device.items()
            if fact in _PUBLIC_FACTS or fact in self._private_facts
        }
        vars(self._conversation).update(vars(self._original), link=self._link, device=facts)

    def _new_payloads(self, exchange: Exchange) -> _Rewritten:
        """The exchange's own sound frames come first, so that their repeats, whole or damaged, follow them."""
        framed = [(event, event.message) for event in exchange.events if event.message]
        framed.sort(key=lambda pair: (pair[1].frame.damaged, pair[0].kind == "frame"))
        payloads: _Rewritten = {}
        for event, message in framed:
            key = event.side, message.frame.payload
            if key not in payloads:
                payloads[key] = self._new_payload(event, message, exchange, payloads)
        self._earlier = payloads or self._earlier
        return payloads

    def _new_payload(self, event: Event, message: Message, exchange: Exchange, siblings: _Rewritten) -> bytes:
        request, reply = exchange.request, exchange.reply
        asked = request is not None and bool(request.frame.payload) and not exchange.mismatched
        is_stray_reply = event.side != HOST and not (asked and event.kind == "reply")
        earlier = self._earlier.get((event.side, message.frame.payload))
        if is_stray_reply and earlier is not None:
            return earlier
        was_understood = message is request and exchange.answered and reply and reply.head.code == exchange.code
        # Then the damage is likely the capture's alone, and the findings need the values.
        is_harmless = was_understood and message.fits and not holds_secrets(message)
        if message.frame.damaged and not is_harmless:
            return _damaged_copy(event.side, message, siblings) or self._payloads.blanked(message)
        if event.side != HOST and exchange.mismatched and message.layout.needs_context:
            # It was read by what another request asked for.
            return self._payloads.blanked(message)
        if message.fits:
            return self._payloads.with_stand_ins(message)
        if event.side == HOST and not (was_understood and exchange.succeeded):
            return self._payloads.blanked(message)
        if holds_secrets(message):
            return self._payloads.blanked(message, keep_states=True)
        return self._payloads.with_stand_ins(message)

    def _event(self, event: Event, exchange: Exchange, payloads: _Rewritten, request: Message | None) -> Event:
        message, frame = event.message, None
        if message is None:
            data = _loose_bytes(event, exchange)
        else:
            known = request.fields if request and event.side != HOST else {}
            context = {key: known.get(key, value) for key, value in message.context.items()}
            message = reread(message, payloads[event.side, message.frame.payload], context)
            data, frame = message.wire, message.frame
        file = event.chunk.file and base_name(event.chunk.file)
        chunk = without_private_words(event.chunk, exchange.protocol)
        chunk = replace(chunk, link=self._link, data=data, file=file, packet=None)
        return replace(
            event,
            kind="noise" if event.frame and not frame else event.kind,
            data=data,
            chunk=chunk,
            frame=frame,
            message=message,
            later_chunks=(),
            pause_offset=min(event.pause_offset, max(0, len(data) - 1)),
        )


def _damaged_copy(side: Side | None, damaged: Message, siblings: _Rewritten) -> bytes | None:
    """The new payload of the frame that this one is a damaged copy of, with damage in the same places."""
    payload = damaged.frame.payload
    for (sibling_side, old), new in siblings.items():
        if sibling_side != side or not (
            len(old) == len(payload) or (damaged.frame.truncated and len(old) > len(payload))
        ):
            continue
        wrong = [place for place, byte in enumerate(payload) if byte != old[place]]
        if len(wrong) <= _MOST_DAMAGED_BYTES * (not damaged.frame.truncated):
            copied = bytearray(new[: len(payload)])
            for place in wrong:
                copied[place] = payload[place] if old[place] == new[place] else new[place] ^ 1
            return bytes(copied)
    return None


def _loose_bytes(event: Event, exchange: Exchange) -> bytes:
    """Noise stays noise, of the same kind."""
    control, framing = event.control, exchange.conversation.framing
    if control is not None:
        is_private = control.layout and any(field.private for field in control.layout.fields)
        return b" " * len(event.data) if is_private else event.data
    # A capture that ends on the start of a frame is not at fault, and has to go on showing that.
    data = event.data
    if data and framing and data[0] in framing.starts and exchange.closes_capture and event is exchange.events[-1]:
        openings = ((data[:1] + length).ljust(len(data), b"\0")[: len(data)] for length in (b"\0", b"\1"))
        return next((each for each in openings if framing.measure(each, 0) <= NOT_A_FRAME), bytes(len(data)))
    return blanked_noise(data)
