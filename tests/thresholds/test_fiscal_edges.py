"""Both sides of the boundaries in the checks of a fiscal tag's value."""

import pytest

from dissectors.fiscal.tag_problems import tag_problems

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
