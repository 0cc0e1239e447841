"""Synthetic faults, each written from the document: the cause comes first, and its healthy twin raises nothing."""

import re

import pytest

from analyzer.wording.summary import telling_values
from scripts.synthetic import Script
from tests.support.analysis import exchanges_of, standing
from tests.support.findings import checked_up
from tests.support.pilot_till import (
    CANCEL,
    CHECKED,
    CLOSE_NON_FISCAL,
    CODE,
    IN_SHIFT,
    READY,
    SALE,
    add_tags,
    begin,
    check_code,
    clock,
    close,
    command,
    correction,
    counter,
    frame,
    hdata,
    item,
    lost,
    marked,
    non_fiscal,
    number,
    parameter,
    pay,
    pchar,
    played,
    printed,
    refused,
    register,
    registration,
    rounding,
    set_clock,
    set_parameter,
    shift,
    shift_details,
    status,
    storage,
    tag,
    totalizer,
)  # fmt: skip

S, OPEN, SOLD = [status()], [status(), begin()], [status(), begin(), item()]
CASH_IN = [non_fiscal(1), pay("500", "500"), CLOSE_NON_FISCAL]
NOW = clock("2026-03-02 10:00")
INN, PHONE = tag(1203, b"770000000082"), tag(1008, b"+79001234567")


def reset(action):
    return command(208, bytes([0, action]) + bytes(16))


def header(lines):
    return command(304, hdata(b"Shop\n" * lines))


def tender(form):
    return command(309, b"\1" + pchar("КАРТА") + bytes([form]))


def reprint(document):
    return command(204, b"\7" + number(document, 4))


# What comes before, the wrong request, its error, the right request, and what is said first.
WRONG_REQUESTS = {
    "vat": (OPEN, item(vat=0), 12, item(), "bad-value VAT.*0"),
    "long name": (OPEN, item(name="Ч" * 129), 14, item(name="Ч" * 128), "bad-value 129.*128"),
    "long void": (SOLD, item(name="Чай" + "!" * 62, code=404), 12, item(code=404, total="0"), "bad-value 65.*64"),
    "places of a price": (OPEN, item("10.505"), 12, item("10.500"), "bad-value 10.505.*2 decimal"),
    "places of a quantity": (OPEN, item(quantity="0.3333"), 12, item(quantity="0.333"), "bad-value 0.3333.*3 decimal"),
    "no quantity": (OPEN, item(quantity="0"), 12, item(), "bad-value Quantity"),
    "negative price": (OPEN, item("-5.00"), 12, item("5.00"), "bad-value -5.00"),
    "barcode as a price": (OPEN, item("4600000000015"), 18, item(), "bad-value 4600000000015"),
    "item sum": (OPEN, item(amount="90.00"), 12, item(amount="100.50"), "sum-mismatch 90.00"),
    "operation": (S, begin(0), 12, begin(2), "bad-value Settlement type"),
    "system as a mask": (S, begin(system=32), 12, begin(system=6), r"bad-value 32.*mask for 6 \(patent"),
    "unregistered system": ([registration(2)], begin(), 12, begin(system=2), r"bad-value #1: 2 \(simplified"),
    "contact": (S, begin(contact="ivan.example.com"), 12, begin(contact="ivan@example.com"), "bad-value e-mail"),
    "long cashier": (S, begin(cashier="И" * 65), 12, begin(cashier="И" * 64), "bad-value 65.*64"),
    "tag of a shift": ([status(READY)], shift(400, tag(1021, b"Ann")), 12, shift(400, INN), "bad-tag-value only 1203"),
    "two tags": (OPEN, add_tags(PHONE + INN), 12, add_tags(PHONE), "bad-tag-value one too many"),
    "cashier twice": (OPEN, add_tags(tag(1021, b"Ann")), 0x8C, add_tags(INN), "duplicate-tag 1021.*402.*#2"),
    "refund corrected": (S, correction(2), 12, correction(3), "bad-value 2.*1.*3"),
    "correction short": (S, correction(cash="60"), 12, correction(cash="60", tags=tag(1215, number(4000))),
                         "sum-mismatch 40.00"),
    "rounded up": (SOLD, rounding("0.50"), 12, rounding("-0.50"), "bad-value 100.50 to 101.00"),
    "discount as rounding": (SOLD, rounding("-10.50"), 12, rounding("-0.50"), "bad-value -10.50"),
    "card above due": (SOLD, pay("101", tender=1), 12, pay("101", "-0.50"), "sum-mismatch 0.50"),
    "card above due, midway": ([item(), pay("50", "70")], pay("80", tender=1), 12, pay("70", tender=1),
                               "sum-mismatch 10.00.*70.00"),
    "underpaid, midway": ([item(), pay("50", "70")], close(), 3, pay("70"), "sum-mismatch 70.00"),
    "void of another item": (SOLD, item(name="Сыр", code=404), 12, item(code=404, total="0"), "sum-mismatch Сыр"),
    "void of another payment": ([*SOLD, pay()], pay(tender=1, code=410), 12, pay(due="100.50", code=410),
                                "sum-mismatch only 0.00"),
    "empty drawer": ([*S, parameter(47, "0"), totalizer(111, "300"), non_fiscal(2)], pay("500"), 12, pay("300", "300"),
                     "sum-mismatch 500.00.*300.00"),
    "clock in a shift": ([*S, NOW], set_clock("2026-03-02 11:00"), 12, set_clock("2026-03-02 10:04"),
                         "bad-value 60 min"),
    "clock set back": ([storage(shift=0)], set_clock("2026-03-02 08:00"), 0x15, set_clock("2026-03-02 12:00"),
                       "bad-value before the last.*09:00"),
    "old password": ([command(302, b"1234")], begin(), 15, command(430, b"\7", password=b"1234"), "bad-value 302.*#1"),
    "binary password": ([], command(430, b"\7", password=bytes(4)), 15, command(430, b"\7"), "bad-value binary"),
    "read-only": ([], set_parameter(50, "22"), 12, set_parameter(47, "0"), "bad-value read-only"),
    "write-only": ([], parameter(41, "1"), 12, parameter(42, "1"), "bad-value write-only"),
    "no such parameter": ([], parameter(70, "1"), 12, parameter(64, ""), "bad-value 70"),
    "speed": ([], set_parameter(11, "9600"), 12, set_parameter(11, "57600"), "bad-value 9600"),
    "milliseconds": ([], set_parameter(17, "60000"), 12, set_parameter(17, "6000"), "bad-value 30000"),
    "address": ([], set_parameter(6, "192.168.1.256"), 12, set_parameter(6, "192.168.1.255"), "bad-value 256"),
    "delay": ([], set_parameter(37, "125"), 12, set_parameter(37, "120"), "bad-value multiple of 10"),
    "font": ([], set_parameter(40, "D"), 12, set_parameter(40, "B"), "bad-value A, B or C"),
    "totalizer": ([], totalizer(20, "0"), 12, totalizer(19, "0"), "bad-value 20"),
    "counter": ([], counter(23, 0), 12, counter(22, 0), "bad-value 23"),
    "header": ([], header(11), 12, header(10), "bad-value 11 lines"),
    "picture": (OPEN, printed("[p9]"), 12, printed("[hc][p8]"), "bad-value 1 to 8"),
    "beep": ([], command(425, b"\1\1\0"), 12, command(425, b"\1\1\1"), "bad-value Repeats"),
    "form of a tender": ([], tender(0), 12, tender(1), "bad-value keeps its form"),
    "inn": ([status(7)], register(inn="770000000"), 12, register(), "bad-value 10 or 12"),
    "inn as a tag": ([status(7)], register(tags=tag(1018, b"7700000009  ")), 12, register(), "bad-value 1018"),
    "future document": ([storage()], reprint(99), 0x88, reprint(70), "bad-value 99.*70"),
    "counter as 126": ([], command(126, number(1)), 14, counter(1, 0), "length-mismatch 129"),
    "length high byte first": (OPEN, command(406, b"\0\0\x10" + PHONE), 14, add_tags(PHONE),
                               "length-mismatch high byte first"),
    "length in one byte": (OPEN, command(406, b"\0\x10" + PHONE), 14, add_tags(PHONE), "length-mismatch one byte"),
    "no password": (S, (402, begin()[1][4:], b""), 15, begin(), "length-mismatch password was left out"),
    "needless password": ([], command(101, b"0000\0"), 14, status(), "length-mismatch does not take"),
    "size of a decimal": (SOLD, command(409, bytes.fromhex("0000 12 4227")), 14, pay(), "length-mismatch less one"),
    "excise": (OPEN, item(tags=tag(1212, b"\2")), 0x99, item(tags=tag(1212, b"\1")), "bad-tag-value excise"),
    "no 2106": ([*CHECKED, *OPEN, marked(1)], marked(2, b""), 12, marked(2), "bad-tag-value 2106"),
    "code without GS": ([*CHECKED, *OPEN], marked(1, tag(2000, CODE.replace(b"\x1d", b""))), 0xBE, marked(1),
                        "wrong-state separators"),
    "registered twice": ([status(READY)], register(), 3, register(3), "wrong-state already registered"),
    "erased with a storage": ([status(READY)], reset(1), 3, reset(2), "wrong-state storage is connected"),
}  # fmt: skip

# What comes before the refusal, the request, its error, what should have come before, and what is said first.
WRONG_MOMENTS = {
    "no shift": ([status(READY)], begin(), 35, [status(READY), shift(400)], "wrong-state shift is closed.*400"),
    "shift twice": ([shift(400)], shift(400), 47, [shift(401)], "wrong-state #1"),
    "shift by 125": ([shift_details(0)], begin(), 3, [shift_details()], "wrong-state 125"),
    "receipt left open": (SOLD, begin(), 46, [*SOLD, CANCEL], "wrong-state receipt is open.*#2"),
    "no receipt": (S, item(), 34, OPEN, "wrong-state 402"),
    "item in a cash document": ([*S, non_fiscal(1)], item(), 29, OPEN, "wrong-state non-fiscal"),
    "receipt closed by 421": (SOLD, CLOSE_NON_FISCAL, 29, [non_fiscal(3)], "wrong-state receipt is open"),
    "money in a report": ([non_fiscal(3)], pay(), 29, [non_fiscal(1)], "wrong-state report"),
    "text with no document": (S, printed("Hi"), 34, [non_fiscal(3)], "wrong-state no document"),
    "header in a receipt": (OPEN, command(426, b"\1"), 3, S, "wrong-state 426"),
    "item after rounding": ([*SOLD, rounding("-0.50")], item(total="201"), 3, SOLD, "wrong-state rounded"),
    "unregistered": ([status(7)], shift(400), 30, [status(7), register()], "wrong-state not registered"),
    "storage closed": ([status(0x1F)], shift(400), 0x82, [status(READY)], "wrong-state storage is closed"),
    "no clock": ([status(13)], shift(400), 37, [status(13), set_clock("2026-03-02 10:00")], "wrong-state 301"),
    "blocked": ([status(0x82F)], begin(), 45, S, "wrong-state critical"),
    "no storage": ([status(0x20F)], shift(400), 0x80, [status(READY)], "wrong-state not connected"),
    "report in a shift": (S, command(202, b"\7\0\0", bytes(15)), 0x82, [status(READY)], "wrong-state shift is open"),
    "cover": ([status(IN_SHIFT | 1 << 26)], begin(), 8, S, "wrong-state cover open"),
    "mode 2 alone": ([*CHECKED, *OPEN], marked(2), 3, [*CHECKED, *OPEN, marked(1)], "wrong-state mode 1"),
    "mode 1 alone": ([*CHECKED, *SOLD, marked(1)], pay(), 3, SOLD, "wrong-state not finished"),
    "check not begun": (S, check_code(3), 0xB3, [check_code(1)], "wrong-state step 1"),
    "check not ended": ([check_code(1)], check_code(1), 0xB3, CHECKED, "wrong-state step 3"),
    "code unchecked": (OPEN, marked(1), 0xBE, [*CHECKED, *OPEN], "wrong-state no check"),
    "checks cleared": ([*CHECKED, command(416, b"\0"), *OPEN], marked(1), 0xBE, [*CHECKED, *OPEN],
                       "wrong-state 416.*#4"),
    "read not begun": ([command(323)], command(321, b"", hdata(b"1")), 3, [command(320, b"", hdata(b"1"))],
                       "wrong-state 320"),
    "clock behind": ([storage(), clock("2026-03-02 08:58")], begin(), 0x87, [storage(), NOW], "wrong-state 08:58"),
}  # fmt: skip

FAULTS = {
    **{name: ([*before, refused(wrong, error)], [*before, right], said)
       for name, (before, wrong, error, right, said) in WRONG_REQUESTS.items()},
    **{name: ([*before, refused(step, error)], [*proper, step], said)
       for name, (before, step, error, proper, said) in WRONG_MOMENTS.items()},
    "status afterwards": ([refused(begin(), 3), status(READY)],
                          [refused(begin(), 3), status(READY), shift(400), begin()], "wrong-state closed.*#2"),
    "clock read afterwards": ([refused(begin(), 0x87), storage(), clock("2020-01-01 00:00")], [storage(), NOW],
                              "wrong-state 2020"),
    "closed storage shown": ([status(0x1F)], [status(READY)], "not-ready closed"),
    "not printed": ([*S, *SALE[:3], refused(close(), 9)], [*S, *SALE[:3], refused(close(), 9), command(427, b"\2")],
                    "device-error 427"),
    "receipt twice": ([*S, counter(1, 4), *SALE[:3], lost(close()), *SALE, counter(1, 6)],
                      [*S, counter(1, 4), *SALE, *SALE, counter(1, 6)], "double-receipt 4.*6"),
    "cash in twice": ([*S, totalizer(111, "100"), *CASH_IN[:2], lost(CLOSE_NON_FISCAL), *CASH_IN,
                       totalizer(111, "1100")],
                      [*S, *CASH_IN, *CASH_IN], "repeated-operation 1100.00"),
    "sum of a cash in twice": ([*S, non_fiscal(1), lost(pay("500")), pay("500", "1000")],
                               [*S, non_fiscal(1), pay("500", "500"), pay("500", "1000")],
                               "repeated-operation 1000.00"),
    "payment twice": ([*SOLD, lost(pay("50")), pay("50", "0.50")], [*SOLD, pay("50", "50.50"), pay("50", "0.50")],
                      "repeated-operation 0.50"),
}  # fmt: skip


def complaints(steps):
    found = standing(exchanges_of(played(steps)))
    return [(each.id, each.text.en) for each in found if each.severity != "info" or each.departure]


@pytest.mark.parametrize("name", FAULTS)
def test_the_cause_comes_first_and_the_twin_is_healthy(name):
    _, healthy, said = FAULTS[name]
    finding_id, _, pattern = said.partition(" ")
    first = first_finding(name)
    assert first.id == finding_id
    assert first.severity == ("warning" if finding_id == "not-ready" else "error")
    assert re.search(pattern, f"{first.text.en} {first.advice and first.advice.en}")
    assert complaints(healthy) == []


@pytest.mark.parametrize(
    "after",
    [
        [CANCEL, *CASH_IN],
        [status(IN_SHIFT | 0x80), CLOSE_NON_FISCAL, *CASH_IN],
        [non_fiscal(2), pay("500", "500"), CLOSE_NON_FISCAL],
    ],
    ids=["cancelled", "closed again", "paid out"],
)
def test_a_lost_close_of_a_cash_document_is_not_always_a_double(after):
    assert [id for id, _ in complaints([*S, *CASH_IN[:2], lost(CLOSE_NON_FISCAL), *after])] == ["no-reply"]


@pytest.mark.parametrize(
    "steps",
    [
        [*OPEN, refused(item(name="Ч" * 129), 18)],
        [*SOLD, refused(pay("101", tender=1), 4)],
        [*OPEN, refused(begin(), 15)],
    ],
    ids=["a name for an overflow", "a sum for a fault", "a state for a password"],
)
def test_a_breach_is_not_blamed_for_an_error_that_it_cannot_cause(steps):
    assert [each.id for each in standing(exchanges_of(played(steps))) if each.severity == "error"] == ["device-error"]


def test_a_day_from_registration_to_the_closing_of_the_storage_is_healthy():
    morning = [
        status(1), refused(parameter(115, ""), 12), set_clock("2026-03-02 09:30"), storage(1, 0, document=0), header(3),
        set_parameter(12, "ofd.example.com"), set_parameter(13, "7777"), set_parameter(4, "2"), register(systems=0x22),
        status(READY), registration(0x22), refused(CANCEL, 34), refused(begin(system=2), 35), shift(400, INN),
        begin(system=2), CANCEL, totalizer(111, "0"), *CASH_IN,
    ]  # fmt: skip
    trade = [
        *CHECKED, begin(system=0, contact="+79001234567"), add_tags(tag(1192, b"order 7")), item("80.00", "0.255"),
        marked(1, total="20.40"), marked(2, total="120.90"), item(total="221.40"), item(code=404, total="120.90"),
        printed("[hc][f11]Thanks[u+]!"), rounding("-0.90", "120.00"), pay("20", "100", 7), pay("20", "120", 7, 410),
        pay("70", "50", 1), pay("100", "-50"), close("120.00"), status(), clock("2026-03-02 09:30:05"),
        set_clock("2026-03-02 09:31"), begin(2, 6), item(), pay(), close(), non_fiscal(3), printed("Slip"),
        CLOSE_NON_FISCAL, command(320, b"", hdata(b"1")), refused(command(321), 0x88),
        command(325, hdata(b"1"), hdata(b"")),
    ]  # fmt: skip
    evening = [command(430, b"\7"), shift(401), command(203, b"\7" + pchar("Ann") + hdata(b""), bytes(8)), status(0x1F)]
    assert complaints([*morning, *trade, *evening]) == []


def problems(steps):
    return [each.finding for each in checked_up(exchanges_of(played(steps))).problems]


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        (command(406, b"\0\0\x0c" + tag(1008, b"a@b.test")), add_tags(tag(1008, b"a@b.test"))),
        (add_tags(number(1008) + b"\0\x08a@b.test"), add_tags(tag(1008, b"a@b.test"))),
        (item(tags=number(1214) + b"\0\1\4"), item(tags=tag(1214, b"\4"))),
    ],
)
def test_a_length_sent_high_byte_first_is_named(wrong, right):
    assert "reverse order" in problems([*OPEN, refused(wrong, 14)])[0].headline.en
    assert complaints([*OPEN, right]) == []


def test_a_length_that_is_merely_too_large_is_not_called_reversed():
    assert "cut short" in problems([*OPEN, refused(add_tags(number(1008) + b"\0\x20a@b.test"), 12)])[0].text.en


@pytest.mark.parametrize(("version", "other", "sent"), [("2", "4", tag(2108, b"\0")), ("4", "2", tag(1197, b"kg"))])
def test_a_tag_of_another_ffd_version(version, other, sent):
    assert "has no tag" in problems([parameter(115, version), *OPEN, refused(item(tags=sent), 12)])[0].text.en
    assert complaints([parameter(115, other), *OPEN, item(tags=sent)]) == []


@pytest.mark.parametrize(("amount", "first"), [("1540", "sum-mismatch"), ("1450", "device-error")])
def test_a_card_above_the_total_in_an_excerpt(amount, first):
    assert problems([item("1450"), refused(pay(amount, tender=1), 12)])[0].id == first


@pytest.mark.parametrize(
    ("bit", "error", "state"), [(8, 19, "shift-expired"), (13, 133, "storage-expiring"), (16, 149, "ofd-backlog")]
)
def test_a_refusal_is_one_story_with_the_status_that_warned_of_it(bit, error, state):
    [story] = checked_up(exchanges_of(played([status(IN_SHIFT | 1 << bit), refused(begin(), error)]))).stories
    assert [each.id for each in (story.problem, *story.origins)] == ["device-error", state]


@pytest.mark.parametrize(("alerts", "words"), [(0x1000, "storage"), (0x4000, "controller"), (0x8000, "debug")])
def test_an_alert_bit_is_told_once(alerts, words):
    script = Script("pilot")
    for sequence in (1, 2):
        script.host(frame(sequence, number(101) + b"\0")).device("06")
        script.device(frame(sequence, number(101 | alerts) + status()[2]))
    [told] = standing(exchanges_of(script))
    assert (told.id, told.severity, words in told.text.en) == ("device-message", "info", True)


def test_a_resend_that_ran_once_is_no_error():
    found = problems([*OPEN, lost(item()), item(), pay(), close()])
    assert {each.id: each.severity for each in found} == {
        "no-reply": "warning", "link-rule": "warning", "repeated-operation": "info",
    }  # fmt: skip
    assert all("only once" in each.text.en and "may have" not in each.text.en for each in found)


def test_a_resend_that_ran_twice_is_one_story():
    [story] = checked_up(exchanges_of(played([*OPEN, lost(item()), item(total="201")]))).stories
    assert [each.id for each in (story.problem, *story.origins)] == ["repeated-operation", "no-reply", "link-rule"]


def test_a_reply_lost_elsewhere_too_stays_a_story_of_its_own():
    steps = [*OPEN, lost(item()), item(total="201"), lost(item(name="Хлеб")), CANCEL]
    assert "no-reply" in [story.problem.id for story in checked_up(exchanges_of(played(steps))).stories]


@pytest.mark.parametrize(
    ("bit", "headline", "advice"),
    [(9, "Storage not connected", "connector"), (10, "Storage does not match the register", "registration card")],
)
def test_a_fault_in_the_status_is_the_headline(bit, headline, advice):
    [fault] = problems([status(IN_SHIFT | 1 << bit)])
    assert (fault.headline.en, advice in fault.advice.en) == (headline, True)


@pytest.mark.parametrize(("bits", "summary"), [(IN_SHIFT, "Registered, Shift open"), (1, "Serial number set")])
def test_the_summary_of_a_status_leaves_out_what_is_always_set(bits, summary):
    assert telling_values(exchanges_of(played([status(bits)]))[0]).en == summary


def first_finding(name):
    return checked_up(exchanges_of(played(FAULTS[name][0]))).problems[0].first.finding


def test_the_host_is_not_blamed_for_a_blocked_storage():
    assert (first_finding("blocked").side, first_finding("no shift").side) == (None, "host")


def test_no_other_system_is_guessed_for_one_that_is_not_registered():
    assert "erhaps" not in first_finding("unregistered system").text.en
