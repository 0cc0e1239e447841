"""Rewrites a payload: field by field where its layout can be trusted, and else blanked."""

from collections.abc import Iterable

from analyzer.redaction.frames import with_payload
from analyzer.redaction.values import ValueReplacer, leaves, own_bytes
from dissectors.declaration import Bits, Enum
from dissectors.declaration.layout import Context
from dissectors.fiscal.tags import Tags
from dissectors.framings.base import NEED_MORE, Frame
from dissectors.message import Message
from dissectors.span import Private, Span

# A length or a count, which has to stay for the rest to be read as before, has no more bytes than this.
_LONGEST_COUNT = 2
_PASSWORD_SIZE = 4
_MOST_REMEMBERED = 4096


def reread(message: Message, payload: bytes, context: Context | None = None) -> Message:
    frame = with_payload(message.frame, payload)
    return Message(message.protocol, frame, message.head, message.command, message.layout, context or message.context)


def holds_secrets(message: Message) -> bool:
    """Beyond the password, which comes first and so cannot move."""
    fields = message.layout.fields
    fields = fields[1:] if fields and fields[0].private is Private.PASSWORD else fields
    return any(field.private or isinstance(field.kind, Tags) for field in fields)


class Payloads:
    def __init__(self, values: ValueReplacer) -> None:
        self._values = values
        # Reading field by field is slow, and most of a capture is the same few polls.
        self._remembered: dict[object, bytes] = {}

    def with_stand_ins(self, message: Message) -> bytes:
        if message.command is None:
            return self.blanked(message)
        if message.context:
            return self._replaced(message.frame, leaves(message.payload_spans()))
        key = message.layout, message.head, message.frame.payload
        if key not in self._remembered:
            if len(self._remembered) >= _MOST_REMEMBERED:
                self._remembered.clear()
            self._remembered[key] = self._replaced(message.frame, leaves(message.payload_spans()))
        return self._remembered[key]

    def blanked(self, message: Message, *, keep_states: bool = False) -> bytes:
        """Leaves the head, a password's stand-in, and the counts that give the payload its shape.

        With `keep_states` also the modes and flags, which are too small to hold a secret.
        """
        frame, start = message.frame, message.head.size
        if not start and len(frame.payload) <= _LONGEST_COUNT:
            return frame.payload
        spans = list(leaves(message.payload_spans()))
        kept = [
            span
            for span in spans
            if span.stop <= start or span.private is Private.PASSWORD or (keep_states and _is_state(span))
        ]
        payload, blanks = self._replaced(frame, kept), _blanks(message)
        everything = blanks
        for span in kept:
            everything = _patched(everything, payload, span.start, span.stop)
        shape = _shape(message)
        if _shape(reread(message, everything)) == shape:
            return everything
        position = start
        for span in (span for span in spans if span.stop > start):
            payload = _patched(payload, blanks, position, span.start)
            position = span.stop
            if span not in kept:
                tries = [_patched(payload, blanks, span.start + size, span.stop) for size in range(_LONGEST_COUNT + 1)]
                payload = next((each for each in tries if _shape(reread(message, each)) == shape), tries[0])
        return _patched(payload, blanks, position, len(payload))

    def _replaced(self, frame: Frame, spans: Iterable[Span]) -> bytes:
        payload, spans = bytearray(frame.payload), list(spans)
        near_password = any(span.private is Private.PASSWORD and span.start for span in spans)
        for span in spans:
            place = own_bytes(span)
            if raw := frame.payload[place]:
                new = self._values.replacement(span, raw, near_password=near_password)
                payload[place] = new or frame.framing.blank(raw)
        return bytes(payload)


def _blanks(message: Message) -> bytes:
    """A password's form stays even where no field holds it, since detection goes by it."""
    frame, start = message.frame, message.head.size
    blanks, password = frame.framing.blank(frame.payload), frame.payload[start : start + _PASSWORD_SIZE]
    if password.isdigit() and (message.command is None or frame.truncated):
        return blanks[:start] + b"0" * len(password) + blanks[start + len(password) :]
    if frame.truncated and password[:1].strip(b"\0") and not blanks[start]:
        # A zero in this place would be a reply's "no error".
        return blanks[:start] + b"\1" + blanks[start + 1 :]
    return blanks


def _is_state(span: Span) -> bool:
    return isinstance(span.kind, Bits | Enum) and span.stop - span.start <= _LONGEST_COUNT


def _patched(payload: bytes, patch: bytes, start: int, stop: int) -> bytes:
    return payload[:start] + patch[start:stop] + payload[stop:] if start < stop else payload


def _shape(message: Message) -> tuple[object, ...]:
    """What the framer and the rules see of a frame, whatever its values."""
    frame = message.frame
    size = frame.framing.measure(frame.wire, 0)
    return message.missing, message.undecoded, frame.truncated, size == NEED_MORE, size == len(frame.wire)
