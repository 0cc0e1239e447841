"""duplicate-tag: a tag that a document or an item may hold once is sent again."""

from collections.abc import Iterator, Sequence

from analyzer.finding import Finding
from analyzer.receipts import steps
from analyzer.receipts.model import SentTag
from analyzer.receipts.steps import Step
from analyzer.receipts.tag_text import tag_title
from analyzer.receipts.tracker import ReceiptTracker
from analyzer.rules.documents.verdict import flaw
from dissectors.fiscal.tag_places import ONCE_IN_ITEM
from dissectors.fiscal.tags import TAGS, Entry
from dissectors.language import Phrase

_ONCE_IN_DOCUMENT = frozenset(number for number, tag in TAGS.items() if tag.once)

_DOCUMENT, _ITEM = Phrase("in this document", "в этом документе"), Phrase("for this item", "для этой позиции")
_SENT_BEFORE = Phrase(
    "Tag {tag} was already sent {scope} ({where}), and may not repeat.",
    "Тег {tag} уже передан {scope} ({where}), а повторять его нельзя.",
)
_SENT_TWICE = Phrase(
    "This command holds tag {tag} twice {scope}, and it may not repeat.",
    "Эта команда передаёт тег {tag} {scope} дважды, а повторять его нельзя.",
)
_SEND_ONCE = Phrase(
    "Send it once. A driver may add the tag by itself, from its settings.",
    "Передавайте его один раз. Драйвер может добавлять этот тег сам, по своим настройкам.",
)


def repeated_tag(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    if isinstance(step, steps.Close):
        for item in step.items:
            yield from _repeats(step, tracker, [tag.entry for tag in item.tags], (), _ITEM)
    if not step.tags:
        return
    draft = tracker.draft if tracker.draft and tracker.draft.receipt.intact and tracker.in_doubt is None else None
    if isinstance(step, steps.ItemTags):
        # Whether tags come before their item or after it, those between two items belong to the same one.
        yield from _repeats(step, tracker, step.tags, draft.item_tags if draft and not step.leads else (), _ITEM)
    elif isinstance(step, steps.AddItem | steps.CheckMarking):
        yield from _repeats(step, tracker, step.tags, (), _ITEM)
    else:
        continues = isinstance(step, steps.DocumentTags) or (isinstance(step, steps.Close) and step.opening is None)
        yield from _repeats(step, tracker, step.tags, draft.receipt.tags if draft and continues else (), _DOCUMENT)


def _repeats(
    step: Step, tracker: ReceiptTracker, entries: Sequence[Entry], earlier: Sequence[SentTag], scope: Phrase
) -> Iterator[Finding]:
    once = ONCE_IN_ITEM if scope is _ITEM else _ONCE_IN_DOCUMENT
    numbers = [entry["tag"] for entry in entries if entry["tag"] in once]
    for number in dict.fromkeys(numbers):
        is_plain = numbers.count(number) > 1
        if first := next((tag for tag in earlier if tag.entry["tag"] == number and tag.confirmed), None):
            text = _SENT_BEFORE.fill(tag=tag_title(number), scope=scope, where=first.origin.reference)
            # With nothing open, a device may just replace a tag that is waiting for its document.
            is_plain |= tracker.in_other_document or (tracker.draft is not None and tracker.draft.is_open)
        elif is_plain:
            text = _SENT_TWICE.fill(tag=tag_title(number), scope=scope)
        else:
            continue
        yield flaw("duplicate-tag", step, text, _SEND_ONCE, number, is_plain=is_plain, facts={"tag": number})
