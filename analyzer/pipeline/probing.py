"""Tries every framing on the start of a link, to find frames for detection and to tell POS traffic from any other."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from analyzer.pipeline.detection.votes import MOST_ENQS_COUNTED, Votes, best_resemblance, framings_of, has_usual_port
from analyzer.pipeline.streams import has_datagrams
from captures.chunk import Chunk, Link, Side
from dissectors.framer import Framer, Token
from dissectors.framings.base import Frame, Framing
from dissectors.protocol import Protocol, Resemblance

_ENQ = b"\x05"
# Traffic that may be anything must be this much made of frames, or hold this many that cannot be accidents.
_LEAST_COVERAGE = 0.25
_CONVINCING_FRAMES = 3
_PROBE_SLICE = 1024


@dataclass(slots=True)
class _Proof:
    """What one framing has found, towards showing that traffic is a POS device's at all."""

    frames: int = 0
    # Frames that are as long as their command should be, or have a 16-bit checksum.
    convincing: int = 0
    distinctive: int = 0
    size: int = 0


class Probe:
    """Runs every framing side by side over the start of a conversation."""

    def __init__(self, link: Link, protocols: Sequence[Protocol], swapped: bool | None) -> None:
        self._link = link
        self._protocols = protocols
        self._framings = framings_of(protocols, link)
        self._framers: dict[tuple[Framing, Side | None], Framer] = {}
        self._proofs: dict[Framing, _Proof] = {}
        self._side: Side | None = None
        self._bytes_by_side: Counter[Side | None] = Counter()
        self._enqs_by_side: Counter[Side | None] = Counter()
        self.votes = Votes(link, protocols, swapped)
        self.size = 0

    def feed(self, chunk: Chunk) -> None:
        data, side = chunk.data, chunk.side
        self._bytes_by_side[side] += len(data)
        if data == _ENQ:
            self._enqs_by_side[side] += 1
            self.votes.add_enq(side)
        if has_datagrams(self._link):
            self._feed_datagram(data, side)
            return
        if side != self._side:
            self.pause()
            self._side = side
        for start in range(0, len(data), _PROBE_SLICE):
            piece = data[start : start + _PROBE_SLICE]
            self.size += len(piece)
            for framing in self._framings:
                if (framing, side) not in self._framers:
                    self._framers[framing, side] = Framer(framing, None, partial(best_resemblance, self._protocols))
                self._count(self._framers[framing, side].feed(piece), side)
            if self.is_decided():
                break

    def pause(self) -> None:
        for (_, side), framer in self._framers.items():
            self._count(framer.pause(), side)

    def flush(self) -> None:
        for (_, side), framer in self._framers.items():
            self._count(framer.flush(), side)

    def is_decided(self) -> bool:
        return self.votes.frames > 0 and self.votes.verdict().certain and self.is_pos_traffic()

    def is_pos_traffic(self) -> bool:
        if not self._link.may_be_foreign:
            return True
        usual_port = any(has_usual_port(self._link, protocol) for protocol in self._protocols)
        for side, enqs in self._enqs_by_side.items():
            calls_in_vain = enqs == self._bytes_by_side[side] and enqs >= MOST_ENQS_COUNTED
            if calls_in_vain and (usual_port or self._link.transport == "serial"):
                return True
        return any(self._is_proved(framing, proof, usual_port) for framing, proof in self._proofs.items())

    def _is_proved(self, framing: Framing, proof: _Proof, usual_port: bool) -> bool:
        if proof.size < _LEAST_COVERAGE * self.size:
            return (proof.convincing if framing.strong else proof.distinctive) >= _CONVINCING_FRAMES
        least = 2 if framing.datagram_only else 1
        return proof.convincing >= least or proof.distinctive > 0 or (usual_port and proof.frames > 0)

    def _feed_datagram(self, data: bytes, side: Side | None) -> None:
        self.size += len(data)
        if len(data) > 1 and self._is_control_at_home(data):
            return
        framings = [framing for framing in self._framings if data[0] in framing.starts]
        frames = [framing.read(data) for framing in framings if framing.measure(data, 0) == len(data)]
        if all(frame.checksum == "bad" for frame in frames) and (frame := self._misframed(data, framings)):
            self.votes.add(frame, side)
            self._credit(frame.framing, data)
        else:
            self._count(frames, side)

    def _is_control_at_home(self, data: bytes) -> bool:
        """A control of several bytes, on its device's own port, proves as much as a frame."""
        for protocol in self._protocols:
            for framing in protocol.framings if has_usual_port(self._link, protocol) else ():
                if (control := framing.controls.get(data[0])) and control.size == len(data):
                    self._credit(framing, data)
                    return True
        return False

    def _misframed(self, data: bytes, framings: list[Framing]) -> Frame | None:
        """A known command on its device's own port, in a datagram that is not as long as it says."""
        at_home = [protocol for protocol in self._protocols if has_usual_port(self._link, protocol)]
        for framing in framings:
            if framing.datagram_only:
                frame = replace(framing.read(data), truncated=True)
                if best_resemblance(at_home, frame) >= Resemblance.KNOWN_CODE:
                    return frame
        return None

    def _count(self, tokens: Iterable[Token], side: Side | None) -> None:
        for frame in (token for token in tokens if isinstance(token, Frame)):
            self.votes.add(frame, side)
            if frame.checksum == "ok" or (frame.framing.datagram_only and not frame.truncated):
                score = best_resemblance(self._protocols, frame)
                proof = self._credit(frame.framing, frame.wire)
                proof.convincing += frame.framing.strong or score >= Resemblance.FITS
                proof.distinctive += score >= Resemblance.DISTINCTIVE

    def _credit(self, framing: Framing, found: bytes) -> _Proof:
        proof = self._proofs.setdefault(framing, _Proof())
        proof.frames += 1
        proof.size += len(found)
        return proof


def are_datagrams(link: Link, chunks: Sequence[Chunk], protocols: Sequence[Protocol]) -> bool:
    """Whether the lines of a log, which names no transport, are each a whole datagram with no checksum."""
    if link.transport != "serial" or link.position_unit != "line" or link.bare_payloads:
        return False
    lines = [chunk.data for chunk in chunks if len(chunk.data) != 1]
    for framing in framings_of(protocols, replace(link, transport="udp")):
        if framing.datagram_only and all(line and framing.measure(line, 0) == len(line) for line in lines):
            frames = [framing.read(line) for line in lines if line[0] in framing.starts]
            fit = sum(max(0, best_resemblance(protocols, frame)) for frame in frames)
            return len(frames) == len(lines) and fit >= Resemblance.DISTINCTIVE
    return False
