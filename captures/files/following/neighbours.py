"""The files beside a followed log that rotation may have made of it, and which of them are new."""

import os
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from captures.files.following.growing_file import (
    MARK_BYTES,
    PCAPNG,
    PCAPNG_HEADER_BYTES,
    Identity,
    identity_of,
    open_shared,
)
from captures.files.part_names import PartName, part_name

name_of = lru_cache(maxsize=8192)(part_name)


class Neighbour(NamedTuple):
    path: str
    identity: Identity
    size: int
    modified: int
    head: bytes

    @property
    def name(self) -> PartName:
        return name_of(self.path)

    @property
    def age(self) -> tuple[int, str, int]:
        """Sorts the oldest first. Times are coarse, so the names settle a tie."""
        name = self.name
        return self.modified, name.date, (name.number or 0) * (1 if name.counts_up else -1)


class Neighbours:
    def __init__(self, path: str) -> None:
        self._folder, self._stem = os.path.dirname(path), name_of(path).stem
        self._listed: dict[str, Neighbour] = {}
        # How each file began that is not to be read again. A system soon gives a deleted file's identity to another.
        self._known: dict[Identity, bytes] = {}

    def look_at(self, path: str) -> Neighbour | None:
        with suppress(OSError):
            status = os.stat(path)
            facts = path, identity_of(status), status.st_size, status.st_mtime_ns
            if (earlier := self._listed.get(path)) and earlier[:4] == facts:
                return earlier
            with open_shared(path) as stream:
                found = self._listed[path] = Neighbour(*facts, stream.read(MARK_BYTES))
            return found
        return None

    def parts(self) -> list[Neighbour]:
        """Those with the log's name, but for rotation's marks; the oldest first."""
        paths = (path for path in self._paths() if name_of(path).stem == self._stem)
        found = sorted(filter(None, map(self.look_at, paths)), key=lambda each: each.age)
        self._listed = {each.path: each for each in found}
        return found

    def renamed(self, identity: Identity) -> str | None:
        for path in self._paths():
            with suppress(OSError):
                if identity_of(os.stat(path)) == identity:
                    return path
        return None

    def remember(self, identity: Identity, head: bytes) -> None:
        self._known.pop(identity, None)
        self._known[identity] = head
        if len(self._known) > 2 * len(self._listed) + MARK_BYTES:
            present = {each.identity for each in self._listed.values()} | {identity}
            self._known = {each: head for each, head in self._known.items() if each in present}

    def is_new(self, file: Neighbour) -> bool:
        known = self._known.get(file.identity)
        return bool(file.head) and not (known and begin_alike(known, file.head))

    def _paths(self) -> list[str]:
        with suppress(OSError), os.scandir(self._folder or ".") as entries:
            return [os.path.join(self._folder, entry.name) for entry in entries if entry.is_file()]
        return []


def begin_alike(one: bytes, other: bytes) -> bool:
    size = min(len(one), len(other))
    # A recorder rewrites its section header in place.
    start = PCAPNG_HEADER_BYTES if one.startswith(PCAPNG) else 0
    return one[start:size] == other[start:size] and (size > start or len(one) == len(other))
