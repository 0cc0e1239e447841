"""One capture being read: its parts one after another, with each link going on from part to part."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from itertools import chain
from pathlib import PurePath

from captures.chunk import Chunk, Link
from captures.files.capture_file import CaptureFile, PacketMemory, ReadingOptions
from captures.files.open_member import OpenMember
from captures.files.rotation import Capture
from captures.files.seams import Seams
from captures.source import Source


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
        seams = Seams(self.is_named_after_file)
        options = replace(self._options, packet_memory=self._options.packet_memory or PacketMemory())
        for part in self._parts:
            self._bytes_before, self._input = self.bytes_read, None
            file = CaptureFile(part, self._source, self._resources, options)
            self._input = file.input
            self._resources.callback(self._let_go)
            if file.first or not self.format:
                self.format, self.one_wire = file.format, file.one_wire
            yield from file.chunks if len(self._parts) == 1 else seams.continued(file.chunks)
            self.close()

    def _let_go(self) -> None:
        if self._input and self._input.size is not None:
            self._bytes_before, self._input = self.bytes_read, None
