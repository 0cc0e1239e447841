"""Joins the lines that a console or a mail program has broken for their length.

    10:00:00.356 -> 02 76 FF 45 1E 00 00 00 6        a console breaks at a column, in the middle of anything
    6 91 00 00

    10:00:00.356 DEBUG PrinterProtocol ->            a mail program breaks at the last space before one
    02 05 10 1E 00 00 00 0B

A line that fills the width may also just end there. The lines below shorter ones show how the log's own lines begin,
and a line that begins so is never joined to the one above. The frames then judge: a width is believed only if the
joined lines hold more of them than the lines as they are.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import pairwise
from string import digits, hexdigits

from captures.frames import FrameTest
from captures.text.inference.leads import Placing, find_placing, lead_of

_NARROWEST, _WIDEST = 16, 2048
_LINES_MEASURED = 600
_LINES_JUDGED = 60
_LINES_AROUND_A_BREAK = 4
_LONGEST_JOINED = 1024 * 1024
_LEAST_SCORE = 8
_SLIGHT_GAIN = 0.25
_PADDED_SHARE = 0.4
# A line that begins with its direction is not the rest of another.
_ARROWS = ("->", "<-")
# Joining at spaces puts one in, which may pass for one more byte of a frame.
_CLEAR_LEAD = 1.02
# A line may also be broken in the middle of "<01><05>".
_QUOTE = re.compile(r"(?:>(?!<[0-9A-Fa-f]) ?)*")
_DIGITS = str.maketrans(hexdigits, "0" * len(hexdigits))
_INSIDE_BYTE = re.compile(r"(?: [0-9A-Fa-f]{2}){3} [0-9A-Fa-f]\n[0-9A-Fa-f](?: [0-9A-Fa-f]{2}\b| ?$)")
_INSIDE_WORD = re.compile(r"\w[-,#$]{0,2}\n[-,#$]{0,2}\w")
_INSIDE_RUN = re.compile(r"\b(?:0x)?[0-9A-Fa-f]{1,3}h?,? ?\n(?:0x|-)?[0-9A-Fa-f]{1,3}h?(?![\w:./-])")
_BETWEEN_BYTES = re.compile(r"[0-9A-Fa-f]h?[^\w\n]{0,2}\n[^\w\n]{0,2}[0-9A-Fa-f]")
_BYTES = re.compile(r"[0-9A-Fa-f]{6}|(?:[0-9A-Fa-f]{1,3}h?[^\w\n:./]{1,3}(?:0?x)?){3}|(?:[0-9A-Fa-f]{2}[:.]){5}")


@dataclass(frozen=True)
class Wrapping:
    width: int
    at_spaces: bool
    # The spaces at the ends of lines are lost, so a line that was broken behind one is a column short.
    is_trimmed: bool = False
    openings: frozenset[str] = frozenset()
    # Spaces were added to the ends of lines after they were broken, as a console's copy has them.
    is_padded: bool = False

    def is_full(self, line: str, below: str) -> bool:
        if self.at_spaces:
            return len(line) <= self.width < len(line.rstrip()) + 1 + len(_unquoted(line, below).lstrip().split(" ")[0])
        return self.width - self.is_trimmed <= len(line) and _least_length(line) <= self.width

    def goes_on(self, line: str, below: str) -> bool:
        return self.is_full(line, below) and _opening(below) not in self.openings

    def join(self, joined: str, line: str, below: str) -> str:
        rest = _unquoted(line, below)
        if self.at_spaces:
            return f"{joined.rstrip()} {rest.lstrip()}"
        return joined + " " * (self.width - len(line)) + rest

    def joined(self, blocks: Iterable[str]) -> Iterator[str]:
        """Each line that is joined to the one above leaves an empty one, so that line numbers hold."""
        joined, last, taken = "", "", 0
        for block in blocks:
            done = []
            lines = block.removesuffix("\n").split("\n")
            for line in map(str.rstrip, lines) if self.is_padded else lines:
                if taken and len(joined) < _LONGEST_JOINED and (not line.strip() or self.goes_on(last, line)):
                    joined, last = (self.join(joined, last, line), line) if line.strip() else (joined, last)
                    taken += 1
                    continue
                done.append(joined + "\n" * taken)
                joined, last, taken = line, line, 1
            if not block.endswith("\n"):
                # The file is cut short here.
                done.append("\n" * (taken - 1) + joined)
                joined, taken = "", 0
            elif len(last) < (self.width // 2 if self.at_spaces else self.width - 1):
                done.append(joined + "\n" * taken)
                joined, taken = "", 0
            if text := "".join(done):
                yield text
        if taken:
            yield joined + "\n" * taken


def find_wrapping(text: str, test: FrameTest) -> Wrapping | None:
    lines = [line for line in text.split("\n") if line.strip()]
    first = next((at for at, line in enumerate(lines) if _BYTES.search(line)), 0)
    lines = lines[max(0, first - _LINES_JUDGED) :][:_LINES_MEASURED]
    if all(line.startswith(_ARROWS) for line in lines):
        return None
    # Different widths often join the lines alike.
    placing_of = cache(partial(find_placing, test=test))
    best, most = None, 0.0
    for wrapping, measured in _candidates(lines):
        if (gain := _gain(wrapping, measured, placing_of)) > most * (_CLEAR_LEAD if wrapping.at_spaces else 1):
            best, most = wrapping, gain
    return best


def possible_wrappings(lines: list[str]) -> Iterator[Wrapping]:
    """Those that break a run of bytes. The frames may be whole with no joining, and yet parted from their markers."""
    for wrapping, seen in _candidates(lines):
        seams = (f"{line[-12:]}\n{below[:8]}" for line, below in pairwise(seen) if wrapping.goes_on(line, below))
        if not wrapping.at_spaces and any(map(_BETWEEN_BYTES.search, seams)):
            yield wrapping


def _candidates(lines: list[str]) -> Iterator[tuple[Wrapping, list[str]]]:
    """Each with the lines as it sees them."""
    may_be_padded = sum(line[-1].isspace() for line in lines) > _PADDED_SHARE * len(lines)
    for is_padded in (True, False) if may_be_padded else (False,):
        seen = [line.rstrip() for line in lines] if is_padded else lines
        is_trimmed = not any(line.endswith(" ") for line in seen)
        for width in dict.fromkeys(_widths(seen)):
            for at_spaces in (False, True) if _NARROWEST <= width <= _WIDEST else ():
                yield _with_openings(Wrapping(width, at_spaces, is_trimmed, is_padded=is_padded), seen), seen


def _widths(lines: list[str]) -> Iterator[int]:
    """The longest line with bytes, and the greatest length that recurs: a letter around the log may be wider."""
    for length_of in (len, _least_length):
        longest_first = sorted(lines, key=length_of, reverse=True)
        yield next((length_of(line) for line in longest_first if _BYTES.search(line)), 0)
        yield max((length for length, count in Counter(map(length_of, lines)).items() if count > 1), default=0)


def _with_openings(wrapping: Wrapping, lines: list[str]) -> Wrapping:
    fresh = [below for line, below in pairwise(["", *lines]) if not wrapping.is_full(line, below)]
    return replace(wrapping, openings=frozenset(map(_opening, fresh)))


def _gain(wrapping: Wrapping, lines: list[str], placing_of: Callable[[tuple[str, ...]], Placing | None]) -> float:
    breaks = [at for at, (line, below) in enumerate(pairwise(lines)) if wrapping.goes_on(line, below)]
    if not breaks:
        return 0
    start = max(0, breaks[0] - _LINES_AROUND_A_BREAK)
    while start - 1 in breaks:
        start -= 1
    judged = lines[
        start : min(start + _LINES_JUDGED * (1 + 80 // wrapping.width), breaks[-1] + _LINES_AROUND_A_BREAK + 2)
    ]
    joined = [line for line in "".join(wrapping.joined(["\n".join(judged) + "\n"])).split("\n") if line]
    seams = [f"{lines[at][-12:]}\n{_unquoted(lines[at], lines[at + 1])[:8]}" for at in breaks]
    # No program writes half a byte.
    splits_byte = not wrapping.at_spaces and any(map(_INSIDE_BYTE.search, seams))
    if not (after := placing_of(tuple(joined))) or after.score < _LEAST_SCORE:
        return _SLIGHT_GAIN if splits_byte else 0
    before = placing_of(tuple(judged))
    if before and len(after.later_leads) > len(before.later_leads):
        # Whole lines have been run together.
        return 0
    gain = after.score - (before.score if before else 0)
    if before and len(after.leads) < len(before.leads) and after.score * _CLEAR_LEAD > before.score:
        # Unjoined, the pieces pass for lines of other kinds, and a number in a remark for one more byte.
        gain = max(gain, 0)
    # The frames may all be whole, and only the stamps or the markers parted from them.
    seam = _INSIDE_RUN if wrapping.at_spaces else _INSIDE_WORD
    has_prefixes = before and before.leads != (lead_of(""),)
    is_regular = splits_byte or (has_prefixes and len(breaks) > 1 and any(map(seam.search, seams)))
    return gain + _SLIGHT_GAIN if gain > 0 or (gain == 0 and is_regular) else 0


def _least_length(line: str) -> int:
    """An arrow may have been one character when the line was broken."""
    return len(line) - line.count("->") - line.count("<-")


def _opening(line: str) -> str:
    """A stamp must be told from hex, so more of it counts; but not a line's number, whose length varies."""
    quote = _quote(line)
    rest = line[len(quote) :]
    return (quote + (rest.lstrip(digits)[:8] if rest[:1].isdigit() else rest[:4])).translate(_DIGITS)


def _quote(line: str) -> str:
    return match[0] if (match := _QUOTE.match(line)) else ""


def _unquoted(line: str, below: str) -> str:
    """A letter may have been quoted after its lines were broken."""
    return below.removeprefix(_quote(line))
