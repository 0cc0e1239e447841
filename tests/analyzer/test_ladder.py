from dataclasses import replace

import pytest

from analyzer.reports.timing_ladder import steps, vain_wait
from captures.chunk import MILLISECOND, SECOND
from scripts.synthetic import ACK, ENQ, NAK, Script, serial_link
from tests.support.analysis import exchanges_of

IDENTIFY = "02 01 FC FD"


def passed(exchange):
    limits = [(step.event.kind, step.gap_limit or step.pause_limit) for step in steps(exchange)]
    return [(kind, limit.name.en, limit.nanoseconds // MILLISECOND) for kind, limit in limits if limit]


def test_each_step_has_its_gap():
    [exchange] = exchanges_of(Script("shtrih-kkt").exchange(0xFC, takes=30), protocol="shtrih-kkt")
    gaps = [(step.event.kind, step.gap and step.gap // MILLISECOND) for step in steps(exchange)]
    assert gaps == [("enq", None), ("nak", 2), ("request", 2), ("ack", 2), ("reply", 30), ("ack", 2)]
    assert passed(exchange) == [] and vain_wait(exchange) is None


def test_a_pause_inside_a_frame_is_held_against_the_byte_timeout():
    script = Script("shtrih-kkt").host("02 01").host("FC FD", 400).device(NAK)
    assert passed(exchanges_of(script, protocol="shtrih-kkt")[0]) == [("request", "byte timeout", 50)]


@pytest.mark.parametrize(
    ("protocol", "link", "limits"),
    [
        ("shtrih-print", {}, [("nak", "ENQ timeout", 1000), ("ack", "ACK timeout", 200)]),
        ("shtrih-print", {"stamped_by_program": True}, []),
        ("shtrih-print", {"resolution": SECOND}, []),
        ("shtrih-kkt", {}, []),
    ],
)
def test_slow_handshakes_are_marked_only_by_a_documented_limit_and_a_good_clock(protocol, link, limits):
    script = Script(protocol, replace(serial_link(), **link))
    script.host(ENQ).device(NAK, 1500).host(IDENTIFY).device(ACK, 300)
    assert passed(exchanges_of(script, protocol=protocol)[0]) == limits


def test_a_late_syn_is_marked():
    script = Script("pilot").request(121).device(b"\x16", 450).device(b"\x16", 900).reply(121)
    assert passed(exchanges_of(script, protocol="pilot")[0]) == [("syn", "SYN interval", 500)]


def test_a_coarse_clock_gives_no_gaps():
    script = Script("shtrih-kkt", replace(serial_link(), resolution=SECOND)).exchange(0xFC)
    assert {step.gap for step in steps(exchanges_of(script)[0])} == {None}


def test_the_wait_for_a_reply_that_never_came():
    script = Script("shtrih-kkt").request(0xFC).wait(5000).exchange(0x10)
    assert vain_wait(exchanges_of(script, protocol="shtrih-kkt")[0]) == 5040 * MILLISECOND
