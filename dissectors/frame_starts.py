"""Where in junk a frame may begin. Trying a start byte costs as much as reading a frame, so most are passed in bulk.

A stuck or wrongly clocked line can bring start bytes by the million. A real frame is soon told from them, since it has
a gap: four bytes in a row that start nothing, such as a password or a sum. So a start byte is tried only if a gap, or
the end of the burst, comes within `REACH` bytes of it:

    02 8F 02 01 17 02 ... 82 02 01 8F   02 05 10 1E 00 00 00 0B
    passed in one search  tried            the gap
"""

import re
from functools import cache

from dissectors.framings.base import Framing

REACH = 24
_GAP = 4


class FrameStarts:
    def __init__(self, framings: tuple[Framing, ...]) -> None:
        starts = re.escape(b"".join(framing.starts for framing in framings))
        self._next_start = re.compile(b"[%s]" % starts).search
        self._next_gap = re.compile(b"[^%s]{%d}" % (starts, _GAP)).search

    def find(self, data: bytes, start: int, stop: int, boundary: int | None) -> tuple[int, bool]:
        """The first start byte to try, or else `stop`; and whether it takes more bytes to say if it is one.

        `boundary` is where the burst ends, if that is known.
        """
        horizon = min(len(data) if boundary is None else boundary, stop + REACH)
        while match := self._next_start(data, start, stop):
            pos = match.start()
            gap = self._next_gap(data, pos, horizon)
            start = (gap.end() if gap else horizon + 1) - REACH
            if start <= pos:
                return pos, gap is None and boundary is None
        return stop, False


frame_starts = cache(FrameStarts)
