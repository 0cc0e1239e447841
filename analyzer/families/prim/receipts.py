"""PRIM: a receipt command by command, 10h to 14h, or whole in 73h."""

from analyzer.receipts import steps
from analyzer.receipts.model import Item, Operation, SentTag
from analyzer.receipts.money import cost, number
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
_ITEM_TAG = 1059


def _open(fields: ExchangeFields) -> steps.Open:
    return steps.Open(_OPERATIONS.get(fields.request.get("operation")), cashier=fields.request.get("cashier") or "")


def _item(fields: ExchangeFields) -> Step:
    _, request, reply = fields
    quantity, price = number(request.get("quantity")), number(request.get("price"))
    amount = number(reply.get("amount")) or cost(quantity, price)
    item = Item(request.get("name") or "", quantity, price, amount, department=request.get("department"))
    return steps.AddItem(item, total=number(reply.get("total")))


def _pay(fields: ExchangeFields) -> Step:
    return steps.Pay(numbered_payment(fields.request.get("payment_type"), number(fields.request.get("amount"))))


def _tagged_item(entry: Entry) -> Item:
    if not isinstance(entry["value"], list):
        return Item(entry.get("text", ""), None, None, None)
    get = {nested["key"]: nested["value"] for nested in entry["value"]}.get
    quantity, price = number(get("quantity")), number(get("price"))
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
    entries = [entry for field in request.get("free_fields") or () for entry in field.get("tags") or ()]
    items = [(entry.get("item_number"), _tagged_item(entry)) for entry in entries if entry["tag"] == _ITEM_TAG]
    by_number = {item_number: item for item_number, item in items if item_number is not None}
    own_tags = []
    for entry in (entry for entry in entries if entry["tag"] != _ITEM_TAG):
        if item := by_number.get(entry.get("item_number")):
            item.tags.append(SentTag(entry))
        else:
            own_tags.append(entry)
    total = number(request.get("total"))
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
        Role.CLOSES_RECEIPT: lambda _: steps.Close(),
        Role.WHOLE_RECEIPT: _whole_receipt,
    },
)
