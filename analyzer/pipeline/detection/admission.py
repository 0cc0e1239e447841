"""Holds a link's first chunks back until detection can say what they are.

Traffic of ours goes on to be decoded. Other traffic is shown as an unknown device's where someone chose to record this
line, or where it is recognised; a network flow or a dump that may be anything is only counted. In both cases the link
is watched further, a batch of chunks at a time, since one of our devices may yet appear on it. A new link
to a device that has already proved ours is admitted at its first request.
"""

from collections.abc import Callable, Sequence

from analyzer.exchange import Exchange
from analyzer.pipeline.detection.known_devices import KnownDevices
from analyzer.pipeline.detection.probing import Probe
from analyzer.pipeline.detection.unknown_traffic import UnknownTraffic
from analyzer.pipeline.detection.votes import Votes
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
    """Each step returns the votes once the link has proved to carry POS traffic; `held` is then to be read."""

    # Takes the exchanges of an unknown device, which need no decoder. The listener sets it.
    deliver: Callable[[Exchange], None]

    def __init__(self, link: Link, protocols: Sequence[Protocol], swapped: bool | None, known: KnownDevices) -> None:
        self._link = link
        self._known = known
        # What an earlier link to the same address proved, until this one brings more than controls.
        self._expected = known.on(link)
        self._protocols = protocols
        self._swapped = swapped
        self._probe: Probe | None = None
        self._unknown: UnknownTraffic | None = None
        self._respite, self._next_respite = 0, _FIRST_RESPITE
        self.held: list[Chunk] = []
        # Packets of a network flow; bytes of anything else.
        self.dropped = 0

    @property
    def promising_since(self) -> int | None:
        """When the held chunks began, if they are likely to give exchanges."""
        if self._probe is None:
            return None
        if self._link.may_be_foreign and not self._probe.votes.frames and self._unknown is None:
            return None
        return self.held[0].time

    def feed(self, chunk: Chunk) -> Votes | None:
        if self._respite:
            self._respite -= 1
            self._drop([chunk])
            return None
        if self._expected and len(chunk.data) > 1:
            expected, self._expected = self._expected, None
            if expected.is_asked_by(chunk):
                self.held.append(chunk)
                self._probe = None
                return expected.votes
        probe = self._probe = self._probe or Probe(self._link, self._protocols, self._swapped)
        self.held.append(chunk)
        if chunk.data:
            probe.feed(chunk)
        if not (probe.is_decided() or probe.size >= _MOST_HELD_BYTES or len(self.held) >= _MOST_HELD_CHUNKS):
            return None
        admitted = self._conclude(probe)
        if admitted:
            self._known.note(self._link, admitted)
        if self._link.transport != "serial" and self._unknown is None:
            self._respite, self._next_respite = self._next_respite, 2 * self._next_respite
        return admitted

    def idle(self, now: int, has_paused: bool) -> Votes | None:
        probe = self._probe
        if probe is None:
            return None
        if has_paused:
            probe.pause()
        if self._unknown is not None:
            waited, patience = self.held[0].time, _PATIENCE
        elif probe.is_pos_traffic():
            waited, patience = self.held[0].time, _PATIENCE if probe.votes.frames else _PATIENCE_WITHOUT_FRAMES
        else:
            waited, patience = self.held[-1].time, _PATIENCE_FOREIGN
        return self._conclude(probe) if now - (waited or 0) >= patience else None

    def finish(self) -> Votes | None:
        if self._probe is None:
            return None
        return self._conclude(self._probe, is_all=True)

    def _conclude(self, probe: Probe, is_all: bool = False) -> Votes | None:
        self._probe = self._expected = None
        probe.flush()
        if not self._is_ours(probe, is_all):
            held, self.held = self.held, []
            if self._unknown is None:
                self._drop(held)
            else:
                for exchange in self._unknown.exchanges(held):
                    self.deliver(exchange)
            return None
        if probe.are_datagrams:
            self._link.transport = "udp"
        return probe.votes

    def _is_ours(self, probe: Probe, is_all: bool) -> bool:
        if self._unknown is not None:
            return probe.overturns(self._unknown.refusal)
        link = self._link
        is_pos_traffic = probe.is_pos_traffic() or any(chunk.mark in _DRIVER_MARKS for chunk in self.held)
        is_forced = len(self._protocols) == 1
        if is_forced or (link.transport != "serial" and not is_pos_traffic):
            return is_pos_traffic
        refusal = probe.refusal(is_all)
        if refusal is not None and (refusal.is_recognised or not link.may_be_foreign):
            self._unknown = UnknownTraffic(link, refusal, bool(self._swapped))
            return False
        return is_pos_traffic

    def _drop(self, chunks: list[Chunk]) -> None:
        sizes = [len(chunk.data) for chunk in chunks if chunk.data]
        self.dropped += sum(sizes) if self._link.transport == "serial" else len(sizes)
