"""The scale's commands. A row is: the code, the request and its values, the reply and its values."""

# ruff: noqa: C408 (keywords keep the tables short)

import pytest

from tests.literal.shtrih_print.common import BASIC, BASIC_VALUES, EXTENDED, EXTENDED_VALUES, SCALE, pair, values
from tests.support.literal import bits, exchanges, headings, wrong_meanings, wrong_names

NOTHING = "", {}
PLU = "0701", {"plu": 263}
OFF_ON = {0: "off", 1: "on"}
ALLOWED = {0: "not allowed", 1: "allowed"}

# fmt: off
WEIGHED = "FBFF B3480100 39300000 01", dict(weight_or_pieces=-5, price="841.47", amount="123.45", goods_type=1)
LABELLED = "39300000 0201 01", dict(amount="123.45", weight_or_pieces=258, goods_type=1)

# The paper's length is 1, and the bytes of the positions count on from there.
PLACES = ("name shop_name date time shelf_life weight tare price label_number scale_number group_code message cost"
          " barcode packed_caption use_by_caption weight_caption price_caption cost_caption image_1 image_2")
counter = iter(range(1, 55))
LABEL = bytes(range(1, 55)).hex(), {"paper_length": next(counter)} | {
    key: {part: next(counter) for part in ("x", "y", "height")[:3 if key == "barcode_at" else 2]}
    for key in (*(f"{place}_at" for place in PLACES.split()), "box_top_left", "box_bottom_right", "plu_at",
                "goods_code_at", "purchases_at")
}

LAYOUTS = [
    *((code, *NOTHING, *NOTHING) for code in ("0A", "17", "18", "19", "30", "31", "40", "42", "43", "44", "E1", "E2",
                                              "E3")),
    ("0B", *NOTHING, "0403 0201", dict(received=772, succeeded=258)),
    ("14", "01 06 64", dict(port=1, speed=6, byte_timeout=100), *NOTHING),
    ("15", "01", dict(port=1), "06 64", dict(speed=6, byte_timeout=100)),
    ("16", "'1234'", dict(new_password="1234"), *NOTHING),
    ("1A", *NOTHING, "0201", dict(serial_number=258)),
    ("20", "02", dict(decimal_places=2), *NOTHING),
    ("21", "0F2A3B", dict(time="15:42:59"), *NOTHING),
    ("22", "0E031A", dict(date="2026-03-14"), *NOTHING),
    ("25", "2A", dict(scale_number=42), *NOTHING),
    ("28", "0201", dict(auto_print_weight=258), *NOTHING),
    ("2B", "0000AF42", dict(exchange_rate="87.50"), *NOTHING),
    ("32", "FBFF", dict(tare=-5), *NOTHING),
    ("33", "B3480100", dict(price="841.47"), *NOTHING),
    ("34", "2A", dict(quantity="42"), *NOTHING),
    *((code, *PLU, *NOTHING) for code in ("37", "45", "54")),
    ("38", *NOTHING, "FBFF", dict(weight=-5)),
    ("39", *NOTHING, *WEIGHED),
    ("3A", *NOTHING, "08 FBFF 0201 01", dict(weighing_state="tare_set", weight_or_pieces=-5, tare=258, goods_type=1)),
    ("41", *NOTHING, *LABELLED),
    ("50", f"0701 {BASIC}", PLU[1] | BASIC_VALUES, *NOTHING),
    ("51", *PLU, BASIC, BASIC_VALUES),
    ("52", "0201 03 'Состав':50", dict(message=258, line=3, text="Состав"), *NOTHING),
    ("53", "0201 03", dict(message=258, line=3), "'Состав':50", dict(text="Состав")),
    ("55", f"02 0601 {EXTENDED} 0701 {EXTENDED}",
     dict(count=2, records=[dict(plu=plu) | EXTENDED_VALUES for plu in (262, 263)]), *PLU),
    ("57", f"0701 {EXTENDED}", PLU[1] | EXTENDED_VALUES, *NOTHING),
    ("58", *PLU, EXTENDED, EXTENDED_VALUES),
    ("5A", "40E20100", dict(goods_code=123456), *PLU),
    ("5B", *NOTHING, *PLU),
    ("60", *PLU, "39300000 01020300 0201", dict(total="123.45", weight_or_pieces=197121, sales=258)),
    ("61", *NOTHING, "65000000 66000000 67000000",
     dict(unlisted_weighed_total="1.01", unlisted_piece_total="1.02", plu_total="1.03")),
    ("76", *NOTHING, "15 16 17", dict(weight_prefix=21, piece_prefix=22, total_prefix=23)),
    ("77", "01 16", dict(prefix_use=1, prefix=22), *NOTHING),
    *((code, *NOTHING, f"'Чай':{size}", dict(text="Чай")) for code, size in (("90", 28), ("92", 28), ("96", 22))),
    *((code, f"'Чай':{size}", dict(text="Чай"), *NOTHING)
      for code, size in (("91", 28), ("93", 28), ("97", 22), ("98", 22))),
    ("94", "02", dict(line=2), "'Лавка':28", dict(shop_name="Лавка")),
    ("95", "02 'Лавка':28", dict(line=2, shop_name="Лавка"), *NOTHING),
    ("A0", "0A", dict(label_format=10), *LABEL),
    ("A1", f"0A {LABEL[0]}", dict(label_format=10) | LABEL[1], *NOTHING),
    ("B0", "05", dict(hot_key=5), "00 B3480100", dict(function=0, price="841.47")),
    ("B1", "05 01 07010000", dict(hot_key=5, function=1, plu=263), *NOTHING),
    ("B1", "05 02 40E20100", dict(hot_key=5, function=2, goods_code=123456), *NOTHING),
    ("C0", "05 06 02 03 AB*100", dict(width=5, height=6, image=2, block=3, bitmap="ab" * 100), *NOTHING),
    ("C3", "02 05 06", dict(image=2, x=5, y=6), *NOTHING),
    ("C4", "02", dict(image=2), "05 06", dict(x=5, y=6)),
    ("C5", "02", dict(image=2), "05 06", dict(width=5, height=6)),
    ("D0", *NOTHING, "A00F", dict(plu_capacity=4000)),
    ("D1", *NOTHING, "E803", dict(message_capacity=1000)),
    ("D2", *NOTHING, "08", dict(message_lines=8)),
    ("E0", *NOTHING, "39300000 0201 09", dict(total="123.45", weight_or_pieces=258, purchases=9)),
]

# Settings of one byte: the command that reads it, the one that writes it, its key, and the meanings of its values.
SETTINGS = [
    (None, "08", "key", dict(enumerate([
        "Enter", "clear", "Left", "Right", "Cancel", "Up", "Down", "Feed", "Shift", "Rate", "Print", "Code", "Copy",
        "Pieces/Price", "Pieces", "Total", "Change", "zero", "tare", "P-", "P+", "Store", "Date", "Auto", "00"], 1))
     | {0x80: "hot 1", 0xD9: "hot 90"}),
    (None, "09", "locked", {0: "unlock", 1: "lock"}),
    (None, "23", "time_format", {0: "12", 1: "24"}),
    (None, "27", "print_mode", {0: "no", 1: "allowed", 2: "auto"}),
    (None, "29", "prepacking", OFF_ON),
    (None, "2A", "sound", OFF_ON),
    ("2C", "2F", "plu_access", {0: "number", 1: "code"}),
    (None, "35", "goods_type", {0: "weight", 1: "piece"}),
    (None, "36", "currency_conversion", OFF_ON),
    ("46", "47", "print_offset", {1: "-0.125", 7: "-0.875"}),
    ("48", "49", "contrast", {0: "normal", 1: "lightest", 15: "darkest"}),
    ("4B", "4C", "rewinder", {0: "0", 1: "normal"}),
    (None, "56", "fast_upload", OFF_ON),
    ("70", "71", "label_format", {1: "1", 12: "12"}),
    ("72", "73", "prefix_type", {0: "scale", 1: "group", 2: "weight piece"}),
    ("74", "75", "barcode_format", {1: "1", 7: "7"}),
    ("78", "79", "print_on_add", ALLOWED),
    ("7A", "7B", "medium", {0: "labels", 1: "tape"}),
    ("7C", "7D", "label_check", OFF_ON),
    ("80", "81", "price_change", ALLOWED),
    ("82", "83", "plu_storing", ALLOWED),
    ("84", "85", "plu_reset", OFF_ON),
    ("86", "87", "plu_accounting", OFF_ON),
    ("88", "89", "free_price", {0: "allowed", 1: "not allowed"}),
    ("D3", "D4", "name_lines", {1: "1", 2: "2"}),
]

NAMES = [
    (pair("14", "00 ?? 64"), dict(enumerate(["2400", "4800", "9600", "19200", "38400", "57600", "115200"]))),
    (pair("77", "?? 16"), {0: "weigh", 1: "piece", 2: "total"}),
    (pair("B1", "05 ?? 00*4"), {
        0x00: "price", 0x01: "select PLU", 0x02: "code", 0x03: "currency", 0x04: "time", 0x05: "date", 0x06: "weight",
        0x07: "rate", 0x27: "mode", 0x29: "prepacking", 0x47: "offset", 0x49: "contrast", 0x4C: "rewinder",
        0x71: "format", 0x79: "P+", 0x7B: "tape", 0x7D: "check", 0x85: "reset", 0xFF: "no"}),
]

PRINTED = "date time label_number scale_number tare shelf_life price_and_cost currency_signs"
BITS = [
    (pair("7E", "", "??"), "printed_fields", PRINTED),
    (pair("7F", "??"), "printed_fields", PRINTED),
    (pair("B2", "", "??"), "keys", "date_time rate auto store basket"),
    (pair("B3", "??"), "keys", "date_time rate auto store basket"),
    (pair("57", f"0701 {EXTENDED.replace(' 82 ', ' ?? ')}"), "flags", "image " * 7 + "piece_goods"),
]

# Commands that their layouts do not tell apart.
COMMANDS = {
    "0A": "allow broadcast", "17": "default", "18": "clear goods", "19": "clear sales", "30": "zero", "31": "tare",
    "37": "select", "40": "feed", "42": "total label", "43": "copy", "44": "test", "45": "report", "54": "clear PLU",
    "90": "title", "92": "total label title", "97": "advertising", "98": "urgent", "E1": "add", "E2": "add undo",
    "E3": "clear running",
}
# fmt: on


@pytest.mark.parametrize("row", LAYOUTS, ids=lambda row: row[0])
def test_layout(row):
    code, request, sent, reply, got = row
    assert values(code, request, reply) == (sent, got)


@pytest.mark.parametrize(
    ("code", "error", "reply"), [("39", "98", WEIGHED), ("39", "99", WEIGHED), ("41", "09", LABELLED)]
)
def test_values_that_come_with_an_error(code, error, reply):
    assert values(code, "", reply[0], error)[1] == reply[1]


@pytest.mark.parametrize(("reading", "writing", "key", "key_words"), SETTINGS)
def test_setting(reading, writing, key, key_words):
    assert values(writing, "01", "") == ({key: 1}, {})
    assert wrong_names(SCALE, *pair(writing, "??"), key_words) == {}
    if reading:
        assert values(reading, "", "01") == ({}, {key: 1})


@pytest.mark.parametrize(("frames", "key_words"), NAMES)
def test_names(frames, key_words):
    assert wrong_names(SCALE, *frames, key_words) == {}


@pytest.mark.parametrize(("frames", "path", "keys"), BITS)
def test_bits(frames, path, keys):
    assert bits(SCALE, *frames, path) == dict(enumerate(keys.split()))


def test_date_formats():
    found = headings(SCALE, [pair("24", code) for code in ("00", "01", "02")])
    assert all(order in text for order, text in zip(("DD MM YY", "YY MM DD", "MM DD YY"), found, strict=True))


def test_command_names():
    found = exchanges(SCALE, [pair(code, error="7B") for code in COMMANDS])
    assert wrong_meanings(COMMANDS, [each.command.name for each in found]) == {}


def test_summaries():
    weighed, written = headings(SCALE, [pair("39", "", WEIGHED[0]), pair("50", f"0701 {BASIC}")])
    assert weighed.index("-5") < weighed.index("841.47") < weighed.index("123.45")
    assert all(word in written for word in ("263", "Сыр", "841.47"))
