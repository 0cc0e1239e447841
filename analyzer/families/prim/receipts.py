"""PRIM: a receipt command by command, 10h to 14h, or whole in 73h."""

from analyzer.families.prim import checks
from analyzer.families.prim.checks import ITEM_TAG, tags_in
from analyzer.families.prim.readings import PAID_UP, decimal_in
from analyzer.receipts import steps
from analyzer.receipts.model import Item, Operation, SentTag
from analyzer.receipts.money import cost
from analyzer.receipts.payments import TAX_GROUP, numbered_payment
from analyzer.receipts.reader import ExchangeFields, ReceiptReader
from analyzer.receipts.steps import Step
from dissectors.declaration import Role
from dissectors.fiscal.tags import Entry
from dissectors.prim import PROTOCOL

_OPERATIONS: dict[int | None, Operation] = {
    0: "sale",
    1: "sale_void",
    2: "sale_refund",
    3: "refund_void",
    4: "purchase",
    5: "purchase_refund",
}


def _open(fields: ExchangeFields) -> steps.Open:
    return steps.Open(_OPERATIONS.get(fields.request.get("operation")), cashier=fields.request.get("cashier") or "")


def _item(fields: ExchangeFields) -> Step:
    _, request, reply = fields
    quantity, price = decimal_in(request.get("quantity")), decimal_in(request.get("price"))
    amount = decimal_in(reply.get("amount")) or cost(quantity, price)
    item = Item(request.get("name") or "", quantity, price, amount, department=request.get("department"))
    return steps.AddItem(item, total=decimal_in(reply.get("total")))


def _pay(fields: ExchangeFields) -> Step:
    status = fields.reply.get("current_status")
    is_paid_up = status["document_state"] == PAID_UP if isinstance(status, dict) else None
    return steps.Pay(
        numbered_payment(fields.request.get("payment_type"), decimal_in(fields.request.get("amount"))),
        is_paid_up=is_paid_up,
    )


def _cash(fields: ExchangeFields) -> Step:
    amount = decimal_in(fields.request.get("amount"))
    return steps.OtherDocument(cash=-amount if amount and Role.CASH_OUT in fields.exchange.role else amount)


def _tagged_item(entry: Entry) -> Item:
    if not isinstance(entry["value"], list):
        return Item(entry.get("text", ""), None, None, None)
    get = {nested["key"]: nested["value"] for nested in entry["value"]}.get
    quantity, price = decimal_in(get("quantity")), decimal_in(get("price"))
    return Item(
        get("name") or "",
        quantity,
        price,
        cost(quantity, price),
        vat=TAX_GROUP.fill(group=entry["tax_group"]),
        department=entry["department"],
        payment_method=get("payment_method") or None,
        item_kind=get("item_kind") or None,
    )


def _whole_receipt(fields: ExchangeFields) -> Step:
    request = fields.request
    entries = tags_in(request)
    items = [(entry.get("item_number"), _tagged_item(entry)) for entry in entries if entry["tag"] == ITEM_TAG]
    by_number = {item_number: item for item_number, item in items if item_number is not None}
    own_tags = []
    for entry in (entry for entry in entries if entry["tag"] != ITEM_TAG):
        if item := by_number.get(entry.get("item_number")):
            item.tags.append(SentTag(entry))
        else:
            own_tags.append(entry)
    total = decimal_in(request.get("total"))
    payment = numbered_payment(request.get("payment_type"), total)
    return steps.Close(
        [payment] if payment else [],
        total=total,
        opening=_open(fields),
        items=[item for _, item in items],
        tags=own_tags,
    )


READER = ReceiptReader(
    PROTOCOL,
    {
        Role.OPENS_RECEIPT: _open,
        Role.ADDS_ITEM: _item,
        Role.PAYS: _pay,
        Role.CASH_IN | Role.CASH_OUT: _cash,
        Role.CLOSES_RECEIPT: lambda _: steps.Close(),
        Role.WHOLE_RECEIPT: _whole_receipt,
    },
)
CHECKS = (checks.text_tags, checks.payment_tags, checks.accepted_total, checks.cash_in_drawer, checks.permitted_payment)
