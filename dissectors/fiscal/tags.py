"""Fiscal tags on the wire: a run of TLV, each a 16-bit tag, a 16-bit length and a value, all little-endian."""

from collections.abc import Iterable, Iterator
from struct import Struct
from typing import Any

from dissectors.declaration import REST, Kind, Private
from dissectors.declaration.extents import Extent
from dissectors.fiscal.tag import BYTES, Tag, TagType
from dissectors.fiscal.tag_problems import TagFault, tag_faults, tag_problems, text_faults
from dissectors.fiscal.tag_table import TAGS
from dissectors.language import NO_TEXT, Phrase, join, verbatim
from dissectors.span import Span

__all__ = [
    "TAGS", "TAG_LABEL", "UNKNOWN_TAG", "VALUE_LABEL",
    "Entry", "Tag", "TagType", "Tags", "each_entry", "entry_bytes", "entry_faults", "entry_problems", "tag_problems",
]  # fmt: skip

# One tag as a value; `Tags` lists the keys.
Entry = dict[str, Any]

# Real documents nest four deep.
MOST_LEVELS = 8

_HEADER = Struct("<HH")
_NUMBER_SIZE = 2
_MOST_TAGS_SHOWN = 4

TAG_LABEL = Phrase("Tag", "Тег")
_LENGTH = Phrase("Length", "Длина")
VALUE_LABEL = Phrase("Value", "Значение")
UNKNOWN_TAG = Phrase("{number} Unknown tag", "{number} Неизвестный тег")
_INVALID = Phrase("(not a valid value)", "(недопустимое значение)")
_TRUNCATED = Phrase("(cut short)", "(обрезано)")
_MORE = Phrase("{count} more", "ещё {count}")
_TOO_LARGE = Phrase("the number is too large for this tag", "число слишком велико для этого тега")
_NO_TAGS = Phrase("no tags", "нет тегов")


class Tags(Kind):
    """A list of {"tag": 1203, "key": "cashier_inn", "length": 12, "value": "7700000009"}; an STLV's value is a list.

    An unknown tag has no key, and its value is hex. So is a value that does not fit its type, which is marked
    `"invalid": True`. Where the bytes run out, the last entry is marked `"truncated": True`; text and nested tags are
    read as far as they go, and a number or length that is not all there is None.
    """

    holds_tags = True

    always_valid = True

    def __init__(self, extent: int | Extent = REST) -> None:
        super().__init__(extent)

    def read(self, raw: bytes) -> Any:
        return _read(raw, MOST_LEVELS)

    def write(self, value: Any) -> bytes:
        """An entry needs only "tag" and "value". Bytes, for the whole run or for a value, go out as they are."""
        return value if isinstance(value, bytes) else _write(value or ())

    def describe(self) -> Phrase:
        return Phrase("fiscal tags, TLV", "теги ФФД, TLV")

    def show(self, value: Any) -> Phrase:
        return _show(value or [])

    def parts(self, raw: bytes, start: int) -> list[Span]:
        return _spans(self.read(raw), start, start + len(raw))


def each_entry(entries: Iterable[Entry]) -> Iterator[Entry]:
    """The entries of a decoded value with all that are nested in them, in wire order."""
    for entry in entries:
        yield entry
        if isinstance(entry["value"], list):
            yield from each_entry(entry["value"])


def entry_problems(entry: Entry) -> list[Phrase]:
    return [fault.text for fault in entry_faults(entry)]


def entry_faults(entry: Entry) -> tuple[TagFault, ...]:
    """`tag_faults` for one decoded entry, without those nested in it. A truncated one cannot be judged."""
    if entry.get("truncated") or isinstance(entry["value"], list):
        return ()
    if "text" in entry:
        return text_faults(entry["tag"], entry["text"])
    try:
        return tag_faults(entry["tag"], entry_bytes(entry))
    except OverflowError:
        # A number that came as text may be too large for the tag's bytes.
        return (TagFault(_TOO_LARGE),)


def _read(raw: bytes, levels: int) -> list[Entry]:
    entries = []
    pos = 0
    while pos + _HEADER.size <= len(raw):
        number, length = _HEADER.unpack_from(raw, pos)
        pos += _HEADER.size + length
        entries.append(_read_entry(number, length, raw[pos - length : pos], levels))
    if stump := raw[pos:]:
        entries.append(_read_stump(stump))
    return entries


def _read_entry(number: int, length: int, raw: bytes, levels: int) -> Entry:
    tag = TAGS.get(number)
    entry: Entry = {"tag": number, "key": tag.key if tag else None, "length": length}
    try:
        entry["value"] = _read_value(tag, raw, length, levels) if tag else raw.hex()
    except ValueError:
        entry |= {"value": raw.hex(), "invalid": True}
    if len(raw) < length:
        entry["truncated"] = True
    return entry


def _read_value(tag: Tag, raw: bytes, length: int, levels: int) -> Any:
    if tag.type is TagType.STLV:
        if levels == 1:
            raise ValueError("nested too deep")
        nested = _read(raw, levels - 1)
        if tag.doubtful and len(raw) == length and nested and nested[-1].get("truncated"):
            raise ValueError("not tags")
        return nested
    if tag.type is not TagType.STRING and (len(raw) < length or tag.length not in (None, length)):
        raise ValueError("the wrong length for its type")
    return tag.kind.read(raw)


def _read_stump(stump: bytes) -> Entry:
    """Too few bytes for a header. They are all kept in the value."""
    number = int.from_bytes(stump[:_NUMBER_SIZE], "little") if len(stump) >= _NUMBER_SIZE else None
    key = TAGS[number].key if number is not None and number in TAGS else None
    return {"tag": number, "key": key, "length": None, "value": stump.hex(), "invalid": True, "truncated": True}


def _tag_and_kind(entry: Entry) -> tuple[Tag | None, Kind]:
    """The kind is the one that read the entry's value: its tag's, or plain bytes."""
    tag = TAGS.get(entry["tag"])
    return tag, tag.kind if tag and not entry.get("invalid") else BYTES.kind


def _write(entries: Iterable[Entry]) -> bytes:
    written = []
    for entry in entries:
        raw = entry_bytes(entry)
        if not entry.get("truncated"):
            written.append(_HEADER.pack(entry["tag"], len(raw)))
        elif entry["length"] is not None:
            written.append(_HEADER.pack(entry["tag"], entry["length"]))
        written.append(raw)
    return b"".join(written)


def entry_bytes(entry: Entry) -> bytes:
    """The bytes of its value."""
    value = entry["value"]
    if isinstance(value, bytes):
        return value
    if isinstance(value, list):
        return _write(value)
    tag, kind = _tag_and_kind(entry)
    if value is None and entry.get("length") == 0:
        return b""
    length = 0 if entry.get("truncated") else entry.get("length", tag and tag.length)
    return kind.write(value).ljust(length or 0, kind.filler)


def _title(entry: Entry) -> Phrase:
    if tag := TAGS.get(entry["tag"]):
        return tag.title
    return TAG_LABEL if entry["tag"] is None else UNKNOWN_TAG.fill(number=entry["tag"])


def _show_value(entry: Entry) -> Phrase:
    value = entry["value"]
    text = _show(value) if isinstance(value, list) else _tag_and_kind(entry)[1].show(value)
    if entry.get("truncated"):
        return join(" ", [text, _TRUNCATED])
    return join(" ", [text, _INVALID]) if entry.get("invalid") else text


def _show(entries: list[Entry]) -> Phrase:
    shown = []
    for entry in entries[:_MOST_TAGS_SHOWN]:
        text = _show_value(entry)
        nested = isinstance(entry["value"], list)
        shown.append(join(": ", [_title(entry), verbatim("[{text}]").fill(text=text) if nested else text]))
    if len(entries) > _MOST_TAGS_SHOWN:
        shown.append(_MORE.fill(count=len(entries) - _MOST_TAGS_SHOWN))
    return join("; ", shown) if shown else _NO_TAGS


def _spans(entries: list[Entry], start: int, end: int) -> list[Span]:
    spans = []
    for entry in entries:
        stop = min(start + _HEADER.size + (entry["length"] or 0), end)
        key = entry["key"] or f"tag_{entry['tag'] or 0}"
        text = NO_TEXT if isinstance(entry["value"], list) and not entry.get("truncated") else _show_value(entry)
        children = [] if entry["length"] is None else _entry_spans(entry, start, stop, text)
        spans.append(Span(key, _title(entry), start, stop, text, entry, children))
        start = stop
    return spans


def _entry_spans(entry: Entry, start: int, stop: int, text: Phrase) -> list[Span]:
    tag, kind = _tag_and_kind(entry)
    length_start, value_start = start + _NUMBER_SIZE, start + _HEADER.size
    value = Span("value", VALUE_LABEL, value_start, stop, text, entry["value"], volatile=bool(tag and tag.volatile))
    if isinstance(value.value, list):
        value.children = _spans(value.value, value_start, stop)
    else:
        value.kind = kind
        value.private = tag.private if tag and not entry.get("invalid") else Private.CONTENT
        value.children = kind.parts(entry_bytes(entry), value_start)
    return [
        Span("tag", TAG_LABEL, start, length_start, verbatim(str(entry["tag"])), entry["tag"]),
        Span("length", _LENGTH, length_start, value_start, verbatim(str(entry["length"])), entry["length"]),
        value,
    ]
