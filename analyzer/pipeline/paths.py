"""The ordinary paths of a link's tables, as patterns over the turns of a stretch.

A control is one row, and a frame is as many as its sender has in a row. So ENQ, NAK, request, ACK, reply, ACK is
`(h)(d)(h+)(d)(d+)(h)`. A match says only where the exchange would lie; the bytes then have to bear it out.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache

from analyzer.conversation import OTHER_SIDE
from analyzer.pipeline.link.signals import PLAIN_SIGNALS
from analyzer.rows import Outline, OutlineStep
from captures.chunk import DEVICE, HOST, Side
from captures.stretch import TURNS
from dissectors.discipline import Discipline, On, Signal
from dissectors.framings.base import Control, Framing

_MOST_OUTLINES = 256
_FRAME_SIDES: dict[Signal, Side] = {On.REQUEST: HOST, On.REPLY: DEVICE}

# Who sends a signal, and its control and byte, unless it is a frame.
_Signal = tuple[Side, Control | None, bytes]


class OrdinaryPath:
    def __init__(self, discipline: Discipline, signals: Sequence[_Signal], is_swapped: bool, datagrams: bool) -> None:
        self.discipline = discipline
        self.has_controls = any(control for _, control, _ in signals)
        self.filler = next((control for _, control, _ in signals if control and control.kind == "filler"), None)
        self._signals = signals
        self.match = re.compile(
            "".join(
                f"({TURNS[OTHER_SIDE[side] if is_swapped else side]}{'' if control or datagrams else '++'})"
                for side, control, _ in signals
            )
        ).match
        # By the turns: the outline, and the row and the byte of each control.
        self.outlines: dict[str, tuple[Outline, list[tuple[int, bytes]]]] = {}

    def outline(self, match: re.Match[str]) -> tuple[Outline, list[tuple[int, bytes]]]:
        first = match.start()
        steps = [
            OutlineStep(side, control, match.start(group) - first, match.end(group) - first)
            for group, (side, control, _) in enumerate(self._signals, 1)
        ]
        request, reply = (step for step in steps if step.control is None)
        ack = request.stop if request.stop < reply.start else 0
        rows = request.start, request.stop - 1, reply.start, reply.stop - 1, ack
        controls = [(step.start, byte) for step, (_, _, byte) in zip(steps, self._signals, strict=True) if byte]
        if len(self.outlines) >= _MOST_OUTLINES:
            self.outlines.clear()
        self.outlines[match[0]] = Outline(self.discipline, match[0], steps, *rows), controls
        return self.outlines[match[0]]


@cache
def paths_by_first_byte(
    disciplines: tuple[Discipline, ...], framing: Framing, is_swapped: bool, datagrams: bool
) -> dict[int, list[OrdinaryPath]]:
    paths: dict[int, list[OrdinaryPath]] = {}
    for discipline in disciplines:
        for path in _with_fillers([path for path in sorted(discipline.ordinary) if _has_usual_form(path, discipline)]):
            signals = list(_signals(path, framing))
            if len(signals) == len(path):
                made = OrdinaryPath(discipline, signals, is_swapped, datagrams)
                for byte in signals[0][2] or framing.starts:
                    paths.setdefault(byte, []).append(made)
    return paths


def _with_fillers(paths: list[tuple[Signal, ...]]) -> Iterator[tuple[Signal, ...]]:
    """A device may send a filler byte after the host's ACK, which a driver may read only after its next ENQ."""
    for path in paths:
        if path[-1] is On.HOST_ACK:
            yield *path, On.FILLER
        yield path
        if path[0] is On.ENQ:
            yield On.ENQ, On.FILLER, *path[1:]


def _has_usual_form(path: tuple[Signal, ...], discipline: Discipline) -> bool:
    """An ENQ and its answer, a request, its ACK, a reply and its ACK, of which only the frames must be there."""
    rest = path[2:] if path[0] is On.ENQ else path
    acknowledged = (On.DEVICE_ACK,) if discipline.acknowledges_requests else ()
    return rest in ((On.REQUEST, *acknowledged, On.REPLY), (On.REQUEST, *acknowledged, On.REPLY, On.HOST_ACK))


def _signals(path: tuple[Signal, ...], framing: Framing) -> Iterator[_Signal]:
    known: dict[Signal, _Signal] = {signal: (side, None, b"") for signal, side in _FRAME_SIDES.items()}
    for side in (DEVICE, HOST):
        for byte, control in framing.controls.items():
            signal = PLAIN_SIGNALS[side].get(control.kind)
            if signal and control.size == 1 and control.from_host in (None, side == HOST):
                known[signal] = side, control, bytes([byte])
    return (known[signal] for signal in path if signal in known)
