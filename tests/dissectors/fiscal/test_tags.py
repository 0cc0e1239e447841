import csv
import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dissectors.declaration import Field, Int, Layout, Private
from dissectors.fiscal.tags import MOST_LEVELS, TAGS, Tags, each_entry, entry_problems, tag_problems

KIND = Tags()


def tlv(tag, value):
    return tag.to_bytes(2, "little") + len(value).to_bytes(2, "little") + value


ITEM = tlv(1059, tlv(1030, "Хлеб".encode("cp866")) + tlv(1079, b"\xe2\x04") + tlv(1023, b"\x03\xdc\x05"))


@pytest.mark.parametrize(
    ("wire", "key", "value"),
    [
        # These six are from real registers.
        ("B3 04 0C 00 37 37 30 30 30 30 30 30 30 39 20 20", "cashier_inn", "7700000009"),
        ("F0 03 0C 00 2B 37 30 30 30 30 30 30 30 30 30 30", "buyer_contact", "+70000000000"),
        ("0D 05 08 00 01 00 00 00 00 00 00 00", "numerator", 1),
        ("9A 04 04 00 00 DD F4 5A", "corrected_date", "2018-05-11 00:00:00"),
        ("99 04 02 00 37 37", "correction_description", "77"),
        ("11 04 10 00" + b"9999078900000001".hex(), "storage_number", "9999078900000001"),
        ("FD 03 06 00 88 A2 A0 AD AE A2", "cashier", "Иванов"),
        ("FC 03 03 00 40 E2 01", "total", "1234.56"),
        ("FF 03 03 00 03 DC 05", "quantity", "1.500"),
        ("FF 03 02 00 00 02", "quantity", "2"),
        ("10 04 04 00 35 00 00 00", "document_number", 53),
        ("1E 04 01 00 02", "operation", 2),
        ("8A 04 03 00 44 4D 00", "product_code", "444d00"),
        ("39 30 02 00 AB CD", None, "abcd"),
    ],
)
def test_a_tag_is_read_by_its_type_and_written_back(wire, key, value):
    raw = bytes.fromhex(wire)
    entries = KIND.read(raw)
    assert entries == [{"tag": raw[0] + 256 * raw[1], "key": key, "length": len(raw) - 4, "value": value}]
    assert KIND.write(entries) == raw


@pytest.mark.parametrize(
    ("raw", "en", "ru"),
    [
        (tlv(1222, b"\x40"), "1222 Item's agent role: other agent", "иной агент"),
        (tlv(1054, b"\x02"), "1054 Settlement type: sale refund", "возврат прихода"),
        (tlv(1077, bytes.fromhex("210400000100")), "(printed as 256)", "(на чеке 256)"),
        (tlv(1021, b"a\x1b[2J"), r"a\x1b[2J", r"a\x1b[2J"),
        (tlv(1040, b"\x01"), "01 (not a valid value)", "недопустимое"),
        (ITEM, "1059 Item: [1030 Item name: Хлеб; 1079 Unit price: 12.50; 1023 Quantity: 1.500]", "Хлеб"),
        (ITEM[:10], "Хл (cut short)", "обрезано"),
        (b"", "no tags", "нет тегов"),
    ],
)
def test_how_tags_read(raw, en, ru):
    shown = KIND.show(KIND.read(raw))
    assert en in shown.en
    assert ru in shown.ru


def test_nested_tags_are_nested_lists():
    assert [(entry["tag"], entry["value"]) for entry in each_entry(KIND.read(ITEM))][1:] == [
        (1030, "Хлеб"),
        (1079, "12.50"),
        (1023, "1.500"),
    ]


def test_nesting_is_limited():
    raw = b""
    for _ in range(2000):
        raw = tlv(1059, raw)
    entries = list(each_entry(KIND.read(raw)))
    assert len(entries) == MOST_LEVELS
    assert entries[-1]["invalid"]


@pytest.mark.parametrize(
    ("tag", "raw"),
    [(1040, b"\x01\x02"), (1054, b""), (1023, b"\x03"), (1020, b"\x01" * 9), (1115, b"www.nalog.ru"), (1012, b"\x01")],
)
def test_a_value_that_does_not_fit_is_hex(tag, raw):
    [entry, after] = KIND.read(tlv(tag, raw) + tlv(1054, b"\x01"))
    assert (entry["value"], entry["invalid"], after["value"]) == (raw.hex(), True, 1)


@pytest.mark.parametrize(
    ("wire", "tag", "length", "value"),
    [
        ("B3", None, None, "b3"),
        ("B3 04 0C", 1203, None, "b3040c"),
        ("B3 04 0C 00 37 37", 1203, 12, "77"),
        ("FC 03 03 00 40 E2", 1020, 3, "40e2"),
    ],
)
def test_a_cut_tag_is_read_as_far_as_it_goes(wire, tag, length, value):
    [entry] = KIND.read(bytes.fromhex(wire))
    assert (entry["tag"], entry["length"], entry["value"], entry["truncated"]) == (tag, length, value, True)
    assert entry_problems(entry) == []


def test_the_tree_has_exact_offsets_and_marks_values():
    layout = Layout([Field("first", Int(1), "First", "Первое"), Field("tags", KIND, "Tags", "Теги")])
    data = b"\0" + tlv(1256, tlv(1228, b"7700000009  ")) + tlv(1040, bytes(4)) + tlv(9, b"?") + tlv(1055, b"\x20")
    buyer, number, unknown, tax_system = layout.walk(data).spans[1].children
    assert [(span.key, span.start, span.stop) for span in buyer.walk()] == [
        ("buyer", 1, 21),
        ("tag", 1, 3),
        ("length", 3, 5),
        ("value", 5, 21),
        ("buyer_inn", 5, 21),
        ("tag", 5, 7),
        ("length", 7, 9),
        ("value", 9, 21),
    ]
    assert [(span.start, span.private) for span in buyer.walk() if span.private] == [(9, Private.INN)]
    assert number.children[2].volatile
    assert unknown.children[2].private is Private.CONTENT
    assert [span.key for span in tax_system.children[2].children if span.value] == ["patent"]


def test_writing_needs_only_tags_and_values():
    entries = [{"tag": 1256, "value": [{"tag": 1228, "value": "7700000009"}]}, {"tag": 1020, "value": "12.50"}]
    assert KIND.write(entries) == tlv(1256, tlv(1228, b"7700000009  ")) + tlv(1020, b"\xe2\x04")


@pytest.mark.parametrize(
    ("tag", "raw", "problem"),
    [
        (1228, b"7700000009", "padded on the right with two spaces"),
        (1203, b"77000000091 ", "this one has 11"),
        (1203, b"  7700000009", "only digits"),
        (1228, b"7700000009   ", "its length is 13, and must be 12"),
        (1227, b"Anna \n Passport", "control byte 0Ah at offset 5"),
        (1021, b"Anna\0x", "control byte 00h"),
        (1008, b"a" * 65, "at most 64"),
        (1054, b"\x05", "from 1 to 4"),
        (1040, b"\x01", "must be 4"),
        (1203, b"7700000009  ", "a person's INN has 12 digits"),
        (1203, b"7700000009", "a person's INN has 12 digits"),
        (1228, b"7700000001  ", "check digits"),
        (1008, b"8 900 000-00-00", "a phone number"),
        (1117, b"shop.example.org", "e-mail"),
        (1243, b"1990-01-31", "DD.MM.YYYY"),
        (1199, b"\x14", "from 1 to 12"),
        (2108, b"\x01", "one of: 0, 10 to 12"),
        (1055, b"\x03", "exactly one bit"),
        (1222, b"\x80", "undefined bits: 7"),
        (1294, b"\0", "above zero"),
        (1023, b"\x03", "no value of its type"),
        (1021, "Иванова".encode("cp1251"), "in CP1251"),
    ],
)
def test_a_problem_is_found_in_bytes_and_in_a_decoded_value(tag, raw, problem):
    [found] = tag_problems(tag, raw)
    assert problem in found.en
    assert re.search("[а-я]", found.ru)
    assert entry_problems(KIND.read(tlv(tag, raw))[0]) == [found]


@pytest.mark.parametrize(
    ("tag", "raw"),
    [
        (1228, b"7700000009  "),
        (1203, b"770000000082"),
        (1203, b" " * 12),
        (1021, b"Anna\0\0"),
        (1008, b"a" * 52 + b"@example.org"),
        (1008, b"+79000000000"),
        (2000, b"0104600000000000215abc\x1d93abcd"),
        (1199, b"\x0c"),
        (1213, bytes(4)),
        (1125, b"an older meaning"),
        (9999, b"\x01"),
    ],
)
def test_what_may_be_right_is_not_a_problem(tag, raw):
    assert tag_problems(tag, raw) == []


def test_every_tag_has_its_own_key_and_both_names():
    assert len({tag.key for tag in TAGS.values()}) == len(TAGS) == 257
    for tag in TAGS.values():
        assert re.fullmatch("[a-z][a-z0-9_]*", tag.key)
        assert tag.en.isascii()
        assert re.search("[а-яА-Я]", tag.ru)


def test_types_and_names_agree_with_the_reference_table(shared):
    types = {"byte": {"uint", "enum"}, "u16": {"vln"}, "u32": {"uint"}, "bitmask": {"mask"}, "vln": {"vln", "money"}}
    with (shared / "notes" / "ffd-tags.tsv").open(encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert {int(row["tag"]) for row in rows} == set(TAGS)
    for row in rows:
        tag = TAGS[int(row["tag"])]
        assert tag.type in types.get(row["type"], {row["type"]}), tag
        if row["enum"]:
            numbers = {int(number) for number in re.findall(r"(?:^|;)(?:bit)?(\d+)=", row["enum"])}
            assert numbers == ({bit.index for bit in tag.kind.bits} if tag.type == "mask" else set(tag.kind.names)), tag


RUNS = st.recursive(
    st.binary(max_size=14),
    lambda values: st.lists(st.builds(tlv, st.sampled_from([*TAGS, *[1059] * 60]), values), max_size=4).map(b"".join),
)


@given(RUNS, st.integers(0, 6))
def test_any_bytes_are_read_and_covered_by_the_tree(run, cut):
    raw = run[: len(run) - cut]
    entries = KIND.read(raw)
    assert json.loads(json.dumps(entries)) == entries
    assert KIND.show(entries).en.isprintable() or "\xa0" in KIND.show(entries).en
    spans = KIND.parts(raw, 3)
    assert [3, *(span.stop for span in spans)] == [*(span.start for span in spans), 3 + len(raw)]
    assert all(top.start <= span.start <= span.stop <= top.stop for top in spans for span in top.walk())


@given(st.sampled_from(list(TAGS)), st.binary(max_size=14))
def test_problems_survive_decoding(tag, raw):
    assert entry_problems(KIND.read(tlv(tag, raw))[0]) == tag_problems(tag, raw)
