"""Synthetic requests that break a limit, each with its healthy twin."""

from dataclasses import replace

import pytest

from analyzer.redaction import redacted
from scripts.synthetic import Script, udp_link
from tests.support.analysis import exchanges_in, exchanges_of, findings

ALL = ("info", "warning", "error")
IDS = ("bad-value", "wrong-encoding", "bad-tag-value")
SCALE = {"password": "0030"}
PLU = SCALE | {"plu": 1, "goods_code": 1}


def found(script, ids=IDS):
    return [each for each in findings(exchanges_of(script, protocol=script.protocol.id), *ALL) if each.id in ids]


def only(script, ids=IDS):
    (finding,) = found(script, ids)
    return finding


def item(script, error=0, **fields):
    return script.exchange(
        0xFF46, {"password": 30, "operation": 1, "vat": 1, "payment_method": 4, "item_kind": 1, **fields}, error=error
    )


def register():
    return Script("shtrih-kkt")


def scale(link=None):
    return Script("shtrih-print", link or udp_link())


def raw(script, request, reply):
    """Payloads as hex, for what no declaration would build."""
    script.host(script.framing.build(bytes.fromhex(request), 0x21), 40)
    return script.device(script.framing.build(bytes.fromhex(reply), 0x21, is_request=False), 20)


@pytest.mark.parametrize(
    ("error", "severity", "departure"),
    [
        (0x33, "error", False),
        (0, "info", True),
        (0x50, "info", True),
        (0x4F, "warning", False),
        (0x37, "warning", False),
    ],
)
def test_the_devices_answer_decides_the_severity(error, severity, departure):
    finding = only(item(register(), error, department=17))
    assert (finding.severity, finding.departure, finding.side) == (severity, departure, "host")
    assert "“Department” is 17. Allowed: 0 to 16, 255" in finding.text.en
    assert (finding.facts["field"], finding.facts["value"]) == ("department", 17)
    assert found(item(register(), error, department=16)) == []


def test_what_the_device_took_before_explains_no_refusal():
    script = item(item(register(), department=17), 0x33, department=17)
    assert [each.severity for each in found(script)] == ["info", "info"]


def test_a_bit_that_devices_ignore_is_blamed_only_for_a_bad_value():
    def severity(error):
        return only(register().exchange(0x17, {"flags": 0x12, "text": "A"}, error=error)).severity

    assert [severity(0x33), severity(0xEE)] == ["error", "info"]


def test_a_limit_holds_from_when_the_device_reports_it():
    script = scale().exchange(0x57, PLU | {"plu": 4001}).exchange(0xD0, SCALE, {"plu_capacity": 4000})
    finding = only(script.exchange(0x57, PLU | {"plu": 4000}).exchange(0x57, PLU | {"plu": 4001}))
    assert "is 4001. Allowed: 1 to 4000 (the size of the goods table, by #2)" in finding.text.en
    assert "Perhaps" not in finding.text.en


def test_a_block_of_bad_records_is_one_finding_for_each_field():
    records = [{"plu": number, "goods_code": 0, "group_code": 10_000 * (number == 2)} for number in range(1, 6)]
    codes, group = found(scale().exchange(0x55, SCALE | {"count": 5, "records": records}))
    assert (codes.facts["records"], group.facts["records"]) == ([1, 2, 3, 4, 5], [2])


def test_a_command_that_may_not_be_broadcast():
    def sent(code):
        link = replace(udp_link(device="192.0.2.255:1111"), broadcast=True)
        return found(scale(link).request(code, SCALE).request(0x13), ["wrong-state"])

    assert [(each.severity, each.facts) for each in sent(0x18)] == [("warning", {"way": "broadcast"})]
    assert sent(0x13) == []


def test_a_command_with_no_sync_mode():
    assert "in sync mode" in only(scale().host("03 01 13").device("02 02 13 00"), ["wrong-state"]).text.en


@pytest.mark.parametrize(
    ("script", "slip", "meant"),
    [
        (lambda: item(register(), 0x33, department=0x35), "ASCII digits", 5),
        (lambda: item(register(), 0x33, department=0x12), "BCD", 12),
        (lambda: item(register(), 0x33, operation=0), "counted from 0", 1),
        (lambda: item(register(), 0x33, operation=8), "bit mask", 4),
        (lambda: scale().exchange(0x57, PLU | {"shelf_life": 0x6400}), "reverse order", 100),
        (lambda: scale().exchange(0x57, PLU | {"price": "45000.00"}), "100 times", "450.00"),
        (lambda: raw(register(), "22 1E000000 020326", "22 33"), "BCD", "2026-03-02"),
        (lambda: raw(register(), "22 1E000000 02037E", "22 33"), "from 1900", "2026-03-02"),
        (lambda: raw(register(), "22 1E000000 1A0302", "22 33"), "day and the year", "2026-03-02"),
    ],
)
def test_a_slip_that_makes_the_value_right_is_named(script, slip, meant):
    facts = only(script()).facts
    assert slip in facts["slip"]
    assert facts["meant"] == meant


def test_a_refused_date_that_no_slip_makes_todays_is_not_blamed():
    assert found(raw(register(), "22 1E000000 050714", "22 33")) == []


def test_a_clock_set_in_the_other_byte_order_does_harm_even_if_accepted():
    finding = only(raw(Script("pilot"), "2D01 30303030 69A56020", "2D01 00"))
    assert (finding.severity, finding.facts["meant"], finding.facts["confirmed"]) == (
        "warning",
        "2026-03-02 10:02:08",
        True,
    )
    assert found(raw(Script("pilot"), "2D01 30303030 2060A569", "2D01 00")) == []


def test_a_value_that_is_accepted_and_does_harm():
    finding = only(Script("pilot").exchange(409, {"password": "0000", "tender": 9}))
    assert (finding.severity, "as type 7" in finding.text.en) == ("warning", True)


def test_a_misprinted_code():
    script = raw(Script("pilot"), "1202 30303030 00 01 01 00 00 00", "1202 01")
    assert only(script, ["unknown-command"]).facts == {"code": 530, "meant": 402}


def test_text_in_another_encoding():
    finding = only(item(register(), name="Чай".encode().decode("cp1251")))
    assert (finding.id, finding.severity, finding.facts["text"]) == ("wrong-encoding", "warning", "Чай")


def test_the_fields_in_one_wrong_encoding_are_told_together():
    tea, thanks = (text.encode().decode("cp1251") for text in ("Чай", "Спасибо"))
    first, second = found(item(register(), name=tea).exchange(0x17, {"flags": 2, "text": thanks}))
    assert second.supersedes is first
    assert ("Чай" in second.text.en, "Спасибо" in second.text.en) == (True, True)


def test_an_inn_and_a_barcode_are_shown_with_their_leading_zeros():
    script = register().exchange(0xC2, {"barcode": 1234567890}).exchange(0x11, reply={"inn": 200000015})
    barcode, status = exchanges_of(script, protocol="shtrih-kkt")
    assert (barcode.request.show("barcode").en, status.reply.show("inn").en) == ("001234567890", "0200000015")
    assert status.reply.fields["inn"] == 200000015


@pytest.mark.parametrize(
    ("code", "tlv", "words"),
    [
        (0xFF0C, "3E04 0100 41", "only inside tag 1084"),
        (0xFF0C, "3C04 0500 3D04 0100 41", "1086 Property value is required inside"),
        (0xFF0C, "3C08 0100 00", "belongs to an item"),
        (0xFF4D, "FD03 0100 41", "belongs to the whole document"),
        (0xFF0C, "1004 0400 01000000", "filled in by the register"),
        (0xFF4D, "C804 0500 FD03 0100 41", "may not stand inside tag 1224"),
        (0xFF0C, "03FD 0001 41", "reverse order it is 1021"),
        (0xFF4D, "BE04 0100 34", "ASCII digits"),
        (0xFF0C, "FD03 0700 C8E2E0EDEEE2E0", "is in CP1251, and must be in CP866"),
    ],
)
def test_a_wrong_tag(code, tlv, words):
    finding = only(register().exchange(code, {"tags": bytes.fromhex(tlv)}, error=0x33))
    assert (finding.severity, words in finding.text.en) == ("error", True), finding.text.en


def test_redaction_covers_the_values_that_findings_quote():
    script = register().exchange(0xFF0C, {"tags": [{"tag": 1008, "value": "8 900 123-45-67"}]}, error=0x33)
    script.exchange(0xFF0C, {"tags": [{"tag": 1021, "value": "Иванова".encode("cp1251")}]})
    told = repr(
        [
            (each.text, each.facts, each.headline)
            for each in findings(redacted(exchanges_of(script, protocol="shtrih-kkt")), *ALL)
        ]
    )
    assert "1008" in told
    assert "123-45" not in told
    assert "Иванова" not in told


def test_a_real_devices_traffic_draws_no_new_alarm(cases):
    paths = [*(cases / "real").iterdir(), *(cases / "driver-logs").iterdir()]
    alarms = [each for path in paths for each in findings(exchanges_in(path)) if each.id in IDS]
    assert [each.facts["tag"] for each in alarms] == [1227]
