from decimal import Decimal

from captures.chunk import HOST
from scripts.synthetic import udp_link
from tests.support.receipts import SILENT, Pilot, Pos, Prim, tag


def test_pilot_items_voids_and_payments():
    pos = Pilot().open(tag(1008, "a@example.org")).item(price="0", amount="10.00").item("20.00").item(code=404)
    [receipt] = pos.pay("3.00", 1).pay("3.00", 1, code=410).pay("50.00").close().documents()
    assert [(item.price, item.effect) for item in receipt.items] == [(5, 10), (5, 10), (5, -10)]
    assert (receipt.items[0].vat.en, receipt.cashier, receipt.tags[0].entry["tag"]) == ("VAT 10%", "Иванова", 1008)
    assert [payment.amount for payment in receipt.payments] == [3, -3, 50]
    assert (receipt.total, receipt.change, receipt.document_number, receipt.notes) == (10, 40, 70, [])


def test_pilot_marked_item_is_one_item():
    pos = Pilot().open().item(mode=1, tags=[tag(2000, "0104")]).item(mode=2, tags=[tag(2108, 0)])
    [item] = pos.documents()[0].items
    assert [sent.entry["tag"] for sent in item.tags] == [2000, 2108]


def test_pilot_cash_in_is_no_receipt():
    cash_in = {"document_type": 1}
    assert Pilot().send(420, cash_in).pay("5.00").send(421).send(420, cash_in).pay("5.00").send(408).documents() == []


def test_pilot_receipt_whose_end_was_not_printed_is_closed():
    [receipt] = Pilot().open().item().pay("10.00").close(error=9).documents()
    assert receipt.outcome == "closed"
    assert "not printed" in receipt.notes[0].en


def test_prim_step_by_step():
    closed, cancelled = Prim().begin().send(0x12).pay("15.00").send(0x14).begin().send(0x17).documents()
    assert (closed.outcome, closed.operation, closed.total, closed.change) == ("closed", "sale", 10, 5)
    assert cancelled.outcome == "cancelled"


def test_prim_whole_receipt():
    texts = "<105901>Чай|5.00|2.000|01020401|", "<122601>7700000009", "<1008>a@example.org", "Спасибо"
    closed, failed = Prim().whole(*texts).whole(*texts, error=0x65).documents()
    [item] = closed.items
    assert (item.name, item.amount, item.vat.en, item.payment_method) == ("Чай", 10, "tax group 2", 4)
    assert [[sent.entry["tag"] for sent in tags] for tags in (item.tags, closed.tags)] == [[1226], [1008]]
    assert (closed.outcome, closed.total, closed.payments[0].key) == ("closed", 10, "type_2")
    assert (failed.outcome, len(failed.items)) == ("failed", 1)


def test_as_receipts_say_that_nothing_confirms_them():
    item = {"name": "Чай", "quantity": "2.000", "price": "186.11"}
    pos = Pos("as-offline").send(ord("u"))
    for step in (
        {"operation": 0, **item},
        {"operation": 2, "text": "Спасибо"},
        {"operation": 1, "payment_type": 1, "amount": "100.00"},
        {"operation": 1, "payment_type": 0, "amount": "300.00"},
        {"operation": 6, **item},
        {"operation": 7},
    ):
        pos.request(ord("q"), step)
    sale, refund = pos.documents()
    assert (sale.outcome, sale.total, sale.change) == ("closed", Decimal("372.22"), Decimal("27.78"))
    assert "no replies" in sale.notes[0].en
    assert (refund.outcome, refund.operation) == ("cancelled", "sale_refund")
    assert pos.findings() == []


def plu(number, price="1.00"):
    return {"password": "0030", "plu": number, "goods_code": 100 + number, "name_1": "Сыр", "price": price}


def states(rows):
    return {number: row.state for number, row in rows.items()}


def test_plu_upload_with_rejected_rows():
    block = {"password": "0030", "count": 3, "records": [plu(4), plu(5), plu(6)]}
    pos = Pos("shtrih-print").send(0x50, plu(1)).send(0x57, plu(2), error=SILENT).send(0x57, plu(2, "2.50"))
    [upload] = pos.send(0x57, plu(3), error=131).send(0x55, block, {"plu": 5}, error=131).documents()
    assert states(upload.rows) == {1: "written", 2: "written", 4: "written"}
    assert states(upload.rejected) == {3: "rejected", 5: "rejected", 6: "skipped"}
    assert upload.rows[2].fields["price"] == "2.50"
    assert "password" not in upload.rows[1].fields


def test_a_pause_or_the_end_of_fast_mode_ends_an_upload():
    pos = Pos("shtrih-print").send(0x50, plu(1)).wait(61_000).send(0x50, plu(2))
    pos.send(0x56, {"password": "0030", "fast_upload": 0}).send(0x50, plu(3))
    assert [list(upload.rows) for upload in pos.documents()] == [[1], [2], [3]]


def test_a_broadcast_gets_the_scales_report():
    everyone = udp_link(device="192.0.2.255:1111")
    everyone.broadcast = True
    pos = Pos("shtrih-print", everyone).request(0x57, plu(1)).request(0x57, plu(2))
    assert {chunk.side for chunk in pos.chunks} == {HOST}
    pos.link = udp_link()
    [upload] = pos.wait(1000).send(0x0B, {"password": "0030"}, {"received": 2, "succeeded": 1}).documents()
    assert (upload.broadcast, states(upload.rows)) == (True, {1: "unconfirmed", 2: "unconfirmed"})
    assert [report[1:] for report in upload.reports] == [(2, 1)]
