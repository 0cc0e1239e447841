"""Each link of a capture goes on from one part to the next, though every part has a reader of its own."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from captures.chunk import DEVICE, HOST, Chunk, Link, Side
from captures.files.rotation import DAY, SEAMLESS
from captures.stretch import Stretch

MAX_LINKS_REMEMBERED = 4096
_OTHER_SIDE: dict[Side | None, Side | None] = {HOST: DEVICE, DEVICE: HOST, None: None}


class Seams:
    def __init__(self, is_unnamed: Callable[[Link], bool]) -> None:
        self._is_unnamed = is_unnamed
        # The links of the earlier parts that are still open, the latest used last. Each has the transport that its
        # reader gave it, since the analysis may correct that.
        self._earlier: dict[Link, str] = {}
        self._last_time = 0

    def continued(self, part: Iterable[Chunk]) -> Iterator[Chunk]:
        shift = None
        # Each link as the reader made it: the link that it continues, and whether it has the sides the other way.
        links: dict[Link, tuple[Link, bool]] = {}
        transports: dict[Link, str] = {}
        for chunk in part:
            if shift is None:
                shift = self._days_passed(chunk) * DAY
            own = chunk.link
            if own not in links:
                links[own], transports[own] = self._take_over(own), own.transport
                if len(links) > MAX_LINKS_REMEMBERED:
                    oldest = next(iter(links))
                    del links[oldest], transports[oldest]
            chunk.link, is_swapped = links[own]
            if isinstance(chunk, Stretch):
                self._carry_over(chunk, shift, is_swapped)
                yield chunk
                continue
            if is_swapped:
                chunk.side = _OTHER_SIDE[chunk.side]
            if chunk.time is not None:
                self._last_time = chunk.time = chunk.time + shift
            if chunk.mark == "closed":
                del links[own], transports[own]
            yield chunk
        still_open = [(link, transports[own]) for own, (link, _) in links.items()]
        self._earlier = dict([*self._earlier.items(), *still_open][-MAX_LINKS_REMEMBERED:])

    def _carry_over(self, stretch: Stretch, shift: int, is_swapped: bool) -> None:
        if is_swapped:
            stretch.swap_sides()
        if shift:
            stretch.shift(shift)
        self._last_time = next((time for time in reversed(stretch.times) if time is not None), self._last_time)

    def _days_passed(self, first: Chunk) -> int:
        """Times of day are counted from the midnight before the first part."""
        if first.time is None or first.link.clock != "time-of-day":
            return 0
        return max(0, -((first.time + SEAMLESS - self._last_time) // DAY))

    def _take_over(self, link: Link) -> tuple[Link, bool]:
        is_unnamed = self._is_unnamed
        alike = [old for old in reversed(self._earlier) if self._earlier[old] == link.transport]
        alike = [old for old in alike if _traits(old) == _traits(link)]
        same = (old for old in alike if old.name == link.name or old.host)
        unnamed = (old for old in alike if (is_unnamed(old) or is_unnamed(link)) and _is_lane(old) == _is_lane(link))
        old = next(chain(same, unnamed), None)
        if old is None:
            return link, False
        del self._earlier[old]
        return old, old.host != link.host


def _is_lane(link: Link) -> bool:
    """A thread that talks to a second device has a link of its own, named "log [thread]"."""
    return link.name.endswith("]")


def _traits(link: Link) -> object:
    # A part that begins with a reply may take the device for the host, so the ends are in no order.
    return link.clock, link.directions == "mixed", link.bare_payloads, {link.host, link.device}
