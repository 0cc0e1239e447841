"""Puts a changed payload back into its frame, which stays as sound or as damaged as it was."""

from dissectors.framings.base import Frame, Framing
from dissectors.framings.prim import PRIM, SEPARATOR
from dissectors.framings.stuffed import STUFFED, stuff

_TEXT_BLANKS = bytes(byte if byte == SEPARATOR else ord("0" if byte in b"0123456789" else "*") for byte in range(256))


def blank(raw: bytes, framing: Framing) -> bytes:
    """PRIM's frames are text, and keep the separators and the places of digits, by which their layout is told."""
    return raw.translate(_TEXT_BLANKS) if framing is PRIM else bytes(len(raw))


def with_payload(frame: Frame, payload: bytes) -> Frame:
    """The payload is as long as the frame's own."""
    if payload == frame.payload:
        return frame
    framing = frame.framing
    escaped = stuff if framing is STUFFED else bytes
    body = frame.wire[: framing.wire_offset(frame, 0)] + escaped(payload)
    trailer = frame.wire[framing.wire_offset(frame, len(payload)) :]
    end_mark = trailer[: any(span.key == "end" for span in framing.envelope(frame))]
    if frame.truncated:
        # What there is of the checksum would tell of the true payload.
        remnant = trailer[:1] if framing is STUFFED else trailer[len(end_mark) :]
        return framing.read(body + end_mark + blank(remnant, framing))
    unsummed = framing.read(body + trailer)
    if frame.checksum == "none":
        return unsummed
    right = framing.checksums(unsummed)[0]
    if frame.checksum == "ok":
        return framing.read(body + end_mark + escaped(right))
    as_wrong = bytes(new ^ old ^ found for new, old, found in zip(right, *framing.checksums(frame), strict=True))
    damaged = framing.read(body + end_mark + escaped(as_wrong))
    if damaged.checksum == "bad" and framing.measure(damaged.wire, 0) == len(damaged.wire):
        return damaged
    return framing.read(body + end_mark + escaped(right[:-1] + bytes([right[-1] ^ 1])))
