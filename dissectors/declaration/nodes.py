"""What a layout is made of: fields, and the groups, repeats and choices between them.

Each node can do three things. `walk` reads it with construct, keeping offsets and stopping gracefully where the bytes
run out; `emit` writes the same reading into the fast parser; `build` makes its bytes.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from io import BytesIO
from typing import Any

from dissectors.declaration.compiler import Compiler
from dissectors.declaration.extents import construct_library
from dissectors.declaration.kind import Kind
from dissectors.declaration.limits.limit import Limit, Limits, as_limits
from dissectors.declaration.meanings import Means
from dissectors.declaration.texts import Raw, show_bytes
from dissectors.language import NO_TEXT, Phrase, printable, verbatim
from dissectors.span import Private, Span

# The values read so far, innermost group first; the last one is the context that came with the message.
Scopes = tuple[Any, ...]

_UNEXPECTED = Phrase("{raw} (not a valid value)", "{raw} (недопустимое значение)")


class CutShortError(Exception):
    def __init__(self, label: Phrase) -> None:
        super().__init__(label.en)
        self.label = label


def look_up(path: str, *scopes: Mapping[str, Any]) -> Any:
    """The value of "key" or "key.bit" in the nearest scope that has it, else None."""
    key, _, inner = path.partition(".")
    for scope in scopes:
        if key in scope:
            value = scope[key]
            if not inner:
                return value
            return value.get(inner) if isinstance(value, dict) else None
    return None


class Node(ABC):
    @property
    def size(self) -> int | None:
        """The number of bytes, where it is always the same."""
        return None

    @property
    def branches(self) -> Sequence[Sequence["Node"]]:
        """The nodes directly inside this one."""
        return ()

    @abstractmethod
    def walk(self, stream: BytesIO, scopes: Scopes, spans: list[Span]) -> None: ...

    @abstractmethod
    def emit(self, compiler: Compiler) -> None: ...

    @abstractmethod
    def build(self, scopes: Scopes) -> bytes: ...


def size_of(nodes: Iterable[Node]) -> int | None:
    sizes = [node.size for node in nodes]
    return None if None in sizes else sum(filter(None, sizes))


def descend(nodes: Iterable[Node]) -> Iterator[Node]:
    for node in nodes:
        yield node
        for branch in node.branches:
            yield from descend(branch)


def walk_all(nodes: Iterable[Node], stream: BytesIO, scopes: Scopes, spans: list[Span]) -> None:
    for node in nodes:
        node.walk(stream, scopes, spans)


def emit_all(nodes: Iterable[Node], compiler: Compiler) -> None:
    for node in nodes:
        node.emit(compiler)


def build_all(nodes: Iterable[Node], scopes: Scopes) -> bytes:
    return b"".join(node.build(scopes) for node in nodes)


def bytes_left(stream: BytesIO) -> int:
    return len(stream.getvalue()) - stream.tell()


class Named(Node):
    def __init__(self, key: str, en: str, ru: str) -> None:
        self.key = key
        self.label = Phrase(en, ru)

    def _open_span(self, stream: BytesIO, value: Any, spans: list[Span]) -> Span:
        spans.append(Span(self.key, self.label, stream.tell(), stream.tell(), NO_TEXT, value))
        return spans[-1]


class Field(Named):
    """A `hidden` field is structure, such as the command code: it is in the field tree but not among the values.

    `limit` is what a request may hold in it, one limit or several. A reply is never checked.
    """

    def __init__(
        self,
        key: str,
        kind: Kind,
        en: str,
        ru: str,
        *,
        private: Private | None = None,
        volatile: bool = False,
        hidden: bool = False,
        means: Means = None,
        limit: Limits = None,
    ) -> None:
        super().__init__(key, en, ru)
        self.kind = kind
        self.private = private
        self.volatile = volatile
        self.hidden = hidden
        self.means = means
        self.limits = as_limits(limit)

    def limited(self, *limits: Limit) -> "Field":
        """The same field with these limits in place of its own, for a command that differs from the rest."""
        field = copy(self)
        field.limits = limits
        return field

    @property
    def size(self) -> int | None:
        return self.kind.extent.size

    def walk(self, stream: BytesIO, scopes: Scopes, spans: list[Span]) -> None:
        start, kind = stream.tell(), self.kind
        try:
            raw = kind.extent.construct.parse_stream(stream, earlier=scopes[0])
        except (construct_library().ConstructError, KeyError, TypeError):
            stream.seek(start)
            raise CutShortError(self.label) from None
        try:
            value = kind.read(raw)
            text = kind.show(value)
            parts = kind.parts(raw, kind.extent.locate(stream.getvalue(), start, scopes[0])[0])
        except ValueError:
            value, text, parts = raw.hex(), _UNEXPECTED.fill(raw=show_bytes(raw)), []
        if not self.hidden:
            scopes[0][self.key] = value
        span = Span(self.key, self.label, start, stream.tell(), text, value, parts, self.private, self.volatile, kind)
        span.declaration, span.raw = self, raw
        spans.append(span)

    def emit(self, compiler: Compiler) -> None:
        target = "_" if self.hidden else f"{compiler.scopes[-1]}[{self.key!r}]"
        if compiler.field_writer:
            compiler.field_writer(self)
        elif self.size:
            variable = compiler.variable()
            code, value = self.kind.inline(compiler, variable)
            compiler.unpack(code, variable, f"{target} = {value}")
        else:
            compiler.locate(self.kind.extent.locate)
            compiler.line(f"{target} = {compiler.bind(self.kind.read)}(data[start:stop])")

    def build(self, scopes: Scopes) -> bytes:
        return bytes(self.kind.construct.build(scopes[0].get(self.key), earlier=scopes[0]))


def reserved(size: int, key: str = "reserved", *, limit: Limits = None) -> Field:
    return Field(key, Raw(size), "Reserved", "Резерв", volatile=True, limit=limit)


class Recalled(Named):
    """A value that takes no bytes: the conversation's memory supplies it, such as the name of a table field."""

    @property
    def size(self) -> int:
        return 0

    def walk(self, stream: BytesIO, scopes: Scopes, spans: list[Span]) -> None:
        if self.key in scopes[-1]:
            value = scopes[0][self.key] = scopes[-1][self.key]
            self._open_span(stream, value, spans).text = verbatim(printable(str(value)))

    def emit(self, compiler: Compiler) -> None:
        compiler.line(f"if {self.key!r} in context: {compiler.scopes[-1]}[{self.key!r}] = context[{self.key!r}]")

    def build(self, scopes: Scopes) -> bytes:
        return b""


class Group(Named):
    """Fields nested under one key."""

    def __init__(self, key: str, nodes: Sequence[Node], en: str, ru: str) -> None:
        super().__init__(key, en, ru)
        self.nodes = nodes

    @property
    def size(self) -> int | None:
        return size_of(self.nodes)

    @property
    def branches(self) -> Sequence[Sequence[Node]]:
        return (self.nodes,)

    def walk(self, stream: BytesIO, scopes: Scopes, spans: list[Span]) -> None:
        values: dict[str, Any] = {}
        scopes[0][self.key] = values
        span = self._open_span(stream, values, spans)
        try:
            walk_all(self.nodes, stream, (values, *scopes), span.children)
        finally:
            span.stop = stream.tell()

    def emit(self, compiler: Compiler) -> None:
        with compiler.scope() as values:
            emit_all(self.nodes, compiler)
        compiler.line(f"{compiler.scopes[-1]}[{self.key!r}] = {values}")

    def build(self, scopes: Scopes) -> bytes:
        return build_all(self.nodes, (scopes[0].get(self.key) or {}, *scopes))


class Repeat(Node):
    """A list of a field or a group, under its key. `count` is a number, an earlier field's key, or None: to the end."""

    def __init__(self, item: Field | Group, count: int | str | None = None) -> None:
        self.item = item
        self.key = item.key
        self.label = item.label
        self.count = count

    @property
    def size(self) -> int | None:
        return self.count * self.item.size if isinstance(self.count, int) and self.item.size else None

    @property
    def branches(self) -> Sequence[Sequence[Node]]:
        return ((self.item,),)

    def _count(self, *scopes: Mapping[str, Any]) -> int:
        count = look_up(self.count, *scopes) if isinstance(self.count, str) else self.count
        return count if isinstance(count, int) else 0

    def walk(self, stream: BytesIO, scopes: Scopes, spans: list[Span]) -> None:
        items: list[Any] = []
        scopes[0][self.key] = items
        span = Span(self.key, self.label, stream.tell(), stream.tell(), NO_TEXT, items)
        spans.append(span)
        try:
            while bytes_left(stream) if self.count is None else len(items) < self._count(*scopes):
                holder: dict[str, Any] = {}
                try:
                    self.item.walk(stream, (holder, *scopes), span.children)
                finally:
                    items.extend(holder.values())
        finally:
            span.stop = stream.tell()
            for number, child in enumerate(span.children, 1):
                child.label = verbatim(str(number))

    def emit(self, compiler: Compiler) -> None:
        items, scopes = compiler.variable(), ", ".join([*reversed(compiler.scopes), "context"])
        compiler.line(f"{items} = {compiler.scopes[-1]}[{self.key!r}] = []")
        counted = f"for _ in range({compiler.bind(self._count)}({scopes})):"
        with compiler.block("while pos < end:" if self.count is None else counted), compiler.scope() as holder:
            self.item.emit(compiler)
            compiler.line(f"{items}.append({holder}[{self.key!r}])")

    def build(self, scopes: Scopes) -> bytes:
        items = list(scopes[0].get(self.key) or [])
        items += [None] * (self._count(*scopes) - len(items))
        return b"".join(self.item.build(({self.key: item}, *scopes)) for item in items)
