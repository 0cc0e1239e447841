from decimal import Decimal

import pytest

from analyzer.receipts import Receipts, tracker
from dissectors.shtrih_kkt.stuffed_framing import STUFFED
from tests.support.analysis import exchanges_of
from tests.support.receipts import SILENT, Shtrih, tag, tcp_link


def numbers(tags):
    return [sent.entry["tag"] for sent in tags]


@pytest.mark.parametrize("close", [0xFF45, 0xFF76, 0xFF78])
def test_a_sale(close):
    pos = Shtrih().tags(tag(1008, "a@example.org")).open().item().item_tags(tag(2108, 0)).bind().status(8)
    [receipt] = pos.close("300.00", code=close, change="27.78", others={"type_2": "100.00"}).documents()
    assert (receipt.outcome, receipt.operation, receipt.beginning_captured) == ("closed", "sale", True)
    [item] = receipt.items
    assert (item.name, item.quantity, item.amount, item.marking_code) == ("Чай", 2, Decimal("372.22"), "0104")
    assert (numbers(receipt.tags), numbers(item.tags)) == ([1008], [2108])
    assert [(payment.key, payment.amount) for payment in receipt.payments] == [("cash", 300), ("type_2", 100)]
    assert (str(receipt.total), str(receipt.change)) == ("372.22", "27.78")
    assert (receipt.document_number, receipt.fiscal_sign) == (42, 777)
    assert (receipt.exchanges, receipt.notes) == ([1, 2, 3, 4, 5, 7], [])


@pytest.mark.parametrize("close", [0x85, 0x8E])
def test_an_old_receipt_opened_by_its_first_item(close):
    pos = Shtrih().status().item("3", "10.00", code=0x82).item("1", "10.00", code=0x84)
    pos.send(0x86, {"amount": "5.00"}).send(0x8A, {"amount": "1.00"}).send(0x87, {"amount": "4.00"})
    [receipt] = pos.close("18.00", code=close, discount_percent="10.00").documents()
    assert (receipt.operation, receipt.beginning_captured, receipt.notes) == ("sale_refund", True, [])
    assert [line.effect for line in receipt.lines] == [30, -10, -5, 1, 4, -2]
    assert receipt.total == 18


@pytest.mark.parametrize("code", [0xFF0D, 0xFF44])
def test_an_item_with_its_own_discount(code):
    [receipt] = Shtrih().open().item("2", "10.00", code=code, discount="1.50").documents()
    assert (receipt.items[0].discount, receipt.total) == (Decimal("1.50"), Decimal("18.50"))


def test_half_a_kopeck_is_rounded_up():
    assert Shtrih().open().item("0.5", "0.05").documents()[0].total == Decimal("0.03")


def test_item_tags_that_come_before_their_item():
    pos = Shtrih().open().item_tags(tag(2108, 0)).item().item_tags(tag(1222, 64)).item().close("744.44")
    assert [numbers(item.tags) for item in pos.documents()[0].items] == [[2108], [1222]]


def test_tags_of_a_shift_are_not_the_receipts():
    [receipt] = Shtrih().send(0xFF41).tags(tag(1021, "Иванова")).send(0xE0).sale().documents()
    assert receipt.tags == []


def test_a_missing_beginning_is_told():
    [receipt] = Shtrih().item().close("500.00").documents()
    assert (receipt.beginning_captured, receipt.outcome, receipt.total) == (False, "closed", 500)
    [receipt] = Shtrih().status(8, receipt_type=2).send(0x88).documents()
    assert (receipt.beginning_captured, receipt.outcome, receipt.operation) == (False, "cancelled", "sale_refund")


def test_a_refused_close_fails_the_receipt_unless_another_succeeds():
    [failed] = Shtrih().open().item().close("1.00", error=0x45).documents()
    assert (failed.outcome, failed.payments[0].amount, failed.rejected[0].error.code) == ("failed", 1, 0x45)
    [closed] = Shtrih().open().item().close("1.00", error=0x45).close().documents()
    assert (closed.outcome, len(closed.payments), len(closed.rejected)) == ("closed", 1, 1)


def test_a_refused_opening_is_not_the_receipt_that_was_open():
    failed, cancelled = Shtrih().open(2, error=0x4A).send(0x88).documents()
    assert (failed.outcome, failed.operation) == ("failed", "sale_refund")
    assert (cancelled.outcome, cancelled.operation, cancelled.beginning_captured) == ("cancelled", None, False)


def test_a_retry_while_printing_counts_once_and_is_no_rejection():
    pos = Shtrih().open(error=0x50).open().item(error=0x50).item(error=0x50).item().close(error=0x50).close()
    [receipt] = pos.documents()
    assert (len(receipt.items), len(receipt.payments), receipt.rejected, receipt.outcome) == (1, 1, [], "closed")


def test_a_replayed_packet_counts_once():
    pos = Shtrih(framing=STUFFED).open().item()
    request, reply = (chunk.data for chunk in pos.chunks[-2:])
    [receipt] = pos.host(request).device(reply).close().documents()
    assert len(receipt.items) == 1


def test_an_unanswered_item_leaves_the_total_unknown():
    [receipt] = Shtrih().open().item(error=SILENT).item().documents()
    assert ([item.confirmed for item in receipt.items], receipt.total, receipt.intact) == ([False, True], None, False)


def test_an_unanswered_close():
    [receipt] = Shtrih().sale(SILENT).status().documents()
    assert receipt.outcome == "unknown"
    assert "most likely ran" in receipt.notes[-1].en
    assert [receipt.outcome for receipt in Shtrih().sale(SILENT).status(8).close().documents()] == ["closed"]
    assert [receipt.outcome for receipt in Shtrih().sale(SILENT).send(0x88).documents()] == ["cancelled"]


def test_a_status_parts_receipts_that_are_opened_by_their_items():
    first, second = Shtrih().item().status().item().close().documents()
    assert (first.outcome, second.outcome, second.beginning_captured) == ("unknown", "closed", True)


def test_an_empty_packet_draws_the_last_reply():
    def drawn(pos):
        return pos.host("8F 00 00 0F 1D").reply(0xFF45, {"document_number": 42}).documents()

    [recovered] = drawn(Shtrih(framing=STUFFED).sale(SILENT))
    assert (recovered.outcome, recovered.document_number, len(recovered.payments)) == ("closed", 42, 1)
    assert len(drawn(Shtrih(framing=STUFFED).sale())) == 1


def test_corrections():
    correction = {"operation": 3, "total": "1.23", "payments": {"cashless": "1.23"}}
    pos = Shtrih().send(0xFF35).tags(tag(1179, "99")).send(0xFF4A, correction, {"document_number": 23})
    first, second = pos.send(0xFF36, correction, error=0x5E).documents()
    assert (first.correction, first.operation, str(first.total), first.outcome) == (True, "purchase", "1.23", "closed")
    assert (numbers(first.tags), first.document_number) == ([1179], 23)
    assert (second.correction, second.outcome, str(second.total)) == (True, "failed", "1.23")


def test_a_probe_is_no_receipt():
    assert Shtrih().status().host("02 02 FF 45 B8").device("06 02 03 FF 45 7E C7").documents() == []


def test_a_receipt_goes_on_over_a_new_connection():
    pos = Shtrih(tcp_link(5000)).open().item().mark("closed")
    pos.link = tcp_link(5001)
    assert [(len(receipt.items), receipt.outcome) for receipt in pos.close().documents()] == [(1, "closed")]


def test_a_receipt_comes_out_with_its_close():
    receipts = Receipts()
    assert [len(receipts.add(exchange)) for exchange in exchanges_of(Shtrih().sale().status())] == [0, 0, 1, 0]
    assert receipts.finish() == []


def test_an_endless_receipt_is_cut(monkeypatch):
    monkeypatch.setattr(tracker, "MOST_STEPS", 3)
    first, second = Shtrih().open().item().item().item().documents()
    assert (len(first.items), len(second.items), second.beginning_captured) == (2, 1, False)
