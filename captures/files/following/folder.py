"""Which logs some files make up, and the logs of a followed folder: those that are there, and those that appear."""

import os
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from captures.files.capture_file import ReadingOptions
from captures.files.containers.kinds import kind_of
from captures.files.containers.unpacking import unpacked
from captures.files.following.growing_file import MARK_BYTES, is_text, open_shared
from captures.files.following.growing_log import LogFiles
from captures.files.following.neighbours import name_of
from captures.files.members import BrokenContent, Member, members_on_disk
from captures.files.rotation import captures_among
from captures.source import Notice, Unread
from captures.text import decoding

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

    def new_logs(self) -> Iterator[LogFiles]:
        began = time.monotonic()
        if began < self._next_listing or not os.path.isdir(self._path):
            return
        unknown = [file for file in members_on_disk(self._path) if self._is_unknown(file)]
        self._next_listing = began + max(_LISTING_SECONDS, (time.monotonic() - began) / _LISTING_SHARE)
        for key, files in sorted(by_log(unknown).items(), key=lambda log: -max(map(_modified, log[1]))):
            if not [file for file in files if self._may_grow(file)]:
                continue
            if len(self._followed) >= MOST_LOGS:
                self._others.update((file.path, file.size) for file in files)
                self._tell(_too_many(os.path.basename(os.path.abspath(self._path))))
                continue
            self._followed.add(key)
            yield log_files(files, self._options)

    def _is_unknown(self, file: Member) -> bool:
        is_followed = file.path in self._followed or name_of(file.path).stem in self._followed
        return bool(file.size) and not is_followed and self._others.get(file.path) != file.size

    def _may_grow(self, file: Member) -> bool:
        from captures import pcap

        try:
            with open_shared(file.path) as stream:
                head, is_own = stream.read(MARK_BYTES), _is_own_output(os.fstat(stream.fileno()))
        except OSError:
            # Its driver may have it to itself for now.
            return name_of(file.path).stem.endswith(".log")
        if not is_own and (pcap.recognise(head) or (is_text(head) and not kind_of(head))):
            return True
        self._others[file.path] = file.size
        return False


def by_log(files: Iterable[Member]) -> dict[str, list[Member]]:
    by_stem: dict[str, list[Member]] = defaultdict(list)
    for file in files:
        by_stem[name_of(file.path).stem].append(file)
    logs = {}
    for stem, parts in by_stem.items():
        # With no till.log or till.0.log to have been rotated from, till.1.log and till.2.log may be two tills.
        are_apart = all(name.number and name.counts_up is None for name in (name_of(part.path) for part in parts))
        logs.update({part.path: [part] for part in parts} if are_apart else {stem: parts})
    return logs


def log_files(files: list[Member], options: ReadingOptions) -> LogFiles:
    if len(files) == 1:
        return LogFiles(files[0].path)
    members = [member for file in sorted(files, key=_modified) for member in unpacked(file)]
    captures = sorted(captures_among(members, options), key=lambda parts: _modified(parts[-1]))
    parts = [part for capture in captures for part in capture]
    # A part may have been given a filter that mends or converts it, and is a file on disk all the same.
    on_disk = {member.path for member in members if member.is_plain_file}
    current = next((part for part in reversed(parts) if part.path in on_disk), files[-1])
    return LogFiles(current.path, [part for part in parts if part.path != current.path], _size_moved(current))


def _size_moved(part: Member) -> int:
    """How much of the file was the end of a cut line, and is now at the end of the part before."""
    with suppress(BrokenContent):
        if part.filters and part.peeked()[0].startswith(b"\n"):
            head = next(part.stored(), b"")
            return max(0, head.find("\n".encode(decoding.wide_encoding(head) or "ascii")))
    return 0


def _is_own_output(status: os.stat_result) -> bool:
    """It is full of bytes, and reading it would feed it for ever."""
    with suppress(OSError, ValueError, AttributeError):
        return os.path.samestat(status, os.fstat(sys.stdout.fileno()))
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
