"""A frame's start byte, length and checksum as numbers, which a packet may set to anything."""

from dataclasses import replace
from typing import NamedTuple

from dissectors.message import Message
from dissectors.span import Span


class Envelope(NamedTuple):
    start: int | None
    length: int | None
    # Bytes for a checksum that should be hex digits and is not.
    checksum: int | bytes | None


def _spans(message: Message) -> dict[str, Span]:
    """A family may keep its length in the head of the payload."""
    frame = message.frame
    head_end = frame.framing.wire_offset(frame, message.head.size)
    in_head = {span.key: span for span in message.tree() if span.key == "length" and span.stop <= head_end}
    return in_head | {span.key: span for span in frame.framing.envelope(frame) if span.stop <= len(frame.wire)}


def packet_number(message: Message) -> int | None:
    span = _spans(message).get("number")
    return span.value if span else message.frame.number


def envelope_of(message: Message) -> Envelope:
    frame, spans = message.frame, _spans(message)
    length = spans["length"].value if "length" in spans else None
    if "checksum" not in spans:
        return Envelope(frame.wire[0], length, None)
    found = frame.framing.checksums(frame)[1]
    try:
        checksum = int.from_bytes(bytes.fromhex(found.decode()) if frame.framing.checksum_is_text else found, "little")
    except ValueError:
        return Envelope(frame.wire[0], length, found)
    return Envelope(frame.wire[0], length, checksum)


def with_envelope(message: Message, wanted: Envelope) -> bytes:
    """The bytes of a well-formed frame, but for what `wanted` sets. A checksum that it leaves unset covers the rest."""
    frame, spans = message.frame, _spans(message)
    framing, wire = frame.framing, frame.wire
    escaped = framing.escape
    if wanted.start is not None:
        wire = bytes([wanted.start]) + wire[1:]
    if wanted.length is not None and (span := spans.get("length")):
        size = len(framing.unescape(wire[span.start : span.stop]))
        wire = wire[: span.start] + escaped(wanted.length.to_bytes(size, "little")) + wire[span.stop :]
    if not (span := spans.get("checksum")):
        return wire
    checksum = framing.checksums(replace(frame, wire=wire))[0]
    if isinstance(wanted.checksum, bytes):
        checksum = wanted.checksum
    elif wanted.checksum is not None and framing.checksum_is_text:
        checksum = wanted.checksum.to_bytes(2, "little").hex().upper().encode()
    elif wanted.checksum is not None:
        checksum = wanted.checksum.to_bytes(len(checksum), "little")
    return wire[: span.start - span.stop] + escaped(checksum)
