"""What the scale's literal frames share. They are synthetic, and follow the vendor's protocol 1.3."""

# ruff: noqa: C408 (keywords keep the tables short)

from tests.support.literal import condensed, fields

SCALE = "shtrih-print"

# A PLU record from its goods code to its message number.
GOODS = "40E20100 'Сыр':28 'твёрдый':28 B3480100 0201 0F00 0403 0605"
GOODS_VALUES = dict(
    goods_code=123456, name_1="Сыр", name_2="твёрдый", price="841.47", shelf_life=258, tare=15, group_code=772,
    message=1286,
)  # fmt: skip
BASIC, BASIC_VALUES = f"{GOODS} 02 'АЯ46'", GOODS_VALUES | dict(image=2, rostest_code="АЯ46")
EXTENDED = f"{GOODS} 82 'АЯ46' 0E031A"
EXTENDED_VALUES = GOODS_VALUES | dict(flags=dict(image=2, piece_goods=True), rostest_code="АЯ46", sell_by="2026-03-14")


def pair(code, request="", reply="", error="00"):
    """A command with its password, and its reply."""
    return f"{code} '0030' {request}", f"{code} {error} {reply}"


def values(code, request, reply, error="00"):
    """The fields of such a pair, but for the password."""
    sent, got = map(condensed, fields(SCALE, *pair(code, request, reply, error)))
    assert sent.pop("password") == "0030"
    return sent, got
