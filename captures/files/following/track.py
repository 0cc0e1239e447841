"""One followed input, read in a thread of its own, since the readers wait for their bytes."""

from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from itertools import chain
from pathlib import PurePath
from queue import Empty, Full, Queue
from threading import Event, Thread
from typing import Literal

from captures.chunk import Chunk
from captures.files.capture_file import PacketMemory, ReadingOptions
from captures.files.discovery import captures_in
from captures.files.file_source import FileSource
from captures.files.following.pipe import POLL_SECONDS
from captures.files.following.young_text import YoungText
from captures.files.members import BrokenContent, Member, Pieces
from captures.files.seams import Seams
from captures.source import CaptureError, NotChecked, Source

_BATCH_CHUNKS = 512
_BATCHES_AHEAD = 2

_Item = list[Chunk] | Exception | Literal["caught up", "ended"]


class _Abandoned(BaseException):
    """Nobody takes the chunks any more."""


class Track:
    """`refill`, `ready` and the flags beside it belong to the thread that takes the chunks."""

    def __init__(
        self,
        parts: Iterable[Member | None],
        source: Source,
        options: ReadingOptions,
        news: Event,
        *,
        hides_names: bool,
        is_found: bool,
    ) -> None:
        """`is_found`: it lies in a folder, so a fault in it must not end the following of the others."""
        self.ready: deque[Chunk] = deque()
        self.is_caught_up = self.has_ended = self.is_abandoned = self.has_input = False
        # What an archive in a pipe turned out to hold.
        self.name = ""
        self._source, self._news, self._hides_names = source, news, hides_names
        self._forgives = is_found
        self._options = replace(options, packet_memory=PacketMemory())
        self._queue: Queue[_Item] = Queue(_BATCHES_AHEAD)
        self._batch: list[Chunk] = []
        self._has_told_lull = False
        self._file_names: deque[str] = deque(maxlen=64)
        self._seams = Seams(lambda link: link.name in self._file_names or link.name == self._first_name)
        self._first_name = ""
        Thread(target=self._run, args=(parts,), name="follower", daemon=True).start()

    def refill(self) -> None:
        """Wait until there are chunks, unless all that is written has been read."""
        while not (self.ready or self.has_ended):
            try:
                item = self._queue.get(not self.is_caught_up, POLL_SECONDS)
            except Empty:
                if self.is_caught_up:
                    return
                continue
            if isinstance(item, Exception):
                self.has_ended = True
                raise item
            self.is_caught_up, self.has_ended = item == "caught up", item == "ended"
            if isinstance(item, list):
                self.ready.extend(item)

    def _run(self, parts: Iterable[Member | None]) -> None:
        with suppress(_Abandoned):
            last: _Item = "ended"
            try:
                for part in parts:
                    if part:
                        self._read(part)
                        self._forgives = True
                    else:
                        self._catch_up()
            except Exception as error:
                last = error
            self._hand_over()
            self._put(last)

    def _read(self, part: Member) -> None:
        self._file_names += part.path, part.name, PurePath(part.path).name
        self._first_name = self._first_name or part.name
        if not part.is_pipe:
            self._read_whole(part, None)
            return
        pieces, young = part.stored(), YoungText(part, self._options)
        try:
            for piece in pieces:
                if piece:
                    self.has_input = True
                    young.add(piece)
                else:
                    self._give(self._seams.continued(young.news()))
                    self._source.format = self._source.format or young.format
                    self._catch_up()
                if young.is_grown:
                    break
        except BrokenContent as damage:
            raise CaptureError(*(f"{part.name}: {text}" for text in damage.notice)) from damage
        grown = chain(young.pieces, self._waited_for(pieces))
        self._read_whole(replace(part, stored=lambda: grown), young)
        # A reader may give up before the end, and the file must not then be read anew.
        deque(grown, maxlen=0)

    def _read_whole(self, part: Member, young: YoungText | None) -> None:
        try:
            self._give_chunks_of(part, young)
        except CaptureError as error:
            if not self._forgives:
                raise
            self._source.notices.append(NotChecked(*error.notice))

    def _give_chunks_of(self, part: Member, young: YoungText | None) -> None:
        source = self._source
        captures = captures_in([part], self._options, hide_inner_names=self._hides_names)
        with closing(FileSource(captures, self._options, telling=source)) as file:
            self.name, source.format = file.name, file.format
            chunks = young.without_given(file) if young and young.has_given else iter(file)
            try:
                self._give(self._seams.continued(chunks) if source.live else chunks)
            finally:
                source.packets += file.packets

    def _waited_for(self, pieces: Pieces) -> Iterator[bytes]:
        for piece in pieces:
            if piece:
                yield piece
            else:
                self._catch_up()

    def _give(self, chunks: Iterable[Chunk]) -> None:
        batch = self._batch
        for chunk in chunks:
            batch.append(chunk)
            if len(batch) >= _BATCH_CHUNKS:
                self._hand_over()

    def _hand_over(self) -> None:
        if self._batch:
            self._put(self._batch.copy())
            self._batch.clear()
            self._has_told_lull = False

    def _catch_up(self) -> None:
        self._source.live = True
        self._hand_over()
        if not self._has_told_lull:
            self._has_told_lull = True
            self._put("caught up")

    def _put(self, item: _Item) -> None:
        while not self.is_abandoned:
            with suppress(Full):
                self._queue.put(item, timeout=POLL_SECONDS)
                self._news.set()
                return
        raise _Abandoned
