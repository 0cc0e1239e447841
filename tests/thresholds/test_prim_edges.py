"""Both sides of the boundaries in PRIM's rules, on synthetic traffic."""

import json

import pytest

from tests.support.prim_talk import DT, ITEM, OPEN, REFUND, START, TEA, TEA_TAG, TOTAL, cash, say, timeline, whole


def taken(total):
    """The items come to 372.22."""
    return [whole(TEA_TAG, total=total)]


def paid_by_tags(*amounts):
    tags = (f"<{tag}>{amount}" for tag, amount in zip((1031, 1081, 1215, 1216, 1217), amounts, strict=False))
    return [whole(TEA_TAG, *tags, error="1002")]


def cash_out(amount):
    return say("33", f"{DT}{amount};", error="1200")


def tax_group(group):
    return [whole(TEA_TAG, f"<105902>Чай|1.00|1.000|01{group:02X}0401|", total="373.22", error="6300")]


def dated(moment, error):
    """The register was last given 12:00 on the same day as `DT`."""
    return [START, say("30", moment, error=error)]


def model(build):
    return say("97", "", f"ПРИМ 21-ФА;v1;1234567;0000000001012345;7700000016;LPC1{build:03};1;")


def counters(count):
    """Each counter holds its own number."""
    return say("34", DT, "".join(f"{number}.00;" for number in range(1, count + 1)))


def systems(mask):
    return say("8F", "00;00;", f";;;{mask};00;")


# Words of a finding, the traffic for a value, the nearest value that brings the words, and the nearest that does not.
# fmt: off
EDGES = {
    "total a rouble above": ("The items come to 372.22", taken, "373.22", "373.21"),
    "total a rouble below": ("The items come to 372.22", taken, "371.22", "371.23"),
    "refused, a kopeck off": ("The items come to 372.22",
        lambda x: [whole(TEA_TAG, total=x, error="1002")], "372.23", "372.22"),
    "payments above": ("payments in the tags", lambda x: paid_by_tags("368.22", 1, 1, 1, x), "1.01", "1.00"),
    "payments below": ("payments in the tags", paid_by_tags, "372.21", "372.22"),
    "payments spelled out": (" = ", lambda x: paid_by_tags(*["1.00"] * x), 2, 1),
    "drawer": ("is to be paid out", lambda x: [cash("100.00"), cash_out(x)], "100.01", "100.00"),
    "drawer's gap": (": 0.01 short", lambda x: [cash("100.00"), cash_out(x)], "100.01", "100.02"),
    "kopecks": ("in kopecks", lambda x: [cash("100.00"), cash_out(x)], "10000.00", "10000.01"),
    "refund's second item": ("744.44 is to be paid out",
        lambda x: [cash(x), REFUND, ITEM, say("11", TEA, state=2, error="1200")], "744.43", "744.44"),
    "tax group": ("Item 2 has tax group", tax_group, 9, 8),
    "item number": ("Two items have",
        lambda x: [whole(TEA_TAG, TEA_TAG.replace("105901", f"1059{x}"), total="744.44", error="6100")], "01", "02"),
    "taxation systems": ("several taxation", lambda x: [systems(x), whole(TEA_TAG, error="6200")], "03", "02"),
    "clock back": ("earlier than", lambda x: dated(x, "7700"), "150326;1159;", "150326;1200;"),
    "clock ahead": ("over 24 hours after", lambda x: dated(x, "0800"), "160326;1201;", "160326;1200;"),
    "first new build": ("drawer has 27.00", lambda x: [model(x), counters(30), cash_out("50.00")], 100, 99),
    "last old build": ("drawer has 19.00", lambda x: [model(x), counters(30), cash_out("50.00")], 99, 100),
    "shortest old report": ("drawer has 19.00", lambda x: [counters(x), cash_out("50.00")], 19, 18),
    "longest old report": ("drawer has 19.00", lambda x: [counters(x), cash_out("50.00")], 26, 27),
    "free fields": ("but 2 follow", lambda x: [whole(TEA_TAG, "Текст", count=x, error="0100")], "03", "02"),
    "extra field's number": ("extra field: number 3",
        lambda x: [OPEN, say("11", f"Чай;{x}186.11;2.000;шт;01;;", state=1, error="0203")], ";;", ";"),
    "a byte in hex": ("Read as hex, that is",
        lambda x: [OPEN, say("11", f"Чай;;1.00;1.000;шт;{x};;", state=1, error="0C06")], "0A", "09"),
    "long message": ("number of fields 7", lambda x: [OPEN, say("11", TEA + x, state=1, error="0A00")], "", ";"),
    "underpaid": ("sum-mismatch",
        lambda x: [OPEN, ITEM, TOTAL, say("13", f"00;{x};;", state=4), say("14", state=4, error="0D00")],
        "372.21", "372.22"),
}
# fmt: on


@pytest.mark.parametrize("name", EDGES)
def test_each_side_of_a_boundary(name):
    def told(value):
        printed = timeline(traffic(value)).output("check", "--format", "json", "--strict")
        return "\n".join(f"{each['id']}: {each['text']}" for each in json.loads(printed)["findings"])

    words, traffic, brings, does_not = EDGES[name]
    assert words in told(brings)
    assert words not in told(does_not)
