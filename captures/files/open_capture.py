"""One capture being read: its parts one after another, with each link going on from part to part."""

from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain
from pathlib import PurePath

from captures.chunk import DEVICE, HOST, Chunk, Link, Side
from captures.files.capture_file import CaptureFile, ReadingOptions
from captures.files.open_member import OpenMember
from captures.files.rotation import DAY, SEAMLESS, Capture
from captures.source import Source

MAX_LINKS_REMEMBERED = 4096
_OTHER_SIDE: dict[Side | None, Side | None] = {HOST: DEVICE, DEVICE: HOST, None: None}


class OpenCapture:
    """Reads as far as the first chunk, so that most errors come at once. Only one part is open at a time."""

    def __init__(self, parts: Capture, source: Source, options: ReadingOptions) -> None:
        # The newest part has the log's plain name.
        self.member = parts[-1]
        self.format = ""
        self.one_wire = self.is_parked = False
        self._parts, self._source, self._options = parts, source, options
        self._file_names = {name for part in parts for name in (part.path, part.name, PurePath(part.path).name)}
        self._resources = ExitStack()
        self._input: OpenMember | None = None
        self._bytes_before = 0
        self._counts_before = len(source.notices), source.packets, source.skipped.copy()
        try:
            chunks = self._read()
            self.first = next(chunks, None)
        except BaseException:
            self.close()
            raise
        self.chunks: Iterator[Chunk] = chain([self.first] if self.first else [], chunks)

    @property
    def size(self) -> int | None:
        if self._input and self._input.size is None:
            return None
        return sum(part.size or 0 for part in self._parts)

    @property
    def bytes_read(self) -> int:
        return self._bytes_before + (self._input.bytes_read if self._input else 0)

    def park(self) -> None:
        """Give back the file and the reader's memory, and start again when the chunks are asked for."""
        self.close()
        source = self._source
        told, source.packets, skipped = self._counts_before
        del source.notices[told:]
        source.skipped &= skipped
        self.is_parked, self._input, self._bytes_before = True, None, 0
        self.chunks = self._read()

    def close(self) -> None:
        self._resources.close()

    def is_named_after_file(self, link: Link) -> bool:
        """A log names its port only where it opens it, so one part may know the name and the next not."""
        return link.name in self._file_names

    def _read(self) -> Iterator[Chunk]:
        seams = _Seams(self)
        for part in self._parts:
            self._bytes_before, self._input = self.bytes_read, None
            file = CaptureFile(part, self._source, self._resources, self._options)
            self._input = file.input
            self._resources.callback(self._let_go)
            if file.first or not self.format:
                self.format, self.one_wire = file.format, file.one_wire
            yield from file.chunks if len(self._parts) == 1 else seams.continued(file)
            self.close()

    def _let_go(self) -> None:
        if self._input and self._input.size is not None:
            self._bytes_before, self._input = self.bytes_read, None


class _Seams:
    def __init__(self, capture: OpenCapture) -> None:
        self._capture = capture
        # The links of the earlier parts that are still open, the latest used last.
        self._earlier: dict[Link, None] = {}
        self._last_time = 0

    def continued(self, file: CaptureFile) -> Iterator[Chunk]:
        shift = self._days_passed(file.first) * DAY
        # Each link as the reader made it: the link that it continues, and whether it has the sides the other way.
        links: dict[Link, tuple[Link, bool]] = {}
        for chunk in file.chunks:
            own = chunk.link
            if own not in links:
                links[own] = self._take_over(own)
                if len(links) > MAX_LINKS_REMEMBERED:
                    del links[next(iter(links))]
            chunk.link, is_swapped = links[own]
            if is_swapped:
                chunk.side = _OTHER_SIDE[chunk.side]
            if chunk.time is not None:
                self._last_time = chunk.time = chunk.time + shift
            if chunk.mark == "closed":
                del links[own]
            yield chunk
        self._earlier = dict.fromkeys([*self._earlier, *(link for link, _ in links.values())][-MAX_LINKS_REMEMBERED:])

    def _days_passed(self, first: Chunk | None) -> int:
        """Times of day are counted from the midnight before the first part."""
        if first is None or first.time is None or first.link.clock != "time-of-day":
            return 0
        return max(0, -((first.time + SEAMLESS - self._last_time) // DAY))

    def _take_over(self, link: Link) -> tuple[Link, bool]:
        is_unnamed = self._capture.is_named_after_file
        alike = [old for old in reversed(self._earlier) if _traits(old) == _traits(link)]
        same = (old for old in alike if old.name == link.name or old.host)
        old = next(chain(same, (old for old in alike if is_unnamed(old) or is_unnamed(link))), None)
        if old is None:
            return link, False
        del self._earlier[old]
        return old, old.host != link.host


def _traits(link: Link) -> object:
    # A part that begins with a reply may take the device for the host, so the ends are in no order.
    return link.transport, link.clock, link.directions == "mixed", link.bare_payloads, {link.host, link.device}
