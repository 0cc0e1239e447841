"""Which family and which side as the host: every frame votes for each such pair, by how well it suits it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from captures.chunk import DEVICE, HOST, Link, Side
from dissectors.framings.bare import BARE
from dissectors.framings.base import Checksum, Frame, Framing
from dissectors.protocol import Protocol, Resemblance

# By how much a reading must lead every other before it is settled.
_DECISIVE_LEAD = 4
# What it is worth that a source itself names host and device, and that a port is a protocol's usual one.
_RECORDED_DIRECTION = 4
_USUAL_PORT = 1
_STRONG_CHECKSUM, _WEAK_CHECKSUM, _NO_CHECKSUM = 6, 3, 1
_DAMAGED_SHARE = 0.1
MOST_ENQS_COUNTED = 3
_LONGEST_REMEMBERED, _MOST_REMEMBERED = 512, 1024
_weighed: dict[tuple[Protocol, Framing, bytes, Checksum, bool], tuple[Resemblance, Resemblance]] = {}


class Verdict(NamedTuple):
    protocol: Protocol | None
    framing: Framing | None
    swapped: bool
    certain: bool


def framings_of(protocols: Iterable[Protocol], link: Link) -> list[Framing]:
    if link.bare_payloads:
        return [BARE]
    return list(_framings(tuple(protocols), link.transport == "udp"))


@cache
def _framings(protocols: tuple[Protocol, ...], has_datagrams: bool) -> tuple[Framing, ...]:
    framings = dict.fromkeys(framing for protocol in protocols for framing in protocol.framings)
    return tuple(framing for framing in framings if has_datagrams or not framing.datagram_only)


def speakers(protocols: Iterable[Protocol], framing: Framing) -> tuple[Protocol, ...]:
    """The protocols that use a framing. Only drivers of weakly checked framings are known to log bare payloads."""
    return _speakers(tuple(protocols), framing)


@cache
def _speakers(protocols: tuple[Protocol, ...], framing: Framing) -> tuple[Protocol, ...]:
    if framing is BARE:
        return tuple(protocol for protocol in protocols if not protocol.framings[0].strong) or protocols
    return tuple(protocol for protocol in protocols if framing in protocol.framings)


def resemblance(protocol: Protocol, frame: Frame, from_host: bool | None) -> Resemblance:
    as_request, as_reply = _resemblances(protocol, frame)
    return max(as_request, as_reply) if from_host is None else as_request if from_host else as_reply


def _resemblances(protocol: Protocol, frame: Frame) -> tuple[Resemblance, Resemblance]:
    """A frame is weighed several times, and thousands of short connections begin with the same few."""
    key = protocol, frame.framing, frame.wire, frame.checksum, frame.truncated
    both = _weighed.get(key)
    if both is None:
        both = protocol.resemblance(frame, True), protocol.resemblance(frame, False)
        if len(_weighed) >= _MOST_REMEMBERED:
            _weighed.clear()
        if len(frame.wire) <= _LONGEST_REMEMBERED:
            _weighed[key] = both
    return both


def best_resemblance(protocols: Iterable[Protocol], frame: Frame, from_host: bool | None = None) -> Resemblance:
    scores = [resemblance(protocol, frame, from_host) for protocol in _speakers(tuple(protocols), frame.framing)]
    return max(scores) if scores else Resemblance.NONE


def has_usual_port(link: Link, protocol: Protocol) -> bool:
    host, device, ports = link.host, link.device, protocol.ports
    return (device is not None and device.port in ports) or (host is not None and host.port in ports)


def _weight(frame: Frame) -> int:
    if frame.checksum != "ok":
        return _NO_CHECKSUM
    return _STRONG_CHECKSUM if frame.framing.strong else _WEAK_CHECKSUM


class Votes:
    """Every frame adds to each reading of the conversation, by how well it suits it."""

    def __init__(self, link: Link, protocols: Sequence[Protocol], swapped: bool | None) -> None:
        self._link = link
        self._protocols = protocols
        mixed = link.directions == "mixed"
        self._orientations = (False,) if mixed else (False, True) if swapped is None else (swapped,)
        self._scores: defaultdict[tuple[Protocol, bool], float] = defaultdict(float)
        # Of its first intact frame, or until then of its first damaged one; with whether it was intact.
        self._first_framing: dict[Protocol, tuple[bool, Framing]] = {}
        self._enqs: dict[Side | None, int] = {HOST: 0, DEVICE: 0, None: 0}
        self._verdict: Verdict | None = None
        self.frames = 0

    def add_enq(self, side: Side | None) -> None:
        self._verdict = None
        self._enqs[side] = min(self._enqs[side] + 1, MOST_ENQS_COUNTED)

    def add(self, frame: Frame, side: Side | None) -> None:
        self._verdict = None
        intact = not frame.damaged
        weight = _weight(frame)
        self.frames += intact
        for protocol in speakers(self._protocols, frame.framing):
            as_request, as_reply = both = _resemblances(protocol, frame)
            for swapped in self._orientations:
                score = max(both) if side is None else as_request if (side == HOST) != swapped else as_reply
                # A damaged frame may be another framing's intact one, so it only breaks ties.
                self._scores[protocol, swapped] += weight + score if intact else _DAMAGED_SHARE * max(score, 0)
            first = self._first_framing.get(protocol)
            if first is None or (intact and not first[0]):
                self._first_framing[protocol] = intact, frame.framing

    def verdict(self) -> Verdict:
        if self._verdict is None:
            self._verdict = self._count()
        return self._verdict

    def _count(self) -> Verdict:
        best, best_score, best_hinted, rival = None, 0.0, 0.0, 0.0
        for reading, score in self._scores.items():
            if score > 0:
                score += self._enq_votes(reading[1])
                hinted = score + self._hint(*reading)
                if hinted > best_hinted:
                    best, best_score, best_hinted, score = reading, score, hinted, best_score
                if score > rival:
                    rival = score
        if best is None:
            return Verdict(None, None, max(self._orientations, key=self._leaning), False)
        protocol, swapped = best
        return Verdict(protocol, self._first_framing[protocol][1], swapped, best_score - rival >= _DECISIVE_LEAD)

    def _enq_votes(self, swapped: bool) -> int:
        return self._enqs[DEVICE if swapped else HOST]

    def _recorded_votes(self, swapped: bool) -> int:
        return _RECORDED_DIRECTION if not swapped and self._link.directions == "recorded" else 0

    def _leaning(self, swapped: bool) -> int:
        return self._enq_votes(swapped) + self._recorded_votes(swapped)

    def _hint(self, protocol: Protocol, swapped: bool) -> int:
        return self._recorded_votes(swapped) + (_USUAL_PORT if has_usual_port(self._link, protocol) else 0)
