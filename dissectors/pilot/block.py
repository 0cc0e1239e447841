"""An HDATA block that has fields inside it."""

from collections.abc import Sequence
from io import BytesIO

from dissectors.declaration import Field, Int, Node
from dissectors.declaration.compiler import Compiler
from dissectors.declaration.nodes import CutShortError, Scopes, build_all, bytes_left, emit_all, walk_all
from dissectors.language import Phrase
from dissectors.span import Span

_LENGTH = Field("block_length", Int(2), "Block length", "Длина блока", hidden=True)
_REST_OF_BLOCK = Phrase("Rest of the block", "Остаток блока")


class Block(Node):
    """A two-byte length, then fields that lie flat among their neighbours and see only that many bytes.

    It must be the last node of its layout.
    """

    def __init__(self, *nodes: Node) -> None:
        self.nodes = nodes

    @property
    def branches(self) -> Sequence[Sequence[Node]]:
        return ((_LENGTH, *self.nodes),)

    def walk(self, stream: BytesIO, scopes: Scopes, spans: list[Span]) -> None:
        _LENGTH.walk(stream, scopes, spans)
        length = spans[-1].value
        whole = length <= bytes_left(stream)
        if whole:
            stream.truncate(stream.tell() + length)
        walk_all(self.nodes, stream, scopes, spans)
        if not whole:
            raise CutShortError(_REST_OF_BLOCK)

    def emit(self, compiler: Compiler) -> None:
        length = compiler.variable()
        compiler.unpack("H", length, f"end = pos + {length}")
        compiler.line("if end > len(data): raise ValueError")
        compiler.line("data = data[:end]")
        emit_all(self.nodes, compiler)

    def build(self, scopes: Scopes) -> bytes:
        body = build_all(self.nodes, scopes)
        return _LENGTH.kind.write(len(body)) + body
