"""The words in which a driver's lines are declared, and what is made of such a line."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from captures.chunk import Chunk, Link

# "call": the program calls `name`, with `arguments`. "property": it sets `name` to `arguments` for the next call.
# "returned": the call `name` ended, and failed if it has a `code` other than 0.
# "port": the driver opens `port`, at the speed `number`. "settings": it was set up to use `port`.
# "started": the program started anew. "waited": a read gave nothing, after `number` milliseconds.
# "answered": the device answered with success. "announced": a reply came, whatever it said.
# "refused": the device answered with an error. "failure": something failed, which the driver may yet cure.
# "raised": a failure that stands, whatever follows. "suspect": a failure, if its words or its code are known.
# "summary": a refusal that is told above the bytes that show it. "routine": nothing, though it looks like one of these.
Kind = Literal[
    "call", "property", "returned", "port", "settings", "started", "waited", "answered", "announced", "refused",
    "summary", "failure", "raised", "suspect", "routine",
]  # fmt: skip
FAILURES: frozenset[Kind] = frozenset({"refused", "summary", "failure", "raised"})


class Driver(NamedTuple):
    name: str
    # A text with any of these is taken to hold its lines.
    signs: Sequence[str]
    # Patterns, with the groups that their kinds name. The first that is found in a line decides.
    lines: Sequence[tuple[Kind, str]]
    # It writes its traffic in the plain notation.
    is_plain: bool = False


class Statement(NamedTuple):
    """What a line says, apart from when."""

    kind: Kind
    # The line without its logger's prefix.
    text: str = ""
    thread: str = ""
    name: str = ""
    arguments: str = ""
    port: str = ""
    number: int = 0
    # It says that the driver stopped waiting for the device.
    gives_up: bool = False


@dataclass(slots=True, eq=False)
class Entry:
    statement: Statement
    line: int
    time: int | None
    # Of a call: its end is in the same batch.
    returns: bool = False
    # Of a port: it was tried in vain, in a search that then succeeded.
    searched: bool = False


Batch = list[Chunk | Entry]


@dataclass(eq=False, slots=True)
class LoggedLink(Link):
    """What a line of traffic itself says of its link. The account puts the link that was in use in its place."""

    thread: str = ""
    # "nothing": the name is only the log's. "object": it is that of the driver's object, which may stand for a port.
    named_by: Literal["nothing", "port", "object"] = "nothing"
