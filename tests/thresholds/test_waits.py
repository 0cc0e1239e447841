"""Both sides of each limit of `stuck-state` and of the other counts of refusals in docs/findings.md."""

import pytest

from tests.support.literal_families import pilot
from tests.support.literal_polls import HEALTHY, as_status, pilot_status, prim_status, register_status, scale_mode
from tests.support.timeline import Timeline

BEEP, CONTINUE = ("13 1E000000", "13 00 1E"), ("B0 1E000000", "B0 00 1E")
FISCAL_REPORT = ("67 00000000 01 0100 0200", "67 00 010126 020126 0100 0200")


def refused_cut(error):
    return "25 1E000000 00", f"25 {error}"


# The family, what comes before, the reply that repeats, the seconds allowed, and the severity after them.
WAITS = {
    "register, no paper": ("shtrih-kkt", [], register_status(1), 30, "warning"),
    "register, paper ran out": ("shtrih-kkt", [], register_status(2), 30, "warning"),
    "register, awaits B0h": ("shtrih-kkt", [], register_status(3), 15, "error"),
    "register, submode 4": ("shtrih-kkt", [BEEP], register_status(4), 180, "warning"),
    "register, submode 4 by itself": ("shtrih-kkt", [register_status()], register_status(4), 30, "warning"),
    "register, submode 4 in a report": ("shtrih-kkt", [FISCAL_REPORT], register_status(4), 30, "info"),
    "register, mode 11": ("shtrih-kkt", [], register_status(4, mode=11), 30, "info"),
    "register, mode 12": ("shtrih-kkt", [], register_status(4, mode=12), 30, "info"),
    "register, printing": ("shtrih-kkt", [], register_status(5), 30, "error"),
    "register, 50h": ("shtrih-kkt", [], refused_cut("50"), 30, "error"),
    "register, 58h": ("shtrih-kkt", [], refused_cut("58"), 15, "error"),
    "register, 6Bh": ("shtrih-kkt", [], refused_cut("6B"), 30, "warning"),
    "scale, clearing goods": ("shtrih-print", [], scale_mode(1), 45, "warning"),
    "scale, clearing totals": ("shtrih-print", [], scale_mode(2), 45, "warning"),
    "scale, no labels": ("shtrih-print", [], ("40 '0030'", "40 01"), 30, "warning"),
    "pilot, silent printer": ("pilot", [], pilot_status("02"), 30, "warning"),
    "pilot, cover": ("pilot", [], pilot_status("04"), 30, "warning"),
    "pilot, no paper": ("pilot", [], pilot_status("08"), 30, "warning"),
    "pilot, error 8": ("pilot", [], pilot(430, "01", error=8), 30, "warning"),
    "pilot, error 38": ("pilot", [], pilot(430, "01", error=38), 30, "error"),
    "prim, offline": ("prim", [], prim_status("1A12121212"), 30, "warning"),
    "prim, cover": ("prim", [], prim_status("1216121212"), 30, "warning"),
    "prim, stopped for paper": ("prim", [], prim_status("1232121212"), 30, "warning"),
    "prim, paper sensor": ("prim", [], prim_status("1212125212"), 30, "warning"),
    "prim, 18h": ("prim", [], prim_status(result="1800"), 30, "warning"),
    "as, 19h": ("as-offline", [], as_status("19"), 30, "warning"),
    "as, 23h": ("as-offline", [], as_status("23"), 30, "warning"),
}


def polled(protocol, pair, times, before=()):
    log = Timeline(protocol).talk(*before)
    for time in times:
        log.talk(pair, at=time)
    return log


@pytest.mark.parametrize("name", WAITS)
def test_a_wait_is_stuck_after_its_time(name):
    protocol, before, pair, limit, severity = WAITS[name]
    assert polled(protocol, pair, [0, 5, limit - 0.001], before).severities("stuck-state") == []
    assert polled(protocol, pair, [0, 5, limit + 0.001], before).severities("stuck-state") == [severity]


def test_two_replies_are_no_wait():
    assert polled("shtrih-kkt", register_status(5), [0, 60]).severities("stuck-state") == []


def test_once_for_each_episode():
    log = polled("shtrih-kkt", register_status(5), [0, 20, 40, 60]).talk(register_status())
    for time in (70, 90, 110):
        log.talk(register_status(5), at=time)
    assert log.severities("stuck-state") == ["error", "error"]


@pytest.mark.parametrize(("count", "recovers"), [(100, False), (1000, True)])
@pytest.mark.parametrize("name", ["register, printing", "pilot, no paper"])
def test_with_no_clock_replies_are_counted(name, count, recovers):
    protocol, _, pair, _, severity = WAITS[name]
    ending = [HEALTHY[protocol]] * recovers
    assert Timeline(protocol, None).talk(*[pair] * (count - 1), *ending).severities("stuck-state") == []
    assert Timeline(protocol, None).talk(*[pair] * count, *ending).severities("stuck-state") == [severity]


@pytest.mark.parametrize(("seconds", "expected"), [(179.999, []), (180, ["error"])])
@pytest.mark.parametrize(
    ("protocol", "call", "sign"), [("pilot", None, "16"), ("shtrih-kkt", "05", "06"), ("prim", "10 30", "76")]
)
def test_work_on_one_command_until_the_capture_ends(protocol, call, sign, seconds, expected):
    log = Timeline(protocol).talk(HEALTHY[protocol]).request(HEALTHY[protocol][0])
    for time in (*range(1, 180), seconds):
        if call:
            log.host(call, at=time)
        log.device(sign, at=time)
    assert log.severities("stuck-state") == expected


@pytest.mark.parametrize(
    ("refusals", "ending", "is_error"), [(2, [CONTINUE], False), (3, [CONTINUE], True), (1, [], True)]
)
def test_refusals_with_58h(refusals, ending, is_error):
    log = Timeline("shtrih-kkt").talk(*[refused_cut("58")] * refusals, *ending)
    assert ("error" in log.severities("device-error")) == is_error


@pytest.mark.parametrize(("errors", "expected"), [("7A 7A", []), ("7A 7A 7A", ["warning"]), ("AA", ["error"])])
def test_wrong_passwords_of_a_scale(errors, expected):
    log = Timeline("shtrih-print").talk(*[("40 '1111'", f"40 {error}") for error in errors.split()])
    assert log.severities("password-lockout") == expected


@pytest.mark.parametrize(("succeeded", "expected"), [("0501", []), ("0401", ["warning"])])
def test_one_failed_broadcast(succeeded, expected):
    assert (
        Timeline("shtrih-print").talk(("0B '0030'", f"0B 00 0501 {succeeded}")).severities("broadcast-failed")
        == expected
    )
