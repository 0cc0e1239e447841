"""The words for limits, and the generated check against the plain one."""

import random

import pytest

from analyzer.state import Known
from dissectors.declaration import (
    ANY_ENCODING,
    ANY_VALUE,
    NOT_DOCUMENTED,
    Bcd,
    Bit,
    BitField,
    Bits,
    BitsAmong,
    ByLength,
    Enum,
    Field,
    Group,
    Harmful,
    Int,
    KnownBits,
    Layout,
    Length,
    Listed,
    Moment,
    Money,
    OneBit,
    OneOf,
    Pattern,
    Prefixed,
    Printable,
    Range,
    Raw,
    Relation,
    Repeat,
    Reported,
    Required,
    Satisfies,
    Switch,
    Tail,
    Text,
    Unchecked,
    When,
    Zeros,
    in_order,
    sized,
)
from dissectors.declaration.limits.breaches import find_breaches
from dissectors.declaration.limits.compiled import compile_check
from dissectors.declaration.limits.implied import is_fully_limited, unsettled_fields
from dissectors.declaration.limits.limit import Surroundings
from dissectors.declaration.nodes import descend
from dissectors.registry import all_protocols

COUNT = Reported("count", "the count", "количество")
WIDE = Reported("wide", "the width", "ширина", widest=9)
ROWS = Reported("rows", "the rows", "ряды", per=("table",))
LEARNED = {("count",): Known(5, 1, None), ("rows", 2): Known(3, 1, None)}
NAMES = {1: ("one", "один"), 2: ("two", "два")}
FLAGS = Bits(1, Bit(0, "on", "on", "вкл"), Bit(1, "size", "size", "размер", width=2, names={0: ("s", "м"), **NAMES}))


def field(kind, limit=None, key="x"):
    return Field(key, kind, key, key, limit=limit)


def verdicts(layout, relations, data, context, learned):
    """Whether the bytes are clean, by the plain check and by the generated one."""
    values, _, missing, spans = layout.walk(data, 0, context)
    plain = missing is None and not find_breaches(layout, relations, spans, Surroundings((values, context), learned))
    return plain, compile_check(layout, relations)(data, 0, context, learned)


@pytest.mark.parametrize(
    ("nodes", "relations", "good", "bad"),
    [
        ([field(Int(1), Range(0, 16, also=[200], seen=[99]))], [], ["00", "10", "C8", "63"], ["11", "FF"]),
        ([field(Int(1, names={255: ("a", "а")}, absent=254), Range(1, 2))], [], ["FF", "FE"], ["00"]),
        ([field(Int(1), OneOf(0, (20, 29)))], [], ["00", "14", "1D"], ["01", "1E"]),
        ([field(Money(3), Range("0.01", "9999.99"))], [], ["010000", "3F420F"], ["000000", "40420F"]),
        ([field(Int(Bcd(1)), ANY_VALUE)], [], ["99"], ["9A"]),
        ([field(Int(Bcd(1)), Unchecked("a guess", "догадка"))], [], ["9A"], []),
        ([field(Enum(1, NAMES))], [], ["01", "02"], ["00", "03"]),
        ([field(Enum(1, NAMES), Listed(seen=[0]))], [], ["00", "02"], ["03"]),
        ([field(Enum(1, NAMES), OneOf(1))], [], ["01"], ["02"]),
        ([field(Enum(1, NAMES), ANY_VALUE)], [], ["07"], []),
        ([field(FLAGS)], [], ["05"], ["08", "06"]),
        ([field(FLAGS, KnownBits(seen=0x80))], [], ["81"], ["41"]),
        ([field(FLAGS, BitField("size", Range(0, 1)))], [], ["03"], ["04"]),
        ([field(FLAGS, OneBit())], [], ["02"], ["00", "03"]),
        ([field(FLAGS, BitsAmong(COUNT))], [], ["05"], ["02"]),
        ([field(Moment("DMY"), Required())], [], ["1F0C1A"], ["311226", "1E021A", "000000"]),
        ([field(Raw(2), Zeros())], [], ["0000"], ["0001"]),
        ([field(Text(Prefixed()), Length(2, least=1))], [], ["0141", "03414220"], ["00", "03414243"]),
        ([field(Text(), Pattern("[0-9]+", "digits", "цифры"))], [], ["3132", ""], ["3141"]),
        ([field(Text(), Printable(b"\n"))], [], ["410A41"], ["410941"]),
        ([field(Text(), Range(1, 9))], [], ["39"], ["3130", "41"]),
        ([field(Text())], [], ["D5EBE5E1"], ["D0A7D0B0D0B9"]),
        ([field(Text(), ANY_ENCODING)], [], ["D0A7D0B0D0B9"], []),
        ([field(Int(1), Harmful(OneOf(7), "Bad.", "Плохо."))], [], ["06"], ["07"]),
        ([field(Int(1), Satisfies(lambda value: value % 8 == 0, "eights", "восьмёрки"))], [], ["10"], ["11"]),
        ([field(Int(1), Range(1, COUNT))], [], ["05"], ["06"]),
        ([field(Int(1), Range(1, COUNT.derived(lambda count: count - 1, "less", "меньше")))], [], ["04"], ["05"]),
        ([field(Int(1), Range(1, WIDE))], [], ["09"], ["0A"]),
        ([field(Int(1), Range(1, ROWS)), field(Int(1), key="table")], [], ["0302", "FF01"], ["0402", "0001"]),
        ([field(Int(1), When("t", {0: Range(1, 4)}, Range(1, 6))), field(Int(1), key="t")], [], ["0601"], ["0600"]),
        (
            [field(Int(1), key="t"), Switch("t", {1: [field(Int(1), Range(0, 1))]}, [field(Int(1))])],
            [],
            ["0009"],
            ["0109"],
        ),
        ([ByLength({2: [field(Int(2), Range(0, 1))]}), Tail(field(Int(1)))], [], ["09", "0100"], ["0900"]),
        ([Repeat(field(Int(1), Range(0, 1)))], [], ["000100"], ["000200"]),
        ([field(Int(1), key="a"), field(Money(1), key="b")], [in_order("a", "b")], ["0164"], ["0163"]),
        ([field(Int(1), key="n"), field(Raw(), key="data")], [sized("data", "n", "n")], ["0200000000"], ["020000"]),
        ([field(Int(1))], [Relation(("x", COUNT), lambda x, count: x != count, "", "")], ["04"], ["05"]),
        (
            [Repeat(Group("rows", [field(Int(1), key="a"), field(Int(1), Range(0, 9), key="b")], "", ""))],
            [in_order("a", "b", within="rows")],
            ["01020303"],
            ["01020302", "0102030A"],
        ),
    ],
)
def test_a_limit_holds_in_both_checks(nodes, relations, good, bad):
    for sample in (*good, *bad):
        expected = sample in good
        assert verdicts(Layout(nodes), relations, bytes.fromhex(sample), {}, LEARNED) == (expected, expected), sample


@pytest.mark.parametrize("protocol", all_protocols(), ids=lambda protocol: protocol.id)
def test_the_generated_check_equals_the_plain_one(protocol):
    chance, outcomes = random.Random(15), set()
    for command in protocol.commands.values():
        layout, check = command.request, compile_check(command.request, command.limits)
        try:
            sample = layout.build({})
        except ValueError:
            sample = bytes(40)
        for _ in range(12):
            data = bytearray(sample + bytes(chance.choice((0, 0, 1, 9))))
            for _ in range(chance.randrange(5) if data else 0):
                data[chance.randrange(len(data))] = chance.choice((1, 1, 2, 0x31, 0xD0, chance.randrange(256)))
            values, _, missing, spans = layout.walk(bytes(data))
            plain = missing is None and not find_breaches(layout, command.limits, spans, Surroundings((values, {}), {}))
            assert check(bytes(data), 0, {}, {}) == plain, (command, data.hex())
            outcomes.add(plain)
    assert outcomes == {True, False}


@pytest.mark.parametrize("protocol", all_protocols(), ids=lambda protocol: protocol.id)
def test_every_request_field_has_a_limit_or_a_reason(protocol):
    unsettled = [
        f"{protocol.spell(code)} {each.key}"
        for code, command in protocol.commands.items()
        for each in unsettled_fields(command.request)
    ]
    assert not unsettled, ", ".join(unsettled)


@pytest.mark.parametrize("protocol", all_protocols(), ids=lambda protocol: protocol.id)
def test_limits_and_reports_name_fields_that_exist(protocol):
    for command in protocol.commands.values():
        asked = {each.key for each in command.request.fields}
        both = asked | {each.key for each in command.reply.fields}
        for relation in command.limits:
            assert {path.partition(".")[0] for path in relation.reads} <= both | nested(command), command
            assert relation.describe(command.request).ru
        for reported, source in command.reports.items():
            assert set(reported.per) <= both, command
            assert callable(source) or source.partition(".")[0] in both | nested(command), command


def nested(command):
    nodes = descend([*command.request.nodes, *command.reply.nodes])
    return {node.key for node in nodes if isinstance(node, Group | Repeat)}


def test_a_request_is_faultless_only_where_every_limit_is_known():
    assert is_fully_limited(Layout([field(Enum(1, NAMES)), field(Int(1), ANY_VALUE)]))
    assert not is_fully_limited(Layout([field(Int(1))]))
    assert not is_fully_limited(Layout([field(Int(1), NOT_DOCUMENTED)]))
