"""Reads lines by a layout that was worked out, and says what that was."""

import re
from dataclasses import replace

from captures.chunk import DEVICE, HOST, Link, Side
from captures.frames import frame_test
from captures.text.account.entries import LoggedLink
from captures.text.document import Document
from captures.text.hexpairs import MASKED
from captures.text.inference.evidence import SHORTEST_FULL_ROW
from captures.text.inference.layout import HEADING_LINES, LogLayout, Run, label_of
from captures.text.inference.leads import head_pattern
from captures.text.inference.markers import side_of, traits_of
from captures.text.inference.usual_words import CONTROL_NAME
from captures.text.lines.line_reading import LineOrigin, Transfer
from captures.text.lines.prefixes import Prefixes
from captures.text.stamps import StampReader

_WORDY = re.compile(r"\w")
_ELLIPSIS = re.compile(r"[ ,-]?(?:\.\.\.|…)")
_ADDRESS = re.compile(r"\b[0-9]{1,3}(?:\.[0-9]{1,3}){3}(?::[0-9]{1,5})?\b")
_LETTER = re.compile(r"[^\W\d]")
_LONG_NUMBER = re.compile(r"[0-9]{2,}")
_FEW_BYTES = 3
_MOST_REMEMBERED = 4096


class InferredLines:
    def __init__(self, layout: LogLayout, document: Document, stamps: StampReader, prefixes: Prefixes) -> None:
        self._layout, self._document, self._stamps, self._prefixes = layout, document, stamps, prefixes
        self.head = head_pattern(layout.leads)
        is_marked_behind = any(marker.where == "tail" for marker in layout.markers)
        self.run = "(?!)" if is_marked_behind or layout.has_text_column or layout.later_leads else layout.notation.run
        self.decode = layout.notation.decode
        self._controls = frame_test().controls
        # More bytes behind something that is no byte.
        separator = layout.notation.separator
        self._broken_off = re.compile(rf"{separator}(?:\S{{1,6}}?{separator}{layout.notation.run}|(?:0x)?[0-9A-Fa-f]$)")
        self._mixed_link = LoggedLink(document.name, directions="mixed", stamped_by_program=True)
        # The markers are ports or addresses.
        self._marks_by_name = any(each.kind == "text" and re.search("[0-9]", each.text) for each in layout.markers)
        self._sides: dict[tuple[int, str], Side | None] = {}
        self._heading_side: Side | None = None
        self._heading_time: int | None = None
        self._heading_label = ""
        self._lines_below_heading = 0
        self._last_side: Side | None = None

    def widened(self, other: LogLayout, line: str) -> "InferredLines | None":
        """A reader with the other layout's leads as well, if that is all it takes to read the line."""
        layout = replace(self._layout, leads=(*self._layout.leads, *other.leads))
        runs = layout.runs(line)
        if layout.notation.run != other.notation.run or not runs or not side_of(runs[0].traits(), layout.markers):
            return None
        return InferredLines(layout, self._document, self._stamps, self._prefixes)

    def marks_device(self, line: str) -> bool:
        """For a line that has no bytes. Only words and arrows count, since any line has a place and digits."""
        words = {marker: side for marker, side in self._layout.markers.items() if marker.kind == "text"}
        may_be = any(side == DEVICE and marker.text.split()[0] in line for marker, side in words.items())
        return may_be and side_of(traits_of(line, "head"), words) == DEVICE

    def bytes_in(self, line: str) -> bytes:
        return b"".join(run.data for run in self._layout.runs(line))

    def read(self, line: str, number: int, above: Transfer | None) -> list[Transfer]:
        layout = self._layout
        runs = layout.runs(line)
        transfers = []
        for run in runs:
            is_whole = self._is_whole(run)
            has_odd_words = not layout.has_remarks and not layout.has_text_column and _WORDY.search(run.tail)
            if has_odd_words and is_whole and len(run.data) < _FEW_BYTES and not CONTROL_NAME.search(run.tail):
                break
            if transfer := self._transfer(run, label_of(line, runs, layout), above):
                transfers.append(transfer._replace(is_whole=is_whole))
                above, self._last_side = transfer, transfer.origin.side
                self._lines_below_heading = HEADING_LINES
        if not transfers and layout.has_headings:
            self._read_heading(line)
        return transfers

    def _transfer(self, run: Run, label: str, above: Transfer | None) -> Transfer | None:
        markers = self._layout.markers
        marked = self._marked_side(run)
        side = marked or self._heading_side
        is_control = len(run.data) == 1 and run.data[0] in self._controls
        if markers and not side:
            if is_control and CONTROL_NAME.search(label):
                side = self._controls[run.data[0]] or (HOST if self._last_side == DEVICE else DEVICE)
            elif above and not (is_control and _LETTER.search(run.head) and len(above.data) < SHORTEST_FULL_ROW):
                return Transfer(above.origin, self._time(label) or above.time, run.data)
            else:
                return None
        time = self._time(label)
        if time is None:
            time = self._heading_time if self._layout.has_headings else above.time if above else None
        link = self._link(label if marked else self._heading_label) if markers else self._mixed_link
        self._stamps.describe(link)
        is_typical = not self._layout.has_headings and (bool(marked) or (not markers and bool(run.head.strip())))
        return Transfer(LineOrigin(link, side), time, run.data, is_typical=is_typical and not self._layout.counter)

    def _marked_side(self, run: Run) -> Side | None:
        """Lines that differ only in their stamps and counts are judged once."""
        label = f"{run.head}\n{run.tail}"
        key = run.place, label if self._marks_by_name else _LONG_NUMBER.sub("00", label)
        if key not in self._sides:
            if len(self._sides) >= _MOST_REMEMBERED:
                self._sides.clear()
            self._sides[key] = side_of(run.traits(), self._layout.markers)
        return self._sides[key]

    def _read_heading(self, line: str) -> None:
        if (time := self._time(line)) is not None:
            self._heading_time = time
        self._lines_below_heading += 1
        if side := side_of(traits_of(line, "heading"), self._layout.markers):
            self._heading_side, self._heading_label, self._lines_below_heading = side, line, 0
        elif self._lines_below_heading > HEADING_LINES and line.rstrip().endswith(":"):
            # Whatever this line announces, it is not traffic.
            self._heading_side = None

    def _time(self, label: str) -> int | None:
        if counter := self._layout.counter:
            stamp = counter.read(label)
            return self._stamps.counted(*stamp, counter.clock) if stamp else None
        return self._stamps.split(label)[0]

    def _link(self, label: str) -> Link:
        """A port or an address that is a marker names a wire or an end, and not the link. A stamp may look like
        an address."""
        label = "" if self._marks_by_name else label
        addresses = _ADDRESS.findall(self._stamps.split(label)[1] if _ADDRESS.search(label) else "")
        link = self._prefixes.link(label, addresses[0] if len(addresses) == 1 else None)
        link.stamped_by_program = True
        return link

    def _is_whole(self, run: Run) -> bool:
        if not run.tail or self._layout.has_text_column:
            return True
        is_broken = (
            not self._layout.has_remarks and self._layout.notation.separator and self._broken_off.match(run.tail)
        )
        return not (is_broken or run.tail[0].isalnum() or _ELLIPSIS.match(run.tail) or MASKED.match(run.tail))


def describe(layout: LogLayout) -> tuple[str, str]:
    """What was worked out, in English and Russian."""
    en, ru = [f'bytes are written as "{layout.example}"'], [f"байты записаны как «{layout.example}»"]
    for side, whose_en, whose_ru in ((HOST, "host's", "хоста"), (DEVICE, "device's", "устройства")):
        markers = [marker for marker, marked in layout.markers.items() if marked == side]
        if texts := [each.text if each.kind == "text" else each.text[0] for each in markers if each.kind != "place"]:
            en.append(f"""the {whose_en} are marked "{'", "'.join(texts)}\"""")
            ru.append(f"байты {whose_ru} помечены «{'», «'.join(texts)}»")
        elif markers:
            en.append(f"the {whose_en} are told by their place on the line")
            ru.append(f"байты {whose_ru} узнаются по месту в строке")
    if not layout.markers:
        en.append("nothing marks the sides, so the bytes tell them apart")
        ru.append("стороны ничем не помечены и определены по самим байтам")
    if layout.has_bare_payloads:
        en.append("the messages have no start byte, length or checksum")
        ru.append("у сообщений нет стартового байта, длины и контрольной суммы")
    if layout.counter:
        en.append("the time is a number that runs on from line to line")
        ru.append("время задано числом, которое растёт от строки к строке")
    elif not layout.is_stamped:
        en.append("no times were found")
        ru.append("отметок времени не найдено")
    return "; ".join(en) + ".", "; ".join(ru) + "."
