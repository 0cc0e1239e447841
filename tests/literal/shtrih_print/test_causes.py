"""Faults written from the vendor's document: the cause comes first, and the healthy twin raises nothing."""

import pytest

from tests.literal.shtrih_print.shop import (
    Shop,
    ask,
    block,
    broadcast,
    counts,
    device,
    le,
    mode,
    record,
    status,
    to_other_scale,
    unanswered,
    wait,
)

OPENING = (device(), status())
CLEAR, ALLOW, FAST_ON, FAST_OFF = ask("18"), ask("0A"), ask("56", "01"), ask("56", "00")
SOLD = f"{le(12500, 4)} {le(500)} 00"
LABEL, ADD = ask("41", reply=SOLD), ask("E1")
PREFIXES = ask("76", reply="14 15 16")
DEAR = (ask("57", record(price=890_000)), ask("37", le(1)))
MENU, FAST, CALIBRATION, TOTAL = 1 << 12, 1 << 14, 1 << 10, 1 << 4


def on_platter(load, goods_type=0):
    return ask("3A", reply=f"11 {le(load)} 0000 {goods_type:02X}")


def basket(purchases):
    return ask("E0", reply=f"00*6 {purchases:02X}")


def layout(number=10, length=40):
    return f"{number:02X} {length:02X} 01*53"


def plus(count, **values):
    return [broadcast("57", record(plu, **values)) for plu in range(1, count + 1)]


# The command, a wrong request, the error, a right request, and what the cause must say.
VALUES = [
    ("57", record(plu=4001), 128, record(plu=4000), "PLU number|4001|4000"),
    ("57", record(plu=0), 128, record(), "PLU number|counted from 0"),
    ("57", record(code=2000123), 130, record(code=999999), "Goods code|2000123|999999"),
    ("57", record(price=1_000_000), 131, record(price=999_999), "Price|10000.00|9999.99"),
    ("57", record(days=10000), 132, record(days=9999), "Shelf life|10000"),
    ("57", record(tare=1501), 133, record(tare=1500), "Tare|1501|1500"),
    ("57", record(group=10000), 134, record(group=9999), "Group code|10000"),
    ("57", record(message=1001), 135, record(message=1000), "Message number|1001|1000"),
    ("57", record(image=0x83), 136, record(image=0x82), "image = 3"),
    ("57", record(date="311226"), 142, record(date="1F0C1A"), "Sell-by|BCD"),
    ("57", record(date="1E021A", days=0), 142, record(date="010101"), "Sell-by|1E 02 1A"),
    ("50", record(image=0x80, date=""), 136, record(image=2, date=""), "Image number|128"),
    ("55", "07 " + " ".join(map(record, range(1, 8))), 124, None, "Number of records|7"),
    ("52", "0100 05 'Состав':50", 129, "0100 04 'Состав':50", "Line number|5|1 to 4"),
    ("52", "E903 01 'Состав':50", 135, "E803 01 'Состав':50", "Message number|1001"),
    ("54", le(4001), 128, le(4000), "4001"),
    ("37", le(4001), 128, le(0), "4001"),
    ("45", le(5000), 128, le(0), "5000"),
    ("32", le(-5), 151, le(1500), "Tare|-5"),
    ("33", le(1_000_000, 4), 124, le(999_999, 4), "10000.00"),
    ("34", "64", 15, "63", "Quantity|100"),
    ("20", "03", 124, "02", "Decimal places|3"),
    ("21", "235959", 124, "173B3B", "Time|BCD"),
    ("22", "1A0302", 124, "02031A", "Date|2026-03-02"),
    ("25", "00", 107, "63", "Scale number|1 to 99"),
    ("28", le(15001), 124, le(15000), "15001|15000"),
    ("2B", "00401C46", 124, "0000AF42", "Exchange rate|9999.99"),
    ("49", "10", 124, "0F", "contrast|16"),
    ("4C", "00", 124, "01", "Rewinder"),
    ("71", "0D", 113, "0C", "Label format|13|12"),
    ("75", "08", 114, "07", "PAK110"),
    ("77", "00 0F", 111, "00 14", "15|20 to 29"),
    ("95", "03 'Магазин':28", 110, "02 'Магазин':28", "Line number|3"),
    ("A1", layout(number=9), 126, layout(), "Label format|9|10 to 12"),
    ("A1", layout(length=61), 124, layout(length=60), "Label length|61"),
    ("B1", "5B 01 01000000", 124, "5A 01 01000000", "Hot key|91|90"),
    ("B1", "01 01 A10F0000", 128, "01 01 A00F0000", "PLU number|4001"),
    ("C0", "0807 01 01 00*100", 161, "0A05 01 04 00*100", "3200|8 mm|7 mm"),
    ("C0", "0505 01 05 00*100", 164, None, "Block number|5"),
    ("C1", "03 07 00*7", 163, "03 12 00*18", "length 7|18"),
    ("C2", "01 24 00*36", 163, "01 30 00*48", "length 36|48"),
    ("D4", "03", 109, "02", "goods name|3"),
    ("16", "'12':4", 124, "'0012'", "New password|four ASCII digits"),
]

# The first finding and what it must say; the faulty steps; their healthy twin.
STORIES = {
    "write during clearing": (
        "wrong-state",
        "still clearing|18h",
        [CLEAR, ask("57", record(), 123)],
        [CLEAR, wait(5), ask("57", record())],
    ),
    "status during clearing of totals": (
        "wrong-state",
        "totals|19h",
        [ask("19"), mode(submode=2), ("11", "11 7B")],
        [ask("19"), mode(submode=2), mode(), status()],
    ),
    "weighing in fast upload": (
        "wrong-state",
        "fast upload|56h",
        [FAST_ON, ask("38", error=123)],
        [FAST_ON, FAST_OFF, ask("38", reply="0000")],
    ),
    "fast upload turned on by broadcast": (
        "wrong-state",
        "fast upload",
        [ALLOW, broadcast("56", "01"), counts(1, 1), ask("40", error=123)],
        [ALLOW, FAST_ON, broadcast("56", "00"), counts(1, 1), ask("40")],
    ),
    "fast upload left on": (
        "stuck-state",
        "Fast upload|not weigh",
        [FAST_ON, block(record()), wait(70), mode(FAST), mode(FAST)],
        [FAST_ON, wait(40), block(record()), wait(40), mode(FAST), FAST_OFF],
    ),
    "operator in the menu": ("wrong-state", "system menu", [mode(MENU), ask("18", error=123)], [mode(MENU), CLEAR]),
    "conversion in the menu": (
        "wrong-state",
        "system menu",
        [mode(MENU), ask("36", "01", 123)],
        [mode(TOTAL), ask("36", "01")],
    ),
    "calibration": (
        "wrong-state",
        "calibration",
        [mode(CALIBRATION), ask("D0", error=123)],
        [mode(CALIBRATION), device()],
    ),
    "urgent message": (
        "wrong-state",
        "urgent message|98h",
        [ask("98", "'Стоп':22"), ask("41", error=123)],
        [ask("98", "'Стоп':22"), wait(9), LABEL],
    ),
    "second 0Ah": ("wrong-state", "already allowed|0Bh", [ALLOW, ask("0A", error=123)], [ALLOW, counts(0, 0), ALLOW]),
    "heavy PAK110": (
        "wrong-state",
        "60 kg",
        [device(model="01"), status(kilograms=60), ask("38", error=123)],
        [device(model="01"), ask("38", reply="0000")],
    ),
    "printing off": (
        "wrong-state",
        "turned off|27h",
        [ask("27", "00"), ask("41", error=115)],
        [ask("27", "01"), LABEL],
    ),
    "nothing to copy": ("wrong-state", "no label to copy|41h", [ask("43", error=127)], [LABEL, ask("43")]),
    "goods selected": (
        "wrong-state",
        "PLU 12 is selected",
        [ask("37", le(12)), LABEL, ask("35", "01", 141)],
        [ask("37", le(12)), LABEL],
    ),
    "running total in use": (
        "wrong-state",
        "purchases: 2",
        [ADD, ADD, ask("19", error=145)],
        [ADD, ask("E3"), ask("19")],
    ),
    "empty running total": ("wrong-state", "empty|E1h", [ADD, ask("E3"), ask("42", error=146)], [ADD, ask("42")]),
    "serial command over UDP": ("wrong-state", "serial line", [ask("17", error=167)], []),
    "sync mode for a PLU": (
        "wrong-state",
        "sync mode",
        [lambda shop: shop.talk(ask("57", record(), 167), start=3)],
        [lambda shop: shop.talk(LABEL, start=3)],
    ),
    "prefix in use": (
        "bad-value",
        "21|piece goods",
        [PREFIXES, ask("77", "00 15", 100)],
        [PREFIXES, ask("77", "01 17"), ask("77", "00 15"), ask("77", "00 15")],
    ),
    "hot key function of 4.5": (
        "bad-value",
        "firmware 4.5|4.1",
        [status(firmware="41"), ask("B1", "01 04 00*4", 124)],
        [ask("B1", "01 04 00*4")],
    ),
    "binary password": ("bad-value", "ASCII|binary", [ask("D0", error=122, password="1E000000")], []),
    "old password": (
        "bad-value",
        "old password|#3",
        [ask("16", "'1234'"), ask("40", error=122)],
        [ask("16", "'1234'"), ask("40", password="'1234'")],
    ),
    "fewer records than the count": ("length-mismatch", "252|170", [ask("55", f"03 {record(1)} {record(2)}", 121)], []),
    "another password": ("device-error", "differs|#3", [ask("40"), ask("40", error=122, password="'1111'")], []),
    "ends in fast upload": (
        "stuck-state",
        "still on",
        [FAST_ON, block(record()), mode(FAST)],
        [FAST_ON, block(record())],
    ),
    "vendor's password": ("device-error", "another password", [ask("40"), ask("30", error=122)], []),
    "UTF-8 name": (
        "wrong-encoding",
        "UTF-8|Сыр твёрдый",
        [ask("57", record(name="utf8'Сыр твёрдый':28"))],
        [ask("57", record(name="'Сыр твёрдый':28"))],
    ),
    "true length in a block": (
        "length-mismatch",
        "58h|FFh",
        [lambda shop: shop.talk(block(record(), error=121), length=88)],
        [block(record())],
    ),
    "bad record in a block": (
        "bad-value",
        "record 2",
        [block(record(1), record(2, code=0), record(3), error=130, stopped_at=2)],
        [block(*map(record, range(1, 7)))],
    ),
    "the error picks among two breaches": ("bad-value", "Tare", [ask("57", record(days=10000, tare=2000), 133)], []),
    "cleared and not written": (
        "device-error",
        "18h|PLU 2 has not been written",
        [CLEAR, mode(), block(record(1)), ask("37", le(2), 140)],
        [CLEAR, mode(), ask("58", le(2), 140)],
    ),
    "group code as a prefix": (
        "bad-value",
        "group code 150",
        [ask("73", "01"), ask("57", record(group=150)), ask("37", le(1)), ask("41", error=108)],
        [],
    ),
    "scale number equals a prefix": (
        "bad-value",
        "Scale number|both 22",
        [PREFIXES, ask("25", "16"), ask("41", error=102)],
        [],
    ),
    "no clash is known": ("device-error", "Scale number — 21", [PREFIXES, ask("41", error=102)], []),
    "zero price": ("bad-value", "price is 0.00", [ask("33", "00*4"), ask("41", error=20)], []),
    "empty platter": ("wrong-state", "0.000 kg", [ask("33", le(100, 4)), ask("41", error=20)], []),
    "cost": (
        "sum-mismatch",
        "1.350 kg × 8900.00 = 12015.00|PLU 1",
        [*DEAR, on_platter(1350), ask("41", error=153)],
        [*DEAR, on_platter(1123), LABEL],
    ),
    "cost of pieces": (
        "sum-mismatch",
        "2 pcs × 8900.00",
        [*DEAR, on_platter(2, 1), ask("E1", error=153)],
        [*DEAR, on_platter(1, 1), ADD],
    ),
    "cost, not weighed": ("sum-mismatch", "8900.00|1.123 kg", [*DEAR, ask("41", error=153)], [*DEAR, LABEL]),
    "too heavy": ("bad-value", "15.200 kg|15 kg", [on_platter(15200), ask("41", error=16)], [on_platter(15000), LABEL]),
    "heavy tare": (
        "bad-value",
        "1.600 kg|1500 g",
        [on_platter(1600), ask("31", error=151)],
        [on_platter(900), ask("31")],
    ),
    "unsettled weight": (
        "device-error",
        "fixed — no",
        [status(unit=0), ask("41", error=152)],
        [ask("41", error=152), LABEL],
    ),
    "command of a later protocol": ("device-error", "1.2|1.1", [device("0101"), ask("57", record(), 120)], []),
    "label printed twice": (
        "repeated-operation",
        "7 to 9|ran twice",
        [unanswered(LABEL), LABEL, status(label=9)],
        [LABEL, LABEL, status(label=9)],
    ),
    "purchase added twice": (
        "repeated-operation",
        "0 to 3|ran twice",
        [unanswered(ADD), ADD, ADD, basket(3)],
        [ADD, ADD, basket(2)],
    ),
    "overload": ("hardware-fault", "overload", [status(unit=0x40)], []),
    "late collisions": ("hardware-fault", "0 to 3", [status(late=3)], [status()]),
    "clearing failed": ("clearing-failed", "failed", [CLEAR, mode(submode=8)], [CLEAR, mode(submode=1), mode()]),
    "broadcast beyond the table": ("bad-value", "4001|4000", [ALLOW, broadcast("57", record(4001)), counts(1, 0)], []),
    "broadcast beyond the smaller scale": (
        "bad-value",
        "Tare|700|600",
        [ALLOW, to_other_scale(status(kilograms=6)), to_other_scale(ALLOW), *plus(1, tare=700)],
        [ALLOW, to_other_scale(status(kilograms=6)), *plus(1, tare=700), counts(1, 1)],
    ),
    "broadcast of a 1.6 record": (
        "bad-value",
        "Price",
        [ALLOW, *plus(2, price=0x03003039)],
        [device("0106"), ALLOW, *plus(3, price=0x03003039, image=0x23), counts(3, 3)],
    ),
    "broadcast lost": (
        "broadcast-failed",
        "10 commands|received 6",
        [ALLOW, *plus(10), counts(6, 6)],
        [ALLOW, *plus(10), counts(10, 10), ALLOW, *plus(2), counts(2, 2)],
    ),
    "broadcast without 0Ah": ("wrong-state", "0Ah", [*plus(3), counts(0, 0)], []),
    "broadcast after 0Bh": ("wrong-state", "0Ah|#5", [ALLOW, *plus(1), counts(1, 1), *plus(2)], []),
    "one scale was forgotten": (
        "broadcast-failed",
        "no 0Ah",
        [ALLOW, *plus(3), counts(3, 3), to_other_scale(counts(0, 0))],
        [ALLOW, to_other_scale(ALLOW), *plus(3), counts(3, 3), to_other_scale(counts(3, 3))],
    ),
    "broadcast to another port": (
        "broadcast-failed",
        "1112|1111",
        [ALLOW, *[broadcast("57", record(n), 1112) for n in (1, 2)], counts(0, 0)],
        [],
    ),
    "broadcast during clearing": (
        "wrong-state",
        "clearing",
        [ALLOW, CLEAR, *plus(2), wait(9), counts(2, 0)],
        [ALLOW, CLEAR, mode(submode=0x40), *plus(2), counts(2, 2)],
    ),
    "clearing by broadcast": ("wrong-state", "18h|broadcast", [ALLOW, broadcast("18"), counts(0, 0)], []),
}


def assert_first(steps, finding_id, words):
    first = Shop(*OPENING, *steps).findings()[0]
    assert first["id"] == finding_id
    assert [word for word in words.split("|") if word not in first["text"]] == []


@pytest.mark.parametrize(
    ("code", "wrong", "error", "right", "words"), VALUES, ids=[f"{row[0]} {row[4]}" for row in VALUES]
)
def test_a_refused_value_is_named(code, wrong, error, right, words):
    assert_first([ask(code, wrong, error)], "bad-value", words)


def test_the_nearest_right_values_raise_nothing():
    steps = [ask(code, right) for code, _, _, right, _ in VALUES if right]
    assert Shop(*OPENING, *steps).findings("--strict") == []


@pytest.mark.parametrize("name", STORIES)
def test_the_cause_comes_first(name):
    finding_id, words, faulty, healthy = STORIES[name]
    assert_first(faulty, finding_id, words)
    assert Shop(*OPENING, *healthy).findings("--strict") == []


@pytest.mark.parametrize(
    ("step", "words"),
    [
        (ask("57", record(plu=4001), 128), "“PLU number” is 4001"),
        (block(record(1, tare=5), record(2, tare=700), error=133, stopped_at=2), "“Tare” is 700 g"),
        (ask("28", le(7000), 124), "“Auto-print weight” is 7000 g"),
        (ask("77", "02 15", 105), "set to 21"),
    ],
)
def test_a_value_is_named_where_the_scale_has_not_told_its_limit(step, words):
    first = Shop(step).findings()[0]
    assert (first["id"], words in first["text"]) == ("bad-value", True)


def test_of_two_breaches_the_verdict_names_the_one_that_the_error_does():
    assert "Tare" in Shop(*OPENING, ask("57", record(days=10000, tare=2000), 133)).run("check")[1].splitlines()[0]


def test_a_label_out_of_position_is_told_only_where_there_is_paper():
    told = ["not in position." in Shop(status(printer=bits)).run("decode")[1] for bits in (0x01, 0x00, 0x05)]
    assert told == [True, False, False]


def test_the_layout_outlives_a_change_of_the_hosts_port():
    steps = [device("0106"), lambda shop: setattr(shop, "port", 2001), ask("57", record(image=0x0F))]
    assert Shop(*steps).findings("--strict") == []


def test_a_lock_is_told_before_the_wrong_passwords_that_led_to_it():
    shop = Shop(*OPENING, *[ask("40", error=122)] * 5, ask("40", error=170))
    assert "lock" in shop.run("check")[1].splitlines()[0]


def test_a_counter_clears_a_repeated_label():
    findings = Shop(*OPENING, unanswered(LABEL), LABEL, status(label=8)).findings()
    assert "repeated-operation" not in [finding["id"] for finding in findings]


def test_a_stopped_block_names_what_was_not_written():
    refused = block(record(5), record(6, code=0), record(7), error=130, stopped_at=6)
    text = Shop(*OPENING, refused, ask("37", le(7), 140)).run("check")[1]
    assert "not written: PLU 6, 7" in " ".join(text.split())
    assert "its write was refused at #3" in " ".join(text.split())


def test_a_label_cut_short_is_no_error():
    assert [each["severity"] for each in Shop(*OPENING, ask("41", error=9, reply=SOLD)).findings()] == ["warning"]


def test_an_accepted_fourth_price_byte_proves_the_newer_layout_unless_the_version_is_known():
    upload = block(record(1), record(2, price=0x03003039))
    assert "123.45" in Shop(status(), upload).run("receipts")[1]
    assert Shop(status(), upload).findings("--strict") == []
    assert "503439.93" in Shop(*OPENING, upload).run("receipts")[1]


def test_a_date_beside_a_shelf_life_is_its_start():
    assert "start of shelf life" in Shop(ask("57", record(days=10, date="01031A"))).run("decode")[1]
    assert "start of shelf life" not in Shop(ask("57", record(days=0, date="01031A"))).run("decode")[1]


def test_messages_are_an_upload():
    text = Shop(*OPENING, ask("52", "0700 01 'Состав':50"), ask("52", "0700 05 'Соль':50", 129)).run("receipts")[1]
    assert all(part in text for part in ("Message upload", "written: 1, rejected: 1", "7  1  Состав", "error 81h"))


def test_a_healthy_day_passes_the_strict_check():
    night = [
        CLEAR, mode(submode=1), wait(3), mode(), ask("22", "02031A"), ask("21", "0A0000"), FAST_ON,
        *(block(*(record(plu, plu, message=plu % 3) for plu in range(first, first + 5))) for first in range(1, 100, 5)),
        ask("52", "0100 01 'Состав: молоко, соль':50"), FAST_OFF, ask("58", le(200), 140), PREFIXES,
        ALLOW, to_other_scale(ALLOW), broadcast("56", "01"), *plus(20), broadcast("56", "00"),
        counts(22, 22), to_other_scale(counts(22, 22)),
    ]  # fmt: skip
    sale = [
        mode(1 << 9), ask("37", le(3)), ask("39", error=152, reply="F401 A8610000 D4300000 00"), ask("31"),
        ask("3A", reply="19 F401 0A00 00"), LABEL, ADD, ask("43"), ask("42"), ask("E3"), ask("37", le(0)), mode(MENU),
        wait(120),
    ]  # fmt: skip
    evening = [ask("61", reply="00*12"), ask("45", le(0)), ask("19"), mode(submode=2), mode(), status(label=40)]
    assert Shop(*OPENING, *night, *sale * 10, *evening).run("check", "--strict")[0] == 0


def test_a_weight_that_does_not_bear_the_error_out_is_not_blamed():
    shop = Shop(*OPENING, *DEAR, on_platter(500), ask("41", error=153))
    assert [each["id"] for each in shop.findings()] == ["device-error"]


def test_a_resent_0ah_may_be_refused():
    found = Shop(*OPENING, unanswered(ALLOW), ask("0A", error=123)).findings()
    assert "device-error" not in [each["id"] for each in found]
    assert Shop(*OPENING, ask("0A", error=123)).findings()[0]["id"] == "device-error"


def test_a_broadcast_record_of_1_6_is_wrong_only_for_an_older_scale():
    upload = [status(), ALLOW, broadcast("57", record(price=0x0300_3039)), counts(1, 1)]
    assert Shop(*upload).findings("--strict") == []
    assert Shop(device(), *upload).findings()[0]["id"] == "bad-value"
