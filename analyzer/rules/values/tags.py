"""Puts what is wrong with a request's fiscal tags into words, whichever command and form they travel in."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from analyzer.receipts.tag_text import tag_title, tag_with_value
from analyzer.rules.values.complaint import Complaint
from analyzer.rules.values.fields import slip_facts, wrong_encoding
from analyzer.rules.values.slips import Clues, Slip, find_slip
from dissectors.declaration import Command, Role, Text
from dissectors.fiscal.tag_places import Level, TagsOf, misplacements
from dissectors.fiscal.tag_problems import TagFault, tag_faults
from dissectors.fiscal.tags import TAGS, Entry, each_entry, entry_bytes, entry_faults
from dissectors.language import NO_TEXT, Phrase, join
from dissectors.message import Message

_OF_AN_ITEM = Role.SENDS_ITEM_TAGS | Role.ADDS_ITEM | Role.VOIDS_ITEM
_OF_A_DOCUMENT = Role.SENDS_TAGS | Role.OPENS_RECEIPT | Role.CLOSES_RECEIPT | Role.OPENS_SHIFT | Role.CLOSES_SHIFT

_BAD_VALUE = Phrase("Invalid tag {tag} — {problems}.", "Неверный тег {tag} — {problems}.")
_MISPLACED = Phrase("Tag {tag} {problem}.", "Тег {tag} {problem}.")
_HEADLINE = Phrase("Tag {tag} is wrong", "Неверный тег {tag}")
_CUT_SHORT = Phrase(
    "Tag {tag} is cut short: its stated length, {length}, is more than the bytes that follow.",
    "Тег {tag} обрезан: указана длина {length}, а байтов за ней меньше.",
)
_REVERSED_LENGTH = Phrase(
    "The bytes of the length of tag {tag} are in reverse order", "Байты длины тега {tag} идут в обратном порядке"
)
_LOW_BYTE_FIRST = Phrase(
    "{headline}: it reads as {length} in place of {meant}. Numbers and lengths go low byte first.",
    "{headline}: выходит {length} вместо {meant}. Номер и длина передаются младшим байтом вперёд.",
)
_REVERSED = Phrase(
    "Tag {tag} is not known. With its bytes in reverse order it is {meant}: numbers and lengths go low byte first.",
    "Тег {tag} неизвестен. С обратным порядком байтов это {meant}: номер и длина передаются младшим байтом вперёд.",
)
_CORRECT_IT = Phrase(
    "Correct the value in the POS program. The tag's format: tillscope explain {protocol} tag {number}",
    "Исправьте значение в кассовой программе. Формат тега: tillscope explain {protocol} tag {number}",
)
_MOVE_IT = Phrase(
    "Correct the tags in the POS program. Where this one may stand: tillscope explain {protocol} tag {number}",
    "Исправьте состав тегов в кассовой программе. Где допустим этот тег: tillscope explain {protocol} tag {number}",
)


def bad_tag(protocol_id: str, entry: Entry, problems: Phrase) -> tuple[Phrase, Phrase]:
    """The text and the advice for a tag's wrong value."""
    text = _BAD_VALUE.fill(tag=tag_with_value(entry), problems=problems)
    return text, _CORRECT_IT.fill(protocol=protocol_id, number=entry["tag"])


class TagCheck:
    """For one command. Where its field does not say whose tags it carries, its role does."""

    def __init__(self, command: Command) -> None:
        fields = [field for field in command.request.fields if field.kind.holds_tags]
        self.keys = {field.key for field in fields}
        said = (limit for field in fields for limit in field.limits if isinstance(limit, TagsOf))
        level = Level.ITEM if command.role & _OF_AN_ITEM else Level.DOCUMENT if command.role & _OF_A_DOCUMENT else None
        self._place = next(said, TagsOf(level))
        self._code = command.code

    def _entries(self, values: Mapping[str, Any]) -> list[Entry]:
        entries: list[Entry] = []
        for key, value in values.items():
            if isinstance(value, list):
                inner = (self._entries(record) for record in value if isinstance(record, dict))
                entries += value if key in self.keys else [entry for record in inner for entry in record]
        return entries

    def complaints(self, request: Message, clues: Callable[[], Clues]) -> list[Complaint]:
        entries = self._entries(request.fields)
        found = [complaint for entry in each_entry(entries) for complaint in self._of_value(request, entry, clues)]
        for number, problem, firm in misplacements(entries, self._place):
            advice = _MOVE_IT.fill(protocol=request.protocol.id, number=number)
            text = _MISPLACED.fill(tag=tag_title(number), problem=problem)
            headline = Phrase(*(each.removesuffix(".") for each in text))
            found.append(Complaint("bad-tag-value", text, advice, number, {"tag": number}, headline, firm=firm))
        # Each item of a whole receipt may have the same fault.
        return list({(each.id, each.topic): each for each in reversed(found)}.values())[::-1]

    def _of_value(self, request: Message, entry: Entry, clues: Callable[[], Clues]) -> Iterator[Complaint]:
        number, protocol = entry["tag"], request.protocol
        if number is None:
            return
        if number not in TAGS and (meant := _reversed(number)) in TAGS and meant > 0xFF:
            yield _plainly(_REVERSED.fill(tag=number, meant=tag_title(meant)), protocol.id, meant)
        elif entry.get("truncated") and entry["length"] is not None:
            yield _cut_short(entry, protocol.id)
        elif faults := entry_faults(entry):
            yield self._of_faults(request, entry, faults, clues)

    def _of_faults(
        self, request: Message, entry: Entry, faults: tuple[TagFault, ...], clues: Callable[[], Clues]
    ) -> Complaint:
        tag, protocol = TAGS[entry["tag"]], request.protocol
        if (reading := faults[0].reading) and isinstance(tag.kind, Text):
            return wrong_encoding(protocol.title(self._code), tag.title, tag.key, tag.kind, entry_bytes(entry), reading)
        slip: Slip | None = None
        if "text" not in entry:
            slip = find_slip(tag.kind, entry_bytes(entry), lambda raw: not tag_faults(tag, raw), clues())
        text, advice = bad_tag(protocol.id, entry, join("; ", (fault.text for fault in faults)))
        return Complaint(
            "bad-tag-value",
            join(" ", [text, slip.sentence if slip else NO_TEXT]),
            advice,
            tag.number,
            {"tag": tag.number, "value": entry.get("text", entry["value"]), **slip_facts(slip)},
            _HEADLINE.fill(tag=tag.title),
            firm=any(fault.firm for fault in faults),
        )


def _reversed(number: int) -> int:
    return (number & 0xFF) << 8 | number >> 8


def _cut_short(entry: Entry, protocol_id: str) -> Complaint:
    number, length = entry["tag"], entry["length"]
    # A length of 256 or more that was meant would hardly have a zero for its low byte.
    if length & 0xFF or (meant := _reversed(length)) > len(entry_bytes(entry)):
        return _plainly(_CUT_SHORT.fill(tag=tag_title(number), length=length), protocol_id, number)
    headline = _REVERSED_LENGTH.fill(tag=tag_title(number))
    text = _LOW_BYTE_FIRST.fill(headline=headline, length=length, meant=meant)
    return _plainly(text, protocol_id, number, headline)


def _plainly(text: Phrase, protocol_id: str, number: int, headline: Phrase | None = None) -> Complaint:
    advice = _CORRECT_IT.fill(protocol=protocol_id, number=number)
    return Complaint(
        "bad-tag-value", text, advice, number, {"tag": number}, headline or _HEADLINE.fill(tag=tag_title(number))
    )
