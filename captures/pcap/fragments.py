"""Puts IP fragments back together."""

from collections import Counter
from dataclasses import dataclass, field

from captures.chunk import SECOND
from captures.pcap.headers import Datagram, skip_extensions

MAX_DATAGRAMS = 128
MAX_FRAGMENTS = 256
_MAX_HELD = 2 * 65_535
# Identifications come round again, so an old fragment must not complete a new datagram.
_LIFETIME = 30 * SECOND
_INCOMPLETE = "IP fragment of an incomplete datagram"


@dataclass(slots=True)
class _Partial:
    started: int
    # By offset: the captured bytes, and how many were sent.
    pieces: dict[int, tuple[bytes, int]] = field(default_factory=dict)
    length: int | None = None
    held: int = 0

    def joined(self) -> bytes | None:
        """Once every fragment is here, return the payload up to the first byte that the capture cut off."""
        if self.length is None or self.held < self.length:
            return None
        payload = bytearray()
        covered = 0
        for offset, (data, size) in sorted(self.pieces.items()):
            if offset > covered:
                return None
            if len(payload) >= offset:
                payload += data[len(payload) - offset :]
            covered = max(covered, offset + size)
        return bytes(payload[: self.length])


class Fragments:
    def __init__(self, skipped: Counter[str]) -> None:
        self._skipped = skipped
        self._partials: dict[tuple[bytes, int, int], _Partial] = {}

    def add(self, datagram: Datagram, fragment: tuple[int, int, bool], time: int) -> Datagram | None:
        """Return the whole datagram if this fragment completes it."""
        identification, offset, more = fragment
        key = datagram.addresses, datagram.protocol, identification
        if key in self._partials and time - self._partials[key].started > _LIFETIME:
            self._drop(key)
        if key not in self._partials:
            if len(self._partials) >= MAX_DATAGRAMS:
                self._drop(next(iter(self._partials)))
            self._partials[key] = _Partial(time)
        partial = self._partials[key]

        size = len(datagram.payload) + datagram.lost
        if offset in partial.pieces:
            partial.held -= partial.pieces[offset][1]
        partial.pieces[offset] = datagram.payload, size
        partial.held += size
        if not more:
            partial.length = offset + size

        payload = partial.joined()
        if payload is None or partial.length is None:
            if len(partial.pieces) > MAX_FRAGMENTS or partial.held > _MAX_HELD:
                self._drop(key)
            return None
        del self._partials[key]
        return Datagram(datagram.addresses, *skip_extensions(datagram.protocol, payload), partial.length - len(payload))

    def finish(self) -> None:
        for key in list(self._partials):
            self._drop(key)

    def _drop(self, key: tuple[bytes, int, int]) -> None:
        self._skipped[_INCOMPLETE] += len(self._partials.pop(key).pieces)
