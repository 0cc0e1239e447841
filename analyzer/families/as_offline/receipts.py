"""The AS off-line protocol: every step of a receipt is a `q`, and none is answered."""

from analyzer.families.as_offline import checks
from analyzer.receipts import steps
from analyzer.receipts.model import Adjustment, Item
from analyzer.receipts.money import cost, number
from analyzer.receipts.payments import TAX_GROUP, numbered_payment
from analyzer.receipts.reader import ExchangeFields, ReceiptReader
from analyzer.receipts.steps import Step
from dissectors.as_offline import PROTOCOL
from dissectors.as_offline.commands import (
    ADJUSTMENT,
    CANCEL,
    CASH_IN,
    CASH_OUT,
    ITEM,
    PAYMENT,
    PRINT_TEXT,
    RECEIPT_STEP,
    REFUND,
)


def _item(fields: ExchangeFields) -> Step:
    get = fields.request.get
    quantity, price = number(get("quantity")), number(get("price"))
    is_refund = get("operation") == REFUND
    # The document gives a refund no data, so one that has none can only say what the receipt's items are.
    if is_refund and not any(str(get(key, "")).strip("0.") for key in ("quantity", "price")):
        return steps.Open("sale_refund")
    vat = TAX_GROUP.fill(group=get("vat")) if get("vat") else None
    item = Item(get("name") or "", quantity, price, cost(quantity, price), vat=vat, department=get("department"))
    return steps.AddItem(item, "sale_refund" if is_refund else "sale")


def _step(fields: ExchangeFields) -> Step:
    get = fields.request.get
    operation = get("operation")
    if operation in (ITEM, REFUND):
        return _item(fields)
    if operation == PAYMENT:
        return steps.Pay(numbered_payment(get("payment_type"), number(get("amount"))))
    if operation == ADJUSTMENT:
        # Its amount is worked out with the whole bill.
        return steps.Adjust([Adjustment("surcharge" if get("adjustment") else "discount", None, number(get("rate")))])
    if operation in (CASH_IN, CASH_OUT):
        return steps.OtherDocument()
    if operation == CANCEL:
        return steps.Cancel()
    return Step() if operation == PRINT_TEXT else steps.Unknown()


READER = ReceiptReader(PROTOCOL, {}, by_code={RECEIPT_STEP: _step})
CHECKS = (checks.check_step,)
