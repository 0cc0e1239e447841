"""Lines of inked text: fitting, wrapping and painting them. No text here is ever read as markup."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from rich.cells import cell_len, set_cell_size
from rich.segment import Segment
from textual.strip import Strip

from dissectors.language import printable
from tui.app.palette import Ink, Palette, Paper

Part = tuple[Ink, str]
Line = Sequence[Part]

_WORDS = re.compile(r"[^ ]+| +")


def width_of(line: Line) -> int:
    return sum(cell_len(printable(text)) for _, text in line)


def fit(line: Line, width: int) -> list[Part]:
    """Exactly this wide: padded, or cut with an ellipsis."""
    spare = width - width_of(line)
    if spare >= 0:
        return [*line, ("plain", " " * spare)]
    fitted: list[Part] = []
    for ink, text in line:
        text = printable(text)
        if cell_len(text) >= width:
            return [*fitted, (ink, set_cell_size(text, width - 1) + "…")] if width > 0 else fitted
        fitted.append((ink, text))
        width -= cell_len(text)
    return fitted


def spread(left: Line, right: Line, width: int) -> list[Part]:
    """One line at each edge; the left one gives way."""
    return [*fit(left, width - width_of(right)), *right]


def wrap(line: Line, width: int, indent: int = 0, hang: int = 0) -> Iterator[list[Part]]:
    """`hang` is the further indent of the lines after the first."""
    indent = min(indent, width // 2)
    margin = min(indent + hang, width // 2)
    row: list[Part] = [("plain", " " * indent)]
    if indent + width_of(line) <= width:
        yield [*row, *line]
        return
    used, longest = indent, max(1, width - margin)
    for ink, text in line:
        for word in _WORDS.findall(printable(text)):
            for piece in (word[start : start + longest] for start in range(0, len(word), longest)):
                if used + cell_len(piece) > width and not piece.isspace():
                    yield row
                    row, used = [("plain", " " * margin)], margin
                row.append((ink, piece))
                used += cell_len(piece)
    yield row


@lru_cache(maxsize=1024)
def paint(line: tuple[Part, ...], width: int, palette: Palette, paper: Paper) -> Strip:
    """All text reaches the screen through here, so none of it can carry a control character."""
    runs: list[Part] = []
    for ink, text in line:
        # Drawing costs by the segment, and a space looks the same in any ink.
        if runs and (ink == runs[-1][0] or (not text.strip(" ") and "lit" not in (ink, runs[-1][0]))):
            runs[-1] = runs[-1][0], runs[-1][1] + text
        else:
            runs.append((ink, text))
    ground = palette.papers[paper]
    segments = [Segment(printable(text), ground + palette.inks[ink]) for ink, text in runs]
    return Strip(segments).adjust_cell_length(width, ground)
