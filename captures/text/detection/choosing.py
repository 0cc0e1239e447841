"""Chooses how to read a text: as a known format or in a layout of its own, and with its lines joined or as they are.

A home-made log can pass for a known format, so each way is tried on a sample, and the frames that it finds decide.
"""

from dataclasses import replace
from typing import NamedTuple

from captures.chunk import Chunk
from captures.frames import FrameTest, frame_test
from captures.source import CaptureError, Notice, Unread
from captures.text import FRAGMENT_FORMATS
from captures.text.detection.signatures import fragment_format, log_format, margin, reader
from captures.text.document import Document
from captures.text.dumps.hex import carried_tag
from captures.text.inference.evidence import RowEvidence, frames_in, weigh
from captures.text.inference.layout import LogLayout, infer_layout, sample_lines
from captures.text.inference.notation import MANY_BYTES
from captures.text.lines.log_reading import LogReader
from captures.text.mending.bare_payloads import BareMessages
from captures.text.mending.unwrapping import Wrapping, find_wrapping, possible_wrappings

# No home-made log looks like these by chance.
_UNMISTAKABLE = ("fw16", "strace", "portmon", "saleae", "sigrok", "follow-yaml")


class ChosenReading(NamedTuple):
    name: str | None
    wrapping: Wrapping | None
    layout: LogLayout | None
    # The joined lines hold bytes that are in no frame, which a wrong joining may have made.
    is_doubtful: bool = False


class _Trial(NamedTuple):
    """What a known format's reader made of a sample."""

    frames: set[bytes]
    lines: int = 0
    # Many of those lines were damaged, or held more than frames and controls.
    is_untidy: bool = False
    # No other reading can find more.
    is_complete: bool = False
    # Both sides speak, and no line was damaged.
    is_dialogue: bool = False
    has_stray_bytes: bool = False


def choose_reading(sample: str, latest: str, name: str | None, *, is_forced: bool) -> ChosenReading:
    """The reading that finds the most frames in the sample's `latest` part. A known format wins a tie."""
    test = frame_test()
    named = name or log_format(sample) or fragment_format(sample)
    if wrapping := find_wrapping(latest, test):
        joined = "".join(wrapping.joined([latest]))
        renamed = name if is_forced else log_format(joined) or fragment_format(joined)
        if named not in (None, "plain", "inferred") and not _gains(named, renamed, latest, joined, test):
            wrapping = None
        else:
            named, latest = renamed, joined
    if named in _UNMISTAKABLE or (is_forced and named != "inferred"):
        return ChosenReading(named, wrapping, None)
    lines = sample_lines(latest, test)
    trial = _trial(named, lines, test) if named and not is_forced else _Trial(set())
    layout = None if trial.is_complete else infer_layout(lines, test)
    if layout and named and not is_forced and not _is_better(layout, trial, named):
        layout = None
    if not layout and not trial.frames and named in (None, "hex", "inferred"):
        layout = _layout_of_bare_payloads(lines)
    if layout and not (layout.markers or wrapping) and (marked := _marked_once_joined(lines, layout, test)):
        wrapping, layout, lines = marked
    if layout:
        rows = [run.data for line in lines for run in layout.runs(line)] if wrapping else []
        is_doubtful = not layout.has_bare_payloads and _has_stray_bytes(weigh(rows, test))
        return ChosenReading("inferred", wrapping, layout, is_doubtful)
    return ChosenReading(named or ("hex" if carried_tag(sample) else None), wrapping, None, trial.has_stray_bytes)


def _marked_once_joined(
    lines: list[str], layout: LogLayout, test: FrameTest
) -> tuple[Wrapping, LogLayout, list[str]] | None:
    """Where nothing seems to mark the sides, the breaks may have moved the markers to other lines."""
    for wrapping in possible_wrappings(lines):
        joined = sample_lines("".join(wrapping.joined(["\n".join(lines) + "\n"])), test)
        other = infer_layout(joined, test)
        if other and len(set(other.markers.values())) == 2 and other.frames == layout.frames:
            return wrapping, other, joined
    return None


def _has_stray_bytes(evidence: RowEvidence) -> bool:
    """A sample may begin and end in the middle of a frame."""
    frames = evidence.frames
    # Where most frames have their checksums, one that is a byte short may have lost any byte at a break.
    unconfirmed = sum(not frame_test().find(frame.data) for frame in frames[:-1])
    if 0 < 2 * unconfirmed < len(frames) - 1:
        return True
    return bool(frames) and not all(evidence.is_clean[frames[0].first_row : frames[-1].last_row])


def _layout_of_bare_payloads(lines: list[str]) -> LogLayout | None:
    """With no checksums to go by, nothing less will do than marked requests and marked replies to them."""
    layout = infer_layout(lines, BareMessages()) if any(map(MANY_BYTES.search, lines)) else None
    return replace(layout, has_bare_payloads=True) if layout and len(set(layout.markers.values())) == 2 else None


def _gains(name: str, joined_name: str | None, text: str, joined: str, test: FrameTest) -> bool:
    """Rows below a heading look like a broken line, so the format's own reader has the last word."""
    if name != joined_name and name in FRAGMENT_FORMATS:
        return True
    before, after = (_trial(name, sample_lines(each, test), test).frames for each in (text, joined))
    return len(after) > len(before)


def _is_better(layout: LogLayout, trial: _Trial, name: str) -> bool:
    frames = set(layout.frames)
    if name == "plain" and trial.is_dialogue and len(set(layout.markers.values())) < 2 and not trial.frames:
        # Another device's bytes can hold a frame by chance, once the lines of one side are left out.
        return False
    if frames != trial.frames:
        return len(frames) > len(trial.frames)
    # A dump's reader finds the same frames, but not their sides and times.
    if name in FRAGMENT_FORMATS and (len(layout.markers) > 1 or layout.is_stamped):
        return True
    return bool(frames) and trial.is_untidy and layout.clean_runs >= trial.lines


def _trial(name: str, lines: list[str], test: FrameTest) -> _Trial:
    text = "\n".join(lines) + "\n"
    notices: list[Notice] = []
    document = Document("", notices)
    document.is_trial = True
    document.start(text, (), 1, margin(name, text))
    # The plain notation is tried with no second layout to help it out.
    chunks = list(LogReader(document, infers=False).chunks() if name == "plain" else _read_or_nothing(name, document))
    evidence = weigh([chunk.data for chunk in chunks if chunk.data], test)
    found = {frame.data for frame in evidence.frames}
    read = {chunk.position for chunk in chunks}
    # A gap that comes with no complaint is the log's own, and no sign of the wrong reader.
    complains = any(isinstance(notice, Unread) for notice in notices)
    flaws = evidence.is_clean.count(False) + sum(bool(chunk.mark) for chunk in chunks if complains)
    is_untidy = 4 * flaws > len(read)
    unread = (line for number, line in enumerate(lines, 1) if number not in read and MANY_BYTES.search(line))
    is_dialogue = len({chunk.side for chunk in chunks}) > 1 and not complains
    is_complete = (
        bool(found)
        and is_dialogue
        and not is_untidy
        and all(found.issuperset(frames_in(line, test)) for line in unread)
    )
    return _Trial(found, len(read), is_untidy, is_complete, is_dialogue, _has_stray_bytes(evidence))


def _read_or_nothing(name: str, document: Document) -> list[Chunk]:
    """If the reader refuses the text, it does so again when it reads it in earnest."""
    try:
        return list(reader(name).read(document))
    except CaptureError:
        return []
