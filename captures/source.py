"""The one interface of files and live captures, and how they report trouble."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from captures.chunk import Chunk, Idle, Link


class Notice(NamedTuple):
    """Something the user should be told about a capture, in both languages."""

    en: str
    ru: str


class Unread(Notice):
    """Part of the input looks like traffic, or may hold some, and was not read. It rules out a clean verdict."""

    __slots__ = ()


class NotChecked(Unread):
    """A whole file among others could not be opened, or not read to its end. The command exits with status 2."""

    __slots__ = ()


class NotRecorded(Unread):
    """A recording says that it has a hole. No other way of reading it would help."""

    __slots__ = ()


class Inferred(Notice):
    """How the input was read, where that was worked out or mended. Nothing is wrong."""

    __slots__ = ()


class CaptureError(Exception):
    """A capture cannot be opened, read or written. The notice names the cause and what to do."""

    def __init__(self, en: str, ru: str) -> None:
        super().__init__(en, ru)
        self.notice = Notice(en, ru)

    def __str__(self) -> str:
        return self.notice.en


class Lull(NamedTuple):
    """A followed source has given all that is written so far. Writers flush late, so this is never a silence."""

    # Nothing has been written for a moment, so an exchange that is complete is unlikely to get more.
    is_long: bool
    # So long that an ACK which closes an exchange would have been written, if this log has them.
    is_longest: bool = False


class Source(ABC):
    """Chunks in the order they were captured. Iterate once."""

    live = False
    # Another program is writing it, by its own clock. It yields `Lull`, never `Idle`, and is numbered as a file is.
    is_followed = False
    # Set by a reader that can take a `Stretch` in the place of its chunks. A source need not give any.
    gives_stretches = False

    def __init__(self, name: str) -> None:
        self.name = name
        # What the content was recognised as, in the spelling of --input-format.
        self.format = ""
        # Warnings, appended as they arise; a reader of this list remembers how many it has shown.
        self.notices: list[Notice] = []
        self.packets = 0
        # Packets that gave no chunk, by what they were: "ARP", "ICMP", "link type 105".
        self.skipped: Counter[str] = Counter()
        # Packets or chunks that a live source knows it lost.
        self.drops = 0

    @abstractmethod
    def __iter__(self) -> Iterator[Chunk | Idle | Lull]: ...

    def are_in_step(self, one: Link, other: Link) -> bool:
        """Whether a chunk of one link shows that nothing older is still to come on the other."""
        return True

    @property
    def progress(self) -> float | None:
        """The share read so far, from 0 to 1, where the size is known."""
        return None

    @property
    def recording(self) -> Notice | None:
        """The state of the recording, for a status line; None where there is none."""
        return None

    def close(self) -> None:  # noqa: B027
        """Release the source. For a live one, any thread may call it: iteration ends after what was captured."""
