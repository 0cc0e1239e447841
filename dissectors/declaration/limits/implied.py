"""The limits that a field has by its type, and the fields that have none."""

from functools import cache

from dissectors.declaration.layout import Layout
from dissectors.declaration.limits.limit import Limit, Unchecked, Unlimited
from dissectors.declaration.limits.numbers import BitField, KnownBits, Listed
from dissectors.declaration.limits.texts import CodePage
from dissectors.declaration.moments import Moment
from dissectors.declaration.nodes import Field
from dissectors.declaration.numbers import Bits, Enum
from dissectors.declaration.texts import Ipv4, Raw, Text
from dissectors.span import Private

# These are not words, so their bytes tell nothing of a code page.
_NOT_PROSE = (Private.PASSWORD, Private.MARKING_CODE)


def is_checked(field: Field) -> bool:
    return not field.hidden and not any(isinstance(limit, Unchecked) for limit in field.limits)


@cache
def limits_of(field: Field) -> tuple[Limit, ...]:
    """Those that can be broken, said and unsaid."""
    if not is_checked(field):
        return ()
    limits = [limit for limit in field.limits if limit.is_test]
    if isinstance(field.kind, Text) and field.private not in _NOT_PROSE:
        said = [limit for limit in limits if isinstance(limit, CodePage)]
        # It comes first, since a wrong encoding is why a text is too long.
        limits = [*(said or [CodePage()]), *(limit for limit in limits if limit not in said)]
    if not any(limit.replaces_names for limit in field.limits):
        limits += _by_names(field)
    return tuple(limits)


def _by_names(field: Field) -> list[Limit]:
    # A setting that is sent as text keeps its meanings in a number.
    meaning = getattr(field.kind, "meaning", field.kind)
    if isinstance(meaning, Enum):
        return [Listed()]
    if not isinstance(meaning, Bits):
        return []
    said = {limit.key for limit in field.limits if isinstance(limit, BitField)}
    bits = meaning.bits if meaning is field.kind else ()
    enums = [bit.key for bit in bits if isinstance(bit.kind, Enum) and bit.key not in said]
    return [KnownBits(), *(BitField(key, Listed()) for key in enums)]


def _is_settled(field: Field) -> bool:
    kind = field.kind
    if field.hidden or field.size == 0 or field.private is Private.PASSWORD or kind.holds_tags:
        return True
    is_bounded = isinstance(kind, Moment | Ipv4) or (isinstance(kind, Text | Raw) and field.size is not None)
    return is_bounded or bool(_by_names(field)) or any(not isinstance(limit, CodePage) for limit in field.limits)


def unsettled_fields(layout: Layout) -> list[Field]:
    """Those with no limit, by type or by declaration, and no stated reason."""
    return [field for field in dict.fromkeys(layout.fields) if not _is_settled(field)]


def is_fully_limited(layout: Layout) -> bool:
    """All that the device asks of these fields is known, so a request with no breach is faultless."""
    unknown = (limit for field in layout.fields for limit in field.limits if isinstance(limit, Unlimited))
    return all(limit.is_known for limit in unknown) and not unsettled_fields(layout)
