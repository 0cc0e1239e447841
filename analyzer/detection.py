"""Works out a conversation's protocol, its framing and which side is the host, from the bytes."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from analyzer.streams import has_datagrams, is_host
from captures.chunk import DEVICE, HOST, Chunk, Link, Side
from dissectors.framer import Framer, Token
from dissectors.framings.bare import BARE
from dissectors.framings.base import Frame, Framing
from dissectors.protocol import Protocol, Resemblance
from dissectors.registry import all_protocols

ENQ = b"\x05"

# By how much a reading must lead every other before it is settled.
_DECISIVE_LEAD = 4
# What it is worth that a source itself names host and device, and that a port is a protocol's usual one.
_RECORDED_DIRECTION = 4
_USUAL_PORT = 1
_STRONG_CHECKSUM, _WEAK_CHECKSUM, _NO_CHECKSUM = 6, 3, 1
_DAMAGED_SHARE = 0.1
_MOST_ENQS_COUNTED = 3
# Traffic that may be anything must be this much made of frames, or hold this many that cannot be accidents.
_LEAST_COVERAGE = 0.25
_CONVINCING_FRAMES = 3
_PROBE_SLICE = 1024


class Verdict(NamedTuple):
    protocol: Protocol | None
    framing: Framing | None
    swapped: bool
    certain: bool


def framings_of(protocols: Iterable[Protocol], link: Link) -> list[Framing]:
    if link.bare_payloads:
        return [BARE]
    framings = dict.fromkeys(framing for protocol in protocols for framing in protocol.framings)
    return [framing for framing in framings if link.transport == "udp" or not framing.datagram_only]


def speakers(protocols: Iterable[Protocol], framing: Framing) -> list[Protocol]:
    """The protocols that use a framing. Only Shtrih drivers are known to log bare payloads."""
    if framing is BARE:
        return [protocol for protocol in protocols if not protocol.framings[0].strong] or list(protocols)
    return [protocol for protocol in protocols if framing in protocol.framings]


def resemblance(protocol: Protocol, frame: Frame, from_host: bool | None) -> Resemblance:
    if from_host is None:
        return max(protocol.resemblance(frame, True), protocol.resemblance(frame, False))
    return protocol.resemblance(frame, from_host)


def best_resemblance(protocols: Iterable[Protocol], frame: Frame, from_host: bool | None = None) -> Resemblance:
    scores = (resemblance(protocol, frame, from_host) for protocol in speakers(protocols, frame.framing))
    return max(scores, default=Resemblance.NONE)


def _has_usual_port(link: Link, protocol: Protocol) -> bool:
    return any(end and end.port in protocol.ports for end in (link.host, link.device))


class Votes:
    """Every frame adds to each reading of the conversation, by how well it suits it."""

    def __init__(self, link: Link, protocols: Sequence[Protocol], swapped: bool | None) -> None:
        self._link = link
        self._protocols = protocols
        mixed = link.directions == "mixed"
        self._orientations = (False,) if mixed else (False, True) if swapped is None else (swapped,)
        self._scores: defaultdict[tuple[Protocol, bool], float] = defaultdict(float)
        self._first_framing: dict[Protocol, tuple[bool, Framing]] = {}
        self._enqs: Counter[Side | None] = Counter()
        self.frames = 0

    def add_enq(self, side: Side | None) -> None:
        self._enqs[side] = min(self._enqs[side] + 1, _MOST_ENQS_COUNTED)

    def add(self, frame: Frame, side: Side | None) -> None:
        intact = frame.checksum != "bad" and not frame.truncated
        weight = _STRONG_CHECKSUM if frame.framing.strong else _WEAK_CHECKSUM
        weight = weight if frame.checksum == "ok" else _NO_CHECKSUM
        self.frames += intact
        for protocol in speakers(self._protocols, frame.framing):
            for swapped in self._orientations:
                score = resemblance(protocol, frame, is_host(side, swapped))
                # A damaged frame may be another framing's intact one, so it only breaks ties.
                self._scores[protocol, swapped] += weight + score if intact else _DAMAGED_SHARE * max(score, 0)
            if intact > self._first_framing.get(protocol, (-1,))[0]:
                self._first_framing[protocol] = intact, frame.framing

    def verdict(self) -> Verdict:
        scores = {reading: score + self._enq_votes(reading[1]) for reading, score in self._scores.items() if score > 0}
        if not scores:
            return Verdict(None, None, max(self._orientations, key=self._leaning), False)
        protocol, swapped = best = max(scores, key=lambda reading: scores[reading] + self._hint(*reading))
        rival = max((score for reading, score in scores.items() if reading != best), default=0)
        return Verdict(protocol, self._first_framing[protocol][1], swapped, scores[best] - rival >= _DECISIVE_LEAD)

    def _enq_votes(self, swapped: bool) -> int:
        return self._enqs[DEVICE if swapped else HOST]

    def _leaning(self, swapped: bool) -> int:
        return self._enq_votes(swapped) + _RECORDED_DIRECTION * (not swapped and self._link.directions == "recorded")

    def _hint(self, protocol: Protocol, swapped: bool) -> int:
        recorded = not swapped and self._link.directions == "recorded"
        return _RECORDED_DIRECTION * recorded + _USUAL_PORT * _has_usual_port(self._link, protocol)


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
        if data == ENQ:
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
        usual_port = any(_has_usual_port(self._link, protocol) for protocol in self._protocols)
        for side, enqs in self._enqs_by_side.items():
            calls_in_vain = enqs == self._bytes_by_side[side] and enqs >= _MOST_ENQS_COUNTED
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
        framings = [framing for framing in self._framings if data[0] in framing.starts]
        frames = [framing.read(data) for framing in framings if framing.measure(data, 0) == len(data)]
        if all(frame.checksum == "bad" for frame in frames) and (frame := self._misframed(data, framings)):
            self.votes.add(frame, side)
            proof = self._proofs.setdefault(frame.framing, _Proof())
            proof.frames += 1
            proof.size += len(data)
        else:
            self._count(frames, side)

    def _misframed(self, data: bytes, framings: list[Framing]) -> Frame | None:
        """A known command on its device's own port, in a datagram that is not as long as it says."""
        at_home = [protocol for protocol in self._protocols if _has_usual_port(self._link, protocol)]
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
                proof = self._proofs.setdefault(frame.framing, _Proof())
                proof.frames += 1
                proof.convincing += frame.framing.strong or score >= Resemblance.FITS
                proof.distinctive += score >= Resemblance.DISTINCTIVE
                proof.size += len(frame.wire)


def line_speeds() -> list[int]:
    """Every serial speed that a known device uses, the likeliest first."""
    ranked = sorted((rank, -speed) for protocol in all_protocols() for rank, speed in enumerate(protocol.speeds))
    return list(dict.fromkeys(-speed for _, speed in ranked))


def holds_frames(data: bytes) -> bool:
    """Whether bytes off one wire were read at the right speed: checksums hold."""
    link = Link("", directions="mixed", may_be_foreign=True)
    probe = Probe(link, all_protocols(), None)
    probe.feed(Chunk(link, None, data))
    probe.flush()
    return probe.votes.frames > 0 and probe.is_pos_traffic()
