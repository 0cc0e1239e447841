"""The generated check, which says at little cost that a request breaks no limit.

It is the layout's own fast parser, so every choice, group and repeat reads as it does there, but each field is tested
rather than stored. `Field("department", Int(1), ..., limit=Range(0, 16))` comes to

    _1, = unpack_from(data, pos)
    (0 <= _1 <= 16) or fail()

A value is made only if a switch, a count or another limit looks at it. A limit that looks at other fields waits in
`later` until all have been read.
"""

import struct
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any, NoReturn

from dissectors.declaration.choices import Switch
from dissectors.declaration.compiler import Compiler
from dissectors.declaration.extents import SizedBy
from dissectors.declaration.kind import Kind
from dissectors.declaration.layout import Context, Layout
from dissectors.declaration.limits.breaches import kinds_of, relation_breaches
from dissectors.declaration.limits.code_pages import sound_words
from dissectors.declaration.limits.implied import is_checked, limits_of
from dissectors.declaration.limits.limit import Learnings, Limit, SentValue, Surroundings
from dissectors.declaration.limits.relations import Relation
from dissectors.declaration.limits.texts import CodePage, Length
from dissectors.declaration.nodes import Field, Repeat, descend, emit_all
from dissectors.declaration.numbers import Int
from dissectors.declaration.texts import Raw, Text

# It is given the payload, where the layout starts in it, the request's context and what the device has reported.
QuickCheck = Callable[[bytes, int, Context, Learnings], bool]

# Short values such as dates recur, and each is proved valid once.
_LONGEST_REMEMBERED = 8
_remembering = lru_cache(maxsize=512)


def _fail() -> NoReturn:
    raise ValueError("a limit is broken")


def _allows(limit: Limit, kind: Kind, raw: bytes, scopes: tuple[Any, ...], learned: Learnings) -> bool:
    return limit.allows(SentValue(kind, raw, kind.read(raw), Surroundings(scopes, learned)))


def _read_or_hex(kind: Kind, raw: bytes) -> Any:
    try:
        return kind.read(raw)
    except ValueError:
        return raw.hex()


def _may_be_invalid(field: Field) -> bool:
    return is_checked(field) and not field.kind.always_valid and not isinstance(field.kind, Raw)


def has_checks(layout: Layout) -> bool:
    return any(limits_of(field) or _may_be_invalid(field) for field in layout.fields)


def _keys_looked_at(layout: Layout, relations: Sequence[Relation]) -> set[str]:
    paths = [path for relation in relations for path in relation.reads]
    for node in descend(layout.nodes):
        if isinstance(node, Switch):
            paths.append(node.on)
        elif isinstance(node, Repeat):
            paths += [node.key, str(node.count)]
        elif isinstance(node, Field):
            paths += [path for limit in limits_of(node) for path in limit.reads]
            paths += [node.kind.extent.key] if isinstance(node.kind.extent, SizedBy) else []
    return {key for path in paths for key in path.split(".")}


class _CheckWriter:
    def __init__(self, wanted: set[str]) -> None:
        self._wanted = wanted
        self.compiler = Compiler("learned", "later", field_writer=self._field)
        self._fail = self.compiler.bind(_fail)

    def _field(self, field: Field) -> None:
        compiler, kind, variable = self.compiler, field.kind, self.compiler.variable()
        if field.size and isinstance(kind, Int) and is_checked(field):
            code, number = kind.coding.inline(compiler, variable)
            tests = [limit.inline(kind, variable, compiler.bind) for limit in limits_of(field)]
            if None not in tests:
                is_plain = type(kind).from_number is Int.from_number and kind.absent is None
                store = self._store(field, variable if is_plain else f"{compiler.bind(kind.from_number)}({variable})")
                is_needed = number != variable and (tests or store or _may_be_invalid(field))
                steps = [f"{variable} = {number}"] if is_needed else []
                steps += [*(f"({test}) or {self._fail}()" for test in tests), *store]
                compiler.unpack(code, variable, "; ".join(steps) or "pass")
                return
        statement = "; ".join(self._on_bytes(field, variable)) or "pass"
        if field.size:
            compiler.unpack(f"{field.size}s", variable, statement)
        else:
            compiler.locate(kind.extent.locate)
            compiler.line(f"{variable} = data[start:stop]; {statement}")

    def _store(self, field: Field, value: str) -> list[str]:
        is_wanted = field.key in self._wanted and not field.hidden
        return [f"{self.compiler.scopes[-1]}[{field.key!r}] = {value}"] if is_wanted else []

    def _on_bytes(self, field: Field, raw: str) -> list[str]:
        bind, kind = self.compiler.bind, field.kind
        read = kind.read if is_checked(field) else partial(_read_or_hex, kind)
        steps = self._store(field, f"{bind(read)}({raw})")
        if not steps and _may_be_invalid(field):
            steps = [f"{bind(_remembering(read) if 0 < (field.size or 0) <= _LONGEST_REMEMBERED else read)}({raw})"]
        scopes = f"({', '.join(reversed(self.compiler.scopes))}, context)"
        for limit in limits_of(field):
            allows = bind(partial(_allows, limit, kind))
            if isinstance(limit, CodePage) and isinstance(kind, Text):
                sound = sound_words(kind.encoding)
                shapes = rf"{raw}.rstrip(b'\0').translate({bind(sound.table)}).split()"
                misreading = f"{bind(limit.misreading)}({raw}, {kind.encoding!r})"
                steps.append(f"{bind(sound.shapes.issuperset)}({shapes}) or not {misreading} or {self._fail}()")
            elif isinstance(limit, Length) and isinstance(limit.most, int) and not limit.least and type(kind) is Text:
                # Its padding only makes a text longer.
                steps.append(f"len({raw}) <= {limit.most} or {allows}({raw}, (), learned) or {self._fail}()")
            elif limit.reads:
                steps.append(f"later.append(({allows}, {raw}, {scopes}))")
            else:
                steps.append(f"{allows}({raw}, (), learned) or {self._fail}()")
        return steps


def compile_check(layout: Layout, relations: Sequence[Relation] = ()) -> QuickCheck:
    """The check is true exactly where the bytes reach the layout's end and `find_breaches` finds nothing."""
    writer = _CheckWriter(_keys_looked_at(layout, relations))
    emit_all(layout.nodes, writer.compiler)
    read, kinds = writer.compiler.finish(), kinds_of(layout)

    def is_clean(data: bytes, start: int, context: Context, learned: Learnings) -> bool:
        later: list[tuple[Callable[..., bool], bytes, tuple[Any, ...]]] = []
        try:
            values, _ = read(data, start, context, learned, later)
        except (struct.error, ValueError, TypeError, LookupError):
            return False
        if later and not all(allows(raw, scopes, learned) for allows, raw, scopes in later):
            return False
        if not relations:
            return True
        around = Surroundings((values, context), learned)
        return not any(True for relation in relations for _ in relation_breaches(relation, kinds, around))

    return is_clean
