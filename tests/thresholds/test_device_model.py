"""Both sides of each limit in docs/device-model.md."""

import pytest

from tests.literal.shtrih_print.shop import Shop, ask, broadcast, device, mode, record, status, wait
from tests.support.literal_polls import register_status
from tests.support.timeline import Timeline

CUT = "25 1E000000 00"
FAST_UPLOAD = 1 << 14
# A shop's datagrams are this far apart.
STEP = 0.02


def refused(times, error="73"):
    log = Timeline("shtrih-kkt")
    for time in times:
        log.talk((CUT, f"25 {error}"), at=time)
    return log


@pytest.mark.parametrize(("count", "is_loop"), [(4, False), (5, True)])
def test_five_refusals_are_a_loop(count, is_loop):
    assert bool(refused(range(count)).severities("retry-loop")) == is_loop


@pytest.mark.parametrize(("pause", "is_loop"), [(120, True), (120.001, False)])
def test_the_refusals_of_a_loop_are_two_minutes_apart_at_most(pause, is_loop):
    assert bool(refused([0, 1, 2, 3, 3 + pause]).severities("retry-loop")) == is_loop


@pytest.mark.parametrize(("excess", "is_cured"), [(0, True), (0.001, False)])
@pytest.mark.parametrize(("error", "seconds"), [("73", 60), ("6B", 600)])
def test_a_success_cures_a_refusal_for_a_minute_or_for_ten_with_no_paper(error, seconds, excess, is_cured):
    log = refused([0], error).talk((CUT, "25 00 1E"), at=seconds + excess)
    assert (log.severities("device-error") == ["info"]) == is_cured


@pytest.mark.parametrize(("seconds", "is_stuck"), [(29.999, False), (30, True)])
def test_a_date_stays_unconfirmed_for_thirty_seconds(seconds, is_stuck):
    log = Timeline("shtrih-kkt").talk(register_status(mode=6)).talk(register_status(mode=6), at=seconds)
    assert bool(log.severities("stuck-state")) == is_stuck


def scale_findings(*steps):
    return [finding["id"] for finding in Shop(device(), status(), *steps).findings()]


@pytest.mark.parametrize(("seconds", "expected"), [(59.999, []), (60, ["stuck-state"])])
def test_fast_upload_idles_for_a_minute(seconds, expected):
    idling = wait(seconds - 2 * STEP), mode(FAST_UPLOAD)
    assert scale_findings(ask("56", "01"), *idling, ask("56", "00")) == expected


@pytest.mark.parametrize(("seconds", "expected"), [(4.999, ["wrong-state"]), (5, [])])
def test_a_broadcast_within_five_seconds_of_a_clearing(seconds, expected):
    assert scale_findings(ask("0A"), ask("18"), wait(seconds - 2 * STEP), broadcast("57", record())) == expected
