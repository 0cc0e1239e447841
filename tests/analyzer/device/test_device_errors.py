import pytest

from scripts.synthetic import Script, udp_link
from tests.support.analysis import exchanges_of, finding_ids, standing
from tests.support.prim import reply_wire, request_wire
from tests.support.till import command, faults, only_fault, raw, register, status

SCALE_PASSWORD = {"password": "0030"}


def refusal(script):
    (finding,) = [finding for finding in faults(script) if finding.id == "device-error"]
    return finding


def test_an_error_names_the_command_and_the_code_in_hex_and_decimal():
    finding = only_fault(raw(register(), "50 1e000000 e204000000", "50 4e"))
    assert (finding.id, finding.severity) == ("device-error", "error")
    assert finding.text.en.startswith("50h Cash in (12.50) got error 4Eh (78): The shift is over 24 hours old.")
    assert finding.advice.en == "Close the shift (41h) and open a new one."
    assert finding.evidence.data.hex() == "0202504e1c"


def test_a_wrong_mode_with_no_known_cause_gives_the_last_status_and_what_ran_since():
    text = only_fault(command(command(status(register(), mode=4), 0xE0), 0x40, error=0x73)).text.en
    assert "The last status (#2, line 9) said: Shift closed, paper present." in text
    assert "shift — open (#3)" in text


def test_an_error_that_no_state_causes_is_not_blamed_on_one():
    assert "status" not in only_fault(command(register(), 0x40, error=0x4F)).text.en


def test_a_refused_table_write_names_the_field_and_this_devices_storage_table():
    script = register().exchange(0xF7, {"query": 1}, dict.fromkeys(("bluetooth_table", "tax_mode_field"), 0) | _TABLES)
    command(script, 0x2E, table=17, field=16, reply={"field_name": "ПЕЧАТЬ РЕКВИЗИТОВ", "field_type": 0, "size": 1})
    text = only_fault(raw(script, "1e 1e000000 11 0100 10 00", "1e 7a")).text.en
    assert "ПЕЧАТЬ РЕКВИЗИТОВ, table 17 row 1 field 16" in text
    assert "tables are: fiscal storage 13, OFD 14." in text


_TABLES = dict.fromkeys(("longest_command", "line_bytes", "line_bytes_512", "lines_512"), 0) | {
    "storage_table": 13,
    "ofd_table": 14,
}


def test_an_unsupported_command_shows_the_model_and_the_firmware_date():
    script = register().exchange(0xFC, {}, {"device_name": "ШТРИХ-ТЕСТ"})
    command(script, 0x11, reply={"firmware_version": "A4", "firmware_build": 7, "firmware_date": "2007-10-12"})
    text = only_fault(raw(script, "c2 1e000000 5900000000", "c2 37")).text.en
    assert "does not support the command. The model is ШТРИХ-ТЕСТ. The firmware is A4 build 7 of 2007-10-12." in text


def test_a_refused_marking_code_lists_the_items_tags_and_the_registers_own_words():
    script = command(register(), 0x8D)
    for _ in range(2):
        command(script, 0xFF46, operation=1, quantity="1", price="10.00", amount="10.00", text="Сыр")
        command(script, 0xFF4D, tags=[{"tag": 2108, "value": 0}])
    command(script, 0xFF4D, tags=[{"tag": 1191, "value": "x"}])
    raw(script, "ff67 1e000000 03 303130", "ff67 33")
    raw(script, "6b", "6b 00" + "Нет тега".encode("cp1251").hex())
    text = refusal(script).text.en
    assert "Earlier tags of this item: 2108 (#6), 1191 (#7)." in text
    assert text.endswith("The device's own words (#9): “Нет тега”.")


def test_earlier_tags_end_with_their_document():
    tags = [{"tag": 1008, "value": "a@example.com"}]
    script = command(command(command(register(), 0x8D), 0xFF0C, tags=tags), 0x88)
    command(command(script, 0x8D), 0xFF0C, error=0x33, tags=tags)
    assert "Earlier tags" not in refusal(script).text.en


def test_an_error_points_at_the_finding_that_explains_it():
    script = command(register(), 0xFF4A, error=0x5E, operation=2, total="1.00", payments={"cash": "1.00"})
    assert [finding.id for finding in faults(script)] == ["operation-mismatch", "device-error"]
    assert refusal(script).advice == faults(script)[0].advice
    assert refusal(script).side == "host"


def test_still_printing_followed_by_a_retry_is_no_fault():
    script = command(command(register(), 0x40, error=0x50), 0x40, error=0x50)
    command(command(status(script), 0x40), 0x25)
    assert faults(script) == []
    assert finding_ids(exchanges_of(script), "info") == ["device-error"] * 2


def test_still_printing_with_no_retry_loses_the_command():
    finding = only_fault(command(status(command(register(), 0x40, error=0x50)), 0x25))
    assert (finding.id, finding.severity, finding.side) == ("device-error", "warning", "host")
    assert finding.headline.en.startswith("40h X report never ran")


@pytest.mark.parametrize(("asked", "answer"), [("c0", "c0 7e"), ("ff45", "ff45 4f"), ("ff01 1e000000", "ff 37")])
def test_a_drivers_probe_is_no_fault(asked, answer):
    script = raw(register(), asked, answer)
    assert faults(script) == []
    assert "device-error" in finding_ids(exchanges_of(script), "info")


def test_a_close_that_looks_like_a_probe_still_fails_for_a_real_reason():
    assert refusal(raw(register(), "ff45 1e000000" + "00" * 127, "ff45 4e")).severity == "error"


def test_an_old_reply_at_the_start_of_a_capture_is_no_fault():
    script = Script("shtrih-kkt").host("05").device("06").device("02 02 8d 4e c1").host("06")
    assert faults(status(script, times=2)) == []


def test_a_replayed_error_counts_once():
    script = Script("shtrih-kkt", framing=Script("shtrih-kkt").protocol.framings[1])
    command(status(script), 0x40, error=0x4F)
    request, reply = (chunk.data for chunk in script.chunks[-2:])
    script.host(request, 5000).device(reply)
    assert finding_ids(exchanges_of(script), "error") == ["device-error"]


def test_pilot_errors_are_decimal_and_show_the_status_and_parameter_100():
    script = Script("pilot").exchange(101, {}, {"status": {"serial_set": True, "clock_set": True, "registered": True}})
    script.exchange(205, {"password": "0000"}, error=0x23).exchange(130, {"parameter": 100}, {"value": "no shift"})
    text = only_fault(script).text.en
    assert "got error 35: The shift is not open. The last status (#1, line 1) said: Registered." in text
    assert text.endswith("“no shift”.")


def test_a_prim_error_shows_the_status_in_its_own_reply():
    text = only_fault(Script("prim").host(request_wire("96")).device(reply_wire("96", result="2300"))).text.en
    assert "error 23h (35)" in text
    assert "Shift open" in text.partition("Its status:")[2]


def test_an_as_error():
    finding = only_fault(Script("as-offline").exchange(ord("u")).exchange(ord("r"), error=0x23))
    assert "error 23h (35): Out of paper" in finding.text.en


def scale():
    return Script("shtrih-print", udp_link()).exchange(0xFC, {}, {"device_type": 1, "device_subtype": 1})


def lockouts(wrong, locked):
    script = scale()
    for error in [122] * wrong + [170] * locked:
        script.exchange(0x18, SCALE_PASSWORD, error=error)
    return [finding for finding in standing(exchanges_of(script)) if finding.id == "password-lockout"]


def test_the_scales_attempts_run_out_and_are_exhausted():
    assert lockouts(2, 0) == []
    warning, error = lockouts(5, 1)
    assert (warning.severity, error.severity, error.side) == ("warning", "error", "host")
    assert "Весы отвергли 5 неверных паролей" in warning.text.ru
    assert "This host sent 5 wrong passwords, from #2 on." in error.text.en


def test_attempts_from_new_ports_add_up():
    script = scale()
    for port in range(3000, 3003):
        script.link = udp_link(f"192.0.2.1:{port}")
        script.exchange(0x18, SCALE_PASSWORD, error=122)
    assert finding_ids(exchanges_of(script), "warning") == ["password-lockout"]


def test_a_scale_that_was_locked_before_does_not_blame_this_host():
    (finding,) = lockouts(0, 1)
    assert finding.side is None
    assert "another program" in finding.text.en


def test_a_register_locked_by_the_inspectors_password():
    finding = only_fault(status(register(), mode=5, times=3))
    assert (finding.id, finding.severity) == ("password-lockout", "error")


def test_failed_broadcast_commands():
    assert faults(scale().exchange(0x0B, SCALE_PASSWORD, {"received": 9, "succeeded": 9})) == []
    finding = only_fault(scale().exchange(0x0B, SCALE_PASSWORD, {"received": 9, "succeeded": 7}))
    assert (finding.id, finding.text.en) == (
        "broadcast-failed",
        "Of 9 broadcast commands that the scale received, 2 failed.",
    )
