"""The PRIM family as the analyzer sees it."""

from collections.abc import Mapping
from typing import Any

from dissectors.declaration import DeviceError, Layout
from dissectors.declaration.layout import NO_CONTEXT
from dissectors.framings.base import Frame
from dissectors.language import Phrase
from dissectors.memory import Memory
from dissectors.message import Head, Message
from dissectors.prim import heads
from dissectors.prim.commands import COMMANDS
from dissectors.prim.controls import ESC, LEAVE_PRINTER_MODE, STATUS_REQUEST, STATUSES
from dissectors.prim.errors import (
    ERRORS,
    NAMES_A_FIELD,
    NAMES_A_TAG,
    PRINTING_FAILED,
    PRINTING_FAILED_DETAIL,
    with_detail,
)
from dissectors.prim.fields import EXTRA
from dissectors.prim.framing import PRIM
from dissectors.prim.limits import SPEEDS
from dissectors.prim.memory import DEVICE_INFO, PrimMemory
from dissectors.prim.numbering import blamed_keys
from dissectors.prim.status import CURRENT_STATUS
from dissectors.protocol import Protocol, Resemblance

_SET_LINK_PARAMETERS = 0x94
_HEAD_DEFAULTS = {"password": "AERF", "number": 0x21}
# A tag's number may as well count the free fields alone, so a flaw in any tag explains that error.
_NAMES_A_PLAIN_FIELD = NAMES_A_FIELD - NAMES_A_TAG
_UNNAMED_FIELDS = Layout([EXTRA])


class PrimProtocol(Protocol):
    id = "prim"
    name = Phrase("Iskra PRIM", "Искра ПРИМ")
    short_name = Phrase("PRIM", "ПРИМ")
    commands = COMMANDS
    errors = ERRORS
    framings = (PRIM,)
    whole_controls = dict.fromkeys(STATUSES, STATUS_REQUEST) | {bytes([ESC, ESC]): LEAVE_PRINTER_MODE}
    state_in_head = CURRENT_STATUS.key
    speeds = SPEEDS

    def request_head(self, payload: bytes) -> Head:
        return heads.request_head(payload)

    def reply_head(self, payload: bytes, asked: int | None) -> Head:
        return heads.reply_head(payload)

    def build_head(self, code: int, error: int | None, fields: Mapping[str, Any]) -> bytes:
        layout = heads.REQUEST if error is None else heads.REPLY
        return layout.build({**_HEAD_DEFAULTS, **fields, "command": code, "error": error})

    def new_memory(self) -> Memory:
        return PrimMemory()

    def read_reply(self, frame: Frame, request: Message | None = None, memory: Memory | None = None) -> Message:
        """The fields of a refusal, a short answer or the reply to ESC ESC are not the command's, and get no names."""
        reply = super().read_reply(frame, request, memory)
        head = reply.head
        answers_request = request is not None and request.head.code == head.code
        leaves = isinstance(memory, PrimMemory) and memory.leaving_printer_mode and not answers_request
        if head.size and (head.error or head.layout is not heads.REPLY or leaves):
            context = NO_CONTEXT
            if request and answers_request and head.error in _NAMES_A_PLAIN_FIELD:
                context = {"blamed": blamed_keys(request, head.error or 0, heads.error_detail(frame.payload))}
            return Message(self, frame, head, reply.command, _UNNAMED_FIELDS, context)
        return reply

    def error_in(self, reply: Message) -> DeviceError | None:
        """Code 00h too may tell of a fault, by its detail."""
        code = reply.head.error
        if code is None:
            return None
        detail = heads.error_detail(reply.frame.payload)
        if not code:
            return PRINTING_FAILED if detail == PRINTING_FAILED_DETAIL else None
        error = self.error(code) if detail is None else with_detail(self.error(code), detail)
        return error._replace(fields=blamed) if (blamed := reply.context.get("blamed")) else error

    def resemblance(self, frame: Frame, is_request: bool) -> Resemblance:
        as_request, as_reply = heads.request_head(frame.payload), heads.reply_head(frame.payload)
        head, opposite = (as_request, as_reply) if is_request else (as_reply, as_request)
        if opposite.size:
            return Resemblance.CONTRADICTS
        if head.code is None:
            return Resemblance.NONE
        if head.code not in self.commands or head.layout not in (heads.REQUEST, heads.REPLY):
            return Resemblance.FITS
        names_model = not is_request and head.code == DEVICE_INFO
        if names_model and self.read_reply(frame).fields.get("model", "").startswith("ПРИМ"):
            return Resemblance.CONCLUSIVE
        return Resemblance.DISTINCTIVE

    def line_settings(self, request: Message) -> tuple[int | None, int | None]:
        baud = request.fields.get("baud") if request.head.code == _SET_LINK_PARAMETERS else None
        return baud if isinstance(baud, int) else None, None
