"""Pairing and the link-layer findings, on synthetic conversations."""

from dataclasses import replace

import pytest

from analyzer.pipeline.analysis import Analysis
from captures.chunk import MILLISECOND, SECOND, Chunk, Idle
from dissectors.shtrih_kkt.stuffed_framing import STUFFED
from scripts.synthetic import ACK, ENQ, NAK, Chunks, Script, serial_link, udp_link
from tests.support.analysis import exchanges_of, finding_ids, findings

BEEP, BEEPED = "02 05 13 1E 00 00 00 08", "02 03 13 00 1E 0E"
BAD_BEEP, BAD_BEEPED = "02 05 13 1E 00 40 00 08", "02 03 13 00 1F 0E"
PASSWORD = {"password": 30}
SYN = b"\x16"
ALL = ("info", "warning", "error")


def register(**options):
    return Script("shtrih-kkt", **options).exchange(0x10, PASSWORD).exchange(0x10, PASSWORD)


def scale():
    return Script("shtrih-print", udp_link()).exchange(0x38, {"password": "0030"})


def pilot(**options):
    return Script("pilot", **options).exchange(123).exchange(123)


def then_poll(script):
    return exchanges_of(script.wait(1000).exchange(0x10, PASSWORD))


def kinds(exchange):
    return [event.kind for event in exchange.events]


def test_a_clean_exchange_and_its_timing():
    script = Script("shtrih-kkt").host(ENQ).device(NAK, 3).host(BEEP).device(ACK, 2.1).device(BEEPED, 45.9).host(ACK)
    (exchange,) = exchanges_of(script)
    assert kinds(exchange) == ["enq", "nak", "request", "ack", "reply", "ack"]
    assert (exchange.timing, exchange.findings, exchange.succeeded) == ((3.0, 2.1, 48.0), [], True)


def test_a_coarse_clock_gives_no_latencies():
    assert exchanges_of(register(link=replace(serial_link(), resolution=SECOND)))[0].timing == (None, None, None)


def test_a_stamp_shared_with_the_ack_gives_no_reply_time():
    script = Script("shtrih-kkt", replace(serial_link(), merges_bursts=True)).host(BEEP).device("06" + BEEPED, 12)
    assert exchanges_of(script)[0].timing == (None, 12.0, None)


def test_a_refused_request_folds_with_its_retry():
    exchanges = then_poll(register().host(BAD_BEEP).device(NAK).host(ENQ).device(NAK).exchange(0x13, PASSWORD))
    assert len(exchanges) == 4
    assert finding_ids(exchanges, *ALL) == ["bad-checksum", "nak", "retransmission"]
    assert "expected 48, found 08" in exchanges[2].findings[0].text.en


def test_a_damaged_reply_is_repeated_after_enq():
    script = register().request(0x13, PASSWORD).device(BAD_BEEPED).host(NAK).host(ENQ).device(ACK).device(BEEPED)
    exchanges = then_poll(script.host(ACK))
    assert kinds(exchanges[2])[4:] == ["frame", "nak", "enq", "ack", "reply", "ack"]
    assert (exchanges[2].succeeded, finding_ids(exchanges)) == (True, ["bad-checksum", "nak"])


def test_a_wrong_checksum_sent_again_is_the_senders_fault():
    exchanges = then_poll(register().host(BAD_BEEP).device(NAK).host(BAD_BEEP).device(NAK))
    assert {(found.severity, found.side) for found in findings(exchanges) if found.id == "bad-checksum"} == {
        ("error", "host")
    }


def test_enq_during_a_long_command_is_healthy():
    script = register().request(0x13, PASSWORD)
    for _ in range(40):
        script.host(ENQ, 1000).device(ACK)
    exchanges = then_poll(script.reply(0x13))
    assert (len(exchanges), finding_ids(exchanges, *ALL)) == (4, [])


def test_an_accepted_command_that_is_sent_again_is_a_second_exchange():
    exchanges = exchanges_of(register().request(0x13, PASSWORD).wait(10_000).exchange(0x13, PASSWORD))
    finding, made_good = findings(exchanges)
    assert (len(exchanges), finding.id, finding.severity, made_good.severity) == (4, "no-reply", "error", "warning")
    assert "gave up after 10.0 s" in finding.text.en and "may have run" in finding.text.en
    assert kinds(exchanges[3])[:2] == ["enq", "nak"]


def test_no_ack():
    assert finding_ids(then_poll(register().host(BEEP))) == ["no-ack"]
    assert finding_ids(then_poll(register().host(BEEP).wait(500).exchange(0x13, PASSWORD))) == ["no-ack"]


def test_a_truncated_request_and_its_retry():
    exchanges = then_poll(register().host(BEEP[:14]).device(NAK, 60).exchange(0x13, PASSWORD))
    assert (len(exchanges), finding_ids(exchanges)) == (4, ["truncated-frame", "nak"])


def test_noise_between_frames():
    exchanges = then_poll(register().request(0x13, PASSWORD).device("00 FE").reply(0x13))
    assert (finding_ids(exchanges), exchanges[2].succeeded) == (["noise"], True)


def test_a_short_request_that_the_device_refuses():
    exchanges = then_poll(register().host("02 03 50 1E 00 4D").device(ACK).reply(0x50, error=0x33))
    assert finding_ids(exchanges)[0] == "length-mismatch"


def test_an_unknown_command_frames_and_pairs():
    script = register().host("02 05 9E 1E 00 00 00 85").device(ACK).device("02 03 9E 00 1E 83").host(ACK)
    exchange = exchanges_of(script)[-1]
    assert (exchange.code, exchange.command, exchange.request.undecoded, exchange.succeeded) == (0x9E, None, 4, True)
    assert finding_ids([exchange], *ALL) == ["unknown-command"]


@pytest.mark.parametrize("make", [register, pilot, lambda: register(framing=STUFFED)])
def test_a_capture_may_start_and_end_at_any_byte(make):
    script = make()
    single_bytes = [replace(chunk, data=bytes([byte])) for chunk in script.chunks for byte in chunk.data]
    for cut in range(1, len(single_bytes)):
        for part in (single_bytes[cut:], single_bytes[:cut]):
            exchanges = list(Analysis(Chunks(part)))
            assert finding_ids(exchanges) == [], cut
            assert sum(len(event.data) for exchange in exchanges for event in exchange.events) == len(part)


@pytest.mark.parametrize("side", ["host", "device"])
@pytest.mark.parametrize("make", [register, pilot, lambda: register(framing=STUFFED)])
def test_one_wire_alone_raises_no_alarm(make, side):
    script = make()
    code = 123 if script.protocol.id == "pilot" else 0x10
    for _ in range(4):
        script.wait(1000).exchange(code, PASSWORD)
    exchanges = list(Analysis(Chunks([chunk for chunk in script.chunks if chunk.side == side])))
    assert ([exchange.code for exchange in exchanges], finding_ids(exchanges)) == ([code] * 6, [])


def paused_beep(script, pause):
    return script.host(BEEP[:11]).host(BEEP[11:], pause)


def test_a_pause_inside_a_frame():
    exchanges = then_poll(paused_beep(register(), 300).device(NAK).exchange(0x13, PASSWORD))
    assert finding_ids(exchanges) == ["byte-timeout", "nak"]
    assert "300 ms after byte 4 of 8; the byte timeout is 50 ms" in findings(exchanges)[0].text.en


def test_a_nak_that_comes_during_the_pause():
    script = register().host(BEEP[:11]).device(NAK, 55).host(BEEP[11:], 300).exchange(0x13, PASSWORD)
    assert finding_ids(then_poll(script)) == ["byte-timeout", "nak"]


def test_a_pause_that_the_device_forgave_is_a_warning_only_far_beyond_the_timeout():
    exchanges = then_poll(paused_beep(register(), 150).device(ACK).reply(0x13))
    assert (finding_ids(exchanges), finding_ids(exchanges, "info")) == ([], ["byte-timeout"])
    assert finding_ids(then_poll(paused_beep(register(), 900).device(ACK).reply(0x13))) == ["byte-timeout"]


def test_the_byte_timeout_follows_14h():
    script = register().exchange(0x14, {**PASSWORD, "port": 0, "speed_code": 6, "timeout_code": 0xD7})
    exchanges = then_poll(paused_beep(script, 300).device(ACK).reply(0x13))
    assert (exchanges[-1].line.baud, finding_ids(exchanges, *ALL)) == (115200, [])


def test_unanswered_enqs():
    script = register()
    for _ in range(5):
        script.host(ENQ, 1000)
    assert [(found.id, found.severity) for found in findings(exchanges_of(script))] == [("no-link", "error")]
    assert [(found.id, found.severity) for found in findings(then_poll(script))] == [("no-link", "warning")]


def test_garbage_for_every_request_is_a_wrong_speed():
    script = pilot()
    for garbage in ("F8 E0 00", "78 FE", "80 00 E0", "E0 F8"):
        script.host(script.framing.build(b"\x7b\x00", len(script.chunks)), 700).device(garbage)
    assert "wrong-baud" in finding_ids(exchanges_of(script))


def stuffed(payload, number, is_request=True):
    return STUFFED.build(bytes.fromhex(payload), number, is_request=is_request)


def test_a_stuffed_retry_while_the_device_works_is_healthy():
    script = register(framing=STUFFED)
    for _ in range(5):
        script.host(stuffed("13 1E000000", 90), 2000)
    exchanges = exchanges_of(script.device(stuffed("13 00 1E", 90)).device(stuffed("13 00 1E", 90)))
    assert (len(exchanges), exchanges[-1].succeeded, finding_ids(exchanges)) == (3, True, [])


def test_a_sync_is_answered_by_the_last_reply_whose_error_is_old_news():
    exchange = exchanges_of(register(framing=STUFFED).host(stuffed("", 0)).device(stuffed("13 73", 7)))[-1]
    assert (exchange.command, exchange.error, exchange.reply.command.code, exchange.findings) == (None, None, 0x13, [])


def test_a_reply_with_another_number():
    script = register(framing=STUFFED).host(stuffed("13 1E000000", 9)).device(stuffed("13 00 1E", 7))
    (finding,) = findings(exchanges_of(script))
    assert (finding.id, "number 7" in finding.text.en, "not run" in finding.text.en) == ("reply-mismatch", True, True)


def test_a_driver_that_falls_back_from_8f_to_the_standard_framing():
    script = Script("shtrih-kkt")
    for _ in range(4):
        script.host(stuffed("", 0), 500)
    exchanges = then_poll(script)
    assert (exchanges[-1].succeeded, finding_ids(exchanges)) == (True, [])


def test_pilot_repeats_a_reply_after_nak():
    script = pilot().request(123).reply(123)
    good = script.chunks.pop().data
    exchanges = exchanges_of(script.device(good[:-1] + b"\0").host(NAK).device(good))
    assert (len(exchanges), exchanges[-1].succeeded, finding_ids(exchanges)) == (3, True, ["bad-checksum", "nak"])


def test_pilot_should_send_syn_while_it_works():
    exchanges = exchanges_of(pilot().request(123).device(SYN, 450).reply(123, after=2000))
    assert finding_ids(exchanges, *ALL) == ["late-syn"]


def test_prim_asks_for_its_reply_again():
    script = Script("prim").exchange(0x97, {"password": "AERF"}).request(0x43, {"password": "AERF"})
    script.host("10 30", 1000).reply(0x43).device("7E").host(NAK).reply(0x43)
    exchanges = exchanges_of(script)
    assert (len(exchanges), finding_ids(exchanges)) == (2, [])


def test_a_lost_datagram_is_retried():
    exchanges = exchanges_of(
        scale().request(0x31, {"password": "0030"}).wait(1500).exchange(0x31, {"password": "0030"})
    )
    (finding,) = findings(exchanges)
    assert (len(exchanges), finding.id, "more than once" in finding.text.en) == (2, "retransmission", True)


def test_sync_mode_over_udp():
    script = scale().host(ENQ, 40).device(ACK).host("03 05 31 30 30 33 30").host(ENQ, 1000).device("03 02 31 00")
    exchanges = exchanges_of(script.host(ACK).host(ENQ).device(ACK))
    assert (exchanges[1].succeeded, finding_ids(exchanges, *ALL)) == (True, [])


def test_a_broadcast_gets_no_reply():
    script = Script("shtrih-print", replace(udp_link(device="192.0.2.255:1111"), broadcast=True))
    for _ in range(4):
        script.request(0x13, after=1000)
    exchanges = exchanges_of(script)
    assert (len(exchanges), finding_ids(exchanges, *ALL)) == (4, [])


def test_datagrams_sent_without_waiting_pair_in_order():
    script = scale()
    for plu in range(1, 6):
        script.request(0x54, {"password": "0030", "plu": plu}, after=-1)
    for error in (0, 0, 0x80, 0, 0):
        script.reply(0x54, error=error)
    assert [exchange.reply.head.error for exchange in exchanges_of(script)[1:]] == [0, 0, 0x80, 0, 0]


def test_a_gap_in_the_capture_excuses_what_it_cuts():
    script = register().request(0x13, PASSWORD).device(BEEPED[:8])
    script.chunks.append(Chunk(script.link, "device", b"", script.now, mark="gap"))
    assert finding_ids(then_poll(script.device("DD 00 CE").host(ACK))) == []


def test_a_live_exchange_comes_out_when_the_line_falls_quiet():
    script, seen = register(), []

    def live():
        yield from script.chunks
        yield Idle(script.now + 200 * MILLISECOND)
        assert len(seen) == 2

    source = Chunks(live())
    source.live = True
    for exchange in Analysis(source):
        seen.append(exchange)
    assert len(seen) == 2


@pytest.mark.parametrize("late", ["host", "device"])
@pytest.mark.parametrize(
    ("protocol", "framing", "code"), [("shtrih-kkt", None, 0x13), ("shtrih-kkt", STUFFED, 0x13), ("pilot", None, 123)]
)
def test_two_wires_out_of_step_are_put_back_in_turn(protocol, framing, code, late):
    script = Script(protocol, replace(serial_link(), directions="guessed", skew=100 * MILLISECOND), framing)
    for _ in range(30):
        script.wait(-39).exchange(code, PASSWORD, takes=2)
    expected = [kinds(exchange) for exchange in exchanges_of(script)]
    for chunk in script.chunks:
        tick = 16 * MILLISECOND
        chunk.time += -chunk.time % tick + (tick // 2 if chunk.side == late else 0)
    exchanges = list(Analysis(Chunks(sorted(script.chunks, key=lambda chunk: chunk.time))))
    assert ([kinds(exchange) for exchange in exchanges], finding_ids(exchanges, *ALL)) == (expected, [])


def test_a_fault_still_shows_on_two_wires():
    script = register(link=replace(serial_link(), skew=100 * MILLISECOND))
    script.host(BAD_BEEP).device(NAK).exchange(0x13, PASSWORD).request(0x13, PASSWORD)
    assert finding_ids(then_poll(script)) == ["bad-checksum", "nak", "no-reply"]
