"""How a payload begins: a code of one byte, or of two after FEh or FFh, and in a reply the error."""

from functools import lru_cache

from dissectors.declaration import Binary, Field, Int, Layout
from dissectors.message import Head
from dissectors.protocol import COMMAND_BYTE, COMMAND_LABEL, ERROR_BYTE, NO_HEAD

SERVICE_PREFIX = 0xFE
EXTENDED_PREFIX = 0xFF
_UNSUPPORTED = 0x37

_COMMAND_WORD = Field("command", Int(Binary(2, big_endian=True)), *COMMAND_LABEL, hidden=True)
_BYTE, _WORD = Layout([COMMAND_BYTE]), Layout([_COMMAND_WORD])
_BYTE_AND_ERROR, _WORD_AND_ERROR = Layout([COMMAND_BYTE, ERROR_BYTE]), Layout([_COMMAND_WORD, ERROR_BYTE])

_ONE_BYTE_HEADS = [Head(code, None, 1, _BYTE) for code in range(256)]


def request_head(payload: bytes) -> Head:
    if not payload:
        return NO_HEAD
    if payload[0] < SERVICE_PREFIX or len(payload) == 1:
        return _ONE_BYTE_HEADS[payload[0]]
    return _two_byte_head(payload[0] << 8 | payload[1])


def reply_head(payload: bytes, asked: int | None) -> Head:
    if len(payload) < 2:
        return request_head(payload)
    first = payload[0]
    if first < SERVICE_PREFIX:
        return _echoing_one_byte(first, payload[1])
    if first == EXTENDED_PREFIX and len(payload) > 2:
        return _echoing_two_bytes(first << 8 | payload[1], payload[2])
    asked_alike = asked if asked is not None and asked >> 8 == first else None
    if first == SERVICE_PREFIX or _is_old_refusal(payload[1], asked_alike):
        return _echoing_one_byte(asked_alike or first, payload[1])
    return request_head(payload)


def build_head(code: int, error: int | None) -> bytes:
    spelled = code.to_bytes(2 if code > 0xFF else 1, "big")
    if error is None:
        return spelled
    return (spelled[:1] if spelled[0] == SERVICE_PREFIX else spelled) + bytes([error])


def _is_old_refusal(second: int, asked: int | None) -> bool:
    """A register with no fiscal storage echoes FFh alone, so the second byte is an error and not half of the code."""
    return second == _UNSUPPORTED or (asked is not None and second not in (0, asked & 0xFF))


@lru_cache(maxsize=512)
def _two_byte_head(code: int) -> Head:
    return Head(code, None, 2, _WORD)


@lru_cache(maxsize=512)
def _echoing_one_byte(code: int, error: int) -> Head:
    return Head(code, error, 2, _BYTE_AND_ERROR)


@lru_cache(maxsize=512)
def _echoing_two_bytes(code: int, error: int) -> Head:
    return Head(code, error, 3, _WORD_AND_ERROR)
