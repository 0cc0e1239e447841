"""Whether two requests ask for the same thing, whatever their packet numbers and time stamps."""

from collections.abc import Hashable
from functools import cache

from dissectors.declaration import Layout
from dissectors.message import Message


def identity_of(request: Message) -> Hashable:
    passing = _volatile_keys(request.layout) | _volatile_keys(request.head.layout)
    return request.head.code, repr([value for key, value in request.fields.items() if key not in passing])


@cache
def _volatile_keys(layout: Layout) -> frozenset[str]:
    return frozenset(field.key for field in layout.fields if field.volatile)
