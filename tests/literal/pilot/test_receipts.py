"""Where each sum of a literal Pilot receipt lands, in `receipts` and in the summaries."""

import json

import pytest

from tests.support.literal import headings, output, receipts
from tests.support.literal_families import picked, pilot

OPEN = pilot(402, "00 01 06 04 'Иван' 06 'a@b.ru' 06 'c@d.ru'")
# 123.45 × 2.5 is 308.63, of which 28.06 is VAT.
TEA = pilot(403, "00 04 '4601' 03 'Чай' 0A3930 0BC409 0000 02 0000", "0100 0A8F78 0AF60A 0A8F78")
# The register works out the price: 90.00 / 3.
CHEESE = pilot(403, "00 00 03 'Сыр' 0000 0003 005A 01 0000", "0200 005A 000F 0AB79B")
VOID = pilot(404, "00 00 03 'Сыр' 001E 0001 0000 01 0000", "0200 001E 0005 0AFF8F")
ROUND = pilot(411, "00 823F 04 'Окр.'", "087001")
CARD, CARD_BACK = pilot(409, "00 01 0064", "080C01"), pilot(410, "00 01 0014", "082001")
CASH = pilot(409, "00 00 08F401", "80D4")
CLOSE = pilot(407, "01 0000", "0900 35010000 04050607 0200 087001")
SALE = [OPEN, TEA, CHEESE, VOID, ROUND, CARD, CARD_BACK, CASH, CLOSE]
CORRECTION = pilot(413, "00 03 05 04 'Иван' 1240E201 0A3930 1207B201 0000", "0900 35010000 04050607")


def only_receipt(*pairs):
    (receipt,) = receipts("pilot", pairs)["receipts"]
    return receipt


def test_sale():
    receipt = only_receipt(*SALE)
    assert picked([receipt], "outcome operation correction cashier customer_contact tax_system") == [
        ("closed", "sale", False, "Иван", "a@b.ru", "patent")
    ]
    assert picked(receipt["items"], "name quantity price amount vat_amount void") == [
        ("Чай", "2.500", "123.45", "308.63", "28.06", False),
        ("Сыр", "3", "30.00", "90.00", "15.00", False),
        ("Сыр", "1", "30.00", "30.00", "5.00", True),
    ]
    assert "10%" in receipt["items"][0]["vat"]
    assert picked(receipt["adjustments"], "kind amount text") == [("rounding", "-0.63", "Окр.")]
    assert picked(receipt["payments"], "type amount") == [
        ("type_1", "100.00"),
        ("type_1", "-20.00"),
        ("cash", "500.00"),
    ]
    assert picked([receipt], "total change document_number fiscal_sign") == [("368.00", "212.00", 309, 0x07060504)]


@pytest.mark.parametrize(
    ("code", "operation"), list(enumerate(["sale", "sale_refund", "purchase", "purchase_refund"], 1))
)
def test_operation(code, operation):
    receipt = only_receipt(pilot(402, f"08 0{code} 00 00 00 00"), TEA, pilot(408, "00"))
    assert picked([receipt], "operation correction tax_system outcome") == [(operation, False, None, "cancelled")]


def test_correction_by_its_bit():
    assert only_receipt(pilot(402, "01 01 00 00 00 00"), TEA, CLOSE)["correction"]


def test_correction_in_one_command():
    receipt = only_receipt(CORRECTION)
    assert picked([receipt], "operation correction total document_number fiscal_sign cashier") == [
        ("purchase", True, "1234.56", 309, 0x07060504, "Иван")
    ]
    assert picked(receipt["payments"], "type amount") == [("cash", "123.45"), ("cashless", "1111.11")]


def test_a_marked_item_in_two_commands_is_one_item():
    begin, finish = (
        pilot(403, f"{mode} 00 03 'Сыр' 001E 0001 0000 01 0000", "0100 001E 0005 001E") for mode in ("01", "02")
    )
    assert picked(only_receipt(OPEN, begin, finish)["items"], "name amount") == [("Сыр", "30.00")]


@pytest.mark.parametrize(
    ("last", "total"),
    [(CHEESE, "398.63"), (pilot(126, "", "01 0100 0A9078 0064"), "308.64"), (ROUND, "368.00"), (CLOSE, "368.00")],
)
def test_the_total_is_the_registers_own(last, total):
    assert only_receipt(OPEN, TEA, last)["total"] == total


@pytest.mark.parametrize(("error", "outcome"), [(9, "closed"), (8, "failed")])
def test_only_error_9_leaves_the_receipt_closed(error, outcome):
    assert only_receipt(OPEN, TEA, CASH, pilot(407, "01 0000", error=error))["outcome"] == outcome


def test_cash_put_into_the_drawer_is_no_receipt():
    assert receipts("pilot", [pilot(420, "00 01 00"), CASH, pilot(421, "01")])["receipts"] == []


@pytest.mark.parametrize(
    ("pair", "words"),
    [(TEA, ["× 123.45 Чай", "308.63"]), (CHEESE, ["90.00", "total 398.63"]), (CARD, ["100.00", "due 268.00"]),
     (CLOSE, ["total 368.00", "document 309"]), (CORRECTION, ["purchase 1234.56", "document 309"]),
     (pilot(126, "", "01 0100 0A9078 0064"), ["total 308.64", "due 100.00"])],
)  # fmt: skip
def test_summary(pair, words):
    (line,) = headings("pilot", [pair])
    assert [word for word in words if word not in line] == []


def test_what_the_device_tells_of_itself():
    pairs = [pilot(121, "", "04 '0712' 07 'FP410-Ф' 02010000"), pilot(122, "", "0B 'h07f016s123'")]
    devices = json.loads(output("pilot", pairs, "check", "--format", "json"))["devices"]
    assert picked(devices, "model serial firmware") == [("FP410-Ф", "0712", "h07f016s123")]
