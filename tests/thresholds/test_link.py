"""Both sides of each limit among the link findings of docs/findings.md."""

import pytest

from tests.support.literal import frame
from tests.support.literal_polls import HEALTHY
from tests.support.timeline import Timeline

GARBAGE = "F8 E0 FC"
BYTE_TIMEOUTS = {"shtrih-kkt": 0.050, "shtrih-print": 0.100, "pilot": 0.200}


def after_one_exchange(protocol):
    return Timeline(protocol).talk(HEALTHY[protocol])


def called(protocol, count, answer=None):
    log = after_one_exchange(protocol)
    for time in range(1, count + 1):
        log.host("05" if protocol.startswith("shtrih") else frame(protocol, HEALTHY[protocol][0], True, 2), at=time)
        if answer:
            log.device(answer, at=time + 0.01)
    return log


@pytest.mark.parametrize("protocol", HEALTHY)
def test_three_unanswered_calls(protocol):
    assert called(protocol, 2).severities("no-link") == []
    assert called(protocol, 3).severities("no-link") == ["error"]


@pytest.mark.parametrize(("calls", "expected"), [(3, []), (4, ["warning"])])
def test_three_unanswered_calls_before_one_that_is_answered(calls, expected):
    assert called("shtrih-kkt", calls).device("15").talk(HEALTHY["shtrih-kkt"]).severities("no-link") == expected


@pytest.mark.parametrize("protocol", HEALTHY)
def test_three_answers_of_garbage(protocol):
    assert called(protocol, 2, GARBAGE).severities("wrong-baud") == []
    assert called(protocol, 3, GARBAGE).severities("wrong-baud") == ["error"]


@pytest.mark.parametrize(("calls", "expected"), [(2, []), (3, ["warning"])])
def test_three_answers_of_garbage_before_a_proper_one(calls, expected):
    log = called("shtrih-kkt", calls, GARBAGE).host("05", at=9).device("15").talk(HEALTHY["shtrih-kkt"])
    assert log.severities("wrong-baud") == expected


@pytest.mark.parametrize(("size", "expected"), [(511, []), (512, ["error"])])
def test_one_long_run_of_garbage(size, expected):
    assert called("shtrih-kkt", 1, b"\xf8" * size).severities("wrong-baud") == expected


def paused(protocol, excess):
    """A request whose pause is over the byte timeout by `excess`, beside the time to send it at 4800 baud."""
    wire = frame(protocol, HEALTHY[protocol][0], True, 1)
    pause = BYTE_TIMEOUTS[protocol] + len(wire) / 480 + excess
    return Timeline(protocol).host(wire[:2]).host(wire[2:], at=pause)


@pytest.mark.parametrize(
    ("excess", "expected"), [(-0.0005, []), (0.0005, ["info"]), (0.1995, ["info"]), (0.2005, ["warning"])]
)
@pytest.mark.parametrize("protocol", BYTE_TIMEOUTS)
def test_a_pause_in_an_accepted_frame(protocol, excess, expected):
    assert paused(protocol, excess).device("06").reply(HEALTHY[protocol][1]).severities("byte-timeout") == expected


@pytest.mark.parametrize(("excess", "expected"), [(0, []), (0.0005, ["warning"])])
@pytest.mark.parametrize("protocol", BYTE_TIMEOUTS)
def test_a_pause_in_a_refused_frame(protocol, excess, expected):
    wire = frame(protocol, HEALTHY[protocol][0], True, 2)
    log = after_one_exchange(protocol).host(wire[:2], at=1).host(wire[2:], at=1 + BYTE_TIMEOUTS[protocol] + excess)
    assert log.device("15").severities("byte-timeout") == expected


@pytest.mark.parametrize(("silence", "expected"), [(0.700, []), (0.7005, ["info"])])
def test_silence_between_syns(silence, expected):
    request, reply = HEALTHY["pilot"]
    log = Timeline("pilot").request(request).device("16", at=0.5).device("16", at=0.5 + silence).reply(reply)
    assert log.severities("late-syn") == expected


@pytest.mark.parametrize(("interval", "expected"), [(0.0995, []), (0.1, ["error"])])
def test_with_one_wire_captured_quick_repeats_are_polls(interval, expected):
    log = Timeline("shtrih-kkt")
    for count in range(3):
        log.host(frame("shtrih-kkt", HEALTHY["shtrih-kkt"][0], True), at=count * interval)
    assert log.severities("no-link") == expected
