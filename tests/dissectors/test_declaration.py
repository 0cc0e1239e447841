import pytest
from hypothesis import given
from hypothesis import strategies as st

from dissectors.declaration import (
    Bcd,
    Binary,
    Bit,
    Bits,
    ByLength,
    Enum,
    Field,
    Group,
    HexText,
    Int,
    Ipv4,
    Layout,
    Moment,
    Money,
    Prefixed,
    Quantity,
    Raw,
    Recalled,
    Repeat,
    Rest,
    SizedBy,
    Switch,
    Tail,
    Terminated,
    Text,
    UnixTime,
)


def field(key, kind):
    return Field(key, kind, key, key)


FLAGS = Bits(1, Bit(0, "open", "Open", "Открыт"), Bit(4, "mode", "Mode", "Режим", width=2))


@pytest.mark.parametrize(
    ("kind", "wire", "value", "shown"),
    [
        (Int(2), "3412", 0x1234, "4660"),
        (Int(3, unit=("g", "г")), "010001", 65537, "65537 g"),
        (Int(Binary(2, signed=True)), "feff", -2, "-2"),
        (Int(Binary(2, big_endian=True), in_hex=True), "444d", 0x444D, "444Dh"),
        (Int(Bcd(2)), "1234", 1234, "1234"),
        (Int(HexText(2, Terminated(0x1C))), "303130301c", 1, "1"),
        (Enum(1, {1: ("Sale", "Приход")}), "01", 1, "Sale"),
        (Enum(1, {1: ("Sale", "Приход")}), "07", 7, "7 (unknown)"),
        (Money(5), "e204000000", "12.50", "12.50"),
        (Money(5), "0000000000", "0.00", "0.00"),
        (Money(5, absent=2**40 - 1), "ffffffffff", None, "not set"),
        (Money(Binary(2, signed=True)), "fbff", "-0.05", "-0.05"),
        (Quantity(6, 6), "80841e000000", "2.000000", "2"),
        (FLAGS, "a1", {"open": True, "mode": 2, "other_bits": 0x80}, "Open, Mode: 2, Other bits: 80h"),
        (Text(5), "d7e0e90000", "Чай", "Чай"),
        (Text(Prefixed(1), "cp866"), "0397a0a9", "Чай", "Чай"),
        (Text(2), "1b5b", "\x1b[", "\\x1b["),
        (Moment("DMY"), "130112", "2018-01-19", "2018-01-19"),
        (Moment("YMDhm"), "1201130d14", "2018-01-19 13:20", "2018-01-19 13:20"),
        (Moment("hms", bcd=True), "235901", "23:59:01", "23:59:01"),
        (Moment("DMY"), "000000", None, "not set"),
        (UnixTime(), "9bf1615a", "2018-01-19 13:24:43", "2018-01-19 13:24:43"),
        (Ipv4((1, 0, 3, 2)), "00c04602", "192.0.2.70", "192.0.2.70"),
    ],
)
def test_a_field_type_reads_shows_and_builds(kind, wire, value, shown):
    layout, data = Layout([field("x", kind)]), bytes.fromhex(wire)
    assert layout.compiled(data, 0, {}) == ({"x": value}, len(data))
    (span,) = layout.walk(data).spans
    assert (span.value, span.text.en, span.start, span.stop) == (value, shown, 0, len(data))
    assert layout.build({"x": value}) == data


def test_an_impossible_date_is_shown_as_bytes():
    layout = Layout([field("date", Moment("DMY")), field("next", Int(1))])
    assert layout.parse(bytes.fromhex("200d1207")) == ({"date": "200d12", "next": 7}, 4, None)


def test_a_short_body_is_read_as_far_as_it_goes():
    layout = Layout([field("a", Int(1)), Group("g", [field("b", Int(1)), field("c", Int(4))], "g", "g")])
    assert layout.parse(b"\1\2\3") == ({"a": 1, "g": {"b": 2}}, 2, ("c", "c"))


def test_a_value_that_does_not_fit_is_refused():
    with pytest.raises(ValueError, match="does not fit"):
        Layout([field("a", Int(1))]).build({"a": 256})


EVERYTHING = Layout(
    [
        field("flags", FLAGS),
        Recalled("name", "name", "name"),
        Switch("flags.mode", {0: [field("zero", Int(1))], (1, 2): [Switch("hint", {"text": [field("t", Text(2))]})]}),
        field("count", Int(1)),
        Repeat(Group("rows", [field("size", Int(1)), field("data", Raw(SizedBy("size")))], "rows", "rows"), "count"),
        ByLength({2: [field("short", Int(2))], 3: [field("middle", Raw(Rest(leave=1))), field("last", Int(1))]}),
        Tail(field("date", Moment("DMY")), Repeat(field("words", Int(2)))),
    ]
)
CONTEXT = {"hint": "text", "name": "USER"}


def test_choices_and_repeats():
    data = bytes.fromhex("10 4142 02 01aa 00 130112 0100 0200")
    values = {
        "flags": {"open": False, "mode": 1},
        "name": "USER",
        "t": "AB",
        "count": 2,
        "rows": [{"size": 1, "data": "aa"}, {"size": 0, "data": ""}],
        "date": "2018-01-19",
        "words": [1, 2],
    }
    assert EVERYTHING.compiled(data, 0, CONTEXT) == (values, len(data))
    assert EVERYTHING.parse(bytes.fromhex("00 05 00 3412"))[0]["short"] == 0x1234


@given(st.lists(st.sampled_from([0, 1, 2, 0x10, 0x41]), max_size=14).map(bytes))
def test_the_compiled_parser_agrees_with_construct(data):
    assert EVERYTHING.parse(data, 0, CONTEXT) == EVERYTHING.walk(data, 0, CONTEXT)[:3]
