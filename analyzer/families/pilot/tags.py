"""What is wrong with a Pilot receipt's tags, given the fields of its commands."""

from collections.abc import Iterator

from analyzer.finding import Finding
from analyzer.receipts import steps
from analyzer.receipts.reader import fields_of
from analyzer.receipts.steps import Step
from analyzer.receipts.tag_text import tag_title, tag_with_value
from analyzer.receipts.tracker import ReceiptTracker
from analyzer.rules.documents.verdict import flaw
from dissectors.declaration import Category
from dissectors.language import Phrase

CHECK_RESULT = 2106
FINISH_MARKED_ITEM = 2

_OPENING_FIELDS = {1008: "customer_contact", 1021: "operator", 1055: "tax_system", 1117: "sender_email"}
_ITEM_FIELDS = {1023: "quantity", 1030: "name", 1043: "amount", 1079: "price", 1199: "vat"}

_ITEM_KIND, _EXCISE_KINDS, _EXCISE_REFUSED = 1212, (2, 30, 31), 0x99

_EXCISE = Phrase(
    "The item is sent as excise goods ({tag}), and the register is not registered for them.",
    "Позиция передана как подакцизная ({tag}), а в регистрации ККТ такого признака нет.",
)
_CHECK_THE_KIND = Phrase(
    "Check the item's kind in the program. If the shop does sell excise goods, its registration must say so.",
    "Проверьте признак предмета расчёта в программе. Если товар подакцизный, это должно быть в регистрации ККТ.",
)
_GIVEN = Phrase(
    "Tag {tag} repeats a field of {title} ({where}), from which the register makes that tag itself.",
    "Тег {tag} повторяет поле команды {title} ({where}): из него ККТ формирует этот тег сама.",
)
_GIVE_ONCE = Phrase(
    "Give the value in the command's field, and leave the tag out.", "Передавайте значение в поле команды, без тега."
)
_NO_RESULT = Phrase(
    "403 with mode 2 lacks tag {tag}, which is required to finish a marked item",
    "В команде 403 с режимом 2 нет тега {tag}, обязательного для маркированного товара",
)
_SEND_RESULT = Phrase(
    "Send in it the result that 415 gave for this item's code.",
    "Передайте в нём результат, который команда 415 вернула для кода этого товара.",
)


def tag_given_as_field(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    """Some firmware may drop such a tag, so this only explains a refusal."""
    if not step.tags or not step.exchange.failed_with(Category.BAD_VALUE):
        return
    source, keys = tracker.draft and tracker.draft.opened_by, _OPENING_FIELDS
    if isinstance(step, steps.AddItem):
        source, keys = step, _ITEM_FIELDS
    elif isinstance(step, steps.Open) or (isinstance(step, steps.Close) and step.opening):
        source = step
    elif not isinstance(step, steps.DocumentTags | steps.Close):
        return
    given = fields_of(source.exchange).request if source else {}
    for number in dict.fromkeys(entry["tag"] for entry in step.tags):
        if source and given.get(keys.get(number, "")) not in (None, ""):
            text = _GIVEN.fill(tag=tag_title(number), title=source.exchange.title, where=source.origin.reference)
            yield flaw("duplicate-tag", step, text, _GIVE_ONCE, number, is_plain=False, facts={"tag": number})


def check_result_missing(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    if not isinstance(step, steps.AddItem) or step.item.void:
        return
    is_marked = fields_of(step.exchange).request.get("mode") == FINISH_MARKED_ITEM
    if is_marked and all(entry["tag"] != CHECK_RESULT for entry in step.tags):
        headline = _NO_RESULT.fill(tag=tag_title(CHECK_RESULT))
        yield flaw(
            "bad-tag-value", step, Phrase(*(f"{each}." for each in headline)), _SEND_RESULT, CHECK_RESULT,
            is_plain=False, explains=Category.BAD_VALUE, facts={"tag": CHECK_RESULT}, headline=headline,
        )  # fmt: skip


def excise_not_registered(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    """The storage may object at the item, or only at the close."""
    if step.exchange.error is None or step.exchange.error.code != _EXCISE_REFUSED:
        return
    earlier = [tag.entry for item in (tracker.draft.receipt.items if tracker.draft else ()) for tag in item.tags]
    kinds = (each for each in (*step.tags, *earlier) if each["tag"] == _ITEM_KIND and each["value"] in _EXCISE_KINDS)
    if entry := next(kinds, None):
        text, facts = _EXCISE.fill(tag=tag_with_value(entry)), {"tag": _ITEM_KIND, "value": entry["value"]}
        yield flaw("bad-tag-value", step, text, _CHECK_THE_KIND, _ITEM_KIND, facts=facts)
