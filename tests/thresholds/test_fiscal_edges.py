"""Both sides of the boundaries in the checks of a fiscal tag's value."""

import pytest

from dissectors.fiscal.tag_problems import tag_problems
from dissectors.fiscal.tags import Tags, each_entry

VALUES = {
    "last control byte": (1030, b"a\x1fb", "the text holds the control byte 1Fh at offset 1"),
    "space": (1030, b"a b", None),
    "longest name": (1030, b"a" * 128, None),
    "name too long": (1030, b"a" * 129, "its length is 129, and may be at most 128"),
    "INN of 9": (1018, b"770708389   ", "an INN has 10 or 12 digits, and this one has 9"),
    "INN of 10": (1018, b"7707083893  ", None),
    "INN of 11": (1018, b"77070838930 ", "an INN has 10 or 12 digits, and this one has 11"),
    "INN of 12": (1018, b"500100732259", None),
    "one space short": (
        1018,
        b"7707083893 ",
        "a 10-digit INN must be padded on the right with two spaces, to 12 bytes",
    ),
    "one space over": (1018, b"7707083894   ", "its length is 13, and must be 12"),
    "tenth digit": (1018, b"7707083894  ", "the INN's check digits are wrong"),
    "twelfth digit": (1018, b"500100732258", "the INN's check digits are wrong"),
    "payment method 0": (1214, b"\x00", "its value is 0, and must be from 1 to 7"),
    "payment method 1": (1214, b"\x01", None),
    "payment method 7": (1214, b"\x07", None),
    "payment method 8": (1214, b"\x08", "its value is 8, and must be from 1 to 7"),
    "no tax system": (1055, b"\x00", "exactly one bit must be set, and 0 are"),
    "one tax system": (1055, b"\x02", None),
    "two tax systems": (1055, b"\x03", "exactly one bit must be set, and 2 are"),
}


@pytest.mark.parametrize(("tag", "raw", "problem"), VALUES.values(), ids=VALUES)
def test_a_value_is_faulted_only_past_its_limit(tag, raw, problem):
    assert [each.en for each in tag_problems(tag, raw)] == ([problem] if problem else [])


@pytest.mark.parametrize(
    ("value", "invalid"), [("0100 00", True), ("0200 0001", False), ("0200 1401", False), ("0200 1501", True)]
)
def test_a_quantity_has_a_number_and_up_to_20_places(value, invalid):
    assert Tags().read(bytes.fromhex(f"FF03 {value}"))[0].get("invalid", False) is invalid


@pytest.mark.parametrize(
    ("raw", "tag", "length", "cut"),
    [
        ("06", None, None, True),
        ("0604", 1030, None, True),
        ("0604 00", 1030, None, True),
        ("0604 0000", 1030, 0, False),
        ("0604 0200 61", 1030, 2, True),
        ("0604 0200 6162", 1030, 2, False),
    ],
)
def test_a_tag_is_read_as_far_as_it_goes(raw, tag, length, cut):
    [entry] = Tags().read(bytes.fromhex(raw))
    assert (entry["tag"], entry["length"], entry.get("truncated", False)) == (tag, length, cut)


@pytest.mark.parametrize(("count", "ending"), [(4, ": a"), (5, ": a; 1 more")])
def test_four_tags_are_shown(count, ending):
    assert Tags().show(Tags().read(bytes.fromhex("0604 0100 61") * count)).en.endswith(ending)


@pytest.mark.parametrize(("depth", "invalid"), [(7, False), (8, True)])
def test_nesting_ends_at_the_eighth_level(depth, invalid):
    raw = b""
    for _ in range(depth):
        raw = bytes([0x23, 0x04, len(raw), 0]) + raw
    assert any(entry.get("invalid") for entry in each_entry(Tags().read(raw))) is invalid
