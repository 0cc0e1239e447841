"""The frames that one way of cutting a link's bytes has found, and what they add up to."""

from collections.abc import Sequence
from dataclasses import dataclass

from analyzer.pipeline.detection.votes import Votes, best_resemblance, resemblance, speakers
from analyzer.pipeline.streams import is_host
from captures.chunk import Link, Side
from dissectors.framings.base import Frame, Framing
from dissectors.protocol import Protocol, Resemblance
from dissectors.signatures import LookAlike, signatures_of

# Frames that fit before a link is read without waiting for more: with both sides heard, with one, and for a family
# whose look-alikes have many commands in common with it.
_ENOUGH_OF_BOTH_SIDES, _ENOUGH_OF_ONE_SIDE, _ENOUGH_AMONG_LOOK_ALIKES = 2, 4, 24
# More frames than this tell nothing new.
_ENOUGH_OF_ANY_KIND = 96
# What a command is worth to a family: it fits; only its request or only its reply does, as with odd firmware; it is
# in no table or does not fit, and nothing but its password or its code is familiar.
_FITS, _HALF_FITS, _FAMILIAR = 1.0, 0.5, 0.4
# A family whose commands are worth less than this on average is not the device's; above the other, it surely is.
_LEAST_FIT, _GOOD_FIT = 0.35, 0.7
# Fewer frames cannot show that nothing fits.
_LEAST_TO_REFUSE = 4


@dataclass(slots=True)
class FramingProof:
    """What one framing has found, towards showing that traffic is a POS device's at all."""

    frames: int = 0
    # Frames that are as long as their command should be, or have a 16-bit checksum.
    convincing: int = 0
    distinctive: int = 0
    size: int = 0


class FramingEvidence:
    def __init__(self, link: Link, protocols: Sequence[Protocol], swapped: bool | None) -> None:
        self._protocols = protocols
        self.votes = Votes(link, protocols, swapped)
        self.proofs: dict[Framing, FramingProof] = {}
        # The bytes in frames, damaged ones too; and the same with each frame that fits its command counted twice.
        self.explained = self.weight = 0
        self.resemblance = 0
        self.has_named_itself = False
        # Frames, whole or damaged, that are hardly accidents.
        self.telling = 0
        self.intact = 0
        self._fitting = 0
        self._fitting_sides: set[Side | None] = set()
        self._weakly_framed: list[tuple[Frame, Side | None]] = []
        self._first_device_is_known = False

    def add(self, frame: Frame, side: Side | None) -> None:
        framing, size = frame.framing, len(frame.wire)
        score = best_resemblance(self._protocols, frame)
        fits = score >= Resemblance.FITS
        self.explained += size
        self.resemblance += max(0, score)
        is_checked = framing.strong and frame.checksum == "ok"
        self.telling += score >= (Resemblance.KNOWN_CODE if is_checked else Resemblance.DISTINCTIVE)
        # Decoding begins with the first device on the line. A later one is detected when its turn comes.
        if not self._first_device_is_known:
            self.votes.add(frame, side)
            self._first_device_is_known = self.votes.frames >= _ENOUGH_OF_BOTH_SIDES and self.votes.verdict().certain
        if frame.damaged:
            return
        self.intact += 1
        self.weight += 2 * size if fits else size
        if fits or framing.strong:
            self._fitting += 1
            self._fitting_sides.add(side)
        self.has_named_itself |= score is Resemblance.CONCLUSIVE
        if not framing.strong and frame.payload and len(self._weakly_framed) < _ENOUGH_OF_ANY_KIND:
            self._weakly_framed.append((frame, side))
        if frame.checksum == "ok" or framing.datagram_only:
            proof = self.credit(framing, size)
            proof.convincing += framing.strong or fits
            proof.distinctive += score >= Resemblance.DISTINCTIVE

    def credit(self, framing: Framing, size: int) -> FramingProof:
        proof = self.proofs.get(framing) or self.proofs.setdefault(framing, FramingProof())
        proof.frames += 1
        proof.size += size
        return proof

    def is_enough(self) -> bool:
        """More frames would not change the result."""
        if self.intact >= _ENOUGH_OF_ANY_KIND:
            return True
        fitting = self._fitting
        if not self._first_device_is_known or fitting < _GOOD_FIT * self.intact:
            return False
        protocol, framing, _, _ = self.votes.verdict()
        has_look_alikes = protocol and framing and not framing.datagram_only and signatures_of(protocol.id).look_alikes
        if has_look_alikes and not self.has_named_itself and len(self._protocols) > 1:
            return fitting >= _ENOUGH_AMONG_LOOK_ALIKES
        return fitting >= (_ENOUGH_OF_BOTH_SIDES if len(self._fitting_sides) > 1 else _ENOUGH_OF_ONE_SIDE)

    def look_alike(self) -> tuple[Protocol, LookAlike] | None:
        """A declared look-alike and the family that it resembles, if its replies outnumber the family's own."""
        if self.has_named_itself:
            return None
        streamed = [frame for frame, _ in self._weakly_framed if not frame.framing.datagram_only]
        for protocol in self._protocols if streamed else ():
            for device in signatures_of(protocol.id).look_alikes:
                frames = [frame for frame in streamed if frame.framing in protocol.framings]
                if telling := [frame for frame in frames if device.matches(frame.payload)]:
                    head = telling[0].payload[:2]
                    rivals = (self._fit(other) for other in self._protocols if other is not protocol)
                    same_replies = sum(frame.payload.startswith(head) for frame in frames)
                    if 2 * len(telling) > same_replies and max(rivals, default=0) < _GOOD_FIT:
                        return protocol, device
        return None

    def fits_no_family(self) -> bool:
        """The frames are sound, in a framing that anyone might use, and their commands are nobody's."""
        frames = len(self._weakly_framed)
        if self.has_named_itself or frames < max(_LEAST_TO_REFUSE, self.intact / 2):
            return False
        return self._fitting < self.intact and max(map(self._fit, self._protocols)) < _LEAST_FIT

    def _fit(self, protocol: Protocol) -> float:
        """The mean worth of the different commands, so that a poll counts once however often it is repeated."""
        swapped = self.votes.verdict().swapped
        commands: dict[int | None, dict[bool, Frame]] = {}
        for frame, side in self._weakly_framed:
            if speakers([protocol], frame.framing):
                from_host = is_host(side, swapped)
                if from_host is None:
                    from_host = _worth(protocol, {True: frame}) > _worth(protocol, {False: frame})
                head = protocol.request_head(frame.payload) if from_host else protocol.reply_head(frame.payload, None)
                best = commands.setdefault(head.code, {})
                rival = best.setdefault(from_host, frame)
                if resemblance(protocol, frame, from_host) > resemblance(protocol, rival, from_host):
                    best[from_host] = frame
        return sum(_worth(protocol, frames) for frames in commands.values()) / len(commands) if commands else 0


def _worth(protocol: Protocol, frames: dict[bool, Frame]) -> float:
    """Of one command, given its request, its reply or both, by whether the host sent it."""
    scores = [resemblance(protocol, frame, from_host) for from_host, frame in frames.items()]
    if min(scores) is Resemblance.CONTRADICTS:
        return 0
    if max(scores) >= Resemblance.FITS:
        return _FITS if min(scores) >= Resemblance.FITS else _HALF_FITS
    own_request = signatures_of(protocol.id).own_request
    if True in frames and own_request and own_request.match(frames[True].payload):
        return _FAMILIAR
    return _FAMILIAR if scores == [Resemblance.KNOWN_CODE] else 0
