import pytest

from tests.support.receipts import SILENT, Pilot, Prim, Shtrih


def test_an_items_sum_is_off():
    text = Shtrih().open().item("47.8", "21.99", amount="1051.00", error=0x33).only_finding("sum-mismatch")
    assert "47.8 × 21.99 = 1051.12, but the item's sum is 1051.00: 0.12 off" in text
    assert "2 × 5.00 = 10.00" in Pilot().open().item(amount="9.00", error=12).only_finding("sum-mismatch")


@pytest.mark.parametrize("close", [0x85, 0x8E, 0xFF45, 0xFF76, 0xFF78])
def test_payments_short_of_the_total(close):
    pos = Shtrih().status().item(code=0x80).send(0x86, {"amount": "2.22"})
    text = pos.close("300.00", 0x45, close, others={"type_2": "69.99"}).only_finding("sum-mismatch")
    assert "= 369.99) are 0.01 short of the total (372.22 − 2.22 = 370.00)" in text


def test_payments_short_in_other_families():
    assert "1.00 short" in Pilot().open().item().pay("9.00").close(error=3).only_finding("sum-mismatch")
    assert "1.00 short" in Prim().begin().pay("9.00").send(0x14, error=0x0D).only_finding("sum-mismatch")


def test_a_close_that_forgot_its_payments_is_no_probe():
    pos = Shtrih().open().item().close("0", 0x45, tax_system={}, text="x" * 15)
    assert "372.22 short" in pos.only_finding("sum-mismatch")


def test_non_cash_above_the_total():
    pos = Shtrih().open().item().close("0", 0x4D, others={"type_2": "400.00"})
    assert "27.78 above" in pos.only_finding("sum-mismatch")
    pos = Pilot().open().item().pay("4.00").pay("7.00", 1, error=12)
    assert "total 10.00 − paid 4.00 = 6.00" in pos.only_finding("sum-mismatch")


def test_a_corrections_payments():
    pos = Shtrih().send(0xFF4A, {"operation": 1, "total": "5.00", "payments": {"cash": "4.00"}}, error=0x33)
    assert "1.00 short" in pos.only_finding("sum-mismatch")


def test_a_leftover_in_another_payment_type():
    pos = Shtrih().close("4.00", change="2.50", others={"type_4": "2.50"})
    assert "Payment type 4: 2.50" in pos.only_finding("sum-mismatch", "warning")
    pos = Pilot().open().item().pay("2.50", 3).pay("10.00").close()
    assert "12.50 − 2.50 = 10.00" in pos.only_finding("sum-mismatch", "warning")


@pytest.mark.parametrize(
    "pos",
    [
        Shtrih().open().item(amount="372.21", error=0x33),
        Shtrih().open().item(amount="372.23", error=0x33),
        Shtrih().open().item().close("372.00", 0x6B, rounding="0.22"),
        Shtrih().open().item().close("372.00", 0x6B),
        Shtrih().open().item().close("335.00", 0x6B, 0x85, discount_percent="10.00"),
        Shtrih().open().item().close("1.00"),
        Shtrih().item().close("1.00", 0x45),
        Shtrih().open().item().mark("gap").close("1.00", 0x45),
        Shtrih().open().item().item(error=SILENT).close("1.00", 0x45),
        Shtrih().open().item().send(0xFF48).close("1.00", 0x45),
        Shtrih().open().item().item(error=0x33).close(error=0x6B),
        Shtrih().open().item().close("0", 0x73, tax_system={}, text="\0" * 15),
        Shtrih().open().item().close("5000.00", change="4727.78", others={"type_2": "100.00"}),
        Shtrih().close("1000.00", change="300.00", others={"type_2": "300.00"}),
        Pilot().open().item(price="0", amount="10.00", error=3),
    ],
)
def test_sums_that_prove_nothing(pos):
    assert pos.findings() == []
