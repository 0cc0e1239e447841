"""Turns the segments of a TCP connection into two ordered streams of chunks.

Bytes that were seen before are dropped. A segment that comes early waits behind a *hole* for those before it:

    delivered        hole        waiting
    [ 1 ... 100 ]    101..120    [ 121 ... 160 ]

A retransmission fills the hole. But the capture alone may have missed the bytes, and then none will come. So a hole is
given up, and passed on as a gap mark, when the peer has acknowledged bytes beyond it, when too much has waited or for
too long, or when the connection or the capture ends.
"""

from collections import Counter
from dataclasses import dataclass, field
from heapq import heappop, heappush, merge
from typing import NamedTuple

from captures.chunk import DEVICE, HOST, SECOND, Chunk, Link, Packet, Side
from captures.pcap.flows import Flow
from captures.pcap.headers import ACK, FIN, PSH, RST, SYN, Segment

# What may wait behind holes, in all connections together, before a hole is given up as a gap.
MAX_WAITING_BYTES = 16 << 20
MAX_WAITING_SEGMENTS = 1024
_PATIENCE = 30 * SECOND
# A sequence number further off than this belongs to another connection, whose start was not captured.
_WINDOW = 1 << 26
_SEGMENT_OVERHEAD = 256


@dataclass(slots=True)
class SegmentMemory:
    """The memory taken by waiting segments, shared by all connections."""

    size: int = 0


class _Piece(NamedTuple):
    start: int
    position: int
    # Unique within a stream, so that ordering never looks at the fields behind it.
    arrival: int
    data: bytes
    lost: int
    time: int | None
    packet: Packet | None


@dataclass(slots=True)
class _Stream:
    """One direction. Its offsets are sequence numbers that go on growing where the real ones wrap."""

    side: Side
    initial: int | None = None
    expected: int | None = None
    # How far the peer says it has received.
    acknowledged: int | None = None
    # Where the stream stood before a gap that only an acknowledgement vouches for.
    before_gap: int | None = None
    fin: int | None = None
    waiting: list[_Piece] = field(default_factory=list)
    arrivals: int = 0

    def offset(self, sequence: int) -> int:
        if self.expected is None:
            return sequence
        return self.expected + ((sequence - self.expected + 0x80000000) & 0xFFFFFFFF) - 0x80000000

    @property
    def ended(self) -> bool:
        return self.fin is not None and (self.expected is None or self.expected >= self.fin)


class Connection(Flow):
    __slots__ = ("_backlog", "_closer", "_last_time", "_skipped", "_spoke", "_streams")

    def __init__(
        self, link: Link, to_device: bytes, file: str | None, skipped: Counter[str], backlog: SegmentMemory
    ) -> None:
        super().__init__(link, to_device, file)
        self._skipped = skipped
        self._backlog = backlog
        host, device = _Stream(HOST), _Stream(DEVICE)
        self._streams = {HOST: (host, device), DEVICE: (device, host)}
        self._spoke = False
        self._closer: Side | None = None
        self._last_time: int | None = None

    def is_replaced_by(self, side: Side, segment: Segment) -> bool:
        """Whether the segment belongs to a later connection between the same ports."""
        stream = self._streams[side][0]
        if segment.flags & SYN:
            if self.closed or stream.expected is None:
                return self.closed
            # Small network stacks can start every connection from the same number.
            begins_again = not segment.flags & ACK and stream.arrivals > 0 and not segment.payload
            return segment.sequence != stream.initial or begins_again
        if not self.closed or not segment.payload or segment.flags & RST:
            return False
        return stream.expected is None or not 0 <= stream.expected - stream.offset(segment.sequence + 1) < _WINDOW

    def feed(self, side: Side, segment: Segment, packet: Packet | None, time: int | None, position: int) -> list[Chunk]:
        _, data, lost, sequence, acknowledged, flags = segment
        chunks: list[Chunk] = []
        if self.closed or flags & RST:
            self._skipped["TCP without data" if flags & RST or not data else "TCP retransmission"] += 1
            return chunks if self.closed else self.close(side, time, position)
        self.last_position, self._last_time = position, time
        stream, peer = self._streams[side]
        size = len(data) + lost

        if flags & SYN:
            stream.initial = sequence
            sequence += 1
            if stream.expected is None:
                stream.expected = sequence
        if flags & ACK:
            peer.acknowledged = peer.offset(acknowledged)
            if peer.expected is not None and peer.acknowledged > peer.expected:
                self._accept_loss(peer, chunks, answered=size > 0)
        if size:
            stream.arrivals += 1
            piece = _Piece(stream.offset(sequence), position, stream.arrivals, data, lost, time, packet)
            self._receive(stream, piece, flags, chunks)
        else:
            self._skipped["TCP without data"] += 1
        if flags & FIN:
            stream.fin = stream.offset(sequence) + size
            self._closer = self._closer or side
        if self._closer and stream.ended and peer.ended:
            chunks += self.close(self._closer, time, position)
        self._spoke = self._spoke or bool(chunks)
        return chunks

    def finish(self) -> list[Chunk]:
        """The capture has ended: give up the holes, and close the link if either end had begun to."""
        if self.closed:
            return []
        return self.close(self._closer, self._last_time, self.last_position) if self._closer else self._flush()

    def close(self, side: Side | None, time: int | None, position: int) -> list[Chunk]:
        chunks = self._flush()
        mark = super().close(side, time, position)
        return chunks + mark if self._spoke or chunks else []

    def _flush(self) -> list[Chunk]:
        flushed: list[list[Chunk]] = []
        for stream in self._streams[HOST]:
            chunks: list[Chunk] = []
            while stream.waiting:
                self._skip_hole(stream, chunks)
            if stream.fin is not None and stream.expected is not None and 0 < stream.fin - stream.expected < _WINDOW:
                self._gap(stream, stream.fin - stream.expected, self._last_time, self.last_position, chunks)
                stream.expected = stream.fin
            flushed.append(chunks)
        return list(merge(*flushed, key=lambda chunk: chunk.position))

    def _receive(self, stream: _Stream, piece: _Piece, flags: int, chunks: list[Chunk]) -> None:
        if stream.expected is None:
            # Windows probes an idle connection with one zero byte from before the stream's position.
            if piece.data == b"\0" and not flags & PSH:
                self._skipped["TCP keep-alive"] += 1
                return
            # In a connection joined midway, the peer may have told where the stream stands.
            known = stream.acknowledged or piece.start
            stream.expected = known if 0 < piece.start - known <= 0xFFFF else piece.start
        elif piece.start == stream.before_gap:
            # The capture put the acknowledgement ahead of its data: nothing was lost after all.
            stream.expected = piece.start
        elif abs(piece.start - stream.expected) > _WINDOW:
            chunks += self._flush()
            self._gap(stream, 0, piece.time, piece.position, chunks)
            stream.expected, stream.acknowledged, stream.fin = piece.start, None, None

        if piece.start <= stream.expected:
            self._deliver(stream, piece, piece.time, chunks)
            if stream.waiting:
                self._release(stream, piece.time, chunks)
            return
        heappush(stream.waiting, piece)
        self._backlog.size += len(piece.data) + _SEGMENT_OVERHEAD
        self._accept_loss(stream, chunks, answered=False)
        while stream.waiting and (
            len(stream.waiting) > MAX_WAITING_SEGMENTS
            or self._backlog.size > MAX_WAITING_BYTES
            or (piece.time or 0) - (stream.waiting[0].time or 0) > _PATIENCE
        ):
            self._skip_hole(stream, chunks)

    def _accept_loss(self, stream: _Stream, chunks: list[Chunk], answered: bool) -> None:
        """Bytes that the peer has acknowledged will not be sent again, so waiting for them is in vain."""
        if stream.acknowledged is None:
            return
        while stream.waiting and stream.waiting[0].start <= stream.acknowledged:
            self._skip_hole(stream, chunks)
        # A bare acknowledgement proves less: it may be of a FIN, or be captured a moment before its data.
        if answered and stream.expected is not None:
            end = stream.acknowledged if stream.fin is None else min(stream.acknowledged, stream.fin)
            if 0 < end - stream.expected < _WINDOW:
                self._gap(stream, end - stream.expected, self._last_time, self.last_position, chunks)
                if stream.before_gap is None:
                    stream.before_gap = stream.expected
                stream.expected = end

    def _skip_hole(self, stream: _Stream, chunks: list[Chunk]) -> None:
        first = stream.waiting[0]
        if stream.expected is not None and first.start > stream.expected:
            self._gap(stream, first.start - stream.expected, first.time, first.position, chunks)
            stream.expected = first.start
        self._release(stream, first.time, chunks)

    def _release(self, stream: _Stream, time: int | None, chunks: list[Chunk]) -> None:
        """Deliver what no longer waits. The peer's program saw none of it before `time`, when the hole was filled."""
        while stream.waiting and stream.expected is not None and stream.waiting[0].start <= stream.expected:
            piece = heappop(stream.waiting)
            self._backlog.size -= len(piece.data) + _SEGMENT_OVERHEAD
            time = piece.time if time is None or piece.time is None else max(time, piece.time)
            self._deliver(stream, piece, time, chunks)

    def _deliver(self, stream: _Stream, piece: _Piece, time: int | None, chunks: list[Chunk]) -> None:
        start, position, _, data, lost, _, packet = piece
        seen = (stream.expected or 0) - start
        fresh = len(data) + lost - seen
        if fresh <= 0:
            self._skipped["TCP keep-alive" if seen == 1 and data == b"\0" else "TCP retransmission"] += 1
            return
        if seen or lost:
            data, packet = data[seen:], None
        if data:
            chunks.append(Chunk(self.link, stream.side, data, time, position, self.file, packet))
        if lost:
            self._gap(stream, fresh - len(data), time, position, chunks)
        stream.expected = start + seen + fresh
        stream.before_gap = None

    def _gap(self, stream: _Stream, size: int, time: int | None, position: int, chunks: list[Chunk]) -> None:
        chunks.append(Chunk(self.link, stream.side, b"", time, position, self.file, mark="gap", value=size))
