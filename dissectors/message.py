"""A frame read as a request or a reply."""

from functools import lru_cache
from string import Formatter
from typing import Any, NamedTuple

from dissectors.code_book import CodeBook
from dissectors.declaration.command import Command
from dissectors.declaration.extents import Terminated
from dissectors.declaration.layout import Context, Layout
from dissectors.declaration.nodes import Field
from dissectors.declaration.numbers import Bits, Money
from dissectors.declaration.texts import show_bytes
from dissectors.framings.base import Checksum, Frame
from dissectors.language import NO_TEXT, Phrase, join, printable, verbatim
from dissectors.span import Private, Span

_UNDECODED = Phrase("Undecoded bytes", "Нераспознанные байты")
_NO_ERROR = Phrase("no error", "ошибок нет")


class Head(NamedTuple):
    """The start of a payload, before the command's own fields.

    `layout` covers its `size` bytes. Its hidden fields "command" and "error" get their names in the field tree.
    """

    # None where the payload is too short to hold one.
    code: int | None
    # 0 for success; None in a request, and where the payload is too short to hold one.
    error: int | None
    size: int
    layout: Layout


class Message:
    """Fields are read when they are first asked for; offsets and prose only by `tree` and `show`."""

    __slots__ = ("_fields", "_missing", "_undecoded", "command", "context", "frame", "head", "layout", "protocol")

    def __init__(
        self, protocol: CodeBook, frame: Frame, head: Head, command: Command | None, layout: Layout, context: Context
    ) -> None:
        self.protocol = protocol
        self.frame = frame
        self.head = head
        self.command = command
        self.layout = layout
        self.context = context
        self._fields: dict[str, Any] | None = None
        self._missing: Phrase | None = None
        self._undecoded = 0

    @property
    def wire(self) -> bytes:
        return self.frame.wire

    @property
    def checksum(self) -> Checksum:
        return self.frame.checksum

    @property
    def fields(self) -> dict[str, Any]:
        return self._read() if self._fields is None else self._fields

    @property
    def undecoded(self) -> int:
        """How many bytes of the payload no field explains."""
        if self._fields is None:
            self._read()
        return self._undecoded

    @property
    def missing(self) -> Phrase | None:
        """The field at which the payload ran out, if it did."""
        if self._fields is None:
            self._read()
        return self._missing

    @property
    def fits(self) -> bool:
        """The payload is exactly as long as its layout."""
        if self._fields is None:
            size = len(self.frame.payload) - self.head.size
            if size in self.layout.sure_sizes:
                return True
            if 0 <= size < self.layout.least_size and not self.head.error:
                return False
            self._read()
        return not self._undecoded and self._missing is None

    def read_again(self, context: Context) -> None:
        """For a message whose reply has shown how it is laid out."""
        self.context, self._fields = context, None

    def _read(self) -> dict[str, Any]:
        payload = self.frame.payload
        _, error, start, head_layout = self.head
        fields, end, missing = self.layout.parse(payload, start, self.context)
        if head_layout.has_values:
            fields = head_layout.parse(payload[:start])[0] | fields
        self._fields = fields
        self._undecoded = len(payload) - end if end < len(payload) else 0
        self._missing = None if error else missing
        return fields

    def payload_spans(self) -> list[Span]:
        """The field tree in payload offsets, with a last span for what no field explains."""
        payload = self.frame.payload
        spans = self.head.layout.walk(payload[: self.head.size]).spans
        for span in spans:
            self._name_head_span(span)
        _, end, _, body = self.layout.walk(payload, self.head.size, self.context)
        spans += body
        if rest := payload[end:]:
            text = show_bytes(rest)
            spans.append(Span("undecoded", _UNDECODED, end, len(payload), text, rest.hex(), private=Private.CONTENT))
        return spans

    def value_spans(self) -> list[Span]:
        """Without the command and the error code, for a view that names those itself."""
        return [span for span in self.payload_spans() if span.key not in ("command", "error")]

    def tree(self) -> list[Span]:
        """The field tree with the envelope around it, in offsets of the bytes on the wire."""
        frame, framing = self.frame, self.frame.framing
        spans = self.payload_spans()
        for span in (span for top in spans for span in top.walk()):
            span.start, span.stop = framing.wire_offset(frame, span.start), framing.wire_offset(frame, span.stop)
        spans += (span for span in framing.envelope(frame) if span.stop <= len(frame.wire))
        return sorted(spans, key=lambda span: span.start)

    def _name_head_span(self, span: Span) -> None:
        code, error = self.head.code, self.head.error
        if span.key == "command" and code is not None:
            span.text = self.protocol.title(code)
        elif span.key == "error" and error is not None:
            meaning = self.protocol.error(error).text if error else _NO_ERROR
            span.text = join(" ", [verbatim(self.protocol.spell_error(error)), meaning])

    def show(self, path: str, *, briefly: bool = False) -> Phrase:
        """A value as a person reads it, by its key or its dotted path; empty where the message lacks it.

        `briefly` leaves out routine flags, and quotes a text that is no valid value rather than give its bytes.
        """
        value: Any = self.fields
        for key in path.split("."):
            if not isinstance(value, dict) or value.get(key) is None:
                return NO_TEXT
            value = value[key]
        if field := _only_plain_field(self.layout, path):
            kind = field.kind
            return kind.show_briefly(value) if briefly and isinstance(kind, Bits) else kind.show(value)
        spans = self.payload_spans()
        for key in path.split("."):
            span = next((span for span in spans if span.key == key), None)
            if span is None:
                return verbatim(printable(str(value)))
            text, spans = _as_sent(span) if briefly else span.text, span.children
        return text

    def device_facts(self) -> dict[str, Phrase]:
        """What a reply tells of the device: "model", "firmware", "serial"."""
        templates = self.command.identifies if self.command else {}
        told = {
            fact: verbatim(how(self.fields)) if callable(how) else self.fill(how) for fact, how in templates.items()
        }
        return {fact: text for fact, text in told.items() if text.en}

    def fill(self, template: Phrase, *, briefly: bool = False) -> Phrase:
        """Put values into a template such as "{quantity} × {price}"; empty if the message has none of them."""
        shown = {path: self.show(path, briefly=briefly) for _, path, _, _ in Formatter().parse(template.en) if path}
        if shown and not any(text.en for text in shown.values()):
            return NO_TEXT
        en, ru = (
            "".join(before + (shown[path][side] if path else "") for before, path, _, _ in Formatter().parse(text))
            for side, text in enumerate(template)
        )
        return Phrase(en.strip(" ,×"), ru.strip(" ,×"))


def _as_sent(span: Span) -> Phrase:
    is_invalid_text = span.kind and isinstance(span.kind.extent, Terminated) and span.value == span.raw.hex() != ""
    if is_invalid_text and span.raw.isascii():
        return Phrase("“{text}”", "«{text}»").fill(text=printable(span.raw.decode()))
    return span.text


@lru_cache(maxsize=4096)
def _only_plain_field(layout: Layout, key: str) -> Field | None:
    """A field with this key, if all such fields show any value alike, which spares a walk to show it."""
    fields = [field for field in layout.fields if field.key == key]
    looks = {(type(field.kind), field.kind.describe()) if type(field.kind) is Money else field.kind for field in fields}
    return fields[0] if len(looks) == 1 and all(field.kind.always_valid for field in fields) else None
