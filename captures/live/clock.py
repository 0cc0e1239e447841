"""The time of day for stamps, made proof against the system's clock being set."""

import time

from captures.chunk import MILLISECOND

# A smaller difference is only the pause between reading the two clocks.
_STEP = 100 * MILLISECOND


class Clock:
    def __init__(self) -> None:
        # Before Python 3.13, `monotonic` ticks every 15.6 ms on Windows; `perf_counter` is fine everywhere.
        self._origin = time.time_ns() - time.perf_counter_ns()
        # How far this clock was ahead of the system's before that was last set, and is now.
        self._was_ahead = self._ahead = 0

    def now(self) -> int:
        return self._origin + time.perf_counter_ns()

    def from_system(self, stamp: int) -> int:
        """Convert a recent stamp that the kernel or Npcap has put on a packet.

        When the system's clock is set, the kernel's stamps follow it, apart from those that wait in a buffer. Npcap's
        by default do not. So of the possible readings, the nearest to the present that is not after it is taken.
        """
        now = self.now()
        ahead = now - time.time_ns()
        if abs(ahead - self._ahead) > _STEP and abs(self.now() - now) < _STEP // 2:
            self._was_ahead, self._ahead = self._ahead, ahead
        if not self._ahead and not self._was_ahead:
            return stamp
        readings = stamp, stamp + self._was_ahead, stamp + self._ahead
        return max((reading for reading in readings if reading <= now + _STEP // 2), default=min(readings))
