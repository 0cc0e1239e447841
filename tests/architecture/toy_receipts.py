"""The optional part of the made-up register: how its commands read as a receipt."""

from decimal import Decimal

from analyzer.receipts import steps
from analyzer.receipts.model import Item
from analyzer.receipts.money import number
from analyzer.receipts.reader import ReceiptReader
from dissectors.declaration import Role
from dissectors.registry import protocol_by_id


def _item(fields):
    price = number(fields.request.get("price"))
    return steps.AddItem(Item("", Decimal(1), price, price))


READER = ReceiptReader(
    protocol_by_id("toy-box"),
    {
        Role.OPENS_RECEIPT: lambda fields: steps.Open("sale", cashier=fields.request.get("cashier", "")),
        Role.ADDS_ITEM: _item,
        Role.CLOSES_RECEIPT: lambda fields: steps.Close(document_number=fields.reply.get("number")),
    },
)
