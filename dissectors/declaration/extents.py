"""How many bytes a field takes. A plain number stands for `Fixed`."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from types import ModuleType
from typing import Any

Values = Mapping[str, Any]


def construct_library() -> ModuleType:
    """It takes a tenth of start-up to import, and compiled layouts do without it."""
    import construct

    library: ModuleType = construct
    return library


class Extent(ABC):
    size: int | None = None

    @cached_property
    def construct(self) -> Any:
        """Parses to the field's own bytes and builds from them."""
        return self._in_construct(construct_library())

    @abstractmethod
    def _in_construct(self, cs: ModuleType) -> Any: ...

    @abstractmethod
    def locate(self, data: bytes, pos: int, values: Values) -> tuple[int, int, int]:
        """Where the field's own bytes start and stop, and where the next field starts; may lie past the end."""

    def pad(self, raw: bytes, filler: bytes) -> bytes:
        return raw


@dataclass(frozen=True)
class Fixed(Extent):
    size: int

    def _in_construct(self, cs: ModuleType) -> Any:
        return cs.Bytes(self.size)

    def locate(self, data: bytes, pos: int, values: Values) -> tuple[int, int, int]:
        return pos, pos + self.size, pos + self.size

    def pad(self, raw: bytes, filler: bytes) -> bytes:
        return raw.ljust(self.size, filler)


@dataclass(frozen=True)
class Rest(Extent):
    """All that is left, which may be nothing, but for the last `leave` bytes."""

    leave: int = 0

    def _in_construct(self, cs: ModuleType) -> Any:
        return cs.OffsettedEnd(-self.leave, cs.GreedyBytes) if self.leave else cs.GreedyBytes

    def locate(self, data: bytes, pos: int, values: Values) -> tuple[int, int, int]:
        stop = len(data) - self.leave
        if stop < pos:
            raise ValueError("too few bytes are left")
        return pos, stop, stop


@dataclass(frozen=True)
class Prefixed(Extent):
    """A little-endian length of `width` bytes, then that many bytes."""

    width: int = 1

    def _in_construct(self, cs: ModuleType) -> Any:
        return cs.Prefixed(cs.BytesInteger(self.width, swapped=True), cs.GreedyBytes)

    def locate(self, data: bytes, pos: int, values: Values) -> tuple[int, int, int]:
        start = pos + self.width
        stop = start + int.from_bytes(data[pos:start], "little")
        return start, stop, stop


@dataclass(frozen=True)
class SizedBy(Extent):
    """As many bytes as an earlier field of the same group says."""

    key: str

    def _in_construct(self, cs: ModuleType) -> Any:
        return cs.Bytes(cs.this.earlier[self.key])

    def locate(self, data: bytes, pos: int, values: Values) -> tuple[int, int, int]:
        stop = pos + values[self.key]
        return pos, stop, stop


@dataclass(frozen=True)
class Terminated(Extent):
    """Up to a separator byte, which belongs to the field."""

    separator: int

    def _in_construct(self, cs: ModuleType) -> Any:
        return cs.NullTerminated(cs.GreedyBytes, term=bytes([self.separator]))

    def locate(self, data: bytes, pos: int, values: Values) -> tuple[int, int, int]:
        stop = data.index(self.separator, pos)
        return pos, stop, stop + 1


REST = Rest()


def as_extent(extent: "int | Extent") -> Extent:
    return Fixed(extent) if isinstance(extent, int) else extent
