"""Both sides of the limits in docs/check.md on how often a host tries, and how long it waits."""

import pytest

from scripts.synthetic import ACK, ENQ, NAK
from tests.support.analysis import standing
from tests.support.links import Wire
from tests.support.literal_polls import HEALTHY
from tests.support.timeline import Timeline


def ids(wire):
    return [fault.id for fault in wire.faults()]


@pytest.mark.parametrize(("rounds", "is_loop"), [(3, False), (4, True)])
@pytest.mark.parametrize("name", ["register", "scale", "pilot"])
def test_four_rounds_are_a_loop(name, rounds, is_loop):
    wire = Wire(name)
    for _ in range(rounds):
        wire.host(wire.request_frame(wire.command), 1000).device(NAK)
    assert ("retry-loop" in ids(wire)) == is_loop


@pytest.mark.parametrize(("calls", "is_no_link"), [(1, False), (2, True)])
def test_two_calls_to_a_device_that_is_never_heard(calls, is_no_link):
    wire = Wire("pilot-udp", polls=0)
    request = wire.request_frame(wire.query)
    for _ in range(calls):
        wire.host(request, 3000)
    assert ("no-link" in ids(wire)) == is_no_link


@pytest.mark.parametrize(
    ("protocol", "answer", "times", "expected"),
    [
        ("pilot", "15", [1, 2, 3, 4], []),
        ("pilot", "15", [1, 2, 3, 4, 5], ["error"]),
        ("pilot", "15", [1, 2, 10.999], []),
        ("pilot", "15", [1, 2, 11], ["error"]),
        ("shtrih-kkt", "06", [1, 2, 30.999], []),
        ("shtrih-kkt", "06", [1, 2, 31], ["error"]),
    ],
)
def test_a_device_answers_every_call_with_not_ready_or_busy(protocol, answer, times, expected):
    log = Timeline(protocol).talk(HEALTHY[protocol])
    for time in times:
        log.host("05", at=time).device(answer)
    assert log.severities("stuck-state") == expected


def repeated_request(name, wait):
    wire = Wire(name)
    request = wire.request_frame(wire.command)
    return wire.host(request).host(request, wait).accept().reply(wire.command[0])


def given_up_during_work(wait):
    wire = Wire("pilot")
    return wire.request(*wire.command).mark("timeout", wait, after=wait).wait(50).poll()


# The milliseconds that a host must wait, and a host that waits so long.
WAITS = {
    "scale, ENQ": (1000, lambda wait: Wire("scale").host(ENQ, 500).host(ENQ, wait).device(NAK).poll()),
    "scale, NAK over UDP": (1000, lambda wait: Wire("scale-udp").host(ENQ).device(NAK).host(ENQ, wait).device(ACK)),
    "scale, ACK": (200, lambda wait: repeated_request("scale", wait)),
    "register, ENQ": (50, lambda wait: Wire("register").host(ENQ, 500).host(ENQ, wait).device(NAK).poll()),
    "register, 8F": (50, lambda wait: repeated_request("8F", wait)),
    "pilot, SYN": (500, given_up_during_work),
}


@pytest.mark.parametrize("name", WAITS)
def test_a_timer_may_fire_a_fifth_early(name):
    least, waiting = WAITS[name]

    def demanded(wait):
        found = standing(waiting(wait).exchanges())
        return [finding.facts["least_ms"] for finding in found if finding.facts.get("rule") == "timeout"]

    assert (demanded(least * 4 // 5 - 2), demanded(least * 4 // 5)) == ([least], [])
