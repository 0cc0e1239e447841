"""Puts a changed payload back into its frame, which stays as sound or as damaged as it was."""

from dissectors.framings.base import Frame


def with_payload(frame: Frame, payload: bytes) -> Frame:
    """The payload is as long as the frame's own."""
    if payload == frame.payload:
        return frame
    framing = frame.framing
    escaped = framing.escape
    body = frame.wire[: framing.wire_offset(frame, 0)] + escaped(payload)
    trailer = frame.wire[framing.wire_offset(frame, len(payload)) :]
    end_mark = trailer[: any(span.key == "end" for span in framing.envelope(frame))]
    if frame.truncated:
        # What there is of the checksum would tell of the true payload.
        return framing.read(body + end_mark + framing.blank_cut_checksum(trailer[len(end_mark) :]))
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
