"""Which files are parts of one log or recording, and in what order.

Names only suggest it, since `till.1.log` and `till.2.log` may as well be two tills. Files of one folder whose names
differ by a mark are looked into, and a part continues another if it starts after that one ends:

    a sure mark     x.log.1  x.1.log  x.log.2026-03-02  x.log.2.gz  x.log.old  x_00002.pcapng  x.pcap3
                    after any pause; and with no dates inside, in the order that the marks tell
    any number      x1.log  x-2.log  x (3).log  x.part4.log
                    only within a minute

A logger that rotates by size may cut a line in two. The second half is then moved to the end of the earlier part.
"""

import codecs
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, pairwise

from captures.chunk import SECOND, Chunk, Clock
from captures.files.capture_file import CaptureFile, ReadingOptions
from captures.files.cut_lines import SHAPE_BYTES, line_shape
from captures.files.formats import PACKET_FORMATS
from captures.files.members import PIECE_BYTES, BrokenContent, Member, Pieces, file_pieces, without_start
from captures.files.part_names import PartName, part_name
from captures.source import CaptureError, Source
from captures.text import decoding

# Its parts, the oldest first.
Capture = tuple[Member, ...]

# A file that starts this soon after another has ended continues it, whatever the two are called.
SEAMLESS = 60 * SECOND
DAY = 86_400 * SECOND
_TAIL_BYTES = PIECE_BYTES // 2


@dataclass(eq=False)
class _Part:
    member: Member
    name: PartName
    is_packets: bool = False
    # None if it holds no traffic.
    clock: Clock | None = None
    start: int = 0
    end: int = 0
    tail: bytes = b""
    # Its first line, if that does not begin as the others do.
    stray_line: bytes = b""


class _Unheard(Source):
    """Takes what a reader has to say while a file is only looked into."""

    def __iter__(self) -> Iterator[Chunk]:
        return iter(())


def captures_among(members: Sequence[Member], options: ReadingOptions) -> list[Capture]:
    """Each capture stands where the first of its parts does."""
    families: dict[object, list[_Part]] = defaultdict(list)
    places = {}
    for place, member in enumerate(members):
        part = _Part(member, part_name(member.path))
        places[part] = place
        families[part if member.is_pipe or member.refusal else part.name.family].append(part)
    runs = [run for family in families.values() for run in _runs(family, options)]
    runs.sort(key=lambda run: min(places[part] for part in run))
    return [_mended(run) for run in runs]


def _runs(family: list[_Part], options: ReadingOptions) -> list[list[_Part]]:
    if len(family) == 1:
        return [family]
    readable, runs = [], list[list[_Part]]()
    for part in family:
        part.member = _narrowed(part.member)
    usual_starts = {shape for part in family for shape in _line_starts(part.member)}
    for part in family:
        with suppress(CaptureError, BrokenContent):
            _look_into(part, usual_starts, options)
            readable.append(part)
    for part in _oldest_first(readable):
        if run := next((run for run in reversed(runs) if _continues(part, run)), None):
            run.append(part)
        else:
            runs.append([part])
    return runs + [[part] for part in set(family).difference(readable)]


def _narrowed(member: Member) -> Member:
    """UTF-16 as UTF-8, so that the halves of a line can be found and moved."""
    with suppress(BrokenContent):
        if encoding := decoding.wide_encoding(member.peeked()[0]):
            return member.filtered(partial(decoding.as_utf8, encoding))
    return member


def _oldest_first(parts: list[_Part]) -> list[_Part]:
    hints = {part.name.counts_up for part in parts}
    counts_up = True in hints or False not in hints

    def age(part: _Part) -> tuple[object, ...]:
        _, date, number, _, is_retired = part.name
        place = -1 if number is None else number
        # The part with no date is the one still being written.
        return not date, date, not is_retired, place if counts_up else -place

    as_given, parts = parts, sorted(parts, key=age)
    if all(part.clock == "time-of-day" and not part.name.date for part in parts):
        return min(parts, parts[::-1], key=_pauses_within_day)
    # The times inside outweigh the names, and a part that has none keeps its place.
    # Equal times go by the names, if the log's current part is there to show which way the numbers run.
    has_current = any(part.name.number is None for part in parts)
    timed = [part for part in (parts if has_current else as_given) if part.clock in ("absolute", "relative")]
    by_time, is_timed = iter(sorted(timed, key=lambda part: (part.start, part.end))), set(timed).__contains__
    return [next(by_time) if is_timed(part) else part for part in parts]


def _pauses_within_day(order: list[_Part]) -> int:
    return sum((later.start - earlier.end + SECOND) % DAY for earlier, later in pairwise(order))


def _continues(part: _Part, run: list[_Part]) -> bool:
    if part.member.path == run[-1].member.path or part.is_packets != run[-1].is_packets:
        return False
    is_sure = part.name.stem == run[-1].name.stem
    last = next((each for each in reversed(run) if each.clock), None)
    if last is None or part.clock is None or "none" in (part.clock, last.clock):
        return is_sure and part.name != run[-1].name
    # Threads write their lines slightly out of order.
    pause = part.start - last.end + min(SECOND, (last.end - last.start) // 4)
    if part.clock == "time-of-day" and (part.name.date != last.name.date or part.start < last.start):
        pause %= DAY
        is_sure &= part.name.date != last.name.date or pause < DAY // 2
    return part.clock == last.clock and pause >= 0 and (is_sure or pause <= SEAMLESS)


def _look_into(part: _Part, usual_starts: set[bytes], options: ReadingOptions) -> None:
    member = part.member
    head, _ = member.peeked()
    is_text = not decoding.looks_binary(head)
    first_line = head.partition(b"\n")[0]
    if is_text and line_shape(first_line.removeprefix(codecs.BOM_UTF8)) not in usual_starts:
        part.stray_line = first_line
    with ExitStack() as resources:
        whole_lines = member.filtered(partial(without_start, len(part.stray_line)))
        file = CaptureFile(whole_lines, _Unheard(""), resources, ReadingOptions(options.input_format))
    part.is_packets = file.format in PACKET_FORMATS
    if file.first:
        part.clock = file.first.link.clock
        part.start = part.end = file.first.time or 0
    # The end of a packet capture cannot be read without all that comes before, so only a short one's is known.
    if not is_text and (member.size or 0) > PIECE_BYTES:
        return
    tail = _tail(member, _TAIL_BYTES if is_text else PIECE_BYTES)
    part.tail = tail[-SHAPE_BYTES * 100 :] if is_text else b""
    if is_text:
        tail = tail.partition(b"\n")[2] if len(tail) == _TAIL_BYTES else tail[len(part.stray_line) :]
    with ExitStack() as resources, suppress(CaptureError):
        end = replace(member, stored=lambda: iter([tail]), filters=(), is_inner=True)
        chunks = CaptureFile(end, _Unheard(""), resources, ReadingOptions(options.input_format)).chunks
        times = [chunk.time for chunk in chunks if chunk.time is not None and chunk.link.clock == part.clock]
        part.end = times[-1] if times else part.end


def _tail(member: Member, size: int) -> bytes:
    tail = b""
    with suppress(BrokenContent):
        start = max(0, (member.size or 0) - size)
        for piece in file_pieces(member.path, start) if member.is_plain_file else member.content():
            tail = (tail + piece)[-size:]
    return tail


def _line_starts(member: Member) -> set[bytes]:
    """How the lines begin, but for the first, which may be half of one."""
    with suppress(BrokenContent):
        return set(map(line_shape, member.peeked()[0].split(b"\n")[1:]))
    return set()


def _mended(run: list[_Part]) -> Capture:
    members = [part.member for part in run]
    for place, (earlier, later) in enumerate(pairwise(run)):
        *lines, unfinished = earlier.tail.split(b"\n")
        if unfinished and later.stray_line and line_shape(later.stray_line) not in map(line_shape, lines):
            members[place] = members[place].filtered(
                partial(_with_end, later.stray_line.removeprefix(codecs.BOM_UTF8) + b"\n")
            )
            members[place + 1] = members[place + 1].filtered(partial(without_start, len(later.stray_line)))
    return tuple(members)


def _with_end(end: bytes, pieces: Pieces) -> Pieces:
    return chain(pieces, [end])
