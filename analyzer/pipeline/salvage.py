"""Finds a frame in what the framer took for noise. The framer sees only bytes; here it is known whose turn it is."""

from dissectors.framings.base import Frame, Framing
from dissectors.message import Message
from dissectors.protocol import Protocol

# A start byte, a length or a number, and a command code, with a byte to spare.
SHORTEST_RECOGNISABLE = 5


def salvaged_request(protocol: Protocol, framing: Framing, noise: bytes) -> Frame | None:
    frame = _damaged_frame(framing, noise)
    if frame is None or len(noise) < SHORTEST_RECOGNISABLE:
        return None
    return frame if protocol.request_head(frame.payload).code in protocol.commands else None


def salvaged_reply(protocol: Protocol, framing: Framing, noise: bytes, awaited: Message) -> Frame | None:
    frame, asked = _damaged_frame(framing, noise), awaited.head.code
    if frame is None or asked is None:
        return None
    ends_before_its_code = frame.truncated and len(frame.payload) < 2
    return frame if ends_before_its_code or protocol.reply_head(frame.payload, asked).code == asked else None


def _damaged_frame(framing: Framing, noise: bytes) -> Frame | None:
    if len(noise) < 2 or noise[0] not in framing.starts:
        return None
    frame = framing.read(noise)
    return frame if frame.truncated or (frame.checksum == "bad" and framing.strong) else None
