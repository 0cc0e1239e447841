"""Limits on text and plain bytes."""

import re

from dissectors.declaration.kind import Kind
from dissectors.declaration.limits.code_pages import CodePageReading, true_reading
from dissectors.declaration.limits.limit import NO_SURROUNDINGS, Limit, SentValue, Surroundings, Words
from dissectors.declaration.limits.reported import Bound, bound_reads, bound_value, show_bound
from dissectors.declaration.texts import Text
from dissectors.language import Phrase, join, verbatim

_SIZE = Phrase("of length {count}", "длиной {count}")
_EXACTLY = Phrase("a length of {low}", "длина {low}")
_BETWEEN = Phrase("a length of {low} to {high}", "длина от {low} до {high}")
_AT_MOST = Phrase("a length of at most {high}", "длина не больше {high}")
_AT_LEAST = Phrase("a length of at least {low}", "длина не меньше {low}")
_CONTROL = Phrase("text with the control byte {byte:02X}h", "текст с управляющим байтом {byte:02X}h")
_NO_CONTROLS = Phrase("no control bytes", "без управляющих байтов")
_BUT = Phrase(" but {allowed}", ", кроме {allowed}")
EMPTY_VALUE = Phrase("empty", "пусто")


class Length(Limit):
    """In bytes: `Length(64)` is at most 64. Text is measured without its padding, unless `padded`."""

    def __init__(
        self, most: Bound, *, least: Bound = None, padded: bool = False, harm: Words | None = None, firm: bool = True
    ) -> None:
        super().__init__(harm=harm, firm=firm)
        self.least = least
        self.most = most
        self.padded = padded
        self.reads = bound_reads(least, most)

    def _size(self, sent: SentValue) -> int:
        return len(sent.value if isinstance(sent.kind, Text) and not self.padded else sent.raw)

    def allows(self, sent: SentValue) -> bool:
        size, most = self._size(sent), bound_value(self.most, sent.around)
        return (bound_value(self.least, sent.around) or 0) <= size and (most is None or size <= most)

    def found(self, sent: SentValue) -> Phrase:
        return _SIZE.fill(count=self._size(sent))

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        open_ended = _AT_MOST if self.least is None else _AT_LEAST if self.most is None else _BETWEEN
        template = _EXACTLY if self.least == self.most else open_ended
        return template.fill(low=show_bound(self.least, around), high=show_bound(self.most, around))


class Pattern(Limit):
    """The whole value matches a regular expression, which `en` and `ru` put into words. An empty one passes."""

    def __init__(self, pattern: str, en: str, ru: str, *, harm: Words | None = None, firm: bool = True) -> None:
        super().__init__(harm=harm, firm=firm)
        self.pattern = re.compile(pattern)
        self.words = Phrase(en, ru)

    def allows(self, sent: SentValue) -> bool:
        return sent.value in (None, "") or self.pattern.fullmatch(str(sent.value)) is not None

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        return self.words


class Required(Limit):
    """Text is not empty, and a number or a date is not "not set"."""

    def allows(self, sent: SentValue) -> bool:
        return sent.value not in (None, "")

    def found(self, sent: SentValue) -> Phrase:
        return EMPTY_VALUE

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        return Phrase("not empty", "непустое значение")


class Zeros(Limit):
    """Reserved bytes."""

    def __init__(self, *, harm: Words | None = None, firm: bool = False) -> None:
        super().__init__(harm=harm, firm=firm)

    def allows(self, sent: SentValue) -> bool:
        return not any(sent.raw)

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        return Phrase("only zeros", "только нули")


class Printable(Limit):
    """Text has no control bytes, but for those that the device gives a meaning."""

    def __init__(self, but: bytes = b"", *, harm: Words | None = None, firm: bool = False) -> None:
        super().__init__(harm=harm, firm=firm)
        self.but = but

    def _control(self, sent: SentValue) -> int | None:
        return next((ord(sign) for sign in sent.value if sign < " " and ord(sign) not in self.but), None)

    def allows(self, sent: SentValue) -> bool:
        return sent.value.isprintable() or self._control(sent) is None

    def found(self, sent: SentValue) -> Phrase:
        return _CONTROL.fill(byte=self._control(sent))

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        allowed = ", ".join(f"{byte:02X}h" for byte in self.but)
        return join("", [_NO_CONTROLS, _BUT.fill(allowed=allowed)]) if allowed else _NO_CONTROLS


class CodePage(Limit):
    """Text is in its type's encoding, which it has without saying, or in one of `others`."""

    def __init__(self, *others: str) -> None:
        super().__init__(firm=False)
        self.others = others

    def misreading(self, raw: bytes, encoding: str) -> CodePageReading | None:
        reading = true_reading(raw, encoding)
        return None if reading is None or reading.encoding in self.others else reading

    def allows(self, sent: SentValue) -> bool:
        return not isinstance(sent.kind, Text) or self.misreading(sent.raw, sent.kind.encoding) is None

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        names = dict.fromkeys((getattr(kind, "encoding", ""), *self.others))
        return verbatim(", ".join(name.upper() for name in names if name))


class _AnyEncoding(CodePage):
    def misreading(self, raw: bytes, encoding: str) -> CodePageReading | None:
        return None

    def describe(self, kind: Kind, around: Surroundings = NO_SURROUNDINGS) -> Phrase:
        return Phrase("any encoding", "любая кодировка")


# For text that the device only passes on, such as the data of a QR code.
ANY_ENCODING = _AnyEncoding()
