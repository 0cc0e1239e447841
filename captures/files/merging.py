"""Several files on one timeline: the two wires of a line, a capture that goes on in another, or unrelated ones."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import TypeVar

from captures.chunk import Chunk, Link
from captures.files.open_capture import OpenCapture
from captures.files.rotation import SEAMLESS
from captures.files.seams import MAX_LINKS_REMEMBERED
from captures.files.wire_pairs import one_line, other_wire, time_of

_TRAITS = ("transport", "directions", "stamped_by_program", "bare_payloads", "host", "device")

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


@dataclass(eq=False)
class _Track:
    """The chunks of one file, or of a pair of wires, and how far they have been given out."""

    file: OpenCapture
    first: Chunk
    chunks: Iterator[Chunk]
    ended: bool = False
    last_time: int = 0
    # Each link as the reader made it, and the link that it is shown as.
    links: dict[Link, Link] = field(default_factory=dict)


def merged(files: list[OpenCapture]) -> Iterator[Chunk]:
    tracks = _tracks(files)
    return tracks[0].chunks if len(tracks) == 1 else _Timeline(tracks).chunks()


def _tracks(files: list[OpenCapture]) -> list[_Track]:
    tracks = []
    waiting = [file for file in files if file.first]
    while waiting:
        file = waiting.pop(0)
        if partner := other_wire(file, waiting):
            waiting.remove(partner)
            chunks = one_line([file, partner])
        elif file.one_wire:
            chunks = one_line([file])
        else:
            assert file.first
            tracks.append(_Track(file, file.first, file.chunks))
            continue
        first = next(chunks)
        tracks.append(_Track(file, first, chain([first], chunks)))
    return tracks


class _Timeline:
    def __init__(self, tracks: list[_Track]) -> None:
        self._tracks = tracks
        self._names: dict[str, _Track] = {}

    def chunks(self) -> Iterator[Chunk]:
        """Files with a common clock are interleaved; the others follow in the order given."""
        groups: dict[object, list[_Track]] = {}
        for track in self._tracks:
            clock = track.first.link.clock
            groups.setdefault(clock if clock in ("absolute", "time-of-day") else track, []).append(track)
        for group in groups.values():
            group.sort(key=lambda track: time_of(track.first))
            for _, track, chunk in heapq.merge(*map(self._timed, group), key=lambda entry: entry[0]):
                if chunk is None:
                    continue
                own = chunk.link
                chunk.link = track.links.get(own) or self._adopt(track, chunk, group)
                if chunk.mark == "closed":
                    track.links.pop(own, None)
                yield chunk

    @staticmethod
    def _timed(track: _Track) -> Iterator[tuple[int, _Track, Chunk | None]]:
        # A place is kept for it, so that a parked file is not opened before its time.
        yield time_of(track.first), track, None
        for chunk in track.chunks:
            track.last_time = chunk.time or track.last_time
            yield track.last_time, track, chunk
        track.ended = True

    def _adopt(self, track: _Track, chunk: Chunk, group: list[_Track]) -> Link:
        link = self._continued(track, chunk.link, group) or self._named_apart(track, chunk.link)
        track.links[chunk.link] = link
        _trim(track.links)
        _trim(self._names)
        return link

    @staticmethod
    def _continued(track: _Track, link: Link, group: list[_Track]) -> Link | None:
        """Take over the same port from a file that ended before this one began."""
        for earlier in reversed(group):
            if earlier.ended and _follows(track, earlier):
                for own in earlier.links:
                    if _same_port(own, earlier, link, track):
                        return earlier.links.pop(own)
        return None

    def _named_apart(self, track: _Track, link: Link) -> Link:
        opened = track.file.member
        names = [link.name, f"{link.name} ({opened.name})"] if link.name != opened.name else [link.name, opened.path]
        names.append(f"{link.name} ({self._tracks.index(track) + 1})")
        link.name = next((name for name in names if self._names.setdefault(name, track) is track), names[-1])
        return link


def _trim(table: dict[_Key, _Value]) -> None:
    if len(table) > MAX_LINKS_REMEMBERED:
        del table[next(iter(table))]


def _follows(track: _Track, earlier: _Track) -> bool:
    pause = time_of(track.first) - earlier.last_time
    return track.file.format == earlier.file.format and 0 <= pause <= SEAMLESS


def _same_port(old: Link, old_track: _Track, new: Link, new_track: _Track) -> bool:
    if any(getattr(old, trait) != getattr(new, trait) for trait in _TRAITS):
        return False
    # A log names its port only where it opens it, so one part may know the name and the next not.
    is_unnamed = old_track.file.is_named_after_file(old) or new_track.file.is_named_after_file(new)
    return is_unnamed or old.name.partition(" (")[0] == new.name.partition(" (")[0]
