"""The fields of one request or reply, and the three things that are done with them."""

import struct
import sys
from collections.abc import Container, Mapping, Sequence
from functools import cached_property
from io import BytesIO
from itertools import takewhile
from types import MappingProxyType
from typing import Any, NamedTuple

from dissectors.declaration.choices import Switch, Tail
from dissectors.declaration.compiler import Compiler, Parser
from dissectors.declaration.extents import REST, construct_library
from dissectors.declaration.meanings import StatusIndicator, indicators_of
from dissectors.declaration.nodes import (
    CutShortError,
    Field,
    Node,
    Recalled,
    build_all,
    descend,
    emit_all,
    size_of,
    walk_all,
)
from dissectors.declaration.numbers import Bits
from dissectors.language import Phrase
from dissectors.span import Span

Context = Mapping[str, Any]
NO_CONTEXT: Context = MappingProxyType({})


class WalkedFields(NamedTuple):
    values: dict[str, Any]
    end: int
    # The field at which the bytes ran out.
    missing: Phrase | None
    spans: list[Span]


class Layout:
    def __init__(self, nodes: Sequence[Node] = ()) -> None:
        self.nodes = nodes

    @cached_property
    def size(self) -> int | None:
        """The number of bytes, where it is always the same."""
        return size_of(self.nodes)

    @cached_property
    def sure_sizes(self) -> Container[int]:
        """Sizes that fit whatever the bytes are, which spares reading them. Others may fit too."""
        return _sure_sizes(self.nodes, 0)

    @cached_property
    def least_size(self) -> int:
        """That of the fixed fields at its start. Fewer bytes cannot fit, which again spares reading them."""
        return sum(filter(None, takewhile(lambda size: size is not None, (node.size for node in self.nodes))))

    @cached_property
    def fields(self) -> list[Field]:
        """Every field, of every group and variant."""
        return [node for node in descend(self.nodes) if isinstance(node, Field)]

    def field(self, key: str) -> Field | None:
        """The first with this key."""
        return next((field for field in self.fields if field.key == key), None)

    @cached_property
    def indicators(self) -> list[StatusIndicator]:
        """The fields and bits that are declared to show a state."""
        return _indicators_in(self.nodes)

    @cached_property
    def indicator_bytes(self) -> slice:
        """Where the indicators lie, as narrowly as is sure: without the clock and the voltages around them."""
        places = [place for place, node in enumerate(self.nodes) if _indicators_in([node])]
        if not places:
            return slice(0, 0)
        before = () if self.needs_context else takewhile(bool, (node.size for node in self.nodes[: places[0]]))
        return slice(sum(filter(None, before)), size_of(self.nodes[: places[-1] + 1]))

    @cached_property
    def has_values(self) -> bool:
        return not all(isinstance(node, Field) and node.hidden for node in self.nodes)

    @cached_property
    def needs_context(self) -> bool:
        return any(isinstance(node, Switch | Recalled) for node in descend(self.nodes))

    @cached_property
    def compiled(self) -> Parser:
        """The fast parser. It raises on bytes that are short or invalid."""
        compiler = Compiler()
        emit_all(self.nodes, compiler)
        return compiler.finish()

    def parse(self, data: bytes, start: int = 0, context: Context = NO_CONTEXT) -> tuple[dict[str, Any], int, Any]:
        """The values, where they end, and the label of the field at which the bytes ran out, if they did."""
        try:
            values, end = self.compiled(data, start, context)
        except (struct.error, ValueError, TypeError, LookupError):
            return self.walk(data, start, context)[:3]
        return values, end, None

    def walk(self, data: bytes, start: int = 0, context: Context = NO_CONTEXT) -> WalkedFields:
        """Read field by field with construct, as far as the bytes go, keeping each field's place."""
        stream = BytesIO(data)
        stream.seek(start)
        values: dict[str, Any] = {}
        spans: list[Span] = []
        try:
            walk_all(self.nodes, stream, (values, context), spans)
        except CutShortError as cut:
            return WalkedFields(values, stream.tell(), cut.label, spans)
        return WalkedFields(values, stream.tell(), None, spans)

    def build(self, values: Mapping[str, Any], context: Context = NO_CONTEXT) -> bytes:
        """Fields that are not given are blank. A value that does not fit its field is a ValueError."""
        try:
            return build_all(self.nodes, (values, context))
        except (construct_library().ConstructError, ArithmeticError, KeyError, TypeError) as error:
            raise ValueError(f"a value does not fit its field: {error}") from error


def _indicators_in(nodes: Sequence[Node]) -> list[StatusIndicator]:
    found = []
    for field in (node for node in descend(nodes) if isinstance(node, Field)):
        found += indicators_of(field.key, field.means)
        for bit in field.kind.bits if isinstance(field.kind, Bits) else ():
            found += indicators_of(f"{field.key}.{bit.key}", bit.means)
    return list(dict.fromkeys(found))


def _sure_sizes(nodes: Sequence[Node], before: int) -> range | frozenset[int]:
    if (size := size_of(nodes)) is not None:
        return frozenset({before + size})
    last, size = nodes[-1], size_of(nodes[:-1])
    if size is not None and isinstance(last, Field) and last.kind.extent == REST:
        return range(before + size, sys.maxsize)
    if size is not None and isinstance(last, Tail):
        longer = _sure_sizes(last.nodes, before + size)
        return frozenset({before + size}) | longer if isinstance(longer, frozenset) else longer
    return frozenset()


EMPTY = Layout()
