"""The logs in a followed folder: those that are there, and those that appear."""

import os
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress

from captures.files.capture_file import ReadingOptions
from captures.files.containers.kinds import kind_of
from captures.files.containers.unpacking import unpacked
from captures.files.following.growing_file import MARK_BYTES, is_text, open_shared
from captures.files.following.neighbours import name_of
from captures.files.members import Member, members_on_disk
from captures.files.rotation import captures_among
from captures.source import Notice, Unread

MOST_LOGS = 64
_LISTING_SECONDS = 0.1
# A large folder is listed more rarely, so that this share of the time goes to it at most.
_LISTING_SHARE = 0.05


class Folder:
    def __init__(self, path: str, options: ReadingOptions, tell: Callable[[Notice], None]) -> None:
        self._path, self._options, self._tell = path, options, tell
        self._followed: set[str] = set()
        # The files that are no logs, each with its size when that was found.
        self._others: dict[str, int | None] = {}
        self._next_listing = 0.0

    def new_logs(self) -> Iterator[tuple[str, list[Member]]]:
        """For each, the file that is being written, and the parts before it."""
        began = time.monotonic()
        if began < self._next_listing:
            return
        logs: dict[str, list[Member]] = defaultdict(list)
        for file in members_on_disk(self._path):
            stem = name_of(file.path).stem
            if stem not in self._followed and file.size and self._others.get(file.path) != file.size:
                logs[stem].append(file)
        self._next_listing = began + max(_LISTING_SECONDS, (time.monotonic() - began) / _LISTING_SHARE)
        for stem, files in sorted(logs.items(), key=lambda log: -max(map(_modified, log[1]))):
            growing = [file for file in files if self._may_grow(file)]
            if not growing:
                continue
            if len(self._followed) >= MOST_LOGS:
                self._others.update((file.path, file.size) for file in files)
                self._tell(_too_many(os.path.basename(os.path.abspath(self._path))))
                continue
            self._followed.add(stem)
            parts = self._in_order(files)
            current = next((part for part in reversed(parts) if part.is_plain_file), growing[0])
            yield current.path, [part for part in parts if part.path != current.path]

    def _in_order(self, files: list[Member]) -> list[Member]:
        if len(files) == 1:
            return files
        members = [member for file in sorted(files, key=_modified) for member in unpacked(file) if not member.refusal]
        captures = sorted(captures_among(members, self._options), key=lambda parts: _modified(parts[-1]))
        return [part for parts in captures for part in parts]

    def _may_grow(self, file: Member) -> bool:
        from captures import pcap

        try:
            with open_shared(file.path) as stream:
                head = stream.read(MARK_BYTES)
        except OSError:
            # Its driver may have it to itself for now.
            return name_of(file.path).stem.endswith(".log")
        if pcap.recognise(head) or (is_text(head) and not kind_of(head)):
            return True
        self._others[file.path] = file.size
        return False


def _modified(file: Member) -> int:
    with suppress(OSError):
        return os.stat(file.path).st_mtime_ns
    return 0


def _too_many(name: str) -> Notice:
    return Unread(
        f"{name}: only {MOST_LOGS} logs of a folder are followed, and the others are not read. Name the one you need.",
        f"{name}: в папке отслеживается не больше {MOST_LOGS} журналов, остальные не читаются. Укажите нужный файл.",
    )
