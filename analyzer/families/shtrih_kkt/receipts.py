"""Shtrih-M: the old commands 80h to 8Eh, and those of registers with a fiscal storage."""

from functools import partial
from typing import Literal

from analyzer.families.shtrih_kkt import marking, operations, sums
from analyzer.receipts import steps
from analyzer.receipts.model import OPERATIONS, Adjustment, Item, Operation, Tax
from analyzer.receipts.money import ZERO, cost, number
from analyzer.receipts.payments import TAX_GROUP, given_sums, payment
from analyzer.receipts.reader import ExchangeFields, ReceiptReader
from analyzer.receipts.steps import Fields, Step
from dissectors.declaration import Layout, Role
from dissectors.language import Phrase
from dissectors.shtrih_kkt import PROTOCOL
from dissectors.shtrih_kkt.vat import taxes

# How 8Dh and the mode byte number them, which is not how the items of FF46h do.
RECEIPT_TYPES: dict[int | None, Operation] = {0: "sale", 1: "purchase", 2: "sale_refund", 3: "purchase_refund"}

_CORRECTION_BIT = 0x80
_PAYMENT_FORMS = {"type_14": "prepayment", "type_15": "credit", "type_16": "consideration"}
_TAX_NAMES = {field.key: field.label for field in Layout(taxes(12).nodes).fields}


def _open(fields: ExchangeFields) -> Step:
    code = fields.request.get("receipt_type")
    if code is None:
        return steps.Open(None)
    return steps.Open(RECEIPT_TYPES.get(code & ~_CORRECTION_BIT), correction=bool(code & _CORRECTION_BIT))


def _vat(fields: ExchangeFields) -> Phrase | None:
    request = fields.request
    if request.get("vat"):
        return fields.shown("vat")
    groups = [str(group) for group in request.get("tax_groups") or () if group]
    groups += (key.removeprefix("group_") for key, is_set in (request.get("tax_mask") or {}).items() if is_set is True)
    return TAX_GROUP.fill(group=", ".join(groups)) if groups else None


def _item(fields: ExchangeFields, operation: Operation | None = None, void: bool = False) -> Step:
    get = fields.request.get
    quantity, price, stated = number(get("quantity")), number(get("price")), number(get("amount"))
    discount, surcharge = number(get("discount")) or None, number(get("surcharge")) or None
    amount = cost(quantity, price) if stated is None else stated
    item = Item(
        get("name") or "",
        quantity,
        price,
        None if amount is None else amount - (discount or ZERO) + (surcharge or ZERO),
        void,
        discount,
        surcharge,
        vat=_vat(fields),
        vat_amount=number(get("vat_amount")) or None,
        department=get("department"),
        payment_method=get("payment_method") or None,
        item_kind=get("item_kind") or None,
    )
    return steps.AddItem(item, operation or OPERATIONS.get(get("operation")), stated)


def _adjustment(request: Fields, key: str, kind: Literal["discount", "surcharge"], void: bool = False) -> Adjustment:
    amount = number(request.get(key))
    if amount and (kind == "discount") != void:
        amount = -amount
    return Adjustment(kind, amount, void=void, text=request.get("text") or "")


def _adjust(fields: ExchangeFields, kind: Literal["discount", "surcharge"], void: bool = False) -> Step:
    return steps.Adjust([_adjustment(fields.request, "amount", kind, void)])


def _adjust_receipt(fields: ExchangeFields) -> Step:
    both = _adjustment(fields.request, "discount", "discount"), _adjustment(fields.request, "surcharge", "surcharge")
    return steps.Adjust([adjustment for adjustment in both if adjustment.amount != 0])


def _close(fields: ExchangeFields) -> steps.Close:
    _, request, reply = fields
    has_tax_system = any((request.get("tax_system") or {}).values())
    return steps.Close(
        [payment(_PAYMENT_FORMS.get(key, key), amount) for key, amount in given_sums(request.get("payments")).items()],
        percent=number(request.get("discount_percent")),
        may_be_rounding=True,
        rounding=number(request.get("rounding")),
        taxes=[Tax(key, _TAX_NAMES[key], amount) for key, amount in given_sums(request.get("taxes")).items()],
        tax_system=fields.shown("tax_system") if has_tax_system else None,
        change=number(reply.get("change")),
        document_number=reply.get("document_number"),
        fiscal_sign=reply.get("fiscal_sign"),
    )


def _correction(fields: ExchangeFields) -> Step:
    step = _close(fields)
    step.opening = steps.Open(OPERATIONS.get(fields.request.get("operation")), correction=True)
    step.total = number(fields.request.get("total"))
    return step


READER = ReceiptReader(
    PROTOCOL,
    {
        Role.OPENS_RECEIPT: _open,
        Role.ADDS_ITEM: _item,
        Role.VOIDS_ITEM: partial(_item, void=True),
        Role.ADJUSTS_TOTAL: _adjust_receipt,
        Role.CLOSES_RECEIPT: _close,
        Role.WHOLE_RECEIPT: _correction,
    },
    by_code={
        0xFF35: lambda _: steps.Open(None, correction=True),
        **{code: partial(_item, operation=RECEIPT_TYPES[code - 0x80]) for code in (0x80, 0x81, 0x82, 0x83)},
        0x86: partial(_adjust, kind="discount"),
        0x87: partial(_adjust, kind="surcharge"),
        0x8A: partial(_adjust, kind="discount", void=True),
        0x8B: partial(_adjust, kind="surcharge", void=True),
    },
    operation_advice=operations.advice_on_numbering,
)

CHECKS = (
    marking.quantity_sent_as_tag,
    marking.unit_missing,
    operations.correction_of_refund,
    sums.sum_out_of_reach,
    sums.taxes_left_out,
)
