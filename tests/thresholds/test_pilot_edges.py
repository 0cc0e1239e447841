"""Both sides of the boundaries in Pilot's own rules, from synthetic traffic."""

import pytest

from tests.support import pilot_till as till
from tests.support.analysis import exchanges_of, standing
from tests.support.pilot_till import begin, clock, command, item, pay, refused, set_clock, status, storage

SOLD = [status(), begin(), item("100.50")]


def told(*steps):
    return "\n".join(finding.text.en for finding in standing(exchanges_of(till.played(steps))))


@pytest.mark.parametrize(("new", "is_early"), [("08:59:59", True), ("09:00:00", False)])
@pytest.mark.parametrize("last", ["09:00:00", "09:00:40"])
def test_the_clock_may_go_back_to_the_last_documents_minute(last, new, is_early):
    text = told(storage(shift=0, last=f"2026-03-02 {last}"), refused(set_clock(f"2026-03-02 {new}"), 12))
    assert ("before the last fiscal document" in text) == is_early


@pytest.mark.parametrize(("new", "is_early"), [("09:59:59", True), ("10:00:00", False)])
def test_a_signed_document_is_dated_by_the_clock(new, is_early):
    text = told(status(), clock("2026-03-02 10:00:40"), *till.SALE, refused(set_clock(f"2026-03-02 {new}"), 12))
    assert ("before the last fiscal document: 2026-03-02 10:00:00" in text) == is_early


@pytest.mark.parametrize(
    ("new", "is_far"), [("10:05:03", False), ("10:05:04", True), ("09:54:57", False), ("09:54:56", True)]
)
def test_the_clock_may_move_five_minutes_and_three_seconds(new, is_far):
    text = told(status(), clock("2026-03-02 10:00"), refused(set_clock(f"2026-03-02 {new}"), 12))
    assert ("moves the clock" in text, "by 5.1 min" in text) == (is_far, is_far)


@pytest.mark.parametrize(
    ("now", "error", "is_behind"),
    [
        ("08:54:57", 0, False),
        ("08:54:56", 0, True),
        ("09:00:00", 0x87, False),
        ("08:59:59", 0x87, True),
        ("08:59:59", 0x97, True),
        ("08:59:59", 0x88, False),
    ],
)
def test_a_clock_behind_the_last_document(now, error, is_behind):
    refusal = [refused(till.shift(400), error)] if error else []
    assert ("is behind the last" in told(storage(shift=0), clock(f"2026-03-02 {now}"), *refusal)) == is_behind


@pytest.mark.parametrize(
    ("amount", "result"),
    [("-0.50", None), ("-0.51", "99.99"), ("0.49", None), ("0.50", "101.00"), ("-0.99", "99.51"), ("-1.00", None)],
)
def test_a_rounding_under_a_rouble_keeps_the_roubles(amount, result):
    text = told(*SOLD, refused(till.rounding(amount), 12))
    assert f"from 100.50 to {result}." in text if result else "takes the total" not in text


@pytest.mark.parametrize(("amount", "is_above"), [("100.50", False), ("100.51", True)])
@pytest.mark.parametrize("before", [SOLD, [item()]])
def test_a_card_payment_is_told_by_how_much_it_is_over(before, amount, is_above):
    text = told(*before, refused(pay(amount, tender=1), 12))
    assert ("non-cash payment" in text, "is 0.01 more" in text) == (is_above, is_above)


@pytest.mark.parametrize(("due", "is_short"), [("0", False), ("0.01", True)])
def test_a_close_with_a_kopeck_due(due, is_short):
    assert ("still to pay" in told(item(), pay("50", due), refused(till.close(), 12))) == is_short


@pytest.mark.parametrize(("amount", "is_blamed"), [("0", False), ("0.01", True)])
def test_a_void_of_an_unused_tender(amount, is_blamed):
    assert ("was paid that way" in told(*SOLD, pay(), refused(pay(amount, tender=1, code=410), 12))) == is_blamed


@pytest.mark.parametrize(("amount", "is_short"), [("60.00", False), ("60.01", True)])
def test_cash_paid_out_adds_up_less_its_voids(amount, is_short):
    opened = status(), till.totalizer(111, "100.00"), till.non_fiscal(2)
    text = told(*opened, pay("50", "50"), pay("10", "40", code=410), refused(pay(amount), 12))
    assert ("paid out in cash" in text, "100.01 is to be paid out" in text) == (is_short, is_short)


@pytest.mark.parametrize(("asked", "is_missing"), [(70, False), (71, True)])
def test_a_reprint_beyond_the_last_document(asked, is_missing):
    text = told(storage(document=70), refused(command(204, b"\7" + till.number(asked, 4)), 12))
    assert ("the last one is 70" in text) == is_missing


@pytest.mark.parametrize("kind", [1, 2, 3, 29, 30, 31, 32])
def test_the_kinds_of_excise_goods(kind):
    text = told(status(), begin(), refused(item(tags=till.tag(1212, bytes([kind]))), 0x99))
    assert ("sent as excise goods" in text) == (kind in (2, 30, 31))


@pytest.mark.parametrize(("others", "is_remembered"), [(255, True), (256, False)])
def test_the_last_256_marking_codes_are_remembered(others, is_remembered):
    checks = [till.check_code(3, b"02%03d" % each) for each in range(others)]
    text = told(till.check_code(1), till.check_code(4), *checks, refused(till.marked(1), 0xBE))
    assert ("result was dropped" in text, "shows no check" in text) == (is_remembered, not is_remembered)


@pytest.mark.parametrize(("version", "is_old"), [("1", True), ("2", True), ("3", True), ("4", False), ("5", False)])
def test_marking_needs_ffd_1_2(version, is_old):
    text = told(till.parameter(115, version), refused(till.check_code(1), 0xB2))
    assert ("Marking needs FFD 1.2, and parameter 115" in text) == is_old


@pytest.mark.parametrize("index", [23, 24, 25, 26])
def test_the_oism_parameters_are_quoted(index):
    text = told(till.parameter(index, "7"), refused(till.check_code(1), 0x30))
    assert (f"Parameter {index} is “7”" in text) == (index in (24, 25))


@pytest.mark.parametrize(
    ("data", "slip"),
    [(b"\0\5", "in reverse order"), (b"\5", "sent as one byte"), (b"\0\6", None), (b"\0\4", None), (b"\6", None)],
)
def test_a_length_slip_must_fit_exactly(data, slip):
    text = told(refused(command(406, b"\0" + data + till.tag(1008, b"a")), 12))
    assert slip in text if slip else "fits exactly" not in text
