"""Logs whose lines hold messages with no framing, as the vendor's test program writes them.

Nothing in the text says so. The sign is in the bytes: no controls and no start bytes, and each reply repeats the
command code of its request. Any doubt decides for framed traffic.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice

from captures.chunk import HOST, MILLISECOND, Chunk
from captures.frames import FoundFrame, FrameTest

_WRAP_BYTES = 20
# The lines of one message are stamped within one tick of the Windows clock.
_WRAP_DELAY = 16 * MILLISECOND
_LONGEST_MESSAGE = 4096
_PAIRS_THAT_PROVE = 3
_LINES_TO_DECIDE = 200
_CONTROLS = (b"\x05", b"\x06", b"\x15")
_SHTRIH_AND_PILOT_STARTS = b"\x01\x02\x03\x82\x8f"
# An AS request begins just as command 17h with its password does.
_AS_STARTS, _AS_END = b"\x17\x18", b"\x19"
_START_BYTES = _SHTRIH_AND_PILOT_STARTS + _AS_STARTS
# The service commands 01 to 03 take a password of zeros, where a frame has its length.
_COMMANDS_WITH_ZEROS = tuple(bytes([code, 0, 0, 0, 0]) for code in (1, 2, 3))
# What a receiver at the wrong speed makes of anything: long runs of equal bits.
_GARBLED = bytes.fromhex("00 80 C0 E0 F0 F8 FC FE FF 78 7E 18 60 66 86 98 9E E6")


class BareMessages(FrameTest):
    """Stands in for the frame test while the layout of such a log is worked out. Only a reply proves much."""

    def __init__(self) -> None:
        self._requests: dict[bytes, bytes] = {}

    def unconfirmed(self, data: bytes) -> FoundFrame | None:
        code = data[: _code_length(data)]
        if is_request(data):
            self._requests[code] = data
            return FoundFrame(0, len(data), proof=1, lean=1)
        is_reply = code in self._requests and _answers(data, self._requests[code])
        return FoundFrame(0, len(data), proof=3, lean=-1) if is_reply else None


def joined_if_bare(chunks: Iterator[Chunk]) -> Iterator[Chunk]:
    """The chunks as they are, or one for each message if their beginning shows them to be bare payloads."""
    seen: list[Chunk] = []
    # What a driver logs before its first bytes has no need to wait for them.
    for chunk in chunks:
        if chunk.data:
            chunks = chain([chunk], chunks)
            break
        yield chunk

    def remembered() -> Iterator[Chunk]:
        for chunk in islice(chunks, _LINES_TO_DECIDE):
            seen.append(chunk)
            yield chunk

    is_bare = _are_bare(_messages(remembered()))
    everything = chain(seen, chunks)
    yield from joined(everything) if is_bare else everything


def joined(chunks: Iterable[Chunk]) -> Iterator[Chunk]:
    for message in _messages(chunks):
        message.link.bare_payloads = True
        yield message


def _messages(chunks: Iterable[Chunk]) -> Iterator[Chunk]:
    """Join each full line to the line right below it, unless a longer line has shown that the log does not wrap."""
    message, next_line, wraps = None, 0, True
    for chunk in chunks:
        if message and chunk.data and chunk.position == next_line and _continues(message, chunk):
            message = replace(message, data=message.data + chunk.data)
        else:
            if message:
                yield message
            message = chunk
        next_line = chunk.position + 1
        wraps = wraps and len(chunk.data) <= _WRAP_BYTES
        if not wraps or len(chunk.data) < _WRAP_BYTES or len(message.data) >= _LONGEST_MESSAGE:
            yield message
            message = None
    if message:
        yield message


def _continues(message: Chunk, line: Chunk) -> bool:
    return line.side == message.side and (line.time or 0) - (message.time or 0) <= _WRAP_DELAY


def _are_bare(messages: Iterable[Chunk]) -> bool:
    request = b""
    pairs = 0
    requests: list[bytes] = []
    for message in messages:
        data = message.data
        if data in _CONTROLS or is_scale_datagram(data):
            return False
        if message.side == HOST and data:
            # Once a reply has echoed a code, a test program's malformed commands are no sign of frames.
            if not pairs and _opens_frame(data):
                return False
            request = data
            requests.append(data)
        elif data and not request:
            if data[0] in _START_BYTES and not pairs:
                return False
        elif data:
            if not _answers(data, request):
                return False
            pairs += 1
            request = b""
            if pairs == _PAIRS_THAT_PROVE:
                return True
    return pairs > 0 or (any(map(is_request, requests)) and all(map(_has_password, requests)))


def is_request(data: bytes) -> bool:
    """Whether bytes are a command with its password, and could begin no frame."""
    return _has_password(data) and (data[0] not in _START_BYTES or data.startswith(_COMMANDS_WITH_ZEROS))


def is_scale_datagram(data: bytes) -> bool:
    """STX or STE, a length and that many bytes; FF stands for any length. A zero is no command of the scale."""
    if len(data) < 3 or data[0] not in b"\x02\x03" or not data[2]:
        return False
    return data[1] == len(data) - 2 or data[1:3] == b"\xff\x55"


def _code_length(message: bytes) -> int:
    return 2 if message[0] == 0xFF else 1


def _opens_frame(data: bytes) -> bool:
    """Some command codes are start bytes too. Those are followed by a password."""
    if data[0] in _AS_STARTS:
        return data[-3:-2] == _AS_END and data[7:8] == bytes([len(data) % 256])
    return data[0] in _SHTRIH_AND_PILOT_STARTS and not _has_password(data)


def _has_password(request: bytes) -> bool:
    """Whether a small four-byte number follows the command code."""
    if request.startswith(_COMMANDS_WITH_ZEROS):
        return True
    password = request[_code_length(request) :][:4]
    return password[1:] == bytes(3) and 0 < password[0] <= 30 and bool(request.translate(None, _GARBLED))


def _answers(reply: bytes, request: bytes) -> bool:
    """A reply is the request's code, then either an error code alone or a zero and the results."""
    length = _code_length(request)
    result = reply[length:]
    is_shaped = reply[:length] == request[:length] and (len(result) == 1 or result.startswith(b"\0"))
    return is_shaped and bool((request + reply).translate(None, _GARBLED))
