"""A refusal is blamed on a sum that is a kopeck beyond what the register holds, and not on one that just reaches it."""

import pytest

from tests.support.analysis import exchanges_of, standing
from tests.support.pilot_till import begin, item, non_fiscal, parameter, pay, played, refused, status, totalizer

SOLD = [status(), begin(), item("100.50")]

# What comes before, and the refused request with a given sum. In each the most that may be sent is 100.50.
REFUSALS = {
    "void of an item": (SOLD, lambda amount: item(amount, code=404)),
    "void of a payment": ([*SOLD, pay("100.50")], lambda amount: pay(amount, code=410)),
    "card": (SOLD, lambda amount: pay(amount, tender=1)),
    "card, midway": ([item(), pay("50", "100.50")], lambda amount: pay(amount, tender=1)),
    "cash out": ([status(), parameter(47, "0"), totalizer(111, "100.50"), non_fiscal(2)], pay),
}


@pytest.mark.parametrize(("amount", "is_blamed"), [("100.50", False), ("100.51", True)])
@pytest.mark.parametrize("name", REFUSALS)
def test_a_kopeck_too_much(name, amount, is_blamed):
    before, request = REFUSALS[name]
    found = standing(exchanges_of(played([*before, refused(request(amount), 12)])))
    assert ("sum-mismatch" in [finding.id for finding in found]) == is_blamed
