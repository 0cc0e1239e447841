"""A device that is never heard, and what later replies show of a command that lost its own. All synthetic."""

import pytest

from tests.support.links import Wire

NO_HANDSHAKE = ["8F", "pilot", "as", "prim"]


def unanswered(name, count, **link):
    wire = Wire(name, polls=0)
    for key, value in link.items():
        setattr(wire.link, key, value)
    for at in range(count):
        wire.host(wire.request_frame((wire.query, wire.command)[at % 2]), 1500)
    return wire


@pytest.mark.parametrize("count", [2, 3, 12])
@pytest.mark.parametrize("link", [{"transport": "tcp"}, {"driver": "DrvFR"}, {"live": True}])
@pytest.mark.parametrize("name", [*NO_HANDSHAKE, "register", "scale"])
def test_where_both_sides_are_recorded_it_is_no_link(name, link, count):
    (fault,) = unanswered(name, count, **link).faults()
    assert (fault.id, fault.severity, fault.facts["calls"]) == ("no-link", "error", count)


@pytest.mark.parametrize("name", ["scale-udp", "pilot-udp"])
def test_so_it_is_over_udp(name):
    assert unanswered(name, 5).verdict() == ["no-link error"]


@pytest.mark.parametrize("name", NO_HANDSHAKE)
def test_a_tap_may_have_only_the_hosts_wire(name):
    assert unanswered(name, 5, directions="guessed").verdict() == []


def shift_close_lost(mode_afterwards):
    wire, password = Wire("register", polls=0), {"password": 30}
    wire.exchange(0x10, password, {"mode": {"number": 2, "status": 0}}).request(0x41, password).wait(3_600_000)
    return wire.exchange(0x10, password, {"mode": {"number": mode_afterwards, "status": 0}})


@pytest.mark.parametrize(("mode", "execution", "severity"), [(4, "ran", "warning"), (2, "did-not-run", "error")])
def test_a_later_status_shows_what_became_of_a_command(mode, execution, severity):
    (fault,) = shift_close_lost(mode).faults()
    assert (fault.id, fault.severity, fault.facts["execution"]) == ("no-reply", severity, execution)
    assert "may have run" not in fault.text.en


def test_a_state_that_a_repeat_brought_about_shows_nothing_of_the_first_attempt():
    wire, password = Wire("register", polls=0), {"password": 30}
    wire.exchange(0x10, password, {"mode": {"number": 2, "status": 0}}).request(0x41, password).wait(3_600_000)
    wire.exchange(0x41, password).exchange(0x10, password, {"mode": {"number": 4, "status": 0}})
    assert not any("shown_by" in each.facts for each in wire.faults())
