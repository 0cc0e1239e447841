"""Tells what a packet's bytes are. Scapy dissects each packet alone, so no conversation helps here."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from dissectors.framings.base import HANDSHAKE, Control, Frame, Framing
from dissectors.protocol import Protocol, Resemblance
from dissectors.registry import all_protocols

_WHOLE_CONTROLS = {wire: each for family in all_protocols() for wire, each in family.whole_controls.items()}
# By their first byte. Whatever else a family means by a byte of the handshake, alone it cannot be told from that.
CONTROLS: dict[int, Control] = {
    **{
        byte: each
        for family in all_protocols()
        for framing in family.framings
        for byte, each in framing.controls.items()
    },
    **HANDSHAKE,
    **{wire[0]: each for wire, each in _WHOLE_CONTROLS.items()},
}
# What it is worth, beside a resemblance, that the layer below says which side sent the bytes.
_KNOWN_DIRECTION = 2 * Resemblance.DISTINCTIVE
_MOST_CONTROLS_IN_A_ROW = 32


class RecognisedFrame(NamedTuple):
    protocol: Protocol
    frame: Frame
    is_request: bool


def _frames_at_start(data: bytes, framings: Iterable[Framing], in_datagram: bool) -> Iterator[Frame]:
    for framing in framings:
        if data and data[0] in framing.starts and (in_datagram or not framing.datagram_only):
            size = framing.measure(data, 0)
            if size:
                yield framing.read(data[:size] if size > 0 else data)


def best_reading(
    data: bytes, protocols: Iterable[Protocol], from_host: bool | None, *, in_datagram: bool
) -> RecognisedFrame | None:
    """The frame that the bytes begin with, which may be cut short."""

    def merit(reading: RecognisedFrame) -> tuple[bool, bool, bool, int]:
        protocol, frame, is_request = reading
        likeness = protocol.resemblance(frame, is_request) + _KNOWN_DIRECTION * (is_request == from_host)
        whole = not frame.truncated
        return whole and len(frame.wire) == len(data), frame.checksum == "ok", whole, likeness

    readings = (
        RecognisedFrame(protocol, frame, is_request)
        for protocol in protocols
        for frame in _frames_at_start(data, protocol.framings, in_datagram)
        for is_request in (True, False)
    )
    return max(readings, key=merit, default=None)


def begins_with_control(data: bytes, protocols: Collection[Protocol], *, in_datagram: bool) -> bool:
    """Only where controls lead up to the end or to a frame: the tail of a split frame may begin with any byte."""
    rest = data
    for _ in range(_MOST_CONTROLS_IN_A_ROW):
        control = CONTROLS.get(rest[0]) if rest else None
        if control is None or not _is_whole(control, rest, in_datagram):
            break
        rest = rest[control.size :]
    if rest is data:
        return False
    reading = best_reading(rest, protocols, None, in_datagram=in_datagram)
    return not rest or (reading is not None and not reading.frame.truncated)


def _is_whole(control: Control, data: bytes, in_datagram: bool) -> bool:
    if control.datagram_only:
        return in_datagram and len(data) == control.size
    return control not in _WHOLE_CONTROLS.values() or data[: control.size] in _WHOLE_CONTROLS
