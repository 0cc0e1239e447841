import pytest

from analyzer.rules.device.states import ALERTS, WAITS
from captures.chunk import Link
from dissectors.declaration import State
from scripts.synthetic import Script, udp_link
from tests.support.analysis import exchanges_of, finding_ids, standing
from tests.support.prim import request_wire, wire
from tests.support.till import command, faults, only_fault, raw, register, status


def stuck(script, *severities):
    found = [finding for finding in standing(exchanges_of(script)) if finding.id == "stuck-state"]
    return [finding for finding in found if finding.severity in (severities or ("warning", "error"))]


def test_endless_printing_is_one_finding_with_the_whole_duration():
    finding = only_fault(status(register(), submode=5, times=91, every=929))
    assert (finding.id, finding.severity, finding.side) == ("stuck-state", "error", "device")
    assert "for at least 90.2 s (91 replies in a row, from #2 to #92)." in finding.text.en
    assert "when the capture ended" in finding.text.en


def test_each_episode_is_reported():
    script = status(status(status(register(), submode=5, times=40, every=1000)), submode=5, times=40, every=1000)
    first, second = stuck(status(script))
    assert "from #2 to #41" in first.text.en
    assert "capture ended" not in second.text.en


def test_a_few_seconds_of_printing_are_normal():
    assert faults(status(status(register(), submode=5, times=150, every=30))) == []


def test_printing_after_each_of_many_commands_is_not_one_episode():
    script = register()
    for _ in range(30):
        status(command(script, 0x40), submode=5, times=3, every=1000)
    assert faults(script) == []


@pytest.mark.parametrize(("code", "mode"), [(0x66, 2), (0x40, 11)])
def test_a_long_report_is_only_info(code, mode):
    script = status(command(register(), code), mode=mode, submode=4, times=100, every=3000)
    assert faults(script) == []
    assert len(stuck(script, "info")) == 1


def test_the_long_report_submode_with_no_long_report():
    assert only_fault(status(register(), submode=4, times=35, every=1000)).id == "stuck-state"
    assert faults(status(command(register(), 0x40), submode=4, times=100, every=1000)) == []
    assert only_fault(status(command(register(), 0x40), submode=4, times=100, every=3000)).id == "stuck-state"


def test_endless_busy_errors_are_a_stuck_state():
    script = register()
    for _ in range(40):
        command(script.wait(1000), 0x40, error=0x50)
    assert only_fault(script).id == "stuck-state"


def test_a_host_that_never_continues_printing_is_at_fault():
    finding = only_fault(status(register(), submode=3, times=20, every=1000))
    assert (finding.id, finding.side) == ("stuck-state", "host")
    assert "B0h" in finding.advice.en


def test_paper_out_is_told_at_once_and_again_when_it_lasts():
    assert finding_ids(exchanges_of(status(register(), submode=2, times=5, every=1000))) == ["paper-out"]
    assert [each.id for each in faults(status(register(), submode=2, times=50, every=1000))] == [
        "paper-out",
        "stuck-state",
    ]


def test_without_a_clock_no_duration_is_claimed():
    script = status(register(Link("log")), submode=5, times=120)
    for chunk in script.chunks:
        chunk.time = None
    assert "was printing or busy (120 replies" in only_fault(script).text.en


def test_a_clock_that_steps_back_starts_over():
    script = status(register(), submode=5, times=20, every=1000).wait(-3_600_000)
    assert faults(status(script, submode=5, times=20, every=1000)) == []


@pytest.mark.parametrize(
    ("protocol", "code", "reply", "error"),
    [
        ("pilot", 101, {"status": {"paper_out": True}}, 0),
        ("pilot", 430, {}, 0x26),
        ("shtrih-print", 0x12, {"submode": {"clearing_goods": True}}, 0),
        ("prim", 0x96, {"printer_stop_cause": {"cover_open": True}}, 0),
        ("as-offline", ord("r"), {}, 0x23),
    ],
)
def test_other_devices_get_stuck_too(protocol, code, reply, error):
    def lasting(seconds):
        script = Script(protocol, udp_link() if protocol == "shtrih-print" else None)
        for _ in range(seconds):
            script.wait(1000).exchange(code, {}, reply, error)
        return script

    assert stuck(lasting(10)) == []
    assert len(stuck(lasting(60))) == 1


@pytest.mark.parametrize(
    ("bits", "id"),
    [("01", "storage-expiring"), ("03", "storage-expiring"), ("04", "storage-full"), ("08", "ofd-backlog"),
     ("40", "ofd-notice"), ("80", "hardware-fault")],
)  # fmt: skip
def test_a_storage_warning_is_told_once(bits, id):
    script = register()
    for _ in range(3):
        raw(script, "ff01 1e000000", f"ff01 00 03 00 00 01 {bits} 1a03020a00 {'39' * 16} 07000000")
    assert only_fault(script).id == id


@pytest.mark.parametrize(("valid_until", "says"), [("1a0316", "20 days from the day"), ("1a0301", "has expired")])
def test_the_expiry_date_is_judged_by_the_day_of_the_capture(valid_until, says):
    assert says in only_fault(raw(register(), "ff03 1e000000", f"ff03 00 {valid_until}")).text.en


def test_a_distant_expiry_date_or_a_capture_with_no_date_gives_no_warning():
    assert faults(raw(register(), "ff03 1e000000", "ff03 00 1a0501")) == []
    assert faults(raw(register(Link("log", clock="relative")), "ff03 1e000000", "ff03 00 1a0301")) == []


def test_a_long_ofd_queue():
    finding = only_fault(raw(register(), "ff3f 1e000000", "ff3f 00 8500"))
    assert (finding.id, finding.text.en[-5:]) == ("ofd-backlog", "133).")


def test_only_old_unsent_documents_are_a_backlog():
    def queue(count, day):
        return raw(register(), "ff39 1e000000", f"ff39 00 02 00 {count:02x}00 05000000 {day}1737")

    assert faults(queue(3, "1a0301")) == faults(queue(0, "1a0101")) == []
    assert "the oldest, of 2026-02-10, has waited 20 days" in only_fault(queue(3, "1a020a")).text.en


@pytest.mark.parametrize("order", [1, -1])
def test_a_backlog_that_both_a_status_bit_and_the_queue_show_is_told_once(order):
    script = Script("pilot")
    for code, reply in [(101, {"status": {"ofd_overdue": True}}), (117, {"unsent_count": 68})][::order] * 2:
        script.exchange(code, {}, reply)
    details = "; ".join(["OFD reply overdue", "unacknowledged documents: 68"][::order])
    assert only_fault(script).text.en == f"Documents are not reaching the OFD ({details})."


def test_an_expiry_that_both_a_warning_bit_and_the_date_show_is_told_once():
    script = raw(register(), "ff01 1e000000", f"ff01 00 03 00 00 01 02 1a03020a00 {'39' * 16} 07000000")
    assert "20 days from the day" in only_fault(raw(script, "ff03 1e000000", "ff03 00 1a0316")).text.en


def test_an_expired_shift():
    assert only_fault(status(register(), mode=3, times=4)).id == "shift-expired"


def test_junk_in_a_registers_sensor_flags_and_error_bytes_is_no_fault():
    assert faults(raw(register(), "10 1e000000", "10 00 1e 0060 02 00 00 9fdd ffff 00 ffffff 00")) == []


def test_pilot_status_bits():
    bits = dict.fromkeys(("shift_overdue", "storage_month_left", "no_storage", "hardware_error", "paper_low"), True)
    bits |= {"serial_set": True, "clock_set": True, "registered": True}
    exchanges = exchanges_of(Script("pilot").exchange(101, {}, {"status": bits}).exchange(101, {}, {"status": bits}))
    assert finding_ids(exchanges) == ["shift-expired", "storage-expiring", "hardware-fault", "hardware-fault"]
    assert finding_ids(exchanges, "info") == ["printer-notice"]


def test_prim_shows_its_printer_in_any_reply_and_in_the_answer_to_dle():
    script = Script("prim").host(request_wire("96")).device(wire("!96¦88¦0009¦0000¦12121A1212¦1234567¦"))
    cutter, paper = faults(script.host("10 32", 100).device("32"))
    assert (cutter.id, cutter.text.en) == (
        "hardware-fault",
        "The device reports a fault of its printer (Cutter error).",
    )
    assert (paper.id, paper.evidence.data) == ("paper-out", b"\x32")


def test_an_as_battery_failure():
    assert "Backup battery: failed" in only_fault(Script("as-offline").exchange(ord("u"), {}, {"battery": 1})).text.en


def test_a_scale_without_labels_is_only_info_but_a_failed_clearing_is_not():
    script = Script("shtrih-print", udp_link()).exchange(0x4A, {"password": "0030"}, {"printer_state": {}})
    script.exchange(0x12, {}, {"submode": {"clearing_goods_failed": True}})
    assert only_fault(script).id == "clearing-failed"
    assert finding_ids(exchanges_of(script), "info") == ["paper-out"]


def test_every_state_is_an_alert_or_a_wait():
    assert ALERTS.keys() | WAITS.keys() == set(State)


def test_the_previous_mode_is_no_state():
    assert faults(register().exchange(0x10, {"password": 30}, {"mode": 2, "previous_mode": 3})) == []
