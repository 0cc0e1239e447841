"""Collects the Python source of a layout's fast parser, which handles well-formed bytes and nothing else."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from struct import Struct
from typing import Any

Parser = Callable[..., tuple[dict[str, Any], int]]


class Compiler:
    """The generated function sees `data`, `pos`, `end` and `context`, and fills the dict `scopes[-1]`.

    Neighbouring fixed-size fields are gathered into one `struct` call. The source is made of declarations only,
    never of bytes from the wire. A function that does more than parse names its further `arguments`, and writes each
    field's code by a `field_writer` of its own.
    """

    def __init__(self, *arguments: str, field_writer: Callable[[Any], None] | None = None) -> None:
        self.scopes = ["values"]
        self.field_writer = field_writer
        self._lines = [f"def parse(data, pos, context, {', '.join(arguments)}):", " end = len(data)", " values = {}"]
        self._depth = 1
        self._names: dict[str, Any] = {}
        self._numbers = count()
        self._run: list[tuple[str, str, str]] = []

    def bind(self, thing: object) -> str:
        name = self.variable()
        self._names[name] = thing
        return name

    def variable(self) -> str:
        return f"_{next(self._numbers)}"

    def unpack(self, code: str, variable: str, statement: str) -> None:
        """Read `variable` with a `struct` format code, then run the statement that stores it."""
        self._run.append((code, variable, statement))

    def locate(self, locator: object) -> None:
        """Set `start` and `stop` around a field that has no fixed size, and move past it."""
        self.line(f"start, stop, pos = {self.bind(locator)}(data, pos, {self.scopes[-1]})")
        self.line("if pos > end: raise ValueError")

    def line(self, statement: str) -> None:
        self._end_run()
        self._lines.append(" " * self._depth + statement)

    @contextmanager
    def block(self, header: str) -> Iterator[None]:
        self.line(header)
        self._depth += 1
        yield
        self.line("pass")
        self._depth -= 1

    @contextmanager
    def scope(self) -> Iterator[str]:
        self.scopes.append(self.variable())
        self.line(f"{self.scopes[-1]} = {{}}")
        yield self.scopes[-1]
        self.scopes.pop()

    def finish(self) -> Parser:
        self.line("return values, pos")
        exec("\n".join(self._lines), self._names)
        parser: Parser = self._names["parse"]
        return parser

    def _end_run(self) -> None:
        run, self._run = self._run, []
        if not run:
            return
        fields = Struct("<" + "".join(code for code, _, _ in run))
        self.line(f"{''.join(f'{variable}, ' for _, variable, _ in run)}= {self.bind(fields.unpack_from)}(data, pos)")
        self.line(f"pos += {fields.size}")
        for _, _, statement in run:
            self.line(statement)
