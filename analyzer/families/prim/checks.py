"""PRIM's own checks of a receipt's steps: the text tags of 73h, and sums against what the register has reported."""

import re
from collections.abc import Iterator
from decimal import Decimal

from analyzer.families.prim.readings import PAYMENT_OPERATIONS, TAX_SYSTEMS, decimal_in
from analyzer.finding import Finding
from analyzer.model.aspects import CASH, OPERATION, TOTAL
from analyzer.receipts.money import ZERO, sum_of
from analyzer.receipts.steps import AddItem, Close, Fields, OtherDocument, Pay, Step
from analyzer.receipts.tag_text import tag_title
from analyzer.receipts.tracker import ReceiptTracker
from analyzer.rules.documents.verdict import flaw
from dissectors.declaration import Category
from dissectors.fiscal.tags import TAGS, Entry
from dissectors.language import NO_TEXT, Phrase, join, printable
from dissectors.prim.limits import LAST_TAX_INDEX

ITEM_TAG = 1059
_TAX_SYSTEM = 1055
_PAYMENT_TAGS = (1031, 1081, 1215, 1216, 1217)
_NO_CASH, TAG_NOT_ALLOWED, TAG_MISSING, _BAD_TAX_INDEX = 0x12, 0x61, 0x62, 0x63
_PAY_OUT = ("sale_refund", "sale_void", "purchase")
_PERMISSIONS = {
    "sale": ("sale", Phrase("a sale", "продажи")),
    "sale_refund": ("refund", Phrase("a refund", "возврата")),
}

_BAD_ITEM = Phrase(
    "Tag 1059, “{text}”, is no item: it must be name|price|quantity|, then the department, the tax group and tags "
    "1214 and 1212 as two hex digits each, and a last bar.",
    "Тег 1059 «{text}» — не позиция: нужны название|цена|количество|, затем отдел, налоговая группа, теги 1214 и 1212 "
    "по две 16-ричные цифры и ещё одна черта.",
)
_NUMBER_TWICE = Phrase(
    "Two items have the number {number} in tag 1059.", "У двух позиций в теге 1059 один номер: {number}."
)
_NO_SUCH_ITEM = Phrase(
    "Tag {tag} is sent for item {number}, which the receipt lacks.",
    "Тег {tag} передан для позиции {number}, а её в чеке нет.",
)
_NO_ITEMS = Phrase("The receipt has no item: tag 1059 is missing.", "В чеке нет ни одной позиции: не передан тег 1059.")
_NO_TAX_SYSTEM = Phrase(
    "Tag 1055 is missing, and the register has several taxation systems ({where}).",
    "Не передан тег 1055, а в кассе несколько систем налогообложения ({where}).",
)
_UNKNOWN_TAG = Phrase(
    "Tag {tag} is in no version of the FFD that tillscope knows.",
    "Тега {tag} нет ни в одной известной tillscope версии ФФД.",
)
_TAX_GROUP = Phrase(
    "Item {number} has tax group {group}, and the register has at most {last}.",
    "У позиции {number} налоговая группа {group}, а в кассе их не больше {last}.",
)
_TAX_GROUPS = Phrase(
    "The register lacks one of the items' tax groups: {groups}.",
    "В кассе нет одной из налоговых групп позиций: {groups}.",
)
_NOT_REGISTERED = Phrase(
    "The taxation system “{sent}” in tag 1055 is not registered: the register has only {registered} ({where}).",
    "Система налогообложения «{sent}» из тега 1055 не зарегистрирована: в кассе есть только {registered} ({where}).",
)
_FIX_TAGS = Phrase(
    "Correct the tags in the POS program. Their form: tillscope explain prim command 73h",
    "Исправьте теги в кассовой программе. Их формат: tillscope explain prim command 73h",
)
_PAYMENTS_DIFFER = Phrase(
    "The payments in the tags come to {paid}, but the total is {total}.",
    "Оплаты в тегах дают {paid}, а итог — {total}.",
)
_PAY_THE_TOTAL = Phrase("Make the payments add up to the total.", "Сумма оплат должна равняться итогу.")
_ITEMS_DIFFER = Phrase(
    "The items come to {items}, but the total is {total}.", "Позиции дают {items}, а итог — {total}."
)
_ADD_UP = Phrase("Give the sum of the items as the total.", "Указывайте итогом сумму позиций.")
_SHORT_OF_CASH = Phrase(
    "{amount} is to be paid out, and the drawer has {cash} ({where}): {gap} short.",
    "Нужно выдать {amount}, а в кассе {cash} ({where}): не хватает {gap}.",
)
_IN_KOPECKS = Phrase(
    "That is exactly 100 times as much: the sum seems to be in kopecks, and must be in roubles.",
    "Это ровно в 100 раз больше: похоже, сумма передана в копейках, а нужна в рублях.",
)
_PAY_OUT_LESS = Phrase(
    "Pay out no more than the register counts. Cash that was put in needs its 32h.",
    "Выдавайте не больше, чем числится в кассе. Внесённые деньги нужно провести командой 32h.",
)
_NOT_PERMITTED = Phrase(
    "Payment type {type} is not allowed for {operation}, as it is programmed ({where}).",
    "Вид платежа {type} по своим настройкам не разрешён для {operation} ({where}).",
)
_NOT_FOR_THIS = Phrase(
    "Payment type {type} may not be used for {operation}", "Вид платежа {type} не разрешён для {operation}"
)
_OTHER_TYPE = Phrase(
    "Use another payment type, or program this one (4Ah) while the shift is closed.",
    "Укажите другой вид платежа или перепрограммируйте этот (4Ah) при закрытой смене.",
)


def tags_in(request: Fields) -> list[Entry]:
    return [entry for field in request.get("free_fields") or () for entry in field.get("tags") or ()]


def _sent(step: Step) -> Fields:
    return step.exchange.request.fields if step.exchange.request else {}


def _error_of(step: Step) -> int | None:
    return step.exchange.error.code if step.exchange.error else None


def text_tags(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    """The tags' form is one driver's, so it is held only against a receipt that was refused for a value."""
    if isinstance(step, Close) and step.opening is not None and step.exchange.failed_with(Category.BAD_VALUE):
        entries = tags_in(_sent(step))
        for tag, text in dict(
            _tax_faults(step, entries) if _error_of(step) == _BAD_TAX_INDEX else _tag_faults(step, entries)
        ).items():
            yield flaw(
                "bad-tag-value",
                step,
                text,
                _FIX_TAGS,
                tag,
                facts={"tag": tag},
                headline=Phrase(*(each.split(": ")[0].removesuffix(".") for each in text)),
            )


def _tag_faults(step: Step, entries: list[Entry]) -> Iterator[tuple[int, Phrase]]:
    items = [entry for entry in entries if entry["tag"] == ITEM_TAG]
    numbers = [item["item_number"] for item in items if "item_number" in item]
    for entry in entries:
        tag, number = entry["tag"], entry.get("item_number")
        if tag == ITEM_TAG and "text" in entry:
            yield tag, _BAD_ITEM.fill(text=printable(entry["text"]))
        elif tag == ITEM_TAG and numbers.count(number) > 1:
            yield tag, _NUMBER_TWICE.fill(number=number)
        elif number and numbers and number not in numbers:
            yield tag, _NO_SUCH_ITEM.fill(tag=tag_title(tag), number=number)
        elif tag and tag not in TAGS and _error_of(step) == TAG_NOT_ALLOWED:
            yield tag, _UNKNOWN_TAG.fill(tag=tag)
    if not items and _error_of(step) == TAG_MISSING:
        yield ITEM_TAG, _NO_ITEMS
    yield from _tax_system_faults(step, entries)


def _tax_system_faults(step: Step, entries: list[Entry]) -> Iterator[tuple[int, Phrase]]:
    told = step.exchange.state_before.reported(TAX_SYSTEMS)
    if told is None or not isinstance(told.value, dict):
        return
    kind, registered = TAGS[_TAX_SYSTEM].kind, {key for key, is_set in told.value.items() if is_set}
    sent = next((entry for entry in entries if entry["tag"] == _TAX_SYSTEM), None)
    if sent is None and len(registered) > 1 and _error_of(step) == TAG_MISSING:
        yield _TAX_SYSTEM, _NO_TAX_SYSTEM.fill(where=told.reference)
    elif sent and "ordinal" in sent and not any(sent["value"].get(key) for key in registered):
        shown = {"sent": kind.show(sent["value"]), "registered": kind.show(told.value)}
        yield _TAX_SYSTEM, _NOT_REGISTERED.fill(where=told.reference, **shown)
    elif sent and "ordinal" not in sent and (masks := _single_systems(sent)):
        shown = {"sent": kind.show(masks[0]), "registered": kind.show(told.value)}
        if not any(mask.get(key) for mask in masks for key in registered):
            yield _TAX_SYSTEM, _NOT_REGISTERED.fill(where=told.reference, **shown)


def _single_systems(entry: Entry) -> list[Fields]:
    """Where the tag is no ordinal, it may be the system's bit in hex or in decimal."""
    kind, text = TAGS[_TAX_SYSTEM].kind, entry.get("text", "")
    numbers = [int(text, base) for base in (16, 10)] if re.fullmatch("[0-9]{2}", text) else []
    masks = [kind.read(bytes([number])) for number in numbers] or [entry["value"]]
    return [mask for mask in masks if mask and "other_bits" not in mask and sum(mask.values()) == 1]


def _tax_faults(step: Step, entries: list[Entry]) -> Iterator[tuple[int, Phrase]]:
    groups = [entry["tax_group"] for entry in entries if "tax_group" in entry]
    if groups and (group := max(groups)) > LAST_TAX_INDEX:
        yield ITEM_TAG, _TAX_GROUP.fill(number=groups.index(group) + 1, group=group, last=LAST_TAX_INDEX)
    elif groups:
        yield ITEM_TAG, _TAX_GROUPS.fill(groups=", ".join(map(str, sorted(set(groups)))))


def payment_tags(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    if not isinstance(step, Close) or step.result != "refused" or step.total is None:
        return
    sums = [amount for tag in step.tags if tag["tag"] in _PAYMENT_TAGS and (amount := decimal_in(tag["value"]))]
    if sums and sum(sums) != step.total:
        paid = " + ".join(map(str, sums)) + (f" = {sum(sums)}" if len(sums) > 1 else "")
        text = _PAYMENTS_DIFFER.fill(paid=paid, total=step.total)
        yield flaw("sum-mismatch", step, text, _PAY_THE_TOTAL, "payments", is_plain=False)


def accepted_total(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    """A refused one is for the shared check. The register may round to roubles, so a smaller gap proves nothing."""
    if isinstance(step, Close) and step.result == "done" and step.items and step.total is not None:
        items = sum_of(step.items)
        if items is not None and abs(items - step.total) >= 1:
            text = _ITEMS_DIFFER.fill(items=items, total=step.total)
            yield flaw("sum-mismatch", step, text, _ADD_UP, "items", is_plain=False)


def _operation(step: Step) -> str | None:
    if isinstance(step, Close) and step.opening:
        return step.opening.operation
    operation: str | None = step.exchange.state_before.value(OPERATION)
    return operation


def _paid_out(step: Step) -> Decimal | None:
    if isinstance(step, OtherDocument):
        return step.cash and -step.cash
    if _operation(step) not in _PAY_OUT:
        return None
    if isinstance(step, Pay):
        return step.payment.amount if step.payment else None
    if isinstance(step, AddItem):
        return (step.exchange.state_before.value(TOTAL) or ZERO) + (step.item.amount or ZERO)
    return (step.total or step.exchange.state_before.value(TOTAL)) if isinstance(step, Close) else None


def cash_in_drawer(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    cash = step.exchange.state_before.known.get(CASH)
    if _error_of(step) == _NO_CASH and cash and (amount := _paid_out(step)) and amount > cash.value:
        text = _SHORT_OF_CASH.fill(amount=amount, cash=cash.value, where=cash.reference, gap=amount - cash.value)
        text = join(" ", [text, _IN_KOPECKS if amount == cash.value * 100 else NO_TEXT])
        headline = Phrase("The drawer has {cash}, less than {amount}", "В кассе {cash} — меньше, чем {amount}").fill(
            cash=cash.value, amount=amount
        )
        yield flaw(
            "sum-mismatch", step, text, _PAY_OUT_LESS, "drawer", explains=Category.OUT_OF_ROOM, headline=headline
        )


def permitted_payment(step: Step, tracker: ReceiptTracker) -> Iterator[Finding]:
    if step.result != "refused" or (permission := _PERMISSIONS.get(_operation(step) or "")) is None:
        return
    payment_type = _sent(step).get("payment_type")
    told = step.exchange.state_before.reported(PAYMENT_OPERATIONS, payment_type)
    if told and isinstance(told.value, dict) and not told.value[permission[0]]:
        text = _NOT_PERMITTED.fill(type=payment_type, operation=permission[1], where=told.reference)
        facts = {"field": "payment_type", "value": payment_type}
        headline = _NOT_FOR_THIS.fill(type=payment_type, operation=permission[1])
        yield flaw("bad-value", step, text, _OTHER_TYPE, "payment_type", is_plain=False, facts=facts, headline=headline)
