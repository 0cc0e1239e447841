"""Where each sum of a literal PRIM receipt lands, in `receipts` and in the summaries."""

import json

import pytest

from tests.support.literal import headings, output, receipts
from tests.support.literal_families import picked, prim

OPEN = prim("10", "150326;1742;00;Иван;7;8;01;40817;", "0901;")
TEA = prim("11", "Чай;4601;123.45;2.500;кг;0B;Бакалея;", "308.63;308.63;")
# The register's figures are a kopeck off the product, which shows whose are taken.
CHEESE = prim("11", "Сыр;4602;30.00;3.000;шт;02;Молоко;", "90.01;398.65;")
CARD, CASH = prim("13", "02;100.00;МИР;"), prim("13", "00;500.00;;")
PLACE = "0100;0100;01;"


def free_form(operation, *texts):
    free_fields = "".join(f"{PLACE}01;00;{text};" for text in texts)
    return prim(
        "73", f"{operation};02;00;01;01;01;0000;0000;00;{PLACE * 6}Иван;{PLACE}398.63;0{len(texts)};{free_fields}"
    )


def only_receipt(*pairs):
    (receipt,) = receipts("prim", pairs)["receipts"]
    return receipt


def test_receipt_command_by_command():
    receipt = only_receipt(OPEN, TEA, CHEESE, prim("12"), CARD, CASH, prim("14"))
    assert picked([receipt], "outcome operation cashier total change") == [
        ("closed", "sale", "Иван", "398.65", "201.35")
    ]
    assert picked(receipt["items"], "name quantity price amount department") == [
        ("Чай", "2.500", "123.45", "308.63", 11),
        ("Сыр", "3.000", "30.00", "90.01", 2),
    ]
    assert picked(receipt["payments"], "type amount") == [("type_2", "100.00"), ("cash", "500.00")]


def test_receipt_in_one_command():
    texts = ["<105901>Чай|123.45|2.500|0B020401|", "<105902>Сыр|30.00|3.000|05060307|", "<119702>шт", "<1008>a@b.ru"]
    receipt = only_receipt(free_form("02", *texts))
    assert picked([receipt], "outcome operation cashier total") == [("closed", "sale_refund", "Иван", "398.63")]
    assert picked(receipt["items"], "name quantity price amount department vat payment_method item_kind") == [
        ("Чай", "2.500", "123.45", "308.63", 11, "tax group 2", 4, 1),
        ("Сыр", "3.000", "30.00", "90.00", 5, "tax group 6", 3, 7),
    ]
    assert [picked(item["tags"], "tag value") for item in receipt["items"]] == [[], [(1197, "шт")]]
    assert picked(receipt["payments"], "type amount") == [("type_2", "398.63")]


@pytest.mark.parametrize(
    ("code", "operation"),
    list(enumerate(["sale", "sale_void", "sale_refund", "refund_void", "purchase", "purchase_refund"])),
)
def test_operation(code, operation):
    receipt = only_receipt(prim("10", f"0{code};Иван;;;01;;", "0901;"), TEA, prim("17"))
    assert (receipt["operation"], receipt["outcome"]) == (operation, "cancelled")


@pytest.mark.parametrize(("result", "outcome"), [("0001", "closed"), ("1800", "failed")])
def test_a_close_that_was_not_printed_still_counts(result, outcome):
    assert only_receipt(OPEN, TEA, CASH, prim("14", status=f"88;0009;{result};1212121212;"))["outcome"] == outcome


@pytest.mark.parametrize(
    ("pair", "words"),
    [(CHEESE, ["3 × 30.00 Сыр", "total 398.65"]), (CARD, ["100.00", "card"]), (free_form("04"), ["purchase 398.63"])],
)
def test_summary(pair, words):
    (line,) = headings("prim", [pair])
    assert [word for word in words if word not in line] == []


def test_what_the_device_tells_of_itself():
    pair = prim("97", "", "ПРИМ 08-Ф;3.2;0712;0012;7707083893;60;9999078900001234;")
    devices = json.loads(output("prim", [pair], "check", "--format", "json"))["devices"]
    assert picked(devices, "model firmware serial") == [("ПРИМ 08-Ф", "3.2", "0712")]
