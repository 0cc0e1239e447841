"""Where each sum of a literal AS receipt lands."""

import pytest

from tests.support.literal import receipts
from tests.support.literal_families import as_offline, picked
from tests.support.literal_polls import as_status

TEA = "00 'Чай зелёный' 20*13 C4090000 3A300000 07 03"
CASH = "01 00 50C30000 00*30"


def rebuilt(*steps):
    """The status shows that no document was open, so the receipt is known to be whole."""
    return receipts("as-offline", [as_status(), *(as_offline(f"'q' 2F {step}") for step in steps)])["receipts"]


def test_sale():
    (receipt,) = rebuilt(f"00 {TEA}", "02 00 'Спасибо' 20*17 00*10", CASH)
    assert picked([receipt], "outcome operation total change") == [("closed", "sale", "308.65", "191.35")]
    assert picked(receipt["items"], "name quantity price amount department vat") == [
        ("Чай зелёный", "2.500", "123.46", "308.65", 7, "tax group 3")
    ]
    assert picked(receipt["payments"], "type amount") == [("cash", "500.00")]


def test_refund():
    (receipt,) = rebuilt(f"06 {TEA}", "01 02 91780000 00*30")
    assert picked([receipt], "outcome operation total") == [("closed", "sale_refund", "308.65")]
    assert picked(receipt["payments"], "type amount") == [("type_2", "308.65")]


@pytest.mark.parametrize(("code", "kind", "amount"), [("00", "discount", "-38.58"), ("01", "surcharge", "38.58")])
def test_adjustment(code, kind, amount):
    (receipt,) = rebuilt(f"00 {TEA}", f"03 {code} E204 00*32", CASH)
    assert picked(receipt["adjustments"], "kind percent amount") == [(kind, "12.50", amount)]


def test_cancel():
    assert picked(rebuilt(f"00 {TEA}", "07 00*35"), "outcome") == [("cancelled",)]


@pytest.mark.parametrize("operation", ["04", "05"])
def test_cash_in_and_out_are_no_receipts(operation):
    assert rebuilt(f"{operation} 50C30000 00*31") == []
