"""Plain text search over all that is shown of an exchange, in both languages."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

from analyzer.exchange import Exchange
from analyzer.wording.calls import call_of
from analyzer.wording.summary import event_details, event_name, headline, outcome
from dissectors.declaration import Bits, Layout
from dissectors.language import folded
from dissectors.message import Message
from dissectors.span import Span

# One byte would be found nearly everywhere.
_FEWEST_HEX_BYTES = 2


def matches_text(exchange: Exchange, needle: str) -> bool:
    """Looks in the command's name, the result, the findings and the values; and, for hex, in the bytes."""
    wanted, data = _prepared(needle)
    if data and any(data in event.data for event in exchange.events):
        return True
    return any(wanted in folded(text) for text in _texts(exchange))


@lru_cache(maxsize=64)
def _prepared(needle: str) -> tuple[str, bytes]:
    try:
        data = bytes.fromhex(needle.lower().replace("0x", " ").replace(":", " "))
    except ValueError:
        data = b""
    return folded(needle), data if len(data) >= _FEWEST_HEX_BYTES else b""


def _texts(exchange: Exchange) -> Iterator[str]:
    yield from headline(exchange)
    yield from outcome(exchange)
    yield exchange.conversation.name
    yield call_of(exchange)
    yield exchange.protocol.id if exchange.protocol else ""
    for finding in exchange.findings:
        yield from (finding.id, *finding.text)
    for event in exchange.events:
        if event.message is None:
            yield from (*event_name(event), *event_details(event))
        else:
            yield _message_text(event.message)


def _message_text(message: Message) -> str:
    payload, (_, _, start, head) = message.frame.payload, message.head
    if message.context:
        body = "\n".join(_values(message.layout.walk(payload, start, message.context).spans))
    else:
        body = _text_of(message.layout, payload[start:])
    return f"{body}\n{_text_of(head, payload[:start])}" if head.has_values else body


@lru_cache(maxsize=1024)
def _text_of(layout: Layout, data: bytes) -> str:
    """Most of a capture is the same few polls over and over."""
    return "\n".join(_values(layout.walk(data).spans))


def _values(spans: Iterable[Span]) -> Iterator[str]:
    for span in spans:
        yield from span.text
        if isinstance(span.value, str):
            yield span.value
        elif isinstance(span.value, dict) and "tag" in span.value:
            yield from span.label
        if not isinstance(span.kind, Bits):
            yield from _values(span.children)
