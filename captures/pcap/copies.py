"""Knows a packet that was captured more than once.

Equal bytes alone never make a copy, as repeated polls and retries are real. It takes one of these:

- The packet is seen from another vantage: leaving and arriving on loopback, or on a bridge and on its port.
- It has the same IP identification, from a sender that gives each packet a new one. Windows' pktmon logs a packet at
  every component of the network stack, all on one interface.
- The identification proves nothing (IPv6 has none, and small devices keep it constant), but the packet comes again
  within microseconds, sooner than any timeout. That is believed of a sender with a constant identification only
  once the capture has shown copies of the second kind.
"""

from collections.abc import Hashable

from captures.chunk import MICROSECOND, MILLISECOND

_REMEMBERED = 1024
# pktmon copies every packet, so after this many with no copy the search is given up, as it slows the reading.
_PATIENCE = 2000
_WITHIN = 50 * MILLISECOND
_AT_ONCE = 200 * MICROSECOND
# With no IPv4 to show copies, only this is too soon for a program to have sent the packet again.
_AT_ONCE_IN_IPV6 = 10 * MICROSECOND


class Copies:
    def __init__(self) -> None:
        self._recent: dict[int, tuple[Hashable, int]] = {}
        # The identifications of each route's latest two packets.
        self._senders: dict[bytes, tuple[bytes | None, bytes]] = {}
        self._has_numbered_copies = False
        # How many more packets are worth passing to `is_logged_again`.
        self.patience = _PATIENCE

    def is_from_other_vantage(self, datagram: Hashable, vantage: Hashable, time: int) -> bool:
        key = hash(datagram)
        first = self._recent.get(key)
        if first and first[0] != vantage and abs(time - first[1]) <= _WITHIN:
            return True
        self._remember(key, vantage, time)
        return False

    def is_logged_again(self, route: bytes, identification: bytes, content: Hashable, time: int) -> bool:
        """`identification` is empty for IPv6."""
        is_copy = self._is_logged_again(route, identification, content, time)
        self.patience = _PATIENCE if is_copy else self.patience - (not self._has_numbered_copies)
        return is_copy

    def _is_logged_again(self, route: bytes, identification: bytes, content: Hashable, time: int) -> bool:
        key = hash((route, identification, content))
        earlier = self._recent.get(key)
        self._remember(key, None, time)
        if earlier is None or abs(time - earlier[1]) > _WITHIN:
            if len(self._senders) >= _REMEMBERED:
                self._senders.clear()
            last = self._senders.get(route)
            self._senders[route] = last[1] if last else None, identification
            return False
        before, latest = self._senders.get(route, (None, identification))
        if before is not None and before != latest:
            self._has_numbered_copies = True
            return True
        pause = abs(time - earlier[1])
        if self._has_numbered_copies or (identification and before is None):
            return pause <= _AT_ONCE
        return not identification and pause <= _AT_ONCE_IN_IPV6

    def _remember(self, key: int, vantage: Hashable, time: int) -> None:
        if len(self._recent) >= 2 * _REMEMBERED:
            self._recent = dict(list(self._recent.items())[_REMEMBERED:])
        self._recent.pop(key, None)
        self._recent[key] = vantage, time
