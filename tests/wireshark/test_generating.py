"""The generator refuses what the runtime could not read."""

import pytest

from dissectors.declaration import Binary, Field, Int, Raw, Rest, Tail
from dissectors.language import Phrase
from dissectors.lua.filter_fields import BYTES, FRACTION, TEXT, FilterFields, FilterType, Form
from dissectors.lua.layouts import Layouts
from dissectors.lua.source import LuaSource, UnsupportedError


def subclass(parent):
    return type("Novel", (parent,), {})


@pytest.mark.parametrize(
    "node",
    [
        subclass(Tail)(),
        Field("a", subclass(Int)(1), "A", "А"),
        Field("a", Int(subclass(Binary)(1)), "A", "А"),
        Tail(Field("a", Raw(subclass(Rest)()), "A", "А")),
    ],
)
def test_an_unknown_class_is_named(node):
    with pytest.raises(UnsupportedError, match="Novel"):
        Layouts(LuaSource("en"), FilterFields(), "pilot", {}).nodes([node])


def test_a_key_cannot_take_a_common_field():
    with pytest.raises(UnsupportedError, match=r"pilot\.error"):
        Layouts(LuaSource("en"), FilterFields(), "pilot", {"error": 1}).nodes([Field("error", Int(1), "A", "А")])


def test_text_cannot_leave_its_quotes():
    module = LuaSource("ru").module({"end": Phrase("", 'я"\\\n1'), 7: b"\xff1", "gone": None})
    assert module.endswith('return {["end"]="я\\034\\092\\0101",[7]="\\255\\049"}\n')


def test_a_name_has_one_type():
    fields = FilterFields()
    for form in (BYTES, TEXT, Form(FilterType.NUMBER, 1), FRACTION):
        fields.add("pilot.value", Phrase("Value", "Значение"), form)
    assert [(field["name"], field["type"]) for field in fields.table()] == [
        ("pilot.value_bytes", "bytes"),
        ("pilot.value_text", "text"),
        ("pilot.value", "double"),
    ]


def test_a_family_with_no_lua_is_read_up_to_its_first_unknown_class():
    source = LuaSource("en")
    novel = Tail(Field("inside", Int(1), "A", "А"), Field("novel", subclass(Int)(1), "A", "А"))
    nodes = [Field("before", Int(1), "A", "А"), novel, Field("behind", Int(1), "A", "А")]
    module = source.module(Layouts(source, FilterFields(), "toy", {}, None).nodes(nodes))
    assert [key for key in ("before", "inside", "novel", "behind") if f'"{key}"' in module] == ["before", "inside"]
