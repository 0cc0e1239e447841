"""A made-up register: the whole package of a family, with a framing of its own and no Lua, layer or rule."""

from dissectors.declaration import (
    POLL,
    Bit,
    Bits,
    Category,
    Command,
    Field,
    Int,
    Layout,
    Money,
    Private,
    Role,
    State,
    Text,
    by_code,
    error,
)
from dissectors.framings.base import LENGTH, NEED_MORE, START, Frame, Framing, byte_span, crc_ccitt, number_span
from dissectors.language import Phrase, verbatim
from dissectors.message import Head
from dissectors.protocol import COMMAND_BYTE, ERROR_BYTE, NO_HEAD, Protocol


class ToyFraming(Framing):
    """A5, LEN, payload, and a CRC of the payload."""

    id = "toy"
    name = verbatim("A5/LEN/CRC16")
    starts = b"\xa5"
    header_size = 2

    def measure(self, data, start):
        size = data[start + 1] + 4 if start + 1 < len(data) else 4
        return size if start + size <= len(data) else NEED_MORE

    def read(self, wire):
        if self.measure(wire, 0) != len(wire):
            return Frame(self, wire, wire[2:], "none", None, True)
        return Frame(self, wire, wire[2:-2], "ok" if crc_ccitt(wire[2:-2]) == wire[-2:] else "bad")

    def build(self, payload, number=0, *, is_request=True):
        return self.starts + bytes([len(payload)]) + payload + crc_ccitt(payload)

    def checksums(self, frame):
        return crc_ccitt(frame.payload), frame.wire[-2:]

    def envelope(self, frame):
        wire = frame.wire
        head = [byte_span("start", START, wire, 0), number_span("length", LENGTH, wire, 1, 1)]
        return head + self._checksum_span(frame, len(wire) - 2)


_STATUS = Bits(1, Bit(0, "no_paper", "No paper", "Нет бумаги", means=State.NO_PAPER))
_CASHIER = Field("cashier", Text(8), "Cashier", "Кассир", private=Private.NAME)
_PRICE = Field("price", Money(4), "Price", "Цена")
_NUMBER = Field("number", Int(2), "Number", "Номер")

_COMMANDS = [
    Command(1, "Toy status", "Статус", [], [Field("status", _STATUS, "Status", "Статус")],
            effect=POLL, role=Role.TELLS_MODE, reply_summary="{status}"),
    Command(2, "Toy open", "Открыть", [_CASHIER], role=Role.OPENS_RECEIPT),
    Command(3, "Toy item", "Позиция", [_PRICE], role=Role.ADDS_ITEM, summary="{price}"),
    Command(4, "Toy close", "Закрыть", [], [_NUMBER], role=Role.CLOSES_RECEIPT),
]  # fmt: skip
_REQUEST, _REPLY = Layout([COMMAND_BYTE]), Layout([COMMAND_BYTE, ERROR_BYTE])


class ToyProtocol(Protocol):
    id = "toy-box"
    name = Phrase("Toy register", "Игрушечная касса")
    commands = by_code(_COMMANDS)
    errors = {7: error(7, "The lid is shut", "Крышка закрыта", category=Category.WRONG_STATE)}  # noqa: RUF012
    framings = (ToyFraming(),)
    ports = (4242,)

    def request_head(self, payload):
        return Head(payload[0], None, 1, _REQUEST) if payload else NO_HEAD

    def reply_head(self, payload, asked):
        return Head(payload[0], payload[1], 2, _REPLY) if len(payload) > 1 else self.request_head(payload)

    def build_head(self, code, error, fields):
        return bytes([code] if error is None else [code, error])


PROTOCOL = ToyProtocol()
