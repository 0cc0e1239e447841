"""What is certainly wrong with a tag's value. Where the rules are not sure, they say nothing."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from dissectors.declaration import Bits, Int, Listed, Private
from dissectors.declaration.limits.code_pages import CodePageReading, true_reading
from dissectors.declaration.limits.numbers import bits_of
from dissectors.fiscal import tag_formats
from dissectors.fiscal.inn import INN_DIGITS, has_right_check_digits
from dissectors.fiscal.tag import Tag, TagType
from dissectors.fiscal.tag_table import TAGS
from dissectors.language import Phrase, printable

_ENCODING = "cp866"
_LONGEST_REMEMBERED = 256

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
_NOT_LISTED = Phrase("its value is {found}, and must be one of: {allowed}", "значение {found}, а допустимы: {allowed}")
_PERSONAL_INN = Phrase(
    "a person's INN has 12 digits, and this one has {count}", "в ИНН человека 12 цифр, а здесь их {count}"
)
_CHECK_DIGITS = Phrase("the INN's check digits are wrong", "в ИНН неверные контрольные цифры")
_WRONG_FORM = Phrase("it must be {form}", "здесь ожидается {form}")
_UNDEFINED_BITS = Phrase("it has undefined bits: {bits}", "установлены неописанные биты: {bits}")
_NOT_ONE_BIT = Phrase("exactly one bit must be set, and {count} are", "нужен ровно один бит, а установлено {count}")
_ZERO = Phrase("it must be above zero", "значение должно быть больше нуля")
_NO_SUCH_VALUE = Phrase("these bytes are no value of its type, {type}", "эти байты не образуют значения типа {type}")
_WRONG_ENCODING = Phrase(
    "the text is in {name}, and must be in CP866: it says “{text}”",
    "текст в {name}, а нужен в CP866: там написано «{text}»",
)
_DECIMAL_COMMA = Phrase("it has a decimal comma in place of a point", "в числе десятичная запятая вместо точки")
_NOT_A_NUMBER = Phrase(
    "it must be a number with a decimal point, and no sign", "нужно число с десятичной точкой, без знака"
)


class TagFault(NamedTuple):
    # A clause that can follow the tag's name and a colon.
    text: Phrase
    # False for a rule that registers seldom enforce.
    firm: bool = True
    # What the text says, where it is in another encoding.
    reading: CodePageReading | None = None


def tag_problems(tag: int | Tag, raw: bytes) -> list[Phrase]:
    """Each problem of a value's bytes, as a clause that can follow the tag's name and a colon."""
    return [fault.text for fault in tag_faults(tag, raw)]


def tag_faults(tag: int | Tag, raw: bytes) -> tuple[TagFault, ...]:
    number = tag.number if isinstance(tag, Tag) else tag
    return _faults(number, raw) if len(raw) <= _LONGEST_REMEMBERED else _faults.__wrapped__(number, raw)


def text_faults(number: int, text: str) -> tuple[TagFault, ...]:
    """For a tag that travels as text, and whose text could not be read. Only a number's form is known for sure."""
    tag = TAGS.get(number)
    if tag is None or tag.doubtful or tag.type not in (TagType.MONEY, TagType.FVLN) or not text:
        return ()
    return (TagFault(_DECIMAL_COMMA if "," in text else _NOT_A_NUMBER),)


@lru_cache(maxsize=512)
def _faults(number: int, raw: bytes) -> tuple[TagFault, ...]:
    tag = TAGS.get(number)
    if tag is None or tag.doubtful:
        return ()
    is_prose = tag.private is not Private.MARKING_CODE and number not in tag_formats.NOT_PROSE
    if tag.type is TagType.STRING and is_prose and (reading := true_reading(raw, _ENCODING)):
        return (TagFault(_WRONG_ENCODING.fill(name=reading.name, text=printable(reading.text)), False, reading),)
    if tag.private is Private.INN and (fault := _inn_fault(tag, raw)):
        return (fault,)
    faults = tuple(map(TagFault, _length_problems(tag, raw)))
    if tag.type is TagType.STRING:
        return (*faults, *_text_faults(tag, raw.rstrip(b" \0"), not faults))
    return faults or tuple(_number_faults(tag, raw))


def _inn_fault(tag: Tag, raw: bytes) -> TagFault | None:
    digits = raw.rstrip(b" \0")
    if not digits:
        return None
    if not digits.isdigit():
        return TagFault(_INN_NOT_DIGITS)
    if tag.number in tag_formats.PERSONAL_INNS and len(digits) != max(INN_DIGITS):
        # A company's INN, padded, has a form that a register may take.
        return TagFault(_PERSONAL_INN.fill(count=len(digits)), firm=(len(digits), len(raw)) != INN_DIGITS)
    if len(digits) not in INN_DIGITS:
        return TagFault(_INN_DIGIT_COUNT.fill(count=len(digits)))
    if len(raw) < max(INN_DIGITS):
        return TagFault(_INN_NOT_PADDED)
    is_sound = len(raw) > max(INN_DIGITS) or has_right_check_digits(digits.decode("ascii"))
    return None if is_sound else TagFault(_CHECK_DIGITS, firm=False)


def _length_problems(tag: Tag, raw: bytes) -> Iterator[Phrase]:
    if tag.length not in (None, len(raw)):
        yield _WRONG_LENGTH.fill(found=len(raw), length=tag.length)
    if tag.longest is not None and len(raw) > tag.longest:
        yield _TOO_LONG.fill(found=len(raw), longest=tag.longest)


def _text_faults(tag: Tag, text: bytes, has_right_length: bool) -> Iterator[TagFault]:
    control = next((offset for offset, byte in enumerate(text) if byte < ord(" ")), None)
    form = tag_formats.TAG_FORMATS.get(tag.number)
    # A marking code separates its groups with the control byte GS.
    if control is not None and tag.private is not Private.MARKING_CODE:
        yield TagFault(_CONTROL_BYTE.fill(byte=text[control], offset=control))
    elif form and text and has_right_length and not form.pattern.fullmatch(text.decode(_ENCODING)):
        yield TagFault(_WRONG_FORM.fill(form=form.words), firm=False)


def _number_faults(tag: Tag, raw: bytes) -> Iterator[TagFault]:
    kind = tag.kind
    try:
        value = kind.read(raw)
    except ValueError:
        yield TagFault(_NO_SUCH_VALUE.fill(type=kind.describe()))
        return
    if tag.shape.closed and isinstance(kind, Int) and value not in kind.names:
        low, high = min(kind.names), max(kind.names)
        template = _NOT_IN_ENUM if len(kind.names) == high - low + 1 else _NOT_LISTED
        yield TagFault(template.fill(found=value, low=low, high=high, allowed=Listed().describe(kind)))
    elif tag.number in tag_formats.CLOSED_MASKS and "other_bits" in value:
        yield TagFault(_UNDEFINED_BITS.fill(bits=bits_of(value["other_bits"])))
    elif tag.number in tag_formats.SINGLE_BIT_MASKS and isinstance(kind, Bits):
        if (count := kind.to_number(value).bit_count()) != 1:
            yield TagFault(_NOT_ONE_BIT.fill(count=count))
    elif tag.number in tag_formats.ABOVE_ZERO and not value:
        yield TagFault(_ZERO)
