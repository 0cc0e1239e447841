"""Both sides of each limit among the findings about documents in docs/findings.md."""

import pytest

from tests.support.literal import receipts
from tests.support.literal_families import pilot, prim
from tests.support.literal_polls import HEALTHY
from tests.support.timeline import Timeline

REGISTER_OPEN, PILOT_OPEN = ("8D 1E000000 00", "8D 00 1E"), pilot(402, "00 01 00 00 00 00")
PRIM_BEGUN = [prim("10", "00;Иван;;;01;;", "0901;"), prim("11", "Чай;;100.00;2.000;;01;;", "200.00;200.00;")]


def kopecks(amount, size=5):
    return amount.to_bytes(size, "little").hex()


def register_item(amount=20000):
    """2 × 100.00."""
    return f"FF46 1E000000 01 80841E000000 1027000000 {kopecks(amount)} FF*5 01 01 04 01 'Чай'", "FF46 00"


def register_close(cash, card=0, reply="00 1E 0000000000"):
    return f"85 1E000000 {kopecks(cash)} {kopecks(card)} 00*10 0000 00*4 00*40", reply and f"85 {reply}"


def pilot_item(amount=20000):
    """2 × 100.00."""
    return pilot(403, f"00 00 03 'Чай' 0064 0002 0A{kopecks(amount, 2)} 04 0000", "0100 00C8 0000 00C8")


def pilot_payment(tender, amount, error=0):
    return pilot(409, f"00 {tender} 0A{kopecks(amount, 2)}", "" if error else "0000", error)


def sum_findings(protocol, *pairs):
    return Timeline(protocol).talk(*pairs).severities("sum-mismatch")


@pytest.mark.parametrize(("amount", "expected"), [(19998, ["warning"]), (19999, []), (20001, []), (20002, ["warning"])])
def test_an_item_may_be_one_kopeck_off(amount, expected):
    assert sum_findings("shtrih-kkt", REGISTER_OPEN, register_item(amount)) == expected
    assert sum_findings("pilot", PILOT_OPEN, pilot_item(amount)) == expected


# Unless the error names the sums, a gap under a rouble may be the register's rounding.
@pytest.mark.parametrize(
    ("cash", "card", "error", "expected"),
    [(20000, 0, "45", []), (19999, 0, "45", ["error"]), (0, 20000, "4D", []), (0, 20001, "4D", ["error"]),
     (19901, 0, "33", []), (19900, 0, "33", ["error"]), (0, 20099, "33", []), (0, 20100, "33", ["error"])],
)  # fmt: skip
def test_payments_of_a_refused_close(cash, card, error, expected):
    assert sum_findings("shtrih-kkt", REGISTER_OPEN, register_item(), register_close(cash, card, error)) == expected


@pytest.mark.parametrize(("gap", "expected"), [(0, []), (1, ["error"])])
def test_a_kopeck_off_the_registers_own_total(gap, expected):
    begun = PILOT_OPEN, pilot_item()
    assert sum_findings("pilot", *begun, pilot_payment("00", 20000 - gap), pilot(407, "01 0000", error=3)) == expected
    assert sum_findings("pilot", *begun, pilot_payment("01", 20000 + gap, error=12)) == expected
    correction = pilot(413, f"00 01 00 00 00C8 0064 0A{kopecks(10000 + gap, 2)} 0000", error=12)
    assert sum_findings("pilot", correction) == expected
    refused = prim("14", status="88;0409;0D00;1212121212;")
    assert sum_findings("prim", *PRIM_BEGUN, prim("13", f"00;{200 - gap / 100:.2f};;"), refused) == expected


@pytest.mark.parametrize(
    ("cash", "change", "expected"),
    [
        (15000, 3000, ["info"]),
        (15001, 3000, ["warning"]),
        (12500, 3000, ["warning"]),
        (11000, 3000, ["warning"]),
        (15001, 2999, []),
    ],
)
def test_change_that_equals_the_card_payment(cash, change, expected):
    assert sum_findings("shtrih-kkt", register_close(cash, 3000, f"00 1E {kopecks(change)}")) == expected


@pytest.mark.parametrize(("change", "total"), [(14999, "0.01"), (15000, "0.00"), (15001, None)])
def test_the_change_gives_the_total_unless_it_exceeds_the_payment(change, total):
    (receipt,) = receipts("shtrih-kkt", [register_close(15000, reply=f"00 1E {kopecks(change)}")])["receipts"]
    assert receipt["total"] == total


RECEIPTS = {
    "shtrih-kkt": [REGISTER_OPEN, register_item(), register_close(20000)],
    "pilot": [
        PILOT_OPEN,
        pilot_item(),
        pilot_payment("00", 20000),
        pilot(407, "01 0000", "0900 35010000 04050607 0100 00C8"),
    ],
    "prim": [*PRIM_BEGUN, prim("13", "00;200.00;;"), prim("14")],
}


@pytest.mark.parametrize("seconds", [30, 3600])
@pytest.mark.parametrize("protocol", RECEIPTS)
def test_the_same_receipt_next_is_a_repeat_however_late(protocol, seconds):
    *body, close = RECEIPTS[protocol]
    log = Timeline(protocol).talk(*body, (close[0], None)).talk(HEALTHY[protocol], at=20).talk(*body, close, at=seconds)
    assert log.severities("double-receipt") == ["error"]


@pytest.mark.parametrize(("last_before", "expected"), [("34010000", ["info"]), ("33010000", ["error"])])
def test_the_numbers_must_leave_room_for_the_first_receipt(last_before, expected):
    *body, close = RECEIPTS["pilot"]
    shift = pilot(125, "", f"01 0100 9BF1615A {last_before} 0800")
    log = Timeline("pilot").talk(shift, *body, (close[0], None)).talk(*body, close, at=20)
    assert log.severities("double-receipt") == expected
