"""What a protocol remembers of one conversation, where earlier bytes decide how later ones are read."""

from collections.abc import Container

from dissectors.declaration.layout import NO_CONTEXT, Context
from dissectors.framings.base import Control, Framing
from dissectors.language import Phrase
from dissectors.message import Head, Message


class Memory:
    """Remembers nothing. A family overrides what it needs, and bounds what it keeps."""

    # The codes of the commands that `learn` wants to see.
    watches: Container[int] = ()
    # Whether `claim` should be asked.
    claims = False
    # The bytes that a claim can begin with.
    claim_starts: frozenset[int] = frozenset(range(256))

    def __init__(self) -> None:
        # What has been inferred rather than read, for the report.
        self.inferences: list[Phrase] = []

    def request_context(self, head: Head, payload: bytes) -> Context:
        """Asked only for a layout with a `Switch` or a `Recalled`. Values are plain data, and never change later."""
        return NO_CONTEXT

    def reply_context(self, head: Head, payload: bytes, request: Message | None) -> Context:
        return request.fields if request else NO_CONTEXT

    def learn(self, request: Message | None, reply: Message) -> None:
        """An undamaged reply has come, successful or not."""

    def claim(self, data: bytes, start: int, from_host: bool | None) -> Control | None:
        """Recognise bytes outside frames that depend on the conversation's state, or that no first byte tells.

        It is asked between frames, before anything else, and changes nothing. A control that is longer than the bytes
        at hand makes the framer wait for the rest and ask again. `from_host` is None where directions are mixed.
        """
        return None

    def may_claim_within(self, framing: Framing) -> bool:
        """Whether a claim can take what would otherwise be a frame or a control."""
        starts = self.claim_starts
        return self.claims and not (starts.isdisjoint(framing.starts) and starts.isdisjoint(framing.controls))

    def claimed(self, control: Control, data: bytes) -> None:
        """A claim has been taken."""
