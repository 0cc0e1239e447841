"""An exchange as a few hundred bytes, and back."""

import pickle
from typing import Any

from analyzer.exchange import Event, Exchange
from analyzer.finding import Finding, FindingOrigin, Placement
from analyzer.store.states import StatePacker
from captures.chunk import Chunk, Link, Packet, Side
from dissectors.declaration.layout import NO_CONTEXT
from dissectors.framings.base import Frame
from dissectors.message import Message

Packed = tuple[Any, ...]
# The packet that was last restored on each wire. An export tells by identity that two events came in one packet.
LastPackets = dict[tuple[Link, Side | None], Chunk]


class Packer:
    """What many exchanges share (a conversation, a command, a layout) stays in memory here, and is packed as a number.

    Not kept are a finding's topic and the finding that it supersedes (its placement names that one), and the bytes of
    a chunk beyond its event's, unless it is a packet.
    Only bytes that this very object has packed are ever unpickled.
    """

    def __init__(self) -> None:
        self._numbers: dict[Packed, int] = {}
        self._shared: list[Packed] = []
        self._states = StatePacker()

    def __len__(self) -> int:
        return len(self._shared)

    def pack(self, exchange: Exchange) -> bytes:
        events = exchange.events
        ending, ended_at = exchange.ending or (None, None)
        flags = exchange.opens_capture, exchange.mismatched, exchange.repeated, exchange.irregular
        link = exchange.discipline, exchange.link_state, exchange.late, exchange.displaced, exchange.earlier_runs
        packed = (
            self._number((exchange.conversation, exchange.protocol, exchange.line, ending, link, *flags)),
            exchange.index,
            exchange.ordinal,
            ended_at,
            exchange.error,
            [self._pack_event(event) for event in events],
            [
                event and events.index(event)
                for event in (exchange.request_event, exchange.reply_event, exchange.ack_event)
            ],
            [self._pack_finding(finding, events) for finding in exchange.findings],
            exchange.settles and self.pack(exchange.settles),
            self._states.pack(exchange.state_before, exchange.state),
        )
        return pickle.dumps(packed, pickle.HIGHEST_PROTOCOL)

    def unpack(self, data: bytes, last: LastPackets) -> Exchange:
        number, index, ordinal, ended_at, error, packed_events, places, findings, settles, states = pickle.loads(data)
        conversation, protocol, line, ending, link, *flags = self._shared[number]
        events = [self._unpack_event(packed, last) for packed in packed_events]
        exchange = Exchange(conversation, events)
        exchange.protocol, exchange.line, exchange.error = protocol, line, error
        exchange.index, exchange.ordinal, exchange.ending = index, ordinal, ending and (ending, ended_at)
        exchange.opens_capture, exchange.mismatched, exchange.repeated, exchange.irregular = flags
        exchange.discipline, exchange.link_state, exchange.late, exchange.displaced, exchange.earlier_runs = link
        request, reply, exchange.ack_event = (None if place is None else events[place] for place in places)
        exchange.request_event, exchange.request = request, request.message if request else None
        exchange.reply_event, exchange.reply = reply, reply.message if reply else None
        exchange.findings = [self._unpack_finding(packed, events) for packed in findings]
        exchange.settles = settles and self.unpack(settles, {})
        exchange.state_before, exchange.state = self._states.unpack(states)
        return exchange

    def _number(self, shared: Packed) -> int:
        number = self._numbers.get(shared)
        if number is None:
            number = self._numbers[shared] = len(self._shared)
            self._shared.append(shared)
        return number

    def _pack_event(self, event: Event) -> Packed:
        chunk, frame = event.chunk, event.frame
        what = event.side, event.kind, event.control, event.meaning
        return (
            self._number((*what, chunk.link, chunk.side, chunk.file, chunk.mark)),
            event.data,
            event.time,
            event.end_time,
            chunk.position,
            chunk.value,
            chunk.note,
            chunk.call,
            chunk.packet and [_pack_packet(each) for each in (chunk, *event.later_chunks)],
            frame and self._pack_frame(frame, event.message),
            event.pause and (event.pause, event.pause_offset, event.resumed_at),
        )

    def _unpack_event(self, packed: Packed, last: LastPackets) -> Event:
        number, data, time, end_time, position, value, note, call, packets, frame, pause = packed
        side, kind, control, meaning, link, wire, file, mark = self._shared[number]
        chunk = Chunk(link, wire, data, time, position, file, None, 0, mark, value, note, call)
        event = Event(side, kind, data, time, end_time, chunk, None, control, meaning=meaning)
        if packets:
            event.chunk, *event.later_chunks = (_unpack_packet(packet, chunk, last) for packet in packets)
        if frame:
            event.frame, event.message = self._unpack_frame(frame, data)
        if pause:
            event.pause, event.pause_offset, event.resumed_at = pause
        return event

    def _pack_frame(self, frame: Frame, message: Message | None) -> Packed:
        reading = message and (message.protocol, message.head, message.command, message.layout)
        context = dict(message.context) if message and message.context else None
        shared = frame.framing, frame.checksum, frame.truncated, reading
        return self._number(shared), frame.payload, frame.number, context

    def _unpack_frame(self, packed: Packed, wire: bytes) -> tuple[Frame, Message | None]:
        number, payload, frame_number, context = packed
        framing, checksum, truncated, reading = self._shared[number]
        frame = Frame(framing, wire, payload, checksum, frame_number, truncated)
        if reading is None:
            return frame, None
        protocol, head, command, layout = reading
        return frame, Message(protocol, frame, head, command, layout, context or NO_CONTEXT)

    def _pack_finding(self, finding: Finding, events: list[Event]) -> Packed:
        # The evidence may be an event of an earlier exchange.
        event = finding.evidence
        evidence = event and (events.index(event) if event in events else self._pack_event(event))
        made_in, origin, replaced = finding.placement
        plain = finding.id, finding.severity, finding.text, finding.advice, finding.side
        more = dict(finding.facts), finding.headline, finding.departure
        return plain, evidence, more, (made_in, origin.exchange_index, origin.number, replaced)

    def _unpack_finding(self, packed: Packed, events: list[Event]) -> Finding:
        (finding_id, severity, text, advice, side), evidence, more, (made_in, *origin, replaced) = packed
        event = events[evidence] if isinstance(evidence, int) else evidence and self._unpack_event(evidence, {})
        finding = Finding(finding_id, severity, text, advice, side, event, None, *more)
        return finding.copy_with(placement=Placement(made_in, FindingOrigin(*origin), replaced))


def _pack_packet(chunk: Chunk) -> Packed:
    return chunk.data, chunk.time, chunk.position, chunk.duration, chunk.packet and tuple(chunk.packet)


def _unpack_packet(packed: Packed, like: Chunk, last: LastPackets) -> Chunk:
    data, time, position, duration, packet = packed
    chunk = Chunk(like.link, like.side, data, time, position, like.file, packet and Packet(*packet), duration)
    wire = like.link, like.side
    if last.get(wire) != chunk:
        last[wire] = chunk
    return last[wire]


def snapshot(exchange: Exchange) -> Exchange:
    """A copy of an open exchange that stays as it is, for another thread to read."""
    packer = Packer()
    return packer.unpack(packer.pack(exchange), {})
