"""A request as a flat list of the values that matter, and what differs between two such lists."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from fractions import Fraction
from functools import cache
from hashlib import blake2b
from typing import Any, NamedTuple

from dissectors.declaration import Int, Layout, Raw, Recalled, Text
from dissectors.declaration.nodes import descend
from dissectors.language import Phrase, join, verbatim
from dissectors.message import Message
from dissectors.span import Span

# It is the same all through a capture, and so says nothing about which commands belong together.
PASSWORD = "password"

_DECIMAL = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_NO_LABEL = verbatim("")


class ComparedValue(NamedTuple):
    label: Phrase
    text: Phrase
    value: Any
    size: int
    # Equal for values that mean the same to the device.
    essence: Hashable


class Change(NamedTuple):
    """A value is None on the side that lacks the field."""

    path: str
    first: ComparedValue | None
    second: ComparedValue | None

    @property
    def label(self) -> Phrase:
        return next(value.label for value in (self.first, self.second) if value)


# By dotted path, as "tags.1059.1030". The second of a kind is "tags.1059[2]".
Values = dict[str, ComparedValue]


def values_of(request: Message) -> Values:
    spans = [span for span in request.payload_spans() if span.key in request.fields or span.key == "undecoded"]
    # Whether a table value's type is known depends on what else the capture holds, so its bytes are compared.
    untyped = request.frame.payload if _is_typed_by_memory(request.layout) else None
    return dict(_flat(spans, "", _NO_LABEL, untyped))


def changes_between(first: Values, second: Values) -> list[Change]:
    changes = (Change(path, first.get(path), second.get(path)) for path in first | second)
    return [change for change in changes if not _is_same(change)]


def essence_of(request: Message) -> bytes:
    """A digest, equal for requests that differ in nothing but the password and what changes from run to run."""
    values: list[tuple[str, object]]
    if request.undecoded or _needs_field_tree(request.layout):
        values = sorted((path, repr(value.essence)) for path, value in values_of(request).items())
    else:
        values = list(request.fields.items())
    telling = request.head.code, [item for item in values if item[0] != PASSWORD]
    return blake2b(repr(telling).encode(), digest_size=15).digest()


def _is_same(change: Change) -> bool:
    return change.first is not None and change.second is not None and change.first.essence == change.second.essence


@cache
def _is_typed_by_memory(layout: Layout) -> bool:
    return any(isinstance(node, Recalled) for node in descend(layout.nodes))


@cache
def _needs_field_tree(layout: Layout) -> bool:
    marked = any(field.volatile or field.kind.holds_tags for field in layout.fields)
    return marked or _is_typed_by_memory(layout)


def _flat(
    spans: Iterable[Span], prefix: str, parent: Phrase, untyped: bytes | None
) -> Iterator[tuple[str, ComparedValue]]:
    seen: Counter[str] = Counter()
    for span in spans:
        is_tag = isinstance(span.value, dict) and "tag" in span.value and "key" in span.value
        key = str(span.value["tag"]) if is_tag else span.key
        seen[key] += 1
        path = prefix + key + (f"[{seen[key]}]" if seen[key] > 1 else "")
        label = join(" › ", [parent, span.label])
        holder = next((child for child in span.children if child.key == "value"), span) if is_tag else span
        if holder.volatile or (untyped is not None and span.start == span.stop):
            continue
        if span.kind and span.kind.holds_tags:
            yield from _flat(span.children, path + ".", parent, untyped)
        elif holder.children and not isinstance(holder.kind, Int):
            yield from _flat(holder.children, path + ".", label, untyped)
        else:
            size = holder.stop - holder.start
            essence = untyped[span.start : span.stop].rstrip(b"\0") if untyped else _essence(holder, size * is_tag)
            yield path, ComparedValue(label, holder.text, holder.value, size, essence)


def _essence(span: Span, tag_size: int) -> Hashable:
    """A text tag's padding counts, since a storage refuses an INN without it. Zeros after a point do not."""
    if isinstance(span.kind, Text | Raw):
        return span.value, tag_size
    is_number = isinstance(span.value, str) and _DECIMAL.fullmatch(span.value)
    return Fraction(span.value) if is_number else repr(span.value)
