"""The state that decides what bytes outside frames are: printer mode, a bitmap that is due, a status request."""

import re
from dataclasses import replace

from dissectors.declaration.layout import NO_CONTEXT, Context
from dissectors.framings.base import NEED_MORE, Control
from dissectors.language import Phrase
from dissectors.memory import Memory
from dissectors.message import Head, Message
from dissectors.prim.controls import (
    BITMAP,
    DLE,
    ESC,
    LEAVE_PRINTER_MODE,
    PRINTER_DATA,
    PROGRESS_STATUS,
    STATUS_REQUEST,
    STATUSES,
)
from dissectors.prim.framing import CONTROLS, PRIM, STX
from dissectors.prim.kinds import has_status_marker

LOAD_GRAPHIC_HEADER, ENTER_PRINTER_MODE, DEVICE_INFO = 0x4F, 0x70, 0x97

_COMMAND_MODE_BIT = 0x40
_TWO_BYTE_CONTROLS = {**dict.fromkeys(STATUSES, STATUS_REQUEST), bytes([ESC, ESC]): LEAVE_PRINTER_MODE}
_MAY_END_PRINTER_DATA = re.compile(b"[%c%c%c]" % (STX, DLE, ESC))
# Whether a model has a fiscal storage, by the way its name is written: "ПРИМ-08ТК" has none, "ПРИМ 08-Ф" has.
_GENERATIONS = ((re.compile(r"ПРИМ.\d\d-Ф"), True), (re.compile(r"ПРИМ-\d\d(К|ТК|ТГ)"), False))

_SHORT_ANSWERS = Phrase(
    "Some replies have no readable result, as short answers (94h) may: errors in them go unnoticed.",
    "В части ответов не читается результат — возможно, включён короткий ответ (94h): ошибки в них не видны.",
)


def has_storage(model: str) -> bool | None:
    return next((found for pattern, found in _GENERATIONS if pattern.match(model)), None)


def _bitmap_size(request: Message) -> int:
    width, height = request.fields.get("width"), request.fields.get("height")
    return width * 8 * height if isinstance(width, int) and isinstance(height, int) else 0


class PrimMemory(Memory):
    watches = range(0x100)
    claims = True

    def __init__(self) -> None:
        super().__init__()
        # The reply to ESC ESC may bear any code.
        self.leaving_printer_mode = False
        self._printer_mode = False
        self._bitmap_due = 0
        self._status_due: Control | None = None
        self._last_answered: Message | None = None
        self._context = NO_CONTEXT

    def reply_context(self, head: Head, payload: bytes, request: Message | None) -> Context:
        return {**super().reply_context(head, payload, request), **self._context}

    def learn(self, request: Message | None, reply: Message) -> None:
        self.leaving_printer_mode = False
        # A host polls the progress while it waits, so that answer may come after the reply.
        if self._status_due is not PROGRESS_STATUS:
            self._status_due = None
        if reply.head.error is None and _SHORT_ANSWERS not in self.inferences:
            self.inferences.append(_SHORT_ANSWERS)
        if reply.head.code == DEVICE_INFO:
            self._learn_generation(reply.fields.get("model", ""))
        self._learn_mode(request, None if reply.head.error else reply.head.code)

    def _learn_mode(self, request: Message | None, done: int | None) -> None:
        """Only a request's first reply starts a mode: the reply to ESC ESC or to a bitmap may look just the same."""
        if done != ENTER_PRINTER_MODE:
            self._printer_mode = False
        if done != LOAD_GRAPHIC_HEADER:
            self._bitmap_due = 0
        if request is None or request is self._last_answered or request.head.code != done:
            return
        self._last_answered = request
        self._printer_mode = done == ENTER_PRINTER_MODE
        self._bitmap_due = _bitmap_size(request) if done == LOAD_GRAPHIC_HEADER else 0

    def _learn_generation(self, model: str) -> None:
        if (generation := has_storage(model)) is not None:
            self._context = {"has_storage": generation}

    def claim(self, data: bytes, start: int, from_host: bool | None) -> Control | None:
        first = data[start]
        if from_host is not True and self._is_status(first, from_host):
            return self._status_due
        if from_host is not False:
            if self._bitmap_due or self._printer_mode:
                return self._claim_raw(data, start, from_host)
            if first in (DLE, ESC):
                return _claim_pair(data, start)
        control = CONTROLS.get(first)
        return control if control and (from_host is None or control.from_host in (None, from_host)) else None

    def _is_status(self, byte: int, from_host: bool | None) -> bool:
        if self._status_due is None:
            return False
        # Drivers check the marker bits of the progress only, so a printer's byte may lack them.
        trusted = from_host is False and self._status_due is not PROGRESS_STATUS
        return byte != STX if trusted else has_status_marker(byte)

    def _claim_raw(self, data: bytes, start: int, from_host: bool | None) -> Control | None:
        raw = BITMAP if self._bitmap_due else PRINTER_DATA
        # A sound frame stays a frame: the device may have been restarted, or the host may have given up.
        if data[start] == STX:
            size = PRIM.measure(data, start)
            if size == NEED_MORE:
                return replace(raw, size=len(data) - start + 1)
            if size and PRIM.read(data[start : start + size]).checksum == "ok":
                return None
        if self._bitmap_due:
            return replace(BITMAP, size=self._bitmap_due)
        if data[start] in (DLE, ESC) and (control := _claim_pair(data, start)):
            return control
        # Among mixed directions any coming byte may be the status that is due.
        if from_host is None and self._status_due:
            return PRINTER_DATA
        end = _MAY_END_PRINTER_DATA.search(data, start + 1)
        return replace(PRINTER_DATA, size=(end.start() if end else len(data)) - start)

    def claimed(self, control: Control, data: bytes) -> None:
        if control is STATUS_REQUEST:
            self._status_due = STATUSES.get(bytes(data))
        elif control is self._status_due:
            self._status_due = None
            if control is PROGRESS_STATUS:
                self._printer_mode = not data[0] & _COMMAND_MODE_BIT
        elif control is LEAVE_PRINTER_MODE:
            self._printer_mode = False
            self.leaving_printer_mode = True
        elif control.kind == BITMAP.kind:
            self._bitmap_due = 0


def _claim_pair(data: bytes, start: int) -> Control | None:
    pair = bytes(data[start : start + 2])
    if len(pair) == 1:
        # Too long for the bytes at hand, so the framer asks again when the second has come.
        return STATUS_REQUEST if pair[0] == DLE else LEAVE_PRINTER_MODE
    return _TWO_BYTE_CONTROLS.get(pair)
