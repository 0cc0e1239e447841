"""A node of the field tree: a value, how it reads, and the bytes behind it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from dissectors.language import Phrase


class Private(StrEnum):
    """What a value gives away, so that redaction can choose a stand-in of the same form."""

    PASSWORD = "password"
    INN = "inn"
    NAME = "name"
    CONTACT = "contact"
    ADDRESS = "address"
    SERIAL = "serial"
    MARKING_CODE = "marking-code"
    # Free text or bytes that may hold any of the above: a printed line, a dump, a message to the OFD.
    CONTENT = "content"


@dataclass(slots=True)
class Span:
    key: str
    label: Phrase
    start: int
    stop: int
    # The value as a person reads it; control characters are already spelled out.
    text: Phrase
    value: Any = None
    children: list["Span"] = field(default_factory=list)
    private: Private | None = None
    # The value differs from run to run (a clock, a counter), so a comparison ignores it.
    volatile: bool = False
    # The field type that read these bytes, where one did.
    kind: Any = None
    # The `Field` that was read, where one was, and its bytes without a length before them or a separator behind.
    declaration: Any = field(default=None, compare=False, repr=False)
    raw: bytes = field(default=b"", compare=False, repr=False)

    def walk(self) -> Iterator["Span"]:
        yield self
        for child in self.children:
            yield from child.walk()
