"""No envelope at all: some logs keep only a message's payload."""

from dissectors.framings.base import Frame, Framing
from dissectors.language import Phrase
from dissectors.span import Span


class BareFraming(Framing):
    id = "bare"
    name = Phrase("payloads only", "только данные")
    starts = bytes(range(256))
    strong = False
    datagram_only = True

    def measure(self, data: bytes, start: int) -> int:
        return len(data) - start

    def read(self, wire: bytes) -> Frame:
        return Frame(self, wire, wire, "none")

    def build(self, payload: bytes, number: int = 0, *, is_request: bool = True) -> bytes:
        return payload

    def envelope(self, frame: Frame) -> list[Span]:
        return []


BARE = BareFraming()
