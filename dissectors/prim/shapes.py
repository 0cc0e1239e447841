"""A choice by the look of the coming fields, for what depends on a device's settings or generation."""

import re
from collections.abc import Sequence
from io import BytesIO

from dissectors.declaration import Node
from dissectors.declaration.compiler import Compiler
from dissectors.declaration.nodes import Named, Scopes, build_all, descend, emit_all, walk_all
from dissectors.span import Span

# What a field may look like. They are regular expressions that are Lua patterns too.
ANY = b"[^\x1c]*"
TAGGED = b"<[0-9]+>" + ANY
MONEY_LIKE = b"[0-9]*[.][0-9]*"
# A date or a time that is written wrongly, as 19.01.2026 or 10:00:00, is still one, and must not move the other fields.
DATE_LIKE = b"[0-9]" + b"[0-9./-]" * 4 + b"[0-9./-]*"
TIME_LIKE = b"[0-9]" + b"[0-9:.]" * 2 + b"[0-9:.]*"


def _keys(nodes: Sequence[Node]) -> set[str]:
    return {node.key for node in descend(nodes) if isinstance(node, Named)}


class ByShape(Node):
    """Reads `nodes` if the coming fields begin as `shape` says, a pattern for each, and else `otherwise`."""

    def __init__(self, shape: Sequence[bytes], nodes: Sequence[Node], otherwise: Sequence[Node] = ()) -> None:
        self.pattern = b"".join(field + b"\x1c" for field in shape)
        self.nodes = nodes
        self.otherwise = otherwise
        self._matches = re.compile(self.pattern).match

    @property
    def branches(self) -> Sequence[Sequence[Node]]:
        return self.nodes, self.otherwise

    def walk(self, stream: BytesIO, scopes: Scopes, spans: list[Span]) -> None:
        fits = self._matches(stream.getvalue(), stream.tell())
        walk_all(self.nodes if fits else self.otherwise, stream, scopes, spans)

    def emit(self, compiler: Compiler) -> None:
        with compiler.block(f"if {compiler.bind(self._matches)}(data, pos):"):
            emit_all(self.nodes, compiler)
        with compiler.block("else:"):
            emit_all(self.otherwise, compiler)

    def build(self, scopes: Scopes) -> bytes:
        telling = _keys(self.nodes) - _keys(self.otherwise)
        return build_all(self.nodes if telling & scopes[0].keys() else self.otherwise, scopes)
