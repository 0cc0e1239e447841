"""Find which format a text is in, however far down its traffic starts."""

from collections.abc import Iterator
from itertools import chain, islice

from captures.frames import frame_test
from captures.source import Inferred, Unread
from captures.text.account.statements import Statements
from captures.text.detection.choosing import ChosenReading, choose_reading
from captures.text.detection.contents import Contents
from captures.text.detection.signatures import dominates, fragment_format, log_format, margin, reader
from captures.text.document import Document
from captures.text.inference.evidence import frames_in
from captures.text.inference.layout import SAMPLE_LINES, LogLayout
from captures.text.inference.notation import MANY_BYTES
from captures.text.mending.deltas import with_deltas_summed
from captures.text.mending.unwrapping import Wrapping

__all__ = ["log_format", "reader", "recognise"]

_AMPLE_FRAMES = 6
_SUSPECTS_EXAMINED = 20
_FREE_ATTEMPTS = 64
# A text of fewer lines than this was chosen by hand, so any known failure in it is taken to be the device's.
_PASTE = 100
_QUOTATION = 10
# Text with no traffic is let go once there is this much of it, so that memory stays flat.
_LOOK_BACK = 64 * 1024
# Text with fragments is held in case nothing better follows, up to this much.
MAX_HELD_CHARACTERS = 8 * 1024 * 1024


def recognise(document: Document, blocks: Iterator[str], forced: str | None) -> str | None:
    """Read on to the first traffic, start the document there and name its format; or say what else is there."""
    blocks = with_deltas_summed(blocks, document)
    held: list[str] = []
    held_size, first_line = 0, 1
    fragments = reading = None
    contents, search = Contents(), _FrameSearch()
    # A driver's failures are worth reading with no traffic at all, and so is all that lies between them and traffic.
    statements, has_failures = Statements(), False
    for block in blocks:
        if held_size > _LOOK_BACK and not fragments and not has_failures:
            search.report_unread(document, first_line, contents.lines)
            held, held_size, first_line = [], 0, contents.lines + 1
        held.append(block)
        held_size += len(block)
        reading = None
        if name := (forced != "inferred" and forced) or log_format(block):
            reading = choose_reading("".join(held), block, forced or name, is_forced=bool(forced))
            break
        fragments = fragments or fragment_format(block)
        is_first = not contents.lines
        if fragments and (held_size > MAX_HELD_CHARACTERS or (is_first and dominates(fragments, block))):
            break
        is_short = contents.lines + block.count("\n") < _PASTE
        has_failures = has_failures or statements.reports_failure(block, is_short=is_short)
        # A growing log of a driver that cannot connect may never have traffic to wait for.
        if has_failures and (held_size > MAX_HELD_CHARACTERS or (statements.is_plain and not fragments)):
            break
        if search.is_worth_trying(block):
            sample = "".join(held)
            reading = choose_reading(sample, sample[-len(block) - _LOOK_BACK // 16 :], forced, is_forced=bool(forced))
            if reading.name and (reading.wrapping or reading.layout) and _is_ample(sample, reading.layout):
                break
        contents.add(block)
    sample = "".join(held)
    reading = reading or choose_reading(sample, sample[-2 * _LOOK_BACK :], forced, is_forced=bool(forced))
    if not reading.name and not has_failures and contents.lines <= _QUOTATION and len(sample) <= _LOOK_BACK // 32:
        has_failures = document.is_quotation = Statements(is_quotation=True).reports_failure(sample, is_short=True)
    if not reading.name and has_failures:
        reading = ChosenReading("plain", None, None)
    if not reading.name:
        search.report_unread(document, first_line, contents.lines)
        description = contents.description()
        document.warn(*description, kind=type(description))
        return None
    if reading.wrapping:
        _report_wrapping(document, reading.wrapping, reading.is_doubtful)
        blocks = reading.wrapping.joined(chain([sample], blocks))
        sample = next(blocks, "")
    document.layout = reading.layout
    document.start(sample, blocks, first_line, margin(reading.name, sample))
    return reading.name


def _is_ample(sample: str, layout: LogLayout | None) -> bool:
    """Whether enough of a log that is still arriving has been seen to settle its layout."""
    return sample.count("\n") >= SAMPLE_LINES or bool(layout and len(layout.frames) >= _AMPLE_FRAMES)


def _report_wrapping(document: Document, wrapping: Wrapping, is_doubtful: bool) -> None:
    document.warn(
        f"its lines had been broken at about {wrapping.width} columns, and were joined again.",
        f"длинные строки были разбиты (ширина около {wrapping.width}) и склеены обратно.",
        kind=Inferred,
    )
    if is_doubtful:
        document.warn(
            "the joined lines hold bytes that are in no sound frame. The breaks may be to blame, and not the link.",
            "в склеенных строках есть байты вне целых кадров. Виной тому могут быть переносы, а не связь.",
            kind=Unread,
        )


class _FrameSearch:
    """Spares a long text with no traffic the cost of working out a layout for each of its blocks."""

    def __init__(self) -> None:
        self._attempts = 0
        self._has_frames = False

    def is_worth_trying(self, block: str) -> bool:
        test = frame_test()
        suspects = list(islice(filter(MANY_BYTES.search, block.split("\n")), _SUSPECTS_EXAMINED))
        has_frames = any(frames_in(line, test) for line in suspects)
        self._has_frames |= has_frames
        if not suspects and self._attempts:
            return False
        self._attempts += 1
        is_power_of_two = not self._attempts & (self._attempts - 1)
        return is_power_of_two or (has_frames and self._attempts < _FREE_ATTEMPTS)

    def report_unread(self, document: Document, first: int, last: int) -> None:
        if self._has_frames:
            document.warn(
                f"lines {first} to {last} hold frames, but in no layout that could be worked out, and were not read.",
                f"в строках с {first} по {last} есть кадры, но их запись распознать не удалось, и они не прочитаны.",
                topic="frames in no layout",
                kind=Unread,
            )
        self._has_frames = False
