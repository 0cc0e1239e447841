"""How a scale's payload begins."""

from collections.abc import Mapping
from typing import Any

from dissectors.declaration import Layout
from dissectors.framings.lrc import LRC
from dissectors.framings.scale_datagram import SCALE_DATAGRAM
from dissectors.language import Phrase
from dissectors.message import Head
from dissectors.protocol import COMMAND_BYTE, ERROR_BYTE, NO_HEAD, Protocol
from dissectors.shtrih_print.commands import COMMANDS
from dissectors.shtrih_print.errors import ERRORS

_CODE, _CODE_AND_ERROR = Layout([COMMAND_BYTE]), Layout([COMMAND_BYTE, ERROR_BYTE])


class ShtrihPrint(Protocol):
    id = "shtrih-print"
    name = Phrase("Shtrih-Print scale", "Весы «Штрих-Принт»")
    commands = COMMANDS
    errors = ERRORS
    framings = (LRC, SCALE_DATAGRAM)

    def request_head(self, payload: bytes) -> Head:
        return Head(payload[0], None, 1, _CODE) if payload else NO_HEAD

    def reply_head(self, payload: bytes, asked: int | None) -> Head:
        return Head(payload[0], payload[1], 2, _CODE_AND_ERROR) if len(payload) > 1 else self.request_head(payload)

    def build_head(self, code: int, error: int | None, fields: Mapping[str, Any]) -> bytes:
        return bytes([code] if error is None else [code, error])


PROTOCOL = ShtrihPrint()
