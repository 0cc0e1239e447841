"""What the pcap and pcapng containers have in common: interfaces, records and a buffered input."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import BinaryIO

from captures.chunk import MICROSECOND, SECOND, Chunk, Clock
from captures.source import CaptureError, Notice, Source, Unread

# Wireshark itself refuses a network packet above 256 KiB, but a USB transfer can be some megabytes long.
MAX_BLOCK = 16 << 20
_READ_SIZE = 1 << 18
_YEAR = 365 * 86_400 * SECOND

# Makes a named tuple without its own constructor, which is written in Python and too slow for every packet.
new_tuple = tuple.__new__


@dataclass(eq=False, slots=True)
class Interface:
    link_type: int
    # "<" or ">", as `struct` spells it.
    byte_order: str
    snap_length: int = 0
    # Its number within the section.
    index: int = 0
    # Whether its section has others, which may have captured the same packets.
    has_siblings: bool = False
    name: str = ""
    description: str = ""
    ticks_per_second: int = SECOND // MICROSECOND
    # Nanoseconds to add to every stamp.
    time_offset: int = 0

    @property
    def resolution(self) -> int:
        return max(1, SECOND // self.ticks_per_second)


# Interface, captured bytes, time, Wireshark's frame number, raw pcapng options, bytes cut off by the snap length.
# A plain tuple, as one is made for every packet.
Record = tuple[Interface, bytes, int | None, int, bytes, int]


def clock_of(time: int | None) -> Clock:
    """Tell the kind of clock from a first stamp. One in 1970 was counted from boot or from the capture's start."""
    if time is None:
        return "none"
    return "absolute" if time >= _YEAR else "relative"


def with_gap(chunk: Chunk, lost: int) -> Sequence[Chunk]:
    """Return the chunk, followed by a gap mark if the snap length cut it."""
    if lost <= 0:
        return (chunk,)
    chunk.packet = None
    gap = Chunk(chunk.link, chunk.side, b"", chunk.time, chunk.position, chunk.file, mark="gap", value=lost)
    return (chunk, gap) if chunk.data else (gap,)


class Input:
    """Reads a stream in large pieces without seeking, and reports how it ended."""

    def __init__(self, stream: BinaryIO, source: Source, file: str) -> None:
        # read1 returns what a pipe has now, and what a cut gzip stream held before the cut.
        self._read = getattr(stream, "read1", stream.read)
        self._broken = False
        self.source = source
        self.file = file

    def fill(self, rest: bytes, size: int) -> bytes:
        """Return `rest` with more bytes behind it: at least `size` in all, unless the stream ends first."""
        pieces = [rest]
        have = len(rest)
        while have < size and not self._broken:
            try:
                piece = self._read(_READ_SIZE)
            except (EOFError, zlib.error):
                self._broken = True
                break
            except OSError as error:
                raise CaptureError(
                    f"{self.file}: cannot be read: {error}", f"{self.file}: не удаётся прочитать: {error}"
                ) from error
            if not piece:
                break
            pieces.append(piece)
            have += len(piece)
        return b"".join(pieces)

    def ended(self, rest: bytes, number: int) -> None:
        """The stream ended after packet `number`, leaving `rest` unused."""
        if rest or self._broken:
            self.source.notices.append(
                Unread(
                    f"{self.file}: the file is cut short after packet {number}; all that is whole has been read",
                    f"{self.file}: файл обрывается после пакета {number}; всё, что уцелело, прочитано",
                )
            )

    def damaged(self, number: int, cause: Notice) -> None:
        """The file cannot be followed past packet `number`. With nothing read before, that is an error."""
        if not number:
            raise CaptureError(
                f"{self.file}: the file is damaged: {cause.en}", f"{self.file}: файл повреждён: {cause.ru}"
            )
        self.source.notices.append(
            Unread(
                f"{self.file}: the file is damaged after packet {number} ({cause.en}); the rest has not been read",
                f"{self.file}: файл повреждён после пакета {number} ({cause.ru}); остаток не прочитан",
            )
        )


def too_large(size: int) -> Notice:
    return Notice(
        f"a block claims {size} bytes, and the limit is {MAX_BLOCK >> 20} MiB",
        f"заявленная длина блока — {size} байт при пределе {MAX_BLOCK >> 20} МиБ",
    )


CUT_HEADER = Notice("it ends inside its header", "он обрывается внутри заголовка")
