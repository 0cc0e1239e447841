import pytest
from hypothesis import given
from hypothesis import strategies as st

from dissectors.pilot.fields import MONEY
from dissectors.pilot.kinds import PackedDecimal
from tests.support.pilot import reply, values


@pytest.mark.parametrize(
    ("raw", "text"),
    [
        ("0000", "0"),
        ("0006", "6"),
        ("025c", "0.92"),
        ("0a5802", "6.00"),
        ("8a9001", "-4.00"),
        ("1240e201", "1234.56"),
        ("9240e201", "-1234.56"),
        ("0bdc05", "1.500"),
        ("3fffffffffffffffff", "1844674407370.9551615"),
    ],
)
def test_decimal(raw, text):
    assert PackedDecimal().read(bytes.fromhex(raw)) == text
    assert PackedDecimal().write(text).hex() == raw


@pytest.mark.parametrize(("raw", "text"), [("8000", "0.00"), ("0006", "6.00"), ("010f", "1.50"), ("0bdd05", "1.501")])
def test_money_has_at_least_two_places_and_loses_none(raw, text):
    assert MONEY.read(bytes.fromhex(raw)) == text


@pytest.mark.parametrize("text", ["0.00000001", str(2**64)])
def test_a_number_too_fine_or_too_large_is_refused(text):
    with pytest.raises(ValueError, match="does not fit"):
        MONEY.write(text)


def test_a_decimal_with_its_reserved_bit_set_is_not_guessed_at():
    assert reply(409, "00 42 64").show("due").en == "42 64 (not a valid value)"


@pytest.mark.parametrize("data", ["00", "00 0A", "00 0A 58"])
def test_a_short_decimal_is_missing(data):
    assert reply(409, data).missing.en.startswith("Left to pay")


@given(st.decimals(min_value=-(10**10), max_value=10**10, places=2))
def test_any_amount_survives_the_wire(amount):
    assert values(reply(409, "00" + MONEY.write(amount).hex())) == {"due": f"{amount + 0:.2f}"}
