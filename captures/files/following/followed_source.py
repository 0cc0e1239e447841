"""The source that growing files and pipes make."""

import os
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from pathlib import PurePath
from threading import Event

from captures.chunk import Chunk, Link
from captures.files.capture_file import ReadingOptions
from captures.files.containers.kinds import kind_of
from captures.files.discovery import check_request
from captures.files.following.folder import Folder, by_log, log_files
from captures.files.following.growing_file import MARK_BYTES, open_shared
from captures.files.following.growing_log import GrowingLog, LogFiles
from captures.files.following.pipe import POLL_SECONDS, is_pipe, pipe_pieces
from captures.files.following.track import Track
from captures.files.members import STANDARD_INPUT, Member, members_on_disk
from captures.files.seams import MAX_LINKS_REMEMBERED
from captures.source import Lull, Notice, Source

# A host's ACK, or a driver's word on a reply, is written well within this.
_LONG_LULL_SECONDS = 0.15
_LONGEST_LULL_SECONDS = 0.25
# A log that is truncated every minute must not fill the memory with notices.
_MOST_NOTICES = 1000


class FollowedSource(Source):
    """Reads what is there, then waits for more until `stopping` is set or every pipe has ended.

    Unless `is_live` says so at once, it turns `live` when it first has to wait, which it never does for `cat`.
    """

    is_followed = True
    # It only feeds a screen: it neither forwards nor records.
    is_essential = False

    def __init__(self, names: Sequence[str], options: ReadingOptions, *, is_live: bool, hides_names: bool) -> None:
        check_request(names, options.input_format)
        super().__init__(", ".join(map(_shown, names)))
        self.live = self._is_asked_to_follow = is_live
        self.listening = Notice(f"following {self.name}", f"слежу за {self.name}")
        # A plain flag, as a signal handler may set it at any moment.
        self.stopping = False
        self._options, self._hides_names = options, hides_names
        self._news = Event()
        self._tracks: list[Track] = []
        self._folders: list[Folder] = []
        self._track_of: dict[Link, Track] = {}
        files = [file for name in dict.fromkeys(names) for file in self._follow_unless_file(name)]
        for parts in by_log(files).values():
            self._add_log(log_files(parts, options), is_found=False)

    @property
    def has_input(self) -> bool:
        return any(track.has_input or track.has_ended for track in self._tracks)

    def start(self) -> None:
        """Read as far as the first chunk or lull, so that most errors come at once."""
        self._list_folders()
        for track in self._tracks:
            track.refill()
        if self._is_asked_to_follow and self.has_input and all(track.is_caught_up for track in self._tracks):
            self._tell(_no_traffic_yet(self.name))
        if not self.live:
            self.name = self._tracks[0].name or self.name

    def __iter__(self) -> Iterator[Chunk | Lull]:
        # When each track last gave a chunk, until a long lull has followed that.
        last_chunks: dict[Track, float] = {}
        # When any track last gave one, until the longest lull has followed that.
        latest: float | None = None
        try:
            while not all(track.has_ended for track in self._tracks) or (self._folders and not self.stopping):
                self._news.clear()
                for track, chunks in self._runs():
                    yield from chunks
                    last_chunks[track] = latest = time.monotonic()
                if all(track.has_ended for track in self._tracks) and not self._folders:
                    return
                now = time.monotonic()
                quiet = [track for track, last in last_chunks.items() if now - last >= _LONG_LULL_SECONDS]
                for track in quiet:
                    del last_chunks[track]
                is_longest = latest is not None and now - latest >= _LONGEST_LULL_SECONDS
                latest = None if is_longest else latest
                yield Lull(bool(quiet) or is_longest, is_longest)
                self._news.wait(POLL_SECONDS)
                self._list_folders()
        finally:
            self.close()
            for track in self._tracks:
                track.is_abandoned = True

    def are_in_step(self, one: Link, other: Link) -> bool:
        """One driver may flush long after another."""
        return self._track_of.get(one) is self._track_of.get(other)

    def close(self) -> None:
        self.stopping = True

    def _runs(self) -> Iterator[tuple[Track, Iterable[Chunk]]]:
        """All that is written so far, the oldest first."""
        while True:
            for track in self._tracks:
                track.refill()
            ready = [track for track in self._tracks if track.ready]
            if not ready:
                return
            if len(self._tracks) == 1 and not self._folders:
                yield ready[0], ready[0].ready
                ready[0].ready.clear()
                continue
            track = min(ready, key=lambda each: each.ready[0].time or 0)
            count = len(track.ready) if len(ready) == 1 else 1
            yield track, [self._noted(track.ready.popleft(), track) for _ in range(count)]

    def _noted(self, chunk: Chunk, track: Track) -> Chunk:
        if chunk.link not in self._track_of:
            if any(link.name == chunk.link.name and other is not track for link, other in self._track_of.items()):
                chunk.link.name += f" ({PurePath(chunk.file or '').name})"
            self._track_of[chunk.link] = track
            if len(self._track_of) > MAX_LINKS_REMEMBERED:
                del self._track_of[next(iter(self._track_of))]
        return chunk

    def _follow_unless_file(self, name: str) -> list[Member]:
        if is_pipe(name):
            pieces = partial(pipe_pieces, name, lambda: self.stopping)
            self._add([Member(name, _shown(name), name, pieces, is_pipe=True)])
        elif name == STANDARD_INPUT:
            self._add(members_on_disk(name))
        elif not os.path.isfile(name):
            # What is not there yet may turn out to be either.
            self._folders.append(Folder(name, self._options, self._tell))
            return [] if os.path.isdir(name) else list(members_on_disk(name))
        else:
            return list(members_on_disk(name))
        return []

    def _list_folders(self) -> None:
        for folder in () if self.stopping else self._folders:
            for files in folder.new_logs():
                self._add_log(files, is_found=True)

    def _add_log(self, files: LogFiles, *, is_found: bool) -> None:
        if _is_wrapped(files.path):
            self._add([*files.earlier, *members_on_disk(files.path)], is_found=is_found)
        else:
            self._add(GrowingLog(files, self._tell, lambda: self.stopping).parts(), is_found=is_found)

    def _add(self, parts: Iterable[Member | None], *, is_found: bool = False) -> None:
        track = Track(parts, self, self._options, self._news, hides_names=self._hides_names, is_found=is_found)
        self._tracks.append(track)

    def _tell(self, notice: Notice) -> None:
        if notice not in self.notices[-_MOST_NOTICES:]:
            self.notices.append(notice)


def _is_wrapped(path: str) -> bool:
    """An archive or a document does not grow. A driver's log in HTML does."""
    with suppress(OSError), open_shared(path) as stream:
        return kind_of(stream.read(MARK_BYTES)) not in (None, "html")
    return False


def _no_traffic_yet(name: str) -> Notice:
    return Notice(
        f"{name}: no traffic in it so far. If none comes, turn on the logging of bytes in the driver.",
        f"{name}: обмена пока нет. Если он не появится, включите в драйвере запись байтов в журнал.",
    )


def _shown(name: str) -> str:
    return "stdin" if name == STANDARD_INPUT else PurePath(name).name or name
