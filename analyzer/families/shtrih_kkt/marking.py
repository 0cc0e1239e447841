"""Why the register may have refused to bind a marking code to its item."""

from collections.abc import Iterator, Sequence

from analyzer.finding import WARNING, Finding
from analyzer.receipts.model import SentTag
from analyzer.receipts.steps import ItemTags, Step
from analyzer.receipts.tracker import ReceiptTracker
from analyzer.rules.documents.tag_values import QUANTITY, UNIT
from analyzer.rules.documents.verdict import only_after_error
from captures.chunk import HOST
from dissectors.language import NO_TEXT, Phrase, join

# "Wrong parameter", and "required tags are missing".
_BLAMES_TAGS = (0x33, 0xA4, 0xAA)

_OWN_QUANTITY = Phrase(
    "The marking code was refused after tag 1023 was sent for this item ({where}). The register makes that tag itself, "
    "and may count it as repeated.",
    "Код маркировки отвергнут после того, как для позиции был передан тег 1023 ({where}). ККТ формирует этот тег сама "
    "и может счесть его повтором.",
)
_LEAVE_QUANTITY_OUT = Phrase(
    "Do not send tag 1023 with FF4Dh. Right after the error, 6Bh returns its details.",
    "Не передавайте тег 1023 командой FF4Dh. Подробности ошибки вернёт команда 6Bh, поданная сразу после неё.",
)
_NO_UNIT = Phrase(
    "The marking code was refused, and tag 2108, the unit of measure, was not sent for this item before it.",
    "Код маркировки отвергнут, а тег 2108, мера количества, перед ним для этой позиции не передавался.",
)
_ITS_TAGS = Phrase("The item's tags, in order: {tags}.", "Теги позиции по порядку: {tags}.")
_SEND_UNIT = Phrase(
    "Send tag 2108 with FF4Dh before FF67h. Right after the error, 6Bh returns its details.",
    "Передайте тег 2108 командой FF4Dh до FF67h. Подробности ошибки вернёт команда 6Bh, поданная сразу после неё.",
)


def _tags_of_refused_binding(step: Step, tracker: ReceiptTracker) -> Sequence[SentTag] | None:
    """If a marking code was refused in a way that its item's tags can explain, and all of them were seen: those."""
    draft, error = tracker.draft, step.exchange.error
    if not isinstance(step, ItemTags) or step.marking_code is None or error is None or error.code not in _BLAMES_TAGS:
        return None
    if draft is None or not draft.receipt.intact or not (draft.receipt.beginning_captured or draft.last_item):
        return None
    return draft.item_tags


def _listed(tags: Sequence[SentTag]) -> Phrase:
    return _ITS_TAGS.fill(tags=", ".join(str(tag.entry["tag"]) for tag in tags)) if tags else NO_TEXT


@only_after_error
def quantity_sent_as_tag(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    tags = _tags_of_refused_binding(step, tracker) or ()
    if quantity := next((tag for tag in tags if tag.entry["tag"] == QUANTITY), None):
        text = join(" ", [_OWN_QUANTITY.fill(where=quantity.origin.reference), _listed(tags)])
        yield Finding("duplicate-tag", WARNING, text, _LEAVE_QUANTITY_OUT, HOST, topic=QUANTITY)


@only_after_error
def unit_missing(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    """A warning only: the code itself may be what was wrong."""
    tags = _tags_of_refused_binding(step, tracker)
    if tags is not None and all(tag.entry["tag"] != UNIT for tag in tags):
        yield Finding("bad-tag-value", WARNING, join(" ", [_NO_UNIT, _listed(tags)]), _SEND_UNIT, HOST, topic=UNIT)
