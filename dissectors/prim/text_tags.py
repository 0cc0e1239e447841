"""Fiscal tags as PRIM sends them: not TLV but a field of text, `<1021>value`.

A tag of an item has the item's number appended, so `<105901>` is tag 1059 of item 1. Under FFD 1.0 the
TerminalClient driver sends the same item as `<1030>`, and its older versions end it after the tax group.
"""

import re
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from dissectors.declaration import REST, Int, Kind, Private, Text
from dissectors.declaration.extents import Extent
from dissectors.fiscal.tags import TAG_LABEL, TAGS, UNKNOWN_TAG, VALUE_LABEL, Entry, Tag, TagType
from dissectors.language import Phrase, join, printable, verbatim
from dissectors.prim.framing import SEPARATOR
from dissectors.prim.kinds import ENCODING, FIELD, normal_decimal
from dissectors.span import Span

_ITEM_TAG = 1059
_TAX_SYSTEM = 1055
_NAME, _PRICE, _QUANTITY, _PAYMENT_METHOD, _ITEM_KIND = 1030, 1079, 1023, 1214, 1212
_ITEM_ATTRIBUTES = {"department": Phrase("Department", "Отдел"), "tax_group": Phrase("Tax group", "Налоговая группа")}

_END = chr(SEPARATOR)
_LABEL = re.compile(r"<(?P<tag>[0-9]{1,4})(?P<item>(?<=[0-9]{4})[0-9]{2})?>")
_BYTE = "([0-9A-Fa-f]{2})"
_ITEM = re.compile(rf"([^|]*)\|([^|]*)\|([^|]*)\|{_BYTE}{_BYTE}(?:{_BYTE}{_BYTE})?\|?")
_ORDINAL = re.compile("0[1-6]")
_MOMENT = "%d.%m.%y %H:%M"
_PLACES = {TagType.MONEY: 2, TagType.FVLN: 3}
_PLAIN = Text(REST, ENCODING, filler=b" ")
_MOST_TAGS_SHOWN = 4

_NOT_A_TAG = Phrase("Text", "Текст")
_OF_ITEM = Phrase("{title} (item {number})", "{title} (позиция {number})")


class TextTags(Kind):
    """The list of entries that `Tags` gives, from one field or, with REST, from all that are left.

    "length" is the one that the tag's type fixes, else None. Where it is not known how PRIM writes a type, or the text
    does not fit it, "value" is None and "text" has what was sent. A tag of an item has its "item_number"; an item
    itself also has its "department" and "tax_group", which are not tags, and "sent_as" if it bore another tag's
    number. A host names the taxation system by its "ordinal", from 1, and not by its bit.
    """

    holds_tags = True

    always_valid = True

    def __init__(self, extent: Extent = FIELD) -> None:
        super().__init__(extent)
        # Only replies end in a run of tags.
        self.from_host = extent is not REST

    def read(self, raw: bytes) -> Any:
        return [span.value for span in self.parts(raw, 0)]

    def write(self, value: Any) -> bytes:
        end = _END if self.extent is REST else ""
        return "".join(_write(entry) + end for entry in value or ()).encode(ENCODING)

    def describe(self) -> Phrase:
        return Phrase("fiscal tags, <tag>value", "теги ФФД, <тег>значение")

    def show(self, value: Any) -> Phrase:
        entries = value or []
        shown = [join(": ", [_title(entry), _show(entry)]) for entry in entries[:_MOST_TAGS_SHOWN]]
        return join("; ", [*shown, verbatim("…" if len(entries) > _MOST_TAGS_SHOWN else "")])

    def parts(self, raw: bytes, start: int) -> list[Span]:
        return [_tag_span(text, start + offset, self.from_host) for offset, text in _fields(raw.decode(ENCODING))]


def _fields(text: str) -> Iterator[tuple[int, str]]:
    return ((found.start(), found[0]) for found in re.finditer(f"[^{_END}]+", text))


def _blank_entry(number: int | None) -> Entry:
    tag = TAGS.get(number or 0)
    return {"tag": number, "key": tag and tag.key, "length": tag and tag.length, "value": None}


def _read_entry(number: int | None, text: str) -> Entry:
    entry = _blank_entry(number)
    try:
        return entry | {"value": _read_value(TAGS[number or 0], text)}
    except (KeyError, ValueError):
        return entry | {"text": text}


def _read_value(tag: Tag, text: str) -> Any:
    if tag.type is TagType.STRING:
        return text.rstrip(" \0")
    if tag.type in _PLACES and "-" not in text:
        return normal_decimal(text, _PLACES[tag.type])
    if tag.type is TagType.UNIXTIME:
        return str(datetime.strptime(text, _MOMENT))
    if isinstance(tag.kind, Int) and _is_surely_decimal(text, tag.length):
        return tag.kind.from_number(int(text))
    raise ValueError("the text form of this type is not known")


def _is_surely_decimal(text: str, size: int | None) -> bool:
    """Two digits for each byte may as well be hex, as everywhere else in the protocol."""
    if not re.fullmatch("[0-9]{1,15}", text):
        return False
    return len(text) != 2 * (size or 0) or (size == 1 and text.startswith("0"))


def _tag_span(text: str, start: int, from_host: bool) -> Span:
    label = _LABEL.match(text)
    if not label:
        return _entry_span(_read_entry(None, text), start, start + len(text))
    number, value_start, stop = int(label["tag"]), start + label.end(), start + len(text)
    may_be_item = number == _ITEM_TAG or (number == _NAME and from_host)
    children: list[Span] = []
    if may_be_item and (item := _ITEM.fullmatch(text, label.end())):
        entry, children = _read_item(item, start)
        if number != _ITEM_TAG:
            entry["sent_as"] = number
    elif number == _TAX_SYSTEM and from_host and _ORDINAL.fullmatch(text, label.end()):
        entry = _read_tax_system(int(text[label.end() :]))
    else:
        entry = _read_entry(number, text[label.end() :])
    if label["item"]:
        entry["item_number"] = int(label["item"])
    span = _entry_span(entry, value_start, stop)
    span.children[0].children = children
    span.children.insert(0, Span("tag", TAG_LABEL, start, value_start, verbatim(label[0]), number))
    span.start = start
    return span


def _read_tax_system(ordinal: int) -> Entry:
    mask = bytes([1 << ordinal - 1])
    return _blank_entry(_TAX_SYSTEM) | {"value": TAGS[_TAX_SYSTEM].kind.read(mask), "ordinal": ordinal}


def _read_item(item: re.Match[str], start: int) -> tuple[Entry, list[Span]]:
    name, price, quantity, *pairs = item.groups()
    department, tax_group, *codes = (int(pair, 16) for pair in pairs if pair)
    attributes = dict(zip(_ITEM_ATTRIBUTES, (department, tax_group), strict=True))
    nested = [
        _read_entry(_NAME, name),
        _read_entry(_PRICE, price),
        _read_entry(_QUANTITY, quantity),
        *(_blank_entry(tag) | {"value": code} for tag, code in zip((_PAYMENT_METHOD, _ITEM_KIND), codes, strict=False)),
    ]

    def place(group: int) -> tuple[int, int]:
        return start + item.start(group), start + item.end(group)

    spans = [_entry_span(entry, *place(group)) for entry, group in zip(nested, (1, 2, 3, 6, 7), strict=False)]
    spans += (
        Span(key, _ITEM_ATTRIBUTES[key], *place(group), verbatim(str(number)), number)
        for (key, number), group in zip(attributes.items(), (4, 5), strict=True)
    )
    return _blank_entry(_ITEM_TAG) | {"value": nested} | attributes, sorted(spans, key=lambda span: span.start)


def _entry_span(entry: Entry, start: int, stop: int) -> Span:
    """As in a binary tag, the child "value" bears the marks."""
    tag, text = TAGS.get(entry["tag"]), _show(entry)
    value = Span("value", VALUE_LABEL, start, stop, text, entry.get("text", entry["value"]))
    value.volatile = bool(tag and tag.volatile)
    value.private = (tag.private if tag else None) or (Private.CONTENT if "text" in entry else None)
    if "text" in entry or (tag and tag.type is TagType.STRING):
        value.kind = _PLAIN
    return Span(entry["key"] or f"tag_{entry['tag'] or 0}", _title(entry), start, stop, text, entry, [value])


def _title(entry: Entry) -> Phrase:
    if entry["tag"] is None:
        return _NOT_A_TAG
    title = TAGS[entry["tag"]].title if entry["tag"] in TAGS else UNKNOWN_TAG.fill(number=entry["tag"])
    return _OF_ITEM.fill(title=title, number=entry["item_number"]) if "item_number" in entry else title


def _show(entry: Entry) -> Phrase:
    if "text" in entry:
        return verbatim(printable(entry["text"]))
    if isinstance(entry["value"], list):
        name, price, quantity = (_show(nested) for nested in entry["value"][:3])
        return verbatim("{quantity} × {price} {name}").fill(quantity=quantity, price=price, name=name)
    return TAGS[entry["tag"]].kind.show(entry["value"])


def _write(entry: Entry) -> str:
    item = f"{entry['item_number']:02}" if "item_number" in entry else ""
    return ("" if entry["tag"] is None else f"<{entry.get('sent_as', entry['tag'])}{item}>") + _write_value(entry)


def _write_value(entry: Entry) -> str:
    if "text" in entry:
        return str(entry["text"])
    if "ordinal" in entry:
        return f"{entry['ordinal']:02}"
    tag, value = TAGS[entry["tag"]], entry["value"]
    if tag.number == _ITEM_TAG:
        nested = {inner["tag"]: inner for inner in value}
        texts = [_write_value(nested[number]) for number in (_NAME, _PRICE, _QUANTITY)]
        numbers = [entry.get(key, 0) for key in _ITEM_ATTRIBUTES]
        numbers += (nested[number]["value"] for number in (_PAYMENT_METHOD, _ITEM_KIND) if number in nested)
        return "|".join([*texts, bytes(numbers).hex().upper(), ""])
    if tag.type is TagType.UNIXTIME:
        return datetime.fromisoformat(value).strftime(_MOMENT)
    return str(tag.kind.to_number(value) if isinstance(value, dict) and isinstance(tag.kind, Int) else value)
