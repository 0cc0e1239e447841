"""Pilot: 402 opens, 403 and 404 are items, 409 and 410 payments, and 407 closes."""

from functools import partial

from analyzer.families.pilot import sums, tags
from analyzer.receipts import steps
from analyzer.receipts.model import OPERATIONS, Adjustment, Item
from analyzer.receipts.money import cost, number, unit_price
from analyzer.receipts.payments import given_sums, numbered_payment, payment
from analyzer.receipts.reader import ExchangeFields, ReceiptReader
from analyzer.receipts.steps import Step
from dissectors.declaration import Role
from dissectors.pilot import PROTOCOL

_BEGIN_MARKED_ITEM = 1
_PLANNED_STATUS = 2003
_PAYMENT_TAGS = {1215: "prepayment", 1216: "credit", 1217: "consideration"}
_DIRECTIONS = {1: 1, 2: -1}
_LAST_TENDER = 7


def _open(fields: ExchangeFields) -> steps.Open:
    get = fields.request.get
    return steps.Open(
        OPERATIONS.get(get("operation")),
        correction=bool((get("mode") or {}).get("correction")),
        cashier=get("operator") or "",
        customer_contact=get("customer_contact") or "",
        tax_system=fields.shown("tax_system") if get("tax_system") else None,
        tags=get("tags") or (),
    )


def _item(fields: ExchangeFields, void: bool = False) -> Step:
    _, request, reply = fields
    tags = request.get("tags") or ()
    if request.get("mode") == _BEGIN_MARKED_ITEM and not void:
        return steps.ItemTags(leads=True, tags=tags)
    # The register works out whichever of the price and the amount is zero.
    price, stated = number(request.get("price")), number(request.get("amount"))
    quantity = number(request.get("quantity"), may_be_whole=True)
    amount = number(reply.get("amount"))
    if amount is None:
        amount = stated or cost(quantity, price)
    if amount and not price:
        price, stated = unit_price(amount, quantity), None
    vat, vat_amount = fields.shown("vat"), number(reply.get("vat_amount")) or None
    item = Item(request.get("name") or "", quantity, price, amount, void, vat=vat, vat_amount=vat_amount)
    return steps.AddItem(item, stated_amount=stated or None, total=number(reply.get("total")), tags=tags)


def _pay(fields: ExchangeFields, sign: int) -> Step:
    amount = number(fields.request.get("amount"))
    tender = fields.request.get("tender")
    booked = numbered_payment(tender and min(tender, _LAST_TENDER), amount and sign * amount)
    return steps.Pay(booked, due=number(fields.reply.get("due")))


def _check_marking(fields: ExchangeFields) -> Step:
    tags = fields.request.get("tags") or ()
    return steps.CheckMarking(next((tag["value"] for tag in tags if tag["tag"] == _PLANNED_STATUS), None), tags=tags)


def _open_non_fiscal(fields: ExchangeFields) -> Step:
    return steps.OtherDocument(stays_open=True, direction=_DIRECTIONS.get(fields.request.get("document_type", 0)))


def _round(fields: ExchangeFields) -> Step:
    _, request, reply = fields
    rounding = Adjustment("rounding", number(request.get("amount")), text=request.get("text") or "")
    return steps.Adjust([rounding], number(reply.get("total")))


def _close(fields: ExchangeFields) -> steps.Close:
    _, request, reply = fields
    return steps.Close(
        total=number(reply.get("total")),
        document_number=reply.get("document_number"),
        fiscal_sign=reply.get("fiscal_sign"),
        tags=request.get("tags") or (),
    )


def _correction(fields: ExchangeFields) -> Step:
    request, step = fields.request, _close(fields)
    step.opening = _open(fields)
    step.opening.correction = True
    step.total = number(request.get("total"))
    given = given_sums({key: request.get(key) for key in ("cash", "cashless")})
    tagged = {_PAYMENT_TAGS[tag["tag"]]: tag["value"] for tag in step.tags if tag["tag"] in _PAYMENT_TAGS}
    step.payments = [payment(key, amount) for key, amount in (given | given_sums(tagged)).items()]
    return step


READER = ReceiptReader(
    PROTOCOL,
    {
        Role.OPENS_RECEIPT: _open,
        Role.ADDS_ITEM: _item,
        Role.VOIDS_ITEM: partial(_item, void=True),
        Role.CHECKS_MARKING_CODE: _check_marking,
        Role.OPENS_NON_FISCAL: _open_non_fiscal,
        Role.PAYS: partial(_pay, sign=1),
        Role.VOIDS_PAYMENT: partial(_pay, sign=-1),
        Role.ADJUSTS_TOTAL: _round,
        Role.CLOSES_RECEIPT: _close,
        Role.WHOLE_RECEIPT: _correction,
    },
)

CHECKS = (
    sums.rounding_changes_roubles,
    sums.void_of_unknown_item,
    sums.void_above_payment,
    tags.tag_given_as_field,
    tags.check_result_missing,
    tags.excise_not_registered,
)
