"""bad-tag-value: a tag's value breaks the fiscal data format, or a tag is out of place or missing."""

import re
from collections.abc import Iterator

from analyzer.finding import Finding
from analyzer.receipts import steps
from analyzer.receipts.steps import Step
from analyzer.receipts.tag_text import tag_title, tag_with_value
from analyzer.receipts.tracker import ReceiptTracker
from analyzer.rules.documents.verdict import flaw
from dissectors.declaration import Category
from dissectors.fiscal.tags import Entry, Tags, each_entry, entry_problems
from dissectors.fiscal.vocabulary import ITEM_STATUSES
from dissectors.language import Phrase, join
from dissectors.span import Private

QUANTITY, UNIT = 1023, 2108

_PIECE_STATUSES = (1, 3)
_INN_WITH_NULS = re.compile(rb"[0-9]{10}(\0[\0 ]| \0)")

_BAD_VALUE = Phrase("Invalid tag {tag} — {problems}.", "Неверный тег {tag} — {problems}.")
_CUT_SHORT = Phrase(
    "Tag {tag} is cut short: its stated length, {length}, is more than the bytes that follow.",
    "Тег {tag} обрезан: указана длина {length}, а байтов за ней меньше.",
)
_PADDED_WITH_NULS = Phrase(
    "a 10-digit INN must be padded with two spaces, and this one has 00h bytes",
    "ИНН из 10 цифр нужно дополнить двумя пробелами, а здесь байты 00h",
)
_CORRECT_IT = Phrase(
    "Correct the value in the POS program. The tag's format: tillscope explain {protocol} tag {number}",
    "Исправьте значение в кассовой программе. Формат тега: tillscope explain {protocol} tag {number}",
)
_PIECE_ITEM = Phrase(
    "Planned status {status} ({name}) does not allow tag 1023, the quantity.",
    "При планируемом статусе {status} ({name}) тег 1023, количество, не передаётся.",
)
_MEASURED_ONLY = Phrase(
    "Send tags 1023 and 2108 in the check only for measured goods, with status 2 or 4.",
    "Передавайте теги 1023 и 2108 при проверке только для мерного товара, со статусом 2 или 4.",
)


def bad_value(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    entries = step.tags
    if isinstance(step, steps.Close) and step.items:
        entries = [*entries, *(tag.entry for item in step.items for tag in item.tags)]
    for entry in each_entry(entries):
        if entry.get("truncated") and entry["length"] is not None:
            text = _CUT_SHORT.fill(tag=tag_title(entry["tag"]), length=entry["length"])
        elif problems := entry_problems(entry):
            text = _BAD_VALUE.fill(tag=tag_with_value(entry), problems=join("; ", problems))
        else:
            continue
        yield _bad_tag(step, tracker, entry, text)


def inn_padded_with_nuls(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    """An entry has lost its padding, so this reads the bytes, and only once the device has objected to a value."""
    request = step.exchange.request
    if request is None or not step.exchange.failed_with(Category.BAD_VALUE):
        return
    tag_spans = (span for top in request.payload_spans() if isinstance(top.kind, Tags) for span in top.walk())
    for span in tag_spans:
        for value in span.children:
            if value.private is Private.INN and _INN_WITH_NULS.fullmatch(
                request.frame.payload, value.start, value.stop
            ):
                text = _BAD_VALUE.fill(tag=tag_with_value(span.value), problems=_PADDED_WITH_NULS)
                yield _bad_tag(step, tracker, span.value, text)


def _bad_tag(step: Step, tracker: ReceiptTracker, entry: Entry, text: Phrase) -> Finding:
    advice = _CORRECT_IT.fill(protocol=tracker.protocol.id, number=entry["tag"])
    return flaw("bad-tag-value", step, text, advice, entry["tag"])


def quantity_of_piece_item(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    status = step.planned_status if isinstance(step, steps.CheckMarking) else None
    if status in _PIECE_STATUSES and any(entry["tag"] == QUANTITY for entry in step.tags):
        text = _PIECE_ITEM.fill(status=status, name=Phrase(*ITEM_STATUSES[status]))
        yield flaw("bad-tag-value", step, text, _MEASURED_ONLY, QUANTITY, is_plain=False)
