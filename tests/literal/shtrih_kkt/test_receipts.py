"""What `receipts` makes of literal receipts of each generation of commands."""

# ruff: noqa: C408 (keywords keep the tables short)

import pytest

from tests.literal.shtrih_kkt.common import (
    KKT,
    PAID,
    PASSWORD,
    PAYMENT_GROUPS,
    PAYMENTS,
    SIGN,
    SIGNED,
    TAXED_6,
    TAXED_10,
    TAXED_12,
    TAXES_6,
    TAXES_10,
    TAXES_12,
    pair,
)  # fmt: skip
from tests.support.literal import output, receipts

OPEN = pair("8D", "00", "07")
# 2.5 × 186.11 is 465.275, which rounds up.
TEA = pair("FF46", "01 A02526000000 B348000000 FF*5 FF*5 01 05 04 01 'Чай'")
CANCEL = pair("88", "", "07")
# 500.00 in cash, and 34.72 back.
CLOSE = pair("FF45", "50C3000000 00*75 00 00*30 01", f"900D000000 {SIGN}")
OLD_TEA = "C409000000 B348000000 05 02 00 00 00 'Чай':40"


def receipt(*pairs):
    (found,) = receipts(KKT, pairs)["receipts"]
    return found


def assert_has(record, **wanted):
    assert {key: record[key] for key in wanted} == wanted


def payments_of(found):
    return {each["type"]: each["amount"] for each in found["payments"]}


def adjustments(found):
    return [(each["kind"], each["amount"], each["void"]) for each in found["adjustments"]]


def test_old_commands():
    found = receipt(
        OPEN,
        pair("80", OLD_TEA, "07"),
        pair("80", "B80B000000 E803000000 06 00 00 00 00 'Хлеб':40", "07"),
        pair("84", "E803000000 E803000000 06 00 00 00 00 'Хлеб':40", "07"),
        pair("86", "2003000000 00*4 'Акция':40", "07"),
        pair("87", "9001000000 00*4 00*40", "07"),
        pair("8A", "C800000000 00*4 00*40", "07"),
        pair("8B", "6400000000 00*4 00*40", "07"),
        pair("85", "50C3000000 6600000000 6700000000 6800000000 0000 00*4 00*40", "07 2108000000"),
    )
    assert_has(found, outcome="closed", operation="sale", correction=False, total="482.28", change="20.81", notes=[])
    tea, bread, voided = found["items"]
    assert_has(tea, name="Чай", quantity="2.500", price="186.11", amount="465.28", department=5, void=False)
    assert "2" in tea["vat"]
    assert_has(bread, quantity="3.000", amount="30.00", vat=None, void=False)
    assert_has(voided, quantity="1.000", amount="10.00", void=True)
    assert adjustments(found) == [
        ("discount", "-8.00", False), ("surcharge", "4.00", False),
        ("discount", "2.00", True), ("surcharge", "-1.00", True),
    ]  # fmt: skip
    assert payments_of(found) == dict(cash="500.00", type_2="1.02", type_3="1.03", type_4="1.04")


@pytest.mark.parametrize(("code", "payments"), [("85", "00*15"), ("8E", "00*75")])
@pytest.mark.parametrize(
    ("percent", "change", "kind", "amount", "total"),
    [("E803", "BD1F000000", "discount", "-46.53", "418.75"), ("0CFE", "7A04000000", "surcharge", "23.26", "488.54")],
)
def test_a_percentage_at_the_close(code, payments, percent, change, kind, amount, total):
    close = pair(code, f"50C3000000 {payments} {percent} 00*4 00*40", f"07 {change}")
    found = receipt(OPEN, pair("80", OLD_TEA, "07"), close)
    assert adjustments(found) == [(kind, amount, False)]
    assert_has(found, outcome="closed", total=total, notes=[])


@pytest.mark.parametrize(
    ("operation", "opened_as", "old_item", "settled_as"),
    [
        ("sale", 0, "80", "01"), ("purchase", 1, "81", "03"),
        ("sale_refund", 2, "82", "02"), ("purchase_refund", 3, "83", "04"),
    ],
)  # fmt: skip
def test_operation(operation, opened_as, old_item, settled_as):
    for beginning, correction in (
        (pair("8D", f"0{opened_as}", "07"), False),
        (pair("8D", f"8{opened_as}", "07"), True),
        (pair(old_item, OLD_TEA, "07"), False),
        (pair("FF46", f"{settled_as} 40420F000000 B348000000 FF*10 01 05 04 01"), False),
        (pair("FF0D", f"{settled_as} E803000000 B348000000 00*17"), False),
        (pair("10", "", f"07 0000 {opened_as}8 00 00*9"), False),
    ):
        assert_has(receipt(beginning, CANCEL), operation=operation, correction=correction, outcome="cancelled")


@pytest.mark.parametrize(("code", "vat_group", "vat_amount"), [("FF0D", "", None), ("FF44", "4D01000000", "3.33")])
def test_an_item_with_its_own_discount(code, vat_group, vat_amount):
    sent = pair(code, f"01 C409000000 B348000000 6F00000000 DE00000000 {vat_group} 05 04 00*5 'Чай'")
    found = receipt(OPEN, sent, CANCEL)
    (item,) = found["items"]
    assert_has(item, quantity="2.500", price="186.11", discount="1.11", surcharge="2.22", amount="466.39")
    assert_has(item, name="Чай", department=5, vat_amount=vat_amount)
    assert "3" in item["vat"] and found["total"] == "466.39"


def test_commands_of_the_fiscal_storage():
    pairs = (
        OPEN,
        pair("FF0C", "F003 0D00 'a@example.org'"),
        pair("FF46", "01 A02526000000 B348000000 BFB5000000 4B1E000000 02 05 03 21 'Чай'"),
        pair("FF4D", "3C08 0100 0B"),
        pair("FF67", "04 'CODE'", "444D 00"),
        pair("FF4B", "DE00000000 6F00000000 02 'Акция'"),
        pair("FF45", "50C3000000 00*75 10 00*30 20", f"100E000000 {SIGN}"),
    )
    found = receipt(*pairs)
    assert_has(found, outcome="closed", total="464.00", change="36.00", notes=[], **SIGNED)
    assert "patent" in found["tax_system"]
    assert [(tag["tag"], tag["value"]) for tag in found["tags"]] == [(1008, "a@example.org")]
    (item,) = found["items"]
    assert_has(item, name="Чай", quantity="2.500000", price="186.11", amount="465.27", vat_amount="77.55")
    assert_has(item, department=5, payment_method=3, item_kind=33, marking_code="CODE")
    assert "10%" in item["vat"]
    assert [(tag["tag"], tag["value"]) for tag in item["tags"]] == [(2108, 11)]
    assert adjustments(found) == [
        ("discount", "-2.22", False),
        ("surcharge", "1.11", False),
        ("rounding", "-0.16", False),
    ]

    slip = output(KKT, pairs, "receipts").lower().splitlines()
    for word, amount in dict(total="464.00", cash="500.00", change="36.00", discount="2.22", surcharge="1.11").items():
        assert any(word in line and line.endswith(amount) for line in slip), word


@pytest.mark.parametrize(
    ("code", "taxes", "taxed"), [("FF45", TAXES_6, TAXED_6), ("FF76", TAXES_10, TAXED_10), ("FF78", TAXES_12, TAXED_12)]
)
def test_where_each_sum_of_a_close_lands(code, taxes, taxed):
    found = receipt(OPEN, TEA, pair(code, f"{PAYMENTS} 00 {taxes} 01", f"0100000000 {SIGN}"))
    paid = dict(list(PAID.items())[:13], prepayment="1.14", credit="1.15", consideration="1.16")
    assert payments_of(found) == paid
    assert found["taxes"] == taxed
    # The register's own total is what was paid less the change.
    assert_has(found, total="17.35", change="0.01", **SIGNED)


def test_corrections():
    begin, reply = pair("FF35"), f"0201 {SIGN}"
    found = receipt(begin, pair("FF36", "3930000000 02", reply))
    assert_has(found, outcome="closed", correction=True, operation="sale_refund", total="123.45", **SIGNED)

    found = receipt(begin, pair("FF4A", f"01 03 0302000000 {' '.join(PAYMENT_GROUPS[:5])} {TAXES_6} 10", reply))
    assert_has(found, outcome="closed", correction=True, operation="purchase", total="5.15", **SIGNED)
    assert payments_of(found) == dict(
        cash="1.01", cashless="1.02", prepayment="1.03", credit="1.04", consideration="1.05"
    )
    assert found["taxes"] == TAXED_6
    assert "agricultural" in found["tax_system"]


@pytest.mark.parametrize(
    ("ending", "outcome"),
    [
        (CLOSE, "closed"), (pair("FF7B"), "closed"), (CANCEL, "cancelled"), (pair("FF08"), "cancelled"),
        ((CLOSE[0], "FF45 45"), "failed"), ((CLOSE[0], None), "unknown"),
    ],
)  # fmt: skip
def test_outcome(ending, outcome):
    assert_has(receipt(OPEN, TEA, ending), outcome=outcome, total="465.28")


def test_a_refused_item_does_not_count():
    found = receipt(OPEN, (f"FF46 {PASSWORD} 01 40420F000000 6400000000 FF*10 01 11 04 01", "FF46 63"), TEA, CLOSE)
    assert [item["amount"] for item in found["items"]] == ["465.28"]
    assert len(found["rejected"]) == 1


def test_the_subtotal_is_the_registers_own():
    assert receipt(OPEN, TEA, pair("89", "", "07 3930000000"), CANCEL)["total"] == "123.45"


def test_the_tags_of_a_report_are_not_the_next_receipts():
    cashier = pair("FF0C", "FD03 0300 'Ann'")
    for begin, end in (("FF41", pair("E0", "", "07")), ("FF42", pair("41", "", "07"))):
        assert receipt(pair(begin), cashier, end, OPEN, TEA, CLOSE)["tags"] == []
