"""The AS off-line protocol: every step of a receipt is a `q`, and none is answered."""

from analyzer.receipts import steps
from analyzer.receipts.model import Adjustment, Item
from analyzer.receipts.money import cost, number
from analyzer.receipts.payments import TAX_GROUP, numbered_payment
from analyzer.receipts.reader import ExchangeFields, ReceiptReader
from analyzer.receipts.steps import Step
from dissectors.as_offline import PROTOCOL
from dissectors.as_offline.commands import RECEIPT_STEP, REFUND

_ITEM, _PAYMENT, _TEXT, _ADJUSTMENT, _CASH_IN, _CASH_OUT, _CANCEL = 0, 1, 2, 3, 4, 5, 7


def _item(fields: ExchangeFields) -> Step:
    get = fields.request.get
    quantity, price = number(get("quantity")), number(get("price"))
    is_refund = get("operation") == REFUND
    # The document gives a refund no data, so one that has none can only announce the items that follow.
    if is_refund and not (quantity or price):
        return steps.Open("sale_refund")
    vat = TAX_GROUP.fill(group=get("vat")) if get("vat") else None
    item = Item(get("name") or "", quantity, price, cost(quantity, price), vat=vat, department=get("department"))
    return steps.AddItem(item, "sale_refund" if is_refund else "sale")


def _step(fields: ExchangeFields) -> Step | None:
    get = fields.request.get
    operation = get("operation")
    if operation in (_ITEM, REFUND):
        return _item(fields)
    if operation == _PAYMENT:
        return steps.Pay(numbered_payment(get("payment_type"), number(get("amount"))), closes=True)
    if operation == _ADJUSTMENT:
        # Whether the rate applies to the last item or to all is not documented, so the amount is not known.
        return steps.Adjust([Adjustment("surcharge" if get("adjustment") else "discount", None, number(get("rate")))])
    if operation in (_CASH_IN, _CASH_OUT):
        return steps.OtherDocument()
    if operation == _CANCEL:
        return steps.Cancel()
    return None if operation == _TEXT else steps.Unknown()


READER = ReceiptReader(PROTOCOL, {}, by_code={RECEIPT_STEP: _step})
