"""Detection once a link is being decoded: it goes on while there is doubt, and begins anew if the device changes."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from analyzer.conversation import Conversation
from analyzer.pipeline.detection.votes import (
    Verdict,
    Votes,
    best_resemblance,
    framings_of,
    resemblance,
    speakers,
)
from analyzer.pipeline.streams import is_host
from captures.chunk import DEVICE, HOST, Link, Side
from dissectors.framings.base import Frame
from dissectors.message import Message
from dissectors.protocol import Protocol, Resemblance
from dissectors.registry import protocol_by_id

# Frames vote until the verdict is certain or this many have.
_MOST_VOTES = 256


class Detector:
    """It reads the conversation and never changes it: the caller adopts each verdict, which always names a framing."""

    def __init__(self, conversation: Conversation, protocols: Sequence[Protocol], votes: Votes) -> None:
        self._conversation = conversation
        self._protocols = protocols
        self._forced_swap = conversation.swapped or None
        self._votes = votes
        self._is_replaying = False
        # All that may turn up on this link.
        self.framings = framings_of(protocols, conversation.link)
        verdict = votes.verdict()
        self.first_framing = verdict.framing or next(
            (framing for framing in self.framings if framing.datagram_only), self.framings[0]
        )
        protocol = verdict.protocol or (protocols[0] if len(protocols) == 1 else None)
        self.first_verdict = verdict._replace(protocol=protocol, framing=self.first_framing)
        # Every frame is to be shown to `see`. Otherwise only those of another framing than the conversation's are.
        self.undecided = not verdict.certain

    @contextmanager
    def replaying(self) -> Iterator[None]:
        """For the frames that gave the first verdict. They do not vote again, or doubt would pass for certainty."""
        self._is_replaying = True
        yield
        self._is_replaying = False

    def see(self, frame: Frame, side: Side | None) -> Verdict:
        """How to read the conversation from this frame on. `side` is as the source gave it."""
        conversation = self._conversation
        protocol, swapped, certain = conversation.protocol, conversation.swapped, conversation.certain
        if protocol is not None and not speakers([protocol], frame.framing):
            self._votes = Votes(conversation.link, self._protocols, swapped if certain else self._forced_swap)
            self.undecided, self._is_replaying = True, False
        if not self.undecided:
            return Verdict(protocol, frame.framing, swapped, certain)
        if not self._is_replaying:
            self._votes.add(frame, side)
        verdict = self._votes.verdict()
        if verdict.protocol is None or not speakers([verdict.protocol], frame.framing):
            # Only a frame's envelope is known, so take that envelope's first protocol until the bytes say more.
            verdict = verdict._replace(protocol=speakers(self._protocols, frame.framing)[0], certain=False)
        self.undecided = not verdict.certain and self._votes.frames < _MOST_VOTES
        return verdict._replace(framing=frame.framing)

    def look_alike(self, request: Message, reply: Message) -> Verdict | None:
        """Another protocol on this weak framing, if a command that the device carried out is plainly that one's."""
        if reply.head.error != 0:
            return None
        command = reply.command
        # A bare code has no password to give it away, but a device that names itself does.
        names_itself = command and command.identifies and len(request.frame.payload) == request.head.size
        protocol = protocol_by_id(reply.protocol.id)
        if command and not names_itself and reply.fits and request.fits and not protocol.disowns(request):
            return None
        votes = Votes(Link(""), self._protocols, False)
        votes.add(request.frame, HOST)
        votes.add(reply.frame, DEVICE)
        other, _, _, certain = votes.verdict()
        if other is None or other is protocol or not certain:
            return None
        if other.resemblance(reply.frame, False) < Resemblance.FITS:
            return None
        return Verdict(other, reply.frame.framing, self._conversation.swapped, True)

    def judge(self, side: Side | None, frame: Frame) -> Resemblance:
        """For the framer, which asks whether a doubtful frame fits a command."""
        conversation = self._conversation
        from_host = is_host(side, conversation.swapped) if conversation.certain else None
        if conversation.protocol is not None and conversation.certain and frame.framing is conversation.framing:
            return resemblance(conversation.protocol, frame, from_host)
        return best_resemblance(self._protocols, frame, from_host)
