from analyzer.explanations.layouts import flattened, rows_of
from dissectors.declaration import Bit, Bits, Enum, Field, Group, Int, Layout, Prefixed, Repeat, Switch, Tail, Text
from dissectors.registry import all_protocols


def field(key, kind):
    return Field(key, kind, key, key)


def places(*nodes):
    return [(row.key or row.label.en, row.offset, row.size) for _, row in flattened(rows_of(Layout(nodes), 1))]


def test_offsets_stop_after_a_field_of_varying_size():
    nodes = field("a", Int(2)), field("b", Text(Prefixed(1))), field("c", Int(1))
    assert places(*nodes) == [("a", 1, 2), ("b", 3, None), ("c", None, 1)]


def test_offsets_go_on_after_variants_of_one_size():
    mode = field("mode", Enum(1, {0: ("sale", "продажа")}))
    switch = Switch("mode", {0: [field("a", Int(2))]}, [field("b", Int(1)), field("c", Int(1))])
    assert places(mode, switch, field("d", Int(1)), Tail(field("e", Int(1)))) == [
        ("mode", 1, 1),
        ("if mode = 0 (sale)", None, None),
        ("a", 2, 2),
        ("otherwise", None, None),
        ("b", 2, 1),
        ("c", 3, 1),
        ("d", 4, 1),
        ("if bytes remain", None, None),
        ("e", 5, 1),
    ]


def test_a_repeat_shows_its_first_item_and_is_skipped_whole():
    records = Repeat(Group("records", [field("a", Int(2))], "", ""), 3)
    assert places(records, field("b", Int(1))) == [("records", 1, 2), ("a", 1, 2), ("b", 7, 1)]


def test_bits_and_runs_of_values():
    names = {0: ("narrow", "узкий"), **dict.fromkeys((1, 2, 3, 9), ("wide", "широкий"))}
    (row,) = rows_of(Layout([field("a", Bits(1, Bit(4, "font", "Font", "Шрифт", width=4, names=names)))]))
    (bit,) = row.values
    assert (bit.spelled, [value.spelled for value in bit.values]) == ("4-7", ["0", "1-3", "9"])


def test_rows_have_every_field_at_the_offset_where_it_is_read():
    for protocol in all_protocols():
        for command in protocol.commands.values():
            for layout in (command.request, command.reply):
                rows = [row for _, row in flattened(rows_of(layout))]
                assert {field.key for field in layout.fields} <= {row.key for row in rows}
                for span in layout.walk(bytes(layout.size or 0)).spans:
                    assert {span.start, None} & {row.offset for row in rows if row.key == span.key}, command
