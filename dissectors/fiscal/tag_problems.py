"""What is certainly wrong with a tag's value. Where the rules are not sure, they say nothing."""

from collections.abc import Iterator

from dissectors.declaration import Int, Private
from dissectors.fiscal.tag import Tag, TagType
from dissectors.fiscal.tag_table import TAGS
from dissectors.language import Phrase

_INN_DIGITS = (10, 12)

_WRONG_LENGTH = Phrase(
    "its length is {found}, and must be {length}",
    "длина {found}, а должна быть {length}",
)
_TOO_LONG = Phrase(
    "its length is {found}, and may be at most {longest}",
    "длина {found}, а допустимо не больше {longest}",
)
_INN_NOT_PADDED = Phrase(
    "a 10-digit INN must be padded on the right with two spaces, to 12 bytes",
    "ИНН из 10 цифр нужно дополнить справа двумя пробелами до 12 байт",
)
_INN_DIGIT_COUNT = Phrase(
    "an INN has 10 or 12 digits, and this one has {count}",
    "в ИНН должно быть 10 или 12 цифр, а здесь их {count}",
)
_INN_NOT_DIGITS = Phrase(
    "an INN holds only digits, with any padding spaces after them",
    "в ИНН допустимы только цифры и пробелы после них",
)
_CONTROL_BYTE = Phrase(
    "the text holds the control byte {byte:02X}h at offset {offset}",
    "в тексте управляющий байт {byte:02X}h по смещению {offset}",
)
_NOT_IN_ENUM = Phrase(
    "its value is {found}, and must be from {low} to {high}",
    "значение {found}, а допустимы значения от {low} до {high}",
)


def tag_problems(tag: int | Tag, raw: bytes) -> list[Phrase]:
    """Each problem of a value's bytes, as a clause that can follow the tag's name and a colon."""
    known = tag if isinstance(tag, Tag) else TAGS.get(tag)
    if known is None or known.doubtful:
        return []
    if known.private is Private.INN and (problem := _inn_problem(raw)):
        return [problem]
    return [*_length_problems(known, raw), *_content_problems(known, raw)]


def _inn_problem(raw: bytes) -> Phrase | None:
    digits = raw.rstrip(b" \0")
    if not digits:
        return None
    if not digits.isdigit():
        return _INN_NOT_DIGITS
    if len(digits) not in _INN_DIGITS:
        return _INN_DIGIT_COUNT.fill(count=len(digits))
    return _INN_NOT_PADDED if len(raw) < max(_INN_DIGITS) else None


def _length_problems(tag: Tag, raw: bytes) -> Iterator[Phrase]:
    if tag.length not in (None, len(raw)):
        yield _WRONG_LENGTH.fill(found=len(raw), length=tag.length)
    if tag.longest is not None and len(raw) > tag.longest:
        yield _TOO_LONG.fill(found=len(raw), longest=tag.longest)


def _content_problems(tag: Tag, raw: bytes) -> Iterator[Phrase]:
    # A marking code separates its groups with the control byte GS.
    if tag.type is TagType.STRING and tag.private is not Private.MARKING_CODE:
        for offset, byte in enumerate(raw.rstrip(b" \0")):
            if byte < ord(" "):
                yield _CONTROL_BYTE.fill(byte=byte, offset=offset)
                break
    if tag.shape.closed and isinstance(tag.kind, Int) and len(raw) == 1 and raw[0] not in tag.kind.names:
        yield _NOT_IN_ENUM.fill(found=raw[0], low=min(tag.kind.names), high=max(tag.kind.names))
