"""Picks frames of every framing out of one side's bytes, in one pass.

Detection needs only a sample of the frames, and needs it cheaply, so this is not the framer, which must place every
byte. A frame is due at the start of a burst, and behind a frame or a control. There an intact one is taken, and a
damaged one if it fits a command. Elsewhere it must be intact, and fit or have a 16-bit checksum: junk is full of less.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache

from dissectors.framings.base import NEED_MORE, Frame, Framing
from dissectors.protocol import Resemblance

# After this many false starts in a row the bytes are junk, and the search leaps ahead. Real frames end such a row.
_MOST_FALSE_STARTS = 24
_LEAP = 512
# An unfinished frame that is longer than this is not waited for.
_LONGEST_KEPT = 8192


@cache
def _tables(framings: tuple[Framing, ...]) -> tuple[dict[int, list[Framing]], re.Pattern[bytes], re.Pattern[bytes]]:
    """The framings by their start bytes, and the patterns of a start byte and of a run of controls."""
    by_start: dict[int, list[Framing]] = {}
    for framing in framings:
        for byte in framing.starts:
            by_start.setdefault(byte, []).append(framing)
    controls = {byte for framing in framings for byte in framing.controls} - set(by_start)
    any_control = b"[%s]*" % re.escape(bytes(controls)) if controls else b""
    return by_start, re.compile(b"[%s]" % re.escape(bytes(by_start))), re.compile(any_control)


class FrameScanner:
    def __init__(self, framings: Sequence[Framing], judge: Callable[[Frame], Resemblance]) -> None:
        self._by_start, self._start, self._controls = _tables(tuple(framings))
        self._judge = judge
        # A frame that may yet be finished, and behind it the bytes that have not been searched.
        self._unfinished = b""
        self.unsearched = b""
        # Some burst began like a known command, whatever became of it.
        self.saw_known_start = False

    @property
    def is_empty(self) -> bool:
        return not (self.unsearched or self._unfinished)

    def whole(self, data: bytes) -> Frame | None:
        """A short cut: the frame, if nothing is waiting and these bytes are just one intact frame."""
        if self.is_empty:
            for framing in self._by_start.get(data[0], ()):
                if framing.measure(data, 0) == len(data) and not (frame := framing.read(data)).damaged:
                    return frame
        return None

    def search(self, final: bool) -> Iterator[Frame]:
        """Take the bytes that have gathered for a burst."""
        data, burst_start = self._unfinished + self.unsearched, len(self._unfinished)
        self._unfinished = self.unsearched = b""
        due = {self._after_controls(data, 0), self._after_controls(data, burst_start)}
        pos = false_starts = 0
        open_at = None
        while match := self._start.search(data, pos):
            start = match.start()
            frame, may_go_on = self._frame_at(data, start, start in due, final)
            if frame is not None:
                yield frame
                pos, false_starts, open_at = start + len(frame.wire), 0, None
                due.add(self._after_controls(data, pos))
                continue
            if may_go_on and open_at is None:
                open_at = start
            pos, false_starts = start + 1, false_starts + 1
            if false_starts == _MOST_FALSE_STARTS:
                pos, false_starts = pos + _LEAP if start >= burst_start else burst_start, 0
        if open_at is not None and len(data) - open_at <= _LONGEST_KEPT:
            self._unfinished = data[open_at:]

    def _after_controls(self, data: bytes, start: int) -> int:
        match = self._controls.match(data, start)
        return match.end() if match else start

    def _frame_at(self, data: bytes, start: int, is_due: bool, final: bool) -> tuple[Frame | None, bool]:
        """The frame, or else whether more bytes may finish one that was due."""
        damaged, may_go_on = [], False
        for framing in self._by_start[data[start]]:
            size = framing.measure(data, start)
            if size > 0:
                frame = framing.read(data[start : start + size])
                if not frame.damaged and (is_due or self._is_convincing(frame)):
                    return frame, False
                damaged.append(frame)
            elif size == NEED_MORE and is_due:
                may_go_on = not final
                damaged.append(framing.read(data[start:]))
        for frame in damaged if is_due else ():
            score = self._judge(frame)
            self.saw_known_start |= score >= Resemblance.KNOWN_CODE
            if score >= Resemblance.FITS and not may_go_on:
                return frame, False
        return None, may_go_on

    def _is_convincing(self, frame: Frame) -> bool:
        return frame.checksum == "ok" and (frame.framing.strong or self._judge(frame) >= Resemblance.FITS)
