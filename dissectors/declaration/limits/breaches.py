"""The plain check: walks a request's field tree and finds every limit that it breaks."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from dissectors.declaration.kind import Kind
from dissectors.declaration.layout import Layout
from dissectors.declaration.limits.implied import is_checked, limits_of
from dissectors.declaration.limits.limit import Limit, SentValue, Surroundings
from dissectors.declaration.limits.numbers import as_number
from dissectors.declaration.limits.relations import Relation
from dissectors.declaration.limits.reported import Reported
from dissectors.declaration.nodes import Field, look_up
from dissectors.declaration.texts import Raw, Text
from dissectors.language import Phrase
from dissectors.span import Span


class SentField(NamedTuple):
    field: Field
    sent: SentValue
    # The labels of the groups that it is in.
    groups: tuple[Phrase, ...] = ()
    # Its record's place in a list, from 1.
    record: int | None = None


class FieldBreach(NamedTuple):
    where: SentField
    # None where the bytes are no value of the field's type.
    limit: Limit | None


class RelationBreach(NamedTuple):
    relation: Relation
    around: Surroundings
    record: int | None


def sent_fields(
    spans: Sequence[Span], around: Surroundings, groups: tuple[Phrase, ...] = (), record: int | None = None
) -> Iterator[SentField]:
    around = around._replace(spans=(*spans, *around.spans))
    for span in spans:
        if isinstance(span.declaration, Field):
            yield SentField(span.declaration, SentValue(span.kind, span.raw, span.value, around), groups, record)
        elif isinstance(span.value, list):
            for number, item in enumerate(span.children, 1):
                inner = item.children if item.declaration is None else [item]
                scopes = (item.value, *around.scopes) if item.declaration is None else around.scopes
                yield from sent_fields(inner, around._replace(scopes=scopes), groups, number)
        elif isinstance(span.value, dict):
            inside = around._replace(scopes=(span.value, *around.scopes))
            yield from sent_fields(span.children, inside, (*groups, span.label), record)


def breach_of(where: SentField) -> FieldBreach | None:
    """The first limit that a field breaks. It reads the bytes anew, so that other bytes can be tried in their place."""
    field, sent = where.field, where.sent
    if not is_checked(field):
        return None
    try:
        sent = sent._replace(value=field.kind.read(sent.raw))
    except ValueError:
        return FieldBreach(where, None)
    broken = [limit for limit in limits_of(field) if not limit.allows(sent)]
    # What harm a value does says more than that it is out of range.
    limit = next((limit for limit in broken if limit.harm), broken[0] if broken else None)
    return FieldBreach(where._replace(sent=sent), limit) if limit else None


def _operand(kind: Kind | None, value: Any) -> Any:
    if not isinstance(value, str) or kind is None or isinstance(kind, Text):
        return value
    if isinstance(kind, Raw):
        return bytes.fromhex(value)
    number = as_number(kind, value)
    return value if number is None else number


def _records(name: str | None, around: Surroundings) -> Iterator[tuple[int | None, Surroundings]]:
    value = None if name is None else look_up(name, *around.scopes)
    if name is None:
        yield None, around
    elif isinstance(value, dict):
        yield None, around._replace(scopes=(value, *around.scopes))
    elif isinstance(value, list):
        for number, record in enumerate(value, 1):
            yield number, around._replace(scopes=(record, *around.scopes))


def relation_breaches(relation: Relation, kinds: Mapping[str, Kind], around: Surroundings) -> Iterator[RelationBreach]:
    for record, inner in _records(relation.within, around):
        operands = [
            each.value(inner) if isinstance(each, Reported) else _operand(kinds.get(each), look_up(each, *inner.scopes))
            for each in relation.between
        ]
        try:
            holds = None in operands or relation.test(*operands)
        except (TypeError, ArithmeticError):
            # A field whose coding is still undecided is plain bytes, and no number.
            holds = True
        if not holds:
            yield RelationBreach(relation, inner, record)


def kinds_of(layout: Layout) -> dict[str, Kind]:
    """Of several fields with one key, the first speaks for all."""
    return {field.key: field.kind for field in reversed(layout.fields)}


def find_breaches(
    layout: Layout, relations: Sequence[Relation], spans: Sequence[Span], around: Surroundings
) -> list[FieldBreach | RelationBreach]:
    """A relation is left out where one of its fields is wrong by itself."""
    found = [breach for where in sent_fields(spans, around) if (breach := breach_of(where))]
    wrong = {breach.where.field.key for breach in found}
    sound = (relation for relation in relations if wrong.isdisjoint(relation.reads))
    return [*found, *(breach for relation in sound for breach in relation_breaches(relation, kinds_of(layout), around))]
