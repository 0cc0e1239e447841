"""Nodes that pick which fields come next. What they pick lies flat among its neighbours."""

from collections.abc import Iterator, Mapping, Sequence
from io import BytesIO
from typing import Any

from dissectors.declaration.compiler import Compiler
from dissectors.declaration.nodes import (
    Named,
    Node,
    Repeat,
    Scopes,
    build_all,
    bytes_left,
    emit_all,
    look_up,
    size_of,
    walk_all,
)
from dissectors.span import Span


def _keys(nodes: Sequence[Node]) -> Iterator[str]:
    for node in nodes:
        if isinstance(node, Named | Repeat):
            yield node.key
        else:
            for branch in node.branches:
                yield from _keys(branch)


class Tail(Node):
    """Fields that only some devices or drivers send: they are read if any bytes are left."""

    def __init__(self, *nodes: Node) -> None:
        self.nodes = nodes

    @property
    def branches(self) -> Sequence[Sequence[Node]]:
        return (self.nodes,)

    def walk(self, stream: BytesIO, scopes: Scopes, spans: list[Span]) -> None:
        if bytes_left(stream):
            walk_all(self.nodes, stream, scopes, spans)

    def emit(self, compiler: Compiler) -> None:
        with compiler.block("if pos < end:"):
            emit_all(self.nodes, compiler)

    def build(self, scopes: Scopes) -> bytes:
        return build_all(self.nodes, scopes) if any(key in scopes[0] for key in _keys(self.nodes)) else b""


class _Choice(Node):
    """A tuple among the keys of `cases` stands for each of its members."""

    def __init__(self, cases: Mapping[Any, Sequence[Node]], default: Sequence[Node]) -> None:
        self.cases = cases
        self.default = default
        self._places = {
            member: place for place, key in enumerate(cases) for member in (key if isinstance(key, tuple) else (key,))
        }

    @property
    def branches(self) -> Sequence[Sequence[Node]]:
        return (*self.cases.values(), self.default)

    def _place(self, selector: object) -> int:
        return -1 if type(selector) in (dict, list) else self._places.get(selector, -1)

    def _emit_branches(self, compiler: Compiler, selector: str) -> None:
        chosen = compiler.variable()
        place_of = compiler.bind(self._places.get)
        compiler.line(f"{chosen} = {selector}")
        # As `_place` does it. A group or a list has no hash, and picks the default.
        compiler.line(f"{chosen} = {place_of}({chosen}, -1) if {chosen}.__hash__ else -1")
        for place, nodes in ((-1, self.default), *enumerate(self.cases.values())):
            with compiler.block(f"{'if' if place < 0 else 'elif'} {chosen} == {place}:"):
                emit_all(nodes, compiler)


class Switch(_Choice):
    """Chooses by the value of `on`: an earlier field ("key" or "key.bit"), else a key of the message's context.

    A reply's context holds its request's fields, and whatever the protocol's memory adds.
    """

    def __init__(self, on: str, cases: Mapping[Any, Sequence[Node]], default: Sequence[Node] = ()) -> None:
        super().__init__(cases, default)
        self.on = on

    @property
    def size(self) -> int | None:
        sizes = {size_of(branch) for branch in self.branches}
        return sizes.pop() if len(sizes) == 1 else None

    def _chosen(self, scopes: Scopes) -> Sequence[Node]:
        return self.branches[self._place(look_up(self.on, *scopes))]

    def walk(self, stream: BytesIO, scopes: Scopes, spans: list[Span]) -> None:
        walk_all(self._chosen(scopes), stream, scopes, spans)

    def emit(self, compiler: Compiler) -> None:
        scopes = [*reversed(compiler.scopes), "context"]
        if "." in self.on:
            selector = f"{compiler.bind(look_up)}({self.on!r}, {', '.join(scopes)})"
        else:
            selector = "".join(f"{scope}[{self.on!r}] if {self.on!r} in {scope} else " for scope in scopes) + "None"
        self._emit_branches(compiler, selector)

    def build(self, scopes: Scopes) -> bytes:
        return build_all(self._chosen(scopes), scopes)


class ByLength(_Choice):
    """Chooses by the number of bytes that are left."""

    def __init__(self, cases: Mapping[Any, Sequence[Node]], default: Sequence[Node] = ()) -> None:
        super().__init__(cases, default)

    def walk(self, stream: BytesIO, scopes: Scopes, spans: list[Span]) -> None:
        walk_all(self.branches[self._place(bytes_left(stream))], stream, scopes, spans)

    def emit(self, compiler: Compiler) -> None:
        self._emit_branches(compiler, "end - pos")

    def build(self, scopes: Scopes) -> bytes:
        """Takes the variant that uses most of the given values and lacks fewest; the default wins a tie."""

        def fitness(nodes: Sequence[Node]) -> tuple[int, int]:
            keys = set(_keys(nodes))
            return len(keys & scopes[0].keys()), -len(keys) if scopes[0].keys() & keys else 0

        variants = [nodes for nodes in (self.default, *self.cases.values()) if nodes]
        best = max(variants, key=fitness)
        return build_all(best, scopes)
