"""The time of day for stamps, made proof against the system's clock being set."""

import time

from captures.chunk import MILLISECOND

# A smaller difference is only the pause between reading the two clocks.
_STEP = 100 * MILLISECOND


class Clock:
    def __init__(self) -> None:
        # Before Python 3.13, `monotonic` ticks every 15.6 ms on Windows; `perf_counter` is fine everywhere.
        self._origin = time.time_ns() - time.perf_counter_ns()
        self._ahead_of_system = 0

    def now(self) -> int:
        return self._origin + time.perf_counter_ns()

    def from_system(self, stamp: int) -> int:
        """Convert a recent stamp of the system's clock, such as the kernel puts on a packet."""
        ahead = self.now() - time.time_ns()
        if abs(ahead - self._ahead_of_system) > _STEP:
            self._ahead_of_system = ahead
        return stamp + self._ahead_of_system
