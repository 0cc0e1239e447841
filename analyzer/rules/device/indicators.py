"""Finds the states that a reply shows, by what its fields and bits are declared to mean."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from operator import attrgetter
from typing import Any

from dissectors.declaration.meanings import StatusIndicator
from dissectors.declaration.nodes import look_up
from dissectors.fiscal.storage import is_archived
from dissectors.message import Message

_MOST_REMEMBERED = 1024
_REMEMBERED: dict[tuple[object, object, bytes, bytes], list[StatusIndicator]] = {}


def lit_among(indicators: Iterable[StatusIndicator], fields: Mapping[str, Any]) -> list[StatusIndicator]:
    """Those whose field or bit has one of their values, in the order of their states."""
    lit = (each for each in indicators if (value := look_up(each.path, fields)) is not None and value in each.values)
    return sorted(lit, key=attrgetter("state"))


@lru_cache(maxsize=256)
def lit_in(reply: Message) -> list[StatusIndicator]:
    """Polls are most of a capture and their replies repeat: as the same message, or else in the bytes that matter."""
    payload, body = reply.frame.payload, reply.layout
    _, _, size, head = reply.head
    key = head, body, payload[:size][head.indicator_bytes], payload[size:][body.indicator_bytes]
    found = _REMEMBERED.get(key)
    if found is None:
        if len(_REMEMBERED) >= _MOST_REMEMBERED:
            _REMEMBERED.clear()
        indicators = [*head.indicators, *([] if is_archived(reply.fields) else body.indicators)]
        found = _REMEMBERED[key] = lit_among(indicators, reply.fields)
    return found
