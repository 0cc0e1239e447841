"""Logs in the plain notation whose lines hold messages with no framing, as the vendor's test program writes them.

Nothing in the text says so. The sign is in the bytes: no controls and no start bytes, and each reply repeats the
command code of its request. Any doubt decides for framed traffic.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice

from captures.chunk import DEVICE, HOST, MILLISECOND, Chunk

_WRAP_BYTES = 20
# The lines of one message are stamped within one tick of the Windows clock.
_WRAP_DELAY = 16 * MILLISECOND
_LONGEST_MESSAGE = 4096
_PAIRS_THAT_PROVE = 3
_LINES_TO_DECIDE = 200
_CONTROLS = (b"\x05", b"\x06", b"\x15")
# What a receiver at the wrong speed makes of anything: long runs of equal bits.
_GARBLED = bytes.fromhex("00 80 C0 E0 F0 F8 FC FE FF 78 7E 18 60 66 86 98 9E E6")


def joined_if_bare(chunks: Iterator[Chunk]) -> Iterator[Chunk]:
    """The chunks as they are, or one for each message if their beginning shows them to be bare payloads."""
    seen: list[Chunk] = []

    def remembered() -> Iterator[Chunk]:
        for chunk in islice(chunks, _LINES_TO_DECIDE):
            seen.append(chunk)
            yield chunk

    is_bare = _are_bare(_messages(remembered()))
    everything = chain(seen, chunks)
    return joined(everything) if is_bare else everything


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
    pairs = requests = requests_with_password = 0
    for message in messages:
        data = message.data
        if data in _CONTROLS or _opens_frame(data):
            return False
        if message.side == HOST and data:
            request = data
            requests += 1
            requests_with_password += _has_password(data)
        elif message.side == DEVICE and data and request:
            if not _answers(data, request):
                return False
            pairs += 1
            request = b""
            if pairs == _PAIRS_THAT_PROVE:
                return True
    return pairs > 0 or requests_with_password == requests > 0


def _code_length(message: bytes) -> int:
    return 2 if message[0] == 0xFF else 1


def _opens_frame(data: bytes) -> bool:
    """Commands 01 to 03 begin like frames, but with a password of zeros where a frame has its length."""
    return data.startswith(b"\x8f") or (data.startswith((b"\x01", b"\x02", b"\x03")) and data[1:2] != b"\0")


def _has_password(request: bytes) -> bool:
    """Whether a small four-byte number follows the command code."""
    password = request[_code_length(request) :][:4]
    return password[1:] == bytes(3) and 0 < password[0] <= 30 and bool(request.translate(None, _GARBLED))


def _answers(reply: bytes, request: bytes) -> bool:
    """A reply is the request's code, then either an error code alone or a zero and the results."""
    length = _code_length(request)
    result = reply[length:]
    is_shaped = reply[:length] == request[:length] and (len(result) == 1 or result.startswith(b"\0"))
    return is_shaped and bool((request + reply).translate(None, _GARBLED))
