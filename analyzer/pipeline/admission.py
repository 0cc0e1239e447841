"""Holds a link's first chunks back until detection can say what they are, and drops those of foreign traffic."""

from collections.abc import Sequence

from analyzer.pipeline.probing import Probe, are_datagrams
from captures.chunk import MILLISECOND, SECOND, Chunk, Link
from dissectors.protocol import Protocol

_MOST_HELD_BYTES = 32768
_MOST_HELD_CHUNKS = 512
_PATIENCE = 300 * MILLISECOND
_PATIENCE_WITHOUT_FRAMES = 3 * SECOND
_PATIENCE_FOREIGN = 30 * SECOND
# A network flow that proved foreign is looked at again after this many chunks, twice as many each time.
_FIRST_RESPITE = 1024
# Only a POS driver's log has these, so they admit a link that has no bytes at all.
_DRIVER_MARKS = ("timeout", "replied", "failure", "started")


class Admission:
    """Each step returns the probe once the link has proved to carry POS traffic; `held` is then to be read."""

    def __init__(self, link: Link, protocols: Sequence[Protocol], swapped: bool | None) -> None:
        self._link = link
        self._protocols = protocols
        self._swapped = swapped
        self._probe: Probe | None = None
        self._respite, self._next_respite = 0, _FIRST_RESPITE
        self.held: list[Chunk] = []
        # Packets of a network flow; bytes of anything else.
        self.dropped = 0

    @property
    def promising_since(self) -> int | None:
        """When the held chunks began, if they are likely to give exchanges."""
        if self._probe is None or (self._link.may_be_foreign and not self._probe.votes.frames):
            return None
        return self.held[0].time

    def feed(self, chunk: Chunk) -> Probe | None:
        if self._respite:
            self._respite -= 1
            self._drop([chunk])
            return None
        probe = self._probe = self._probe or Probe(self._link, self._protocols, self._swapped)
        self.held.append(chunk)
        if chunk.data:
            probe.feed(chunk)
        if not (probe.is_decided() or probe.size >= _MOST_HELD_BYTES or len(self.held) >= _MOST_HELD_CHUNKS):
            return None
        if self._link.transport != "serial":
            self._respite, self._next_respite = self._next_respite, 2 * self._next_respite
        return self._conclude(probe)

    def idle(self, now: int, has_paused: bool) -> Probe | None:
        probe = self._probe
        if probe is None:
            return None
        if has_paused:
            probe.pause()
        if probe.is_pos_traffic():
            waited, patience = self.held[0].time, _PATIENCE if probe.votes.frames else _PATIENCE_WITHOUT_FRAMES
        else:
            waited, patience = self.held[-1].time, _PATIENCE_FOREIGN
        return self._conclude(probe) if now - (waited or 0) >= patience else None

    def finish(self) -> Probe | None:
        if self._probe is None:
            return None
        self._probe.flush()
        return self._conclude(self._probe)

    def _conclude(self, probe: Probe) -> Probe | None:
        self._probe = None
        if not probe.votes.frames and are_datagrams(self._link, self.held, self._protocols):
            self._link.transport = "udp"
            probe = Probe(self._link, self._protocols, self._swapped)
            for chunk in self.held:
                probe.feed(chunk)
        if probe.is_pos_traffic() or any(chunk.mark in _DRIVER_MARKS for chunk in self.held):
            return probe
        self._drop(self.held)
        self.held = []
        return None

    def _drop(self, chunks: list[Chunk]) -> None:
        sizes = [len(chunk.data) for chunk in chunks if chunk.data]
        self.dropped += sum(sizes) if self._link.transport == "serial" else len(sizes)
