"""Two files that each hold one wire of the same serial line."""

import heapq
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import PurePath

from captures.chunk import DEVICE, HOST, Chunk, Side
from captures.files.open_capture import OpenCapture
from captures.text.monitors.wires import side_by_name

_CHUNKS_TO_DECIDE = 200


def time_of(chunk: Chunk | None) -> int:
    return (chunk and chunk.time) or 0


def other_wire(file: OpenCapture, others: list[OpenCapture]) -> OpenCapture | None:
    alike = (other for other in others if other.format == file.format)
    return next((other for other in alike if (file.one_wire and other.one_wire) or _are_halves(file, other)), None)


def one_line(wires: list[OpenCapture]) -> Iterator[Chunk]:
    """Join the wires. The host is the one recorded or named so, or else the first to speak."""
    rank = {HOST: 0, None: 1, DEVICE: 2}
    wires.sort(key=lambda wire: (rank[_stated_side(wire)], time_of(wire.first)))
    sides: list[Side] = [HOST, DEVICE] if len(wires) == 2 else [_stated_side(wires[0]) or HOST]
    link = next(wire.first.link for wire in wires if wire.first)
    link.name = " + ".join(wire.member.name for wire in wires)
    if link.directions == "mixed":
        link.directions = "guessed"
    for chunk in heapq.merge(*map(_spoken_by, wires, sides), key=time_of):
        chunk.link = link
        if link.clock == "none":
            # Sample numbers order the bytes but are no times.
            chunk.time = None
        yield chunk


def _spoken_by(wire: OpenCapture, side: Side) -> Iterator[Chunk]:
    for chunk in wire.chunks:
        chunk.side = side
        yield chunk


def _stated_side(wire: OpenCapture) -> Side | None:
    if wire.first and wire.first.link.directions == "recorded":
        return wire.first.side
    return side_by_name(PurePath(wire.member.name).stem)


def _are_halves(one: OpenCapture, other: OpenCapture) -> bool:
    """Whether two logs cover the same time, one with only the host's bytes and one with only the device's."""
    if one.is_parked or {_stated_side(one), _stated_side(other)} != {HOST, DEVICE}:
        return False
    first, second = _span_of_one_side(one), _span_of_one_side(other)
    return bool(first and second and first[0] <= second[1] and second[0] <= first[1])


def _span_of_one_side(file: OpenCapture) -> tuple[int, int] | None:
    """The times between which a log's beginning lies, if one side of one port speaks in it."""
    start = list(islice(file.chunks, _CHUNKS_TO_DECIDE))
    file.chunks = chain(start, file.chunks)
    link = start[0].link
    is_one_sided = len({(chunk.link, chunk.side) for chunk in start}) == 1
    if not is_one_sided or link.position_unit != "line" or link.clock not in ("absolute", "time-of-day"):
        return None
    return time_of(start[0]), time_of(start[-1])
