"""Faults of the sender that look like a bad line or a silent device, each beside its healthy twin. All synthetic."""

import pytest

from analyzer.checkup.strictness import strictly
from analyzer.stray_bytes.wrong_speed import as_received
from dissectors.shtrih_serial.framing import LRC
from scripts.synthetic import ACK, ENQ, NAK
from tests.support.analysis import standing
from tests.support.links import LINKS, Wire

PROGRESS, IN_PRINTER_MODE, REPLY_READY = "10 30", "3E", "7E"


@pytest.mark.parametrize(
    ("name", "frame", "mistake", "words"),
    [
        ("pilot", "01 00 06 01 65 00 00 BA C5", "length-byte-order", "low byte first"),
        ("register", "02 08 10 1E 00 00 00 06", "length", "It says 8, and must say 5."),
        ("scale", "02 06 38 30 30 33 30 3D", "length", "It says 6, and must say 5."),
        ("register", "02 05 10 1E 00 00 00", "checksum-left-off", "Only the checksum is missing"),
        ("pilot", "01 06 00 02 65 00 00", "checksum-left-off", "Only the checksum is missing"),
    ],
)
def test_a_wrong_envelope_is_the_senders(name, frame, mistake, words):
    wire = Wire(name)
    for _ in range(2):
        wire.host(frame, 500).device(NAK, 300)
    found = [each for each in wire.wait(500).exchange(*wire.command).faults() if each.id == "truncated-frame"]
    assert {(each.side, each.facts["mistake"]) for each in found} == {("host", mistake)}
    assert words in found[0].text.en


@pytest.mark.parametrize("name", ["register", "scale", "pilot"])
@pytest.mark.parametrize("lost", [1, 2, 3])
def test_bytes_that_were_lost_once_are_nobodys_mistake(name, lost):
    wire = Wire(name)
    wire.host(wire.request_frame(wire.query)[:-lost], 500).device(NAK, 300).wait(500).exchange(*wire.command)
    assert [each.side for each in wire.faults() if each.id == "truncated-frame"] == [None]


@pytest.mark.parametrize(("times", "sides"), [(1, [None]), (3, ["host"] * 3)])
def test_the_same_checksum_mistake_again_explains_the_first_too(times, sides):
    wire = Wire("as")
    for _ in range(times):
        wire.host("17 02 00 41 73 05 62 0F 44 02 00 00 19 72 01", 900).reply(ord("b"), error=21)
    assert [each.side for each in wire.faults() if each.id == "bad-checksum"] == sides


@pytest.mark.parametrize(("is_taken", "rules"), [(False, ["framing"] * 3), (True, [])])
def test_serial_frames_over_udp_are_a_fault_unless_a_converter_takes_them(is_taken, rules):
    wire = Wire("scale-udp", polls=0)
    for code in (0x30, 0x31, 0x40):
        wire.host(LRC.build(bytes([code]) + b"0030"), 300)
        wire.device(ACK).device(LRC.build(bytes([code, 0]))).host(ACK) if is_taken else wire.device(NAK)
    assert [each.facts["rule"] for each in wire.faults()] == rules


@pytest.mark.parametrize("asks", [True, False])
def test_a_command_sent_into_printer_mode(asks):
    wire = Wire("prim").exchange(0x70).host(b"Hello\n").request(*LINKS["prim"][4])
    if asks:
        wire.host(PROGRESS, 1000).device(IN_PRINTER_MODE)
    (fault,) = wire.request(*wire.query, after=5000).faults()[:1]
    assert (fault.facts, fault.severity) == ({"rule": "printer-mode"}, "error")
    assert "70h" in fault.text.en
    assert "1B 1B" in fault.advice.en
    assert {each.id for each in wire.faults()} == {"link-rule"}
    assert next(each for each in wire.exchanges() if each.code == 0x30).execution == "did-not-run"


def test_a_silence_after_printer_mode_was_left_is_only_a_silence():
    wire = Wire("prim").exchange(0x70).host(b"Hello\n").host("1B 1B").reply(0x70)
    assert wire.request(*wire.command).wait(5000).poll().verdict() == ["no-reply error"]


@pytest.mark.parametrize("asks", [True, False])
def test_a_reply_that_is_ready_is_to_be_asked_for(asks):
    wire = Wire("prim")
    wire.request(*wire.command).host(PROGRESS, 1000).device(REPLY_READY)
    wire.host(NAK).reply(0x30) if asks else wire.exchange(*wire.command)
    assert ("link-rule warning" in wire.verdict()) is not asks


@pytest.mark.parametrize(("refusals", "severity"), [(1, "warning"), (3, "error")])
def test_refusals_that_last_to_the_end_are_an_error(refusals, severity):
    wire = Wire("scale-udp")
    for _ in range(refusals):
        wire.request(*wire.query, after=500).device(NAK)
    assert wire.verdict() == [f"nak {severity}"]


@pytest.mark.parametrize(("repeats", "delay", "verdict"), [(1, 30, ["retransmission warning"]), (4, 700, [])])
def test_a_packet_that_was_lost_is_told_from_a_long_command(repeats, delay, verdict):
    wire = Wire("8F")
    frame = wire.request_frame(wire.command)
    for _ in range(repeats + 1):
        wire.host(frame, 1000)
    assert wire.answer(wire.reply_frame(wire.command), delay).poll().verdict() == verdict


def test_the_rest_of_a_frame_behind_an_unescaped_start_byte_is_no_noise():
    wire = Wire("8F")
    frame = wire.request_frame((0x13, {"password": 0x1E00018F})).replace(b"\x9f\x81", b"\x8f")
    assert {each.id for each in wire.host(frame, 40).host(frame, 1000).wait(1000).poll().faults()} == {"link-rule"}


@pytest.mark.parametrize(("interval", "verdict"), [(1300, ["late-syn"]), (450, [])])
def test_a_late_syn_is_a_departure(interval, verdict):
    wire = Wire("pilot")
    wire.request(*wire.command).device("16", interval).device("16", interval).reply(430)
    assert [each.id for each in standing(list(strictly(wire.exchanges()))) if each.severity != "info"] == verdict


@pytest.mark.parametrize(("pause", "verdict"), [(4000, ["device-restart warning"]), (1, [])])
def test_a_lone_ff_on_a_serial_line_is_a_pulse_and_behind_an_ack_filler(pause, verdict):
    assert Wire("register").device("FF", pause).wait(4000).poll().verdict() == verdict


def test_filler_before_the_answer_to_enq_is_no_pulse():
    wire = Wire("register").host(ENQ, 4000).device("FF").device(NAK)
    assert wire.wait(4000).poll().verdict() == []


@pytest.mark.parametrize(("name", "ratio"), [("register", 12), ("8F", 24), ("pilot", 24)])
def test_a_port_that_is_too_slow_is_no_unknown_device(name, ratio):
    wire = Wire(name, polls=7)
    for chunk in wire.chunks:
        chunk.data = as_received(chunk.data, 1 / ratio) if chunk.side == "device" else chunk.data
    wire.chunks = [chunk for chunk in wire.chunks if chunk.data]
    assert {each.id for each in wire.faults()} & {"wrong-baud", "unknown-device"} == {"wrong-baud"}


@pytest.mark.parametrize("name", LINKS)
@pytest.mark.parametrize("is_answered", [True, False])
def test_an_echo_is_no_reply(name, is_answered):
    wire = Wire(name)
    frame = wire.request_frame(wire.query)
    wire.host(frame, 100).device(frame, 1)
    if is_answered:
        wire.accept().answer(wire.reply_frame(wire.query))
    (fault,) = wire.faults()
    assert (fault.facts["echo"], fault.severity) == (True, "warning" if is_answered else "error")


def test_a_reply_that_happens_to_equal_its_request_is_no_echo():
    exchange = Wire("register").host("02 02 13 4F 5E", 100).accept().answer("02 02 13 4F 5E").exchanges()[-1]
    assert exchange.reply is not None


@pytest.mark.parametrize(
    ("written", "how"),
    [
        (b"020A501E000000E204000000A2", "hex digits"),
        (bytes.fromhex("02 0A 50 1E 00 00 00 C3 A2 04 00 00 00 C2 A2"), "UTF-8"),
        (bytes.fromhex("02 0A 50 1E 00 00 00 E2 04 00 00 00 A2 0D 0A"), "line end"),
        (bytes.fromhex("02 0D 0A 50 1E 00 00 00 E2 04 00 00 00 A2"), "0Dh"),
        (bytes.fromhex("02 0A 50 1E 00 00 00 E2 04 00 00 00 A2 7F"), None),
    ],
)
def test_a_frame_that_went_through_a_routine_for_text(written, how):
    faults = Wire("register").host(written, 500).device(NAK, 60).wait(1000).poll().faults()
    told = [each for each in faults if each.facts.get("rule") == "text"]
    assert told == (faults if how else [])
    assert how is None or how in told[0].text.en
