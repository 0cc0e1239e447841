"""Printing, graphics, tables and settings. A row is: the code, the request and its values, the reply and its values."""

# ruff: noqa: C408 (keywords keep the tables short)

import pytest

from tests.literal.shtrih_kkt.common import KKT, code_of, pair, values
from tests.support.literal import bits, exchanges, fields, wrong_names

OPERATOR = "07", {"operator": 7}
NOTHING = "", {}

# fmt: off
LAYOUTS = [
    *((code, *NOTHING, *OPERATOR) for code in ("13", "2B", "2C", "40", "41", "42", "43", "52", "54", "88", "8C", "B0",
                                               "C6", "C7", "E0", "E2", "E3")),
    *((code, *NOTHING, *NOTHING) for code in ("03", "24", "27")),
    ("01", "07", dict(source=7), "0201", dict(block_count=258)),
    ("02", *NOTHING, "07 0201 AB*32", dict(source=7, block=258, data="ab" * 32)),
    ("12", "02 'Чай':20", dict(flags="receipt", text="Чай"), *OPERATOR),
    ("14", "01 06 64", dict(port=1, speed_code=6, timeout_code=100), *NOTHING),
    ("14", "80 39 64", dict(port=128, tcp_port_code=57, timeout_code=100), *NOTHING),
    ("15", "01", dict(port=1), "06 64", dict(speed_code=6, timeout_code=100)),
    ("17", "02 'Чай':40", dict(flags="receipt", text="Чай"), *OPERATOR),
    ("18", "'Счёт':30 0201", dict(text="Счёт", printed_number=258), "07 0403", dict(operator=7, document_number=772)),
    ("19", "05", dict(period=5), *OPERATOR),
    ("1E", "11 0201 03 AB", dict(table=17, row=258, field=3, value="ab"), *NOTHING),
    ("1F", "11 0201 03", dict(table=17, row=258, field=3), "AB", dict(value="ab")),
    ("21", "0F2A3B", dict(time="15:42:59"), *NOTHING),
    ("22", "0E031A", dict(date="2026-03-14"), *NOTHING),
    ("23", "0E031A", dict(date="2026-03-14"), *NOTHING),
    ("25", "01", dict(cut=1), *OPERATOR),
    ("28", "01", dict(drawer=1), *OPERATOR),
    ("29", "02 05", dict(flags="receipt", lines=5), *OPERATOR),
    ("2D", "11", dict(table=17), "'Режимы':40 0201 03", dict(table_name="Режимы", rows=258, field_count=3)),
    ("2E", "11 03", dict(table=17, field=3), "'Режим':40 00 02 0100 0201",
     dict(field_name="Режим", field_type=0, size=2, minimum=1, maximum=258)),
    ("2E", "11 03", dict(table=17, field=3), "'Текст':40 01 40", dict(field_name="Текст", field_type=1, size=64)),
    ("2F", "02 05 'Чай':40", dict(flags="receipt", font=5, text="Чай"), *OPERATOR),
    ("4D", "0100 0201 03 04 02",
     dict(first_line=1, last_line=258, vertical_scale=3, horizontal_scale=4, flags="receipt"), *OPERATOR),
    ("4E", "02 0201 0300 01 AB*6", dict(line_bytes=2, line=258, line_count=3, buffer=1, image="ab" * 6), *OPERATOR),
    ("4F", "01 C8 03 04", dict(first_line=1, last_line=200, vertical_scale=3, horizontal_scale=4), *OPERATOR),
    ("53", "01", dict(advertising=1), *OPERATOR),
    ("C0", "05 AB*40", dict(line=5, image="ab" * 40), *OPERATOR),
    ("C1", "01 C8", dict(first_line=1, last_line=200), *OPERATOR),
    ("C2", "141A99BE1C", dict(barcode=123456789012), *OPERATOR),
    ("C3", "0100 0201 02", dict(first_line=1, last_line=258, flags="receipt"), *OPERATOR),
    ("C4", "0201 AB*40", dict(line=258, image="ab" * 40), *OPERATOR),
    ("C5", "0201 AB*40", dict(repeats=258, image="ab" * 40), *OPERATOR),
    ("C5", "0201 02 AB*40", dict(repeats=258, flags="receipt", image="ab" * 40), *OPERATOR),
    ("CB", "50 02 03 01 08 'A1'",
     dict(height=80, bar_width=2, caption_position=3, caption_font=1, symbology=8, barcode="A1"), *OPERATOR),
    ("DD", "00 05 AB*64", dict(data_type=0, block=5, data="ab" * 64), *OPERATOR),
    *(("DE", f"{symbology:02X} 0201 09 04 05 06 07 03 01",
       dict(symbology=symbology, data_length=258, block=9, alignment=1)
       | dict(zip(keys.split(), (4, 5, 6, 7, 3), strict=True)), *OPERATOR)
      for symbology, keys in enumerate([
          "columns rows module_width module_height error_correction",
          "encoding rotation dot_size symbol_size parameter_5",
          "encoding parameter_2 dot_size symbol_size error_correction",
          "version mask dot_size parameter_4 error_correction"])),
    ("FF4E", "01 0201 AB*128", dict(file=1, block=258, data="ab" * 128), *NOTHING),
    ("FF65", *NOTHING, "AB*16", dict(challenge="ab" * 16)),
    ("FF66", "AB*16", dict(response="ab" * 16), *NOTHING),
]

NAMES = [
    (pair("01", "??", "0000"), {3: "clock", 4: "non-volatile", 6: "program", 7: "RAM", 8: "file", 9: "uLinux",
                                10: "executable", 0x86: "program long"}),
    (pair("14", "00 ?? 64"), dict(enumerate(["2400", "4800", "9600", "19200", "38400", "57600", "115200", "230400",
                                             "460800", "921600"]))),
    (pair("14", "00 06 ??"), {1: "1", 150: "150", 151: "300", 249: "15000", 250: "30000", 255: "105000"}),
    (pair("14", "80 ?? 00"), {0: "48", 57: "12345", 255: "61503"}),
    (pair("25", "??", "07"), {0: "full", 1: "partial"}),
    (pair("CB", "50 02 ?? 00 08 'A1'", "07"), {0: "not", 1: "above", 2: "below", 3: "above below"}),
    (pair("CB", "50 02 00 00 ?? 'A1'", "07"), {
        0: "UPC-A", 1: "UPC-E", 2: "EAN-13", 3: "EAN-8", 4: "39", 5: "ITF", 6: "Codabar", 7: "93", 8: "128",
        10: "PDF417", 11: "Omni", 12: "Truncated", 13: "Limited", 14: "Expanded", 15: "Stacked", 16: "Stacked Omni",
        17: "Expanded Stacked"}),
    (pair("DE", "?? 0100 00*7", "07"), {0: "PDF417", 1: "Matrix", 2: "Aztec", 3: "QR", 131: "QR size"}),
    (pair("DE", "03 0100 00*6 ??", "07"), {0: "left", 1: "centre", 2: "right"}),
    (pair("CB", "50 02 00 ?? 08 'A1'", "07"), {0: "standard", 1: "compressed"}),
    (pair("DE", "03 0100 00*5 ?? 00", "07"), {0: "L", 1: "M", 2: "Q", 3: "H"}),
    (pair("4E", "01 0100 0100 ?? AB", "07"), {0: "graphics", 1: "graphics 512"}),
    (pair("FF4E", "?? 0000 00*128"), {0: "loader", 1: "firmware"}),
]
# fmt: on


@pytest.mark.parametrize("row", LAYOUTS, ids=code_of)
def test_layout(row):
    code, request, sent, reply, got = row
    assert values(code, request, reply) == (sent, got)


@pytest.mark.parametrize(("frames", "key_words"), NAMES)
def test_names(frames, key_words):
    assert wrong_names(KKT, *frames, key_words) == {}


def test_print_flags():
    found = bits(KKT, *pair("17", "?? 'Чай'", "07"), "flags")
    assert found == {0: "journal", 1: "receipt", 2: "slip", 3: "card_slip", 6: "wrap", 7: "deferred"}


def test_error_name():
    assert fields(KKT, "6B 4E", "6B 00 'Смена'") == ({"error_code": 0x4E}, {"text": "Смена"})


@pytest.mark.parametrize(
    ("structure", "stored", "value"), [("00 02 0000 FFFF", "0201", 258), ("01 28", "'Чай':40", "Чай")]
)
def test_a_table_value_has_the_type_of_its_field(structure, stored, value):
    cell = "11 0100 03"
    pairs = [pair("2E", "11 03", f"'Поле':40 {structure}"), pair("1E", f"{cell} {stored}"), pair("1F", cell, stored)]
    _, written, read = exchanges(KKT, pairs)
    assert written.request.fields["value"] == read.reply.fields["value"] == value
