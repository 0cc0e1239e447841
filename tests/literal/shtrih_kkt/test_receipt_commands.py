"""The commands that carry money. A row is: the code, the request and its values, the reply and its values."""

# ruff: noqa: C408 (keywords keep the tables short)

import pytest

from tests.literal.shtrih_kkt.common import (
    KKT,
    PAID,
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
    TIME,
    TIMED,
    code_of,
    pair,
    values,
)  # fmt: skip
from tests.support.literal import bits, fields, headings, shown, wrong_meanings, wrong_names

OPERATOR = {"operator": 7}
CHANGE = {"change": "27.78"}
OPERATIONS = {1: "sale", 2: "sale refund", 3: "purchase", 4: "purchase refund"}

# fmt: off
OLD_ITEM = "C409000000 B348000000 05 01 02 03 04 'Чай':40"
DISCOUNTED_ITEM = "03 C409000000 B348000000 6F00000000 DE00000000"
DISCOUNTED = dict(operation=3, quantity="2.500", price="186.11", discount="1.11", surcharge="2.22", department=5,
                  tax_mask="group_2", barcode=4328719365, name="Чай")
ITEM = "02 A02526000000 B348000000 C0B5000000 4B1E000000 10 05 04 01 'Чай'"
CORRECTION = f"01 03 3930000000 {' '.join(PAYMENT_GROUPS[:5])} {TAXES_6} 04"

LAYOUTS = [
    *((code, "3930000001", dict(amount="42949796.41"), "07 0201", dict(operator=7, document_number=258))
      for code in ("50", "51")),
    *((code, OLD_ITEM, dict(quantity="2.500", price="186.11", department=5, tax_groups=[1, 2, 3, 4], name="Чай"),
       "07", OPERATOR) for code in ("80", "81", "82", "83", "84")),
    *((code, "3930000000 04 03 02 01 'Акция':40", dict(amount="123.45", tax_groups=[4, 3, 2, 1], text="Акция"),
       "07", OPERATOR) for code in ("86", "87", "8A", "8B")),
    ("85", "6500000000 6600000000 6700000000 6800000000 F3FD 01 02 03 04 'Спасибо':40",
     dict(payments=dict(cash="1.01", type_2="1.02", type_3="1.03", type_4="1.04"), discount_percent="-5.25",
          tax_groups=[1, 2, 3, 4], text="Спасибо"),
     "07 DA0A000000 'example.org/1'", OPERATOR | CHANGE | dict(link="example.org/1")),
    ("89", "", {}, "07 3930000000", dict(operator=7, total="123.45")),
    ("8D", "02", dict(receipt_type=2), "07", OPERATOR),
    ("8E", f"{PAYMENTS} 0D02 01 02 03 04 'Спасибо':40",
     dict(payments=PAID, discount_percent="5.25", tax_groups=[1, 2, 3, 4], text="Спасибо"),
     "07 DA0A000000", OPERATOR | CHANGE),
    ("FF0D", f"{DISCOUNTED_ITEM} 05 02 0504030201 'Чай' 00 'Акция':216", DISCOUNTED | dict(discount_name="Акция"),
     "", {}),
    ("FF0D", f"{DISCOUNTED_ITEM} 05 02 0504030201 'Чай'", DISCOUNTED, "", {}),
    ("FF44", f"{DISCOUNTED_ITEM} 4D01000000 05 02 0504030201 'Чай'", DISCOUNTED | dict(vat_amount="3.33"), "", {}),
    ("FF46", ITEM,
     dict(operation=2, quantity="2.500000", price="186.11", amount="465.28", vat_amount="77.55", vat=0x10,
          department=5, payment_method=4, item_kind=1, name="Чай"), "", {}),
    ("FF46", "01 40420F000000 B348000000 FF*5 FF*5 08 05 04 03 'Чай':128",
     dict(operation=1, quantity="1.000000", price="186.11", amount=None, vat_amount=None, vat=8,
          department=5, payment_method=4, item_kind=3, name="Чай"), "", {}),
    ("FF4B", "6F00000000 DE00000000 02 'Акция':128", dict(discount="1.11", surcharge="2.22", vat=2, text="Акция"),
     "", {}),
    *((code, f"{PAYMENTS} 21 {taxes} 02 'Спасибо'",
       dict(payments=PAID, rounding="0.33", taxes=taxed, tax_system="simplified_income", text="Спасибо"), *reply)
      for code, taxes, taxed in (("FF45", TAXES_6, TAXED_6), ("FF76", TAXES_10, TAXED_10), ("FF78", TAXES_12, TAXED_12))
      for reply in (("DA0A000000", CHANGE), (f"DA0A000000 {SIGN}", CHANGE | SIGNED),
                    (f"DA0A000000 {SIGN} {TIME}", CHANGE | SIGNED | TIMED))),
    ("FF36", "3930000000 03", dict(total="123.45", operation=3),
     f"0201 {SIGN} {TIME}", dict(receipt_number=258) | SIGNED | TIMED),
    ("FF4A", CORRECTION,
     dict(correction_type=1, operation=3, total="123.45", taxes=TAXED_6, tax_system="simplified_profit",
          payments=dict(cash="1.01", cashless="1.02", prepayment="1.03", credit="1.04", consideration="1.05")),
     f"0201 {SIGN} {TIME}", dict(receipt_number=258) | SIGNED | TIMED),
]

NAMES = [
    (pair("8D", "??", "07"), {
        0: "sale", 1: "purchase", 2: "sale return", 3: "purchase return", 0x80: "correction sale",
        0x81: "correction purchase", 0x82: "correction sale return", 0x83: "correction purchase return"}),
    (pair("FF46", "?? 00*25"), OPERATIONS),
    (pair("FF0D", "?? 00*27"), OPERATIONS),
    (pair("FF44", "?? 00*32"), OPERATIONS),
    (pair("FF36", "00*5 ??", "00*10"), OPERATIONS),
    (pair("FF4A", "00 ?? 00*61", "00*10"), OPERATIONS),
    (pair("FF4A", "?? 01 00*61", "00*10"), {0: "voluntary", 1: "order"}),
    *((frames, {
        0x01: "20%", 0x02: "10%", 0x04: "0%", 0x08: "no", 0x10: "20/120", 0x20: "10/110", 0x81: "5%", 0x82: "7%",
        0x84: "5/105", 0x88: "7/107", 0xCB: "22%", 0xCC: "22/122", 0x90: "22% Nano", 0xA0: "22/122 Nano"})
      for frames in (pair("FF46", "01 00*21 ?? 00*3"), pair("FF4B", "00*10 ??"))),
    (pair("FF46", "01 00*23 ?? 00"), {1: "full prepayment", 3: "advance", 4: "full payment", 7: "repayment"}),
    (pair("FF46", "01 00*24 ??"), {1: "goods", 2: "excise goods", 3: "work", 4: "service"}),
    (("FF50 ?? 00 00*5 00", "FF50 00"), {1: "payment", 2: "refund", 3: "cancel", 4: "unconditional cancel"}),
    (("FF50 01 ?? 00*5 00", "FF50 00"), {0: "typed", 1: "1D", 2: "2D"}),
    (("FF51", "FF51 00 01 01 00*5 ?? 00"), {0: "unknown", 1: "accepted", 2: "waiting", 3: "succeeded", 4: "failed"}),
    (("FF52 ??", "FF52 00 00"), {
        1: "wallet id", 2: "wallet type", 3: "login", 4: "time", 5: "amount", 6: "rate", 7: "shop id", 8: "agent id",
        9: "status", 10: "reason status", 0xFE: "error"}),
]

SUMMARIES = {
    pair("50", "3930000000", "07 0201"): "123.45",
    pair("80", OLD_ITEM, "07"): "186.11 Чай",
    pair("89", "", "07 3930000000"): "123.45",
    pair("FF46", ITEM): "186.11 Чай",
    pair("FF4B", "6F00000000 DE00000000 02"): "−1.11 +2.22",
    pair("FF45", f"6500000000 00*75 21 {TAXES_6} 02", f"DA0A000000 {SIGN}"): "cash 1.01 27.78 197121",
    pair("FF4A", CORRECTION, f"0201 {SIGN}"): "purchase 123.45 197121 4109628145",
}
# fmt: on


@pytest.mark.parametrize("row", LAYOUTS, ids=code_of)
def test_layout(row):
    code, request, sent, reply, got = row
    assert values(code, request, reply) == (sent, got)


@pytest.mark.parametrize(("frames", "key_words"), NAMES)
def test_names(frames, key_words):
    assert wrong_names(KKT, *frames, key_words) == {}


def test_online_payments_have_no_password():
    assert fields(KKT, "FF50 02 01 3930000000 'A1' 00", "FF50 00")[0] == dict(
        transaction=2, input=1, amount="123.45", payment_id="A1"
    )
    assert fields(KKT, "FF51", "FF51 00 01 02 3930000000 03 'A1' 00")[1] == dict(
        payment_system=1, transaction=2, amount="123.45", status=3, payment_id="A1"
    )


@pytest.mark.parametrize("frames", [pair("FF45", "00*111 ??", "00*13"), pair("FF4A", "00 01 00*60 ??", "00*10")])
def test_taxation_bits(frames):
    systems = ["general", "simplified_income", "simplified_profit", "imputed", "agricultural", "patent"]
    assert bits(KKT, *frames, "tax_system") == dict(enumerate(systems))


def test_tax_groups_count_from_the_lowest_bit():
    """The document calls them bits 1 to 4."""
    found = bits(KKT, *pair("FF0D", "01 00*21 ?? 00*5"), "tax_mask")
    assert found == {0: "group_1", 1: "group_2", 2: "group_3", 3: "group_4"}


@pytest.mark.parametrize(("frames", "key_words"), SUMMARIES.items())
def test_summary(frames, key_words):
    (heading,) = headings(KKT, [frames])
    assert wrong_meanings({0: key_words}, [heading]) == {}


def test_sums_are_labelled_with_their_rates_and_forms():
    (lines,) = shown(KKT, [pair("FF78", f"{PAYMENTS} 00 {TAXES_12} 01", "00*13")])
    labels = {part[-4:]: part[:-4] for _, text in lines for part in text.split(", ")}
    key_words = {
        "1.01": "cash", "1.02": "2", "1.13": "13", "1.14": "prepayment", "1.15": "credit", "1.16": "consideration",
        "2.01": "20%", "2.02": "10%", "2.03": "0%", "2.04": "no", "2.05": "20/120", "2.06": "10/110", "2.07": "5%",
        "2.08": "7%", "2.09": "5/105", "2.10": "7/107", "2.11": "22%", "2.12": "22/122",
    }  # fmt: skip
    assert wrong_meanings(key_words, [labels[amount] for amount in key_words]) == {}
