"""bad-tag-value: what is wrong with a tag given the rest of its document. `rules.values` judges each by itself."""

import re
from collections.abc import Iterator

from analyzer.finding import Finding
from analyzer.receipts import steps
from analyzer.receipts.steps import Step
from analyzer.receipts.tag_text import tag_title
from analyzer.receipts.tracker import ReceiptTracker
from analyzer.rules.documents.verdict import flaw, only_after_error
from analyzer.rules.values.tags import bad_tag
from dissectors.declaration import Category, Role
from dissectors.fiscal.tag_places import ITEM_COMPANIONS, NESTED_IN_ITEM
from dissectors.fiscal.tags import Tags, each_entry, entry_faults
from dissectors.fiscal.vocabulary import ITEM_STATUSES
from dissectors.language import Phrase, printable
from dissectors.span import Private

QUANTITY, UNIT = 1023, 2108

_PIECE_STATUSES = (1, 3)
_INN_WITH_NULS = re.compile(rb"[0-9]{10}(\0[\0 ]| \0)")

_PADDED_WITH_NULS = Phrase(
    "a 10-digit INN must be padded with two spaces, and this one has 00h bytes",
    "ИНН из 10 цифр нужно дополнить двумя пробелами, а здесь байты 00h",
)
_PIECE_ITEM = Phrase(
    "Planned status {status} ({name}) does not allow tag 1023, the quantity.",
    "При планируемом статусе {status} ({name}) тег 1023, количество, не передаётся.",
)
_MEASURED_ONLY = Phrase(
    "Send tags 1023 and 2108 in the check only for measured goods, with status 2 or 4.",
    "Передавайте теги 1023 и 2108 при проверке только для мерного товара, со статусом 2 или 4.",
)
_LACKS_COMPANION = Phrase(
    "Item “{name}” has tag {tag}, and lacks tag {needed}, which is then required.",
    "У позиции «{name}» есть тег {tag}, но нет обязательного при этом тега {needed}.",
)
_SEND_BOTH = Phrase("Send both tags for the item.", "Передавайте для позиции оба тега.")
_LOOSE = Phrase(
    "Tag {tag} is sent by itself, and in an item it belongs inside tag {parent}",
    "Тег {tag} передан отдельно, а в позиции он должен быть внутри тега {parent}",
)
_NEST_IT = Phrase(
    "Send it inside tag {parent}: not every register puts it there by itself.",
    "Передавайте его внутри тега {parent}: не каждая ККТ помещает его туда сама.",
)


def missing_companion(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    """An item's tags may come in several commands, before it or after, so they are judged at the receipt's close."""
    if not isinstance(step, steps.Close):
        return
    draft = tracker.draft if tracker.draft and tracker.draft.receipt.intact and tracker.in_doubt is None else None
    items = step.items or (draft.receipt.items if draft else ())
    sent = [tag.entry for item in items for tag in item.tags]
    if not sent:
        return
    sent += [tag.entry for tag in (draft.item_tags if draft else ())]
    numbers = {entry["tag"] for entry in each_entry([*sent, *step.tags])}
    for number, needed in ITEM_COMPANIONS.items():
        having = (item for item in items if any(tag.entry["tag"] == number for tag in item.tags))
        if needed not in numbers and (item := next(having, None)):
            text = _LACKS_COMPANION.fill(name=printable(item.name), tag=tag_title(number), needed=tag_title(needed))
            yield flaw("bad-tag-value", step, text, _SEND_BOTH, needed, is_plain=False, explains=Category.BAD_VALUE)


@only_after_error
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
                text, advice = bad_tag(tracker.protocol.id, span.value, _PADDED_WITH_NULS)
                yield flaw("bad-tag-value", step, text, advice, span.value["tag"])


@only_after_error
def loose_item_tag(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    """It is only a likely cause, so it gives way to a wrong value in any of the tags."""
    exchange = step.exchange
    if not exchange.role & (Role.ADDS_ITEM | Role.SENDS_ITEM_TAGS) or not exchange.failed_with(Category.BAD_VALUE):
        return
    if any(entry_faults(entry) for entry in each_entry(step.tags) if entry["tag"] is not None):
        return
    for number in dict.fromkeys(entry["tag"] for entry in step.tags):
        if parent := NESTED_IN_ITEM.get(number):
            headline = _LOOSE.fill(tag=tag_title(number), parent=tag_title(parent))
            yield flaw(
                "bad-tag-value", step, Phrase(*(f"{each}." for each in headline)), _NEST_IT.fill(parent=parent), number,
                is_plain=False, explains=Category.BAD_VALUE, facts={"tag": number}, headline=headline,
            )  # fmt: skip


def quantity_of_piece_item(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    status = step.planned_status if isinstance(step, steps.CheckMarking) else None
    if status in _PIECE_STATUSES and any(entry["tag"] == QUANTITY for entry in step.tags):
        text = _PIECE_ITEM.fill(status=status, name=Phrase(*ITEM_STATUSES[status]))
        yield flaw("bad-tag-value", step, text, _MEASURED_ONLY, QUANTITY, is_plain=False)
