import pytest

from tests.support.receipts import SILENT, Pilot, Prim, Shtrih, tag

INN = tag(1203, "770000000082")
UNIT = tag(2108, 0)


@pytest.mark.parametrize(
    "pos",
    [
        Shtrih().open().tags(INN).item().tags(INN, error=0x33),
        Shtrih().status().tags(INN).open().tags(INN, error=0x33),
        Shtrih().send(0xFF41).tags(INN).tags(INN, error=0x33),
        Pilot().open().send(406, {"tags": [INN]}).send(407, {"tags": [INN]}, error=0x8C),
    ],
)
def test_the_cashiers_inn_twice_names_the_first(pos):
    assert "1203 Cashier's INN was already sent in this document (#2, line " in pos.only_finding("duplicate-tag")


def test_twice_in_one_command():
    assert "twice" in Shtrih().open().tags(INN, INN, error=0x33).only_finding("duplicate-tag")
    assert "for this item" in Pilot().open().item(tags=[UNIT, UNIT], error=12).only_finding("duplicate-tag")
    assert "1008" in Prim().whole("<1008>a@example.org", "<1008>+7900", error=0x61).only_finding("duplicate-tag")


def test_twice_for_one_item():
    pos = Shtrih().open().item().item_tags(UNIT).item_tags(UNIT, error=0x33)
    assert "for this item (#3" in pos.only_finding("duplicate-tag")


def test_a_repeat_that_the_device_took_is_a_warning_only_within_an_open_document():
    assert "accepted" in Shtrih().open().tags(INN).tags(INN).only_finding("duplicate-tag", "warning")
    assert "accepted" in Shtrih().tags(INN).tags(INN).only_finding("duplicate-tag", "info")


@pytest.mark.parametrize(
    "pos",
    [
        Shtrih().open().tags(INN, error=0x50).tags(INN),
        Shtrih().open().tags(INN, error=0x33).tags(INN, error=0x33),
        Shtrih().open().tags(INN, error=SILENT).tags(INN),
        Shtrih().tags(INN).sale().tags(INN, error=0x33),
        Shtrih().open().tags(INN).send(0x88).tags(INN, error=0x33),
        Shtrih().tags(INN).send(0xE0).tags(INN, error=0x33),
        Shtrih().open().tags(INN).mark("gap").tags(INN, error=0x33),
        Shtrih().open().item().item_tags(UNIT).item().item_tags(UNIT, error=0x33),
        Shtrih().open().tags(tag(1073, "+70000000000")).tags(tag(1073, "+70000000001"), error=0x33),
        Shtrih().open().item().item_tags(UNIT).bind(error=0x33),
        Shtrih().open().item().bind(error=0x37),
        Shtrih().bind(error=0x33),
        Prim().whole("<1228>7700000009", "<1055>01", "<1057>zz", error=0x18),
    ],
)
def test_nothing_wrong_with_the_tags(pos):
    assert pos.findings("info", "warning", "error") == []


@pytest.mark.parametrize(
    ("number", "raw", "words"),
    [
        (1228, b"7700000009", "padded"),
        (1228, b"77000000091 ", "has 11"),
        (1227, "ИВАНОВА\nАННА".encode("cp866"), "ИВАНОВА\\x0aАННА — the text holds the control byte 0Ah"),
        (1256, bytes.fromhex("CC040A00") + b"7700000009", "1228"),
    ],
)
def test_bad_values(number, raw, words):
    assert words in Shtrih().open().tags(tag(number, raw), error=0x33).only_finding("bad-tag-value")
    assert words in Pilot().open().send(406, {"tags": [tag(number, raw)]}, error=12).only_finding("bad-tag-value")
    assert words in Shtrih().open().tags(tag(number, raw)).only_finding("bad-tag-value", "info")


def test_an_agents_item_needs_its_suppliers_inn():
    agent, supplier = tag(1222, 0x40), tag(1226, b"7700000009  ")
    assert "lacks tag 1226" in Pilot().open().item(tags=[agent]).pay("10.00").send(407, error=0x8D).only_finding(
        "bad-tag-value"
    )
    assert "bad-tag-value" not in [
        each.id for each in Pilot().open().item(tags=[agent, supplier]).send(407, error=0x8D).findings()
    ]


def test_a_bad_value_in_prim():
    assert "has 11" in Prim().whole("<1228>77000000091", error=0x65).only_finding("bad-tag-value")


def test_a_length_beyond_the_data():
    pos = Shtrih().open().send(0xFF0C, {"tags": bytes.fromhex("F0032000") + b"a@b"}, error=0x33)
    assert "stated length, 32" in pos.only_finding("bad-tag-value")


def check_code(status):
    tags = bytes.fromhex("3C 08 01 00 00 FF 03 04 00 06 40 42 0F")
    request = {"planned_status": status, "code_length": 4, "tags_length": 13, "marking_code": "0104", "tags": tags}
    return Shtrih().send(0xFF61, request, error=0x33)


def test_a_quantity_in_the_check_of_a_piece_item():
    assert "status 1 (piece item sold) does not allow tag 1023" in check_code(1).only_finding("bad-tag-value")
    assert check_code(2).findings() == []


def test_a_marking_code_refused_after_a_quantity_tag():
    pos = Shtrih().open().item_tags(tag(1023, "1")).item_tags(UNIT).bind(error=0x33)
    assert "in order: 1023, 2108" in pos.only_finding("duplicate-tag", "warning")


def test_a_marking_code_refused_with_no_unit():
    pos = Shtrih().open().item().item_tags(UNIT).bind().item().bind(error=0x33)
    assert "2108" in pos.only_finding("bad-tag-value", "warning")


@pytest.mark.parametrize(
    "padded",
    [
        tag(1228, b"7700000009\0\0"),
        tag(1228, b"7700000009 \0"),
        tag(1256, bytes.fromhex("CC040C00") + b"7700000009\0\0"),
    ],
)
def test_an_inn_padded_with_nuls_is_blamed_only_where_the_device_objects_to_a_value(padded):
    assert "00h bytes" in Shtrih().open().tags(padded, error=0x33).only_finding("bad-tag-value")
    assert "00h bytes" in Pilot().open().send(406, {"tags": [padded]}, error=0x98).only_finding("bad-tag-value")
    for error in (0, 0x4E):
        assert Shtrih().open().tags(padded, error=error).findings("info", "warning", "error") == []


def test_an_inn_padded_with_spaces_is_not_blamed():
    assert Shtrih().open().tags(tag(1228, b"7700000009  "), error=0x33).findings("info", "warning", "error") == []
