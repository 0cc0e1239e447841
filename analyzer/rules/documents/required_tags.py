"""bad-tag-value: a tag that the device's FFD version does not have, or one that the document lacks.

Registers add tags from their own settings, so a tag is called missing only once the device has said that some are.
"""

from collections.abc import Iterable, Iterator

from analyzer.finding import Finding
from analyzer.receipts.model import Item, SentTag
from analyzer.receipts.steps import Close, Step
from analyzer.receipts.tag_text import tag_title
from analyzer.receipts.tracker import ReceiptTracker
from analyzer.rules.documents.verdict import flaw, only_after_error
from dissectors.declaration import Category
from dissectors.fiscal import tag_versions
from dissectors.fiscal.tags import Entry, each_entry
from dissectors.fiscal.vocabulary import FFD_VERSIONS
from dissectors.language import Phrase, printable, verbatim

_KINDS_WITH_CODE, _CODE_TAGS = (31, 33), (1163, 2000)
_CORRECTION_TYPE, _BY_ORDER = 1173, 1

_OTHER_VERSION = Phrase("FFD {version} has no tag {tag}", "В ФФД {version} нет тега {tag}")
_WORKS_IN = Phrase(
    "{headline}, and that is the register's version (by {where}).",
    "{headline}, а ККТ работает в этой версии ({where}).",
)
_SEND_INSTEAD = Phrase("In this version send tag {tag} instead.", "В этой версии передавайте вместо него тег {tag}.")
_LEAVE_OUT = Phrase("Do not send it to this register.", "Не передавайте его этой ККТ.")
_CORRECTION_LACKS = Phrase(
    "The correction lacks the required tag {tag}", "В чеке коррекции нет обязательного тега {tag}"
)
_SEND_BASIS = Phrase(
    "Send the basis of the correction, tag 1174: the date, and for one by order the order's number.",
    "Передайте основание коррекции, тег 1174: дату, а при коррекции по предписанию и его номер.",
)
_ITEM_LACKS = Phrase(
    "Item “{name}” lacks tag {tag}, which FFD 1.2 requires",
    "У позиции «{name}» нет тега {tag}, обязательного в ФФД 1.2",
)
_NO_CODE = Phrase(
    "Item “{name}” is given as marked goods with a code, and has no code (tag 1163)",
    "Позиция «{name}» указана как маркированный товар с кодом, а кода (тег 1163) у неё нет",
)
_BIND_CODE = Phrase(
    "Send the item's marking code, or correct its kind.",
    "Передайте код маркировки позиции или исправьте признак предмета расчёта.",
)
_SEND_UNIT = Phrase("Send it for every item.", "Передавайте его для каждой позиции.")


def tag_of_another_version(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    known = step.exchange.state_before.reported(tag_versions.FFD_VERSION.name)
    if known is None or known.value not in FFD_VERSIONS:
        return
    # One command may hold a whole receipt, with the tags of its items.
    tags = (
        [*step.tags, *(tag.entry for item in step.items for tag in item.tags)] if isinstance(step, Close) else step.tags
    )
    foreign = tag_versions.GONE_IN_1_2 if known.value == tag_versions.FFD_1_2 else tag_versions.NEW_IN_1_2
    number = next((entry["tag"] for entry in each_entry(tags) if entry["tag"] in foreign), None)
    if number is not None:
        version, other = FFD_VERSIONS[known.value][0], foreign[number]
        headline = _OTHER_VERSION.fill(version=version, tag=tag_title(number))
        yield flaw(
            "bad-tag-value", step, _WORKS_IN.fill(headline=headline, where=known.reference),
            _SEND_INSTEAD.fill(tag=tag_title(other)) if other else _LEAVE_OUT, number,
            is_plain=False, facts={"tag": number, "ffd_version": version}, headline=headline,
        )  # fmt: skip


@only_after_error
def missing_tag(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    if not isinstance(step, Close) or not step.exchange.failed_with(Category.MISSING_TAGS):
        return
    draft = tracker.draft
    receipt = draft.receipt if draft and draft.receipt.beginning_captured and draft.receipt.intact else None
    if receipt is None and (draft is not None or not step.tags):
        return
    sent = _values([*step.tags, *_entries(receipt.tags if receipt else ())])
    if step.opening.correction if step.opening else receipt and receipt.correction:
        fields = step.exchange.request.fields if step.exchange.request else {}
        is_by_order = _BY_ORDER in (sent.get(_CORRECTION_TYPE), fields.get("correction_type"))
        for number in (tag_versions.CORRECTION_DATE, tag_versions.ORDER_NUMBER)[: 1 + is_by_order]:
            if number not in sent:
                yield _missing(step, number, _CORRECTION_LACKS.fill(tag=tag_title(number)), _SEND_BASIS)
    version = step.exchange.state_before.reported(tag_versions.FFD_VERSION.name)
    items = step.items or (receipt.items if receipt else ())
    if not (draft and draft.tags_lead and draft.item_tags) and (item := next(filter(_lacks_code, items), None)):
        yield _missing(step, _CODE_TAGS[0], _NO_CODE.fill(name=printable(item.name)), _BIND_CODE)
    if version and version.value == tag_versions.FFD_1_2 and (item := next(filter(_lacks_unit, items), None)):
        headline = _ITEM_LACKS.fill(name=printable(item.name), tag=tag_title(tag_versions.UNIT))
        yield _missing(step, tag_versions.UNIT, headline, _SEND_UNIT)


def _entries(tags: Iterable[SentTag]) -> list[Entry]:
    return [tag.entry for tag in tags]


def _values(entries: list[Entry]) -> dict[int, object]:
    return {entry["tag"]: entry["value"] for entry in each_entry(entries)}


def _lacks_code(item: Item) -> bool:
    has_code = item.marking_code or not _values(_entries(item.tags)).keys().isdisjoint(_CODE_TAGS)
    return item.item_kind in _KINDS_WITH_CODE and not has_code


def _lacks_unit(item: Item) -> bool:
    return tag_versions.UNIT not in _values(_entries(item.tags))


def _missing(step: Step, number: int, headline: Phrase, advice: Phrase) -> Finding:
    text = verbatim("{text}.").fill(text=headline)
    return flaw("bad-tag-value", step, text, advice, number, facts={"tag": number}, headline=headline)
