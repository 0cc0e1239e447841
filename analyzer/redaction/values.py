"""What becomes of one field's bytes."""

import re
from collections.abc import Iterable, Iterator
from functools import partial

from analyzer.redaction.same_numbers import SameNumbers
from analyzer.redaction.stand_ins import StandIns
from dissectors.declaration import Binary, Int, Kind, Prefixed, Terminated, Text
from dissectors.declaration.limits.code_pages import true_reading
from dissectors.span import Private, Span

# Of text whose field does not say: every high byte is replaced whichever it is.
_USUAL_ENCODING = "cp1251"
_PASSWORD = Int(4)
_LONGEST_NUMBER = 8
_SERIAL_SIZE = 4
_INN_SIZES = (10, 12)
# Free content that is no longer than this is a setting, and tells of nobody.
_LONGEST_SETTING_TEXT, _LONGEST_SETTING_BYTES = 2, 1

# Plain words, from which the stand-in of a text in a wrong encoding is made. Made-up letters would hide the mistake.
_FILLER_WORDS = ("скрыто", "данные", "замена", "строка", "запись", "пример", "удалено", "значение")

_CONTROL_BYTE = re.compile(rb"[\0-\x1f]")
# A date, a time or a sum that is badly written: too short to be a serial number, a phone or an INN.
_SHORT_NUMBER = re.compile(
    rb"[-+ ]?(?:[0-9][ .,:/-]?){1,6}|[0-9]{1,6}[.,][0-9]{1,4}|[0-9]{2}[./-][0-9]{2}[./-]20[0-9]{2}"
)
# What gives a marking code its form: a scanner's prefix, and the identifiers of its parts.
_CODE_IDENTIFIERS = re.compile(
    rb"""(
      ^ (?: \][A-Za-z]\d | [\x1d\xe8] )? 01
    | (?<=01\d{14}) 21
    | \x1d (?: 8005 | \d\d )
    | 9[13] (?=[!-~]{4}$) | 91 (?=[!-~]{4}92[!-~]{44}$)     # where the separator before them is lost
    )""",
    re.VERBOSE,
)
_PADDED_TEXT = re.compile(rb"[\x1d\x20-\xff]+\0*")
_TELLING = re.compile(
    rb"""
      [\w.%+\-\x80-\xff]{1,64} @ [\w\-\x80-\xff]+ (?: \.[\w\-\x80-\xff]+ )+         # an e-mail address
    | (?<!\d) (?:
          01\d{14}21[!-~]{4,}                                                       # a marking code
        | (?: \d{10,12} | \d{16} ) (?!\d)                                           # an INN, a phone, a storage
        | (?: \+\d{1,3} | [78] )? [ \-]? \(\d{3,5}\) [ \-]? \d{1,3} (?: [ \-]?\d\d ){2} (?!\d)
        | (?: \+\d{1,3} | [78] ) [ \-]? \d{3} [ \-]? \d{3} (?: [ \-]?\d\d ){2} (?!\d)
        | \d{3} [ \-] \d{3} (?: -\d\d ){2} (?!\d)
    )
    """,
    re.VERBOSE,
)


def leaves(spans: Iterable[Span]) -> Iterator[Span]:
    """The spans that have bytes of their own. Flags share those of their field."""
    for span in spans:
        if span.children and not span.private and not isinstance(span.kind, Int):
            yield from leaves(span.children)
        elif span.stop > span.start:
            yield span


def own_bytes(span: Span) -> slice:
    """Without the length before a value or the separator behind it."""
    extent = span.kind.extent if span.kind else None
    start = span.start + (extent.width if isinstance(extent, Prefixed) else 0)
    return slice(start, span.stop - isinstance(extent, Terminated))


class ValueReplacer:
    def __init__(self, stand_ins: StandIns) -> None:
        self._stand_ins = stand_ins
        self._serial_numbers = SameNumbers()

    def replacement(self, span: Span, raw: bytes, *, near_password: bool) -> bytes | None:
        """As many bytes; None where they are to be blanked. `near_password`: one may have moved into this field."""
        kind, private = span.kind, span.private
        if span.key == "undecoded":
            return None
        if kind is not None:
            kind = kind.likeliest(raw)
        if isinstance(kind, Text):
            return self._text(raw, kind.encoding, private) if private else self._scrubbed(raw, kind.encoding)
        if private is None:
            # Text that is no value of its field may be a neighbour's, moved by a field too many or too few.
            is_stray = kind and isinstance(kind.extent, Terminated) and not _is_valid(kind, raw)
            is_harmless = not is_stray or (not near_password and _SHORT_NUMBER.fullmatch(raw))
            return raw if is_harmless else self._text(raw, _USUAL_ENCODING, Private.CONTENT)
        if isinstance(kind, Int) and _is_valid(kind, raw):
            anew = partial(self._number, kind=kind, private=private)
            is_serial = private is Private.SERIAL and len(raw) == _SERIAL_SIZE
            return self._serial_numbers.replacement(raw, anew) if is_serial else anew(raw)
        return self._bytes(raw, private)

    def _text(self, raw: bytes, encoding: str, private: Private) -> bytes:
        if private is Private.CONTENT and len(raw.strip(b" \0")) <= _LONGEST_SETTING_TEXT:
            return raw
        with_signs = private in (Private.PASSWORD, Private.MARKING_CODE)
        if not with_signs and (reading := true_reading(raw, encoding)):
            return self._miscoded(raw, reading.encoding)
        if private is Private.MARKING_CODE and len(parts := _CODE_IDENTIFIERS.split(raw)) > 1:
            parts[::2] = [self._stand_ins.text(part, encoding, with_signs=True) for part in parts[::2]]
            return b"".join(parts)
        # What follows a NUL is left over in the sender's buffer, and must not change the value's stand-in.
        return b"\0".join(self._stand_ins.text(part, encoding, with_signs=with_signs) for part in raw.split(b"\0"))

    def _miscoded(self, raw: bytes, encoding: str) -> bytes:
        """Other words in the same wrong encoding, cut at a whole letter and padded as the text was."""
        size = len(raw.rstrip(b" \0"))
        words = (_FILLER_WORDS[byte % len(_FILLER_WORDS)] for byte in self._stand_ins.binary(raw[:size]))
        text = " ".join(words).capitalize().encode(encoding)[:size].decode(encoding, "ignore")
        return text.encode(encoding).ljust(size, b"\0" if "16" in encoding else b" ") + raw[size:]

    def _scrubbed(self, raw: bytes, encoding: str) -> bytes:
        """Behind a control byte may be an old buffer's text, or the tags that a wrong length has swallowed."""
        control = _CONTROL_BYTE.search(raw)
        end = control.start() if control else len(raw)
        text = _TELLING.sub(lambda found: self._stand_ins.text(found[0], encoding), raw[:end])
        return text + self._text(raw[end:], encoding, Private.NAME)

    def _number(self, raw: bytes, kind: Int, private: Private) -> bytes:
        if private is Private.PASSWORD and raw.isdigit():
            return self._text(raw, _USUAL_ENCODING, private)
        if not raw.strip(b"\xff"):
            # Devices say "not set" with this.
            return raw
        number = kind.coding.read(raw)
        limit = 256 ** len(raw) - 1 if isinstance(kind.coding, Binary) else 100 ** len(raw)
        if private is Private.PASSWORD:
            return kind.coding.write(self._stand_ins.password(number, limit))
        width = next((size for size in _INN_SIZES if number < 10**size), 0) if private is Private.INN else 0
        return kind.coding.write(self._stand_ins.number(number, limit, width))

    def _bytes(self, raw: bytes, private: Private) -> bytes:
        if private is Private.PASSWORD and len(raw) == _PASSWORD.extent.size:
            return self._number(raw, _PASSWORD, private)
        if private is Private.CONTENT and len(raw) <= _LONGEST_SETTING_BYTES:
            return raw
        if _PADDED_TEXT.fullmatch(raw) and (len(raw) > _LONGEST_NUMBER or raw.isdigit()):
            return self._text(raw, _USUAL_ENCODING, private)
        return self._stand_ins.binary(raw)


def _is_valid(kind: Kind, raw: bytes) -> bool:
    try:
        kind.read(raw)
    except ValueError:
        return False
    return True
