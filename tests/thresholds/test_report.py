"""Both sides of the limits that shape the reports of `check` and `receipts`."""

import json
import re

import pytest

from tests.support.literal_families import pilot
from tests.support.literal_polls import HEALTHY
from tests.support.timeline import Timeline
from tests.thresholds.test_documents import RECEIPTS

POLL, BEEP = HEALTHY["shtrih-kkt"], ("13 1E000000", "13 00 1E")


@pytest.mark.parametrize(("polls", "runs"), [(19, []), (20, [20])])
@pytest.mark.parametrize("protocol", HEALTHY)
def test_a_run_is_twenty_polls(protocol, polls, runs):
    assert [run["count"] for run in Timeline(protocol).talk(*[HEALTHY[protocol]] * polls).report()["polling"]] == runs


@pytest.mark.parametrize(("polls", "runs"), [(19, 0), (20, 1)])
def test_a_run_that_has_ended(polls, runs):
    assert len(Timeline("shtrih-kkt").talk(*[POLL] * polls, BEEP).report()["polling"]) == runs


def test_the_ten_longest_runs():
    log = Timeline("shtrih-kkt")
    for polls in range(20, 31):
        log.talk(*[POLL] * polls, BEEP)
    assert [run["count"] for run in log.report()["polling"]] == list(range(21, 31))


def test_a_problem_lists_its_first_twenty_exchanges():
    problems = Timeline("shtrih-kkt").talk(*[("13 1E000000", "13 4F")] * 21).report()["problems"]
    (problem,) = (each for each in problems if each["id"] == "device-error")
    assert (problem["count"], problem["indexes"], problem["last_index"]) == (21, list(range(1, 21)), 21)


@pytest.mark.parametrize(
    ("digits", "checks_off", "has_latency"),
    [(2, [], True), (1, ["coarse-clock"], True), (0, ["coarse-clock"], False), (None, ["no-times"], False)],
)
def test_the_step_of_the_clock(digits, checks_off, has_latency):
    report = Timeline("shtrih-kkt", digits).request(BEEP[0]).reply(BEEP[1], at=2).report()
    assert [limit["id"] for limit in report["devices"][0]["checks_off"]] == checks_off
    assert any(timing["reply_ms"] for timing in report["timing"]) == has_latency


def test_a_page_holds_1500_exchanges():
    page = Timeline("shtrih-kkt").talk(*[BEEP] * 1501).output("check", "--format", "html")
    assert len(re.findall(r'<details[^>]* class="exchange', page)) == 1500


@pytest.mark.parametrize(("seconds", "uploads"), [(59.999, 1), (60.001, 2)])
def test_a_minutes_pause_ends_an_upload(seconds, uploads):
    plu = "50 '0030' 0100 02000000 'Чай':28 00*28 39300000 0300 0400 0500 0600 07 00*4", "50 00"
    log = Timeline("shtrih-print").talk(plu).talk(plu, at=seconds)
    assert len(json.loads(log.output("receipts", "--format", "json"))["plu_uploads"]) == uploads


@pytest.mark.parametrize(("polls", "is_quoted"), [(2, True), (3, False)])
@pytest.mark.parametrize(
    ("protocol", "refusal", "explanation"),
    [
        ("shtrih-kkt", ("13 1E000000", "13 33"), ("6B 33", "6B 00 'Нет ИНН'")),
        ("pilot", pilot(408, "00", error=12), pilot(130, "6400", "07 'Нет ИНН'")),
    ],
)
def test_the_devices_explanation_must_follow_soon(protocol, refusal, explanation, polls, is_quoted):
    (finding,) = Timeline(protocol).talk(refusal, *[HEALTHY[protocol]] * polls, explanation).report()["findings"]
    assert ("Нет ИНН" in finding["text"]) == is_quoted


@pytest.mark.parametrize(("receipts", "is_cut"), [(100, False), (101, True)])
def test_a_page_holds_100_receipts(receipts, is_cut):
    page = Timeline("shtrih-kkt").talk(*RECEIPTS["shtrih-kkt"] * receipts).output("check", "--format", "html")
    assert ("Shown: 100 of" in page) == is_cut
