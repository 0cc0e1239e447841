"""How a payload of the AS off-line protocol begins, and how it is told from the others."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from dissectors.as_offline.commands import COMMANDS, NEXT_REPORT_LINE, RECEIPT_STEP, START_REPORT, STATUS
from dissectors.as_offline.errors import ERRORS
from dissectors.as_offline.framing import AS_FRAMING, REPLY_LETTER, REQUEST_LETTER, is_reply, with_length
from dissectors.as_offline.kinds import NetworkNumber
from dissectors.as_offline.memory import AsMemory
from dissectors.declaration import NOT_DOCUMENTED, Field, Int, Layout, OneOf, Private
from dissectors.declaration.layout import NO_CONTEXT, Context
from dissectors.declaration.limits.limit import Limit
from dissectors.framings.base import LENGTH, Frame
from dissectors.language import Phrase
from dissectors.memory import Memory
from dissectors.message import Head, Message
from dissectors.protocol import COMMAND_BYTE, ERROR_BYTE, NO_HEAD, Protocol, Resemblance

MAKER = 2
_LENGTH_BYTE = Field("length", Int(1), *LENGTH, hidden=True)


def _request_head(maker: Limit) -> Layout:
    return Layout(
        [
            Field("maker", Int(1), "Maker's mark", "Литера производителя", limit=maker),
            # Error 37h suggests that this is the serial number.
            Field(
                "network_number", NetworkNumber(4), "Network number", "Логический номер в сети", private=Private.SERIAL
            ),
            COMMAND_BYTE,
            _LENGTH_BYTE,
        ]
    )


_REQUEST_HEAD, _MARKED_HEAD = _request_head(NOT_DOCUMENTED), _request_head(OneOf(MAKER))
# The document gives the maker's mark for these commands alone.
_MARKED = COMMANDS.keys() - {STATUS, RECEIPT_STEP, START_REPORT, NEXT_REPORT_LINE}
_REPLY_HEAD = Layout([COMMAND_BYTE, _LENGTH_BYTE, ERROR_BYTE])
_REQUEST_HEAD_SIZE = REQUEST_LETTER + 2
_REPLY_HEAD_SIZE = REPLY_LETTER + 3

_REQUEST_HEADS = [
    Head(code, None, _REQUEST_HEAD_SIZE, _MARKED_HEAD if code in _MARKED else _REQUEST_HEAD) for code in range(256)
]

# A reply has its request's letter in the other case, except that R answers both r and R.
_OTHER_CASE = bytes(range(256)).swapcase()

# Beside an error, the data of the other replies may be whatever was in the device's buffer.
_MEANINGFUL_WITH_ERROR = (STATUS, START_REPORT)


@lru_cache(maxsize=1024)
def _reply_head(code: int, error: int | None) -> Head:
    return Head(code, error, _REPLY_HEAD_SIZE, _REPLY_HEAD)


class AsOfflineProtocol(Protocol):
    id = "as-offline"
    name = Phrase("AS off-line protocol", "Протокол АС, режим Off-Line")
    short_name = Phrase("AS", "АС")
    commands = COMMANDS
    errors = ERRORS
    framings = (AS_FRAMING,)

    def request_head(self, payload: bytes) -> Head:
        return _REQUEST_HEADS[payload[REQUEST_LETTER]] if len(payload) > REQUEST_LETTER else NO_HEAD

    def reply_head(self, payload: bytes, asked: int | None) -> Head:
        if not payload:
            return NO_HEAD
        code = _OTHER_CASE[payload[REPLY_LETTER]]
        if code == START_REPORT and asked != START_REPORT:
            code = NEXT_REPORT_LINE
        return _reply_head(code, payload[_REPLY_HEAD_SIZE - 1] if len(payload) >= _REPLY_HEAD_SIZE else None)

    def build_head(self, code: int, error: int | None, fields: Mapping[str, Any]) -> bytes:
        """The length is filled in once the rest has been built."""
        if error is None:
            return _REQUEST_HEAD.build({"maker": MAKER, **fields, "command": code})
        return _REPLY_HEAD.build({"command": code if code == NEXT_REPORT_LINE else _OTHER_CASE[code], "error": error})

    def build_request(self, code: int, fields: Mapping[str, Any], context: Context = NO_CONTEXT) -> bytes:
        return self.finish_payload(super().build_request(code, fields, context), is_request=True)

    def build_reply(self, code: int, fields: Mapping[str, Any], error: int = 0, context: Context = NO_CONTEXT) -> bytes:
        payload = self.build_head(code, error, fields) + self.commands[code].reply.build(fields, context)
        return self.finish_payload(payload, is_request=False)

    def finish_payload(self, payload: bytes, is_request: bool) -> bytes:
        return with_length(payload, REQUEST_LETTER if is_request else REPLY_LETTER)

    def pairing_key(self, code: int, number: int) -> bytes:
        return super().pairing_key(code, number).lower()

    def new_memory(self) -> Memory:
        return AsMemory()

    def spell(self, code: int) -> str:
        return chr(code) if code < 0x80 and chr(code).isalpha() else super().spell(code)

    def read_request(self, frame: Frame, memory: Memory | None = None) -> Message:
        return super().read_request(frame, self._informed(memory, frame, self.request_head(frame.payload), True))

    def read_reply(self, frame: Frame, request: Message | None = None, memory: Memory | None = None) -> Message:
        head = self.reply_head(frame.payload, request.head.code if request else None)
        return super().read_reply(frame, request, self._informed(memory, frame, head, False))

    def _informed(self, memory: Memory | None, frame: Frame, head: Head, is_request: bool) -> Memory:
        """The conversation's memory, or a new one, with this frame's evidence in it."""
        memory = memory or self.new_memory()
        sound = frame.checksum == "ok" and (not head.error or head.code in _MEANINGFUL_WITH_ERROR)
        if sound and isinstance(memory, AsMemory) and head.code in self.commands:
            command = self.commands[head.code]
            memory.study(head, command.request if is_request else command.reply, frame.payload)
        return memory

    def resemblance(self, frame: Frame, is_request: bool) -> Resemblance:
        if frame.framing is not AS_FRAMING or not frame.wire:
            return Resemblance.NONE
        if is_reply(frame.wire) == is_request:
            return Resemblance.CONTRADICTS
        resemblance = super().resemblance(frame, is_request)
        return Resemblance.DISTINCTIVE if resemblance is Resemblance.FITS and frame.checksum == "ok" else resemblance
