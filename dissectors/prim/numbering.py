"""Which field of a request an error means by its number.

Drivers only print the number, so the count is deduced: from 1, after the command's code, with the date and the time
as two fields. In `11¦Tea¦¦186,11¦2.000¦...` field 3 is the price. Where the field so found cannot have the fault, as
a date cannot be "too long a text", the count without the date and time is tried.
"""

from dissectors.declaration import Text
from dissectors.declaration.limits.breaches import SentField, breach_of, sent_fields
from dissectors.declaration.limits.limit import Surroundings
from dissectors.message import Message
from dissectors.prim.errors import BAD_POSITION, EMPTY_TEXT, LONG_TEXT, NAMES_A_FIELD

_POSITION_KEYS = ("line", "column", "font")


def numbered_fields(request: Message) -> list[SentField]:
    """In the order of the wire: field 1 is the first."""
    spans = [span for span in request.payload_spans() if span.start >= request.head.size]
    return list(sent_fields(spans, Surroundings((request.fields, request.context), {})))


def is_firmly_wrong(where: SentField) -> bool:
    found = breach_of(where)
    return found is not None and (found.limit is None or found.limit.firm)


def _can_have(where: SentField, error: int) -> bool:
    is_text = isinstance(where.sent.kind, Text) or where.sent.kind.holds_tags
    if error == EMPTY_TEXT:
        return not where.sent.raw.strip()
    if error == LONG_TEXT:
        return bool(where.sent.raw) and (is_text or breach_of(where) is not None)
    return error != BAD_POSITION or where.record is not None or where.field.key in _POSITION_KEYS


def named_field(fields: list[SentField], error: int, number: int | None) -> SentField | None:
    if error not in NAMES_A_FIELD or not number:
        return None
    has_date = bool(fields) and fields[0].field.key == "date"
    places = (number - 1, number + 1) if has_date else (number - 1,)
    return next((fields[at] for at in places if at < len(fields) and _can_have(fields[at], error)), None)


def blamed_keys(request: Message, error: int, number: int | None) -> tuple[str, ...]:
    """None where the named field is sound and another is plainly wrong: the bytes outweigh a deduced count."""
    fields = numbered_fields(request)
    named = named_field(fields, error, number)
    if named is None or (breach_of(named) is None and any(map(is_firmly_wrong, fields))):
        return ()
    return (named.field.key,)
