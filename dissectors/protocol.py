"""A device family: its commands, errors and framings, and how a payload begins."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from enum import IntEnum
from typing import Any, Literal

from dissectors.code_book import CodeBook
from dissectors.declaration import DeviceError, Fact, Field, Int, Way
from dissectors.declaration.layout import EMPTY, NO_CONTEXT, Context
from dissectors.framings.base import Control, Frame, Framing
from dissectors.language import Phrase
from dissectors.memory import Memory
from dissectors.message import Head, Message

COMMAND_LABEL = Phrase("Command", "Команда")
ERROR_LABEL = Phrase("Error code", "Код ошибки")
COMMAND_BYTE = Field("command", Int(1), *COMMAND_LABEL, hidden=True)
ERROR_BYTE = Field("error", Int(1), *ERROR_LABEL, hidden=True)
NO_HEAD = Head(None, None, 0, EMPTY)


class Resemblance(IntEnum):
    """How much a frame looks like a given protocol's request or reply. Detection adds these up."""

    CONTRADICTS = -3
    NONE = 0
    KNOWN_CODE = 1
    FITS = 2
    # It fits, and has a mark that a look-alike would lack: a password of the right form, a start byte for its side.
    DISTINCTIVE = 4
    # The device has said what it is.
    CONCLUSIVE = 10


class Protocol(CodeBook, ABC):
    # The usual one first.
    framings: tuple[Framing, ...]
    # Serial speeds, the likeliest first.
    speeds: tuple[int, ...] = ()
    # The device's usual UDP and TCP ports; only ever a hint.
    ports: tuple[int, ...] = ()
    # What its first port carries.
    transport: Literal["tcp", "udp"] = "tcp"
    # Controls that no first byte tells, but that are the same in any state of a conversation, by all their bytes.
    whole_controls: Mapping[bytes, Control] = {}
    # The longest pause between two bytes of a frame that the device allows by default, where it is documented.
    byte_timeout_ms: int | None = None
    # Where every reply begins with the device's state: the key of that field of the head.
    state_in_head: str | None = None
    # Hosts send nothing but status queries while they wait for the device, so any other command ends a wait.
    hosts_wait_idly = False
    # Whether any layout has been checked against a real device's traffic.
    seen_on_wire = False

    @abstractmethod
    def request_head(self, payload: bytes) -> Head:
        """Never raises, however short the payload. It runs for every frame: look heads up rather than make them."""

    @abstractmethod
    def reply_head(self, payload: bytes, asked: int | None) -> Head:
        """`asked` is the code of the request that awaits a reply, for protocols that do not echo all of it."""

    @abstractmethod
    def build_head(self, code: int, error: int | None, fields: Mapping[str, Any]) -> bytes:
        """The head of a request, if `error` is None, or else of a reply."""

    def finish_payload(self, payload: bytes, is_request: bool) -> bytes:
        """Fill in what a head says of the bytes behind it, such as their number."""
        return payload

    def pairing_key(self, code: int, number: int) -> bytes:
        """What a request and every reply to it have in common, given the code and the packet number of either."""
        return bytes([code >> 8 or code])

    def new_memory(self) -> Memory:
        return Memory()

    def error_in(self, reply: Message) -> DeviceError | None:
        """What went wrong according to a reply. A family may sharpen it by the reply's fields."""
        return self.error(reply.head.error) if reply.head.error else None

    def read_request(self, frame: Frame, memory: Memory | None = None) -> Message:
        head = self.request_head(frame.payload)
        command = self.commands.get(head.code)  # type: ignore[arg-type]
        layout = command.request if command else EMPTY
        context = memory.request_context(head, frame.payload) if memory and layout.needs_context else NO_CONTEXT
        return Message(self, frame, head, command, layout, context)

    def read_reply(self, frame: Frame, request: Message | None = None, memory: Memory | None = None) -> Message:
        head = self.reply_head(frame.payload, request.head.code if request else None)
        command = self.commands.get(head.code)  # type: ignore[arg-type]
        carries_data = command and (not head.error or (command.data_with_error and len(frame.payload) > head.size))
        layout = command.reply if command and carries_data else EMPTY
        context = NO_CONTEXT
        if layout.needs_context:
            answered = request if request and request.head.code == head.code else None
            context = (memory or self.new_memory()).reply_context(head, frame.payload, answered)
        return Message(self, frame, head, command, layout, context)

    def build_request(self, code: int, fields: Mapping[str, Any], context: Context = NO_CONTEXT) -> bytes:
        """A payload, ready for a framing."""
        return self.build_head(code, None, fields) + self.commands[code].request.build(fields, context)

    def build_reply(self, code: int, fields: Mapping[str, Any], error: int = 0, context: Context = NO_CONTEXT) -> bytes:
        command = self.commands[code]
        carries_data = not error or (command.data_with_error and fields)
        return self.build_head(code, error, fields) + (command.reply.build(fields, context) if carries_data else b"")

    def resemblance(self, frame: Frame, is_request: bool) -> Resemblance:
        """A family that has marks of its own raises or lowers this."""
        message = self.read_request(frame, self.new_memory()) if is_request else self.read_reply(frame)
        if message.command is None:
            return Resemblance.NONE
        if not is_request and (message.head.error is None or (message.head.error not in (0, *self.errors))):
            return Resemblance.NONE
        return Resemblance.FITS if message.fits else Resemblance.KNOWN_CODE

    def disowns(self, request: Message) -> bool:
        """A quick sign that a request belongs to a look-alike protocol, so that detection looks again."""
        return False

    def ways_of(self, frame: Frame) -> Way:
        """How a request came, where its frame shows that and some command cares. Only the link shows a broadcast."""
        return Way.NONE

    def is_probe(self, request: Message) -> bool:
        """Whether drivers send this to learn what a device can do, so that a refusal is no fault."""
        return False

    def is_refused_probe(self, request: Message, reply: Message) -> bool:
        """Where a probe has the form of a real command, a family asks that the error fit too."""
        return self.is_probe(request)

    def told(self, fact: Fact, request: Message | None, reply: Message) -> Any:
        """What a reply says of a fact, or None."""
        key = reply.command.tells.get(fact) if reply.command else None
        return reply.fields.get(key) if key else None

    def line_settings(self, request: Message) -> tuple[int | None, int | None]:
        """The speed and the byte timeout in milliseconds that a request sets, where it sets them."""
        return None, None

    def __repr__(self) -> str:
        return f"<Protocol {self.id}>"
