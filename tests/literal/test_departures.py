"""Synthetic requests and states that a device lets pass or barely explains, each with a healthy twin."""

import pytest

from tests.support import pilot_till as pilot
from tests.support.analysis import exchanges_of
from tests.support.findings import checked_up
from tests.support.literal import output, shown

KKT, SCALE = "shtrih-kkt", "shtrih-print"


def strict_problems(protocol, request, reply):
    report = output(protocol, [(request, reply)], "check", "--strict")
    return [id for id in ("bad-value", "length-mismatch") if f"[{id}]" in report]


@pytest.mark.parametrize(
    ("protocol", "template", "reply", "wrong", "right", "id"),
    [
        (KKT, "29 1E000000 {} 03", "29 00 1E", "42", "02", "bad-value"),
        (KKT, "29 1E000000 {} 03", "29 00 1E", "12", "07", "bad-value"),
        (KKT, "4D 1E000000 0100 0500 01 01 {}", "4D 00 1E", "42", "8A", "bad-value"),
        (KKT, "FF33 1E000000 0000 20 00*{}", "FF33 00", 20, 32, "length-mismatch"),
        (KKT, "FF33 1E000000 0000 20 00*{}", "FF33 00", 40, 32, "length-mismatch"),
        (SCALE, "C2 '0030' 01 30 3C*{}", "C2 00", 30, 48, "length-mismatch"),
    ],
)
def test_only_a_strict_check_fails_an_accepted_departure(protocol, template, reply, wrong, right, id):
    assert strict_problems(protocol, template.format(wrong), reply) == [id]
    assert strict_problems(protocol, template.format(right), reply) == []
    assert "No errors or warnings" in output(protocol, [(template.format(wrong), reply)], "check")


@pytest.mark.parametrize(("mode", "is_stuck"), [("0A", True), ("0D", True), ("02", False)])
def test_a_mode_that_only_the_host_can_end_must_not_last(mode, is_stuck):
    poll = "10 1E000000", f"10 00 1E 9202 {mode} 00 00 9FDD 0000 00 0000 00"
    report = output(KKT, [poll] * 25, "check")
    assert ("[stuck-state]" in report) == is_stuck


def first_ids(steps):
    return [
        problem.id for problem in checked_up(exchanges_of(pilot.played(steps))).problems if problem.severity != "info"
    ]


def test_a_loose_tag_of_an_item_only_explains_a_refusal():
    phone = pilot.tag(1171, b"+79001234567")
    loose, nested = pilot.item(tags=phone), pilot.item(tags=pilot.tag(1224, phone))
    assert first_ids([pilot.begin(), pilot.refused(loose, 12)]) == ["bad-tag-value", "device-error"]
    assert first_ids([pilot.begin(), pilot.refused(nested, 12)]) == ["device-error"]
    assert first_ids([pilot.begin(), loose]) == []


@pytest.mark.parametrize(
    ("steps", "state", "first"),
    [
        ([pilot.status(0x12F), pilot.refused(pilot.begin(), 19)], "shift-expired", "device-error"),
        ([pilot.refused(pilot.command(430, b"\7"), 8), pilot.status(0x0800002F)], "paper-out", "paper-out"),
    ],
)
def test_a_state_and_the_refusal_for_it_are_one_story(steps, state, first):
    checkup = checked_up(exchanges_of(pilot.played(steps)))
    assert checkup.problems[0].id == first
    assert [[each.id for each in story.origins] for story in checkup.stories if not story.is_minor] == [[state]]


def test_a_serial_number_of_an_as_register_keeps_its_zeros():
    status = "55 1F 00 01 00 01 00 3F00 00 140426 1120 00045678 01 05 000212345678"
    (lines,) = shown("as-offline", [("02 12345678 75 0B", status)])
    assert [text for label, text in lines if label.startswith("Serial number")] == ["00045678"]
