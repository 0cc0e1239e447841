import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzer.explanations.lookup import look_up
from analyzer.explanations.subjects import subjects, topics_of
from dissectors.registry import PROTOCOL_IDS, protocol_by_id


def found(protocol, topic, text):
    return [match.subject.spelled for match in look_up(protocol_by_id(protocol), topic, text)]


@pytest.mark.parametrize("text", ["4E", "4e", "0x4e", "0X4E", "4Eh", "4EH", "$4E", "004E", "4Е", "4ЕН", "0х4е", "378"])
def test_spellings_of_one_error(text):
    assert found("shtrih-kkt", "error", text) == ["4Eh"]


@pytest.mark.parametrize("text", ["FF46", "ff46h", "FF 46", "0xFF 0x46", "FFh 46h", "65350", "item v2"])
def test_spellings_of_a_two_byte_command(text):
    assert found("shtrih-kkt", "command", text) == ["FF46h"]


def test_an_ambiguous_number_has_both_readings_each_labelled():
    matches = look_up(protocol_by_id("shtrih-kkt"), "error", "78")
    assert [(match.subject.code, match.how.en) for match in matches] == [
        (0x78, "read as hexadecimal"),
        (78, "read as decimal"),
    ]


@pytest.mark.parametrize(
    ("protocol", "topic", "text", "expected"),
    [
        ("shtrih-kkt", "error", "0", ["00h"]),
        ("shtrih-kkt", "error", "78h", ["78h"]),
        ("shtrih-kkt", "error", "FF99", []),
        ("shtrih-kkt", "command", "внесение", ["50h"]),
        ("shtrih-kkt", None, "50h", ["50h", "50h"]),
        ("shtrih-print", "error", "378", []),
        ("shtrih-print", "command", "feed", ["40h"]),
        ("pilot", "command", "403", ["403"]),
        ("pilot", "command", "130", ["130", "304"]),
        ("pilot", "command", "93 01", ["403"]),
        ("pilot", "command", "docadditem", ["403"]),
        ("pilot", "tag", "1203", ["1203"]),
        ("pilot", "tag", "B3 04", ["1203"]),
        ("pilot", "tag", "cashier_inn", ["1203"]),
        ("pilot", "tag", "406", []),
        ("as-offline", "command", "r", ["r"]),
        ("as-offline", "command", "R", ["R"]),
        ("as-offline", "command", "U", ["u"]),
        ("as-offline", "command", "Т", ["T"]),
        ("as-offline", "command", "71h", ["q"]),
        ("prim", None, "printrecitem()", ["PrintRecItem"]),
        ("prim", "command", "PrintRecItem", ["PrintRecItem"]),
        ("prim", "method", "DirectIO", ["DirectIO"]),
        ("prim", "command", "4A", ["4Ah"]),
        ("prim", "command", "0xA0", ["DirectIO 0xA0"]),
        ("prim", "command", "DirectIO 0x4A", ["DirectIO 0x4A"]),
        ("prim", "directio", "160", ["DirectIO 0xA0"]),
        ("prim", "error", "OPOS_E_NOHARDWARE", ["OPOS_E_NO_HARDWARE"]),
        ("prim", "error", "201", ["OPOS_EFPTR_COVER_OPEN"]),
        ("prim", "result", "114", ["OPOS_E_EXTENDED"]),
    ],
)
def test_what_is_found(protocol, topic, text, expected):
    assert found(protocol, topic, text) == expected


@pytest.mark.parametrize("protocol", PROTOCOL_IDS)
def test_a_code_is_found_as_tillscope_spells_it(protocol):
    family = protocol_by_id(protocol)
    for topic in topics_of(family):
        for subject in subjects(family, topic)[:: 20 if topic == "tag" else 3]:
            assert look_up(family, topic, subject.spelled)[0].subject == subject


@given(st.sampled_from(PROTOCOL_IDS), st.text(min_size=1, max_size=8) | st.text("0123456789xhF ²٣ßЕ", min_size=1))
def test_no_text_raises(protocol, text):
    assert isinstance(found(protocol, None, text), list)
