"""The Scapy fields of a frame layer, and how `show` prints them."""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from typing import Any

from scapy.fields import Field

from dissectors.scapy_layers.line import language
from dissectors.span import Span


class Plain(Field[Any, Any]):
    """A field that holds a value and has no bytes of its own. By default it is unset."""

    def __init__(self, name: str, default: Any = None) -> None:
        super().__init__(name, default)


class Hex(Plain):
    def i2repr(self, pkt: Any, x: Any) -> str:
        return hex(x) if isinstance(x, int) else repr(x)


class CommandCode(Plain):
    def any2i(self, pkt: Any, x: Any) -> Any:
        """A command whose code is a letter may be given as that letter."""
        return ord(x) if isinstance(x, str) and len(x) == 1 else x

    def i2repr(self, pkt: Any, x: Any) -> str:
        return pkt.protocol.title(x).say(language()) if pkt is not None and isinstance(x, int) else repr(x)


class ErrorCode(Plain):
    def i2repr(self, pkt: Any, x: Any) -> str:
        if pkt is None or not isinstance(x, int) or not x:
            return repr(x)
        return f"{pkt.protocol.spell_error(x)} {pkt.protocol.error(x).text.say(language())}"


class Dictionary(Plain):
    ismutable = True

    def do_copy(self, x: Any) -> Any:
        return deepcopy(x)


class FieldValues(Dictionary):
    def i2repr(self, pkt: Any, x: Any) -> str:
        if pkt is None or not x:
            return repr(x)
        spans = [span for span in pkt._message().payload_spans() if span.key in x]
        return "".join(f"\n{line}" for line in _tree_lines(spans, ""))


def _tree_lines(spans: Sequence[Span], indent: str) -> Iterator[str]:
    for span in spans:
        yield f"{indent}{span.label.say(language())} [{span.key}]: {span.text.say(language())}".rstrip()
        # The text of a field names its bits already, so only groups and lists are unfolded.
        if span.kind is None or isinstance(span.value, list):
            yield from _tree_lines(_inside(span), indent + "  ")


def _inside(span: Span) -> list[Span]:
    """A tag's own line has its number and value, which leaves only the tags nested in it."""
    if not (isinstance(span.value, dict) and span.value.keys() >= {"tag", "value"}):
        return span.children
    return [nested for part in span.children if isinstance(part.value, list) for nested in part.children]
