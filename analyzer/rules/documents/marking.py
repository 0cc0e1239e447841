"""What the checks of a marked item's tags share."""

from collections.abc import Sequence

from analyzer.receipts.model import SentTag
from analyzer.receipts.steps import ItemTags, Step
from analyzer.receipts.tracker import ReceiptTracker
from dissectors.language import NONE, Phrase, join, verbatim

QUANTITY, UNIT = 1023, 2108

# Shtrih's "wrong parameter", and "required tags are missing".
_BLAMES_TAGS = (0x33, 0xA4)


def tags_of_refused_binding(step: Step, tracker: ReceiptTracker) -> Sequence[SentTag] | None:
    """If a marking code was refused in a way that its item's tags can explain, and all of them were seen: those."""
    draft, error = tracker.draft, step.exchange.error
    if not isinstance(step, ItemTags) or step.marking_code is None or error is None or error.code not in _BLAMES_TAGS:
        return None
    if draft is None or not draft.receipt.intact or not (draft.receipt.beginning_captured or draft.last_item):
        return None
    return draft.item_tags


def listed(tags: Sequence[SentTag]) -> Phrase:
    return join(", ", (verbatim(str(tag.entry["tag"])) for tag in tags)) if tags else NONE
