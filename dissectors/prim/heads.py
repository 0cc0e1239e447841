"""How a payload begins.

request:  password(4)  differing byte  code(2) 1C
reply:    differing byte  code(2) 1C  permanent(2) 1C  current(4) 1C  error(2) detail(2) 1C  printer(10) 1C
"""

import re
from string import hexdigits

from dissectors.declaration import Field, HexText, Int, Layout, Private, Text
from dissectors.message import Head
from dissectors.prim.fields import BYTE, B
from dissectors.prim.framing import SEPARATOR, is_reply
from dissectors.prim.kinds import ENCODING
from dissectors.prim.status import CURRENT_STATUS, PERMANENT_STATUS, PRINTER_BYTES
from dissectors.protocol import COMMAND_LABEL, ERROR_LABEL, NO_HEAD

# Two hex digits that no separator follows.
_JOINED = HexText(1)

_PASSWORD = Field("password", Text(4, ENCODING, filler=b" "), "Password", "Пароль", private=Private.PASSWORD)
_NUMBER = Field("number", Int(1, in_hex=True), "Differing byte", "Отличительный байт", volatile=True, hidden=True)
_CODE = Field("command", BYTE, *COMMAND_LABEL, hidden=True)
_RESULT = [
    PERMANENT_STATUS,
    CURRENT_STATUS,
    Field("error", Int(_JOINED), *ERROR_LABEL, hidden=True),
    Field("detail", Int(B, in_hex=True), "Error detail", "Уточнение ошибки"),
]
_PRINTER = [*(byte.field(_JOINED) for byte in PRINTER_BYTES[:-1]), PRINTER_BYTES[-1].field(B)]

REQUEST = Layout([_PASSWORD, _NUMBER, _CODE])
REPLY = Layout([_NUMBER, _CODE, *_RESULT, *_PRINTER])
# The layout of a "short answer" (94h) is not known: a status is read only where it has the usual shape.
_REPLY_WITHOUT_PRINTER = Layout([_NUMBER, _CODE, *_RESULT])
_REPLY_WITHOUT_STATUS = Layout([_NUMBER, _CODE])

_REQUEST_SIZE = 8
_CODE_END = 4
_REQUEST_CODE, _REPLY_CODE, _ERROR, _DETAIL = slice(5, 7), slice(1, 3), slice(12, 14), slice(14, 16)
_STATUS_SHAPE = re.compile(rb"[^\x1c]{2}\x1c[^\x1c]{4}\x1c[^\x1c]{4}\x1c(?P<printer>[^\x1c]{10}\x1c)?")

_HEX_PAIRS = {(high + low).encode(): int(high + low, 16) for high in hexdigits for low in hexdigits}


def request_head(payload: bytes) -> Head:
    if payload.find(SEPARATOR) != _REQUEST_SIZE - 1:
        return NO_HEAD
    return Head(_HEX_PAIRS.get(payload[_REQUEST_CODE]), None, _REQUEST_SIZE, REQUEST)


def reply_head(payload: bytes) -> Head:
    if not is_reply(payload):
        return NO_HEAD
    code = _HEX_PAIRS.get(payload[_REPLY_CODE])
    status = _STATUS_SHAPE.match(payload, _CODE_END)
    if not status:
        return Head(code, None, _CODE_END, _REPLY_WITHOUT_STATUS)
    layout = REPLY if status["printer"] else _REPLY_WITHOUT_PRINTER
    return Head(code, _HEX_PAIRS.get(payload[_ERROR]), status.end(), layout)


def error_detail(payload: bytes) -> int | None:
    """Of a reply that has an error code. It is asked of every reply, so it does not wait for the fields."""
    return _HEX_PAIRS.get(payload[_DETAIL])
