"""What `receipts` makes of literal PLU records, and the record of protocol 1.6."""

# ruff: noqa: C408 (keywords keep the tables short)

from tests.literal.shtrih_print.common import BASIC, BASIC_VALUES, EXTENDED, EXTENDED_VALUES, SCALE, pair
from tests.support.literal import exchanges, output, receipts

VERSION_1_6 = "FC", "FC 00 01 01 01 06 00 00 'Штрих-Принт'"
RECORD_1_6 = pair("57", "0701 40E20100 'Сыр':28 00*28 B34801 21 0201 0F00 9A71 0605 D5 'АЯ46' 0E031A")


def uploads(*pairs):
    return receipts(SCALE, pairs)["plu_uploads"]


def block(*numbers):
    return f"{len(numbers):02X} " + " ".join(f"{number:02X}00 {EXTENDED}" for number in numbers)


def states(rows):
    return {row["plu"]: row["state"] for row in rows}


def test_each_command_writes_its_rows():
    pairs = (
        pair("56", "01"),
        pair("50", f"0100 {BASIC}"),
        pair("57", f"0200 {EXTENDED}"),
        pair("55", block(3, 4), "0400"),
    )
    (upload,) = uploads(*pairs)
    assert states(upload["rows"]) == dict.fromkeys((1, 2, 3, 4), "written")
    for row, wanted in zip(upload["rows"], [BASIC_VALUES, *[EXTENDED_VALUES] * 3], strict=True):
        assert {key: row[key] for key in wanted} == wanted
    assert (upload["rejected"], upload["broadcast"]) == ([], False)
    table = [line for line in output(SCALE, pairs, "receipts").splitlines() if "Сыр" in line]
    assert len(table) == 4 and all("123456" in line and "841.47" in line for line in table)


def test_a_bad_record_ends_its_block():
    (upload,) = uploads(pair("55", block(1, 2, 3), "0200", error="83"))
    assert states(upload["rows"]) == {1: "written"}
    assert states(upload["rejected"]) == {2: "rejected", 3: "skipped"}


def test_an_unanswered_record_is_unconfirmed():
    (upload,) = uploads((pair("57", f"0100 {EXTENDED}")[0], None))
    assert states(upload["rows"]) == {1: "unconfirmed"}


def test_what_ends_an_upload():
    first, second = pair("50", f"0100 {BASIC}"), pair("50", f"0200 {BASIC}")
    between = {pair("56", "00"): 2, pair("18"): 2, pair("56", "01"): 1, pair("19"): 1}
    assert {frames: len(uploads(first, frames, second)) for frames in between} == between


def test_protocol_1_6_splits_the_price_and_the_image_byte():
    found = exchanges(SCALE, [VERSION_1_6, RECORD_1_6])[1].request.fields
    assert (found["price"], found["shelf_life"], found["tare"], found["group_code"]) == ("841.47", 258, 15, 0x719A)
    assert found["preferred_formats"] == dict(low_nibble=1, high_nibble=2)
    assert found["flags"] == dict(
        image_1=True, image_2=False, image_3=True, image_4=False, prefix_type=5, piece_goods=True
    )


def test_protocol_1_6_may_keep_a_production_date_in_the_group_code():
    found = exchanges(SCALE, [VERSION_1_6, pair("8D", "01"), RECORD_1_6])[2].request.fields
    assert found["production_date"] == dict(day=14, month=3, year=26)
