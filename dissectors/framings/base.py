"""What every framing provides, and the frames and controls that it finds."""

from abc import ABC, abstractmethod
from binascii import crc_hqx
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Final, Literal

from dissectors.declaration.layout import Layout
from dissectors.framings.mistakes import Miscalculation, Mistake
from dissectors.language import Phrase, verbatim
from dissectors.span import Span

Checksum = Literal["ok", "bad", "none"]

NOT_A_FRAME: Final = 0
NEED_MORE: Final = -1

START = Phrase("Start byte", "Стартовый байт")
LENGTH = Phrase("Length", "Длина")
NUMBER = Phrase("Packet number", "Номер пакета")
END = Phrase("End byte", "Стоповый байт")
_CHECKSUM = Phrase("Checksum", "Контрольная сумма")
_CORRECT = Phrase("{found} (correct)", "{found} (верна)")
_WRONG = Phrase("{found} (wrong, expected {expected})", "{found} (неверна, ожидалась {expected})")


@dataclass(slots=True)
class Frame:
    framing: "Framing"
    wire: bytes
    # What the protocol reads: the command code and its data, unescaped.
    payload: bytes
    checksum: Checksum
    # The packet number, sequence number or differing byte that a reply echoes.
    number: int | None = None
    # The bytes stopped before the frame's stated end. Its checksum is "none".
    truncated: bool = False

    @property
    def damaged(self) -> bool:
        """The few places that every frame passes through spell this out, to spare the call."""
        return self.checksum == "bad" or self.truncated


@dataclass(frozen=True, slots=True)
class Control:
    """Bytes outside any frame that mean something. `kind` is their name in JSON; `layout` reads all `size` of them."""

    kind: str
    name: Phrase
    # None where either side may send it.
    from_host: bool | None = None
    size: int = 1
    layout: Layout | None = None
    # The device answers it with a frame, though no request was sent.
    draws_reply: bool = False
    # It is a whole datagram, and never part of a stream.
    datagram_only: bool = False


ENQ = Control("enq", verbatim("ENQ"), from_host=True)
ACK = Control("ack", verbatim("ACK"))
NAK = Control("nak", verbatim("NAK"))
HANDSHAKE = {0x05: ENQ, 0x06: ACK, 0x15: NAK}


class Framing(ABC):
    id: str
    name: Phrase
    # The bytes that a frame can begin with.
    starts: bytes
    # By their first byte.
    controls: Mapping[int, Control] = {}
    # Where the payload begins on the wire, for a framing with no escapes.
    header_size = 0
    # The checksum has 16 bits, so a match is no accident.
    strong = True
    # The checksum travels as hex digits, low byte first.
    checksum_is_text = False
    # A frame is a whole datagram, and never part of a stream.
    datagram_only = False
    # The device answers a request with ACK or NAK, over a stream.
    acknowledges_requests = False
    # The host answers a reply with ACK or NAK.
    acknowledges_replies = False
    # A request whose number was already used is not run again: the device repeats its last reply.
    replays_by_number = False

    @abstractmethod
    def measure(self, data: bytes, start: int) -> int:
        """The length of the frame that begins at this start byte, NOT_A_FRAME, or NEED_MORE if it is not all there.

        Never raises, takes bounded time, and does not look at the checksum. Later bytes never change an answer
        other than NEED_MORE.
        """

    @abstractmethod
    def read(self, wire: bytes) -> Frame:
        """Take apart what `measure` found, or any non-empty beginning of it. Never raises."""

    @abstractmethod
    def build(self, payload: bytes, number: int = 0, *, is_request: bool = True) -> bytes: ...

    @abstractmethod
    def envelope(self, frame: Frame) -> list[Span]:
        """The parts of a frame around its payload, in wire offsets. They may reach past a truncated frame's end."""

    def checksums(self, frame: Frame) -> tuple[bytes, bytes]:
        """The checksum that a whole frame should have and the one it has, as bytes in wire order."""
        return b"", b""

    def miscalculations(self, frame: Frame) -> Iterable[Miscalculation]:
        """What a whole frame's checksum would be after each of the usual mistakes, in wire order."""
        return ()

    def mistake_in(self, frame: Frame) -> Mistake | None:
        """The mistake that gives just the checksum which a frame has."""
        found = self.checksums(frame)[1]
        found = found.upper() if self.checksum_is_text else found
        return next((mistake for mistake, value in self.miscalculations(frame) if value == found), None)

    def unescaped_at(self, wire: bytes) -> int | None:
        """Where these bytes begin with a frame that is sound but for a byte left unescaped: that byte's offset."""
        return None

    def content(self, frame: Frame) -> bytes:
        """The payload without the packet number, where it holds one: equal for a request and its repeat."""
        return frame.payload

    def wire_offset(self, frame: Frame, payload_offset: int) -> int:
        return self.header_size + payload_offset

    def escape(self, data: bytes) -> bytes:
        """Bytes as they travel inside a frame."""
        return data

    def unescape(self, data: bytes) -> bytes:
        return data

    def blank(self, data: bytes) -> bytes:
        """As many bytes, which tell nothing and can stand in a frame in place of these."""
        return bytes(len(data))

    def blank_cut_checksum(self, remnant: bytes) -> bytes:
        """In place of what a truncated frame has of its checksum. The frame must stay truncated."""
        return self.blank(remnant)

    def __repr__(self) -> str:
        return f"<Framing {self.id}>"

    def _checksum_span(self, frame: Frame, start: int) -> list[Span]:
        if frame.checksum == "none":
            return []
        expected, found = (value.hex(" ").upper() for value in self.checksums(frame))
        text = (_CORRECT if frame.checksum == "ok" else _WRONG).fill(expected=expected, found=found)
        return [Span("checksum", _CHECKSUM, start, len(frame.wire), text, frame.checksum)]


def crc_ccitt(data: bytes) -> bytes:
    """CRC-16 with the polynomial 1021h, from FFFFh, low byte first."""
    return crc_hqx(data, 0xFFFF).to_bytes(2, "little")


def byte_span(key: str, label: Phrase, wire: bytes, start: int) -> Span:
    """A marker byte of an envelope, in hex."""
    return Span(key, label, start, start + 1, verbatim(wire[start : start + 1].hex().upper() + "h"))


def number_span(key: str, label: Phrase, wire: bytes, start: int, size: int) -> Span:
    """A little-endian number of an envelope."""
    number = int.from_bytes(wire[start : start + size], "little")
    return Span(key, label, start, start + size, verbatim(str(number)), number)
