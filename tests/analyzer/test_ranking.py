"""What a report tells first, what it tells as one story, and what --strict makes of departures."""

import pytest

from analyzer.checkup.causes import EXPLAINS, stage
from analyzer.checkup.strictness import strictly
from analyzer.reports.check_text import CheckText
from analyzer.reports.check_wording import Checked
from analyzer.reports.marked import plain
from dissectors.language import Phrase
from tests.support.analysis import exchanges_of
from tests.support.findings import checked_up, made, with_findings
from tests.support.till import command, register, status


def text_of(exchanges, language="en"):
    return "\n".join(map(plain, CheckText(language).lines(Checked("a", checked_up(exchanges)))))


def test_each_cause_stands_before_its_effects():
    assert all(stage(cause) < stage(effect) for cause, effects in EXPLAINS.items() for effect in effects)


@pytest.mark.parametrize(
    ("seen", "order"),
    [
        ("1 no-link, 5 late-reply, 9 repeated-operation?", "repeated-operation no-link late-reply"),
        ("1 device-error, 9 no-link", "device-error no-link"),
        ("1 no-link, 9 device-error", "no-link device-error"),
        ("1 paper-out?, 9 device-error", "device-error paper-out"),
        ("1 nak?, 9 paper-out?", "paper-out nak"),
        ("1 device-error, 1 wrong-encoding?", "wrong-encoding device-error"),
        ("1 sum-mismatch?, 3 device-error", "sum-mismatch device-error"),
        ("1 sum-mismatch?, 9 device-error", "device-error sum-mismatch"),
        ("1 sum-mismatch?, 2 device-error, 2 bad-value", "bad-value device-error sum-mismatch"),
        ("1 no-reply, 2 noise?, 3 device-restart?", "device-restart no-reply noise"),
        ("1 no-reply, 9 device-restart?", "no-reply device-restart"),
        ("1 device-error, 2 device-restart?", "device-error device-restart"),
        ("1 link-rule?, 2 bad-checksum?, 5 no-reply", "link-rule bad-checksum no-reply"),
        ("1 no-reply, 2 late-reply?", "late-reply no-reply"),
    ],
)
def test_the_order(seen, order):
    """A question mark makes it a warning."""
    by_index = {}
    for index, id in map(str.split, seen.split(", ")):
        by_index.setdefault(int(index), []).append(made(id.rstrip("?"), "warning" if "?" in id else "error"))
    assert [problem.id for problem in checked_up(with_findings(by_index)).problems] == order.split()


def test_an_expired_shift_explains_vague_refusals_until_it_is_closed():
    script = command(status(status(register(), mode=3), mode=3, times=9), 0x8D, error=0x73)
    script = command(status(command(script, 0x41), mode=4), 0x8D, error=0x73)
    problems = checked_up(exchanges_of(script)).problems
    refusals = [problem for problem in problems if problem.id == "device-error"]
    assert (problems[0].id, [each.count for each in refusals]) == ("shift-expired", [1, 1])
    assert refusals[1].cause is not problems[0]


def test_a_refusal_and_its_cause_are_told_once():
    headline, advice = Phrase("No department 17", "Отдела 17 нет"), Phrase("Use 0 to 16.", "Допустимы 0–16.")
    cause = made("bad-value", "warning", headline=headline, advice=advice)
    exchanges = with_findings({2: [made("device-error", advice=Phrase("Check all.", "Проверьте всё.")), cause]})
    text = text_of(exchanges)
    assert text.startswith("✗ No department 17, at 10:00:00 (#2).\n  a: 1 error, 1 warning in 2 exchanges.\n")
    assert (
        "  ✗ No department 17 [bad-value]\n    It is bad-value.\n    Result: It is device-error. [device-error]\n"
        "    What to do: Use 0 to 16.\n"
    ) in text
    assert (text.count("Where:"), "Check all." in text) == (1, False)
    assert text_of(exchanges, "ru").startswith("✗ Отдела 17 нет — в 10:00:00 (#2).")


def test_departures_are_one_quiet_line_unless_strict():
    exchanges = with_findings({index: [made("bad-value", "info", departure=True, topic=index)] for index in (1, 2)})
    assert checked_up(strictly(exchanges)).counts == {"error": 0, "warning": 2, "info": 0}
    assert text_of(strictly(exchanges)).count("It is bad-value.") == 2
    quiet = text_of(exchanges)
    assert quiet.startswith("✓") and "the device let pass: 2. --strict lists them." in quiet
    assert "bad-value" not in quiet
