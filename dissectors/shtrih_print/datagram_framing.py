"""The Shtrih-Print scale over UDP: STX (or STE, which asks for sync mode), LEN and the payload, with no checksum."""

from dissectors.declaration import Field, Int, Ipv4, Layout
from dissectors.framings.base import (
    HANDSHAKE,
    LENGTH,
    NEED_MORE,
    NOT_A_FRAME,
    START,
    Control,
    Frame,
    Framing,
    number_span,
)
from dissectors.language import Phrase, verbatim
from dissectors.shtrih_serial.framing import OVERSIZE, STX, length_byte, stated_length
from dissectors.span import Span

STE = 0x03

BUSY = Control(
    "busy",
    verbatim("BUSY"),
    from_host=False,
    size=7,
    datagram_only=True,
    layout=Layout(
        [
            Field("start", Int(1, in_hex=True), *START, hidden=True),
            Field("address", Ipv4((1, 0, 3, 2)), "Host that holds the scale", "Хост, захвативший весы"),
            Field("port", Int(2), "Its UDP port", "Его UDP-порт"),
        ]
    ),
)

_STARTS = {STX: verbatim("STX"), STE: Phrase("STE (sync mode)", "STE (режим синхронизации)")}


class ScaleDatagramFraming(Framing):
    id = "datagram"
    name = Phrase("STX/LEN over UDP", "STX/LEN по UDP")
    starts = bytes([STX, STE])
    controls = {**HANDSHAKE, 0x0B: BUSY}  # noqa: RUF012
    header_size = 2
    strong = False
    datagram_only = True

    def measure(self, data: bytes, start: int) -> int:
        if start + 1 >= len(data):
            return NEED_MORE
        length = data[start + 1]
        if not length:
            return NOT_A_FRAME
        if length == OVERSIZE:
            return len(data) - start
        return length + 2 if start + length + 2 <= len(data) else NEED_MORE

    def read(self, wire: bytes) -> Frame:
        truncated = len(wire) < 3 or len(wire) < 2 + (wire[1] if wire[1] != OVERSIZE else self._least_length(wire))
        return Frame(self, wire, wire[2:], "none", None, truncated)

    @staticmethod
    def _least_length(wire: bytes) -> int:
        length = stated_length(wire, 0)
        # Other commands send FF too, for a payload of any length.
        return 1 if length == OVERSIZE else length

    def build(self, payload: bytes, number: int = 0, *, is_request: bool = True) -> bytes:
        return bytes([STX, length_byte(payload)]) + payload

    def envelope(self, frame: Frame) -> list[Span]:
        start = Span("start", START, 0, 1, _STARTS[frame.wire[0]])
        return [start, number_span("length", LENGTH, frame.wire, 1, 1)]


SCALE_DATAGRAM = ScaleDatagramFraming()
