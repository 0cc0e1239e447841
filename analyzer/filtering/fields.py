"""Conditions on the values in a request or a reply. A path such as mode.number is looked for at any depth."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

from analyzer.exchange import Exchange
from analyzer.filtering.comparing import Condition, Predicate, as_decimal, as_number
from analyzer.filtering.errors import misspelt
from analyzer.filtering.tokens import Token
from dissectors.declaration import Bits, Field, Layout
from dissectors.declaration.nodes import Named, descend
from dissectors.fiscal.tags import TAGS
from dissectors.language import Phrase, folded
from dissectors.message import Message
from dissectors.protocol import Protocol
from dissectors.registry import all_protocols

SIDES = ("request", "reply")

_TAG_NUMBER = re.compile("[0-9]{1,5}")
_MOMENT = re.compile(r"[0-9]{4}-[0-9]{2}.*|[0-9]{2}:[0-9]{2}.*")
_TRUTHS = {"true": 1, "yes": 1, "да": 1, "false": 0, "no": 0, "нет": 0}
_UNKNOWN_NAME = Phrase("there is no name “{word}”.", "имени «{word}» нет.")


class Path(NamedTuple):
    sides: Sequence[str]
    keys: Sequence[str]


class _Found(NamedTuple):
    value: Any
    message: Message


def read_path(name: Token, other_names: Sequence[str] = ()) -> Path:
    """`other_names` are offered too where the first key is misspelt."""
    sides: Sequence[str] = SIDES
    keys: list[str] = []
    position = name.position
    parts = name.text.lower().split(".")
    for number, key in enumerate(parts):
        leads_on = number < len(parts) - 1 and not keys
        if leads_on and key in SIDES:
            sides = (key,)
        elif not (leads_on and key in ("fields", "tag", "tags")):
            if key not in known_keys() and not _TAG_NUMBER.fullmatch(key):
                raise misspelt(_UNKNOWN_NAME, key, position, [*known_keys(), *(() if number else other_names)])
            keys.append(key)
        position += len(key) + 1
    return Path(sides, keys)


def field_condition(condition: Condition, path: Path) -> Predicate:
    relation, text = condition.relation, folded(condition.value.text)
    number = None if condition.searches else as_number(text)
    if condition.orders and not _MOMENT.fullmatch(text):
        number = condition.number()
    truth = None if condition.searches else _TRUTHS.get(text)

    def test(found: _Found) -> bool:
        value = found.value
        if number is not None:
            held = _as_decimal(value)
            if held is not None:
                return relation(held, number)
            return not condition.orders and str(value).lower() == text
        if truth is not None and isinstance(value, bool):
            return relation(value, truth)
        if isinstance(value, str):
            return relation(folded(value), text)
        return not condition.orders and any(relation(folded(shown), text) for shown in _wordings(found))

    return condition.over(lambda exchange: _found(exchange, path), test)


def field_is_set(path: Path) -> Predicate:
    return lambda exchange: any(value and _as_decimal(value) != 0 for value, _ in _found(exchange, path))


def tag_condition(condition: Condition, sides: Sequence[str]) -> Predicate:
    """As tag = 1021, or tag = cashier."""

    def numbers_of(exchange: Exchange) -> Iterator[int]:
        for message in _messages(exchange, sides):
            yield from (value["tag"] for value in _nested(message.fields) if _is_tag(value) and value["tag"])

    by_key = {tag.key: tag.number for tag in TAGS.values()}
    text = condition.value.text.lower()
    if as_number(text) is None and text not in by_key:
        raise misspelt(_UNKNOWN_NAME, text, condition.value.position, by_key)
    return condition.over_numbers(numbers_of, Decimal(by_key[text]) if text in by_key else condition.number())


def _as_decimal(value: Any) -> Decimal | None:
    if isinstance(value, dict):
        # A register's mode is a number with a status beside it.
        value = value.get("number")
    if isinstance(value, int):
        return Decimal(value)
    return as_decimal(value) if isinstance(value, str) else None


def _wordings(found: _Found) -> Iterator[str]:
    """A value that is not text, as it is shown: the name of a number, the flags that are set, what a tag holds."""
    value, message = found
    yield from (str(inner) for inner in _nested(value) if not isinstance(inner, dict | list))
    for span in (span for top in message.payload_spans() for span in top.walk()):
        if span.value == value and type(span.value) is type(value):
            yield from span.text


def _messages(exchange: Exchange, sides: Sequence[str]) -> Iterator[Message]:
    return filter(None, (getattr(exchange, side) for side in sides))


def _found(exchange: Exchange, path: Path) -> Iterator[_Found]:
    for message in _messages(exchange, path.sides):
        values = [message.fields]
        for key in path.keys:
            values = [inner for value in values for inner in _under(value, key)]
        for value in values:
            items = value if isinstance(value, list) else [value]
            yield from (_Found(item, message) for item in items if item is not None)


def _under(value: Any, key: str) -> Iterator[Any]:
    """What has this key or tag number, at any depth."""
    for holder in _nested(value):
        if _is_tag(holder):
            if key in (holder["key"], str(holder["tag"])):
                yield holder.get("text", holder["value"])
        elif isinstance(holder, dict) and key in holder:
            yield holder[key]


def _nested(value: Any) -> Iterator[Any]:
    yield value
    if _is_tag(value):
        yield from _nested(value.get("text", value["value"]))
    elif isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _nested(inner)


def _is_tag(value: Any) -> bool:
    return isinstance(value, dict) and "tag" in value and "key" in value


@cache
def known_keys() -> frozenset[str]:
    layouts = (layout for protocol in all_protocols() for layout in _layouts(protocol))
    nodes = [node for layout in layouts for node in descend(layout.nodes) if isinstance(node, Named)]
    kinds = [node.kind for node in nodes if isinstance(node, Field)] + [tag.kind for tag in TAGS.values()]
    bits = {bit.key for kind in kinds if isinstance(kind, Bits) for bit in kind.bits}
    return frozenset({node.key for node in nodes} | {tag.key for tag in TAGS.values()} | bits | {"other_bits"})


def _layouts(protocol: Protocol) -> Iterator[Layout]:
    for command in protocol.commands.values():
        yield from (command.request, command.reply)
    code = next(iter(protocol.commands))
    yield protocol.request_head(protocol.build_request(code, {})).layout
    yield protocol.reply_head(protocol.build_reply(code, {}), code).layout
