"""Logs that end in a failure, hide their bytes, or hold no bytes of ours. All synthetic."""

import pytest

from captures.files import open_files
from captures.source import Unread
from tests.support.driver_logs import (
    CASH_IN,
    PAID_IN,
    STATUS,
    asked,
    faults,
    fr_drv_ng,
    home_made,
    javapos,
    opos,
    read_log,
)


def is_partly_unread(tmp_path, text):
    path = tmp_path / "other.log"
    path.write_text(text, encoding="utf-8")
    source = open_files([path])
    list(source)
    return any(isinstance(notice, Unread) for notice in source.notices)


def test_any_of_a_drivers_timeouts_may_be_the_last_line(tmp_path):
    (fault,) = faults(read_log(tmp_path, javapos(*STATUS, *asked(CASH_IN), 30, "<- timeout 1/3")))
    assert (fault.id, fault.severity) == ("no-reply", "error")


def test_a_timeout_after_which_the_driver_gets_the_reply_is_no_fault(tmp_path):
    log = javapos(*STATUS, *asked(CASH_IN), 30, "<- timeout 1/3", "-> 05", "<- 06", *PAID_IN[4:])
    assert faults(read_log(tmp_path, log)) == []


def test_a_port_that_went_away_is_no_timeout(tmp_path):
    (fault,) = faults(read_log(tmp_path, fr_drv_ng(*STATUS, *asked(CASH_IN), "E read problem: End of file")))
    assert "went away" in fault.headline.en
    assert "gave up" not in fault.text.en
    assert "timeout" not in fault.advice.en


def test_a_serial_port_named_on_the_way_to_a_socket_is_not_the_link(tmp_path):
    log = opos("OpenPort(COM1, 115200, 1000)", "TSocketPort.Connect(192.0.2.5,7778,1000)", *STATUS)
    (exchange,) = read_log(tmp_path, log)
    assert (exchange.conversation.name, list(exchange.findings)) == ("192.0.2.5:7778", [])


@pytest.mark.parametrize("layout", [javapos, home_made])
@pytest.mark.parametrize("mask", ["** ** ** **", "XX XX XX XX", "?? ?? ?? ??", ".. .. .. ..", "[masked]"])
def test_bytes_that_the_logger_hid_are_unread_and_no_fault_of_the_line(tmp_path, layout, mask):
    hidden = ["-> 05", "<- 15", f"-> 02 0A 50 {mask}", "<- 06", f"<- 02 05 50 {mask}", "-> 06"]
    log = layout(*STATUS, *PAID_IN, *hidden * 4, *STATUS)
    assert is_partly_unread(tmp_path, log)
    assert faults(read_log(tmp_path, log)) == []


def test_emphasis_is_no_mask(tmp_path):
    assert not is_partly_unread(tmp_path, "".join(f"**{line}**\n" for line in STATUS))


@pytest.mark.parametrize(
    ("host", "device", "is_traffic"),
    [("-> ...0030..1....", "<- ....", True), ("TX: ?????0030", "RX: ??", True), ("-> login", "<- welcome back", False)],
)
def test_traffic_that_is_not_written_as_numbers_is_unread(tmp_path, host, device, is_traffic):
    assert is_partly_unread(tmp_path, f"10:00:00.100 {host}\n10:00:00.120 {device}\n" * 3) is is_traffic


def test_another_devices_log_keeps_both_sides_though_one_alone_would_hold_a_frame(tmp_path):
    steps = ["-> 05", "<- 06", "-> 02 00 00 45 03 46", "<- 06", "-> 04", "<- 05", "-> 06"]
    log = javapos(*[*steps, "<- 02 55 01 00 03 57", "-> 06", "<- 04"] * 4)
    assert {event.side for exchange in read_log(tmp_path, log) for event in exchange.events} == {"host", "device"}


@pytest.mark.parametrize("is_cured", [True, False])
@pytest.mark.parametrize(("before", "after"), [(0, 200), (200, 0)])
def test_a_probe_is_judged_though_its_call_lies_across_two_blocks(tmp_path, before, after, is_cured):
    call = ["claim(1000)", *STATUS * before, "E Cannot read models.xml", *STATUS * after]
    log = javapos("getData(1)", *STATUS, "getData: OK", *call, *["claim: OK"] * is_cured, *STATUS)
    assert [fault.id for fault in faults(read_log(tmp_path, log))] == ["driver-error"] * (not is_cured)
