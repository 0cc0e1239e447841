"""Field types that read like the common ones, and are shown in a register's own way."""

from collections.abc import Mapping
from io import BytesIO
from typing import Any

from dissectors.declaration import Bit, Bits, Group
from dissectors.declaration.meanings import Means
from dissectors.declaration.nodes import Scopes
from dissectors.declaration.numbers import Names
from dissectors.language import Phrase, join
from dissectors.span import Span

_ALL_ZERO = Phrase("all zero", "все суммы нулевые")


class OptionalBits(Bits):
    """A byte of flags, or FFh from a device that does not keep them."""

    def __init__(self, *bits: Bit) -> None:
        super().__init__(1, *bits)
        self.absent = 0xFF

    def from_number(self, number: int) -> Any:
        return None if number == self.absent else super().from_number(number)


class Mode(OptionalBits):
    """The mode in the low half of a byte, and in the high half a status whose meaning depends on the mode."""

    def __init__(self, modes: Names, statuses: Mapping[int, Names], means: Means = None) -> None:
        self._number = Bit(0, "number", "Mode", "Режим", width=4, names=modes, means=means)
        self._status = Bit(4, "status", "Mode status", "Статус режима", width=4)
        super().__init__(self._number, self._status)
        self.statuses = statuses

    def show(self, value: Any) -> Phrase:
        if not isinstance(value, dict):
            return super().show(value)
        mode = self._number.show(value["number"])
        has_status = value["status"] or value["number"] in self.statuses
        return join(": ", [mode, self._show_status(value)]) if has_status else mode

    def parts(self, raw: bytes, start: int) -> list[Span]:
        spans = super().parts(raw, start)
        if spans:
            spans[-1].text = self._show_status(self.read(raw))
        return spans

    def _show_status(self, value: dict[str, int]) -> Phrase:
        name = self.statuses.get(value["number"], {}).get(value["status"])
        return Phrase(*name) if name else self._status.show(value["status"])


class Sums(Group):
    """A group of sums that reads as the list of those that are not zero."""

    def walk(self, stream: BytesIO, scopes: Scopes, spans: list[Span]) -> None:
        super().walk(stream, scopes, spans)
        group = spans[-1]
        given = [join(": ", [span.label, span.text]) for span in group.children if span.value != "0.00"]
        group.text = join(", ", given) if given else _ALL_ZERO
