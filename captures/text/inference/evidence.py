"""What the frame test makes of some rows of bytes: which are frames, whose they are, and how much that proves."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from captures.chunk import DEVICE, HOST, Side
from captures.frames import FoundFrame, FrameTest
from captures.text.hexpairs import HEX_ROW
from captures.text.inference.notation import Notation, notations_in
from captures.text.inference.usual_words import suggested_side

# As much as one well-formed request proves.
ENOUGH_PROOF = 4
LONGEST_LINE = 8192
_SHORTEST_FRAME = 4
# A shorter row is not one that a logger broke off for its length.
SHORTEST_FULL_ROW = 8
_MOST_ROWS_IN_A_FRAME = 32


class RowFrame(NamedTuple):
    data: bytes
    first_row: int
    last_row: int
    proof: int
    side: Side | None


@dataclass
class RowEvidence:
    frames: list[RowFrame]
    # For each row, its bytes that are in no frame.
    leftovers: list[bytes]
    # For each row, whether those are all controls.
    is_clean: list[bool]

    @property
    def proof(self) -> int:
        return sum({frame.data: frame.proof for frame in self.frames}.values())

    @property
    def explained(self) -> int:
        controls = sum(len(rest) for rest, is_clean in zip(self.leftovers, self.is_clean, strict=True) if is_clean)
        return controls + sum(len(frame.data) for frame in self.frames)

    @property
    def unexplained(self) -> int:
        return sum(len(rest) for rest, is_clean in zip(self.leftovers, self.is_clean, strict=True) if not is_clean)


def weigh(rows: Sequence[bytes], test: FrameTest) -> RowEvidence:
    """The rows are in the log's order. The sides take turns, so a frame's rows are next to each other."""
    stream, controls = b"".join(rows), bytes(test.controls)
    starts = [0, *accumulate(map(len, rows))]
    leftovers = list(rows)
    frames = []

    def take(found: FoundFrame, offset: int) -> None:
        start, end = offset + found.start, offset + found.end
        first, last = bisect_right(starts, start) - 1, bisect_right(starts, end - 1) - 1
        side: Side | None = HOST if found.lean > 0 else DEVICE if found.lean < 0 else None
        frames.append(RowFrame(stream[start:end], first, last, found.proof, side))
        for row in range(first, last + 1):
            # Frames are taken from the end backwards, so that the offsets in a row hold.
            rest = leftovers[row]
            leftovers[row] = rest[: max(0, start - starts[row])] + rest[end - starts[row] :]

    for found in reversed(test.find(stream)):
        take(found, 0)
    for row, data in enumerate(rows):
        if len(leftovers[row]) == len(data) and len(message := data.lstrip(controls)) >= _SHORTEST_FRAME - 1:
            offset = starts[row + 1] - len(message)
            for last in _possible_last_rows(rows, leftovers, row):
                if whole := test.unconfirmed(stream[offset : starts[last + 1]]):
                    take(whole, offset)
                    break
    frames.sort(key=lambda frame: frame.first_row)
    return RowEvidence(frames, leftovers, [not rest.strip(controls) for rest in leftovers])


def _possible_last_rows(rows: Sequence[bytes], leftovers: list[bytes], first: int) -> Iterator[int]:
    for last in range(first, min(len(rows), first + _MOST_ROWS_IN_A_FRAME)):
        if len(leftovers[last]) < len(rows[last]):
            return
        yield last
        if len(rows[last]) < max(SHORTEST_FULL_ROW, len(rows[first])):
            return


def frames_in(line: str, test: FrameTest) -> list[bytes]:
    """The frames that lie whole in one line and are no accident, in whatever notation."""
    line = line[:LONGEST_LINE]
    for notation in notations_in(line):
        for run in re.findall(notation.run, line):
            if len(run) >= 2 * _SHORTEST_FRAME and (frames := proved_frames(notation.decode(run), test)):
                return frames
    return []


def looks_like_traffic(line: str) -> bool:
    """Whether a line has a word for a direction and then a row of hex, whatever device that is for."""
    row = HEX_ROW.search(line, 0, LONGEST_LINE)
    return bool(row and any(map(suggested_side, re.findall(r"\w+|[<>]+", line[: row.start()].lstrip("> ")))))


def unfinished_frames_in(line: str, notation: Notation, test: FrameTest) -> list[bytes]:
    """The first bytes of each long run that begins like a frame and stops short."""
    runs = map(notation.decode, re.findall(notation.run, line[:LONGEST_LINE]))
    return [run[:SHORTEST_FULL_ROW] for run in runs if len(run) >= SHORTEST_FULL_ROW and test.unfinished(run) == run]


def proved_frames(data: bytes, test: FrameTest) -> list[bytes]:
    """Frames that are a small part of the bytes are luck: a long dump of anything holds a few."""
    frames = [frame.data for frame in weigh([data], test).frames if frame.proof >= ENOUGH_PROOF]
    return frames if 2 * sum(map(len, frames)) >= len(data) else []
