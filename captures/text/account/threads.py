"""Finds the threads of a log that talk to different devices.

A program may serve one device from many threads in turn, so a thread's name proves nothing. An overlap does:

    [A] -> 02 05 10 ...
    [B] -> 05              B begins something
    [A] <- 06              and A goes on with what it had begun

Threads that overlap get different lanes; all others share the first.
"""

from captures.chunk import HOST, Chunk
from captures.stretch import SIDES, Stretch
from captures.text.account.entries import Batch, LoggedLink

ACK = b"\x06"
_MOST_THREADS = 1024
_MOST_AT_ONCE = 64
_FIRST_BEGINNINGS = 2
# One thread that talks on for longer than this, with no other in between, shows nothing more.
_TELLING_ROWS = 24


class Threads:
    def __init__(self) -> None:
        self.lanes: dict[str, int] = {}
        self.rivals: dict[str, set[str]] = {}
        # For each thread that has begun an exchange, the others that began one since its last line.
        self._interrupters: dict[str, set[str]] = {}
        self._last = ""
        self._beginnings = 0
        # One thread reads what another asked for, so threads say nothing of devices.
        self._are_shared = False

    def follow(self, batch: Batch) -> bool:
        """Whether a thread has changed its lane."""
        lanes = dict(self.lanes)
        for item in batch:
            if isinstance(item, Chunk) and isinstance(link := item.link, LoggedLink) and link.named_by == "nothing":
                if isinstance(item, Stretch):
                    for turn, data in zip(item.turns[:_TELLING_ROWS], item.pieces, strict=False):
                        self._take(link.thread, SIDES[turn] == HOST and data != ACK)
                else:
                    self._take(link.thread, item.side == HOST and item.data != ACK)
        if self._are_shared:
            self.lanes, self.rivals = {}, {}
        return lanes != self.lanes

    def _take(self, thread: str, begins: bool) -> None:
        interrupters = self._interrupters
        if begins:
            self._beginnings += 1
            if thread != self._last or thread not in interrupters:
                interrupters.pop(thread, None)
                for others in interrupters.values():
                    others.add(thread)
                interrupters[thread] = set()
                if len(interrupters) > _MOST_AT_ONCE:
                    del interrupters[next(iter(interrupters))]
            self._last = thread
        elif thread not in interrupters:
            # A log that was cut may begin in the middle of an exchange, so its first lines prove nothing.
            self._are_shared |= self._beginnings > _FIRST_BEGINNINGS and not self.rivals
        elif interrupters[thread]:
            for other in interrupters[thread]:
                self._part(thread, other)
            interrupters[thread], self._last = set(), ""

    def _part(self, first: str, second: str) -> None:
        if len(self.lanes) >= _MOST_THREADS or not first or not second:
            return
        self.rivals.setdefault(first, set()).add(second)
        self.rivals.setdefault(second, set()).add(first)
        for thread in (second, first) if second in self.lanes and first not in self.lanes else (first, second):
            self.lanes.setdefault(thread, self._free_lane(thread))
        if self.lanes[first] == self.lanes[second]:
            self.lanes[second] = self._free_lane(second)

    def _free_lane(self, thread: str) -> int:
        taken = {self.lanes.get(rival) for rival in self.rivals[thread]}
        return next(lane for lane in range(len(taken) + 1) if lane not in taken)
