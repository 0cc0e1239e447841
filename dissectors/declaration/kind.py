"""The base of all field types: an extent, and the meaning of the bytes within it."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

from dissectors.declaration.compiler import Compiler
from dissectors.declaration.extents import Extent, as_extent, construct_library
from dissectors.language import Phrase, printable, verbatim
from dissectors.span import Span

NOT_SET = Phrase("not set", "не задано")


class Kind(ABC):
    """Values are what JSON can hold: None, bool, int, str, and lists and dicts of those."""

    filler = b"\0"
    # `read` never raises, whatever the bytes.
    always_valid = False
    # The value is a list of fiscal tags, in whatever form they travel.
    holds_tags = False

    def __init__(self, extent: int | Extent) -> None:
        self.extent = as_extent(extent)

    @abstractmethod
    def read(self, raw: bytes) -> Any:
        """The value of these bytes. A ValueError says that they have no such value, and they are shown as hex."""

    @abstractmethod
    def write(self, value: Any) -> bytes:
        """The bytes of a value; None gives a blank."""

    @abstractmethod
    def describe(self) -> Phrase:
        """The type in a few words, for the reference pages."""

    def show(self, value: Any) -> Phrase:
        return NOT_SET if value is None else verbatim(printable(str(value)))

    def likeliest(self, raw: bytes) -> "Kind":
        """Where a document leaves the type open, the one that suits these bytes best."""
        return self

    def parts(self, raw: bytes, start: int) -> list[Span]:
        """The children of this field in the field tree; `raw` begins at `start`."""
        return []

    def inline(self, compiler: Compiler, variable: str) -> tuple[str, str]:
        """For a fixed size: the `struct` code that reads `variable`, and the expression that makes it the value."""
        return f"{self.extent.size}s", f"{compiler.bind(self.read)}({variable})"

    @cached_property
    def construct(self) -> Any:
        return construct_library().ExprAdapter(
            self.extent.construct,
            decoder=lambda raw, _: self.read(raw),
            encoder=lambda value, _: self.extent.pad(self.write(value), self.filler),
        )
