"""Sides for sources that keep two wires apart but only label them."""

import re
from collections.abc import Iterable

from captures.chunk import DEVICE, HOST, Side
from captures.text.document import Document

_WORDS: dict[Side, set[str]] = {
    HOST: {"host", "pc", "master", "tx", "txd", "хост", "пк"},
    DEVICE: {"device", "dev", "slave", "rx", "rxd", "kkt", "kkm", "ecr", "printer", "scale", "ккт", "ккм", "весы"},
}


def side_by_name(label: str) -> Side | None:
    words = set(re.findall(r"[^\W\d_]+", label.lower().replace("/dev/", "")))
    sides = [side for side, known in _WORDS.items() if words & known]
    return sides[0] if len(sides) == 1 else None


class Wires:
    """Gives each of two labels a side: by its name, or else the host's to the first that speaks."""

    def __init__(self, document: Document, labels_ahead: Iterable[str]) -> None:
        self._document = document
        self._sides: dict[str, Side] = {}
        for label in labels_ahead:
            if (side := side_by_name(label)) and side not in self._sides.values():
                self._sides[label] = side

    def side(self, label: str) -> Side | None:
        """None, with a warning, for a third label."""
        if label not in self._sides:
            free = [side for side in _WORDS if side not in self._sides.values()]
            if not free:
                self._document.warn(
                    f"it records more than two wires; only {' and '.join(map(repr, self._sides))} were read.",
                    f"записано больше двух линий; прочитаны только {' и '.join(map(repr, self._sides))}.",
                )
                return None
            self._sides[label] = free[0]
        return self._sides[label]
