"""Weighs the start of a link: which reading of its bytes explains them best, and whether any does.

The same bytes can often be read in several ways. These three lines of a log name no transport:

    -> 02 06 08 30 30 33 30 0F        as datagrams: three frames, each as long as its command should be
    <- 02 02 08 00                    as a serial stream: the host's second 02 happens to be the checksum of its
    -> 02 06 08 30 30 33 30 16        first line, which makes one frame and leaves 11 of 20 bytes unexplained

So no frame decides alone. The questions are, in order:

1. Stream or datagrams? Each gets the bytes that it puts in frames, twice over where the length fits the command.
2. Which family, and which side is the host? Every frame of the winner votes (`detection.votes`).
3. Is it ours at all? It is not if too few bytes are in frames, if the frames are sound but their commands are nobody's,
   or if they bear the signature of a look-alike (`detection.evidence`). That is a `Refusal`.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

from analyzer.pipeline.detection.evidence import FramingEvidence, FramingProof
from analyzer.pipeline.detection.scanning import FrameScanner
from analyzer.pipeline.detection.unknown_traffic import Refusal
from analyzer.pipeline.detection.votes import MOST_ENQS_COUNTED, Votes, best_resemblance, framings_of, has_usual_port
from analyzer.stray_bytes.findings import NO_FRAMES, OTHER_COMMANDS, too_little, unknown_device, wrong_capture_speed
from analyzer.stray_bytes.start_up import names_a_start
from analyzer.stray_bytes.wrong_speed import speed_evidence
from captures.chunk import Chunk, Link, Side
from dissectors.foreign import foreign_device
from dissectors.framings.base import HANDSHAKE, Frame, Framing
from dissectors.protocol import Protocol, Resemblance

_ENQ = b"\x05"
# Traffic must be this much made of frames, or hold frames that cannot be accidents: this many, if it may be anything.
_LEAST_COVERAGE = 0.25
_CONVINCING_FRAMES = 3
# Damaged frames that make up this much need no other explanation.
_SURE_COVERAGE = 0.6
# Junk that is made of start bytes holds a frame that fits a command less often than once in this many bytes.
_BYTES_PER_ACCIDENT = 4096
# Bytes that come with no pause are searched when there are this many.
_LONGEST_BURST = 1024
# Fewer stray bytes than this may be what is left of a frame, or a glitch.
_LEAST_TO_REFUSE = 12
# One burst no longer than this may be the end of a frame that the capture began in.
_LONGEST_REMNANT = 256
# Up to this many reads that begin like a known command are a careless paste.
_MOST_CUT_READS = 4


@cache
def _controls(protocols: tuple[Protocol, ...]) -> frozenset[bytes]:
    """Reads that are a call or an answer in some protocol of ours."""
    framings = [framing for protocol in protocols for framing in protocol.framings]
    lone = {byte for framing in framings for byte, control in framing.controls.items() if control.kind != "filler"}
    return frozenset([*(bytes([byte]) for byte in lone), *(data for each in protocols for data in each.whole_controls)])


class Probe:
    def __init__(self, link: Link, protocols: Sequence[Protocol], swapped: bool | None) -> None:
        self._link = link
        self._protocols = protocols
        self._swapped = swapped
        self._framings = framings_of(protocols, link)
        self._controls = _controls(tuple(protocols))
        self._has_datagrams = link.transport == "udp" or link.bare_payloads
        # A program's log may name an address, and not say whether it is TCP's.
        is_assumed = link.transport == "serial" or (link.transport == "tcp" and link.stamped_by_program)
        self._may_be_datagrams = is_assumed and link.position_unit == "line" and not link.bare_payloads
        self._as_given = FramingEvidence(link, protocols, swapped)
        # The lines of a log, each as a datagram. It is made when the first line is one.
        self._as_datagrams: FramingEvidence | None = None
        self._scanners: dict[Side | None, FrameScanner] = {}
        self._side: Side | None = None
        self._reads: dict[Side | None, list[bytes]] = {}
        self._control_bytes = self._turns = 0
        self._turns_with_data: set[int] = set()
        self.size = 0

    @property
    def are_datagrams(self) -> bool:
        """The link is not the serial line that its source took it for."""
        rival = self._as_datagrams
        if rival is None or rival.resemblance < Resemblance.DISTINCTIVE:
            return False
        return rival.weight > max(self._as_given.weight, self.size - self._control_bytes)

    @property
    def votes(self) -> Votes:
        return self._evidence.votes

    @property
    def _evidence(self) -> FramingEvidence:
        return self._as_datagrams if self._as_datagrams and self.are_datagrams else self._as_given

    def feed(self, chunk: Chunk) -> None:
        data, side = chunk.data, chunk.side
        self.size += len(data)
        self._reads.setdefault(side, []).append(data)
        if is_control := data in self._controls:
            self._control_bytes += len(data)
            if data == _ENQ:
                self._as_given.votes.add_enq(side)
        if self._has_datagrams:
            self._feed_datagram(data, side)
            return
        if self._may_be_datagrams and not is_control:
            self._try_as_datagram(data, side)
        if side != self._side:
            self.pause()
            self._side, self._turns = side, self._turns + 1
        if not is_control:
            self._turns_with_data.add(self._turns)
        scanner = self._scanners.get(side)
        if scanner is None:
            scanner = self._scanners[side] = FrameScanner(self._framings, partial(best_resemblance, self._protocols))
        if frame := scanner.whole(data):
            self._as_given.add(frame, side)
        elif not (is_control and scanner.is_empty):
            scanner.unsearched += data
            if len(scanner.unsearched) >= _LONGEST_BURST:
                self.pause()

    def pause(self) -> None:
        self._search(final=False)

    def flush(self) -> None:
        self._search(final=True)

    def is_decided(self) -> bool:
        if self.are_datagrams:
            # The stream may be a frame behind, since the next line may bring the checksum of this one.
            self.pause()
            if self._evidence.intact <= 2 * (self._as_given.intact + 1):
                return False
        return self._evidence.is_enough() and self.is_pos_traffic()

    def is_pos_traffic(self) -> bool:
        """Whether a link that may carry anything is worth a closer look."""
        if not self._link.may_be_foreign:
            return True
        if any(self._is_proved(framing, proof, False) for framing, proof in self._evidence.proofs.items()):
            return True
        usual_port = any(has_usual_port(self._link, protocol) for protocol in self._protocols)
        if usual_port or self._link.transport == "serial":
            for reads in self._reads.values():
                if len(reads) >= MOST_ENQS_COUNTED and reads.count(_ENQ) == len(reads):
                    return True
        return usual_port and any(self._is_proved(*found, True) for found in self._evidence.proofs.items())

    def refusal(self, is_all: bool) -> Refusal | None:
        """Why the traffic is not ours, if it is not. `is_all` says that no more will come."""
        evidence = self._evidence
        if self._link.bare_payloads or not self.size:
            return None
        if found := evidence.look_alike():
            return Refusal(partial(unknown_device, OTHER_COMMANDS, found[1]), True, found[0])
        has_frames = self._has_telling_frames() or self._is_mostly_frames(_LEAST_COVERAGE)
        if has_frames and any(proof.convincing or not framing.strong for framing, proof in evidence.proofs.items()):
            if not evidence.fits_no_family():
                return None
            return Refusal(partial(unknown_device, OTHER_COMMANDS, None), self.is_pos_traffic())
        # What frames there are are damaged, and another protocol or a wrong speed may have made them.
        streams = [b"".join(reads) for reads in self._reads.values()]
        if device := foreign_device(streams):
            return Refusal(partial(unknown_device, NO_FRAMES, device), True)
        if self._is_mostly_frames(_SURE_COVERAGE) or self._may_be_ours(streams, is_all):
            return None
        if self._link.transport == "serial" and not self._link.may_be_foreign:
            speed = speed_evidence(b"".join(stream[:_LONGEST_BURST] for stream in streams))
            if speed.clear:
                return Refusal(partial(wrong_capture_speed, speed))
        if has_frames:
            return None
        return Refusal(too_little if self._is_remnant() else partial(unknown_device, NO_FRAMES, None))

    def overturns(self, refusal: Refusal) -> bool:
        """Whether one of our devices has now appeared on a link that was refused."""
        evidence = self._evidence
        if not self._has_telling_frames() or not self.is_pos_traffic():
            return False
        is_same = refusal.resembles is not None and evidence.votes.verdict().protocol is refusal.resembles
        return (evidence.has_named_itself or not is_same) and self.refusal(is_all=False) is None

    def _has_telling_frames(self) -> bool:
        return self._evidence.telling > self.size // _BYTES_PER_ACCIDENT

    def _is_mostly_frames(self, share: float) -> bool:
        explained = self._evidence.explained
        return explained > 0 and explained >= share * (self.size - self._control_bytes)

    def _may_be_ours(self, streams: list[bytes], is_all: bool) -> bool:
        """With no frames: one side does nothing but call, a device is starting, or there is too little to say."""
        polite = [reads for reads in self._reads.values() if all(map(self._is_handshake, reads))]
        if len(polite) == len(streams) or any(_ENQ in reads or len(reads[0]) > 1 for reads in polite):
            return True
        others = sum(data not in self._controls for reads in self._reads.values() for data in reads)
        is_paste = others <= _MOST_CUT_READS and self.size < _BYTES_PER_ACCIDENT
        if is_paste and any(scanner.saw_known_start for scanner in self._scanners.values()):
            return True
        if not is_all and (self._is_remnant() or self.size - self._control_bytes < _LEAST_TO_REFUSE):
            return True
        return any(names_a_start(stream[:_LONGEST_BURST]) for stream in streams)

    def _is_remnant(self) -> bool:
        """One side said one short thing, which may be the end of a frame that the capture began in."""
        long_reads = sum(len(data) > 1 for reads in self._reads.values() for data in reads)
        return len(self._turns_with_data) == 1 and long_reads <= 1 and self.size <= _LONGEST_REMNANT

    def _is_handshake(self, read: bytes) -> bool:
        return read in self._controls or not read.strip(bytes(HANDSHAKE))

    def _is_proved(self, framing: Framing, proof: FramingProof, usual_port: bool) -> bool:
        if proof.size < _LEAST_COVERAGE * self.size:
            return (proof.convincing if framing.strong else proof.distinctive) >= _CONVINCING_FRAMES
        least = 2 if framing.datagram_only else 1
        return proof.convincing >= least or proof.distinctive > 0 or (usual_port and proof.frames > 0)

    def _search(self, final: bool) -> None:
        for side, scanner in self._scanners.items():
            if scanner.unsearched or (final and not scanner.is_empty):
                for frame in scanner.search(final):
                    self._as_given.add(frame, side)

    def _try_as_datagram(self, data: bytes, side: Side | None) -> None:
        for framing in _datagram_framings(tuple(self._protocols)):
            if data[0] in framing.starts and framing.measure(data, 0) == len(data):
                self._as_datagrams = self._as_datagrams or FramingEvidence(self._link, self._protocols, self._swapped)
                self._as_datagrams.add(framing.read(data), side)

    def _feed_datagram(self, data: bytes, side: Side | None) -> None:
        evidence = self._as_given
        framings = [framing for framing in self._framings if data[0] in framing.starts]
        if not framings and len(data) > 1 and (framing := self._control_at_home(data)):
            self._control_bytes += len(data)
            evidence.credit(framing, len(data))
            return
        frames = [framing.read(data) for framing in framings if framing.measure(data, 0) == len(data)]
        if all(frame.checksum == "bad" for frame in frames) and (frame := self._misframed(data, framings)):
            frames = [frame]
            evidence.credit(frame.framing, len(data))
        for frame in frames:
            evidence.add(frame, side)

    def _control_at_home(self, data: bytes) -> Framing | None:
        """A control of several bytes, on its device's own port, proves as much as a frame."""
        for protocol in self._protocols:
            for framing in protocol.framings:
                control = framing.controls.get(data[0])
                if control and control.size == len(data) and has_usual_port(self._link, protocol):
                    return framing
        return None

    def _misframed(self, data: bytes, framings: list[Framing]) -> Frame | None:
        """A known command on its device's own port, in a datagram that is not as long as it says."""
        for framing in framings:
            if framing.datagram_only:
                at_home = [protocol for protocol in self._protocols if has_usual_port(self._link, protocol)]
                frame = replace(framing.read(data), truncated=True)
                if best_resemblance(at_home, frame) >= Resemblance.KNOWN_CODE:
                    return frame
        return None


@cache
def _datagram_framings(protocols: tuple[Protocol, ...]) -> list[Framing]:
    return [framing for framing in framings_of(protocols, Link("", "udp")) if framing.datagram_only]
